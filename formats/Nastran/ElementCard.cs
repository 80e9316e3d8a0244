namespace MeshHub.Formats.Nastran;

/// <summary>Cards that are the same element in other shapes and orders, and so may stand in for each other.</summary>
internal enum Family
{
    /// <summary>Masses, springs, gaps, shear panels and others whose cards hold only for the element as a whole.</summary>
    Discrete,
    Rod,
    Beam,
    Shell,
    DrillingShell,
    Hyperelastic,
    PlaneStrain,
    PlaneStress,
    Axisymmetric,
    AxisymmetricHyperelastic,
    Ring,
    Solid,
    Interface,
    AxisymmetricInterface,
    Cohesive,
    Gasket,
}

/// <summary>
/// A card that defines an element: its number, mostly a property number, then its corners and any further nodes.
/// </summary>
/// <param name="Name">The name of the card.</param>
/// <param name="Family">What kind of element it is.</param>
/// <param name="Shape">The shape of the cell.</param>
/// <param name="MostNodes">How many fields hold nodes. Those after the corners may be blank.</param>
internal sealed record ElementCard(string Name, Family Family, CellShape Shape, int MostNodes)
{
    // For each cell type, the first card that fits it is the one written by default.
    private static readonly ElementCard[] All =
    [
        .. Cards(Family.Discrete, CellShape.Vertex, "CONM2:1 CONM1:1"),
        .. Cards(Family.Rod, CellShape.Line, "CROD:2 CONROD:2 CTUBE:2"),
        .. Cards(Family.Beam, CellShape.Line, "CBAR:2 CBEAM:2 CBEAM3:3"),
        .. Cards(Family.Discrete, CellShape.Line, "CBEND:2 CBUSH:2 CBUSH1D:2 CBUSH2D:2 CGAP:2 CVISC:2 PLOTEL:2"),
        .. Faces(Family.Shell, "CTRIA3:3 CTRIA6:6", "CQUAD4:4 CQUAD8:8"),
        .. Faces(Family.DrillingShell, "CTRIAR:3", "CQUADR:4"),
        .. Cards(Family.Hyperelastic, CellShape.Quad, "CQUAD:9 CQUAD9:9"),
        .. Cards(Family.Discrete, CellShape.Quad, "CSHEAR:4"),
        .. Faces(Family.PlaneStrain, "CPLSTN3:3 CPLSTN6:6", "CPLSTN4:4 CPLSTN8:8"),
        .. Faces(Family.PlaneStress, "CPLSTS3:3 CPLSTS6:6", "CPLSTS4:4 CPLSTS8:8"),
        .. Faces(Family.Axisymmetric, "CTRAX3:3 CTRAX6:6", "CQUADX4:4 CQUADX8:8"),
        .. Faces(Family.AxisymmetricHyperelastic, "CTRIAX:6", "CQUADX:9"),
        .. Cards(Family.Ring, CellShape.Triangle, "CTRIAX6:6"),
        .. Cards(Family.Solid, CellShape.Tetrahedron, "CTETRA:10"),
        .. Cards(Family.Solid, CellShape.Pyramid, "CPYRAM:13 CPYRA:13"),
        .. Prisms(Family.Solid, "CPENTA:15", "CHEXA:20"),
        .. Cards(Family.Interface, CellShape.Quad, "CIFQUAD:8"),
        .. Cards(Family.AxisymmetricInterface, CellShape.Quad, "CIFQDX:8"),
        .. Prisms(Family.Interface, "CIFPENT:15 CIFPEN:15", "CIFHEX:20"),
        .. Prisms(Family.Cohesive, "CPENTCZ:15", "CHEXCZ:20"),
        .. Prisms(Family.Gasket, "CGASK6:6", "CGASK8:8"),
    ];

    private static readonly Dictionary<string, ElementCard> ByName = All.ToDictionary(card => card.Name);

    public int Corners { get; } = new CellType(Shape).CornerCount;

    /// <summary>Whether a property number comes before the nodes.</summary>
    public bool HasProperty { get; } = Name is not ("CONM1" or "CONM2" or "CONROD" or "PLOTEL");

    /// <summary>The first field after the nodes.</summary>
    public int Tail => (HasProperty ? 2 : 1) + MostNodes;

    /// <summary>The field of a face's material angle.</summary>
    public int AngleField => Tail + (Name == "CQUAD8" ? 4 : 0);

    /// <summary>Whether the element has a bottom and a top, and may have no thickness between them.</summary>
    public bool IsLayer => Family >= Family.Interface;

    public bool IsShell => Family is Family.Shell or Family.DrillingShell;

    /// <summary>Whether the element's grids have rotations.</summary>
    public bool Turns => IsShell || Family == Family.Beam;

    /// <summary>For each node of our cell, its place among the card's nodes; empty where they agree.</summary>
    public int[] NodeOrder { get; } = Name switch
    {
        "CPENTA" => [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11],
        "CHEXA" => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15],
        "CTRIAX6" => [0, 2, 4, 1, 3, 5],
        _ => [],
    };

    /// <summary>The card with that name in upper case. meshio marks solids of second order with an underscore.</summary>
    public static ElementCard? Named(string name) => ByName.GetValueOrDefault(name.TrimEnd('_'));

    public static ElementCard? DefaultFor(CellType type) => Array.Find(All, card => card.Fits(type));

    /// <summary>
    /// The card for a cell of one of Abaqus's cohesive types, which as a solid would have no volume; else null.
    /// </summary>
    public static ElementCard? Cohesive(string? name, CellType type) => name is not ['C', 'O', 'H', ..] ? null
        : Array.Find(All, card => card.Family == (name == "COHAX4" ? Family.AxisymmetricInterface : Family.Interface)
            && card.Fits(type));

    public bool Fits(CellType type) => type.Shape == Shape && type.Order <= (IsLayer ? 1 : 2) && type.NodeCount <= MostNodes;

    /// <summary>The card for the same kind of element on a cell, or null. A bar has no such card of second order.</summary>
    public ElementCard? Kin(CellType type)
    {
        ElementCard? First(Family family) => Array.Find(All, card => card.Family == family && card.Fits(type));
        return Fits(type) && Name != "CQUAD9" && (Corners == MostNodes || type.Order > 1 || Shape is not
                (CellShape.Triangle or CellShape.Quad)) ? this
            : Family <= Family.Beam ? null
            : First(Family) ?? (Family is Family.DrillingShell or Family.Hyperelastic ? First(Family.Shell) : null);
    }

    /// <summary>For each field of nodes that a cell fills, the node that goes there, or -1.</summary>
    public int[] NodeOfField(CellType type)
    {
        int[] order = NodeOrder.Length > 0 ? NodeOrder[..type.NodeCount] : Arrays.Sequence(type.NodeCount);
        return Arrays.Invert(order, order.Max() + 1);
    }

    /// <summary>The richest cell that the first so many nodes make.</summary>
    public CellType CellOf(int nodes)
    {
        int withEdges = Corners + (ReferenceCell.Edges(Shape).Length / 2);
        return nodes < withEdges || nodes == Corners
            ? Shape
            : new CellType(Shape, 2, Serendipity: nodes == withEdges && !new CellType(Shape).IsSimplex);
    }

    private static IEnumerable<ElementCard> Faces(Family family, string triangles, string quads) =>
        Cards(family, CellShape.Triangle, triangles).Concat(Cards(family, CellShape.Quad, quads));

    private static IEnumerable<ElementCard> Prisms(Family family, string wedges, string bricks) =>
        Cards(family, CellShape.Wedge, wedges).Concat(Cards(family, CellShape.Hexahedron, bricks));

    // Each is written as its name and its most nodes.
    private static IEnumerable<ElementCard> Cards(Family family, CellShape shape, string cards) =>
        cards.Split(' ').Select(card => card.Split(':')).Select(card =>
            new ElementCard(card[0], family, shape, int.Parse(card[1], System.Globalization.CultureInfo.InvariantCulture)));
}
