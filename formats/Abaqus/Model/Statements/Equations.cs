namespace MeshHub.Formats.Abaqus;

/// <summary>
/// The deck's own linear equations. Their nodes all stay, and <see cref="LinearTies"/> finds those of new nodes.
/// </summary>
internal sealed class Equations : IStatements
{
    private readonly List<Passage> passages;
    private readonly List<(Passage Passage, Term[] Terms)> equations = [];
    private readonly HashSet<Passage> withSets = [], withHanging = [], unreadable = [];
    private readonly List<(Passage Passage, Row Row, Target Target)> removals = [];

    public Equations(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        this.passages = passages;
        foreach (Passage passage in passages.Where(passage => !passage.Block.IsHanging))
        {
            if (Removes(passage))
            {
                removals.AddRange(passage.Rows.Select(row => (passage, row, Target: index.Nodes(passage.Scope, row[0])))
                    .Where(line => line.Target is not null)!);
                continue;
            }
            var fields = new Queue<string>();
            int count = 0;
            foreach (Row row in passage.Rows)
            {
                if (count == 0 && Row.IsInt(row[0], out count))
                    continue;
                Array.ForEach([.. Enumerable.Range(0, (row.Fields.Length + 2) / 3 * 3).Select(k => row[k])], fields.Enqueue);
                if (fields.Count < 3L * count)
                    continue;
                Add(passage, [.. fields.Chunk(3).Take(count)], row.Place, index, needs);
                fields.Clear();
                count = 0;
            }
        }
        needs.KeepSides(equations.SelectMany(equation => equation.Terms).Select(term => term.Point));
    }

    /// <summary>The nodes of a set in the order in which Abaqus pairs them with those of another.</summary>
    public static int[] InOrder(Target target, DeckIndex index)
    {
        if (target.Set is not { } set)
            return target.Items;
        Dictionary<long, int> ranks = [];
        foreach (NumberRange range in set.Definition.IsUnsorted ? set.Definition.Ranges : [])
        {
            for (long number = range.First; number <= range.Last &&
                ranks.Count < target.Items.Length; number += Math.Max(range.Step, 1))
                ranks.TryAdd(number, ranks.Count);
        }
        return [.. target.Items.OrderBy(point => (ranks.GetValueOrDefault(index.NodeNumber(point)), index.NodeNumber(point)))];
    }

    public void Amend(Draft draft)
    {
        Succession now = draft.Now;
        ILookup<Passage, Term[]> of = equations.ToLookup(equation => equation.Passage, equation => equation.Terms);
        foreach (Passage passage in passages.Where(passage => !Removes(passage) || passage.Rows.Count == 0))
        {
            if (Removes(passage) && now.Mesh.Hanging.Count > 0)
                throw passage.Keyword.Place.Error(
                    "REMOVE ALL would remove the equations of the hanging nodes too; refine without --hanging");
            bool losesSome = withHanging.Contains(passage) && draft.IsRewriting;
            if ((passage.Block.IsHanging && draft.IsRewriting) ||
                (losesSome && !of[passage].Any() && !unreadable.Contains(passage)))
                draft.Drop(passage);

            // CalculiX takes no sets here, and a set that has grown no longer pairs up with another.
            bool spellsOut = losesSome ||
                (withSets.Contains(passage) && (!now.IsUnchanged || draft.Solver.Dialect == Dialect.Calculix));
            if (passage.Block.IsHanging || !(spellsOut || draft.Names.IsFlattening || of[passage].Any(terms => Array.Exists(terms,
                term => now.Mesh.PointNumber(now.Heir(term.Point)) != now.Source.PointNumber(term.Point)))))
                continue;
            if (unreadable.Contains(passage))
                throw passage.Keyword.Place.Error(
                    "these equations must be written anew, but not all their nodes and coefficients are known");
            passage.Rows.ForEach(row => draft.Replace(passage, row, []));
            foreach (Term[] terms in of[passage])
                Write(passage, Array.ConvertAll(terms, term => term with { Point = now.Heir(term.Point) }), draft);
        }
        List<Term> added = now.IsUnchanged ? [] : Extend(draft);
        foreach ((Passage passage, Row row, Target target) in draft.IsRewriting ? removals : [])
        {
            // A new node is released with the first of its parents, so that only what the rest cover stays tied.
            int first = Row.IsInt(row[1], out int freedom) ? freedom : 0, last = Row.IsInt(row[2], out freedom) ? freedom : first;
            HashSet<Term> released = [.. added.Where(term => term.Freedom >= first && term.Freedom <= last &&
                now.Blends.Parents[now.Blends.RowOf(term.Point)].ContainsAny(target.Items))];
            added.RemoveAll(released.Contains);
            draft.Replace(passage, row, target.Items.Select(now.Heir).Where(point => point >= 0)
                .Select(point => row.For(draft.Names.Node(point, passage)))
                .Concat(released.Select(term => $"{draft.Names.Node(term.Point, passage)}, {term.Freedom}")));
        }
    }

    // REMOVE is a start of REMOVE ALL, so this finds both.
    private static bool Removes(Passage passage) => passage.Keyword.Has("REMOVEALL");

    // Returns the dependent terms of the further equations.
    private List<Term> Extend(Draft draft)
    {
        Succession now = draft.Now;
        foreach ((Passage passage, Term[] terms) in equations)
        {
            int dependent = now.Heir(terms[0].Point);
            if (now.Hangs(dependent) ||
                terms.Skip(1).Any(term => now.Heir(term.Point) == dependent && term.Point != terms[0].Point))
                throw passage.Keyword.Place.Error(
                    $"node {now.Source.PointNumber(terms[0].Point)} of this equation now hangs, or is welded to another of " +
                    "its nodes");
        }
        var ties = new LinearTies(now, equations.ConvertAll(equation => equation.Terms));
        foreach ((int like, Term[] terms) in ties.Extend((point, freedom) => draft.Held.Contains((point, freedom))).Added)
        {
            if (terms[0].Freedom <= 6)
                draft.Axes.RequireSame(now.Blends.RowOf(terms[0].Point), equations[like].Passage.Keyword.Place, "*EQUATION");
            Write(equations[like].Passage, terms, draft);
        }
        if (ties.CoarseCount > 0)
        {
            draft.Lose(equations[ties.Added[^1].Like].Passage,
                $"{ties.CoarseCount:N0} equations tie new nodes to old ones for want of a partner, so that joint is no finer " +
                    "than it was");
        }
        return ties.Added.ConvertAll(equation => equation.Terms[0]);
    }

    private static void Write(Passage passage, Term[] terms, Draft draft)
    {
        foreach (string line in Records.Equation(terms, point => draft.Names.Node(point, passage)))
            draft.Append(passage, line);
    }

    private void Add(Passage passage, string[][] terms, Place place, DeckIndex index, ModelNeeds needs)
    {
        Target?[] targets = Array.ConvertAll(terms, term => index.Nodes(passage.Scope, term[0]));
        int[][] nodes = Array.ConvertAll(targets, target => target is null ? [] : InOrder(target, index));

        // The reader has made a hanging node of a tied mid-node, and those get their equations anew.
        if (nodes is [[var tied], [var a], [var b]] && index.Source.Hanging.RowOf(tied) is >= 0 and var row &&
            !index.Source.Hanging.Parents[row].ContainsAnyExcept(a, b))
        {
            withHanging.Add(passage);
            return;
        }
        needs.Anchor(nodes.SelectMany(points => points), place, "*EQUATION");
        if (targets.Any(target => target?.Set is not null))
            withSets.Add(passage);
        int freedom = 0;
        double coefficient = 0;
        if (terms.Length == 0 ||
            nodes.Any(points => points.Length == 0 || (points.Length != 1 && points.Length < nodes[0].Length)) ||
            !terms.All(term => Row.IsInt(term[1], out freedom) && Row.IsReal(term[2], out coefficient)))
        {
            unreadable.Add(passage);
            needs.Forbid(place, "not all the nodes and coefficients of this equation are known",
                nodes.SelectMany(points => points), []);
            return;
        }
        for (int i = 0; i < nodes[0].Length; i++)
        {
            equations.Add(
                (passage, [.. terms.Select((term, k) => Row.IsInt(term[1], out freedom) && Row.IsReal(term[2], out coefficient)
                ? new Term(nodes[k][nodes[k].Length == 1 ? 0 : i], freedom, coefficient)
                : default)]));
        }
    }
}
