namespace MeshHub;

/// <summary>
/// The roles of groups that mark cells which are no continuum. A reader adds such a group, and every stage respects it.
/// </summary>
public static class CellRoles
{
    /// <summary>Springs, dashpots, gaps, masses and the like. What they do is given for each element, so none is cut.</summary>
    public const string Discrete = "discrete";

    /// <summary>
    /// Cohesive, gasket and continuum shell elements: linear quads, wedges and bricks with a bottom face, made of the first
    /// half of their corners, and a top face. They may have no thickness, and are divided in their plane only. With "-1" or
    /// "-2" after the role, the thickness runs along the cell's first or second axis.
    /// </summary>
    public const string Layer = "layer";

    /// <summary>Whether a group has one of these roles.</summary>
    public static bool Marks(Group group) =>
        group is { Kind: GroupKind.Cells, Role: Discrete or Layer or Layer + "-1" or Layer + "-2" };

    /// <summary>The cells that are discrete or in a layer, ascending.</summary>
    public static int[] MarkedCells(Mesh mesh) =>
        Of(mesh) is { } roles ? Arrays.IndicesOf(Array.ConvertAll(roles, role => role != CellRole.Continuum)) : [];

    /// <summary>The role of each cell; null if all are continua.</summary>
    internal static CellRole[]? Of(Mesh mesh)
    {
        CellRole[]? roles = null;
        foreach (Group group in mesh.Groups)
        {
            if (!Marks(group))
                continue;
            CellRole role = group.Role switch
            {
                Discrete => CellRole.Discrete,
                Layer => CellRole.Layer,
                _ => group.Role[^1] == '1' ? CellRole.LayerAlongFirst : CellRole.LayerAlongSecond,
            };
            foreach (int cell in group.Members)
            {
                if (role == CellRole.Discrete || !Stack(mesh.Cells.TypeOf(cell), role).IsEmpty)
                    (roles ??= new CellRole[mesh.Cells.Count])[cell] = role;
            }
        }
        return roles;
    }

    /// <summary>
    /// The corners of a layer cell's bottom face, anticlockwise seen from the top, and then the corner above each. Empty for
    /// a cell that is no layer.
    /// </summary>
    internal static ReadOnlySpan<int> Stack(CellType type, CellRole role) => (type.Shape, role) switch
    {
        _ when role < CellRole.Layer || type.Order > 1 => [],
        (CellShape.Quad, CellRole.LayerAlongFirst) => [3, 0, 2, 1],
        (CellShape.Quad, _) => [0, 1, 3, 2],
        (CellShape.Wedge, _) => [0, 1, 2, 3, 4, 5],
        (CellShape.Hexahedron, CellRole.LayerAlongFirst) => [0, 3, 7, 4, 1, 2, 6, 5],
        (CellShape.Hexahedron, CellRole.LayerAlongSecond) => [0, 4, 5, 1, 3, 7, 6, 2],
        (CellShape.Hexahedron, _) => [0, 1, 2, 3, 4, 5, 6, 7],
        _ => [],
    };
}

/// <summary>What <see cref="CellRoles"/> make of one cell.</summary>
internal enum CellRole : byte
{
    Continuum,
    Discrete,
    Layer,
    LayerAlongFirst,
    LayerAlongSecond,
}
