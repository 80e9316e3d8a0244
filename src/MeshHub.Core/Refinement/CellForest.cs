using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// The working form of a mesh and its history during one pass of nested refinement or undoing. Its nodes are the
/// history's families, then the mesh's cells, then all cells made since; the leaves are the present mesh. Boundary and
/// interface cells are leaves like any other, and stay conforming because they split by the same rules.
/// </summary>
internal sealed partial class CellForest
{
    private const int NoOrigin = int.MinValue;
    private readonly List<int> disturbed = [];
    private readonly bool[] pointSeen;
    private readonly ForestSeams? seams;
    private Node[] nodes;
    private int[] corners;
    private bool[] nodeSeen = [];
    private int cornerCount;

    /// <summary>Takes a mesh of linear cells. Its marked hanging nodes become marked edges.</summary>
    public CellForest(Mesh mesh)
    {
        (Mesh, Ancestry) = (mesh, Ancestry.Of(mesh));
        (Points, Pass, FirstCell) =
            (new(mesh, WithHanging(Ancestry.PointParents, mesh.Hanging)), Ancestry.LastPass + 1, Ancestry.Families.Length);
        pointSeen = new bool[mesh.Points.Length];
        seams = mesh.Piece is null ? null : new(mesh, Points);

        // Memory costs nothing until it is touched, and growing would copy it.
        long room = Math.Min(3L * mesh.Cells.Count, 16_000_000) + (mesh.Cells.Count / 2) + 16;
        nodes = Arrays.Allocate<Node>(FirstCell + room + mesh.Cells.Count);
        corners = Arrays.Allocate<int>(
            Math.Min(Ancestry.Corners.Values.Length + (4 * room) + mesh.Cells.NodeOffset(mesh.Cells.Count), Array.MaxLength));
        for (int f = 0; f < FirstCell; f++)
        {
            Family family = Ancestry.Families[f];
            Append(family.Parent, family.Shape, Ancestry.Corners[f], NoOrigin);
            (nodes[f].State, nodes[f].Kind) = (NodeState.Split, family.Kind);
        }
        foreach (CellBlock block in mesh.Cells.Blocks)
            AppendCells(block);
        for (int row = 0; row < mesh.Hanging.Count; row++)
            Points.Recall(mesh.Hanging.Children[row], mesh.Hanging.Parents[row]);
    }

    private enum NodeState : byte
    {
        Leaf,
        Split,
        Gone,
    }

    public Mesh Mesh { get; }

    public Ancestry Ancestry { get; }

    public ForestPoints Points { get; }

    /// <summary>The number of this pass.</summary>
    public int Pass { get; }

    /// <summary>The node of the mesh's first cell; the others follow in order.</summary>
    public int FirstCell { get; }

    public int Count { get; private set; }

    /// <summary>The lists of old cells that merged nodes cover; see <see cref="Origin"/>.</summary>
    public IndexListsBuilder MergedOrigins { get; } = new();

    /// <summary>The edges inside families that have been merged, so that a face is split again as it was.</summary>
    public EdgeMap FormerEdges { get; } = new();

    public bool IsLeaf(int node) => nodes[node].State == NodeState.Leaf;

    public bool IsSplit(int node) => nodes[node].State == NodeState.Split;

    public bool IsTransient(int node) => node >= 0 && IsSplit(node) && nodes[node].Kind == SplitKind.Transient;

    public CellShape Shape(int node) => nodes[node].Shape;

    public int Dimension(int node) => new CellType(nodes[node].Shape).Dimension;

    public SplitKind Kind(int node) => nodes[node].Kind;

    public int PassOf(int node) => nodes[node].IsOfThisPass ? Pass : node < FirstCell ? Ancestry.Families[node].Pass : 0;

    public int Parent(int node) => nodes[node].Parent;

    /// <summary>The old cell that a leaf lies in, or the complement of its index in <see cref="MergedOrigins"/>.</summary>
    public int Origin(int node) => nodes[node].Origin;

    /// <summary>The old cell that a leaf lies in, or the first of those that it covers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OldCell(int node) => Origin(node) is >= 0 and var cell ? cell : MergedOrigins[~Origin(node)][0];

    /// <summary>The corners of a node. They stay valid while the forest grows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Corners(int node) => corners.AsSpan(nodes[node].FirstCorner..nodes[node + 1].FirstCorner);

    public ChildList Children(int node) => new(this, nodes[node].LastChild);

    /// <summary>Turns a leaf into a family, whose children are added next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Split(int node, SplitKind kind) =>
        (nodes[node].State, nodes[node].Kind, nodes[node].IsOfThisPass) = (NodeState.Split, kind, true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddChild(int parent, CellShape shape, params ReadOnlySpan<int> childCorners)
    {
        // A later mark is found through the old cell around it, unless its ends descend from a neighbour, as a block's may.
        if (Points.MayHaveMarks(childCorners) || Kind(parent) == SplitKind.Block)
            disturbed.Add(Count);
        return Append(parent, shape, childCorners, nodes[parent].Origin);
    }

    /// <summary>Adds so many tetrahedra, which <see cref="SetChild"/> must then describe, and returns the first.</summary>
    public int AddTetrahedra(int count)
    {
        MakeRoom(count, 4 * count);
        Advance(count, 4 * count);
        return Count - count;
    }

    /// <summary>Describes one of the tetrahedra added last. Threads may do so at once for different families.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetChild(int child, int parent, ReadOnlySpan<int> childCorners)
    {
        int first = cornerCount - (4 * (Count - child));
        Span<int> own = corners.AsSpan(first, 4);
        (own[0], own[1], own[2], own[3]) = (childCorners[0], childCorners[1], childCorners[2], childCorners[3]);
        nodes[child] = new(CellShape.Tetrahedron, first, nodes[parent].Origin);
        Adopt(parent, child);
    }

    /// <summary>Has <see cref="TakeDisturbed"/> look at some nodes.</summary>
    public void Disturb(List<int> listed) => disturbed.AddRange(listed);

    /// <summary>Makes a family a leaf again. The points on its edges and faces stay, as marks.</summary>
    public void Merge(int node)
    {
        List<int> origins = [];
        foreach (int child in Children(node))
        {
            if (IsSplit(child))
                Merge(child);
            nodes[child].State = NodeState.Gone;
            if (nodes[node].Origin == NoOrigin)
                origins.AddRange(Origin(child) >= 0 ? [Origin(child)] : MergedOrigins[~Origin(child)]);

            // A block's points have the ends of an edge as parents wherever on it they lie.
            if (Kind(node) != SplitKind.Block)
                Remember(child, Corners(node));
        }
        if (nodes[node].Origin == NoOrigin)
        {
            origins.Sort();
            nodes[node].Origin = ~MergedOrigins.Count;
            MergedOrigins.Add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(origins));
        }
        (nodes[node].State, nodes[node].LastChild) = (NodeState.Leaf, -1);
        disturbed.Add(node);
    }

    /// <summary>Adds the points that a family's descendants have beyond its own corners. A point may be added twice.</summary>
    public void AddInnerPoints(int family, List<int> found)
    {
        int start = found.Count;
        foreach (int child in Children(family))
        {
            foreach (int point in Corners(child))
            {
                if (!Corners(family).Contains(point) && (found.Count - start > 32 || found.IndexOf(point, start) < 0))
                    found.Add(point);
            }
            AddInnerPoints(child, found);
        }
    }

    /// <summary>The node itself, or if it has been merged away, the ancestor that took its place.</summary>
    public int Survivor(int node)
    {
        while (nodes[node].State == NodeState.Gone)
            node = nodes[node].Parent;
        return node;
    }

    // A hanging node counts as made on its edge or face, even where no history says so.
    private static IndexLists WithHanging(IndexLists pointParents, Parentage hanging)
    {
        if (hanging.Count == 0)
            return pointParents;
        IndexLists merged = hanging.ListsOver(pointParents, pointParents.Count);
        return Ancestry.HasCycle(merged) ? throw new MeshHubException("the hanging nodes hang on each other in a ring") : merged;
    }

    private void Remember(int child, ReadOnlySpan<int> parentCorners)
    {
        ReadOnlySpan<int> own = Corners(child), edges = ReferenceCell.Edges(Shape(child));
        foreach (int point in own)
        {
            if (!parentCorners.Contains(point) && !Points.Parents(point).ContainsAnyExcept(parentCorners))
                Points.Recall(point, Points.Parents(point));
        }
        for (int k = 0;
            k < edges.Length && Mesh.Dimension == 3 && Kind(Parent(child)) is SplitKind.Transient or SplitKind.Partial; k += 2)
            FormerEdges[own[edges[k]], own[edges[k + 1]]] = 1;
    }

    private void AppendCells(CellBlock block)
    {
        (int firstNode, int firstCorner, int firstCell) = (Count, cornerCount, Mesh.Cells.Start(block));
        Work.ForRanges(block.Count, (start, end) =>
        {
            block.Nodes.Span[block.NodeOffset(start)..block.NodeOffset(end)]
                .CopyTo(corners.AsSpan(firstCorner + block.NodeOffset(start)));
            for (int i = start; i < end; i++)
                nodes[firstNode + i] = new(block.Type.Shape, firstCorner + block.NodeOffset(i), firstCell + i);
        });
        Advance(block.Count, block.Nodes.Length);
        for (int i = 0; FirstCell > 0 && i < block.Count; i++)
            Adopt(Ancestry.CellFamilies[firstCell + i], firstNode + i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Adopt(int parent, int child)
    {
        if (parent >= 0)
            (nodes[child].Parent, nodes[child].Sibling, nodes[parent].LastChild) = (parent, nodes[parent].LastChild, child);
    }

    private int Append(int parent, CellShape shape, ReadOnlySpan<int> own, int origin)
    {
        MakeRoom(1, own.Length);
        for (int k = 0; k < own.Length; k++)
            corners[cornerCount + k] = own[k];
        nodes[Count] = new(shape, cornerCount, origin);
        Adopt(parent, Count);
        Advance(1, own.Length);
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeRoom(int moreNodes, int moreCorners)
    {
        if (moreNodes >= nodes.Length - Count)
            nodes = Grown(nodes, moreNodes + 1);
        if (moreCorners > corners.Length - cornerCount)
            corners = Grown(corners, moreCorners);
    }

    // The corners of a node end where those of the next start, so one more node than there are has its start.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(int moreNodes, int moreCorners) => nodes[Count += moreNodes].FirstCorner = cornerCount += moreCorners;

    private static T[] Grown<T>(T[] items, int needed)
        where T : unmanaged
    {
        Work.ThrowIfCancelled();
        T[] larger = Arrays.Allocate<T>(Math.Max(Math.Min(2L * items.Length, Array.MaxLength), (long)items.Length + needed));
        items.CopyTo(larger, 0);
        return larger;
    }

    /// <summary>Steps through the children of a node, the last added first.</summary>
    public struct ChildList(CellForest forest, int next)
    {
        public int Current { get; private set; }

        public readonly ChildList GetEnumerator() => this;

        public bool MoveNext()
        {
            Current = next;
            next = Current < 0 ? -1 : forest.nodes[Current].Sibling;
            return Current >= 0;
        }
    }

    private struct Node(CellShape shape, int firstCorner, int origin)
    {
        public int FirstCorner = firstCorner, Parent = -1, Sibling = -1, LastChild = -1, Origin = origin;
        public readonly CellShape Shape = shape;
        public SplitKind Kind;
        public NodeState State;
        public bool IsOfThisPass;
    }
}
