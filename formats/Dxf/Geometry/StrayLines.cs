namespace MeshHub.Formats.Dxf;

/// <summary>
/// Finds straight lines that are attached to nothing, such as centre marks, which cannot be part of an outline.
/// </summary>
internal static class StrayLines
{
    // A line with other loose ends this near both of its own, as a share of its length, is a side of an open outline.
    private const double Nearby = 0.2;

    public static WireIndex Remove(WireIndex index, double gap, InputFile file)
    {
        List<Wire> wires = index.Wires;
        Vec3 Position(int end) => wires[end / 2].End(end % 2);
        double reach = Math.Max(gap, index.Tolerance);
        int[] loose = [.. Enumerable.Range(0, 2 * wires.Count)
            .Where(end => Position(end) != Position(end ^ 1) &&
                index.Near(Position(end), reach).TrueForAll(place => place.Wire == end / 2))];
        var tree = new BoxTree(loose.Length, i => new(Position(loose[i]), Position(loose[i])));
        bool HasPartner(int end) => tree.Nearest(Position(end),
            (i, at) => loose[i] / 2 == end / 2 ? double.PositiveInfinity : (Position(loose[i]) - at).LengthSquared,
            Nearby * wires[end / 2].Length) >= 0;

        HashSet<Wire> strays = [.. loose.Where((end, i) => end % 2 == 1 && i > 0 && loose[i - 1] == end - 1)
            .Where(end => wires[end / 2].IsStraight && !(HasPartner(end) && HasPartner(end - 1))).Select(end => wires[end / 2])];
        if (strays.Count == 0 || strays.Count == wires.Count)
            return index;
        Wire first = wires.First(strays.Contains);
        file.Warn(
            $"left out {strays.Count} lines that are attached to nothing; the first runs from {first.End(0)} to {first.End(1)}");
        return new(wires.FindAll(wire => !strays.Contains(wire)));
    }
}
