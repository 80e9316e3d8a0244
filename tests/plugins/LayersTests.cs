using static MeshHub.Tests.LayerSamples;

namespace MeshHub.Tests;

public class LayersTests
{
    // Three layers whose floors are the first four of LayerSamples.Floors.
    private const string Graded = "layers=3 first=0.01 ratio=1.5";

    public static TheoryData<string> Shapes => ["triangles", "quads", "tetrahedra", "hexahedra"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Layers_slide_along_the_sides_that_a_wall_ends_at(string shape) => Rounds.ForSeeds(2, random =>
    {
        Mesh mesh = Walled(Shaped(shape, 4, random.Next(1, 99)), "y < 1e-9").WithSideGroup()
            .Stage("group", ("name", "outlet"), ("of", "points"), ("where", "x > 1 - 1e-9")).Shuffled(random.Next());

        RunResult result = mesh.Outcome($"layers walls=walls {Graded}");

        Mesh layered = result.Mesh;
        Assert.Empty(result.Warnings);
        MeshAssert.SameDomain(mesh, layered);
        Assert.Equal(Floors[..4], layered.Levels(1, 0.1));
        Assert.Equal(3 * mesh.Group("walls").Members.Length, layered.Body().Length - mesh.Body().Length);
        Assert.Equal(layered.Body().Length - mesh.Body().Length, BoundaryLayers.Of(layered).Cells.Length);
        Assert.Equal(Enumerable.Range(0, layered.Points.Length).Where(p => layered.Points[p].X == 1),
            layered.Group("outlet").Members);
        Assert.All(layered.Body(), cell =>
            Assert.Equal(layered.Center(cell).X < 0.5 ? 7 : 9, layered.FieldNamed("material").Last[cell]));
    });

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Concave_and_convex_corners_are_mitred(string shape)
    {
        // A box with a square hole, and layers thicker than half a cell on every side.
        Mesh box = Shaped(shape, shape.EndsWith("hedra", StringComparison.Ordinal) ? 6 : 12);
        Mesh mesh = Walled(box.Stage("extract", ("where", "max(abs(x - 0.5), abs(y - 0.5)) > 1 / 6")), "1");
        double Depth(Vec3 p) => Math.Min(Math.Max(Math.Abs(p.X - 0.5), Math.Abs(p.Y - 0.5)) - (1.0 / 6),
            Enumerable.Range(0, mesh.Dimension).Min(axis => 0.5 - Math.Abs(p[axis] - 0.5)));

        RunResult result = mesh.Outcome($"layers walls=walls {Graded}");

        Assert.Empty(result.Warnings);
        MeshAssert.SameDomain(mesh, result.Mesh);
        Assert.All(result.Mesh.Points.Skip(mesh.Points.Length), p => Assert.Contains(Math.Round(Depth(p), 9), Floors[1..4]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Layers_are_thinned_to_fit_a_gap_and_no_cell_inverts(string shape) => Rounds.ForSeeds(3, random =>
    {
        double narrow = 0.02 + (0.2 * random.NextDouble());
        Mesh mesh = Walled(Shaped(shape, 4, random.Next(1, 99)), random.Next(2) == 0 ? "1" : "y * (1 - y) < 1e-9")
            .Moved(p => p with { Y = p.Y * (narrow + p.X) }).WithLinearField();

        RunResult result = mesh.Outcome($"layers walls=walls layers=4 thickness={(random.Next(2) == 0 ? "0.1" : "50")}");

        MeshAssert.SameDomain(mesh, result.Mesh);
        Assert.Equal(4 * mesh.Group("walls").Members.Length, result.Mesh.Body().Length - mesh.Body().Length);
        Assert.Contains("layers are thinner", result.Warnings[0]);
    });

    [Theory]
    [InlineData("triangles", "")]
    [InlineData("tetrahedra", "")]
    [InlineData("hexahedra", " group=left")]
    public void An_interface_gets_layers_on_each_selected_side(string shape, string selection)
    {
        Mesh mesh = Shaped(shape, 4, seed: 1);
        (int Cell, int Side)[] sides = [.. mesh.Group("left").Members
            .SelectMany(cell => Enumerable.Range(0, mesh.Cells.SideCount(cell)).Select(side => (cell, side)))
            .Where(s => mesh.Center(mesh.Cells.Side(s.cell, s.side, new int[4])).X == 0.5)];
        mesh = mesh with
        {
            Groups = [.. mesh.Groups, new("skin", GroupKind.Sides, [.. sides.Select(s => s.Cell)])
                { Sides = [.. sides.Select(s => s.Side)] }],
        };

        Mesh layered = mesh.Run($"layers walls=skin layers=2 first=0.01 ratio=1{selection}");

        MeshAssert.SameDomain(mesh, layered);
        double[] expected = selection == "" ? [0.48, 0.49, 0.5, 0.51, 0.52] : [0.48, 0.49, 0.5];
        Assert.Equal(expected, layered.Levels(0, 0.6).Where(x => x > 0.4));
    }

    [Theory]
    [InlineData("triangles")]
    [InlineData("tetrahedra")]
    public void Layers_taper_where_the_selection_ends(string shape)
    {
        Mesh mesh = Walled(Shaped(shape, 4, seed: 2), "y < 1e-9");

        RunResult result = mesh.Outcome($"layers walls=walls {Graded} group=left");

        MeshAssert.SameDomain(mesh, result.Mesh);
        Assert.Contains("taper to nothing", Assert.Single(result.Warnings));
        Assert.Equal(mesh.Points.Where(p => p.X >= 0.5), result.Mesh.Points.Where(p => p.X >= 0.5));
    }

    [Fact]
    public void Layers_taper_at_a_sharp_edge_so_that_checkMesh_passes()
    {
        Mesh mesh = Walled(Samples.Tetrahedra(4, seed: 1), "y * (1 - y) * x < 1e-9").Moved(p => p with { X = p.X + (1.2 * p.Y) });
        RunResult result = (mesh with { Groups = [mesh.Group("walls")], Fields = default })
            .Outcome("layers walls=walls first=0.002");

        Assert.Contains(result.Warnings, warning => warning.Contains("taper to nothing at 5 wall vertices"));
        MeshAssert.Close(1, result.Mesh.TotalMeasure());
        using var foam = new FoamCase();
        foam.Write(result.Mesh).Check(result.Mesh.Body().Length);
    }

    [Fact]
    public void The_sides_of_a_sector_stay_turned_images()
    {
        Mesh mesh = Walled(Samples.Tetrahedra(4), "y < 1e-9").PeriodicInX()
            .Moved(p => (1 + p.Y + (0.1 * p.Z * p.X * (1 - p.X))) * new Vec3(double.SinPi(p.X / 2), double.CosPi(p.X / 2), 0)
                + new Vec3(0, 0, p.Z));
        mesh = mesh with { Periodic = [mesh.Periodic[0] with { Affine = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }] };

        Mesh layered = mesh.Run("layers walls=walls layers=3 thickness=0.1+0.05*x");

        MeshAssert.Valid(layered);
        MeshAssert.Close(mesh.TotalMeasure(), layered.TotalMeasure(), 2e-3);
        layered.AssertPeriodic(40);
    }

    [Fact]
    public void Layers_run_on_where_a_plate_continues_a_symmetry_plane()
    {
        Mesh mesh = Walled(Samples.Hexahedra(4), "y < 1e-9 and x > 0.25");

        RunResult result = mesh.Outcome($"layers walls=walls {Graded}");

        MeshAssert.SameDomain(mesh, result.Mesh);
        Assert.Contains("run on over 8 sides", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("triangles", 8)]
    [InlineData("tetrahedra", 40)]
    public void Periodic_sides_stay_images_on_a_wavy_wall(string shape, int pairs)
    {
        Mesh mesh = Walled(Shaped(shape, 4), "y < 1e-9").PeriodicInX()
            .Moved(p => p with { Y = p.Y + ((1 - p.Y) * p.X * p.X * (1 - p.X)) }).WithLinearField();

        Mesh layered = mesh.Run("layers walls=walls layers=3 thickness=0.1+0.05*x");

        MeshAssert.SameDomain(mesh, layered);
        layered.AssertPeriodic(pairs);
    }

    [Theory]
    [InlineData("triangles", false, "quad8")]
    [InlineData("quads", false, "quad9")]
    [InlineData("tetrahedra", false, "wedge15")]
    [InlineData("hexahedra", true, "hexahedron20")]
    [InlineData("hexahedra", false, "hexahedron27")]
    public void Layers_have_the_order_of_the_mesh(string shape, bool serendipity, string type)
    {
        Mesh mesh = Walled(Shaped(shape, 2, seed: 1), "y < 1e-9").WithSideGroup().Run($"order serendipity={serendipity}");

        Mesh layered = mesh.Run($"layers walls=walls {Graded}");

        MeshAssert.SameDomain(mesh, layered);
        Assert.Empty(Testing.MeshValidity.Changes(mesh, layered));
        Assert.Contains(layered.Cells.Blocks, block => block.Type.ToString() == type);
        Assert.DoesNotContain(false, layered.Cells.UsedPoints());
        Assert.Equal(layered.Points.Length, layered.Points.Distinct().Count());
        Assert.Equal(1, SecondOrder.LeastJacobian(layered), 1e-6);
    }

    [Theory]
    [InlineData("disc")]
    [InlineData("ball")]
    public void Layers_follow_a_curved_wall_of_second_order(string kind)
    {
        Mesh mesh = Walled(Round(kind, seed: 1), "1");

        Mesh layered = mesh.Run("layers walls=walls layers=2 first=0.002 ratio=1");

        MeshAssert.SameDomain(mesh, layered);
        Assert.InRange(SecondOrder.LeastJacobian(layered), Math.Min(0.1, SecondOrder.LeastJacobian(mesh) / 2), 1);
        Assert.All(layered.Points.Skip(mesh.Points.Length), p => Assert.InRange(1 - p.Length, 0.0009, 0.0046));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Layers_that_end_at_a_curved_side_lie_on_its_geometry(int order)
    {
        Mesh pipe = Round("disc", seed: 1).Run($"order order={order}").Run("extrude along=0,0,1 layers=2")
            .Moved(p => p with { Z = p.Z + (0.3 * p.X * (1 - p.Z)) });

        Mesh layered = pipe.Run($"layers walls=back {Graded}", ("geometry", "cylinder(radius=1)"), ("strict", true));

        MeshAssert.Valid(layered);
        Vec3[] outer = [.. layered.Points.Skip(pipe.Points.Length).Where(p => double.Hypot(p.X, p.Y) > 0.97)];
        Assert.Equal(order == 1 ? 32 * 3 : 32 * 9, outer.Length);
        Assert.All(outer, p => Assert.Equal(1, double.Hypot(p.X, p.Y), 1e-9));
    }

    [Theory]
    [InlineData("first=0.01 thickness=0.07", 0.01, 0.07)]
    [InlineData("ratio=2 thickness=0.07", 0.01, 0.07)]
    [InlineData("ratio=2", 0.025, 0.175)]
    public void Any_two_figures_fix_the_grading(string options, double first, double total)
    {
        Mesh layered = Walled(Samples.Quads(4), "y < 1e-9").Run($"layers walls=walls layers=3 {options}");

        Assert.Equal((first, total), (layered.Levels(1)[1], layered.Levels(1)[3]));
    }

    [Theory]
    [InlineData(1e-7, 0)]
    [InlineData(1e6, 1e9)]
    public void The_scale_and_the_number_of_threads_do_not_matter(double scale, double shift)
    {
        Mesh mesh = Walled(Samples.Tetrahedra(4, seed: 3), "1").Moved(p => (scale * p) + new Vec3(shift, 0, 0));

        RunResult result = mesh.Outcome("layers walls=walls layers=2");

        Assert.Empty(result.Warnings);
        MeshAssert.Valid(result.Mesh);
        Assert.Equal(result.Mesh.Points.ToArray(), mesh.Run("layers walls=walls layers=2", ("threads", 1)).Points.ToArray());
    }

    [Theory]
    [InlineData("walls=left", "is no wall")]
    [InlineData("walls=wal", "wall")]
    [InlineData("walls=wall first=x-1", "must be positive")]
    [InlineData("walls=wall first=1e-15", "cannot resolve")]
    [InlineData("walls=wall first=0.1 thickness=0.05", "cannot be 5 layers")]
    [InlineData("walls=wall first=0.1 thickness=1 ratio=2", "two of")]
    public void Bad_options_get_one_clear_error(string options, string words) =>
        Assert.Contains(words, Assert.ThrowsAny<MeshHubException>(() => Samples.Quads(2).Run($"layers {options}")).Message);

    private static Mesh Walled(Mesh mesh, string where) =>
        mesh.Stage("group", ("name", "walls"), ("of", "boundary"), ("where", where));
}
