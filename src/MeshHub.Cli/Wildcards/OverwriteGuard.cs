using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Keeps <c>meshhub convert *.msh</c> from destroying the second of two matches, while a script may still run
/// <c>meshhub convert a.msh b.msh</c> again and again. The two look alike, so the existing output has to tell them apart:
/// <list type="number">
/// <item>What the same command wrote from the same input, and a copy of the input's mesh, are replaced.</item>
/// <item>Another mesh that is no older than the input cannot be the result of converting it, so that is refused.</item>
/// <item>Anything else may be a stale result, or that of a stage with other options. It is kept under another name.</item>
/// </list>
/// </summary>
internal sealed class OverwriteGuard : IDisposable
{
    private readonly string origin, output;
    private readonly List<(string File, string Copy)> kept = [];
    private string? advice;

    private OverwriteGuard(string origin, string output) => (this.origin, this.output) = (origin, output);

    /// <summary>The guard of a command with an input and an output; null if no wildcard could have given them.</summary>
    public static OverwriteGuard? Of(MeshHost host, CommandLine line, CancellationToken cancellation)
    {
        (string input, string output) = (line.Paths[0], line.Paths[1]);

        // A script may go on to change its result in place, which stays its result.
        if (input == output)
            return OutputLedger.OriginOf(output) is { } earlier ? new(earlier, output) : null;
        if (Path.GetExtension(input) != Path.GetExtension(output) ||
            !line.Words.Zip(line.Words.Skip(1)).Contains((input, output)) || !Wildcard.CouldGive(input, output))
            return null;
        var guard = new OverwriteGuard($"{line.Words[0]} {Path.GetFileName(input)}", output);
        if (new FileInfo(output) is not { Exists: true, Length: > 0 } || OutputLedger.OriginOf(output) == guard.origin)
            return guard;

        Likeness likeness = line.Stages.Count > 0 ? Likeness.Unknown : EarlierResult.Compare(host, line, cancellation);
        string batch = Wildcard.BatchCommand(line.Words, [input, output], null);
        string onPurpose = ShellWords.Join([$"{Wildcard.FolderOf(output)}./{Path.GetFileName(output)}"]);
        if (likeness == Likeness.Other && File.GetLastWriteTimeUtc(output) >= File.GetLastWriteTimeUtc(input))
        {
            throw new UsageException($"{output} holds another mesh than {input} and is left as it is, since the two names may " +
                $"come from a wildcard; to overwrite it, write it as {onPurpose}; to convert both, try: {batch}");
        }
        if (likeness != Likeness.Same)
            guard.advice = $"an output written as {onPurpose} is simply replaced; if you meant both as inputs, try: {batch}";
        return guard;
    }

    /// <summary>Copies the files that a finished step has written anew, before the new ones are put in their place.</summary>
    public void KeepOld(StepSummary step)
    {
        foreach (string file in advice is null ? [] : step.Files.Distinct().Where(File.Exists))
        {
            string copy = Enumerable.Range(1, int.MaxValue).Select(number => $"{file}.old{(number > 1 ? number : "")}")
                .First(name => !Path.Exists(name));
            kept.Add((file, copy));
            File.Copy(file, copy);
            File.SetLastWriteTimeUtc(copy, File.GetLastWriteTimeUtc(file));
        }
    }

    /// <summary>Ends a run that has succeeded, and returns the warning if an old file is kept.</summary>
    public string? Finish()
    {
        OutputLedger.Record(output, origin);
        return kept.TrueForAll(IsUnchanged) ? null
            : $"the old {output} is kept as {string.Join(" and ", kept.Select(pair => pair.Copy))}, since the two names may " +
                $"come from a wildcard; {advice}";
    }

    /// <summary>Removes the copies if the files are still the same, as after a failure or a run with the same result.</summary>
    public void Dispose()
    {
        if (kept.TrueForAll(IsUnchanged))
            kept.ForEach(pair => File.Delete(pair.Copy));
    }

    private static bool IsUnchanged((string File, string Copy) pair)
    {
        if (!File.Exists(pair.File) || !File.Exists(pair.Copy))
            return false;
        using FileStream file = File.OpenRead(pair.File), copy = File.OpenRead(pair.Copy);
        if (file.Length != copy.Length)
            return false;
        byte[] ours = new byte[1 << 16], theirs = new byte[ours.Length];
        for (int count; (count = file.Read(ours)) > 0;)
        {
            copy.ReadExactly(theirs, 0, count);
            if (!ours.AsSpan(0, count).SequenceEqual(theirs.AsSpan(0, count)))
                return false;
        }
        return true;
    }
}
