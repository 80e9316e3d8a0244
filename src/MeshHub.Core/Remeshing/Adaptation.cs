namespace MeshHub;

/// <summary>
/// Brings a mesh to a size. The size is approached by steps, with flips and moves at each, so that every step starts from
/// a good mesh. Then the lengths and shapes are polished together, and the worst cells are mended. Last, walls are split
/// where that size is too coarse for their shape. A solid that is too coarse throughout takes its last step by halving.
/// </summary>
/// <remarks>
/// Lengths are multiples of the wanted one. The halves of an edge of √2 are as far below it as the edge was above.
/// </remarks>
internal sealed class Adaptation(WorkMesh mesh, SizeGoal goal, IStageContext context)
{
    private const double Short = 0.7072;

    // Splitting straight down to √2 makes a third too many cells: moves shorten most edges that are a little longer.
    private const double RoughLong = 1.55, Long = 1.45;

    // The factor between the lengths of one step and the next.
    private const double CoarseningStep = 1.25, RefiningStep = 1.45;

    private const int MostRounds = 12;

    // With fewer cells than this, a mesh of twice the size is mostly walls, and says little about the right number of cells.
    private const int LeastHalved = 20_000;

    private readonly Sweeper sweeper = new(mesh);
    private readonly Sizer sizer = new(mesh, goal);
    private readonly LengthSurvey lengths = new(mesh);

    private readonly Rules polishing = new() { Tolerable = WorkMesh.CostOfQuality(0.3), Bisects = true };

    private readonly Rules shaping = new()
    {
        Tolerable = WorkMesh.CostOfQuality(0.6),
        Stiffness = 0.7,
        Natural = 1,
        Regularity = 0.2,
        Longest = 1.6,
        LargestShell = 5,
        Concern = mesh.Dimension == 2 ? 0 : WorkMesh.CostOfQuality(0.75),
    };

    private Leg Leg => mesh.Features.Part?.Leg ?? Leg.Whole;

    /// <summary>The steps by which a mesh is refined, from its longest edge as a multiple of the wanted length.</summary>
    public static Approach ApproachFrom(double longest)
    {
        double excess = Math.Max(longest / RoughLong, 1);
        return new(excess, (int)Math.Ceiling(Math.Log(excess, RefiningStep)));
    }

    /// <summary>Whether a mesh is too coarse throughout, going by the <see cref="LengthsToHalve"/> of all its parts.</summary>
    public static bool AreLongEnoughToHalve(List<double> lengths) => LengthSurvey.Short(lengths) >= 2 * Short;

    public void Run()
    {
        sizer.Update(probe: true);
        double needed = sizer.CellsNeeded();
        context.RequireRoom((long)Math.Min(needed, 1e18));
        SplitAtMidNodes();
        sizer.YieldToFixedEdges(RoughLong);
        if (Leg == Leg.Refining)
        {
            Refine();
            Restore();
        }
        else if (Leg == Leg.BeforeHalving)
        {
            PrepareToHalve(target: 1);
        }
        else if (Leg == Leg.Whole)
        {
            double shortest = lengths.Short();
            Coarsen(shortest);
            context.Progress(0.2);
            bool halves = shortest >= 2 * Short && needed >= LeastHalved && mesh.Features.Part is null && EdgeHalving.Suits(mesh);
            if (halves)
                PrepareToHalve(target: 2);
            Finish(isSized: halves && Halve() && SettleHalves());
        }
        else if (Leg == Leg.AfterHalving || (EdgeHalving.Suits(mesh) && Halve()))
        {
            Finish(isSized: SettleHalves());
        }
    }

    /// <summary>A sample of the lengths of a part; null if it cannot be halved whatever they are.</summary>
    public List<double>? LengthsToHalve()
    {
        sizer.Update(probe: true);
        return EdgeHalving.Suits(mesh) ? lengths.Sample() : null;
    }

    private void Finish(bool isSized)
    {
        if (!isSized)
        {
            Refine();
            context.Progress(0.5);

            // Triangles are cheap, and need more rounds to settle.
            Polish(target: 1, leastRounds: mesh.Dimension == 2 ? 5 : 2);
        }
        Mend();
        if (mesh.Metrics is not null)
            Conform();
        Restore();
    }

    // A mid-node that has to stay, such as one with a load, may do so as a corner.
    private void SplitAtMidNodes()
    {
        int[] vertices = mesh.PinnedEdges.Count > 0 ? mesh.VerticesOfPoints() : [];
        sweeper.Alone(new() { Tolerable = WorkMesh.CostOfQuality(0.05) }, cavity =>
        {
            foreach ((int a, int b, int node) in mesh.PinnedEdges)
                _ = mesh.Length(vertices[a], vertices[b]) > Long && cavity.SplitAtNode(vertices[a], vertices[b], vertices[node]);
        });
    }

    private void Coarsen(double start)
    {
        for (double shortest = CoarseningStep * Math.Max(start, 1e-6); shortest < Short; shortest *= CoarseningStep)
        {
            Rules collapsing = new()
            {
                Tolerable = WorkMesh.CostOfQuality(0.3),
                Longest = Math.Min(3 * shortest, shaping.Longest),
                IsHasty = true,
            };
            if (sweeper.Collapse(collapsing, shortest) <= 0.02 * mesh.VertexCount)
                continue;

            // While two more steps are to come, most vertices will go, and flips are enough to keep that possible.
            Rules rules = shaping with { Stiffness = 0, Concern = ConcernBelow(0.6), IsHasty = true };
            if (rules.IsHastyIn(mesh) && shortest * CoarseningStep * CoarseningStep < Short)
                sweeper.Flip(rules with { Concern = ConcernBelow(0.5) });
            else
                Reshape(rules);
        }
    }

    // Brings the edges down to a multiple of the wanted length.
    private void Refine(double target = 1)
    {
        Rules splitting = new() { Tolerable = WorkMesh.CostOfQuality(0.15), Bisects = true };
        (double excess, int steps) = mesh.Features.Part?.Approach ?? ApproachFrom(lengths.Longest() / target);

        // More steps follow for as long as the last one finds much to do, as when it has come upon a finer zone.
        for (int step = 1, splits = 0;
            step <= steps || (step < steps + (5 * MostRounds) && splits > 0 && IsUnfinished(target));
            step++)
        {
            double scale = target * Math.Pow(excess, Math.Max(1 - ((double)step / Math.Max(steps, 1)), 0));
            splits = sweeper.Split(splitting, RoughLong * scale);
            context.RequireRoom(sweeper.CellCount);
            Rules rules = shaping with
            {
                Natural = scale,
                Longest = 1.1 * RoughLong * scale,
                Stiffness = scale > target || Leg == Leg.Refining ? 0 : shaping.Stiffness
            };
            if (splits > 0)
                Reshape(rules with { Concern = ConcernBelow(0.68) }, probe: true);
        }
    }

    private bool IsUnfinished(double target) => lengths.Longest() > 1.3 * RoughLong * target;

    // The mesh is finished at twice the size, where that takes an eighth of the work, and its halves then need little more.
    private void PrepareToHalve(double target)
    {
        Refine(target);
        Polish(target, leastRounds: 3);
    }

    private bool Halve()
    {
        // Edges that the walls keep short would become shorter still.
        if (lengths.Short() < 1.8 * Short)
            return false;
        context.RequireRoom(8L * sweeper.CellCount);
        if (!sweeper.Halve())
            return false;
        context.Progress(0.5);
        sizer.Update();
        mesh.ReleaseMemory();
        return true;
    }

    // False if the ordinary steps have to go on from where this has come to.
    private bool SettleHalves()
    {
        // The halves are so well shaped that they can give way to the lengths.
        sweeper.Reshape(shaping with { IsHasty = true, Stiffness = 2 * shaping.Stiffness });

        // The vertices have been in few places, and may have missed a small zone of finer sizes.
        sizer.Update(probe: true, doubts: true);
        if (IsUnfinished(target: 1))
            return false;
        sweeper.Split(polishing, shaping.Longest);
        return true;
    }

    private void Polish(double target, int leastRounds)
    {
        Rules collapsing = new() { Tolerable = WorkMesh.CostOfQuality(0.35), Longest = target * 1.5 };
        sweeper.Renew(Pass.All);
        for (int round = 0; round < MostRounds; round++)
        {
            int changes = sweeper.Split(polishing, target * (round == 0 ? RoughLong : Long)) +
                sweeper.Collapse(collapsing, target * Short);
            Reshape(shaping with { Natural = target, Longest = target * shaping.Longest });
            if (target == 1)
                context.Progress(1 - (0.5 / (round + 2)));
            if (round + 1 >= leastRounds && changes < (mesh.Dimension == 2 ? 0.02 : 0.04) * sweeper.CellCount)
                break;
        }
    }

    // Every flip among triangles is worth a look.
    private double ConcernBelow(double quality) => mesh.Dimension == 2 ? 0 : WorkMesh.CostOfQuality(quality);

    private void Mend()
    {
        double poor = WorkMesh.CostOfQuality(0.6);
        Rules rules = new() { Concern = poor, Tolerable = poor };
        for (int round = 0; round < 4 && sweeper.Focus(Pass.Flip | Pass.Move, poor) > 0; round++)
        {
            if (sweeper.Flip(rules) + sweeper.Relax(rules) == 0)
                break;
        }
    }

    // A metric may turn and grow within one cell, so that a cell which is good in the mean is poor at a corner. The last long
    // edges are split, and the worst cells mended, in turns; no step makes a long edge again.
    private void Conform()
    {
        double poor = WorkMesh.CostOfQuality(0.45);
        Rules rules = new() { Concern = poor, Tolerable = poor, Longest = shaping.Longest, BindsMoves = true };
        mesh.IsStrict = true;
        mesh.Reprice();
        for (int round = 0; round < MostRounds; round++)
        {
            int changes = sweeper.Split(new() { Tolerable = WorkMesh.CostOfQuality(0.1), Bisects = true }, shaping.Longest);
            sizer.Update();
            sweeper.Focus(Pass.Collapse, poor);
            changes += sweeper.Dissolve(rules with { Tolerable = 0 });
            for (int turn = 0; turn < 2 && sweeper.Focus(Pass.Flip | Pass.Move, poor) > 0; turn++)
            {
                changes += sweeper.Flip(rules) + sweeper.Relax(rules);
                sizer.Update();
            }
            if (changes == 0)
                break;
        }
    }

    private void Restore()
    {
        var restoration = new Restoration(mesh);
        for (int round = 0; round < MostRounds && restoration.EdgesToSplit() is { Count: > 0 } edges; round++)
        {
            if (sweeper.Split(restoration.Splitting(), edges) == 0)
                break;
            sizer.Update();
            Restoration.Tidy(sweeper);
        }
    }

    private void Reshape(Rules rules, bool probe = false)
    {
        sweeper.Reshape(rules);
        sizer.Update(probe);
        mesh.ReleaseMemory();
    }
}
