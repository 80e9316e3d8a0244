namespace MeshHub.Formats.Cgns;

/// <summary>The elements of one section, or all cells of a structured zone.</summary>
/// <param name="Name">The section's name; empty for a structured zone.</param>
/// <param name="First">The number of the first element.</param>
/// <param name="Count">How many there are.</param>
internal sealed record Section(string Name, long First, int Count)
{
    /// <summary>The side that stands for the cell itself.</summary>
    public const int Whole = int.MaxValue;

    public Node? Node { get; init; }

    /// <summary>The place of the first cell among all that were read, where the elements are cells.</summary>
    public int Place { get; set; }

    /// <summary>
    /// For polygons, the <see cref="Indices.SideKey"/> of each: a polyhedron's place and its side, or the place of a polygon
    /// that is a cell and <see cref="Whole"/>.
    /// </summary>
    public long[]? Faces { get; set; }

    /// <summary>The place and the side of an element, counted from the first of the section.</summary>
    public (int Place, int Side) this[int element] =>
        Faces is null ? (Place + element, Whole) : ((int)(Faces[element] >> 32), (int)Faces[element]);
}

/// <summary>One zone: its sizes and coordinates, and where its points and elements went in the mesh.</summary>
internal sealed class Zone
{
    private readonly InputFile file;

    public Zone(InputFile file, Node owner, Node node, Tally tally)
    {
        (this.file, Base, Node) = (file, owner, node);
        IsStructured = node.First("ZoneType_t")?.Text is not { } type || (type is "Structured" or "Unstructured"
            ? type == "Structured"
            : throw node.Error($"has the type {StoredNames.Quote(type)}, which cannot be read"));
        int[] sizes = node.Data.Indices();
        if (sizes.Length is not (3 or 6 or 9) || (!IsStructured && sizes.Length > 3) || sizes[..(sizes.Length / 3)].Min() < 1)
            throw node.Error("has impossible sizes");
        Sizes = sizes[..(sizes.Length / 3)];
        CellDimension = owner.Data.Indices() is [var cells, _] ? cells : throw owner.Error("must have two dimensions");
        Coordinates = ReadCoordinates(tally);
    }

    public Node Base { get; }

    public Node Node { get; }

    public bool IsStructured { get; }

    public int CellDimension { get; }

    /// <summary>The number of points along each index.</summary>
    public int[] Sizes { get; }

    /// <summary>The number of cells along each index of a structured zone.</summary>
    public int[] CellSizes => Array.ConvertAll(Sizes, size => Math.Max(size - 1, 1));

    public Vec3[] Coordinates { get; }

    /// <summary>The mesh's point for each of the zone's.</summary>
    public int[] Points { get; set; } = [];

    /// <summary>The cells of a structured zone, on its own points.</summary>
    public CellList? Lattice { get; set; }

    /// <summary>The sections, by their first element.</summary>
    public List<Section> Sections { get; } = [];

    /// <summary>
    /// For each value of an array below a node, its position among the zone's points or cells, or -1 in the ghost layers. Null if
    /// there are not <paramref name="count"/> such values.
    /// </summary>
    public static int[]? Core(Node parent, int[] sizes, long count)
    {
        int[] rind = [.. parent.First("Rind_t")?.Data.Indices() ?? [], 0, 0, 0, 0, 0, 0], n = [.. sizes, 1, 1];
        double[] all = [.. Enumerable.Range(0, 3).Select(axis => (double)n[axis] + rind[2 * axis] + rind[(2 * axis) + 1])];
        if (rind.Min() < 0 || all[0] * all[1] * all[2] != count || count > Array.MaxLength)
            return null;
        if (rind.Max() == 0)
            return Arrays.Sequence((int)count);
        int[] rows = Arrays.Filled((int)count, -1);
        for (int row = 0; row < n[0] * n[1] * n[2]; row++)
        {
            (int i, int j, int k) = ((row % n[0]) + rind[0], (row / n[0] % n[1]) + rind[2], (row / n[0] / n[1]) + rind[4]);
            rows[i + ((int)all[0] * (j + ((int)all[1] * k)))] = row;
        }
        return rows;
    }

    /// <summary>The section that has an element, or an error about the node that refers to it.</summary>
    public Section SectionOf(long element, Node user)
    {
        (int low, int high) = (0, Sections.Count);
        while (high - low > 1)
            (low, high) = Sections[(low + high) / 2].First <= element ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return high > 0 && (ulong)(element - Sections[low].First) < (ulong)Sections[low].Count
            ? Sections[low]
            : throw user.Error($"refers to element {element}, which its zone does not have");
    }

    /// <summary>The mesh's point for the number of one of the zone's.</summary>
    public int ToPoint(int number, Node user) =>
        number >= 1 && number <= Points.Length ? Points[number - 1] : ToPoints([number], user)[0];

    /// <summary>Turns the numbers of the zone's points into the mesh's points, in place.</summary>
    public int[] ToPoints(int[] numbers, Node user)
    {
        file.FromOne(numbers, Points.Length, user.Title, "point");
        int[] points = Points;
        foreach (ref int number in numbers.AsSpan())
            number = points[number];
        return numbers;
    }

    private Vec3[] ReadCoordinates(Tally tally)
    {
        Node grid = Node.Named("GridCoordinates") ?? Node.First("GridCoordinates_t") ?? throw Node.Error("has no coordinates");
        if (Node.All("GridCoordinates_t").Count() > 1)
            tally.Add("skipped", "the coordinates of a moving grid", count: 0);
        if (grid.Named("CoordinateX") is null || grid.Named("CoordinateR") is not null)
            throw grid.Error("must have CoordinateX; cylindrical and spherical coordinates cannot be read");
        double[] x = Axis("CoordinateX");
        return Nodes.FromAxes(x.Length, x, Axis("CoordinateY"), Axis("CoordinateZ"));

        double[] Axis(string name)
        {
            if (grid.Named(name) is not { } axis)
                return [];
            double[] values = axis.Data.Reals();
            int[] rows = Core(grid, Sizes, values.Length) ??
                throw axis.Error($"has {values.Length} values for {string.Join(" by ", Sizes)} points");
            return rows.Contains(-1) ? [.. values.Where((_, i) => rows[i] >= 0)] : values;
        }
    }
}
