using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Reports what each step of a run did.</summary>
internal static class RunSummary
{
    public static string Text(RunResult result) => Terminal.Table(result.Steps.Select(step => new[]
    {
        $"{step.Name} {step.Path}".TrimEnd(),
        $"{step.Cells,11:N0} cells",
        step.LeastQuality is { } quality ? $"least quality {quality:F3}" : "",
        $"{step.Time.TotalSeconds:F2} s",
        string.Join(", ", step.Notes.Select(note => $"{note.Key} {note.Value:G6}")),
    }));

    public static void WriteJson(Utf8JsonWriter json, RunResult result)
    {
        json.WriteStartObject();
        json.WriteStartArray("steps");
        foreach (StepSummary step in result.Steps)
        {
            json.WriteStartObject();
            json.WriteString("name", step.Name);
            json.WriteString("path", step.Path);
            json.WriteNumber("cells", step.Cells);
            json.WriteNumber("points", step.Points);
            json.WriteReal("least_quality", step.LeastQuality);
            json.WriteNumber("seconds", step.Time.TotalSeconds);
            json.WriteStartObject("notes");
            foreach ((string name, double value) in step.Notes)
                json.WriteReal(name.Replace(' ', '_'), value);
            json.WriteEndObject();
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("warnings");
        foreach (string warning in result.Warnings)
            json.WriteStringValue(warning);
        json.WriteEndArray();
        json.WriteEndObject();
    }
}
