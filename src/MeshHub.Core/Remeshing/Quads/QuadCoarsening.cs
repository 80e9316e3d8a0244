namespace MeshHub;

/// <summary>
/// Coarsens a mesh of quads. Collapses alone would leave poor ones, so it is paved anew, with the lengths that its cells have at
/// each point times one factor. A graded or stretched mesh then stays so. The factor takes a few trials.
/// </summary>
internal sealed class QuadCoarsening(RemeshJob job, CoarseningGoal goal)
{
    private const int MostTrials = 5;

    // The most that the factor exceeds that of the levels, and what is left of it after a trial with too poor a cell.
    private const double LevelSlack = 1.15, Caution = 0.93;

    // Quads count as stretched on purpose if a tenth of them are this many times as long as wide. Squares of twice the
    // size would be shorter than those.
    private const double Stretched = 4;

    private readonly Features features = job.Loaded.Features;
    private readonly Mesh mesh = job.Loaded.Features.Mesh;

    /// <summary>The coarser mesh, or null if no trial has fewer cells.</summary>
    public Export? Run(IStageContext context)
    {
        int free = features.Faces.Count(face => !features.Frozen[face] && job.Loaded.Foreign.BinarySearch(face) < 0);
        int others = features.Faces.Length - free, wanted = goal.Remainder(free, others, 2);
        if (wanted >= free)
            return null;
        (Metric[] own, bool isStretched) = OwnMetrics();
        (double factor, double share) = (Math.Sqrt(free / Math.Max(wanted, 0.5)), 1);

        // Where features hold the count up, a level does not make up for that by coarsening the rest out of proportion.
        double largest = goal.Levels is { } levels ? LevelSlack * Math.Pow(2, levels) : double.PositiveInfinity;
        Trial? best = null;
        for (int round = 0; round < MostTrials; round++)
        {
            SizeGoal sizes = new() { Metric = Sizes(own, isStretched, factor, share), Gradation = 1e9 };
            Trial trial = Judge(job.Resize(sizes, staysWithin: goal.Size is not null), others);
            best = best is null || trial.Rank(wanted).CompareTo(best.Rank(wanted)) < 0 ? trial : best;
            if (trial.Faults > 0)
            {
                (factor, share) = trial.Stretch > 1 ? (factor, share / Math.Clamp(trial.Stretch, 1.03, 1.2))
                    : (Caution * factor, Caution * share);
                continue;
            }
            factor *= Math.Sqrt(trial.Count / (0.97 * Math.Max(wanted, 1)));
            if (goal.Size is not null || (trial.Count > wanted ? factor > largest : trial.Count >= 0.9 * wanted))
                break;
        }
        if (best!.Count >= free)
            return null;
        if (best.Faults > 0)
            context.Warn($"{best.Faults:N0} new cells are longer than --size or poorer than --min-quality allows");
        return best.Export;
    }

    // The logarithm of the metric in which the cells at each point are unit squares, on average.
    private (Metric[] Logarithms, bool IsStretched) OwnMetrics()
    {
        var sums = new Metric[mesh.Points.Length];
        int[] counts = new int[sums.Length];
        int stretched = 0;
        foreach (int face in features.Faces)
        {
            ReadOnlySpan<int> c = mesh.Cells.Corners(face);
            Vec3 area = CellMeasures.AreaVector(mesh.Points, c);
            if (!(area.Length > 0))
                continue;

            // The squares of a cell's two lengths, and across it their mean. A triangle is half a cell.
            Metric squares = Metric.Diagonal(c.Length == 3 ? 2 * area.Length : area.Length);
            if (c.Length == 4)
            {
                Vec3 u = Vec3.Midpoint(mesh.Points[c[1]] - mesh.Points[c[0]], mesh.Points[c[2]] - mesh.Points[c[3]]);
                Vec3 v = Vec3.Midpoint(mesh.Points[c[3]] - mesh.Points[c[0]], mesh.Points[c[2]] - mesh.Points[c[1]]);
                squares = Metric.Outer(u) + Metric.Outer(v) + (area.Length * Metric.Outer(area.Normalized()));
                stretched += Math.Max(u.LengthSquared, v.LengthSquared) > Stretched * area.Length ? 1 : 0;
            }
            Metric logarithm = squares.Map(square => -Math.Log(Math.Max(square, 1e-8 * area.Length)));
            foreach (int point in c)
                (sums[point], counts[point]) = (sums[point] + logarithm, counts[point] + 1);
        }
        Metric[] means = [.. sums.Select((sum, point) => 1.0 / Math.Max(counts[point], 1) * sum)];
        return (means, 10 * stretched >= features.Faces.Length);
    }

    // Each length grows by the factor, but not beyond a share of the size, and never shrinks.
    private Field Sizes(Metric[] logarithms, bool isStretched, double factor, double share)
    {
        int width = isStretched ? 6 : 1;
        double[] values = new double[width * logarithms.Length];
        Work.ForRanges(logarithms.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                double most = mesh.Cells.PointCells[point].IsEmpty ? 0 : share * SizeAt(mesh.Points[point]);
                double Grown(double logarithm) =>
                    Math.Exp(-logarithm / 2) is var own ? Math.Max(own, Math.Min(factor * own, most)) : 0;
                if (!isStretched)
                    values[point] = Grown(logarithms[point].Trace / 3);
                else if (logarithms[point].Map(logarithm => Math.Pow(Grown(logarithm), -2)) is var m)
                    ((ReadOnlySpan<double>)[m.XX, m.YY, m.ZZ, m.XY, m.YZ, m.XZ]).CopyTo(values.AsSpan(6 * point));
            }
        }, 2048);
        return Field.Real("size", FieldLocation.Point, values, width);
    }

    private double SizeAt(Vec3 position) =>
        goal.Size is null ? double.PositiveInfinity : Sizer.Positive(goal.Size(position), position);

    private Trial Judge(Export export, int others)
    {
        (WorkMesh work, int faults, double stretch) = (export.Work, 0, 0);
        int[] mates = goal is { Size: null, MinQuality: null } ? [] : work.Mates ?? [];
        for (int cell = 0; cell < mates.Length; cell++)
        {
            (Corners c, int mate) = (work.Nodes[cell], mates[cell]);
            if (c.C < 0 || !work.Cells[cell].IsNew || (mate > cell && work.Cells[mate].IsNew))
                continue;
            c = mate < 0 ? c : c.JoinedTo(work.Nodes[mate]);
            ReadOnlySpan<int> corners = ((ReadOnlySpan<int>)[c.A, c.B, c.C, c.D])[..(mate < 0 ? 3 : 4)];
            double longest = 0;
            for (int k = 0; k < corners.Length; k++)
            {
                (Vec3 a, Vec3 b) = (work.Points[corners[k]], work.Points[corners[(k + 1) % corners.Length]]);
                longest = Math.Max(longest, (1 - 1e-9) * (a - b).Length / SizeAt(Vec3.Midpoint(a, b)));
            }
            double quality = CellQuality.Of(ReferenceCell.SideShape(corners.Length), work.Points, corners, default);
            (faults, stretch) = (faults + (longest > 1 || quality < goal.MinQuality ? 1 : 0), Math.Max(stretch, longest));
        }
        return new(export, work.CountResultCells() - others, faults, stretch);
    }

    /// <param name="Export">The mesh.</param>
    /// <param name="Count">Its cells, but for those that could not change.</param>
    /// <param name="Faults">How many new cells break the limits on length and quality.</param>
    /// <param name="Stretch">The most that a new edge is of the size.</param>
    private sealed record Trial(Export Export, int Count, int Faults, double Stretch)
    {
        /// <summary>Less is better: to keep the limits, then to come down to the count, then to stay near it.</summary>
        public (int, int, int) Rank(int wanted) => (Faults, Math.Max(Count, wanted), -Count);
    }
}
