namespace MeshHub.Plugins.Everyday;

/// <summary>The roles of groups that formats agree on, and the adding of groups and of periodic links between them.</summary>
internal static class NewGroups
{
    /// <summary>The role of a group that is named after the element type of its cells in a deck.</summary>
    public const string ElementType = "element-type";

    /// <summary>The role of a periodic boundary, which the formats of the other flow solvers translate.</summary>
    public const string Cyclic = "openfoam:cyclic";

    /// <summary>
    /// The name, or if it is taken the first that is free with a number from <paramref name="first"/> after it.
    /// </summary>
    public static string FreeName(string name, Func<string, bool> isTaken, int first = 2) =>
        isTaken(name) ? Enumerable.Range(first, int.MaxValue - first).Select(n => $"{name}_{n}").First(n => !isTaken(n)) : name;

    /// <summary>The same for a new group of a mesh. The user is told of another name than the expected one.</summary>
    public static string FreeName(string name, Mesh mesh, IStageContext context)
    {
        string free = FreeName(name, other => mesh.Groups.Any(group => group.Label == other));
        if (free != name)
            context.Warn($"there is a group '{name}' already, so the new one is '{free}'");
        return free;
    }

    /// <summary>The springs and other discrete cells of a mesh, ascending.</summary>
    public static int[] DiscreteCells(Mesh mesh) => [.. mesh.Groups
        .Where(group => group is { Kind: GroupKind.Cells, Role: CellRoles.Discrete }).SelectMany(group => group.Members)
        .Distinct().Order()];

    public static Group OfSides(string name, Mesh mesh, IEnumerable<(int Cell, int Side)> sides)
    {
        (int Cell, int Side)[] sorted = GroupSides.Sorted(sides);
        return new(name, GroupKind.Sides, Array.ConvertAll(sorted, side => side.Cell))
        {
            Sides = Array.ConvertAll(sorted, side => side.Side),
            Dimension = Math.Max(mesh.Dimension - 1, 0),
        };
    }

    /// <summary>The highest tag that a cell or a periodic link gives an entity of that dimension.</summary>
    public static int HighestEntity(Mesh mesh, int dimension) => mesh.Periodic.Where(link => link.Dimension == dimension)
        .Select(link => Math.Max(link.Entity, link.MasterEntity))
        .Concat(mesh.CellEntities.IsEmpty ? [] : mesh.Cells.OfDimension(dimension).Select(cell => mesh.CellEntities[cell]))
        .Append(0).Max();

    /// <summary>
    /// The mesh with a link between two boundaries, which may have cells. Gmsh ties a link to entities, so the cells of each
    /// become one entity if they are not.
    /// </summary>
    public static Mesh WithLink(Mesh mesh, int[] masters, int[] copies, RigidMap map, int[] masterCells, int[] copyCells)
    {
        int dimension = mesh.Dimension - 1, highest = HighestEntity(mesh, dimension);
        int[] entities = mesh.CellEntities.ToArray(), all = mesh.Cells.OfDimension(dimension);
        int EntityOf(int[] cells)
        {
            if (entities.Length == 0 || cells.Length == 0)
                return ++highest;
            int tag = entities[cells[0]];
            if (tag > 0 && Array.TrueForAll(cells, cell => entities[cell] == tag)
                && all.Count(cell => entities[cell] == tag) == cells.Length)
                return tag;
            tag = ++highest;
            Array.ForEach(cells, cell => entities[cell] = tag);
            return tag;
        }

        (int master, int copy) = (EntityOf(masterCells), EntityOf(copyCells));
        return mesh with
        {
            CellEntities = entities,
            Periodic = [.. mesh.Periodic, new(dimension, copy, master, copies, masters, map.Affine)],
        };
    }
}
