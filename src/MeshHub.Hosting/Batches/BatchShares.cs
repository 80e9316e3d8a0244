using System.Text.Json;

namespace MeshHub.Hosting;

/// <summary>Shares the jobs of a batch out over the ranks. Each job runs on one rank, as on a single machine.</summary>
internal static class BatchShares
{
    /// <summary>Returns the results of all jobs, on every rank.</summary>
    public static JobResult[] Execute(JobRunner runner, Pipeline pipeline, Ranks ranks, IProgress<RunProgress>? progress,
        CancellationToken cancellation)
    {
        IReadOnlyList<BatchJob> jobs = Batch.Jobs(pipeline.With("distributed", false));

        // No rank may start to write before all have listed the inputs.
        if (ranks.Each(jobs.Count).Distinct().Count() > 1)
            throw new MeshHubException("the ranks find different inputs; all must share the folder");
        int[] rankOf = ranks.Gather(ranks.Index == 0 ? Assign(jobs, ranks.Count) : [])[0];
        JobResult[] own = BatchRun.Execute(runner, [.. jobs.Where((_, job) => rankOf[job] == ranks.Index)], null, cancellation);

        Queue<JobResult>[] shares = Array.ConvertAll(
            ranks.Gather(JsonSerializer.SerializeToUtf8Bytes(own, Json)),
            bytes => JsonSerializer.Deserialize<Queue<JobResult>>(bytes, Json)!);
        JobResult[] results = Array.ConvertAll(rankOf, rank => shares[rank].Dequeue());
        foreach (JobResult result in results)
        {
            foreach (string warning in result.Warnings)
                progress?.Report(new(result.Input, Warning: BatchRun.Named(warning, result.Input)));
        }
        return BatchRun.WithIdleOptions(results, progress);
    }

    private static JsonSerializerOptions Json { get; } =
        new() { NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals };

    // The largest file first, each to the rank with the fewest bytes so far.
    private static int[] Assign(IReadOnlyList<BatchJob> jobs, int count)
    {
        long[] sizes = [.. jobs.Select(job => 1 + (File.Exists(job.Input) ? new FileInfo(job.Input).Length : 0))],
            loads = new long[count];
        int[] rankOf = new int[jobs.Count];
        foreach (int job in Enumerable.Range(0, jobs.Count).OrderByDescending(job => sizes[job]))
            loads[rankOf[job] = Array.IndexOf(loads, loads.Min())] += sizes[job];
        return rankOf;
    }
}
