namespace MeshHub.Formats.Nastran;

/// <summary>
/// A card that defines an element: its number, mostly a property number, then its corners and any further nodes.
/// </summary>
/// <param name="Name">The name of the card.</param>
/// <param name="Shape">The shape of the cell.</param>
/// <param name="MostNodes">How many fields hold nodes. Those after the corners may be blank.</param>
/// <param name="HasProperty">Whether a property number comes before the nodes.</param>
internal sealed record ElementCard(string Name, CellShape Shape, int MostNodes, bool HasProperty = true)
{
    // For each cell type, the first card that fits it is the one written by default.
    private static readonly ElementCard[] All =
    [
        new("CONM2", CellShape.Vertex, 1, HasProperty: false),
        new("CONM1", CellShape.Vertex, 1, HasProperty: false),
        .. Cards(CellShape.Line, 2, "CROD CBAR CBEAM CBEND CTUBE CBUSH CBUSH1D CGAP CVISC"),
        new("CONROD", CellShape.Line, 2, HasProperty: false),
        new("PLOTEL", CellShape.Line, 2, HasProperty: false),
        new("CBEAM3", CellShape.Line, 3),
        .. Cards(CellShape.Triangle, 3, "CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3"),
        .. Cards(CellShape.Triangle, 6, "CTRIA6 CTRIAX CTRIAX6 CPLSTN6 CPLSTS6 CTRAX6"),
        .. Cards(CellShape.Quad, 4, "CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4"),
        .. Cards(CellShape.Quad, 8, "CQUAD8 CPLSTN8 CPLSTS8 CQUADX8"),
        .. Cards(CellShape.Quad, 9, "CQUAD CQUADX CQUAD9"),
        new("CTETRA", CellShape.Tetrahedron, 10),
        .. Cards(CellShape.Pyramid, 13, "CPYRAM CPYRA"),
        new("CPENTA", CellShape.Wedge, 15),
        new("CHEXA", CellShape.Hexahedron, 20),
    ];

    private static readonly Dictionary<string, ElementCard> ByName = All.ToDictionary(card => card.Name);

    public int Corners { get; } = new CellType(Shape).CornerCount;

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

    public bool Fits(CellType type) => type.Shape == Shape && type.Order <= 2 && type.NodeCount <= MostNodes;

    /// <summary>The richest cell that the first so many nodes make.</summary>
    public CellType CellOf(int nodes)
    {
        int withEdges = Corners + (ReferenceCell.Edges(Shape).Length / 2);
        return nodes < withEdges || nodes == Corners
            ? Shape
            : new CellType(Shape, 2, Serendipity: nodes == withEdges && !new CellType(Shape).IsSimplex);
    }

    private static IEnumerable<ElementCard> Cards(CellShape shape, int mostNodes, string names) =>
        names.Split(' ').Select(name => new ElementCard(name, shape, mostNodes));
}
