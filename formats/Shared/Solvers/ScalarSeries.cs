namespace MeshHub.Formats;

/// <summary>One component of a field, under the name that it is stored by.</summary>
/// <param name="Name">The stored name.</param>
/// <param name="Field">The field.</param>
/// <param name="Component">The position in a row; for a field on the whole mesh, among all its values.</param>
/// <param name="Steps">The field's values at each time of the series, or null where it has none.</param>
internal sealed record Scalar(string Name, Field Field, int Component, FieldStep?[] Steps)
{
    public bool IsInt32 { get; } = Field.IsInteger && Steps.All(step => step is not null &&
        !step.Integers.Span.ContainsAnyExceptInRange(Field.Type == NumberType.UInt64 ? 0 : int.MinValue, int.MaxValue));

    /// <summary>The values of some rows at one time, as reals, with NaN where there are none.</summary>
    public FlatArray Reals(int time, int[] rows) => Columns.Reals(rows.Length, (start, values) =>
    {
        FieldStep? step = Steps[time];
        for (int i = 0, width = Field.Components; i < values.Length; i++)
        {
            int at = (rows[start + i] * width) + Component;
            values[i] = step is null || at >= step.Length ? double.NaN
                : Field.Type == NumberType.UInt64 ? (ulong)step.Integers[at] : step[at];
        }
    });

    /// <summary>The same as 32-bit integers, if the field has only such and at every time; else as reals.</summary>
    public FlatArray Values(int time, int[] rows) => IsInt32 ? Integers(Steps[time]!, rows) : Reals(time, rows);

    private FlatArray Integers(FieldStep step, int[] rows) => Columns.Integers(rows.Length, (start, values) =>
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = (int)step.Integers[(rows[start + i] * Field.Components) + Component];
    });
}

/// <summary>
/// Lays fields out for formats that hold only scalars, all at the same times. A field with one step has those values at
/// every time.
/// </summary>
internal sealed class ScalarSeries
{
    private readonly OutputFile file;
    private readonly NoteWriter notes;
    private readonly List<string> gapped = [];

    public ScalarSeries(IReadOnlyList<Field> fields, NoteWriter notes, OutputFile file)
    {
        (this.notes, this.file) = (notes, file);
        Field[] series = [.. fields.Where(field => field.Steps.Length > 1)];
        Times = fields.Count == 0 ? [] : series.Length == 0 ? [fields.Max(field => field.Last.Time)] : TimesOf(series[0]);
        foreach (Field field in series)
        {
            if (!TimesOf(field).AsSpan().SequenceEqual(Times))
                Times = Merge(Times, TimesOf(field));
        }
    }

    public double[] Times { get; }

    /// <summary>Whether a field has a value in any of some rows, at any time.</summary>
    public static bool HasValues(Field field, ReadOnlySpan<int> rows)
    {
        foreach (FieldStep step in field.Steps)
        {
            foreach (int row in rows)
            {
                for (int k = 0; k < field.Components; k++)
                {
                    if (!double.IsNaN(step[(row * field.Components) + k]))
                        return true;
                }
            }
        }
        return false;
    }

    /// <summary>Whether a field has integers that a real cannot hold exactly.</summary>
    public static bool ExceedsReals(Field field) => field.Steps.Any(step =>
        step.Integers.Span.ContainsAnyExceptInRange(field.Type == NumberType.UInt64 ? 0 : -(1L << 53), 1L << 53));

    /// <summary>The axes that name the components of a vector or tensor, in lower case, or else their numbers.</summary>
    public static string ComponentName(int component, int count) => count switch
    {
        2 or 3 => "xyz".Substring(component, 1),
        6 => "xxyyzzxyyzxz".Substring(2 * component, 2),
        9 => "xxxyxzyxyyyzzxzyzz".Substring(2 * component, 2),
        _ => $"{component + 1}",
    };

    /// <summary>The scalars of some fields. <paramref name="suffix"/> makes the end of a name from a component's name.</summary>
    public List<Scalar> Split(IEnumerable<Field> fields, StoredNames names, Func<string, string> suffix)
    {
        List<Scalar> scalars = [];
        foreach (Field field in fields)
        {
            int[] places = PlacesOf(field);
            var steps = new FieldStep?[Times.Length];
            if (places.Length == 1)
                Array.Fill(steps, field.Last);
            for (int s = 0; s < places.Length; s++)
                steps[places[s]] = field.Steps[s];
            if (steps.Contains(null))
                gapped.Add(StoredNames.Quote(field.Name));

            int count = field.Location == FieldLocation.Mesh ? field.Last.Length : field.Components, first = scalars.Count;
            for (int k = 0; k < count; k++)
            {
                string end = count == 1 ? "" : suffix(count == field.Components ? ComponentName(k, count) : $"{k + 1}");
                scalars.Add(new(names.Take(field.Name, end), field, k, steps));
            }
            notes.Field(field, scalars.Skip(first).Select(scalar => scalar.Name), Times.Length, places);
        }
        return scalars;
    }

    public void Report(string format) =>
        StoredNames.Lose(file, $"{format} holds all fields at the same times: wrote NaN for the missing steps of", gapped);

    private static double[] TimesOf(Field field)
    {
        double[] times = new double[field.Steps.Length];
        for (int s = 0; s < times.Length; s++)
            times[s] = field.Steps[s].Time;
        return times;
    }

    // Keeps the order of each list, and a time as often as either has it, as the modes of one frequency need.
    private static double[] Merge(double[] a, double[] b)
    {
        List<double> merged = [];
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int order = i == a.Length ? 1 : j == b.Length ? -1 : a[i].CompareTo(b[j]);
            merged.Add(order <= 0 ? a[i] : b[j]);
            (i, j) = (order <= 0 ? i + 1 : i, order >= 0 ? j + 1 : j);
        }
        return [.. merged];
    }

    private int[] PlacesOf(Field field)
    {
        int[] places = new int[field.Steps.Length];
        for (int s = 0; s < places.Length && places.Length > 1; s++)
            places[s] = Array.IndexOf(Times, field.Steps[s].Time, s == 0 ? 0 : places[s - 1] + 1);
        return places;
    }
}
