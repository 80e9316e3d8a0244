using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

// The lengths of edges and the costs of cells, in the sizes or metrics at their corners.
internal sealed partial class WorkMesh
{
    /// <summary>The length of an edge as a multiple of the wanted one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Length(int a, int b) =>
        Metrics is null ? 2 * (Points[b] - Points[a]).Length / (Sizes[a] + Sizes[b]) : MetricLength(a, b);

    /// <summary>
    /// The squares of <see cref="Length"/> for the edges of a tetrahedron, if there is no metric: AB, BC, CD and DA in the first
    /// lanes, and AC and BD twice over in the second.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Around, Vector256<double> Across) SquareLengths(in Corners c)
    {
        (Vec3[] x, double[] sizes) = (Points, Sizes);
        Vec3x4 at = Vec3x4.Of(x[c.A], x[c.B], x[c.C], x[c.D]);
        Vector256<double> own = Vector256.Create(sizes[c.A], sizes[c.B], sizes[c.C], sizes[c.D]);
        Vec3x4 beside = new(Next(at.X), Next(at.Y), Next(at.Z)), opposite = new(Far(at.X), Far(at.Y), Far(at.Z));
        Vector256<double> around = own + Next(own), across = own + Far(own);
        return (4 * (beside - at).LengthSquared / (around * around), 4 * (opposite - at).LengthSquared / (across * across));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Next(Vector256<double> lanes) => Vector256.Shuffle(lanes, Vector256.Create(1L, 2, 3, 0));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Far(Vector256<double> lanes) => Vector256.Shuffle(lanes, Vector256.Create(2L, 3, 0, 1));
    }

    /// <summary>The cost of a triangle or tetrahedron. A triangle has no sign: its patch says which way it must face.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(Corners c)
    {
        Vec3[] x = Points;
        ref readonly Vec3 a = ref x[c.A], b = ref x[c.B], third = ref x[c.C];
        double ux = b.X - a.X, uy = b.Y - a.Y, uz = b.Z - a.Z, vx = third.X - a.X, vy = third.Y - a.Y, vz = third.Z - a.Z;
        if (c.D < 0 || Metrics is not null)
            return GeneralCost(c, new(ux, uy, uz), new(vx, vy, vz));
        ref readonly Vec3 d = ref x[c.D];
        double wx = d.X - a.X, wy = d.Y - a.Y, wz = d.Z - a.Z, sx = ux + vx + wx, sy = uy + vy + wy, sz = uz + vz + wz;
        double determinant = (wx * ((uy * vz) - (uz * vy))) + (wy * ((uz * vx) - (ux * vz))) + (wz * ((ux * vy) - (uy * vx)));
        double spokes = ((ux * ux) + (uy * uy) + (uz * uz)) + ((vx * vx) + (vy * vy) + (vz * vz)) +
            ((wx * wx) + (wy * wy) + (wz * wz));
        double squares = (4 * spokes) - ((sx * sx) + (sy * sy) + (sz * sz));
        return Bounded(squares * squares * squares, 432 * determinant * Math.Abs(determinant));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Bounded(double over, double under) => under * Flattest > over ? over / under : Invalid;

    private double MetricLength(int a, int b)
    {
        Vec3 edge = Points[b] - Points[a];
        double first = Math.Sqrt(Metrics![a].Square(edge)), second = Math.Sqrt(Metrics[b].Square(edge));

        // Close to the logarithmic mean, which is the length in a metric that changes geometrically along the edge.
        return ((first + second) / 6) + (2 * Math.Sqrt(first * second) / 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GeneralCost(Corners c, Vec3 u, Vec3 v)
    {
        if (Metrics is null)
            return CostIn(default, c, u, v);
        Metric sum = Metrics[c.A] + Metrics[c.B] + Metrics[c.C];
        double cost = CostIn(c.D < 0 ? sum : sum + Metrics[c.D], c, u, v);
        for (int k = 0; IsStrict && k <= c.Dimension; k++)
            cost = Math.Max(cost, CostIn(Metrics[c[k]], c, u, v));
        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CostIn(in Metric m, Corners c, Vec3 u, Vec3 v)
    {
        if (c.D >= 0)
        {
            Vec3 w = Points[c.D] - Points[c.A];
            double determinant = u.Cross(v).Dot(w),
                squares = (4 * (m.Square(u) + m.Square(v) + m.Square(w))) - m.Square(u + v + w);
            return Bounded(squares * squares * squares, 432 * m.Determinant * determinant * Math.Abs(determinant));
        }
        (double uu, double uv, double vv) =
            Metrics is null ? (u.Dot(u), u.Dot(v), v.Dot(v)) : (m.Square(u), u.Dot(m * v), m.Square(v));
        double sum = uu + vv - uv, areas = 3 * (Metrics is null ? u.Cross(v).LengthSquared : (uu * vv) - (uv * uv));
        return Bounded(sum * sum * sum, areas * Math.Sqrt(areas));
    }
}
