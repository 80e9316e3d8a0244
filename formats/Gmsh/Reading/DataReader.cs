namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Reads $NodeData, $ElementData and $ElementNodeData. Sections of one name are the time steps, or the parts, of one
/// field. Rows that no section gives are NaN.
/// </summary>
internal sealed class DataReader(MshInput input, MeshAssembly assembly)
{
    private readonly Scanner text = input.Text;
    private readonly CellList cells = assembly.Mesh.Cells;
    private readonly List<View> views = [];
    private readonly Dictionary<string, View> latest = [];
    private readonly HashSet<string> taken = [];

    public void Read(FieldLocation location)
    {
        string name = "";
        for (int i = 0, count = text.CheckCount(text.ReadInteger(), 2, "string tags"); i < count; i++)
        {
            text.HasWord();
            string tag = EntityTable.Unquote(text.ReadLine());
            name = i == 0 ? tag : name;
        }
        double[] reals = new double[text.CheckCount(text.ReadInteger(), 2, "real tags")];
        text.ReadReals(reals);
        long[] integers = new long[text.CheckCount(text.ReadInteger(), 2, "integer tags")];
        text.ReadIntegers(integers);
        if (integers is not [>= 0 and <= int.MaxValue and var index, > 0 and < MshInput.Batch and var components,
            var announced, ..])
        {
            throw text.Error($"data '{name}' needs a time step, a number of components and a number of rows");
        }
        int rows = text.CheckCount(announced, (1 + components) * input.LeastBytes, "rows of data");
        if (input.Binary)
            text.ReadLine();

        // A step that is already whole starts another view of the same name, as it does in Gmsh.
        double time = reals is [var first, ..] ? first : 0;
        string key = $"{(int)location} {components} {name}";
        if (!latest.TryGetValue(key, out View? view) || view.Find((int)index, time)?.Rows >= RowsOfWholeStep(location))
            views.Add(latest[key] = view = new(UniqueName(name, location), location, (int)components));
        Step step = view.Find((int)index, time) ?? AddStep(view, (int)index, time);
        step.Rows += rows;
        if (location == FieldLocation.CellNode)
            ReadElementNodeRows(view, step.Values, rows);
        else
            ReadRows(view, step.Values, rows);
    }

    /// <summary>The mesh's own fields, then those that were read.</summary>
    public Field[] Finish()
    {
        List<Field> fields = [.. assembly.Mesh.Fields];
        foreach (View view in views)
        {
            if (view.Strays > 0)
                input.File.Warn($"data '{view.Name}' has {view.Strays} rows for nodes or elements that the file does not have");
            if (view.Misfits > 0)
                input.File.Warn(
                    $"data '{view.Name}' is skipped on {view.Misfits} elements, where it has not one value for each node");
            view.Steps.Sort((a, b) => a.Index != b.Index ? a.Index.CompareTo(b.Index) : a.Time.CompareTo(b.Time));
            FieldStep[] steps = [.. view.Steps.ConvertAll(step => new FieldStep(step.Values, default, step.Time, step.Index))];
            fields.RemoveAll(field => field.IsInteger && field.Name == view.Name && field.Location == view.Location);
            fields.Add(new(view.Name, view.Location, view.Components, NumberType.Float64, steps));
        }
        return [.. fields];
    }

    private int RowsOfWholeStep(FieldLocation location) => location == FieldLocation.Point ? cells.PointCount : cells.Count;

    private string UniqueName(string name, FieldLocation location)
    {
        string stem = name.Length > 0 ? name : "data";
        if (taken.Add($"{(int)location} {stem}"))
            return stem;
        int suffix = taken.Count > 100 ? taken.Count : 2;
        while (!taken.Add($"{(int)location} {stem}_{suffix}"))
            suffix++;
        return $"{stem}_{suffix}";
    }

    private Step AddStep(View view, int index, double time)
    {
        long rows = view.Location == FieldLocation.CellNode ? cells.NodeOffset(cells.Count) : RowsOfWholeStep(view.Location);
        input.Spend(8 * rows * view.Components, "data sections");
        double[] values = Arrays.Allocate<double>(rows * view.Components);
        values.AsSpan().Fill(double.NaN);
        view.Steps.Add(view.ByIndex[index] = new(index, time, values));
        return view.Steps[^1];
    }

    private void ReadRows(View view, double[] values, int rows)
    {
        int width = view.Components;
        long[] numbers = Arrays.Allocate<long>(Math.Min(rows, MshInput.Batch / (width + 1)));
        for (int count; rows > 0; rows -= count)
        {
            count = Math.Min(rows, numbers.Length);
            Span<double> read = input.NumberedRows(numbers.AsSpan(0, count), width);
            for (int i = 0; i < count; i++)
            {
                int row = view.Location == FieldLocation.Point ? assembly.Nodes.IndexOf(numbers[i]) : assembly.CellOf(numbers[i]);
                view.Strays += row < 0 ? 1 : 0;
                for (int k = 0; k < width && row >= 0; k++)
                    values[(row * width) + k] = read[(i * width) + k];
            }
        }
    }

    private void ReadElementNodeRows(View view, double[] values, int rows)
    {
        int width = view.Components;
        double[] read = [];
        for (; rows > 0; rows--)
        {
            int cell = assembly.CellOf(input.Binary ? input.Int() : text.ReadInteger());
            int nodes = text.CheckCount(input.Int(), (long)width * input.LeastBytes, "values of an element");
            if (read.Length < (long)nodes * width)
                read = Arrays.Allocate<double>((long)nodes * width);
            input.Reals(read.AsSpan(0, nodes * width));
            if (cell < 0)
            {
                view.Strays++;
                continue;
            }
            int[] places = assembly.Lists[cells.Blocks.Span.IndexOf(cells.BlockOf(cell))].Type.FilePlaces;
            view.Misfits += nodes != places.Length ? 1 : 0;
            for (int k = 0, first = cells.NodeOffset(cell); k < nodes && nodes == places.Length; k++)
                read.AsSpan(places[k] * width, width).CopyTo(values.AsSpan((first + k) * width));
        }
    }

    private sealed record Step(int Index, double Time, double[] Values)
    {
        public long Rows { get; set; }
    }

    private sealed record View(string Name, FieldLocation Location, int Components)
    {
        public List<Step> Steps { get; } = [];

        public Dictionary<int, Step> ByIndex { get; } = [];

        public long Strays { get; set; }

        public long Misfits { get; set; }

        public Step? Find(int index, double time) =>
            ByIndex.TryGetValue(index, out Step? step) && step.Time.Equals(time) ? step : null;
    }
}
