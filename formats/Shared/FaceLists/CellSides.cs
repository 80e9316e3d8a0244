using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// Every side of the cells of highest dimension, numbered through as <i>slots</i>, and which lie on each other. Sides are matched
/// by all their corners, since the faces of a polyhedron may share several edges. Cells are known by their place in the file.
/// </summary>
internal sealed class CellSides
{
    /// <summary>What a slot has in place of a twin: nothing, several smaller faces, or no area.</summary>
    public const int Free = -1, Covered = -2, Collapsed = -3;

    /// <summary>The room that a buffer for corners should have.</summary>
    public const int Room = 64;

    private readonly Mesh mesh;
    private readonly int[] body, firstSlots;
    private readonly IndexLists atLowestPoint;
    private readonly bool isSolid;
    private readonly int widest, alikePairs, firstTetrahedron;
    private readonly ReadOnlyArray<int> tetrahedra;
    private bool[]? turned;

    // The digest of a slot's corners, with the direction that they run in as the lowest bit.
    private readonly ulong[] keys;

    public CellSides(Mesh mesh, int[] body, Func<string, Exception> error)
    {
        (this.mesh, this.body, isSolid) = (mesh, body, mesh.Dimension == 3);
        (firstSlots, HasRepeats) = (new int[body.Length + 1], new bool[body.Length]);
        if (mesh.Cells.Find(CellShape.Tetrahedron) is { } block)
            (tetrahedra, firstTetrahedron) = (block.Nodes, mesh.Cells.Start(block));
        for (int cell = 0; cell < body.Length; cell++)
            widest = Math.Max(widest, firstSlots[cell] = Tetrahedron(cell).IsEmpty ? mesh.Cells.SideCount(body[cell]) : 4);
        int count = Arrays.CountsToOffsets(firstSlots);
        (CellOf, Twins, keys) = (Arrays.Allocate<int>(count), Arrays.Allocate<int>(count), Arrays.Allocate<ulong>(count));
        Work.ForRanges(body.Length, Describe);
        atLowestPoint = IndexLists.ByKey(Twins, mesh.Points.Length);
        alikePairs = Work.MapRanges(mesh.Points.Length, (start, end) => Match(start, end, error), 512).Sum();
    }

    /// <summary>The cell of each slot.</summary>
    public int[] CellOf { get; }

    /// <summary>The slot that each lies on. A smaller face has the one that it helps to cover, but not the reverse.</summary>
    public int[] Twins { get; }

    /// <summary>Whether each cell lists a corner twice, as a hexahedron that stands for a wedge does.</summary>
    public bool[] HasRepeats { get; }

    public int Slot(int cell, int side) => firstSlots[cell] + side;

    /// <summary>The corners of a slot, facing outwards and none twice in a row. They lie in the buffer if they fit.</summary>
    public ReadOnlySpan<int> Corners(int slot, Span<int> buffer)
    {
        int cell = CellOf[slot];
        if (turned is null && !HasRepeats[cell] && Tetrahedron(cell) is { Length: 4 } four)
        {
            ReadOnlySpan<int> side = ReferenceCell.Side(CellShape.Tetrahedron, slot - firstSlots[cell]);
            (buffer[0], buffer[1], buffer[2]) = (four[side[0]], four[side[1]], four[side[2]]);
            return buffer[..3];
        }
        ReadOnlySpan<int> corners = WithoutRepeats(mesh.Cells.Side(body[cell], slot - firstSlots[cell], buffer), buffer);
        if (turned is null || !turned[cell])
            return corners;
        Span<int> copy = corners.Length <= buffer.Length ? buffer[..corners.Length] : corners.ToArray();
        copy.Reverse();
        return copy;
    }

    /// <summary>The slot with these corners, or -1. Of two, the one that faces the way that the corners do.</summary>
    public int Find(ReadOnlySpan<int> corners)
    {
        corners = WithoutRepeats(corners, default);
        (int lowest, ulong key) = KeyOf(corners);
        int found = -1;
        foreach (int slot in atLowestPoint[lowest])
        {
            if ((keys[slot] ^ key) <= 1 && (found < 0 || Direction(slot) == (key & 1)))
                found = slot;
        }
        return found;
    }

    /// <summary>
    /// Turns each set of cells that agree with one another, and are inside out as a whole. A single cell that is tangled among
    /// its neighbours is left, since turning it would open it. Returns how many cells were turned, and how many stay inverted.
    /// </summary>
    public (int Turned, int Inverted) Orient(Vec3 up)
    {
        double Measure(int cell) => Tetrahedron(cell) is [var a, var b, var c, var d]
            ? Simplex.Volume(mesh.Points[a], mesh.Points[b], mesh.Points[c], mesh.Points[d])
            : isSolid ? mesh.Measure(body[cell])
            : CellMeasures.AreaVector(mesh.Points, mesh.Cells[body[cell]]).Dot(up);
        bool HasNegative(int start, int end)
        {
            while (start < end && Measure(start) > 0)
                start++;
            return start < end;
        }
        if (!Work.MapRanges(body.Length, HasNegative).Contains(true))
            return (0, 0);
        var sets = new DisjointSets(body.Length);
        for (int slot = 0; slot < Twins.Length; slot++)
        {
            if (Twins[slot] > slot && keys[slot] != keys[Twins[slot]])
                sets.Join(CellOf[slot], CellOf[Twins[slot]]);
        }
        double[] measures = [.. Enumerable.Range(0, body.Length).Select(Measure)], totals = new double[body.Length];
        for (int cell = 0; cell < body.Length; cell++)
            totals[sets.Find(cell)] += measures[cell];
        bool[] flags = turned = [.. Enumerable.Range(0, body.Length).Select(cell => totals[sets.Find(cell)] < 0)];
        return (flags.Count(flag => flag), measures.Where((measure, cell) => (flags[cell] ? -measure : measure) <= 0).Count());
    }

    /// <summary>The number of twins that face the same way, so that their cells overlap.</summary>
    public int CountOverlaps() => turned is null ? alikePairs
        : Enumerable.Range(0, Twins.Length).Count(slot => Twins[slot] > slot && Direction(slot) == Direction(Twins[slot]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<int> WithoutRepeats(ReadOnlySpan<int> corners, Span<int> buffer)
    {
        for (int k = 0, previous = corners[^1]; k < corners.Length; previous = corners[k++])
        {
            if (corners[k] == previous)
                return Squeezed(corners, corners.Length <= buffer.Length ? buffer : new int[corners.Length]);
        }
        return corners;
    }

    private static Span<int> Squeezed(ReadOnlySpan<int> corners, Span<int> result)
    {
        int count = 0;
        for (int k = 0, previous = corners[^1]; k < corners.Length; k++)
        {
            if (corners[k] != previous)
                result[count++] = previous = corners[k];
        }
        result[0] = count == 0 ? corners[0] : result[0];
        return result[..Math.Max(count, 1)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Lowest, ulong Key) KeyOf(ReadOnlySpan<int> corners)
    {
        int at = 0;
        for (int k = 1; k < corners.Length; k++)
            at = corners[k] < corners[at] ? k : at;
        bool rises = corners.Length == 2
            ? at == 0
            : corners[at + 1 == corners.Length ? 0 : at + 1] < corners[at == 0 ? corners.Length - 1 : at - 1];
        return (corners[at], (FaceMesh.Digest(corners) << 1) | (rises ? 1ul : 0));
    }

    // The corners of a tetrahedron, and none for another shape. Large meshes are mostly of these, so they get a short way.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Tetrahedron(int cell) =>
        4L * (body[cell] - firstTetrahedron) is >= 0 and var at && at < tetrahedra.Length
            ? tetrahedra.Span.Slice((int)at, 4)
            : [];

    private ulong Direction(int slot) => (keys[slot] & 1) ^ (turned is not null && turned[CellOf[slot]] ? 1ul : 0);

    // Until they are matched, the twins hold each slot's lowest point.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe(int start, int end)
    {
        Span<int> buffer = stackalloc int[Room];
        CellList cells = mesh.Cells;
        for (int cell = start, least = isSolid ? 3 : 2; cell < end; cell++)
        {
            if (Tetrahedron(cell) is [var a, var b, var c, var d] && a != b && a != c && a != d && b != c && b != d && c != d)
            {
                DescribeTriangle(cell, 0, a, b, d);
                DescribeTriangle(cell, 1, b, c, d);
                DescribeTriangle(cell, 2, c, a, d);
                DescribeTriangle(cell, 3, a, c, b);
                continue;
            }
            for (int slot = firstSlots[cell], side = 0; slot < firstSlots[cell + 1]; slot++, side++)
            {
                ReadOnlySpan<int> listed = cells.Side(body[cell], side, buffer), corners = WithoutRepeats(listed, buffer);
                HasRepeats[cell] |= corners.Length < listed.Length;
                (int lowest, keys[slot]) = KeyOf(corners);
                (CellOf[slot], Twins[slot]) = (cell, corners.Length < least ? Collapsed : lowest);
            }
        }
    }

    // The same as for any side, without a branch. A loop of three rises from its lowest corner if it rises twice.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DescribeTriangle(int cell, int side, int a, int b, int c)
    {
        int slot = firstSlots[cell] + side, rises = ((a - b) >>> 31) + ((b - c) >>> 31) + ((c - a) >>> 31);
        keys[slot] = (FaceMesh.Digest(a, b, c) << 1) | (uint)(rises - 1);
        (CellOf[slot], Twins[slot]) = (cell, Lesser(a, Lesser(b, c)));

        static int Lesser(int x, int y) => y + ((x - y) & ((x - y) >> 31));
    }

    // The slots at a point meet in a small hash table. Their keys are scattered, so all are fetched first, in a loop that does
    // not wait for each. Returns how many pairs run the same way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Match(int start, int end, Func<string, Exception> error)
    {
        ReadOnlySpan<int> offsets = atLowestPoint.Offsets, slots = atLowestPoint.Values.Span[offsets[start]..offsets[end]];
        ulong[] near = ArrayPool<ulong>.Shared.Rent(slots.Length);
        int[] table = new int[256], partners = ArrayPool<int>.Shared.Rent(slots.Length), twins = Twins;
        int alike = 0;
        for (int i = 0; i < slots.Length; i++)
            near[i] = keys[slots[i]];
        for (int point = start, i = 0; point < end; point++)
        {
            int count = offsets[point + 1] - offsets[point], size = (int)BitOperations.RoundUpToPowerOf2((uint)(4 * count));
            table = size > table.Length ? new int[size] : table;
            table.AsSpan(0, size).Fill(-1);
            for (int last = i + count; i < last; i++)
            {
                int at = (int)(near[i] >> 33) & (size - 1), other;
                while ((other = table[at]) >= 0 && (near[other] ^ near[i]) > 1)
                    at = (at + 1) & (size - 1);
                if (other < 0)
                    (table[at], partners[i]) = (i, Free);
                else if (partners[other] != Free)
                    throw error($"more than two cells share a face at {mesh.Points[point]}; 'meshhub check' lists such places");
                else if (slots[i] - slots[other] < widest && CellOf[slots[i]] == CellOf[slots[other]])
                    partners[i] = partners[other] = Collapsed;
                else
                    (partners[i], partners[other], alike) = (slots[other], slots[i], alike + (near[i] == near[other] ? 1 : 0));
            }
        }
        for (int i = 0; i < slots.Length; i++)
            twins[slots[i]] = partners[i];
        ArrayPool<ulong>.Shared.Return(near);
        ArrayPool<int>.Shared.Return(partners);
        return alike;
    }
}
