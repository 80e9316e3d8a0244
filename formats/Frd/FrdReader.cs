namespace MeshHub.Formats.Frd;

/// <summary>Reads the blocks of a results file: headers, nodes, elements, and then any number of results.</summary>
internal sealed class FrdReader(InputFile file, Action<string> lose)
{
    private static readonly ElementAttribute Material = new(ElementAttribute.MaterialRole, "material_");
    private static readonly ElementAttribute ElementGroup = new("", "group_");

    // By the number of the type, from 1.
    private static readonly CellType[] Types =
    [
        CellShape.Hexahedron, CellShape.Wedge, CellShape.Tetrahedron,
        new(CellShape.Hexahedron, 2, true), new(CellShape.Wedge, 2, true), new(CellShape.Tetrahedron, 2),
        CellShape.Triangle, new(CellShape.Triangle, 2), CellShape.Quad, new(CellShape.Quad, 2, true),
        CellShape.Line, new(CellShape.Line, 2),
    ];

    private readonly FrdInput input = new(file);
    private readonly NumberedMesh mesh = new(file, lose);
    private readonly CellValues materials = new(), groups = new();
    private readonly Dictionary<int, string> materialNames = [];
    private readonly Dictionary<string, int> materialNumbers = [];
    private readonly Dictionary<string, string> metadata = [];
    private ResultReader? results;

    private Scanner Scanner => input.Scanner;

    public Mesh Read()
    {
        bool ended = false;
        while (!ended && Scanner.Remaining > 0)
            ended = !ReadBlock(Scanner.ReadLine());
        Results().AddFields();
        if (!ended)
            file.Warn("it ends before its end mark, 9999: the job is still running or has failed, or the file is truncated");
        AddGroups();
        return mesh.Build(metadata);
    }

    // False at the end mark.
    private bool ReadBlock(ReadOnlySpan<byte> line)
    {
        switch (TextDecoding.Decode(line.Cut(0, 6)))
        {
            case "9999":
                return false;
            case "1U":
                ReadUserHeader(line);
                break;
            case "2C" or "3C" when results is not null:
                throw Scanner.Error("a second mesh follows the results of the first; only one mesh can be read from a file");
            case "2C":
                input.ReadNodes(input.LayoutOf(line), input.CountOf(line), 3,
                    (node, at) => mesh.AddNode(node, new(at[0], at[1], at[2])));
                break;
            case "3C":
                ReadElements(input.LayoutOf(line), input.CountOf(line));
                break;
            case "100C":
                Results().Read(line);
                break;
            case "1C" or "1P":
                break;
            default:
                // A line that the end of the file cuts off has its own warning.
                if (!line.Trim(" \t"u8).IsEmpty && (Scanner.Remaining > 0 || mesh.Count == 0))
                    throw Scanner.Unexpected(line, "the header of a block");
                break;
        }
        return true;
    }

    private ResultReader Results()
    {
        if (results is null)
            mesh.Connect();
        return results ??= new(file, input, mesh, metadata);
    }

    private void ReadUserHeader(ReadOnlySpan<byte> line)
    {
        if (line.Cut(6, 3).SequenceEqual("MAT"u8) && NumberText.TryParseInteger(line.Cut(9, 5), out long number))
            materialNames[(int)number] = TextDecoding.Decode(line.Cut(14, 80));
    }

    private void ReadElements(Layout layout, int count)
    {
        Span<int> head = stackalloc int[4], nodes = stackalloc int[20];
        for (int left = Scanner.CheckCount(count, 24, "elements"); left > 0; left--)
        {
            Scanner.ReadBinary(head);
            Scanner.ReadBinary(nodes[..TypeOf(head).NodeCount]);
            Add(head, nodes);
        }
        int width = FrdInput.NumberWidth(layout);
        while (layout < Layout.Singles && input.NextRecord(out ReadOnlySpan<byte> line))
        {
            head[0] = input.Columns.Integer(line.Cut(FrdInput.KeyWidth, width));
            head[1] = input.Columns.Integer(line.Cut(FrdInput.KeyWidth + width, 5));
            head[2] = input.Columns.Integer(line.Cut(FrdInput.KeyWidth + width + 5, 5));
            head[3] = MaterialOf(line.Cut(FrdInput.KeyWidth + width + 10, 5));
            for (int done = 0, wanted = TypeOf(head).NodeCount; done < wanted;)
                done += input.Columns.Integers(input.Line(" -2"u8)[FrdInput.KeyWidth..], width, nodes[done..wanted]);
            Add(head, nodes);
        }
    }

    // Old versions give the start of the material's name in place of its number.
    private int MaterialOf(ReadOnlySpan<byte> text)
    {
        if (NumberText.TryParseInteger(text, out long number) || text.IsEmpty)
            return (int)number;
        string name = TextDecoding.Decode(text);
        if (materialNumbers.TryAdd(name, materialNumbers.Count + 1))
            materialNames.TryAdd(materialNumbers.Count, name);
        return materialNumbers[name];
    }

    // The head of an element is its number, type, group and material.
    private CellType TypeOf(ReadOnlySpan<int> head) => head[1] >= 1 && head[1] <= Types.Length
        ? Types[head[1] - 1]
        : throw Scanner.Error($"element {head[0]} has the type {head[1]}, and only 1 to {Types.Length} exist");

    private void Add(ReadOnlySpan<int> head, Span<int> nodes)
    {
        CellType type = TypeOf(head);
        if (type is { Order: 2, Shape: CellShape.Hexahedron or CellShape.Wedge })
        {
            // The upright edges come before those of the top, unlike in an input deck.
            int around = type.CornerCount / 2;
            for (int k = 3 * around; k < 4 * around; k++)
                (nodes[k], nodes[k + around]) = (nodes[k + around], nodes[k]);
        }
        int cell = mesh.AddElement(head[0], type, nodes);
        groups.Add(cell, head[2]);
        materials.Add(cell, head[3]);
    }

    private void AddGroups()
    {
        if (materialNames.Count > 0 || materials.Distinct().Length > 1)
        {
            mesh.Builder.Groups.AddRange(Material.Groups(materials).Select(group =>
                materialNames.GetValueOrDefault(group.Tag ?? 0) is { Length: > 0 } name ? group with { Name = name } : group));
        }
        if (groups.Distinct().Length > 1)
            mesh.Builder.Groups.AddRange(ElementGroup.Groups(groups));
    }
}
