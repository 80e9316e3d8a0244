using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// The ball of each inner point of a mesh of tetrahedra: its neighbours, and the triangles that face it as positions among
/// those. Balls lie in memory in the order of a sweep, which then reads no cell. Safe for many threads.
/// </summary>
internal sealed class Balls
{
    /// <summary>A ball with more neighbours or triangles than this has no triangles here.</summary>
    public const int Largest = 128;

    private const int ChunkBits = 11, ChunkSize = 1 << ChunkBits, Ahead = 4;

    private readonly int[] places;
    private readonly Chunk[] chunks;

    private Balls(Features features, CellBlock block, int[] order)
    {
        places = Arrays.Invert(order, order.Length);
        using var builders = new ThreadLocal<Builder>(() => new(features, block, places));
        chunks = Work.MapRanges(order.Length, (start, end) => builders.Value!.Build(order.AsSpan(start..end)), ChunkSize);
    }

    /// <summary>Null unless all solids are tetrahedra of one order.</summary>
    /// <param name="features">The mesh, and which of its points are inner ones.</param>
    /// <param name="order">All points. Neighbours follow this order, so that sums do not depend on their numbers.</param>
    public static Balls? Of(Features features, int[] order) =>
        BlockOf(features.Mesh.Cells) is { } block ? new(features, block, order) : null;

    /// <summary>The block of the solids, if they are all tetrahedra of one order.</summary>
    public static CellBlock? BlockOf(CellList cells) =>
        cells.Blocks.Where(block => block.Type.Dimension == 3).ToArray() is [{ Type.IsSimplex: true } only] ? only : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int point)
    {
        ref Chunk chunk = ref chunks[places[point] >> ChunkBits];
        int at = 2 * (places[point] & (ChunkSize - 1));
        return chunk.Neighbours.AsSpan(chunk.Starts[at]..chunk.Starts[at + 2]);
    }

    /// <summary>
    /// Three neighbours for each cell, which make a tetrahedron with the point first, padded to a multiple of four cells by
    /// repeating the last. Empty if the ball is too large, or has a cell that repeats a corner.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Triangles(int point)
    {
        ref Chunk chunk = ref chunks[places[point] >> ChunkBits];
        int at = (2 * (places[point] & (ChunkSize - 1))) + 1;
        return chunk.Triangles.AsSpan(chunk.Starts[at]..chunk.Starts[at + 2]);
    }

    // The starts of a ball's neighbours and of its triangles stand side by side.
    private readonly record struct Chunk(int[] Starts, int[] Neighbours, byte[] Triangles);

    private sealed class Builder(Features features, CellBlock block, int[] places)
    {
        private readonly IndexLists stars = features.Mesh.Cells.PointCells;
        private readonly int firstCell = features.Mesh.Cells.Start(block), stride = block.Type.NodeCount;
        private readonly List<int> neighbours = [];
        private readonly List<byte> triangles = [];
        private int[] table = [], met = [], corners = [], keys = [], ranks = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Chunk Build(ReadOnlySpan<int> points)
        {
            neighbours.Clear();
            triangles.Clear();
            int[] starts = new int[2 * (points.Length + 1)];
            ReadOnlySpan<int> offsets = stars.Offsets, cells = stars.Values, nodes = block.Nodes;
            foreach (int point in points)
                Arrays.Prefetch(in offsets[point]);
            for (int i = 0; i < points.Length; i++)
            {
                // The stars, and then their cells, are asked for a little before they are needed.
                if (i + (2 * Ahead) < points.Length && offsets[points[i + (2 * Ahead)]] is var next && next + 16 < cells.Length)
                {
                    Arrays.Prefetch(in cells[next]);
                    Arrays.Prefetch(in cells[next + 16]);
                }
                foreach (int cell in i + Ahead < points.Length ? stars[points[i + Ahead]] : default)
                {
                    if ((uint)(cell - firstCell) < (uint)block.Count)
                        Arrays.Prefetch(in nodes[stride * (cell - firstCell)]);
                }
                if (features.Ranks[points[i]] == 3)
                    Add(points[i]);
                (starts[(2 * i) + 2], starts[(2 * i) + 3]) = (neighbours.Count, triangles.Count);
            }
            return new(starts, [.. neighbours], [.. triangles]);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Add(int point)
        {
            ReadOnlySpan<int> star = stars[point], nodes = block.Nodes;
            int size = (int)BitOperations.RoundUpToPowerOf2((uint)(4 * star.Length) + 16);
            if (size > table.Length)
                (table, met, corners, keys, ranks) = (new int[size], new int[size], new int[size], new int[size], new int[size]);
            Span<int> slots = table.AsSpan(0, size), found = met, local = corners;
            slots.Fill(-1);
            (int count, int length, bool isPlain) = (0, 0, true);
            foreach (int cell in star)
            {
                if ((uint)(cell - firstCell) >= (uint)block.Count)
                    continue;
                ReadOnlySpan<int> c = nodes.Slice(stride * (cell - firstCell), 4);
                uint own = Vector128.Equals(Vector128.Create(c), Vector128.Create(point)).ExtractMostSignificantBits();
                isPlain &= uint.IsPow2(own);
                for (int k = 1, first = BitOperations.TrailingZeroCount(own); k < 4; k++)
                {
                    int other = c[first ^ k], at = (int)(((uint)other * 0x9E3779B1) >> 12) & (size - 1);
                    if (other == point)
                        continue;
                    while (slots[at] >= 0 && found[slots[at]] != other)
                        at = (at + 1) & (size - 1);
                    if (slots[at] < 0)
                        found[slots[at] = count++] = other;
                    local[length++] = slots[at];
                }
            }
            AddInOrder(found[..count]);
            if (isPlain && length > 0 && count <= Largest && length <= 3 * Largest)
                AddTriangles(local[..length]);
        }

        // Each neighbour's rank is the number of those before it, which takes no branch that could be mispredicted.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddInOrder(ReadOnlySpan<int> found)
        {
            int start = neighbours.Count;
            CollectionsMarshal.SetCount(neighbours, start + found.Length);
            Span<int> sorted = CollectionsMarshal.AsSpan(neighbours)[start..], own = keys;
            own.Slice(found.Length, 8).Fill(int.MaxValue);
            for (int i = 0; i < found.Length; i++)
                own[i] = places[found[i]];
            for (int i = 0; i < found.Length; i++)
            {
                (Vector256<int> key, int rank) = (Vector256.Create(own[i]), 0);
                for (int j = 0; j < found.Length; j += 8)
                    rank += (int)uint.PopCount(Vector256.LessThan(Vector256.Create<int>(own[j..]), key)
                        .ExtractMostSignificantBits());
                sorted[ranks[i] = rank] = found[i];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddTriangles(ReadOnlySpan<int> local)
        {
            int start = triangles.Count;
            CollectionsMarshal.SetCount(triangles, start + ((local.Length + 11) / 12 * 12));
            Span<byte> own = CollectionsMarshal.AsSpan(triangles)[start..];
            for (int k = 0; k < local.Length; k++)
                own[k] = (byte)ranks[local[k]];
            for (int k = local.Length; k < own.Length; k++)
                own[k] = own[k - 3];
        }
    }
}
