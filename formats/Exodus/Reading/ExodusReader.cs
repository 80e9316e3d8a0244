namespace MeshHub.Formats.Exodus;

/// <summary>The id and name of a block or set, and its position from 1, which its variables are named by.</summary>
internal sealed record SetHead(SetKind Kind, int Position, long Id, string Name)
{
    public string Title => $"{Kind.Noun} {Id}";

    public string Members => $"{Kind.Members}{Position}";

    /// <summary>All of one kind.</summary>
    public static IEnumerable<SetHead> All(NetCdfFile file, SetKind kind)
    {
        long[] ids = file.Find($"{kind.Prefix}_prop1")?.Integers() ?? [];
        string[] names = file.Texts($"{kind.Prefix}_names");
        for (int i = 0; i < ids.Length || file.Find($"{kind.Members}{i + 1}") is not null; i++)
            yield return new(kind, i + 1, i < ids.Length ? ids[i] : i + 1, i < names.Length ? names[i] : "");
    }

    /// <summary>The group with this name and id. An id beyond 32 bits can only be part of a name.</summary>
    public StoredGroup Describe(Group group) => new(Conventions.NoteKey(Kind, Id, Name), Id == (int)Id
        ? group with { Name = Name, Tag = (int)Id }
        : group with { Name = Name.Length > 0 ? Name : Title.Replace(' ', '_') });
}

/// <summary>Reads an Exodus database: nodes, blocks, sets and results. It names whatever else it finds in a warning.</summary>
internal sealed class ExodusReader(NetCdfFile file)
{
    // The starts of the names of variables that hold parts of a model.
    private static readonly (string Start, string Part)[] Unread =
    [
        ("ebconn", "edge blocks"), ("edge_es", "edge sets"), ("face_fs", "face sets"), ("assembly_entity", "assemblies"),
        ("blob_entity", "blobs"), ("frame_coordinates", "coordinate frames"), ("nattrb", "attributes of nodes"),
        ("nsattrb", "attributes of sets"), ("ssattrb", "attributes of sets"), ("elsattrb", "attributes of sets"),
        ("vals_nset_var", "results on node sets"), ("vals_sset_var", "results on side sets"),
        ("vals_elset_var", "results on element sets"), ("vals_face_var", "results on faces"),
        ("vals_edge_var", "results on edges"), ("node_map", "further node maps"), ("em_prop1", "further element maps"),
        ("eb_prop2", "properties of blocks"), ("ns_prop2", "properties of node sets"), ("ss_prop2", "properties of side sets"),
        ("n_comm_nids", "the links to the other files of a decomposed mesh, which epu joins"),
    ];

    private readonly InputFile input = file.Input;
    private readonly Tally tally = new();

    public Mesh Read()
    {
        Vec3[] points = ReadPoints(out int spaceDimension);
        var elements = new BlockReader(file, points, spaceDimension, tally);
        var mesh = new Mesh(points, elements.Cells)
        {
            PointNumbers = Nodes.Distinct(Map("node_num_map", points.Length), "nodes", input),
            CellNumbers = elements.Numbers(Nodes.Distinct(Map("elem_num_map", elements.CellOf.Length), "elements", input)),
        };
        var notes = new NoteReader(input, file.Attribute(Conventions.Notes));
        var results = new ResultReader(file, mesh, elements);
        mesh = mesh with
        {
            Groups = notes.Groups(new SetReader(file, mesh, elements, spaceDimension, tally).Read()),
            Fields = notes.Fields(results.Read()),
            Metadata = Metadata(elements, results),
        };
        foreach ((string start, string part) in Unread)
        {
            if (file.Names.Any(name => name.StartsWith(start, StringComparison.Ordinal)))
                input.Warn($"skipped {part}");
        }
        tally.Report(input);
        return mesh;
    }

    private Vec3[] ReadPoints(out int dimension)
    {
        if (file.Find("coord") is { } table)
        {
            dimension = table.Shape is [>= 1 and <= 3 and var rows, _]
                ? (int)rows
                : throw input.Error("the variable 'coord' must have a row for each of one to three axes");
            ReadOnlySpan<double> all = table.Reals();
            int count = all.Length / dimension;
            return Nodes.FromAxes(count, all, all[count..], all[Math.Min(2 * count, all.Length)..]);
        }
        double[] x = Axis("coordx"), y = Axis("coordy"), z = Axis("coordz");
        dimension = z.Length > 0 ? 3 : y.Length > 0 ? 2 : 1;
        if (x.Length == 0 && file.Find("time_whole") is null)
            throw input.Error("this netCDF file holds no Exodus mesh: it has no coordinates of nodes");
        return (dimension < 2 || y.Length == x.Length) && (dimension < 3 || z.Length == x.Length)
            ? Nodes.FromAxes(x.Length, x, y, z)
            : throw input.Error("the variables 'coordx', 'coordy' and 'coordz' differ in length");

        double[] Axis(string name) => file.Find(name)?.Reals() ?? [];
    }

    private long[]? Map(string name, int count) => file.Find(name)?.Integers() switch
    {
        { Length: var length } when length != count => throw input.Error($"'{name}' has {length} numbers where {count} belong"),
        var numbers => numbers,
    };

    private Dictionary<string, string> Metadata(BlockReader elements, ResultReader results)
    {
        Dictionary<string, string> metadata = [];
        Keep(Conventions.TitleKey, file.Attribute("title").Trim());
        Keep(Conventions.TypesKey, string.Join(' ', elements.Blocks.Where(block => block.Type is { IsStructural: true })
            .Select(block => $"{block.Head.Id}={block.Type!.Name}")));
        Keep(Conventions.AttributesKey, string.Join('\n', results.AttributeNames));
        return metadata;

        void Keep(string key, string text)
        {
            if (text.Length > 0)
                metadata[key] = text;
        }
    }
}
