using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// An order in which to move points on many threads. The points are cut into runs, and the runs are coloured so that no two
/// of one colour share a cell. Long runs along a space-filling curve find their cells in the cache.
/// </summary>
internal static class Schedule
{
    /// <summary>The points of each colour, run after run. Only the last run of a colour may be short.</summary>
    public static int[][] Colour(CellList cells, int[] points, int runLength) =>
        Colour(cells.PointCount, points, runLength, runOf => Contacts(cells, runOf));

    /// <summary>The same for the places of the corners of tetrahedra, whose balls tell which of them share a cell.</summary>
    public static int[][] Colour(Balls balls, int pointCount, int[] places, int runLength) =>
        Colour(pointCount, places, runLength, runOf =>
            [.. Work.MapRanges(places.Length, (start, end) => Contacts(balls, places.AsSpan(start..end), runOf))
                .SelectMany(part => part)]);

    /// <summary>The pairs of runs that meet in a cell, given each point's run or -1. A pair may come more than once.</summary>
    public static (int Earlier, int Later)[] Contacts(CellList cells, int[] runOf) => [.. cells.Blocks
        .SelectMany(block => Work.MapRanges(block.Count, (start, end) => Contacts(block, start, end, runOf), 1 << 16))
        .SelectMany(part => part)];

    /// <summary>For each run, the first colour that no earlier run in contact with it has.</summary>
    public static int[] ColourRuns((int Earlier, int Later)[] pairs, int count)
    {
        IndexLists contacts = IndexLists.ByKey(Array.ConvertAll(pairs, pair => pair.Later), count);
        int[] colourOf = new int[count];
        List<int> barredTo = [];
        for (int run = 0; run < count; run++)
        {
            foreach (int contact in contacts[run])
                barredTo[colourOf[pairs[contact].Earlier]] = run;
            while (colourOf[run] < barredTo.Count && barredTo[colourOf[run]] == run)
                colourOf[run]++;
            if (colourOf[run] == barredTo.Count)
                barredTo.Add(-1);
        }
        return colourOf;
    }

    private static int[][] Colour(int pointCount, int[] points, int runLength, Func<int[], (int, int)[]> contacts)
    {
        int[] runOf = Arrays.Filled(pointCount, -1);
        for (int i = 0; i < points.Length; i++)
            runOf[points[i]] = i / runLength;
        int count = (points.Length + runLength - 1) / runLength;
        int[] colourOf = ColourRuns(count > 1 ? contacts(runOf) : [], count);
        IndexLists runs = IndexLists.ByKey(colourOf, colourOf.DefaultIfEmpty(-1).Max() + 1);
        int[][] colours = new int[runs.Count][];
        for (int colour = 0; colour < colours.Length; colour++)
        {
            List<int> own = new(runs[colour].Length * runLength);
            foreach (int run in runs[colour])
                own.AddRange(points.AsSpan(run * runLength, Math.Min(runLength, points.Length - (run * runLength))));
            colours[colour] = [.. own];
        }
        return colours;
    }

    // The earlier runs that some points have a neighbour in. A small table of the latest pairs keeps most repeats out.
    private static List<(int, int)> Contacts(Balls balls, ReadOnlySpan<int> places, int[] runOf)
    {
        List<(int, int)> pairs = [];
        Span<long> latest = stackalloc long[64];
        latest.Clear();
        foreach (int place in places)
        {
            int run = runOf[place];
            foreach (int neighbour in balls.At(place).Neighbours)
            {
                int other = runOf[neighbour];
                long pair = ((long)run << 32) + other;
                if (((uint)other >= (uint)run) | (latest[other & 63] == pair))
                    continue;
                latest[other & 63] = pair;
                pairs.Add((other, run));
            }
        }
        return pairs;
    }

    // The distinct pairs of runs that meet in some cells.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<(int, int)> Contacts(CellBlock block, int start, int end, int[] runOf)
    {
        var known = new EdgeMap();
        List<(int, int)> pairs = [];
        for (int cell = start; cell < end; cell++)
        {
            ReadOnlySpan<int> nodes = block[cell];
            for (int i = 1; i < nodes.Length; i++)
            {
                // A node in the run of the one before it meets no run that this has not met.
                int run = runOf[nodes[i]];
                for (int j = run < 0 || run == runOf[nodes[i - 1]] ? i : 0; j < i; j++)
                {
                    int other = runOf[nodes[j]];
                    if (other < 0 || other == run || known[run, other] >= 0)
                        continue;
                    known[run, other] = 0;
                    pairs.Add((Math.Min(run, other), Math.Max(run, other)));
                }
            }
        }
        return pairs;
    }
}
