namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Recasts the second-order cells that have no element type, before the host would lower the whole mesh to first order.
/// </summary>
internal static class QuadraticFit
{
    private static readonly CellType Pyramid13 = new(CellShape.Pyramid, 2, Serendipity: true),
        Tetrahedron10 = new(CellShape.Tetrahedron, 2);

    public static Mesh Apply(Mesh mesh, Dialect dialect, Action<string> lose)
    {
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 2 || block.Type.NodeCount == 0) ||
            mesh.Cells.Blocks.All(block => block.Type.Order == 1))
            return mesh;
        if (Array.Find([.. Deck.TypeRuns(mesh)], run => LacksType(mesh, run.Block.Type, run.Name, dialect)).Block is { } block)
        {
            lose($"there is no such element for cells of type {block.Type}, so the nodes inside faces and cells are left out");
            mesh = Transfer.Apply(mesh, OrderLowering.ToSerendipity(mesh));
        }
        if (mesh.Cells.Find(Pyramid13) is not { } pyramids)
            return mesh;
        lose($"there is no pyramid of second order, so {pyramids.Count:N0} are cut in two tetrahedra each, tied to the bricks " +
            "they meet");
        return Transfer.Apply(mesh, CutPyramids(mesh));
    }

    private static bool LacksType(Mesh mesh, CellType cell, string? name, Dialect dialect) =>
        cell is { Order: 2, IsSimplex: false, Serendipity: false } &&
            (dialect == Dialect.Calculix || cell.Shape == CellShape.Pyramid ||
            (name is not null && ElementType.Named(name) is { } type && Families.Kin(type, cell) is null) ||
            (name is null && cell.Dimension == 2 && Deck.IsPlane(mesh)));

    // The node in the middle of the cut follows the eight of the face. What two triangles then lack of that face's
    // displacement is odd about its centre, so a constant stress is still exact.
    private static MeshEdit CutPyramids(Mesh mesh)
    {
        double[] weights = [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5];
        List<Vec3> points = [.. mesh.Points.Span];
        List<int> parents = [];
        var cells = new CellListBuilder();
        ParentageBuilder blends = new(), hanging = new();
        var middles = new EdgeMap();
        HashSet<int> bearers = [.. mesh.Hanging.Parents.Values];
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            hanging.Add(mesh.Hanging.Children[row], mesh.Hanging.Parents[row],
                [.. Enumerable.Range(0, mesh.Hanging.Parents[row].Length).Select(k => mesh.Hanging.Weight(row, k))]);
        }
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            parents.Add(cell);
            if (mesh.Cells.TypeOf(cell) != Pyramid13)
            {
                cells.AddLike(mesh.Cells, cell, mesh.Cells[cell]);
                continue;
            }
            int[] n = mesh.Cells[cell].ToArray(), face = [.. n[..4], .. n[5..9]];
            int first = Array.IndexOf(n, n[..4].Min());
            if (middles[n[first], n[first ^ 2]] < 0)
            {
                middles[n[first], n[first ^ 2]] = points.Count;
                blends.Add(points.Count, face, weights);
                if (mesh.Cells.Sides[cell][0] is >= 0 and var across
                    ? mesh.Cells.TypeOf(across) != Pyramid13
                    : face.Any(node => mesh.Hanging.RowOf(node) >= 0 || bearers.Contains(node)))
                    hanging.Add(points.Count, face, weights);
                points.Add(face.Zip(weights, (node, weight) => weight * (points[node] - points[n[0]]))
                    .Aggregate(points[n[0]], (a, b) => a + b));
            }
            foreach (int a in (int[])[first, first ^ 2])
            {
                (int b, int c) = ((a + 1) % 4, a ^ 2);
                cells.Add(Tetrahedron10, n[a], n[b], n[c], n[4], n[5 + a], n[5 + b], middles[n[a], n[c]], n[9 + a],
                    n[9 + b], n[9 + c]);
            }
            parents.Add(cell);
        }
        (CellList list, int[] added) = cells.Build(points.Count);
        return new(points.ToArray(), list)
        {
            CellParents = Arrays.Gather<int>(parents.ToArray(), added),
            PointParents = blends.Build(),
            Hanging = hanging.Build(),
        };
    }
}
