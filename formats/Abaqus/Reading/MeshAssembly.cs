using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Makes one mesh of a model: places the instances and the top level one after the other, turns numbers into indices, and
/// then resolves sets, surfaces and equations.
/// </summary>
internal sealed class MeshAssembly(Model model, bool withModel)
{
    public const string RaisedNumbers = "numbers start again in each instance, so those of nodes and elements are raised";
    public const string IdleParts = "skipped parts that have no instance";
    private const string OtherConstraints = "skipped constraints that are not those of hanging nodes";
    private readonly MeshBuilder builder = new();
    private readonly OrderedDictionary<Scope, PlacedScope> placed = [];
    private readonly ElementTypeGroups types = new();
    private readonly Dictionary<string, string> metadata = [];
    private readonly OrderedDictionary<(ElementType Former, CellType Cell), Retyping> retyped = [];
    private int[]? cellOfPlace;

    /// <summary>The instances, or else the parts, and then the top level.</summary>
    public OrderedDictionary<Scope, PlacedScope> Scopes => placed;

    /// <summary>The place among the mesh's groups of each set.</summary>
    public Dictionary<NamedSet, int> Groups { get; private set; } = [];

    public Mesh Build()
    {
        PlaceScopes();
        var groups = new GroupResolver(model, placed, builder);
        foreach (PlacedScope scope in placed.Values)
        {
            foreach (ElementRun run in scope.Scope.Runs)
                AddCells(scope, run, groups);
        }
        UsedNumbers used = AddNumbers();
        groups.AddAll(withStandIns: withModel);
        Groups = groups.Indices;
        builder.Groups.AddRange(types.Build());
        if (model.Title is not ("" or Conventions.DefaultTitle))
            metadata[Deck.Title] = model.Title;
        if (model.Analysis != default)
            metadata[Conventions.Analysis] = model.Analysis.ToString();
        if (retyped.Count > 0)
            metadata[Retyping.Key] = string.Join('\n', retyped.Values.Select(change => change.Words));
        if (groups.SawCalculixLabel)
            metadata[Conventions.CalculixLabels] = "yes";
        Parentage hanging = FindHanging();
        foreach (NamedSet set in model.Instances.Values.Prepend(model.Top).SelectMany(scope =>
            scope.Sets.Values.Where(set => scope.UnhungSets.Contains(set.Name.ToUpperInvariant()))))
        {
            if (set.Kind is SetKind.Nset or SetKind.NodeSurface && Groups.TryGetValue(set, out int g))
                builder.Groups[g] = builder.Groups[g] with { Members = hanging.Complete(builder.Groups[g].Members) };
        }
        return MarkRoles(builder.Build() with { Hanging = hanging, Metadata = metadata, UsedNumbers = used });
    }

    /// <summary>The cell of the mesh for an index of a <see cref="Numbering"/>, which counts in the deck's order.</summary>
    public int CellAt(int place) => place < 0 ? -1
        : (cellOfPlace ??= Arrays.Invert(builder.Cells.Build(builder.Points.Count).Added, builder.Cells.Count))[place];

    private Mesh MarkRoles(Mesh mesh)
    {
        List<int> bolts = [];
        Dictionary<int, int> stacks = [];
        foreach ((Keyword keyword, Scope defining) in model.Sections)
        {
            foreach (PlacedScope scope in placed.Values.Where(scope => scope.Scope == defining || scope.Scope.Part == defining))
            {
                if (keyword.Name == "PRE-TENSIONSECTION" && int.TryParse(keyword["ELEMENT"], out int number) &&
                    scope.Elements[number] >= 0)
                    bolts.Add(CellAt(scope.Elements[number]));
                if (keyword.Choice("STACKDIRECTION") is ['1' or '2'] axis &&
                    scope.Scope.Find(SetKind.Elset, keyword["ELSET"] ?? "") is { } set)
                {
                    foreach (int cell in mesh.Groups[Groups[set]].Members)
                        stacks[cell] = axis[0] - '0';
                }
            }
        }
        return ElementRoles.Mark(mesh, model.Sections.Count > 0, bolts, stacks);
    }

    // The top level comes last: in an assembly it has only reference points, whose numbers matter least.
    private void PlaceScopes()
    {
        foreach (Scope part in model.Parts.Values.Where(part => model.Instances.Count > 0 && !part.IsInstanced))
            model.Tally.Add(IdleParts, part.Name);
        foreach (Scope scope in model.Instances.Values.Append(model.Top).Where(scope => scope.HasNormals))
            model.Tally.Lose("dropped the normals that follow the coordinates in", "*NODE");
        int cells = 0;
        foreach (Scope scope in (model.Instances.Count > 0 ? model.Instances : model.Parts).Values.Append(model.Top))
        {
            placed[scope] = PlacedScope.Of(scope, builder.Points, cells, model.Tally);
            cells += placed[scope].Elements.Numbers.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCells(PlacedScope scope, ElementRun run, GroupResolver groups)
    {
        ReadOnlySpan<int> given = CollectionsMarshal.AsSpan(run.Nodes);
        int width = run.Type.Cell.NodeCount, length = run.Type.Slots.Length, first = builder.Cells.Count;
        int[] nodes = Arrays.Allocate<int>((long)width * run.Numbers.Count), slots = IsCrossed(scope, run) ? [0, 1, 3, 2]
            : run.Type.Slots;
        int[] order = [.. Enumerable.Range(0, width).Select(node => Array.IndexOf(slots, node))];
        for (int i = 0, record = 0, k = 0; i < nodes.Length; i++, (record, k) = k + 1 < width ? (record, k + 1)
            : (record + length, 0))
        {
            int from = record + order[k];
            PlacedScope owner = run.Owners.Count > 0 && run.Owners.TryGetValue(from, out Scope? other) ? placed[other] : scope;
            if ((nodes[i] = owner.Nodes[given[from]]) < 0)
                throw run.Place.Error(
                    $"element {run.Numbers[i / width]} under this keyword uses node {given[from]}, which is not defined");
        }
        if (nodes.Length == 0)
            return;
        builder.Cells.AddRange(run.Type.Cell, nodes);
        groups.NoteRun(first, run.Type, nodes);

        // A group can have only one present type for each shape.
        if (run.Retyping is { } change &&
            (retyped.TryAdd((change.Former, run.Type.Cell), change) || retyped[(change.Former, run.Type.Cell)] == change))
        {
            types.Add(change.Former.Name, first, run.Numbers.Count);
            return;
        }

        // The plain solids are what the writer chooses anyway.
        bool plain = run.Type.Cell.Dimension is 0 or 3 && run.Type == ElementType.DefaultFor(run.Type.Cell, plane: false);
        if (!run.Chosen && !plain && !(run.Type.IsCollapsed && run.Type.Name == "C3D8"))
            types.Add(run.Type.Name, first, run.Numbers.Count);
    }

    // A plane gasket lists its top face in the direction of its bottom face, but some programs write it as a loop.
    private bool IsCrossed(PlacedScope scope, ElementRun run)
    {
        if (run.Type is not { Family: "GKPS" or "GKPE" or "GKAX" } || run.Nodes.Count < 4 ||
            run.Nodes.Take(4).Any(n => scope.Nodes[n] < 0))
            return false;
        Vec3 At(int k) => builder.Points[scope.Nodes[run.Nodes[k]]];
        if ((At(1) - At(0)).Dot(At(3) - At(2)) <= 0)
            return false;
        metadata[Conventions.CrossedGaskets] = "yes";
        return true;
    }

    private UsedNumbers AddNumbers()
    {
        long[] nodeOffsets = Join([.. placed.Values.Select(scope => scope.Nodes)], builder.PointNumbers);
        long[] cellOffsets = Join([.. placed.Values.Select(scope => scope.Elements)], builder.CellNumbers);
        List<string> offsets = [];
        foreach ((int i, Scope scope) in placed.Keys.Index().Where(pair => nodeOffsets[pair.Index] + cellOffsets[pair.Index] > 0))
        {
            offsets.Add($"{nodeOffsets[i]} {cellOffsets[i]} {scope.Name}");
            model.Tally.Add(RaisedNumbers,
                $"{(scope == model.Top ? "assembly" : scope.Name)} +{nodeOffsets[i]} +{cellOffsets[i]}");
        }
        if (offsets.Count > 0)
            metadata[Conventions.Offsets] = string.Join('\n', offsets);
        return new(builder.PointNumbers.DefaultIfEmpty().Max(), Math.Max(builder.CellNumbers.DefaultIfEmpty().Max(),
            placed.Keys.SelectMany((scope, i) => scope.Foreign.Select(element => element.Number + cellOffsets[i]))
                .DefaultIfEmpty().Max()));
    }

    /// <summary>
    /// Lists the numbers of all scopes, raised above the earlier ones where any collide, and returns by how much.
    /// </summary>
    private static long[] Join(Numbering[] scopes, List<long> all)
    {
        long[] offsets = new long[scopes.Length];
        foreach (Numbering scope in scopes)
            all.AddRange(scope.Numbers);
        Span<long> numbers = CollectionsMarshal.AsSpan(all);
        if (scopes.Count(scope => scope.Numbers.Length > 0) < 2 || new NumberMap(numbers).Repeated is null)
            return offsets;
        long highest = long.MinValue;
        foreach ((int i, Numbering scope) in scopes.Index().Where(pair => pair.Item.Numbers.Length > 0))
        {
            long least = scope.Numbers.Min();
            offsets[i] = least > highest ? 0 : highest + 1 - Math.Min(least, 1);
            foreach (ref long number in numbers.Slice(scope.First, scope.Numbers.Length))
                highest = Math.Max(highest, number += offsets[i]);
        }
        return offsets;
    }

    // In a model, an equation that is not ours stays an equation.
    // A model keeps its own equations, but for those that tie a mid-node to its edge, as beside linear elements: a stage has to
    // move such ties to the new mid-nodes.
    private Parentage FindHanging()
    {
        var hanging = new HangingConstraints(builder.Points);
        var cells = new Lazy<CellList>(() => builder.Cells.Build(builder.Points.Count).Cells);
        foreach (PlacedScope scope in placed.Values)
        {
            foreach (Equation equation in scope.Scope.Equations)
            {
                Term[] terms = [.. equation.Terms.Select(term => new Term(
                    term.Node is { } node ? (node.Owner is null ? scope : placed[node.Owner]).Nodes[node.First] : -1,
                    term.Freedom, term.Coefficient))];
                bool isOwn = withModel && !equation.Declared;
                if ((!isOwn || TiesMidNode(terms, cells)) && !hanging.TryAdd(terms, equation.Declared) && !isOwn)
                    model.Tally.Lose(OtherConstraints, "*EQUATION");
            }
        }
        (Parentage found, int rejected) = hanging.Build(_ => Freedoms);
        if (rejected > 0 && !withModel)
            model.Tally.Lose(OtherConstraints, "*EQUATION", rejected);
        return found;
    }

    private static bool TiesMidNode(Term[] terms, Lazy<CellList> cells)
    {
        if (terms is not [{ Point: >= 0 } node, { Point: >= 0 } a, { Point: >= 0 } b] || a.Coefficient != b.Coefficient)
            return false;
        foreach (int cell in cells.Value.PointCells[a.Point])
        {
            ReadOnlySpan<int> nodes = cells.Value[cell], edges = ReferenceCell.Edges(cells.Value.TypeOf(cell).Shape);
            int k = 2 * (nodes.IndexOf(node.Point) - cells.Value.Corners(cell).Length);
            if (k >= 0 && k < edges.Length &&
                !((ReadOnlySpan<int>)[a.Point, b.Point]).ContainsAnyExcept(nodes[edges[k]], nodes[edges[k + 1]]))
                return true;
        }
        return false;
    }

    private int[] Freedoms => field ??= FindFreedoms();

    private int[] FindFreedoms()
    {
        ElementType[] all = [.. placed.Keys.SelectMany(scope => scope.Runs).Select(run => run.Type).Distinct()];
        int dimension = all.Select(type => type.Cell.Dimension).DefaultIfEmpty().Max();
        return model.Analysis == Analysis.Thermal ? [11] : new Solver(Dialect.Either, model.Analysis).Freedoms(
            Array.FindAll(all, type => type.Cell.Dimension == dimension), dimension < 3 &&
                builder.Points.TrueForAll(point => point.Z == 0));
    }
}
