namespace MeshHub.Formats.Abaqus;

/// <summary>
/// The constraints under *MPC. Nodes that stay in a plane or on a line gain those between them. Links from node to node are
/// extended like equations. A mean rotation and a distance are about their nodes alone. Any other stops a change at its nodes.
/// </summary>
internal sealed class Constraints : IStatements
{
    private readonly List<Constraint> constraints = [];
    private readonly DeckIndex index;

    public Constraints(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        this.index = index;
        foreach (Passage passage in passages)
        {
            foreach (Row row in passage.Rows)
            {
                // A further line has no name: in Abaqus it starts with 0, and in CalculiX with a node or a set.
                bool goesOn = constraints is [.., var last] && last.Passage == passage &&
                    (Row.IsInt(row[0], out _) || index.Nodes(passage.Scope, row[0]) is not null) && !passage.Keyword.Has("USER");
                if (!goesOn)
                    constraints.Add(new(passage, Keyword.Squeezed(row[0]), [], []));
                constraints[^1].Rows.Add(row);
                constraints[^1].Targets.AddRange(row.Fields.Skip(goesOn ? 0 : 1).Select(f => index.Nodes(passage.Scope, f))
                    .OfType<Target>());
            }
        }
        foreach (Constraint constraint in constraints)
        {
            (Place place, string what) = (constraint.Rows[0].Place, $"the constraint {TextDecoding.Excerpt(constraint.Name)}");
            int[] points = [.. constraint.Targets.SelectMany(target => target.Items)];
            needs.Anchor(points, place, what);
            if (constraint.Name is not ("PLANE" or "STRAIGHT" or "MEANROT" or "DIST") && !constraint.IsLink)
                needs.Forbid(place, $"{what} names nodes in a way that MeshHub does not know", points, []);
        }
    }

    public void Amend(Draft draft)
    {
        if (!draft.IsRewriting)
            return;
        foreach (Constraint constraint in constraints.Where(constraint => !constraint.IsLink))
        {
            Passage passage = constraint.Passage;
            bool grows = constraint.Name is "PLANE" or "STRAIGHT";
            IEnumerable<int> Nodes(Target target) => Equations.InOrder(target, index).Select(draft.Now.Heir);
            string[] fields =
                [.. constraint.Targets.SelectMany(target => draft.IsSame(target) ? [draft.Names.Of(target, passage)!]
                : grows ? [draft.WithoutHanging(target, passage)!]
                : Nodes(target)
                .SelectMany(point => Enumerable.Repeat(draft.Names.Node(point, passage), constraint.Name == "MEANROT" ? 3 : 1))),
                .. (grows ? Lists.Gained([.. constraint.Targets], draft) : []).Select(point => draft.Names.Node(point, passage))];
            if (fields.SequenceEqual(constraint.Targets.Select(target => target.Text)))
                continue;
            constraint.Rows.ForEach(row => draft.Replace(passage, row, []));
            draft.Insert(passage, constraint.Rows[0],
                fields.Prepend(constraint.Rows[0][0]).Chunk(12).Select(line => string.Join(", ", line)));
        }
        foreach (var alike in constraints.Where(constraint => constraint.IsLink).GroupBy(constraint => constraint.Name))
            ExtendLinks([.. alike], draft);
    }

    private void ExtendLinks(Constraint[] links, Draft draft)
    {
        List<(Constraint Link, Term[] Terms)> pairs = [];
        void Write(Constraint link, int dependent, int other) => draft.Insert(link.Passage, link.Rows[^1],
            [$"{link.Rows[0][0]}, {draft.Names.Node(dependent, link.Passage)}, {draft.Names.Node(other, link.Passage)}"]);
        foreach (Constraint link in links)
        {
            int[] first = Equations.InOrder(link.Targets[0], index), second = Equations.InOrder(link.Targets[1], index);
            bool keepsText = !draft.Names.IsFlattening && link.Targets.TrueForAll(draft.IsSame);
            link.Rows.ForEach(row => draft.Replace(link.Passage, row, keepsText ? null : []));
            for (int i = 0; i < first.Length && (second.Length == 1 || i < second.Length); i++)
            {
                pairs.Add((link, [new(first[i], 0, 1), new(second[second.Length == 1 ? 0 : i], 0, -1)]));
                if (!keepsText)
                    Write(link, draft.Now.Heir(first[i]), draft.Now.Heir(pairs[^1].Terms[1].Point));
            }
        }
        foreach ((int like, Term[] terms) in new LinearTies(draft.Now, pairs.ConvertAll(pair => pair.Terms))
            .Extend((_, _) => false).Added)
        {
            Constraint link = pairs[like].Link;
            if (terms.Length != 2)
                throw link.Rows[0].Place.Error(
                    $"the constraints {link.Name} join two faces node by node, and this run divides those differently");
            Write(link, terms[0].Point, terms[1].Point);
        }
    }

    private sealed record Constraint(Passage Passage, string Name, List<Row> Rows, List<Target> Targets)
    {
        public bool IsLink => Name is "TIE" or "PIN" or "BEAM" or "LINK" or "ELBOW" && Targets.Count == 2;
    }
}
