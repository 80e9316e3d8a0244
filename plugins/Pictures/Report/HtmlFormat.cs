namespace MeshHub.Plugins.Pictures;

/// <summary>
/// One offline page about a run, or about one mesh. Each step is boiled down as it finishes, so no mesh is held on to, and
/// steps that leave the mesh alone share one view.
/// </summary>
[Format("html", "A page with a 3-D view, quality and groups; with --report, for every step of a run", ".html .htm")]
public sealed class HtmlFormat : IReportWriter
{
    private const long MostBytesOfViews = 48 << 20;
    private readonly List<StepRow> steps = [];
    private readonly List<MeshSummary> meshes = [];
    private readonly List<ReportedLoop> loops = [];
    private WeakReference<Mesh>? latest;

    public FormatCapabilities Capabilities => PictureFormat.AnyMesh;

    public void Write(Mesh mesh, OutputFile file) => Page.Write(file, [], [new(mesh)], []);

    public void Add(ReportedStep finished)
    {
        Mesh mesh = finished.Mesh;
        if (latest is null || !latest.TryGetTarget(out Mesh? before) || !ReferenceEquals(before, mesh))
            meshes.Add(new(mesh));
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

    public void WriteReport(OutputFile file) => Page.Write(file, steps, meshes, loops);
}

/// <summary>A finished step, with the index of the mesh after it.</summary>
internal sealed record StepRow(
    string Title, TimeSpan Time, IReadOnlyDictionary<string, double> Notes, IReadOnlyList<string> Warnings, int Mesh);

/// <summary>All that the page says about one mesh.</summary>
internal sealed class MeshSummary(Mesh mesh)
{
    public int Points { get; } = mesh.Points.Length;

    public int Cells { get; } = mesh.Cells.Count;

    public IReadOnlyList<QualityStatistics> Quality { get; } = QualityStatistics.Of(mesh);

    public (string Name, string Value)[] Facts { get; } = [.. FactsOf(mesh)];

    public (string Name, string Value)[] Groups { get; } = [.. mesh.Groups.Select(group => (group.Label, Describe(group)))];

    public (string Name, string Value)[] Fields { get; } = [.. mesh.Fields.Select(field => (field.Name, Describe(field)))];

    /// <summary>The JSON for the viewer; null once it has had to make room.</summary>
    public byte[]? View { get; set; } = ViewData.Of(mesh);

    private static IEnumerable<(string, string)> FactsOf(Mesh mesh)
    {
        yield return ("points", $"{mesh.Points.Length:N0}");
        foreach (CellBlock block in mesh.Cells.Blocks)
            yield return (block.Type.ToString(), $"{block.Count:N0}");
        if (Box.Of(mesh.Points) is { IsEmpty: false } box)
            yield return ("size",
                string.Join(" × ", Enumerable.Range(0, 3).Select(axis => Words.Of(box.Max[axis] - box.Min[axis]))));
        if (mesh.Classification is not { } classified)
            yield break;
        (int[] off, double distance) = classified.FindOff();
        yield return ("vertices on the geometry", $"{classified.PointEntities.Count(entity => entity >= 0) - off.Length:N0}");
        yield return ("vertices off the geometry",
            off.Length == 0 ? "none" : $"{off.Length:N0}, by up to {Words.Of(distance, 3)}");
    }

    private static string Describe(Group group) =>
        $"{group.Members.Length:N0} {group.Kind.ToString().ToLowerInvariant()}{(group.Tag is { } tag ? $", tag {tag}" : "")}";

    private static string Describe(Field field)
    {
        string row = field.Location switch
        {
            FieldLocation.Point => "point",
            FieldLocation.Cell => "cell",
            FieldLocation.CellNode => "cell node",
            _ => "row",
        };
        return $"{field.Components} for each {row}{(field.Steps.Length > 1 ? $", {field.Steps.Length} time steps" : "")}";
    }
}
