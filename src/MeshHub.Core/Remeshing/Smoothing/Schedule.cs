using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// An order in which to move points on many threads. The points are cut into runs, and the runs are coloured so that no two
/// of one colour share a cell. Long runs along a space-filling curve find their cells in the cache.
/// </summary>
internal static class Schedule
{
    /// <summary>The points of each colour, run after run. Only the last run of a colour may be short.</summary>
    public static int[][] Colour(CellList cells, int[] points, int runLength)
    {
        int[][] runs = [.. points.Chunk(runLength)];
        int[] runOf = Arrays.Filled(cells.PointCount, -1);
        for (int i = 0; i < points.Length; i++)
            runOf[points[i]] = i / runLength;
        int[] colourOf = ColourRuns(runs.Length > 1 ? Contacts(cells, runOf) : [], runs.Length);
        IndexLists colours = IndexLists.ByKey(colourOf, colourOf.DefaultIfEmpty(-1).Max() + 1);
        return [.. Enumerable.Range(0, colours.Count)
            .Select(colour => Arrays.Concatenate(colours[colour].ToArray().Select(run => (ReadOnlyArray<int>)runs[run])))];
    }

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
