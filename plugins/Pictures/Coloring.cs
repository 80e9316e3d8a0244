using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// What the colours of a mesh mean. Each cell, or each point, has a level: its place in <see cref="Colors"/>, or NaN for none.
/// </summary>
internal sealed record Coloring(string Title, Vector3[] Colors, float[] Level, bool OnPoints = false)
{
    public const int Levels = 255;
    private const int MostLabels = 12;

    /// <summary>For categories, the name of each level.</summary>
    public string[]? Names { get; init; }

    /// <summary>For a scale, the values at its first and last level.</summary>
    public (double Low, double High) Range { get; init; }

    /// <summary>Whether a boundary cell's level hides that of the solid behind it, as groups do.</summary>
    public bool Covers { get; init; }

    public Vector3 Fallback => Colors.Length == 0 ? Palette.Plain : Palette.Missing;

    /// <summary>The coloring that a user names. A field goes before a measure of the same name.</summary>
    public static Coloring Named(Mesh mesh, string name, double[] range)
    {
        if (name is "group" or "none")
            return OfGroups(name == "none" ? mesh with { Groups = default } : mesh);
        if (mesh.Fields.FirstOrDefault(field => field.Name == name) is { } whole)
            return OfField(mesh, whole, null, range);
        string[] measures = Array.ConvertAll(Enum.GetNames<QualityMeasure>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        if (Array.IndexOf(measures, name == "quality" ? measures[0] : name) is >= 0 and var measure)
            return OfQuality(mesh, (QualityMeasure)measure, range);
        if (name.Split('[', ']') is [var stem, var index, ""] && int.TryParse(index, NumberStyles.None, null, out int component))
            return OfField(mesh, mesh.FieldNamed(stem), component, range);
        throw new MeshHubException($"there is nothing called '{name}' to colour by"
            + Spelling.SuggestOrList(name,
                ["group", "none", "quality", .. measures, .. mesh.Fields.Select(field => field.Name)]));
    }

    /// <summary>A cell shows its smallest group, which tells most about it. Ordinary sets go before those with a role.</summary>
    public static Coloring OfGroups(Mesh mesh)
    {
        // Bodies come first, so that they get the calm colours at the start of the palette.
        Group[] groups = [.. mesh.Groups.Where(group => group is { Kind: GroupKind.Cells, Members.IsEmpty: false })
            .OrderByDescending(group => mesh.Cells.TypeOf(group.Members[0]).Dimension)];
        float[] level = Arrays.Filled(mesh.Cells.Count, float.NaN);
        foreach ((int index, Group group) in groups.Index()
            .OrderByDescending(pair => (pair.Item.Role.Length > 0, pair.Item.Members.Length)))
        {
            foreach (int cell in group.Members)
                level[cell] = index;
        }
        return new("groups", [.. groups.Select((_, g) => Palette.Category(g))], level)
        {
            Names = [.. groups.Select(g => g.Label)],
            Covers = true,
        };
    }

    public static Coloring OfQuality(Mesh mesh, QualityMeasure measure, double[] range)
    {
        double[] values = QualityStatistics.Values(mesh, measure);
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension < Math.Max(mesh.Dimension, 2)))
            values.AsSpan(mesh.Cells.Start(block), block.Count).Fill(double.NaN);
        bool largeIsPoor = measure is QualityMeasure.MaxAngle or QualityMeasure.AspectRatio;
        range = range.Length == 0 && measure is QualityMeasure.MeanRatio or QualityMeasure.ScaledJacobian ? [0, 1] : range;
        return OfValues(QualityStatistics.NameOf(measure), largeIsPoor ? [.. Palette.Quality.Reverse()] : Palette.Quality,
            values, range,
            onPoints: false);
    }

    /// <summary>A field at its last time: one component, or the magnitude. A few different integers are categories.</summary>
    public static Coloring OfField(Mesh mesh, Field field, int? component, double[] range)
    {
        if (field.Location == FieldLocation.Mesh || component >= field.Components)
        {
            throw new MeshHubException($"field '{field.Name}' "
                + (field.Location == FieldLocation.Mesh ? "has no values on points or cells" : $"has no component {component}"));
        }
        double[] values = Scalars(field, component ?? (field.Components == 1 ? 0 : null));
        if (field.Location == FieldLocation.CellNode)
        {
            double[] rows = values;
            values = [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell =>
                new ArraySegment<double>(rows, mesh.Cells.NodeOffset(cell), mesh.Cells[cell].Length).Average())];
        }
        string title = component is not null ? $"{field.Name}[{component}]"
            : field.Components > 1 ? $"|{field.Name}|" : field.Name;
        if (field is { IsInteger: true, Location: FieldLocation.Cell } && range.Length == 0
            && values.Distinct().Take(MostLabels + 1).Order().ToArray() is { Length: <= MostLabels } labels)
        {
            return new(title, [.. labels.Select((_, i) => Palette.Category(i))],
                Array.ConvertAll(values, v => (float)Array.IndexOf(labels, v)))
            {
                Names = Array.ConvertAll(labels, label => label.ToString(CultureInfo.InvariantCulture)),
            };
        }
        return OfValues(title, Palette.Values, values, range, field.Location == FieldLocation.Point);
    }

    public Vector3 ColorAt(float level) =>
        float.IsNaN(level) ? Fallback : Colors[(int)(Math.Clamp(level, 0, Colors.Length - 1) + 0.5f)];

    /// <summary>The level of a face seen as a side of the given cell. Not for levels on points.</summary>
    public float LevelOf(int cell, int cover) => cover >= 0 && !float.IsNaN(Level[cover]) && (Covers || float.IsNaN(Level[cell]))
        ? Level[cover]
        : Level[cell];

    /// <summary>Round values along the scale, each with its place from 0 to 1. Both ends are always among them.</summary>
    public IEnumerable<(double Place, string Text)> Ticks()
    {
        (double low, double high) = Range;
        double span = high - low, unit = Math.Pow(10, Math.Floor(Math.Log10(span / 4)));
        double step = unit * (span / unit > 30 ? 10 : span / unit > 14 ? 5 : span / unit > 7 ? 2 : 1);
        int digits = span > 0 ? Math.Clamp((int)Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high)) / span) + 4, 4, 15) : 4;
        yield return (span > 0 ? 0 : 0.5, Words.Of(low, digits));
        for (int k = 0; k < 8 && span > 0; k++)
        {
            double value = (Math.Ceiling(low / step) + k) * step, place = (value - low) / span;
            if (place is > 0.08 and < 0.92)
                yield return (place, Words.Of(value, digits));
        }
        if (span > 0)
            yield return (1, Words.Of(high, digits));
    }

    private static double[] Scalars(Field field, int? component)
    {
        (FieldStep step, int width) = (field.Last, field.Components);
        double[] values = new double[step.Length / width];
        for (int row = 0; row < values.Length; row++)
        {
            for (int c = 0; c < width && component is null; c++)
                values[row] = double.Hypot(values[row], step[(row * width) + c]);
            values[row] = component is { } only ? step[(row * width) + only] : values[row];
        }
        return values;
    }

    private static Coloring OfValues(string title, Vector3[] colors, double[] values, double[] range, bool onPoints)
    {
        IEnumerable<double> finite = values.Where(double.IsFinite).DefaultIfEmpty();
        (double low, double high) = range is [var from, var to] ? (from, to) : (finite.Min(), finite.Max());

        // Values that differ by rounding alone are one value.
        high = high - low > 1e-13 * Math.Abs(high) ? high : low;
        float Place(double value) =>
            (float)((Levels - 1) * Math.Clamp(high > low ? (value - low) / (high - low) : 0.5 + (0 * value), -1e6, 1e6));
        return new(title, colors, Array.ConvertAll(values, Place), onPoints) { Range = (low, high) };
    }
}
