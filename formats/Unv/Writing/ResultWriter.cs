using System.Globalization;

namespace MeshHub.Formats.Unv;

/// <summary>Writes fields as datasets 2414. A node or element with no value is left out, as the format expects.</summary>
internal sealed class ResultWriter(Mesh mesh, Emitter output, OutputFile file)
{
    private const int Width = UnvFormat.Width, RealWidth = 13, RealsOnALine = 6;
    private const int Static = 1, Transient = 4;

    private int label;
    private bool rounded;

    /// <param name="fields">The fields.</param>
    /// <param name="dataset">Writes a dataset of that number round what the action writes.</param>
    public void Write(Field[] fields, Action<int, Action> dataset)
    {
        List<string> inexact = [];
        foreach (Field field in fields)
        {
            rounded = false;
            for (int step = 0; step < field.Steps.Length; step++)
            {
                dataset(2414, () =>
                {
                    WriteHeader(field, step);
                    WriteValues(field, field.Steps[step]);
                });
            }
            if (rounded)
                inexact.Add(field.Name);
        }
        file.LoseNamed($"a result has {RealWidth} characters: rounded the values or times of", inexact);
        file.LoseNamed($"a name is one line of at most {UnvFormat.LongestName} bytes: changed those of the fields",
            fields.Select(field => field.Name).Where(name => UnvWriter.NameLine(name) != name));
    }

    private void WriteHeader(Field field, int s)
    {
        FieldStep step = field.Steps[s];
        (int quantity, int unknownResult) =
            field.Components switch { 1 => (1, 94), 3 => (2, 95), 6 => (4, 97), 9 => (5, 98), _ => (0, 93) };
        int[] kinds = [.. mesh.Metadata.GetValueOrDefault(UnvFormat.ResultKey + field.Name, "").Split(' ')
            .Select(word => int.TryParse(word, CultureInfo.InvariantCulture, out int kind)
                && kind is >= 0 and < 100_000 ? kind : -1)];
        if (kinds is not [>= 0, >= 0, >= 0])
            kinds = [0, field.Steps.Length > 1 || step.Time != 0 ? Transient : Static, unknownResult];

        output.Column(++label, Width).Line().Line(UnvWriter.NameLine(field.Name));
        output.Column(field.Location switch { FieldLocation.Point => 1, FieldLocation.Cell => 2, _ => 3 }, Width).Line();
        output.Line(UnvWriter.NameLine(field.Name)).Line("NONE\nNONE\nNONE\nNONE");
        output.Columns([kinds[0], kinds[1], quantity, kinds[2], field.IsInteger ? 1 : 2, field.Components], Width, 6);

        // Which of the counters and of the reals names a step depends on the kind of analysis.
        (int counter, int real) =
            kinds[1] switch { 2 or 3 or 7 => (5, 1), 5 => (7, 1), 6 => (5, 2), 4 or 9 => (6, 0), _ => (4, 0) };
        Span<long> counters = [1, 0, 1, 0, 1, 0, 0, 0, 0, 0];
        counters[counter] = field.Steps.All(other => other.Index is > 0 and <= UnvFormat.HighestNumber) ? step.Index : s + 1;
        output.Columns(counters, Width, 8);
        Span<double> reals = new double[2 * RealsOnALine];
        reals[real] = step.Time;
        WriteReals(output, reals);
    }

    private void WriteValues(Field field, FieldStep step)
    {
        int[] places = UnvFormat.TensorPlaces(field.Components);
        if (field.Location != FieldLocation.CellNode)
        {
            output.Rows(step.Length / places.Length, (rows, start, end) =>
            {
                for (int row = start; row < end; row++)
                {
                    if (!HasValues(step, row * places.Length, places.Length))
                        continue;
                    rows.Columns(
                        field.Location == FieldLocation.Point ? [mesh.PointNumber(row)] : [mesh.CellNumber(row), places.Length],
                        Width, 2);
                    WriteRow(rows, step, row, places);
                }
            });
            return;
        }
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int[] order = Descriptor.WrittenNodes(block.Type);
            int first = mesh.Cells.Start(block);
            output.Rows(block.Count, (rows, start, end) =>
            {
                for (int cell = first + start; cell < first + end; cell++)
                {
                    int row = mesh.Cells.NodeOffset(cell);
                    if (!HasValues(step, row * places.Length, block.Type.NodeCount * places.Length))
                        continue;
                    rows.Columns([mesh.CellNumber(cell), 1, order.Length, places.Length], Width, 4);
                    foreach (int node in order)
                        WriteRow(rows, step, row + node, places);
                }
            });
        }
    }

    private static bool HasValues(FieldStep step, int start, int count) =>
        step.Reals.IsEmpty || step.Reals.Span.Slice(start, count).ContainsAnyExcept(double.NaN);

    private void WriteRow(Emitter rows, FieldStep step, int row, int[] places)
    {
        Span<double> values = places.Length <= 16 ? stackalloc double[places.Length] : new double[places.Length];
        for (int k = 0; k < values.Length; k++)
            values[k] = step[(row * places.Length) + places[k]];
        WriteReals(rows, values);
    }

    // A blank before each number keeps them apart for readers that go by words.
    private void WriteReals(Emitter rows, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (RealColumns.Fit(rows.Text(' '), values[k], RealWidth - 1))
                rounded = true;
            if (k == values.Length - 1 || k % RealsOnALine == RealsOnALine - 1)
                rows.Line();
        }
    }
}
