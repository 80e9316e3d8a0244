using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>The least quality among a mesh's cells of highest dimension, and how many of them are inverted or flat.</summary>
public readonly record struct QualitySummary(double Least, int Inverted);

/// <summary>
/// The mean ratio, which is what "quality" means throughout: 1 for the ideal shape, 0 for a flat cell, negative for an
/// inverted one. A cell that is not a simplex has the quality of its worst corner.
/// </summary>
public static class CellQuality
{
    // For each corner of a solid: itself, then its three neighbours in right-handed order.
    private static ReadOnlySpan<byte> PyramidCorners => [0, 1, 3, 4, 1, 2, 0, 4, 2, 3, 1, 4, 3, 0, 2, 4];
    private static ReadOnlySpan<byte> WedgeCorners => [0, 1, 2, 3, 1, 2, 0, 4, 2, 0, 1, 5, 3, 5, 4, 0, 4, 3, 5, 1, 5, 4, 3, 2];
    private static ReadOnlySpan<byte> HexahedronCorners =>
        [0, 1, 3, 4, 1, 2, 0, 5, 2, 3, 1, 6, 3, 0, 2, 7, 4, 7, 5, 0, 5, 4, 6, 1, 6, 5, 7, 2, 7, 6, 4, 3];

    /// <summary>The quality of one cell. <paramref name="up"/> is the mesh's <see cref="CellMeasures.PlaneNormal"/>.</summary>
    internal static double Quality(this Mesh mesh, int cell, Vec3 up)
    {
        CellShape shape = mesh.Cells.TypeOf(cell).Shape;
        return shape == CellShape.Polyhedron
            ? OfPolyhedron(mesh, cell)
            : OfStored(shape, mesh.Points, mesh.Cells.Corners(cell), up);
    }

    /// <summary>The same as <see cref="Of"/>, with a collapsed cell judged as its true shape.</summary>
    internal static double OfStored(CellShape shape, ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners, Vec3 up)
    {
        // A repeated corner is flat, so a cell of any quality has none.
        double quality = Of(shape, points, corners, up);
        return quality > 0 ? quality : OfTrueShape(shape, points, corners, up);
    }

    /// <summary>The quality of a cell that need not be in a mesh yet, of any shape but a polyhedron.</summary>
    public static double Of(CellShape shape, ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners, Vec3 up) => shape switch
    {
        CellShape.Vertex => 1,
        CellShape.Line => points[corners[0]] == points[corners[1]] ? 0 : 1,
        CellShape.Triangle => Simplex.TriangleMeanRatio(points[corners[0]], points[corners[1]], points[corners[2]], up),
        CellShape.Quad => OfQuad(points, corners, up),
        CellShape.Polygon => OfPolygon(points, corners, up),
        CellShape.Tetrahedron =>
            Simplex.MeanRatio(points[corners[0]], points[corners[1]], points[corners[2]], points[corners[3]]),
        _ => OfSolidCorners(shape, points, corners),
    };

    /// <summary>The quality of every cell.</summary>
    public static double[] Qualities(this Mesh mesh)
    {
        Vec3 up = mesh.PlaneNormal();
        CellRole[]? roles = CellRoles.Of(mesh);
        double[] qualities = Arrays.Allocate<double>(mesh.Cells.Count);
        Work.ForRanges(qualities.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                qualities[cell] = roles is null ? mesh.Quality(cell, up) : SpecialQuality.Of(mesh, cell, roles[cell], up);
        });
        return qualities;
    }

    /// <summary>The least quality and the number of inverted cells, without storing a value for each cell.</summary>
    public static QualitySummary Summarize(Mesh mesh)
    {
        // The host has measured the mesh that a stage is given.
        if (KnownQuality.Find(mesh) is { } known)
            return known;
        if (CellRoles.Of(mesh) is not null &&
            Arrays.Gather<double>(mesh.Qualities(), mesh.Cells.OfDimension(mesh.Dimension)) is var all)
            return new(all.Min(), all.Count(quality => !(quality > 0)));
        Vec3 up = mesh.PlaneNormal();
        var total = new QualitySummary(1, 0);
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension == mesh.Dimension))
        {
            foreach (QualitySummary part in Work.MapRanges(block.Count, (start, end) => Summarize(mesh, block, start, end, up)))
                total = new(Math.Min(total.Least, part.Least), total.Inverted + part.Inverted);
        }
        return total;
    }

    internal static ReadOnlySpan<byte> CornerTable(CellShape shape) =>
        shape == CellShape.Pyramid ? PyramidCorners : shape == CellShape.Wedge ? WedgeCorners : HexahedronCorners;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static QualitySummary Summarize(Mesh mesh, CellBlock block, int start, int end, Vec3 up)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        CellShape shape = block.Type.Shape;
        if (shape == CellShape.Tetrahedron)
            return SummarizeTetrahedra(x, block.Nodes.Span[block.NodeOffset(start)..block.NodeOffset(end)], block.Type.NodeCount);
        int first = mesh.Cells.Start(block), inverted = 0;
        double least = 1;
        for (int i = start; i < end; i++)
        {
            ReadOnlySpan<int> c = block[i];
            double value = shape == CellShape.Triangle
                ? Simplex.TriangleMeanRatio(x[c[0]], x[c[1]], x[c[2]], up)
                : mesh.Quality(first + i, up);
            least = value < least ? value : least;
            inverted += value > 0 ? 0 : 1;
        }
        return new(least, inverted);
    }

    // Every stage ends with this, and it waits on memory: the corners of a mesher's cells lie all over the points.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static QualitySummary SummarizeTetrahedra(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> nodes, int width)
    {
        const int Ahead = 32;
        (Vector256<double> least, int inverted) = (Vector256<double>.One, 0);
        for (int i = 0, last = nodes.Length - width; i <= last; i += 4 * width)
        {
            for (int at = i + (Ahead * width), end = Math.Min(at + (3 * width), last); at <= end; at += width)
            {
                ReadOnlySpan<int> later = nodes.Slice(at, 4);
                Vec3x4.Prefetch(in x[later[0]]);
                Vec3x4.Prefetch(in x[later[1]]);
                Vec3x4.Prefetch(in x[later[2]]);
                Vec3x4.Prefetch(in x[later[3]]);
            }

            // Lanes beyond the last cell repeat it, and are not counted.
            ReadOnlySpan<int> a = nodes.Slice(i, 4), b = nodes.Slice(Math.Min(i + width, last), 4);
            ReadOnlySpan<int> c = nodes.Slice(Math.Min(i + (2 * width), last), 4);
            ReadOnlySpan<int> d = nodes.Slice(Math.Min(i + (3 * width), last), 4);
            Vec3x4 origin = Vec3x4.Load(in x[a[0]], in x[b[0]], in x[c[0]], in x[d[0]]);
            Vector256<double> cubed = Vec3x4.MeanRatioCubed(
                Vec3x4.Load(in x[a[1]], in x[b[1]], in x[c[1]], in x[d[1]]) - origin,
                Vec3x4.Load(in x[a[2]], in x[b[2]], in x[c[2]], in x[d[2]]) - origin,
                Vec3x4.Load(in x[a[3]], in x[b[3]], in x[c[3]], in x[d[3]]) - origin);
            least = Vector256.ConditionalSelect(Vector256.LessThan(cubed, least), cubed, least);
            if ((0b1111 ^ Vector256.GreaterThan(cubed, default).ExtractMostSignificantBits()) is not 0 and var spoilt)
                inverted += (int)uint.PopCount(spoilt & ((2u << Math.Min((last - i) / width, 3)) - 1));
        }
        return new(Math.Cbrt(Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3]))), inverted);
    }

    private static double OfTrueShape(CellShape shape, ReadOnlySpan<Vec3> points, ReadOnlySpan<int> corners, Vec3 up)
    {
        Span<int> buffer = stackalloc int[6];
        ReadOnlySpan<int> own = CollapsedShape.Resolve(ref shape, corners, buffer);
        return Of(shape, points, own, up);
    }

    private static double OfQuad(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c, Vec3 up)
    {
        Vec3 normal = up == default ? CellMeasures.AreaVector(x, c).Normalized() : up;
        double least = 1;
        for (int k = 0; k < 4; k++)
        {
            Vec3 u = x[c[(k + 1) % 4]] - x[c[k]], v = x[c[(k + 3) % 4]] - x[c[k]];
            double squares = u.LengthSquared + v.LengthSquared;
            least = Math.Min(least, squares > 0 ? 2 * u.Cross(v).Dot(normal) / squares : 0);
        }
        return least;
    }

    // A polygon may be concave, so it is judged as a whole: area against that of the regular one with the same edges.
    private static double OfPolygon(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c, Vec3 up)
    {
        Vec3 area = CellMeasures.AreaVector(x, c);
        double squares = 0;
        for (int k = 0; k < c.Length; k++)
            squares += (x[c[k]] - x[c[(k + 1) % c.Length]]).LengthSquared;
        return squares > 0 ? 4 * Math.Tan(Math.PI / c.Length) * (up == default ? area.Length : area.Dot(up)) / squares : 0;
    }

    private static double OfSolidCorners(CellShape shape, ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c)
    {
        ReadOnlySpan<byte> table = CornerTable(shape);
        double least = 1;
        for (int k = 0; k < table.Length; k += 4)
        {
            Vec3 at = x[c[table[k]]], u = x[c[table[k + 1]]] - at, v = x[c[table[k + 2]]] - at, w = x[c[table[k + 3]]] - at;

            // Undo the slant that the corner has in the shape with all edges equal.
            if (shape == CellShape.Wedge)
                v = ((2 * v) - u) / Math.Sqrt(3);
            else if (shape == CellShape.Pyramid)
                w = ((2 * w) - u - v) / Math.Sqrt(2);
            double determinant = u.Cross(v).Dot(w), squares = u.LengthSquared + v.LengthSquared + w.LengthSquared;
            least = Math.Min(least, squares > 0 ? 3 * Math.Cbrt(determinant * Math.Abs(determinant)) / squares : 0);
        }
        return least;
    }

    // Sphericity: the area of the ball with the cell's volume, over the cell's area.
    private static double OfPolyhedron(Mesh mesh, int cell)
    {
        Span<int> buffer = stackalloc int[16];
        double volume = mesh.Measure(cell), area = 0;
        for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
            area += CellMeasures.AreaVector(mesh.Points, mesh.Cells.Side(cell, side, buffer)).Length;
        return area > 0 ? Math.Cbrt(36 * Math.PI * volume * Math.Abs(volume)) / area : 0;
    }
}
