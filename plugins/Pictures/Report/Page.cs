namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Writes the HTML of a report. Everything but the 3-D view is plain markup, and every word that comes from a user passes
/// through <see cref="Words.Escaped"/>. The page's own policy forbids it to load anything.
/// </summary>
internal sealed class Page(Emitter html, List<StepRow> steps, List<MeshSummary> meshes)
{
    private const int MostRows = 200, MostLoops = 12;

    // The page's scripts, each of which uses only those before it.
    private static readonly string[] Scripts = ["unpack", "scale", "camera", "renderer", "layers", "panel", "viewer"];

    public static void Write(Stream stream, string title, PageContents contents)
    {
        (ReportedRun? run, List<StepRow> steps, List<MeshSummary> meshes, List<ReportedLoop> loops) = contents;
        var html = new Emitter(stream);
        var page = new Page(html, steps, meshes);
        page.WriteHead(title);
        page.WriteRun(run);
        page.WriteLoops(loops);
        page.WriteViewer();
        page.WriteSteps();
        page.WriteWarnings();
        for (int m = 0; m < meshes.Count; m++)
            page.WriteDetails(m);
        html.Line("</main>");
        foreach ((int m, MeshSummary mesh) in meshes.Index().Where(pair => pair.Item.View is not null))
            html.Text($"<script type=\"application/json\" id=\"view{m}\">").Raw<byte>(mesh.View).Line("</script>");
        string scripts = string.Join('\n', Scripts.Select(name => Resource($"{name}.js")));
        html.Line($"<script>\n\"use strict\";\n{scripts}</script>\n</body>\n</html>").Flush();
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void WriteHead(string title) => html.Line($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
        <title>{Words.Escaped(title)} · MeshHub</title>
        <style>
        {Resource("report.css")}</style>
        </head>
        <body>
        <header><h1>{Words.Escaped(title)}</h1><p>{Headline()}</p></header>
        <main>
        """);

    private string Headline() => (meshes.Count > 1 ? $"{meshes[0].Cells:N0} → " : "") + $"{meshes[^1].Cells:N0} cells"
        + (steps.Count > 0 ? $" in {steps.Sum(step => step.Time.TotalSeconds):F2} s" : "")
        + (steps.Sum(step => step.Warnings.Count) is > 0 and var count
            ? $" · <a href=\"#warnings\">{count} warning{(count > 1 ? "s" : "")}</a>"
            : "");

    private void WriteRun(ReportedRun? run)
    {
        if (run is null or { Command: null, PipelineText: null })
            return;
        html.Line("<section id=\"run\">");
        if (run.Command is { } command)
            html.Line($"<div><code id=\"command\">{Words.Escaped(command)}</code><button id=\"copy\">Copy</button></div>");
        if (run is { PipelineFile: { } path, PipelineText: { } text })
        {
            html.Line($"<details><summary>The pipeline file {Words.Escaped(path)}</summary><pre>")
                .Line($"{string.Join('\n', text.TrimEnd().Split('\n').Select(Words.Escaped))}</pre></details>");
        }
        html.Line("</section>");
    }

    // A loop within another runs many times, and its last runs matter most.
    private void WriteLoops(List<ReportedLoop> loops)
    {
        foreach ((int index, ReportedLoop loop) in loops.Index().TakeLast(MostLoops))
        {
            html.Line($"<section><h2>Convergence{(loops.Count > 1 ? $" of loop {index + 1}" : "")}</h2><div class=\"plots\">");
            foreach (ReportedFigure figure in loop.Figures)
                ConvergencePlot.Write(html, figure);
            html.Line("</div></section>");
        }
    }

    private void WriteViewer()
    {
        IEnumerable<string> choices = meshes.Select((_, m) =>
            $"<option value=\"{m}\"{(m == meshes.Count - 1 ? " selected" : "")}>{Title(m)}</option>");
        html.Line($"""
            <section id="viewer">
            <div id="controls">
            <label{(meshes.Count > 1 ? "" : " hidden")}>After <select id="step">{string.Concat(choices)}</select></label>
            <label>Colour <select id="color"></select></label>
            <label>Range <input id="low" aria-label="Low end of the range"> to
            <input id="high" aria-label="High end of the range"></label>
            <label><input id="log" type="checkbox"> log</label>
            <label>Cut <select id="axis">
            <option value="-1">none<option value="0">x<option value="1">y<option value="2">z</select></label>
            <input id="position" type="range" min="1" aria-label="Position of the cut">
            <label><input id="flip" type="checkbox"> other side</label>
            <label><input id="edges" type="checkbox" checked> edges</label>
            </div>
            <div id="stage"><canvas id="canvas"></canvas><svg id="marks"></svg><div id="legend"></div>
            <svg id="axes" viewBox="-50 -50 100 100"></svg><button id="reset">Reset view</button>
            <p id="status">The 3-D view needs JavaScript.</p></div>
            <aside id="panel"><div id="card" aria-live="polite"></div>
            <div id="lists"><div id="strays" hidden><h3 id="offTitle"></h3><div id="off" class="spots"></div></div>
            <div id="poor" hidden><h3><label>Worst cells by <select id="measure"></select></label></h3>
            <div id="worst" class="spots"></div></div></div></aside>
            </section>
            """);
    }

    private void WriteSteps()
    {
        if (steps.Count == 0)
            return;
        html.Line("<section><h2>Steps</h2><table id=\"steps\">")
            .Line("<tr><th>step<th>cells<th>points<th>least quality<th>mean quality<th>time<th>notes");
        foreach ((int s, StepRow step) in steps.Index())
        {
            MeshSummary mesh = meshes[step.Mesh];
            QualityStatistics? quality = mesh.Quality.FirstOrDefault(statistics =>
                statistics.Measure == QualityMeasure.MeanRatio);
            string notes = string.Join(", ", step.Notes.Select(note => $"{note.Key} {Words.Of(note.Value)}"));
            html.Text(
                $"<tr data-mesh=\"{step.Mesh}\"><td>{s + 1}. {Words.Escaped(step.Title)}<td>{mesh.Cells:N0}<td>{mesh.Points:N0}")
                .Line($"<td>{quality?.Min:F3}<td>{quality?.Mean:F3}<td>{step.Time.TotalSeconds:F2} s<td>{Words.Escaped(notes)}");
        }
        html.Line("</table></section>");
    }

    private void WriteWarnings()
    {
        string items = string.Concat(steps.SelectMany(step => step.Warnings).Select(warning => $"<li>{Words.Escaped(warning)}"));
        string list = items.Length > 0 ? $"<ul>{items}</ul>" : "<p>None.</p>";
        if (steps.Count > 0)
            html.Line($"<section id=\"warnings\"><h2>Losses and warnings</h2>{list}</section>");
    }

    private void WriteDetails(int m)
    {
        MeshSummary mesh = meshes[m];
        html.Line($"<div class=\"details\" data-mesh=\"{m}\"{(m == meshes.Count - 1 ? "" : " hidden")}>");
        if (mesh.Quality.Count > 0)
        {
            string key = m == 0
                ? ""
                : $"<span class=\"key\"><i class=\"before\"></i>{Title(0)} <i class=\"after\"></i>{Title(m)}</span>";
            html.Line($"<section><h2>Quality {key}</h2><div class=\"charts\">");
            foreach (QualityStatistics after in mesh.Quality)
                WriteHistogram(m == 0 ? null : meshes[0].Quality.FirstOrDefault(before =>
                    before.Measure == after.Measure), after);
            html.Line("</div></section>");
        }
        html.Line("<div class=\"lists\">");
        WriteList("Mesh", mesh.Facts);
        WriteList("Groups", mesh.Groups);
        WriteList("Fields", mesh.Fields);
        html.Line("</div></div>");
    }

    // Bars show shares, so that meshes of different size compare. A bin that is not empty always shows.
    private void WriteHistogram(QualityStatistics? before, QualityStatistics after)
    {
        static double Share(QualityStatistics s, int bin) => (double)s.Counts[bin] / s.Counts.Sum();
        (string Name, QualityStatistics Data)[] series = before is null
            ? [("after", after)]
            : [("before", before), ("after", after)];
        double tallest = series.Max(s => Enumerable.Range(0, after.Counts.Length).Max(bin => Share(s.Data, bin)));
        html.Line($"<figure><figcaption>{QualityStatistics.NameOf(after.Measure)}</figcaption><div class=\"bars\">");
        for (int bin = 0; bin < after.Counts.Length; bin++)
        {
            html.Text($"<div data-limit=\"{(bin < after.Limits.Length ? Words.Of(after.Limits[bin]) : "")}\">");
            foreach ((string name, QualityStatistics s) in series)
            {
                double height = s.Counts[bin] == 0 ? 0 : Math.Max(100 * Share(s, bin) / tallest, 2);
                html.Text($"<i class=\"{name}\" style=\"height:{Words.Of(height, 3)}%\"")
                    .Text($" title=\"{s.Counts[bin]:N0} cells, {100 * Share(s, bin):F1}%\"></i>");
            }
            html.Line("</div>");
        }
        html.Line("</div><table><tr><th><th>least<th>mean<th>greatest");
        foreach ((string name, QualityStatistics s) in series)
        {
            html.Text($"<tr><td>{(before is null ? "" : name)}")
                .Line($"<td>{Words.Of(s.Min, 3)}<td>{Words.Of(s.Mean, 3)}<td>{Words.Of(s.Max, 3)}");
        }
        html.Line("</table></figure>");
    }

    private void WriteList(string title, (string Name, string Value)[] rows)
    {
        html.Line($"<section><h2>{title}</h2>{(rows.Length == 0 ? "<p>None.</p>" : "")}<table>");
        foreach ((string name, string value) in rows.Take(MostRows))
            html.Line($"<tr><td>{Words.Escaped(name)}<td>{Words.Escaped(value)}");
        html.Line($"{(rows.Length > MostRows ? $"<tr><td>and {rows.Length - MostRows:N0} more<td>" : "")}</table></section>");
    }

    private string Title(int mesh) => steps.FindIndex(step => step.Mesh == mesh) is >= 0 and var s
        ? Words.Escaped($"{s + 1}. {Words.OneLine(steps[s].Title, 60)}")
        : "";
}
