namespace MeshHub;

/// <summary>
/// Edits that make or keep cells of second order. As with any edit, the snapper then puts new nodes on the geometry.
/// </summary>
public static class SecondOrder
{
    /// <summary>
    /// The edit that gives every cell of first or second order a node on each edge, and unless
    /// <paramref name="serendipity"/> is set, also in each quadrilateral face and in each hexahedron.
    /// </summary>
    public static MeshEdit Raise(Mesh mesh, bool serendipity = false)
    {
        if (mesh.Cells.Blocks.FirstOrDefault(block => block.Type.NodeCount == 0 || block.Type.Order > 2) is { } odd)
        {
            throw new MeshHubException($"the mesh's {odd.Count} cells of type {odd.Type} cannot be raised to second order" +
                (odd.Type.Order > 2 ? "" : "; the stage 'triangulate' turns them into simplices"));
        }
        RequireConforming(mesh.Hanging);
        if (mesh.Cells.Blocks.All(block => block.Type == Quadratic(block.Type.Shape, serendipity)))
            return MeshEdit.None(mesh);
        var corners = new DerivedCells(mesh);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            corners.Add(cell, mesh.Cells.TypeOf(cell).Shape, mesh.Cells.Corners(cell));
        MeshEdit linear = corners.Build();
        linear = linear with
        {
            History = linear.CellParents.Span.SequenceEqual(Arrays.Sequence(mesh.Cells.Count)) ? mesh.History : null,
        };
        return new CurvedEdit(mesh, mesh, linear).Build(shape => Quadratic(shape, serendipity));
    }

    /// <summary>
    /// Applies a way of splitting or merging linear cells to a mesh of either order. <paramref name="linearEdit"/> gets the
    /// same points and cell numbers, with corners only. The new cells follow the curved shape of the old ones and have
    /// their order, and point fields are interpolated to second order.
    /// </summary>
    public static MeshEdit Keep(Mesh mesh, Func<Mesh, MeshEdit> linearEdit)
    {
        CellType[] types = [.. mesh.Cells.Blocks.Select(block => block.Type)];
        if (types.Length == 0 || types.Max(type => type.Order) != 2)
            return linearEdit(mesh);
        if (types.DistinctBy(type => type.Shape).Count() < types.Length)
            throw new MeshHubException(
                "the mesh has cells of one shape in several orders; the stage 'order' gives them all the same");
        Mesh straight = mesh with
        {
            Cells = new(mesh.Points.Length, mesh.Cells.Blocks.Select(CornersOf)),
            Fields = [.. mesh.Fields.Where(field => field.Location != FieldLocation.CellNode)],
        };
        MeshEdit edit = linearEdit(straight);
        if (edit.Cells == straight.Cells && edit.Points.IsSameAs(mesh.Points))
            return MeshEdit.None(mesh);
        RequireConforming(edit.Hanging ?? mesh.Hanging);
        bool serendipity = Array.Exists(types, type => type.Serendipity);
        return new CurvedEdit(mesh, straight, edit.DeriveLowerCells ? LowerCells.Derive(straight, edit) : edit).Build(shape =>
            Array.FindIndex(types, type => type.Shape == shape) is >= 0 and var known
                ? types[known]
                : Quadratic(shape, serendipity));
    }

    /// <summary>
    /// The least ratio, anywhere in a cell of the highest dimension, of its Jacobian to that of the straight cell: 1 where
    /// none is curved, and positive where none is tangled. It is a lower bound for simplices, and sampled for other shapes.
    /// </summary>
    public static double LeastJacobian(Mesh mesh)
    {
        int[] cells = mesh.Cells.OfDimension(mesh.Dimension);
        return Work.MapRanges(cells.Length, (start, end) => cells[start..end].Min(cell => CurvedJacobian.Ratio(mesh, cell)))
            .Append(1).Min();
    }

    private static CellType Quadratic(CellShape shape, bool serendipity) =>
        shape is CellShape.Vertex or CellShape.Polygon or CellShape.Polyhedron
        ? shape
        : new CellType(shape, 2, serendipity && !new CellType(shape).IsSimplex);

    private static void RequireConforming(Parentage hanging)
    {
        if (hanging.Count > 0)
            throw new MeshHubException("cells of second order cannot have hanging nodes; refine without --hanging");
    }

    private static CellBlock CornersOf(CellBlock block)
    {
        if (block.Type.Order == 1)
            return block;
        int count = block.Type.CornerCount;
        int[] corners = Arrays.Allocate<int>((long)count * block.Count);
        for (int i = 0; i < block.Count; i++)
            block[i][..count].CopyTo(corners.AsSpan(i * count));
        return new(new CellType(block.Type.Shape), corners);
    }
}
