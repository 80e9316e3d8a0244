namespace MeshHub;

/// <summary>
/// Adapts a distributed mesh. Cells that are many times too large can neither be shared out evenly nor be held at a seam, so
/// on a mesh of such cells the steps of refining pause now and then, for the cells to be shared out anew. A solid that one
/// process would halve is halved here too, so that it gets the same number of cells.
/// </summary>
internal sealed class PieceAdaptation(Mesh piece, RemeshLimits limits, IStageContext context)
{
    // Cells of this many times the wanted length are too large, if they are to make up that share of the result.
    private const double TooLarge = 4, ShareOfTooLarge = 0.25;

    // About the factor between the sizes of one round and the next, and the cells that a round must make to be worth its while.
    private const double Round = 2.5, LeastRound = 8000;

    // A mesh that grows by less than this is not too coarse throughout, and need not be looked at more closely.
    private const double LeastHalvedGrowth = 2;

    private readonly PieceRemeshing stage = new(piece, limits, context);
    private Mesh? prepared;

    public Mesh Run(SizeGoal goal)
    {
        var wanted = new PieceGoal(piece, goal);
        if (stage.Ranks.Count == 1 || stage.Dimension < 2)
            return OnFirstRank(wanted);

        // Only the walls can tell how many cells their curvature asks for.
        Mesh first = goal.EdgesPerTurn > 0 ? prepared ??= stage.Prepare() : stage.Marked;
        double total = stage.Ranks.Each(SeamPasses.Loads(first, PieceGoal.Measure(first, goal, stage.Diagonal)).Sum()).Sum();
        context.RequireRoom((long)Math.Min(total / (2 * stage.Ranks.Count), 1e18));
        if (!stage.IsWorthSharing(total))
            return OnFirstRank(wanted);

        // A fine zone reaches across a seam by gradation, and the farther the gentler that is.
        var passes = new SeamPasses(piece, limits, context) { Rings = Math.Clamp(1.5 / (goal.Gradation - 1), 3, 12) };
        var halving = new PieceHalving(piece, passes, context);
        Mesh work = prepared ??= stage.Prepare();
        bool halves = stage.Dimension == 3 && !context.HasSelection && total > LeastHalvedGrowth * stage.Count(piece) &&
            halving.Suits(work, wanted.Under(work));
        if (halves)
        {
            TakeRounds(Rounds(first, PieceGoal.Scaled(goal, 2)), scale: 2, Leg.BeforeHalving);
            if (halving.Run(work, leg => Plan(wanted, 1, new() { Leg = leg })) is { } halved)
                work = halved;
            else
                TakeRounds(Rounds(work, wanted.Under(work)), scale: 1, Leg.Whole);
        }
        else
        {
            TakeRounds(Rounds(first, goal), scale: 1, Leg.Whole);
        }
        var spots = new PoorSpots(passes, stage.Ranks, scale => Plan(wanted, scale, new() { Approach = new(1, 1) }));
        return stage.Finish(spots.Mend(work), passes);

        void TakeRounds(List<(double Pause, Approach Approach)> rounds, double scale, Leg last)
        {
            foreach ((double pause, Approach approach) in rounds)
            {
                MeshPart told = new() { Approach = approach, Leg = pause > 1 ? Leg.Refining : last };
                work = passes.Run(work, Plan(wanted, scale * pause, told));
            }
        }
    }

    /// <summary>As <see cref="Remesher.AdaptToCount"/>. Only the messages of the last trial count.</summary>
    public static Mesh RunToCount(
        Mesh piece, HessianMetric solution, int cells, SizeGoal goal, RemeshLimits limits, IStageContext context)
    {
        Ranks ranks = piece.Piece!.Ranks;
        int dimension = (int)ranks.Each(piece.Dimension).Max();
        var search = new CountSearch(cells, solution.ErrorForCells(cells), dimension);
        HashSet<long>? frozen = PartContext.Unmarked(PartContext.Marked(piece, context)).Frozen;
        var trial = new PartContext(context, frozen);
        var adaptation = new PieceAdaptation(piece, limits, trial);
        Mesh result;
        do
        {
            trial.Messages.Clear();
            result = adaptation.Run(goal with { Metric = solution.ForError(search.Error) });
        }
        while (search.TriesAgain((int)Math.Min(ranks.Sum(result.Cells.CountOf(dimension)), int.MaxValue)));
        trial.Release();
        search.Report(context);
        return result;
    }

    private Mesh OnFirstRank(PieceGoal wanted) => stage.OnFirstRank(wanted.Dressed(stage.Marked), whole =>
    {
        SizeGoal goal = wanted.On(whole);
        return (mesh, rules, own) => Remesher.Adapt(mesh, goal, rules, own);
    });

    // Each round of refining, with the multiple of the size that it ends at. That of the last is 1.
    private List<(double Pause, Approach Approach)> Rounds(Mesh mesh, SizeGoal goal)
    {
        Yardstick lengths = PieceGoal.Measure(mesh, goal, stage.Diagonal);
        (double excess, int left) = Adaptation.ApproachFrom(stage.Ranks.Each(lengths.Longest(PartContext.Marks(mesh))).Max());
        double factor = Math.Pow(excess, 1.0 / Math.Max(left, 1));
        List<(double, Approach)> rounds = [];
        foreach (int pause in Pauses(SeamPasses.Loads(mesh, lengths), factor, left))
        {
            rounds.Add((Math.Pow(factor, pause), new(Math.Pow(factor, left - pause), left - pause)));
            left = pause;
        }
        return rounds;
    }

    // How many steps are left at the end of each round, down to none.
    private Stack<int> Pauses(double[] loads, double factor, int steps)
    {
        double total = stage.Ranks.Each(loads.Sum()).Sum();
        int stride = steps > 1 ? (int)Math.Round(Math.Log(Round, factor)) : 1;
        double Cells(double length) => Math.Pow(length, stage.Dimension);
        Stack<int> pauses = new([0]);
        for (int left = stride; left < steps && total / Cells(Math.Pow(factor, left)) > LeastRound; left += stride)
        {
            double limit = Cells(TooLarge * Math.Pow(factor, pauses.Peek()));
            if (stage.Ranks.Each(loads.Where(load => load > limit).Sum()).Sum() < ShareOfTooLarge * total)
                break;
            pauses.Push(left);
        }
        return pauses;
    }

    private PartPlanner Plan(PieceGoal wanted, double scale, MeshPart told) =>
        (part, rim, _) => Job(Graded(PieceGoal.Scaled(wanted.Under(part), scale), part, rim), told);

    private PartJob Job(SizeGoal goal, MeshPart told) => new((part, rules, own) => Remesher.Adapt(part, goal, rules, own))
    {
        Measure = part => PieceGoal.Measure(part, goal, stage.Diagonal),
        Part = told,
    };

    // What has made the finished cells finer than the goal, such as gradation from a zone among them, is out of a band's sight.
    // So the lengths at its rim are part of its goal.
    private SizeGoal Graded(SizeGoal goal, Mesh part, int[] rim)
    {
        const double AllShort = 0.85, LongestToMean = 1.25;
        if (rim.Length == 0 || goal is { Size: null, Metric: null, EdgesPerTurn: 0 })
            return goal;
        Yardstick lengths = PieceGoal.Measure(part, goal, stage.Diagonal);
        Dictionary<Vec3, double> sizes = [];
        foreach (int point in rim)
        {
            (double longest, double most) = (0, 0);
            foreach (int cell in part.Cells.PointCells[point])
            {
                foreach (int other in part.Cells[cell])
                {
                    longest = Math.Max(longest, (part.Points[other] - part.Points[point]).Length);
                    most = Math.Max(most, lengths.Length(point, other));
                }
            }
            if (most < AllShort && longest > 0)
                sizes[part.Points[point]] = goal.Metric?.Components > 1 ? longest : longest / LongestToMean;
        }
        return sizes.Count == 0 ? goal : goal with
        {
            Size = at => Math.Min(goal.Size?.Invoke(at) ?? double.MaxValue, sizes.GetValueOrDefault(at, double.MaxValue)),
        };
    }
}
