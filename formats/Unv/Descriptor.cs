namespace MeshHub.Formats.Unv;

/// <summary>An element type of dataset 2412.</summary>
/// <param name="Id">Its number, the FE descriptor.</param>
/// <param name="Cell">The cell that it is.</param>
/// <param name="Family">The same for types that differ only in shape and order.</param>
internal sealed record Descriptor(int Id, CellType Cell, string Family)
{
    public const string Rod = "rod", ThickShell = "thick";
    private const string Prefix = "UNV", Discrete = "discrete";

    private static readonly CellType Line3 = new(CellShape.Line, 2);
    private static readonly Descriptor[] All =
    [
        new(11, CellShape.Line, Rod), new(21, CellShape.Line, "beam"), new(24, Line3, "beam"),
        new(22, CellShape.Line, "tapered"), new(23, CellShape.Line, "curved"), new(25, Line3, "other"),
        new(31, CellShape.Line, "pipe"), new(32, CellShape.Line, "curved pipe"),
        .. Faces(90, "shell"), .. Faces(40, "stress"), .. Faces(50, "strain"), .. Faces(60, "plate"), .. Faces(70, "membrane"),
        .. Faces(80, "axisymmetric"),
        .. Orders(CellShape.Tetrahedron, 111, 118, "solid"), .. Orders(CellShape.Wedge, 112, 113, "solid"),
        .. Orders(CellShape.Hexahedron, 115, 116, "solid"),
        .. Orders(CellShape.Wedge, 101, 102, ThickShell), .. Orders(CellShape.Hexahedron, 104, 105, ThickShell),
        .. Orders(CellShape.Line, 171, 172, "axisymmetric"),
        .. ((int[])[161, 138, 139, 142, 152]).Select(id => new Descriptor(id, CellShape.Vertex, Discrete)),
        .. ((int[])[136, 121, 122, 137, 141, 151, 181, 201]).Select(id => new Descriptor(id, CellShape.Line, Discrete)),
    ];

    /// <summary>The name of its group.</summary>
    public string Name => $"{Prefix}{Id}";

    /// <summary>Whether it is a spring, damper, gap, mass or rigid link.</summary>
    public bool IsDiscrete => Family == Discrete;

    /// <summary>Whether meshers write it for any cell of its shape, so that it says nothing about the model.</summary>
    public bool IsNeutral => Family is Rod or "beam" or "shell" or "stress" or "solid" || Id == 22;

    /// <summary>Whether an element has a further record, with its orientation node and cross sections.</summary>
    public static bool IsBeam(int id) => id is >= 11 and <= 32;

    /// <summary>The type of an element with so many nodes; null if it is not known.</summary>
    public static Descriptor? Of(int id, int nodes) => (id, nodes) switch
    {
        // Salome writes its edges of second order as tapered beams, and its pyramids as cubic wedges.
        ( >= 11 and <= 32, 3) => Numbered(id) is { } beam ? beam with { Cell = Line3 } : null,
        (114 or 119 or 312 or 313, 5 or 13) => new(id, Collapse.TypeOf(CellShape.Pyramid, nodes == 5 ? 1 : 2), "solid"),
        (122 or 181, not 2) => null,
        _ => Numbered(id),
    };

    public static Descriptor? Numbered(int id) => Array.Find(All, type => type.Id == id);

    public static Descriptor? Named(string name) =>
        Array.Find(All, type => name.Equals(type.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The usual type for a cell that is no pyramid.</summary>
    public static Descriptor For(CellType cell) => All.First(type => type.Cell == cell);

    /// <summary>This type or another of its family for that cell, if there is one.</summary>
    public Descriptor? Fitted(CellType cell) => Cell == cell ? this
        : Id is 22 or 23 or 32 && cell == Line3 ? this with { Cell = cell }
        : IsDiscrete ? null : Array.Find(All, type => type.Family == Family && type.Cell == cell);

    /// <summary>
    /// For each node of a cell, its place in an element's record. That goes round the bottom through corners and mid-side
    /// nodes in turn, then round the upright edges, then round the top.
    /// </summary>
    public static int[] Places(CellType cell) => cell.Order == 1 ? Arrays.Sequence(cell.NodeCount) : cell.Shape switch
    {
        CellShape.Line => [0, 2, 1],
        CellShape.Triangle => [0, 2, 4, 1, 3, 5],
        CellShape.Quad => [0, 2, 4, 6, 1, 3, 5, 7],
        CellShape.Tetrahedron => [0, 2, 4, 9, 1, 3, 5, 6, 7, 8],
        CellShape.Pyramid => [0, 2, 4, 6, 12, 1, 3, 5, 7, 8, 9, 10, 11],
        CellShape.Wedge => [0, 2, 4, 9, 11, 13, 1, 3, 5, 10, 12, 14, 6, 7, 8],
        _ => [0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 13, 15, 17, 19, 8, 9, 10, 11],
    };

    /// <summary>The cell that a record is written as. The format has no pyramid, so that is a collapsed brick.</summary>
    public static CellType Written(CellType cell) =>
        cell.Shape == CellShape.Pyramid ? Collapse.TypeOf(CellShape.Hexahedron, cell.Order) : cell;

    /// <summary>For each place in a written record, the cell's node.</summary>
    public static int[] WrittenNodes(CellType cell)
    {
        int[] nodes = Arrays.Invert(Places(Written(cell)), Written(cell).NodeCount);
        return cell.Shape == CellShape.Pyramid
            ? Arrays.Gather<int>(Collapse.Expand(cell, Written(cell), [0, 1, 2, 3, 4, 4, 4, 4]), nodes)
            : nodes;
    }

    private static Descriptor[] Faces(int tens, string family) =>
        [.. Orders(CellShape.Triangle, tens + 1, tens + 2, family), .. Orders(CellShape.Quad, tens + 4, tens + 5, family)];

    private static Descriptor[] Orders(CellShape shape, int linear, int parabolic, string family) =>
        [new(linear, shape, family), new(parabolic, Collapse.TypeOf(shape, 2), family)];
}
