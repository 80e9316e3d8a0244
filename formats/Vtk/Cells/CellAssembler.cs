namespace MeshHub.Formats.Vtk;

/// <summary>Cells as VTK lists them.</summary>
/// <param name="Codes">The type of each cell.</param>
/// <param name="Ends">Where each cell ends in <paramref name="Nodes"/>.</param>
/// <param name="Nodes">The points of all cells.</param>
internal sealed record ListedCells(int[] Codes, int[] Ends, int[] Nodes)
{
    /// <summary>A face stream for each polyhedron, in order. Without any, their streams stand in place of their nodes.</summary>
    public IndexLists? Faces { get; init; }

    /// <summary>The three orders of each cell, where the file gives them.</summary>
    public FieldStep? Degrees { get; init; }

    /// <summary>Whether Lagrange hexahedra have the node order of VTK 8.</summary>
    public bool OldHexahedra { get; init; }

    /// <summary>Whether MeshHub wrote the file, so that nothing about its cells needs to be guessed or tidied.</summary>
    public bool IsOurs { get; init; }

    /// <summary>Whether MeshHub wrote its linear wedges as VTK wants them from 9.7 on, which is our own order.</summary>
    public bool NewWedges { get; init; }

    /// <summary>The lists of polygonal data, which VTK numbers in this order: vertices, lines, polygons, strips.</summary>
    public static ListedCells OfPolyData(IReadOnlyList<ListedCells?> kinds)
    {
        ReadOnlySpan<int> codeOfKind = [CellCodes.PolyVertex, CellCodes.PolyLine, CellCodes.Polygon, CellCodes.Strip];
        List<int> codes = [], ends = [], nodes = [];
        for (int kind = 0; kind < kinds.Count; kind++)
        {
            foreach (int end in kinds[kind]?.Ends ?? [])
            {
                codes.Add(codeOfKind[kind]);
                ends.Add(end < 0 || end > kinds[kind]!.Nodes.Length ? -1 : nodes.Count + end);
            }
            nodes.AddRange(kinds[kind] is { Ends: [.., var last], Nodes: var all }
                ? all.AsSpan(0, Math.Clamp(last, 0, all.Length))
                : []);
        }
        return new([.. codes], [.. ends], [.. nodes]);
    }
}

/// <summary>
/// Sorts VTK's cells into our blocks. Poly-vertices, poly-lines and strips become several cells, and types that we do not
/// have become the nearest that we do. Every index is checked.
/// </summary>
internal sealed class CellAssembler(InputFile file, ListedCells listed, Vec3[] points)
{
    private readonly CellListBuilder builder = new();
    private readonly List<int> sources = [];
    private readonly SortedDictionary<string, int> notes = new(StringComparer.Ordinal);
    private int polyhedra;

    /// <summary>The cells, and for each the listed cell that it comes from; null where those are the same.</summary>
    public (CellList Cells, int[]? Sources) Assemble()
    {
        CheckOffsets();
        if (TakeWholeBlocks() is { } whole)
            return (OrientWedges(whole), null);
        for (int start = 0, end; start < listed.Codes.Length; start = end)
            AddRun(start, end = RunEnd(start));
        foreach ((string note, int count) in notes)
            file.Warn($"{count} {note}");
        (CellList cells, int[] added) = builder.Build(points.Length);
        return (OrientWedges(cells), Arrays.Gather<int>(sources.ToArray(), added));
    }

    private void CheckOffsets()
    {
        int[] ends = listed.Ends;
        for (int cell = 0, start = 0; cell < ends.Length; start = ends[cell++])
        {
            if (ends[cell] < start || ends[cell] > listed.Nodes.Length)
                throw Error(cell, $"has the offset {ends[cell]}, outside {start} to {listed.Nodes.Length} in the connectivity");
        }
    }

    // The usual file has its cells sorted by type already, so its connectivity only needs cutting up.
    private CellList? TakeWholeBlocks()
    {
        List<CellBlock> blocks = [];
        for (int start = 0, end; start < listed.Codes.Length; start = end)
        {
            end = RunEnd(start);
            if (Mapping(start) is not { Picks: null, Type: var type } || blocks.Exists(block => block.Type == type))
                return null;
            ReadOnlySpan<int> nodes = CheckedNodes(start, end);
            int[] own = nodes.Length == listed.Nodes.Length ? listed.Nodes : Arrays.Allocate<int>(nodes.Length);
            if (own != listed.Nodes)
                nodes.CopyTo(own);
            blocks.Add(new(type, own));
        }
        return new(points.Length, blocks);
    }

    private void AddRun(int start, int end)
    {
        int code = listed.Codes[start], size = Size(start);
        if (Mapping(start) is not { } mapping)
        {
            for (int cell = start; cell < end; cell++)
            {
                AddComposite(cell, code);
                if (builder.Count > sources.Count + 1)
                    Note("poly-vertices, poly-lines or strips are each read as several cells");
                while (sources.Count < builder.Count)
                    sources.Add(cell);
            }
            return;
        }
        ReadOnlySpan<int> nodes = CheckedNodes(start, end);
        builder.AddRange(mapping.Type, mapping.Picks is null ? nodes : Picked(nodes, size, mapping.Picks));
        for (int cell = start; cell < end; cell++)
            sources.Add(cell);
        if (mapping.IsReduced)
            Note($"cells of VTK type {code} with {size} nodes are read as {mapping.Type}, without their other nodes",
                end - start);
    }

    private void AddComposite(int cell, int code)
    {
        bool isStream = code == CellCodes.Polyhedron && listed.Faces is null;
        ReadOnlySpan<int> nodes = isStream ? listed.Nodes.AsSpan(Start(cell), Size(cell)) : CheckedNodes(cell, cell + 1);
        switch (code, nodes.Length)
        {
            case (CellCodes.PolyVertex, > 0):
                builder.AddRange(CellShape.Vertex, nodes);
                break;
            case (CellCodes.PolyLine, > 1):
                for (int k = 0; k + 1 < nodes.Length; k++)
                    builder.Add(CellShape.Line, nodes.Slice(k, 2));
                break;
            case (CellCodes.Strip, > 2):
                for (int k = 0; k + 2 < nodes.Length; k++)
                    builder.Add(CellShape.Triangle, nodes[k + (k & 1)], nodes[k + 1 - (k & 1)], nodes[k + 2]);
                break;
            case (CellCodes.Polygon, > 2):
                builder.Add(CellShape.Polygon, nodes);
                break;
            case (CellCodes.QuadraticPolygon, > 5) when nodes.Length % 2 == 0:
                int[] loop = new int[nodes.Length];
                for (int k = 0; k < loop.Length; k++)
                    loop[k] = nodes[(k / 2) + (k % 2 * loop.Length / 2)];
                builder.Add(CellShape.Polygon, loop);
                Note("quadratic polygons are read as polygons through all their nodes");
                break;
            case (CellCodes.PentagonalPrism, 10) or (CellCodes.HexagonalPrism, 12):
                AddPolyhedron(cell, nodes, Polyhedra.PrismStream(nodes));
                Note("pentagonal or hexagonal prisms are read as polyhedra");
                break;
            case (CellCodes.Polyhedron, _):
                if (listed.Faces is { } faces)
                    AddPolyhedron(cell, nodes, polyhedra < faces.Count ? faces[polyhedra++] : []);
                else
                    AddPolyhedron(cell, [], nodes);
                break;
            case (CellCodes.Empty or CellCodes.PolyVertex or CellCodes.PolyLine or CellCodes.Strip or CellCodes.Polygon, _):
                Note("empty or collapsed cells are skipped");
                break;
            case (41 or (>= 51 and <= 67) or 74 or 81, _):
                Note($"cells of VTK type {code} are skipped, since they have no counterpart");
                break;
            default:
                throw Error(cell, CellCodes.IsKnown(code) ? $"of type {code} cannot have {nodes.Length} nodes"
                    : $"has the unknown type {code}");
        }
    }

    private void AddPolyhedron(int cell, ReadOnlySpan<int> nodes, ReadOnlySpan<int> stream)
    {
        if (FaceStreams.Parse(nodes, stream, points.Length) is not var (corners, faces))
            throw Error(cell, "is a polyhedron whose faces are missing or malformed");
        if (!listed.IsOurs)
            Polyhedra.OrientOutwards(corners, faces, points);
        builder.AddPolyhedron(corners, faces);
    }

    // Programs disagree on which way a wedge runs, so the way that most of a file's wedges run is taken as the right one.
    private CellList OrientWedges(CellList cells)
    {
        CellBlock[] blocks = cells.Blocks.ToArray();
        foreach (ref CellBlock block in blocks.AsSpan())
        {
            if (CellCodes.MirroredWedge(block.Type) is { } mirror &&
                (listed.IsOurs ? block.Type.Order == 1 && !listed.NewWedges : FacesAwayFromTop(block)))
                block = block.WithNodes(Picked(block.Nodes, mirror.Length, mirror));
        }
        return new(points.Length, blocks);
    }

    private bool FacesAwayFromTop(CellBlock wedges)
    {
        int balance = 0;
        for (int cell = 0; cell < wedges.Count; cell++)
        {
            ReadOnlySpan<int> n = wedges[cell];
            Vec3 up = points[n[3]] - points[n[0]] + (points[n[4]] - points[n[1]]) + (points[n[5]] - points[n[2]]);
            balance += (points[n[1]] - points[n[0]]).Cross(points[n[2]] - points[n[0]]).Dot(up) > 0 ? 1 : -1;
        }
        return balance <= 0;
    }

    private CellMapping? Mapping(int cell) => (listed.Codes[cell], Size(cell)) switch
    {
        (CellCodes.PolyVertex, 1) => new(CellShape.Vertex),
        (CellCodes.PolyLine, 2) => new(CellShape.Line),
        (CellCodes.Polygon, 3 or 4) when !listed.IsOurs => new(ReferenceCell.SideShape(Size(cell))),
        var (code, size) when HasUnequalDegrees(cell) => CellCodes.Corners(code, size),
        var (code, size) => CellCodes.Map(code, size, listed.OldHexahedra),
    };

    private bool HasUnequalDegrees(int cell) => listed.Degrees is { } degrees && CellCodes.HasDegrees(listed.Codes[cell]) &&
        (degrees[3 * cell] != degrees[(3 * cell) + 1] ||
            (listed.Codes[cell] != 70 && degrees[3 * cell] != degrees[(3 * cell) + 2]));

    private int RunEnd(int start)
    {
        (int[] codes, int[] ends, _) = listed;
        int end = start + 1, code = codes[start], size = Size(start);
        while (end < codes.Length && codes[end] == code && ends[end] - ends[end - 1] == size &&
            (listed.Degrees is null || HasUnequalDegrees(end) == HasUnequalDegrees(start)))
        {
            end++;
        }
        return end;
    }

    private ReadOnlySpan<int> CheckedNodes(int start, int end)
    {
        ReadOnlySpan<int> nodes = listed.Nodes.AsSpan(Start(start)..listed.Ends[end - 1]);
        int stray = points.Length == 0 ? (nodes.IsEmpty ? -1 : 0) : nodes.IndexOfAnyExceptInRange(0, points.Length - 1);
        return stray < 0 ? nodes
            : throw Error(start + (stray / Size(start)), $"refers to point {nodes[stray]}, but there are {points.Length} points");
    }

    private static int[] Picked(ReadOnlySpan<int> nodes, int size, int[] picks)
    {
        int[] picked = Arrays.Allocate<int>(nodes.Length / size * picks.Length);
        for (int from = 0, to = 0; from < nodes.Length; from += size)
        {
            foreach (int pick in picks)
                picked[to++] = nodes[from + pick];
        }
        return picked;
    }

    private int Start(int cell) => cell == 0 ? 0 : listed.Ends[cell - 1];

    private int Size(int cell) => listed.Ends[cell] - Start(cell);

    private void Note(string note, int count = 1) => notes[note] = notes.GetValueOrDefault(note) + count;

    private MeshHubException Error(int cell, string cause) => file.Error($"cell {cell} {cause}");
}
