namespace MeshHub.Formats.Abaqus;

/// <summary>
/// What is named outside the data lines that other statements read: single nodes and elements in parameters, the nodes of
/// elements that are no cells, and anything at all under a keyword that we do not know.
/// </summary>
internal sealed class References : IStatements
{
    private static readonly string[] NodeParameters = ["REFNODE", "ROTNODE", "NODE"], HeldSets = ["NSET", "PINNSET", "TIENSET"];
    private readonly List<(Passage Passage, string Parameter, Target Target)> parameters = [];
    private readonly List<(Passage Passage, Row Row, Target?[] Nodes)> axes = [];
    private readonly DeckIndex index;

    public References(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        this.index = index;
        foreach (Passage passage in passages)
        {
            if (passage.Meaning == Meaning.Unknown)
                ForbidChange(passage, needs);
            else if (passage.Meaning is not (Meaning.Nodes or Meaning.Elements or Meaning.Set))
                FindInParameters(passage, needs);
            if (passage.Meaning == Meaning.Plain && passage.Rows is [var row, ..] &&
                (passage.Keyword.Choice("DEFINITION") == "NODES" ||
                passage.Keyword.Choice("TYPE").EndsWith("FLEXIBLE", StringComparison.Ordinal)))
            {
                axes.Add((passage, row, [.. row.Fields.Select(field => field.Contains('.') && Row.IsReal(field, out _) ? null
                    : index.Nodes(passage.Scope, field))]));
                needs.Anchor(axes[^1].Nodes.SelectMany(target => target?.Items ?? []), row.Place, passage.Keyword.Title);
            }
        }
        foreach (PlacedScope scope in index.Scopes)
            FindInElements(scope, needs);
    }

    public void Amend(Draft draft)
    {
        foreach ((Passage passage, string parameter, Target target) in parameters)
        {
            string? name = HeldSets.Contains(parameter) ? draft.WithoutHanging(target, passage) : draft.Names.Of(target, passage);
            if (name != target.Text)
                draft.SetParameter(passage, parameter, name
                    ?? throw passage.Keyword.Place.Error($"{parameter} names what this run removes"));
        }
        foreach ((Passage passage, Row row, Target?[] nodes) in axes)
        {
            string[] fields = [.. row.Fields.Select((field, k) => nodes[k] is { } node ? draft.Names.Of(node, passage)! : field)];
            if (!fields.SequenceEqual(row.Fields))
                draft.Replace(passage, row, [string.Join(", ", fields)]);
        }
    }

    private void FindInParameters(Passage passage, ModelNeeds needs)
    {
        Keyword keyword = passage.Keyword;
        foreach (string parameter in keyword.Name == "RIGIDBODY" ? [.. NodeParameters, .. HeldSets] : NodeParameters)
        {
            if (keyword[parameter] is not { } value || index.Nodes(passage.Scope, value) is not { } target)
                continue;
            parameters.Add((passage, parameter, target));
            if (NodeParameters.Contains(parameter))
                needs.Anchor(target.Items, keyword.Place, keyword.Title);
        }
        if (keyword["ELEMENT"] is { } number && index.Elements(passage.Scope, number) is { Set: null } element)
        {
            parameters.Add((passage, "ELEMENT", element));
            needs.Forbid(keyword.Place, $"{keyword.Title} names one element", [], element.Items);
        }
    }

    // The node that orients a beam serves its children too. CalculiX ignores the further nodes of a solid; those of other
    // elements we do not know.
    private void FindInElements(PlacedScope scope, ModelNeeds needs)
    {
        int[] Points(IEnumerable<int> numbers) => [.. numbers.Select(number => scope.Nodes[number]).Where(point => point >= 0)];
        foreach (ForeignElement element in scope.Scope.Foreign)
        {
            string type = TextDecoding.Excerpt(element.Keyword.Choice("TYPE"));
            needs.Anchor(Points(element.Nodes), element.Keyword.Place, $"element {element.Number} of type {type}");
            if (!element.Known)
                needs.Forbid(element.Keyword.Place, $"elements of type {type} are not known to MeshHub",
                    Points(element.Nodes), []);
        }
        foreach (ElementRun run in scope.Scope.Runs)
        {
            foreach ((int number, int node) in run.Surplus.Where(pair => index.Cell(scope, pair.Key) >= 0))
            {
                int cell = index.Cell(scope, number);
                if (run.Type.Cell.Dimension == 1)
                {
                    needs.Anchor(Points([node]), run.Place, $"element {number}");
                    needs.Label(cell, (run, node));
                }
                if (run.Type.Cell.Dimension > 1 && run.Type.Family != "C3D")
                    needs.Forbid(run.Place, $"elements of type {run.Type.Name} have more nodes than MeshHub knows", [], [cell]);
            }
            if (index.HasParts && run.Numbers.Count > 0)
                run.Numbers.ForEach(number => needs.Label(index.Cell(scope, number), scope.Scope));
        }
    }

    // A whole number may be a node or an element, and so counts as both.
    private void ForbidChange(Passage passage, ModelNeeds needs)
    {
        Keyword keyword = passage.Keyword;
        string title = TextDecoding.Excerpt(keyword.Title);
        if (Grammar.ReadsResults(keyword))
        {
            needs.Forbid(keyword.Place, $"{title} reads another run's results by the numbers of this mesh", null, []);
            return;
        }
        HashSet<int> points = [], cells = [];
        foreach (string field in keyword.Parameters.Where(given => given.Name.Contains("NODE", StringComparison.Ordinal) ||
                given.Name.Contains("ELEMENT", StringComparison.Ordinal) || !Row.IsInt(given.Value, out _))
            .Select(given => given.Value).Concat(passage.Rows.SelectMany(row => row.Fields)).Distinct())
        {
            foreach (DeckSet set in index.FindAll(passage.Scope, field))
                (set.Group.Kind == GroupKind.Points ? points : cells).UnionWith(set.Members);
            if (field.Contains('.') && Row.IsReal(field, out _))
                continue;
            points.UnionWith(index.Nodes(passage.Scope, field)?.Items ?? []);
            cells.UnionWith(index.Elements(passage.Scope, field)?.Items ?? []);
        }
        if (points.Count + cells.Count > 0 || keyword.Has("INPUT"))
            needs.Forbid(keyword.Place, $"{title} names nodes or elements in a way that MeshHub does not know",
                keyword.Has("INPUT") ? null : points, cells);
    }
}
