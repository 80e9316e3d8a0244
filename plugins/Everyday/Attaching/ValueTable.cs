using System.Text.RegularExpressions;

namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Gives a table's columns their meaning by their names. Rows find their place by position; without one by node or element
/// number; and without that by their order.
/// </summary>
internal sealed partial class ValueTable(List<Column> columns, InputFile file)
{
    private enum Role
    {
        X,
        Y,
        Z,
        Node,
        Element,
        Number,
        IntegrationPoint,
        Value,
    }

    // Without a column of elements, one named like that of the integration points holds values.
    private (Column Elements, Column Points)? Keys =>
        Find(Role.Element) is { } elements && Find(Role.IntegrationPoint) is { } points ? (elements, points) : null;

    private int Rows => columns[0].Values.Length;

    /// <summary>Whether a column of that name tells where a row belongs.</summary>
    public static bool IsKey(string name) => RoleOf(name) < Role.IntegrationPoint;

    /// <summary>
    /// The columns of values. Neighbours such as "U:0", "U:1" or "U_x", "U_y" become the components of one field.
    /// </summary>
    public Field[] Fields(string[] labels)
    {
        Column[] values = [.. columns.Where(column =>
            RoleOf(column.Name) is var role &&
            (role == Role.Value || Find(role) != column || (role == Role.IntegrationPoint && Keys is null)))];
        if (Array.Find(labels, name => values.All(column => column.Name != name)) is { } unknown)
            throw file.Error(
                $"there is no column '{unknown}'{Spelling.SuggestOrList(unknown, values.Select(column => column.Name))}");
        List<Field> fields = [];
        for (int c = 0, width; c < values.Length; c += width)
        {
            (string stem, int first) = Component(values[c].Name);
            width = 1;
            while (first == 0 && c + width < values.Length && Component(values[c + width].Name) == (stem, width))
                width++;
            double[] rows = new double[Rows * width];
            for (int i = 0; i < rows.Length; i++)
                rows[i] = values[c + (i % width)].Values[i / width];
            string name = width > 1 ? stem : values[c].Name;
            fields.Add(labels.Contains(name)
                ? Field.Labels(name, FieldLocation.Point,
                    Array.ConvertAll(rows, value => double.IsNaN(value) ? 0 : Whole(value, name)))
                : Field.Real(name, FieldLocation.Point, rows, width));
        }
        return [.. fields];
    }

    /// <summary>Null unless the rows are told apart by an element and an integration point.</summary>
    public IntegrationPointRows? AtIntegrationPoints(string[] labels) => Keys is var (elements, points)
        ? new([.. elements.Values.Select(value => Whole(value, elements.Name))],
            [.. points.Values.Select(value => Whole(value, points.Name))], Fields(labels))
        : null;

    public (FieldLocation Location, Sampling Sampling) Match(Mesh mesh, Place? on)
    {
        if (Find(Role.X) is not null)
            return ByPosition(mesh, on);
        if (on != Place.Cells && (Find(Role.Node) ?? (on is null ? null : Find(Role.Number))) is { } nodes)
            return (FieldLocation.Point,
                ByNumber(nodes, "node", [.. Enumerable.Range(0, mesh.Points.Length).Select(mesh.PointNumber)], 0));
        if (on != Place.Points && (Find(Role.Element) ?? (on is null ? null : Find(Role.Number))) is { } elements)
        {
            long[] numbers = [.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.CellNumber)];
            return (FieldLocation.Cell,
                ByNumber(elements, "element", numbers, mesh.Cells.Count - mesh.Cells.CountOf(mesh.Dimension)));
        }
        return (Find(Role.Number) ?? Find(Role.Node) ?? Find(Role.Element)) is not { } key ? ByOrder(mesh, on)
            : throw file.Error(on is null ? $"'{key.Name}' may number nodes or elements; say which: --on points, or --on cells"
                : $"column '{key.Name}' does not number what --on names");
    }

    private (FieldLocation, Sampling) ByPosition(Mesh mesh, Place? on)
    {
        // A coordinate that the table lacks is ignored, so a profile or a map spreads through the mesh.
        Column?[] axes = [Find(Role.X), Find(Role.Y), Find(Role.Z)];
        Vec3 Seen(Vec3 p) => new(p.X, axes[1] is null ? 0 : p.Y, axes[2] is null ? 0 : p.Z);
        Vec3[] samples = [.. Enumerable.Range(0, Rows)
            .Select(r => new Vec3(axes[0]!.Values[r], axes[1]?.Values[r] ?? 0, axes[2]?.Values[r] ?? 0))];
        if (Array.FindIndex(samples, sample => !sample.IsFinite) is >= 0 and var row)
            throw file.Error($"row {row + 1} of the values lacks a coordinate");
        double tolerance = Positions.Tolerance(mesh);
        Vec3[] points = [.. mesh.Points.Select(Seen)];
        Vec3[] centers = on == Place.Points ? [] : Array.ConvertAll(Positions.Centers(mesh), Seen);
        int Found(Vec3[] places) =>
            samples.Length - Positions.Match(places, samples, tolerance, anyTwin: true).AsSpan().Count(-1);
        bool onCells = on == Place.Cells
            || (on is null && Found(centers) is var atCenters && 2 * atCenters > Rows && atCenters > Found(points));
        return (onCells ? FieldLocation.Cell : FieldLocation.Point,
            Scattered.Sample(samples, onCells ? centers : points, tolerance));
    }

    private Sampling ByNumber(Column key, string noun, long[] numbers, int optional)
    {
        var indices = new NumberMap(numbers);
        int[] rows = Arrays.Filled(numbers.Length, -1);
        for (int row = 0; row < Rows; row++)
        {
            long number = Whole(key.Values[row], key.Name);
            if (indices[number] < 0)
                throw file.Error($"the mesh has no {noun} {number}{(number == 0 ? $"; {noun}s are numbered from 1" : "")}");
            rows[indices[number]] = rows[indices[number]] < 0 ? row : throw file.Error($"there are two rows for {noun} {number}");
        }
        return new(rows) { Optional = optional };
    }

    private (FieldLocation, Sampling) ByOrder(Mesh mesh, Place? on)
    {
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        bool fitsPoints = on != Place.Cells && Rows == mesh.Points.Length;
        bool fitsCells = on != Place.Points && (Rows == mesh.Cells.Count || Rows == body.Length);
        if (fitsPoints && fitsCells)
            throw file.Error("there are as many rows as points, and as cells; say which: --on points, or --on cells");
        if (!fitsPoints && !fitsCells)
        {
            throw file.Error($"no column is named x, node or element, and {Rows:N0} rows are not one for each of "
                + $"{mesh.Points.Length:N0} points or {body.Length:N0} cells; --columns renames the columns");
        }
        return fitsPoints ? (FieldLocation.Point, new(Arrays.Sequence(Rows)))
            : (FieldLocation.Cell, new(Rows == body.Length ? Arrays.Invert(body, mesh.Cells.Count) : Arrays.Sequence(Rows))
            {
                Optional = mesh.Cells.Count - Rows,
            });
    }

    private Column? Find(Role role) => columns.Find(column => RoleOf(column.Name) == role);

    private long Whole(double value, string name) =>
        double.IsInteger(value) ? (long)value
            : throw file.Error($"column '{name}' needs whole numbers, but has {(double.IsNaN(value) ? "a gap" : value)}");

    private static Role RoleOf(string name)
    {
        string word = Decoration().Replace(name, "").ToLowerInvariant();
        if (Coordinate().Match(word) is { Success: true } match)
            return (Role)(match.Groups["axis"].Value[0] is var axis && axis >= 'x'
                ? axis - 'x'
                : axis - (word[0] == 'p' ? '0' : '1'));
        if (IntegrationPoint().IsMatch(word))
            return Role.IntegrationPoint;
        return Numbering().Match(word) is not { Success: true, Length: > 0 } key ? Role.Value
            : key.Groups["node"].Success ? Role.Node : key.Groups["element"].Success ? Role.Element : Role.Number;
    }

    private static (string Stem, int Index) Component(string name) => ComponentSuffix().Match(name) is { Success: true } match
        ? (match.Groups[1].Value,
            char.ToLowerInvariant(match.Groups[2].Value[0]) is var last && last >= 'x' ? last - 'x' : last - '0')
        : (name, -1);

    // Units in brackets, and punctuation.
    [GeneratedRegex(@"\[[^\d\]][^\]]*\]|\([^)]*\)|[\W_]")]
    private static partial Regex Decoration();

    [GeneratedRegex("^((coords?|coordinates?|pos|position|location|points?|node|center|centre|centroid)?(?<axis>[xyz])" +
        "(coord|coordinate|pos|position|location|m|mm)?|points(?<axis>[012])|coord?(?<axis>[123]))$")]
    private static partial Regex Coordinate();

    [GeneratedRegex("^((?<node>node|point|vertex|nid)|(?<element>element|elem|cell|eid))?(id|number|no|nr|label)?$")]
    private static partial Regex Numbering();

    [GeneratedRegex("^(ip|gp|qp|(int|integ|integration|gauss|quadrature)(pt|pnt|point))(id|number|no|nr|label)?$")]
    private static partial Regex IntegrationPoint();

    [GeneratedRegex(@"^(.+?)[:_.\[ ]([0-8xyzXYZ])\]?$")]
    private static partial Regex ComponentSuffix();
}
