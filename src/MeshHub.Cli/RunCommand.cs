using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub run</c>, and the running and reporting that it shares with a chain of stages.</summary>
internal static class RunCommand
{
    public static OptionSet OwnOptions { get; } = new(typeof(Options));

    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "run", arguments, OwnOptions);
        var options = (Options)OwnOptions.Bind(line.Own, "'run'")!;
        Setting[] variables = Array.ConvertAll(options.Set, text => text.Split('=', 2) is [{ Length: > 0 } name, var value]
            ? new Setting(name, value)
            : throw new UsageException($"--set takes NAME=VALUE, and not '{text}'"));

        // The command line wins over the file.
        Pipeline pipeline = Pipeline.Load(line.RequirePaths("run", "PIPELINE.yaml")[0], variables).With(line.Settings);
        return options.DryRun ? Validate(host, pipeline) : Execute(host, pipeline, cancellation);
    }

    /// <summary>Runs a pipeline with progress, and reports on it.</summary>
    public static int Execute(MeshHost host, Pipeline pipeline, CancellationToken cancellation, OverwriteGuard? guard = null)
    {
        pipeline = pipeline with { Command = Environment.GetCommandLineArgs()[1..] };
        RunOptions options = RunOptions.Of(pipeline.Settings);
        Screen.IsColourless |= options.Json;
        Terminal.IsMuted = options.Distributed && Mpi.Ranks.Index > 0;
        if (Batch.IsBatch(pipeline))
            return ExecuteBatch(host, pipeline, options, cancellation);
        RunResult result = ExecuteOne(host, pipeline, options, guard, cancellation);
        if (guard?.Finish() is { } warning)
        {
            Terminal.Warn(warning);
            result = result with { Warnings = [.. result.Warnings, warning] };
        }
        if (options.Json)
            RunSummary.PrintJson(result);
        return 0;
    }

    /// <summary>Reports on a batch, and returns its exit status.</summary>
    public static int Report(IReadOnlyList<JobResult> jobs, RunOptions options)
    {
        foreach (JobResult job in jobs.Where(job => job.Error is not null && !Terminal.IsMuted))
            Terminal.Error(job.Error!);
        if (options.Json)
            RunSummary.PrintJson(jobs);
        else if (!options.Quiet)
            Terminal.Say(RunSummary.Text(jobs));
        return jobs.Any(job => job.Error is not null) ? 1 : 0;
    }

    private static RunResult ExecuteOne(MeshHost host, Pipeline pipeline, RunOptions options, OverwriteGuard? guard,
        CancellationToken cancellation)
    {
        StepLines? lines = options.Json || options.Quiet ? null : new(pipeline);
        bool hasShownWrite = false;
        void Finished(StepSummary step)
        {
            guard?.KeepOld(step);
            if (lines is null)
                return;
            Terminal.Say(lines.Of(step, Screen.ErrorWidth));
            hasShownWrite |= step.Files is [not "-", ..];
        }

        try
        {
            using var progress = new ProgressLine(options.Quiet) { Finished = Finished };
            return host.Run(pipeline, progress, cancellation);
        }
        catch (MeshHubException) when (hasShownWrite)
        {
            Terminal.Warn("the run has failed, so what it wrote above is not kept");
            throw;
        }
    }

    private static int ExecuteBatch(MeshHost host, Pipeline pipeline, RunOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<JobResult> jobs;
        using (var progress = new ProgressLine(options.Quiet))
            jobs = host.RunBatch(pipeline, progress, cancellation);
        return Report(jobs, options);
    }

    private static int Validate(MeshHost host, Pipeline pipeline)
    {
        host.Validate(pipeline);
        RunOptions options = RunOptions.Of(pipeline.Settings);
        IReadOnlyList<BatchJob> jobs = Batch.IsBatch(pipeline)
            ? Batch.Jobs(pipeline)
            : [new(pipeline.Input ?? "", Batch.Single(pipeline))];
        if (options.Json)
            RunSummary.PrintJson(jobs);
        else if (!options.Quiet)
            Terminal.Say(RunSummary.Text(jobs));
        return 0;
    }

    private sealed record Options
    {
        [Option("Give a variable of the pipeline its value, as NAME=VALUE. The option may be repeated.")]
        public string[] Set { get; init; } = [];

        [Option("Check the pipeline and list its files, but run nothing.")]
        public bool DryRun { get; init; }
    }
}
