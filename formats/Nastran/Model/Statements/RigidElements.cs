namespace MeshHub.Formats.Nastran;

/// <summary>
/// An RBE2 gains the new grids on what its own cover. The weights of an RBE3 are shared out like a load. Links from grid to
/// grid, such as RBAR, gain a link between each pair of new grids where they join two edges or faces.
/// </summary>
internal sealed class RigidElements : IStatements
{
    private const int All = Components.Translations | Components.Rotations;
    private readonly BulkIndex index;
    private readonly List<(Entry Entry, int Components, NumberList Grids, int End)> bodies = [];
    private readonly List<(Entry Entry, Share[] Shares, int End)> averages = [];
    private readonly List<Link> links = [];

    public RigidElements(BulkIndex index)
    {
        this.index = index;
        index.Take("RBE2", ReadBody);
        index.Take("RBE3", ReadAverage);
        index.Take("RBAR", entry => AddLink(entry, entry.Int(3) == 0 && entry.Int(4) > 0 ? (1, 2) : (2, 1), All));
        index.Take("RBAR1 RJOINT", entry => AddLink(entry, (2, 1), entry.Has(3) ? entry.Components(3) : All));
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, int components, NumberList grids, int end) in bodies)
            AmendBody(entry, components, grids, end, draft);
        foreach ((Entry entry, Share[] shares, int end) in averages)
            AmendAverage(entry, shares, end, draft);
        foreach (var alike in links.GroupBy(link => (link.Entry.Name, link.Dependent,
            string.Join(',', link.Entry.Fields.Where((_, at) => at > 0 && at != link.Dependent && at != link.Other)))))
            AmendLinks([.. alike], draft);
    }

    private void Anchor(Entry entry, IEnumerable<int> places) =>
        index.Needs.Anchor([.. places.Select(at => index.Point(entry, at)).Where(point => point >= 0)], entry.Place, entry.Name);

    private static void Rename(Entry entry, IEnumerable<int> places, Draft draft)
    {
        foreach (int at in places.Where(at => draft.GridFor(entry.Int(at)) != entry.Int(at)))
            draft.Set(entry, at, draft.GridFor(entry.Int(at)));
    }

    private void AddLink(Entry entry, (int Dependent, int Other) places, int components)
    {
        Anchor(entry, [places.Dependent, places.Other]);
        if (index.Point(entry, places.Dependent) >= 0 && index.Point(entry, places.Other) >= 0)
            links.Add(new(entry, places.Dependent, places.Other, components));
    }

    // The grids end at the first real, which is a coefficient of expansion.
    private void ReadBody(Entry entry)
    {
        int end = entry.Every(1, 3).FirstOrDefault(at => !entry.IsInt(at) && entry.Word(at) != "THRU", entry.Count);
        NumberList grids = index.Grids.List(entry, 3, Math.Max(end, 3));
        if (grids.Numbers.Length == 1 && entry.Has(3) && grids.Ranges.Count == 0)
        {
            AddLink(entry, (3, 1), entry.Components(2));
            return;
        }
        Anchor(entry, [1]);
        index.Keep(WithHub(entry, grids), entry.Place, entry.Name);
        bodies.Add((entry, entry.Components(2), grids, end));
    }

    private int[] WithHub(Entry entry, NumberList grids) =>
        [.. grids.Items.Append(index.Point(entry, 1)).Where(point => point >= 0)];

    private void AmendBody(Entry entry, int components, NumberList grids, int end, Draft draft)
    {
        int hub = index.Point(entry, 1) is >= 0 and var old ? draft.Now.Heir(old) : -1;
        int[] kept = [.. grids.Items.Select(draft.Now.Heir).Where(point => point >= 0 && point != hub).Distinct()];
        int[] gained = Array.FindAll(draft.Gained([WithHub(entry, grids)]),
            point => ((draft.Held[point] | draft.Dependent[point] | draft.Bound(point)) & components) == 0);
        int[] members = [.. kept.Where(point => !draft.Now.Hangs(point)), .. gained];
        if (members.Length < kept.Length + gained.Length)
        {
            foreach (int point in kept.Except(draft.Mesh.Hanging.Complete(members.Append(hub))))
                draft.RequireUnhung(point, components, entry);
        }
        Array.ForEach(gained, point => draft.RequireSameAxes(point, components, entry));
        Array.ForEach(members, point => draft.Dependent[point] |= (byte)components);
        Rename(entry, [1], draft);
        if (gained.Length > 0 || members.Length < grids.Items.Length || !draft.IsSame(grids))
        {
            IEnumerable<long> numbers = members.Select(draft.Grid).Concat(grids.Numbers.Where(number => index.Grids[number] < 0));
            draft.Replace(entry, !numbers.Any() ? []
                : [new(entry.Name, [.. draft.Head(entry, 3), .. Datum.Of(numbers), .. draft.Fields(entry).Skip(end)])]);
        }
    }

    // Each real starts a group: a weight, its components, and its grids. The groups end at a word such as UM.
    private void ReadAverage(Entry entry)
    {
        int end = entry.Every(1, 4).FirstOrDefault(at => char.IsAsciiLetter(entry[at][0]), Math.Max(entry.Count, 4));
        List<(int Components, long Grid, double Weight)> terms = [];
        (double weight, int components) = (double.NaN, -1);
        foreach (int at in entry.Every(1, 4).Where(at => at < end))
        {
            if (!entry.IsInt(at) || double.IsNaN(weight))
                (weight, components) = (entry.Real(at), -1);
            else if (components < 0)
                components = entry.Components(at);
            else
                terms.Add((components, entry.Int(at), weight));
        }
        if (terms.Exists(term => index.Grids[term.Grid] < 0))
            throw new UnknownMeaningException("names a grid that is not defined");
        Anchor(entry, [2, .. DependentPlaces(entry, end)]);
        Share[] shares = [.. terms.GroupBy(term => term.Components).Select(same =>
        {
            int[] points = [.. same.Select(term => index.Grids[term.Grid])];
            double[] weights = [.. same.Select(term => term.Weight)];

            // Uneven weights on the corners of one face interpolate to a point in it, as under a spot weld, and stay there.
            bool interpolates = points.Length <= 4 && weights.Distinct().Count() > 1 && index.FaceWith(points) is not null;
            NodalLoad? load = interpolates ? null : new(index.Source, points, weights);
            index.Needs.Name(load?.SpreadPoints ?? default);
            index.Needs.Anchor(points.Except(load?.SpreadPoints ?? default), entry.Place, entry.Name, mayBeCutAway: true);
            return new Share(same.Key, points, weights, load);
        })];
        averages.Add((entry, shares, end));
    }

    private static IEnumerable<int> DependentPlaces(Entry entry, int end) => entry.Word(end) != "UM" ? []
        : entry.Every(1, end + 1).TakeWhile(entry.IsInt).Where((_, k) => k % 2 == 0);

    private void AmendAverage(Entry entry, Share[] shares, int end, Draft draft)
    {
        Rename(entry, [2, .. DependentPlaces(entry, end)], draft);
        if (index.Point(entry, 2) is >= 0 and var reference)
            draft.RequireUnhung(draft.Now.Heir(reference), All, entry);
        if (!shares.Any(share => share.Points.Any(draft.Now.IsDisturbed)))
            return;
        List<Datum> fields = [.. draft.Head(entry, 4)];
        bool changes = false;
        foreach ((int components, int[] points, double[] weights, NodalLoad? load) in shares)
        {
            HashSet<int> spread = load is not null && load.SpreadPoints.Any(draft.Now.IsDisturbed) ? [.. load.SpreadPoints] : [];
            (int[] reached, double[] values) = spread.Count > 0 ? load!.On(draft.Mesh) : ([], []);
            changes |= spread.Count > 0 || points.Select(index.Source.PointNumber).Any(grid => draft.GridFor(grid) != grid);
            Array.ForEach(reached, point => draft.RequireSameAxes(point, components, entry));
            double noise = 1e-12 * values.Select(Math.Abs).DefaultIfEmpty().Max();
            foreach (var same in points.Zip(weights).Where(term => !spread.Contains(term.First))
                .Select(term => (First: draft.Now.Heir(term.First), term.Second)).Concat(reached.Zip(values))
                .Where(term => term.First >= 0 && Math.Abs(term.Second) > noise)
                .GroupBy(term => (Datum)term.Second, term => term.First))
                fields.AddRange([same.Key, Components.Text(components), .. Datum.Of(same.Select(draft.Grid))]);
        }

        // UM and ALPHA start a line.
        fields.AddRange(new Datum[(8 - (fields.Count % 8)) % 8]);
        if (changes)
            draft.Replace(entry, [new(entry.Name, [.. fields, .. draft.Fields(entry).Skip(end)])]);
    }

    private void AmendLinks(Link[] alike, Draft draft)
    {
        List<Term[]> pairs = [];
        foreach ((Entry entry, int dependent, int other, int components) in alike)
        {
            pairs.Add([new(index.Point(entry, dependent), 0, 1), new(index.Point(entry, other), 0, -1)]);
            int point = draft.Now.Heir(pairs[^1][0].Point);
            draft.RequireUnhung(point, components, entry);
            draft.Dependent[point] |= (byte)components;
            Rename(entry, [dependent, other], draft);
            if (point == draft.Now.Heir(pairs[^1][1].Point))
                draft.Replace(entry, []);
        }
        bool IsTaken(int point) => ((draft.Held[point] | draft.Dependent[point]) & alike[0].Components) != 0;
        foreach ((int like, Term[] terms) in new LinearTies(draft.Now, pairs).Extend((point, _) => IsTaken(point)).Added)
        {
            (Entry entry, int dependent, int other, int components) = alike[like];
            if (terms.Length != 2 || IsTaken(terms[0].Point))
            {
                draft.Lose(entry, "such links join two edges or faces grid by grid, and some new grids there have no partner");
                continue;
            }
            draft.RequireSameAxes(terms[0].Point, components, entry);
            draft.Dependent[terms[0].Point] |= (byte)components;
            Datum[] fields = draft.Head(entry, entry.Count);
            (fields[0], fields[dependent], fields[other]) =
                (draft.NewElement(), draft.Grid(terms[0].Point), draft.Grid(terms[1].Point));
            draft.Add(entry, new(entry.Name, fields));
        }
    }

    /// <summary>A card that joins two grids, with the fields that hold them.</summary>
    private sealed record Link(Entry Entry, int Dependent, int Other, int Components);

    /// <summary>The weights of an RBE3 in some components.</summary>
    private sealed record Share(int Components, int[] Points, double[] Weights, NodalLoad? Load);
}
