using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// The line that each step of a run gets as it ends. The lines form a table, whose columns are measured beforehand from the
/// pipeline.
/// </summary>
internal sealed class StepLines(Pipeline pipeline)
{
    private const int WidestTitle = 40;

    private readonly int titleWidth = Widest([.. Titles(pipeline.Steps), $"read {pipeline.Input}"]);
    private readonly bool hasQuality = pipeline.Steps.Any(step => step is not OutputStep);

    /// <summary>A step's line. Where the columns do not fit the width, the figures follow each other.</summary>
    public string Of(StepSummary step, int width)
    {
        string title = $"{Ink.Name.On(step.Name)} {Terminal.Plain(step.Path ?? "")}".TrimEnd();
        string time = $"{step.Time.TotalSeconds:F2} s", quality = step.LeastQuality is { } least ? Quality(least) : "";
        string notes = step.Notes.Count == 0 ? ""
            : Terminal.Plain(string.Join(", ", step.Notes.Select(note => $"{note.Key} {note.Value:G6}")));
        string cells = step.Cells == 1 ? "1 cell " : $"{step.Cells:N0} cells";
        string figures = $"  {cells,17}  {(hasQuality ? quality.PadRight(Quality(0).Length) + "  " : "")}{time}";
        if (titleWidth + figures.Length <= width)
            return $"{Screen.Padded(title, titleWidth)}{figures}  {notes}".TrimEnd();
        return $"{title}: " + string.Join(", ", ((string[])[cells.TrimEnd(), quality, time, notes]).Except([""]));
    }

    // A query over numbers would have to be compiled at every start.
    private static int Widest(string[] titles)
    {
        int widest = 0;
        foreach (string title in titles)
            widest = Screen.Columns(title) is <= WidestTitle and var width ? Math.Max(widest, width) : widest;
        return widest;
    }

    private static string Quality(double least) => $"least quality {least:F3}";

    private static IEnumerable<string> Titles(IEnumerable<Step> steps) => steps.SelectMany(step => step switch
    {
        OutputStep output => [$"write {output.Path}"],
        StageStep stage => [stage.Name],
        RepeatStep repeat => Titles(repeat.Round(10)),
        _ => [],
    });
}
