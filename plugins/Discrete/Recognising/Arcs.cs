namespace MeshHub.Plugins.Discrete;

/// <summary>A circle in space.</summary>
internal readonly record struct Circle(Vec3 Center, Vec3 Normal, double Radius)
{
    public static Circle Through(Vec3[] points)
    {
        Vec3 origin = points[0], normal = default;
        for (int k = 2; k < points.Length; k++)
            normal += (points[k - 1] - origin).Cross(points[k] - origin);
        (Vec3 x, Vec3 y) = Primitive.Frame(normal = normal.Normalized());
        (Vec3 center, double radius) =
            SmallSystems.Ball(Array.ConvertAll(points, point => new Vec3((point - origin).Dot(x), (point - origin).Dot(y), 0)));
        double height = points.Average(point => (point - origin).Dot(normal));
        return new(origin + (center.X * x) + (center.Y * y) + (height * normal), normal, radius);
    }

    public Vec3 Foot(Vec3 point) => Center + (Radius * (point - Center - ((point - Center).Dot(Normal) * Normal)).Normalized());

    public Vec3 Tangent(Vec3 point) => Normal.Cross(point - Center).Normalized();
}

/// <summary>The edges of one crease or outline that are straight, and those that are chords of a circle.</summary>
internal sealed class Arcs
{
    private readonly Vec3[] points;
    private readonly Precision precision;
    private readonly bool closed;
    private readonly int count;

    public Arcs(Vec3[] points, bool closed, Precision precision)
    {
        (this.points, this.closed, this.precision, count) = (points, closed, precision, points.Length - 1);
        Circles = new Circle?[count];
        IsStraight = [.. Enumerable.Range(0, count).Select(edge => InLine(edge) || InLine(edge + 1) || IsRun(edge))];
        for (int start = 0; start < count;)
        {
            int length = Longest(start);
            if (length >= 2 && Fit(start, length) is { } circle && IsMeant(circle, start, length))
            {
                for (int k = 0; k < length; k++)
                    Circles[(start + k) % count] = circle;
                start += length;
            }
            else
            {
                start += Math.Max(1, length - Evidence.Convincing);
            }
        }
        for (int edge = 0; edge < count; edge++)
            IsStraight[edge] |=
                Circles[edge] is null && Continues(edge, edge - 1, At(edge)) && Continues(edge, edge + 1, At(edge + 1));
    }

    /// <summary>For each edge, its circle if it has one.</summary>
    public Circle?[] Circles { get; }

    public bool[] IsStraight { get; }

    private bool Exists(int edge) => closed || (edge >= 0 && edge < count);

    private Vec3 At(int k) => points[closed ? (k + count) % count : k];

    private Vec3 Edge(int edge) => Exists(edge) ? At(edge + 1) - At(edge) : default;

    private bool InLine(int point) => Exists(point - 1) && Exists(point) && (Edge(point - 1), Edge(point)) is var (a, b) &&
        a.Cross(b).Length <= (1e-6 * a.Length * b.Length) + (precision.Noise * (a + b).Length);

    // The sides of a polygon with small chamfers are straight, though all its corners are on one circle.
    private bool IsRun(int edge) =>
        Edge(edge).Length > Rounding.StraightRun * Math.Max(Edge(edge - 1).Length, Edge(edge + 1).Length);

    private bool Touches(Circle circle, Vec3 point, int edge) =>
        Exists(edge) && circle.Tangent(point).Cross(Edge(edge).Normalized()).Length < Evidence.Tangent;

    private bool Continues(int edge, int next, Vec3 joint) =>
        !Exists(next) || (Circles[(next + count) % count] is { } circle && Touches(circle, joint, edge));

    // The most edges from a start that one circle holds, by doubling and then halving.
    private int Longest(int start)
    {
        int good = 1, bad = 2;
        for (; Fit(start, bad) is not null; bad *= 2)
            good = bad;
        while (bad - good > 1)
        {
            int middle = (good + bad) / 2;
            (good, bad) = Fit(start, middle) is null ? (good, middle) : (middle, bad);
        }
        return good;
    }

    private Circle? Fit(int start, int length)
    {
        if (length > (closed ? count : count - start) || Enumerable.Range(start, length).Any(edge => IsStraight[edge % count]))
            return null;
        Vec3[] run = [.. Enumerable.Range(start, length + 1).Select(At)];
        var circle = Circle.Through(run);
        double tolerance = precision.Within(Box.Of(run).Diagonal);
        return Array.TrueForAll(run, point => (circle.Foot(point) - point).Length <= tolerance) ? circle : null;
    }

    // Any three points are on a circle, and any symmetric four. So few count only if the curve goes on along the tangent.
    private bool IsMeant(Circle circle, int start, int length)
    {
        double[] chords = [.. Enumerable.Range(start, length).Select(edge => Edge(edge).Length)];
        int ends = (Exists(start - 1) ? 0 : 1) + (Exists(start + length) ? 0 : 1);
        int tangents =
            (Touches(circle, At(start), start - 1) ? 1 : 0) + (Touches(circle, At(start + length), start + length) ? 1 : 0);
        if (ends == 2)
            return length + 1 >= Evidence.Convincing || (length == 3 && chords.Max() < 1.02 * chords.Min());

        // Among the many runs of a noisy curve, a short one is within the tolerance now and then. None is within rounding.
        double worst = Enumerable.Range(start, length + 1).Max(k => (circle.Foot(At(k)) - At(k)).Length);
        int needed = worst <= precision.Noise + (1e-9 * circle.Radius) ? Evidence.Convincing : 2 * Evidence.Convincing;
        return chords.Sum() >= Evidence.LeastTurn * circle.Radius && (length + 1 >= needed || ends + tangents == 2);
    }
}
