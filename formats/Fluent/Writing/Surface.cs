namespace MeshHub.Formats.Fluent;

/// <summary>Turns a surface in space into faces without cells.</summary>
internal static class Surface
{
    public static (FaceMesh Faces, List<FaceSet> Sets) Of(Mesh mesh, OutputFile file)
    {
        int[] body = mesh.Cells.OfDimension(2), places = Arrays.Invert(body, mesh.Cells.Count);
        List<int> offsets = [0], nodes = [];
        foreach (int cell in body)
        {
            nodes.AddRange(mesh.Cells[cell]);
            offsets.Add(nodes.Count);
        }
        List<FaceSet> sets = [.. mesh.Groups.Select(group => new FaceSet(group, group.Kind != GroupKind.Cells ? []
            : [.. group.Members.Where(cell => places[cell] >= 0).Select(cell => 2 * places[cell])]))];
        file.Lose("fluent solves in two dimensions only in the xy plane: wrote a boundary mesh, which Fluent Meshing can fill");
        string lost = Listing.Of(new[]
        {
            body.Length < mesh.Cells.Count ? $"{mesh.Cells.Count - body.Length:N0} lines" : null,
            mesh.CellNumbers.IsEmpty && mesh.PointNumbers.IsEmpty ? null : "numbers",
            mesh.Periodic.IsEmpty ? null : "periodic links",
            mesh.Hanging.Count == 0 ? null : "marks of hanging nodes",
        }.OfType<string>().Concat(sets.Where(set => set.Halves.Length == 0).Select(set => $"'{set.Group.Label}'")));
        if (lost.Length > 0)
            file.Lose($"a boundary mesh holds only faces and their groups: dropped {lost}");
        return (new(3, mesh.Points, [.. offsets], [.. nodes], Arrays.Filled(2 * body.Length, -1), 0),
            sets.FindAll(set => set.Halves.Length > 0));
    }
}
