namespace MeshHub;

/// <summary>
/// A stage's context as repair sees it. Nothing is selected, since repair goes where it is needed; and messages wait, since
/// the round that gives them may be thrown away.
/// </summary>
internal sealed class RepairContext(IStageContext context) : IStageContext
{
    private readonly List<(string Message, bool IsLoss)> waiting = [];

    public bool HasSelection => false;

    /// <summary>Passes on the messages so far, whose rounds are kept.</summary>
    public void Release()
    {
        foreach ((string message, bool isLoss) in waiting.Distinct())
            (isLoss ? context.Lose : (Action<string>)context.Warn)(message);
        waiting.Clear();
    }

    public ReadOnlyArray<bool> SelectCells(Mesh mesh) => Arrays.Filled(mesh.Cells.Count, true);

    public Mesh Apply(Mesh mesh, MeshEdit edit) => context.Apply(mesh, edit);

    public void RequireRoom(long cells) => context.RequireRoom(cells);

    public long Total(long count) => context.Total(count);

    public T Strategy<T>(string name)
        where T : class => context.Strategy<T>(name);

    public void Note(string name, double value) => context.Note(name, value);

    public void Progress(double share) => context.Progress(share);

    public void Warn(string message) => waiting.Add((message, false));

    public void Lose(string message) => waiting.Add((message, true));

    public Mesh ReadMesh(string path) => context.ReadMesh(path);
}
