namespace MeshHub.Formats.Nastran;

/// <summary>Marks the cells that stages must not treat as a continuum; see <see cref="CellRoles"/>.</summary>
internal static class ElementRoles
{
    public static Mesh Mark(Mesh mesh, BulkData data)
    {
        // In a bare mesh, rods and masses without a value are only a mesher's lines and points.
        bool isModel = data.Leftovers.Properties.Count > 0;
        List<int> discrete = [], layers = [], rods = [];
        int[]? cells = null;
        int first = 0;
        foreach (ElementRun run in data.Runs)
        {
            List<int>? marked = run.Card.Family switch
            {
                Family.Discrete when run.Cell.Dimension > 0 || run.HasTail || isModel => discrete,
                Family.Rod when run.HasTail || isModel => rods,
                Family.Solid when run.Cell is { Order: 1, Shape: CellShape.Wedge or CellShape.Hexahedron } &&
                    data.Leftovers.IsLayered(run.Property) => layers,
                _ => run.Card.IsLayer ? layers : null,
            };
            for (int i = first; marked is not null && i < first + run.Count; i++)
                marked.Add((cells ??= data.CellsIn(mesh))[i]);
            first += run.Count;
        }

        // A rod that frames a shear panel would be a mechanism too, since the panel stays whole.
        HashSet<int> whole = [.. discrete];
        discrete.AddRange(rods.Where(rod => Deck.IsFreeLine(mesh, rod) || !Neighbours(mesh, rod).Except(whole).Any()));
        return Deck.WithRole(Deck.WithRole(mesh, CellRoles.Discrete, discrete), CellRoles.Layer, layers);
    }

    private static IEnumerable<int> Neighbours(Mesh mesh, int rod) => mesh.Cells.PointCells[mesh.Cells[rod][0]].ToArray()
        .Where(cell => mesh.Cells.TypeOf(cell).Dimension > 1 && mesh.Cells.Corners(cell).Contains(mesh.Cells[rod][1]));
}
