using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>A side of a solid, and what is across it, as a <see cref="SideTable"/> says.</summary>
internal readonly record struct BorderSide(int Cell, int Side, int Across);

/// <summary>
/// Finds the sides of solids that have no single neighbour with the same labels. They are few, so a mesh of tetrahedra is
/// spared the table of all its sides, unless it has one.
/// </summary>
internal static class BorderSides
{
    private static readonly Corners[] TetrahedronSides =
        [.. Enumerable.Range(0, 4).Select(side => Corners.Of(ReferenceCell.Side(CellShape.Tetrahedron, side)))];

    /// <summary>The sides in the order of their cells. An interface is listed from both sides.</summary>
    public static BorderSide[] Of(CellList cells, Labels labels)
    {
        if (cells.HasSides || cells.Find(CellShape.Tetrahedron) is not { } block || block.Count < cells.CountOf(3))
        {
            (int[] solids, SideTable table) = (cells.OfDimension(3), cells.Sides);
            return Join(Work.MapRanges(solids.Length, (start, end) => LookUp(table, labels, solids.AsSpan(start..end))));
        }
        (IndexLists stars, int first) = (cells.PointCells, cells.Start(block));
        BorderSide[] MatchAt(int[] points) => Join(Work.MapRanges(
            points.Length, (start, end) => Match(block, first, stars, labels, points.AsSpan(start..end)), 2048));
        int[] open = BorderPoints.Of(cells, block, labels);
        BorderSide[] found = MatchAt(open);
        if (!Explain(found, open, cells))
            found = MatchAt(Arrays.Sequence(cells.PointCount));
        ulong[] keys = Array.ConvertAll(found, side => (4 * (ulong)side.Cell) + (ulong)side.Side);
        int[] order = Arrays.Sequence(found.Length);
        Array.Sort(keys, order);
        return Arrays.Gather<BorderSide>(found, order);
    }

    // Among repeated or turned cells, digests may cancel on a side that four share. Such cells show at the open points.
    private static bool Explain(BorderSide[] found, int[] open, CellList cells)
    {
        bool[] isMet = new bool[cells.PointCount];
        Span<int> buffer = stackalloc int[4];
        foreach ((int cell, int side, int across) in found)
        {
            if (across == SideTable.NonManifold)
                return false;
            foreach (int point in cells.Side(cell, side, buffer))
                isMet[point] = true;
        }
        return open.Length > 0 && Arrays.IndicesOf(isMet).AsSpan().SequenceEqual(open);
    }

    private static BorderSide[] Join(List<BorderSide>[] parts) => [.. parts.SelectMany(part => part)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<BorderSide> LookUp(SideTable table, Labels labels, ReadOnlySpan<int> solids)
    {
        List<BorderSide> found = [];
        foreach (int cell in solids)
        {
            ReadOnlySpan<int> across = table[cell];
            for (int side = 0; side < across.Length; side++)
            {
                if (across[side] < 0 || !labels.AreAlike(cell, across[side]))
                    found.Add(new(cell, side, across[side]));
            }
        }
        return found;
    }

    // The faces whose lowest corner is one point meet in a small hash table, by their other two corners.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<BorderSide> Match(CellBlock block, int first, IndexLists stars, Labels labels, ReadOnlySpan<int> points)
    {
        List<BorderSide> found = [];
        Face[] faces = [];
        int[] table = [];
        foreach (int point in points)
        {
            ReadOnlySpan<int> star = stars[point];
            int size = (int)BitOperations.RoundUpToPowerOf2((uint)(8 * star.Length));
            if (size > table.Length)
                (faces, table) = (new Face[size], new int[size]);
            int count = Collect(block, first, star, point, faces);
            table.AsSpan(0, size).Fill(-1);
            for (int i = 0; i < count; i++)
            {
                ref Face face = ref faces[i];
                int at = (int)((face.Key * 0x9E3779B97F4A7C15) >> 33) & (size - 1);
                while (table[at] >= 0 && faces[table[at]].Key != face.Key)
                    at = (at + 1) & (size - 1);
                if (table[at] >= 0)
                    Meet(faces, i, table[at]);
                table[at] = i;
            }
            foreach (ref readonly Face face in faces.AsSpan(0, count))
            {
                if (face.Twin < 0 || !labels.AreAlike(face.Cell, faces[face.Twin].Cell))
                    found.Add(new(face.Cell, face.Side, face.Twin < 0 ? face.Twin : faces[face.Twin].Cell));
            }
        }
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Meet(Face[] faces, int face, int known)
    {
        int third = faces[known].Twin;
        if (third >= 0)
            faces[third].Twin = SideTable.NonManifold;
        (faces[face].Twin, faces[known].Twin) =
            third == SideTable.Boundary ? (known, face) : (SideTable.NonManifold, SideTable.NonManifold);
    }

    // Every face is written, and counted only if it belongs: a branch would be mispredicted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Collect(CellBlock block, int first, ReadOnlySpan<int> star, int point, Face[] faces)
    {
        (int count, int previous) = (0, -1);
        ReadOnlySpan<int> nodes = block.Nodes;
        ReadOnlySpan<Corners> sides = TetrahedronSides;
        ReadOnlySpan<int> masks = [MaskOf(sides[0]), MaskOf(sides[1]), MaskOf(sides[2]), MaskOf(sides[3])];
        foreach (int cell in star)
        {
            // A collapsed cell is in the star twice.
            if (cell == previous || (uint)((previous = cell) - first) >= (uint)block.Count)
                continue;
            Vector128<int> corners = Vector128.Create(nodes.Slice(4 * (cell - first), 4)), own = Vector128.Create(point);
            uint below = Vector128.LessThan(corners, own).ExtractMostSignificantBits();
            uint equal = Vector128.Equals(corners, own).ExtractMostSignificantBits();
            for (int side = 0; side < masks.Length; side++)
            {
                (faces[count].Cell, faces[count].Side) = (cell, side);
                count += Unsafe.BitCast<bool, byte>(((below & masks[side]) == 0) & ((equal & masks[side]) != 0));
            }
        }
        foreach (ref Face face in faces.AsSpan(0, count))
        {
            ReadOnlySpan<int> corners = nodes.Slice(4 * (face.Cell - first), 4);
            int a = corners[sides[face.Side].A], b = corners[sides[face.Side].B], c = corners[sides[face.Side].C];
            int highest = -Lesser(-a, Lesser(-b, -c));
            (face.Key, face.Twin) = (((ulong)highest << 32) + (uint)(a ^ b ^ c), SideTable.Boundary);
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MaskOf(Corners side) => (1 << side.A) | (1 << side.B) | (1 << side.C);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Lesser(int a, int b) => b + ((a - b) & ((a - b) >> 31));

    private struct Face
    {
        public ulong Key;
        public int Cell, Side, Twin;
    }
}
