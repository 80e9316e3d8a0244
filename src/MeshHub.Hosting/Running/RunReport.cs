namespace MeshHub.Hosting;

/// <summary>
/// The file of <c>--report</c>: shows each step to the format that writes it, with the warnings that the step gave.
/// </summary>
internal sealed class RunReport
{
    private readonly RunState run;
    private readonly MeshOutput output;
    private readonly IReportWriter writer;
    private int warningsSeen;

    public RunReport(RunState run, string path, Pipeline pipeline)
    {
        this.run = run;
        output = new(run.Catalog, new(path, []), [.. run.Settings.Where(setting => setting.Name != "to")])
        {
            Uses = run.Uses,
            Warn = run.Warn,
        };
        writer = output.Writer as IReportWriter
            ?? throw new UsageException($"--report {path}: {output.Format.Title} cannot report on a run; name an .html file");
        string? command = pipeline.Command is { } words ? ShellWords.Join(["meshhub", .. words]) : null;
        output.Format.Plugin.Guard(() => writer.Begin(new(command, pipeline.File, pipeline.FileText)), Path);
    }

    public string Path => output.Path;

    public void Add(Mesh mesh, StepSummary step)
    {
        var reported =
            new ReportedStep($"{step.Name} {step.Path}".TrimEnd(), mesh, step.Time, step.Notes, run.Warnings[warningsSeen..]);
        warningsSeen = run.Warnings.Count;
        output.Format.Plugin.Guard(() => writer.Add(reported), Path);
    }

    public void Add(ReportedLoop loop)
    {
        loop = loop with { Warnings = run.Warnings[warningsSeen..] };
        warningsSeen = run.Warnings.Count;
        output.Format.Plugin.Guard(() => writer.AddLoop(loop), Path);
    }

    public void Write() => output.Write(run.Files, run.Lose, writer.WriteReport);
}
