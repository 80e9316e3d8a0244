namespace MeshHub.Hosting;

/// <summary>One input of a batch, with the single run that it gets.</summary>
/// <param name="Input">The path of the input.</param>
/// <param name="Pipeline">The pipeline with that input, and with <c>${name}</c> filled in.</param>
internal sealed record BatchJob(string Input, Pipeline Pipeline)
{
    /// <summary>Every path that it writes. Those in a repeat may still have <c>${round}</c> in them.</summary>
    public IEnumerable<string> Outputs => Written(Pipeline.Steps)
        .Concat(Pipeline.Settings.Where(setting => setting.Name is "report" or "history").Select(setting => setting.AsPath()));

    /// <summary>
    /// Whether an earlier run finished it. Outputs appear only when a run succeeds, so it is enough that they are there and
    /// no older than the input and the pipeline file. An empty input only marks a folder, so its date tells nothing.
    /// </summary>
    public bool IsFinished()
    {
        string[] outputs = [.. Outputs.Select(path => Variables.Fill(path, Variables.Round, "1"))];
        DateTime changed = new[] { Input, Pipeline.File ?? Input }.Max(File.GetLastWriteTimeUtc);
        return outputs.Length > 0 && new FileInfo(Input) is { Exists: true, Length: > 0 } && outputs.All(path =>
            File.Exists(path) && File.GetLastWriteTimeUtc(path) >= changed &&
            !FileNames.OnDisk.Equals(Path.GetFullPath(path), Path.GetFullPath(Input)));
    }

    private static IEnumerable<string> Written(IEnumerable<Step> steps) => steps.SelectMany(step => step switch
    {
        OutputStep output => [output.Path],
        RepeatStep repeat => Written(repeat.Body),
        _ => [],
    });
}

/// <summary>
/// Turns a pipeline with a pattern or a list of inputs into independent jobs, in an order that depends on the paths alone.
/// <see cref="BatchRun"/> runs any share of them.
/// </summary>
internal static class Batch
{
    public static bool IsBatch(Pipeline pipeline) =>
        pipeline.Inputs.Count > 1 || (pipeline.Input is { } input && Glob.IsPattern(input));

    /// <summary>The pipeline of a single run, with the name of its input filled in.</summary>
    public static Pipeline Single(Pipeline pipeline) => IsBatch(pipeline)
        ? throw pipeline.Inputs[0].Error("names several files, but one is needed here")
        : pipeline.Named(pipeline.Input is null or "-" ? "mesh" : WithoutExtension(NameOf(pipeline.Input)));

    public static IReadOnlyList<BatchJob> Jobs(Pipeline pipeline) => Jobs(pipeline, FileNames.OnDisk);

    public static IReadOnlyList<BatchJob> Jobs(Pipeline pipeline, FileNames names)
    {
        // In an output, * is short for ${name}, which a shell would expand.
        pipeline = pipeline with
        {
            Steps = [.. pipeline.Steps.Select(Starred)],
            Settings = [.. pipeline.Settings.Select(Starred)],
        };
        BatchJob[] jobs =
            [.. pipeline.Inputs.SelectMany(input => JobsOf(pipeline, input)).DistinctBy(job => Path.GetFullPath(job.Input), names)];

        // On a rerun, a pattern may match what another job wrote the first time.
        HashSet<string> written = jobs
            .SelectMany(job => job.Outputs.Select(Path.GetFullPath).Except([Path.GetFullPath(job.Input)], names))
            .ToHashSet(names);
        BatchJob[] fresh = Array.FindAll(jobs, job => !written.Contains(Path.GetFullPath(job.Input)));
        RequireOwnOutputs(fresh, names);
        return fresh.Length > 0
            ? WithNeighbours(fresh)
            : throw new UsageException("the batch has no input that is not also another one's output");
    }

    private static IEnumerable<BatchJob> JobsOf(Pipeline pipeline, Setting input)
    {
        string path = Path.TrimEndingDirectorySeparator(input.AsPath());
        (string root, string[] files) = Glob.IsPattern(path)
            ? Glob.Find(path)
            : (Path.GetDirectoryName(path) ?? "", [Path.GetFileName(path)]);
        if (files.Length == 0)
            throw new MeshHubException($"{Setting.Prefix(input.Place)}{path}: no file matches");
        return files.Select(file => new BatchJob(
            Path.Combine(root, file),
            pipeline.Named(WithoutExtension(file)) with
            {
                Inputs = [input with { Value = Path.Combine(root, file), Folder = null }],
            }));
    }

    private static void RequireOwnOutputs(BatchJob[] jobs, FileNames names)
    {
        Dictionary<string, (BatchJob Job, string Path)> writers = new(names);
        foreach (BatchJob job in jobs)
        {
            foreach (string output in job.Outputs.DistinctBy(Path.GetFullPath))
            {
                string path = Path.GetFullPath(output);
                if (writers.TryAdd(path, (job, path)) || ReferenceEquals(writers[path].Job, job))
                    continue;
                throw new UsageException($"{writers[path].Job.Input} and {job.Input} would both be written to {output}" +
                    (writers[path].Path == path
                        ? "; give each input its own name, and put * or ${name} in the output"
                        : $", since {FileNames.Reason}; rename one of them"));
            }
        }
    }

    // Only an output's format knows whether it needs a folder to itself, so each is told of another that goes to the same.
    private static BatchJob[] WithNeighbours(BatchJob[] jobs)
    {
        static (string?, string) Place(string path) =>
            (Path.GetDirectoryName(Path.GetFullPath(path)), FormatChoice.Extension(path));
        ILookup<(string?, string), string> outputs = jobs.SelectMany(job => job.Outputs).ToLookup(Place);
        Step Told(Step step) => step switch
        {
            OutputStep output when outputs[Place(output.Path)].FirstOrDefault(path => path != output.Path) is { } other =>
                output with { Settings = [.. output.Settings, new(MeshOutput.Neighbour, other)] },
            RepeatStep repeat => repeat with { Body = [.. repeat.Body.Select(Told)] },
            _ => step,
        };
        return Array.ConvertAll(jobs, job =>
            job with { Pipeline = job.Pipeline with { Steps = [.. job.Pipeline.Steps.Select(Told)] } });
    }

    private static Step Starred(Step step) => step switch
    {
        OutputStep output => output with { Path = Starred(output.Path) },
        RepeatStep repeat => repeat with { Body = [.. repeat.Body.Select(Starred)] },
        _ => step,
    };

    // A geometry may be a shape, which is no path.
    private static Setting Starred(Setting setting) =>
        setting.Name is "report" or "history" or "geometry" && Path.HasExtension(setting.Value) && !setting.Value.Contains('(')
            ? setting with { Value = Starred(setting.Value) }
            : setting;

    private static string Starred(string path) =>
        path.Replace("**/*", "*", StringComparison.Ordinal).Replace("*", "${name}", StringComparison.Ordinal);

    private static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    private static string WithoutExtension(string path) => Path.ChangeExtension(FormatChoice.WithoutGzip(path), null);
}
