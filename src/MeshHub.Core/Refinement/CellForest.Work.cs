using System.Runtime.CompilerServices;

namespace MeshHub;

// The lists of leaves that a pass works through: which ones its marks have reached, and how to get through them quickly.
internal sealed partial class CellForest
{
    /// <summary>
    /// Every leaf with a marked edge that is new, or near an edge marked, since the last call. Working from this list and
    /// not from all cells keeps a long propagation linear. On a piece, it is empty only once every piece has come to rest.
    /// </summary>
    public List<int> TakeDisturbed()
    {
        List<int> leaves = TakeDisturbedHere();
        while (leaves.Count == 0 && seams?.Exchange() == true)
            leaves = TakeDisturbedHere();
        return leaves;
    }

    /// <summary>The next node of a list. Work on such lists waits on memory, so later nodes start to load.</summary>
    public int Fetch(List<int> listed, int index)
    {
        if (index + 8 < listed.Count)
        {
            Arrays.Prefetch(in nodes[listed[index + 8]]);
            Arrays.Prefetch(in corners[nodes[listed[index + 5]].FirstCorner]);
            Points.Prefetch(Shape(listed[index + 2]), Corners(listed[index + 2]));
        }
        return listed[index];
    }

    /// <summary>Works on the first nodes of a pass, while another thread finds the neighbours that the rest will need.</summary>
    public void Begin(List<int> chosen, Action<int> work) => Work.For(2, task =>
    {
        if (task == 0)
            Points.Reserve(chosen.Count);
        for (int i = 0; task == 0 && i < chosen.Count; i++)
            work(Fetch(chosen, i));
        if (task == 1)
            _ = Mesh.Cells.PointCells;
    });

    /// <summary>Whether something holds here, or on any other piece.</summary>
    public bool OnAnyPiece(bool holds) => Mesh.Piece?.Ranks.Any(holds) ?? holds;

    // After much marking, looking at every node in turn on all threads is quicker than finding the neighbours.
    private List<int> TakeDisturbedHere()
    {
        List<int>? near = disturbed.Count + (4L * Points.NewlyMarked.Count) > Count / 8 ? null : NodesNearChanges();
        disturbed.Clear();
        Points.NewlyMarked.Clear();
        List<int> marked = [];
        foreach (List<int> part in Work.MapRanges(near?.Count ?? Count, (start, end) => WithMarks(near, start, end), 4096))
            marked.AddRange(part);
        return marked;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> WithMarks(List<int>? among, int start, int end)
    {
        // The first pass has no branch that is hard to predict, and leaves few nodes for the table of midpoints.
        Span<int> likely = stackalloc int[end - start];
        int count = 0;
        for (int i = start; i < end; i++)
        {
            int node = likely[count] = among is null ? i : among[i];
            count += IsLeaf(node) & Points.SeemsMarked(Corners(node)) ? 1 : 0;
        }
        List<int> marked = new(count);
        foreach (int node in likely[..count])
        {
            if (Points.HasMarks(Shape(node), Corners(node)))
                marked.Add(node);
        }
        return marked;
    }

    private List<int> NodesNearChanges()
    {
        if (nodeSeen.Length < Count)
            nodeSeen = new bool[nodes.Length];
        List<int> reached = [], anchors = [];
        foreach (int node in disturbed)
            Reach(node, reached);
        foreach (int end in Points.NewlyMarked)
        {
            // Any cell with this end lies in an old cell, or in the merged parent of one, around one of its old ancestors.
            // A hanging ancestor is no corner of the cells that it hangs on, so its own parent is asked too.
            int anchor = end;
            while (anchor >= Points.OldCount)
                anchor = Points.Parents(anchor)[0];
            for (; anchor >= 0 && !pointSeen[anchor]; anchor = Mesh.Hanging.RowOf(anchor) < 0 ? -1 : Points.Parents(anchor)[0])
            {
                pointSeen[anchor] = true;
                anchors.Add(anchor);
                ReadOnlySpan<int> cells = Mesh.Cells.PointCells[anchor];
                foreach (int cell in cells)
                    Arrays.Prefetch(in nodes[FirstCell + cell]);
                foreach (int cell in cells)
                    Reach(Survivor(FirstCell + cell), reached);
            }
        }
        anchors.ForEach(anchor => pointSeen[anchor] = false);
        foreach (int node in reached)
            nodeSeen[node] = false;
        return reached;
    }

    private void Reach(int node, List<int> reached)
    {
        if (nodeSeen[node])
            return;
        nodeSeen[node] = true;
        reached.Add(node);
        for (int child = nodes[node].LastChild; child >= 0; child = nodes[child].Sibling)
            Reach(child, reached);
    }
}
