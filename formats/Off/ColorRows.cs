namespace MeshHub.Formats.Off;

/// <summary>
/// The colours at the ends of lines: nothing, an index into a colour map, or three or four values. Whole numbers go up to 255,
/// and reals up to 1.
/// </summary>
internal sealed class ColorRows(int rows)
{
    private const int Most = 4;
    private double[]? values;
    private int width, indices;
    private bool hasReals;

    public void Set(int row, ReadOnlySpan<double> color, bool isReal)
    {
        if (color.IsEmpty)
            return;
        color.CopyTo((values ??= Arrays.Filled(Most * rows, double.NaN)).AsSpan(Most * row));
        (width, hasReals) = (Math.Max(width, color.Length), hasReals || isReal);
        indices += color.Length < 3 ? 1 : 0;
    }

    /// <summary>The field, if there is any colour. A row without one is NaN.</summary>
    public IEnumerable<Field> ToField(FieldLocation location, InputFile file)
    {
        if (values is null)
            yield break;
        int components = width < 3 ? 1 : width;
        if (width == 2 || (width > 2 && indices > 0))
            file.Warn($"skipped what is neither a colour like the others nor a single index, on up to {indices} lines");
        double[] kept = new double[rows * components];
        for (int row = 0; row < rows; row++)
        {
            if (components > 1 && double.IsNaN(values[(Most * row) + 2]))
                kept.AsSpan(components * row, components).Fill(double.NaN);
            else
                Array.Copy(values, Most * row, kept, components * row, components);
        }

        // Pure colours are often written as 0 and 1.
        double highest = kept.Where(value => !double.IsNaN(value)).DefaultIfEmpty().Max();
        bool areBytes = components > 1 && highest > 1 && (!hasReals || kept.All(value => value % 1 is 0 or double.NaN));
        string name = components > 1 ? OffFormat.Color : OffFormat.ColorIndex;
        if ((areBytes || (components == 1 && !hasReals)) && kept.All(value => value is >= 0 and <= int.MaxValue))
        {
            Field whole = Field.Labels(name, location, Array.ConvertAll(kept, value => (long)value), components);
            yield return whole with { Type = areBytes && highest <= byte.MaxValue ? NumberType.UInt8 : NumberType.Int32 };
            yield break;
        }
        double[] shares = areBytes ? Array.ConvertAll(kept, value => value / byte.MaxValue) : kept;
        yield return Field.Real(name, location, shares, components);
    }
}
