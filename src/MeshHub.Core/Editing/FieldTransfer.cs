namespace MeshHub;

/// <summary>Carries fields across an edit, each by its location and rule.</summary>
internal sealed class FieldTransfer(EditMap map)
{
    private double[] OldMeasures => field ??= map.Old.Measures();

    private double[] NewMeasures => field ??= map.New.Measures();

    public Field Carry(Field field)
    {
        bool label = field.IsInteger || field.Rule == TransferRule.Label, extensive = field.Rule == TransferRule.Extensive;
        int width = field.Components;
        switch (field.Location)
        {
            case FieldLocation.Point when !map.SamePoints || (map.Edit.PointParents.Count > 0 && !label && !extensive):
                Field copied = Copy(field, NearestPoints());
                return label ? copied : Revise(copied, field, (old, values) =>
                {
                    Blend(map.Edit.PointParents, old, values, width);
                    if (extensive)
                        ShareAmongPoints(old, values, width);
                });
            case FieldLocation.Cell when !map.SameCells:
                Field inherited = Copy(field, map.Edit.CellParents);
                return label ? inherited : Revise(inherited, field, (old, values) =>
                {
                    if (extensive)
                        ShareAmongCells(old, values, width);
                    else
                        AverageMerged(old, values, width);
                });
            case FieldLocation.CellNode when !map.SameCells:
                (int[] nearest, Parentage blends) = CellNodeOrigins.Find(map);
                Field taken = Copy(field, nearest);
                return label ? taken : Revise(taken, field, (old, values) => Blend(blends, old, values, width));
            default:
                return field;
        }
    }

    private static Field Copy(Field field, ReadOnlyArray<int> rows) => field with
    {
        Steps = [.. field.Steps.Select(step => field.IsInteger
            ? step with { Integers = EditMap.GatherOr(step.Integers, rows, 0, field.Components) }
            : step with { Reals = EditMap.GatherOr(step.Reals, rows, double.NaN, field.Components) })],
    };

    private static Field Revise(Field copied, Field old, Action<ReadOnlyArray<double>, double[]> revise) => copied with
    {
        Steps = [.. copied.Steps.Select((step, s) =>
        {
            double[] values = step.Reals.ToArray();
            revise(old.Steps[s].Reals, values);
            return step with { Reals = values };
        })],
    };

    // A surviving point stands for itself and a new one takes after its heaviest parent, the least in space among equals.
    private int[] NearestPoints()
    {
        int[] nearest = new int[map.New.Points.Length];
        for (int point = 0; point < nearest.Length; point++)
            nearest[point] = map.OldPoint(point);
        Parentage blends = map.Edit.PointParents;
        for (int row = 0; row < blends.Count; row++)
        {
            ReadOnlySpan<int> parents = blends.Parents[row];
            int best = 0;
            for (int k = 1; k < parents.Length; k++)
            {
                int order = blends.Weight(row, k).CompareTo(blends.Weight(row, best));
                if (order > 0 || (order == 0 && Vec3.Compare(map.Old.Points[parents[k]], map.Old.Points[parents[best]]) < 0))
                    best = k;
            }
            if (nearest[blends.Children[row]] < 0)
                nearest[blends.Children[row]] = parents[best];
        }
        return nearest;
    }

    private static void Blend(Parentage blends, ReadOnlyArray<double> old, double[] values, int width) =>
        Work.ForRanges(blends.Count, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                ReadOnlySpan<int> parents = blends.Parents[row];
                for (int c = 0; c < width; c++)
                {
                    double sum = 0;
                    for (int k = 0; k < parents.Length; k++)
                        sum += blends.Weight(row, k) * old[(parents[k] * width) + c];
                    values[(blends.Children[row] * width) + c] = sum;
                }
            }
        });

    private void AverageMerged(ReadOnlyArray<double> old, double[] values, int width)
    {
        Parentage merged = map.Edit.MergedCells;
        if (merged.Count > 0 && merged.Weights.IsEmpty)
        {
            double[] weights = Arrays.Gather<double>(OldMeasures, merged.Parents.Values);
            for (int row = 0; row < merged.Count; row++)
            {
                Span<double> own = weights.AsSpan(merged.Parents.Offsets[row], merged.Parents[row].Length);
                double total = 0;
                foreach (double weight in own)
                    total += weight;
                foreach (ref double weight in own)
                    weight = total > 0 ? weight / total : 1.0 / own.Length;
            }
            merged = merged with { Weights = weights };
        }
        Blend(merged, old, values, width);
    }

    // Each old amount is divided among the cells that cover it, in proportion to how much of it each covers.
    private void ShareAmongCells(ReadOnlyArray<double> old, double[] values, int width)
    {
        Parentage merged = map.Edit.MergedCells;
        double Claim(int cell, int k) => Math.Max(NewMeasures[cell], 1e-200) *
            (merged.Weights.IsEmpty || merged.RowOf(cell) < 0 ? 1 : Math.Max(merged.Weight(merged.RowOf(cell), k), 1e-30));

        double[] claimed = new double[map.Old.Cells.Count];
        for (int cell = 0; cell < map.New.Cells.Count; cell++)
        {
            ReadOnlySpan<int> parents = map.Parents(cell);
            for (int k = 0; k < parents.Length; k++)
                claimed[parents[k]] += Claim(cell, k);
        }
        Array.Clear(values);
        for (int cell = 0; cell < map.New.Cells.Count; cell++)
        {
            ReadOnlySpan<int> parents = map.Parents(cell);
            for (int k = 0; k < parents.Length; k++)
            {
                for (int c = 0; c < width; c++)
                    values[(cell * width) + c] += old[(parents[k] * width) + c] * (Claim(cell, k) / claimed[parents[k]]);
            }
        }
    }

    // Each old amount is divided among the points that it feeds. A removed point gives its amount to the nearest point,
    // unless its cells were removed too, as when a part is extracted.
    private void ShareAmongPoints(ReadOnlyArray<double> old, double[] values, int width)
    {
        Parentage blends = map.Edit.PointParents;
        List<(int Old, int New, double Weight)> feeds = [];
        for (int point = 0; point < map.New.Points.Length; point++)
        {
            int row = map.ParentRows[point];
            if (map.OldPoint(point) >= 0)
                feeds.Add((map.OldPoint(point), point, 1));
            for (int k = 0; map.OldPoint(point) < 0 && row >= 0 && k < blends.Parents[row].Length; k++)
                feeds.Add((blends.Parents[row][k], point, Math.Abs(blends.Weight(row, k))));
        }
        double[] claimed = new double[map.Old.Points.Length];
        feeds.ForEach(feed => claimed[feed.Old] += feed.Weight);

        BoxTree? tree = null;
        ReadOnlyArray<Vec3> points = map.New.Points;
        for (int point = 0; point < claimed.Length && map.Edit.MergedCells.Count > 0; point++)
        {
            if (claimed[point] > 0)
                continue;
            tree ??= new(points.Length, i => new(points[i], points[i]));
            feeds.Add((point, tree.Nearest(map.Old.Points[point], (i, at) => (points[i] - at).LengthSquared),
                claimed[point] = 1));
        }
        Array.Clear(values);
        foreach ((int from, int to, double weight) in feeds.Where(feed => feed.Weight > 0))
        {
            for (int c = 0; c < width; c++)
                values[(to * width) + c] += old[(from * width) + c] * (weight / claimed[from]);
        }
    }
}
