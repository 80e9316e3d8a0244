namespace MeshHub.Formats;

/// <summary>What every format of numbered nodes and elements holds.</summary>
internal static class CardFormats
{
    public const MeshParts Parts = MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.OverlappingGroups |
        MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.Numbers | MeshParts.UnusedPoints;

    public static ReadOnlyArray<CellShape> Shapes =>
    [
        CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
        CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
    ];

    /// <summary>The groups of element types, and for each cell the place of its own among them, or -1.</summary>
    public static (Group[] Groups, int[] OfCell) ElementTypes(Mesh mesh)
    {
        Group[] groups = [.. mesh.Groups.Where(Deck.IsElementType)];
        int[] ofCell = Arrays.Filled(mesh.Cells.Count, -1);
        foreach ((int place, Group group) in groups.Index())
        {
            foreach (int cell in group.Members)
                ofCell[cell] = place;
        }
        return (groups, ofCell);
    }
}
