namespace MeshHub;

/// <summary>
/// Collapses edges of a distributed mesh. One process takes the shortest edges of the whole mesh first, and stops at a count.
/// Here all parts stop at the same length, which a few trials find; then each gives up its share of the few cells left over.
/// </summary>
internal sealed class PieceCoarsening(Mesh piece, CoarseningGoal goal, RemeshLimits limits, IStageContext context)
{
    // Trials aim at this multiple of the count. Up to twice that excess is removed with the seams held.
    private const double Aim = 1.05, Slight = 1.12;

    // Collapsing the edges below some length leaves a mean length of about this multiple of it.
    private const double MeanToShortest = 1.35;

    private const int MostLastPasses = 3;

    private readonly PieceRemeshing stage = new(piece, limits, context);
    private readonly PieceGoal wanted = new(piece, new() { Size = goal.Size });

    public Mesh Run()
    {
        long all = stage.Count(piece);
        if (!stage.IsWorthSharing(all))
        {
            return stage.OnFirstRank(stage.Marked, whole =>
            {
                CoarseningGoal own = goal with { Size = wanted.On(whole).Size };
                return (mesh, rules, inPart) => Remesher.Coarsen(mesh, own, rules, inPart);
            });
        }
        var passes = new SeamPasses(piece, limits, context);
        Mesh work = stage.Prepare();
        work = goal.Size is null ? work.WithField(FirstSizes()) : work;
        long free = stage.Ranks.Sum(CountFree()), others = all - free;
        long remainder = Math.Max(goal.Cells - others,
            goal.Levels is { } levels ? free - (long)(free * (1 - Math.Pow(0.5, (double)stage.Dimension * levels))) : 0);
        if (remainder >= free)
            return piece;

        (Mesh Mesh, long Left) Trial(double? reach) =>
            passes.Run(work, (part, _, _) => Job(part, reach, 0)) is var mesh ? (mesh, stage.Count(mesh) - others) : default;
        double ratio = Math.Pow((double)free / Math.Max(remainder, 1), 1.0 / stage.Dimension) / MeanToShortest;
        if (goal.Size is not null || remainder <= 0)
        {
            (Mesh coarsest, long least) = Trial(null);
            if (least >= remainder)
                return stage.Finish(coarsest, passes);
            ratio = Math.Pow((double)least / remainder, 1.0 / stage.Dimension);
        }

        (Mesh best, long left) = (work, free);
        var search = new CountSearch((int)Math.Min(Aim * remainder, int.MaxValue), ratio * ratio, stage.Dimension);
        for (bool goesOn = left > Slight * remainder; goesOn;)
        {
            (Mesh trial, long count) = Trial(Math.Min(Math.Sqrt(search.Error), goal.Size is null ? double.MaxValue : 1));
            if (count >= remainder && count <= left)
                (best, left) = (trial, count);
            goesOn = search.TriesAgain((int)Math.Min(count, int.MaxValue)) && left > Slight * remainder;
        }

        // Where features stand in the way of the count, a further pass would only wear the walls down.
        bool isStuck = search.HasMissed && search.Count >= left;
        for (int turn = 1; turn <= MostLastPasses && left > remainder && !isStuck; turn++)
        {
            long excess = left - remainder;
            best = passes.RunOnce(best,
                (part, _, own) => Job(part, null, part.Cells.CountOf(stage.Dimension) - Share(excess, own)), turn);
            left = stage.Count(best) - others;
        }
        return stage.Finish(best, passes);
    }

    private int CountFree()
    {
        ReadOnlyArray<long> frozen = PartContext.Marks(stage.Marked);
        bool[] locked = Arrays.FlagsOf([.. limits.Lock.SelectMany(piece.GroupsNamed)
            .Where(group => group.Kind == GroupKind.Cells).SelectMany(group => group.Members)], piece.Cells.Count);
        return piece.Cells.OfDimension(stage.Dimension)
            .Count(cell => piece.Cells.TypeOf(cell).IsSimplex && !locked[cell] && (frozen.IsEmpty || frozen[cell] == 0));
    }

    private int Share(long excess, int free) =>
        (int)Math.Min(Math.Ceiling((double)excess * free / Math.Max(stage.Ranks.Sum(free), 1)), Math.Max(free - 1, 0));

    private PartJob Job(Mesh part, double? reach, int cells)
    {
        CoarseningGoal own = goal with { Size = wanted.Under(part).Size, Cells = cells, Levels = null };
        Yardstick Measure(Mesh mesh)
        {
            ReadOnlyArray<double> first = MeshPart.FirstSizes(mesh);
            return new(mesh, point => own.Size is { } size
                ? (reach ?? 1) * Sizer.Positive(size(mesh.Points[point]), mesh.Points[point]) / MeanToShortest
                : (reach ?? stage.Diagonal / first[point]) * first[point] * MeanToShortest);
        }

        return new((mesh, rules, inPart) => Remesher.Coarsen(mesh, own, rules, inPart))
        {
            Measure = Measure,
            Part = new() { Reach = reach },
        };
    }

    // The mean length of the edges at each point, with an edge counted once for each cell at it.
    private Field FirstSizes()
    {
        var sums = new (double Length, double Count)[piece.Points.Length];
        foreach (int cell in piece.Cells.OfDimension(stage.Dimension))
        {
            foreach (int a in piece.Cells[cell])
            {
                foreach (int b in piece.Cells[cell])
                    sums[a] = (sums[a].Length + (piece.Points[a] - piece.Points[b]).Length, sums[a].Count + (a == b ? 0 : 1));
            }
        }
        double tiny = 1e-12 * stage.Diagonal;
        return Field.Real(MeshPart.FirstSizesField, FieldLocation.Point,
            Array.ConvertAll(piece.Piece!.Means(sums), mean => mean > tiny ? mean : tiny));
    }
}
