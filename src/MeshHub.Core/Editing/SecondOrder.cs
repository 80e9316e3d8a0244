namespace MeshHub;

/// <summary>
/// Edits that make or keep cells of second order. As with any edit, the snapper then puts new nodes on the geometry.
/// </summary>
public static class SecondOrder
{
    private const int MostStraightenings = 20;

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
        if (mesh.Cells.Blocks.All(block => block.Type == CurvedTypes.Quadratic(block.Type.Shape, serendipity)))
            return MeshEdit.None(mesh);
        if (SimplexRaising.Takes(mesh))
            return SimplexRaising.Raise(mesh);
        var corners = new DerivedCells(mesh);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            corners.Add(cell, mesh.Cells.TypeOf(cell).Shape, mesh.Cells.Corners(cell));
        MeshEdit linear = corners.Build();
        linear = linear with
        {
            History = linear.CellParents.Span.SequenceEqual(Arrays.Sequence(mesh.Cells.Count)) ? mesh.History : null,
        };
        return new CurvedEdit(mesh, mesh with { Hanging = HangingCorners.Of(mesh) }, linear)
            .Build(shape => CurvedTypes.Quadratic(shape, serendipity));
    }

    /// <summary>
    /// Applies a way of splitting or merging linear cells to a mesh of either order. <paramref name="linearEdit"/> gets the
    /// same points and cell numbers, with corners only. Each new cell follows the curved shape of its parent and has its
    /// order, point fields are interpolated to that order, and hanging nodes get the weights of the cell that they lie on. A
    /// cell so bent that the corners of a new one would be inverted is straightened as far as it takes, so the edit may move
    /// old nodes. Cells of one shape in two orders must be in neighbouring blocks, as <see cref="SpecialCells.Keep"/> has them.
    /// </summary>
    public static MeshEdit Keep(Mesh mesh, Func<Mesh, MeshEdit> linearEdit)
    {
        if (!MidNodes.AreIn(mesh.Cells) || mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            return linearEdit(mesh);
        if (HasScatteredShapes(mesh.Cells))
            throw new MeshHubException(
                "the mesh has cells of one shape in several orders; the stage 'order' gives them all the same");

        Mesh straight = mesh with
        {
            Cells = new(mesh.Points.Length,
                mesh.Cells.Blocks.GroupBy(block => block.Type.Shape, (_, same) => CornersOf([.. same]))),
            CurvedCells = mesh.Cells,
            Hanging = HangingCorners.Of(mesh),
            Fields = [.. mesh.Fields.Where(field => field.Location != FieldLocation.CellNode)],
        };
        MeshEdit edit = linearEdit(straight);
        if (edit.Cells == straight.Cells && edit.Points.IsSameAs(mesh.Points))
            return MeshEdit.None(mesh);
        edit = InnerDiagonals.Choose(mesh, edit);
        (edit, (CellType, int)[] runs) =
            new CurvedTypes(mesh).Sort(edit.DeriveLowerCells ? LowerCells.Derive(straight, edit) : edit);
        Mesh given = mesh;
        for (int round = 0; ; round++)
        {
            MeshEdit curved = new CurvedEdit(mesh, straight, edit).Build(runs);
            if (round == MostStraightenings || TooBent(edit, curved, round == 0 ? null : given) is not { Length: > 0 } bent)
                return curved;
            mesh = Straighten(mesh, bent);
        }
    }

    /// <summary>
    /// The least ratio, anywhere in a cell of the highest dimension, of its Jacobian to that of the straight cell: 1 where
    /// none is curved, and positive where none is tangled. It is a lower bound for simplices, and sampled for other shapes.
    /// </summary>
    public static double LeastJacobian(Mesh mesh)
    {
        return mesh.Cells.Blocks.Where(block => block.Type.Dimension == mesh.Dimension)
            .SelectMany(block => Work.MapRanges(block.Count, (start, end) => CurvedJacobian.Least(mesh, block, start, end)))
            .Append(1).Min();
    }

    /// <summary>Whether some shape comes in several types, with other shapes between them.</summary>
    internal static bool HasScatteredShapes(CellList cells)
    {
        int seen = 0, last = 0;
        foreach (CellBlock block in cells.Blocks)
        {
            int shape = 1 << (int)block.Type.Shape;
            if (shape != last && (seen & shape) != 0)
                return true;
            (seen, last) = (seen | shape, shape);
        }
        return false;
    }

    // The parents of the new cells that curving has turned over or flattened. Straightening a cell may tangle its neighbours, so
    // from then on the children of those that were fit in the given mesh have to be fit too.
    private static int[] TooBent(MeshEdit linear, MeshEdit curved, Mesh? given)
    {
        Mesh flat = new(linear.Points, linear.Cells), bent = new(curved.Points, curved.Cells);
        bool IsRuined(int cell)
        {
            Vec3 up = flat.Dimension == 2 ? CellMeasures.AreaVector(flat.Points, flat.Cells.Corners(cell)).Normalized() : default;
            return flat.Quality(cell, up) is > 0 and var before && (bent.Quality(cell, up) < 0.01 * before ||
                (given is not null && CurvedJacobian.Ratio(bent, cell) < CurvedJacobian.Fit &&
                    linear.CellParents[cell] >= 0 &&
                    CurvedJacobian.Ratio(given, linear.CellParents[cell]) >= CurvedJacobian.Fit));
        }

        int[] body = flat.Dimension < 2 || linear.CellParents.IsEmpty ? [] : flat.Cells.OfDimension(flat.Dimension);
        return [.. Work.MapRanges(body.Length, (start, end) => Array.FindAll(body[start..end], IsRuined))
            .SelectMany(cells => cells).Select(cell => linear.CellParents[cell]).Where(parent => parent >= 0).Distinct()];
    }

    // Takes each mid-node of the cells a quarter of the way to the mean of the corners around it.
    private static Mesh Straighten(Mesh mesh, int[] cells)
    {
        Vec3[] points = mesh.Points.ToArray();
        var around = new MidNodes(mesh.Cells);
        HashSet<int> nodes = [.. cells.SelectMany(cell => mesh.Cells[cell].ToArray())];
        foreach (int node in nodes.Where(node => !around[node].IsEmpty))
        {
            Vec3 way = mesh.Center(around[node]) - points[node];
            if (way.Length > 1e-9 * (points[around[node][0]] - points[node]).Length)
                points[node] += way / 4;
        }
        return mesh with { Points = points };
    }

    private static CellBlock CornersOf(CellBlock[] blocks)
    {
        if (blocks is [{ Type.Order: 1 } only])
            return only;
        int count = blocks[0].Type.CornerCount, at = 0;
        int[] corners = Arrays.Allocate<int>(count * blocks.Sum(block => (long)block.Count));
        foreach (CellBlock block in blocks)
        {
            for (int i = 0; i < block.Count; i++, at += count)
                block[i][..count].CopyTo(corners.AsSpan(at));
        }
        return new(new CellType(blocks[0].Type.Shape), corners);
    }
}
