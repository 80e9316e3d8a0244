namespace MeshHub.Hosting;

/// <summary>The host as one running step sees it. <paramref name="stage"/> is null while the input is being prepared.</summary>
internal sealed class StageContext(RunState run, PlannedStage? stage) : IStageContext
{
    // The cells of --cells, followed through each edit, since their numbers mean nothing once they are split.
    private (CellList Cells, bool[] Flags)? listed;
    private Component? strategy;
    private StrategyWatch? watch;

    public Dictionary<string, double> Notes { get; } = [];

    public bool SelectionWasUsed { get; private set; }

    /// <summary>The component to name when the result is broken: the strategy if one is at work, else the stage.</summary>
    public Component? Responsible => strategy ?? stage?.Component;

    public bool HasSelection => stage?.Selection.IsGiven ?? false;

    public ReadOnlyArray<bool> SelectCells(Mesh mesh)
    {
        SelectionWasUsed = true;
        watch?.SeeSelecting();
        Selection selection = stage?.Selection ?? new();
        if (selection.Cells is { } file && listed?.Cells != mesh.Cells)
            listed = (mesh.Cells, CellNumberList.Read(file.ToString(), mesh, Warn));
        return selection.Apply(mesh, listed?.Flags);
    }

    public Mesh Apply(Mesh mesh, MeshEdit edit)
    {
        RequireRoom(edit.Cells.Count > mesh.Cells.Count ? edit.Cells.Count : 0);
        if (EditStructure.FindFault(mesh, edit) is { } fault)
            throw Invalid(fault);

        // A strategy changes cells, not the shape. The bundled ones leave that to their tests.
        if (strategy is { Plugin.IsBundled: false })
            MeasureChange.Watch(mesh, edit, this);
        if (edit.DeriveLowerCells)
            edit = LowerCells.Derive(mesh, edit);
        if (mesh.Piece is not null && Total(edit.Cells.Count) is var total && total > run.Options.MaxCells)
            RequireRoom(total);
        Mesh result = RunGeometry.Apply(mesh, edit);
        if (listed is var (cells, flags) && cells == mesh.Cells && result.Cells.Count == edit.Cells.Count)
            listed = (result.Cells, edit.CellParents.IsEmpty ? flags : EditMap.GatherOr<bool>(flags, edit.CellParents, false, 1));
        return result.Piece is null ? result : Balance(result);
    }

    public long Total(long count) => run.Site.Total(count);

    public void RequireRoom(long cells)
    {
        if (cells > 0 && cells > run.MaxCells)
        {
            throw new MeshHubException($"{stage?.Component.Name} would make {cells:N0} cells or more, and " +
                (run.Options.MaxCells is null
                    ? $"memory allows about {run.MaxCells:N0} (see --max-cells)"
                    : $"--max-cells is {run.MaxCells:N0}"));
        }
    }

    public T Strategy<T>(string name)
        where T : class
    {
        (strategy, T created) = (stage ?? throw new InvalidOperationException("no stage is running")).CreateStrategy<T>(name);
        bool isWatched = stage.Component.Plugin.IsBundled && !strategy.Plugin.IsBundled;
        return (isWatched ? watch = new(strategy, created) : null) as T ?? created;
    }

    /// <summary>Notes which of the stage's options have had no effect, once it has ended.</summary>
    public void ReviewOptions()
    {
        IdleOptions.Review(stage!, strategy, run);
        watch?.Review(stage!, run);
    }

    public MeshHubException Invalid(string fault) =>
        new($"{Responsible?.Title} of plugin '{Responsible?.Plugin.Name}' made an invalid mesh: {fault}");

    public void Note(string name, double value) => Notes[name] = value;

    public void Progress(double share) => run.Progress(share);

    public void Warn(string message) => run.Warn(Named(message));

    public void Lose(string message) => run.Lose(Named(message));

    public Mesh ReadMesh(string path) => run.ReadMesh(path);

    // The listed cells travel as a field.
    private Mesh Balance(Mesh piece)
    {
        if (listed is not var (_, flags))
            return Partition.Balance(piece);
        const string name = "meshhub:listed";
        piece = Partition.Balance(
            piece.WithField(Field.Labels(name, FieldLocation.Cell, Array.ConvertAll(flags, flag => flag ? 1L : 0))));
        listed = (piece.Cells, [.. piece.FieldNamed(name).Last.Integers.Select(value => value > 0)]);
        return piece with { Fields = [.. piece.Fields.Where(field => field.Name != name)] };
    }

    private string Named(string message) => stage is null ? message : $"{stage.Component.Name}: {message}";
}
