using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>
/// One run of a pipeline. The constructor checks every name and option; <see cref="Execute"/> then reads, runs each step,
/// and puts the outputs in place only when all has gone well.
/// </summary>
internal sealed class PipelineRun : IDisposable
{
    private readonly Pipeline pipeline;
    private readonly RunState state;
    private readonly List<Func<Mesh, Mesh>> steps;
    private readonly List<StepSummary> summaries = [];
    private readonly Dictionary<string, double> notes = [];
    private readonly List<OutputStep> outputs = [];
    private readonly PlannedStage? source;
    private readonly RunReport? report;
    private QualitySummary? quality;
    private CancellationToken cancellation;

    public PipelineRun(PluginCatalog catalog, Pipeline pipeline, IProgress<RunProgress>? progress, Func<RunState, IRunSite> site)
    {
        this.pipeline = pipeline;
        state = new(catalog, pipeline.Settings, progress, site);
        state.Site.Admit(pipeline);
        if (pipeline.Steps is [StageStep first, ..] && catalog.Find(ComponentKind.Stage, first.Name) is { } component &&
            (component.Is<ISource>() || component.Is<IGeometrySource>()) && !component.Is<IStage>())
        {
            source = first.Check(() => new PlannedStage(catalog, first));
        }
        steps = Plan(pipeline.Steps.Skip(source is null ? 0 : 1), round: 0);
        if ((pipeline.Input is null && pipeline.InputMesh is null) != source?.Instance is ISource)
        {
            throw new UsageException(Setting.Prefix(pipeline.File) +
                (source?.Instance is ISource ? $"{source.Component.Title} takes no input" : "the pipeline has no input"));
        }
        if (state.Options.Report is { } page)
            report = new(state, page.ToString());
        if (state.Options.Json && outputs.Exists(output => output.Path == "-"))
            throw new UsageException("the mesh and --json cannot both go to standard output");
    }

    /// <summary>Refuses outputs that have nowhere to go, before any work is done for them.</summary>
    public void CheckOutputs()
    {
        foreach (OutputStep output in outputs)
            output.Check(() => PendingFiles.CheckWritable(output.Path));
        if (report is not null)
            PendingFiles.CheckWritable(report.Path);
        if (state.Options.History is { } history)
            PendingFiles.CheckWritable(history.ToString());
    }

    public RunResult Execute(CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Work.Limit(state.Options.Threads ?? Environment.ProcessorCount, cancellation);
        CheckOutputs();

        // The process may be ended soon after it is cancelled, before a stage has noticed.
        using CancellationTokenRegistration cleaning = cancellation.Register(state.Discard);
        state.Geometry.OnlyMeasures = pipeline.Steps.Count == 0;
        Mesh mesh = state.Geometry.Deliver(RunAll(steps, source is null ? Read() : RunStage(source, null, CreateShare)));
        report?.Write();
        if (pipeline.Steps.Count > 0)
            RunHistory.Write(mesh, state);
        state.Site.Commit(cancellation);
        return new(mesh, summaries, state.Warnings);
    }

    public void Dispose() => state.Dispose();

    private List<Func<Mesh, Mesh>> Plan(IEnumerable<Step> written, int round) =>
        [.. written.Select(step => step.Check(() => Allowed(step) switch
    {
        OutputStep output => PlanOutput(output),
        RepeatStep repeat => PlanRepeat(repeat),
        AssertStep check => PlanAssert(check, round),
        ExecStep exec => PlanExec(exec),
        _ => PlanStage((StageStep)step),
    }))];

    private Step Allowed(Step step)
    {
        state.Site.Admit(step);
        return step;
    }

    private Func<Mesh, Mesh> PlanStage(StageStep step)
    {
        var stage = new PlannedStage(state.Catalog, step);
        state.Site.Admit(step, stage);
        return stage.Instance switch
        {
            IStage runnable => mesh => RunStage(stage, mesh, context => runnable.Run(mesh, context)),
            ISource or IGeometrySource =>
                throw new UsageException($"{stage.Component.Title} makes a first mesh, so it can only come first"),
            _ => throw stage.Component.Lacks(nameof(IStage)),
        };
    }

    private Func<Mesh, Mesh> PlanOutput(OutputStep step)
    {
        var output = new MeshOutput(state.Catalog, step, pipeline.Settings);
        state.Site.Admit(output);
        outputs.Add(step);
        return mesh =>
        {
            long started = Begin($"write {step.Path}");
            state.Site.Write(output, state.Geometry.Deliver(mesh));
            return Record(mesh, Summary("write", mesh, started) with { Path = step.Path });
        };
    }

    private Func<Mesh, Mesh> PlanAssert(AssertStep step, int round)
    {
        var condition = new Condition(step.Condition);
        return mesh => condition.FindFailure(new(mesh, notes, round)) is { } failure
            ? throw new MeshHubException($"{Setting.Prefix(step.Place)}assert: {failure}")
            : mesh;
    }

    private Func<Mesh, Mesh> PlanExec(ExecStep step)
    {
        var call = new SolverCall(state, step);
        return mesh =>
        {
            long started = Begin("exec");
            Mesh result = call.Run(mesh,
                stage => Checked(new(state, stage), mesh, context => ((IStage)stage.Instance).Run(mesh, context)), cancellation);
            return Record(result, Summary("exec", result, started));
        };
    }

    private Func<Mesh, Mesh> PlanRepeat(RepeatStep step)
    {
        int count = ((RepeatOptions)RepeatOptions.Set.Bind(step.Settings, "repeat")!).Count;
        Condition? until = step.Settings.FirstOrDefault(setting => setting.Name == "until") is { } text ? new(text) : null;

        // Planning the first round now checks the body. Every round gets stages of its own, with its number filled in.
        _ = Plan(step.Round(1), 1);
        return mesh =>
        {
            string? failure = null;
            for (int round = 1; round <= count; round++)
            {
                mesh = RunAll(Plan(step.Round(round), round), mesh);
                if (until is not null && (failure = until.FindFailure(new(mesh, notes, round))) is null)
                    break;
            }
            if (failure is not null)
                state.Lose($"{Setting.Prefix(step.Place)}repeat: after {count} rounds, {failure}");
            return mesh;
        };
    }

    private Mesh RunAll(List<Func<Mesh, Mesh>> planned, Mesh mesh)
    {
        cancellation.ThrowIfCancellationRequested();
        foreach (Func<Mesh, Mesh> step in planned)
        {
            mesh = step(mesh);
            cancellation.ThrowIfCancellationRequested();
        }
        return mesh;
    }

    private Mesh Read()
    {
        long started = Begin($"read {pipeline.Input}");
        var input = new Lazy<Mesh>(() => pipeline.InputMesh is not { } given ? state.ReadInput(pipeline.Input!)
            : MeshStructure.FindFault(given) is { } fault
                ? throw new MeshHubException($"the given mesh is invalid: {fault}")
                : given);
        var context = new StageContext(state, null);
        Mesh ReadWhole()
        {
            state.Geometry.Start(() => input.Value);
            return state.Geometry.Classify(RunHistory.Read(input.Value, state), context);
        }

        Mesh mesh = state.Site.Read(pipeline, ReadWhole, context);
        quality = pipeline.Steps.Any(step => step is not OutputStep) ? CellQuality.Summarize(mesh) : null;
        return Record(mesh,
            Summary("read", mesh, started) with { Path = pipeline.Input, LeastQuality = quality?.Least, Notes = context.Notes });
    }

    private Mesh CreateShare(StageContext context) => state.Site.Share(Create(context));

    private Mesh Create(StageContext context)
    {
        if (source!.Instance is IGeometrySource generator)
        {
            if (state.Options.Geometry is not null || pipeline.Input is null)
                throw new UsageException($"{source.Component.Title} takes a geometry file as its input, and no --geometry");
            IGeometry geometry = state.Geometry.OpenInput(pipeline.Input);
            Mesh made = state.Geometry.Classify(generator.Create(geometry, context), context);
            if (geometry is not IFacetGeometry || made.Classification!.FindOff().Points.Length == 0)
                return made;

            // The mesh lies on the flat facets, and the geometry on the round surfaces that they stand for.
            context.Notes.Remove("farthest off");
            return Snapper.Pull(made);
        }
        Mesh mesh = ((ISource)source.Instance).Create(context);
        state.Geometry.Start(() => mesh);
        return state.Geometry.Classify(mesh, context);
    }

    private Mesh RunStage(PlannedStage stage, Mesh? before, Func<StageContext, Mesh> run)
    {
        long started = Begin(stage.Component.Name);
        var context = new StageContext(state, stage);
        Mesh mesh = Checked(context, before, run);
        RunGeometry.Note(mesh, context);
        if (context.HasSelection && !context.SelectionWasUsed)
            throw new UsageException($"{stage.Component.Title} works on the whole mesh here, and takes no selection");
        return Record(mesh,
            Summary(stage.Component.Name, mesh, started) with { LeastQuality = quality?.Least, Notes = context.Notes });
    }

    private Mesh Checked(StageContext context, Mesh? before, Func<StageContext, Mesh> run)
    {
        Mesh mesh;
        try
        {
            mesh = run(context) ?? throw context.Invalid("it returned none");
            if (MeshStructure.FindFault(mesh) is { } fault)
                throw context.Invalid(fault);
        }
        catch (Exception error) when (Plugin.IsUnexpected(error))
        {
            throw context.Responsible!.Plugin.Failure(error, context.Responsible.Title);
        }

        // A mesh that was valid must stay so, whoever wrote the stage.
        QualitySummary after = CellQuality.Summarize(mesh);
        if (after.Inverted > 0 && quality?.Inverted == 0 && before?.Dimension == mesh.Dimension &&
            (before.Dimension != 2 || before.PlaneNormal() != default))
            throw context.Invalid($"{after.Inverted} cells are inverted or flat");
        if (context.Responsible is { Plugin.IsBundled: false } && ResultCheck.FindNewDefect(before, mesh) is { } defect)
            throw context.Invalid(defect);
        if (before?.Lineage is { } lineage && mesh.Lineage != lineage)
            ReviewModel(lineage.Model, before, mesh, context);
        quality = after;
        return mesh;
    }

    private static void ReviewModel(SolverModel model, Mesh before, Mesh after, StageContext context)
    {
        if (after.Lineage is null)
            throw new MeshHubException(
                $"{context.Responsible?.Title} makes a mesh anew, so the model of --model cannot follow it");
        model.Review(before, after, context.Warn, context.Lose);
    }

    private long Begin(string step)
    {
        state.Begin(step);
        state.Site.BeginStep();
        return Stopwatch.GetTimestamp();
    }

    private Mesh Record(Mesh mesh, StepSummary summary)
    {
        summaries.Add(state.Site.Total(mesh, summary));
        foreach ((string name, double value) in summary.Notes)
            notes[name] = value;
        report?.Add(mesh, summary);
        return mesh;
    }

    private static StepSummary Summary(string name, Mesh mesh, long started) =>
        new(name, mesh.Cells.Count, mesh.Points.Length, Stopwatch.GetElapsedTime(started));
}
