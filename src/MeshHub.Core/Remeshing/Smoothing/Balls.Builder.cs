using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

internal sealed partial class Balls
{
    // Makes one chunk after the other, each from a copy of its cells that fits the cache. In that copy a point is known by
    // its place, so neighbours are near in every table. For one thread.
    private sealed class Builder(CellBlock block, int[] places, List<int>?[][] cellsByChunk)
    {
        private const int Ahead = 24;

        // For each neighbour of the point at hand, by its place: where it was last met, and then its position in the ball.
        private readonly ushort[] marks = new ushort[places.Length];
        private readonly int[] ends = new int[ChunkSize + 1], distinct = new int[(3 * Largest) + 8];
        private readonly int[] ranks = new int[3 * Largest];
        private int[] tetrahedra = [], stars = [], neighbours = [], met = [];
        private byte[] corners = [];
        private int neighbourCount, cornerCount;

        public Chunk Build(int first, int count)
        {
            int length = 4 * cellsByChunk.Sum(share => share[first >> ChunkBits]?.Count ?? 0);
            if (length >= tetrahedra.Length)
            {
                int room = length + (length / 4) + Ball.Slack;
                (tetrahedra, stars, corners) = (new int[room], new int[room], new byte[3L * room]);
                (neighbours, met) = (new int[3L * room], new int[3L * room]);
            }
            CopyCells(first >> ChunkBits);
            FindStars(first, tetrahedra.AsSpan(0, length));
            int[] starts = new int[2 * (count + 1)];
            (neighbourCount, cornerCount) = (0, 0);
            for (int i = 0, start = 0; i < count; start = ends[i++])
            {
                Add(first + i, stars.AsSpan(start, ends[i] - start));
                (starts[(2 * i) + 2], starts[(2 * i) + 3]) = (neighbourCount, cornerCount);
            }
            return new(starts, neighbours[..neighbourCount], corners[..(cornerCount + Ball.Slack)]);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void CopyCells(int chunk)
        {
            (int stride, int length, int[] copy) = (block.Type.NodeCount, 0, tetrahedra);
            ReadOnlySpan<int> nodes = block.Nodes;
            foreach (List<int>?[] share in cellsByChunk)
            {
                ReadOnlySpan<int> cells = CollectionsMarshal.AsSpan(share[chunk]);
                for (int i = 0; i < cells.Length; i++, length += 4)
                {
                    if (i + Ahead < cells.Length)
                        Arrays.Prefetch(in nodes[stride * cells[i + Ahead]]);
                    Vector128.Create(nodes.Slice(stride * cells[i], 4)).CopyTo(copy, length);
                }
                share[chunk] = null;
            }
            ReadOnlySpan<int> placeOf = places;
            foreach (ref int corner in copy.AsSpan(0, length))
                corner = placeOf[corner];
        }

        // Sorts the positions in the copy by the point that stands there. Those of other chunks come last.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FindStars(int first, Span<int> copy)
        {
            Span<int> next = ends, sorted = stars, own = met.AsSpan(0, copy.Length);
            next.Clear();
            for (int at = 0; at < copy.Length; at += 4)
            {
                Vector128<int> local = Vector128.Create<int>(copy[at..]) - Vector128.Create(first);
                Vector128.Min(local.AsUInt32(), Vector128.Create((uint)ChunkSize)).AsInt32().CopyTo(own[at..]);
            }
            foreach (Corners c in MemoryMarshal.Cast<int, Corners>(own))
                _ = (next[c.A]++, next[c.B]++, next[c.C]++, next[c.D]++);
            Arrays.CountsToOffsets(next);
            int position = 0;
            foreach (Corners c in MemoryMarshal.Cast<int, Corners>(own))
            {
                int i = next[c.A]++, j = next[c.B]++, k = next[c.C]++, l = next[c.D]++;
                (sorted[i], sorted[j], sorted[k], sorted[l]) = (position, position + 1, position + 2, position + 3);
                position += 4;
            }
        }

        private void Add(int place, ReadOnlySpan<int> star)
        {
            Span<int> all = met.AsSpan(0, 3 * star.Length), a = all[..star.Length];
            Span<int> b = all.Slice(star.Length, star.Length), c = all.Slice(2 * star.Length, star.Length);
            ReadOnlySpan<int> copy = tetrahedra;
            bool isPlain = star.Length <= Largest;

            // Swapping two pairs of corners leaves a tetrahedron turned as it was.
            for (int i = 0; i < star.Length; i++)
            {
                int u = copy[star[i] ^ 1], v = copy[star[i] ^ 2], w = copy[star[i] ^ 3];
                (a[i], b[i], c[i]) = (u, v, w);
                if (u == place || v == place || w == place)
                    isPlain = false;
            }
            if (!isPlain)
            {
                AddOnlyNeighbours(place, all.ToArray());
                return;
            }
            Span<ushort> mark = marks;
            for (int i = 0; i < a.Length; i++)
            {
                int u = a[i], v = b[i], w = c[i];
                (mark[u], mark[v], mark[w]) = ((ushort)i, (ushort)(a.Length + i), (ushort)((2 * a.Length) + i));
            }
            int count = FindDistinct(all);
            AddNeighbours(count);
            Span<byte> own = corners.AsSpan(cornerCount, count <= Largest ? all.Length : 0);
            for (int k = 0; k < own.Length; k++)
                own[k] = (byte)mark[all[k]];
            cornerCount += own.Length;
        }

        // Each neighbour counts where it was last met. Bits take the place of branches, which would be mispredicted.
        private int FindDistinct(ReadOnlySpan<int> all)
        {
            (ushort[] mark, int[] found, int count) = (marks, distinct, 0);
            for (int first = 0; first < all.Length; first += 64)
            {
                ulong lasts = 0;
                for (int k = Math.Min(first + 64, all.Length) - 1; k >= first; k--)
                    lasts = (2 * lasts) + Unsafe.BitCast<bool, byte>(mark[all[k]] == k);
                for (; lasts != 0; lasts &= lasts - 1)
                    found[count++] = all[first + (int)ulong.TrailingZeroCount(lasts)];
            }
            return count;
        }

        // The position of each neighbour is the number of those before it, which takes no branch either.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void AddNeighbours(int count)
        {
            Span<int> found = distinct, sorted = neighbours.AsSpan(neighbourCount, count), rank = ranks.AsSpan(0, count);
            Vector256.Create(int.MaxValue).CopyTo(found[count..]);
            for (int i = 0; i < count; i += 8)
            {
                Vector256<int> keys = Vector256.Create<int>(found[i..]), before = default;
                foreach (int other in found[..count])
                    before -= Vector256.LessThan(Vector256.Create(other), keys);
                before.CopyTo(ranks, i);
            }
            for (int i = 0; i < rank.Length; i++)
                (sorted[rank[i]], marks[found[i]]) = (found[i], (ushort)rank[i]);
            neighbourCount += count;
        }

        private void AddOnlyNeighbours(int place, int[] all)
        {
            foreach (int other in all.Distinct().Where(other => other != place).Order())
                neighbours[neighbourCount++] = other;
        }
    }
}
