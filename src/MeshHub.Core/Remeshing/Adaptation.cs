namespace MeshHub;

/// <summary>
/// Brings a mesh to a size. The size is approached by steps, with flips and moves at each, so that every step starts from
/// a good mesh. Then the lengths and shapes are polished together, and last the worst cells are mended.
/// </summary>
internal sealed class Adaptation(WorkMesh mesh, SizeGoal goal, IStageContext context)
{
    private static readonly double Long = Math.Sqrt(2), Short = Math.Sqrt(0.5);

    private readonly Sweeper sweeper = new(mesh);
    private readonly Sizer sizer = new(mesh, goal);

    private Rules Shaping(double natural) => new()
    {
        Tolerable = WorkMesh.CostOfQuality(0.6),
        Stiffness = 0.5,
        Regularity = 0.2,
        Natural = natural,
        Longest = 1.6 * natural,
        Concern = WorkMesh.CostOfQuality(mesh.Dimension == 2 ? 1 : 0.8),
    };

    public void Run()
    {
        sizer.Update(probe: true);
        context.RequireRoom((long)Math.Min(sizer.CellsNeeded(), 1e18));
        Coarsen();
        Refine();
        Polish();
        Mend();
    }

    private void Coarsen()
    {
        for (double shortest = Math.Max(1.0 * TypicalLength(0.2), 0.02); shortest < Short; shortest *= 1.25)
        {
            sweeper.Renew(Pass.Collapse);
            int before = sweeper.CellCount;
            sweeper.Collapse(new() { Tolerable = WorkMesh.CostOfQuality(0.3), Longest = Math.Min(3 * shortest, 1.6) }, shortest);
            if (sweeper.CellCount > 0.9 * before)
                continue;
            mesh.Compact();
            Rules rules = Shaping(1) with { Stiffness = 0, Concern = WorkMesh.CostOfQuality(0.6) };
            sweeper.Flip(rules);
            sweeper.Relax(rules);
            sizer.Update();
        }
    }

    private void Refine()
    {
        double longest = TypicalLength(1);
        for (int round = 0, extra = 0; extra < 30; round++)
        {
            double last = 1.6;
            longest = longest < last * 1.02 ? last : last * Math.Pow(longest / last, 1 - (1 / Math.Ceiling(Math.Log(longest / last) / Math.Log(1.3))));
            sweeper.Renew(Pass.Split);
            int splits = sweeper.Split(new() { Tolerable = WorkMesh.CostOfQuality(0.15), Bisects = true }, longest);
            context.RequireRoom(sweeper.CellCount);
            if (splits > 0.002 * mesh.VertexCount || (splits > 0 && longest > last))
            {
                Rules rules = Shaping(1) with { Stiffness = 0, Natural = longest / 1.5, Longest = longest * 1.1, Concern = WorkMesh.CostOfQuality(mesh.Dimension == 2 ? 1 : 0.7) };
                sweeper.Flip(rules);
                sweeper.Relax(rules with { Concern = 1 });
            }
            sizer.Update(probe: splits > 0 && splits < 0.05 * mesh.VertexCount);
            if (longest <= last && (++extra > 0 && splits < 0.6 * mesh.VertexCount))
                break;
        }
    }

    private void Polish()
    {
        Rules rules = Shaping(1);
        sweeper.Renew(Pass.All);
        for (int round = 0; round < 2 + (mesh.Dimension == 2 ? 3 : 0); round++)
        {
            if (round < 3)
            {
                sweeper.Split(new() { Tolerable = WorkMesh.CostOfQuality(0.3), Bisects = true }, Long);
                sweeper.Collapse(new() { Tolerable = WorkMesh.CostOfQuality(0.35), Longest = 1.5 }, Short);
            }
            sweeper.Flip(rules);
            for (int i = 0; i < 1; i++)
                sweeper.Relax(rules with { Concern = 1 });
            sizer.Update();
            context.Progress((round + 1) / 5.0);
        }
    }

    private void Mend()
    {
        double bad = WorkMesh.CostOfQuality(0.55);
        Rules rules = new() { Concern = bad, Tolerable = WorkMesh.CostOfQuality(0.6) };
        for (int round = 0; round < 4 && sweeper.Focus(Pass.Flip | Pass.Move, bad) > 0; round++)
        {
            sweeper.Flip(rules);
            sweeper.Relax(rules);
        }
    }

    // The length that a share of the vertices have no longer edge than; for the share 1, the longest edge of all.
    private double TypicalLength(double share)
    {
        double[] lengths = new double[mesh.VertexCount];
        Work.ForRanges(lengths.Length, (start, end) =>
        {
            var cavity = new Cavity(mesh);
            for (int vertex = start; vertex < end; vertex++)
            {
                cavity.Gather(vertex);
                foreach (int other in cavity.Ring)
                {
                    double length = mesh.Length(vertex, other);
                    lengths[vertex] = share == 1 ? Math.Max(lengths[vertex], length) : lengths[vertex] + (length / cavity.Ring.Length);
                }
            }
        }, 4096);
        double[] sorted = [.. lengths.Where(length => length > 0).Order()];
        return sorted.Length == 0 ? 1 : sorted[(int)(share * (sorted.Length - 1))];
    }
}
