namespace MeshHub.Formats.Dxf;

/// <summary>AutoCAD's drawing exchange format: reads R10 to R2018 and writes R2018, as text or binary.</summary>
[Format("dxf", "AutoCAD drawing: reads R10 to R2018, writes R2018", ".dxf")]
public sealed class DxfFormat(DxfOptions options) : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon],
        MeshParts.CellGroups | MeshParts.GroupNames);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file)
    {
        try
        {
            var reader = new TagReader(file);
            return reader.IsBinary || (reader.Next() == 0 && reader.Is("SECTION"u8));
        }
        catch (MeshHubException)
        {
            return false;
        }
    }

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        var drawing = Drawing.Read(file);
        var choice = new LayerChoice(options.Layers);
        Mesh mesh = new DrawingMesh(drawing, choice, options.Tolerance).Build();
        choice.RequireAllSeen(file.Name);
        drawing.WarnOfOmissions();
        drawing.WarnOfLooks(options.Layers.Length == 0 ? mesh.Groups.Select(group => group.Name) : []);
        return mesh;
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new DrawingWriter(mesh, file, isR12: false).Write();
}

/// <summary>DXF as of Release 12, which old and simple programs read.</summary>
[Format("dxf12", "AutoCAD drawing, written as R12", "")]
public sealed class Dxf12Format : IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad], MeshParts.CellGroups | MeshParts.GroupNames);

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new DrawingWriter(mesh, file, isR12: true).Write();
}
