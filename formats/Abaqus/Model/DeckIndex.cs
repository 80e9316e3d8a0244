namespace MeshHub.Formats.Abaqus;

/// <summary>A set or surface of one scope, and the group that it is in the source mesh.</summary>
internal sealed class DeckSet(PlacedScope scope, NamedSet definition, Group group, bool isUnhung)
{
    public PlacedScope Scope => scope;

    public NamedSet Definition => definition;

    public Group Group => group;

    /// <summary>Whether the deck leaves out the set's hanging nodes, which the group has.</summary>
    public bool IsUnhung => isUnhung;

    public int[] Members => field ??= group.Members.ToArray();
}

/// <summary>What a field of the deck names: points or cells of the source, by a number or as a <paramref name="Set"/>.</summary>
internal sealed record Target(string Text, int[] Items, DeckSet? Set, bool IsNodes)
{
    /// <summary>Whether it is a set that can cover something. A set of one node is as good as a number.</summary>
    public bool IsSpread => Set is not null && Items.Length > 1;
}

/// <summary>Goes between the names and numbers of a deck and the points, cells and groups of the mesh read from it.</summary>
internal sealed class DeckIndex
{
    private readonly Model model;
    private readonly MeshAssembly assembly;
    private readonly Dictionary<NamedSet, DeckSet> sets = new(ReferenceEqualityComparer.Instance);
    private readonly List<(PlacedScope Scope, ElementRun Run, int First)> runs = [];
    private readonly int[] runOfCell, scopeOfPoint;

    public DeckIndex(Model model, MeshAssembly assembly, Mesh source)
    {
        (this.model, this.assembly, Source, Scopes) = (model, assembly, source, [.. assembly.Scopes.Values]);
        (runOfCell, scopeOfPoint) = (new int[source.Cells.Count], new int[source.Points.Length]);
        foreach ((int s, PlacedScope scope) in Scopes.Index())
        {
            scopeOfPoint.AsSpan(scope.Nodes.First, scope.Nodes.Numbers.Length).Fill(s);
            int place = scope.Elements.First;
            foreach (ElementRun run in scope.Scope.Runs)
            {
                runs.Add((scope, run, place));
                for (int end = place + run.Numbers.Count; place < end; place++)
                    runOfCell[assembly.CellAt(place)] = runs.Count - 1;
            }
            foreach (NamedSet set in scope.Scope.Sets.Values)
                sets[set] = new(scope, set, source.Groups[assembly.Groups[set]],
                    scope.Scope.UnhungSets.Contains(set.Name.ToUpperInvariant()));
        }
    }

    public Mesh Source { get; }

    /// <summary>The instances, or else the parts, and last the top level.</summary>
    public PlacedScope[] Scopes { get; }

    public PlacedScope Top => Scopes[^1];

    public bool HasParts => model.Parts.Count > 0;

    public bool HasInstances => model.Instances.Count > 0;

    public IEnumerable<DeckSet> Sets => sets.Values;

    public PlacedScope ScopeOfPoint(int point) => Scopes[scopeOfPoint[point]];

    public PlacedScope ScopeOfCell(int cell) => runs[runOfCell[cell]].Scope;

    public ElementRun RunOf(int cell) => runs[runOfCell[cell]].Run;

    /// <summary>The number of a node within its scope.</summary>
    public long NodeNumber(int point) => ScopeOfPoint(point).Nodes is var nodes ? nodes.Numbers[point - nodes.First] : 0;

    /// <summary>The number of an element within its scope.</summary>
    public long ElementNumber(int cell)
    {
        // The cells of a run follow each other in the mesh, as in the deck.
        (_, ElementRun run, int first) = runs[runOfCell[cell]];
        return run.Numbers[cell - assembly.CellAt(first)];
    }

    /// <summary>The cell with a number in a scope, or -1.</summary>
    public int Cell(PlacedScope scope, long number) => assembly.CellAt(scope.Elements[number]);

    /// <summary>The nodes that a field names; null if it names none.</summary>
    public Target? Nodes(PlacedScope scope, string field) => Resolve(scope, field, SetKind.Nset);

    /// <summary>The elements that a field names; null if it names none that is a cell.</summary>
    public Target? Elements(PlacedScope scope, string field) => Resolve(scope, field, SetKind.Elset);

    /// <summary>The set that a name stands for, which may have an instance in front.</summary>
    public DeckSet? Find(PlacedScope scope, SetKind kind, string field)
    {
        string name = field.Replace("\"", "", StringComparison.Ordinal).Trim();
        NamedSet? set = scope.Scope.Find(kind, name) ?? scope.Scope.Find(kind, Keyword.Squeezed(name));
        if (set is null && Qualified(name) is ({ } instance, var rest))
            set = instance.Scope.Find(kind, rest);
        if (set is null && scope == Top && Scopes.Length == 2)
            set = Scopes[0].Scope.Find(kind, name);
        return set is null ? null : sets[set];
    }

    /// <summary>The sets and surfaces of every kind that a name stands for.</summary>
    public IEnumerable<DeckSet> FindAll(PlacedScope scope, string field) =>
        field.Length == 0 || Row.IsReal(field, out _) ? []
            : Enum.GetValues<SetKind>().Select(kind => Find(scope, kind, field)).OfType<DeckSet>();

    private Target? Resolve(PlacedScope scope, string field, SetKind kind)
    {
        bool isNodes = kind == SetKind.Nset;
        if (!Row.IsInt(field, out int number))
        {
            if (Find(scope, kind, field) is { } set)
                return new(field, set.Members, set, isNodes);
            if (Qualified(field.Replace("\"", "", StringComparison.Ordinal)) is not ({ } instance, var rest) ||
                !Row.IsInt(rest, out number))
                return null;
            scope = instance;
        }
        else if (scope == Top && Scopes.Length == 2 && scope.Of(kind).Numbers.Length == 0)
        {
            // Where an assembly has one instance and no items of its own, exporters leave the instance unsaid.
            scope = Scopes[0];
        }
        return (isNodes ? scope.Nodes[number] : Cell(scope, number)) is >= 0 and var item
            ? new(field, [item], null, isNodes) : null;
    }

    // The name of the assembly may come first.
    private (PlacedScope? Instance, string Local) Qualified(string name) =>
        name.Split('.', StringSplitOptions.TrimEntries) is ([_, _] or [_, _, _]) and var words &&
            model.Instances.TryGetValue(words[^2], out Scope? instance) ? (assembly.Scopes[instance], words[^1]) : (null, "");
}
