using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Unv;

/// <summary>Writes the datasets 164 if the units are known, 2411, 2412, 2467, and a 2414 for each step of each field.</summary>
internal sealed class UnvWriter(Mesh source, OutputFile file)
{
    private const int Width = UnvFormat.Width, NodeColour = 11, ElementColour = 7, UserUnits = 9;
    private const string Mark = "    -1";

    private readonly Mesh mesh = Deck.WithValidNumbers(MesherCells.WithoutVertices(source, file), UnvFormat.HighestNumber, file);
    private readonly Emitter output = new(file.Stream);
    private readonly BeamOrientation orientation = new("unv");

    public void Write()
    {
        (Dictionary<int, long> orienting, NodeList nodes) = orientation.Place(mesh, UnvFormat.HighestNumber);
        WriteUnits();
        Dataset(2411, () => WriteNodes(nodes));
        Dataset(2412, () => WriteElements(orienting));
        Group[] groups = [.. mesh.Groups.Where(group => !Deck.IsImplied(group) &&
            !UnvFormat.Property.Covers(group) && !UnvFormat.Material.Covers(group) && !CoversBeams(group))];
        if (groups.Length > 0)
            Dataset(2467, () => WriteGroups(groups));
        new ResultWriter(mesh, output, file).Write([.. mesh.Fields.Where(field => !orientation.Owns(field))], Dataset);
        output.Flush();
    }

    /// <summary>The line for a name. It can be neither empty nor the mark that ends a dataset.</summary>
    public static string NameLine(string name) =>
        CardText.Line(name, UnvFormat.LongestName) is var line && line is "" or "-1" or "NONE" ? $"_{line}" : line;

    private bool CoversBeams(Group group) =>
        UnvFormat.Section.Covers(group) && group.Members.All(cell => mesh.Cells.TypeOf(cell).Dimension == 1);

    private void Dataset(int number, Action write)
    {
        output.Line(Mark).Line($"{number,6}");
        write();
        output.Line(Mark);
    }

    private double[] Numbers(string key) => [.. mesh.Metadata.GetValueOrDefault(key, "").Split(' ')
        .Select(word => double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)
        .Where(double.IsFinite)];

    private void WriteUnits()
    {
        if (Numbers(UnvFormat.UnitsKey) is not [>= 0 and < 100 and var code, 1 or 2, _, _, _, _] units)
            return;

        // The first factor counts the file's lengths in a metre, and the second its forces in a newton.
        if (LengthUnit.Of(1 / units[2])?.Converted(LengthUnit.Stored(mesh, UnvFormat.UnitsKey).Scale, file) is { } unit)
            (units[2], code) = (1 / unit.Metres, (unit.Symbol, units[3], units[4]) switch
            {
                ("m", 1, 1) => 1,
                ("mm", 1000, 1) => 5,
                ("mm", 1, 1) => 10,
                _ => UserUnits,
            });
        Dataset(164, () =>
        {
            output.Column((long)code, Width).Text(code == 1 ? "SI: Meter (newton)  " : new(' ', 20))
                .Column((long)units[1], Width).Line();
            var factors = new RealColumns(units.AsSpan(2));
            factors.ExactNext(output, 3, exponentDigits: 2);
            factors.ExactNext(output.Line(), 1, exponentDigits: 2);
            output.Line();
        });
    }

    private void WriteNodes(NodeList nodes) => output.Rows(nodes.Count, (rows, start, end) =>
    {
        RealColumns reals = nodes.Coordinates(start, end);
        for (int node = start; node < end; node++)
        {
            rows.Columns([nodes[node].Number, 1, 1, NodeColour], Width, 4);
            reals.ExactNext(rows, 3, exponentDigits: 2);
            rows.Line();
        }
    });

    private void WriteElements(Dictionary<int, long> orienting)
    {
        bool byEntity = TakesEntities();
        Func<int, int> property = byEntity ? cell => mesh.CellEntities[cell] : Table(UnvFormat.Property);
        Func<int, int> material = byEntity ? _ => 0 : Table(UnvFormat.Material), section = Table(UnvFormat.Section);
        foreach ((CellBlock block, int offset, int count, Descriptor type) in ChooseTypes())
        {
            int first = mesh.Cells.Start(block);
            int[] order = Descriptor.WrittenNodes(block.Type);
            output.Rows(count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
            {
                Span<long> numbers = stackalloc long[order.Length];
                for (int i = offset + start, cell = first + i; i < offset + end; i++, cell++)
                {
                    rows.Columns(
                        [mesh.CellNumber(cell), type.Id, property(cell), material(cell), ElementColour, order.Length], Width, 6);
                    if (Descriptor.IsBeam(type.Id))
                        rows.Columns([orienting.GetValueOrDefault(cell), section(cell), section(cell)], Width, 3);
                    ReadOnlySpan<int> nodes = block[i];
                    for (int k = 0; k < order.Length; k++)
                        numbers[k] = mesh.PointNumber(nodes[order[k]]);
                    rows.Columns(numbers, Width, 8);
                }
            });
        }
    }

    private Func<int, int> Table(ElementAttribute table) => table.Values(
        mesh, Numbers(UnvFormat.KeyOf(table)) is [>= 0 and <= UnvFormat.HighestNumber and var usual] ? (int)usual : 1);

    // A mesh with no tables of its own has its model entities as properties and no materials, as Gmsh writes and reads them.
    private bool TakesEntities()
    {
        ReadOnlySpan<int> entities = mesh.CellEntities;
        bool free = !entities.ContainsAnyExceptInRange(0, UnvFormat.HighestNumber) &&
            !new[] { UnvFormat.Property, UnvFormat.Material }.Any(table =>
                mesh.Metadata.ContainsKey(UnvFormat.KeyOf(table)) || mesh.Groups.Any(table.Gives));
        if (!free && !entities.IsEmpty && entities.ContainsAnyExcept(entities[0]))
            file.Lose("unv holds model entities only in place of properties and materials: dropped");
        return free && !entities.IsEmpty;
    }

    private List<(CellBlock, int, int, Descriptor)> ChooseTypes()
    {
        Descriptor[] usual =
            [.. Numbers(UnvFormat.DescriptorsKey).Select(id => Descriptor.Numbered((int)id)).OfType<Descriptor>()];
        Dictionary<(string?, CellType), Descriptor> chosen = [];
        List<(CellBlock, int, int, Descriptor)> runs = [];
        foreach ((CellBlock block, int start, int count, string? name) in Deck.TypeRuns(mesh))
        {
            if (!chosen.TryGetValue((name, block.Type), out Descriptor? type))
                chosen[(name, block.Type)] = type = Choose(name, Descriptor.Written(block.Type), usual);
            runs.Add((block, start, count, type));
        }
        if (mesh.Cells.Blocks.Sum(block => block.Type.Shape == CellShape.Pyramid ? block.Count : 0) is > 0 and var pyramids)
            file.Lose($"unv has no pyramid: wrote {pyramids} as bricks whose top is one node");
        return runs;
    }

    private Descriptor Choose(string? name, CellType cell, Descriptor[] usual)
    {
        Descriptor? named = name is null ? null : Descriptor.Named(name);
        Descriptor type = named?.Fitted(cell) ?? Array.Find(usual, known => known.Cell == cell)
            ?? usual.Select(known => known.Fitted(cell)).FirstOrDefault(fitted => fitted is not null)
            ?? Descriptor.For(cell);
        if (name is not null && type.Family != named?.Family)
            file.Lose($"{cell} cells of element type '{TextDecoding.Excerpt(name)}' are written as type {type.Id}");
        return type;
    }

    // Nodes and elements with one name and tag are one group of the file.
    private void WriteGroups(Group[] groups)
    {
        var numbers = new FreeNumbers(groups, UnvFormat.HighestNumber);
        List<string> renamed = [], renumbered = [];
        foreach (IGrouping<(string Label, int? Tag), Group> same in groups.GroupBy(group => (group.Label, group.Tag)))
        {
            (string label, int? tag) = same.Key;
            int number = numbers.For(tag);
            if (NameLine(label) != label)
                renamed.Add(label);
            if (tag is not null && tag != number)
                renumbered.Add($"{label} = {number}");
            Group[] parts = [.. same];
            output.Columns([number, 0, 0, 0, 0, 0, 0, parts.Sum(part => part.Members.Length)], Width, 8);
            output.Line(NameLine(label));
            WriteMembers(parts);
        }
        file.LoseNamed($"a name is one line of at most {UnvFormat.LongestName} bytes: changed those of the groups", renamed);
        file.LoseNamed("groups need numbers that differ and are above 0: changed the tags, to", renumbered);
    }

    private void WriteMembers(Group[] parts)
    {
        int[] members = Arrays.Concatenate(parts.OrderBy(part => part.Kind).Select(part => part.Members));
        int cells = parts.Sum(part => part.Kind == GroupKind.Cells ? part.Members.Length : 0);
        output.Rows((members.Length + 1) / 2, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            Span<long> line = stackalloc long[8];
            line.Clear();
            for (int first = 2 * start; first < 2 * end; first += 2)
            {
                int count = Math.Min(members.Length - first, 2);
                for (int k = 0, i = first; k < count; k++, i++)
                    (line[4 * k], line[(4 * k) + 1]) =
                        i < cells ? (8, mesh.CellNumber(members[i])) : (7, mesh.PointNumber(members[i]));
                rows.Columns(line[..(4 * count)], Width, 8);
            }
        });
    }
}
