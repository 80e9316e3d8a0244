namespace MeshHub.Plugins.Smooth;

public enum SmoothingMethod
{
    Laplace,
    Taubin,
    Optimize,
}

public sealed record SmoothOptions : SmoothingLimits
{
    [Option("laplace evens out spacing, taubin takes noise out of surfaces, optimize untangles and raises the worst cells.")]
    public SmoothingMethod Method { get; init; }

    [Option("How many times each vertex is visited.", Min = 0)]
    public int Iterations { get; init; } = 5;
}

[Stage("smooth", "Move vertices to improve the cells' shapes.")]
public sealed class SmoothStage(SmoothOptions options) : IStage, IDistributable
{
    public Mesh Run(Mesh mesh, IStageContext context) => options.Method switch
    {
        SmoothingMethod.Taubin => Smoother.Taubin(mesh, options.Iterations, options, context),
        SmoothingMethod.Optimize => Smoother.Optimize(mesh, options.Iterations, options, context),
        _ => Smoother.Laplace(mesh, options.Iterations, options, context),
    };
}
