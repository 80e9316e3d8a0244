using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Makes one mesh of a model: places the instances and the top level one after the other, turns numbers into indices, and
/// then resolves sets, surfaces and equations.
/// </summary>
internal sealed class MeshAssembly(Model model)
{
    private readonly MeshBuilder builder = new();
    private readonly OrderedDictionary<Scope, PlacedScope> placed = [];
    private readonly ElementTypeGroups types = new();
    private readonly Dictionary<string, string> metadata = [];

    public Mesh Build()
    {
        PlaceScopes();
        var groups = new GroupResolver(model, placed, builder);
        foreach (PlacedScope scope in placed.Values)
        {
            foreach (ElementRun run in scope.Scope.Runs)
                AddCells(scope, run, groups);
        }
        AddNumbers();
        groups.AddAll();
        builder.Groups.AddRange(types.Build());
        if (model.Title is not ("" or Conventions.DefaultTitle))
            metadata[Deck.Title] = model.Title;
        return builder.Build() with { Hanging = FindHanging(), Metadata = metadata };
    }

    // The top level comes last: in an assembly it has only reference points, whose numbers matter least.
    private void PlaceScopes()
    {
        foreach (Scope part in model.Parts.Values.Where(part => model.Instances.Count > 0 && !part.IsInstanced))
            model.Tally.Add("skipped parts that have no instance", part.Name);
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
        ReadOnlySpan<int> given = CollectionsMarshal.AsSpan(run.Nodes), order = run.Type.NodeOrder;
        int width = run.Type.Cell.NodeCount, first = builder.Cells.Count;
        int[] nodes = Arrays.Allocate<int>(given.Length);
        for (int i = 0; i < nodes.Length; i++)
        {
            int from = order.IsEmpty ? i : i - (i % width) + order[i % width];
            PlacedScope owner = run.Owners.Count > 0 && run.Owners.TryGetValue(from, out Scope? other) ? placed[other] : scope;
            if ((nodes[i] = owner.Nodes[given[from]]) < 0)
                throw run.Place.Error(
                    $"element {run.Numbers[i / width]} under this keyword uses node {given[from]}, which is not defined");
        }
        if (nodes.Length == 0)
            return;
        builder.Cells.AddRange(run.Type.Cell, nodes);
        groups.NoteRun(first, run.Type, nodes);

        // The plain solids are what the writer chooses anyway.
        bool plain = run.Type.Cell.Dimension is 0 or 3 && run.Type == ElementType.DefaultFor(run.Type.Cell, plane: false);
        if (!run.Chosen && !plain)
            types.Add(run.Type.Name, first, run.Numbers.Count);
    }

    private void AddNumbers()
    {
        long[] nodeOffsets = Join([.. placed.Values.Select(scope => scope.Nodes)], builder.PointNumbers);
        long[] cellOffsets = Join([.. placed.Values.Select(scope => scope.Elements)], builder.CellNumbers);
        List<string> offsets = [];
        foreach ((int i, Scope scope) in placed.Keys.Index().Where(pair => nodeOffsets[pair.Index] + cellOffsets[pair.Index] > 0))
        {
            offsets.Add($"{nodeOffsets[i]} {cellOffsets[i]} {scope.Name}");
            model.Tally.Add("numbers start again in each instance, so those of nodes and elements are raised",
                $"{(scope == model.Top ? "assembly" : scope.Name)} +{nodeOffsets[i]} +{cellOffsets[i]}");
        }
        if (offsets.Count > 0)
            metadata[Conventions.Offsets] = string.Join('\n', offsets);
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

    private Parentage FindHanging()
    {
        var hanging = new HangingConstraints(builder.Points);
        foreach (PlacedScope scope in placed.Values)
        {
            foreach (Equation equation in scope.Scope.Equations)
            {
                int[] points = [.. equation.Terms.Select(term =>
                    term.Node is { } node ? (node.Owner is null ? scope : placed[node.Owner]).Nodes[node.First] : -1)];
                if (equation.Terms.Exists(term => term.Freedom != equation.Terms[0].Freedom) ||
                    !hanging.TryAdd(points, [.. equation.Terms.Select(term => term.Coefficient)], equation.Declared))
                {
                    model.Tally.Add("skipped constraints that are not those of hanging nodes", "*EQUATION");
                }
            }
        }
        return hanging.Build();
    }
}
