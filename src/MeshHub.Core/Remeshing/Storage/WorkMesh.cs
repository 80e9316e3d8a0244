using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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
    Probe = 16,
    All = Split | Collapse | Flip | Move | Probe,
}

/// <summary>
/// A mesh of simplices that is edited in place. Besides its triangles or tetrahedra it holds each face and edge of a
/// patch as a cell, so that one operator serves all dimensions. Each vertex has two sets of the slots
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

    private readonly SlotRows top, lower;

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Star Top(int vertex) => top[vertex];

    /// <summary>The slots of the lower-dimensional cells at a vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Star Lower(int vertex) => lower[vertex];

    /// <summary>The slots of the cells at a vertex among which its triangles are.</summary>
    public Star Faces(int vertex) => Dimension == 2 ? Top(vertex) : Lower(vertex);

    public bool IsUsed(int vertex) => top.CountAt(vertex) > 0;

    /// <summary>Asks for the cells at a vertex to be brought into the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int vertex)
    {
        (Corners[] nodes, Cell[] cells) = (Nodes, Cells);
        foreach (int slot in Top(vertex))
        {
            Arrays.Prefetch(in nodes[slot >> 2]);
            Arrays.Prefetch(in cells[slot >> 2]);
        }
    }

    /// <summary>Asks for what <see cref="Prefetch"/> reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchSlots(int vertex)
    {
        if (Top(vertex).Slots is { IsEmpty: false } slots)
        {
            Arrays.Prefetch(in slots[0]);
            Arrays.Prefetch(in slots[slots.Length / 2]);
            Arrays.Prefetch(in slots[^1]);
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
        SlotRows rows = corners.Dimension == Dimension ? top : lower;
        ReadOnlySpan<int> vertices = CornersOf(cell);
        for (int k = 0; k < vertices.Length; k++)
            rows.Add(vertices[k], (4 * cell) + k);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int cell)
    {
        ReadOnlySpan<int> vertices = CornersOf(cell);
        SlotRows rows = vertices.Length > Dimension ? top : lower;
        for (int k = 0; k < vertices.Length; k++)
        {
            rows.Remove(vertices[k], (4 * cell) + k);
            Vertices[vertices[k]].Stale = Pass.All;
        }
        Nodes[cell] = new(-1, -1);
    }

    /// <summary>Puts a cell in the stead of one of its dimension. That is cheap where their corners are the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replace(int cell, in Corners corners, in Cell data)
    {
        ReadOnlySpan<int> old = CornersOf(cell), fresh = MemoryMarshal.Cast<Corners, int>(new ReadOnlySpan<Corners>(in corners));
        SlotRows rows = old.Length > Dimension ? top : lower;
        foreach (int vertex in old)
            Vertices[vertex].Stale = Pass.All;
        uint changed = 15 ^ Vector128.Equals(Nodes[cell].AsLanes(), Vector128.Create(fresh)).ExtractMostSignificantBits();
        for (; changed != 0; changed &= changed - 1)
        {
            int k = BitOperations.TrailingZeroCount(changed);
            rows.Remove(old[k], (4 * cell) + k);
            rows.Add(fresh[k], (4 * cell) + k);
        }
        (Nodes[cell], Cells[cell]) = (corners, data);
    }

    /// <summary>Grows the arrays at once for so many more vertices and cells. Not while threads are at work.</summary>
    public void MakeRoom(int vertices, int cells)
    {
        if (checked(VertexCount + vertices) > Points.Length)
        {
            int room = VertexCount + Math.Max(vertices, VertexCount / 2);
            Grow(ref Points, room, VertexCount);
            Grow(ref Vertices, room, VertexCount);
            Grow(ref Sizes, room, VertexCount);
            Grow(ref Homes, room, VertexCount);
            if (Metrics is not null)
                Grow(ref Metrics, room, VertexCount);
            top.MakeRoom(room, VertexCount);
            lower.MakeRoom(room, VertexCount);
        }
        if (checked(CellCount + cells) > Nodes.Length)
        {
            int room = CellCount + Math.Max(cells, CellCount / 2);
            Grow(ref Nodes, room, CellCount);
            Grow(ref Cells, room, CellCount);
        }
    }

    /// <summary>
    /// On a rank, gives back the memory of outgrown arrays and of finished steps, which would add up to as much as the mesh.
    /// </summary>
    public void ReleaseMemory() => Features.Part?.Ranks?.ReleaseMemoryAfter(CellCount);

    /// <summary>Gives out that many vertex numbers in a row, and returns the first. Not while threads are at work.</summary>
    public int ReserveVertices(int count)
    {
        int first = VertexCount;
        MakeRoom(count, 0);
        VertexCount += count;
        top.Clear(first, count);
        lower.Clear(first, count);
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

    /// <summary>Makes an array at least so long. Only its first few items are kept, so that the rest stay untouched.</summary>
    public static void Grow<T>(ref T[] array, long length, int kept)
        where T : unmanaged
    {
        if (array.Length >= length)
            return;
        T[] grown = Arrays.Allocate<T>(length);
        Array.Copy(array, grown, kept);
        array = grown;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> CornersOf(int cell) =>
        MemoryMarshal.Cast<Corners, int>(Nodes.AsSpan(cell, 1))[..(Nodes[cell].Dimension + 1)];

    private int ExtendCells(int count)
    {
        MakeRoom(0, count);
        CellCount += count;
        return CellCount - count;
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

        // The patch and two flags share a word, which makes a cell as large as its corners.
        private int packed;

        /// <summary>The patch of a face or edge.</summary>
        public int Patch
        {
            readonly get => packed >> 2;
            init => packed = (value << 2) | (packed & 3);
        }

        public bool IsFrozen
        {
            readonly get => (packed & 1) != 0;
            init => packed = (packed & ~1) | (value ? 1 : 0);
        }

        public bool IsNew
        {
            readonly get => (packed & 2) != 0;
            set => packed = (packed & ~2) | (value ? 2 : 0);
        }
    }

    /// <summary>The slots at a vertex, until its cells change.</summary>
    public readonly struct Star(int[] slots, int first, int count)
    {
        public static Star Empty => new([], 0, 0);

        public ReadOnlySpan<int> Slots
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(slots, first, count);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<int>.Enumerator GetEnumerator() => Slots.GetEnumerator();
    }
}
