namespace MeshHub.Formats.Dyna;

/// <summary>
/// Only a part's section says that its elements are cohesive or spot welds, and a file of the mesh alone has no sections. The
/// shape of the elements then decides where it can, and the user is told.
/// </summary>
internal static class SectionlessParts
{
    // The thickness of an element against its shortest edge in the plane: none at all, and little enough to raise a doubt.
    private const double Flat = 1e-4, Thin = 0.1;

    /// <summary>The mesh with the roles of those of its parts whose tags <paramref name="lacksSection"/> accepts.</summary>
    public static Mesh Mark(Mesh mesh, Func<int, bool> lacksSection, InputFile file)
    {
        List<Group> welds = [], flat = [], thin = [];
        HashSet<int>? marked = null;
        foreach (Group part in mesh.Groups.Where(group => group is
        { Role: ElementAttribute.PartRole, Tag: { } id, Members.IsEmpty: false } && lacksSection(id)))
        {
            List<Group>? kind = mesh.Dimension > 1 && part.Members.All(cell => IsLoneBeam(mesh, cell)) ? welds
                : part.Members.All(cell => Thickness(mesh, cell) <= Flat) ? flat
                : part.Members.All(cell => Thickness(mesh, cell) <= Thin) && IsBetweenOthers(mesh, part) ? thin : null;
            if (kind is not null && !(marked ??= [.. CellRoles.MarkedCells(mesh)]).IsSupersetOf(part.Members))
                kind.Add(part);
        }
        file.Warn("no *SECTION says what these parts are; their beams each stand alone, so they are taken for spot welds and " +
            "never divided:", welds.Select(Title));
        file.Warn("no *SECTION says what these parts are; their solids have no thickness, so they are taken for cohesive and " +
            "divided in their plane only:", flat.Select(Title));
        file.Warn("no *SECTION says what these parts are; each is one thin layer between others, and unless you add a cohesive " +
            "section, refining divides it through its thickness:", thin.Select(Title));
        return WithRole(WithRole(mesh, CellRoles.Discrete, welds), CellRoles.Layer, flat);
    }

    private static string Title(Group part) => part.Name.Length > 0 ? $"{part.Tag} {Listing.Quoted(part.Name)}" : $"{part.Tag}";

    private static Mesh WithRole(Mesh mesh, string role, List<Group> parts) => parts.Count == 0 ? mesh
        : Deck.WithRole(mesh with { Groups = [.. mesh.Groups.Where(group => group.Role != role)] }, role,
            mesh.Groups.Where(group => group.Role == role).Concat(parts).SelectMany(group => group.Members));

    // The members of a frame meet other beams, and a stiffener runs along a face.
    private static bool IsLoneBeam(Mesh mesh, int cell)
    {
        if (mesh.Cells.TypeOf(cell).Dimension != 1)
            return false;
        foreach (int end in mesh.Cells.Corners(cell))
        {
            foreach (int other in mesh.Cells.PointCells[end])
            {
                if (other != cell && mesh.Cells.TypeOf(other).Dimension == 1)
                    return false;
            }
        }
        return Deck.IsFreeLine(mesh, cell);
    }

    // From the bottom face, which is the first half of the nodes, to the top. Infinite for a cell that has no such faces.
    private static double Thickness(Mesh mesh, int cell)
    {
        if (mesh.Cells.TypeOf(cell) is not { Order: 1, Shape: CellShape.Hexahedron or CellShape.Wedge })
            return double.PositiveInfinity;
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        (int half, double height, double width) = (nodes.Length / 2, 0, double.PositiveInfinity);
        for (int k = 0; k < half; k++)
        {
            height = Math.Max(height, (mesh.Points[nodes[k + half]] - mesh.Points[nodes[k]]).Length);
            width = Math.Min(width, (mesh.Points[nodes[(k + 1) % half]] - mesh.Points[nodes[k]]).Length);
        }
        return height / width;
    }

    private static bool IsBetweenOthers(Mesh mesh, Group part)
    {
        foreach (int cell in part.Members)
        {
            foreach (int point in mesh.Cells[cell])
            {
                bool isShared = false;
                foreach (int other in mesh.Cells.PointCells[point])
                    isShared |= part.Members.Span.BinarySearch(other) < 0;
                if (!isShared)
                    return false;
            }
        }
        return true;
    }
}
