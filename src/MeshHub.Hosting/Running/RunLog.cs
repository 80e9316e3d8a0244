using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>
/// What the steps of a run have done so far: their summaries, the figures that conditions test, and the report.
/// </summary>
internal sealed class RunLog(RunState state)
{
    private readonly Dictionary<string, double> notes = [];

    public List<StepSummary> Steps { get; } = [];

    /// <summary>The figures that loops have followed, each from the latest loop that did.</summary>
    public Dictionary<string, Series> Figures { get; } = [];

    public RunReport? Report { get; set; }

    public static StepSummary Summary(string name, Mesh mesh, long started) =>
        new(name, mesh.Cells.Count, mesh.Points.Length, Stopwatch.GetElapsedTime(started));

    /// <summary>Announces a step, and returns the time at which it starts.</summary>
    public long Begin(string step)
    {
        state.Begin(step);
        state.Site.BeginStep();
        return Stopwatch.GetTimestamp();
    }

    /// <summary>Records a finished step. A write counts the mesh in its file, which may not be the one that goes on.</summary>
    public Mesh Record(Mesh mesh, StepSummary summary, Mesh? counted = null)
    {
        Steps.Add(state.Site.Total(counted ?? mesh, summary));
        state.End(Steps[^1]);
        if (mesh.Classification is not null)
            state.Uses.Use("nested");
        foreach ((string name, double value) in summary.Notes)
            notes[name] = value;
        Report?.Add(mesh, summary);
        return mesh;
    }

    public Situation Now(Mesh mesh, int round) => new(mesh, notes, round, name => Figures.GetValueOrDefault(name)?.Change);
}
