namespace MeshHub.Formats.Nastran;

/// <summary>What the property and material cards say about how an element may be divided.</summary>
internal sealed class Properties
{
    // The sections of PBEAML that have other than four dimensions.
    private static readonly Dictionary<string, int> Dimensions = new()
    {
        ["ROD"] = 1,
        ["TUBE"] = 2,
        ["TUBE2"] = 2,
        ["BAR"] = 2,
        ["HEXA"] = 3,
        ["HAT1"] = 5,
        ["I"] = 6,
        ["BOX1"] = 6,
        ["DBOX"] = 10,
    };

    private readonly Dictionary<long, List<Entry>> cards = [];
    private readonly HashSet<long> directed;
    private readonly Dictionary<long, bool> hasDirection = [];
    private readonly Dictionary<(long, Family, bool), string?> obstacles = [];

    public Properties(BulkIndex index)
    {
        foreach (Entry entry in index.Named(string.Join(' ', index.Names.Where(Leftovers.IsProperty)))
            .Where(card => card.IsInt(0)))
        {
            cards.TryAdd(entry.Int(0), []);
            cards[entry.Int(0)].Add(entry);
        }
        directed = [.. index.Named("MAT2 MAT3 MAT5 MAT8 MAT9 MAT11 MAT12 MATORT MAT9OR").Where(material => material.IsInt(0))
            .Select(material => material.Int(0))];
    }

    /// <summary>Whether a shell's stiffness may depend on its material axes. One that the deck does not define may.</summary>
    public bool HasDirection(long property) => hasDirection.TryGetValue(property, out bool known) ? known
        : hasDirection[property] = Find(property, "PSHELL") is { } shell ? IsDirected(shell, 1, 3, 5, 10)
            : cards.Count > 0 && Find(property, "PLPLANE") is null;

    /// <summary>The thickness that a blank corner of a shell has.</summary>
    public double ThicknessOf(long property) => Find(property, "PSHELL") is { } shell && shell.Has(2) ? shell.Real(2)
        : throw new UnknownMeaningException("has a thickness at only some corners, and no PSHELL for the others");

    /// <summary>Throws if every child of an element with this property would repeat what is meant for the whole.</summary>
    public void RequireDivisible(long property, ElementCard card, bool isLayer)
    {
        if (card.Family is not (Family.Beam or Family.Solid))
            return;
        if (!obstacles.TryGetValue((property, card.Family, isLayer), out string? obstacle))
        {
            obstacles[(property, card.Family, isLayer)] = obstacle = card.Family == Family.Beam
                ? Find(property, "PBEAM") is { } beam && IsTapered(beam) ? "is tapered by its PBEAM"
                    : Find(property, "PBEAML") is { } section && HasStations(section) ? "is tapered by its PBEAML" : null
                : !isLayer && (Find(property, "PCOMPS") ?? Find(property, "PCOMPLS")) is { } plies
                    ? $"has the plies of {plies.Name}, which each part of it would repeat"
                : Find(property, "PSOLID") is { } solid && solid[2] is ['-', ..] && IsDirected(solid, 1)
                    ? "has material axes that go by the order of its grids" : null;
        }
        if (obstacle is not null)
            throw new UnknownMeaningException(obstacle);
    }

    private Entry? Find(long property, string name) => cards.GetValueOrDefault(property)?.Find(entry => entry.Name == name);

    private bool IsDirected(Entry property, params int[] materials) =>
        materials.Any(at => property.Has(at) && (!property.IsInt(at) || directed.Contains(property.Int(at))));

    private static bool Differ(Entry entry, int first, int other, int count) =>
        Enumerable.Range(0, count).Any(k => entry.Has(other + k) && entry.Real(other + k) != entry.Real(first + k));

    // Each station is a line that starts with a word. The two lines after the last have values for end A and end B.
    private static bool IsTapered(Entry beam)
    {
        int[] stations = [.. beam.Every(8, 8).Where(at => beam.Word(at) is "YES" or "YESA" or "NO")];
        int rest = stations.Length == 0 ? 16 : stations[^1] + (beam.Word(stations[^1]) == "YES" ? 16 : 8);
        return stations.Any(at => Differ(beam, 2, at + 2, 6)) || Differ(beam, rest + 4, rest + 5, 1) ||
            Differ(beam, rest + 6, rest + 7, 1) || Differ(beam, rest + 8, rest + 10, 2) || Differ(beam, rest + 12, rest + 14, 2);
    }

    // The dimensions and the mass of end A, then for each station a word, its position, and the same again.
    private static bool HasStations(Entry section)
    {
        int count = Dimensions.GetValueOrDefault(section.Word(3), 4) + 1;
        for (int at = 8 + count + 2; at < section.Count; at += count + 2)
        {
            if (Differ(section, 8, at, count))
                return true;
        }
        return false;
    }
}
