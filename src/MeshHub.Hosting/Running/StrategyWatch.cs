namespace MeshHub.Hosting;

/// <summary>
/// Stands between a bundled stage and a user's strategy, and sees which parts of its requests the strategy reads. An option that
/// was handed over and never read has had no effect. The bundled strategies say so themselves.
/// </summary>
internal sealed class StrategyWatch(Component component, object strategy) : IRefinementStrategy, IDerefinementStrategy
{
    private readonly RequestReads reads = new();
    private RequestParts offered;
    private bool isAtWork;

    public MeshEdit Refine(RefinementRequest request) => Watch(RequestParts.Selection | RequestParts.Hanging,
        () => ((IRefinementStrategy)strategy).Refine(request with { Reads = reads }));

    public Mesh Derefine(DerefinementRequest request) => Watch(RequestParts.Levels | RequestParts.Size | RequestParts.MinQuality,
        () => ((IDerefinementStrategy)strategy).Derefine(request with { Reads = reads }));

    /// <summary>Notes that the host was asked for the selection, which a strategy may do in place of reading it.</summary>
    public void SeeSelecting()
    {
        if (isAtWork)
            reads.Add(RequestParts.Selection);
    }

    /// <summary>Notes what became of the stage's options, once it has ended. All ranks must call it.</summary>
    public void Review(PlannedStage stage, RunState run)
    {
        foreach (Setting setting in stage.Settings)
        {
            RequestParts part = setting.Name switch
            {
                "hanging" => RequestParts.Hanging,
                "levels" => RequestParts.Levels,
                "size" => RequestParts.Size,
                "min-quality" => RequestParts.MinQuality,
                var name => Selection.Set.Find(name) is null ? default : RequestParts.Selection,
            };
            if (run.Site.Total((offered & part) == 0 ? 0 : 1) == 0)
                continue;
            bool wasRead = run.Site.Total(reads.Has(part) ? 1 : 0) > 0;
            run.Uses.Note(setting,
                wasRead ? null : $"{component.Title} ignores {(part == RequestParts.Selection ? "the selection" : "it")}",
                stage.Scope);
        }
    }

    private T Watch<T>(RequestParts parts, Func<T> work)
    {
        (offered, isAtWork) = (offered | parts, true);
        T result = work();
        isAtWork = false;
        return result;
    }
}
