namespace MeshHub.Formats;

/// <summary>The faces of a group of sides or boundary cells, as ascending halves. Each faces as its member did.</summary>
internal sealed record FaceSet(Group Group, int[] Halves);

/// <summary>
/// Turns a mesh of solids, or a flat mesh of faces, into a <see cref="FaceMesh"/> for a writer, and names all that this changes.
/// </summary>
internal sealed class FacesFromCells
{
    private readonly OutputFile file;
    private readonly string format;
    private readonly int[] places;
    private readonly bool[] reshaped, collapsed;

    /// <param name="source">The mesh.</param>
    /// <param name="up">For a flat mesh, the side from which its cells are to run anticlockwise.</param>
    /// <param name="file">Where losses go.</param>
    /// <param name="types">The format's types of groups.</param>
    public FacesFromCells(Mesh source, Vec3 up, OutputFile file, ZoneTypes types)
    {
        (this.file, format) = (file, types.Format);
        source = WithoutElementTypes(source);
        Mesh = WithoutStrayPoints(source);
        Body = InFileOrder(Mesh);
        places = Arrays.Invert(Body, Mesh.Cells.Count);
        var sides = new CellSides(Mesh, Body, cause => new MeshHubException($"{file.Name}: {cause}"));
        (int turned, int inverted) = sides.Orient(up);
        int overlaps = sides.CountOverlaps();
        var named = new GroupSides(Mesh, places, sides, types.IsClosed);
        List<Group> parted = named.Part(types.HoldsTwoSidedWalls);
        var hanging = new HangingFaces(Mesh, sides, named.Claims);
        var lister = new FaceLister(Mesh, Body.Length, sides, hanging);
        (Faces, InnerCount, reshaped) = (lister.Faces, lister.InnerCount, lister.Reshaped);
        collapsed = sides.HasRepeats;
        Sets = named.Sets.ConvertAll(set => new FaceSet(set.Group, lister.HalvesOf(set.Slots)));

        ReportDropped(source, named);
        ReportHanging(hanging);
        if (turned > 0 && Mesh.Dimension == 3)
            file.Lose($"{format} holds no cells that are inside out: turned {turned:N0}");
        if (inverted + overlaps > 0)
            file.Lose($"the solver will refuse this mesh: {inverted:N0} cells are inverted or flat, and {overlaps:N0} " +
                "faces have both their cells on one side");
        if (parted.Count > 0 && !Mesh.Metadata.ContainsKey(FaceMesh.BafflesKey))
            file.Lose($"wrote thin walls, which nothing flows through, for the boundaries between cells: {Listing.Of(parted)}");
    }

    /// <summary>The mesh, without the points that only lower cells use.</summary>
    public Mesh Mesh { get; }

    /// <summary>For each cell of the file, its index in the mesh.</summary>
    public int[] Body { get; }

    public FaceMesh Faces { get; }

    /// <summary>The number of faces with two cells, which come first.</summary>
    public int InnerCount { get; }

    /// <summary>Whether the places of the cells in the file are their element numbers.</summary>
    public bool KeepsNumbers { get; private set; }

    public List<FaceSet> Sets { get; }

    /// <summary>Whether hanging nodes or repeated corners have given a cell of the file other faces than its shape has.</summary>
    public bool IsIrregular(int cell) => reshaped[cell] || collapsed[cell];

    /// <summary>
    /// Gives each face to one set: the smallest, which tells most about it. Returns what each set keeps, and the faces of none.
    /// </summary>
    /// <param name="sets">The sets.</param>
    /// <param name="first">The first face to share out.</param>
    /// <param name="count">The number of all faces.</param>
    /// <param name="yields">Whether a set gets only what no other wants.</param>
    /// <param name="total">The size of a set on all ranks, from that on this one.</param>
    public static (int[][] Kept, int[] Unclaimed) Share(List<FaceSet> sets, int first, int count, Func<Group, bool> yields,
        Func<long, long>? total = null)
    {
        bool[] taken = new bool[count];
        int[][] kept = new int[sets.Count][];
        int[] order = Arrays.Sequence(sets.Count);
        long Rank(int set) => (yields(sets[set].Group) ? 1L << 62 : 0) +
            (Math.Min(total?.Invoke(sets[set].Halves.Length) ?? sets[set].Halves.Length, int.MaxValue) << 31) + set;
        Array.Sort(Array.ConvertAll(order, Rank), order);
        foreach (int set in order)
        {
            kept[set] = Array.FindAll(sets[set].Halves, half => half >> 1 >= first && !taken[half >> 1]);
            foreach (int half in kept[set])
                taken[half >> 1] = true;
        }
        int[] rest = Arrays.Allocate<int>(taken.AsSpan(first).Count(false));
        for (int face = first, next = 0; next < rest.Length; face++)
        {
            if (!taken[face])
                rest[next++] = 2 * face;
        }
        return (kept, rest);
    }

    /// <summary>The cells of the file that are in a group, ascending; null if it is no group of such cells.</summary>
    public int[]? CellsOf(Group group)
    {
        if (group.Kind != GroupKind.Cells)
            return null;
        int[] cells = Arrays.Gather<int>(places, group.Members);
        cells = cells.AsSpan().Contains(-1) ? Array.FindAll(cells, cell => cell >= 0) : cells;
        return cells.Length > 0 || (group.Members.IsEmpty && !(group.Dimension < Mesh.Dimension))
            ? CellsFromFaces.SortedOnce(cells)
            : null;
    }

    private static Mesh WithoutStrayPoints(Mesh mesh)
    {
        bool[] used = new CellList(mesh.Points.Length, mesh.Cells.Blocks.Where(block => block.Type.Dimension == mesh.Dimension))
            .UsedPoints();
        if (!used.AsSpan().Contains(false))
            return mesh;
        bool[] keep = Arrays.Filled(mesh.Cells.Count, true);
        for (int cell = 0; cell < keep.Length; cell++)
        {
            foreach (int point in mesh.Cells[cell])
                keep[cell] &= used[point];
        }
        return Transfer.Apply(mesh, Subset.Of(mesh, keep));
    }

    // These say which element of a structural solver each cell was, and must not take faces from the groups that name them.
    private Mesh WithoutElementTypes(Mesh mesh)
    {
        static bool IsElementType(Group group) => group.Role == "element-type";
        if (!mesh.Groups.Any(IsElementType))
            return mesh;
        file.Lose($"{format} holds no element types: dropped {Listing.Of(mesh.Groups.Where(IsElementType))}");
        return mesh with { Groups = [.. mesh.Groups.Where(group => !IsElementType(group))] };
    }

    // A solver's fields are lists in the order of its cells, so a mesh that came from such a file goes back in that order.
    private int[] InFileOrder(Mesh mesh)
    {
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        int[] ordered = Arrays.Filled(mesh.CellNumbers.IsEmpty ? 0 : body.Length, -1);
        foreach (int cell in ordered.Length > 0 ? body : [])
        {
            if ((ulong)(mesh.CellNumbers[cell] - 1) < (ulong)body.Length)
                ordered[mesh.CellNumbers[cell] - 1] = cell;
        }
        bool hasGaps = ordered.AsSpan().Contains(-1), hasNodes = !mesh.PointNumbers.IsEmpty;
        if (hasGaps || hasNodes)
        {
            string lost = hasGaps && hasNodes ? "node and element" : hasGaps ? "element" : "node";
            file.Lose($"{format} counts points and cells in their order: dropped the {lost} numbers");
        }
        KeepsNumbers = !hasGaps && ordered.Length > 0;
        return KeepsNumbers ? ordered : body;
    }

    private void ReportDropped(Mesh source, GroupSides named)
    {
        int dropped = named.Dropped + source.Cells.Count - Mesh.Cells.Count;
        List<Group> trimmed = [.. named.Trimmed, .. source.Groups.Where((group, g) =>
            g < Mesh.Groups.Length && group.Members.Length > Mesh.Groups[g].Members.Length)];
        if (dropped > 0 || trimmed.Count > 0)
        {
            file.Lose($"{format} holds only the cells of highest dimension and their faces: dropped " +
                (dropped > 0 ? $"{dropped:N0} other cells" : "other members") +
                (trimmed.Count > 0 ? $", from {Listing.Of(trimmed)}" : ""));
        }
    }

    private void ReportHanging(HangingFaces hanging)
    {
        int count = reshaped.AsSpan().Count(true);
        if (count > 0 || Mesh.Hanging.Count > 0)
        {
            file.Lose($"{format} holds no hanging nodes: wrote the {count:N0} cells that meet smaller faces as " +
                (Mesh.Dimension == 3 ? "polyhedra" : "polygons"));
        }
        if (hanging.Unjoined > 0)
            file.Lose($"{hanging.Unjoined:N0} faces overlap others that do not fit in them, so the cells there are not joined");
    }
}
