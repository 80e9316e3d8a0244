namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// OpenFOAM has only solids, and solves in two dimensions on a mesh that is one cell thick between patches of the type empty.
/// </summary>
internal static class Extrusion
{
    private static readonly Vec3[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>The direction in which to extrude a flat mesh.</summary>
    public static Vec3 Direction(Mesh mesh, OutputFile file)
    {
        if (mesh.Dimension < 2 || mesh.PlaneNormal() is not { LengthSquared: > 0 } normal)
            throw Misfit(mesh, file);
        if (!Axes.Contains(Forwards(normal)))
            file.Lose("OpenFOAM solves in two dimensions only across x, y or z, and the plane of this mesh is tilted");
        return Forwards(normal);
    }

    public static MeshHubException Misfit(Mesh mesh, OutputFile file) =>
        new($"{file.Name}: OpenFOAM needs solids, or faces that lie in one plane, and this mesh " +
            (mesh.Dimension < 2 ? "has neither" : "is a curved surface; for snappyHexMesh, write it as .stl or .obj"));

    /// <summary>The axis that a unit normal lies along, either way; else the normal itself.</summary>
    public static Vec3 Forwards(Vec3 normal) => Axes.FirstOrDefault(axis => normal.Cross(axis).Length < 1e-9, normal);

    /// <summary>
    /// Each edge becomes the quad with its index; the back and front of each cell follow. The copies of the points follow them.
    /// </summary>
    public static FaceMesh Of(FaceMesh flat, Vec3 step, OutputFile file)
    {
        int count = flat.Points.Length;
        List<int> offsets = [0], nodes = [], cells = [.. flat.Cells];
        for (int edge = 0; edge < flat.Count; edge++)
        {
            (int a, int b) = (flat[edge][0], flat[edge][1]);
            nodes.AddRange(a, b, b + count, a + count);
            offsets.Add(nodes.Count);
        }
        var outlines = new CellsFromFaces(flat, byGeometry: false,
            (cell, cause) => new MeshHubException($"{file.Name}: cell {cell + 1} {cause}"));
        for (int cell = 0; cell < flat.CellCount; cell++)
        {
            ReadOnlySpan<int> corners = outlines.Cells[outlines.Places[cell]];
            for (int k = corners.Length - 1; k >= 0; k--)
                nodes.Add(corners[k]);
            foreach (int corner in corners)
                nodes.Add(corner + count);
            offsets.AddRange(nodes.Count - corners.Length, nodes.Count);
            cells.AddRange(cell, -1, cell, -1);
        }
        Vec3[] points = [.. flat.Points, .. flat.Points.Select(point => point + step)];
        return new(3, points, [.. offsets], [.. nodes], [.. cells], flat.CellCount);
    }
}
