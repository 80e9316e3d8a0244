namespace MeshHub;

/// <summary>
/// A stage's context as the work on one part of a distributed mesh sees it: a run in one process. Its messages and notes wait,
/// since they speak of the part alone.
/// </summary>
/// <param name="context">The stage's context.</param>
/// <param name="frozen">The numbers of the cells that are not selected; null for no selection.</param>
internal sealed class PartContext(IStageContext context, IReadOnlySet<long>? frozen) : IStageContext
{
    private const string FrozenField = "meshhub:frozen";

    public List<(string Text, bool IsLoss)> Messages { get; init; } = [];

    public Dictionary<string, double> Notes { get; init; } = [];

    public bool HasSelection => frozen is not null;

    /// <summary>A piece with its cells outside the stage's selection marked, in a form that travels.</summary>
    public static Mesh Marked(Mesh piece, IStageContext context) => !context.HasSelection ? piece : piece.WithField(
        Field.Labels(FrozenField, FieldLocation.Cell, [.. context.SelectCells(piece).Select(selected => selected ? 0L : 1)]));

    /// <summary>The same from the numbers of those cells.</summary>
    public static Mesh Marked(Mesh mesh, HashSet<long>? frozen) => frozen is null ? mesh : mesh.WithField(
        Field.Labels(FrozenField, FieldLocation.Cell, [.. mesh.CellNumbers.Select(number => frozen.Contains(number) ? 1L : 0)]));

    /// <summary>For each cell, 1 if it is marked; empty for a mesh without such marks.</summary>
    public static ReadOnlyArray<long> Marks(Mesh mesh) =>
        mesh.Fields.FirstOrDefault(field => field.Name == FrozenField)?.Last.Integers ?? default;

    /// <summary>Takes the marks off, which the operators would take for materials.</summary>
    public static (Mesh Mesh, HashSet<long>? Frozen) Unmarked(Mesh mesh)
    {
        ReadOnlyArray<long> marks = Marks(mesh);
        return !mesh.Fields.Any(field => field.Name == FrozenField)
            ? (mesh, null)
            : (mesh.WithoutField(FrozenField), [.. mesh.CellNumbers.Where((_, cell) => marks[cell] > 0)]);
    }

    /// <summary>Passes on the messages and notes as those of the whole mesh.</summary>
    public void Release()
    {
        foreach ((string text, bool isLoss) in Messages)
            (isLoss ? context.Lose : (Action<string>)context.Warn)(text);
        foreach ((string name, double value) in Notes)
            context.Note(name, value);
    }

    public ReadOnlyArray<bool> SelectCells(Mesh mesh) =>
        Array.ConvertAll(Arrays.Sequence(mesh.Cells.Count), cell => frozen?.Contains(mesh.CellNumber(cell)) != true);

    public Mesh Apply(Mesh mesh, MeshEdit edit) => context.Apply(mesh, edit);

    public void RequireRoom(long cells) => context.RequireRoom(cells);

    public long Total(long count) => count;

    public T Strategy<T>(string name)
        where T : class => context.Strategy<T>(name);

    public void Note(string name, double value) => Notes[name] = Notes.GetValueOrDefault(name) + value;

    public void Progress(double share) => context.Progress(share);

    public void Warn(string message) => Messages.Add((message, false));

    public void Lose(string message) => Messages.Add((message, true));

    public Mesh ReadMesh(string path) => context.ReadMesh(path);
}
