namespace MeshHub;

/// <summary>
/// Puts repaired patches back, as one edit of the whole mesh. So its groups, fields, numbers and model follow once, however many
/// rounds there were. The patches may share pinned points, but no cell.
/// </summary>
internal sealed class PatchSplice
{
    private readonly Mesh whole;
    private readonly DerivedCells cells;
    private readonly List<PatchOrigins> patches;

    // Until the edit is built, a point is an old one's index or counts on from those.
    private readonly List<int[]> pointsOfPatch = [];
    private readonly Dictionary<int, (int[] Cells, double[] Shares)> overlapsOfAdded = [];
    private int pointCount;

    public PatchSplice(Mesh whole, IEnumerable<(RepairPatch Patch, Mesh Repaired)> repairs)
    {
        (this.whole, cells, pointCount) = (whole, new(whole), whole.Points.Length);
        patches = [.. repairs.Select(repair => new PatchOrigins(repair.Patch, repair.Repaired))];
    }

    public Mesh Apply(IStageContext context)
    {
        bool[] isGone = Arrays.FlagsOf([.. patches.SelectMany(patch => patch.GoneCells)], whole.Cells.Count);
        for (int cell = 0; cell < isGone.Length; cell++)
        {
            if (!isGone[cell])
                cells.Keep(cell);
        }
        bool needsOverlaps = CellOverlaps.AreNeeded(whole);
        patches.ForEach(patch => Add(patch, needsOverlaps));
        MeshEdit edit = cells.BuildWithoutOrphans();

        // New points come last, and none of them is an orphan.
        int[] kept = [.. Enumerable.Range(0, edit.Points.Length).Select(point => edit.OldPoint(whole, point))];
        int added = pointCount - whole.Points.Length;
        int[] renamed = [.. Arrays.Invert(kept, whole.Points.Length), .. Arrays.Sequence(added, kept.Length - added)];
        List<int[]> places = pointsOfPatch.ConvertAll(points => Arrays.Gather<int>(renamed, points));
        edit = edit with { Points = Overlay(whole.Points, kept, default, places, patch => patch.Points), MergedCells = Merged() };
        Mesh result = context.Apply(whole with { Classification = null, Periodic = default }, edit);
        return result with
        {
            Fields = Interpolated(result.Fields, edit, places),
            Periodic = [.. whole.Periodic.Select((_, link) => Link(link, renamed, places))],
            Classification = Classify(kept, places),
        };
    }

    private void Add(PatchOrigins patch, bool needsOverlaps)
    {
        Mesh repaired = patch.Repaired;
        int[] points = [.. patch.OldPoints];
        Parentage overlaps = needsOverlaps ? patch.Overlaps() : default;
        foreach (int cell in patch.NewCells)
        {
            // A cell that stands in for a side stays linear in a curved mesh.
            int parent = patch.Parent(cell);
            CellType type = whole.Cells.TypeOf(parent);
            int[] nodes = repaired.Cells[cell][..type.NodeCount].ToArray();
            foreach (int node in nodes.Where(node => points[node] < 0))
            {
                (int[] parents, double[] weights) = patch.Blend(node);
                pointCount = 1 + (points[node] = cells.AddPoint(repaired.Points[node], parents, weights));
            }
            if (overlaps.RowOf(cell) is >= 0 and var row)
            {
                overlapsOfAdded[cells.Count] = (overlaps.Parents[row].ToArray(),
                    [.. Enumerable.Range(0, overlaps.Parents[row].Length).Select(k => overlaps.Weight(row, k))]);
            }
            cells.Add(parent, type, Arrays.Gather<int>(points, nodes));
        }
        pointsOfPatch.Add(points);
    }

    private Parentage Merged()
    {
        var merged = new ParentageBuilder();
        for (int cell = 0; overlapsOfAdded.Count > 0 && cell < cells.Added.Length; cell++)
        {
            if (overlapsOfAdded.TryGetValue(cells.Added[cell], out var overlaps))
                merged.Add(cell, overlaps.Cells, overlaps.Shares);
        }
        return merged.Build();
    }

    // A value for each point: the old one, except where a patch has had the point in its hands.
    private T[] Overlay<T>(ReadOnlyArray<T> old, int[] kept, T missing, List<int[]> places, Func<Mesh, ReadOnlyArray<T>> own)
        where T : unmanaged
    {
        T[] values = EditMap.GatherOr(old, kept, missing, 1);
        foreach ((PatchOrigins patch, int[] points) in patches.Zip(places))
        {
            ReadOnlyArray<T> theirs = own(patch.Repaired);
            foreach (int node in patch.FreePoints)
                values[points[node]] = theirs[node];
        }
        return values;
    }

    private Classification Classify(int[] kept, List<int[]> places)
    {
        static ReadOnlyArray<bool> Pending(Mesh mesh) => Arrays.FlagsOf(mesh.Classification!.Pending, mesh.Points.Length);
        Classification on = whole.Classification!;
        return on with
        {
            PointEntities = Overlay(on.PointEntities, kept, -1, places, patch => patch.Classification!.PointEntities),
            PointParameters = Overlay(on.PointParameters, kept, default, places, patch => patch.Classification!.PointParameters),
            PointGaps = Overlay(on.PointGaps, kept, 0, places, patch => patch.Classification!.PointGaps),
            Pending = Arrays.IndicesOf(Overlay(Pending(whole), kept, false, places, Pending)),
        };
    }

    private PeriodicLink Link(int index, int[] renamed, List<int[]> places)
    {
        static IEnumerable<(int Point, int Master)> Pairs(PeriodicLink link, int[] names) =>
            link.Points.Zip(link.MasterPoints, (point, master) => (names[point], names[master]));
        (int Point, int Master)[] pairs = [.. Pairs(whole.Periodic[index], renamed)
            .Concat(patches.Zip(places).SelectMany(patch => Pairs(patch.First.Repaired.Periodic[index], patch.Second)))
            .Where(pair => pair.Point >= 0 && pair.Master >= 0).Distinct()];
        return whole.Periodic[index] with
        {
            Points = Array.ConvertAll(pairs, pair => pair.Point),
            MasterPoints = Array.ConvertAll(pairs, pair => pair.Master),
        };
    }

    // The edit's parents tell which sets a new point joins. Its values, and those of a moved one, depend on where it has ended.
    private ReadOnlyArray<Field> Interpolated(ReadOnlyArray<Field> carried, MeshEdit edit, List<int[]> places)
    {
        if (!whole.Fields.Any(field => field.Location == FieldLocation.Point))
            return carried;
        var blends = new ParentageBuilder();
        foreach ((int point, (int[] nodes, double[] weights)) in patches.Zip(places)
            .SelectMany(patch => patch.First.MovedPoints.Select(node => (Point: patch.Second[node], patch.First.Locate(node))))
            .OrderBy(row => row.Point))
            blends.Add(point, nodes, weights);
        var transfer = new FieldTransfer(new(whole, edit with { PointParents = blends.Build() }));
        return [.. whole.Fields.Select((field, i) => field.Location == FieldLocation.Point ? transfer.Carry(field) : carried[i])];
    }
}
