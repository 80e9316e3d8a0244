namespace MeshHub.Formats.Nastran;

/// <summary>
/// Cards that end in a list of grids or elements: sets, contact regions, and loads with one value for all. Grids gain those on
/// what they cover, and elements give way to their children.
/// </summary>
internal sealed class Lists : IStatements
{
    private readonly BulkIndex index;
    private readonly List<(Entry Entry, int First, NumberList List, bool Grows)> lists = [];
    private readonly List<(Entry Entry, NumberList Elements)> doubtful = [], masses = [];

    public Lists(BulkIndex index)
    {
        this.index = index;
        index.Take("SET1", ReadSet1);
        index.Take("SET3 SET", entry =>
        {
            int first = entry.Name == "SET" ? 8 : 2;
            if (entry.Name == "SET" && entry.Word(2) is not ("LIST" or ""))
                throw new UnknownMeaningException("is more than a list of numbers");
            if (entry.Word(1) == "GRID")
                AddGrids(entry, entry.Name == "SET" && entry.Text(3, 8).Length > 0 ? 3 : first);
            else if (entry.Word(1) is "ELEM" or "ELEMENT")
                AddElements(entry, entry.Name == "SET" && entry.Text(3, 8).Length > 0 ? 3 : first);
            else if (entry.Word(1) is not ("PROP" or "POINT" or "MAT"))
                throw new UnknownMeaningException("lists a kind of item that MeshHub does not know");
        });
        index.Take("ACCEL1", entry => AddGrids(entry, 8));
        index.Take("BCGRID", entry => AddGrids(entry, 1));
        index.Take("QSET1", entry => AddGrids(entry, 1, grows: false));
        index.Take("USET1", entry => AddGrids(entry, 2, grows: false));
        index.Take("BSURF", entry => AddElements(entry, 1));
        index.Take("QBDY1", entry => AddElements(entry, 2));
        index.Take("QVOL QBDY3", entry => AddElements(entry, 3, grids: 2));
        index.Take("QVECT", entry => AddElements(entry, 8, grids: 7));
        index.Take("RADBC", entry => AddElements(entry, 3, grids: [0, 2]));
        index.Take("TEMPP1", entry => Add(entry, 8, index.Elements.List(entry.Fields.Skip(8).Prepend(entry[1]))));
        index.Take("NSM1 NSML1", entry =>
        {
            if (entry.Word(1) is ['E', ..] && entry.Word(3) != "ALL")
                AddElements(entry, 3);
        });
        index.Take("NSM", entry =>
        {
            if (entry.Word(1) is not ['E', ..])
                return;
            masses.Add((entry, index.Elements.List(entry.Every(2, 2).Select(at => entry[at]))));
            foreach (int at in entry.Every(2, 2))
                index.Label([entry.Int(at)], (entry.Name, entry[0], entry[at + 1]));
        });
    }

    /// <summary>Says which sets could be read in two ways, when a stage first makes that matter.</summary>
    public void Explain(Succession before, Succession now, Action<string> warn)
    {
        Entry[] sets = [.. doubtful.Where(set => !set.Elements.Items.All(now.IsIntact) && set.Elements.Items.All(before.IsIntact))
            .Select(set => set.Entry)];
        if (sets.Length > 0)
            warn($"{BulkModel.Lines(sets)}: SET1 is taken to list grids, though elements have these numbers too; " +
                "SET3 says which");
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, int first, NumberList list, bool grows) in lists)
        {
            if (Now(list, grows, draft) is not { } numbers)
                continue;
            Datum[] head = draft.Head(entry, first);
            if (entry.Name == "TEMPP1" && numbers.Length > 0)
                draft.Replace(entry, [new(entry.Name, [head[0], numbers[0], .. head[2..], .. Datum.Of(numbers.Skip(1))])]);
            else
                draft.Replace(entry, numbers.Chunk(entry.Name == "QBDY1" ? 6 : Math.Max(numbers.Length, 1))
                    .Select(chunk => new NewCard(entry.Name, [.. head, .. Datum.Of(chunk)])));
        }
        foreach ((Entry entry, _) in masses.Where(card => !draft.IsSame(card.Elements)))
        {
            draft.Replace(entry, entry.Every(2, 2).SelectMany(at => draft.ElementsFor(entry.Int(at))
                .Select(element => new NewCard(entry.Name, [entry[0], entry[1], element, entry[at + 1]]))));
        }
    }

    /// <summary>The numbers that a list must have now; null if its text still says the same.</summary>
    public static long[]? Now(NumberList list, bool grows, Draft draft)
    {
        bool ofGrids = list.Of == draft.Index.Grids;
        int[] gained = ofGrids && grows ? draft.Gained([list.Items]) : [];
        return gained.Length == 0 && draft.IsSame(list) ? null
            : ofGrids ? [.. list.Numbers.Select(draft.GridFor).Where(number => number > 0).Union(gained.Select(draft.Grid))]
            : [.. list.Numbers.SelectMany(draft.ElementsFor)];
    }

    // The card does not say what it lists. It is elements only if all its numbers are those of elements, and not all of grids.
    private void ReadSet1(Entry entry)
    {
        int first = entry.Word(1) == "SKIN" ? 2 : 1;
        NumberList grids = index.Grids.List(entry, first), elements = index.Elements.List(entry, first);
        bool Fits(NumberList list) =>
            list.Items.Length > 0 && list.Numbers.All(number => Array.BinarySearch(list.Of.All, number) >= 0);
        bool ofSpline = index.Named("SPLINE1 SPLINE2 SPLINE4 SPLINE5")
            .Any(spline => spline[4] == entry[0]);
        if (Fits(elements) && !Fits(grids) && !ofSpline)
        {
            AddElements(entry, first);
            return;
        }
        AddGrids(entry, first);
        if (Fits(elements) && !ofSpline)
            doubtful.Add((entry, elements));
    }

    private void AddGrids(Entry entry, int first, bool grows = true)
    {
        NumberList list = index.Grids.List(entry, first);
        if (grows)
            index.Keep(list.Items, entry.Place, entry.Name);
        else
            index.Needs.Anchor(list.Items, entry.Place, entry.Name);
        lists.Add((entry, first, list, grows));
    }

    private void AddElements(Entry entry, int first, params int[] grids)
    {
        index.Needs.Anchor([.. grids.Select(at => index.Point(entry, at)).Where(point => point >= 0)], entry.Place, entry.Name);
        Add(entry, first, index.Elements.List(entry, first));
    }

    // NSML1 has one mass for all its elements together, so two such cards never say the same.
    private void Add(Entry entry, int first, NumberList list)
    {
        index.Label(list.Numbers, entry.Name == "NSML1" ? entry
            : (entry.Name, entry[0], entry.Text(entry.Name == "TEMPP1" ? 2 : 1, first)));
        lists.Add((entry, first, list, false));
    }
}
