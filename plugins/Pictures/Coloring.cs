using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// What the colours of a mesh mean. Each cell, or each point, has a value on a <see cref="Scale"/>, or the index of one of
/// the <see cref="Names"/>, or NaN for none.
/// </summary>
internal sealed record Coloring(string Title, double[] Values, bool OnPoints = false)
{
    private const int MostLabels = 12;

    /// <summary>The categories; none where there is a scale.</summary>
    public string[] Names { get; init; } = [];

    public ColorScale? Scale { get; init; }

    /// <summary>Whether a boundary cell's value hides that of the solid behind it, as groups do.</summary>
    public bool Covers { get; init; }

    /// <summary>The coloring that a user names. A field goes before a measure of the same name.</summary>
    public static Coloring Named(Mesh mesh, string name, bool needsScale)
    {
        if (name is "group" or "none")
            return name == "none" ? OfGroups(mesh with { Groups = default }) with { Title = name } : OfGroups(mesh);
        if (mesh.Fields.FirstOrDefault(field => field.Name == name) is { } whole)
            return OfField(mesh, whole, null, needsScale);
        string[] measures = Array.ConvertAll(Enum.GetNames<QualityMeasure>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        if (Array.IndexOf(measures, name == "quality" ? measures[0] : name) is >= 0 and var measure)
            return OfQuality(mesh, (QualityMeasure)measure, QualityStatistics.Values(mesh, (QualityMeasure)measure));
        if (name.Split('[', ']') is [var stem, var index, ""] && int.TryParse(index, NumberStyles.None, null, out int component))
            return OfField(mesh, mesh.FieldNamed(stem), component, needsScale);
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
        double[] values = Arrays.Filled(mesh.Cells.Count, double.NaN);
        foreach ((int index, Group group) in groups.Index()
            .OrderByDescending(pair => (pair.Item.Role.Length > 0, pair.Item.Members.Length)))
        {
            foreach (int cell in group.Members)
                values[cell] = index;
        }
        return new("groups", values) { Names = [.. groups.Select(g => g.Label)], Covers = true };
    }

    /// <summary>A measure, from its values for all cells. Those of cells below the mesh's dimension are struck out.</summary>
    public static Coloring OfQuality(Mesh mesh, QualityMeasure measure, double[] values)
    {
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension < Math.Max(mesh.Dimension, 2)))
            values.AsSpan(mesh.Cells.Start(block), block.Count).Fill(double.NaN);
        var scale = ColorScale.Of(LargeIsPoor(measure) ? Palette.Quality.Reversed() : Palette.Quality, values);
        return new(QualityStatistics.NameOf(measure), values)
        {
            Scale = measure is QualityMeasure.MeanRatio or QualityMeasure.ScaledJacobian ? scale.Between(0, 1, false) : scale,
        };
    }

    public static bool LargeIsPoor(QualityMeasure measure) => measure is QualityMeasure.MaxAngle or QualityMeasure.AspectRatio;

    /// <summary>A field at its last time: one component, or the magnitude. A few different integers are categories.</summary>
    public static Coloring OfField(Mesh mesh, Field field, int? component, bool needsScale = false)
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
        string title = field.Components == 1 ? field.Name : component is null ? $"|{field.Name}|" : $"{field.Name}[{component}]";
        if (field is { IsInteger: true, Location: FieldLocation.Cell } && !needsScale
            && values.Distinct().Take(MostLabels + 1).Order().ToArray() is { Length: <= MostLabels } labels)
        {
            return new(title, Array.ConvertAll(values, v => (double)Array.IndexOf(labels, v)))
            {
                Names = Array.ConvertAll(labels, label => label.ToString(CultureInfo.InvariantCulture)),
            };
        }
        return new(title, values, field.Location == FieldLocation.Point) { Scale = ColorScale.Of(Palette.Values, values) };
    }

    public Vector3 ColorOf(double value) => Scale?.ColorOf(value)
        ?? (!double.IsNaN(value) ? Palette.Category((int)value) : Names.Length == 0 ? Palette.Plain : Palette.Missing);

    /// <summary>The value of a face seen as a side of the given cell. Not for values on points.</summary>
    public double ValueOf(int cell, int cover) =>
        cover >= 0 && !double.IsNaN(Values[cover]) && (Covers || double.IsNaN(Values[cell])) ? Values[cover] : Values[cell];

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
}
