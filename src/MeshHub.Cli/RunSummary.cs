using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Reports what became of each input of a batch, and gives any run as JSON.</summary>
internal static class RunSummary
{
    public static string Text(IReadOnlyList<JobResult> jobs) =>
        Terminal.Table(jobs.Select(job => job.Steps.Count == 0
            ? [job.Input, Status(job)]
            : new[] { job.Input, Status(job), $"{job.Steps[^1].Cells,11:N0} cells",
                $"{job.Steps.Sum(step => step.Time.TotalSeconds):F2} s" }),
            ink: (row, column) => column != 1 || jobs[row].Skipped ? Ink.None : jobs[row].Error is null ? Ink.Good : Ink.Bad) +
        $"\n{Count(jobs, "done")} done, {Count(jobs, "skipped")} skipped, {Count(jobs, "failed")} failed";

    public static string Text(IReadOnlyList<BatchJob> jobs) =>
        Terminal.Table(jobs.Select(job => new[] { job.Input, "->", string.Join(", ", job.Outputs) })) +
        "\nthe pipeline is valid; nothing was run";

    public static void PrintJson(RunResult result) =>
        JsonOutput.PrintObject(json => WriteRun(json, result.Steps, result.Warnings));

    public static void PrintJson(IReadOnlyList<JobResult> jobs) => JsonOutput.PrintObject(json =>
    {
        foreach (string status in (string[])["done", "skipped", "failed"])
            json.WriteNumber(status, Count(jobs, status));
        json.WriteObjects("jobs", jobs, job =>
        {
            json.WriteString("input", job.Input);
            json.WriteString("status", Status(job));
            json.WriteString("error", job.Error);
            WriteRun(json, job.Steps, job.Warnings);
        });
    });

    /// <summary>What a dry run found.</summary>
    public static void PrintJson(IReadOnlyList<BatchJob> jobs) => JsonOutput.PrintObject(json =>
    {
        json.WriteObjects("jobs", jobs, job =>
        {
            json.WriteString("input", job.Pipeline.Input);
            json.WriteStrings("outputs", job.Outputs);
        });
    });

    private static void WriteRun(Utf8JsonWriter json, IReadOnlyList<StepSummary> steps, IReadOnlyList<string> warnings)
    {
        json.WriteObjects("steps", steps, step =>
        {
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
        });
        json.WriteStrings("warnings", warnings);
    }

    private static string Status(JobResult job) => job.Skipped ? "skipped" : job.Error is null ? "done" : "failed";

    private static int Count(IReadOnlyList<JobResult> jobs, string status) => jobs.Count(job => Status(job) == status);
}
