namespace MeshHub.Testing;

/// <summary>
/// Gives a reader damaged files: cut off, with huge or negative counts, indices out of range, NaN, words for numbers, and
/// lines missing or doubled. Each must end in a mesh, or in an error of one line that names the file. A crash, a hang or a
/// large allocation is a failure. The same seed gives the same files.
/// </summary>
public static class MutationSuite
{
    private const long MostAllocation = 128 << 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Damages files that the format itself writes, and lists the failures in words.</summary>
    /// <param name="host">A host that has the format, which must be able to read and write.</param>
    /// <param name="format">The format's name.</param>
    /// <param name="cases">The number of damaged files.</param>
    /// <param name="seed">Chooses the damage.</param>
    public static IReadOnlyList<string> Check(MeshHost host, string format, int cases = 500, int seed = 1)
    {
        using var bench = new FormatBench(host, format);
        if (bench is not { Capabilities: { } capabilities, Reads: true })
            throw new ArgumentException($"format '{format}' must be able to read and write, or be given sample files",
                nameof(format));
        List<Original> originals = [];
        foreach (Specimen specimen in Specimens.Rich(capabilities))
        {
            foreach (string encoding in FormatBench.Encodings)
            {
                bench.Write(specimen.Mesh, encoding);
                if (bench.Files() is var files && !originals.Exists(known => SampleFile.Same(known.Files, files)))
                    originals.Add(new($"{specimen.Name}, --{encoding}", files));
            }
        }
        return Run(bench, originals, cases, seed);
    }

    /// <summary>Damages copies of a small, sound file, and lists the failures in words.</summary>
    /// <param name="host">A host that has the format.</param>
    /// <param name="format">The format's name.</param>
    /// <param name="paths">The file, then any files in or below its folder that it refers to.</param>
    /// <param name="cases">The number of damaged files.</param>
    /// <param name="seed">Chooses the damage.</param>
    public static IReadOnlyList<string> CheckFile(MeshHost host, string format, IReadOnlyList<string> paths,
        int cases = 500, int seed = 1)
    {
        using var bench = new FormatBench(host, format);
        string folder = Path.GetDirectoryName(Path.GetFullPath(paths[0]))!;
        string NameOf(string path) =>
            Path.GetRelativePath(folder, path) is var below && !Path.IsPathRooted(below) && below is not ['.', '.', ..]
                ? below
                : Path.GetFileName(path);
        SampleFile[] files = [.. paths.Select(path => new SampleFile(NameOf(path), File.ReadAllBytes(path)))];
        return Run(bench, [new(files[0].Name, files)], cases, seed);
    }

    // The cases run on a thread of their own, which can be left behind if the reader hangs.
    private static List<string> Run(FormatBench bench, List<Original> originals, int cases, int seed)
    {
        List<string> failures = [];
        string current = "";
        using var stop = new CancellationTokenSource();
        CancellationToken cancellation = stop.Token;
        Task running = Task.Factory.StartNew(RunCases, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        for (string? seen = null; Task.WaitAny([running], Patience) < 0; seen = Volatile.Read(ref current))
        {
            if (!ReferenceEquals(seen, Volatile.Read(ref current)))
                continue;
            List<string> found = [.. failures, $"{seen}: the reader did not end"];
            stop.Cancel();
            return found;
        }
        running.GetAwaiter().GetResult();
        return failures;

        void RunCases()
        {
            var random = new Random(seed);
            HashSet<string> known = [];
            foreach ((string name, SampleFile[] files) in originals)
            {
                // An error for the undamaged file would let every case pass.
                bench.Restore(files);
                bench.Read(files[0].Name, cancellation);
                for (int i = 0; i * originals.Count < cases && !cancellation.IsCancellationRequested; i++)
                {
                    // An empty main file only marks a folder.
                    SampleFile victim = files[files is [{ Bytes: [] }, _, ..] ? random.Next(1, files.Length)
                        : random.Next(2) == 0 ? 0 : random.Next(files.Length)];
                    (byte[] bytes, string change) = Mutations.Apply(victim, random);
                    Volatile.Write(ref current, $"{name}, {victim.Name}, {change}");
                    bench.Put(victim with { Bytes = bytes });
                    if (Judge(bench, files, cancellation) is { } failure && known.Add(failure))
                        failures.Add($"{current}: {failure}");
                    if (files.Length > 1)
                        bench.Put(victim);
                }
            }
        }
    }

    private static string? Judge(FormatBench bench, SampleFile[] files, CancellationToken cancellation)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string? failure;
        try
        {
            failure = MeshValidity.OrderFault(bench.Read(files[0].Name, cancellation));
        }
        catch (Exception error)
        {
            failure = FormatBench.IsCrash(error) ? bench.Describe(error)
                : error.Message.AsSpan().ContainsAny('\n', '\r') ? $"the error has several lines: {bench.Describe(error)}"
                : !files.Any(file => error.Message.Contains(file.Name, StringComparison.Ordinal))
                    ? $"the error names no file: {error.Message}"
                : null;
        }
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return allocated > MostAllocation ? $"the reader allocated {allocated >> 20} MB" : failure;
    }

    private sealed record Original(string Name, SampleFile[] Files);
}
