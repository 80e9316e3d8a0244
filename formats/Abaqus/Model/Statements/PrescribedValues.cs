namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Supports, prescribed values, temperatures and initial conditions. The steps are played through, one degree of freedom at a
/// time, with what each old node has and what the text so far gives each new one. Where that is not the blend of its parents,
/// a line is added. A support reaches only what its nodes cover; a field reaches everywhere, and is 0 where it is not given.
/// </summary>
internal sealed class PrescribedValues : IStatements
{
    private static readonly Dictionary<string, int[]> Labels = new()
    {
        ["ENCASTRE"] = [1, 2, 3, 4, 5, 6],
        ["PINNED"] = [1, 2, 3],
        ["XSYMM"] = [1, 5, 6],
        ["YSYMM"] = [2, 4, 6],
        ["ZSYMM"] = [3, 4, 5],
        ["XASYMM"] = [2, 3, 4],
        ["YASYMM"] = [1, 3, 5],
        ["ZASYMM"] = [1, 2, 6],
    };

    private readonly List<Passage> passages;
    private readonly List<(Passage Passage, Row Row, Target Target)> rows = [];
    private readonly OrderedDictionary<string, List<Entry>> channels = [];

    // The thickness that its section gives a node, for want of one of its own.
    private readonly Dictionary<int, Entry> thicknesses = [];

    public PrescribedValues(List<Passage> passages, List<Passage> sections, DeckIndex index, ModelNeeds needs)
    {
        this.passages = passages;
        if (passages.Exists(passage => passage.Keyword.Name == "NODALTHICKNESS"))
            sections.ForEach(section => AddThickness(section, index));
        foreach ((int order, Passage passage) in passages.Index())
        {
            foreach (Row row in passage.Rows)
            {
                if (index.Nodes(passage.Scope, row[0]) is not { } target)
                    continue;
                rows.Add((passage, row, target));
                foreach ((int freedom, string[] values) in Parse(passage, row))
                {
                    string channel = $"{FamilyOf(passage, order)}|{freedom}|{(freedom < 0 && IsSupport(passage) ? row[1] : "")}";
                    channels.TryAdd(channel, []);
                    channels[channel].Add(new(passage, order, row.Place, target, freedom, values)
                    {
                        IsSymmetry = row[1].EndsWith("SYMM", StringComparison.OrdinalIgnoreCase),
                    });
                }
            }
        }
        foreach (IEnumerable<Entry> pool in Pools)
        {
            needs.Name(pool.Where(entry => !entry.Target.IsSpread).SelectMany(entry => entry.Target.Items));
            if (pool.DistinctBy(entry => entry.Target.Set).Count() > 1)
                needs.KeepBorder(pool.SelectMany(entry => entry.Target.Items));
        }
    }

    // The supports that are alike in one degree of freedom and one step.
    private IEnumerable<IEnumerable<Entry>> Pools => channels.Values.SelectMany(entries =>
        entries.Where(entry => IsSupport(entry.Passage)).GroupBy(entry => (entry.Passage.Step, entry.Passage.Signature)));

    public IEnumerable<HeldSets> Supports(Mesh source) => Pools.Select(pool =>
        new HeldSets(SetsOf(pool, source.Hanging),
            point => (pool.FirstOrDefault(entry => entry.Target.Items.Contains(point)) ?? pool.First()).Place)
        {
            OnPlane = [.. pool.Where(entry => entry.IsSymmetry).SelectMany(entry => entry.Target.Items)],
        });

    public void Amend(Draft draft)
    {
        foreach ((Passage passage, Row row, Target target) in rows)
        {
            string? name = IsSupport(passage) ? draft.WithoutHanging(target, passage) : draft.Names.Of(target, passage);
            if (name is not null && draft.Solver.Dialect == Dialect.Calculix &&
                Labels.TryGetValue(row[1].ToUpperInvariant(), out int[]? held))
                draft.Replace(passage, row, held.Select(freedom => $"{name}, {freedom}, {freedom}"));
            else
                draft.Retarget(passage, row, name);
        }
        if (draft.Now.IsUnchanged)
            return;
        List<(Entry Entry, int Point, string[] Values)> added = [];
        List<(Entry Entry, int Row)> supported = [];
        foreach (List<Entry> entries in channels.Values)
        {
            Passage last = entries[^1].Passage;
            new Replay(draft, added, supported)
                .Run(entries, Resets(last), last.Keyword.Name == "NODALTHICKNESS" ? thicknesses : []);
        }
        foreach ((Entry entry, int row) in supported.Where(pair => pair.Entry.Freedom is >= 1 and <= 6))
        {
            // A node that is held in every direction is so along any axes.
            int point = draft.Now.Blends.Children[row], first = entry.Freedom < 4 ? 1 : 4;
            if (entry.Values.Any(value => !Row.IsReal(value, out double x) || x != 0) ||
                !Enumerable.Range(first, 3).All(freedom => draft.Held.Contains((point, freedom))))
                draft.Axes.RequireSame(row, entry.Place, entry.Passage.Keyword.Title);
        }
        foreach (var node in added.GroupBy(item => (item.Entry.Passage, item.Point)).OrderBy(node => node.Key.Point))
        {
            foreach (string rest in Ranges(
                [.. node.Select(item => (item.Entry.Freedom, item.Values)).OrderBy(item => item.Freedom)], node.Key.Passage))
                draft.Append(node.Key.Passage, $"{draft.Names.Node(node.Key.Point, node.Key.Passage)}, {rest}".TrimEnd());
        }
    }

    private void AddThickness(Passage section, DeckIndex index)
    {
        int count = section.Keyword.Name == "BEAMSECTION" ? 2 : 1;
        if (section.Rows is not [var row, ..] || section.Keyword.Has("COMPOSITE") ||
            index.Elements(section.Scope, section.Keyword["ELSET"] ?? "") is not { } target)
            return;
        var entry = new Entry(section, -1, row.Place, target, -1, [.. row.Fields.Take(count)]);
        foreach (int point in target.Items.SelectMany(cell => index.Source.Cells[cell].ToArray()))
            thicknesses.TryAdd(point, entry);
    }

    private static bool IsSupport(Passage passage) => passage.Meaning == Meaning.Support;

    // The nodes that are given by number count as one set.
    private static List<IReadOnlyCollection<int>> SetsOf(IEnumerable<Entry> alike, Parentage hanging)
    {
        int[] numbered = [.. alike.Where(entry => !entry.Target.IsSpread).SelectMany(entry => entry.Target.Items).Distinct()];
        List<IReadOnlyCollection<int>> sets =
            [.. alike.Where(entry => entry.Target.IsSpread).Select(entry => entry.Target.Items).Distinct()];
        if (numbered.Length > 0)
            sets.Add(hanging.Complete(numbered));
        return sets;
    }

    // Statements of one family give the same thing, so that a later one replaces an earlier.
    private static string FamilyOf(Passage passage, int order) => (passage.Keyword.Name, passage.Keyword.Choice("TYPE")) switch
    {
        ("BOUNDARY", _) => $"BOUNDARY {passage.Keyword.Choice("LOADCASE")}{passage.Keyword.Has("IMAGINARY")}",
        ("FIELD", _) or ("INITIALCONDITIONS", "FIELD") => $"FIELD {(passage.Keyword["VARIABLE"] ?? "1").Trim()}",
        ("INITIALCONDITIONS", var type) => type,
        (var name, _) => IsSupport(passage) || name == "DISTRIBUTION" ? $"{name} {order}" : name,
    };

    // The degrees of freedom of a line, each with its values. A line that has none gives -1.
    private static IEnumerable<(int Freedom, string[] Values)> Parse(Passage passage, Row row)
    {
        bool hasFreedom = Row.IsInt(row[1], out int first);
        if (!IsSupport(passage))
        {
            return hasFreedom && passage.Keyword.Choice("TYPE") is "VELOCITY" or "DISPLACEMENT" or "FLUIDVELOCITY"
                ? [(first, row.Fields[2..])]
                : [(-1, row.Fields[1..])];
        }
        if (Labels.TryGetValue(row[1].ToUpperInvariant(), out int[]? held))
            return held.Select(freedom => (freedom, Array.Empty<string>()));
        if (!hasFreedom || first < 0)
            return [(-1, row.Fields[1..])];
        int last = Row.IsInt(row[2], out int given) && given > first ? Math.Min(given, first + 40) : first;
        return Enumerable.Range(first, last - first + 1).Select(freedom => (freedom, row.Fields.Skip(3).ToArray()));
    }

    // The steps in which OP=NEW takes back what a keyword gave before.
    private HashSet<int> Resets(Passage like) =>
        [.. passages.Where(passage => passage.Keyword.Name == like.Keyword.Name && passage.Keyword.Choice("OP") == "NEW")
            .Select(p => p.Step)];

    private static IEnumerable<string> Ranges((int Freedom, string[] Values)[] items, Passage passage)
    {
        for (int i = 0, end; i < items.Length; i = end)
        {
            for (end = i + 1; IsSupport(passage) && end < items.Length && items[i].Freedom >= 0 &&
                items[end].Freedom == items[i].Freedom + end - i && items[end].Values.SequenceEqual(items[i].Values);)
                end++;
            string[] freedoms = items[i].Freedom < 0 ? []
                : IsSupport(passage) ? [$"{items[i].Freedom}", $"{items[end - 1].Freedom}"] : [$"{items[i].Freedom}"];
            yield return string.Join(", ", [.. freedoms, .. items[i].Values]);
        }
    }

    /// <summary>What one line gives in one degree of freedom. <paramref name="Order"/> counts the passages.</summary>
    private sealed record Entry(Passage Passage, int Order, Place Place, Target Target, int Freedom, string[] Values)
    {
        public bool IsSymmetry { get; init; }
    }

    /// <summary>One degree of freedom through the steps.</summary>
    private sealed class Replay(Draft draft, List<(Entry, int, string[])> added, List<(Entry, int)> supported)
    {
        private readonly Succession now = draft.Now;
        private readonly HashSet<int> reach = [];
        private Dictionary<int, Entry> given = [], written = [];

        public void Run(List<Entry> entries, HashSet<int> resets, Dictionary<int, Entry> defaults)
        {
            given = new(defaults);
            (Dictionary<int, Entry> Given, Dictionary<int, Entry> Written) initial = ([], []);
            int last = 0;
            foreach (var step in entries.GroupBy(entry => entry.Passage.Step))
            {
                if (resets.Any(reset => reset > last && reset <= step.Key))
                {
                    (given, written) = (new(initial.Given), new(initial.Written));
                    reach.Clear();
                }
                Play([.. step]);
                if ((last = step.Key) == 0 && !IsSupport(entries[0].Passage) && resets.Count > 0)
                    initial = (new(given), new(written));
            }
        }

        private void Play(Entry[] entries)
        {
            HashSet<int> touched = [];
            foreach (Entry entry in entries)
            {
                touched.UnionWith(entry.Target.Items);
                Array.ForEach(entry.Target.Items, point => given[point] = entry);
                foreach (int point in draft.Present(entry.Target))
                    written[point] = entry;
            }
            bool isSupport = IsSupport(entries[0].Passage);
            if (isSupport)
                Cover(entries, touched);
            IEnumerable<int> moved = touched.Select(now.Heir).Select(heir => now.Blends.RowOf(heir)).Where(row => row >= 0);
            foreach (int row in now.Lineage.BlendsOf([.. touched]).Union(isSupport ? [] : moved))
            {
                int point = now.Blends.Children[row];
                if (isSupport && (!reach.Contains(row) || now.Hangs(point)))
                    continue;
                (Entry? Entry, double Weight)[] parents =
                    [.. now.Blends.Parents[row].ToArray()
                        .Select((parent, k) => (given.GetValueOrDefault(parent), now.Blends.Weight(row, k)))];
                if (Give(point, parents, entries[0].Passage.Step) is not { } entry || !isSupport)
                    continue;
                supported.Add((entry, row));
                if (entry.Passage.Keyword.Name == "BOUNDARY")
                    draft.Held.Add((point, entry.Freedom == 0 ? 11 : entry.Freedom));
            }
        }

        // A node that hung when the deck was written had its support from its parents, and may need its own now.
        private void Cover(Entry[] entries, HashSet<int> touched)
        {
            Parentage hanging = now.Source.Hanging;
            foreach (var alike in entries.GroupBy(entry => entry.Passage.Signature))
                reach.UnionWith(now.RowsHeldBy(SetsOf(alike, hanging)));
            foreach (int row in Enumerable.Reverse(HangingConstraints.EliminationOrder(hanging)))
            {
                int[] parents = hanging.Parents[row].ToArray();
                if (!parents.Any(touched.Contains) || !parents.All(given.ContainsKey))
                    continue;
                int point = hanging.Children[row], heir = now.Heir(point);
                (Entry?, double)[] blend = [.. parents.Select((parent, k) => ((Entry?)given[parent], hanging.Weight(row, k)))];
                Entry latest = parents.Select(parent => given[parent]).MaxBy(entry => entry.Order)!;
                given[point] = latest with { Values = Blend(blend) };
                touched.Add(point);
                if (heir >= 0 && !now.Hangs(heir))
                    Give(heir, blend, entries[0].Passage.Step);
            }
        }

        // The line goes with the amplitude of the values that count, and after any line that it corrects.
        private Entry? Give(int point, (Entry? Entry, double Weight)[] parents, int step)
        {
            Entry? known = written.GetValueOrDefault(point);
            Entry[] present = [.. parents.Select(parent => parent.Entry).OfType<Entry>()];
            Entry[] counting =
                Array.FindAll(present, entry => entry.Values.Any(value => !Row.IsReal(value, out double x) || x != 0));
            Entry? host = (counting.Any(entry => entry.Passage.Step == step) ? counting : present).Append(known)
                .Where(entry => entry?.Passage.Step == step).MaxBy(entry => entry!.Order);
            if (host is null)
                return null;
            if (present.Length < parents.Length && !StartsFromZero(host))
            {
                if (host.Passage.Keyword.Name == "NODALTHICKNESS")
                    draft.Lose(host.Passage, "new nodes between nodes with and without a thickness take that of the section");
                return null;
            }
            string[] values = Blend(parents);
            if (known is not null && AreEqual(known.Values, values))
                return host;
            if (counting.Select(entry => entry.Passage.Keyword.Choice("AMPLITUDE")).Distinct().Count() > 1)
                draft.Lose(host.Passage, "new nodes between values with different amplitudes take this one");
            written[point] = host with { Values = values };
            added.Add((host, point, values));
            return host;
        }

        private static bool StartsFromZero(Entry entry) => entry.Values.Length > 0 &&
            entry.Passage.Keyword.Name is not ("NODALTHICKNESS" or "DISTRIBUTION") &&
            entry.Passage.Keyword.Choice("TYPE") is not ("POREPRESSURE" or "RATIO" or "SATURATION");

        private static string[] Blend((Entry? Entry, double Weight)[] parents)
        {
            if (parents[0].Entry is { } first &&
                parents.All(parent => parent.Entry is { } other && AreEqual(other.Values, first.Values)))
                return first.Values;
            double[] sums = new double[parents.Max(parent => parent.Entry?.Values.Length ?? 0)];
            foreach ((Entry? entry, double weight) in parents)
            {
                for (int k = 0; k < entry?.Values.Length; k++)
                {
                    sums[k] += Row.IsReal(entry.Values[k], out double value) ? weight * value
                        : throw entry.Place.Error(
                        $"'{TextDecoding.Excerpt(entry.Values[k])}' is no number, so new nodes cannot be given a value between " +
                        "this and another");
                }
            }
            return Array.ConvertAll(sums, Records.Real);
        }

        private static bool AreEqual(string[] a, string[] b) => a == b ||
            Enumerable.Range(0, Math.Max(a.Length, b.Length)).All(k =>
            (a.ElementAtOrDefault(k) ?? "", b.ElementAtOrDefault(k) ?? "") is var (x, y) &&
            (x == y || (Row.IsReal(x, out double u) && Row.IsReal(y, out double v) && Math.Abs(u - v) <= 1e-13 * Math.Abs(u))));
    }
}
