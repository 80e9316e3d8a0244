namespace MeshHub.Hosting;

/// <summary>
/// The cells of one type as one rectangular array, both ways: a row of points for each cell. A polygon's row is filled up
/// with -1, and a polyhedron has such a row for each face, and rows of -1 for the faces that it lacks.
/// </summary>
internal static class CellArrays
{
    private const int HighestOrder = 10, None = -1;
    private const string Thin = "-serendipity";
    private static readonly Dictionary<string, CellType> Types = NameTypes();

    /// <summary>The name that users see, with a suffix where a complete cell of a lower order has as many nodes.</summary>
    public static string NameOf(CellType type) =>
        Types.GetValueOrDefault(type.ToString(), type) == type ? type.ToString() : type + Thin;

    public static CellType TypeNamed(string name) => Types.TryGetValue(name, out CellType type)
        ? type
        : throw new UsageException($"there is no cell type '{name}'" +
            Spelling.SuggestOrList(name, Types.Keys.Where(known => Types[known].Order <= 2)));

    public static (ReadOnlyArray<int> Values, int[] Shape) Of(CellBlock block) => block.Type.Shape switch
    {
        CellShape.Polygon => OfPolygons(block),
        CellShape.Polyhedron => OfPolyhedra(block),
        _ => (block.Nodes, [block.Count, block.Type.NodeCount]),
    };

    /// <summary>Adds the cells of an array.</summary>
    public static void Add(CellListBuilder cells, string typeName, GivenArray array, int pointCount)
    {
        CellType type = TypeNamed(typeName);
        if (array.Rows == 0)
            return;
        bool isSolid = type.Shape == CellShape.Polyhedron;
        if (array.Shape.Length != (isSolid ? 3 : 2) || (type.NodeCount > 0 && array.Width != type.NodeCount))
        {
            string wanted = isSolid ? "faces, corners" : type.NodeCount > 0 ? $"{type.NodeCount}" : "corners";
            throw new UsageException($"cells '{typeName}': the array has the shape {array.ShapeText}, not (cells, {wanted})");
        }
        int[] nodes = array.Indices(pointCount, $"cells '{typeName}'", "point", type.NodeCount > 0 ? 0 : None);
        if (type.NodeCount > 0)
        {
            cells.AddRange(type, nodes);
            return;
        }
        List<int> stream = [];
        for (int cell = 0, width = array.Width; cell < array.Rows; cell++)
        {
            ReadOnlySpan<int> row = nodes.AsSpan(cell * width, width);
            if (!isSolid)
                cells.Add(type, Trimmed(row, typeName, cell));
            else if (FaceStreams.Parse([], Stream(row, array.Shape[2], cell, stream), pointCount) is var (points, faces))
                cells.AddPolyhedron(points, faces);
            else
                throw new UsageException($"cells '{typeName}': row {cell} has no faces, or one with fewer than three corners");
        }
    }

    private static ReadOnlySpan<int> Trimmed(ReadOnlySpan<int> row, string typeName, int cell) =>
        row.TrimEnd(None) is var corners && !corners.Contains(None)
            ? corners
            : throw new UsageException($"cells '{typeName}': row {cell} has a {None} before its last corner");

    private static ReadOnlySpan<int> Stream(ReadOnlySpan<int> row, int width, int cell, List<int> stream)
    {
        stream.Clear();
        stream.Add(0);
        for (; !row.IsEmpty; row = row[width..])
        {
            ReadOnlySpan<int> face = Trimmed(row[..width], "polyhedron", cell);
            if (face.IsEmpty)
                continue;
            stream[0]++;
            stream.Add(face.Length);
            stream.AddRange(face);
        }
        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(stream);
    }

    private static (ReadOnlyArray<int> Values, int[] Shape) OfPolygons(CellBlock block)
    {
        int width = 0;
        for (int cell = 0; cell < block.Count; cell++)
            width = Math.Max(width, block[cell].Length);
        int[] values = Blank(block, width);
        for (int cell = 0; cell < block.Count; cell++)
            block[cell].CopyTo(values.AsSpan(cell * width));
        return (values, [block.Count, width]);
    }

    private static (ReadOnlyArray<int> Values, int[] Shape) OfPolyhedra(CellBlock block)
    {
        IndexLists streams = FaceStreams.Of(block);
        int faces = 0, width = 0;
        for (int cell = 0; cell < block.Count; cell++)
        {
            faces = Math.Max(faces, streams[cell][0]);
            for (ReadOnlySpan<int> rest = streams[cell][1..]; !rest.IsEmpty; rest = rest[(rest[0] + 1)..])
                width = Math.Max(width, rest[0]);
        }
        int[] values = Blank(block, (long)faces * width);
        for (int cell = 0; cell < block.Count; cell++)
        {
            int at = cell * faces * width;
            for (ReadOnlySpan<int> rest = streams[cell][1..]; !rest.IsEmpty; rest = rest[(rest[0] + 1)..], at += width)
                rest.Slice(1, rest[0]).CopyTo(values.AsSpan(at));
        }
        return (values, [block.Count, faces, width]);
    }

    private static int[] Blank(CellBlock block, long width) => block.Count * width <= Array.MaxLength
        ? Arrays.Filled((int)(block.Count * width), None)
        : throw new MeshHubException($"no array holds {block.Count:N0} rows of {width:N0} values, one for each {block.Type}");

    private static Dictionary<string, CellType> NameTypes()
    {
        Dictionary<string, CellType> types = [];
        CellType[] linear = Array.ConvertAll(Enum.GetValues<CellShape>(), shape => new CellType(shape));
        CellType[] raised = [.. linear.Where(type => type.CornerCount > 1)
            .SelectMany(type => Enumerable.Range(2, HighestOrder - 1).Select(order => type with { Order = order }))];
        foreach (CellType type in linear.Concat(raised))
            types[type.ToString()] = type;
        foreach (CellType complete in raised)
        {
            CellType thin = complete with { Serendipity = true };
            if (thin.NodeCount < complete.NodeCount && !types.TryAdd(thin.ToString(), thin))
                types[thin + Thin] = thin;
        }
        return types;
    }
}
