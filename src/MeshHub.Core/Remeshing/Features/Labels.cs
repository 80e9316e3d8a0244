using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// What tells one part of a mesh from the next: a key for each cell's region and material, and for the sets that each
/// point is in.
/// </summary>
internal sealed class Labels
{
    private readonly int[] regions;
    private readonly List<ReadOnlyArray<long>> materials = [];
    private readonly IndexLists pointSets;

    public Labels(Mesh mesh, Periodicity periodicity)
    {
        regions = Regions.Of(mesh);
        materials.AddRange(mesh.Fields.Where(MaterialFields.Includes).Select(field => field.IsInteger
            ? field.Last.Integers
            : (ReadOnlyArray<long>)field.Last.Reals.Select(BitConverter.DoubleToInt64Bits).ToArray()));

        List<int> points = [], sets = [];
        foreach ((int set, IEnumerable<int> members) in mesh.Groups.Where(group => group.Kind == GroupKind.Points)
            .Select(group => (IEnumerable<int>)group.Members).Concat(periodicity.Sides()).Concat(SetsOf(mesh.Lineage)).Index())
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

    /// <summary>A key for the point sets that hold all of some points.</summary>
    public ulong Shared(params ReadOnlySpan<int> points)
    {
        ulong key = 0;
        foreach (int set in HasPointSets ? pointSets[points[0]] : default)
        {
            bool holds = true;
            foreach (int point in points)
                holds &= pointSets[point].Contains(set);
            key += holds ? Mix(~(ulong)set - 1) : 0;
        }
        return key;
    }

    private static IEnumerable<int[]> SetsOf(Lineage? lineage) => Enumerable.Range(0, lineage?.Model.PointSets.Count ?? 0)
        .Select(set => new NodeCover(lineage!.Source, lineage.Model.PointSets[set]).PointsIn(lineage));
}
