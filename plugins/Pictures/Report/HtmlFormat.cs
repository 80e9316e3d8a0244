namespace MeshHub.Plugins.Pictures;

/// <summary>
/// One offline page about a run, or about one mesh. Each step is boiled down as it finishes, so no mesh is held on to, and
/// steps that leave the mesh alone share one view.
/// </summary>
[Format("html", "A web page that shows the mesh in 3-D, with its quality, groups and fields", ".html .htm")]
public sealed class HtmlFormat : IReportWriter
{
    private const long MostBytesOfViews = 48 << 20;
    private readonly List<StepRow> steps = [];
    private readonly List<MeshSummary> meshes = [];
    private readonly List<ReportedLoop> loops = [];
    private readonly Look look;
    private WeakReference<Mesh>? latest;
    private ReportedRun? run;

    public HtmlFormat(ViewOptions options)
    {
        look = new("html", options);
        if (look.Cut is { Axis: null })
            throw look.Refusal("cut", "a page cuts along x, y or z only; for another plane, write a PNG or SVG picture");
    }

    public FormatCapabilities Capabilities => PictureFormat.AnyMesh;

    public void Write(Mesh mesh, OutputFile file) => Write(file, new(null, [], [new(mesh, look, look.Color(mesh))], []));

    public void Begin(ReportedRun run) => this.run = run;

    public void Add(ReportedStep finished)
    {
        Mesh mesh = finished.Mesh;
        if (latest is null || !latest.TryGetTarget(out Mesh? before) || !ReferenceEquals(before, mesh))
            meshes.Add(Summarize(mesh));
        latest = new(mesh);
        steps.Add(new(finished.Title, finished.Time, finished.Notes, finished.Warnings, meshes.Count - 1));

        // A long run keeps its first view and its latest ones.
        for (int m = 1; m < meshes.Count - 1 && meshes.Sum(summary => summary.View?.LongLength) > MostBytesOfViews; m++)
            meshes[m].View = null;
    }

    // The loop's own warnings go with its last step.
    public void AddLoop(ReportedLoop finished)
    {
        steps[^1] = steps[^1] with { Warnings = [.. steps[^1].Warnings, .. finished.Warnings] };
        if (finished.Figures.Count > 0)
            loops.Add(finished);
    }

    public void WriteReport(OutputFile file) => Write(file, new(run, steps, meshes, loops));

    // A page opens on its last mesh, so that is the one that the options have to suit.
    private void Write(OutputFile file, PageContents contents)
    {
        contents.Meshes[^1].Remarks.ForEach(file.Warn);
        Page.Write(file.Stream, look.Options.Title ?? Path.GetFileNameWithoutExtension(file.Name), contents);
    }

    // A field may come only with a later step, and a wrong name must not cost the results of a long run.
    private MeshSummary Summarize(Mesh mesh)
    {
        Coloring chosen;
        try
        {
            chosen = look.Color(mesh);
        }
        catch (MeshHubException error)
        {
            return new(mesh, look, null) { Remarks = { $"{look.Flag("color")} has no effect: {error.Message}" } };
        }
        return new(mesh, look, chosen);
    }
}

/// <summary>All that goes on a page. That of a plain output has one mesh and nothing else.</summary>
internal sealed record PageContents(ReportedRun? Run, List<StepRow> Steps, List<MeshSummary> Meshes, List<ReportedLoop> Loops);

/// <summary>A finished step, with the index of the mesh after it.</summary>
internal sealed record StepRow(
    string Title, TimeSpan Time, IReadOnlyDictionary<string, double> Notes, IReadOnlyList<string> Warnings, int Mesh);
