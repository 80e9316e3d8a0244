namespace MeshHub.Formats.Nastran;

/// <summary>The deck's own MPC cards. Their grids all stay, and <see cref="LinearTies"/> finds those of new grids.</summary>
internal sealed class Equations : IStatements
{
    private readonly List<(Entry Entry, int Set, Term[] Terms)> equations = [];

    public Equations(BulkIndex index)
    {
        index.Take("MPC", entry =>
        {
            Constraint constraint = index.Data.Constraints[entry.Ordinal];
            if (constraint.IsHanging || constraint.Terms.Length == 0)
                return;
            Term[] terms = Array.ConvertAll(constraint.Terms, term => term with { Point = index.Grids[term.Point] });
            index.Needs.Anchor(terms.Select(term => term.Point).Where(point => point >= 0), entry.Place, entry.Name);
            equations.Add((entry, constraint.Set, terms));
        });

        // The ties know only grids, so a face that depends on scalar points cannot be extended.
        foreach (var set in equations.Where(equation => equation.Terms[0].Point >= 0 && !IsOnGrids(equation.Terms))
            .GroupBy(equation => (equation.Set, equation.Terms[0].Freedom)).Where(set => set.Count() > 1))
        {
            int[] points = [.. set.Select(equation => equation.Terms[0].Point)];
            var cover = new NodeCover(index.Source, points);
            index.Needs.Forbid(set.First().Entry.Place, "MPC makes an edge or a face depend on scalar points",
                points.Where(point => cover.DimensionAt(point) > 0), []);
        }
    }

    /// <summary>The fields of an MPC: two terms on each line, from its second field on.</summary>
    public static Datum[] Fields(long set, IEnumerable<Term> terms, Draft draft) =>
    [
        set,
        .. terms.SelectMany((term, k) => (Datum[])
            [.. new Datum[k > 0 && k % 2 == 0 ? 2 : 0], draft.Grid(term.Point), term.Freedom, term.Coefficient]),
    ];

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, _, Term[] terms) in equations)
        {
            if (terms[0].Point >= 0)
                draft.RequireUnhung(draft.Now.Heir(terms[0].Point), 1 << terms[0].Freedom, entry);
            foreach (int at in entry.Every(1, 1).Where(at => at % 8 is 1 or 4 && draft.GridFor(entry.Int(at)) != entry.Int(at)))
                draft.Set(entry, at, draft.GridFor(entry.Int(at)));

            // Two grids that were made equal have been welded into one.
            if (terms is [var a, var b] && IsOnGrids(terms) && a.Freedom == b.Freedom && a.Coefficient == -b.Coefficient &&
                a.Point != b.Point && draft.Now.Heir(a.Point) == draft.Now.Heir(b.Point))
                draft.Replace(entry, []);
        }
        bool IsTaken(int point, int freedom) =>
            ((draft.Held[point] | draft.Dependent[point]) & (freedom == 1 ? 0b11 : 1 << freedom)) != 0;
        foreach (var set in equations.Where(equation => IsOnGrids(equation.Terms)).GroupBy(equation => equation.Set))
        {
            Entry[] entries = [.. set.Select(equation => equation.Entry)];
            LinearTies ties = new LinearTies(draft.Now, [.. set.Select(equation => equation.Terms)]).Extend(IsTaken);
            if (ties.CoarseCount > 0)
                draft.Lose(entries[0], "some new grids have no partner and follow the old ones, so the joint is no finer");
            foreach ((int like, Term[] terms) in ties.Added.Where(tie => !IsTaken(tie.Terms[0].Point, tie.Terms[0].Freedom)))
            {
                draft.RequireSameAxes(terms[0].Point, 1 << terms[0].Freedom, entries[like]);
                draft.Add(entries[like], new("MPC", Fields(set.Key, terms, draft)));
            }
        }
    }

    private static bool IsOnGrids(Term[] terms) => Array.TrueForAll(terms, term => term.Point >= 0);
}
