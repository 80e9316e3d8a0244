namespace MeshHub;

/// <summary>
/// Cuts parts out of a piece, with all their data. After the first, each part costs time in its own size only, so one rank
/// can serve many.
/// </summary>
/// <remarks>
/// A part's history has the levels of its cells and its transition families in full. Further ancestors lose their corners,
/// so that a part can be refined again but not undone, unless <see cref="MeshPiece.KeepsFamilies"/>.
/// </remarks>
internal sealed class MeshCutter(Mesh mesh)
{
    private readonly int[] newPoint = Arrays.Filled(mesh.Points.Length, -1);

    /// <summary>For each family, the outermost one around it that must stay in one part, or -1.</summary>
    public static int[] Units(Ancestry ancestry, bool keepsFamilies)
    {
        int[] units = new int[ancestry.Families.Length];
        for (int f = 0; f < units.Length; f++)
        {
            Family family = ancestry.Families[f];
            units[f] = family.Parent >= 0 && units[family.Parent] >= 0 ? units[family.Parent]
                : keepsFamilies || family.Kind is SplitKind.Transient or SplitKind.Partial ? f : -1;
        }
        return units;
    }

    /// <summary>Every cell, without the points that none uses.</summary>
    public Mesh CutAll() => Cut(Arrays.Sequence(mesh.Cells.Count), []).Part;

    /// <summary>No cell: just the names of the groups and fields.</summary>
    public Mesh CutNone() => Cut([], []).Part;

    /// <summary>
    /// Some cells, given ascending, with their points and any further ones. Also returns which points those are.
    /// </summary>
    public (Mesh Part, int[] Points) Cut(int[] cells, IEnumerable<int> morePoints)
    {
        List<int> used = [.. morePoints];
        used.ForEach(point => newPoint[point] = 0);
        foreach (int cell in cells)
        {
            foreach (int point in mesh.Cells[cell])
            {
                if (newPoint[point] < 0)
                    used.Add(point);
                newPoint[point] = 0;
            }
        }
        int[] points = [.. used];
        Array.Sort(points);
        for (int i = 0; i < points.Length; i++)
            newPoint[points[i]] = i;

        Ancestry? ancestry = mesh.History is null ? null : CutHistory(mesh.History.Ancestry, cells, points);
        var part = new Mesh(Arrays.Gather(mesh.Points, points), CutCells(cells, points.Length))
        {
            PointNumbers = Array.ConvertAll(points, mesh.PointNumber),
            CellNumbers = Array.ConvertAll(cells, mesh.CellNumber),
            CellEntities = mesh.CellEntities.IsEmpty ? default : Arrays.Gather(mesh.CellEntities, cells),
            Groups = [.. mesh.Groups.Select(group => CutGroup(group, group.Kind == GroupKind.Points ? points : cells))],
            Fields = [.. mesh.Fields.Select(field => CutField(field, cells, points))],
            Periodic = [.. mesh.Periodic.Select(CutLink)],
            Metadata = mesh.Metadata,
            History = ancestry is null ? null : new(() => ancestry),
        };
        Array.ForEach(points, point => newPoint[point] = -1);
        return (part, points);
    }

    private CellList CutCells(int[] cells, int pointCount)
    {
        var builder = new CellListBuilder();
        List<int> nodes = [];
        foreach (int cell in cells)
        {
            nodes.Clear();
            foreach (int point in mesh.Cells[cell])
                nodes.Add(newPoint[point]);
            builder.AddLike(mesh.Cells, cell, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(nodes));
        }
        return builder.Build(pointCount).Cells;
    }

    // Both lists ascend, so the shorter one is searched for in the longer.
    private static Group CutGroup(Group group, int[] kept)
    {
        List<int> members = [], sides = [];
        bool byMember = group.Kind == GroupKind.Sides || group.Members.Length < kept.Length;
        for (int i = 0; i < (byMember ? group.Members.Length : kept.Length); i++)
        {
            int found = byMember ? Array.BinarySearch(kept, group.Members[i]) : group.Members.Span.BinarySearch(kept[i]);
            if (found >= 0)
                members.Add(byMember ? found : i);
            if (found >= 0 && group.Kind == GroupKind.Sides)
                sides.Add(group.Sides[i]);
        }
        return group with { Members = members.ToArray(), Sides = sides.ToArray() };
    }

    private Field CutField(Field field, int[] cells, int[] points) => field.Location switch
    {
        FieldLocation.Point => field.Gather(points),
        FieldLocation.Cell => field.Gather(cells),
        FieldLocation.CellNode =>
            field.Gather([.. cells.SelectMany(cell => Enumerable.Range(mesh.Cells.NodeOffset(cell), mesh.Cells[cell].Length))]),
        _ => field,
    };

    private PeriodicLink CutLink(PeriodicLink link)
    {
        int[] rows = [.. Enumerable.Range(0, link.Points.Length)
            .Where(i => newPoint[link.Points[i]] >= 0 && newPoint[link.MasterPoints[i]] >= 0)];
        return link with
        {
            Points = Array.ConvertAll(rows, i => newPoint[link.Points[i]]),
            MasterPoints = Array.ConvertAll(rows, i => newPoint[link.MasterPoints[i]]),
        };
    }

    private Ancestry CutHistory(Ancestry whole, int[] cells, int[] points)
    {
        Dictionary<int, int> newFamily = new() { [-1] = -1 };
        foreach (int cell in cells)
        {
            for (int family = whole.CellFamilies[cell]; newFamily.TryAdd(family, 0);)
                family = whole.Families[family].Parent;
        }
        int[] kept = [.. newFamily.Keys.Where(family => family >= 0).Order()];
        for (int i = 0; i < kept.Length; i++)
            newFamily[kept[i]] = i;
        var part = new Ancestry(
            Array.ConvertAll(cells, cell => newFamily[whole.CellFamilies[cell]]),
            Array.ConvertAll(kept, family => whole.Families[family] with { Parent = newFamily[whole.Families[family].Parent] }),
            default,
            Ancestry.Renumber(whole.PointParents, points, newPoint));
        int[] units = Units(part, mesh.Piece?.KeepsFamilies ?? true);
        return part with
        {
            Corners = Ancestry.Renumber(whole.Corners, [.. kept.Select((family, i) => units[i] < 0 ? -1 : family)], newPoint),
        };
    }
}
