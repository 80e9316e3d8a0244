using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Nastran;

/// <summary>Consecutive elements of one card, cell type and property, from a place in the deck on. Property 0 is none.</summary>
internal record struct ElementRun(ElementCard Card, CellType Cell, int Property, Place Place, int Count);

/// <summary>A set of grids or elements, as ranges of numbers.</summary>
internal sealed record NumberSet(int Id, GroupKind Kind, Place Place, List<(int First, int Last)> Ranges);

/// <summary>A multipoint constraint on one component of all its grids.</summary>
internal sealed record Constraint(int[] Grids, double[] Coefficients, bool Declared);

/// <summary>What the cards say about the mesh, still by the deck's own numbers. Cards may come in any order.</summary>
internal sealed class BulkData
{
    public const string Skipped = "skipped cards that are not part of the mesh";
    public const string OtherConstraints = "skipped constraints that are not those of hanging nodes";

    /// <summary>In place of a grid's system: that of the GRDSET card.</summary>
    public const int DefaultSystem = -1;

    private ElementCard? lastCard;

    /// <summary>Has the grids, in their own systems, and the numbers of the elements.</summary>
    public MeshBuilder Builder { get; } = new();

    public List<int> GridSystems { get; } = [];

    public int SystemOfGrdset { get; private set; }

    public CoordinateSystems Systems { get; } = new();

    public List<ElementRun> Runs { get; } = [];

    /// <summary>The grid numbers of all elements, in our node order.</summary>
    public List<int> ElementGrids { get; } = [];

    public List<NumberSet> Sets { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public CommentNames Names { get; } = new();

    public Tally Tally { get; } = new();

    public bool HasGrids => GridSystems.Count > 0;

    public static bool IsProperty(string name) => name is ['P', ..] and not ("PLOTEL" or "PARAM");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Card card)
    {
        if (card.Name == "GRID")
            AddGrid(card);
        else if ((lastCard = lastCard?.Name == card.Name ? lastCard : ElementCard.Named(card.Name)) is { } element)
            AddElement(card, element);
        else
            AddOther(card);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGrid(Card card)
    {
        bool HasPoint(int field) => card[field].Contains((byte)'.');
        if (card.IsFree && !card[5].IsEmpty && !HasPoint(2) && !HasPoint(3) && !HasPoint(4))
            throw card.Place.Error("the grid has more than three coordinates; if these are decimal commas, write points");
        Builder.PointNumbers.Add(card.Int(0));
        GridSystems.Add(card.Int(1, DefaultSystem));
        Builder.Points.Add(card.Point(2));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddElement(Card card, ElementCard element)
    {
        Span<int> grids = stackalloc int[20];
        int first = element.HasProperty ? 2 : 1, given = 0;
        bool hasGap = false, isPartial = false;
        for (int k = 0; k < element.MostNodes; k++)
        {
            grids[k] = card.Int(first + (element.NodeOrder.Length > 0 ? element.NodeOrder[k] : k), 0);
            hasGap |= grids[k] == 0;
            isPartial |= hasGap && grids[k] != 0;
            given += hasGap ? 0 : 1;
        }
        if (given < element.Corners)
        {
            if (element.Name is not ("CBUSH" or "CBUSH1D"))
                throw card.Place.Error($"{card.Name} {card.Int(0)} lacks corner {given + 1} of {element.Corners}");
            Tally.Add("skipped elements that end at no grid", element.Name);
            return;
        }
        CellType cell = element.CellOf(given);
        if (isPartial || given > cell.NodeCount)
            Tally.Add("kept only the corners of elements that lack some of their edge nodes", element.Name);

        Builder.CellNumbers.Add(card.Int(0));
        ElementGrids.AddRange(grids[..cell.NodeCount]);

        // OptiStruct takes a label in place of a property number.
        int property = element.HasProperty && card[1] is not [>= (byte)'A', ..] ? card.Int(1, 0) : 0;
        if (Runs is [.., var last] && ReferenceEquals(last.Card, element) && last.Cell == cell && last.Property == property)
            Runs[^1] = last with { Count = last.Count + 1 };
        else
            Runs.Add(new(element, cell, property, card.Place, 1));
    }

    private void AddOther(Card card)
    {
        switch (card.Name)
        {
            case "CORD1R" or "CORD1C" or "CORD1S" or "CORD2R" or "CORD2C" or "CORD2S":
                Systems.Add(card);
                break;
            case "GRDSET":
                SystemOfGrdset = card.Int(1, 0);
                break;
            case "SET1" when card[1] is not [>= (byte)'A', ..] || card.Is(1, "SKIN"):
                AddSet(card, GroupKind.Points, card.Is(1, "SKIN") ? 2 : 1);
                break;
            case "SET3" when card.Is(1, "GRID") || card.Is(1, "ELEM"):
                AddSet(card, card.Is(1, "GRID") ? GroupKind.Points : GroupKind.Cells, 2);
                break;
            case "SET" when (card.Is(1, "GRID") || card.Is(1, "ELEM")) && (card.Is(2, "LIST") || card[2].IsEmpty):
                AddSet(card, card.Is(1, "GRID") ? GroupKind.Points : GroupKind.Cells, 3);
                break;
            case "MPC":
                AddConstraint(card);
                break;
            case ['=', ..]:
                throw card.Place.Error("replication with '=' is not supported; write the deck again with every card spelled out");
            default:
                if (IsProperty(card.Name) && NumberText.TryParseInteger(card[0], out long id))
                    Names.NoteProperty((int)id);
                Tally.Add(Skipped, card.Name);
                break;
        }
    }

    private void AddSet(Card card, GroupKind kind, int firstField)
    {
        List<(int First, int Last)> ranges = [];
        bool through = false;
        for (int field = firstField; field < card.Count; field++)
        {
            if (card[field].IsEmpty)
                continue;
            if (card.Is(field, "THRU") && ranges.Count > 0)
                through = true;
            else if (card[field][0] >= 'A' || card[0] is [>= (byte)'A', ..])
            {
                Tally.Add("skipped sets that are more than a list of numbers and ranges", card.Name);
                return;
            }
            else if (through)
                (ranges[^1], through) = ((ranges[^1].First, card.Int(field)), false);
            else
                ranges.Add((card.Int(field), card.Int(field)));
        }
        Sets.Add(new(card.Int(0), kind, card.Place, ranges));
    }

    // Each line of eight fields has two terms of grid, component and coefficient, from its second field on.
    private void AddConstraint(Card card)
    {
        int[] terms = [.. Enumerable.Range(0, card.Count).Where(field => field % 8 is 1 or 4 && !card[field].IsEmpty)];
        if (Array.Exists(terms, field => card.Int(field + 1, 0) != card.Int(terms[0] + 1, 0)))
            Tally.Add(OtherConstraints, card.Name);
        else
            Constraints.Add(
                new([.. terms.Select(f => card.Int(f))], [.. terms.Select(f => card.Real(f + 2))], Names.HangingFollows));
    }
}
