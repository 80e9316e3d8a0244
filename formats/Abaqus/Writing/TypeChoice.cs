namespace MeshHub.Formats.Abaqus;

/// <summary>Chooses the element type for cells: the one asked for, or their own, or its kin; as the solver has it.</summary>
internal sealed class TypeChoice
{
    private readonly Solver solver;
    private readonly OutputFile file;
    private readonly ElementType[] asked;
    private readonly Dictionary<(string?, CellType), ElementType> known = [];
    private readonly Retyping[] retyped;
    private readonly bool isModel, crossesGaskets, mayBeUndone;
    private readonly HashSet<string> said = [];

    public TypeChoice(Mesh mesh, Solver solver, string[] wanted, OutputFile file)
    {
        (this.solver, this.file, IsPlane, isModel) = (solver, file, Deck.IsPlane(mesh), mesh.Lineage is not null);
        crossesGaskets = mesh.Metadata.ContainsKey(Conventions.CrossedGaskets);
        (retyped, mayBeUndone) = (Retyping.In(mesh), mesh.History is not null);
        asked = [.. wanted.SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))
            .Select(name => ElementType.Named(name)
            ?? throw new UsageException($"--inp-types: '{name}' is no known element type"))];
        if (Array.Find(asked, type => mesh.Cells.Find(type.Cell) is null) is { } unused)
            throw new UsageException($"--inp-types: {unused.Name} is for cells of type {unused.Cell}, and the mesh has none");
    }

    public bool IsPlane { get; }

    public bool IsAsked(CellType cell) => Array.Exists(asked, type => type.Cell == cell);

    /// <summary>The degrees of freedom for the equations of hanging nodes, once all types have been chosen.</summary>
    public int[] Freedoms(int dimension) =>
        solver.Freedoms([.. known.Values.Where(type => type.Cell.Dimension == dimension)], IsPlane);

    /// <summary>The type for cells that have had the one of that name, or none.</summary>
    public ElementType For(string? name, CellType cell) =>
        known.TryGetValue((name, cell), out ElementType? type) ? type : known[(name, cell)] = Choose(name, cell);

    /// <summary>The words of the note for cells that have had one type and are written as another, if they need one.</summary>
    public string? NoteOn(ElementType? former, ElementType written) => Retyping.Of(written, former) is { } change &&
        (mayBeUndone || Array.Exists(retyped, known => known.Former == former)) ? $"{Retyping.Note} {change.Words}" : null;

    private ElementType Choose(string? name, CellType cell)
    {
        name = Array.Find(retyped, known => known.Former.Name == name && known.Present.Cell == cell)?.Present.Name ?? name;
        ElementType? given = name is null ? null : ElementType.Named(name), wanted = Array.Find(asked, type => type.Cell == cell);
        ElementType? kin = wanted ?? (given is null ? null : Families.Kin(given, cell));
        if (kin is null && given is not null && isModel)
            throw new MeshHubException($"{file.Name}: the family of {given.Name} has no element for cells of type {cell}");
        kin ??= ElementType.DefaultFor(cell, IsPlane && given?.IsShell != true);
        ElementType type = solver.Take(kin)
            ?? throw new MeshHubException($"{file.Name}: {solver.Name} has no element like {kin.Name}");
        type = crossesGaskets && type.Family is "GKPS" or "GKPE" or "GKAX"
            ? new(type.Name, type.Family, cell) { IsCrossed = true } : type;

        // Where a stage changed the order or shape of a plain solid, its new type is no news.
        bool isPlain = given?.Cell.Dimension == 3 && given == ElementType.DefaultFor(given.Cell, plane: false) && type == kin;
        if (type.IsCollapsed)
            Say($"there is no pyramid of this kind, so pyramids are written as {type.Name} with four nodes in one");
        else if (name is not null && !isPlain && !type.Name.Equals(wanted?.Name ?? name, StringComparison.OrdinalIgnoreCase))
            Say($"{cell} cells of element type '{name.ReplaceLineEndings(" ")}' are written as {type.Name}");
        if (solver.Dialect == Dialect.Either && given?.Name != type.Name &&
            type.Name is "C3D5" or "C3D27" or "C3D15V" or "S9R5" or "STRI65")
            file.Warn($"CalculiX has no {type.Name}; --to calculix writes what it takes, and --to abaqus does not warn");
        return type;
    }

    private void Say(string loss)
    {
        if (said.Add(loss))
            file.Lose(loss);
    }
}
