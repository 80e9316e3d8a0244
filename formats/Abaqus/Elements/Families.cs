namespace MeshHub.Formats.Abaqus;

/// <summary>The element types that exist, by family, and which of a family takes over when a cell changes its shape.</summary>
internal static class Families
{
    private static readonly CellType Line3 = new(CellShape.Line, 2);

    // The families whose number counts the nodes: the dimension of their cells, and the counts that exist.
    private static readonly (int Dimension, string Names, int[] Counts)[] Counted =
    [
        (1, "T2D T3D DC1D AC1D ASI2D ASIAX ACIN2D ACINAX", [2, 3]),
        (1, "DCC1D R2D RB2D RB3D RAX CONN2D CONN3D GK2D", [2]),
        (2, "CPS CPE CPEG CAX CGAX DC2D DCAX AC2D ACAX DS SFM3D ASI3D ACIN3D", [3, 4, 6, 8]),
        (2, "S M3D", [3, 4, 6, 8, 9]),
        (2, "EMC2D WARP2D FC2D R3D", [3, 4]),
        (2, "DCC2D DCCAX COH2D COHAX GKPS GKPE GKAX CINPS CINPE CINAX", [4]),
        (2, "STRI", [3]),
        (3, "C3D", [4, 5, 6, 8, 10, 15, 20, 27]),
        (3, "DC3D AC3D", [4, 5, 6, 8, 10, 15, 20]),
        (3, "Q3D", [4, 6, 8, 10, 20]),
        (3, "FC3D", [4, 5, 6, 8]),
        (3, "EMC3D F3D", [4, 6, 8]),
        (3, "COH3D GK3D SC", [6, 8]),
        (3, "DCC3D EC3D CIN3D CSS", [8]),
    ];

    // A beam is named by its space and its interpolation, and an axisymmetric shell by its interpolation.
    private static readonly string[] Interpolated = ["B", "PIPE", "ELBOW", "SAX", "DSAX", "MAX", "MGAX", "SFMAX", "SFMGAX"];

    /// <summary>
    /// The type with a name in upper case. Gaskets with mid-nodes or on a line fit no cell, and so are not known.
    /// </summary>
    public static ElementType? Parse(string name)
    {
        if (Irregular(name) is { } cell)
            return new(name, name switch { "STRI65" => "STRI", ['C', '3', 'D', ..] => "C3D", _ => name }, cell);
        foreach ((int dimension, string names, int[] counts) in Counted)
        {
            foreach (string family in names.Split(' '))
            {
                if (NumberAfter(family, name) is var count && counts.Contains(count) && !(family == "GK3D" && name.Contains('L')))
                    return new(name, family, WithNodes(dimension, count));
            }
        }
        foreach (string family in Interpolated)
        {
            if (NumberAfter(family, name) is (1 or 2 or 21 or 22 or 23 or 31 or 32 or 33) and var code)
                return new(name, family, code % 10 == 2 ? Line3 : CellShape.Line);
        }
        return null;
    }

    /// <summary>
    /// The member of a type's family for another cell, such as CPE3 for the halves of a CPE4R; null if there is none. It keeps
    /// the letters that add an unknown or make it hybrid, and drops those that only choose an integration or formulation.
    /// </summary>
    public static ElementType? Kin(ElementType type, CellType cell)
    {
        if (cell == type.Cell)
            return type;
        if (cell.Dimension != type.Cell.Dimension || type.IsDiscrete)
            return null;
        string kept = type.IsLayer ? type.Variant
            : string.Concat(type.Variant.Where(letter => letter is 'P' or 'H' or 'T' or 'E'));
        bool isCoupled = kept.Contains('T') || kept.Contains('P');
        if (cell.Shape == CellShape.Pyramid && (kept is not ("" or "H") || Parse($"{type.Family}5") is null))
            return cell.Order == 1 ? Kin(type.IsCollapsed ? Parse(type.Name)! : type, CellShape.Hexahedron)?.Collapsed() : null;
        string? name = (type.Family, cell.NodeCount) switch
        {
            ("B" or "PIPE" or "ELBOW", _) =>
                $"{type.Name[..(type.Family.Length + 1)]}{cell.Order}{type.Variant.Replace("R", "")}",
            _ when Interpolated.Contains(type.Family) => $"{type.Family}{cell.Order}{kept}",
            ("S" or "STRI", 3 or 4) => $"S{cell.NodeCount}{kept}",
            ("S" or "STRI", 8) => $"S8R{kept}",
            ("S" or "STRI", _) => isCoupled ? null : ElementType.DefaultFor(cell, plane: false).Name,
            ("C3D", 18) => kept is "" or "H" ? $"C3D15V{kept}" : null,
            ("C3D", 15 or 27) or (_, 3) when kept.Contains('P') || (isCoupled && cell.Dimension == 3) => null,
            _ => $"{type.Family}{cell.NodeCount}{(cell is { IsSimplex: true, Order: 2, Dimension: > 1 } &&
                (isCoupled || type.Family == "Q3D") ? "M" : "")}{kept}",
        };
        return name is not null && Parse(name) is { } kin && kin.Cell == cell ? kin : null;
    }

    /// <summary>The number that follows a prefix, where only letters and digits come after it; else 0.</summary>
    public static int NumberAfter(string prefix, string name)
    {
        if (!name.StartsWith(prefix, StringComparison.Ordinal) || name.Length > 16 || !name.All(char.IsAsciiLetterOrDigit))
            return 0;
        int number = 0;
        for (int i = prefix.Length; i < name.Length && char.IsAsciiDigit(name[i]) && number < 100; i++)
            number = (10 * number) + name[i] - '0';
        return number;
    }

    private static CellType? Irregular(string name) => name switch
    {
        "VERTEX" or "MASS" or "ROTARYI" or "HEATCAP" or "SPRING1" or "DASHPOT1" or "DCOUP2D" or "DCOUP3D" or "PC3D" or "PD3D" =>
            CellShape.Vertex,
        "SPRINGA" or "SPRING2" or "DASHPOTA" or "DASHPOT2" or "JOINTC" or "JOINT2D" or "JOINT3D" or "FRAME2D" or "FRAME3D" or
            "GAPUNI" or "GAPUNIT" or "GAPCYL" or "GAPSPHER" or "DGAP" or "ITT21" or "ITT31" or "ITSUNI" or "ITSCYL" or
            "GK3D2" or "GK3D2N" or "GKAX2" or "GKAX2N" or "FP2D2" or "FP3D2" or "FPC2D2" or "FPC3D2" => CellShape.Line,
        "D" => Line3,
        "STRI65" => new(CellShape.Triangle, 2),
        "C3D15V" or "C3D15VH" => new(CellShape.Wedge, 2),
        _ => null,
    };

    private static CellType WithNodes(int dimension, int count) => (dimension, count) switch
    {
        (1, _) => count == 2 ? CellShape.Line : Line3,
        (2, 3 or 6) => new(CellShape.Triangle, count / 3),
        (2, _) => new(CellShape.Quad, count == 4 ? 1 : 2, Serendipity: count == 8),
        (_, 4 or 10) => new(CellShape.Tetrahedron, count == 4 ? 1 : 2),
        (_, 5) => CellShape.Pyramid,
        (_, 6 or 15) => new(CellShape.Wedge, count == 6 ? 1 : 2, Serendipity: count == 15),
        _ => new(CellShape.Hexahedron, count == 8 ? 1 : 2, Serendipity: count == 20),
    };
}
