using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// The line that each step of a run gets as it ends. The lines form a table, whose columns are measured beforehand from the
/// pipeline.
/// </summary>
internal sealed class StepLines(Pipeline pipeline)
{
    private const int WidestTitle = 40;

    private readonly int titleWidth = Titles(pipeline.Steps).Append($"read {pipeline.Input}")
        .Select(title => Screen.Columns(title)).Where(width => width <= WidestTitle).DefaultIfEmpty().Max();

    private readonly bool hasQuality = pipeline.Steps.Any(step => step is not OutputStep);

    /// <summary>A step's line. Where the columns do not fit the width, the figures follow each other.</summary>
    public string Of(StepSummary step, int width)
    {
        string title = $"{Ink.Name.On(step.Name)} {Terminal.Plain(step.Path ?? "")}".TrimEnd();
        string time = $"{step.Time.TotalSeconds:F2} s", quality = step.LeastQuality is { } least ? Quality(least) : "";
        string notes = Terminal.Plain(string.Join(", ", step.Notes.Select(note => $"{note.Key} {note.Value:G6}")));
        string cells = step.Cells == 1 ? "1 cell " : $"{step.Cells:N0} cells";
        string figures = $"  {cells,17}  {(hasQuality ? quality.PadRight(Quality(0).Length) + "  " : "")}{time}";
        if (titleWidth + figures.Length <= width)
            return $"{Screen.Padded(title, titleWidth)}{figures}  {notes}".TrimEnd();
        return $"{title}: " + string.Join(", ", ((string[])[cells.TrimEnd(), quality, time, notes]).Except([""]));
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
