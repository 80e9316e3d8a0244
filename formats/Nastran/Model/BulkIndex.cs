namespace MeshHub.Formats.Nastran;

/// <summary>A side of a cell of the source with its place among the model's sides, or with side -1 the cell itself.</summary>
internal readonly record struct Face(int Cell, int Side, int Row);

/// <summary>
/// A deck as its statements see it: the cards by name, and the points, cells and faces that numbers stand for. Statements take
/// the cards that they know, and note here what those need of the stages.
/// </summary>
internal sealed class BulkIndex
{
    private readonly ILookup<string, Entry> byName;
    private readonly HashSet<string> taken = [];
    private readonly Entry[] entryOfCell;
    private readonly ElementCard[] cardOfCell;
    private readonly HashSet<int> usedPoints;

    public BulkIndex(Transcript text, BulkData data, Mesh source, CaseControl control)
    {
        (Text, Data, Source, Control, Needs) = (text, data, source, control, new(source));
        byName = text.Entries.Where(entry => !IsCell(entry)).ToLookup(entry => entry.Name);
        Grids = new([.. Enumerable.Range(0, source.Points.Length).Select(source.PointNumber)], data.Leftovers.Points);
        Elements = new([.. Enumerable.Range(0, source.Cells.Count).Select(source.CellNumber)], data.Leftovers.Elements);
        CellOfElement = data.CellsIn(source);
        (entryOfCell, cardOfCell) = (new Entry[source.Cells.Count], new ElementCard[source.Cells.Count]);
        foreach (Entry entry in text.Entries.Where(IsCell))
        {
            int cell = CellOfElement[entry.Ordinal];
            (entryOfCell[cell], cardOfCell[cell]) = (entry, ElementCard.Named(entry.Name)!);
            ReadOnlySpan<int> corners = source.Cells.Corners(cell);
            for (int k = 1; corners.Length > 2 && !cardOfCell[cell].IsLayer && k < corners.Length; k++)
            {
                if (corners[..k].Contains(corners[k]) && CollapsedShape.Of(source.Cells.TypeOf(cell).Shape, corners) is null)
                    throw entry.Place.Error($"{entry.Name} {entry[0]} has grid {source.PointNumber(corners[k])} twice");
            }
        }
        usedPoints = [.. source.Cells.Blocks.Where(block => block.Type.Dimension == source.Dimension)
            .SelectMany(block => block.Nodes)];
    }

    public Transcript Text { get; }

    public BulkData Data { get; }

    public Mesh Source { get; }

    public CaseControl Control { get; }

    public ModelNeeds Needs { get; }

    public Numbering Grids { get; }

    public Numbering Elements { get; }

    /// <summary>The cell of each <see cref="Entry.Ordinal"/>.</summary>
    public int[] CellOfElement { get; }

    /// <summary>The faces that the surface elements of heat transfer lie on, by their numbers.</summary>
    public Dictionary<long, Face> Surfaces { get; } = [];

    /// <summary>The names of the cards that are no cells.</summary>
    public IEnumerable<string> Names => byName.Select(cards => cards.Key);

    public static bool IsCell(Entry entry) => entry.Ordinal >= 0 && entry.Name != "MPC";

    public Entry EntryOf(int cell) => entryOfCell[cell];

    public ElementCard CardOf(int cell) => cardOfCell[cell];

    /// <summary>The cards with any of some names, between blanks, in the order of the deck.</summary>
    public IEnumerable<Entry> Named(string names) =>
        names.Split(' ').SelectMany(name => byName[name]).OrderBy(entry => entry.FirstLine);

    public bool IsTaken(string name) => taken.Contains(name);

    /// <summary>Reads the cards with some names. One that turns out to be beyond us stops a change at what it may name.</summary>
    public void Take(string names, Action<Entry> read)
    {
        taken.UnionWith(names.Split(' '));
        foreach (Entry entry in Named(names))
        {
            try
            {
                read(entry);
            }
            catch (UnknownMeaningException unknown)
            {
                Forbid(entry.Place, $"{TextDecoding.Excerpt(entry.Name)} {unknown.Message}", entry.Fields);
            }
        }
    }

    /// <summary>Stops a stage that changes any grid or element whose number is among some words, or in their ranges.</summary>
    public void Forbid(Place place, string what, IEnumerable<string> words)
    {
        List<string> list = [];
        foreach (string word in words)
        {
            bool isThru = word.Equals("THRU", StringComparison.OrdinalIgnoreCase);
            if (isThru ? list is [.., not "THRU"] and not [.., "THRU", _]
                : word.Length is > 0 and < 10 && word.All(char.IsAsciiDigit))
                list.Add(isThru ? "THRU" : word);
        }
        if (list is [.., "THRU"])
            list.RemoveAt(list.Count - 1);
        try
        {
            Needs.Forbid(place, what, Grids.List(list).Items, Elements.List(list).Numbers
                .Select(number => Surfaces.TryGetValue(number, out Face face) ? face.Cell : Elements[number])
                .Where(cell => cell >= 0));
        }
        catch (UnknownMeaningException)
        {
            Needs.Forbid(place, what, null, []);
        }
    }

    /// <summary>
    /// The point that a field names; -1 for a blank, a scalar point, or a number that the deck does not define.
    /// </summary>
    public int Point(Entry entry, int at) => entry.Has(at) ? Grids[entry.Int(at)] : -1;

    public int Cell(Entry entry, int at) => entry.Has(at) ? Elements[entry.Int(at)] : -1;

    /// <summary>
    /// Notes some points that stand for what they cover. Those that cover nothing must survive. A statement about all points
    /// holds on any mesh, and so leaves the stages free.
    /// </summary>
    public void Keep(IReadOnlyCollection<int> points, Place place, string what, bool mayBeCutAway = true)
    {
        bool isAll = points.Count >= usedPoints.Count && usedPoints.IsSubsetOf(points);
        NodeCover? cover = points.Count < 2 || isAll ? null : new(Source, Source.Hanging.Complete(points));
        if (!isAll)
            Needs.Name(points);
        Needs.Anchor(points.Where(point => !isAll && !(cover?.DimensionAt(point) > 0)), place, what, mayBeCutAway);
    }

    /// <summary>Keeps a face from merging with any that an equal statement is not made about.</summary>
    public Face Label(int cell, int side, object statement)
    {
        if (side < 0)
            Needs.Label(cell, statement);
        return new(cell, side, side < 0 ? -1 : Needs.Label(cell, side, statement));
    }

    /// <summary>The same for elements, of which some may be the surface elements of heat transfer.</summary>
    public void Label(IEnumerable<long> elements, object statement)
    {
        foreach (long number in elements)
        {
            if (Surfaces.TryGetValue(number, out Face face))
                Label(face.Cell, face.Side, statement);
            else if (Elements[number] >= 0)
                Needs.Label(Elements[number], statement);
        }
    }

    /// <summary>The first side of a cell whose corners are as wanted, or -1.</summary>
    public int SideOf(int cell, Func<int[], bool> isWanted) => Enumerable.Range(0, Source.Cells.SideCount(cell))
        .FirstOrDefault(side => isWanted(Source.Cells.Side(cell, side, new int[4]).ToArray()), -1);

    /// <summary>The shell, or failing that the face of a solid, that has just these corners; null if there is none.</summary>
    public (int Cell, int Side)? FaceWith(int[] corners)
    {
        bool IsIt(int[] other) => other.Length == corners.Length && !other.Except(corners).Any();
        int[] around = corners.Length < 3 || corners.Contains(-1) ? [] : Source.Cells.PointCells[corners[0]].ToArray();
        foreach (int cell in around.OrderBy(cell => Source.Cells.TypeOf(cell).Dimension))
        {
            int dimension = Source.Cells.TypeOf(cell).Dimension, side = dimension == 3 ? SideOf(cell, IsIt) : -1;
            if (side >= 0 || (dimension == 2 && IsIt(Source.Cells.Corners(cell).ToArray())))
                return (cell, side);
        }
        return null;
    }

    /// <summary>The system in which the displacements of a point are measured.</summary>
    public int SystemOf(int point) => Data.DisplacementSystemOf(Source.PointNumber(point));

    /// <summary>The directions that a system has at a position.</summary>
    public Frame AxesAt(long system, Vec3 at) =>
        Data.Systems.AxesAt((int)system, at, grid => Grids[grid] is >= 0 and var point ? Source.Points[point] : null)
        ?? throw new UnknownMeaningException($"needs coordinate system {system}, which is not defined");

    /// <summary>A vector that is given along the axes of a system, in the basic one.</summary>
    public Vec3 ToBasic(long system, Vec3 at, Vec3 given) => system <= 0 ? given
        : AxesAt(system, at) is var axes ? (axes.X * given.X) + (axes.Y * given.Y) + (axes.Z * given.Z) : default;

    /// <summary>The property of a cell, where a blank has its default.</summary>
    public long PropertyOf(int cell) => EntryOf(cell) is var entry && entry.Has(1) ? entry.IsInt(1) ? entry.Int(1) : 0
        : Data.Leftovers.DefaultProperties.GetValueOrDefault(entry.Name) is > 0 and var given ? given : Source.CellNumber(cell);
}
