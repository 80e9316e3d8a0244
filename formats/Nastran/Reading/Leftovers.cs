namespace MeshHub.Formats.Nastran;

/// <summary>
/// What the cards that make no cells still tell about the mesh: the numbers that they use, and which properties there are.
/// </summary>
internal sealed class Leftovers
{
    // Of the scalar points of ranges, only so many are listed. The last of a range always is.
    private int rangeBudget = 1 << 20;
    private readonly Dictionary<int, int> solidMaterials = [];
    private readonly HashSet<int> gasketMaterials = [], laminates = [];

    /// <summary>The numbers of scalar and extra points, which no grid may have.</summary>
    public List<long> Points { get; } = [];

    /// <summary>The numbers of the elements that are no cells.</summary>
    public List<long> Elements { get; } = [];

    public HashSet<int> Properties { get; } = [];

    /// <summary>The property that BAROR gives to a CBAR without one, and BEAMOR to a CBEAM.</summary>
    public Dictionary<string, int> DefaultProperties { get; } = [];

    public static bool IsProperty(string name) => name is ['P', ..] and not ("PARAM" or "POINT" or "PANEL" or "PRESAX") &&
        !name.StartsWith("PLO", StringComparison.Ordinal);

    /// <summary>Whether a card's first field is an element number, which is unique among elements of every kind.</summary>
    public static bool IsElement(string name) => name switch
    {
        ['C', 'O', 'R', 'D', ..] or ['C', 'S', 'E', 'T', ..] or ['C', 'O', 'N', 'V', ..] or "CBARAO" or "CREEP" or "CLOAD" =>
            false,
        ['C', ..] or ['R', 'B', ..] or ['P', 'L', 'O', 'T', ..] => true,
        _ => name is "RROD" or "RSPLINE" or "RSSCON" or "RJOINT" or "RTRPLT" or "RTRPLT1" or "GENEL" or "JOINTG",
    };

    /// <summary>Whether the solids of a property are gaskets, or plies stacked from their first face to the opposite.</summary>
    public bool IsLayered(int property) => laminates.Contains(property) ||
        (solidMaterials.TryGetValue(property, out int material) && gasketMaterials.Contains(material));

    public void Add(Card card)
    {
        int Number(int field) => NumberText.TryParseInteger(card[field], out long n) && n is > 0 and <= int.MaxValue ? (int)n : 0;
        int id = Number(0);
        if (IsElement(card.Name) && id > 0)
            Elements.Add(id);
        if (IsProperty(card.Name))
            Properties.Add(id);
        switch (card.Name)
        {
            case "SPOINT" or "EPOINT":
                for (int field = 0; field < card.Count; field++)
                {
                    if (field > 0 && card.Is(field, "THRU"))
                        AddRange(Number(field - 1), Number(field + 1));
                    else if (Number(field) > 0)
                        Points.Add(Number(field));
                }
                break;
            case "POINT" or "GRIDB" or "GRIDF" or "GRIDS":
                Points.Add(id);
                break;

            // A scalar element makes its scalar points by naming them.
            case ['C', .., '1' or '2' or '3' or '4' or '5'] when card.Name[..^1] is "CELAS" or "CDAMP" or "CMASS":
                Points.AddRange(new long[] { Number(2), Number(card.Name[^1] < '3' ? 4 : 3) }.Where(number => number > 0));
                break;

            // The boxes of a panel are numbered on from it.
            case "CAERO1" when (long)Number(3) * Number(4) is > 0 and < NastranFormat.HighestNumber and var boxes:
                Elements.Add(id + boxes - 1);
                break;
            case "BAROR" or "BEAMOR":
                DefaultProperties["C" + card.Name[..^2]] = Number(1);
                break;
            case "PSOLID":
                solidMaterials[id] = Number(1);
                break;
            case "MATG":
                gasketMaterials.Add(id);
                break;
            case "PCOMPLS" when card[1] is [] or [(byte)'1'] or [(byte)'-', (byte)'1']:
                laminates.Add(id);
                break;
        }
    }

    private void AddRange(int first, int last)
    {
        for (long number = first + 1L; number < last && rangeBudget > 0; number++, rangeBudget--)
            Points.Add(number);
    }
}
