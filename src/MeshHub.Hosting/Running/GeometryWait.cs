namespace MeshHub.Hosting;

/// <summary>
/// Fills the time between reading a mesh and having its geometry, since a CAD library takes longer to start than most meshes
/// take to read. What is surest to be needed comes first, nothing is begun once the geometry is there, and no result changes.
/// </summary>
internal static class GeometryWait
{
    // The table of edges may never be asked for, so a mesh with more cells is spared its memory.
    private const int MostCellsForEdges = 2_000_000;

    /// <summary>Returns the vertices of a mesh of solids for a geometry of surfaces, if there was time to find them.</summary>
    public static BoundaryVertices? Spend(Task opening, Mesh mesh, bool willEdit)
    {
        if (opening.IsCompleted || mesh.Classification is not null || Work.Threads == 1)
            return null;

        // One core is left to the geometry.
        using IDisposable limits = Work.KeepLimits();
        Work.Limit(Work.Threads - 1, Work.Cancellation);
        BoundaryVertices? vertices = mesh.Dimension == 3 ? new(mesh, 2) : null;
        if (!opening.IsCompleted)
            _ = KnownQuality.Of(mesh);
        if (!opening.IsCompleted && willEdit && mesh.Cells.Count <= MostCellsForEdges)
            _ = mesh.Cells.Edges;
        Precompiler.Compile([typeof(FootPoints)], until: opening);
        if (willEdit)
        {
            Precompiler.Compile([typeof(ClassificationTransfer), typeof(BlendPlacement), typeof(BoundaryMap), typeof(SnapState),
                typeof(SnapQuality), typeof(TrimAudit), typeof(SimplexRaising), typeof(CurvedJacobian)], until: opening);
        }
        return vertices;
    }
}
