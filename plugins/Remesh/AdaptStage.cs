namespace MeshHub.Plugins.Remesh;

public sealed record AdaptOptions : RemeshLimits
{
    [Option("Make edges of this length, which is a number, an expression or the name of a field.")]
    public IExpression? Size { get; init; }

    [Option("Take metric tensors from this point field, and make every edge as long as 1 in that metric.")]
    public string? Metric { get; init; }

    [Option("Derive the metric from the second derivatives of this field or expression. It needs --error or --target-cells.")]
    public IExpression? Hessian { get; init; }

    [Option("With --hessian, aim at this interpolation error.", Min = 1e-300)]
    public double? Error { get; init; }

    [Option("With --hessian, make about this many cells.", Min = 1)]
    public int? TargetCells { get; init; }

    [Option("With --hessian, make no cell more than this many times as long as it is wide.", Min = 1, Needs = "hessian")]
    public double MaxStretch { get; init; } = 100;

    [Option("Give a curved boundary this many edges for a full turn.", Min = 3)]
    public double? Curvature { get; init; }

    [Option("Let the length grow by at most this factor from one edge to the next.", Min = 1.01)]
    public double Gradation { get; init; } = 1.5;

    [Option("Aim at no length below this, whatever the other options ask for.", Min = 1e-300)]
    public double? MinSize { get; init; }

    [Option("Aim at no length above this. With --curvature alone, the default is a tenth of the mesh's diagonal.", Min = 1e-300)]
    public double? MaxSize { get; init; }
}

[Stage("adapt", "Remesh triangles, quads or tetrahedra to a size, a metric or a solution.",
    Example = "meshhub adapt square.msh graded.msh --size \"0.02 + 0.2*x\"")]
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
