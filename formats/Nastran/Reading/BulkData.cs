using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// Consecutive elements of one card, cell type and property, from a place in the deck on. Property 0 is none. They have a
/// tail if their cards say more than their grids.
/// </summary>
internal record struct ElementRun(ElementCard Card, CellType Cell, int Property, bool HasTail, Place Place, int Count);

/// <summary>A set of grids or elements, as ranges of numbers.</summary>
internal sealed record NumberSet(int Id, GroupKind Kind, Place Place, List<(int First, int Last)> Ranges);

/// <summary>A multipoint constraint of a set, whose terms have grid numbers in place of points.</summary>
internal sealed record Constraint(int Set, Term[] Terms, bool Declared)
{
    /// <summary>Whether it has turned out to be that of a hanging node.</summary>
    public bool IsHanging { get; set; }
}

/// <summary>What the cards say about the mesh, still by the deck's own numbers. Cards may come in any order.</summary>
internal sealed class BulkData
{
    public const string Skipped = "skipped cards that are not part of the mesh (--model keeps them)";
    public const string OtherConstraints = "skipped constraints that are not those of hanging nodes (--model keeps them)";

    /// <summary>In place of a grid's system: that of the GRDSET card.</summary>
    public const int DefaultSystem = -1;

    /// <summary>In place of an element's property: the one that a blank field stands for.</summary>
    public const int DefaultProperty = -1;

    private const string GridFields = "dropped the displacement systems, constraints or superelements (--model keeps them) of";
    private const string Tails = "dropped the masses, orientations, offsets, thicknesses or the like (--model keeps them) of";

    private ElementCard? lastCard;

    /// <summary>Has the grids, in their own systems.</summary>
    public MeshBuilder Builder { get; } = new();

    public List<int> GridSystems { get; } = [];

    public int SystemOfGrdset { get; private set; }

    /// <summary>The system of its displacements, for each grid whose card gives one; under 0, that of GRDSET.</summary>
    public Dictionary<int, int> DisplacementSystems { get; } = [];

    public Leftovers Leftovers { get; set; } = new();

    /// <summary>The numbers of the elements, in the order of their cards.</summary>
    public List<long> ElementNumbers { get; } = [];

    /// <summary>The places among those of the elements that lack some of their edge nodes.</summary>
    public HashSet<int> Incomplete { get; } = [];

    public CoordinateSystems Systems { get; } = new();

    public List<ElementRun> Runs { get; } = [];

    /// <summary>The grid numbers of all elements, in our node order.</summary>
    public List<int> ElementGrids { get; } = [];

    public List<NumberSet> Sets { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public CommentNames Names { get; } = new();

    public Tally Tally { get; } = new();

    public bool HasGrids => GridSystems.Count > 0;

    /// <summary>The cell that each element has become, in the order of their cards.</summary>
    public int[] CellsIn(Mesh mesh)
    {
        Dictionary<CellType, int> next = mesh.Cells.Blocks.ToDictionary(block => block.Type, mesh.Cells.Start);
        return [.. Runs.SelectMany(run => Enumerable.Range((next[run.Cell] += run.Count) - run.Count, run.Count))];
    }

    public int DisplacementSystemOf(long grid) =>
        DisplacementSystems.TryGetValue((int)grid, out int system) ? system : DisplacementSystems.GetValueOrDefault(0);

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
        NoteGridFields(card, card.Int(0));
    }

    private void NoteGridFields(Card card, int grid)
    {
        if (!card[5].IsEmpty && NumberText.TryParseInteger(card[5], out long system))
            DisplacementSystems[grid] = (int)system;
        if (card.HasValuesFrom(5))
            Tally.Lose(GridFields, card.Name);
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
        if (given < element.Corners && element.Name is not ("CBUSH" or "CBUSH1D" or "CBUSH2D"))
            throw card.Place.Error($"{card.Name} {card.Int(0)} lacks corner {given + 1} of {element.Corners}");
        if (given < element.Corners || (element.IsLayer && (isPartial || given > element.Corners)))
        {
            Tally.Lose(element.IsLayer ? "skipped layers of second order (--model keeps them)"
                : "skipped elements that end at no grid (--model keeps them)", element.Name);
            Leftovers.Add(card);
            return;
        }
        CellType cell = element.CellOf(given);
        if (isPartial || given > cell.NodeCount)
        {
            Tally.Lose("kept only the corners of elements that lack some of their edge nodes", element.Name);
            Incomplete.Add(ElementNumbers.Count);
        }

        // A whole 0 in place of a shell's angle names the basic system.
        bool hasTail = card.HasValuesFrom(element.Tail) || (element.IsShell && card[element.AngleField] is [(byte)'0']);
        if (hasTail)
            Tally.Lose(Tails, element.Name);

        ElementNumbers.Add(card.Int(0));
        ElementGrids.AddRange(grids[..cell.NodeCount]);

        // OptiStruct takes a label in place of a property number.
        int property = !element.HasProperty || card[1] is [>= (byte)'A', ..] ? 0
            : card[1].IsEmpty ? DefaultProperty : Math.Max(card.Int(1), 0);
        if (Runs is [.., var last] && ReferenceEquals(last.Card, element) && last.Cell == cell && last.Property == property &&
            last.HasTail == hasTail)
            Runs[^1] = last with { Count = last.Count + 1 };
        else
            Runs.Add(new(element, cell, property, hasTail, card.Place, 1));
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
                NoteGridFields(card, 0);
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
                if (Leftovers.IsProperty(card.Name) && NumberText.TryParseInteger(card[0], out long id))
                    Names.NoteProperty((int)id);
                Leftovers.Add(card);
                Tally.Lose(Skipped, card.Name);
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
                Tally.Lose("skipped sets that are more than a list of numbers and ranges", card.Name);
                return;
            }
            else if (through)
                (ranges[^1], through) = ((ranges[^1].First, card.Int(field)), false);
            else
                ranges.Add((card.Int(field), card.Int(field)));
        }
        Sets.Add(new(card.Int(0), kind, card.Place, ranges));
    }

    // Each line of eight fields has two terms of grid, component and coefficient, from its second field on. A temperature
    // or a scalar point may have the component 0 or 1.
    private void AddConstraint(Card card) => Constraints.Add(new(
        NumberText.TryParseInteger(card[0], out long set) ? (int)set : 0,
        [.. Enumerable.Range(0, card.Count).Where(field => field % 8 is 1 or 4 && !card[field].IsEmpty)
            .Select(field => new Term(card.Int(field), Math.Max(card.Int(field + 1, 0), 1), card.Real(field + 2)))],
        Names.IsHanging));
}
