namespace MeshHub;

/// <summary>
/// Matches the element types of a deck's triangles with those of the quads among which they lie, such as S3 with S4R. The border
/// between such a pair is no feature, and a new cell takes the type that suits its shape.
/// </summary>
internal sealed class ElementTypes
{
    private const string Role = "element-type";

    // Indices of groups, with -1 for the cells that are in none.
    private readonly List<(int Triangles, int Quads)> pairs = [];

    private ElementTypes(Mesh mesh)
    {
        CellList cells = mesh.Cells;
        int[] types = TypesOf(mesh), faces = cells.OfDimension(2);
        Dictionary<(int Triangles, int Quads), int> contacts = [];
        HashSet<int> ofTriangles = [], ofOthers = [];
        foreach (int cell in faces)
        {
            bool isTriangle = cells.TypeOf(cell).IsSimplex;
            (isTriangle ? ofTriangles : ofOthers).Add(types[cell]);
            foreach (int other in isTriangle ? cells.Sides[cell] : default)
            {
                if (other >= 0 && cells.TypeOf(other) is { Shape: CellShape.Quad } quad && quad.Order == cells.TypeOf(cell).Order)
                    contacts[(types[cell], types[other])] = contacts.GetValueOrDefault((types[cell], types[other])) + 1;
            }
        }
        foreach ((int triangles, int quads) in contacts.Keys.OrderByDescending(pair => contacts[pair]).ThenBy(pair => pair))
        {
            if (!ofOthers.Contains(triangles) && !ofTriangles.Contains(quads) &&
                !pairs.Exists(pair => pair.Triangles == triangles || pair.Quads == quads))
                pairs.Add((triangles, quads));
        }
    }

    /// <summary>Null for a mesh that names no types.</summary>
    public static ElementTypes? Of(Mesh mesh) => mesh.Groups.Any(IsType) ? new(mesh) : null;

    /// <summary>The mesh with the triangles of each pair in the group of its quads.</summary>
    public Mesh Merge(Mesh mesh) => Regroup(mesh, (pair, _) => pair.Quads);

    /// <summary>An edit of the mesh, with each face of a pair in the group of its shape.</summary>
    public Mesh SortByShape(Mesh mesh) =>
        Regroup(mesh, (pair, cell) => mesh.Cells.TypeOf(cell).IsSimplex ? pair.Triangles : pair.Quads);

    private static bool IsType(Group group) => group is { Kind: GroupKind.Cells, Role: Role };

    private static int[] TypesOf(Mesh mesh)
    {
        int[] types = Arrays.Filled(mesh.Cells.Count, -1);
        foreach ((int index, Group group) in mesh.Groups.Index().Where(group => IsType(group.Item)))
        {
            foreach (int cell in group.Members)
                types[cell] = index;
        }
        return types;
    }

    private Mesh Regroup(Mesh mesh, Func<(int Triangles, int Quads), int, int> choose)
    {
        int[] types = TypesOf(mesh);
        foreach (int cell in mesh.Cells.OfDimension(2))
        {
            foreach ((int Triangles, int Quads) pair in pairs)
                types[cell] = types[cell] == pair.Triangles || types[cell] == pair.Quads ? choose(pair, cell) : types[cell];
        }
        IndexLists members = IndexLists.ByKey(types, mesh.Groups.Length);
        return mesh with
        {
            Groups = [.. mesh.Groups.Select((group, index) => pairs.Exists(pair => pair.Triangles == index || pair.Quads == index)
                ? group with { Members = members[index].ToArray() }
                : group)],
        };
    }
}
