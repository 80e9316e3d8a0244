namespace MeshHub.Plugins.Smooth;

public enum SmoothingMethod
{
    Laplace,
    Taubin,
    Optimize,
}

public sealed record SmoothOptions : SmoothingLimits
{
    [Option("Choose how vertices move: 'laplace' evens out their spacing, 'taubin' takes the noise out of surfaces, and " +
        "'optimize' untangles the mesh and improves its worst cells.")]
    public SmoothingMethod Method { get; init; }

    [Option("Visit each vertex this many times.", Min = 0)]
    public int Iterations { get; init; } = 5;
}

[Stage("smooth", "Move vertices to improve the cells' shapes.",
    Example = "meshhub smooth box.msh smooth.msh --method optimize --iterations 10")]
public sealed class SmoothStage(SmoothOptions options) : IStage, IDistributable
{
    public Mesh Run(Mesh mesh, IStageContext context) => options.Method switch
    {
        SmoothingMethod.Taubin => Smoother.Taubin(mesh, options.Iterations, options, context),
        SmoothingMethod.Optimize => Smoother.Optimize(mesh, options.Iterations, options, context),
        _ => Smoother.Laplace(mesh, options.Iterations, options, context),
    };
}
