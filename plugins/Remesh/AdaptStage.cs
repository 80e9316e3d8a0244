namespace MeshHub.Plugins.Remesh;

public sealed record AdaptOptions : RemeshLimits
{
    [Option("The length of the edges: a number, an expression or a field.")]
    public IExpression? Size { get; init; }

    [Option("A point field of metric tensors, in which every edge is to have length 1.")]
    public string? Metric { get; init; }

    [Option("Derive the metric from the second derivatives of this field or expression; needs --error or --target-cells.")]
    public IExpression? Hessian { get; init; }

    [Option("With --hessian: the interpolation error to aim at.", Min = 1e-300)]
    public double? Error { get; init; }

    [Option("With --hessian: about how many cells to make.", Min = 1)]
    public int? TargetCells { get; init; }

    [Option("With --hessian: the most that cells are stretched.", Min = 1)]
    public double MaxStretch { get; init; } = 100;

    [Option("Give a curved boundary this many edges for a full turn.", Min = 3)]
    public double? Curvature { get; init; }

    [Option("The most that the length may grow from one edge to the next.", Min = 1.01)]
    public double Gradation { get; init; } = 1.5;

    [Option("The least length, whatever the other options ask.", Min = 1e-300)]
    public double? MinSize { get; init; }

    [Option("The greatest length. With --curvature alone, by default a tenth of the diagonal.", Min = 1e-300)]
    public double? MaxSize { get; init; }
}

[Stage("adapt", "Remesh triangles, quads or tetrahedra to a size, a metric or a solution.")]
public sealed class AdaptStage : IStage, IDistributable
{
    private readonly AdaptOptions options;

    public AdaptStage(AdaptOptions options)
    {
        this.options = options;
        string? mistake = options switch
        {
            { Size: null, Metric: null, Hessian: null, Curvature: null } =>
                "adapt needs --size, --metric, --hessian or --curvature",
            { Metric: not null, Hessian: not null } => "adapt takes --metric or --hessian, and not both",
            { Hessian: not null } when options.Error is null == options.TargetCells is null =>
                "--hessian needs either --error or --target-cells",
            { Hessian: null } and not { Error: null, TargetCells: null } => "--error and --target-cells go with --hessian",
            _ => options.MinSize > options.MaxSize ? "--min-size is above --max-size" : null,
        };
        if (mistake is not null)
            throw new UsageException(mistake);
    }

    public Mesh Run(Mesh mesh, IStageContext context) =>
        GeometryRepair.AfterRemeshing(mesh, context, options, given => Adapt(given, context));

    private Mesh Adapt(Mesh mesh, IStageContext context)
    {
        bool curvatureAlone = options is { Size: null, Metric: null, Hessian: null };
        SizeGoal goal = new()
        {
            Size = options.Size?.Anywhere(mesh),
            Metric = options.Metric is { } name ? mesh.FieldNamed(name) : null,
            EdgesPerTurn = options.Curvature ?? 0,
            Gradation = options.Gradation,
            MinSize = options.MinSize ?? 0,
            MaxSize = options.MaxSize ?? (curvatureAlone ? mesh.WholeBounds().Diagonal / 10 : double.PositiveInfinity),
        };
        if (options.Hessian is null || mesh.WholeDimension() < 2)
            return Remesher.Adapt(mesh, goal, options, context);

        var solution = new HessianMetric(mesh, options.Hessian.OnPoints(mesh)) { MaxStretch = options.MaxStretch };
        (solution.MinSize, solution.MaxSize) = (options.MinSize ?? solution.MinSize, options.MaxSize ?? solution.MaxSize);
        return options.Error is { } error
            ? Remesher.Adapt(mesh, goal with { Metric = solution.ForError(error) }, options, context)
            : Remesher.AdaptToCount(mesh, solution, options.TargetCells!.Value, goal, options, context);
    }
}
