namespace MeshHub.Formats.Mfem;

/// <summary>
/// Writes the cells of highest dimension as elements, and those on their sides as boundary elements. Each combination of groups
/// gets an attribute, and each named group a set of those. A mesh of second order has nodes in place of vertices.
/// </summary>
internal sealed class MfemWriter
{
    private readonly Mesh mesh;
    private readonly OutputFile file;
    private readonly Emitter text;
    private readonly References attributes;
    private readonly List<AttributeSet> sets = [];
    private readonly int dimension, coordinates;

    public MfemWriter(Mesh source, OutputFile file, bool withSets)
    {
        (this.file, text, dimension) = (file, new(file.Stream), Math.Max(source.Dimension, 1));
        mesh = OfOneOrder(WithoutStrays(source));
        coordinates = dimension == 3 || mesh.Points.Any(point => point.Z != 0) ? 3
            : dimension == 2 || mesh.Points.Any(point => point.Y != 0) ? 2 : 1;
        attributes = new(mesh.Cells, mesh.Groups, new() { Positive = true });
        attributes.Report(file, "mfem holds one positive attribute for each cell", withSets);
        if (withSets)
            NameSets();
    }

    public void Write()
    {
        text.Line(sets.Count > 0 ? "MFEM mesh v1.3\n" : "MFEM mesh v1.0\n");
        foreach (Note note in attributes.Notes("cells").Append(Note.OnNames(sets.Select(set => set.ToString()))))
            text.Line(note.ToString());
        text.Line("\ndimension").Number(dimension).Line();
        bool isCurved = mesh.Cells.Blocks.Any(block => block.Type.Dimension == dimension && block.Type.Order == 2);
        CellList corners = isCurved ? Corners() : mesh.Cells;
        WriteElements("elements", corners, dimension);
        WriteSets("attribute_sets", onBoundary: false);
        WriteElements("boundary", corners, dimension - 1);
        WriteSets("bdr_attribute_sets", onBoundary: true);
        text.Line("\nvertices").Number(corners.PointCount).Line();
        if (isCurved)
            text.Line($"\nnodes\nFiniteElementSpace\nFiniteElementCollection: H1_{dimension}D_P2")
                .Line($"VDim: {coordinates}\nOrdering: 1\n");
        else
            text.Number(coordinates).Line();
        WritePoints(isCurved ? Nodes(corners) : mesh.Points);
        if (sets.Count > 0)
            text.Line("\nmfem_mesh_end");
        text.Flush();
    }

    // MFEM stops at a boundary element that is no element's side.
    private Mesh WithoutStrays(Mesh source)
    {
        bool[] keep = new bool[source.Cells.Count];
        foreach (int cell in source.Cells.OfDimension(dimension))
            keep[cell] = true;
        foreach (int cell in source.Cells.OfDimension(dimension - 1))
            keep[cell] = IsSide(source.Cells, source.Cells.Corners(cell));
        if (keep.AsSpan().Count(false) is not (> 0 and var dropped))
            return source;
        string from = Listing.Of(
            source.Groups.Where(group => group.Members.Any(cell => !keep[cell])).Select(group => Listing.Quoted(group.Label)));
        file.Lose($"mfem holds only elements and cells on their sides: dropped {dropped:N0} others" +
            (from == "" ? "" : $", from {from}"));
        Mesh kept = Transfer.Apply(source, Subset.Of(source, keep));
        return kept with
        {
            Groups = [.. kept.Groups.Where((group, g) => !group.Members.IsEmpty || source.Groups[g].Members.IsEmpty)],
        };
    }

    private bool IsSide(CellList cells, ReadOnlySpan<int> corners)
    {
        foreach (int cell in cells.PointCells[corners[0]])
        {
            if (!corners.ContainsAnyExcept(cells[cell]) && cells.TypeOf(cell).Dimension == dimension &&
                cells.FindSide(cell, corners) >= 0)
                return true;
        }
        return false;
    }

    private Mesh OfOneOrder(Mesh source)
    {
        // Boundary elements take their nodes from the elements, so linear ones may lie on those of second order.
        CellType[] types = [.. source.Cells.Blocks.Select(block => block.Type)];
        if (types.All(type => type.Order == 1) ||
            (types.All(type => type.Order == 2 || type.Dimension < dimension) &&
                types.DistinctBy(type => type.Shape).Count() == types.Length))
        {
            return source;
        }
        file.Lose("mfem holds cells of one order: lowered all to the first");
        return Transfer.Apply(source, OrderLowering.ToLinear(source));
    }

    private void NameSets()
    {
        static bool Allows(char letter) => letter is not ('"' or '\\');
        List<string> renamed = [];
        foreach (bool onBoundary in (bool[])[false, true])
        {
            HashSet<string> taken = [];
            foreach ((Group group, List<Combination> parts) in attributes.Groups.Where(entry => entry.Group.Name != ""))
            {
                int[] own =
                    [.. parts.Where(part => part.Dimension < dimension == onBoundary).Select(part => part.Reference).Order()];
                if (own.Length == 0)
                    continue;
                sets.Add(new(GroupNote.SafeName(group.Name, Allows, taken), onBoundary, own));
                if (sets[^1].Name != group.Name)
                    renamed.Add($"{Listing.Quoted(group.Name)} as '{sets[^1].Name}'");
            }
        }
        file.Lose("the name of a set must be unique, on one line and without quotes: wrote", renamed);
    }

    // The cells by their corners, which alone are vertices and are numbered without gaps.
    private CellList Corners()
    {
        int[][] corners = [.. mesh.Cells.Blocks.Select(block =>
            block.Nodes.Where((_, i) => i % block.Type.NodeCount < block.Type.CornerCount).ToArray())];
        int[] vertices = Arrays.IndicesOf(Arrays.FlagsOf([.. corners.SelectMany(nodes => nodes)], mesh.Points.Length));
        int[] numbers = Arrays.Invert(vertices, mesh.Points.Length);
        return new(vertices.Length,
            mesh.Cells.Blocks.Select((block, b) => new CellBlock(block.Type.Shape, Arrays.Gather<int>(numbers, corners[b]))));
    }

    private Vec3[] Nodes(CellList corners)
    {
        var numbering = new QuadraticNodes(corners, corners.OfDimension(dimension));
        var nodes = new Vec3[numbering.Count];
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension == dimension))
        {
            ReadOnlySpan<int> numbers = numbering.Raised(corners.Find(block.Type.Shape)!).Nodes;
            for (int i = 0; i < numbers.Length; i++)
                nodes[numbers[i]] = mesh.Points[block.Nodes[i]];
        }
        return nodes;
    }

    private void WriteElements(string section, CellList cells, int own)
    {
        text.Line().Line(section).Number(cells.CountOf(own)).Line();
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type.Dimension == own))
        {
            int first = cells.Start(block), geometry = Array.IndexOf(MfemFormat.Geometries, block.Type.Shape);
            text.Rows(block.Count, (part, start, end) =>
            {
                Span<long> row = stackalloc long[2 + block.Type.NodeCount];
                for (int i = start; i < end; i++)
                {
                    (row[0], row[1]) = (attributes[first + i], geometry);
                    ReadOnlySpan<int> nodes = block[i];
                    for (int k = 0; k < nodes.Length; k++)
                        row[2 + k] = nodes[k];
                    part.Table(row, row.Length);
                }
            });
        }
    }

    // Version 1.3 must have both sections.
    private void WriteSets(string section, bool onBoundary)
    {
        if (sets.Count == 0)
            return;
        List<AttributeSet> own = sets.FindAll(set => set.OnBoundary == onBoundary);
        text.Line().Line(section).Number(own.Count).Line();
        own.ForEach(set => text.Line(set.ToString()));
    }

    private void WritePoints(ReadOnlyArray<Vec3> points) => text.Rows(points.Length, (part, start, end) =>
    {
        for (int point = start; point < end; point++)
        {
            for (int axis = 0; axis < coordinates; axis++)
                part.Number(points[point][axis]).Text(axis + 1 < coordinates ? ' ' : '\n');
        }
    });
}
