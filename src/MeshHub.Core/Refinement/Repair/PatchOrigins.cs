namespace MeshHub;

/// <summary>What the points and cells of a repaired patch are, or are made of, in the whole mesh that it was cut from.</summary>
internal sealed class PatchOrigins
{
    private const int InversionSteps = 4;

    private readonly RepairPatch patch;
    private readonly Mesh source;
    private readonly Lineage lineage;

    // For each point, the one of the source that it is, or -1.
    private readonly int[] origins;

    public PatchOrigins(RepairPatch patch, Mesh repaired)
    {
        (this.patch, source, Repaired, lineage) = (patch, patch.Source, repaired, repaired.Lineage!);
        origins = FindOrigins();
        OldPoints = EditMap.GatherOr<int>(patch.Points, origins, -1, 1);
        bool IsOld(int cell) => source.Cells.Corners(lineage.CellOrigins[cell])
            .SequenceEqual(Arrays.Gather<int>(origins, repaired.Cells.Corners(cell).ToArray()));
        int[] all = Arrays.Sequence(repaired.Cells.Count);
        NewCells = WithHeirs(Array.FindAll(all, cell => !IsOld(cell)));
        GoneCells = [.. patch.Cells.Except(all.Except(NewCells).Select(Parent))];
        FreePoints = [.. Enumerable.Range(0, origins.Length)
            .Where(point => !repaired.Classification!.IsPinned(repaired.Points[point]))];
    }

    public Mesh Repaired { get; }

    /// <summary>For each point, the one of the whole mesh that it is, or -1.</summary>
    public int[] OldPoints { get; }

    /// <summary>The cells that the whole mesh does not have.</summary>
    public int[] NewCells { get; }

    /// <summary>The cells of the whole mesh that they replace.</summary>
    public int[] GoneCells { get; }

    /// <summary>The points that were not pinned.</summary>
    public int[] FreePoints { get; }

    /// <summary>The points that are new, or not where they were.</summary>
    public IEnumerable<int> MovedPoints =>
        FreePoints.Where(point => origins[point] < 0 || Repaired.Points[point] != source.Points[origins[point]]);

    /// <summary>The cell of the whole mesh whose labels a cell has.</summary>
    public int Parent(int cell) => patch.Cells[lineage.CellOrigins[cell]];

    /// <summary>The points of the whole mesh that a new point was made between.</summary>
    public (int[] Points, double[] Weights) Blend(int point)
    {
        int row = lineage.Blends.RowOf(point);
        int[] parents = lineage.Blends.Parents[row].ToArray();
        return (Arrays.Gather<int>(patch.Points, parents), [.. parents.Select((_, k) => lineage.Blends.Weight(row, k))]);
    }

    /// <summary>The nodes of the old cell that a point has ended in or nearest to, with their shape functions there.</summary>
    public (int[] Points, double[] Weights) Locate(int point)
    {
        // The search walks from where the point came from, so it does not cross a narrow gap.
        Vec3 position = Repaired.Points[point];
        int host = -1;
        int[] corners =
            lineage.Blends.RowOf(point) is >= 0 and var row ? lineage.Blends.Parents[row].ToArray() : [origins[point]];
        for (int last = -2; host != last; corners = source.Cells.Corners(host).ToArray())
        {
            (last, host) = (host, corners.SelectMany(corner => source.Cells.PointCells[corner].ToArray())
                .Where(cell => source.Cells.TypeOf(cell).Dimension == source.Dimension)
                .MinBy(cell => (CellLocator.Closest(source, cell, position, []), cell)));
        }
        double[] weights = new double[source.Cells.Corners(host).Length];
        CellLocator.Closest(source, host, position, weights);
        weights = source.Cells.TypeOf(host).Order == 1 ? weights : Curved(host, position, weights);
        return (Arrays.Gather<int>(patch.Points, source.Cells[host].ToArray()), weights);
    }

    /// <summary>For each new cell, how much of it lies in which cells of the whole mesh.</summary>
    public Parentage Overlaps()
    {
        // A cell that has only moved takes its values along, so the corners are compared where they were.
        (Mesh old, Mesh now) = (Recurving.Lower(source), Recurving.Lower(Repaired));
        int[] kept = origins[..now.Points.Length], oldCells = [.. old.Lineage!.CellOrigins];
        Vec3[] points = [.. kept.Select((origin, point) => origin < 0 ? now.Points[point] : old.Points[origin])];
        var edit = new MeshEdit(points, now.Cells)
        {
            KeptPoints = kept,
            CellParents = Arrays.Gather<int>(Arrays.Invert(oldCells, oldCells.Length), now.Lineage!.CellOrigins),
        };
        Parentage merged =
            CellOverlaps.Of(old, new(old, new(old)), edit, Arrays.FlagsOf(NewCells, now.Cells.Count)).MergedCells;
        int[] parents = [.. merged.Parents.Values.Select(cell => patch.Cells[oldCells[cell]])];
        return merged with { Parents = merged.Parents with { Values = parents } };
    }

    // A flip may take a cell off the boundary and make none. The nearest of its region then counts as new, and gets what it held.
    private int[] WithHeirs(int[] made)
    {
        int[] others = [.. Enumerable.Range(0, Repaired.Cells.Count).Except(made)];
        IEnumerable<int> heirs = Enumerable.Range(0, source.Cells.Count).Except(others.Select(cell => lineage.CellOrigins[cell]))
            .ExceptBy(made.Select(cell => Repaired.CellEntities[cell]), gone => source.CellEntities[gone])
            .SelectMany(gone => others.Where(cell => Repaired.CellEntities[cell] == source.CellEntities[gone])
                .OrderBy(cell => (Repaired.Center(cell) - source.Center(gone)).LengthSquared).Take(1));
        return [.. made.Concat(heirs).Order()];
    }

    // Each round makes the mid-nodes anew, so they are known by their edges.
    private int[] FindOrigins()
    {
        int[] found = [.. lineage.PointOrigins];
        (var before, var now, var middles) = (new MidNodes(source.Cells), new MidNodes(Repaired.Cells), new EdgeMap());
        Array.ForEach(before.Points, node => middles[before[node][0], before[node][1]] = node);
        foreach (int node in now.Points)
            found[node] = (found[now[node][0]], found[now[node][1]]) is ( >= 0 and var a, >= 0 and var b) ? middles[a, b] : -1;
        return found;
    }

    // Finds the place in the straight cell that curving takes to the position.
    private double[] Curved(int cell, Vec3 position, double[] linear)
    {
        ShapeFunctions functions = ShapeFunctions.Of(source.Cells.TypeOf(cell));
        int[] nodes = source.Cells[cell].ToArray();
        Vec3 Sum(double[] shares, Func<int, Vec3> term) =>
            shares.Index().Aggregate(default(Vec3), (sum, share) => sum + (share.Item * term(share.Index)));
        double[] weights = new double[nodes.Length];
        for (int step = 0; ; step++)
        {
            functions.Weights(Sum(linear, k => functions.Nodes[k]), weights);
            if (step == InversionSteps)
                return weights;
            Vec3 miss = Sum(weights, k => position - source.Points[nodes[k]]);
            CellLocator.Closest(source, cell, Sum(linear, k => source.Points[nodes[k]]) + miss, linear);
        }
    }
}
