using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Joins parts of a distributed mesh on their point numbers. Points come in the order that they are first met, so those of
/// the first part keep their indices. Groups, fields and links are matched by name; a part may lack a group or a link.
/// </summary>
internal sealed class MeshJoiner
{
    private readonly Mesh[] parts;

    // Points and cells are first numbered through all parts. The kept ones are listed in that numbering, in their new order.
    private readonly int[] keptPoints, keptCells, cellStarts, newCell;
    private readonly CellList cells;

    public MeshJoiner(Mesh[] parts)
    {
        this.parts = parts;
        List<int> kept = [];
        Dictionary<long, int> known = new(parts.Sum(part => part.Points.Length));
        NewPoints = Array.ConvertAll(parts, part => new int[part.Points.Length]);
        for (int p = 0, through = 0; p < parts.Length; p++)
        {
            for (int point = 0; point < NewPoints[p].Length; point++, through++)
            {
                if (known.TryAdd(parts[p].PointNumbers[point], kept.Count))
                    kept.Add(through);
                NewPoints[p][point] = known[parts[p].PointNumbers[point]];
            }
        }
        keptPoints = [.. kept];
        cellStarts = [.. parts.Select(part => part.Cells.Count), 0];
        Arrays.CountsToOffsets(cellStarts);
        (cells, keptCells) = JoinCells();
        newCell = Arrays.Invert(keptCells, keptCells.Length);
    }

    /// <summary>For each part, where its points go.</summary>
    public int[][] NewPoints { get; }

    public Mesh Join()
    {
        Ancestry? ancestry = Array.Exists(parts, part => part.History is not null) ? JoinHistory() : null;
        bool hasEntities = Array.Exists(parts, part => !part.CellEntities.IsEmpty);
        return new(Kept(keptPoints, part => part.Points), cells)
        {
            PointNumbers = Kept(keptPoints, part => part.PointNumbers),
            CellNumbers = Kept(keptCells, part => part.CellNumbers),
            CellEntities = hasEntities
                ? Kept(keptCells, part => part.CellEntities.IsEmpty ? new int[part.Cells.Count] : part.CellEntities)
                : null,
            Groups =
                [.. Matched(part => part.Groups, group => group with { Members = default, Sides = default }).Select(JoinGroup)],
            Fields = [.. Matched(part => part.Fields, field => (field.Name, field.Location)).Select(JoinField)],
            Periodic =
                [.. Matched(part => part.Periodic, link => (link.Dimension, link.Entity, link.MasterEntity)).Select(JoinLink)],
            Metadata = parts.SelectMany(part => part.Metadata).DistinctBy(pair => pair.Key).ToDictionary(),
            History = ancestry is null ? null : new(() => ancestry),
        };
    }

    private (CellList Cells, int[] Added) JoinCells()
    {
        var builder = new CellListBuilder();
        for (int p = 0; p < parts.Length; p++)
        {
            foreach (CellBlock block in parts[p].Cells.Blocks)
            {
                CellBlock moved = block.WithNodes(Arrays.Gather<int>(NewPoints[p], block.Nodes));
                if (block.Offsets.IsEmpty)
                    builder.AddRange(block.Type, moved.Nodes);
                for (int cell = 0; cell < block.Offsets.Length - 1; cell++)
                    builder.Add(block.Type, moved[cell]);
            }
        }
        return builder.Build(keptPoints.Length);
    }

    // Items with the same name, one from each part. Those that share a name within a part are told apart by their order.
    private IEnumerable<(T Item, int Part)[]> Matched<T, TName>(Func<Mesh, ReadOnlyArray<T>> items, Func<T, TName> name)
        where TName : notnull => parts
        .SelectMany((part, p) => items(part).Index().GroupBy(entry => name(entry.Item))
            .SelectMany(same => same.Select((entry, turn) => (Name: (same.Key, turn), entry.Index, entry.Item, Part: p)))
            .OrderBy(entry => entry.Index))
        .GroupBy(entry => entry.Name, entry => (entry.Item, entry.Part))
        .Select(same => same.ToArray());

    private Group JoinGroup((Group Item, int Part)[] same)
    {
        List<long> entries = [];
        foreach ((Group group, int p) in same)
        {
            for (int i = 0; i < group.Members.Length; i++)
            {
                long member = group.Kind == GroupKind.Points
                    ? NewPoints[p][group.Members[i]]
                    : newCell[cellStarts[p] + group.Members[i]];
                entries.Add((member << 32) + (group.Sides.IsEmpty ? 0 : group.Sides[i]));
            }
        }
        CollectionsMarshal.AsSpan(entries).Sort();
        long[] sorted = [.. entries.Where((entry, i) => i == 0 || entry != entries[i - 1])];
        return same[0].Item with
        {
            Members = Array.ConvertAll(sorted, entry => (int)(entry >> 32)),
            Sides = same[0].Item.Kind == GroupKind.Sides ? Array.ConvertAll(sorted, entry => (int)entry) : null,
        };
    }

    private Field JoinField((Field Item, int Part)[] same)
    {
        Field field = same[0].Item;
        if (field.Location == FieldLocation.Mesh)
            return field;
        bool Fits(Field other) =>
            (other.Components, other.IsInteger, other.Steps.Length) == (field.Components, field.IsInteger, field.Steps.Length);
        if (!Array.TrueForAll(same, entry => Fits(entry.Item)) ||
            parts.Where((_, p) => !Array.Exists(same, entry => entry.Part == p)).Any(part => !part.Points.IsEmpty))
            throw new MeshHubException($"the pieces do not all have the field '{field.Name}' alike");
        FieldStep[] steps = [.. field.Steps.Select((step, s) => step with
        {
            Reals = Arrays.Concatenate(same.Select(entry => entry.Item.Steps[s].Reals)),
            Integers = Arrays.Concatenate(same.Select(entry => entry.Item.Steps[s].Integers)),
        })];
        return (field with { Steps = steps }).Gather(field.Location switch
        {
            FieldLocation.Point => keptPoints,
            FieldLocation.Cell => keptCells,
            _ => KeptNodeRows(),
        });
    }

    private int[] KeptNodeRows()
    {
        int[] firstRows = [.. newCell.Select(cell => cells[cell].Length), 0];
        Arrays.CountsToOffsets(firstRows);
        return [.. keptCells.SelectMany(cell => Enumerable.Range(firstRows[cell], firstRows[cell + 1] - firstRows[cell]))];
    }

    private PeriodicLink JoinLink((PeriodicLink Item, int Part)[] same)
    {
        (int Point, int Master)[] pairs = [.. same
            .SelectMany(entry =>
                entry.Item.Points.Zip(entry.Item.MasterPoints, (a, b) => (NewPoints[entry.Part][a], NewPoints[entry.Part][b])))
            .Distinct()];
        return same[0].Item with
        {
            Points = [.. pairs.Select(pair => pair.Point)],
            MasterPoints = [.. pairs.Select(pair => pair.Master)],
        };
    }

    private Ancestry JoinHistory()
    {
        List<Family> families = [];
        List<int> cellFamilies = [];
        IndexListsBuilder corners = new(), parents = new();
        int[] parentRows = Arrays.Filled(keptPoints.Length, -1);
        for (int p = 0; p < parts.Length; p++)
        {
            var own = Ancestry.Of(parts[p]);
            int start = families.Count;
            int Moved(int family) => family < 0 ? -1 : start + family;
            families.AddRange(own.Families.Select(family => family with { Parent = Moved(family.Parent) }));
            cellFamilies.AddRange(own.CellFamilies.Select(Moved));
            IndexLists Renumbered(IndexLists lists) => lists with { Values = Arrays.Gather<int>(NewPoints[p], lists.Values) };
            (IndexLists ownCorners, IndexLists ownParents) = (Renumbered(own.Corners), Renumbered(own.PointParents));
            for (int family = 0; family < own.Families.Length; family++)
                corners.Add(ownCorners[family]);

            // A point's parents are known only to the parts that have them.
            for (int point = 0; point < ownParents.Count; point++)
            {
                if (ownParents[point].IsEmpty)
                    continue;
                parentRows[NewPoints[p][point]] = parents.Count;
                parents.Add(ownParents[point]);
            }
        }
        return new(Arrays.Gather<int>(cellFamilies.ToArray(), keptCells), families.ToArray(), corners.Build(),
            Ancestry.Renumber(parents.Build(), parentRows, Arrays.Sequence(keptPoints.Length)));
    }

    private T[] Kept<T>(int[] kept, Func<Mesh, ReadOnlyArray<T>> values)
        where T : unmanaged => Arrays.Gather<T>(Arrays.Concatenate(parts.Select(values)), kept);
}
