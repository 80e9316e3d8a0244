namespace MeshHub.Formats.Unv;

/// <summary>Reads the results of dataset 2414, and those at nodes of the older 55, into fields of a connected mesh.</summary>
internal sealed class ResultReader(
    InputFile file, DatasetInput input, NumberedMesh mesh, ElementReader elements, Dictionary<string, string> metadata)
{
    private const int RealWidth = 13, MostComponents = 1000;
    private const int SixFreedoms = 3, SymmetricTensor = 4, GeneralTensor = 5;

    private readonly ResultSeries series = new(file, "unv:value");

    // The values of one node or element, as the file orders them.
    private double[] row = [];

    private CellType[] Types => field ??= mesh.Types();

    private int[] NodeOffsets => field ??= FindNodeOffsets();

    public void Read()
    {
        Header header = input.Dataset == 55 ? ReadOldHeader() : ReadHeader();
        if (header.Location is not { } location || header.Values is < 1 or > MostComponents)
        {
            mesh.Losses.Lose("skipped results that are not at nodes or on elements", header.Name);
            return;
        }
        int width = header.Values * (header.IsComplex ? 2 : 1);
        row = new double[width];
        double[] values = series.Allocate(location switch
        {
            FieldLocation.Point => mesh.Builder.Points.Count,
            FieldLocation.Cell => mesh.Count,
            _ => NodeOffsets[^1],
        }, width);
        while (input.NextRecord(out ReadOnlySpan<byte> line))
        {
            if (!ReadRecord(line, header, values))
            {
                mesh.Losses.Lose("skipped results that have several layers or points in an element", header.Name);
                return;
            }
        }
        AddParts(header, location, values);
    }

    public void AddFields() => series.AddFields(mesh.Builder.Fields);

    private Header ReadHeader()
    {
        input.Line();
        string name = input.Text();
        int[] place = new int[1], kinds = new int[6], counters = new int[8];
        input.Fill(place);
        name = ReadTitles(name);
        input.Fill(kinds);
        input.Integers(input.Line(), counters, 0);
        input.Line();
        Span<double> reals = stackalloc double[6];
        input.Columns.Reals(input.Line(), [RealWidth], reals);
        input.Line();

        // By the kind of analysis: modes, frequency response, buckling, steps in time, and load sets.
        (double value, int index) = kinds[1] switch
        {
            2 or 3 or 7 => (reals[1], counters[5]),
            5 => (reals[1], counters[7]),
            6 => (reals[2], counters[5]),
            4 or 9 => (reals[0], counters[6]),
            _ => (reals[0], counters[6] != 0 ? counters[6] : counters[4]),
        };
        FieldLocation? location =
            place[0] switch { 1 => FieldLocation.Point, 2 => FieldLocation.Cell, 3 => FieldLocation.CellNode, _ => null };
        return new(NameOf(name, kinds[3]), location, kinds, new(value, index, string.Join(' ', counters)));
    }

    // After the counts of the whole and real parameters come the load case, and then any mode or step.
    private Header ReadOldHeader()
    {
        string name = ReadTitles("");
        int[] kinds = new int[6], counters = new int[8];
        input.Fill(kinds);
        input.Integers(input.Line(), counters, 2);
        if (counters[0] > 6)
            input.Line();
        double[] reals = new double[Math.Clamp(counters[1], 1, 12)];
        input.Fill(reals, RealWidth);

        // Complex modes give their eigenvalue, whose imaginary part is the angular frequency.
        double value = Math.Abs(kinds[1]) is 3 or 7 && reals.Length > 1 ? Math.Abs(reals[1]) / Math.Tau : reals[0];
        return new(NameOf(name, kinds[3]), FieldLocation.Point, kinds,
            new(value, counters[counters[0] > 1 ? 3 : 2], string.Join(' ', counters)));
    }

    private string ReadTitles(string name)
    {
        string first = input.Text();
        for (int i = 1; i < 5; i++)
            input.Line();
        return name is "" or "NONE" ? first : name;
    }

    private static string NameOf(string given, int resultType) => given is not ("" or "NONE") ? given : resultType switch
    {
        2 => "stress",
        3 => "strain",
        5 => "temperature",
        6 => "heat_flux",
        8 => "displacement",
        9 => "reaction_force",
        11 => "velocity",
        12 => "acceleration",
        _ => $"result_{resultType}",
    };

    // False if the record has more values than one for each component.
    private bool ReadRecord(ReadOnlySpan<byte> line, Header header, double[] values)
    {
        Span<int> head = stackalloc int[4];
        input.Integers(line, head, header.Location == FieldLocation.CellNode ? 4 : 1);
        int owner = header.Location == FieldLocation.Point ? mesh.Points[head[0]] : mesh.Cells[head[0]];
        int given = header.Location switch { FieldLocation.Cell => head[1], FieldLocation.CellNode => head[3], _ => 0 };
        if (given != 0 && given != header.Values && given != row.Length)
            return false;
        if (owner < 0)
            mesh.Losses.Lose("skipped results for nodes or elements that are not in the mesh", header.Name);
        if (header.Location == FieldLocation.CellNode)
        {
            ReadNodesOfElement(owner, onceForAll: head[1] == 2, head[2], values);
            return true;
        }
        input.Fill(row, RealWidth);
        if (owner >= 0)
            row.CopyTo(values, owner * row.Length);
        return true;
    }

    private void ReadNodesOfElement(int cell, bool onceForAll, int count, double[] values)
    {
        ReadOnlySpan<int> places = [];
        if (cell >= 0)
        {
            // Some solvers give values at the corners only.
            CellType type = Types[cell];
            places = elements.CollapsedPlaces.TryGetValue(cell, out int[]? collapsed) ? collapsed.AsSpan(0, type.NodeCount)
                : Descriptor.Places(count == type.CornerCount && !onceForAll ? type.Shape : type);
        }
        for (int place = 0; place < (onceForAll ? 1 : count); place++)
        {
            input.Fill(row, RealWidth);
            for (int k = 0; k < places.Length; k++)
            {
                if (onceForAll || places[k] == place)
                    row.CopyTo(values, (NodeOffsets[cell] + k) * row.Length);
            }
        }
    }

    // Six components in the mesh are a tensor, so rotations get a field of their own. So do imaginary parts.
    private void AddParts(Header header, FieldLocation location, double[] values)
    {
        (string Suffix, int[] Sources)[] parts = (header.Kinds[2], header.Values) switch
        {
            (SixFreedoms, 6) => [("", [0, 1, 2]), ("_rotation", [3, 4, 5])],
            (SymmetricTensor, 6) or (GeneralTensor, 9) =>
                [("", Arrays.Invert(UnvFormat.TensorPlaces(header.Values), header.Values))],
            _ => [("", Arrays.Sequence(header.Values))],
        };
        if (header.IsComplex)
        {
            parts = [.. parts.SelectMany(part => ((int[])[0, 1]).Select(half =>
                (part.Suffix + (half == 0 ? "" : "_imaginary"), Array.ConvertAll(part.Sources, k => (2 * k) + half))))];
        }
        foreach ((string suffix, int[] sources) in parts)
        {
            double[] own = new double[values.Length / row.Length * sources.Length];
            for (int i = 0; i < own.Length; i++)
                own[i] = values[(i / sources.Length * row.Length) + sources[i % sources.Length]];
            series.Add(header.Name + suffix, location, sources.Length,
                header.Kinds[4] == 1 ? NumberType.Int64 : NumberType.Float64, header.Step, own);
        }
        metadata.TryAdd(UnvFormat.ResultKey + header.Name, $"{header.Kinds[0]} {header.Kinds[1]} {header.Kinds[3]}");
    }

    private int[] FindNodeOffsets()
    {
        int[] offsets = [.. Types.Select(type => type.NodeCount), 0];
        Arrays.CountsToOffsets(offsets);
        return offsets;
    }

    // The kinds are those of the model, the analysis, the quantity, the result and the numbers, then the count of values.
    private sealed record Header(string Name, FieldLocation? Location, int[] Kinds, ResultStep Step)
    {
        public int Values => Kinds[5];

        public bool IsComplex => Kinds[4] is 5 or 6;
    }
}
