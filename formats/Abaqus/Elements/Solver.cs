namespace MeshHub.Formats.Abaqus;

/// <summary>Which solver a deck is written for.</summary>
public enum Dialect
{
    /// <summary>Whichever it was for before.</summary>
    Either,
    /// <summary>CalculiX 2.20.</summary>
    Calculix,
    /// <summary>Abaqus.</summary>
    Abaqus,
}

/// <summary>The unknowns that the steps of a deck solve for; none if it has no steps.</summary>
[Flags]
internal enum Analysis
{
    Mechanical = 1,
    Thermal = 2,
    Electric = 4,
}

/// <summary>What one solver takes for one kind of analysis: element types, and the degrees of freedom of their nodes.</summary>
internal sealed record Solver(Dialect Dialect, Analysis Analysis)
{
    private static readonly string[] CalculixTypes =
        ("C3D4 C3D6 C3D8 C3D8R C3D8I C3D10 C3D10T C3D15 C3D20 C3D20R DC3D4 DC3D6 DC3D8 DC3D10 DC3D15 DC3D20 F3D4 F3D6 F3D8 " +
        "CPS3 CPS4 CPS4R CPS6 CPS8 CPS8R CPE3 CPE4 CPE4R CPE6 CPE8 CPE8R CAX3 CAX4 CAX4R CAX6 CAX8 CAX8R S3 S4 S4R S6 S8 S8R " +
        "M3D3 M3D4 M3D4R M3D6 M3D8 M3D8R B21 B31 B31R B32 B32R T2D2 T3D2 T3D3 D MASS SPRING1 SPRING2 SPRINGA DASHPOTA GAPUNI " +
        "DCOUP3D VERTEX").Split(' ');

    public static Solver For(Dialect dialect, Mesh mesh) => new(dialect,
        Enum.TryParse(mesh.Metadata.GetValueOrDefault(Conventions.Analysis), out Analysis analysis) ? analysis : default);

    public string Name => Dialect == Dialect.Calculix ? "CalculiX" : "Abaqus";

    /// <summary>Whether the edges of shells are S3 to S6: for CalculiX, and where the deck that was read had them so.</summary>
    public bool LabelsAsCalculix(Mesh mesh) =>
        Dialect == Dialect.Calculix || (Dialect == Dialect.Either && mesh.Metadata.ContainsKey(Conventions.CalculixLabels));

    /// <summary>The nearest type that the solver has; null if it has nothing of the kind.</summary>
    public ElementType? Take(ElementType type) => Dialect switch
    {
        Dialect.Calculix when type.Cell.Shape == CellShape.Pyramid && !type.IsCollapsed =>
            Families.Kin(type, CellShape.Hexahedron) is { } brick ? Take(brick)?.Collapsed() : null,
        Dialect.Calculix => CalculixTypes.Contains(type.Name) ? type : Named(type, ForCalculix(type).Intersect(CalculixTypes)),
        Dialect.Abaqus when type.Name is "D" or ['F', '3', 'D', ..] => null,
        Dialect.Abaqus => Named(type, ForAbaqus(type)) ?? type,
        _ => type,
    };

    /// <summary>The degrees of freedom in which the nodes of some elements must follow their neighbours.</summary>
    public int[] Freedoms(IReadOnlyCollection<ElementType> body, bool plane)
    {
        bool Any(Func<ElementType, bool> holds) => body.Any(holds);
        if (body.Count > 0 && body.All(type => type.Name.StartsWith("AC", StringComparison.Ordinal)))
            return [8];

        // CalculiX uses the same elements for every analysis, and passes over equations that the present one does not need.
        bool moves = body.Count == 0 || Any(type => !type.IsThermal);
        bool conducts = !moves || Analysis.HasFlag(Analysis.Thermal) ||
            Any(type => type.Variant.Contains('T') || type.Family == "Q3D") ||
            (Analysis == default && Dialect == Dialect.Calculix);
        return
        [
            .. !moves ? [] : Any(type => type.IsShell) ? [1, 2, 3, 4, 5, 6] : plane ? [1, 2] : (int[])[1, 2, 3],
            .. Any(type => type.Family is "CGAX") ? [5] : (int[])[],
            .. Any(type => type.Variant.Contains('P')) || Analysis.HasFlag(Analysis.Electric) ? [8] : (int[])[],
            .. Any(type => type.Variant.Contains('E') || type.Family == "Q3D") ? [9] : (int[])[],
            .. conducts ? [11] : (int[])[],
        ];
    }

    private static ElementType? Named(ElementType like, IEnumerable<string> names) => names.Select(ElementType.Named)
        .Select(type => like.IsCollapsed ? type?.Collapsed() : type).FirstOrDefault(type => type?.Cell == like.Cell);

    private static IEnumerable<string> ForCalculix(ElementType type)
    {
        int nodes = type.Slots.Length;
        string family = type.Family switch
        {
            "DC2D" => "CPS",
            "DCAX" => "CAX",
            "DS" or "STRI" => "S",
            "T2D" or "DC1D" => "T3D",
            var same => same,
        };
        string stem = family == "B" ? $"B3{type.Cell.Order}" : $"{family}{nodes}";
        return type.Variant.Contains('P') || type.Variant.Contains('E') ? [] : [stem + type.Variant.FirstOrDefault(), stem];
    }

    private IEnumerable<string> ForAbaqus(ElementType type)
    {
        int nodes = type.Slots.Length;
        string? conductor = type.Family switch
        {
            "C3D" => "DC3D",
            "CPS" or "CPE" => "DC2D",
            "CAX" => "DCAX",
            "S" or "STRI" => "DS",
            "T2D" or "T3D" or "B" => "DC1D",
            _ => null,
        };
        if (Analysis == Analysis.Thermal && conductor is not null && !type.Variant.Contains('T'))
            return [$"{conductor}{nodes}"];
        return type.Name switch { "S6" => ["STRI65"], "S8" => ["S8R"], "B31R" => ["B31"], "B32R" => ["B32"], _ => [] };
    }
}
