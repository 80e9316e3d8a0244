namespace MeshHub.Formats.Dyna;

/// <summary>A kind of element, with a keyword and a range of numbers of its own.</summary>
/// <param name="Name">The keyword after *ELEMENT_.</param>
/// <param name="Dimension">The dimension of its cells.</param>
/// <param name="Set">The keyword of its sets after *SET_, if it has any.</param>
internal sealed record Family(string Name, int Dimension, string? Set = null)
{
    public static readonly Family Solid = new("SOLID", 3, "SOLID"), ThickShell = new("TSHELL", 3, "TSHELL"),
        Shell = new("SHELL", 2, "SHELL_LIST"), Beam = new("BEAM", 1, "BEAM"),
        Spring = new("DISCRETE", 1, "DISCRETE") { Card = "epnnirir" },
        Belt = new("SEATBELT", 1) { Card = "epnnir" },
        Mass = new("MASS", 0) { Card = "enrp" },
        Particle = new("SPH", 0) { Card = "npr" };

    public static readonly Family[] All = [Solid, ThickShell, Shell, Beam, Spring, Belt, Mass, Particle];

    /// <summary>
    /// For the elements that are no continuum, the fields of the card: e for the element, p for its part, n for a node,
    /// and i and r for the whole and real values that <see cref="ValueField"/> keeps.
    /// </summary>
    public string? Card { get; private init; }

    public string Keyword => $"ELEMENT_{Name}";

    public string ValueField => $"dyna:{Name.ToLowerInvariant()}";

    public int ValueCount => Card?.Count(kind => kind is 'i' or 'r') ?? 0;

    /// <summary>The keywords under which the solver adds the mid-side nodes itself, with the cells that they take.</summary>
    public static (Family Family, CellShape[] Shapes)? Raising(string keyword) => keyword switch
    {
        "ELEMENT_SOLID_TET4TOTET10" => (Solid, [CellShape.Tetrahedron]),
        "ELEMENT_SOLID_H8TOH20" or "ELEMENT_SOLID_H8TOH27" or "ELEMENT_SOLID_H8TOH64" => (Solid, [CellShape.Hexahedron]),
        "ELEMENT_SHELL_SHL4_TO_SHL8" => (Shell, [CellShape.Triangle, CellShape.Quad]),
        _ => null,
    };

    /// <summary>The family of a cell, and its keyword, given the name of its element type if it has one.</summary>
    public static (Family Family, string Keyword) Of(CellType cell, string? type)
    {
        if (type is not null && Raising(type) is var (raised, shapes) && cell.Order == 1 && shapes.Contains(cell.Shape))
            return (raised, type);
        Family family = Array.Find(All, known => known.Keyword == type && known.Holds(cell))
            ?? cell.Dimension switch { 0 => Mass, 1 => Beam, 2 => Shell, _ => Solid };
        return (family, family.Keyword);
    }

    // A spring may go to the ground, and the solver finds the other end of a spot weld.
    private bool Holds(CellType cell) => this == ThickShell ? cell is { Order: 1, Shape: CellShape.Hexahedron or CellShape.Wedge }
        : cell.Dimension == Dimension || (cell.Dimension == 0 && (this == Spring || this == Beam));
}
