namespace MeshHub.Formats.Gmsh;

/// <summary>
/// A physical group holds only elements, so each group of points or sides becomes one of vertex or side cells: those that
/// the mesh already has there, or else new ones. The new ones are numbered above all others, and the reader removes them.
/// </summary>
internal sealed class Scaffold
{
    private readonly Mesh source;
    private readonly CellListBuilder cells = new();
    private readonly Dictionary<long, int> made = [];
    private readonly Dictionary<(CellType, int), (CellType, int[])> sideNodes = [];

    public Scaffold(Mesh mesh)
    {
        Mesh = source = mesh;
        if (mesh.Groups.Any(group => group.Kind != GroupKind.Cells))
            Mesh = Build();
    }

    /// <summary>The mesh with the same groups in the same order, all of them of cells.</summary>
    public Mesh Mesh { get; }

    /// <summary>The lowest number of an added element, or 0 if there are none.</summary>
    public long FirstNumber { get; private set; }

    private Mesh Build()
    {
        int count = source.Cells.Count;
        foreach (CellBlock block in source.Cells.Blocks)
            cells.AddRange(block.Type, block.Nodes);
        if (source.Cells.Find(CellShape.Vertex) is { } vertices)
        {
            for (int i = 0; i < vertices.Count; i++)
                made.TryAdd(~vertices.Nodes[i], source.Cells.Start(vertices) + i);
        }
        int[][] members = [.. source.Groups.Select(CellsFor)];

        (CellList all, int[] added) = cells.Build(source.Points.Length);
        int[] addedToCell = Arrays.Invert(added, added.Length);
        long highest = source.CellNumbers.IsEmpty ? count : source.CellNumbers.ToArray().Max();
        FirstNumber = all.Count > count ? highest + 1 : 0;
        var edit = new MeshEdit(source.Points, all) { CellParents = Array.ConvertAll(added, i => i < count ? i : -1) };
        return Transfer.Apply(source with { Groups = default }, edit) with
        {
            CellNumbers = Array.ConvertAll(added, i => i < count ? source.CellNumber(i) : highest + 1 + i - count),
            Groups =
            [
                .. source.Groups.Select((group, g) => group with
                {
                    Kind = GroupKind.Cells,
                    Members = Arrays.IndicesOf(Arrays.FlagsOf(Arrays.Gather<int>(addedToCell, members[g]), all.Count)),
                    Sides = default,
                    Dimension = group.Kind switch
                    {
                        GroupKind.Points => 0,
                        GroupKind.Sides => source.Dimension - 1,
                        _ => group.Dimension,
                    },
                }),
            ],
        };
    }

    // As positions in the order of adding, which for the mesh's own cells are their indices.
    private int[] CellsFor(Group group)
    {
        int[] members = group.Members.ToArray();
        for (int i = 0; i < members.Length && group.Kind != GroupKind.Cells; i++)
        {
            long key = group.Kind == GroupKind.Points ? ~members[i] : (8L * members[i]) + group.Sides[i];
            if (!made.TryGetValue(key, out int cell))
                made[key] = cell = group.Kind == GroupKind.Points
                    ? cells.Add(CellShape.Vertex, members[i])
                    : SideCell(members[i], group.Sides[i]);
            members[i] = cell;
        }
        return members;
    }

    private int SideCell(int cell, int side)
    {
        CellType type = source.Cells.TypeOf(cell);
        if (!sideNodes.TryGetValue((type, side), out (CellType Type, int[] Places) known))
            sideNodes[(type, side)] = known = NodesOfSide(type, side);
        Span<int> nodes = stackalloc int[known.Places.Length];
        for (int k = 0; k < nodes.Length; k++)
            nodes[k] = source.Cells[cell][known.Places[k]];
        int existing = source.Cells.Find(known.Type) is null
            ? -1
            : source.Cells.FindCell(known.Type.Dimension, nodes[..known.Type.CornerCount]);
        return existing >= 0 ? existing : cells.Add(known.Type, nodes);
    }

    // The side as a cell of the same order, and the places of its nodes among those of the cell.
    private static (CellType, int[]) NodesOfSide(CellType type, int side)
    {
        int[] corners = ReferenceCell.Side(type.Shape, side).ToArray();
        CellShape shape = ReferenceCell.SideShape(corners.Length);
        if (type.Order == 1 || shape == CellShape.Vertex)
            return (shape, corners);
        bool serendipity = type.Serendipity && (shape == CellShape.Quad || (shape == CellShape.Triangle && type.Order > 2));
        var sideType = new CellType(shape, type.Order, serendipity);
        Vec3[] all = ReferenceCell.Nodes(type);
        Vec3 origin = all[corners[0]], along = all[corners[1]] - origin, across = all[corners[^1]] - origin;
        return (sideType, Array.ConvertAll(ReferenceCell.Nodes(sideType), node =>
            Array.FindIndex(all, candidate =>
                (origin + (node.X * along) + (node.Y * across) - candidate).LengthSquared < 1e-12)));
    }
}
