namespace MeshHub;

/// <summary>Length, area and volume of cells, from their corners.</summary>
public static class CellMeasures
{
    /// <summary>The measure of a cell: 1 for a vertex, and negative for an inverted solid.</summary>
    public static double Measure(this Mesh mesh, int cell)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        ReadOnlySpan<int> c = mesh.Cells.Corners(cell);
        CellType type = mesh.Cells.TypeOf(cell);
        return type.Dimension switch
        {
            0 => 1,
            1 => (x[c[1]] - x[c[0]]).Length,
            2 => AreaVector(x, c).Length,
            _ => type.IsSimplex ? Simplex.Volume(x[c[0]], x[c[1]], x[c[2]], x[c[3]]) : EnclosedVolume(mesh, cell),
        };
    }

    /// <summary>The absolute measure of every cell.</summary>
    public static double[] Measures(this Mesh mesh)
    {
        double[] measures = Arrays.Allocate<double>(mesh.Cells.Count);
        Work.ForRanges(measures.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                measures[cell] = Math.Abs(mesh.Measure(cell));
        });
        return measures;
    }

    /// <summary>The length of a cell's longest edge.</summary>
    public static double LongestEdge(this Mesh mesh, int cell)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        CellType type = mesh.Cells.TypeOf(cell);
        ReadOnlySpan<int> edges = ReferenceCell.Edges(type.Shape);
        double longest = 0;
        for (int k = 0; k < edges.Length; k += 2)
            longest = Math.Max(longest, (mesh.Points[corners[edges[k]]] - mesh.Points[corners[edges[k + 1]]]).LengthSquared);
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; type.CornerCount == 0 && side < mesh.Cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> loop = mesh.Cells.Side(cell, side, buffer);
            for (int k = 0; k < loop.Length; k++)
                longest = Math.Max(longest, (mesh.Points[loop[k]] - mesh.Points[loop[(k + 1) % loop.Length]]).LengthSquared);
        }
        return Math.Sqrt(longest);
    }

    /// <summary>The normal of a loop of points, as long as the area it encloses.</summary>
    public static Vec3 AreaVector(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> loop)
    {
        Vec3 sum = default;
        for (int k = 2; k < loop.Length; k++)
            sum += Simplex.AreaVector(points[loop[0]], points[loop[k - 1]], points[loop[k]]);
        return sum;
    }

    /// <summary>
    /// For a mesh of faces that lie in one plane, the unit normal that most of its area has; else zero. Only in such a
    /// mesh can a face be inverted.
    /// </summary>
    public static Vec3 PlaneNormal(this Mesh mesh)
    {
        if (mesh.Dimension != 2)
            return default;
        Vec3 sum = default, anchor = mesh.Points[mesh.Cells[mesh.Cells.Start(mesh.Cells.Blocks.First(b => b.Type.Dimension == 2))][0]];
        foreach (Vec3 part in Work.MapRanges(mesh.Cells.Count, (start, end) => SummedArea(mesh, start, end)))
            sum += part;
        Vec3 normal = sum.Normalized();
        double tolerance = 1e-9 * Box.Of(mesh.Points).Diagonal;
        foreach (Vec3 point in mesh.Points)
        {
            if (Math.Abs((point - anchor).Dot(normal)) > tolerance)
                return default;
        }
        return normal;
    }

    private static Vec3 SummedArea(Mesh mesh, int start, int end)
    {
        Vec3 sum = default;
        for (int cell = start; cell < end; cell++)
            sum += AreaVector(mesh.Points, mesh.Cells.Corners(cell));
        return sum;
    }

    // By the divergence theorem, with each face a fan around its centre: exact for bilinear faces.
    private static double EnclosedVolume(Mesh mesh, int cell)
    {
        Vec3 origin = mesh.Points[mesh.Cells[cell][0]];
        Span<int> buffer = stackalloc int[16];
        double sum = 0;
        for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> face = mesh.Cells.Side(cell, side, buffer);
            sum += AreaVector(mesh.Points, face).Dot(mesh.Center(face) - origin);
        }
        return sum / 3;
    }
}
