using System.Text;

namespace MeshHub.Hosting;

/// <summary>
/// What differs in a run under <c>--distributed</c>: the steps it takes, how it reads, and how its files appear.
/// </summary>
internal sealed class RunPieces(RunState run, Ranks ranks) : IDisposable
{
    private readonly List<string> indexPaths = [];

    public Ranks Ranks => ranks;

    /// <summary>The files that all ranks write together. Only rank 0 has any.</summary>
    public PendingFiles Joint { get; } = new();

    /// <summary>Each rank's sections of those, which are never put in place.</summary>
    public PendingFiles Spools { get; } = new();

    private static UsageException Refusal(string what) => new($"{what} cannot run under --distributed");

    /// <summary>Refuses, before any work, whatever needs the whole mesh in one place.</summary>
    public static void Check(RunOptions options, Pipeline pipeline)
    {
        if (options.History is not null || options.Report is not null)
            throw Refusal(options.History is null ? "--report" : "--history");
        if (pipeline.Input == "-")
            throw new UsageException("--distributed cannot read standard input");
    }

    /// <summary>The same for a step that is no stage. The body of a repeat is checked when it is planned.</summary>
    public static void Check(Step step)
    {
        if (step is AssertStep or ExecStep)
            throw Refusal(step is ExecStep ? "exec" : "assert");
        if (step is RepeatStep repeat && repeat.Settings.Any(setting => setting.Name == "until"))
            throw Refusal("a repeat with 'until'");
    }

    /// <summary>The same for a stage.</summary>
    public static void Check(StageStep written, PlannedStage stage)
    {
        if (stage.Instance is not IDistributable)
            throw Refusal(stage.Component.Title);
        if (stage.NamedStrategy is { } strategy && !strategy.Is<IDistributable>())
            throw Refusal(strategy.Title);
        if (written.Settings.Any(setting => setting.Name == "hanging" && setting.Value != "false"))
            throw Refusal("--hanging");
    }

    /// <summary>This rank's piece of the input, classified if there is a geometry.</summary>
    public Mesh Read(Pipeline pipeline, Func<Mesh> readWhole, StageContext context)
    {
        bool hasGeometry = run.Options.Geometry is not null;
        if (pipeline.InputMesh is null && run.ReadShare(pipeline.Input!, ranks) is { } share)
        {
            Mesh piece = PieceInput.Join(PieceInput.Require(share), ranks);
            Mesh skin = hasGeometry ? PieceInput.Skin(piece) : piece;
            run.Geometry.Start(() => skin);
            skin = run.Geometry.Classify(skin, context);
            return hasGeometry ? PieceInput.Classify(piece, skin) : piece;
        }

        // An adapter may be built from the mesh, and may be scaled to its units, so with a geometry every rank reads.
        return Scatter(ranks.Index == 0 || hasGeometry ? readWhole() : null);
    }

    public Mesh Scatter(Mesh? whole) => PieceInput.Scatter(whole is null ? null : PieceInput.Require(whole), ranks);

    /// <summary>
    /// Gives back the memory of the steps before. Each rank's collector believes that it has the node to itself.
    /// </summary>
    public static void FreeMemory() => GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>The figures of the whole mesh in place of this piece's.</summary>
    public StepSummary Total(Mesh piece, StepSummary own) => own with
    {
        Cells = ranks.Sum(piece.Cells.Count),
        Points = ranks.Sum(piece.Points.Length - piece.Piece!.Shared.Count(point => !piece.Piece.Owns(point))),
        LeastQuality = own.LeastQuality is { } least ? ranks.Each(least).Min() : null,
    };

    /// <summary>Notes that a joint file names companions, which the run replaces too.</summary>
    public void AddIndex(string path) => indexPaths.Add(path);

    /// <summary>
    /// Puts the files in place once every rank has written its own. An old index goes first and the new one comes last, so
    /// no index ever names a mix of old and new pieces.
    /// </summary>
    public void Commit(CancellationToken cancellation)
    {
        GatherWarnings();
        foreach (string path in ranks.Index == 0 ? indexPaths : [])
            PendingFiles.Translate(path, () => File.Delete(path));
        ranks.Barrier();
        run.Files.Commit(cancellation);
        ranks.Barrier();
        Joint.Commit(cancellation);
    }

    public void Discard()
    {
        Joint.Discard();
        Spools.Discard();
    }

    public void Dispose()
    {
        Joint.Dispose();
        Spools.Dispose();
    }

    // Only rank 0 speaks, and most warnings are the same everywhere.
    private void GatherWarnings()
    {
        byte[][] all = ranks.Gather(Encoding.UTF8.GetBytes(string.Join('\0', run.Warnings)));
        foreach (string warning in all.SelectMany(bytes => Encoding.UTF8.GetString(bytes).Split('\0'))
            .Except([.. run.Warnings, ""]))
            run.Warn(warning);
    }
}
