namespace MeshHub.Formats.Cgns;

/// <summary>
/// Reads the cells of zones, in the order of their numbers. Sections of varying elements have their offsets in a node of their
/// own if there is one, and otherwise a count before each element.
/// </summary>
internal sealed class SectionReader(InputFile file, Vec3[] points, double version, Tally tally)
{
    private PolyhedronBuilder? builder;

    public BlockAssembly Assembly { get; } = new();

    public void Read(Zone zone)
    {
        if (zone.IsStructured)
        {
            int[] sizes = [.. zone.Sizes, 1, 1];
            zone.Lattice = new PointLattice(file, sizes[0], sizes[1], sizes[2]).Cells(zone.Coordinates);
            CellBlock block = zone.Lattice.Blocks[0];
            int place = Assembly.Add(block.WithNodes(Arrays.Gather<int>(zone.Points, block.Nodes)));
            zone.Sections.Add(new("", 1, block.Count) { Place = place });
            return;
        }
        zone.Sections.AddRange(zone.Node.All("Elements_t").Select(Describe).OfType<Section>().OrderBy(section => section.First));
        var faces = new FaceSections(file, zone, Assembly, () => builder ??= new(points));
        foreach ((int s, Section section) in zone.Sections.Index())
        {
            Node node = section.Node!;
            if (s > 0 && zone.Sections[s - 1] is var previous && section.First < previous.First + previous.Count)
                throw node.Error($"has element numbers that {StoredNames.Quote(previous.Name)} has too");
            int code = Modern(node.Data.Indices() is [var given, ..] ? given : 0);
            int[] entries = node.Require("ElementConnectivity").Data.Indices();
            if (code == ElementType.Polygons)
            {
                IndexLists loops = Lists(section, entries, 3);
                faces.AddPolygons(section, loops with { Values = zone.ToPoints(loops.Values.ToArray(), node) });
            }
            else if (code == ElementType.Polyhedra)
                faces.AddPolyhedra(section, Lists(section, entries, 4));
            else if (code == ElementType.Mixed)
                section.Place = Assembly.Add(ReadMixed(zone, section, entries));
            else
                section.Place = Assembly.Add(ReadFixed(zone, section, entries, TypeOf(code, node)));
        }
        faces.Assemble(tally);
    }

    private static Section? Describe(Node node) => node.Require("ElementRange").Data.Integers() switch
    {
        [var first, var last] when last == first - 1 => null,
        [>= 1 and <= int.MaxValue and var first, <= int.MaxValue and var last] when last >= first =>
            new(node.Name, first, (int)(last - first + 1)) { Node = node },
        _ => throw node.Error("has an impossible range of elements"),
    };

    private static ElementType TypeOf(int code, Node node) =>
        ElementType.Find(code) ?? throw node.Error($"has the element type {code}, which is not one of the standard");

    // Version 3.0 had PYRA_13 among the pyramids, and earlier ones had NGON_n where it is now.
    private int Modern(int code) => version switch
    {
        < 2.995 when code == ElementType.Pyramid13 => ElementType.Polygons,
        >= 2.995 and < 3.095 when code is >= 13 and <= ElementType.Pyramid13 => code == 13 ? ElementType.Pyramid13 : code - 1,
        _ => code,
    };

    private CellBlock ReadFixed(Zone zone, Section section, int[] entries, ElementType type)
    {
        if (entries.Length != (long)section.Count * type.Width)
            throw section.Node!.Error($"has {entries.Length} points for {section.Count} elements of type {type.Name}");
        NoteOrder(type, section.Count);
        return type.Order.Import(zone.ToPoints(entries, section.Node!), type.Width);
    }

    private CellListBuilder ReadMixed(Zone zone, Section section, int[] entries)
    {
        var cells = new CellListBuilder();
        Node node = section.Node!;
        Span<int> buffer = stackalloc int[27];
        int at = 0;
        while (cells.Count < section.Count && at < entries.Length && TypeOf(Modern(entries[at++]), node) is var type &&
            type.Width <= entries.Length - at)
        {
            Span<int> nodes = buffer[..type.Order.Places.Length];
            for (int k = 0; k < nodes.Length; k++)
                nodes[k] = zone.ToPoint(entries[at + type.Order.Places[k]], node);
            cells.Add(type.Cell, nodes);
            NoteOrder(type, 1);
            at += type.Width;
        }
        return cells.Count == section.Count
            ? cells
            : throw node.Error($"ends after {cells.Count} of its {section.Count} elements");
    }

    private void NoteOrder(ElementType type, int count)
    {
        if (type.Code > ElementType.Polyhedra)
            tally.Add("read only the corners of elements above the second order", type.Name, count);
    }

    private IndexLists Lists(Section section, int[] entries, int shortest)
    {
        Node node = section.Node!;
        if (node.Named("ElementStartOffset")?.Data.Indices() is not { } offsets)
        {
            var lists = new IndexListsBuilder();
            ReadOnlySpan<int> rest = entries;
            for (; lists.Count < section.Count && rest is [>= 0 and var n, ..] && n < rest.Length; rest = rest[(n + 1)..])
                lists.Add(rest.Slice(1, n));
            IndexLists built = lists.Build();
            (offsets, entries) = (built.Offsets.ToArray(), built.Values.ToArray());
        }
        return offsets.Length - 1 == section.Count
            ? file.Lists(offsets, entries, shortest, node.Title)
            : throw node.Error($"describes {offsets.Length - 1} of its {section.Count} elements");
    }
}
