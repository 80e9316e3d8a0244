using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Turns an edit of a mesh's corners into one of the mesh itself. The new cells get their <see cref="CurvedNodes"/>, shared
/// with their neighbours; then the nodes that hang get their constraints; and last the nodes that no cell has are dropped.
/// </summary>
/// <param name="old">The mesh, of first or second order.</param>
/// <param name="straight">
/// The mesh that the edit was made for: the same points and cell numbers, with its <see cref="HangingCorners"/>.
/// </param>
/// <param name="linear">The edit, with linear cells.</param>
internal sealed class CurvedEdit(Mesh old, Mesh straight, MeshEdit linear)
{
    // Until Compact, a node is an old point's index, or counts on from those. Edges and faces are known by their nodes.
    private readonly EditMap map = new(straight, linear);
    private readonly int[] vertexNodes = Arrays.Filled(linear.Points.Length, -1);
    private readonly EdgeMap edgeNodes = new();
    private readonly Dictionary<(int, int, int, int), int> faceNodes = [];

    private CurvedNodes Nodes => field ??= new(old, map);

    /// <summary>The edit with one type for each shape.</summary>
    public MeshEdit Build(Func<CellShape, CellType> typeOf) =>
        Build([.. linear.Cells.Blocks.Select(block => (typeOf(block.Type.Shape), block.Count))]);

    /// <summary>The edit with a type for each run of cells. No run reaches beyond its block.</summary>
    public MeshEdit Build((CellType Type, int Count)[] runs)
    {
        int[] firsts = Array.ConvertAll(runs, run => run.Count);
        Arrays.CountsToOffsets(firsts);
        int[][] nodes = [.. runs.Select((run, r) => new int[run.Type.NodeCount > 0
            ? checked(run.Count * run.Type.NodeCount)
            : linear.Cells.BlockOf(firsts[r]).Nodes.Length])];

        // A shared node is placed by the first cell to ask, so the cells that know most go first.
        foreach (bool curved in (bool[])[true, false])
        {
            foreach (int r in Enumerable.Range(0, runs.Length).OrderByDescending(r => runs[r].Type.Dimension))
                Fill(firsts[r], runs[r].Count, runs[r].Type, nodes[r], curved);
        }
        var cells = new CellList(old.Points.Length + Nodes.Added.Count, runs.Select((run, r) =>
            run.Type.NodeCount > 0 ? new(run.Type, nodes[r]) : linear.Cells.BlockOf(firsts[r]).WithNodes(nodes[r])));
        return Compact(cells, Constraints(cells));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int first, int count, CellType type, int[] nodes, bool curved)
    {
        int[][] supports = type.Order == 1 ? [] : ShapeFunctions.Supports(type);
        CellBlock block = linear.Cells.BlockOf(first);
        Span<int> buffer = stackalloc int[8];
        for (int i = 0, skipped = first - linear.Cells.Start(block), width = type.NodeCount; i < count; i++)
        {
            int parent = map.Parent(first + i), at = width == 0 ? block.NodeOffset(i) : i * width;
            if (curved != (parent >= 0 && old.Cells.TypeOf(parent).Order > 1))
                continue;
            if (i % 4096 == 0)
                Work.ThrowIfCancelled();
            ReadOnlySpan<int> own = block[skipped + i];
            foreach (int vertex in own)
                nodes[at++] = vertexNodes[vertex] >= 0 ? vertexNodes[vertex] : vertexNodes[vertex] = NodeOf(vertex, parent);
            for (int k = own.Length; k < supports.Length; k++)
            {
                Span<int> around = buffer[..supports[k].Length];
                for (int c = 0; c < around.Length; c++)
                    around[c] = own[supports[k][c]];
                nodes[at++] = NodeAmong(around, parent);
            }
        }
    }

    // Linear cells may run from a corner to a mid-node, as beams do along a solid. Their midpoints are the new mid-nodes there.
    private int NodeOf(int vertex, int parent)
    {
        if (map.OldPoint(vertex) is >= 0 and var kept)
            return kept;
        int row = map.ParentRows[vertex];
        return row >= 0 && linear.PointParents.Parents[row] is [var a, var b] && linear.PointParents.Weight(row, 0) == 0.5 &&
            edgeNodes[a, b] is >= 0 and var known ? known : Nodes.Place([vertex], parent);
    }

    private int NodeAmong(ReadOnlySpan<int> vertices, int parent)
    {
        if (vertices.Length > 4)
            return Nodes.Place(vertices, parent);
        (int a, int b) = (vertexNodes[vertices[0]], vertexNodes[vertices[1]]);
        if (vertices.Length == 2)
            return a == b ? a : edgeNodes[a, b] is >= 0 and var known ? known : edgeNodes[a, b] = Nodes.Place(vertices, parent);
        Span<int> n = [a, b, vertexNodes[vertices[2]], vertexNodes[vertices[3]]];
        n.Sort();
        (int, int, int, int) face = (n[0], n[1], n[2], n[3]);
        return faceNodes.TryGetValue(face, out int node) ? node : faceNodes[face] = Nodes.Place(vertices, parent);
    }

    // Where the old mesh tied mid-nodes to neighbours that lack them, so does the new one. A mark on a mid-node that neither
    // that nor a hanging corner explains is the user's own, and stays.
    private Parentage Constraints(CellList cells)
    {
        Parentage corners = (linear.Hanging ?? LinkTransfer.SurvivingHanging(map)).Renamed(vertexNodes, vertexNodes);
        Parentage marks = old.Hanging;
        if (marks.Count == 0)
            return HangingWeights.Of(cells, corners);

        Parentage hung = HangingWeights.Of(old.Cells, straight.Hanging);
        bool IsTie(int node) => marks.RowOf(node) >= 0 && hung.RowOf(node) < 0;
        Parentage explained = marks.Children.Any(IsTie) ? HangingWeights.Of(old.Cells, straight.Hanging, IsTie) : hung;
        Parentage found = HangingWeights.Of(cells, corners, explained.Count == hung.Count
            ? null
            : node => node >= old.Points.Length || marks.RowOf(node) >= 0 || !old.Cells.PointCells[node].IsEmpty);
        return found.With(marks, node => IsTie(node) && explained.RowOf(node) < 0);
    }

    private MeshEdit Compact(CellList cells, Parentage hanging)
    {
        int oldCount = old.Points.Length;
        bool[] keep = cells.UsedPoints(), wasUsed = old.Cells.UsedPoints();
        for (int point = 0; point < oldCount; point++)
            keep[point] |= !wasUsed[point];

        // A hanging corner and the mid-node that it lies on become one node, the older.
        int[] twins = [.. Enumerable.Range(0, hanging.Count)
            .Where(row => hanging.Parents[row] is [var twin] && Math.Max(twin, hanging.Children[row]) >= oldCount)];
        (int Gone, int Heir)[] joined = [.. twins.Select(row => (Child: hanging.Children[row], Twin: hanging.Parents[row][0]))
            .Select(pair => (Math.Max(pair.Child, pair.Twin), Math.Min(pair.Child, pair.Twin))).Order()];
        Array.ForEach(joined, pair => keep[pair.Gone] = false);
        int[] kept = Arrays.IndicesOf(keep), survivors = Arrays.Invert(kept, keep.Length), renamed = [.. survivors];
        Array.ForEach(joined, pair => renamed[pair.Gone] = renamed[pair.Heir]);
        int[] marked = [.. renamed];
        Array.ForEach(twins, row => marked[hanging.Children[row]] = -1);

        return linear with
        {
            Points = Arrays.Gather<Vec3>((Vec3[])[.. old.Points.Span, .. CollectionsMarshal.AsSpan(Nodes.Added)], kept),
            Cells = new(kept.Length, cells.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(renamed, block.Nodes)))),
            KeptPoints = Array.ConvertAll(kept, point => point < oldCount ? point : -1),
            PointParents = Nodes.Blends.Build().Renamed(survivors),
            DeriveLowerCells = false,
            Hanging = hanging.Renamed(marked, renamed),
            History = linear.History is { } history ? new(() => History(history.Ancestry, renamed, kept.Length)) : null,
            SideOverlaps = linear.SideOverlaps ?? ((cell, side, oldCell, oldSide) =>
                map.LieWithin(
                    linear.Cells.Side(cell, side, stackalloc int[4]), old.Cells.Side(oldCell, oldSide, stackalloc int[4]))),
        };
    }

    private Ancestry History(Ancestry ancestry, int[] renamed, int count)
    {
        int[] ofVertex = Array.ConvertAll(vertexNodes, node => node < 0 ? -1 : renamed[node]);
        return ancestry.OnPoints(ofVertex, Arrays.Invert(ofVertex, count)) with
        {
            Nodes = CurvedFamilies.NodesOf(old, ancestry, vertexNodes, renamed),
        };
    }
}
