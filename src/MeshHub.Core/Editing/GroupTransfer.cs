using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Carries groups across an edit.</summary>
internal static class GroupTransfer
{
    /// <summary>The role of a group that remeshing leaves alone. It stands for its own points, and takes no new ones.</summary>
    public const string LockRole = "locked";

    /// <summary>The successor of the old mesh's group at that index.</summary>
    public static Group Carry(EditMap map, int index) => Carry(map, map.Old.Groups[index], index);

    /// <summary>The sides that lie on any of some old ones, each with the label of the first.</summary>
    public static List<LabelledSide> CarrySides(EditMap map, ReadOnlyArray<LabelledSide> old)
    {
        List<LabelledSide> sides = [];
        IndexLists rowsOfCell = old.IsEmpty ? default : IndexLists.ByKey([.. old.Select(side => side.Cell)], map.Old.Cells.Count);
        for (int cell = 0; !old.IsEmpty && cell < map.New.Cells.Count; cell++)
        {
            for (int side = 0; side < map.New.Cells.SideCount(cell); side++)
            {
                int found = -1;
                foreach (int parent in map.Parents(cell))
                {
                    foreach (int row in rowsOfCell[parent])
                        found = found < 0 && Overlaps(map, cell, side, parent, old[row].Side) ? row : found;
                }
                if (found >= 0)
                    sides.Add(new(cell, side, old[found].Label));
            }
        }
        return sides;
    }

    public static bool Overlaps(EditMap map, int cell, int side, int oldCell, int oldSide) =>
        map.Edit.SideOverlaps is { } overlaps
            ? overlaps(cell, side, oldCell, oldSide)
            : map.LieWithin(map.New.Cells.Side(cell, side, stackalloc int[4]),
                map.Old.Cells.Side(oldCell, oldSide, stackalloc int[4]));

    private static Group Carry(EditMap map, Group group, int index) => group.Kind switch
    {
        GroupKind.Points => map.SamePoints ? group : CarryPoints(map, group, map.OldAround.Groups[index]),
        _ when map.SameCells => group,
        GroupKind.Cells => group with { Members = ChildrenOf(map, group.Members) },
        _ => CarrySides(map, group),
    };

    // Children mostly stand where their parents stood, so most ranges of them are wholly inside a group or wholly outside.
    private static int[] ChildrenOf(EditMap map, ReadOnlyArray<int> members)
    {
        const int range = EditMap.CellRange;
        bool[] isMember = Arrays.FlagsOf(members, map.Old.Cells.Count);
        (ReadOnlyArray<int> parents, (int, int)[] extremes) = (map.Edit.CellParents, map.ParentExtremes);
        int[] counts = Work.MapRanges(
            parents.Length, (start, end) => CountMembers(parents.Span[start..end], extremes[start / range], isMember), range);
        int[] starts = [.. counts], children = Arrays.Allocate<int>(Arrays.CountsToOffsets(starts));
        Work.ForRanges(parents.Length, (start, end) =>
        {
            Span<int> found = children.AsSpan(starts[start / range], counts[start / range]);
            bool takesAll = found.Length == end - start;
            for (int cell = start, next = 0; next < found.Length; cell++)
            {
                found[next] = cell;
                next += takesAll || (parents[cell] >= 0 && isMember[parents[cell]]) ? 1 : 0;
            }
        }, range);
        return children;
    }

    private static int CountMembers(ReadOnlySpan<int> cells, (int Lowest, int Highest) extremes, bool[] isMember)
    {
        (int lowest, int highest) = extremes;
        if (lowest >= 0 && highest - lowest < 8 * cells.Length &&
            !MemoryMarshal.AsBytes(isMember.AsSpan(lowest..(highest + 1))).Contains((byte)(isMember[lowest] ? 0 : 1)))
            return isMember[lowest] ? cells.Length : 0;
        int count = 0;
        foreach (int cell in cells)
            count += cell >= 0 && isMember[cell] ? 1 : 0;
        return count;
    }

    // `around` is the same group in the mesh that has all the cells around its members.
    private static Group CarryPoints(EditMap map, Group group, Group around)
    {
        bool[] was = Arrays.FlagsOf(group.Members, map.Old.Points.Length), now = new bool[map.New.Points.Length];
        for (int point = 0; point < now.Length; point++)
            now[point] = map.OldPoint(point) is >= 0 and var kept && was[kept];

        Parentage blends = map.Edit.PointParents;
        NodeCover? cover = null;
        bool? isAll = null;
        for (int row = 0; group.Role != LockRole && row < blends.Count; row++)
        {
            bool joins = map.OldPoint(blends.Children[row]) < 0;
            foreach (int parent in blends.Parents[row])
                joins &= was[parent];
            now[blends.Children[row]] |= joins && ((isAll ??= HasEveryNode(map.OldAround, around.Members)) ||
                (cover ??= new(map.OldAround, around.Members)).Holds(blends.Parents[row]));
        }
        return group with { Members = Arrays.IndicesOf(now) };
    }

    /// <summary>Whether some points are all the nodes of a mesh's cells.</summary>
    public static bool HasEveryNode(Mesh mesh, ReadOnlySpan<int> points)
    {
        if (points.Length == mesh.Points.Length || points.Length < mesh.Points.Length / 2)
            return points.Length == mesh.Points.Length;
        bool[] missing = mesh.Cells.UsedPoints();
        foreach (int point in points)
            missing[point] = false;
        return !missing.AsSpan().Contains(true);
    }

    private static Group CarrySides(EditMap map, Group group)
    {
        List<LabelledSide> sides =
            CarrySides(map, [.. group.Members.Select((cell, i) => new LabelledSide(cell, group.Sides[i], 0))]);
        return group with { Members = [.. sides.Select(side => side.Cell)], Sides = [.. sides.Select(side => side.Side)] };
    }
}
