namespace MeshHub.Formats;

/// <summary>
/// Collects fields that a file gives in pieces: by block, by zone or by profile. A real that no piece gives is NaN, and such
/// an integer is 0, with a warning.
/// </summary>
internal sealed class FieldTable(InputFile file, CellList cells)
{
    // A short piece can call for a value on every cell, so all fields together are limited.
    private const int MostValuesPerByte = 250;
    private readonly OrderedDictionary<string, Entry> entries = [];
    private long allowance = (1 << 22) + (MostValuesPerByte * file.Length);

    /// <summary>Sets rows of one step from values that are stored component by component.</summary>
    /// <param name="field">The name, location, components and type. Its steps are ignored.</param>
    /// <param name="order">Tells the steps of the field apart, and sorts them.</param>
    /// <param name="rows">The row that each value of a component goes to, or -1 for one that is left out.</param>
    /// <param name="piece">The values, of either kind, with the step's time and index.</param>
    public void Set(Field field, long order, ReadOnlySpan<int> rows, FieldStep piece)
    {
        string key = $"{(int)field.Location} {field.Name}";
        if (!entries.TryGetValue(key, out Entry? entry))
            entries[key] = entry = new(field, []);
        int width = field.Components;
        if (entry.Field.Components != width || piece.Length != (long)rows.Length * width)
            throw file.Error($"{StoredNames.Quote(field.Name)} does not have {entry.Field.Components} values in each row");
        if (entry.Field.IsInteger && !field.IsInteger)
            entries[key] = entry = AsReals(entry, field);
        if (!entry.Steps.TryGetValue(order, out Step? step))
            entry.Steps[order] = step = Blank(entry.Field, piece);
        for (int i = 0; step.Given is { } given && i < rows.Length; i++)
        {
            if (rows[i] >= 0)
                given[rows[i]] = true;
        }
        for (int k = 0, from = 0; k < width; k++)
        {
            for (int i = 0; i < rows.Length; i++, from++)
            {
                if (rows[i] >= 0 && step.Integers is { } integers)
                    integers[(rows[i] * width) + k] = piece.Integers[from];
                else if (rows[i] >= 0)
                    step.Reals![(rows[i] * width) + k] = piece[from];
            }
        }
    }

    public List<Field> Build()
    {
        if (StoredNames.List(entries.Values.Where(HasGaps).Select(entry => StoredNames.Quote(entry.Field.Name))) is [_, ..] names)
            file.Warn($"nodes or cells that the file gives no value get 0 in these fields of whole numbers: {names}");
        return [.. entries.Values.Select(InOrder)];
    }

    private static Field InOrder(Entry entry)
    {
        long[] orders = [.. entry.Steps.Keys];
        Array.Sort(orders);
        var steps = new FieldStep[orders.Length];
        for (int s = 0; s < steps.Length; s++)
        {
            Step step = entry.Steps[orders[s]];
            steps[s] = new(step.Reals, step.Integers, step.Time, step.Index);
        }
        return entry.Field with { Steps = steps };
    }

    // A field on the solids is whole without values on the boundary cells, so each dimension is judged alone.
    private bool HasGaps(Entry entry) => entry.Field.IsInteger && entry.Steps.Values.Any(step =>
    {
        int Row(int cell) => entry.Field.Location == FieldLocation.Cell ? cell : cells.NodeOffset(cell);
        bool Has(CellBlock block, bool state) =>
            step.Given.AsSpan(Row(cells.Start(block))..Row(cells.Start(block) + block.Count)).Contains(state);
        return entry.Field.Location is FieldLocation.Cell or FieldLocation.CellNode
            ? cells.Blocks.GroupBy(block => block.Type.Dimension)
                .Any(blocks => blocks.Any(block => Has(block, true)) && blocks.Any(block => Has(block, false)))
            : step.Given.AsSpan().Contains(false);
    });

    private static Entry AsReals(Entry entry, Field field) => new(field, entry.Steps.ToDictionary(pair => pair.Key, pair =>
        pair.Value with { Reals = Array.ConvertAll(pair.Value.Integers!, value => (double)value), Integers = null }));

    private Step Blank(Field field, FieldStep piece)
    {
        long length = (long)field.Components * field.Location switch
        {
            FieldLocation.Point => cells.PointCount,
            FieldLocation.Cell => cells.Count,
            FieldLocation.CellNode => cells.NodeOffset(cells.Count),
            _ => 1,
        };
        if ((allowance -= length + 16) < 0 || length > Array.MaxLength)
            throw file.Error($"its fields are too large for the {file.Length} bytes there are");
        return field.IsInteger
            ? new(null, new long[length], piece.Time, piece.Index) { Given = new bool[length / field.Components] }
            : new(Arrays.Filled((int)length, double.NaN), null, piece.Time, piece.Index);
    }

    private sealed record Entry(Field Field, Dictionary<long, Step> Steps);

    private sealed record Step(double[]? Reals, long[]? Integers, double Time, int Index)
    {
        /// <summary>For whole numbers, the rows that a piece has given.</summary>
        public bool[]? Given { get; init; }
    }
}
