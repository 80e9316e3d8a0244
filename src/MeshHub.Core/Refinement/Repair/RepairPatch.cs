using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The cells around a troubled spot as a mesh of their own, so that a round of repair costs the same in any mesh. Its rim is
/// pinned, and so is all else that has to stay, so that it can be put back in.
/// </summary>
/// <remarks>
/// A patch has no groups or fields. Its cell entities stand for the regions, and a <see cref="Lineage"/> of its own follows it
/// through the rounds, from which <see cref="PatchSplice"/> makes one edit of the whole mesh.
/// </remarks>
internal sealed class RepairPatch
{
    private readonly RepairGround ground;
    private readonly Mesh whole;
    private readonly Dictionary<int, int> local;

    /// <param name="ground">The whole mesh.</param>
    /// <param name="cells">The cells to take, ascending.</param>
    /// <param name="isRemote">Whether a corner is too near the rim for trouble at it to be mended here.</param>
    public RepairPatch(RepairGround ground, int[] cells, Func<int, bool> isRemote)
    {
        (this.ground, whole, Cells) = (ground, ground.Mesh, cells);

        // Corners come first, so that they have the same indices in the straight patch.
        Points = [.. cells.SelectMany(cell => whole.Cells[cell].ToArray()).Distinct()
            .OrderBy(point => (!ground.MidNodes[point].IsEmpty, point))];
        local = Points.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        Mesh bare = Cut();
        int[] pinned = FindPinned(bare, isRemote);
        bare = bare with { Classification = Classify(pinned) };
        bare = bare with { CellEntities = PartedByBuried(bare) };
        Source = bare with { Lineage = new(bare, new Marks(this, pinned)) };
    }

    /// <summary>The patch as it was cut.</summary>
    public Mesh Source { get; }

    /// <summary>For each point of <see cref="Source"/>, that of the whole mesh.</summary>
    public int[] Points { get; }

    /// <summary>For each cell of <see cref="Source"/>, that of the whole mesh.</summary>
    public int[] Cells { get; }

    /// <summary>The nodes of a patch that are off the geometry and not pinned, in the order of their positions.</summary>
    public static int[] TroublesOf(Mesh patch) => RepairGround.InSpaceOrder(
        patch, patch.Classification!.FindOff().Points.Where(point => !patch.Classification.IsPinned(patch.Points[point])));

    /// <summary>
    /// Whether no side of a solid would belong to three. A patch cannot see that a side which it has made between points of its
    /// rim is already there, outside it.
    /// </summary>
    public bool FitsBack(Mesh repaired)
    {
        var origins = new PatchOrigins(this, repaired);
        bool IsOutside(int[] side) => !side.Contains(-1) && whole.Cells.PointCells[side[0]].ToArray().Any(cell =>
            whole.Cells.TypeOf(cell).Dimension == 3 && Array.BinarySearch(Cells, cell) < 0 &&
            !side.AsSpan().ContainsAnyExcept(whole.Cells.Corners(cell)));
        int[] buffer = new int[16];
        foreach (int cell in origins.NewCells.Where(cell => repaired.Cells.TypeOf(cell).Dimension == 3))
        {
            for (int side = 0; side < repaired.Cells.SideCount(cell); side++)
            {
                int across = repaired.Cells.Sides[cell][side];
                if (across == SideTable.NonManifold || (across >= 0 &&
                    IsOutside(Arrays.Gather<int>(origins.OldPoints, repaired.Cells.Side(cell, side, buffer).ToArray()))))
                    return false;
            }
        }
        return true;
    }

    private Mesh Cut()
    {
        var builder = new CellListBuilder();
        List<int> nodes = [];
        foreach (int cell in Cells)
        {
            nodes.Clear();
            foreach (int point in whole.Cells[cell])
                nodes.Add(local[point]);
            builder.AddLike(whole.Cells, cell, CollectionsMarshal.AsSpan(nodes));
        }
        ulong[] labels = Array.ConvertAll(Cells, ground.Labels.OfCell), regions = [.. labels.Distinct()];
        return new(Arrays.Gather(whole.Points, Points), builder.Build(Points.Length).Cells)
        {
            CellEntities = Array.ConvertAll(labels, label => Array.IndexOf(regions, label)),
            Periodic = [.. whole.Periodic.Select(CutLink)],
            UsedNumbers = new(Points.Length, Cells.Length),
        };
    }

    private PeriodicLink CutLink(PeriodicLink link)
    {
        (int Point, int Master)[] pairs = [.. link.Points.Zip(link.MasterPoints)
            .Where(pair => local.ContainsKey(pair.First) && local.ContainsKey(pair.Second))];
        return link with
        {
            Points = Array.ConvertAll(pairs, pair => local[pair.Point]),
            MasterPoints = Array.ConvertAll(pairs, pair => local[pair.Master]),
        };
    }

    // On the patch's indices. A mid-node is pinned if both ends of its edge are.
    private int[] FindPinned(Mesh patch, Func<int, bool> isRemote)
    {
        ReadOnlyArray<float> gaps = whole.Classification!.PointGaps;
        HashSet<int> pinned = [];
        foreach ((int point, int own) in local)
        {
            int[] corners = ground.MidNodes.ToCorners([point]).ToArray();
            bool isOnRim = whole.Cells.PointCells[point].Length > patch.Cells.PointCells[own].Length;
            if (isOnRim || ground.IsFixed(point) || (gaps[point] > 0 && Array.TrueForAll(corners, corner => isRemote(corner))))
                pinned.UnionWith(corners);
        }
        pinned.UnionWith(CurvedByDesign(patch).Select(corner => Points[corner]));
        for (int before = 0; before < pinned.Count;)
        {
            before = pinned.Count;
            pinned.UnionWith([.. pinned.SelectMany(ground.ImagesOf)]);
        }
        return [.. Enumerable.Range(0, Points.Length)
            .Where(own => ground.MidNodes.ToCorners([Points[own]]).ToArray().All(pinned.Contains))];
    }

    // The corners of cells whose mid-nodes say what no geometry does: a quarter-point cell, or a curved boundary of their own.
    private IEnumerable<int> CurvedByDesign(Mesh patch)
    {
        if (!MidNodes.AreIn(patch.Cells))
            return [];
        var midNodes = new MidNodes(patch.Cells);
        var skin = new Skin(patch, patch.Dimension - 1, new int[Points.Length]);
        HashSet<int> outer = [.. patch.Dimension == 2 && patch.PlaneNormal() == default ? Arrays.Sequence(Points.Length) : []];
        outer.UnionWith(skin.Pieces.Values);
        Classification on = whole.Classification!;
        bool IsBent(int node) => on.IsPartial && on.PointEntities[Points[node]] < 0 && midNodes[node] is [var a, var b] &&
            outer.Contains(a) && outer.Contains(b) &&
            (patch.Points[node] - patch.Center([a, b])).Length > 1e-6 * (patch.Points[a] - patch.Points[b]).Length;
        return midNodes.Points.Where(IsBent).SelectMany(node => midNodes[node].ToArray()).Concat(
            patch.Cells.OfDimension(patch.Dimension).Where(cell => CurvedJacobian.Ratio(patch, cell) < CurvedJacobian.Fit)
                .SelectMany(cell => patch.Cells.Corners(cell).ToArray()));
    }

    private Classification Classify(int[] pinned)
    {
        Classification on = whole.Classification!;
        return on with
        {
            PointEntities = Arrays.Gather(on.PointEntities, Points),
            PointParameters = Arrays.Gather(on.PointParameters, Points),
            PointGaps = Arrays.Gather(on.PointGaps, Points),
            Pending = [.. Enumerable.Range(0, Points.Length).Except(pinned)
                .Where(own => on.Pending.Span.BinarySearch(Points[own]) >= 0)],
            Pinned = pinned.Select(own => whole.Points[Points[own]]).ToHashSet(),
        };
    }

    // Remeshing keeps only the interfaces between regions, so an untagged one is made such.
    private static ReadOnlyArray<int> PartedByBuried(Mesh patch)
    {
        Classification on = patch.Classification!;
        if (on.Buried.IsEmpty)
            return patch.CellEntities;
        (var map, var parts) = (new BoundaryMap(patch), new DisjointSets(patch.Cells.Count));
        int[] regions = [.. patch.CellEntities], buffer = new int[16], body = patch.Cells.OfDimension(patch.Dimension);
        foreach (int cell in body)
        {
            for (int side = 0; side < patch.Cells.SideCount(cell); side++)
            {
                if (patch.Cells.Sides[cell][side] is >= 0 and var other && regions[other] == regions[cell] &&
                    !(map.EntityOf(patch.Cells.Side(cell, side, buffer)) is >= 0 and var entity &&
                        on.Graph.Entities[entity].Dimension < patch.Dimension))
                    parts.Join(cell, other);
            }
        }
        Array.ForEach(body, cell => regions[cell] = ~parts.Find(cell));
        return regions;
    }

    // What remeshing must keep of a patch's points.
    private sealed class Marks : SolverModel
    {
        public Marks(RepairPatch patch, int[] pinned)
        {
            int[] all = Arrays.Sequence(patch.Points.Length);
            Anchors = [.. pinned.Union(all.Where(own => patch.ground.Anchors.Contains(patch.Points[own])))];
            var sets = new IndexListsBuilder();
            foreach (var set in all.SelectMany(own => patch.ground.SetsAt[patch.Points[own]], (own, set) => (own, set))
                .GroupBy(pair => pair.set, pair => pair.own))
                sets.Add([.. set]);
            PointSets = sets.Build();
        }

        public override string Contents => "";

        public override void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose)
        {
        }
    }
}
