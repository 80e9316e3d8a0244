namespace MeshHub;

/// <summary>
/// Remeshes the triangles or tetrahedra of a mesh, of first or second order, with the operators of <see cref="LocalEditor"/>, on
/// all threads. A mesh of faces that is mostly quads comes back so. Only the cells that the stage's user selected change.
/// Other shapes of cell stay, with the simplices' sides on them, and are counted in a warning.
/// </summary>
public static class Remesher
{
    /// <summary>Splits, collapses, flips and moves until the edges have about the wanted length.</summary>
    public static Mesh Adapt(Mesh mesh, SizeGoal goal, RemeshLimits limits, IStageContext context) =>
        mesh.Piece is not null ? new PieceAdaptation(mesh, limits, context).Run(goal) :
        RemeshJob.Run(mesh, limits, changesQuads: true, context, job => job.Resize(job.OpenHoles(goal)));

    /// <summary>
    /// Adapts to a solution's metric, in place of the goal's, at the error that gives about that many cells of highest
    /// dimension. What gradation and the rest of the goal add shows only in a result, so it may take a few trials.
    /// </summary>
    public static Mesh AdaptToCount(
        Mesh mesh, HessianMetric solution, int cells, SizeGoal goal, RemeshLimits limits, IStageContext context) =>
        mesh.Piece is not null ? PieceAdaptation.RunToCount(mesh, solution, cells, goal, limits, context) :
        RemeshJob.Run(mesh, limits, changesQuads: true, context, job =>
    {
        // The estimate counts triangles, of which a quad of the same size covers more than two.
        var search = new CountSearch(cells, solution.ErrorForCells(job.TakesQuads ? 2.3 * cells : cells), mesh.Dimension);
        goal = job.OpenHoles(goal);
        Export result;
        do
            result = job.Resize(goal with { Metric = solution.ForError(search.Error) });
        while (search.TriesAgain(result.Work.CountResultCells()));
        search.Report(context);
        return result;
    });

    /// <summary>
    /// Collapses edges. The vertices that remain are where they were, except in a mesh of quads, which is paved anew.
    /// </summary>
    public static Mesh Coarsen(Mesh mesh, CoarseningGoal goal, RemeshLimits limits, IStageContext context) =>
        mesh.Piece is not null ? new PieceCoarsening(mesh, goal, limits, context).Run() :
        RemeshJob.Run(mesh, limits, changesQuads: true, context, job => job.TakesQuads
            ? new QuadCoarsening(job, goal).Run(context)
            : job.Reconnect(work => new Coarsening(work, goal).Run()));

    /// <summary>
    /// Flips edges and faces for as long as that improves the cells. No vertex moves, and the least quality does not fall.
    /// </summary>
    public static Mesh Flip(Mesh mesh, RemeshLimits limits, IStageContext context) =>
        mesh.Piece is not null ? PieceRemeshing.Flip(mesh, limits, context) :
        RemeshJob.Run(mesh, limits, changesQuads: false, context, job => job.Reconnect(work =>
    {
        const int MostSweeps = 100;
        var sweeper = new Sweeper(work);
        int flips = 0;
        for (int sweep = 0; sweep < MostSweeps && sweeper.Flip(new()) is > 0 and var made; sweep++)
            flips += made;
        context.Note("flips", flips);
    }));

    /// <summary>
    /// The features of a mesh in which groups of sides have become cells, until <see cref="SideCells.Detach"/>.
    /// </summary>
    internal static Features Analyse(
        Mesh mesh, RemeshLimits limits, Restraint restraint, IStageContext context, SolidCracks cracks = SolidCracks.Ignored)
    {
        ReadOnlyArray<bool> selected = context.HasSelection ? context.SelectCells(mesh) : default;
        (Mesh attached, int[] oldCells) = SideCells.Attach(mesh);
        selected = selected.IsEmpty || oldCells.Length == 0 ? selected : EditMap.GatherOr(selected, oldCells, false, 1);
        return new(attached, limits, selected, [.. restraint.Held, .. restraint.Spared], cracks);
    }

    /// <summary>Refuses a mesh of lines or points. An empty mesh is no mistake.</summary>
    internal static void RequireFacesOrSolids(Mesh mesh)
    {
        if (mesh.Cells.Count > 0 && mesh.Dimension < 2)
            throw new MeshHubException("only faces and solids can be remeshed, and the mesh has none; 'refine' divides lines");
    }
}
