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
    private readonly RunLog log;
    private readonly StageRunner stages;
    private readonly List<OutputStep> outputs = [];
    private readonly Dictionary<string, SolverMemory> solvers = [];
    private readonly PlannedStage? source;
    private CancellationToken cancellation;

    public PipelineRun(PluginCatalog catalog, Pipeline pipeline, IProgress<RunProgress>? progress, Func<RunState, IRunSite> site)
    {
        this.pipeline = pipeline;
        state = new(catalog, pipeline.Settings, progress, site);
        log = new(state);
        stages = new(state, log);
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
            log.Report = new(state, page.ToString(), pipeline);
        if (state.Options.Json && outputs.Exists(output => output.Path == "-"))
            throw new UsageException("the mesh and --json cannot both go to standard output");
    }

    /// <summary>Refuses outputs that have nowhere to go, before any work is done for them.</summary>
    public void CheckOutputs()
    {
        foreach (OutputStep output in outputs)
            output.Check(() => PendingFiles.CheckWritable(output.Path));
        if (log.Report is { } report)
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
        Mesh mesh = state.Geometry.Deliver(RunAll(steps, source is null ? Read() : stages.Run(source, null, CreateShare)));
        log.Report?.Write();
        if (pipeline.Steps.Count > 0)
            RunHistory.Write(mesh, state);
        IdleOption[] idle = IdleOptions.Report(state, pipeline, mesh);
        state.Site.Commit(cancellation);
        return new(mesh, log.Steps, state.Warnings) { Idle = idle };
    }

    public void Dispose() => state.Dispose();

    private List<Func<Mesh, Mesh>> Plan(IEnumerable<Step> written, int round) =>
        [.. written.Select(step => step.Check(() => Allowed(step) switch
    {
        OutputStep output => PlanOutput(output),
        RepeatStep repeat => new Loop(state, log, repeat, Plan).Run,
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
            IStage runnable => mesh =>
                stages.Run(stage, mesh, context => CollapsedCells.Around(mesh, context, given => runnable.Run(given, context))),
            ISource or IGeometrySource =>
                throw new UsageException($"{stage.Component.Title} makes a first mesh, so it can only come first"),
            _ => throw stage.Component.Lacks(nameof(IStage)),
        };
    }

    private Func<Mesh, Mesh> PlanOutput(OutputStep step)
    {
        var output = new MeshOutput(state.Catalog, step, pipeline.Settings) { Uses = state.Uses };
        state.Site.Admit(output);
        outputs.Add(step);
        return mesh =>
        {
            long started = log.Begin($"write {step.Path}");
            state.Site.Write(output, state.Geometry.Deliver(mesh));
            (Mesh written, long cells) = output.Written!.Value;
            output.Written = null;
            StepSummary summary = RunLog.Summary("write", written, started);
            return log.Record(mesh, summary with { Cells = cells, Path = step.Path, Files = output.Files }, written);
        };
    }

    private Func<Mesh, Mesh> PlanAssert(AssertStep step, int round)
    {
        var condition = new Condition(step.Condition);
        return mesh => condition.FindFailure(log.Now(mesh, round)) is { } failure
            ? throw new MeshHubException($"{Setting.Prefix(step.Place)}assert: {failure}")
            : mesh;
    }

    private Func<Mesh, Mesh> PlanExec(ExecStep step)
    {
        var call = new SolverCall(state, step, pipeline.Input, solvers);
        state.Uses.Use("allow-exec");
        return mesh =>
        {
            long started = log.Begin(ExecStep.Name);
            Mesh result = call.Run(mesh, stages, cancellation);
            return log.Record(result, RunLog.Summary(ExecStep.Name, result, started));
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
        long started = log.Begin($"read {pipeline.Input}");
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
        double? quality = pipeline.Steps.Any(step => step is not OutputStep) ? stages.StartFrom(mesh) : null;
        return log.Record(mesh,
            RunLog.Summary("read", mesh, started) with { Path = pipeline.Input, LeastQuality = quality, Notes = context.Notes });
    }

    private Mesh CreateShare(StageContext context) => state.Site.Share(Create(context));

    private Mesh Create(StageContext context)
    {
        if (source!.Instance is IGeometrySource generator)
        {
            if (state.Options.Geometry is not null || pipeline.Input is null)
                throw new UsageException($"{source.Component.Title} takes a geometry file as its input, and no --geometry");
            return state.Geometry.ClassifyMade(generator.Create(state.Geometry.OpenInput(pipeline.Input), context), context);
        }
        Mesh mesh = ((ISource)source.Instance).Create(context);
        state.Geometry.Start(() => mesh);
        return state.Geometry.Classify(mesh, context);
    }
}
