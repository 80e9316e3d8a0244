namespace MeshHub;

/// <summary>
/// A stage's context as one round of repair sees it. The cells along the rim of the patch are not selected, so they stay. What
/// remeshing would tell the user, that a measure has changed or walls have crossed, spoils the round instead.
/// </summary>
internal sealed class RepairContext(IStageContext context) : IStageContext
{
    public bool HasFaults { get; private set; }

    public bool HasSelection => true;

    public ReadOnlyArray<bool> SelectCells(Mesh mesh) => [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell =>
        mesh.Cells.Corners(cell).ToArray().Count(corner => mesh.Classification!.IsPinned(mesh.Points[corner])) < 2)];

    public Mesh Apply(Mesh mesh, MeshEdit edit) =>
        Snapper.Snap(Transfer.Apply(mesh, edit), mesh, point => edit.OldPoint(mesh, point) < 0);

    public void RequireRoom(long cells) => context.RequireRoom(cells);

    public long Total(long count) => count;

    public T Strategy<T>(string name)
        where T : class => context.Strategy<T>(name);

    public void Note(string name, double value) => context.Note(name, value);

    public void Progress(double share) => context.Progress(share);

    public void Warn(string message) => HasFaults = true;

    public void Lose(string message) => HasFaults = true;

    public Mesh ReadMesh(string path) => context.ReadMesh(path);
}
