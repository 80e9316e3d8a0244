namespace MeshHub.Formats.Abaqus;

/// <summary>Marks the cells that stages must not treat as a continuum; see <see cref="CellRoles"/>.</summary>
internal static class ElementRoles
{
    /// <param name="mesh">The mesh, with its groups of element types.</param>
    /// <param name="hasSections">Whether the deck is a model. In a bare mesh, trusses are only a mesher's lines.</param>
    /// <param name="bolts">The beams that a pre-tension section names.</param>
    /// <param name="stacks">For each layer cell whose thickness runs along its first or second axis, that axis.</param>
    public static Mesh Mark(Mesh mesh, bool hasSections, IEnumerable<int> bolts, Dictionary<int, int> stacks)
    {
        List<int> discrete = [.. bolts], layers = [];
        foreach (Group group in mesh.Groups.Where(Deck.IsElementType))
        {
            ElementType type = ElementType.Named(group.Name)!;
            if (type.IsLayer)
                layers.AddRange(group.Members);
            else if (type.IsDiscrete || (type.IsRigid && !SharesAnEdge(mesh, group)))
                discrete.AddRange(group.Members);
            else if (type.IsTruss && hasSections)
                discrete.AddRange(group.Members.Where(cell => Deck.IsFreeLine(mesh, cell)));
        }
        mesh = Deck.WithRole(mesh, CellRoles.Discrete, discrete);
        foreach (var layer in layers.GroupBy(cell => stacks.GetValueOrDefault(cell)).OrderBy(layer => layer.Key))
            mesh = Deck.WithRole(mesh, layer.Key == 0 ? CellRoles.Layer : $"{CellRoles.Layer}-{layer.Key}", layer);
        return mesh;
    }

    // Rigid facets that share edges with a body must be divided with it, or the body's new nodes would be loose.
    private static bool SharesAnEdge(Mesh mesh, Group rigid)
    {
        HashSet<int> rigidCells =
            [.. mesh.Groups.Where(group => Deck.IsElementType(group) && ElementType.Named(group.Name)!.IsRigid)
            .SelectMany(group => group.Members)];
        return rigid.Members.Any(cell => mesh.Cells[cell].ToArray().SelectMany(point => mesh.Cells.PointCells[point].ToArray())
            .Where(other => !rigidCells.Contains(other) && mesh.Cells.TypeOf(other).Dimension > 1)
            .CountBy(other => other).Any(shared => shared.Value > 1));
    }
}
