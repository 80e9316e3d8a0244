using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Unv;

/// <summary>
/// Reads the elements of dataset 2412 and of the older 780 and 71, with their types and the tables they refer to.
/// </summary>
internal sealed class ElementReader(DatasetInput input, NumberedMesh mesh)
{
    private readonly CellValues descriptors = new(), properties = new(), materials = new(), sections = new();
    private readonly BeamOrientation orientation = new("unv");
    private readonly Dictionary<(int Id, int Nodes), Kind> kinds = [];
    private Kind kind = new(0, -1, null, []);

    /// <summary>For the cells that came as collapsed bricks or quads, the place of each node in the record.</summary>
    public Dictionary<int, int[]> CollapsedPlaces { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read()
    {
        // Where the head of a record has the type, the property, the material and the number of nodes.
        (int type, int property, int material, int count) =
            input.Dataset switch { 780 => (1, 3, 5, 7), 71 => (2, 3, 4, 6), _ => (1, 2, 3, 5) };
        Span<int> head = stackalloc int[count + 1], beam = stackalloc int[5], nodes = stackalloc int[20];
        int[] listed = new int[32];
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            input.Integers(line, head, head.Length);
            if (kind.Id != head[type] || kind.Nodes != head[count] || kind.Nodes < 0)
                ChooseKind(head[0], head[type], head[count]);
            if (kind.Nodes > listed.Length)
                listed = new int[kind.Nodes];
            bool isBeam = Descriptor.IsBeam(kind.Id) && input.Dataset != 71;
            if (isBeam)
                input.Integers(input.Line(), beam, 1);
            input.Fill(listed.AsSpan(0, kind.Nodes));
            if (kind.Type is null)
            {
                mesh.Losses.Lose("skipped elements of the types", $"{kind.Id} with {kind.Nodes} nodes");
                continue;
            }
            for (int k = 0; k < kind.Places.Length; k++)
                nodes[k] = listed[kind.Places[k]];
            int cell = Add(head[0], kind.Type, nodes);
            properties.Add(cell, head[property]);
            materials.Add(cell, head[material]);
            if (isBeam)
                AddBeam(cell, nodes[0], input.Dataset == 780 ? [beam[0], beam[2], beam[4]] : beam);
        }
    }

    /// <summary>Adds the groups, fields and metadata that keep what elements have beyond their nodes.</summary>
    /// <param name="metadata">The mesh's metadata.</param>
    /// <param name="isBare">Whether the file has nothing but its mesh, groups and results.</param>
    public void Finish(Dictionary<string, string> metadata, bool isBare)
    {
        orientation.AddFields(mesh);
        AddTypes(metadata);
        AddTable(UnvFormat.Section, sections, metadata);

        // To a mesher a rod is any line.
        if (isBare)
            mesh.Rods.Clear();

        // Gmsh gives no materials, and writes the entities of its model as properties.
        if (isBare && materials.Distinct() is [0])
        {
            mesh.Builder.CellEntities.AddRange(properties.All());
            return;
        }
        AddTable(UnvFormat.Property, properties, metadata);
        AddTable(UnvFormat.Material, materials, metadata);
    }

    private void AddTable(ElementAttribute table, CellValues values, Dictionary<string, string> metadata)
    {
        int[] distinct = values.Distinct();
        if (distinct.Length > 1)
            mesh.Builder.Groups.AddRange(table.Groups(values));
        if (distinct.Length == 1 || distinct.Contains(0))
            metadata[UnvFormat.KeyOf(table)] = $"{(distinct.Length == 1 ? distinct[0] : 0)}";
    }

    private void ChooseKind(int element, int id, int count)
    {
        if (!kinds.TryGetValue((id, count), out Kind? found))
        {
            Descriptor? type = Descriptor.Of(id, input.Scanner.CheckCount(count, 2, "nodes"));
            if (type?.Cell.NodeCount > count)
                throw input.Scanner.Error($"element {element} has {count} nodes, and its type {id} needs {type.Cell.NodeCount}");
            kinds[(id, count)] = found = new(id, count, type, type is null ? [] : Descriptor.Places(type.Cell));
        }
        kind = found;
    }

    private int Add(int number, Descriptor type, ReadOnlySpan<int> nodes)
    {
        int cell = mesh.AddElement(number, type.Cell, nodes);
        descriptors.Add(cell, type.Id);
        if (type.IsDiscrete)
            mesh.Discrete.Add(cell);
        else if (type.Family is Descriptor.Rod or Descriptor.ThickShell)
            (type.Family == Descriptor.Rod ? mesh.Rods : mesh.Layers).Add(cell);
        if (mesh.LastCollapse is { } collapse)
            CollapsedPlaces[cell] = kind.Collapsed(collapse);
        if (kind.Nodes > kind.Places.Length)
            mesh.Losses.Lose("dropped the nodes beyond those of the type, in elements of", type.Name);
        return cell;
    }

    // The record is the orientation node, then the cross sections at the two ends.
    private void AddBeam(int cell, int firstNode, ReadOnlySpan<int> record)
    {
        orientation.Add(cell, firstNode, record[0]);
        sections.Add(cell, record[1]);
        if (record[2] != record[1] && record[2] != 0)
            mesh.Losses.Lose("kept only the first of two cross sections, in elements of", kind.Type!.Name);
    }

    // A mesher's file has one plain type for each shape. Groups for those would only get in the way of its named groups.
    private void AddTypes(Dictionary<string, string> metadata)
    {
        Descriptor[] used = [.. kinds.Values.Select(known => known.Type).OfType<Descriptor>()
            .Where(type => type.Cell.Shape != CellShape.Pyramid).Distinct()];
        int[] plain = [.. used.GroupBy(type => type.Cell)
            .Where(same => same.Count() == 1 && same.First().IsNeutral).Select(same => same.First().Id).Distinct()];
        if (plain.Length > 0)
            metadata[UnvFormat.DescriptorsKey] = string.Join(' ', plain);
        Descriptor[] named = [.. used.Where(type => !plain.Contains(type.Id)).DistinctBy(type => type.Id)];
        OrderedDictionary<int, int[]> members = named.Length > 0 ? descriptors.Members() : [];
        mesh.Builder.Groups.AddRange(
            named.Select(type => new Group(type.Name, GroupKind.Cells, members[type.Id]) { Role = Deck.ElementTypeRole }));
    }

    private sealed record Kind(int Id, int Nodes, Descriptor? Type, int[] Places)
    {
        private readonly Dictionary<CollapsedShape, int[]> collapsed = [];

        public int[] Collapsed(CollapsedShape collapse) => collapsed.TryGetValue(collapse, out int[]? known) ? known
            : collapsed[collapse] = [.. collapse.Places.Select(k => k >= 0 && k < Places.Length ? Places[k] : -1)];
    }
}
