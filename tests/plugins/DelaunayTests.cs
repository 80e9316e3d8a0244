namespace MeshHub.Tests;

/// <summary>The strategy <c>delaunay</c> of <c>refine</c>.</summary>
public class DelaunayTests
{
    private static readonly string[] Strategies =
        ["delaunay", "red-green", "delaunay", "longest-edge", "four-triangle", "edge-template"];

    /// <summary>The smallest angle of any triangle, in degrees.</summary>
    public static double LeastAngle(Mesh mesh) => mesh.Cells.OfDimension(2).Min(cell => Enumerable.Range(0, 3).Min(k =>
    {
        Vec3 Corner(int step) => mesh.Points[mesh.Cells[cell][(k + step) % 3]];
        return double.RadiansToDegrees(Math.Acos((Corner(1) - Corner(0)).Normalized().Dot((Corner(2) - Corner(0)).Normalized())));
    }));

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void Ten_rounds_keep_the_domain_alone_and_among_other_strategies(int strategies) => Rounds.ForSeeds(6, random =>
    {
        Mesh start = Samples.Triangles(4, random.Next(2) * random.Next()).WithSideGroup(), mesh = start;
        for (int round = 0; round < 10; round++)
        {
            Mesh next = mesh.Stage("refine", ("strategy", Strategies[random.Next(strategies)]),
                ("where", Rounds.RandomSpot(mesh, random)));
            Assert.True(next.Points.Length > mesh.Points.Length);
            MeshAssert.SameDomain(start, mesh = next);
        }
        FieldStep material = mesh.FieldNamed("material").Last;
        Assert.All(mesh.Cells.OfDimension(2), cell => Assert.Equal(mesh.Center(cell).X < 0.5 ? 7 : 9, material[cell]));
    });

    [Fact]
    public void A_shuffled_input_gives_the_same_cells() => Rounds.ForSeeds(4, random =>
    {
        Mesh mesh = Stretched(Samples.Triangles(6, random.Next(2) * random.Next()), 1 + random.Next(4));
        foreach (string where in (string[])["x < 0.31", "x + y < 0.451", "y < 0.11 and x > 0.4", "1"])
        {
            Mesh shuffled = Refine(mesh.Shuffled(random.Next()), ("where", where));
            MeshAssert.SameCells(mesh = Refine(mesh, ("where", where)), shuffled);
        }
    });

    [Theory]
    [InlineData(20)]
    [InlineData(30)]
    [InlineData(33)]
    public void Slivers_become_triangles_with_the_angle_asked_for(double angle) => Rounds.ForSeeds(3, random =>
    {
        Mesh slivers = Stretched(Samples.Triangles(4, random.Next()), 25), mesh = Refine(slivers, ("min-angle", angle));

        Assert.True(LeastAngle(slivers) < 3);
        Assert.InRange(LeastAngle(mesh), angle - 1e-9, 60);
        MeshAssert.SameDomain(slivers, mesh);
    });

    [Fact]
    public void A_level_halves_the_selected_areas_and_leaves_far_cells_alone()
    {
        Mesh start = Samples.Triangles(12), mesh = Refine(start, ("where", "x < 0.25"));

        Assert.All(mesh.Cells.OfDimension(2).Where(cell => mesh.Center(cell).X < 0.25),
            cell => Assert.True(mesh.Measure(cell) < 0.5001 / 288));
        Assert.Equal(start.Cells.OfDimension(2).Select(start.Center).Where(c => c.X > 0.5),
            mesh.Cells.OfDimension(2).Select(mesh.Center).Where(c => c.X > 0.5));
    }

    [Fact]
    public void A_size_bounds_every_edge()
    {
        Mesh mesh = Refine(Samples.Triangles(2), ("size", "0.03 + 0.2 * x"));

        Assert.All(Enumerable.Range(0, mesh.Cells.Edges.Count).Select(edge => mesh.Cells.Edges[edge]), edge =>
            Assert.True((mesh.Points[edge.A] - mesh.Points[edge.B]).Length <= 0.03001 + (0.2 * mesh.Center([edge.A, edge.B]).X)));
    }

    [Fact]
    public void Cell_fields_keep_their_integral_and_extensive_ones_their_sum()
    {
        Mesh start = Samples.Triangles(6, 3);
        double[] values = [.. Enumerable.Range(0, start.Cells.Count).Select(cell => 1.0 + (cell * cell % 7))];
        start = start.WithField(Field.Real("density", FieldLocation.Cell, values))
            .WithField(Field.Real("mass", FieldLocation.Cell, values) with { Rule = TransferRule.Extensive });
        static double Integral(Mesh m) =>
            m.Cells.OfDimension(2).Sum(cell => m.Measure(cell) * m.FieldNamed("density").Last[cell]);

        Mesh mesh = Refine(start, ("levels", 2), ("where", "y < 0.6"));

        MeshAssert.Close(Integral(start), Integral(mesh));
        MeshAssert.Close(values.Sum(), mesh.FieldNamed("mass").Last.Reals.Sum());
    }

    [Fact]
    public void Material_numbers_mark_an_interface_without_any_group()
    {
        Mesh mesh = Refine(Samples.Triangles(6, 5) with { Groups = default }, ("levels", 2));

        MeshAssert.Close(0.5,
            mesh.Cells.OfDimension(2).Where(cell => mesh.FieldNamed("material").Last[cell] == 7).Sum(mesh.Measure));
    }

    [Fact]
    public void Periodic_sides_are_divided_alike()
    {
        Mesh start = Samples.Triangles(4);
        int[] Side(Mesh m, int axis, double at) =>
            [.. Enumerable.Range(0, m.Points.Length).Where(point => m.Points[point][axis] == at)];
        PeriodicLink Link(int axis) => new(1, 2 + axis, axis, Side(start, axis, 1), Side(start, axis, 0));
        start = start with { Periodic = [Link(0), Link(1)] };

        Mesh mesh = Refine(start, ("where", "x < 0.2 and y > 0.7"), ("levels", 5));

        foreach ((int axis, PeriodicLink link) in mesh.Periodic.Index())
        {
            Assert.True(link.Points.Length > 8);
            Assert.Equal(Side(mesh, axis, 1), link.Points.Order());
            Assert.Equal(Side(mesh, axis, 0), link.MasterPoints.Order());
            Assert.Equal(link.Points.Select(point => mesh.Points[point][1 - axis]),
                link.MasterPoints.Select(point => mesh.Points[point][1 - axis]));
        }
    }

    public static TheoryData<string> Placements() => ["micrometre", "survey", "tilted", "upright", "mirrored"];

    [Theory]
    [MemberData(nameof(Placements))]
    public void Any_plane_and_scale_will_do(string placement)
    {
        Mesh start = Samples.Triangles(4, 7) with { Fields = default };
        start = start with
        {
            Points = [.. start.Points.Select(p => placement switch
            {
                "micrometre" => p * 1e-6,
                "survey" => p + new Vec3(5e5, 6e6, 300),
                "tilted" => new Vec3(0.6 * p.X, p.Y, 0.8 * p.X),
                "upright" => new Vec3(p.X, 0.3, p.Y),
                _ => new Vec3(-p.X, p.Y, 0),
            })],
        };
        static Vec3 Facing(Mesh m, int cell) => CellMeasures.AreaVector(m.Points, m.Cells[cell]).Normalized();

        Mesh mesh = Refine(start, ("levels", 2));

        Assert.True(mesh.Cells.CountOf(2) >= 4 * 32);
        MeshAssert.Close(start.TotalMeasure(), mesh.TotalMeasure(), 1e-8);
        MeshAssert.Close(start.FreeBoundary(), mesh.FreeBoundary(), 1e-8);
        Assert.All(mesh.Cells.OfDimension(2), cell => Assert.Equal(1, Facing(start, 0).Dot(Facing(mesh, cell)), 1e-9));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(3)]
    [InlineData(20)]
    public void A_sharp_corner_does_not_draw_endless_points(double degrees)
    {
        var wedge = new Mesh([default, new(1, 0, 0), new(0.7, 0.7 * double.TanPi(degrees / 180), 0)],
            new(3, new CellBlock(CellShape.Triangle, [0, 1, 2])));

        Mesh mesh = Refine(wedge, ("levels", 3), ("min-angle", 30));

        Assert.InRange(mesh.Cells.Count, 8, 100 + (1000 / degrees));
        MeshAssert.SameDomain(wedge, mesh);
    }

    [Fact]
    public void Quads_flipped_cells_and_cells_without_area_stay_conforming()
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(new(0, 0, 0), new(1, 0, 0), new(2, 0, 0), new(0, 1, 0),
            new(1, 1, 0), new(2, 1, 0), new(3, 0, 0), new(9, 9, 9));
        builder.Cells.Add(CellShape.Quad, 0, 1, 4, 3);
        builder.Cells.AddRange(CellShape.Triangle, [1, 2, 5, 1, 4, 5, 1, 6, 2]);
        Mesh start = builder.Build();

        RunResult result = Product.Host.Run(Pipeline.From(start).Then("refine", ("strategy", "delaunay"), ("levels", 2)));

        Assert.True(result.Mesh.Cells.Count > 6);
        Assert.Contains(result.Warnings, warning => warning.Contains("2 selected cells"));
        MeshAssert.Close(start.TotalMeasure(), result.Mesh.TotalMeasure());
        MeshAssert.Close(start.FreeBoundary(), result.Mesh.FreeBoundary());
    }

    [Fact]
    public void What_it_cannot_refine_is_refused()
    {
        Mesh flat = Samples.Triangles(2), bent = flat with { Points = [.. flat.Points.Select(p => p with { Z = p.X * p.X })] };

        Assert.Contains("planar", Assert.Throws<MeshHubException>(() => Refine(bent)).Message);
        Assert.Contains("triangles", Assert.Throws<MeshHubException>(() => Refine(Samples.Tetrahedra(1))).Message);
        Assert.Contains("hanging", Assert.Throws<UsageException>(() => Refine(flat, ("hanging", true))).Message);
        Assert.Contains("33", Assert.Throws<UsageException>(() => Refine(flat, ("min-angle", 40))).Message);
    }

    private static Mesh Refine(Mesh mesh, params Setting[] options) =>
        mesh.Stage("refine", [("strategy", "delaunay"), .. options]);

    private static Mesh Stretched(Mesh mesh, double factor) =>
        mesh with { Points = [.. mesh.Points.Select(p => p with { X = p.X * factor })], Fields = default };
}
