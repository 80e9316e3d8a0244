namespace MeshHub;

/// <summary>Carries groups across an edit.</summary>
internal static class GroupTransfer
{
    public static Group Carry(EditMap map, Group group) => group.Kind switch
    {
        GroupKind.Points => map.SamePoints ? group : CarryPoints(map, group),
        _ when map.SameCells => group,
        GroupKind.Cells => group with
        {
            Members = Arrays.IndicesOf(map.Inherit<bool>(Arrays.FlagsOf(group.Members, map.Old.Cells.Count), false)),
        },
        _ => CarrySides(map, group),
    };

    private static Group CarryPoints(EditMap map, Group group)
    {
        bool[] was = Arrays.FlagsOf(group.Members, map.Old.Points.Length), now = new bool[map.New.Points.Length];
        for (int point = 0; point < now.Length; point++)
            now[point] = map.OldPoint(point) is >= 0 and var kept && was[kept];

        // A set of boundary nodes must not gain the midpoint of a chord through the interior.
        Parentage blends = map.Edit.PointParents;
        CellList cells = map.OldAround.Cells;
        bool onBoundary = blends.Count > 0 && (map.KnownOnBoundary(group) ?? group.Members.All(p => cells.IsOnBoundary(p)));
        for (int row = 0; row < blends.Count; row++)
        {
            int point = blends.Children[row];
            bool joins = map.OldPoint(point) < 0;
            foreach (int parent in blends.Parents[row])
                joins &= was[parent];
            now[point] |= joins && (!onBoundary || cells.IsOnBoundary(blends.Parents[row]));
        }
        return group with { Members = Arrays.IndicesOf(now) };
    }

    private static Group CarrySides(EditMap map, Group group)
    {
        IndexLists rowsOfCell = IndexLists.ByKey(group.Members, map.Old.Cells.Count);
        List<int> members = [], sides = [];
        for (int cell = 0; cell < map.New.Cells.Count; cell++)
        {
            for (int side = 0; side < map.New.Cells.SideCount(cell); side++)
            {
                bool found = false;
                foreach (int parent in map.Parents(cell))
                {
                    foreach (int row in rowsOfCell[parent])
                        found = found || Overlaps(map, cell, side, parent, group.Sides[row]);
                }
                if (!found)
                    continue;
                members.Add(cell);
                sides.Add(side);
            }
        }
        return group with { Members = members.ToArray(), Sides = sides.ToArray() };
    }

    private static bool Overlaps(EditMap map, int cell, int side, int oldCell, int oldSide) =>
        map.Edit.SideOverlaps is { } overlaps
            ? overlaps(cell, side, oldCell, oldSide)
            : map.LieWithin(map.New.Cells.Side(cell, side, stackalloc int[4]),
                map.Old.Cells.Side(oldCell, oldSide, stackalloc int[4]));
}
