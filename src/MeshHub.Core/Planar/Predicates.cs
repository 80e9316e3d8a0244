using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>
/// The two tests that Delaunay triangulation rests on, with exact signs. Plain arithmetic answers where its error bound
/// allows; otherwise the determinant is summed without rounding (Shewchuk, "Adaptive precision floating-point
/// arithmetic and fast robust geometric predicates", 1997).
/// </summary>
internal static class Predicates
{
    private const double OrientationError = 4e-16, CircleError = 1.2e-15;

    /// <summary>Positive where the points run anticlockwise, and zero where they are on one line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Orientation(Vec2 a, Vec2 b, Vec2 c)
    {
        double left = (a.X - c.X) * (b.Y - c.Y), right = (a.Y - c.Y) * (b.X - c.X);
        return Math.Abs(left - right) > OrientationError * (Math.Abs(left) + Math.Abs(right))
            ? left - right
            : ExactOrientation(a, b, c);
    }

    /// <summary>Whether <paramref name="p"/> is strictly inside the circle through three anticlockwise points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool InCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 p)
    {
        Vec2 u = a - p, v = b - p, w = c - p;
        double value = (u.LengthSquared * v.Cross(w)) + (v.LengthSquared * w.Cross(u)) + (w.LengthSquared * u.Cross(v));
        double scale = (u.LengthSquared * Terms(v, w)) + (v.LengthSquared * Terms(w, u)) + (w.LengthSquared * Terms(u, v));
        return (Math.Abs(value) > CircleError * scale ? value : ExactCircle(a, b, c, p)) > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Terms(Vec2 a, Vec2 b) => Math.Abs(a.X * b.Y) + Math.Abs(a.Y * b.X);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static double ExactOrientation(Vec2 a, Vec2 b, Vec2 c)
    {
        var area = new Expansion(stackalloc double[12]);
        area.AddOrientation(a, b, c);
        return area.Leading;
    }

    // The sum, over the three turns of (a, b, c), of |a - p|^2 times the orientation of (b, c, p).
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static double ExactCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 p)
    {
        var total = new Expansion(stackalloc double[3 * 2 * 12 * 12]);
        Span<double> areaRoom = stackalloc double[12], liftRoom = stackalloc double[12];
        for (int turn = 0; turn < 3; turn++, (a, b, c) = (b, c, a))
        {
            Expansion area = new(areaRoom), lift = new(liftRoom);
            area.AddOrientation(b, c, p);
            lift.AddSquaredDifference(a.X, p.X);
            lift.AddSquaredDifference(a.Y, p.Y);
            foreach (double x in area.Parts)
            {
                foreach (double y in lift.Parts)
                    total.AddProduct(x, y);
            }
        }
        return total.Leading;
    }

    /// <summary>
    /// An exact sum, as doubles of growing size whose digits do not overlap. Each addition takes one more at most.
    /// </summary>
    private ref struct Expansion(Span<double> room)
    {
        private readonly Span<double> room = room;
        private int count;

        public readonly ReadOnlySpan<double> Parts => room[..count];

        public readonly double Leading => count == 0 ? 0 : room[count - 1];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddProduct(double a, double b)
        {
            double rounded = a * b;
            Add(Math.FusedMultiplyAdd(a, b, -rounded));
            Add(rounded);
        }

        public void AddOrientation(Vec2 a, Vec2 b, Vec2 c)
        {
            for (int turn = 0; turn < 3; turn++, (a, b, c) = (b, c, a))
            {
                AddProduct(a.X, b.Y);
                AddProduct(-a.Y, b.X);
            }
        }

        public void AddSquaredDifference(double a, double b)
        {
            AddProduct(a, a);
            AddProduct(-2 * a, b);
            AddProduct(b, b);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(double value)
        {
            int kept = 0;
            for (int i = 0; i < count; i++)
            {
                double sum = value + room[i], taken = sum - value, error = (value - (sum - taken)) + (room[i] - taken);
                if (error != 0)
                    room[kept++] = error;
                value = sum;
            }
            if (value != 0)
                room[kept++] = value;
            count = kept;
        }
    }
}
