using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dyna;

/// <summary>
/// Reads the *ELEMENT keywords into cells. The options of a keyword say how many further cards each element has.
/// </summary>
internal sealed class ElementReader(Cards cards, NumberedMesh mesh, CellValues parts)
{
    private const string SkippedCards = "skipped the further cards, such as thicknesses, offsets and material axes, of";

    private readonly ElementTypeGroups types = new();
    private readonly BeamOrientation orientation = new("dyna");
    private readonly Dictionary<Family, List<(int Cell, double[] Values)>> values = [];

    /// <summary>Reads the keyword if it lists elements of a known kind.</summary>
    public bool TryRead()
    {
        string keyword = cards.Keyword.Replace("SHL4_TO_SHL8", "SHL4TOSHL8").Replace("COMPOSITE_LONG", "COMPOSITE");
        if (keyword.Split('_') is not ["ELEMENT", var name, .. var options] ||
            Array.Find(Family.All, known => known.Name == name) is not { } family || !options.All(KnownOptions(family).Contains))
        {
            return false;
        }
        int first = mesh.Count;
        if (family.Card is not null)
            ReadSmall(family, hasCurve: options.Length > 0);
        else if (family == Family.Beam)
            ReadBeams(options);
        else if (family == Family.Shell)
            ReadShells(options);
        else
            ReadSolids(options, family);

        if (family == Family.ThickShell)
            mesh.Layers.AddRange(Enumerable.Range(first, mesh.Count - first));
        string? raising = options.Select(option => $"{family.Keyword}_{option.Replace("SHL4TOSHL8", "SHL4_TO_SHL8")}")
            .FirstOrDefault(candidate => Family.Raising(candidate) is not null);
        if (raising is not null || family.Card is not null || family == Family.ThickShell)
            types.Add(raising ?? family.Keyword, first, mesh.Count - first);
        return true;
    }

    /// <summary>Adds the groups and fields that keep what elements have beyond their nodes and parts.</summary>
    public void Finish()
    {
        mesh.Builder.Groups.AddRange(types.Build());
        orientation.AddFields(mesh);
        foreach (Family family in Family.All.Where(values.ContainsKey))
        {
            double[] all = Arrays.Filled(mesh.Count * family.ValueCount, double.NaN);
            foreach ((int cell, double[] own) in values[family])
                own.CopyTo(all, cell * own.Length);
            mesh.Builder.Fields.Add(Field.Real(family.ValueField, FieldLocation.Cell, all, family.ValueCount));
        }
    }

    private static string[] KnownOptions(Family family) => family.Name switch
    {
        "SOLID" => ["ORTHO", "DOF", "TET4TOTET10", "H8TOH20", "H8TOH27", "H8TOH64", "H20", "H27", "P15"],
        "TSHELL" => ["BETA", "COMPOSITE"],
        "SHELL" => ["THICKNESS", "BETA", "MCID", "OFFSET", "DOF", "COMPOSITE", "SHL4TOSHL8"],
        "BEAM" => ["THICKNESS", "SECTION", "SCALAR", "SCALR", "PID", "OFFSET", "ORIENTATION", "WARPAGE", "ELBOW"],
        "DISCRETE" => ["LCO"],
        _ => [],
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadSolids(string[] options, Family family)
    {
        int wanted = options.Contains("H27") ? 27 : options.Contains("H20") ? 20 : options.Contains("P15") ? 15 : 0;
        int further = (options.Contains("ORTHO") ? 2 : 0) + options.Count(option => option is "DOF" or "BETA");
        bool hasPlies = options.Contains("COMPOSITE");
        int width = cards.Width(DynaFormat.Narrow);
        Span<int> record = stackalloc int[48];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            // The nodes follow the part on its card, or on cards of ten. Gmsh starts on the first and goes on after a comma.
            int count = cards.Columns.Integers(card, width, record[..(card.Contains((byte)',') ? 12 : 10)]) - 2;
            count = record[2] == 0 ? 0 : count;
            while (count == 0 || count < wanted || (count == 9 && card.TrimEnd((byte)' ').EndsWith(","u8)))
            {
                card = cards.Require();
                count += Math.Max(cards.Columns.Integers(card, width, record.Slice(2 + count, 10)), 1);
            }
            Span<int> nodes = record.Slice(2, count);
            Add(record[0], record[1], SolidType(record[0], nodes, wanted, family), nodes);
            Skip(further, hasPlies);
        }
    }

    private CellType SolidType(int element, Span<int> nodes, int wanted, Family family)
    {
        if (wanted == 27)
            mesh.Losses.Lose("dropped the nodes in the faces and the centre, in", $"*{cards.Keyword}");
        if (wanted == 15)
        {
            // Only Gmsh writes these, with the upright edges before those of the top.
            for (int k = 9; k < 12; k++)
                (nodes[k], nodes[k + 3]) = (nodes[k + 3], nodes[k]);
        }
        return wanted > 0 ? Collapse.TypeOf(wanted == 15 ? CellShape.Wedge : CellShape.Hexahedron, 2)
            : Columns.CountGiven(nodes) switch
            {
                10 when nodes[9] != nodes[8] && family == Family.Solid => new CellType(CellShape.Tetrahedron, 2),
                8 => CellShape.Hexahedron,
                10 when nodes[9] == nodes[7] && nodes[8] == nodes[7] => CellShape.Hexahedron,
                4 => CellShape.Tetrahedron,
                5 => CellShape.Pyramid,
                6 => CellShape.Wedge,
                var count => throw cards.Error($"element {element} has {count} nodes, which make no solid"),
            };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadShells(string[] options)
    {
        bool hasThickness = options.Any(option => option is "THICKNESS" or "BETA" or "MCID");
        bool hasPlies = options.Contains("COMPOSITE");
        int further = options.Count(option => option is "OFFSET" or "DOF"), width = cards.Width(DynaFormat.Narrow);
        Span<int> record = stackalloc int[10], nodes = record[2..];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Integers(card, width, record);
            nodes[3] = nodes[3] == 0 ? nodes[2] : nodes[3];
            bool quadratic = Columns.CountGiven(nodes) > 4;

            // The third mid-side node of a triangle may be in either of the last two places.
            if (nodes[3] == nodes[2] && (nodes[7] == 0 || nodes[7] == nodes[2]))
                nodes[7] = nodes[6];
            Add(record[0], record[1], Collapse.TypeOf(CellShape.Quad, quadratic ? 2 : 1), nodes);
            Skip(further + (!hasThickness ? 0 : quadratic ? 2 : 1), hasPlies);
        }
    }

    // After the two nodes come the one that orients the beam, and the releases of its ends.
    private void ReadBeams(string[] options)
    {
        int before = options.Count(option => option is not ("ORIENTATION" or "WARPAGE" or "ELBOW"));
        int after = options.Count(option => option is "WARPAGE" or "ELBOW");
        Span<int> record = stackalloc int[9];
        Span<double> vector = stackalloc double[3];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Integers(card, cards.Width(DynaFormat.Narrow), record);
            int cell = Add(record[0], record[1], record[3] == 0 ? CellShape.Vertex : CellShape.Line, record[2..5]);
            if (record[3] == 0)
                types.Add(Family.Beam.Keyword, cell, 1);
            if (record[5..].ContainsAnyExcept(0))
                mesh.Losses.Lose("skipped the releases at the ends of", $"*{cards.Keyword}");
            Skip(before, false);
            if (options.Contains("ORIENTATION"))
                cards.Columns.Reals(cards.Require(), [cards.Width(DynaFormat.Usual)], vector);
            var direction = new Vec3(vector[0], vector[1], vector[2]);
            if (direction != default)
                orientation.Add(cell, cards.Scope.Place is { } place ? place(direction) - place(default) : direction);
            else
                orientation.Add(cell, record[2], record[4]);
            Skip(after, false);
        }
    }

    private void ReadSmall(Family family, bool hasCurve)
    {
        string layout = family.Card!;
        int[] widths = [.. (layout + 'n').Select(field => cards.Width(field == 'r' ? DynaFormat.Wide : DynaFormat.Narrow))];
        double[] record = new double[widths.Length];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Reals(card, widths, record);
            double[] Fields(string kinds) => [.. record.Take(layout.Length).Where((_, k) => kinds.Contains(layout[k]))];
            int[] nodes = [.. Fields("n").Select(cards.Columns.Whole)];
            if (family == Family.Belt && record[^1] != 0)
            {
                mesh.Losses.Lose("skipped the elements with four nodes, of", $"*{cards.Keyword}");
                continue;
            }
            int cell = Add(cards.Columns.Whole(record[0]), cards.Columns.Whole(Fields("p")[0]),
                nodes is [_, not 0] ? CellShape.Line : CellShape.Vertex, nodes);
            mesh.Discrete.Add(cell);
            values.TryAdd(family, []);
            values[family].Add((cell, Fields("ir")));
            Skip(hasCurve ? 1 : 0, false);
        }
    }

    // Leaves the nodes with their offset.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(int element, int part, CellType type, Span<int> nodes)
    {
        Offsets offsets = cards.Scope.Offsets;
        for (int k = 0; offsets.Node != 0 && k < nodes.Length; k++)
            nodes[k] = cards.Shift(nodes[k], offsets.Node);
        int cell = mesh.AddElement(cards.Shift(element, offsets.Element), type, nodes);
        parts.Add(cell, cards.Shift(part, offsets.Part));
        return cell;
    }

    // The cards of plies are not counted. They have thicknesses, and so a point, which the card of an element has not.
    private void Skip(int count, bool plies)
    {
        if (count == 0 && !plies)
            return;
        mesh.Losses.Lose(SkippedCards, $"*{cards.Keyword}");
        for (; count > 0; count--)
            cards.Require();
        while (plies && cards.NextItem(out ReadOnlySpan<byte> card))
        {
            plies = card.ContainsAny(".&eE"u8);
            if (!plies)
                cards.PutBack(card);
        }
    }
}
