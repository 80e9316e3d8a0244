using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// What tells one part of a mesh from the next: a key for each cell's region, material, order and chart, and for the sets
/// that each point is in.
/// </summary>
internal sealed class Labels
{
    private readonly int[] regions;
    private readonly List<ReadOnlyArray<long>> materials = [];
    private readonly IndexLists pointSets;
    private readonly CurvedEdges? curved;

    // The sets of periodic sides, which a file may give by their corners alone.
    private readonly (int First, int End) periodicSets;

    public Labels(Mesh mesh, Periodicity periodicity, CurvedEdges? curved = null, Seams? seams = null)
    {
        (regions, this.curved) = (Regions.Of(mesh), curved);
        materials.AddRange(mesh.Fields.Where(MaterialFields.Includes).Select(field => field.IsInteger
            ? field.Last.Integers
            : (ReadOnlyArray<long>)field.Last.Reals.Select(BitConverter.DoubleToInt64Bits).ToArray()));
        if (curved is not null && Orders(mesh.Cells) is { } orders)
            materials.Add(orders);
        if (seams?.Charts() is { } charts)
            materials.Add(charts);

        List<int> points = [], sets = [];
        List<IEnumerable<int>> all = [.. mesh.Groups.Where(group => group.Kind == GroupKind.Points).Select(g => g.Members)];
        periodicSets.First = all.Count;
        all.AddRange(periodicity.Sides());
        periodicSets.End = all.Count;
        foreach ((int set, IEnumerable<int> members) in all.Concat(SetsOf(mesh.Lineage)).Index())
        {
            points.AddRange(members);
            sets.AddRange(Enumerable.Repeat(set, points.Count - sets.Count));
        }
        if (points.Count == 0)
            return;
        IndexLists rows = IndexLists.ByKey(points.ToArray(), mesh.Points.Length);
        pointSets = rows with { Values = Arrays.Gather<int>(sets.ToArray(), rows.Values) };
    }

    public bool HasPointSets => pointSets.Count > 0;

    /// <summary>Scatters a number over 64 bits, so that a sum of such stands for a set of numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value + 1) * 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 31)) * 0xBF58476D1CE4E5B9;
        return value ^ (value >> 29);
    }

    /// <summary>Equal for cells that may be merged.</summary>
    public ulong OfCell(int cell)
    {
        ulong key = Mix((ulong)regions[cell]);
        for (int i = 0; i < materials.Count; i++)
            key = Mix(key + (ulong)materials[i][cell]);
        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AreAlike(int cell, int other) =>
        regions[cell] == regions[other] && (materials.Count == 0 || OfCell(cell) == OfCell(other));

    /// <summary>A key for the point sets that hold all of some corners, and the mid-nodes between them.</summary>
    public ulong Shared(params ReadOnlySpan<int> points) => Shared(points, withPeriodic: true);

    /// <summary>The same without the periodic sides.</summary>
    public ulong SharedByName(params ReadOnlySpan<int> points) => Shared(points, withPeriodic: false);

    private ulong Shared(ReadOnlySpan<int> points, bool withPeriodic)
    {
        ulong key = 0;
        foreach (int set in HasPointSets ? pointSets[points[0]] : default)
        {
            bool isPeriodic = set >= periodicSets.First && set < periodicSets.End, holds = withPeriodic || !isPeriodic;
            foreach (int point in points)
                holds &= pointSets[point].Contains(set);
            for (int i = 1; holds && curved is not null && !isPeriodic && i < points.Length; i++)
            {
                foreach (int other in points[..i])
                    holds &= curved[points[i], other] is not (>= 0 and var node) || pointSets[node].Contains(set);
            }
            key += holds ? Mix(~(ulong)set - 1) : 0;
        }
        return key;
    }

    // Null where the cells of each dimension agree. Triangles go with the quads of their order, or with those of eight nodes.
    private static long[]? Orders(CellList cells)
    {
        bool hasSerendipity = cells.Find(new(CellShape.Quad, 2, Serendipity: true)) is not null;
        long KindOf(CellType type) => hasSerendipity && type == new CellType(CellShape.Quad, 2) ? -2 : type.Order;
        return cells.Blocks.GroupBy(block => block.Type.Dimension, block => KindOf(block.Type)).Any(k => k.Distinct().Count() > 1)
            ? [.. cells.Blocks.SelectMany(block => Enumerable.Repeat(KindOf(block.Type), block.Count))]
            : null;
    }

    private static IEnumerable<int[]> SetsOf(Lineage? lineage) => Enumerable.Range(0, lineage?.Model.PointSets.Count ?? 0)
        .Select(set => new NodeCover(lineage!.Source, lineage.Model.PointSets[set]).PointsIn(lineage));
}
