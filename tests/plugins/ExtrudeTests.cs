using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class ExtrudeTests
{
    private static Mesh Plane(Random random, int n = 4) => (random.Next(2) == 0 ? Samples.Quads(n, random.Next(1, 999))
        : Samples.Triangles(n, random.Next(1, 999))).WithSideGroup().Shuffled(random.Next());

    private static void AssertSound(Mesh mesh)
    {
        MeshAssert.Valid(mesh);
        Assert.Empty(MeshValidity.Faults(mesh));
        Assert.DoesNotContain(false, mesh.Cells.UsedPoints());
        Assert.Equal(0, mesh.RunStage("orient").Steps[^1].Notes["turned cells"]);
    }

    /// <summary>Meshes a drawing of the circle "rim" of radius 1 around (3, 0).</summary>
    internal static Pipeline Disk(Scratch scratch) => Pipeline
        .From(scratch.Write("disk.dxf", "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\nrim\n10\n3\n20\n0\n40\n1\n0\nENDSEC\n0\nEOF\n"))
        .Then("generate", ("size", 0.7));

    private static double Measure(Mesh mesh, string group) => mesh.GroupMeasure(mesh.Group(group));

    [Fact]
    public void A_sweep_along_a_vector_multiplies_every_measure_and_carries_the_values() => Rounds.ForSeeds(8, random =>
    {
        Mesh flat = Plane(random);
        flat = flat.WithField(Field.Real("mass", FieldLocation.Cell, flat.Measures()) with { Rule = TransferRule.Extensive });
        double height = (random.Next(2) == 0 ? -1 : 1) * (0.5 + random.NextDouble());
        int layers = random.Next(1, 5);
        Mesh solid = flat.Stage("extrude", ("along", $"0,0,{height}"), ("layers", layers), ("ratio", 1.3));
        AssertSound(solid);
        Assert.Equal(layers * flat.Body().Length, solid.Body().Length);
        Assert.All(["left", "wall", "inlet"], name =>
            MeshAssert.Close(Math.Abs(height) * Measure(flat, name), Measure(solid, name)));
        Assert.All(["back", "front"], name => MeshAssert.Close(1, Measure(solid, name)));
        Assert.Equal((3, 2), (solid.Group("left").Dimension, solid.Group("wall").Dimension));
        Assert.Equal(solid.Points.Select(p => Samples.Linear(p with { Z = 0 })), solid.Values("linear"));
        MeshAssert.Close(flat.Values("mass").Sum(), solid.Values("mass").Sum());

        Mesh back = solid.Stage("extract", ("planar", true));
        AssertSound(back);
        MeshAssert.SameCells(flat, back);
        MeshAssert.SameDomain(flat, back);
    });

    [Theory]
    [InlineData("layers", 3, 3)]
    [InlineData("ratio", 2, 3)]
    public void The_first_height_sets_the_ratio_or_the_count(string option, int value, int layers)
    {
        Mesh solid = Samples.Quads(1).Stage("extrude", ("thickness", 7), ("first", 1), (option, value));
        Assert.Equal(layers, solid.Body().Length);
        Assert.Equal([0, 1, 3, 7], solid.Points.Select(p => Math.Round(p.Z, 12)).Distinct().Order());
    }

    [Fact]
    public void Cells_on_the_axis_take_their_true_shapes_and_a_full_turn_closes() => Rounds.ForSeeds(8, random =>
    {
        Mesh flat = Plane(random);
        int layers = random.Next(3, 9), degrees = ((int[])[360, -360, 100, -45])[random.Next(4)];
        RunResult result = flat.RunStage("extrude", ("rotate", degrees), ("axis", "0,1,0"), ("layers", layers));
        Mesh solid = result.Mesh;
        MeshAssert.Valid(solid);
        Assert.Empty(MeshCheck.Of(solid).Findings);

        // The cylinder is a prism on a polygon.
        double sine = Math.Sin(double.DegreesToRadians(Math.Abs(degrees)) / layers);
        MeshAssert.Close(layers * sine / 2, solid.TotalMeasure());
        Assert.Equal(Math.Abs(degrees) == 360, solid.Groups.All(group => group.Name != "back"));
        Assert.Contains("'inlet' lies on the axis", Assert.Single(result.Warnings));
        MeshAssert.Close(solid.FreeBoundary(), solid.Cells.OfDimension(2).Sum(solid.Measure));
    });

    [Theory]
    [InlineData("triangles", true, "tetrahedron10 pyramid13 wedge15")]
    [InlineData("quads", true, "wedge15 hexahedron20")]
    [InlineData("quads", false, "wedge18 hexahedron27")]
    [InlineData("diamond", true, "pyramid13 hexahedron20")]
    public void Second_order_cells_have_their_mid_nodes_on_the_arcs(string kind, bool serendipity, string types)
    {
        Mesh flat = kind == "triangles" ? Samples.Triangles(2) : Samples.Quads(2);
        flat = kind == "diamond" ? flat.Stage("transform", ("rotate", -45)) : flat;
        flat = Transfer.Apply(flat, SecondOrder.Raise(flat, serendipity));
        Mesh solid = flat.Stage("extrude", ("rotate", -40), ("axis", "0,1,0"), ("layers", 4));
        AssertSound(solid);
        Assert.Equal(types.Split(' ').Order(),
            solid.Cells.Blocks.Where(block => block.Type.Dimension == 3).Select(block => $"{block.Type}").Order());
        foreach (int cell in Enumerable.Range(0, solid.Cells.Count))
        {
            CellType type = solid.Cells.TypeOf(cell);
            Vec3[] x = [.. solid.Cells[cell].ToArray().Select(node => solid.Points[node])];
            foreach ((int e, int[] ends) in ReferenceCell.Edges(type.Shape).ToArray().Chunk(2).Index())
            {
                double Radius(int k) => double.Hypot(x[k].X, x[k].Z);
                Assert.Equal((Radius(ends[0]) + Radius(ends[1])) / 2, Radius(type.CornerCount + e), 12);
                Assert.InRange((x[type.CornerCount + e] - Vec3.Midpoint(x[ends[0]], x[ends[1]])).Length, 0, 0.006);
            }
        }
        Assert.Equal(flat.Points.Length + (kind == "diamond" ? 1 : 0), solid.Stage("extract", ("planar", true)).Points.Length);
    }

    [Fact]
    public void A_wall_along_the_normals_keeps_its_thickness_at_creases() => Rounds.ForSeeds(4, random =>
    {
        int dimension = random.Next(2, 4);
        Mesh skin = Samples.Simplices(dimension, 4, random.Next(1, 99)).Stage("extract", ("boundary", true));
        double thickness = random.Next(2) == 0 ? 0.2 : -0.05;
        Mesh wall = skin.Stage("extrude", ("thickness", thickness), ("layers", 2));
        AssertSound(wall);
        MeshAssert.Close(Math.Abs(Math.Pow(1 + (2 * thickness), dimension) - 1), wall.TotalMeasure(), 1e-4);
    });

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    public void A_mesh_grows_from_a_boundary_group_which_moves_to_the_far_end(int dimension, int order)
    {
        Mesh mesh = Samples.Simplices(dimension, 2).WithSideGroup().Stage("order", ("order", order))
            .Stage("group", ("name", "held"), ("of", "points"), ("where", "x == 0"));
        Mesh longer = mesh.Stage("extrude", ("group", "inlet"), ("thickness", 2), ("layers", 3));
        AssertSound(longer);
        MeshAssert.Close(2.5, Measure(longer, "left"));
        MeshAssert.Close(longer.FreeBoundary(), Measure(longer, "wall"));
        MeshAssert.Close(1, Measure(longer, "inlet"));
        Assert.Equal(mesh.Group("held").Members.Length, longer.Group("held").Members.Length);
        Assert.All(longer.Group("held").Members, point => Assert.Equal(-2, longer.Points[point].X, 12));
    }

    [Fact]
    public void Periodic_pairs_hanging_nodes_polygons_and_vectors_follow()
    {
        Mesh flat = Samples.Quads(2).PeriodicInX();
        flat.Stage("extrude", ("along", "0,0,1"), ("layers", 2)).AssertPeriodic(9);
        Assert.Contains("periodic", Assert.Single(
            flat.RunStage("extrude", ("rotate", 30), ("axis", "0,1,0"), ("center", "-1,0,0")).Warnings));
        Samples.Quads(2).Stage("extrude", ("rotate", 30), ("axis", "1,0,0"), ("ends", "periodic")).AssertPeriodic(9);

        Mesh hanging = Samples.Quads(2).Stage("refine", ("where", "x + y < 0.6"), ("hanging", true));
        Mesh solid = hanging.Stage("extrude", ("along", "0,0,1"), ("layers", 2));
        Assert.Equal(3 * hanging.Hanging.Count, solid.Hanging.Count);
        Assert.True(MeshCheck.Of(solid).IsValid);

        Mesh pentagon = new([default, new(2, 0, 0), new(2, 1, 0), new(1, 2, 0), new(0, 1, 0)],
            new(5, new CellBlock(CellShape.Polygon, IndexLists.OfEqualLength([0, 1, 2, 3, 4], 5))));
        MeshAssert.Close(6, pentagon.Stage("extrude", ("along", "0,0,-2")).Measure(0));

        Mesh ring = flat.WithField(
            Field.Real("u", FieldLocation.Point, [.. flat.Points.SelectMany(p => (double[])[p.X, p.Y, 0])], 3))
            .Stage("extrude", ("rotate", 360), ("axis", "0,1,0"));
        Assert.Equal(ring.Points.SelectMany(p => (double[])[p.X, p.Y, p.Z]), ring.Values("u"), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("along", "0,0,1")]
    [InlineData("along", "0,0,-1")]
    [InlineData("rotate", "-40")]
    public void A_cohesive_layer_stays_one_in_a_deck_and_on_the_way_back(string option, string value)
    {
        using var scratch = new Scratch();
        Mesh flat = Samples.Quads(4).Stage("group", ("name", "crack"), ("of", "points"), ("where", "y == 0.5 and x < 0.6"))
            .Stage("separate", ("group", "crack"), ("cohesive", true));
        Mesh solid = Product.Host.Read(scratch.Write("solid.inp", flat.Stage("extrude", (option, value), ("axis", "0,1,0"))));
        Assert.True(MeshCheck.Of(solid.Stage("refine")).IsValid);
        Mesh back = solid.Stage("extract", ("planar", true));
        string[] Layers(Mesh mesh) => [.. CellRoles.MarkedCells(mesh)
            .Select(cell => string.Join(' ', mesh.Cells[cell].ToArray().Select(mesh.PointNumber))).Order()];
        Assert.Equal(Layers(flat), Layers(back));
    }

    [Theory]
    [InlineData("along", "0,0,1")]
    [InlineData("rotate", "90")]
    [InlineData("rotate", "360")]
    public void A_plane_geometry_is_swept_along_so_that_refinement_still_snaps(string option, string value)
    {
        using var scratch = new Scratch();
        Setting[] more = option == "along" ? [("layers", 2)] : [("axis", "0,1,0"), ("layers", 12)];
        RunResult result = Product.Host.Run(Disk(scratch).Then("extrude", [(option, value), .. more]).Then("refine"));
        Mesh mesh = result.Mesh;
        Assert.Empty(result.Warnings);
        double Radius(Vec3 p) => double.Hypot((option == "along" ? p.X : double.Hypot(p.X, p.Z)) - 3, p.Y);
        Assert.All(mesh.Group("rim").Members.SelectMany(cell => mesh.Cells[cell].ToArray()),
            point => Assert.Equal(1, Radius(mesh.Points[point]), 9));
    }

    [Theory]
    [InlineData("empty", "along", "0,0,0.1", "2 geometric")]
    [InlineData("wedge", "rotate", "5", "2 geometric")]
    [InlineData("periodic", "rotate", "30", "3 geometric")]
    public void OpenFOAM_takes_the_ends(string ends, string option, string value, string directions)
    {
        using var foam = new FoamCase();
        Mesh solid = Samples.Quads(4).Stage("extrude", (option, value), ("axis", "1,0,0"), ("ends", ends));
        Dictionary<string, int> patches = foam.Write(solid).Check(solid.Body().Length);
        Assert.Equal((16, 16), (patches["back"], patches["front"]));
        Assert.Contains($"Mesh has {directions}", foam.Run("checkMesh", "-constant", "-noZero"));
        MeshAssert.Close(1, foam.Read().Stage("extract", ("planar", true), ("group", "back")).TotalMeasure());
    }

    [Theory]
    [InlineData("both sides of the axis", "rotate=90", "axis=0,1,0", "center=0.5,0,0")]
    [InlineData("inverted or flat", "along=1,0,0")]
    [InlineData("one of --along", "along=0,0,1", "rotate=5")]
    [InlineData("less than 180", "rotate=360", "layers=2")]
    [InlineData("does not lead out", "along=1,0,0", "group=inlet")]
    [InlineData("no such group", "along=0,0,1", "group=left")]
    public void An_impossible_sweep_is_refused(string cause, params string[] options) =>
        Assert.Contains(cause, Assert.ThrowsAny<MeshHubException>(() => Samples.Quads(2).WithSideGroup()
            .Stage("extrude", [.. options.Select(option => option.Split('=')).Select(pair => new Setting(pair[0], pair[1]))]))
                .Message);
}
