namespace MeshHub.Tests;

/// <summary>What the papers promise of each strategy.</summary>
public class RefineBoundsTests
{
    [Fact]
    public void Longest_edge_keeps_half_the_smallest_angle() => Rounds.ForSeeds(5, random =>
    {
        Mesh start = Samples.Triangles(3, random.Next());
        Mesh mesh = start = start with { Points = [.. start.Points.Select(p => p with { X = (4 * p.X) + p.Y })] };
        for (int round = 0; round < 20; round++)
            mesh = mesh.Stage("refine", ("strategy", round % 4 == 0 ? "four-triangle" : "longest-edge"),
                ("where", Rounds.RandomSpot(mesh, random, 10)));

        Assert.InRange(SmallestAngle(mesh), SmallestAngle(start) / 2, Math.PI / 3);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Red_green_quality_stops_falling(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 2, seed: 3);
        double[] least = new double[14];
        for (int level = 0; level < least.Length; level++)
        {
            mesh = mesh.Stage("refine", ("strategy", "red-green"),
                ("where", $"hypot(x - 0.37, y - 0.41, z - {0.43 * (dimension - 2)}) < size"));
            least[level] = CellQuality.Summarize(mesh).Least;
        }

        Assert.InRange(mesh.History.Levels().Max(), 10, 14);
        Assert.InRange(least[5..].Min(), 0.95 * least[..5].Min(), 1);
    }

    [Fact]
    public void Uniform_gives_eight_times_the_tetrahedra_and_a_node_for_each_edge()
    {
        Mesh mesh = Samples.Tetrahedra(3, seed: 1).WithSideGroup(), fine = mesh.Stage("refine");

        Assert.Equal(8 * mesh.Cells.CountOf(3), fine.Cells.CountOf(3));
        Assert.Equal(mesh.Points.Length + mesh.Cells.Edges.Count, fine.Points.Length);
        MeshAssert.SameDomain(mesh, fine);
        MeshAssert.SameCells(fine, mesh.Stage("refine", ("strategy", "red-green")));
        MeshAssert.SameCells(fine, mesh.Shuffled(2).Stage("refine"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_marking_of_a_tetrahedron_is_split_at_exactly_its_edges(bool bisect) => Rounds.ForSeeds(12, random =>
    {
        Vec3[] x = [.. Enumerable.Range(0, 4)
            .Select(_ => new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble()))];
        if (Simplex.Volume(x[0], x[1], x[2], x[3]) < 0)
            (x[0], x[1]) = (x[1], x[0]);
        var mesh = new Mesh(x, new(4, new CellBlock(CellShape.Tetrahedron, [0, 1, 2, 3]),
            new CellBlock(CellShape.Triangle, [0, 1, 3, 1, 2, 3, 2, 0, 3, 0, 2, 1])));
        for (int marks = 0; marks < 64; marks++)
        {
            Mesh split = Transfer.Apply(mesh, Subdivision.Edges(mesh, (a, b) => ((marks >> mesh.Cells.Edges.Find(a, b)) & 1) != 0,
                bisect));

            Assert.Equal(4 + int.PopCount(marks), split.Points.Length);
            MeshAssert.SameDomain(mesh, split);
        }
    });

    [Theory]
    [InlineData(2, "red-green")]
    [InlineData(3, "red-green")]
    [InlineData(2, "longest-edge")]
    [InlineData(3, "longest-edge")]
    [InlineData(2, "four-triangle")]
    public void A_swept_front_keeps_count_and_quality_bounded(int dimension, string strategy)
    {
        Mesh start = Samples.Simplices(dimension, dimension == 2 ? 8 : 2, seed: 7), mesh = start;
        int depth = (strategy == "longest-edge" ? 3 : 1) + 3 - dimension;
        List<(int Cells, double Quality)> steps = [];
        for (int step = 0; step < 50; step++)
        {
            // There and back twice, so the second half must look like the first.
            string gap = FormattableString.Invariant($"abs(x - {Math.Abs(((step % 25) - 12) / 12.0)})");
            mesh = mesh.Stage("refine", ("strategy", strategy), ("where", $"{gap} < 0.07 and level < {depth}"), ("levels", depth))
                .Stage("derefine", ("strategy", "undo"), ("where", $"{gap} > 0.07"), ("levels", depth));
            steps.Add((mesh.Cells.Count, CellQuality.Summarize(mesh).Least));
        }

        MeshAssert.SameDomain(start, mesh);
        Assert.InRange(steps[25..].Max(step => step.Cells), start.Cells.Count + 1, 1.25 * steps[..25].Max(step => step.Cells));
        Assert.InRange(steps[25..].Min(step => step.Quality), 0.9 * steps[..25].Min(step => step.Quality), 1);
        Assert.InRange(steps[^1].Cells, 0, 0.7 * start.Stage("refine", ("strategy", strategy), ("levels", depth)).Cells.Count);
    }

    [Theory]
    [InlineData("longest-edge")]
    [InlineData("red-green")]
    [InlineData("edge-template")]
    [InlineData("uniform")]
    public void Size_refines_until_every_edge_is_short_enough(string strategy)
    {
        Mesh start = Samples.Triangles(2, seed: 1),
            mesh = start.Stage("refine", ("strategy", strategy), ("size", "0.03 + 0.3 * x"));

        MeshAssert.SameDomain(start, mesh);
        Assert.All(Enumerable.Range(0, mesh.Cells.Edges.Count).Select(edge => mesh.Cells.Edges[edge]), edge =>
            Assert.InRange((mesh.Points[edge.A] - mesh.Points[edge.B]).Length, 0,
                0.03001 + (0.3 * mesh.Center([edge.A, edge.B]).X)));
    }

    [Theory]
    [InlineData(2, "longest-edge")]
    [InlineData(3, "longest-edge")]
    [InlineData(3, "red-green")]
    [InlineData(3, "edge-template")]
    public void Periodic_sides_stay_images(int dimension, string strategy)
    {
        Mesh mesh = Samples.Simplices(dimension, 2);
        static int[] At(Mesh mesh, double x) =>
            [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point].X == x)];
        mesh = mesh with { Periodic = [new(dimension - 1, 2, 1, At(mesh, 1), At(mesh, 0))] };

        Mesh fine = mesh.Stage("refine", ("strategy", strategy), ("where", "x < 0.2 and y < 0.4"), ("levels", 4));
        foreach (Mesh result in (Mesh[])[fine, fine.Stage("derefine", ("where", "x > 0.5"), ("levels", 4)),
            fine.Stage("derefine", ("where", "y > 0.2"))])
        {
            PeriodicLink link = result.Periodic[0];
            MeshAssert.SameDomain(mesh, result);
            Assert.True(link.Points.Length > mesh.Periodic[0].Points.Length);
            Assert.Equal(At(result, 1), link.Points.Order());
            Assert.Equal(At(result, 0), link.MasterPoints.Order());
            Assert.Equal(link.MasterPoints.Select(p => result.Points[p] with { X = 1 }),
                link.Points.Select(p => result.Points[p]));
        }
    }

    [Fact]
    public void Smoothing_between_levels_never_leads_to_an_inverted_cell() => Rounds.ForSeeds(6, random =>
    {
        Mesh start = Samples.Simplices(2 + random.Next(2), 2, random.Next()), mesh = start;
        for (int round = 0; round < 5; round++)
        {
            mesh = mesh.Stage("refine", ("strategy", "red-green"), ("where", Rounds.RandomSpot(mesh, random)))
                .Stage("smooth", ("iterations", 10));
            mesh = mesh.Stage("derefine", ("strategy", "undo"), ("where", Rounds.RandomSpot(mesh, random, mesh.Cells.Count / 3)));
            MeshAssert.SameDomain(start, mesh);
        }
    });

    [Fact]
    public void A_group_defined_after_refining_is_not_merged_away()
    {
        Mesh fine = Samples.Triangles(2).Stage("refine");
        fine = fine with { Groups = [.. fine.Groups, new("spot", GroupKind.Cells, [5])] };

        Mesh merged = fine.Stage("derefine");

        MeshAssert.SameDomain(fine, merged);
        Assert.InRange(merged.Cells.Count, 0, fine.Cells.Count - 1);
    }

    [Fact]
    public void Extensive_fields_keep_their_sum_and_levels_and_parents_are_written()
    {
        Mesh start = Samples.Triangles(4, seed: 2);
        double[] masses = [.. Enumerable.Range(1, start.Cells.Count).Select(i => (double)i)];
        start = start.WithField(Field.Real("mass", FieldLocation.Cell, masses) with { Rule = TransferRule.Extensive });

        Mesh fine = start.Stage("refine", ("strategy", "red-green"), ("where", "x + y < 0.6"), ("levels", 3),
            ("level-field", true), ("parent-field", true));

        Assert.Equal(3, fine.FieldNamed("level").Last.Integers.Max());
        Assert.All(fine.Cells.OfDimension(2), cell =>
            Assert.InRange(CellLocator.Closest(start, (int)fine.FieldNamed("parent").Last[cell] - 1, fine.Center(cell), []), 0,
                1e-20));
        MeshAssert.Close(start.FieldNamed("mass").Last.Reals.Sum(), fine.FieldNamed("mass").Last.Reals.Sum());
        Assert.Equal(start.FieldNamed("mass").Last.Reals, fine.Stage("derefine", ("levels", 3)).FieldNamed("mass").Last.Reals,
            (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void Bisection_ends_at_a_pole_of_coincident_points(double spread)
    {
        Vec3[] ring = [new(1, 0, 0), new(-0.5, 0.9, 0), new(-0.5, -0.9, 0)];
        int[] nodes = [0, 1, 2, .. Enumerable.Range(0, 3)
            .SelectMany(k => (int[])[k, 3 + k, 3 + ((k + 1) % 3), k, 3 + ((k + 1) % 3), (k + 1) % 3])];
        var mesh = new Mesh([.. ring.Select(p => spread * p), .. ring], new(6, new CellBlock(CellShape.Triangle, nodes)));

        Mesh fine = mesh.Stage("refine", ("strategy", "longest-edge"), ("levels", 3));

        Assert.InRange(fine.Cells.Count, 24, 1000);
        MeshAssert.Close(mesh.TotalMeasure(), fine.TotalMeasure());
    }

    [Fact]
    public void An_empty_selection_warns_and_too_many_cells_are_refused()
    {
        Pipeline start = Pipeline.From(Samples.Triangles(2));

        Assert.Contains("no cell is selected",
            Assert.Single(Product.Host.Run(start.Then("refine", ("where", "x > 5"))).Warnings));
        Assert.Contains("--max-cells is 100", Assert.Throws<MeshHubException>(() =>
            Product.Host.Run(start.With("max-cells", 100).Then("refine", ("levels", 2)))).Message);
        Assert.Contains("memory allows",
            Assert.Throws<MeshHubException>(() => Product.Host.Run(start.Then("refine", ("levels", 30)))).Message);
        Assert.Contains("memory allows",
            Assert.Throws<MeshHubException>(() => Product.Host.Run(start.Then("refine", ("size", 1e-7)))).Message);
    }

    private static double SmallestAngle(Mesh mesh) => mesh.Cells.OfDimension(2).Min(cell => Enumerable.Range(0, 3).Min(k =>
    {
        Vec3 Corner(int i) => mesh.Points[mesh.Cells[cell][(k + i) % 3]];
        return Math.Acos((Corner(1) - Corner(0)).Normalized().Dot((Corner(2) - Corner(0)).Normalized()));
    }));
}
