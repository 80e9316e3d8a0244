namespace MeshHub.Formats.Ansys;

/// <summary>An element of the Ansys library.</summary>
/// <param name="Name">Its name, such as SOLID185.</param>
/// <param name="Number">The number in that name, which alone identifies it.</param>
/// <param name="Usual">The cell whose nodes it lists, in the mesh's order. Simpler cells repeat nodes.</param>
internal sealed record ElementType(string Name, int Number, CellType Usual)
{
    public const int KeyOptionCount = 18;

    private static readonly CellType Line3 = new(CellShape.Line, 2), Triangle6 = new(CellShape.Triangle, 2),
        Quad8 = new(CellShape.Quad, 2, true), Tetrahedron10 = new(CellShape.Tetrahedron, 2),
        Brick20 = new(CellShape.Hexahedron, 2, true);

    // By the first key option of MESH200. Its first two lines are those of plane models.
    private static readonly CellType[] MarkerShapes =
    [
        CellShape.Line, Line3, CellShape.Line, Line3, CellShape.Triangle, Triangle6, CellShape.Quad, Quad8,
        CellShape.Tetrahedron, Tetrahedron10, CellShape.Hexahedron, Brick20,
    ];

    private static readonly Dictionary<int, ElementType> All = new[]
    {
        Library(CellShape.Hexahedron,
            "SOLID 5 45 46 62 64 65 69 70 73 96 97 164 185 225 278,SOLSH 190,FLUID 30 80 142,CPT 215,VISCO 107,HYPER 58 86," +
            "INTER 195 205"),
        Library(Brick20, "SOLID 90 95 117 122 128 147 186 191 226 231 236 239 279,FLUID 220,CPT 216,VISCO 89,HF 120,INFIN 111"),
        Library(CellShape.Tetrahedron, "SOLID 72 285"),
        Library(Tetrahedron10, "SOLID 87 92 98 123 127 148 168 187 227 232 237 240 291,FLUID 221,CPT 217,HF 119,HYPER 158"),
        Library(CellShape.Quad,
            "PLANE 13 25 42 55 67 75 162 182 222 292,SHELL 28 41 43 57 63 131 143 157 163 181,FLUID 29 79 81 141 218,CPT 212," +
            "VISCO 106,HYPER 56,CONTA 173,SURF 252,INFIN 47,INTER 115 192 202"),
        Library(Quad8,
            "PLANE 53 77 78 82 83 121 145 183 223 230 233 238 293,SHELL 91 93 99 132 150 281,FLUID 130 136,CPT 213," +
            "VISCO 88 108,HYPER 74,HF 118,SURF 152 154,CONTA 174,TARGE 170,INFIN 110"),
        Library(Triangle6, "PLANE 2 35 146"),
        Library(CellShape.Line, "LINK 1 8 10 32 33 68 160 167 180,BEAM 3 23 54,PIPE 59,SHELL 51 61 208,FLUID 116 129,CONTA 171," +
            "SURF 251,INFIN 9,MESH 200"),
        Library(Line3, "SHELL 209,CABLE 280,SURF 151 153 156,CONTA 172 176 177,TARGE 169"),
        Library(CellShape.Line, "BEAM 4 24 44 161 188,PIPE 16 20 288").Select(type => type with { IsOriented = true }),
        Library(Line3, "BEAM 189,PIPE 289,ELBOW 290").Select(type => type with { IsOriented = true }),
        Library(CellShape.Line, "COMBIN 7 14 37 39 40,COMBI 165 214 250,MPC 184,LINK 11 31 34,CONTAC 12 52,CONTA 178,MATRIX 27," +
            "FLUID 38 138,TRANS 126,PRETS 179,CIRCU 94 124 125").Select(type => type with { IsDiscrete = true }),

        // The third node of these elbows gives their curvature, which their halves would not have.
        Library(CellShape.Line, "PIPE 18 60").Select(type => type with { IsDiscrete = true, IsOriented = true }),
        Library(CellShape.Vertex, "MASS 21 71 166,CONTA 175,FOLLW 201").Select(type => type with { IsDiscrete = true }),
    }.SelectMany(types => types).ToDictionary(type => type.Number);

    // Types of the same physics, for other shapes or orders.
    private static readonly int[][] Families =
    [
        [185, 186, 187, 285], [45, 95, 92], [278, 279, 291], [70, 90, 87], [30, 220, 221], [225, 226, 227], [215, 216, 217],
        [122, 123], [231, 232], [236, 237], [239, 240], [182, 183], [42, 82, 2], [55, 77, 35], [292, 293], [222, 223],
        [212, 213], [25, 83], [75, 78], [181, 281], [63, 93], [131, 132], [188, 189], [288, 289], [208, 209], [173, 174],
        [171, 172],
    ];

    /// <summary>MESH200, which marks a place and takes no part in the solution.</summary>
    public static ElementType Marker => All[200];

    /// <summary>Whether a node after those of the cell orients it.</summary>
    public bool IsOriented { get; init; }

    /// <summary>Whether it is a spring, damper, mass, joint or the like, which is no continuum.</summary>
    public bool IsDiscrete { get; init; }

    /// <summary>Whether it carries only tension and compression.</summary>
    public bool IsRod => Number is 1 or 8 or 10 or 160 or 167 or 180 or 280;

    /// <summary>Whether it is a solid shell or an interface, whose thickness runs from its first corners to its last.</summary>
    public bool IsLayer => Number is 190 or 192 or 195 or 202 or 205;

    /// <summary>Whether it is a target of contact, which may be as little as a pilot node.</summary>
    public bool IsTarget => Number is 169 or 170;

    /// <summary>Whether it lies in the plane z = 0, where it has to run anticlockwise.</summary>
    public bool IsPlane => Name.StartsWith("PLANE", StringComparison.Ordinal);

    /// <summary>The type with that number, or that name in any letter case.</summary>
    public static ElementType? Named(string name) =>
        int.TryParse(name.AsSpan(Math.Max(name.AsSpan().IndexOfAnyInRange('0', '9'), 0)), out int number) &&
        All.TryGetValue(number, out ElementType? type) &&
        (char.IsAsciiDigit(name[0]) || name.StartsWith(type.Name[..3], StringComparison.OrdinalIgnoreCase)) ? type : null;

    /// <summary>The structural type for a cell.</summary>
    public static ElementType For(CellType cell, bool plane) => All[(cell.Dimension, cell.Order) switch
    {
        (0, _) => 21,
        (1, 1) => 180,
        (1, _) => 189,
        (2, 1) => plane ? 182 : 181,
        (2, _) => plane ? 183 : 281,
        (_, 1) => 185,
        _ => cell.Shape == CellShape.Tetrahedron ? 187 : 186,
    }];

    /// <summary>The first key option of a marker for a cell.</summary>
    public static int MarkerOption(CellType cell) => Array.LastIndexOf(MarkerShapes, cell) is >= 0 and var option
        ? option
        : Array.IndexOf(MarkerShapes, Collapse.TypeOf(CellShape.Hexahedron, cell.Order));

    /// <summary>The cell whose nodes it lists under these key options, which count from 1.</summary>
    public CellType Host(int[] keyOptions) => Number switch
    {
        200 => (uint)keyOptions[1] < MarkerShapes.Length ? MarkerShapes[keyOptions[1]] : CellShape.Vertex,
        183 or 293 when keyOptions[1] == 1 => Triangle6,
        >= 151 and <= 154 or 156 when keyOptions[4] == 1 => Usual.Shape,
        _ => Usual,
    };

    /// <summary>Whether a cell can be written as this type, if need be without mid-side nodes.</summary>
    public bool Holds(CellType cell, int[] keyOptions) => Host(keyOptions) is var host && cell.Order <= host.Order &&
        (cell.Shape == host.Shape || (cell.Dimension == host.Dimension && !host.IsSimplex) ||
            (cell.Dimension < host.Dimension && (IsDiscrete || IsTarget)));

    /// <summary>The type of its family that is made for a cell, if there is one.</summary>
    public ElementType? Relative(CellType cell) => Array.Find(Families, family => family.Contains(Number))?
        .Select(number => All[number])
            .Where(type => type.Usual.Order == cell.Order && type.Holds(cell, new int[KeyOptionCount + 1]))
        .MaxBy(type => type.Usual == cell && cell.Order > 1);

    // "SOLID 5 45,FLUID 30" is SOLID5, SOLID45 and FLUID30.
    private static IEnumerable<ElementType> Library(CellType cell, string names) =>
        names.Split(',').Select(part => part.Split(' '))
        .SelectMany(words => words.Skip(1).Select(number =>
            new ElementType(words[0] + number, int.Parse(number, System.Globalization.CultureInfo.InvariantCulture), cell)));
}
