namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Lists of nodes or elements: a surface of nodes, the rim of a submodel, the elements that a step removes. Nodes gain those
/// on what they cover, and elements give way to their children.
/// </summary>
internal sealed class Lists : IStatements
{
    private readonly List<(Passage Passage, List<(Row Row, Target?[] Targets)> Lines)> lists = [];

    public Lists(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        foreach (Passage passage in passages)
        {
            bool ofNodes = passage.Meaning == Meaning.NodeList;
            List<(Row Row, Target?[] Targets)> lines = passage.Rows.ConvertAll(row => (row, row.Fields.Select((field, k) =>
                k > 0 && IsSurface(passage) ? null : ofNodes ? index.Nodes(passage.Scope, field)
                    : index.Elements(passage.Scope, field)).ToArray()));
            lists.Add((passage, lines));
            int[] numbered = [.. Targets(lines).Where(target => target.Set is null).SelectMany(target => target.Items)];
            if (ofNodes)
                needs.Name(numbered);
            else
                Array.ForEach(numbered, cell => needs.Label(cell, passage));

            // Abaqus lets each node of a surface have an area.
            if (IsSurface(passage) &&
                lines.Exists(line => line.Row[1].Length > 0 && !(Row.IsReal(line.Row[1], out double area) && area == 1)) &&
                Targets(lines).SelectMany(target => target.Items).ToArray() is { Length: > 1 } points)
                needs.Forbid(passage.Keyword.Place, "the nodes of this surface have areas of their own", points, []);
        }
    }

    /// <summary>The new nodes on what some targets cover, other than those that their sets have gained.</summary>
    public static IEnumerable<int> Gained(Target[] targets, Draft draft)
    {
        int[] numbered =
            draft.Now.Source.Hanging.Complete(targets.Where(target => !target.IsSpread).SelectMany(target => target.Items));
        IReadOnlyCollection<int>[] sets = [.. targets.Where(target => target.IsSpread).Select(target => target.Items), numbered];
        return draft.Now.RowsOn([.. sets.Where(set => set.Count > 0)]).Select(row => draft.Now.Blends.Children[row])
            .Concat(numbered.Select(draft.Now.Heir)).Except(targets.SelectMany(draft.Present))
            .Where(point => point >= 0 && !draft.Now.Hangs(point)).Order();
    }

    public void Amend(Draft draft)
    {
        foreach ((Passage passage, List<(Row Row, Target?[] Targets)> lines) in lists)
        {
            foreach ((Row row, Target?[] targets) in lines)
            {
                string[] fields =
                    [.. row.Fields.SelectMany((field, k) => targets[k] is { } target ? Names(target, passage, draft) : [field])];
                if (!fields.SequenceEqual(row.Fields))
                {
                    draft.Replace(passage, row, IsSurface(passage) && fields.Length < row.Fields.Length ? []
                        : fields.Chunk(Records.FieldsOnLine / 2).Select(line => string.Join(", ", line)));
                }
            }
            foreach (int point in passage.Meaning == Meaning.NodeList && !draft.Now.IsUnchanged
                ? Gained([.. Targets(lines)], draft) : [])
                draft.Append(passage, draft.Names.Node(point, passage) + ",");
        }
    }

    private static bool IsSurface(Passage passage) => passage.Keyword.Name == "SURFACE";

    private static IEnumerable<Target> Targets(List<(Row Row, Target?[] Targets)> lines) =>
        lines.SelectMany(line => line.Targets).OfType<Target>();

    private static IEnumerable<string> Names(Target target, Passage passage, Draft draft) =>
        target is { IsNodes: false, Set: null } && !draft.IsSame(target)
            ? draft.Present(target).Select(cell => draft.Names.Element(cell, passage))
            : (target.IsNodes ? draft.WithoutHanging(target, passage) : draft.Names.Of(target, passage)) is { } name
            ? [name] : [];
}
