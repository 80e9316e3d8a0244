namespace MeshHub;

/// <summary>
/// Moves vertices to their places on the geometry without inverting or ruining a cell. It changes no cell, so history
/// stays valid. A vertex that cannot get there goes as far as it can, is recorded in
/// <see cref="Classification.PointGaps"/>, and is tried again after the next edit.
/// </summary>
/// <remarks>
/// Every vertex makes its whole move first, with any stretched layers that stand on it. Around the cells that suffer, the
/// interior is then dragged along and optimised, with boundary vertices sliding. Vertices that the edit left alone give way
/// only around a cell that is near its floor. Hanging nodes stay on their parents, and periodic pairs stay images.
/// </remarks>
public static class Snapper
{
    /// <summary>
    /// Pulls the whole boundary of a classified mesh onto its geometry, including vertices that were too far off to be
    /// classified at first.
    /// </summary>
    public static Mesh Pull(Mesh mesh)
    {
        Classification old = mesh.Classification ?? throw new ArgumentException("the mesh is not classified", nameof(mesh));
        var vertices = new BoundaryVertices(mesh, old.Graph.Dimension);
        Classification found = new Classifier(
            mesh, old.Geometry, vertices)
        { IsEager = true, IsGenerous = !old.IsPartial, GivenReach = old.Reach }.Run();
        float[] gaps = found.PointGaps.ToArray();
        for (int point = 0; point < old.PointGaps.Length; point++)
            gaps[point] = found.PointEntities[point] < 0 ? old.PointGaps[point] : gaps[point];
        int[] classified = Arrays.IndicesOf(Array.ConvertAll(found.PointEntities.ToArray(), entity => entity >= 0));
        found = found with
        {
            Pending = classified,
            PointGaps = gaps,
            FirstQuality = old.FirstQuality,
            IsCut = old.IsCut,
            Pinches = old.Pinches,
            IsNested = old.IsNested,
        };
        return Snap(mesh with { Classification = found }, mesh, _ => true);
    }

    /// <summary>Snaps the pending vertices of a mesh that an edit has just made from <paramref name="before"/>.</summary>
    /// <param name="mesh">The edited mesh.</param>
    /// <param name="before">The mesh before the edit.</param>
    /// <param name="isFresh">Whether the edit made or moved a point.</param>
    /// <param name="opensHoles">See <see cref="SnapState.OpensHoles"/>.</param>
    internal static Mesh Snap(Mesh mesh, Mesh before, Func<int, bool> isFresh, bool opensHoles = false)
    {
        if (mesh.Classification is not { Pending.IsEmpty: false } || mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            return mesh;
        var state = new SnapState(mesh, before) { OpensHoles = opensHoles };
        state.MoveAll();
        int[] touched = state.FindTouched();
        (int Point, Vec3 From)[] lifted = [];
        if (SnapLayers.FindStretched(mesh, touched) is { Length: > 0 } stretched)
        {
            lifted = new SnapLayers(state, isFresh).Follow(stretched);
            touched = state.FindTouched();
        }
        int[] harmed = state.FindHarmed(touched);
        if (harmed.Length == 0 && lifted.Length == 0)
            return TrimAudit.AfterSnapping(state.Result(), state.On, touched);
        Vec3[] unrepaired = [.. state.Points];
        foreach ((int point, Vec3 from) in lifted)
            unrepaired[point] = from;
        if (harmed.Length > 0)
            Mend(state, harmed, isFresh);
        Mesh snapped = state.Result() with { Fields = SnapValues.Follow(state, unrepaired) };
        return TrimAudit.AfterSnapping(snapped, state.On, state.FindTouched());
    }

    private static void Mend(SnapState state, int[] harmed, Func<int, bool> isFresh)
    {
        var repair = new SnapRepair(state, harmed, isFresh);
        repair.DragInterior();
        repair.Optimise();
        repair.ReleaseStubborn();
        var retreat = new SnapRetreat(state);
        retreat.Shorten();
        retreat.TryAgain();
    }
}
