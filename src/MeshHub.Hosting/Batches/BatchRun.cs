using System.Text.Json.Serialization;

namespace MeshHub.Hosting;

/// <summary>What became of one input of a batch.</summary>
/// <param name="Input">The path of the input.</param>
public sealed record JobResult(string Input)
{
    /// <summary>Whether it was left out, because the option "resume" found it finished.</summary>
    public bool Skipped { get; init; }

    /// <summary>Why it failed; null if it did not.</summary>
    public string? Error { get; init; }

    /// <summary>What each step did, if it succeeded.</summary>
    public IReadOnlyList<StepSummary> Steps { get; init; } = [];

    /// <summary>Its warnings, if it succeeded.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The options that had no effect on this input. They may have had one on another.</summary>
    [JsonInclude]
    internal IReadOnlyList<IdleOption> Idle { get; init; } = [];
}

/// <summary>How a batch checks and runs the pipeline of one job.</summary>
internal sealed record JobRunner(Action<Pipeline> Check, Func<Pipeline, RunResult> Run);

/// <summary>Runs jobs side by side. A job that fails is recorded and the rest go on; only cancellation stops them all.</summary>
internal static class BatchRun
{
    public static JobResult[] Execute(JobRunner runner, IReadOnlyList<BatchJob> jobs, IProgress<RunProgress>? progress,
        CancellationToken cancellation)
    {
        var results = new JobResult[jobs.Count];
        if (jobs.Count == 0)
            return results;

        // A mistake in the pipeline itself is reported once, and not for each file.
        runner.Check(jobs[0].Pipeline);
        RunOptions options = RunOptions.Of(jobs[0].Pipeline.Settings);
        int threads = options.Threads ?? Environment.ProcessorCount, done = 0;
        Work.Limit(threads, cancellation);
        progress?.Report(new($"0 of {jobs.Count} files", 0));
        Work.For(jobs.Count, i =>
        {
            results[i] = options.Resume && jobs[i].IsFinished()
                ? new(jobs[i].Input) { Skipped = true }
                : Run(runner, jobs[i], Math.Max(threads / jobs.Count, 1), progress);
            int count = Interlocked.Increment(ref done);
            progress?.Report(new($"{count} of {jobs.Count} files", (double)count / jobs.Count));
        });
        return results;
    }

    /// <summary>
    /// Warns once of each option that had no effect on any input, and adds that to the warnings of each. A job that was skipped
    /// or has failed might have used the option, so then nothing is said.
    /// </summary>
    public static JobResult[] WithIdleOptions(JobResult[] results, IProgress<RunProgress>? progress)
    {
        string[] warnings = [.. results.Take(1).SelectMany(first => first.Idle)
            .Where(option => results.All(job => job.Idle.Any(own => own.Key == option.Key))).Select(option => option.Warning)];
        foreach (string warning in warnings)
            progress?.Report(new("", Warning: warning));
        return Array.ConvertAll(results, job => job with { Warnings = [.. job.Warnings, .. warnings] });
    }

    public static string Named(string message, string input) =>
        message.Contains(input, StringComparison.Ordinal) ? message : $"{input}: {message}";

    private static JobResult Run(JobRunner runner, BatchJob job, int threads, IProgress<RunProgress>? progress)
    {
        try
        {
            foreach (string output in job.Outputs
                .Where(path => Path.GetDirectoryName(path)?.Contains("${", StringComparison.Ordinal) == false))
                PendingFiles.Translate(output, () => Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!));
            RunResult result = runner.Run(job.Pipeline.With("threads", threads).With("resume", false));
            string[] warnings = [.. result.Warnings.Where(warning => result.Idle.All(option => option.Warning != warning))];
            foreach (string warning in warnings)
                progress?.Report(new(job.Input, Warning: Named(warning, job.Input)));
            return new(job.Input) { Steps = result.Steps, Warnings = warnings, Idle = result.Idle };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new(job.Input) { Error = Named(error is OutOfMemoryException ? "out of memory" : error.Message, job.Input) };
        }
    }
}
