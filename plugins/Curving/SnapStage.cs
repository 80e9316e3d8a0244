namespace MeshHub.Plugins.Curving;

/// <summary>Pulls the boundary as it is onto the geometry. Other stages only place the vertices that they make or move.</summary>
[Stage("snap", "Pull the boundary onto the geometry, and move the interior along where that is needed.",
    Example = "meshhub snap square.msh disc.msh --geometry \"circle(center=(0.5,0.5,0), radius=0.7)\" --reach 0.3")]
public sealed class SnapStage : IStage
{
    /// <inheritdoc/>
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (mesh.Classification is null)
            throw new UsageException("snap needs a --geometry to pull the boundary onto");
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            throw new MeshHubException("snap takes cells of first or second order; the stage 'order' lowers the others");
        return GeometryRepair.After(mesh, context, given => Pull(given, context));
    }

    private static Mesh Pull(Mesh mesh, IStageContext context)
    {
        Mesh snapped = Snapper.Pull(mesh);
        context.Note("longest move", mesh.Points.Zip(snapped.Points, (from, to) => (to - from).Length).Append(0).Max());
        return snapped;
    }
}
