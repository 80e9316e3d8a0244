namespace MeshHub.Formats.Abaqus;

/// <summary>What is to be written differently in one passage. Lines that are not named here keep their text.</summary>
internal sealed class Changes
{
    public bool IsDropped { get; set; }

    /// <summary>The parameters that get another value, or with null are left out.</summary>
    public Dictionary<string, string?> Parameters { get; } = [];

    /// <summary>By their place in the transcript: the lines in place of a data line, and those after it.</summary>
    public Dictionary<int, List<string>> Replaced { get; } = [];

    public Dictionary<int, List<string>> Inserted { get; } = [];

    /// <summary>Further data lines.</summary>
    public List<string> Appended { get; } = [];

    /// <summary>Whole further blocks, which come before the keyword and after its data.</summary>
    public List<string> Before { get; } = [];

    public List<string> After { get; } = [];
}

/// <summary>
/// A deck on its way to being written for an edited mesh: the changes so far, and what statements ask to make theirs.
/// </summary>
internal sealed class Draft
{
    private readonly DeckModel model;
    private readonly OutputFile file;
    private readonly Dictionary<Passage, Changes> changes = [];
    private readonly Dictionary<DeckSet, int[]> members = [];
    private readonly Dictionary<(DeckSet, Scope), string> unhung = [];
    private readonly HashSet<(Block, string)> said = [];
    private readonly ILookup<(string, GroupKind, string), Group> groups;

    // Cells come in long runs of one type, and looking a type up by its name costs more than writing the cell.
    private (ElementRun? Run, CellType Cell, ElementType? Written) lastChoice;

    public Draft(DeckModel model, Mesh mesh, Solver solver, string[] wantedTypes, OutputFile file)
    {
        (this.model, this.file, Solver, Now) = (model, file, solver, new(mesh));
        model.Require(Now);
        if (mesh.Lineage!.CellOrigins.Span.ContainsAnyInRange(int.MinValue, -1))
            throw new MeshHubException(
                $"{file.Name}: a stage has added cells that come from no element, so the model has no section for them");
        groups = mesh.Groups.ToLookup(group => (group.Name, group.Kind, group.Role));
        (Names, Types) = (new(model.Index, Now, solver.Dialect), new(mesh, solver, wantedTypes, file));
        Axes = new(model, this);
        Output = new(file.Stream);
        Notes = new(Output, Conventions.CommentSign);
    }

    public Emitter Output { get; }

    /// <summary>A part is put together aside, so the version of its notes comes before the whole part.</summary>
    public NoteLines Notes { get; }

    public Succession Now { get; }

    public Solver Solver { get; }

    public Naming Names { get; }

    public TypeChoice Types { get; }

    public NodeAxes Axes { get; }

    /// <summary>The new nodes and degrees of freedom that have a support in some step.</summary>
    public HashSet<(int Point, int Freedom)> Held { get; } = [];

    /// <summary>Whether nodes or elements are other than in the text.</summary>
    public bool IsRewriting => !Now.IsUnchanged || Names.IsFlattening;

    public Changes this[Passage passage] => changes.TryGetValue(passage, out Changes? known) ? known : changes[passage] = new();

    /// <summary>The type that a present cell is written with.</summary>
    public ElementType TypeOf(int cell)
    {
        ElementRun run = model.Index.RunOf(Now.Lineage.CellOrigins[cell]);
        CellType type = Now.Mesh.Cells.TypeOf(cell);
        if (lastChoice.Written is null || !ReferenceEquals(run, lastChoice.Run) || type != lastChoice.Cell)
        {
            ElementType given = run.Retyping?.Former is { } former && former.Cell == type ? former : run.Type;
            lastChoice = (run, type, given.IsCollapsed && type == given.Cell ? given : Types.For(given.Name, type));
        }
        return lastChoice.Written;
    }

    public void Replace(Passage passage, Row row, IEnumerable<string>? lines)
    {
        if (lines is not null)
            this[passage].Replaced[row.Line] = [.. lines];
    }

    /// <summary>Gives a line another first field, or with null drops it.</summary>
    public void Retarget(Passage passage, Row row, string? name) =>
        Replace(passage, row, name == row[0] ? null : name is null ? [] : [row.For(name)]);

    public void Insert(Passage passage, Row after, IEnumerable<string> lines)
    {
        this[passage].Inserted.TryAdd(after.Line, []);
        this[passage].Inserted[after.Line].AddRange(lines);
    }

    public void Append(Passage passage, string line) => this[passage].Appended.Add(line);

    public void Drop(Passage passage) => this[passage].IsDropped = true;

    public void SetParameter(Passage passage, string name, string? value) => this[passage].Parameters[name] = value;

    /// <summary>Names a loss, once for each block.</summary>
    public void Lose(Passage passage, string message)
    {
        if (said.Add((passage.Block, message)))
            file.Lose($"{passage.Keyword.Title} at line {passage.Keyword.Place.Line} of {passage.Keyword.Place.File}: {message}");
    }

    /// <summary>The present members of a set: those of its group, unless a stage has dropped that.</summary>
    public int[] Members(DeckSet set)
    {
        if (members.TryGetValue(set, out int[]? known))
            return known;
        if (groups[(set.Group.Name, set.Group.Kind, set.Group.Role)].FirstOrDefault() is { } group)
            return members[set] = group.Members.ToArray();
        if (!Now.Lineage.HasLostCells)
            file.Lose($"the group '{set.Group.Name}' is gone, but the deck keeps the set, since its model may need it");
        return members[set] = set.Group.Kind == GroupKind.Points
            ? Now.CoverOf(set.Members).PointsIn(Now.Lineage)
            : [.. Now.ChildrenOf(set.Members).Order()];
    }

    /// <summary>The present points or cells that a field will name.</summary>
    public IEnumerable<int> Present(Target target) => target.Set is { } set ? Members(set)
        : !target.IsNodes ? Now.Children(target.Items[0]).ToArray()
        : Now.Heir(target.Items[0]) is >= 0 and var heir ? [heir] : [];

    /// <summary>Whether a field names the same nodes or the same whole elements as it did.</summary>
    public bool IsSame(Target target) => Present(target).Count() == target.Items.Length && (target.IsNodes
        ? target.Items.All(point => Now.Heir(point) is >= 0 and var heir &&
        Now.Mesh.PointNumber(heir) == Now.Source.PointNumber(point)) &&
            Present(target).SequenceEqual(target.Items.Select(Now.Heir).Order())
        : target.Items.All(Now.IsIntact) &&
        Present(target).SequenceEqual(target.Items.Select(cell => Now.Children(cell)[0]).Order()));

    /// <summary>
    /// The same as <see cref="Naming.Of"/> for a statement that takes a node's freedom, which a hanging node has lost already.
    /// A set with such nodes gets a twin without them.
    /// </summary>
    public string? WithoutHanging(Target target, Passage at)
    {
        if (Now.IsUnchanged || Now.Mesh.Hanging.Count == 0 || target.Set?.IsUnhung == true || !Present(target).Any(Now.Hangs))
            return Names.Of(target, at);
        if (target.Set is not { } set)
            return null;
        if (!unhung.TryGetValue((set, at.Scope.Scope), out string? name))
        {
            unhung[(set, at.Scope.Scope)] = name = SetWriter.SafeName($"{set.Group.Name}_HELD", Names.Taken);
            TailOf(at.Scope).AddRange(SetPassages.Blocks(SetKind.Nset, name, Members(set), at.Scope, this, isUnhung: true));
        }
        return name;
    }

    /// <summary>Where further sets and equations of a scope go: after its last nodes, elements or sets.</summary>
    public List<string> TailOf(PlacedScope scope)
    {
        if (Names.KeepsParts && scope == model.Index.Top &&
            model.Passages.Find(passage => passage.Keyword.Name == "ENDASSEMBLY") is { } end)
            return this[end].Before;
        List<Passage> ofMesh =
            model.Passages.FindAll(passage => passage.Meaning is Meaning.Nodes or Meaning.Elements or Meaning.Set);
        return this[(Names.IsFlattening
            ? model.Passages.FindLast(passage => passage.Keyword.Name is "ENDASSEMBLY" or "ENDPART") : null) ??
            ofMesh.FindLast(passage => passage.Step == 0 && passage.Scope == scope) ?? ofMesh[^1]].After;
    }
}
