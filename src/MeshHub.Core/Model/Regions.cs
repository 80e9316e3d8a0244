namespace MeshHub;

/// <summary>Sorts cells into regions that no operation may mix: the border between two regions is an interface.</summary>
public static class Regions
{
    private const int Stretch = 1024, LongRun = 1 << 19;

    /// <summary>
    /// A number from 0 for each cell, equal exactly where cells have the same dimension, model entity and cell groups,
    /// and the same label in a solver's model. Regions are numbered in the order of their first cells.
    /// </summary>
    public static int[] Of(Mesh mesh)
    {
        int[] regions = Arrays.Allocate<int>(mesh.Cells.Count);
        Dictionary<long, int> known = [];
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int start = mesh.Cells.Start(block);
            ReadOnlySpan<int> entities = mesh.CellEntities.IsEmpty ? default : mesh.CellEntities.Span.Slice(start, block.Count);
            for (int i = 0, run; i < block.Count; i += run)
            {
                int entity = entities.IsEmpty ? 0 : entities[i];
                run = entities.IsEmpty ? block.Count : FirstRun(entities[i..]);
                long key = ((long)entity << 2) + block.Type.Dimension;
                known.TryAdd(key, known.Count);
                Fill(regions, start + i, run, known[key]);
            }
        }

        int count = mesh.Lineage is { } lineage ? SplitByLabel(regions, lineage) : known.Count;

        // Each group splits the regions it meets into a part inside and a part outside.
        Dictionary<int, int> inside = [];
        foreach (Group group in mesh.Groups.Where(group => group.Kind == GroupKind.Cells))
        {
            inside.Clear();
            int from = -1, to = -1;
            ReadOnlySpan<int> members = group.Members;
            for (int i = 0; i < members.Length;)
            {
                int cell = members[i];
                if (regions[cell] != from && !inside.TryGetValue(from = regions[cell], out to))
                    inside[from] = to = count++;

                // Most members follow each other in one region, and are taken a stretch at a time.
                if (i % Stretch == 0 && i + Stretch <= members.Length && members[i + Stretch - 1] == cell + Stretch - 1 &&
                    FirstRun(regions.AsSpan(cell, Stretch)) == Stretch)
                {
                    regions.AsSpan(cell, Stretch).Fill(to);
                    i += Stretch;
                }
                else
                {
                    regions[members[i++]] = to;
                }
            }
        }

        int[] compact = Arrays.Filled(count, -1);
        count = 0;
        for (int cell = 0, run; cell < regions.Length; cell += run)
        {
            (int region, run) = (regions[cell], FirstRun(regions.AsSpan(cell)));
            if ((compact[region] >= 0 ? compact[region] : compact[region] = count++) != region)
                regions.AsSpan(cell, run).Fill(compact[region]);
        }
        return regions;
    }

    // Most of the cost is in touching fresh memory, which threads can share.
    private static void Fill(int[] regions, int first, int count, int region)
    {
        if (count <= LongRun)
            regions.AsSpan(first, count).Fill(region);
        else
            FillLong(regions, first, count, region);
    }

    private static void FillLong(int[] regions, int first, int count, int region) =>
        Work.ForRanges(count, (start, end) => regions.AsSpan((first + start)..(first + end)).Fill(region), LongRun);

    // How many values at the start are equal.
    private static int FirstRun(ReadOnlySpan<int> values) => values.Length == 1 || values[1] != values[0] ? 1
        : values.IndexOfAnyExcept(values[0]) is >= 0 and var end ? end : values.Length;

    private static int SplitByLabel(int[] regions, Lineage lineage)
    {
        Dictionary<(int, int), int> known = [];
        for (int cell = 0; cell < regions.Length; cell++)
        {
            (int, int) key = (regions[cell], lineage.LabelOf(cell));
            regions[cell] = known.TryAdd(key, known.Count) ? known.Count - 1 : known[key];
        }
        return known.Count;
    }
}
