namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Forces, fluxes and weights at nodes. The lines of one keyword in one direction are one <see cref="NodalLoad"/>: what of it is
/// spread over faces or edges is written anew for the nodes there, and the rest stays on its nodes.
/// </summary>
internal sealed class ConcentratedLoads : IStatements
{
    private readonly List<Patch> patches = [];

    public ConcentratedLoads(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        foreach (Passage passage in passages)
        {
            int column = passage.Keyword.Name is "DISTRIBUTINGCOUPLING" or "CFILM" or "CRADIATE" ? 1 : 2;
            foreach (var alike in passage.Rows.Select(row => (Row: row, Target: index.Nodes(passage.Scope, row[0])))
                .Where(line => line.Target is not null)
                .GroupBy(line => string.Join(',', line.Row.Fields.Where((_, k) => k > 0 && k != column))))
                AddPatches(passage, column, [.. alike.Select(line => (line.Row, line.Target!))], index.Source, needs);
        }
        FindReplacedInPart(passages);
        foreach (Patch patch in patches)
        {
            needs.Name(patch.Spread);
            needs.Anchor(patch.Points.Except(patch.Spread), patch.Lines[0].Row.Place,
                $"the load of {patch.Passage.Keyword.Title}", mayBeCutAway: true);
        }
    }

    /// <summary>Says how the loads are understood, when a stage first changes the mesh under them.</summary>
    public void Explain(Succession before, Succession now, Action<string> warn, Action<string> lose)
    {
        Patch[] changed = [.. patches.Where(patch => patch.Load?.Dimension > 0 &&
            patch.Load.SpreadPoints.Any(now.IsDisturbed) && !patch.Load.SpreadPoints.Any(before.IsDisturbed))];
        foreach (Place place in changed.Where(patch => patch.Stays).Select(patch => patch.Passage.Keyword.Place).Distinct())
            lose($"{place.File}: line {place.Line}: a later step replaces a part of these loads, so they stay on their " +
                "old nodes");
        foreach (var kind in changed.Where(patch => !patch.Stays)
            .GroupBy(patch => (patch.Passage.Keyword.Place.File, patch.Load!.Dimension)))
        {
            long[] lines = [.. kind.Select(patch => patch.Passage.Keyword.Place.Line).Distinct()];
            warn($"{kind.Key.File}: {(lines.Length > 1 ? "lines" : "line")} {string.Join(", ", lines.Take(6))}" +
                $"{(lines.Length > 6 ? " and more" : "")}: the loads at these nodes are taken as spread over the " +
                $"{((string[])["edges", "faces", "solids"])[kind.Key.Dimension - 1]} between them, and keep their resultant " +
                "and distribution");
        }
    }

    public void Amend(Draft draft)
    {
        foreach (Patch patch in patches)
        {
            Passage passage = patch.Passage;
            HashSet<int> spread = patch.Spread.Any(draft.Now.IsDisturbed) ? [.. patch.Spread] : [];
            foreach ((Row row, Target target) in patch.Lines)
            {
                // A set that has grown would bring the whole load to each new node.
                if (!target.Items.Any(spread.Contains) && draft.IsSame(target))
                    draft.Retarget(passage, row, draft.Names.Of(target, passage));
                else
                    draft.Replace(passage, row, target.Items.Where(point => !spread.Contains(point)).Select(draft.Now.Heir)
                        .Where(point => point >= 0).Select(point => row.For(draft.Names.Node(point, passage))));
            }
            if (spread.Count > 0)
                WriteSpread(patch, draft);
        }
    }

    private static void WriteSpread(Patch patch, Draft draft)
    {
        (int[] points, double[] values) = patch.Load!.On(draft.Now.Mesh);
        Row like = patch.Lines[^1].Row;
        string[] fields = [.. Enumerable.Range(0, Math.Max(like.Fields.Length, patch.Column + 1)).Select(k => like[k])];
        double noise = 1e-12 * values.Select(Math.Abs).DefaultIfEmpty().Max();
        List<string> lines = [];
        for (int i = 0; i < points.Length; i++)
        {
            if (patch.Passage.Keyword.Name == "CLOAD" && draft.Now.Blends.RowOf(points[i]) is >= 0 and var row)
                draft.Axes.RequireSame(row, like.Place, patch.Passage.Keyword.Title);

            // A zero is written too, since it replaces the load of an earlier step.
            fields[0] = draft.Names.Node(points[i], patch.Passage);
            fields[patch.Column] = Records.Solved(Math.Abs(values[i]) > noise ? values[i] : 0);
            if (Math.Abs(values[i]) > noise || patch.Passage.Keyword.Name != "DISTRIBUTINGCOUPLING")
                lines.Add(string.Join(", ", fields));
        }
        draft.Insert(patch.Passage, like, lines);
    }

    // The lines fall into units: each set, and each run of numbers between comments, as FreeCAD writes one for each face. Units
    // that share a node are separate loads, such as a point load on top of a pressure. The others complete each other.
    private void AddPatches(Passage passage, int column, List<(Row Row, Target Target)> lines, Mesh source, ModelNeeds needs)
    {
        int[] starts = [.. passage.Rows.Where(passage.FollowsComment).Select(row => row.Line)];
        int UnitOf((Row Row, Target Target) line) => line.Target.IsSpread ? line.Row.Line
            : -2 - (Array.BinarySearch(starts, line.Row.Line) is var at && at >= 0 ? at + 1 : ~at);
        HashSet<int> separate =
            [.. lines.SelectMany(line => line.Target.Items.Select(point => (Point: point, Unit: UnitOf(line))))
            .Distinct().GroupBy(use => use.Point, use => use.Unit).Where(units => units.Count() > 1).SelectMany(units => units)];
        foreach (var part in lines.GroupBy(line => separate.Contains(UnitOf(line)) ? UnitOf(line) : -1))
        {
            var patch = new Patch(passage, column, [.. part]);
            patches.Add(patch);
            double ValueOf(Row row) => column == 1 && row[1].Length == 0 ? 1 : Row.IsReal(row[column], out double value)
                ? value : double.NaN;
            double[] values = [.. patch.Lines.SelectMany(line => Enumerable.Repeat(ValueOf(line.Row), line.Target.Items.Length))];
            patch.Load = new(source, patch.Points, values);
            if (patch.Load.Dimension > 0 &&
                (values.Any(double.IsNaN) || passage.Keyword.Has("USER") || passage.Keyword.Has("SUBMODEL")))
                needs.Forbid(passage.Keyword.Place, $"the values of {passage.Keyword.Title} are not in the deck as numbers",
                    patch.Spread, []);
        }
    }

    // A later step replaces loads node by node. If it names only some nodes of a spread load, the new nodes between those and
    // the others would keep a stale share.
    private void FindReplacedInPart(List<Passage> passages)
    {
        foreach (var alike in patches.Where(patch => patch.Passage.Step > 0).GroupBy(patch =>
            (patch.Passage.Keyword.Name, patch.Lines[0].Row[1], patch.Passage.Keyword.Choice("LOADCASE"),
                patch.Passage.Keyword.Choice("SECTOR"))))
        {
            int[] resets =
                [.. passages.Where(p => p.Keyword.Name == alike.Key.Name && p.Keyword.Choice("OP") == "NEW").Select(p => p.Step)];
            List<Patch> active = [];
            foreach (var step in alike.GroupBy(patch => patch.Passage.Step))
            {
                active.RemoveAll(patch => resets.Any(reset => reset > patch.Passage.Step && reset <= step.Key));
                HashSet<int> named = [.. step.SelectMany(patch => patch.Points)];
                foreach (Patch earlier in active.Where(patch => patch.Spread.Any(named.Contains)).ToArray())
                {
                    Patch? heir = step.FirstOrDefault(patch => !earlier.Spread.Except(patch.Spread).Any());
                    earlier.Stays = heir is null;
                    heir?.Replaces.Add(earlier);
                    active.Remove(earlier);
                }
                active.AddRange(step.Where(patch => patch.Spread.Length > 0));
            }
        }
        for (int i = patches.Count - 1; i >= 0; i--)
            patches[i].Replaces.ForEach(earlier => earlier.Stays |= patches[i].Stays);
    }

    private sealed class Patch(Passage passage, int column, List<(Row Row, Target Target)> lines)
    {
        public Passage Passage => passage;

        /// <summary>The field that holds the amount.</summary>
        public int Column => column;

        public List<(Row Row, Target Target)> Lines => lines;

        public int[] Points { get; } = [.. lines.SelectMany(line => line.Target.Items)];

        public NodalLoad? Load { get; set; }

        /// <summary>Whether the load stays on its nodes, although they cover something.</summary>
        public bool Stays { get; set; }

        public List<Patch> Replaces { get; } = [];

        public ReadOnlyArray<int> Spread => Stays ? default : Load!.SpreadPoints;
    }
}
