namespace MeshHub.Tests;

/// <summary>Quads and solids with repeated corners are their true shapes, however they are turned.</summary>
public sealed class CollapsedCellTests
{
    private static readonly int[][] Turns = [[1, 2, 3, 0, 5, 6, 7, 4], [3, 2, 6, 7, 0, 1, 5, 4], [1, 5, 6, 2, 0, 4, 7, 3]];

    public static TheoryData<CellShape, CellShape, string> Forms => new()
    {
        { CellShape.Triangle, CellShape.Quad, "0122" },
        { CellShape.Tetrahedron, CellShape.Hexahedron, "01223333" },
        { CellShape.Tetrahedron, CellShape.Hexahedron, "01233333" },
        { CellShape.Pyramid, CellShape.Hexahedron, "01234444" },
        { CellShape.Wedge, CellShape.Hexahedron, "01223455" },
        { CellShape.Wedge, CellShape.Hexahedron, "03412552" },
        { CellShape.Tetrahedron, CellShape.Wedge, "012333" },
        { CellShape.Pyramid, CellShape.Wedge, "041342" },
        { CellShape.Tetrahedron, CellShape.Pyramid, "01223" },
    };

    /// <summary>The cells of one shape as a host, each turned at random, with that host's mid-nodes where it had any.</summary>
    public static Mesh Stored(Mesh mesh, CellShape shape, CellType host, string form, int seed)
    {
        var random = new Random(seed);
        var cells = new DerivedCells(mesh);
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            CellType type = mesh.Cells.TypeOf(cell);
            if (type.Shape != shape)
            {
                cells.Keep(cell);
                continue;
            }
            int[] corners = [.. form.Select(digit => digit - '0')];
            for (int turn = corners.Length is 4 or 8 ? random.Next(12) : 0; turn > 0; turn--)
                corners = Arrays.Gather<int>(corners, Turns[corners.Length == 4 ? 0 : random.Next(3)][..corners.Length]);
            int[][] supports = ShapeFunctions.Supports(type);
            int NodeAmong(int[] around) =>
                Array.FindIndex(supports, own => own.ToHashSet().SetEquals(around.Select(k => corners[k])));
            cells.Add(cell, host, [.. ShapeFunctions.Supports(host).Select(around => mesh.Cells[cell][NodeAmong(around)])]);
        }
        return Transfer.Apply(mesh, cells.Build());
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void They_are_measured_and_refined_as_their_true_shapes(CellShape shape, CellShape host, string form)
    {
        Mesh plain = Sample(shape), stored = Stored(plain, shape, host, form, seed: 1);
        MeshAssert.Close(plain.TotalMeasure(), stored.TotalMeasure());
        var check = MeshCheck.Of(stored);
        Assert.Equal(FindingKind.Collapsed, Assert.Single(check.Findings).Kind);
        Assert.Equal(plain.Cells.Find(shape).Count, check[FindingKind.Collapsed].Count);
        foreach ((QualityStatistics wanted, QualityStatistics found) in QualityStatistics.Of(plain).Zip(check.Quality()))
            MeshAssert.Close(wanted.Mean, found.Mean);

        RunResult run = stored.RunStage("refine");
        Assert.Contains("true shapes", Assert.Single(run.Warnings));
        MeshAssert.SameDomain(plain, run.Mesh);
        Assert.Equal(plain.Stage("refine").Cells.Count, run.Mesh.Cells.Count);
        MeshAssert.SameDomain(plain, stored.Stage("refine", ("where", "x < 0.4")));
    }

    [Theory]
    [InlineData(CellShape.Triangle, CellShape.Quad, "0122")]
    [InlineData(CellShape.Tetrahedron, CellShape.Hexahedron, "01223333")]
    [InlineData(CellShape.Pyramid, CellShape.Hexahedron, "01234444")]
    [InlineData(CellShape.Wedge, CellShape.Hexahedron, "01223455")]
    public void Second_order_keeps_its_nodes_and_the_values_on_them(CellShape shape, CellShape host, string form)
    {
        Mesh plain = Sample(shape).Stage("order", ("serendipity", true));
        plain = plain.WithField(Field.Real("own", FieldLocation.CellNode,
            [.. plain.Cells.Blocks.SelectMany(block => block.Nodes).Select(node => plain.Points[node].LengthSquared)]));
        Mesh stored = Stored(plain, shape, new(host, 2, Serendipity: true), form, seed: 2), fine = stored.Stage("refine");
        Assert.True(MeshCheck.Of(stored).IsValid);
        MeshAssert.SameDomain(plain, fine);
        Assert.Equal(plain.Stage("refine").Points.Length, fine.Points.Length);
        Assert.All(fine.Cells.Blocks.SelectMany(block => block.Nodes).Zip(fine.Values("own")),
            pair => Assert.Equal(fine.Points[pair.First].LengthSquared, pair.Second, 1e-10));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_stage_that_changes_no_cell_leaves_them_as_stored(CellShape shape, CellShape host, string form)
    {
        Mesh plain = Sample(shape), stored = Stored(plain, shape, host, form, seed: 3);
        Setting[] options = [("name", "skin"), ("of", "sides"), ("where", "x > -1")];
        RunResult run = stored.RunStage("group", options);
        Assert.Same(stored.Cells, run.Mesh.Cells);
        Assert.Empty(run.Warnings);
        Mesh fine = run.Mesh.Stage("refine");
        if (form != "01233333")
            MeshAssert.Close(plain.FreeBoundary(), fine.GroupMeasure(fine.Group("skin")));
        Assert.Equal(2, Box.Of(stored.Stage("transform", ("scale", 2)).Points).Max.X, 1e-12);
    }

    [Fact]
    public void A_brick_with_seven_corners_is_cut_and_keeps_its_volume()
    {
        Mesh brick = Meshes.Of(CellShape.Hexahedron, ReferenceCell.Nodes(CellShape.Hexahedron)[..7], 0, 1, 2, 3, 4, 5, 6, 6);
        RunResult run = brick.RunStage("refine");
        Assert.Contains("no standard shape", Assert.Single(run.Warnings));
        Assert.Empty(MeshCheck.Of(run.Mesh).Findings);
        MeshAssert.Close(brick.TotalMeasure(), run.Mesh.TotalMeasure());
        Mesh moved = brick.Stage("transform", ("scale", 2));
        Assert.Equal((brick.Cells, 7, 1), (moved.Cells, moved.Points.Length, moved.CellNumber(0)));
    }

    [Fact]
    public void An_inverted_one_is_a_defect() => Assert.Equal(FindingKind.Inverted, Assert.Single(MeshCheck.Of(
        Meshes.Of(CellShape.Hexahedron, ReferenceCell.Nodes(CellShape.Wedge), 3, 4, 5, 5, 0, 1, 2, 2)).Findings).Kind);

    private static Mesh Sample(CellShape shape) => shape switch
    {
        CellShape.Triangle => Samples.Triangles(4, seed: 5),
        CellShape.Tetrahedron => Samples.Tetrahedra(2).Stage("refine", ("where", "x + y + z < 0.9")) with { History = null },
        CellShape.Pyramid => Samples.Hexahedra(2).Stage("refine", ("where", "x + y + z < 0.9")) with { History = null },
        _ => Meshes.Of(shape, ReferenceCell.Nodes(shape), 0, 1, 2, 3, 4, 5).Stage("refine") with { History = null },
    };
}
