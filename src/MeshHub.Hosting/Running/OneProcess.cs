namespace MeshHub.Hosting;

/// <summary>The usual site of a run: it holds the whole mesh, and so admits every step.</summary>
/// <param name="run">The run.</param>
/// <param name="input">Gives the first mesh in place of the usual reading and classifying, which it is handed.</param>
internal sealed class OneProcess(RunState run, Func<Func<Mesh>, Mesh>? input = null) : IRunSite
{
    private readonly OutputClaims? claims = OutputClaims.UnderLauncher();

    public void Admit(Pipeline pipeline) { }

    public void Admit(Step step) { }

    public void Admit(StageStep written, PlannedStage stage) { }

    public void Admit(MeshOutput output)
    {
        output.Warn = run.Warn;
        claims?.Add(output.Path);
    }

    public Mesh Read(Pipeline pipeline, Func<Mesh> readWhole, StageContext context) => input?.Invoke(readWhole) ?? readWhole();

    public Mesh Share(Mesh whole) => whole;

    public void BeginStep() => claims?.Check();

    public long Total(long count) => count;

    public StepSummary Total(Mesh part, StepSummary own) => own;

    public void Write(MeshOutput output, Mesh mesh) => output.Write(mesh, run.Files, run.Lose);

    public void Commit(CancellationToken cancellation)
    {
        claims?.Check();
        run.Files.Commit(cancellation);
    }

    public void Discard() => claims?.Dispose();

    public void Dispose() => claims?.Dispose();
}
