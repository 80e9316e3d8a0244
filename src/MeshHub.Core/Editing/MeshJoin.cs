using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Makes one mesh of several parts, once the caller has decided which points and cells are the same. Groups, fields and links
/// are matched by name, and a part may lack a group or a link. Numbers are carried as they are, so they may repeat.
/// </summary>
/// <remarks>Points, and cells, are counted through all the parts in turn.</remarks>
public sealed class MeshJoin
{
    private readonly IReadOnlyList<Mesh> parts;
    private readonly ReadOnlyArray<int> newPoints;
    private readonly int[] pointStarts, cellStarts, keptPoints, newCells;
    private readonly CellList cells;

    /// <summary>Joins the points and cells.</summary>
    /// <param name="parts">The meshes.</param>
    /// <param name="newPoints">The new index of each point. Of those that share one, the first stands for all.</param>
    /// <param name="newCells">
    /// The same for cells before they are sorted by type, with -1 for one that is left out. Empty keeps them all.
    /// </param>
    public MeshJoin(IReadOnlyList<Mesh> parts, ReadOnlyArray<int> newPoints, ReadOnlyArray<int> newCells = default)
    {
        (this.parts, this.newPoints) = (parts, newPoints);
        (pointStarts, cellStarts) = (Starts(part => part.Points.Length), Starts(part => part.Cells.Count));
        keptPoints = Firsts(newPoints);
        int[]? listed = newCells.IsEmpty ? null : Firsts(newCells);
        (cells, int[] added) = JoinCells(listed);
        KeptCells = listed is null ? added : Arrays.Gather<int>(listed, added);
        int[] sorted = Arrays.Invert(added, added.Length);
        this.newCells = listed is null ? sorted : EditMap.GatherOr<int>(sorted, newCells, -1, 1);
    }

    /// <summary>For each new cell, the one that it was.</summary>
    public ReadOnlyArray<int> KeptCells { get; }

    /// <summary>The mesh. A field that the parts do not all have alike goes to <paramref name="drop"/> instead.</summary>
    public Mesh Build(Action<Field> drop) => new(Kept(keptPoints, part => part.Points), cells)
    {
        PointNumbers = Optional(keptPoints, part => part.PointNumbers, part => FromOne(part.Points.Length)),
        CellNumbers = Optional(KeptCells, part => part.CellNumbers, part => FromOne(part.Cells.Count)),
        CellEntities = Optional(KeptCells, part => part.CellEntities, part => new int[part.Cells.Count]),
        Groups = [.. Matched(part => part.Groups, group => group with { Members = default, Sides = default }).Select(JoinGroup)],
        Fields = [.. Matched(part => part.Fields, field => (field.Name, field.Location))
            .Select(same => JoinField(same, drop)).OfType<Field>()],
        Periodic = [.. Matched(part => part.Periodic, link => (link.Dimension, link.Entity, link.MasterEntity)).Select(JoinLink)],
        Hanging = JoinHanging(),
        Metadata = parts.SelectMany(part => part.Metadata).DistinctBy(pair => pair.Key).ToDictionary(),
    };

    private static long[] FromOne(int count) => Array.ConvertAll(Arrays.Sequence(count), index => index + 1L);

    // For each new index, the first item that has it.
    private static int[] Firsts(ReadOnlySpan<int> newIndex)
    {
        int count = 0;
        foreach (int index in newIndex)
            count = Math.Max(count, index + 1);
        int[] firsts = new int[count];
        for (int item = newIndex.Length - 1; item >= 0; item--)
        {
            if (newIndex[item] >= 0)
                firsts[newIndex[item]] = item;
        }
        return firsts;
    }

    private int NewPoint(int part, int point) => newPoints[pointStarts[part] + point];

    private (CellList Cells, int[] Added) JoinCells(int[]? listed)
    {
        var builder = new CellListBuilder();
        CellList[] moved = [.. parts.Select((part, p) => Moved(part.Cells, p))];
        foreach (CellList list in listed is null ? moved : [])
        {
            foreach (CellBlock block in list.Blocks)
            {
                if (block.Offsets.IsEmpty)
                    builder.AddRange(block.Type, block.Nodes);
                for (int i = 0; i < block.Offsets.Length - 1; i++)
                    builder.AddLike(list, list.Start(block) + i, block[i]);
            }
        }
        foreach ((int part, int cell) in listed?.Select(Locate) ?? [])
            builder.AddLike(moved[part], cell, moved[part][cell]);
        return builder.Build(keptPoints.Length);
    }

    private CellList Moved(CellList own, int part)
    {
        ReadOnlyArray<int> renamed = newPoints.Span[pointStarts[part]..pointStarts[part + 1]].ToArray();
        return new(keptPoints.Length, own.Blocks.Select(block => block.WithNodes(Arrays.Gather(renamed, block.Nodes))));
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
                long member =
                    group.Kind == GroupKind.Points ? NewPoint(p, group.Members[i]) : newCells[cellStarts[p] + group.Members[i]];
                if (member >= 0)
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

    private Field? JoinField((Field Item, int Part)[] same, Action<Field> drop)
    {
        Field field = same[0].Item;
        if (field.Location == FieldLocation.Mesh)
            return field;
        bool Fits(Field other) =>
            (other.Components, other.IsInteger, other.Steps.Length) == (field.Components, field.IsInteger, field.Steps.Length);
        if (!Array.TrueForAll(same, entry => Fits(entry.Item)) ||
            parts.Where((_, p) => !Array.Exists(same, entry => entry.Part == p)).Any(part => !part.Points.IsEmpty))
        {
            drop(field);
            return null;
        }
        FieldStep[] steps = [.. field.Steps.Select((step, s) => step with
        {
            Reals = Arrays.Concatenate(same.Select(entry => entry.Item.Steps[s].Reals)),
            Integers = Arrays.Concatenate(same.Select(entry => entry.Item.Steps[s].Integers)),
        })];
        return (field with { Steps = steps }).Gather(field.Location switch
        {
            FieldLocation.Point => keptPoints,
            FieldLocation.Cell => KeptCells,
            _ => KeptNodeRows(),
        });
    }

    private int[] KeptNodeRows()
    {
        int[] starts = Starts(part => part.Cells.NodeOffset(part.Cells.Count));
        return [.. KeptCells.Select(Locate).SelectMany(at =>
            Enumerable.Range(starts[at.Part] + parts[at.Part].Cells.NodeOffset(at.Cell), parts[at.Part].Cells[at.Cell].Length))];
    }

    private PeriodicLink JoinLink((PeriodicLink Item, int Part)[] same)
    {
        (int Point, int Master)[] pairs = [.. same
            .SelectMany(entry =>
                entry.Item.Points.Zip(entry.Item.MasterPoints, (a, b) => (NewPoint(entry.Part, a), NewPoint(entry.Part, b))))
            .Distinct()];
        return same[0].Item with
        {
            Points = [.. pairs.Select(pair => pair.Point)],
            MasterPoints = [.. pairs.Select(pair => pair.Master)],
        };
    }

    private Parentage JoinHanging()
    {
        var hanging = new ParentageBuilder();
        IEnumerable<(int Child, int Part, int Row)> rows =
            parts.SelectMany((part, p) => part.Hanging.Children.Select((child, row) => (NewPoint(p, child), p, row)));
        foreach ((int child, int part, int row) in rows.Order().DistinctBy(entry => entry.Child))
        {
            Parentage own = parts[part].Hanging;
            int[] parents = Array.ConvertAll(own.Parents[row].ToArray(), parent => NewPoint(part, parent));
            hanging.Add(child, parents, [.. parents.Select((_, k) => own.Weight(row, k))]);
        }
        return hanging.Build();
    }

    private (int Part, int Cell) Locate(int cell)
    {
        int part = Array.BinarySearch(cellStarts, cell) is var found && found < 0 ? ~found - 1 : found;
        while (cellStarts[part + 1] <= cell)
            part++;
        return (part, cell - cellStarts[part]);
    }

    private int[] Starts(Func<Mesh, int> count)
    {
        int[] starts = [.. parts.Select(count), 0];
        Arrays.CountsToOffsets(starts);
        return starts;
    }

    private T[] Kept<T>(ReadOnlyArray<int> kept, Func<Mesh, ReadOnlyArray<T>> values)
        where T : unmanaged => Arrays.Gather<T>(Arrays.Concatenate(parts.Select(values)), kept);

    // An array that a part may lack, and the whole only if all parts do.
    private T[]? Optional<T>(ReadOnlyArray<int> kept, Func<Mesh, ReadOnlyArray<T>> values, Func<Mesh, T[]> implied)
        where T : unmanaged => parts.All(part => values(part).IsEmpty)
        ? null
        : Kept(kept, part => values(part).IsEmpty ? implied(part) : values(part));
}
