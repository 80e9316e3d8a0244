namespace MeshHub.Formats.Medit;

/// <summary>
/// Adds the fields of a solution file to its mesh. Without our notes they are called "solution", "solution_2" and so on,
/// by their place in a row. Cells that no section covers get NaN.
/// </summary>
internal sealed class SolutionReader(InputFile file, Mesh mesh, bool withinMesh = false)
{
    // A section for a few cells makes a field on all of them.
    private const int MostValuesPerByte = 32;
    private readonly MeditInput input = new(file) { IsQuiet = withinMesh };
    private readonly List<Table> tables = [];

    public Mesh Read()
    {
        while (input.Next(known => known.Kind == SectionKind.Solution) is { } keyword)
            tables.Add(ReadTable(keyword));

        Dictionary<FieldColumn, double[]> fields = [];
        long allowance = (1 << 25) + (MostValuesPerByte * file.Length);
        foreach (Table table in tables)
        {
            int offset = 0, width = table.Components.Sum();
            foreach (FieldColumn column in Columns(table))
            {
                long rows = column.Location == FieldLocation.Point ? mesh.Points.Length : mesh.Cells.Count;
                long length = rows * column.Components;
                if (!fields.TryGetValue(column, out double[]? values))
                {
                    if ((allowance -= length) < 0 || length > Array.MaxLength)
                        throw file.Error("its fields are too large for its size; it is damaged");
                    fields[column] = values = Arrays.Filled((int)length, double.NaN);
                }
                for (int row = 0; row < table.Items.Length; row++)
                {
                    Span<double> target = values.AsSpan(table.Items[row] * column.Components, column.Components);
                    table.Values.AsSpan((row * width) + offset, column.Stored).CopyTo(target);
                    target[column.Stored..].Clear();
                }
                offset += column.Stored;
            }
        }
        return mesh with { Fields = [.. mesh.Fields, .. fields.Select(pair => pair.Key.ToField(pair.Value))] };
    }

    private Table ReadTable(Keyword keyword)
    {
        bool onPoints = keyword.Type.Shape == CellShape.Vertex;
        int[] items = onPoints ? Arrays.Sequence(mesh.Points.Length) : Keywords.CellsOf(mesh.Cells, keyword.Type.Shape);
        int rows = input.Count(1, keyword);
        if (rows != items.Length)
            throw input.Text.Error($"'{keyword.Name}' has {rows} rows, but the mesh has {items.Length} of that kind");
        int[] components = new int[input.Text.CheckCount(input.Int(), 2, "solutions")];
        for (int i = 0; i < components.Length; i++)
        {
            if ((components[i] = Keywords.ComponentsOf(input.Int(), input.Dimension)) == 0)
                throw input.Text.Error("the type of a solution must be 1, 2, 3 or 4");
        }
        double[] values =
            Arrays.Allocate<double>(input.Text.CheckCount(rows * components.Sum(count => (long)count), 2, "values"));
        input.Reals(values);
        ReorderTensors(values, components);
        return new(onPoints ? FieldLocation.Point : FieldLocation.Cell, items, components, values);
    }

    private static void ReorderTensors(Span<double> values, int[] components)
    {
        Span<double> given = stackalloc double[6];
        for (int at = 0, column = 0; at < values.Length; at += components[column], column = (column + 1) % components.Length)
        {
            if (components[column] != given.Length)
                continue;
            values.Slice(at, given.Length).CopyTo(given);
            for (int k = 0; k < given.Length; k++)
                values[at + k] = given[Keywords.TensorPlaces[k]];
        }
    }

    // The notes count only while they still add up to a row.
    private FieldColumn[] Columns(Table table)
    {
        FieldColumn[] noted =
            [.. input.Notes.Select(FieldColumn.Of).OfType<FieldColumn>().Where(column => column.Location == table.Location)];
        return noted.Sum(column => (long)column.Stored) == table.Components.Sum()
            ? noted
            : [.. table.Components.Select((count, i) =>
                new FieldColumn(i == 0 ? "solution" : $"solution_{i + 1}", table.Location, count))];
    }

    private sealed record Table(FieldLocation Location, int[] Items, int[] Components, double[] Values);
}
