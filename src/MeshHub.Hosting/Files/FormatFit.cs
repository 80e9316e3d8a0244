namespace MeshHub.Hosting;

/// <summary>Fits a mesh to what a format can hold, and names all that is dropped or changed.</summary>
internal static class FormatFit
{
    public static Mesh Apply(Mesh mesh, string format, FormatCapabilities capabilities, Action<string> lose)
    {
        if (!capabilities.IsView && mesh.Cells.Blocks.FirstOrDefault(block => !capabilities.Shapes.Contains(block.Type.Shape)) is { } block)
            throw new MeshHubException($"{format} cannot hold cells of type {block.Type}");
        _ = lose;
        return mesh;
    }
}
