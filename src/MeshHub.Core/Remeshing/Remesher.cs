namespace MeshHub;

/// <summary>
/// Remeshes the triangles or tetrahedra of a mesh with the operators of <see cref="LocalEditor"/>, on all threads. Only
/// the cells that the stage's user selected change; other shapes of cell, and the simplices' sides on them, stay.
/// </summary>
public static class Remesher
{
    /// <summary>Splits, collapses, flips and moves until the edges have about the wanted length.</summary>
    public static Mesh Adapt(Mesh mesh, SizeGoal goal, RemeshLimits limits, IStageContext context)
    {
        if (!CanEdit(mesh))
            return mesh;
        (mesh, goal, WorkMesh loaded) = OpenHoles(mesh, goal, limits, context);
        return Finish(mesh, Edit(mesh, limits, context, work => new Adaptation(work, goal, context).Run(), loaded), context);
    }

    /// <summary>
    /// Adapts to a solution's metric, in place of the goal's, at the error that gives about that many cells of highest
    /// dimension. What gradation and the rest of the goal add shows only in a result, so it may take a few trials.
    /// </summary>
    public static Mesh AdaptToCount(
        Mesh mesh, HessianMetric solution, int cells, SizeGoal goal, RemeshLimits limits, IStageContext context)
    {
        if (!CanEdit(mesh))
            return mesh;
        var search = new CountSearch(cells, solution.ErrorForCells(cells), mesh.Dimension);
        (mesh, goal, WorkMesh? unused) = OpenHoles(mesh, goal, limits, context);
        Restraint start = unused.Fidelity.Restraint;
        WorkMesh work;
        do
        {
            SizeGoal trial = goal with { Metric = solution.ForError(search.Error) };
            unused ??= Load(mesh, limits, start, context);
            (work, unused) = (Edit(mesh, limits, context, loaded => new Adaptation(loaded, trial, context).Run(), unused), null);
        }
        while (search.TriesAgain(work.CountTopCells() + work.CountForeignTopCells()));
        context.Note("error", search.Error);
        if (search.HasMissed)
        {
            context.Warn($"made {search.Count:N0} {(mesh.Dimension == 2 ? "faces" : "solids")} for a target of {cells:N0}: " +
                "sizes, features or limits allow no closer");
        }
        return Finish(mesh, work, context);
    }

    /// <summary>Collapses edges. The vertices that remain are where they were.</summary>
    public static Mesh Coarsen(Mesh mesh, CoarseningGoal goal, RemeshLimits limits, IStageContext context) =>
        Run(mesh, limits, context, work => new Coarsening(work, goal).Run());

    /// <summary>
    /// Flips edges and faces for as long as that improves the cells. No vertex moves, and the least quality does not fall.
    /// </summary>
    public static Mesh Flip(Mesh mesh, RemeshLimits limits, IStageContext context) => Run(mesh, limits, context, work =>
    {
        const int MostSweeps = 100;
        var sweeper = new Sweeper(work);
        int flips = 0;
        for (int sweep = 0; sweep < MostSweeps && sweeper.Flip(new()) is > 0 and var made; sweep++)
            flips += made;
        context.Note("flips", flips);
    });

    /// <summary>
    /// The features of a mesh in which groups of sides have become cells, until <see cref="SideCells.Detach"/>.
    /// </summary>
    internal static Features Analyse(Mesh mesh, RemeshLimits limits, Restraint restraint, IStageContext context)
    {
        ReadOnlyArray<bool> selected = context.HasSelection ? context.SelectCells(mesh) : default;
        (Mesh attached, int[] oldCells) = SideCells.Attach(mesh);
        selected = selected.IsEmpty ? default : EditMap.GatherOr(selected, oldCells, false, 1);
        return new(attached, limits, selected, restraint.Held);
    }

    /// <summary>Whether there are simplices to work on. An empty mesh has none, and is no mistake.</summary>
    internal static bool CanEdit(Mesh mesh)
    {
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 1))
            throw new MeshHubException("only linear cells can be remeshed; put 'order --order 1' before this stage");
        if (mesh.Cells.Count > 0 &&
            (mesh.Dimension < 2 || mesh.Cells.Find(mesh.Dimension == 2 ? CellShape.Triangle : CellShape.Tetrahedron) is null))
            throw new MeshHubException(
                "only triangles and tetrahedra can be remeshed; 'triangulate' makes them of other faces and solids");
        return mesh.Cells.Count > 0;
    }

    private static Mesh Run(Mesh mesh, RemeshLimits limits, IStageContext context, Action<WorkMesh> edit) =>
        CanEdit(mesh) ? Finish(mesh, Edit(mesh, limits, context, edit), context) : mesh;

    private static WorkMesh Load(Mesh mesh, RemeshLimits limits, Restraint restraint, IStageContext context) =>
        new(Analyse(mesh, limits, restraint, context), limits, restraint);

    // Each round puts its vertices on the geometry itself, and gives the next a truer reference. Returns the last mesh, also
    // as loaded.
    private static (Mesh, SizeGoal, WorkMesh) OpenHoles(Mesh mesh, SizeGoal goal, RemeshLimits limits, IStageContext context)
    {
        const int MostRounds = 3;
        WorkMesh work = Load(mesh, limits, Restraint.None, context);
        for (int round = 0; round < MostRounds && new Restoration(work).OpenHoles(goal.MinSize) > 0; round++)
        {
            goal = goal with { Source = goal.Source ?? mesh };
            var export = new Export(work);
            mesh = SideCells.Detach(export.Run(context));
            Restraint restraint = Restraint.None with { Legacy = work.Fidelity.Ledger?.HandOver(Hull.Of(work), export.PointOf) };
            work = Load(mesh, limits, restraint, context);
        }
        return (mesh, goal, work);
    }

    // The first attempt may start from a mesh that is loaded already.
    private static WorkMesh Edit(
        Mesh mesh, RemeshLimits limits, IStageContext context, Action<WorkMesh> edit, WorkMesh? loaded = null) =>
        Fidelity.Pursue(loaded?.Fidelity.Restraint ?? Restraint.None, restraint =>
    {
        WorkMesh work = loaded ?? Load(mesh, limits, restraint, context);
        loaded = null;
        if (work.CountTopCells() > work.InvertedCount)
            edit(work);
        return (work, work.Fidelity.Review(() => Hull.Of(work)));
    });

    private static Mesh Finish(Mesh mesh, WorkMesh work, IStageContext context)
    {
        if (work.InvertedCount > 0 && work.CountInverted() is > 0 and var left)
            context.Warn($"{left:N0} cells are inverted or flat; try 'orient' or 'smooth --method optimize' first");
        work.Fidelity.Report(context);
        Mesh result = new Export(work).Run(context);
        return ReferenceEquals(result, work.Features.Mesh) ? mesh : SideCells.Detach(result);
    }
}
