namespace MeshHub.Formats.Fluent;

/// <summary>A run of nodes, faces or cells with consecutive numbers in one zone.</summary>
internal record Run(int Zone, int First, int Last, int Type)
{
    public int Count => Last - First + 1;
}

internal sealed record NodeRun(int Zone, int First, int Last, Vec3[] Points) : Run(Zone, First, Last, 0);

/// <summary>Cells. Only meshio lists their nodes, where Fluent has faces.</summary>
internal sealed record CellRun(int Zone, int First, int Last, int Type, CellShape Shape, int[] Nodes)
    : Run(Zone, First, Last, Type);

/// <summary>Faces, each as its count of nodes, those, and its two cells.</summary>
internal sealed record FaceRun(int Zone, int First, int Last, int Type, int[] Records) : Run(Zone, First, Last, Type);

/// <summary>What a file says about its mesh, by the file's own numbers.</summary>
internal sealed class Sections
{
    public int Dimension { get; set; }

    public List<NodeRun> Nodes { get; } = [];

    public List<CellRun> Cells { get; } = [];

    public List<FaceRun> Faces { get; } = [];

    /// <summary>The number of faces that the file announces.</summary>
    public int DeclaredFaces { get; set; }

    public Dictionary<int, (string Type, string Name)> Zones { get; } = [];

    /// <summary>Our notes, by the name of the zone that each was written for.</summary>
    public Dictionary<string, string> Notes { get; } = [];

    /// <summary>The zones that are periodic, or the two sides of a wall.</summary>
    public List<(int Zone, int Shadow)> Pairs { get; } = [];

    /// <summary>The cells that adaption has split.</summary>
    public HashSet<int> ParentCells { get; } = [];

    /// <summary>The faces that adaption has split, with their children.</summary>
    public Dictionary<int, int[]> ParentFaces { get; } = [];

    /// <summary>The faces that Fluent has made by intersecting the two sides of an interface.</summary>
    public HashSet<int> Intersections { get; } = [];
}

/// <summary>Finds where a number is among runs that follow one another in memory, whatever gaps their numbers have.</summary>
internal sealed class Numbering
{
    private readonly int[] firsts, starts;

    /// <summary>Sorts the runs by their numbers.</summary>
    public static Numbering Of<T>(List<T> runs, string what, InputFile file)
        where T : Run
    {
        runs.RemoveAll(run => run.Count == 0);
        runs.Sort((a, b) => a.First.CompareTo(b.First));
        for (int r = 1; r < runs.Count; r++)
        {
            if (runs[r].First <= runs[r - 1].Last)
                throw file.Error($"zones {runs[r - 1].Zone} and {runs[r].Zone} both have {what} {runs[r].First:x}");
        }
        return new([.. runs.Select(run => run.First)], [.. runs.Select(run => run.Count), 0]);
    }

    private Numbering(int[] firsts, int[] counts)
    {
        (this.firsts, starts, Count) = (firsts, counts, Arrays.CountsToOffsets(counts));
        IsPlain = firsts.Length > 0 && firsts[^1] == starts[^2] + 1 && firsts[0] == 1;
    }

    public int Count { get; }

    // Whether the numbers are 1, 2, 3 and so on.
    private bool IsPlain { get; }

    /// <summary>The index of a number, or -1.</summary>
    public int this[int number] => IsPlain ? (uint)(number - 1) < (uint)Count ? number - 1 : -1 : Search(number);

    /// <summary>The number at an index.</summary>
    public int NumberAt(int index) =>
        Array.BinarySearch(starts, index) is var found && (found < 0 ? ~found - 1 : found) is var run
            ? firsts[run] + index - starts[run]
            : 0;

    private int Search(int number)
    {
        int found = Array.BinarySearch(firsts, number), run = found < 0 ? ~found - 1 : found;
        return run >= 0 && number - firsts[run] < starts[run + 1] - starts[run] ? starts[run] + number - firsts[run] : -1;
    }
}
