namespace MeshHub.Formats.Vtk;

/// <summary>Which arrays VTK takes for a dataset's scalars, vectors and so on. A mesh keeps that in its metadata.</summary>
internal static class ActiveArrays
{
    public static string[] Roles { get; } = ["Scalars", "Vectors", "Normals", "Tensors", "TCoords"];

    /// <summary>The key in the metadata, such as "vtk.PointData.Scalars".</summary>
    public static string Key(FieldLocation location, string role) => $"vtk.{location}Data.{role}";

    /// <summary>The roles whose fields the mesh still has.</summary>
    public static IEnumerable<(string Role, string Name)> Of(Mesh mesh, FieldLocation location)
    {
        foreach (string role in mesh.Fields.IsEmpty ? [] : Roles)
        {
            if (mesh.Metadata.GetValueOrDefault(Key(location, role)) is { } name &&
                mesh.Fields.Any(field => field.Name == name && field.Location == location))
            {
                yield return (role, name);
            }
        }
    }
}
