namespace MeshHub.Formats.Nastran;

/// <summary>The geometry of triangles and quads, given by their corners.</summary>
internal static class Polygon
{
    /// <summary>The unit normal by the right-hand rule.</summary>
    public static Vec3 Normal(ReadOnlySpan<Vec3> corners) =>
        (corners[2] - corners[0]).Cross(corners[^1] - corners[1]).Normalized();

    public static Vec3 Normal(Mesh mesh, ReadOnlySpan<int> corners) => Normal(Arrays.Gather(mesh.Points, corners.ToArray()));

    /// <summary>The corners of a face or an edge of a cell; with side -1, those of the cell.</summary>
    public static int[] Corners(Mesh mesh, int cell, int side)
    {
        int[] corners = (side < 0 ? mesh.Cells.Corners(cell) : mesh.Cells.Side(cell, side, new int[4])).ToArray();

        // Solvers take solids that are numbered either way round, and a face is always seen from outside.
        if (side >= 0 && corners.Length > 2 && Normal(mesh, corners).Dot(mesh.Center(corners) - mesh.Center(cell)) < 0)
            Array.Reverse(corners);
        return corners;
    }

    /// <summary>The node in the middle of each edge of a face; none if the cell is linear.</summary>
    public static int[] MidNodes(Mesh mesh, int cell, int[] corners)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        int[] nodes = mesh.Cells[cell].ToArray(), edges = ReferenceCell.Edges(type.Shape).ToArray();
        return type.Order < 2 ? [] : [.. corners.Select((a, k) => nodes[type.CornerCount + Enumerable.Range(0, edges.Length / 2)
            .FirstOrDefault(edge => (nodes[edges[2 * edge]], nodes[edges[(2 * edge) + 1]]) is var ends &&
                (ends == (a, corners[(k + 1) % corners.Length]) || ends == (corners[(k + 1) % corners.Length], a)))])];
    }

    /// <summary>How far inside a polygon a position is, seen along the normal; negative outside.</summary>
    public static double Depth(Vec3[] corners, Vec3 at) => corners.Select((a, k) =>
        Normal(corners).Cross(corners[(k + 1) % corners.Length] - a).Normalized().Dot(at - a)).Min();
}
