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
    private readonly List<Func<Mesh, Mesh>> steps = [];
    private readonly List<StepSummary> summaries = [];
    private readonly PlannedStage? source;
    private QualitySummary? quality;

    public PipelineRun(PluginCatalog catalog, Pipeline pipeline, IProgress<RunProgress>? progress)
    {
        this.pipeline = pipeline;
        state = new(catalog, pipeline.Settings, progress);
        if (state.Options.From is { } from)
            catalog.Require(ComponentKind.Format, from);
        foreach (Step step in pipeline.Steps)
        {
            if (step is OutputStep output && new MeshOutput(catalog, output, pipeline.Settings) is var file)
                steps.Add(mesh => Write(mesh, file, output.Path));
            else if (new PlannedStage(catalog, (StageStep)step) is var stage && stage.Instance is IStage runnable)
                steps.Add(mesh => RunStage(stage, mesh, context => runnable.Run(mesh, context)));
            else if (steps.Count == 0 && source is null && stage.Instance is ISource or IGeometrySource)
                source = stage;
            else
                throw new UsageException($"{Setting.Prefix(step.Place)}{stage.Component.Title} makes a first mesh, so it can only come first");
        }
        if ((pipeline.Input is null && pipeline.InputMesh is null) != source?.Instance is ISource)
            throw new UsageException(source?.Instance is ISource ? $"{source.Component.Title} takes no input" : "the pipeline has no input");
    }

    public RunResult Execute(CancellationToken cancellation)
    {
        Work.Limit(state.Options.Threads ?? Environment.ProcessorCount, cancellation);
        Mesh mesh = source is null ? Read() : RunStage(source, null, Create);
        foreach (Func<Mesh, Mesh> step in steps)
        {
            cancellation.ThrowIfCancellationRequested();
            mesh = step(mesh);
        }
        cancellation.ThrowIfCancellationRequested();
        state.Files.Commit();
        return new(mesh, summaries, state.Warnings);
    }

    public void Dispose() => state.Dispose();

    private Mesh Read()
    {
        long started = Stopwatch.GetTimestamp();
        state.Begin($"read {pipeline.Input}");
        var input = new Lazy<Mesh>(() => pipeline.InputMesh is not { } given ? state.ReadMesh(pipeline.Input!, state.Options.From)
            : MeshStructure.FindFault(given) is { } fault ? throw new MeshHubException($"the given mesh is invalid: {fault}") : given);
        state.Geometry.Start(() => input.Value);
        var context = new StageContext(state, null);
        Mesh mesh = state.Geometry.Classify(input.Value, context);
        quality = pipeline.Steps.Any(step => step is not OutputStep) ? CellQuality.Summarize(mesh) : null;
        summaries.Add(Summary("read", mesh, started) with { Path = pipeline.Input, LeastQuality = quality?.Least, Notes = context.Notes });
        return mesh;
    }

    private Mesh Create(StageContext context)
    {
        if (source!.Instance is IGeometrySource generator)
        {
            if (state.Options.Geometry is not null || pipeline.Input is null)
                throw new UsageException($"{source.Component.Title} takes a geometry file as its input, and no --geometry");
            return state.Geometry.Classify(generator.Create(state.Geometry.OpenInput(pipeline.Input), context), context);
        }
        Mesh mesh = ((ISource)source.Instance).Create(context);
        state.Geometry.Start(() => mesh);
        return state.Geometry.Classify(mesh, context);
    }

    private Mesh RunStage(PlannedStage stage, Mesh? before, Func<StageContext, Mesh> run)
    {
        long started = Stopwatch.GetTimestamp();
        state.Begin(stage.Component.Name);
        var context = new StageContext(state, stage);
        Mesh mesh;
        try
        {
            mesh = run(context) ?? throw context.Invalid("it returned none");
        }
        catch (Exception error) when (Plugin.IsUnexpected(error))
        {
            throw context.Responsible!.Plugin.Failure(error, context.Responsible.Title);
        }
        if (context.HasSelection && !context.SelectionWasUsed)
            throw new UsageException($"{stage.Component.Title} works on the whole mesh here, and takes no selection");
        if (MeshStructure.FindFault(mesh) is { } fault)
            throw context.Invalid(fault);

        // A mesh that was valid must stay so, whoever wrote the stage.
        QualitySummary after = CellQuality.Summarize(mesh);
        if (after.Inverted > 0 && quality?.Inverted == 0 && before?.Dimension == mesh.Dimension && (before.Dimension != 2 || before.PlaneNormal() != default))
            throw context.Invalid($"{after.Inverted} cells are inverted or flat");
        quality = after;
        summaries.Add(Summary(stage.Component.Name, mesh, started) with { LeastQuality = after.Least, Notes = context.Notes });
        return mesh;
    }

    private Mesh Write(Mesh mesh, MeshOutput output, string path)
    {
        long started = Stopwatch.GetTimestamp();
        state.Begin($"write {path}");
        output.Write(mesh, state);
        summaries.Add(Summary("write", mesh, started) with { Path = path });
        return mesh;
    }

    private static StepSummary Summary(string name, Mesh mesh, long started) =>
        new(name, mesh.Cells.Count, mesh.Points.Length, Stopwatch.GetElapsedTime(started));
}
