using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// The distinct edges between cell corners, numbered by their lower end and then their upper end. Each point lists its
/// own edges, so points are worked on in parallel and no hashing is needed.
/// </summary>
public sealed class EdgeTable
{
    // Find compares this many upper ends at once, so their array is longer by as many.
    private const int Window = 16;

    // Each share of the cells needs a count for every point.
    private const int MostShares = 4, LeastShare = 1 << 16;

    private readonly int[] offsets;
    private readonly int[] ends;
    private readonly int[] uppers;

    internal EdgeTable(CellList cells)
    {
        int points = cells.PointCount;
        (int[] buckets, int[] bucketEnds) = FillBuckets(cells);

        // Each share needs a mark for every point, so there are only a few.
        offsets = new int[points + 1];
        int share = Math.Max((points / Math.Min(2 * Work.Threads, 8)) + 1, 4096);
        Work.ForRanges(points, (start, end) => SortBuckets(buckets, bucketEnds, start, end), share);

        Count = Arrays.CountsToOffsets(offsets);
        uppers = Arrays.Allocate<int>((long)Count + Window);
        ends = Arrays.Allocate<int>(2L * Count);
        Work.ForRanges(points, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                for (int edge = offsets[point], from = point > 0 ? bucketEnds[point - 1] : 0; edge < offsets[point + 1]; edge++)
                    (ends[2 * edge], ends[(2 * edge) + 1]) = (point, uppers[edge] = buckets[from++]);
            }
        });
    }

    /// <summary>The number of edges.</summary>
    public int Count { get; }

    /// <summary>The lower and upper end of every edge, one edge after the other.</summary>
    internal ReadOnlyArray<int> Ends => ends;

    /// <summary>The ends of an edge, the lower first.</summary>
    public (int A, int B) this[int edge] => (ends[2 * edge], ends[(2 * edge) + 1]);

    /// <summary>The edge between two points, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int a, int b)
    {
        int lower = Lower(a, b), upper = a ^ b ^ lower, start = offsets[lower], count = offsets[lower + 1] - start;
        int at = PlaceIn(uppers.AsSpan(start, Window), upper);
        if (at >= Window && count > Window)
            at = uppers.AsSpan(start, count).BinarySearch(upper);
        return (uint)at < (uint)count ? start + at : -1;
    }

    /// <summary>Starts to load what <see cref="Find"/> will read for a point's edges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Prefetch(int point)
    {
        ReadOnlySpan<int> window = uppers.AsSpan(offsets[point], Window);
        Arrays.Prefetch(in window[0]);
        Arrays.Prefetch(in window[^1]);
    }

    // Without a branch, which would be mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Lower(int a, int b) => b + ((a - b) & ((a - b) >> 31));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlaceIn(ReadOnlySpan<int> window, int value)
    {
        var wanted = Vector128.Create(value);
        return BitOperations.TrailingZeroCount(
            Vector128.Equals(Vector128.Create(window), wanted).ExtractMostSignificantBits() |
            (Vector128.Equals(Vector128.Create(window[4..]), wanted).ExtractMostSignificantBits() << 4) |
            (Vector128.Equals(Vector128.Create(window[8..]), wanted).ExtractMostSignificantBits() << 8) |
            (Vector128.Equals(Vector128.Create(window[12..]), wanted).ExtractMostSignificantBits() << 12));
    }

    // Each point gets a bucket with the upper end of every edge of every cell, of which each share of the cells fills a part.
    private static (int[] Buckets, int[] Ends) FillBuckets(CellList cells)
    {
        int[][] next = new int[Math.Clamp(cells.Count / LeastShare, 1, Math.Min(Work.Threads, MostShares))][];
        Work.For(next.Length, share => VisitEdges(cells, share, next.Length, next[share] = new int[cells.PointCount], null));
        long total = 0;
        for (int point = 0; point < cells.PointCount; point++)
        {
            foreach (int[] own in next)
                (own[point], total) = ((int)total, total + own[point]);
        }
        int[] buckets = Arrays.Allocate<int>(total);
        Work.For(next.Length, share => VisitEdges(cells, share, next.Length, next[share], buckets));
        return (buckets, next[^1]);
    }

    // Without buckets the edges are only counted.
    private static void VisitEdges(CellList cells, int share, int shares, int[] next, int[]? buckets)
    {
        foreach (CellBlock block in cells.Blocks)
        {
            int start = (int)((long)block.Count * share / shares), end = (int)((long)block.Count * (share + 1) / shares);
            ReadOnlySpan<int> nodes = block.Nodes.Span[block.NodeOffset(start)..block.NodeOffset(end)];
            if (block.Type.Shape == CellShape.Tetrahedron)
                VisitTetrahedra(nodes, block.Type.NodeCount, next, buckets);
            else if (block.Type.NodeCount > 0)
                VisitFixed(nodes, block.Type, next, buckets);
            else
                VisitSides(cells, cells.Start(block) + start, cells.Start(block) + end, next, buckets);
        }
    }

    // With its corners in order, a tetrahedron touches three buckets once each.
    private static void VisitTetrahedra(ReadOnlySpan<int> nodes, int width, int[] next, int[]? buckets)
    {
        for (int first = 0; first < nodes.Length; first += width)
        {
            (int a, int b, int c, int d) = (nodes[first], nodes[first + 1], nodes[first + 2], nodes[first + 3]);
            Order(ref a, ref b);
            Order(ref c, ref d);
            Order(ref a, ref c);
            Order(ref b, ref d);
            Order(ref b, ref c);
            int ofA = next[a] += 3, ofB = next[b] += 2, ofC = next[c] += 1;
            if (buckets is null)
                continue;
            (buckets[ofA - 3], buckets[ofA - 2], buckets[ofA - 1]) = (b, c, d);
            (buckets[ofB - 2], buckets[ofB - 1], buckets[ofC - 1]) = (c, d, d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order(ref int a, ref int b)
    {
        int lower = Lower(a, b);
        (a, b) = (lower, a ^ b ^ lower);
    }

    private static void VisitFixed(ReadOnlySpan<int> nodes, CellType type, int[] next, int[]? buckets)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(type.Shape);
        for (int first = 0, width = type.NodeCount; first < nodes.Length; first += width)
        {
            for (int k = 0; k < edges.Length; k += 2)
                Add(nodes[first + edges[k]], nodes[first + edges[k + 1]], next, buckets);
        }
    }

    private static void VisitSides(CellList cells, int start, int end, int[] next, int[]? buckets)
    {
        Span<int> buffer = stackalloc int[16];
        for (int cell = start; cell < end; cell++)
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> loop = cells.Side(cell, side, buffer);
                for (int k = loop.Length > 2 ? 0 : 1; k < loop.Length; k++)
                    Add(loop[k], loop[k > 0 ? k - 1 : loop.Length - 1], next, buckets);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(int a, int b, int[] next, int[]? buckets)
    {
        int lower = Lower(a, b), place = next[lower]++;
        buckets?[place] = a ^ b ^ lower;
    }

    // Moves each bucket's distinct points to its front, in order, and notes how many they are.
    private void SortBuckets(int[] buckets, int[] bucketEnds, int start, int end)
    {
        byte[] seen = new byte[bucketEnds.Length];
        for (int point = start; point < end; point++)
        {
            Span<int> bucket = buckets.AsSpan()[(point > 0 ? bucketEnds[point - 1] : 0)..bucketEnds[point]];
            int count = 0;

            // A collapsed cell has an edge from a point to itself, which is none. No later bucket holds this point.
            seen[point] = 1;
            foreach (int upper in bucket)
            {
                bucket[count] = upper;
                count += 1 - seen[upper];
                seen[upper] = 1;
            }
            foreach (int upper in bucket[..count])
                seen[upper] = 0;
            bucket[..count].Sort();
            offsets[point] = count;
        }
    }
}
