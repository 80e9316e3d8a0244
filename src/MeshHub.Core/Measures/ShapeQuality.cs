using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>A way to judge the shape of a cell.</summary>
public enum QualityMeasure
{
    /// <summary>1 for the ideal shape, 0 when flat, negative when inverted; see <see cref="CellQuality"/>.</summary>
    MeanRatio,
    /// <summary>The smallest angle in degrees: at the corners of a face, between the faces of a solid.</summary>
    MinAngle,
    /// <summary>The largest such angle.</summary>
    MaxAngle,
    /// <summary>1 for the ideal shape, and larger the more it is stretched.</summary>
    AspectRatio,
    /// <summary>The least corner Jacobian over the lengths of its edges: 1 for the ideal shape, negative when inverted.</summary>
    ScaledJacobian,
}

/// <summary>Every <see cref="QualityMeasure"/> of one cell, from its corners. One that its shape lacks is NaN.</summary>
internal readonly record struct ShapeQuality(double MeanRatio, double MinAngle, double MaxAngle, double AspectRatio,
    double ScaledJacobian)
{
    private const double Degrees = 180 / Math.PI;

    /// <summary>One of the measures.</summary>
    public double this[QualityMeasure measure] => measure switch
    {
        QualityMeasure.MeanRatio => MeanRatio,
        QualityMeasure.MinAngle => MinAngle,
        QualityMeasure.MaxAngle => MaxAngle,
        QualityMeasure.AspectRatio => AspectRatio,
        _ => ScaledJacobian,
    };

    /// <summary>
    /// The measures of a cell. A face that is turned away from <paramref name="up"/> is inverted; zero gives no sign.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ShapeQuality Of(Mesh mesh, int cell, Vec3 up)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        CellShape shape = mesh.Cells.TypeOf(cell).Shape;
        ReadOnlySpan<int> c = CollapsedShape.Resolve(ref shape, mesh.Cells.Corners(cell), [0, 0, 0, 0, 0, 0]);
        CellType type = shape;
        return type.Shape == CellShape.Tetrahedron ? OfTetrahedron(x[c[0]], x[c[1]], x[c[2]], x[c[3]])
            : type.Dimension == 3 ? OfSolid(mesh, cell, shape, c)
            : type.Dimension == 2 ? OfFace(type.Shape, x, c, up)
            : new(mesh.Quality(cell, up), double.NaN, double.NaN, double.NaN, double.NaN);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ShapeQuality OfTetrahedron(Vec3 a, Vec3 b, Vec3 c, Vec3 d)
    {
        Vec3 u = b - a, v = c - a, w = d - a;
        Span<Vec3> normals = [v.Cross(w), w.Cross(u), u.Cross(v), (w - u).Cross(v - u)];
        double jacobian = normals[2].Dot(w), surface = 0, most = -1, least = 1;
        for (int i = 0; i < 4; i++)
        {
            double length = normals[i].Length;
            (surface, normals[i]) = (surface + length, length > 0 ? normals[i] * (1 / length) : default);
            for (int j = 0; j < i; j++)
            {
                double cosine = -normals[i].Dot(normals[j]);
                (most, least) = (cosine > most ? cosine : most, cosine < least ? cosine : least);
            }
        }
        double ab = u.LengthSquared, ac = v.LengthSquared, ad = w.LengthSquared;
        double bc = (v - u).LengthSquared, bd = (w - u).LengthSquared, cd = (w - v).LengthSquared;
        double longest = Math.Sqrt(Math.Max(Math.Max(Math.Max(ab, ac), Math.Max(ad, bc)), Math.Max(bd, cd)));
        double product = Math.Sqrt(Math.Max(Math.Max(ab * ac * ad, ab * bc * bd), Math.Max(ac * bc * cd, ad * bd * cd)));
        return new(
            Simplex.MeanRatio(a, b, c, d),
            Math.Acos(Math.Min(most, 1)) * Degrees,
            Math.Acos(Math.Max(least, -1)) * Degrees,
            Ratio(longest * surface, 2 * Math.Sqrt(6) * Math.Abs(jacobian)),
            product > 0 ? Math.Sqrt(2) * jacobian / product : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ShapeQuality OfFace(CellShape shape, ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c, Vec3 up)
    {
        Vec3 area = CellMeasures.AreaVector(x, c), normal = area.Normalized(), along = x[c[0]] - x[c[^1]];
        double sense = area.Dot(up) < 0 ? -1 : 1, length = along.Length, longest = 0, perimeter = 0, jacobian = 1;

        // Corners are ranked by a number that grows with the angle: 1 - cos up to 180 degrees, 3 + cos beyond.
        double least = 4, most = 0;
        for (int k = 0; k < c.Length; k++)
        {
            Vec3 next = x[c[k + 1 == c.Length ? 0 : k + 1]] - x[c[k]];
            double nextLength = next.Length, scale = length * nextLength > 0 ? 1 / (length * nextLength) : 0;
            double sine = along.Cross(next).Dot(normal) * scale, cosine = scale > 0 ? -along.Dot(next) * scale : 1;
            double rank = sine < 0 ? 3 + cosine : 1 - cosine;
            (least, most, jacobian) = (Math.Min(least, rank), Math.Max(most, rank), Math.Min(jacobian, sense * sine));
            (along, length, longest, perimeter) = (next, nextLength, Math.Max(longest, nextLength), perimeter + nextLength);
        }
        double regular = c.Length == 3 ? Math.Sqrt(3) : c.Length == 4 ? 1 : Math.Tan(Math.PI / c.Length);
        return new(
            CellQuality.Of(shape, x, c, up),
            AngleOfRank(least),
            AngleOfRank(most),
            Ratio(longest * perimeter, 4 * regular * area.Length),
            shape == CellShape.Polygon ? double.NaN : shape == CellShape.Triangle ? jacobian * 2 / Math.Sqrt(3) : jacobian);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ShapeQuality OfSolid(Mesh mesh, int cell, CellShape shape, ReadOnlySpan<int> corners)
    {
        // Each edge is met twice, once from each of its faces; the second meeting gives the angle between them.
        ReadOnlySpan<Vec3> x = mesh.Points;
        Span<int> buffer = stackalloc int[16];
        int room = 3 * mesh.Cells.Corners(cell).Length, open = 0;
        Span<(int From, int To, Vec3 Normal)> edges = room <= 96 ? stackalloc (int, int, Vec3)[room] : new (int, int, Vec3)[room];
        double least = 360, most = 0, shortest = double.PositiveInfinity, longest = 0, sense = mesh.Measure(cell) < 0 ? -1 : 1;
        for (int side = 0; side < mesh.Cells.SideCount(cell); side++)
        {
            ReadOnlySpan<int> face = mesh.Cells.Side(cell, side, buffer);
            Vec3 normal = CellMeasures.AreaVector(x, face).Normalized();
            for (int k = 0; k < face.Length && normal != default; k++)
            {
                int from = face[k], to = face[(k + 1) % face.Length], at = 0;
                while (at < open && (edges[at].From != to || edges[at].To != from))
                    at++;
                if (at == open)
                {
                    if (from != to && open < room)
                        edges[open++] = (from, to, normal);
                    continue;
                }
                Vec3 edge = x[to] - x[from], turn = normal.Cross(edges[at].Normal);
                double angle = 180 - (Degrees * Math.Atan2(turn.Dot(edge) * sense < 0 ? -turn.Length : turn.Length,
                    normal.Dot(edges[at].Normal)));
                (least, most) = (Math.Min(least, angle), Math.Max(most, angle));
                (shortest, longest) = (Math.Min(shortest, edge.Length), Math.Max(longest, edge.Length));
                edges[at] = edges[--open];
            }
        }
        double jacobian = shape == CellShape.Polyhedron ? double.NaN : CornerJacobian(shape, x, corners);
        return new(mesh.Quality(cell, default), Math.Min(least, most), most,
            longest > 0 ? Ratio(longest, shortest) : Ratio(1, 0), jacobian);
    }

    private static double CornerJacobian(CellShape shape, ReadOnlySpan<Vec3> x, ReadOnlySpan<int> c)
    {
        ReadOnlySpan<byte> table = CellQuality.CornerTable(shape);
        double least = 1;
        for (int k = 0; k < table.Length; k += 4)
        {
            Vec3 at = x[c[table[k]]], u = x[c[table[k + 1]]] - at, v = x[c[table[k + 2]]] - at, w = x[c[table[k + 3]]] - at;
            least = Math.Min(least, u.Normalized().Cross(v.Normalized()).Dot(w.Normalized()));
        }
        return Math.Clamp(least * (shape == CellShape.Wedge ? 2 / Math.Sqrt(3) : shape == CellShape.Pyramid ? Math.Sqrt(2) : 1),
            -1, 1);
    }

    private static double AngleOfRank(double rank) =>
        rank <= 2 ? Math.Acos(Math.Min(1 - rank, 1)) * Degrees : 360 - (Math.Acos(Math.Min(rank - 3, 1)) * Degrees);

    private static double Ratio(double over, double under) => under > 0 ? over / under : double.PositiveInfinity;
}
