namespace MeshHub;

/// <summary>Carries the links between points, periodic pairs and hanging nodes, across an edit.</summary>
internal static class LinkTransfer
{
    /// <summary>
    /// Keeps the pairs that survive, and pairs two new points where one's parents are the images of the other's.
    /// </summary>
    public static PeriodicLink Carry(EditMap map, PeriodicLink link)
    {
        if (map.SamePoints)
            return link;
        link = WithMidNodes(map.Old.Cells, link);
        List<int> points = [], masters = [];
        int[] masterOf = Arrays.Filled(map.Old.Points.Length, -1);
        for (int i = 0; i < link.Points.Length; i++)
        {
            masterOf[link.Points[i]] = link.MasterPoints[i];
            if (map.OldToNewPoint[link.Points[i]] is >= 0 and var point
                && map.OldToNewPoint[link.MasterPoints[i]] is >= 0 and var master)
            {
                points.Add(point);
                masters.Add(master);
            }
        }

        int[] itself = Arrays.Filled(masterOf.Length, -1);
        foreach (int master in link.MasterPoints)
            itself[master] = master;
        Parentage blends = map.Edit.PointParents;
        Dictionary<ulong, int> originals = [];
        for (int row = 0; row < blends.Count; row++)
        {
            if (map.OldPoint(blends.Children[row]) < 0 && Fingerprint(blends, row, itself) is { } key)
                originals[key] = blends.Children[row];
        }
        for (int row = 0; row < blends.Count; row++)
        {
            if (map.OldPoint(blends.Children[row]) < 0 && Fingerprint(blends, row, masterOf) is { } key
                && originals.TryGetValue(key, out int master))
            {
                points.Add(blends.Children[row]);
                masters.Add(master);
            }
        }
        return link with { Points = points.ToArray(), MasterPoints = masters.ToArray() };
    }

    /// <summary>The old hanging nodes that still exist, with all their parents.</summary>
    public static Parentage SurvivingHanging(EditMap map)
    {
        Parentage old = map.Old.Hanging;
        if (old.Count == 0 || map.SamePoints)
            return old;
        var kept = new ParentageBuilder();
        List<int> parents = [];
        for (int point = 0; point < map.New.Points.Length; point++)
        {
            if (old.RowOf(map.OldPoint(point)) is not (>= 0 and var row))
                continue;
            parents.Clear();
            foreach (int parent in old.Parents[row])
                parents.Add(map.OldToNewPoint[parent]);
            if (!parents.Contains(-1))
            {
                kept.Add(point, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(parents),
                    old.Weights.IsEmpty ? default : old.Weights.Span.Slice(old.Parents.Offsets[row], parents.Count));
            }
        }
        return kept.Build();
    }

    // Gmsh pairs only the corners of second-order cells, but refinement makes corners of their mid-nodes.
    private static PeriodicLink WithMidNodes(CellList cells, PeriodicLink link)
    {
        if (!cells.Blocks.Any(block => block.Type.Order == 2) || cells.Blocks.Any(block => block.Type.Order > 2))
            return link;
        Dictionary<int, int> masterOf = [];
        for (int i = 0; i < link.Points.Length; i++)
            masterOf[link.Points[i]] = link.MasterPoints[i];
        Dictionary<string, int> originals = MidNodes.Among(cells, link.MasterPoints, corner => corner);
        (int Point, int Master)[] added = [.. MidNodes.Among(cells, link.Points, corner => masterOf[corner])
            .Where(copy => !masterOf.ContainsKey(copy.Value) && originals.ContainsKey(copy.Key))
            .Select(copy => (copy.Value, originals[copy.Key])).Order()];
        return link with
        {
            Points = [.. link.Points, .. added.Select(pair => pair.Point)],
            MasterPoints = [.. link.MasterPoints, .. added.Select(pair => pair.Master)],
        };
    }

    // A 64-bit digest of a blend on renamed parents, whatever their order; null when a parent has no new name.
    private static ulong? Fingerprint(Parentage blends, int row, int[] rename)
    {
        ulong sum = 0;
        ReadOnlySpan<int> parents = blends.Parents[row];
        for (int k = 0; k < parents.Length; k++)
        {
            if (rename[parents[k]] < 0)
                return null;
            ulong mixed = (((ulong)rename[parents[k]] << 32)
                + (ulong)(long)Math.Round(blends.Weight(row, k) * (1 << 22))) * 0x9E3779B97F4A7C15;
            mixed = (mixed ^ (mixed >> 31)) * 0xBF58476D1CE4E5B9;
            sum += mixed ^ (mixed >> 29);
        }
        return sum;
    }
}
