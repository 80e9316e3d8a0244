using System.Text;

namespace MeshHub.Hosting;

/// <summary>
/// The site of a run under <c>--distributed</c>. It refuses whatever needs the whole mesh in one place.
/// The ranks are joined only when there is work for them, so that checking a pipeline needs no MPI.
/// </summary>
internal sealed class OnRanks(RunState run, Func<Ranks> join) : IRunSite
{
    private readonly List<string> indexPaths = [];
    private bool mayUndo;

    public Ranks Ranks => field ??= join();

    /// <summary>The files that all ranks write together. Only rank 0 has any.</summary>
    public PendingFiles Joint { get; } = new();

    /// <summary>Each rank's sections of those, which are never put in place.</summary>
    public PendingFiles Spools { get; } = new();

    private static UsageException Refusal(string what) => new($"{what} cannot run under --distributed");

    public void Admit(Pipeline pipeline)
    {
        RunOptions options = run.Options;
        if (options.History is not null || options.Report is not null)
            throw Refusal(options.History is null ? "--report" : "--history");
        if (options.Model)
            throw Refusal("--model");
        if (pipeline.Input == "-")
            throw new UsageException("--distributed cannot read standard input");
    }

    public void Admit(Step step)
    {
        if (step is ExecStep)
            throw Refusal("exec");
        if (step is RepeatStep { Watched.Count: > 0 })
            throw Refusal("a repeat with 'watch'");
    }

    public void Admit(StageStep written, PlannedStage stage)
    {
        if (stage.Instance is not IDistributable)
            throw Refusal(stage.Component.Title);
        if (stage.NamedStrategy is { } strategy && !strategy.Is<IDistributable>())
            throw Refusal(strategy.Title);
        if (written.Settings.Any(setting => setting.Name == "hanging" && setting.Value != "false"))
            throw Refusal("--hanging");
        mayUndo |= stage.Component.Name == "derefine" && stage.NamedStrategy?.Name is null or "undo";
    }

    public void Admit(MeshOutput output)
    {
        output.Warn = run.Warn;
        if (output.Path == "-")
            throw new UsageException("--distributed cannot write to standard output");
        if (output.Writer is not IPieceWriter)
        {
            throw new UsageException(
                $"{output.Format.Title} cannot be written under --distributed; .pvtu, .vtkhdf, .xdmf, .msh and .foam can");
        }
    }

    public Mesh Read(Pipeline pipeline, Func<Mesh> readWhole, StageContext context)
    {
        bool hasGeometry = run.Options.Geometry is not null;
        if (pipeline.InputMesh is null && ReadShare(pipeline.Input!) is { } share)
        {
            Mesh piece = PieceInput.Join(PieceInput.Require(share), Ranks);
            Mesh skin = hasGeometry ? PieceInput.Skin(piece) : piece;
            run.Geometry.Start(() => skin);
            skin = run.Geometry.Classify(skin, context);
            return Ruled(hasGeometry ? PieceInput.Classify(piece, skin) : piece);
        }

        // An adapter may be built from the mesh, and may be scaled to its units, so with a geometry every rank reads.
        return Scatter(Ranks.Index == 0 || hasGeometry ? readWhole() : null);
    }

    public Mesh Share(Mesh whole) => Scatter(whole);

    public void BeginStep() => Ranks.ReleaseMemory();

    public long Total(long count) => Ranks.Sum(count);

    public StepSummary Total(Mesh part, StepSummary own) => own with
    {
        Cells = Ranks.Sum(own.Cells),
        Points = Ranks.Sum(part.Points.Length - part.Piece!.BorrowedCount),
        LeastQuality = own.LeastQuality is { } least ? Ranks.Each(least).Min() : null,
    };

    public void Write(MeshOutput output, Mesh mesh) => PieceFile.Write(output, mesh, run, this);

    /// <summary>Notes that a joint file names companions, which the run replaces too.</summary>
    public void AddIndex(string path) => indexPaths.Add(path);

    /// <summary>
    /// Puts the files in place once every rank has written its own. An old index goes first and the new one comes last, so
    /// no index ever names a mix of old and new pieces. If any rank fails, each takes back its own as it is disposed.
    /// </summary>
    public void Commit(CancellationToken cancellation)
    {
        GatherWarnings();
        foreach (string path in Ranks.Index == 0 ? indexPaths : [])
            Joint.Withdraw(path);
        Ranks.Barrier();
        run.Files.Place(cancellation);
        Ranks.Barrier();
        Joint.Place(cancellation);
        Ranks.Barrier();
        run.Files.Keep();
        Joint.Keep();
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

    private Mesh Scatter(Mesh? whole) => Ruled(PieceInput.Scatter(whole is null ? null : PieceInput.Require(whole), Ranks));

    private Mesh Ruled(Mesh piece) => piece with { Piece = piece.Piece! with { KeepsFamilies = mayUndo } };

    /// <summary>This rank's share of a file, or null if its format cannot be read in shares.</summary>
    private Mesh? ReadShare(string path)
    {
        // A packed file would be unpacked by every rank just to look at it.
        using InputFile? file = FormatChoice.WithoutGzip(path) == path ? InputFile.Open(path, run.Warn) : null;
        if (file is null || FormatChoice.ForReading(run.Catalog, file, run.Options.From) is not { } format ||
            !format.Is<IPieceReader>())
            return null;
        IPieceReader reader = format.Create<IPieceReader>(run.Uses.Take(format, FileAccess.Read));
        Mesh share = format.Plugin.Guard(() => reader.ReadShare(file, Ranks.Index, Ranks.Count), file.Name);
        return MeshStructure.FindFault(share) is { } fault ? throw file.Error(fault) : share;
    }

    // Only rank 0 speaks, and most warnings are the same everywhere.
    private void GatherWarnings()
    {
        byte[][] all = Ranks.Gather(Encoding.UTF8.GetBytes(string.Join('\0', run.Warnings)));
        foreach (string warning in all.SelectMany(bytes => Encoding.UTF8.GetString(bytes).Split('\0'))
            .Except([.. run.Warnings, ""]))
            run.Warn(warning);
    }
}
