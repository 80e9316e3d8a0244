using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>The passes that have yet to look at a vertex since its surroundings last changed.</summary>
[Flags]
internal enum Pass : byte
{
    None = 0,
    Split = 1,
    Collapse = 2,
    Flip = 4,
    Move = 8,
    All = Split | Collapse | Flip | Move,
}

/// <summary>
/// A mesh of simplices that is edited in place. Besides its triangles or tetrahedra it holds each face and edge of a
/// patch as a cell, so that one operator serves all dimensions. Each vertex heads two linked lists of the slots
/// (4 × cell + corner) that name it: one of the cells of highest dimension, and one of the lower.
/// </summary>
/// <remarks>
/// Shapes are judged by their cost, the mean ratio to the power -3. That needs no root for a tetrahedron, and a sum of
/// costs is ruled by the worst cells.
/// </remarks>
internal sealed partial class WorkMesh
{
    /// <summary>The cost of a flat or inverted cell.</summary>
    public const double Invalid = 1e60;

    /// <summary>The highest cost of a valid cell. One that is flatter may get either sign from another formula.</summary>
    public const double Flattest = 1e22;

    public Vec3[] Points = [];
    public Vertex[] Vertices = [];
    public Cell[] Cells = [];
    public Corners[] Nodes = [];

    /// <summary>The wanted length of the edges at each vertex.</summary>
    public double[] Sizes = [];

    /// <summary>If there are any, they replace <see cref="Sizes"/>.</summary>
    public Metric[]? Metrics;

    /// <summary>Each vertex's block in the two partitions that threads work by, a byte for each.</summary>
    public ushort[] Homes = [];

    /// <summary>For each triangle, the other half of its quad, or -1. Any change of cells needs a new pairing.</summary>
    public int[]? Mates;

    private int[] heads = [], next = [], previous = [];

    public int Dimension { get; }

    public Features Features { get; }

    public ReferenceShape Shape { get; }

    public Fidelity Fidelity { get; }

    /// <summary>How far a face or edge may be from each piece of its patch.</summary>
    public Tolerances Tolerances => Fidelity.Tolerances;

    /// <summary>
    /// Whether a cell costs what it does in the least favourable metric of its corners, and not in their mean.
    /// </summary>
    public bool IsStrict { get; set; }

    /// <summary>The number of vertex numbers given out; some may be unused.</summary>
    public int VertexCount { get; private set; }

    /// <summary>The number of cell numbers given out; some may be unused.</summary>
    public int CellCount { get; private set; }

    /// <summary>The cell numbers that no thread holds and no cell uses.</summary>
    public List<int> FreeCells { get; } = [];

    public static double CostOfQuality(double quality) => quality > 1e-19 ? 1 / (quality * quality * quality) : Invalid / 2;

    /// <summary>The slots of the cells of highest dimension at a vertex.</summary>
    public Star Top(int vertex) => new(next, heads[2 * vertex]);

    /// <summary>The slots of the lower-dimensional cells at a vertex.</summary>
    public Star Lower(int vertex) => new(next, heads[(2 * vertex) + 1]);

    /// <summary>The slots of the cells at a vertex among which its triangles are.</summary>
    public Star Faces(int vertex) => Dimension == 2 ? Top(vertex) : Lower(vertex);

    public bool IsUsed(int vertex) => heads[2 * vertex] >= 0;

    /// <summary>
    /// Brings the cells at a few vertices into the cache. Each list is a chain of loads, so following several side by side lets
    /// the waits overlap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prefetch(ReadOnlySpan<int> vertices)
    {
        (int[] links, Corners[] nodes, Cell[] cells) = (next, Nodes, Cells);
        Span<int> slots = stackalloc int[vertices.Length];
        int count = 0;
        foreach (int vertex in vertices)
            count += Unsafe.BitCast<bool, byte>((slots[count] = heads[2 * vertex]) >= 0);
        while (count > 0)
        {
            int left = 0;
            foreach (int slot in slots[..count])
            {
                Arrays.Prefetch(in nodes[slot >> 2]);
                Arrays.Prefetch(in cells[slot >> 2]);
                left += Unsafe.BitCast<bool, byte>((slots[left] = links[slot]) >= 0);
            }
            count = left;
        }
    }

    public int CountTopCells()
    {
        int count = 0;
        foreach (Corners c in Nodes.AsSpan(0, CellCount))
            count += c.A >= 0 && c.Dimension == Dimension ? 1 : 0;
        return count;
    }

    /// <summary>The triangle or tetrahedron of a slot, starting at that slot's vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Corners Turned(int slot)
    {
        ref int first = ref Unsafe.As<Corners, int>(ref Nodes[slot >> 2]);
        int k = slot & 3;
        return Dimension == 3
            ? new(Unsafe.Add(ref first, k), Unsafe.Add(ref first, k ^ 1),
                Unsafe.Add(ref first, k ^ 2), Unsafe.Add(ref first, k ^ 3))
            : new(Unsafe.Add(ref first, k), Unsafe.Add(ref first, (9 >> (2 * k)) & 3),
                Unsafe.Add(ref first, (18 >> (2 * k)) & 3));
    }

    /// <summary>Puts a cell under an unused number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int cell, Corners corners, in Cell data)
    {
        (Nodes[cell], Cells[cell]) = (corners, data);
        int count = corners.Dimension + 1, list = count > Dimension ? 0 : 1;
        ReadOnlySpan<int> vertices = MemoryMarshal.Cast<Corners, int>(Nodes.AsSpan(cell, 1));
        for (int k = 0; k < count; k++)
            Link((4 * cell) + k, (2 * vertices[k]) + list);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int cell)
    {
        int count = Nodes[cell].Dimension + 1, list = count > Dimension ? 0 : 1;
        ReadOnlySpan<int> vertices = MemoryMarshal.Cast<Corners, int>(Nodes.AsSpan(cell, 1));
        for (int k = 0; k < count; k++)
        {
            int after = next[(4 * cell) + k], before = previous[(4 * cell) + k];
            (before >= 0 ? ref next[before] : ref heads[(2 * vertices[k]) + list]) = after;
            if (after >= 0)
                previous[after] = before;
            Vertices[vertices[k]].Stale = Pass.All;
        }
        Nodes[cell] = new(-1, -1);
    }

    /// <summary>Gives out that many vertex numbers in a row, and returns the first. Not while threads are at work.</summary>
    public int ReserveVertices(int count)
    {
        int first = VertexCount;
        VertexCount = checked(first + count);
        if (VertexCount > Points.Length)
        {
            int room = Math.Max(VertexCount, first + (first / 2));
            Grow(ref Points, room);
            Grow(ref Vertices, room);
            Grow(ref Sizes, room);
            Grow(ref Homes, room);
            Grow(ref heads, 2L * room);
            if (Metrics is not null)
                Grow(ref Metrics, room);
        }
        heads.AsSpan(2 * first, 2 * count).Fill(-1);
        Vertices.AsSpan(first, count).Fill(new() { Origin = -1 });
        return first;
    }

    /// <summary>Takes back the vertex numbers from one on, which no cell may use.</summary>
    public void ReleaseVertices(int first) => VertexCount = first;

    /// <summary>Moves that many unused cell numbers to a list. Not while threads are at work.</summary>
    public void ReserveCells(int count, List<int> into)
    {
        int reused = Math.Min(count, FreeCells.Count), first = ExtendCells(count - reused);
        for (int cell = CellCount - 1; cell >= first; cell--)
        {
            Nodes[cell] = new(-1, -1);
            into.Add(cell);
        }
        into.AddRange(CollectionsMarshal.AsSpan(FreeCells)[^reused..]);
        FreeCells.RemoveRange(FreeCells.Count - reused, reused);
    }

    private static void Grow<T>(ref T[] array, long length)
        where T : unmanaged
    {
        if (array.Length >= length)
            return;
        T[] grown = Arrays.Allocate<T>(length);
        array.CopyTo(grown, 0);
        array = grown;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int slot, int list)
    {
        int head = heads[list];
        (next[slot], previous[slot], heads[list]) = (head, -1, slot);
        if (head >= 0)
            previous[head] = slot;
    }

    private int ExtendCells(int count)
    {
        int first = CellCount;
        CellCount = checked(first + count);
        if (CellCount > Nodes.Length)
        {
            int room = Math.Max(CellCount, first + (first / 2));
            Grow(ref Nodes, room);
            Grow(ref Cells, room);
            Grow(ref next, 4L * room);
            Grow(ref previous, 4L * room);
        }
        return first;
    }

    /// <summary>What a vertex has besides its position and size.</summary>
    public struct Vertex
    {
        /// <summary>The point of the mesh that it is, or -1.</summary>
        public int Origin;

        /// <summary>Its patch, and where the search for its foot on the <see cref="ReferenceShape"/> starts.</summary>
        public int Patch, Anchor, Piece;

        public byte Rank;
        public Pass Stale;

        /// <summary>
        /// Whether it has periodic images; whether it is new or has moved; whether its size has been looked up since.
        /// </summary>
        public bool IsTied, IsMoved, IsSized;

        /// <summary>Whether it has its place among the corners of quads.</summary>
        public bool IsPlaced;
    }

    /// <summary>What a cell has besides its vertices.</summary>
    public struct Cell
    {
        public double Cost;

        /// <summary>
        /// What it descends from: a cell of the mesh, or for a lower one a face or line of <see cref="Features"/>.
        /// </summary>
        public int Origin;

        /// <summary>The patch of a face or edge.</summary>
        public int Patch;

        public bool IsFrozen, IsNew;
    }

    /// <summary>Steps through a list of slots.</summary>
    public struct Star(int[] next, int first)
    {
        private int coming = first;

        public static Star Empty => new([], -1);

        public int Current { get; private set; }

        public readonly Star GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if ((Current = coming) < 0)
                return false;
            coming = next[coming];
            return true;
        }
    }
}
