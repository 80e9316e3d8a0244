namespace MeshHub.Plugins.Remesh;

[Stage("flip", "Flip edges of triangles, and swap faces and edges of tetrahedra, to improve their shapes.",
    Example = "meshhub flip box.msh better.msh")]
public sealed class FlipStage(RemeshLimits options) : IStage, IDistributable
{
    public Mesh Run(Mesh mesh, IStageContext context) => Remesher.Flip(mesh, options, context);
}
