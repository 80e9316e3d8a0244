namespace MeshHub.Formats.Exodus;

/// <summary>Makes a field of each nodal, element and global variable, and of each attribute of elements.</summary>
internal sealed class ResultReader(NetCdfFile file, Mesh mesh, BlockReader elements)
{
    // What netCDF puts where nothing was written.
    private const double DoubleFill = 9.9692099683868690e+36;
    private readonly FieldTable table = new(file.Input, mesh.Cells);
    private readonly double[] times = file.Find("time_whole")?.Reals() ?? [];

    /// <summary>The fields that are attributes.</summary>
    public List<string> AttributeNames { get; } = [];

    public List<Field> Read()
    {
        ReadNodalVariables();
        HashSet<string> taken = [];
        ReadElementVariables(Names("name_elem_var", taken));
        ReadAttributes(taken);
        string[] globals = Names("name_glo_var", []);
        if (globals.Length > 0 && file.Find("vals_glo_var") is { } values)
            SetAll(globals, FieldLocation.Mesh, [0], values);
        return table.Build();
    }

    private static double[] Values(Variable variable)
    {
        double[] values = variable.Reals();
        values.AsSpan().Replace(DoubleFill, double.NaN);
        return values;
    }

    private string[] Names(string variable, HashSet<string> taken) => [.. file.Texts(variable).Select((name, k) =>
        GroupNote.SafeName(name.Length > 0 ? name : $"variable_{k + 1}", _ => true, taken))];

    // Old files have one array for all variables. meshio gives a variable of several components a further axis.
    private void ReadNodalVariables()
    {
        string[] names = Names("name_nod_var", []);
        int[] rows = Arrays.Sequence(names.Length > 0 ? mesh.Points.Length : 0);
        if (file.Find("vals_nod_var") is { } all)
            SetAll(names, FieldLocation.Point, rows, all);
        for (int k = 0; k < names.Length; k++)
        {
            if (file.Find($"vals_nod_var{k + 1}") is { } own)
                SetOne(names[k], FieldLocation.Point, rows, own);
        }
    }

    // A variable exists only for the blocks that have it, which makes the truth table needless.
    private void ReadElementVariables(string[] names)
    {
        Dictionary<string, ElementBlock> blocks = elements.Blocks.ToDictionary(block => $"{block.Head.Position}");
        const string start = "vals_elem_var";
        ILookup<string, string[]> present = file.Names.Where(name => name.StartsWith(start, StringComparison.Ordinal))
            .Select(name => name[start.Length..].Split("eb", 2)).ToLookup(words => words[0]);
        for (int k = 0; k < names.Length; k++)
        {
            foreach (string[] words in present[$"{k + 1}"])
            {
                if (words is [var variable, var position] && blocks.TryGetValue(position, out ElementBlock? block))
                    SetOne(names[k], FieldLocation.Cell, elements.CellsOf(block), file.Require($"{start}{variable}eb{position}"));
            }
        }
    }

    private void ReadAttributes(HashSet<string> taken)
    {
        Dictionary<string, string> fields = [];
        foreach (ElementBlock block in elements.Blocks.Where(block => block.Type is not null))
        {
            if (file.Find($"attrib{block.Head.Position}") is not { } variable)
                continue;
            double[] values = Values(variable);
            string[] names = file.Texts($"attrib_name{block.Head.Position}");
            if (variable.Shape is not [var rows, _] || rows != block.Count)
                throw file.Input.Error($"the attributes of {block.Head.Title} must have a row for each element");
            for (int k = 0, width = values.Length / block.Count; k < width; k++)
            {
                string given = k < names.Length && names[k].Length > 0 ? names[k] : $"attribute_{k + 1}";
                if (!fields.TryGetValue(given, out string? name))
                    AttributeNames.Add(name = fields[given] = GroupNote.SafeName(given, _ => true, taken));
                table.Set(Field.Real(name, FieldLocation.Cell, default), 0, elements.CellsOf(block),
                    new(Column(values, k, width)));
            }
        }
    }

    private static double[] Column(ReadOnlySpan<double> rows, int column, int width)
    {
        double[] values = new double[rows.Length / width];
        for (int row = 0; row < values.Length; row++)
            values[row] = rows[(row * width) + column];
        return values;
    }

    private void SetOne(string name, FieldLocation location, ReadOnlySpan<int> rows, Variable variable)
    {
        double[] values = Values(variable);
        if (values.Length == 0)
            return;
        int length = variable.Shape is [var steps, var count, ..] && count == rows.Length
            ? (int)(values.Length / steps)
            : throw file.Input.Error($"the variable {StoredNames.Quote(name)} must have {rows.Length} values at each time");
        int width = length / rows.Length;
        for (int step = 0; step < values.Length / length; step++)
        {
            ReadOnlySpan<double> own = values.AsSpan(step * length, length);
            double[] piece = new double[length];
            for (int k = 0; k < width; k++)
                (width == 1 ? own : Column(own, k, width)).CopyTo(piece.AsSpan(k * rows.Length));
            Set(Field.Real(name, location, default, width), step, rows, piece);
        }
    }

    private void SetAll(string[] names, FieldLocation location, int[] rows, Variable variable)
    {
        double[] values = Values(variable);
        long length = (long)names.Length * rows.Length;
        if (variable.Shape is not [var steps, ..] || values.Length != steps * length)
            throw file.Input.Error($"the {names.Length} variables on the {location} must have {length} values at each time");
        for (int at = 0, i = 0; at < values.Length; at += rows.Length, i++)
            Set(Field.Real(names[i % names.Length], location, default), i / names.Length, rows, values[at..(at + rows.Length)]);
    }

    private void Set(Field field, int step, ReadOnlySpan<int> rows, double[] values)
    {
        double time = step < times.Length && double.IsFinite(times[step]) && times[step] != DoubleFill ? times[step] : step;
        table.Set(field, step, rows, new(values, default, time, step));
    }
}
