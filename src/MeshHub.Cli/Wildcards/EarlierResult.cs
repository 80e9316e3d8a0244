using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>How an existing output compares with what a conversion would write.</summary>
internal enum Likeness
{
    /// <summary>It holds the input's mesh, with the same groups and fields, and nothing else.</summary>
    Same,

    /// <summary>It holds another mesh, or other groups or values.</summary>
    Other,

    /// <summary>It cannot be read, or holds more than a mesh, as a deck with its loads does.</summary>
    Unknown,
}

/// <summary>Tells whether the output of <c>convert</c> can be the result of an earlier conversion of the same input.</summary>
internal static class EarlierResult
{
    // Binary STL has single precision, and the short fields of some decks have as few digits.
    private const double Rounding = 1e-6;

    private static readonly string[] OfConversion = [.. RunOptions.OfOutputs, "from", "model", "threads"];

    public static Likeness Compare(MeshHost host, CommandLine line, CancellationToken cancellation)
    {
        Setting[] settings =
            [.. line.Settings.Where(setting => OfConversion.Contains(setting.Name) || RunOptions.Set.Find(setting.Name) is null)];
        RunResult Run(Pipeline pipeline) => host.Run(pipeline, null, cancellation);
        try
        {
            RunResult old = Run(Pipeline.From(line.Paths[1]));
            Pipeline reading = Pipeline.From(line.Paths[0]) with { Settings = settings };
            if (!AreSame(old.Mesh, Run(reading).Mesh))
            {
                // A conversion may reorder or drop things, so only its own result can tell.
                using var folder = new TemporaryFolder("trial");
                string trial = Path.Combine(folder.Path, Path.GetFileName(line.Paths[1]));
                Run(reading.Write(trial));
                if (!AreSame(old.Mesh, Run(Pipeline.From(trial)).Mesh))
                    return Likeness.Other;
            }
            return old.Warnings.Count == 0 ? Likeness.Same : Likeness.Unknown;
        }
        catch (MeshHubException)
        {
            // If the fault is the input's, the run itself will name it.
            return Likeness.Unknown;
        }
    }

    private static bool AreSame(Mesh a, Mesh b)
    {
        double near = Rounding * a.Points.Select(point => point.Length).DefaultIfEmpty().Max();
        return Pairwise(a.Points, b.Points, (p, q) => (p - q).Length <= near) &&
            Pairwise(a.Cells.Blocks, b.Cells.Blocks, (p, q) => p.Type == q.Type && p.Count == q.Count) &&
            Enumerable.Range(0, a.Cells.Count).All(cell => a.Cells[cell].SequenceEqual(b.Cells[cell])) &&
            Pairwise(a.Groups, b.Groups, (p, q) => p.Label == q.Label && p.Members.Span.SequenceEqual(q.Members.Span)) &&
            Pairwise(a.Fields, b.Fields, (p, q) => p.Name == q.Name && Pairwise(p.Steps, q.Steps, AreSame));
    }

    private static bool AreSame(FieldStep a, FieldStep b) =>
        a.Time.Equals(b.Time) && a.Integers.Span.SequenceEqual(b.Integers.Span) &&
        Pairwise(a.Reals, b.Reals, (p, q) => p.Equals(q) || Math.Abs(p - q) <= Rounding * Math.Abs(p));

    private static bool Pairwise<T>(ReadOnlyArray<T> a, ReadOnlyArray<T> b, Func<T, T, bool> match) =>
        a.Length == b.Length && a.Zip(b, match).All(matches => matches);
}
