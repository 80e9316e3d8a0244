namespace MeshHub.Plugins.Pictures;

/// <summary>A face that can be seen.</summary>
/// <param name="Cell">The cell that it is, or is a side of.</param>
/// <param name="Behind">The solid on its other side, or -1.</param>
/// <param name="Cover">The boundary or interface cell that lies on it, or -1.</param>
internal readonly record struct Face(int Cell, int Behind, int Cover);

/// <summary>
/// A piece of a face. Bit k of <paramref name="Edges"/> is set where the edge opposite corner k is one of the face.
/// </summary>
internal readonly record struct Triangle(int A, int B, int C, int Face, int Edges);

/// <summary>
/// What can be seen of a mesh whose cells are sorted into zones: the boundary, the sides between solids of different zones,
/// and the faces, lines and vertices that stand on their own. Cells of a negative zone are absent. Only corners are used.
/// </summary>
internal sealed class VisibleFaces
{
    private readonly IndexListsBuilder loops = new();

    public VisibleFaces(Mesh mesh, int[] zones)
    {
        CellList cells = mesh.Cells;
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int dimension = cells.TypeOf(cell).Dimension;
            if (zones[cell] < 0)
                continue;
            if (dimension == 3)
                AddSides(cells, cell, zones);
            else if (dimension < 2)
                Marks.Add(cell);
            else if (cells.Dimension == 2 || SideCells.OwnerOf(mesh, cell).Cell < 0)
                Add(new(cell, -1, -1), cells.Corners(cell));
        }
        for (int face = 0, lower = cells.Dimension == 3 ? cells.CountOf(2) : 0; lower > 0 && face < Faces.Count; face++)
            Faces[face] = Faces[face] with { Cover = cells.FindCell(2, loops[face]) };
        Triangles = Triangulate(mesh);
    }

    public List<Face> Faces { get; } = [];

    public Triangle[] Triangles { get; }

    /// <summary>The line and vertex cells.</summary>
    public List<int> Marks { get; } = [];

    public ReadOnlySpan<int> Loop(int face) => loops[face];

    private void AddSides(CellList cells, int cell, int[] zones)
    {
        ReadOnlySpan<int> across = cells.Sides[cell];
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < across.Length; side++)
        {
            int other = across[side] >= 0 && zones[across[side]] >= 0 ? across[side] : -1;
            if (other < 0 || zones[other] > zones[cell])
                Add(new(cell, other, -1), cells.Side(cell, side, buffer));
        }
    }

    private void Add(Face face, ReadOnlySpan<int> loop)
    {
        Faces.Add(face);
        loops.Add(loop);
    }

    private Triangle[] Triangulate(Mesh mesh)
    {
        List<Triangle> triangles = new(Faces.Count);
        List<int> larger = [];
        var polygons = new CellListBuilder();
        for (int face = 0; face < Faces.Count; face++)
        {
            if (loops[face] is [var a, var b, var c])
            {
                triangles.Add(new(a, b, c, face, 7));
                continue;
            }
            larger.Add(face);
            polygons.Add(CellShape.Polygon, loops[face]);
        }

        MeshEdit cut = Triangulation.Of(new(mesh.Points, polygons.Build(mesh.Points.Length).Cells),
            Arrays.Filled(larger.Count, true));
        for (int piece = 0; piece < cut.Cells.Count; piece++)
        {
            int face = larger[cut.CellParents[piece]];
            ReadOnlySpan<int> t = cut.Cells[piece];
            int edges = IsEdge(face, t[1], t[2]) + (2 * IsEdge(face, t[2], t[0])) + (4 * IsEdge(face, t[0], t[1]));
            triangles.Add(new(t[0], t[1], t[2], face, edges));
        }
        return [.. triangles];
    }

    private int IsEdge(int face, int from, int to)
    {
        // A loop around a hole visits the ends of its bridge twice.
        ReadOnlySpan<int> loop = loops[face];
        int first = loop.IndexOf(from), last = loop.LastIndexOf(from);
        return loop[(first + 1) % loop.Length] == to || loop[(last + 1) % loop.Length] == to ? 1 : 0;
    }
}
