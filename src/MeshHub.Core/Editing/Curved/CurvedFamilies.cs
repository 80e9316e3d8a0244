namespace MeshHub;

/// <summary>
/// Keeps the nodes of second-order cells that have been split, in <see cref="Ancestry.Nodes"/>. They all stay points of the mesh,
/// so a parent that comes back has its old nodes, and one that is split anew still has its curved shape.
/// </summary>
internal static class CurvedFamilies
{
    /// <summary>The families that a cell descends from and whose nodes are known, the nearest first.</summary>
    public static IEnumerable<int> Above(Mesh mesh, int cell)
    {
        if (mesh.History?.Ancestry is not { Nodes.Count: > 0 } ancestry)
            yield break;
        for (int family = ancestry.CellFamilies[cell]; family >= 0; family = ancestry.Families[family].Parent)
        {
            if (!ancestry.Nodes[family].IsEmpty)
                yield return family;
        }
    }

    /// <summary>The type that a family with known nodes had as a cell.</summary>
    public static CellType TypeOf(Ancestry ancestry, int family)
    {
        CellType complete = new(ancestry.Families[family].Shape, 2);
        return complete with { Serendipity = ancestry.Nodes[family].Length < complete.NodeCount };
    }

    /// <summary>The nodes of each family of an edit, found among the cells and families of the mesh before it.</summary>
    /// <param name="old">The mesh before the edit.</param>
    /// <param name="edited">The ancestry after it.</param>
    /// <param name="oldPoint">For each corner in that, the old point, or any higher number.</param>
    /// <param name="newPoint">For each old point, the point that it is now, or -1.</param>
    public static IndexLists NodesOf(Mesh old, Ancestry edited, int[] oldPoint, int[] newPoint)
    {
        IndexLists before = old.History?.Ancestry.Nodes ?? default;
        IndexLists familiesAt = IndexLists.ByKey(
            [.. Enumerable.Range(0, before.Count).Select(family => before[family] is [var first, ..] ? first : -1)],
            old.Points.Length);
        var lists = new IndexListsBuilder();
        Span<int> buffer = stackalloc int[8];
        for (int family = 0; family < edited.Families.Length; family++)
        {
            CellType type = edited.Families[family].Shape;
            Span<int> corners = buffer[..type.CornerCount];
            for (int k = 0; k < corners.Length; k++)
                corners[k] = oldPoint[edited.Corners[family][k]];
            ReadOnlySpan<int> nodes = default;
            if (!corners.IsEmpty && Arrays.AllBelow(corners, old.Points.Length))
            {
                foreach (int other in familiesAt[corners[0]])
                    nodes = old.History!.Ancestry.Corners[other].SequenceEqual(corners) ? before[other] : nodes;
                if (nodes.IsEmpty && old.Cells.FindCell(type.Dimension, corners) is >= 0 and var cell &&
                    old.Cells.TypeOf(cell) is { Order: 2 } own && own.Shape == type.Shape)
                    nodes = old.Cells[cell];
            }
            lists.Add(nodes);
        }
        return Ancestry.Renumber(lists.Build(), Arrays.Sequence(lists.Count), newPoint);
    }
}
