namespace MeshHub;

/// <summary>
/// One remeshing stage from mesh to mesh: loads it, makes attempts until the shape is kept and the curved cells are fit for a
/// solver, and tells the user what is left.
/// </summary>
internal sealed class RemeshJob
{
    private const int MostOpenings = 3, MostStraightenings = 6, MostSparings = 3;

    // A quad's diagonal strays farther from a curved wall than the edges of the triangles that it is made from.
    private const double RoomForQuads = 0.6;

    private readonly RemeshLimits limits;
    private readonly IStageContext context;
    private Mesh mesh;
    private Restraint start = Restraint.None;
    private WorkMesh? unused;

    private RemeshJob(Mesh mesh, RemeshLimits limits, IStageContext context) =>
        (this.mesh, this.limits, this.context) = (mesh, limits, context);

    /// <summary>Whether the mesh has quads to remesh.</summary>
    public bool TakesQuads { get; private set; }

    /// <summary>The mesh as the next attempt will find it.</summary>
    public WorkMesh Loaded => unused ??= Load(start);

    /// <summary>Runs a stage whose attempts end in an export; in none, if it keeps the mesh as it is.</summary>
    public static Mesh Run(
        Mesh mesh, RemeshLimits limits, bool changesQuads, IStageContext context, Func<RemeshJob, Export?> edit)
    {
        Remesher.RequireFacesOrSolids(mesh);
        if (mesh.Cells.Count == 0)
            return mesh;
        Kernels.CompileAhead();
        limits = limits with { TakesCurved = true, TakesQuads = changesQuads && IsMostlyQuads(mesh) };
        var job = new RemeshJob(mesh, limits, context);
        LeftAlone.Report(job.Loaded, limits, changesQuads, context);
        job.TakesQuads = job.Loaded.HasQuads;
        return job.Loaded.CountTopCells() > 0 && edit(job) is { } export ? job.Finish(export) : mesh;
    }

    /// <summary>
    /// Halves the edges that cut across much of a curve or surface. With a geometry, each round puts its vertices on that, and
    /// gives the next a truer reference. Returns the goal for the mesh that results.
    /// </summary>
    public SizeGoal OpenHoles(SizeGoal goal)
    {
        // A part that is to be halved has been through this, and holds no cell yet to keep its seams whole.
        for (int round = 0; round < MostOpenings && mesh.Classification is not null && limits.Part?.Seam is null; round++)
        {
            WorkMesh work = Loaded;
            if (new Restoration(work).OpenHoles(goal.MinSize) == 0)
                break;
            if (work.HasQuads)
                new Pairing(work).Run();
            goal = goal with { Source = goal.Source ?? mesh };
            var export = new Export(work);
            mesh = SideCells.Detach(export.Run(context));
            start = Restraint.None with { Legacy = work.Fidelity.Ledger?.HandOver(Hull.Of(work), export.PointOf) };
            unused = null;
        }
        return goal;
    }

    /// <summary>Brings the mesh to a size. Cells that are too curved are split.</summary>
    /// <param name="goal">The size.</param>
    /// <param name="staysWithin">Whether a curve that holds no whole number of quads gets shorter edges, never longer.</param>
    public Export Resize(SizeGoal goal, bool staysWithin = false) => Attempt(start, export =>
    {
        WorkMesh work = export.Work;
        if (TakesQuads)
            work.Tolerances.Scale(RoomForQuads);
        new Adaptation(work, goal, context).Run();
        if (TakesQuads)
        {
            work.Tolerances.Scale(1 / RoomForQuads);
            work.Fidelity.Reopen();
            new Paving(work, staysWithin).Run();
        }
        for (int round = 0; round < MostStraightenings && export.Unfit() is [_, ..] unfit; round++)
        {
            export.Discard();
            if (!SplitUnfit(work, unfit))
                break;
        }
    });

    /// <summary>Takes steps that add no vertex. Where new cells would be too curved, it starts again and keeps the old.</summary>
    public Export Reconnect(Action<WorkMesh> steps)
    {
        Export export = Attempt(start, trial => steps(trial.Work));
        for (int round = 0; round < MostSparings && export.Unfit() is [_, ..] unfit; round++)
        {
            Restraint last = export.Work.Fidelity.Restraint;
            Vec3[] points = export.Work.Points;
            export = Attempt(last with { Spared = [.. last.Spared, .. unfit.Select(corners => Box.Of(points, corners))] },
                trial => steps(trial.Work));
        }
        return export;
    }

    private static bool IsMostlyQuads(Mesh mesh)
    {
        if (mesh.Dimension != 2 || !mesh.Cells.Blocks.Any(block => block.Type.Shape == CellShape.Quad))
            return false;
        double[] areas = mesh.Measures();
        int[] faces = mesh.Cells.OfDimension(2);
        return faces.Sum(cell => mesh.Cells.TypeOf(cell).Shape == CellShape.Quad ? areas[cell] : 0) >
            (0.5 + 1e-6) * faces.Sum(cell => areas[cell]);
    }

    private static bool SplitUnfit(WorkMesh work, int[][] unfit)
    {
        (var restoration, var sweeper) = (new Restoration(work), new Sweeper(work));
        if (sweeper.Split(restoration.Splitting(), [.. unfit.Select(restoration.EdgeToStraighten)]) == 0)
            return false;
        Restoration.Tidy(sweeper);
        work.Fidelity.Reopen();
        if (work.Mates is not null)
            new Pairing(work).Run();
        return true;
    }

    private WorkMesh Load(Restraint restraint) =>
        new(Remesher.Analyse(mesh, limits, restraint, context, SolidCracks.Tied), limits, restraint);

    private Export Attempt(Restraint first, Action<Export> edit) => Fidelity.Pursue(first, restraint =>
    {
        var export = new Export(unused ?? Load(restraint));
        WorkMesh work = export.Work;
        unused = null;
        if (work.CountTopCells() > work.InvertedCount)
            edit(export);
        return (export, work.Fidelity.Review(() => Hull.Of(work)));
    });

    private Mesh Finish(Export export)
    {
        WorkMesh work = export.Work;
        if (work.InvertedCount > 0 && work.CountInverted() is > 0 and var left)
            context.Warn($"{left:N0} cells are inverted or flat; try 'orient' or 'smooth --method optimize' first");
        work.Fidelity.Report(context);
        Mesh result = export.Run(context);
        if (ReferenceEquals(result, work.Features.Mesh))
            return mesh;
        LeftAlone.ReportJumps(work.Features, context);
        return SideCells.Detach(result);
    }
}
