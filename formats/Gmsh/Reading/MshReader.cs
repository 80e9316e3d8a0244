namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Reads MSH 1, 2.x, 4.0 and 4.1. Sections may repeat and unknown ones are skipped. Those that refer to the mesh by its
/// numbers are passed over at first and read once the mesh is whole.
/// </summary>
internal sealed class MshReader
{
    private readonly MshInput input;
    private readonly Scanner text;
    private readonly EntityTable entities;
    private readonly NodeReader nodes;
    private readonly ElementReader elements;
    private readonly List<Deferred> deferred = [];
    private readonly SectionEnds ends;
    private readonly List<string> skipped = [];

    public MshReader(InputFile file)
    {
        input = new(file);
        text = input.Text;
        ends = new(file, text);
        entities = new(input);
        nodes = new(input);
        elements = new(input, nodes, entities);
    }

    public static bool Recognizes(ReadOnlySpan<byte> head) => head.TrimStart(" \t\r\n"u8) is [(byte)'$', ..] start &&
        (start.StartsWith("$NOD"u8) || start.IndexOf("$MeshFormat"u8) >= 0);

    public Mesh Read()
    {
        ReadSections();
        if (nodes.Sections == 0)
        {
            throw input.File.Error(deferred.Count > 0
                ? "the file holds data but no mesh; append it to the file of its mesh"
                : "there is no $Nodes section; the file is truncated or holds no mesh");
        }
        if (elements.Sections == 0)
            input.File.Warn("there is no $Elements section, so the mesh has only points");

        var assembly = new MeshAssembly(input, nodes, elements, entities);
        var data = new DataReader(input, assembly);
        var periodic = new PeriodicReader(input, nodes);
        long supplement = -1;
        foreach (Deferred section in deferred)
        {
            text.Position = section.Start;
            if (section.Key == "MESHHUB")
            {
                supplement = section.Start;
                continue;
            }
            if (section.Key == "PERIODIC")
                periodic.Read();
            else
                data.Read(LocationOf(section.Key));
            ends.Close(section.Name);
        }
        Mesh mesh = assembly.Mesh with { Fields = data.Finish(), Periodic = periodic.Links.ToArray() };
        return supplement < 0 ? mesh : new SupplementReader(input, mesh).Apply(supplement);
    }

    private static FieldLocation LocationOf(string section) =>
        section switch { "NODEDATA" => FieldLocation.Point, "ELEMENTDATA" => FieldLocation.Cell, _ => FieldLocation.CellNode };

    private void ReadSections()
    {
        RefuseOtherFormats();
        while (text.HasWord())
        {
            // Like Gmsh, pass over whatever stands between sections.
            ReadOnlySpan<byte> line = text.ReadLine().TrimEnd(" \t"u8);
            if (line[0] != '$')
                continue;
            string name = TextDecoding.Excerpt(line[1..]).Split(' ', '?')[0], key = name.ToUpperInvariant();
            if (ReadSection(key))
                ends.Close(name);
            else if (!key.StartsWith("END", StringComparison.Ordinal))
                PassOver(name, key);
        }
        input.File.Warn("skipped the sections", skipped);
    }

    private void PassOver(string name, string key)
    {
        long start = text.Position;
        bool isClosed = ends.Find(name);
        if (key is "NODEDATA" or "ELEMENTDATA" or "ELEMENTNODEDATA" or "PERIODIC")
        {
            // Their tag is judged once their body has been read.
            deferred.Add(new(key, start, name));
            return;
        }
        if (isClosed)
            ends.Close(name);
        else
            ends.WarnOfMissing(name);
        if (key == "MESHHUB" && isClosed)
            deferred.Add(new(key, start, name));
        else if (key is "GHOSTELEMENTS" or "PARAMETRIZATIONS")
            input.File.Warn($"${name} is not kept; Gmsh can compute it again");
        else if (key is not ("COMMENTS" or "COMMENT"))
            skipped.Add("$" + name);
    }

    private bool ReadSection(string key)
    {
        switch (key)
        {
            case "MESHFORMAT":
                input.ReadFormat();
                return true;
            case "PHYSICALNAMES":
                entities.ReadNames();
                return true;
            case "ENTITIES" or "PARTITIONEDENTITIES" when input.Version >= 40:
                entities.Read(partitioned: key != "ENTITIES");
                return true;
            case "NOD" or "NOE" or "NODES" or "PARAMETRICNODES":
                nodes.Read(parametric: key == "PARAMETRICNODES");
                return true;
            case "ELM" or "ELEMENTS":
                elements.Read(version1: key == "ELM");
                return true;
            default:
                return false;
        }
    }

    private void RefuseOtherFormats()
    {
        ReadOnlySpan<byte> head = input.File.Head.TrimStart(" \t\r\n"u8);
        if (head.IsEmpty && !text.HasWord())
            throw input.File.Error("the file is empty");
        if (head.IsEmpty || head[0] == '$' || head.IndexOf("$MeshFormat"u8) >= 0 || head.IndexOf("$NOD"u8) >= 0)
            return;
        throw input.File.Error(head[0] == '('
            ? "this is an ANSYS Fluent mesh, which only shares the extension .msh with Gmsh's format"
            : $"this is not a Gmsh mesh: it starts with '{TextDecoding.Excerpt(text.PeekWord())}', not with $MeshFormat");
    }

    private sealed record Deferred(string Key, long Start, string Name);
}
