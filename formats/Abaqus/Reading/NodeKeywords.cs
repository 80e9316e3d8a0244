using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>The keywords that define nodes. Each method returns the handler of its data lines.</summary>
internal static class NodeKeywords
{
    private const int NodeCost = 8;

    public static DataHandler Node(Keyword keyword, Scope scope, Frame system)
    {
        NamedSet? set = SetOf(keyword, scope);
        char kind = keyword.Choice("SYSTEM") is [var letter, ..] ? letter : 'R';
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (line) =>
        {
            if (!line.HasMore)
                return;
            int number = line.ReadInt();
            Vec3 given = line.ReadPoint();

            // A normal may follow the coordinates, but then there are decimal points somewhere.
            if (line.HasMore && !line.Text.Contains((byte)'.'))
                throw line.Place.Error("the node has more than three coordinates; if these are decimal commas, write points");
            scope.HasNormals |= line.HasMore && line.Text.Count((byte)',') >= 6;
            scope.AddNode(number, system.ToGlobal(Rectangular(kind, given)));
            set?.Add(null, number);
        };
    }

    /// <summary>An origin and a point on the x axis, then on a second line a point in the xy plane.</summary>
    public static DataHandler LocalSystem(Action<Frame> use)
    {
        Vec3? origin = null;
        Vec3 x = default;
        return line =>
        {
            Vec3 point = line.ReadPoint(), z = origin is { } known ? x.Cross(point - known) : Frame.Global.Z;
            if (origin is null)
                (origin, x) = (point, line.HasMore ? line.ReadPoint() - point : default);

            // Until the second line, the x axis alone must do, even if it is vertical.
            use(Frame.Along(origin.Value, z, x) ?? Frame.Global with { Origin = origin.Value });
        };
    }

    /// <summary>Nodes between two others, on a straight line, a parabola or an arc.</summary>
    public static DataHandler Generate(Keyword keyword, Model model, Scope scope, Frame system)
    {
        NamedSet? set = SetOf(keyword, scope);
        return line =>
        {
            int first = line.ReadInt(), last = line.ReadInt(), step = line.ReadInt(0) is not 0 and var given ? given : 1;
            long count = ((long)last - first) / step;
            if (count < 1 || first + (count * step) != last)
                throw line.Place.Error($"steps of {step} do not lead from node {first} to node {last}");
            model.Spend(NodeCost * (double)count, line.Place);
            Vec3 a = scope.PositionOf(first, line.Place), b = scope.PositionOf(last, line.Place);
            int extraNode = line.ReadInt(0);
            Vec3 extra = system.ToGlobal(Rectangular(keyword.Choice("SYSTEM") is [var kind] ? kind : 'R', line.ReadPoint()));
            extra = extraNode != 0 ? scope.PositionOf(extraNode, line.Place) : extra;
            Func<double, Vec3> curve = keyword.Choice("LINE") switch
            {
                "C" => Arc(a, b, extra, system.ToGlobal(line.ReadPoint()) - system.Origin, line.Place),
                "P" => t => (a * ((1 - t) * (1 - (2 * t)))) + (extra * (4 * t * (1 - t))) + (b * (t * ((2 * t) - 1))),
                _ => t => a + ((b - a) * t),
            };
            for (long i = 0; i <= count; i++)
            {
                if (i > 0 && i < count)
                    scope.AddNode((int)(first + (i * step)), curve((double)i / count));
                set?.Add(null, (int)(first + (i * step)));
            }
        };
    }

    /// <summary>Nodes between the pairs of two sets. With a bias, each interval is that many times the next.</summary>
    public static DataHandler Fill(Keyword keyword, Model model, Scope scope)
    {
        if (keyword.Has("SINGULAR") || keyword.Has("TWOSTEP"))
            throw keyword.Place.Error("*NFILL is not supported with SINGULAR or TWO STEP");
        NamedSet? set = SetOf(keyword, scope);
        double bias = new DataLine(System.Text.Encoding.UTF8.GetBytes(keyword["BIAS"] ?? "1"), keyword.Place).ReadReal();
        return line =>
        {
            int[] from = Members(line.ReadName(), model, scope, line.Place),
                to = Members(line.ReadName(), model, scope, line.Place);
            int count = Math.Max(line.ReadInt(), 1), step = line.ReadInt(1);
            model.Spend((double)NodeCost * count * from.Length, line.Place);
            foreach ((int first, int last) in from.Zip(to))
            {
                Vec3 a = scope.PositionOf(first, line.Place), b = scope.PositionOf(last, line.Place);
                for (int i = 1; i < count; i++)
                {
                    double t = bias is 1 or <= 0 ? (double)i / count : (1 - Math.Pow(bias, -i)) / (1 - Math.Pow(bias, -count));
                    scope.AddNode(first + (i * step), a + ((b - a) * t));
                    set?.Add(null, first + (i * step));
                }
                set?.Add(null, first);
                set?.Add(null, last);
            }
        };
    }

    /// <summary>A point turned about a unit axis through a centre, anticlockwise. Right angles are exact.</summary>
    public static Vec3 Rotated(Vec3 point, Vec3 center, Vec3 axis, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        Vec3 arm = point - center, along = axis * axis.Dot(arm);
        return center + along + ((arm - along) * cos) + (axis.Cross(arm) * sin);
    }

    private static NamedSet? SetOf(Keyword keyword, Scope scope) =>
        keyword["NSET"] is { Length: > 0 } name ? scope.Define(SetKind.Nset, name, keyword.Place) : null;

    private static Vec3 Rectangular(char system, Vec3 given) => system switch
    {
        'C' => Frame.FromCylindrical(given.X, given.Y, given.Z),
        'S' => Frame.FromSpherical(given.X, given.Y, given.Z),
        _ => given,
    };

    // Without a normal the arc is the shorter one.
    private static Func<double, Vec3> Arc(Vec3 a, Vec3 b, Vec3 center, Vec3 normal, Place place)
    {
        Vec3 from = a - center, to = b - center, axis = (normal == default ? from.Cross(to) : normal).Normalized();
        if (axis == default || from == default)
            throw place.Error("the ends and the centre of the arc lie in a line, so it needs a normal");
        double degrees = double.RadiansToDegrees(Math.Atan2(from.Cross(to).Dot(axis), from.Dot(to)));
        degrees += degrees <= 0 ? 360 : 0;
        return t => center + (Rotated(from, default, axis, t * degrees) * (1 + (t * ((to.Length / from.Length) - 1))));
    }

    private static int[] Members(string name, Model model, Scope scope, Place place)
    {
        SortedSet<int> numbers = [];
        foreach (NumberRange range in scope.Find(SetKind.Nset, name)?.Ranges
            ?? throw place.Error($"there is no node set '{name}'"))
        {
            model.Spend(NodeCost * (1 + (((double)range.Last - range.First) / Math.Max(range.Step, 1))), place);
            for (long number = range.First; number <= range.Last; number += Math.Max(range.Step, 1))
                numbers.Add((int)number);
        }
        return [.. numbers];
    }
}
