namespace MeshHub.Plugins.Generate;

/// <summary>The host for a mesh that only stands in, so that what is wrong with that mesh is not told of the real one.</summary>
internal sealed class QuietContext(IStageContext host) : IStageContext
{
    public bool HasSelection => host.HasSelection;

    public void Warn(string message)
    {
    }

    public void Note(string name, double value)
    {
    }

    public void Lose(string message) => host.Lose(message);

    public Mesh ReadMesh(string path) => host.ReadMesh(path);

    public ReadOnlyArray<bool> SelectCells(Mesh mesh) => host.SelectCells(mesh);

    public Mesh Apply(Mesh mesh, MeshEdit edit) => host.Apply(mesh, edit);

    public void RequireRoom(long cells) => host.RequireRoom(cells);

    public long Total(long count) => host.Total(count);

    public T Strategy<T>(string name)
        where T : class => host.Strategy<T>(name);

    public void Progress(double share) => host.Progress(share);
}
