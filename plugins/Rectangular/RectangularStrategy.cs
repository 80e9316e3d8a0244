namespace MeshHub.Plugins.Rectangular;

/// <summary>When a scan's bisections take effect.</summary>
public enum ScanKind
{
    Simultaneous,
    Successive,
}

public sealed record RectangularOptions
{
    [Option("Make cells dense where this formula or cell field is large. Without it, each selected cell is bisected once.")]
    public IExpression? Concentration { get; init; }

    [Option("Bisect a cell while its concentration times its area or volume is above this.", Min = 1e-300)]
    public double? Tolerance { get; init; }

    [Option("Inspect all cells before bisecting any, which keeps symmetry (simultaneous), or bisect each as it is inspected " +
        "(successive).", Needs = "concentration")]
    public ScanKind Scan { get; init; }

    [Option("Make at most this many rectangles or bricks. If a pass over the cells would make more, it is repeated at four " +
        "times the tolerance.",
        Min = 1, Needs = "concentration")]
    public int? Cap { get; init; }

    [Option("If the concentration's gradients along the axes differ by less than this share, bisect the longest side.", Min = 0,
        Max = 1, Needs = "concentration")]
    public double GradientTolerance { get; init; } = 0.1;

    [Option("Leave a cell above the tolerance if all its neighbours are longer, as Simpson's paper does. By default, those " +
        "neighbours are bisected to make way.",
        Needs = "concentration")]
    public bool LeaveBlocked { get; init; }
}

[Strategy("rectangular", "Bisects rectangles and bricks that are aligned with the axes, where a concentration asks for it " +
    "(Simpson).")]
public sealed class RectangularStrategy : IRefinementStrategy
{
    private readonly RectangularOptions options;

    public RectangularStrategy(RectangularOptions options) =>
        this.options = options.Concentration is null == options.Tolerance is null
        ? options
        : throw new UsageException("the strategy 'rectangular' needs --concentration and --tolerance together");

    public MeshEdit Refine(RefinementRequest request) => Subdivision.IntoBoxes(request.Mesh, request.Hanging, boxes =>
    {
        Scans scans = Prepare(request, boxes);
        if (options.Concentration is null)
            scans.BisectSelected();
        while (options.Concentration is not null && scans.Next())
            request.Context.RequireRoom(scans.Grid.Count);

        BoxGrid grid = scans.Grid;
        if (scans.Tolerance > options.Tolerance)
            request.Context.Warn($"the tolerance was raised to {scans.Tolerance:G6} to stay within --cap {options.Cap}");
        request.Context.Note("boxes", grid.Count);
        request.Context.Note("fragmentation",
            (double)Enumerable.Range(0, grid.Count).Count(cell => !grid.IsRegular(cell)) / grid.Count);
        return Enumerable.Range(0, grid.Count).Select(cell => new CellBox(grid[cell].Bounds, grid[cell].Source)).ToArray();
    });

    private Scans Prepare(RefinementRequest request, ReadOnlyArray<CellBox> boxes)
    {
        Mesh mesh = request.Mesh;
        IExpression? concentration = options.Concentration;
        bool isField = mesh.Fields.Any(field => field.Location == FieldLocation.Cell && field.Name == concentration?.Text.Trim());
        double[]? values = isField ? concentration!.OnCells(mesh) : null;
        Func<Vec3, double>? formula = isField ? null : concentration?.Anywhere(mesh);
        double Checked(double value, Vec3 at) => value >= 0 && double.IsFinite(value)
            ? value
            : throw new MeshHubException(
                $"the concentration '{concentration?.Text}' is {value} at {at}; it must be finite and not negative");

        var grid = new BoxGrid(mesh.Dimension, boxes.Select(box =>
            (box.Bounds, Checked(values?[box.Source] ?? formula?.Invoke(box.Bounds.Center) ?? 1, box.Bounds.Center))));
        bool[] selected = [.. boxes.Select(box => request.Selected[box.Source])];

        // Each final cell holds at most the tolerance, so the total content tells how many there will be.
        if (options is { Tolerance: { } tolerance, Cap: null })
        {
            double content =
                boxes.Select((box, i) => selected[i] ? grid[i].Concentration * Math.Abs(mesh.Measure(box.Source)) : 0).Sum();
            request.Context.RequireRoom((long)Math.Min(content / tolerance / 2, 1e18));
        }
        return new(grid, options, formula is null ? null : at => Checked(formula(at), at), selected);
    }
}
