namespace MeshHub.Hosting;

/// <summary>An array from another program, with its values widened as a field holds them.</summary>
/// <param name="Shape">Its length along each axis. The values run fastest along the last.</param>
/// <param name="Type">The type that it had.</param>
/// <param name="IsFlags">Whether it had truth values, which are 0 and 1 here.</param>
/// <param name="Values">The values.</param>
internal sealed record GivenArray(int[] Shape, NumberType Type, bool IsFlags, FieldStep Values)
{
    public int Rows => Shape.Length == 0 ? 1 : Shape[0];

    public int Width => Shape.Skip(1).Aggregate(1, (product, length) => product * length);

    public string ShapeText => $"({string.Join(", ", Shape)}{(Shape.Length == 1 ? "," : "")})";

    /// <summary>The values as indices from <paramref name="least"/> up to below <paramref name="count"/>.</summary>
    public int[] Indices(int count, string subject, string noun, int least = 0)
    {
        if (Values.Length > 0 && (IsFlags || !Type.IsInteger()))
            throw new UsageException($"{subject}: the indices of {noun}s must be whole numbers");
        ReadOnlySpan<long> values = Values.Integers;
        int[] indices = Arrays.Allocate<int>(values.Length);
        for (int i = 0; i < indices.Length; i++)
        {
            indices[i] = values[i] >= least && values[i] < count
                ? (int)values[i]
                : throw new UsageException($"{subject}: there is no {noun} {values[i]} among {count:N0}, which count from 0");
        }
        return indices;
    }
}

/// <summary>
/// Places the rows of an array on a mesh: one for each point, for each cell, or for each cell of the highest dimension.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="array">The array.</param>
/// <param name="subject">What messages call the array.</param>
internal sealed class GivenRows(Mesh mesh, GivenArray array, string subject)
{
    private readonly int bodyCells = mesh.Cells.CountOf(mesh.Dimension);

    private bool FitsCells => array.Rows == mesh.Cells.Count || array.Rows == bodyCells;

    private bool FitsPoints => array.Rows == mesh.Points.Length;

    /// <summary>The place that its length tells. Where both fit it is cells, and <paramref name="doubt"/> hears.</summary>
    public FieldLocation Guess(Action<string> doubt)
    {
        if (FitsCells && FitsPoints && array.Rows > 0)
        {
            doubt($"{subject}: the mesh has {array.Rows:N0} points and as many cells, so the array is taken for the cells; " +
                "for the points, make it a field there and give its name");
        }
        return FitsCells ? FieldLocation.Cell : FitsPoints ? FieldLocation.Point : throw Misfit($"{PointCount}, and {CellCount}");
    }

    /// <summary>The array as a field. Lower cells that it has no rows for get no value: NaN, or 0 among whole numbers.</summary>
    public Field AsField(string name, FieldLocation location)
    {
        if (array.Width == 0)
            throw new UsageException($"{subject}: the array has the shape {array.ShapeText}, and so no components");
        int nodes = mesh.Cells.NodeOffset(mesh.Cells.Count);
        string? wanted = location switch
        {
            FieldLocation.Point when !FitsPoints => PointCount,
            FieldLocation.Cell when !FitsCells => CellCount,
            FieldLocation.CellNode when array.Rows != nodes => $"{nodes:N0} nodes of cells",
            _ => null,
        };
        FieldStep values = wanted is null ? array.Values : throw Misfit(wanted);
        if (location == FieldLocation.Cell && array.Rows != mesh.Cells.Count)
        {
            int[] rows = Arrays.Invert(mesh.Cells.OfDimension(mesh.Dimension), mesh.Cells.Count);
            values = array.Type.IsInteger()
                ? new(default, EditMap.GatherOr(values.Integers, rows, 0, array.Width))
                : new(EditMap.GatherOr(values.Reals, rows, double.NaN, array.Width));
        }
        return new(name, location, array.Width, array.Type, [values]);
    }

    /// <summary>The points or cells that the array marks, by a flag for each or by their indices.</summary>
    public bool[] AsFlags(FieldLocation location)
    {
        if (array.Shape.Length != 1)
            throw new UsageException($"{subject}: the array has the shape {array.ShapeText}, and needs one axis");
        (int count, string noun) = location == FieldLocation.Point ? (mesh.Points.Length, "point") : (mesh.Cells.Count, "cell");
        if (!IsMask)
            return Arrays.FlagsOf(array.Indices(count, subject, noun), count);
        FieldStep values = AsField("", location).Last;
        bool[] flags = new bool[count];
        for (int i = 0; i < count; i++)
            flags[i] = values[i] is > 0 or < 0;
        return flags;
    }

    /// <summary>The same as a field of 1 and 0. On points they are labels, so that the marks do not spread.</summary>
    public Field AsMask(string name, FieldLocation location)
    {
        var field = Field.Real(name, location, Array.ConvertAll(AsFlags(location), flag => flag ? 1.0 : 0));
        return location == FieldLocation.Point ? field with { Rule = TransferRule.Label } : field;
    }

    /// <summary>The value of <c>--where</c>: flags on cells or points, or the indices of cells.</summary>
    public Field AsSelection(string name, Action<string> warn)
    {
        Field mask = AsMask(name, IsMask ? Guess(warn) : FieldLocation.Cell);
        int lower = IsMask ? 0 : array.Values.Integers.Count(cell => mesh.Cells.TypeOf((int)cell).Dimension < mesh.Dimension);
        if (lower > 0)
        {
            warn($"{subject}: {lower:N0} of the indices are of cells below the mesh's dimension, which a condition does not " +
                "select; give those as --cells");
        }
        return mask;
    }

    // Whole numbers are indices, unless they are a 0 or 1 for everything: no list of indices repeats itself so.
    private bool IsMask => array.IsFlags || (array.Type.IsInteger()
        ? array.Rows > 2 && (FitsCells || FitsPoints) && !array.Values.Integers.Span.ContainsAnyExceptInRange(0, 1)
        : array.Rows > 0 && array.Values.Reals.All(value => value is 0 or 1 or double.NaN));

    private string PointCount => $"{mesh.Points.Length:N0} points";

    private string CellCount => $"{mesh.Cells.Count:N0} cells" +
        (bodyCells < mesh.Cells.Count ? $", {bodyCells:N0} of them of dimension {mesh.Dimension}" : "");

    private UsageException Misfit(string counts) =>
        new($"{subject}: the array has {array.Rows:N0} rows, but the mesh has {counts}");
}
