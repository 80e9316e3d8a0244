namespace MeshHub.Formats;

/// <summary>
/// The cells of a <see cref="FaceMesh"/>, in blocks by shape, and the groups that its lists of faces and cells make. Where the
/// blocks change the order of the cells, the element numbers keep the file's, counted from 1.
/// </summary>
internal sealed class CellsFromFaces
{
    // Finding a cell's shape takes time quadratic in its faces at worst.
    private const int MostFaces = 5000;
    private const int FetchedAtOnce = 128;
    private readonly FaceMesh faces;
    private readonly IndexLists halves;

    /// <param name="faces">Faces whose points and cells are all in range.</param>
    /// <param name="byGeometry">Whether faces may point either way, so that each cell is turned to a positive measure.</param>
    /// <param name="error">Makes the error for a cell, from its index and the words that follow its name.</param>
    public CellsFromFaces(FaceMesh faces, bool byGeometry, Func<int, string, Exception> error)
    {
        this.faces = faces;
        halves = IndexLists.ByKey(faces.Cells, faces.CellCount);
        CellMaker[] makers = Work.MapRanges(faces.CellCount, (start, end) =>
        {
            var maker = new CellMaker(faces, byGeometry);
            for (int cell = start; cell < end; cell++)
            {
                if (cell % FetchedAtOnce == 0)
                    maker.Fetch(halves.Values.Span[halves.Offsets[cell]..halves.Offsets[Math.Min(cell + FetchedAtOnce, end)]]);
                int count = halves[cell].Length;
                if (count > MostFaces)
                    throw error(cell, $"has {count} faces, and the limit is {MostFaces}");
                if (!maker.Add(cell, halves[cell]))
                    throw error(cell, $"is not closed by its {count} faces; the mesh is damaged or incomplete");
            }
            return maker;
        });
        (Cells, Listed) = Join(makers);
        Places = Arrays.Invert(Listed, Listed.Length);
        Turned = makers.Sum(maker => maker.Turned);
    }

    public CellList Cells { get; }

    /// <summary>For each cell of the mesh, its index in the file.</summary>
    public int[] Listed { get; }

    /// <summary>For each cell of the file, its index in the mesh.</summary>
    public int[] Places { get; }

    /// <summary>The number of cells that had to be turned.</summary>
    public int Turned { get; }

    public Mesh ToMesh(IEnumerable<Group> groups, Dictionary<string, string> metadata)
    {
        if (faces.HasBaffles())
            metadata[FaceMesh.BafflesKey] = "true";
        int inOrder = 0;
        while (inOrder < Listed.Length && Listed[inOrder] == inOrder)
            inOrder++;
        return new(faces.Points, Cells)
        {
            Groups = groups.ToArray(),
            Metadata = metadata,
            CellNumbers = inOrder == Listed.Length ? null : Array.ConvertAll(Listed, cell => cell + 1L),
        };
    }

    /// <summary>The group of some cells of the file.</summary>
    public Group CellGroup(string name, int[] cells) =>
        new(name, GroupKind.Cells, SortedOnce(Arrays.Gather<int>(Places, cells))) { Dimension = faces.Dimension };

    /// <summary>The group of the sides that some halves are. A half outside the mesh stands for the other.</summary>
    public Group SideGroup(string name, int[] chosen)
    {
        long[] keys = new long[chosen.Length];
        Work.ForRanges(chosen.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                int half = faces.Cells[chosen[i]] < 0 ? chosen[i] ^ 1 : chosen[i], cell = Places[faces.Cells[half]];
                keys[i] = ((long)cell << 32) + (Cells.TypeOf(cell).Shape == CellShape.Polyhedron
                    ? halves[faces.Cells[half]].IndexOf(half)
                    : Cells.FindSide(cell, faces[half >> 1]));
            }
        });
        keys = SortedOnce(keys);
        return new(name, GroupKind.Sides, Array.ConvertAll(keys, key => (int)(key >> 32)))
        {
            Sides = Array.ConvertAll(keys, key => (int)key),
        };
    }

    /// <summary>The values in ascending order, each once. The array is used up.</summary>
    public static T[] SortedOnce<T>(T[] values)
        where T : IComparable<T>
    {
        int count = Math.Min(values.Length, 1);
        while (count < values.Length && values[count - 1].CompareTo(values[count]) < 0)
            count++;
        if (count == values.Length)
            return values;
        Array.Sort(values);
        count = 1;
        foreach (T value in values)
        {
            if (value.CompareTo(values[count - 1]) != 0)
                values[count++] = value;
        }
        return values[..count];
    }

    private static int[] Gather(List<CellMaker.Batch> batches, Func<CellMaker.Batch, IntBuffer> part, int spare = 0)
    {
        int[] all = Arrays.Allocate<int>(batches.Sum(batch => (long)part(batch).Count) + spare);
        all.AsSpan(^spare).Clear();
        for (int b = 0, next = 0; b < batches.Count; next += part(batches[b++]).Count)
            part(batches[b]).Span.CopyTo(all.AsSpan(next));
        return all;
    }

    private static IndexLists Lists(int[] counts, int[] values)
    {
        Arrays.CountsToOffsets(counts);
        return new(counts, values);
    }

    // Blocks come in the order of their first cells, so a file that is sorted by shape keeps its order.
    private (CellList, int[]) Join(CellMaker[] makers)
    {
        List<(CellBlock Block, int[] Cells)> blocks = [];
        for (CellShape shape = CellShape.Triangle; shape <= CellShape.Polyhedron; shape++)
        {
            List<CellMaker.Batch> batches = [.. makers.Select(maker => maker.Batches[(int)shape]).OfType<CellMaker.Batch>()];
            if (batches.Count == 0)
                continue;
            int[] nodes = Gather(batches, batch => batch.Nodes);
            IndexLists sides = shape == CellShape.Polyhedron
                ? Lists(Gather(batches, batch => batch.FaceCounts, 1), Gather(batches, batch => batch.Faces))
                : default;
            blocks.Add((shape is CellShape.Polygon or CellShape.Polyhedron
                ? new(shape, Lists(Gather(batches, batch => batch.NodeCounts, 1), nodes), sides)
                : new(shape, nodes), Gather(batches, batch => batch.Cells)));
        }
        blocks.Sort((a, b) => a.Cells[0].CompareTo(b.Cells[0]));
        return (new(faces.Points.Length, blocks.ConvertAll(block => block.Block)),
            Arrays.Concatenate(blocks.ConvertAll(block => (ReadOnlyArray<int>)block.Cells)));
    }
}
