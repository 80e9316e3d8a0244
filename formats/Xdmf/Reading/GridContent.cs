using System.Xml.Linq;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>The mesh of the grids that have one shape.</summary>
/// <param name="Name">The first grid's name; null for a grid of tags, which is no part of the mesh in its own right.</param>
/// <param name="Mesh">The mesh.</param>
internal sealed record Part(string? Name, Mesh Mesh);

/// <summary>Turns the attributes of grids into fields, and their sets and FEniCS's tags into groups.</summary>
/// <param name="xml">The file.</param>
/// <param name="items">Its data.</param>
/// <param name="tagNames">The names that the file gives to tags.</param>
/// <param name="firstGrid">The first grid of the file, which is never one of tags.</param>
internal sealed class GridContent(
    XdmfDocument xml, DataItems items, Dictionary<(int Dimension, long Tag), string> tagNames, XElement firstGrid)
{
    // Where each of our xx, yy, zz, xy, yz, xz is among the xx, xy, xz, yy, yz, zz of a Tensor6.
    private static readonly int[] SymmetricOrder = [0, 3, 5, 1, 4, 2];

    public Part Read(GridShape shape, List<Leaf> leaves)
    {
        // A series may give its sets once, or in every step.
        Leaf? latest = leaves.FindLast(leaf => leaf.Step is not null && xml.Children(leaf.Grid, "Set").Count > 0);
        List<Group> groups = [.. leaves.Where(leaf => leaf.Step is null || leaf == latest)
            .SelectMany(leaf => Sets(leaf.Grid, shape))];
        List<(Leaf Leaf, XElement Item, string Name, FieldLocation Location)> found = [];
        bool startsWithTags = false;
        foreach (Leaf leaf in leaves)
        {
            foreach ((XElement item, string name, FieldLocation location) in Arrays(leaf.Grid))
            {
                // FEniCS writes tags as a further grid, with a cell attribute of the grid's own name.
                bool likeTags = location == FieldLocation.Cell && leaf.Step is null && leaf.Grid != firstGrid &&
                    name == Value(leaf.Grid, "Name");
                if (likeTags && TagGroups(Load(shape, item, name, location), shape.Cells) is { } tagged)
                {
                    groups.AddRange(tagged);
                    startsWithTags |= leaf == leaves[0];
                    continue;
                }
                found.Add((leaf, item, name, location));
            }
        }
        StoredArray[] arrays = [.. found.GroupBy(entry => (entry.Name, entry.Location), entry => (entry.Leaf, entry.Item))
            .SelectMany(same => Apart(same.Key.Name, [.. same]).Select(steps => new StoredArray(steps.Name, same.Key.Location,
                () => Series(Changes(steps.Entries).Select(entry =>
                    (entry.Leaf, Load(shape, entry.Item, steps.Name, same.Key.Location)))))))];
        Mesh mesh = Timeline.Unpack(new(shape.Points, shape.Cells), arrays, xml.File.Warn);
        return new(startsWithTags ? null : Value(leaves[0].Grid, "Name") ?? "",
            mesh with { Groups = [.. mesh.Groups, .. groups] });
    }

    // Attributes of one grid that share a name are not steps of one field.
    private IEnumerable<(string Name, (Leaf Leaf, XElement Item)[] Entries)> Apart(string name, (Leaf Leaf, XElement Item)[] same)
    {
        var turns = same.GroupBy(entry => entry.Leaf).SelectMany(entries => entries.Index()).ToLookup(x => x.Index, x => x.Item);
        if (turns.Count > 1)
            xml.Warn($"several attributes of a grid are named {Quote(name)}, so the later ones get a number");
        return turns.Select(turn => (turn.Key == 0 ? name : $"{name}_{turn.Key + 1}", turn.ToArray()));
    }

    // A grid that shows the same stored values as the one before adds no step.
    private IEnumerable<(Leaf Leaf, XElement Item)> Changes((Leaf Leaf, XElement Item)[] entries) =>
        entries.Where((entry, i) => i == 0 || !Identity(entry.Item).Equals(Identity(entries[i - 1].Item)));

    private object Identity(XElement holder) => items.Identity(ItemOf(holder));

    // An array is held by an attribute, or stands by itself as information.
    private XElement ItemOf(XElement holder) => holder.Name == "Attribute" ? xml.Child(holder, "DataItem") : holder;

    private IEnumerable<(XElement Item, string Name, FieldLocation Location)> Arrays(XElement grid)
    {
        foreach (XElement attribute in xml.Children(grid, "Attribute"))
        {
            string name = attribute.Attribute("Name")?.Value ?? "unnamed", center = Choice(attribute, "NODE", "Center");
            if (center is not ("NODE" or "CELL" or "GRID") || xml.Children(attribute, "DataItem") is not [var item])
                xml.Warn($"attribute {Quote(name)} is skipped: only plain values on nodes, cells or the grid are read");
            else if (DataItems.Obstacle(item) is { } obstacle)
                xml.Warn($"attribute {Quote(name)} is skipped: {obstacle}");
            else
                yield return (attribute, name,
                    center == "NODE" ? FieldLocation.Point : center == "CELL" ? FieldLocation.Cell : FieldLocation.Mesh);
        }
        foreach (XElement item in xml.Children(grid, "Information")
            .SelectMany(information => xml.Children(information, "DataItem")))
        {
            if (item.Attribute("Name") is { } name && Choice(item, "", "NumberType", "DataType") != "STRING")
                yield return (item, name.Value, FieldLocation.Mesh);
        }
    }

    private Field Load(GridShape shape, XElement holder, string name, FieldLocation location)
    {
        XElement item = ItemOf(holder);
        StoredNumbers numbers = items.Open(item);
        long columns = Counts(item, "Dimensions") is [_, > 0 and var last] ? last : 1;
        long rows = location == FieldLocation.Point ? shape.Points.Length : location == FieldLocation.Cell
            ? shape.Listed
            : numbers.Length / columns;
        long components = rows == 0 ? columns : numbers.Length / rows;
        if (components is 0 or > int.MaxValue || components * rows != numbers.Length)
            throw Error(item, $"attribute {Quote(name)} has {numbers.Length} values, which do not make {rows} rows");
        Field field = numbers.ToField(location, null) with { Name = name, Components = (int)components };
        if (Enum.TryParse(Value(item, DataItems.OwnType), out NumberType own) && Enum.IsDefined(own) && own.IsInteger() &&
            field.IsInteger && ItemNumbers.Holds(own, field.Last.Integers))
        {
            field = field with { Type = own };
        }
        if (components == 6 && Choice(holder, "", "AttributeType", "Type") == "TENSOR6")
            field = InOurOrder(field);
        return location == FieldLocation.Cell && shape.Sources is { } sources ? field.Gather(sources) : field;
    }

    private static Field InOurOrder(Field tensors)
    {
        int[] picks = new int[tensors.Last.Length];
        for (int i = 0; i < picks.Length; i++)
            picks[i] = i - (i % 6) + SymmetricOrder[i % 6];
        return (tensors with { Components = 1 }).Gather(picks) with { Components = 6 };
    }

    private Field Series(IEnumerable<(Leaf Leaf, Field Field)> loaded)
    {
        (Leaf Leaf, Field Field)[] steps = [.. loaded];
        Field last = steps[^1].Field;
        bool Matches(Field field) => (field.Components, field.IsInteger) == (last.Components, last.IsInteger);
        if (!steps.All(step => Matches(step.Field)))
            xml.Warn($"attribute {Quote(last.Name)} changes its type, so only the steps that are like its last are read");
        return last with
        {
            Steps = [.. steps.Where(step => Matches(step.Field))
                .Select((step, i) => step.Field.Last with { Time = step.Leaf.Time, Index = step.Leaf.Step ?? i })],
        };
    }

    // Null unless the values are whole numbers. Cells with the tag 0 are in no group, unless that has a name.
    private List<Group>? TagGroups(Field field, CellList cells)
    {
        SortedDictionary<long, List<int>> members = [];
        for (int cell = 0; cell < field.Last.Length; cell++)
        {
            if (field.Components > 1 || field.Last[cell] != (int)field.Last[cell])
                return null;
            if (!members.TryGetValue((long)field.Last[cell], out List<int>? list))
                members[(long)field.Last[cell]] = list = [];
            list.Add(cell);
        }
        return [.. members
            .Select(pair =>
                new Group(tagNames.GetValueOrDefault((cells.Dimension, pair.Key), ""), GroupKind.Cells, pair.Value.ToArray())
            {
                Tag = (int)pair.Key,
                Dimension = cells.Dimension,
            })
            .Where(group => group.Tag != 0 || group.Name.Length > 0)];
    }

    private IEnumerable<Group> Sets(XElement grid, GridShape shape)
    {
        foreach (XElement set in xml.Children(grid, "Set"))
        {
            string name = set.Attribute("Name")?.Value ?? "unnamed", type = Choice(set, "NODE", "SetType", "Type");
            if (type is not ("NODE" or "CELL"))
            {
                xml.Warn($"set {Quote(name)} is skipped: only sets of nodes and cells are read");
                continue;
            }
            if (xml.Children(set, "Attribute").Count > 0)
                xml.Warn($"the attributes of set {Quote(name)} are skipped: only those of grids are read");
            StoredNumbers numbers = items.Open(xml.Child(set, "DataItem"));
            HashSet<int> listed = [.. numbers.ToIndices(numbers.Length)];
            if (listed.Any(index => (uint)index >= (type == "NODE" ? shape.Points.Length : shape.Listed)))
                throw Error(set, $"set {Quote(name)} has a member that does not exist");
            int[] members = type == "CELL" && shape.Sources is { } sources
                ? [.. Enumerable.Range(0, sources.Length).Where(cell => listed.Contains(sources[cell]))]
                : [.. listed.Order()];
            yield return new(name, type == "NODE" ? GroupKind.Points : GroupKind.Cells, members);
        }
    }
}
