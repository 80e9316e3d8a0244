using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Length, area and volume of cells, from their corners. A collapsed cell has those of its true shape.</summary>
public static class CellMeasures
{
    /// <summary>The measure of a cell: 1 for a vertex, and negative for an inverted solid.</summary>
    public static double Measure(this Mesh mesh, int cell)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        ReadOnlySpan<int> c = mesh.Cells.Corners(cell);
        CellType type = mesh.Cells.TypeOf(cell);

        // The faces of a brick need not be those of the tetrahedron that it stands for.
        if (!type.IsSimplex && CollapsedShape.Of(type.Shape, c) is { Shape: CellShape.Tetrahedron, Places: var at })
            return Simplex.Volume(x[c[at[0]]], x[c[at[1]]], x[c[at[2]]], x[c[at[3]]]);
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
        int first = 0;
        while (first < mesh.Cells.Count && AreaVector(mesh.Points, mesh.Cells.Corners(first)) == default)
            first++;
        if (first == mesh.Cells.Count)
            return default;

        // Faces that are turned over must not cancel the others, so the direction and the majority are summed apart.
        Vec3 guide = AreaVector(mesh.Points, mesh.Cells.Corners(first)), aligned = default, net = default;
        foreach (Vec3[] part in Work.MapRanges(mesh.Cells.Count, (start, end) => SummedAreas(mesh, guide, start, end)))
            (aligned, net) = (aligned + part[0], net + part[1]);
        Vec3 normal = (net.Dot(aligned) < 0 ? -aligned : aligned).Normalized();
        return LieInPlane(mesh, mesh.Points[mesh.Cells[first][0]], normal) ? normal : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vec3[] SummedAreas(Mesh mesh, Vec3 guide, int start, int end)
    {
        Vec3 aligned = default, net = default;
        for (int cell = start; cell < end; cell++)
        {
            Vec3 area = AreaVector(mesh.Points, mesh.Cells.Corners(cell));
            (aligned, net) = (area.Dot(guide) < 0 ? aligned - area : aligned + area, net + area);
        }
        return [aligned, net];
    }

    // Only the faces' own nodes count. Far from the origin, rounding alone lifts them off a tilted plane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool LieInPlane(Mesh mesh, Vec3 anchor, Vec3 normal)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        double height = 0, reach = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            foreach (int point in block.Type.Dimension == 2 ? block.Nodes.Span : default)
            {
                Vec3 offset = x[point] - anchor;
                double above = Math.Abs(offset.Dot(normal)), away = offset.LengthSquared;
                (height, reach) = (above > height ? above : height, away > reach ? away : reach);
            }
        }
        return height <= (1e-9 * Math.Sqrt(reach)) + (2e-15 * anchor.Length);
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
