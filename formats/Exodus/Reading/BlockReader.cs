namespace MeshHub.Formats.Exodus;

/// <summary>A block of elements, which count from 0 through all blocks. It has no type if it is empty or skipped.</summary>
internal sealed record ElementBlock(SetHead Head, ElementType? Type, int First, int Count);

/// <summary>Reads the blocks of elements. One of a type that is no cell, such as a superelement, is skipped.</summary>
internal sealed class BlockReader
{
    private readonly NetCdfFile file;
    private readonly Vec3[] points;
    private readonly Tally tally;
    private readonly int spaceDimension;
    private readonly BlockAssembly assembly = new();
    private IndexLists? faces;
    private PolyhedronBuilder? polyhedra;

    public BlockReader(NetCdfFile file, Vec3[] points, int spaceDimension, Tally tally)
    {
        (this.file, this.points, this.spaceDimension, this.tally) = (file, points, spaceDimension, tally);
        int count = 0;
        foreach (SetHead head in SetHead.All(file, SetKind.Block))
        {
            Blocks.Add(ReadBlock(head, count));
            count = checked(count + Blocks[^1].Count);
        }
        if (faces is null && file.Find("fbconn1") is not null)
            file.Input.Warn("skipped face blocks");
        (Cells, int[] cellAt) = assembly.Build(points.Length);
        CellOf = Arrays.Filled(count, -1);
        int place = 0;
        foreach (ElementBlock block in Blocks.Where(block => block.Type is not null))
        {
            cellAt.AsSpan(place, block.Count).CopyTo(CellOf.AsSpan(block.First));
            place += block.Count;
        }
    }

    public List<ElementBlock> Blocks { get; } = [];

    public CellList Cells { get; }

    /// <summary>The cell of each element, or -1 for a skipped one.</summary>
    public int[] CellOf { get; }

    public ReadOnlySpan<int> CellsOf(ElementBlock block) => CellOf.AsSpan(block.First, block.Count);

    /// <summary>The number of each cell, from the file's map or else from its position. Null if they run from 1.</summary>
    public long[]? Numbers(long[]? map)
    {
        long[] numbers = Arrays.Allocate<long>(Cells.Count);
        for (int element = 0; element < CellOf.Length; element++)
        {
            if (CellOf[element] >= 0)
                numbers[CellOf[element]] = map is null ? element + 1 : map[element];
        }
        return MeshBuilder.RunsFromOne(numbers) ? null : numbers;
    }

    private ElementBlock ReadBlock(SetHead head, int first)
    {
        // Other blocks may list their faces too, but in rows and beside their nodes.
        Variable? listed = file.Find($"facconn{head.Position}");
        if ((listed is { Shape.Length: 1 } ? listed : file.Find(head.Members)) is not { } table)
            return new(head, null, first, 0);
        string name = table.Attribute("elem_type").Trim();
        int[] entries = table.Indices();
        int width = table.Shape is [_, var columns] && entries.Length > 0 ? (int)columns : 0;
        var type = ElementType.Parse(name, width, spaceDimension);
        if (entries.Length == 0)
            return new(head, null, first, 0);
        if (type is null)
        {
            if (width == 0)
                throw file.Input.Error($"{head.Title} must have a row of nodes for each element");
            tally.Add("skipped elements of unknown types", $"{name} with {width} nodes", entries.Length / width);
            return new(head, null, first, entries.Length / width);
        }

        CellBlock block = type.Cell.Shape switch
        {
            CellShape.Polyhedron => Polyhedra(head, Cut(entries, width, $"ebepecnt{head.Position}", 4, head)),
            CellShape.Polygon => new(CellShape.Polygon, Cut(Points(entries, head), width, $"ebepecnt{head.Position}", 3, head)),
            _ => type.Order.Import(Points(entries, head), width),
        };
        if (type.Cell.NodeCount > 0 && type.Cell.NodeCount < width)
            tally.Add("left out the last nodes of elements", $"{name} as {type.Cell}", block.Count);
        assembly.Add(block);
        return new(head, type, first, block.Count);
    }

    private int[] Points(int[] numbers, SetHead head) => file.Input.FromOne(numbers, points.Length, head.Title, "node");

    // Rows of one width, or of the lengths that another variable gives.
    private IndexLists Cut(int[] entries, int width, string counts, int shortest, SetHead head)
    {
        int[] offsets = [0, .. width > 0 ? Arrays.Filled(entries.Length / width, width) : file.Require(counts).Indices()];
        for (int i = 1; i < offsets.Length; i++)
            offsets[i] = (int)Math.Clamp((long)offsets[i - 1] + offsets[i], -1, int.MaxValue);
        return file.Input.Lists(offsets, entries, shortest, head.Title);
    }

    // The file does not say which way a face looks.
    private CellBlock Polyhedra(SetHead head, IndexLists faceNumbers)
    {
        IndexLists loops = faces ??= ReadFaces();
        polyhedra ??= new(points);
        int[] listed = file.Input.FromOne(faceNumbers.Values.ToArray(), loops.Count, head.Title, "face");
        file.Input.CheckFaceUse(listed, loops, head.Title);
        for (int cell = 0; cell < faceNumbers.Count; cell++)
        {
            foreach (int face in faceNumbers[cell])
                polyhedra.AddFace(loops[face - 1]);
            polyhedra.EndCell(orient: true);
        }
        return polyhedra.Build();
    }

    private IndexLists ReadFaces()
    {
        var loops = new IndexListsBuilder();
        foreach (SetHead head in SetHead.All(file, SetKind.FaceBlock))
        {
            if (file.Find(head.Members) is not { } table || table.Indices() is not [_, ..] entries)
                continue;
            int width = table.Shape is [_, var columns] ? (int)columns : 0;
            IndexLists own = Cut(Points(entries, head), width, $"fbepecnt{head.Position}", 3, head);
            int corners = ElementType.Parse(table.Attribute("elem_type"), width)?.Cell.CornerCount ?? 0;
            for (int face = 0; face < own.Count; face++)
                loops.Add(corners >= 3 ? own[face][..corners] : own[face]);
        }
        return loops.Build();
    }
}
