namespace MeshHub.Plugins.Refine;

/// <summary>
/// Watches whether the levels of one run come nearer to <c>--size</c>, so that a run which cannot get there ends before memory
/// does. That happens in two ways: the strategy splits other edges than those that are too long, or the size shrinks with the
/// cells.
/// </summary>
internal sealed class SizeProgress(IExpression size, IStageContext context)
{
    // One level may be spent on taking back transition cells, or on a point beside the edge that is due next.
    private const int MostIdleLevels = 2;
    private const int MostProbes = 64, EnoughProbes = 8;

    private (Vec3 At, double Size)[]? probes;
    private int tooLong, idleLevels;
    private bool hasShortened;

    /// <summary>Whether the size has halved nearly everywhere since the first level. The user is then told.</summary>
    public bool Recedes(RefinementRequest request, Func<Vec3, double> sizeAt)
    {
        // Cells move between the ranks of a distributed run, so a rank cannot ask at the same places twice.
        if (context.Total(1) > 1)
            return false;
        if (probes is null)
        {
            probes = [.. Spread(Arrays.IndicesOf(request.Selected)).Select(cell => request.Mesh.Center(cell))
                .Select(at => (at, sizeAt(at)))];
            return false;
        }

        // A field that is interpolated anew may fall at a few places, though not far.
        double share = probes.Length >= EnoughProbes ? 0.51 : 0.13;
        if (probes.Count(probe => sizeAt(probe.At) < share * probe.Size) < 0.9 * probes.Length)
            return false;
        context.Lose($"the size '{size.Text}' shrinks with the cells, so refining makes no progress towards it and is " +
            "stopped; --levels says how often to refine");
        return true;
    }

    /// <summary>Takes note of what a strategy has made of a request.</summary>
    public void See(RefinementRequest request, MeshEdit edit)
    {
        int[] cells = Arrays.IndicesOf(request.Selected);
        tooLong = cells.Length;
        hasShortened = edit.Cells != request.Mesh.Cells &&
            (Shortens(request, edit, Spread(cells)) || (cells.Length > MostProbes && Shortens(request, edit, cells)));
    }

    /// <summary>Whether the level just seen is to be dropped, and the run to end. The user is then told.</summary>
    public bool HasStalled(string strategy, long cellsAdded)
    {
        idleLevels = context.Total(hasShortened ? 1 : 0) > 0 ? 0 : idleLevels + 1;
        if (idleLevels < MostIdleLevels)
            return false;
        if (context.Total(cellsAdded) > 0)
            context.Lose($"the strategy '{strategy}' makes no progress towards --size, and is stopped; {Remaining()}");
        else
            ReportEnd(strategy);
        return true;
    }

    /// <summary>Says that the strategy has found nothing more to split, although the size is not reached.</summary>
    public void ReportEnd(string strategy) =>
        context.Warn($"the strategy '{strategy}' splits nothing more, and does not reach --size; {Remaining()}");

    private string Remaining() => $"{context.Total(tooLong):N0} cells still have an edge that is too long";

    private static int[] Spread(int[] cells)
    {
        int count = Math.Min(cells.Length, MostProbes);
        return [.. Enumerable.Range(0, count).Select(i => cells[(long)i * cells.Length / count])];
    }

    // Whether an edge of these cells that is too long, or is the longest of its cell, has gone. Beside a hanging node the edge
    // stays in the neighbour, so it is enough that fewer cells have it.
    private static bool Shortens(RefinementRequest request, MeshEdit edit, int[] cells)
    {
        Mesh mesh = request.Mesh;
        Dictionary<(int, int), int> gains = [];
        bool[] isEnd = new bool[mesh.Points.Length];
        foreach (int cell in cells)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            double longest = mesh.LongestEdge(cell) * (1 - 1e-9);
            foreach (int a in corners)
            {
                foreach (int b in corners)
                {
                    if (a < b && mesh.Cells.Edges.Find(a, b) >= 0 &&
                        (request.IsTooLong!(a, b) || (mesh.Points[a] - mesh.Points[b]).Length >= longest))
                        (gains[(a, b)], isEnd[a], isEnd[b]) = (0, true, true);
                }
            }
        }

        // The edit has not been checked yet, so its numbers may be anything.
        void Tally(CellList list, ReadOnlySpan<int> oldPoints, int step)
        {
            List<int> ends = [];
            for (int cell = 0; cell < list.Count; cell++)
            {
                ends.Clear();
                foreach (int corner in list.Corners(cell))
                {
                    int point = (uint)corner < (uint)oldPoints.Length ? oldPoints[corner] : corner;
                    if ((uint)point < (uint)isEnd.Length && isEnd[point])
                        ends.Add(point);
                }
                if (ends.Count < 2 || (edit.DeriveLowerCells && list.TypeOf(cell).Dimension < mesh.Dimension))
                    continue;
                foreach (int a in ends)
                {
                    foreach (int b in ends)
                    {
                        if (gains.TryGetValue((a, b), out int gain))
                            gains[(a, b)] = gain + step;
                    }
                }
            }
        }

        Tally(mesh.Cells, default, -1);
        Tally(edit.Cells, edit.KeptPoints, 1);
        return gains.Values.Any(gain => gain < 0);
    }
}
