namespace MeshHub.Tests;

/// <summary>Quads, polygons, hexahedra, wedges and pyramids, alone and mixed with simplices.</summary>
public class RefineMixedTests
{
    public static TheoryData<string> Kinds => ["quads", "hexahedra", "faces", "solids", "triangles", "tetrahedra"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Uniform_refinement_by_any_factor_conforms_and_is_undone(string kind)
    {
        Mesh mesh = Make(kind, new(1));
        foreach (int factor in (int[])[2, 3, 4])
        {
            Mesh fine = mesh.Stage("refine", ("factor", factor));

            MeshAssert.SameDomain(mesh, fine);
            Assert.InRange(fine.Cells.CountOf(mesh.Dimension),
                mesh.Cells.CountOf(mesh.Dimension) * Math.Pow(factor, mesh.Dimension), 1e9);
            Assert.Equal(mesh.Cells.CountOf(mesh.Dimension - 1) * Math.Pow(factor, mesh.Dimension - 1),
                fine.Cells.CountOf(mesh.Dimension - 1));
            Rounds.AssertIdentical(mesh, fine.Stage("derefine"));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Local_refinement_conforms_and_is_undone(string kind) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = Make(kind, random), mesh = start;
        for (int round = 0; round < 5; round++)
        {
            mesh = mesh.Stage("refine", ("strategy", "red-green"), ("where", Rounds.RandomSpot(mesh, random)));
            MeshAssert.SameDomain(start, mesh);
            MeshAssert.SameDomain(start, mesh.Stage("derefine", ("where", Rounds.RandomSpot(mesh, random, mesh.Cells.Count))));
        }
        MeshAssert.SameCells(start, mesh.Stage("derefine", ("levels", 5)));
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Hanging_nodes_are_marked_balanced_and_closed_on_demand(string kind) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = Make(kind, random), mesh = start;
        for (int round = 0; round < 4; round++)
        {
            mesh = mesh.Stage("refine", ("hanging", true), ("where", Rounds.RandomSpot(mesh, random)));
            AssertHangingIsMarked(mesh);
            MeshAssert.Close(start.TotalMeasure(), mesh.TotalMeasure());
            Assert.All(start.Groups.Zip(mesh.Groups), pair =>
                MeshAssert.Close(start.GroupMeasure(pair.First), mesh.GroupMeasure(pair.Second)));
        }

        MeshAssert.SameDomain(start, mesh.Stage("refine", ("strategy", "red-green"), ("where", Rounds.RandomSpot(mesh, random))));
        MeshAssert.SameDomain(start, (mesh with { History = null }).Stage("refine", ("factor", 3)));
        AssertHangingIsMarked(mesh.Stage("derefine"));
        MeshAssert.SameCells(start, mesh.Stage("derefine", ("levels", 4)));
    });

    [Fact]
    public void A_strategy_for_simplices_names_the_cells_and_another_strategy()
    {
        var error = Assert.Throws<MeshHubException>(() => Samples.Quads(2).Stage("refine", ("strategy", "longest-edge")));

        Assert.Contains("4 cells of type quad", error.Message);
        Assert.Contains("red-green", error.Message);
    }

    [Fact]
    public void Tetrahedra_that_stand_on_hexahedra_keep_sharing_their_nodes() => Rounds.ForSeeds(3, random =>
    {
        Mesh bricks = Samples.Hexahedra(2);
        Mesh start = Recut(bricks, (cell, c, cells, _) =>
        {
            if (bricks.Center(cell).X < 0.5)
                cells.Add(CellShape.Hexahedron, c);
            foreach (int k in bricks.Center(cell).X < 0.5 ? [] : (int[])[0, 1, 2, 3, 4, 5])
                cells.Add(CellShape.Tetrahedron, c[0], c["123745"[k] - '0'], c["237451"[k] - '0'], c[6]);
        }), mesh = start;
        for (int round = 0; round < 4; round++)
        {
            mesh = round == 1 ? mesh.Stage("refine") : mesh.Stage("refine", ("where", Rounds.RandomSpot(mesh, random, 6)));

            Assert.Empty(HangingSearch.Run(mesh));
            Assert.Equal(mesh.Points.Length, mesh.Points.Distinct().Count());
            MeshAssert.Close(1, mesh.TotalMeasure());
        }
        MeshAssert.SameCells(start, mesh.Stage("derefine", ("levels", 4)));
    });

    [Fact]
    public void A_concave_polygon_keeps_its_area()
    {
        Vec3[] x = [new(0, 0, 0), new(3, 0, 0), new(3, 3, 0), new(2, 3, 0), new(2, 1, 0), new(1, 1, 0), new(1, 3, 0),
            new(0, 3, 0)];
        var mesh = new Mesh(x, new(8, new CellBlock(CellShape.Polygon, IndexLists.OfEqualLength(Arrays.Sequence(8), 8))));

        MeshAssert.SameDomain(mesh, mesh.Stage("refine", ("levels", 2)));
        MeshAssert.SameDomain(mesh, mesh.Stage("refine", ("factor", 3)));
    }

    /// <summary>No node lies at a quarter of an edge, and those at a middle are just the marked ones with two parents.</summary>
    internal static void AssertHangingIsMarked(Mesh mesh)
    {
        static Vec3 Key(Vec3 p) => new(Math.Round(p.X, 8), Math.Round(p.Y, 8), Math.Round(p.Z, 8));
        Dictionary<Vec3, int> pointAt = mesh.Points.Index().ToDictionary(pair => Key(pair.Item), pair => pair.Index);
        HashSet<int> found = [];
        for (int edge = 0; edge < mesh.Cells.Edges.Count; edge++)
        {
            (Vec3 a, Vec3 b) = (mesh.Points[mesh.Cells.Edges[edge].A], mesh.Points[mesh.Cells.Edges[edge].B]);
            Assert.False(pointAt.ContainsKey(Key(a + ((b - a) / 4))) || pointAt.ContainsKey(Key(b + ((a - b) / 4))));
            if (pointAt.TryGetValue(Key(Vec3.Midpoint(a, b)), out int point))
                found.Add(point);
        }
        Parentage hanging = mesh.Hanging;
        Assert.Equal(found.Order(), hanging.Children.Where((_, row) => hanging.Parents[row].Length == 2));
        Assert.All(Enumerable.Range(0, hanging.Count), row =>
            Assert.Equal(0, (mesh.Center(hanging.Parents[row]) - mesh.Points[hanging.Children[row]]).Length, 1e-12));
        MeshAssert.Valid(mesh);
    }

    internal static Mesh Make(string kind, Random random) => (kind switch
    {
        "quads" => Samples.Quads(4, random.Next()),
        "hexahedra" => Samples.Hexahedra(3, random.Next()),
        "triangles" => Samples.Triangles(4, random.Next()),
        "tetrahedra" => Samples.Tetrahedra(2, random.Next()),
        "faces" => MixedFaces(random),
        _ => MixedSolids(random),
    }).WithSideGroup();

    // Quads stay, are cut into triangles, or are called polygons.
    private static Mesh MixedFaces(Random random) => Recut(Samples.Quads(4, random.Next()), (_, c, cells, _) =>
    {
        int choice = random.Next(3);
        if (choice < 2)
            cells.Add(choice == 0 ? CellShape.Quad : CellShape.Polygon, c);
        foreach (int k in choice == 2 ? [0, 2] : (int[])[])
            cells.Add(CellShape.Triangle, c[k], c[k + 1], c[(k + 2) % 4]);
    });

    // Some columns become wedges. Other hexahedra stay, or become six pyramids, or have some of those cut into tetrahedra.
    private static Mesh MixedSolids(Random random)
    {
        Mesh bricks = Samples.Hexahedra(3, random.Next());
        return Recut(bricks, (cell, c, cells, points) =>
        {
            if (cell % 9 is 1 or 5)
            {
                cells.Add(CellShape.Wedge, c[0], c[1], c[2], c[4], c[5], c[6]);
                cells.Add(CellShape.Wedge, c[0], c[2], c[3], c[4], c[6], c[7]);
                return;
            }
            if (random.Next(2) == 0)
            {
                cells.Add(CellShape.Hexahedron, c);
                return;
            }
            points.Add(bricks.Center(cell));
            for (int side = 0; side < 6; side++)
            {
                ReadOnlySpan<int> f = bricks.Cells.Side(cell, side, new int[4]);
                if (bricks.Cells.Sides[cell][side] != SideTable.Boundary)
                {
                    cells.Add(CellShape.Pyramid, f[0], f[3], f[2], f[1], points.Count - 1);
                    continue;
                }
                cells.Add(CellShape.Tetrahedron, f[0], f[2], f[1], points.Count - 1);
                cells.Add(CellShape.Tetrahedron, f[0], f[3], f[2], points.Count - 1);
            }
        });
    }

    private static Mesh Recut(Mesh mesh, Action<int, int[], CellListBuilder, List<Vec3>> cut)
    {
        var cells = new CellListBuilder();
        var centers = new ParentageBuilder();
        List<Vec3> points = [.. mesh.Points];
        List<int> parents = [];
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
        {
            int before = points.Count;
            cut(cell, mesh.Cells[cell].ToArray(), cells, points);
            parents.AddRange(Enumerable.Repeat(cell, cells.Count - parents.Count));
            if (points.Count > before)
                centers.Add(before, mesh.Cells[cell]);
        }
        (CellList list, int[] added) = cells.Build(points.Count);
        var edit = new MeshEdit(points.ToArray(), list)
        {
            CellParents = [.. added.Select(i => parents[i])],
            PointParents = centers.Build(),
            DeriveLowerCells = true,
        };
        return Transfer.Apply(mesh, edit) with { CellNumbers = default };
    }
}
