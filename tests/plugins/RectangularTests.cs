namespace MeshHub.Tests;

public class RectangularTests
{
    private const string Lump = "min(20, 100 * exp(-(x - 4.5)^2 / 7.2 - (y - 3)^2 / 5.8))";

    [Fact]
    public void The_Gaussian_lump_is_mirror_symmetric()
    {
        Mesh mesh = Grid(("cells", "5,5"), ("max", "9,6"), ("half-boundary", true))
            .Stage("refine", ("concentration", Lump), ("tolerance", 10), ("hanging", true));

        (double, double)[] Centers(Func<Vec3, Vec3> mirror) =>
            [.. mesh.Cells.OfDimension(2).Select(cell => mirror(mesh.Center(cell)))
                .Select(p => (Math.Round(p.X, 9), Math.Round(p.Y, 9))).Order()];
        Assert.True(mesh.Hanging.Count > 0);
        Assert.Equal(Centers(p => p), Centers(p => p with { X = 9 - p.X }));
        Assert.Equal(Centers(p => p), Centers(p => p with { Y = 6 - p.Y }));
    }

    [Theory]
    [InlineData(2, "simultaneous")]
    [InlineData(2, "successive")]
    [InlineData(3, "simultaneous")]
    [InlineData(3, "successive")]
    public void The_tolerance_is_met_within_the_restrictions(int dimension, string scan) => Rounds.ForSeeds(4, random =>
    {
        (Mesh start, string peak, Func<Vec3, double> value) = RandomCase(dimension, random);
        Setting[] options = [("concentration", peak), ("tolerance", 0.02), ("scan", scan)];

        Mesh open = start.Stage("refine", [.. options, ("hanging", true)]), closed = start.Stage("refine", options);

        AssertRestrictions(open);
        RefineMixedTests.AssertHangingIsMarked(open);
        Assert.All(open.Cells.OfDimension(dimension), cell =>
            Assert.InRange(value(open.Center(cell)) * open.Measure(cell), 0, 0.02001));
        MeshAssert.SameDomain(start, closed);
        MeshAssert.SameCells(start, open.Stage("derefine"));
        MeshAssert.SameCells(start, closed.Stage("derefine"));
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void It_follows_and_precedes_other_refinements(int dimension) => Rounds.ForSeeds(3, random =>
    {
        (Mesh start, string peak, _) = RandomCase(dimension, random);
        List<Mesh> meshes =
            [start, start.Stage("refine", ("concentration", peak), ("tolerance", 0.1), ("hanging", random.Next(2) == 0))];
        meshes.Add(meshes[^1].Stage("refine", ("concentration", RandomCase(dimension, random).Peak), ("tolerance", 0.05)));
        meshes.Add(meshes[^1].Stage("refine", ("where", Rounds.RandomSpot(meshes[^1], random, 20))));

        MeshAssert.SameDomain(start, meshes[2]);
        MeshAssert.SameDomain(start, meshes[3]);
        MeshAssert.SameDomain(start, meshes[1].Stage("refine", ("where", Rounds.RandomSpot(meshes[1], random, 20))));
        MeshAssert.SameDomain(start, meshes[3].Stage("derefine", ("levels", 2)));
        MeshAssert.SameCells(start, meshes[3].Stage("derefine", ("levels", 3)));
    });

    // A cap between two scans' counts stops the process there, so this sees the mesh after each scan.
    [Theory]
    [InlineData("simultaneous")]
    [InlineData("successive")]
    public void The_cap_is_never_passed_and_every_scan_meets_the_restrictions(string scan) => Rounds.ForSeeds(3, random =>
    {
        (Mesh start, string peak, _) = RandomCase(2, random);
        for (int cap = start.Cells.CountOf(2); cap < 600; cap += 1 + (cap / 4))
        {
            RunResult run = Product.Host.Run(Pipeline.From(start)
                .Then("refine", ("concentration", peak), ("tolerance", 1e-4), ("scan", scan), ("cap", cap), ("hanging", true)));

            Assert.InRange(run.Mesh.Cells.CountOf(2), 0, cap);
            Assert.Contains("tolerance was raised", Assert.Single(run.Warnings));
            Assert.InRange(run.Steps[^1].Notes["fragmentation"], 0, 1);
            AssertRestrictions(run.Mesh);
        }
    });

    [Fact]
    public void A_cell_field_is_interpolated_like_the_formula_it_samples()
    {
        Mesh start = Grid(("cells", "8,8"));
        start = start.WithField(Field.Real("c", FieldLocation.Cell,
            [.. Enumerable.Range(0, start.Cells.Count).Select(cell => 100 * start.Center(cell).X)]));

        int Count(string concentration) =>
            start.Stage("refine", ("concentration", concentration), ("tolerance", 0.09), ("hanging", true)).Cells.CountOf(2);
        Assert.Equal(Count("100 * x"), Count("c"), 0.1 * Count("100 * x"));
    }

    [Fact]
    public void Skewed_cells_are_refused_with_another_strategy() => Assert.Contains("red-green",
        Assert.Throws<MeshHubException>(() => Samples.Quads(4, seed: 1).Stage("refine", ("strategy", "rectangular"))).Message);

    [Theory]
    [InlineData("3,2", false, 6)]
    [InlineData("3,2", true, 12)]
    [InlineData("3,2,4", false, 24)]
    [InlineData("3,2,4", true, 144)]
    public void A_grid_fills_its_box_and_names_its_walls(string cells, bool simplices, int count)
    {
        Mesh mesh = Grid(("cells", cells), ("min", "-1,0,0"), ("max", "1,3,1"), ("simplices", simplices),
            ("half-boundary", true));

        MeshAssert.Valid(mesh);
        Assert.Equal(count, mesh.Cells.CountOf(mesh.Dimension));
        MeshAssert.Close(6, mesh.TotalMeasure());
        MeshAssert.Close(3, mesh.GroupMeasure(mesh.GroupsNamed("xmax")[0]));
        MeshAssert.Close(mesh.FreeBoundary(), mesh.Groups.Skip(1).Sum(mesh.GroupMeasure));
        Assert.Equal([-1, -0.5, 0.5, 1], mesh.Points.Select(p => p.X).Distinct());
    }

    private static Mesh Grid(params Setting[] options) => Product.Host.Run(Pipeline.Empty.Then("grid", options)).Mesh;

    // An L-shaped union of boxes, and a narrow peak somewhere on it.
    private static (Mesh Mesh, string Peak, Func<Vec3, double> Value) RandomCase(int dimension, Random random)
    {
        Mesh full = dimension == 2 ? Samples.Quads(4) : Samples.Hexahedra(2);
        bool[] keep = [.. Enumerable.Range(0, full.Cells.Count).Select(cell => full.Center(cell) is not { X: > 0.5, Y: > 0.5 })];
        Vec3 c = new(random.NextDouble() / 2, random.NextDouble(), random.NextDouble() * (dimension - 2));
        double squeeze = 1 + (8 * random.NextDouble());
        return (Transfer.Apply(full, Subset.Of(full, keep)).WithSideGroup(),
            FormattableString.Invariant($"1 / (0.01 + (x - {c.X})^2 + {squeeze} * (y - {c.Y})^2 + (z - {c.Z})^2)"),
            p => 1 / (0.01 + Math.Pow(p.X - c.X, 2) + (squeeze * Math.Pow(p.Y - c.Y, 2)) + Math.Pow(p.Z - c.Z, 2)));
    }

    // By brute force from the boxes alone: how many neighbours each side has, counted along each axis within it.
    private static void AssertRestrictions(Mesh mesh)
    {
        int d = mesh.Dimension;
        Box[] boxes = [.. mesh.Cells.OfDimension(d).Select(cell => Box.Of(mesh.Points, mesh.Cells[cell]))];
        foreach (Box box in boxes)
        {
            Box[] near = Array.FindAll(boxes, other => other.Meets(box.Grown(1e-9)));
            foreach ((int normal, int along) in Enumerable.Range(0, d * d).Select(i => (i / d, i % d))
                .Where(pair => pair.Item1 != pair.Item2))
            {
                int Neighbours(bool high) => near.Where(other =>
                    Math.Abs(high ? other.Min[normal] - box.Max[normal] : other.Max[normal] - box.Min[normal]) < 1e-9 &&
                    Enumerable.Range(0, d)
                        .All(a => a == normal || Math.Min(box.Max[a], other.Max[a]) - Math.Max(box.Min[a], other.Min[a]) > 1e-9))
                    .Select(other => Math.Round(Math.Max(other.Min[along], box.Min[along]), 9)).Distinct().Count();
                Assert.True((Neighbours(false), Neighbours(true)) is ( <= 1, <= 1) or (1, 2) or (2, 1), $"{box} across {normal}");
            }
        }
    }
}
