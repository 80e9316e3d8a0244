namespace MeshHub.Tests;

/// <summary><c>generate</c> on DXF outlines, and the drawing as the geometry of later stages.</summary>
public sealed class GenerateDrawingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Holes_and_islands_alternate_and_layers_become_groups()
    {
        Sketch sketch = new Sketch().On("rim").Rectangle(0, 0, 10, 10)
            .On("Loch ä").Rectangle(2, 2, 8, 8).On("island").Rectangle(4, 4, 6, 6);

        Mesh mesh = Generate(sketch, ("size", 0.5)).Mesh;

        AssertSound(mesh, 100 - 36 + 4, 35);
        Assert.Equal(["body", "rim", "Loch ä", "island"], mesh.Groups.Select(group => group.Name));
        Assert.Equal([68, 40, 24, 8], mesh.Groups.Select(group => Math.Round(mesh.GroupMeasure(group), 9)));
        Assert.InRange(mesh.Cells.CountOf(2) * 0.25 * Math.Sqrt(3) / 4 / 68, 0.9, 1.15);
        AssertSound(Run(Start(sketch).With("dxf-fill-holes", true).Then("generate")).Mesh, 100, 30);
    }

    // A front of thousands of edges is worked on in another order than a small one.
    [Fact]
    public void A_long_outline_is_filled_as_evenly_as_a_short_one()
    {
        Mesh mesh = Generate(new Sketch().Rectangle(0, 0, 150, 1.5), ("size", 0.1)).Mesh;

        AssertSound(mesh, 225, 30);
        Assert.InRange(mesh.Cells.CountOf(2) * 0.01 * Math.Sqrt(3) / 4 / 225, 0.9, 1.15);
    }

    [Fact]
    public void Loose_shuffled_segments_with_gaps_overshoots_and_doubles_make_one_outline() => Rounds.ForSeeds(6, random =>
    {
        Vec3[] corners = Star(random, 5 + random.Next(8));
        var sketch = new Sketch();
        double Slip() => (random.NextDouble() - 0.5) * 4e-4;
        foreach (int k in Enumerable.Range(0, corners.Length).OrderBy(_ => random.Next()))
        {
            (Vec3 a, Vec3 b) =
                (corners[k] + new Vec3(Slip(), Slip(), 0), corners[(k + 1) % corners.Length] + new Vec3(Slip(), Slip(), 0));
            for (int copies = random.Next(4) == 0 ? 2 : 1; copies > 0; copies--)
                _ = random.Next(2) == 0 ? sketch.Line(a.X, a.Y, b.X, b.Y) : sketch.Line(b.X, b.Y, a.X, a.Y);
        }

        RunResult result = Generate(sketch);

        AssertSound(result.Mesh, CellMeasures.AreaVector(corners, Arrays.Sequence(corners.Length)).Length, 20, 2e-3);
        Assert.InRange(result.Mesh.Cells.Count, 300, 1500);
        Assert.Contains("loose ends", Assert.Single(result.Warnings));
    });

    [Fact]
    public void Circles_and_boxes_thrown_together_are_filled_up_to_their_curves() => Rounds.ForSeeds(6, random =>
    {
        // On a coarse lattice they cross, touch, overlap and coincide.
        Sketch sketch = new Sketch().Rectangle(-4, -4, 12, 12);
        for (int k = 0; k < 6; k++)
        {
            (int x, int y) = (random.Next(8), random.Next(8));
            _ = k % 2 == 0
                ? sketch.Circle(x, y, 1 + random.Next(4))
                : sketch.Rectangle(x, y, x + 1 + random.Next(4), y + 1 + random.Next(4));
        }

        Mesh mesh = Run(Start(sketch).With("dxf-fill-holes", true).Then("generate", ("size", 1))).Mesh;

        AssertSound(mesh, 256, 0.1);
        MeshAssert.Close(64, mesh.FreeBoundary());
        Assert.InRange(mesh.Cells.Count, 600, 12000);
    });

    [Fact]
    public void Splines_with_hairpin_bends_are_cut_wherever_they_cross() => Rounds.ForSeeds(6, random =>
    {
        Sketch sketch = new Sketch().Rectangle(-20, -20, 20, 20).Rectangle(1, 1, 4, 4);
        for (int spline = 0; spline < 2; spline++)
            sketch.Entity("SPLINE", [70, 1,
                .. Enumerable.Range(0, 10).SelectMany(k => new object[] { k % 2 == 0 ? 11 : 21, 6 * random.NextDouble() })]);

        Mesh mesh = Run(Start(sketch).With("dxf-fill-holes", true).Then("generate", ("size", 4))).Mesh;

        AssertSound(mesh, 1600, 0.01);
    });

    [Fact]
    public void A_dividing_line_is_an_interface_even_if_it_stops_short_or_overshoots()
    {
        Mesh mesh = Generate(new Sketch().Rectangle(0, 0, 4, 2).On("joint").Line(1, 0.001, 1, 2.002)).Mesh;

        AssertSound(mesh, 8, 30);
        MeshAssert.Close(2, mesh.GroupMeasure(mesh.GroupsNamed("joint")[0]));
        Assert.Equal([2, 6], mesh.Cells.OfDimension(2).GroupBy(cell => mesh.CellEntities[cell])
            .Select(area => Math.Round(area.Sum(mesh.Measure), 9)).Order());
    }

    [Theory]
    [InlineData(1e-3, 1)]
    [InlineData(0.2, 4.799)]
    public void Tiny_holes_and_narrow_walls_get_good_triangles(double radius, double y)
    {
        Mesh mesh = Generate(new Sketch().Rectangle(-5, -5, 5, 5).Circle(0.3, y, radius), ("size", 2)).Mesh;

        AssertSound(mesh, 100 - (Math.PI * radius * radius), 28, 1e-4);
        Assert.True(mesh.FreeBoundary() > 40 + (6.2 * radius));
    }

    [Fact]
    public void A_hole_between_the_rim_and_its_chord_stays_inside()
    {
        Mesh mesh = Generate(new Sketch().Circle(0, 0, 100)
            .Circle(99.5 * double.CosPi(1 / 16.0), 99.5 * double.SinPi(1 / 16.0), 0.2), ("size", 500)).Mesh;

        AssertSound(mesh, Math.PI * 1e4, 28, 0.03);
        Assert.Equal(0, mesh.Points.Length - mesh.Cells.Edges.Count + mesh.Cells.CountOf(2));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.9)]
    [InlineData(0.99)]
    public void A_hole_that_touches_the_rim_leaves_two_cusps_with_few_triangles(double radius)
    {
        Mesh mesh =
            Generate(new Sketch().Circle(0, 0, 1).Circle(0.6 * (1 - radius), 0.8 * (1 - radius), radius), ("size", 0.1)).Mesh;

        AssertSound(mesh, Math.PI * (1 - (radius * radius)), 0.5 * (1 - radius), 0.02);
        Assert.InRange(mesh.Cells.Count, 100, 2000);
    }

    [Theory]
    [InlineData("0.02 + 0.1 * x")]
    [InlineData("0.02 + 0.1 * distance(\"inlet\")")]
    public void Edges_follow_a_size_formula(string size)
    {
        Sketch sketch = new Sketch().Line(0, 0, 2, 0).Line(2, 0, 2, 1).Line(2, 1, 0, 1).On("inlet").Line(0, 0, 0, 1);

        Mesh mesh = Generate(sketch, ("size", size)).Mesh;

        double[] ratios = [.. Enumerable.Range(0, mesh.Cells.Edges.Count).Select(edge => mesh.Cells.Edges[edge])
            .Select(edge =>
                (mesh.Points[edge.A] - mesh.Points[edge.B]).Length / (0.02 + (0.1 * mesh.Center([edge.A, edge.B]).X)))];
        Assert.InRange(ratios.Average(), 0.88, 1.05);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.5, 1.6));
    }

    [Theory]
    [InlineData(1, 0, "uniform")]
    [InlineData(1e-6, 0, "delaunay")]
    [InlineData(1, 4e6, "longest-edge")]
    public void Refinement_puts_vertices_on_arcs_bulges_ellipses_and_splines(double s, double x, string strategy)
    {
        double w = Math.Sqrt(0.5);
        Sketch sketch = new Sketch().Line(x - (8 * s), 0, x + (8 * s), 0).On("arc").Arc(x, 0, 8 * s, 0, 180)
            .On("circle").Circle(x - (5 * s), 2 * s, s)
            .On("bulge").Entity("LWPOLYLINE", 70, 1, 10, x + (4 * s), 20, 2 * s, 42, 1, 10, x + (6 * s), 20, 2 * s, 42, 1)
            .On("ellipse").Entity("ELLIPSE", 10, x, 20, 2 * s, 11, 2 * s, 21, 0, 40, 0.5)
            .On("spline").Entity("SPLINE", 71, 2, 40, 0, 40, 0, 40, 0, 40, 1, 40, 1, 40, 1, 41, 1, 41, w, 41, 1,
                10, x + (2 * s), 20, 4 * s, 10, x + (2 * s), 20, 6 * s, 10, x, 20, 6 * s)
            .On("0").Line(x, 6 * s, x, 4 * s).Line(x, 4 * s, x + (2 * s), 4 * s);
        (string Group, double X, double Y, double A, double B)[] conics =
            [("arc", 0, 0, 8, 8), ("circle", -5, 2, 1, 1), ("bulge", 5, 2, 1, 1),
                ("ellipse", 0, 2, 2, 1), ("spline", 0, 4, 2, 2)];

        Mesh first = Generate(sketch, ("size", 2 * s)).Mesh;
        scratch.Write("bare.vtu", first);
        Pipeline separate = Pipeline.From(scratch["bare.vtu"]).With("geometry", scratch["part.dxf"]);
        foreach (Pipeline start in (Pipeline[])[Start(sketch).Then("generate", ("size", 2 * s)), separate])
        {
            Mesh mesh = Run(start.With("strict", true).Then("refine", ("strategy", strategy), ("levels", 2))).Mesh;

            MeshAssert.Valid(mesh);
            Assert.True(mesh.Cells.CountOf(1) > 1.3 * first.Cells.CountOf(1));
            foreach ((string group, double cx, double cy, double a, double b) in conics)
            {
                IEnumerable<int> points = mesh.GroupsNamed(group)[0].Members.SelectMany(line => mesh.Cells[line].ToArray());
                Assert.All(points.Select(point => mesh.Points[point]), p =>
                    Assert.Equal(1, double.Hypot((((p.X - x) / s) - cx) / a, ((p.Y / s) - cy) / b), 1e-12 + (1e-15 * x)));
            }
        }
    }

    [Fact]
    public void A_mesh_of_lines_follows_open_curves_in_space()
    {
        Sketch sketch = new Sketch().Entity("ARC", 40, 2, 50, 0, 51, 200, 210, 1, 220, 2, 230, 2).Arc(0, 0, 2, 250, 300);
        string path = scratch.Write("part.dxf", sketch.ToString());

        Mesh mesh = Run(Pipeline.From(path).With("dxf-tolerance", 0.1).With("geometry", path).Then("refine", ("levels", 3))).Mesh;

        Assert.All(mesh.Points, point => Assert.Equal(2, point.Length, 1e-12));
        MeshAssert.Close(2 * double.DegreesToRadians(250), mesh.TotalMeasure(), 1e-3);
    }

    [Fact]
    public void An_outline_in_a_tilted_plane_is_meshed_in_that_plane()
    {
        Mesh mesh =
            Generate(new Sketch().Entity("CIRCLE", 10, 1, 20, 2, 30, 5, 40, 2, 210, 1, 220, 2, 230, 2), ("size", 0.2)).Mesh;

        AssertSound(mesh, 4 * Math.PI, 30, 3e-3);
        Assert.All(mesh.Points, point => Assert.Equal(15, point.Dot(new(1, 2, 2)), 1e-12));
    }

    [Fact]
    public void Annotation_is_left_out_of_the_outline_unless_it_is_asked_for()
    {
        Sketch sketch = new Sketch()
            .Section("TABLES", 0, "LTYPE", 2, "Strich", 73, 2, 0, "LAYER", 2, "axes", 6, "Strich", 0, "LAYER", 2, "old", 62, -7)
            .On("part").Rectangle(0, 0, 4, 2).Line(1.8, 1, 2.2, 1).Line(2, 0.8, 2, 1.2)
            .On("axes").Line(0, 1, 5, 1).On("old").Circle(1, 1, 0.5).On("Title Block").Rectangle(-1, -1, 9, 9);

        RunResult result = Generate(sketch);

        AssertSound(result.Mesh, 8, 30);
        Assert.Collection(result.Warnings, first => Assert.Contains("'axes'", first),
            second => Assert.Contains("2 lines", second));
        AssertSound(Run(Start(sketch).With("dxf-layers", "title block").Then("generate")).Mesh, 100, 30);
    }

    [Fact]
    public void An_error_of_the_mesher_names_the_drawing() => Assert.Contains("part.dxf", Assert.Throws<MeshHubException>(() =>
        Run(Start(new Sketch().Circle(0, 0, 1)).Then("generate", ("size", "x")))).Message);

    [Fact]
    public void An_open_outline_is_refused_with_the_place_of_the_gap()
    {
        Sketch sketch = new Sketch().Rectangle(-9, -9, 9, 9).On("cut").Line(0, 0, 4, 0).Line(4, 0, 4, 3).Line(4, 3, 0, 0.25);
        scratch.Write("part.dxf", sketch.ToString());

        scratch.MeshHub("generate", "part.dxf", "out.msh")
            .FailedWith(1, "part.dxf", "open", "0.25 between (0, 0, 0) and (0, 0.25, 0)", "'cut'");
        Assert.False(File.Exists(scratch["out.msh"]));
        Assert.InRange(Run(Start(sketch).With("dxf-gap", 0.3).Then("generate")).Mesh.TotalMeasure(), 324 - 6.01, 324 - 5.4);
    }

    [Fact]
    public void Drawings_and_sizes_that_make_no_mesh_are_refused()
    {
        string Refusal(Sketch sketch, params Setting[] options) =>
            Assert.ThrowsAny<MeshHubException>(() => Generate(sketch, options)).Message;
        Sketch square = new Sketch().Rectangle(0, 0, 1, 1);

        Assert.Contains("no lines or curves", Refusal(new Sketch().Entity("TEXT")));
        Assert.Contains("one plane", Refusal(new Sketch().Circle(0, 0, 1).Entity("CIRCLE", 30, 1, 40, 2)));
        Assert.Contains("positive", Refusal(square, ("size", "x - 0.5")));
        Assert.Contains("positive", Refusal(square, ("size", 0)));
        Assert.Contains("--max-cells", Refusal(square, ("size", 1e-9)));
    }

    [Fact]
    public void The_first_example_runs_without_a_loss()
    {
        foreach (string file in (string[])["bracket.dxf", "bracket.yaml"])
            File.Copy(Path.Combine(Product.Root, "examples", "first-steps", file), scratch[file]);

        RunResult result = Run(Pipeline.Load(scratch["bracket.yaml"]));

        Assert.Empty(result.Warnings);
        Mesh mesh = scratch.Read("bracket.vtu");
        MeshAssert.Valid(mesh);
        Assert.InRange(DelaunayTests.LeastAngle(mesh), 22, 60);
        MeshAssert.Close(Math.Tau * (13 + 5.5 + 5.5), mesh.GroupMeasure(mesh.GroupsNamed("holes")[0]), 1e-3);
    }

    private static RunResult Run(Pipeline pipeline) => Product.Host.Run(pipeline);

    private static Vec3[] Star(Random random, int count) => [.. Enumerable.Range(0, count)
        .Select(k =>
            new Vec3(double.CosPi(2.0 * k / count), double.SinPi(2.0 * k / count), 0) * (0.7 + (0.3 * random.NextDouble())))];

    private static void AssertSound(Mesh mesh, double area, double leastAngle, double tolerance = 1e-10)
    {
        MeshAssert.Valid(mesh);
        MeshAssert.Close(area, mesh.TotalMeasure(), tolerance);
        Assert.InRange(DelaunayTests.LeastAngle(mesh), leastAngle, 60);
    }

    private Pipeline Start(Sketch sketch) => Pipeline.From(scratch.Write("part.dxf", sketch.ToString()));

    private RunResult Generate(Sketch sketch, params Setting[] options) => Run(Start(sketch).Then("generate", options));
}
