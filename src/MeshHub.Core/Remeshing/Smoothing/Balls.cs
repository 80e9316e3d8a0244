using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>The tetrahedra at one point. The default has none.</summary>
/// <param name="neighbours">The places of the other corners, ascending.</param>
/// <param name="corners">See <see cref="Corners"/>.</param>
internal readonly ref struct Ball(ReadOnlySpan<int> neighbours, ReadOnlySpan<byte> corners)
{
    /// <summary>So many bytes may be read after the last of the <see cref="Corners"/>.</summary>
    public const int Slack = 16;

    public readonly ReadOnlySpan<int> Neighbours = neighbours;

    /// <summary>
    /// The triangles that make the tetrahedra with the point first, as positions among the neighbours: all first corners, all
    /// second ones, all third ones, and the slack.
    /// </summary>
    public readonly ReadOnlySpan<byte> Corners = corners;

    /// <summary>The number of triangles. It is 0 if the ball is too large, or has a cell that repeats the point.</summary>
    public readonly int Count = corners.IsEmpty ? 0 : (int)((uint)(corners.Length - Slack) / 3);
}

/// <summary>
/// The <see cref="Ball"/> of each point of a mesh of tetrahedra. Balls lie in memory in the order of a sweep, which then reads
/// no cell and needs no table of the cells at each point. A point is known by its place in that order. Safe for many threads.
/// </summary>
internal sealed partial class Balls
{
    /// <summary>A ball with more neighbours or triangles than this has no triangles here.</summary>
    public const int Largest = 128;

    private const int ChunkBits = 10, ChunkSize = 1 << ChunkBits;

    // Each share of the cells needs a list for every chunk, so there are only a few.
    private const int MostShares = 8, LeastShare = 1 << 17;

    private readonly Chunk[] chunks;

    /// <param name="block">The tetrahedra.</param>
    /// <param name="places">The place of each point. Sums over neighbours follow it, and so do not depend on numbers.</param>
    public Balls(CellBlock block, int[] places)
    {
        int share = Math.Max((block.Count / Math.Min(Work.Threads, MostShares)) + 1, LeastShare);
        List<int>?[][] cells = Work.MapRanges(block.Count, (start, end) => CellsByChunk(block, places, start, end), share);
        using var builders = new ThreadLocal<Builder>(() => new(block, places, cells));
        chunks = Work.MapRanges(places.Length, (start, end) => builders.Value!.Build(start, end - start), ChunkSize);
    }

    /// <summary>The block of the solids, if they are all tetrahedra of one order.</summary>
    public static CellBlock? BlockOf(CellList cells) =>
        cells.Blocks.Where(block => block.Type.Dimension == 3).ToArray() is [{ Type.IsSimplex: true } only] ? only : null;

    /// <summary>The ball of the point at a place in the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ball At(int place)
    {
        ref Chunk chunk = ref chunks[place >> ChunkBits];
        ReadOnlySpan<int> starts = chunk.Starts.AsSpan(2 * (place & (ChunkSize - 1)), 4);
        return new(chunk.Neighbours.AsSpan(starts[0], starts[2] - starts[0]),
            chunk.Corners.AsSpan(starts[1], starts[3] - starts[1] + Ball.Slack));
    }

    // For each chunk of the order, those of some cells that have a corner in it.
    private static List<int>?[] CellsByChunk(CellBlock block, int[] places, int start, int end)
    {
        const int Batch = 256;
        var lists = new List<int>?[(places.Length >> ChunkBits) + 1];
        int stride = block.Type.NodeCount, usual = (int)(1.7 * (end - start) / lists.Length);
        ReadOnlySpan<int> nodes = block.Nodes, placeOf = places;
        Span<int> found = stackalloc int[4 * Batch];
        for (int first = start; first < end; first += Batch)
        {
            // A loop that does nothing else waits for many places from memory at once.
            int count = Math.Min(Batch, end - first);
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<int> c = nodes.Slice(stride * (first + i), 4);
                Span<int> own = found.Slice(4 * i, 4);
                (own[0], own[1], own[2], own[3]) = (placeOf[c[0]], placeOf[c[1]], placeOf[c[2]], placeOf[c[3]]);
            }
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<int> own = found.Slice(4 * i, 4);
                int a = own[0] >> ChunkBits, b = own[1] >> ChunkBits, c = own[2] >> ChunkBits, d = own[3] >> ChunkBits;
                (lists[a] ??= new(usual)).Add(first + i);
                if (((a ^ b) | (a ^ c) | (a ^ d)) == 0)
                    continue;
                if (b != a)
                    (lists[b] ??= new(usual)).Add(first + i);
                if (c != a && c != b)
                    (lists[c] ??= new(usual)).Add(first + i);
                if (d != a && d != b && d != c)
                    (lists[d] ??= new(usual)).Add(first + i);
            }
        }
        return lists;
    }

    // The starts of a ball's neighbours and of its corners stand side by side.
    private readonly record struct Chunk(int[] Starts, int[] Neighbours, byte[] Corners);
}
