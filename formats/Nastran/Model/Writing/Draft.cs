namespace MeshHub.Formats.Nastran;

/// <summary>
/// The changes that a deck needs for an edited mesh, and what the statements ask about that mesh. Points and cells are those
/// of the present mesh, unless they are said to be of the source.
/// </summary>
internal sealed partial class Draft
{
    private readonly OutputFile file;
    private readonly Dictionary<Entry, List<NewCard>> replaced = [], added = [];
    private readonly HashSet<string> told = [];
    private readonly FreeNumbers gridNumbers, elementNumbers;

    public Draft(BulkIndex index, Mesh mesh, OutputFile file)
    {
        (Index, this.file) = (index, file);
        gridNumbers = new(index.Grids, [.. Enumerable.Range(0, mesh.Points.Length).Select(mesh.PointNumber)]);
        elementNumbers = new(index.Elements, [.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.CellNumber)]);
        Mesh = mesh with { PointNumbers = gridNumbers.Present, CellNumbers = elementNumbers.Present };
        Now = new(Mesh);
        (Held, Dependent) = (new byte[mesh.Points.Length], new byte[mesh.Points.Length]);
    }

    public BulkIndex Index { get; }

    public Mesh Mesh { get; }

    public Succession Now { get; }

    /// <summary>For each point, the components that its GRID card is to hold; null if the mesh is unchanged.</summary>
    public byte[]? Permanent { get; set; }

    /// <summary>For each point, the components that any set supports.</summary>
    public byte[] Held { get; }

    /// <summary>For each point, the components that a rigid element makes dependent.</summary>
    public byte[] Dependent { get; }

    /// <summary>The elements that take the place of each surface element that has changed.</summary>
    public Dictionary<long, List<(long Number, int[] Corners)>> Surfaces { get; } = [];

    /// <summary>The text that takes the place of lines of case control.</summary>
    public Dictionary<int, string[]> Lines { get; } = [];

    /// <summary>The commands to put above the first subcase.</summary>
    public List<string> Commands { get; } = [];

    public IReadOnlyList<NewCard>? ReplacementOf(Entry entry) => replaced.GetValueOrDefault(entry);

    public IReadOnlyList<NewCard> AdditionsTo(Entry entry) => added.GetValueOrDefault(entry) ?? (IReadOnlyList<NewCard>)[];

    /// <summary>A copy of a card's fields, with those that have been set.</summary>
    public List<Datum> Fields(Entry entry) => replaced.GetValueOrDefault(entry) is [var card]
        ? [.. card.Fields] : [.. entry.Fields.Select(text => (Datum)text)];

    /// <summary>The same for the first so many, blank or not.</summary>
    public Datum[] Head(Entry entry, int count) => [.. Fields(entry).Concat(new Datum[count]).Take(count)];

    public void Set(Entry entry, int at, Datum value)
    {
        Datum[] fields = Head(entry, Math.Max(Math.Max(entry.Count, Fields(entry).Count), at + 1));
        fields[at] = value;
        Replace(entry, [new(entry.Name, fields)]);
    }

    public void Replace(Entry entry, IEnumerable<NewCard> cards) => replaced[entry] = [.. cards];

    /// <summary>Puts a card after another.</summary>
    public void Add(Entry after, NewCard card)
    {
        added.TryAdd(after, []);
        added[after].Add(card);
    }

    public void Replace(Command command, string[] lines)
    {
        for (int line = command.FirstLine; line <= command.LastLine; line++)
            Lines[line] = line == command.FirstLine ? lines : [];
    }

    /// <summary>Names a loss, once for all cards that have the same.</summary>
    public void Lose(Entry entry, string message)
    {
        if (told.Add(entry.Name + message))
            file.Lose($"{entry.Place.File}: line {entry.Place.Line}: {entry.Name}: {message}");
    }

    public long Grid(int point) => Mesh.PointNumber(point);

    public long Element(int cell) => Mesh.CellNumber(cell);

    /// <summary>A number for a further element that is no cell.</summary>
    public long NewElement() => elementNumbers.Next();

    /// <summary>The number that a grid or scalar point has now; 0 if it is gone.</summary>
    public long GridFor(long number) =>
        Index.Grids[number] is >= 0 and var point ? Now.Heir(point) is >= 0 and var heir ? Grid(heir) : 0 : number;

    /// <summary>The numbers of the elements that have taken the place of one.</summary>
    public IEnumerable<long> ElementsFor(long number) =>
        Surfaces.TryGetValue(number, out List<(long Number, int[])>? parts) ? parts.Select(part => part.Number)
        : Index.Elements[number] is >= 0 and var cell ? Children(cell).Select(Element) : [number];

    /// <summary>Whether a range of a list would take in a number that has only now been given out.</summary>
    public bool Catches(NumberList list) =>
        list.Ranges.Exists(range => (list.Of == Index.Grids ? gridNumbers : elementNumbers).MayBeNewIn(range.First, range.Last));

    /// <summary>Whether the text of a list still names the same grids or elements.</summary>
    public bool IsSame(NumberList list) => !Catches(list) && Array.TrueForAll(list.Numbers, number =>
        list.Of == Index.Grids ? GridFor(number) == number
        : list.Of[number] is >= 0 and var cell ? Now.IsIntact(cell) : !Surfaces.ContainsKey(number));

    /// <summary>
    /// Keeps new numbers within eight digits, by using the gaps between the deck's own where they would pass that.
    /// </summary>
    private sealed class FreeNumbers
    {
        private readonly Numbering old;
        private readonly long[] fresh;
        private readonly long highest;
        private long last;

        public FreeNumbers(Numbering old, long[] present)
        {
            (this.old, Present) = (old, present);
            fresh = [.. present.Where(number => old[number] < 0 && number <= NastranFormat.HighestNumber).Order()];
            last = highest = Math.Max(old.All.LastOrDefault(), fresh.LastOrDefault());
            foreach (ref long number in present.AsSpan())
                number = number > NastranFormat.HighestNumber && old[number] < 0 ? Next() : number;
        }

        public long[] Present { get; }

        private bool UsesGaps { get; set; }

        public long Next()
        {
            do
            {
                (last, UsesGaps) = last >= NastranFormat.HighestNumber ? (1, true) : (last + 1, UsesGaps);
            }
            while (Array.BinarySearch(old.All, last) >= 0 || Array.BinarySearch(fresh, last) >= 0);
            return last;
        }

        public bool MayBeNewIn(long first, long end) => UsesGaps || end > highest || !Numbering.Within(fresh, first, end).IsEmpty;
    }
}
