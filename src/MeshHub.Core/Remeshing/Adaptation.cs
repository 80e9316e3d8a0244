using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// Brings a mesh to a size. The size is approached by steps, with flips and moves at each, so that every step starts from
/// a good mesh. Then the lengths and shapes are polished together, and the worst cells are mended. Last, walls are split
/// where that size is too coarse for their shape.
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

    private readonly Sweeper sweeper = new(mesh);
    private readonly Sizer sizer = new(mesh, goal);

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

    /// <summary>The steps by which a mesh is refined, from its longest edge as a multiple of the wanted length.</summary>
    public static Approach ApproachFrom(double longest)
    {
        double excess = Math.Max(longest / RoughLong, 1);
        return new(excess, (int)Math.Ceiling(Math.Log(excess, RefiningStep)), IsLast: true);
    }

    public void Run()
    {
        sizer.Update(probe: true);
        context.RequireRoom((long)Math.Min(sizer.CellsNeeded(), 1e18));
        SplitAtMidNodes();
        sizer.YieldToFixedEdges(RoughLong);
        if (mesh.Features.Part?.Approach is { IsLast: false })
        {
            Refine();
            Restore();
            return;
        }
        Coarsen();
        context.Progress(0.2);
        Refine();
        context.Progress(0.5);
        Polish();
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

    private void Coarsen()
    {
        for (double shortest = CoarseningStep * Math.Max(LengthAtShare(0.01), 1e-6); shortest < Short; shortest *= CoarseningStep)
        {
            Rules collapsing =
                new() { Tolerable = WorkMesh.CostOfQuality(0.3), Longest = Math.Min(3 * shortest, shaping.Longest) };
            if (sweeper.Collapse(collapsing, shortest) > 0.02 * mesh.VertexCount)
                Reshape(shaping with { Stiffness = 0, Concern = mesh.Dimension == 2 ? 0 : WorkMesh.CostOfQuality(0.6) });
        }
    }

    private void Refine()
    {
        Rules splitting = new() { Tolerable = WorkMesh.CostOfQuality(0.15), Bisects = true };
        (double excess, int steps, bool isLast) = mesh.Features.Part?.Approach ?? ApproachFrom(LengthAtShare(1));

        // More steps follow for as long as the last one finds much to do, as when it has come upon a finer zone.
        for (int step = 1, splits = 0; step <= steps || (step < steps + (5 * MostRounds) && IsUnfinished(splits)); step++)
        {
            double scale = Math.Pow(excess, Math.Max(1 - ((double)step / Math.Max(steps, 1)), 0));
            splits = sweeper.Split(splitting, RoughLong * scale);
            context.RequireRoom(sweeper.CellCount);
            Rules rules = shaping with
            {
                Natural = scale,
                Longest = 1.1 * RoughLong * scale,
                Stiffness = scale > 1 || !isLast ? 0 : shaping.Stiffness
            };
            if (splits > 0)
                Reshape(rules with { Concern = mesh.Dimension == 2 ? 0 : WorkMesh.CostOfQuality(0.68) }, probe: true);
        }
    }

    private bool IsUnfinished(int splits) => splits > 0 && LengthAtShare(1) > 1.3 * RoughLong;

    private void Polish()
    {
        Rules splitting = new() { Tolerable = WorkMesh.CostOfQuality(0.3), Bisects = true };
        Rules collapsing = new() { Tolerable = WorkMesh.CostOfQuality(0.35), Longest = 1.5 };
        sweeper.Renew(Pass.All);

        // Triangles are cheap, and need more rounds to settle.
        for (int round = 0, least = mesh.Dimension == 2 ? 5 : 2; round < MostRounds; round++)
        {
            int changes = sweeper.Split(splitting, round == 0 ? RoughLong : Long) + sweeper.Collapse(collapsing, Short);
            Reshape(shaping);
            context.Progress(1 - (0.5 / (round + 2)));
            if (round + 1 >= least && changes < (mesh.Dimension == 2 ? 0.02 : 0.04) * sweeper.CellCount)
                break;
        }
    }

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
        sweeper.Flip(rules);
        sweeper.Relax(rules with { Concern = 0 });
        sizer.Update(probe);
    }

    // About the length that a share of the edges are no longer than, from a histogram with 16 bins to a doubling.
    private double LengthAtShare(double share)
    {
        const int Shift = 48, Bins = 64 * 16;
        long first = BitConverter.DoubleToInt64Bits(Math.ScaleB(1, -32)) >> Shift;
        int[] counts = new int[Bins];
        foreach (int[] part in Work.MapRanges(mesh.CellCount, Count, 1 << 16))
        {
            for (int bin = 0; bin < Bins; bin++)
                counts[bin] += part[bin];
        }
        int found = 0;
        for (double left = share * counts.Sum(count => (long)count); found < Bins - 1 && (left -= counts[found]) > 0;)
            found++;
        return BitConverter.Int64BitsToDouble((first + found + 1) << Shift);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int[] Count(int start, int end)
        {
            int[] own = new int[Bins];
            for (int cell = start; cell < end; cell++)
            {
                ref readonly Corners c = ref mesh.Nodes[cell];
                if (c.A < 0 || mesh.Cells[cell].IsFrozen)
                    continue;
                if (c.D >= 0 && mesh.Metrics is null && mesh.SquareLengths(c) is var (around, across))
                {
                    (around, across) = (Vector256.Sqrt(around), Vector256.Sqrt(across));
                    ReadOnlySpan<double> lengths = [around[0], around[1], around[2], around[3], across[0], across[1]];
                    foreach (double length in lengths)
                        own[BinOf(length, first)]++;
                    continue;
                }
                for (int i = 1; i <= c.Dimension; i++)
                {
                    for (int j = 0; j < i; j++)
                        own[BinOf(mesh.Length(c[i], c[j]), first)]++;
                }
            }
            return own;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static long BinOf(double length, long first) =>
            Math.Clamp((BitConverter.DoubleToInt64Bits(length) >> Shift) - first, 0, Bins - 1);
    }
}
