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
        List<int> earlier = [], later = [];
        foreach (CellBlock block in runs.Length > 1 ? cells.Blocks : default)
        {
            foreach (var part in Work.MapRanges(block.Count, (start, end) => Contacts(block, start, end, runOf), 1 << 16))
            {
                earlier.AddRange(part.Earlier);
                later.AddRange(part.Later);
            }
        }

        IndexLists contacts = IndexLists.ByKey([.. later], runs.Length);
        int[] colourOf = new int[runs.Length];
        List<int> barredTo = [];
        List<List<int>> colours = [];
        for (int run = 0; run < runs.Length; run++)
        {
            foreach (int contact in contacts[run])
                barredTo[colourOf[earlier[contact]]] = run;
            while (colourOf[run] < colours.Count && barredTo[colourOf[run]] == run)
                colourOf[run]++;
            if (colourOf[run] == colours.Count)
            {
                colours.Add([]);
                barredTo.Add(-1);
            }
            colours[colourOf[run]].AddRange(runs[run]);
        }
        return [.. colours.Select(colour => colour.ToArray())];
    }

    // The distinct pairs of runs that meet in some cells.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (List<int> Earlier, List<int> Later) Contacts(CellBlock block, int start, int end, int[] runOf)
    {
        var known = new EdgeMap();
        List<int> earlier = [], later = [];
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
                    earlier.Add(Math.Min(run, other));
                    later.Add(Math.Max(run, other));
                }
            }
        }
        return (earlier, later);
    }
}
