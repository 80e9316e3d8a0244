namespace MeshHub.Formats.Cgns;

/// <summary>
/// Makes the cells of one zone's NGON_n and NFACE_n sections. A polygon that is a face of a polyhedron is no cell, but a side.
/// Without NFACE_n, the parents of the polygons give the polyhedra.
/// </summary>
internal sealed class FaceSections(InputFile file, Zone zone, BlockAssembly assembly, Func<PolyhedronBuilder> builder)
{
    private const long Unowned = -1;
    private readonly IndexListsBuilder allLoops = new();
    private readonly OrderedDictionary<long, (Section Section, int FirstLoop)> polygons = [];
    private readonly List<(Section Section, IndexLists Faces)> polyhedra = [];

    public void AddPolygons(Section section, IndexLists loops)
    {
        polygons[section.First] = (section, allLoops.Count);
        for (int face = 0; face < loops.Count; face++)
            allLoops.Add(loops[face]);
    }

    public void AddPolyhedra(Section section, IndexLists faces) => polyhedra.Add((section, faces));

    public void Assemble(Tally tally)
    {
        if (polygons.Count + polyhedra.Count == 0)
            return;
        IndexLists loops = allLoops.Build();
        long[] owners = Arrays.Filled(loops.Count, Unowned);
        if (polyhedra.Count == 0 && zone.CellDimension == 3)
            FromParents();
        int[][] listed = [.. polyhedra.Select(entry => LoopsOf(entry.Faces.Values, entry.Section.Node ?? zone.Node))];
        file.CheckFaceUse([.. listed.SelectMany(faces => faces)], loops, zone.Node.Title);
        bool signed = HasOppositeSigns(listed, loops.Count);
        if (!signed)
            tally.Add("turned faces outwards by their shape, since their signs do not agree, in", zone.Node.Name);
        for (int s = 0; s < listed.Length; s++)
            AddCells(polyhedra[s].Section, polyhedra[s].Faces, listed[s], loops, owners, signed);

        var loose = new IndexListsBuilder();
        for (int face = 0; face < owners.Length; face++)
        {
            if (owners[face] != Unowned)
                continue;
            owners[face] = Indices.SideKey(assembly.Count + loose.Count, Section.Whole);
            loose.Add(loops[face]);
        }
        if (loose.Count > 0)
            assembly.Add(new CellBlock(CellShape.Polygon, loose.Build()));
        foreach ((Section section, int first) in polygons.Values)
            section.Faces = owners[first..(first + section.Count)];
    }

    private void AddCells(Section section, IndexLists numbers, int[] listed, IndexLists loops, long[] owners, bool signed)
    {
        PolyhedronBuilder cells = builder();
        for (int cell = 0; cell < numbers.Count; cell++)
        {
            for (int at = numbers.Offsets[cell], side = 0; at < numbers.Offsets[cell + 1]; at++, side++)
            {
                cells.AddFace(loops[listed[at]], inwards: numbers.Values[at] < 0);
                if (owners[listed[at]] == Unowned || numbers.Values[at] > 0)
                    owners[listed[at]] = Indices.SideKey(assembly.Count + cell, side);
            }
            cells.EndCell(orient: !signed);
        }
        section.Place = assembly.Add(cells.Build());
    }

    private int[] LoopsOf(ReadOnlySpan<int> numbers, Node user)
    {
        int[] loops = new int[numbers.Length];
        for (int i = 0; i < loops.Length; i++)
        {
            long number = Math.Abs((long)numbers[i]);
            loops[i] = polygons.TryGetValue(zone.SectionOf(number, user).First, out (Section Section, int FirstLoop) found)
                ? found.FirstLoop + (int)(number - found.Section.First)
                : throw user.Error($"has element {number} as a face, which is not in an NGON_n section");
        }
        return loops;
    }

    // A face between two cells looks out of one and into the other. Some producers write no signs.
    private bool HasOppositeSigns(int[][] listed, int faceCount)
    {
        int[] sums = new int[faceCount];
        for (int s = 0; s < listed.Length; s++)
        {
            for (int i = 0; i < listed[s].Length; i++)
                sums[listed[s][i]] += Math.Sign(polyhedra[s].Faces.Values[i]);
        }
        return !sums.AsSpan().ContainsAnyExceptInRange(-1, 1);
    }

    // All first parents come before all second ones, and a face looks out of its first. The cells have no section, and their
    // numbers start wherever the producer chose.
    private void FromParents()
    {
        List<int> cells = [], faces = [];
        foreach ((Section section, _) in polygons.Values)
        {
            if ((section.Node!.Named("ParentElements") ?? section.Node.Named("ParentData")) is not { } node)
                continue;
            int[] parents = node.Data.Indices();
            if (parents.Length < 2L * section.Count || parents.Min() < 0)
                throw node.Error($"must have two cells, or 0, for each of {section.Count} faces");
            for (int i = 0; i < 2 * section.Count; i++)
            {
                if (parents[i] == 0)
                    continue;
                cells.Add(parents[i]);
                faces.Add((int)(i < section.Count ? section.First + i : section.Count - i - section.First));
            }
        }
        if (cells.Count == 0)
            return;
        (int least, int count) = (cells.Min(), cells.Max() - cells.Min() + 1);
        if (count > cells.Count)
            throw zone.Node.Error("has parents of faces that leave cells without any");
        var rows = IndexLists.ByKey(Indices.Shift([.. cells], -least), count);
        long next = zone.Sections[^1].First + zone.Sections[^1].Count;
        zone.Sections.Add(new("", Math.Max(least, next), count));
        int[] numbers = Arrays.Gather<int>(faces.ToArray(), rows.Values);
        AddPolyhedra(zone.Sections[^1], file.Lists(rows.Offsets.ToArray(), numbers, 4, zone.Node.Title));
    }
}
