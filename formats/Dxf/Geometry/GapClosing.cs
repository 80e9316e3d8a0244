namespace MeshHub.Formats.Dxf;

/// <summary>
/// Mends the small faults of a drawn outline: overshoots are trimmed, loose ends that face each other are joined, and those
/// that stop short of a curve are taken to it. Only loose ends move, so features smaller than the gap survive.
/// </summary>
internal sealed class GapClosing(Network network, double gap)
{
    private readonly IndexLists endsAt = network.EndsAtJunctions();
    private readonly Dictionary<int, Vec3> targets = [];
    private readonly HashSet<int> trimmed = [];

    public static Network Close(Network network, double gap, InputFile file)
    {
        var closing = new GapClosing(network, gap);
        int[] loose = [.. Enumerable.Range(0, network.Ends.Count).Where(end => closing.Degree(end) == 1)];
        closing.trimmed.UnionWith(loose.Where(end => network.Wires[end / 2].Length <= gap && closing.Degree(end ^ 1) > 2)
            .Select(end => end / 2));
        int[] open = Array.FindAll(loose, end => !closing.trimmed.Contains(end / 2));
        closing.JoinPairs(open);
        closing.ReachCurves(Array.FindAll(open, end => !closing.targets.ContainsKey(end)));
        if (closing.targets.Count + closing.trimmed.Count == 0)
            return network;

        double Move(int end) => closing.targets.TryGetValue(end, out Vec3 to) ? (to - closing.Position(end)).Length
            : closing.trimmed.Contains(end / 2) ? network.Wires[end / 2].Length : 0;
        int farthest = loose.MaxBy(Move);
        file.Warn($"moved {loose.Count(end => Move(end) > 0)} loose ends to close the outline, " +
            FormattableString.Invariant($"the farthest by {Move(farthest):G3} at {closing.Position(farthest)}"));
        return Network.Of(new(closing.MendedWires()), file);
    }

    private int Degree(int end) => endsAt[network.Ends[end]].Length;

    private Vec3 Position(int end) => network.Points[network.Ends[end]];

    private List<Wire> MendedWires() => [.. network.Wires.Index().Where(pair => !trimmed.Contains(pair.Index)).Select(pair =>
    {
        (int start, Wire wire) = (2 * pair.Index, pair.Item);
        Curve curve = wire.Curve.Trimmed(0, 1, targets.GetValueOrDefault(start, wire.End(0)),
            targets.GetValueOrDefault(start + 1, wire.End(1)));
        return new Wire(curve, wire.Layers);
    })];

    // The closest pairs go first.
    private void JoinPairs(int[] open)
    {
        var tree = new BoxTree(open.Length, i => new(Position(open[i]), Position(open[i])));
        List<(double Distance, int One, int Other)> pairs = [];
        List<int> found = [];
        foreach (int end in open)
        {
            tree.Candidates(new Box(Position(end), Position(end)).Grown(gap), found);
            HashSet<int> behind = Behind(end);
            pairs.AddRange(found.Select(i => ((Position(open[i]) - Position(end)).Length, end, open[i]))
                .Where(pair => pair.Item3 > end && pair.Length <= gap && !behind.Contains(network.Ends[pair.Item3]))
                .Order().Take(8));
        }
        foreach ((_, int one, int other) in pairs.Order())
        {
            if (!targets.ContainsKey(one) && !targets.ContainsKey(other))
                targets[one] = targets[other] = Meeting(one, other);
        }
    }

    // A line gives way to a curve. Two lines meet where they would cross, if that is near.
    private Vec3 Meeting(int one, int other)
    {
        Vec3 a = Position(one), b = Position(other), along = a - Position(one ^ 1), across = b - Position(other ^ 1);
        bool straight = network.Wires[one / 2].IsStraight;
        if (straight != network.Wires[other / 2].IsStraight)
            return straight ? b : a;
        Vec3 normal = along.Cross(across), crossing = a + (along * ((b - a).Cross(across).Dot(normal) / normal.LengthSquared));
        return straight && (crossing - a).Length <= gap && (crossing - b).Length <= gap ? crossing : Vec3.Midpoint(a, b);
    }

    private void ReachCurves(int[] open)
    {
        WireIndex? index = null;
        foreach (int end in open)
        {
            HashSet<int> behind = Behind(end);
            var places = (index ??= new(network.Wires)).Near(Position(end), gap).FindAll(place => !trimmed.Contains(place.Wire) &&
                !behind.Contains(network.Ends[2 * place.Wire]) && !behind.Contains(network.Ends[(2 * place.Wire) + 1]));
            if (places.Count == 0)
                continue;

            // A junction nearby is preferred, since a cut beside it would leave a tiny edge.
            (int wire, double t, _) = places.MinBy(place => place.Distance);
            int corner = (Position(2 * wire) - Position(end)).Length <= (Position((2 * wire) + 1) - Position(end)).Length
                ? 2 * wire
                : (2 * wire) + 1;
            targets[end] = (Position(corner) - Position(end)).Length <= gap
                ? targets.GetValueOrDefault(corner, Position(corner))
                : network.Wires[wire].Curve.At(t);
        }
    }

    // The junctions that are a short way back along an end's own chain: near it, but across no gap.
    private HashSet<int> Behind(int end)
    {
        HashSet<int> reached = [network.Ends[end]];
        for (double way = network.Wires[end / 2].Length; way <= 2 * gap && reached.Add(network.Ends[end ^ 1]);)
        {
            if (endsAt[network.Ends[end ^ 1]] is not [var one, var other])
                break;
            end = one == (end ^ 1) ? other : one;
            way += network.Wires[end / 2].Length;
        }
        return reached;
    }
}
