namespace MeshHub.Tests;

/// <summary>What estimate makes of materials, odd meshes and odd fields, and the sizes that it asks for.</summary>
public sealed class EstimateTests
{
    private const string Smooth = "exp(x) * sin(2 * y) + z * z";

    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    public void A_kink_between_materials_is_no_error_unless_they_are_said_to_be_one(int dimension, int order)
    {
        Mesh mesh = Samples.Simplices(dimension, 4, seed: 1).Stage("order", ("order", order));
        mesh = With(mesh, $"abs(x - 0.5) + y^{order}").Stage("group", ("name", "all"), ("where", "true"));
        Mesh byNumbers = (mesh with { Groups = default, Fields = [mesh.FieldNamed("u")] })
            .Stage("field", ("name", "E"), ("value", "x < 0.5 ? 0.1 : 2.5"));

        Assert.InRange(Error(mesh), 0, 1e-9);
        Assert.InRange(Error(mesh with { Groups = default }), 0, 1e-9);
        Assert.InRange(Error(byNumbers, ("material", "E")), 0, 1e-9);
        Assert.InRange(Error(mesh, ("material", "all")), 0.05, 1);
    }

    [Fact]
    public void Averages_that_mix_two_materials_are_not_taken_for_an_error()
    {
        Mesh mesh = With(Samples.Triangles(8, seed: 1), "x < 0.499 ? 1 : x > 0.501 ? 5 : 3", "2", "0");

        RunResult result = Estimate(mesh, ("kind", "flux"));

        Assert.InRange(result.Steps[^1].Notes["error"], 0, 1e-9);
        Assert.Contains("The estimate is rough", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e12)]
    public void Scale_rigid_motion_and_numbering_change_nothing(double scale)
    {
        Mesh mesh = With(Samples.Tetrahedra(4, seed: 2), Smooth, "x * y", "z^3");
        Mesh moved =
            With(mesh, "u[0] + 50 * y + 9", "u[1] - 50 * x", "u[2]").Shuffled(3).Moved(p => scale * (p + new Vec3(100, 0, 0)));

        Assert.Equal(Error(mesh), Error(moved), 1e-8);
    }

    [Fact]
    public void Stretched_cells_and_the_number_of_threads_change_nothing()
    {
        Mesh mesh = With(Samples.Triangles(60, seed: 1), "sin(3 * y)");
        double[] Errors(int threads) =>
            Product.Host.Run(Pipeline.From(mesh).With("threads", threads).Then("estimate", ("field", "u"))).Mesh.Values("error");
        Mesh layers = With(Samples.Quads(8), "sin(3 * y)");

        Assert.Equal(Errors(1), Errors(3));
        Assert.Equal(Error(layers), Error(layers.Moved(p => new(p.X + (1e-4 * p.Y), p.X - (1e-4 * p.Y), 0))), 1e-6);
    }

    [Fact]
    public void A_surface_in_space_is_taken_sheet_by_sheet()
    {
        Mesh flat = With(Samples.Triangles(8, seed: 1), Smooth);
        Mesh folded = (flat with { Groups = default, Fields = [flat.FieldNamed("u")] })
            .Moved(p => p.X <= 0.5 ? p : new(0.5, p.Y, p.X - 0.5));

        Assert.Equal(Error(flat), Error(folded), 1e-9);
        Assert.Contains("moves shells", Assert.Single(Estimate(With(folded, "x", "y * y", "z")).Warnings));
    }

    [Theory]
    [InlineData(1, 0.0288675)]
    [InlineData(2, 0.00111803)]
    public void On_lines_it_is_the_error_of_interpolation(int order, double exact)
    {
        // Of x^(order + 1) / (order + 1)! times 1 or 3, on ten cells.
        Mesh lines = Meshes.Of(CellShape.Line, [.. Enumerable.Range(0, 11).Select(i => i * new Vec3(0.06, 0, 0.08))],
            [.. Enumerable.Range(0, 20).Select(i => (i + 1) / 2)]).Stage("order", ("order", order));

        Assert.Equal(exact, Norm(Estimate(With(lines, $"hypot(x, z)^{order + 1} / 2")).Mesh), 1e-7);
    }

    [Fact]
    public void Hanging_nodes_disturb_nothing()
    {
        Mesh mesh = Samples.Quads(8).Stage("refine", ("where", "x < 0.3"), ("hanging", true));

        Mesh result = Estimate(With(mesh, "x * x / 2")).Mesh;

        Assert.All(mesh.Body(), cell => Assert.Equal(mesh.Measure(cell) / Math.Sqrt(12), result.Values("error")[cell], 1e-10));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Polygons_and_polyhedra_have_the_error_of_their_mean_gradient(int dimension)
    {
        Mesh boxes = dimension == 2 ? Samples.Quads(6) : Samples.Hexahedra(6);
        int corners = 1 << dimension;
        int[] faces = [6,
            .. Enumerable.Range(0, 6).SelectMany(side => ReferenceCell.Side(CellShape.Hexahedron, side).ToArray().Prepend(4))];
        var block = new CellBlock(dimension == 2 ? CellShape.Polygon : CellShape.Polyhedron,
            IndexLists.OfEqualLength([.. boxes.Body().SelectMany(cell => boxes.Cells[cell].ToArray())], corners),
            dimension == 2 ? default : IndexLists.OfEqualLength([.. boxes.Body().SelectMany(_ => faces)], faces.Length));

        Mesh result = Estimate(With(new(boxes.Points, new(boxes.Points.Length, block)), "x * x / 2 + x * y")).Mesh;

        Assert.Equal(Math.Sqrt(3.0 / 12) / 6, Norm(result), 1e-9);
    }

    [Fact]
    public void Components_in_fields_of_their_own_and_other_forms_of_a_stress_give_the_same()
    {
        string[] s = ["sin(3 * x)", "x * y", "exp(y)"];
        Mesh mesh = Samples.Triangles(6, seed: 1), apart = mesh;
        foreach ((string ending, string value) in new[] { "xx", "yy", "xy" }.Zip(s))
            apart = apart.Stage("field", ("name", "u_" + ending), ("value", value));

        string[][] forms =
        [
            s, [s[0], s[1], "0", s[2]], [s[0], s[2], s[2], s[1]], [s[0], s[1], "0", s[2], "0", "0"],
            [s[0], s[2], "0", s[2], s[1], "0", "0", "0", "0"],
        ];

        foreach (string[] form in forms)
        {
            Assert.Equal(Error(apart),
                Error(mesh.Stage("field", [("name", "u"), .. form.Select(value => new Setting("value", value))])), 1e-12);
        }
    }

    [Fact]
    public void A_table_of_integration_points_serves_a_mesh_whose_cells_have_different_numbers_of_them()
    {
        // A linear stress, which quadratic cells hold exactly, so only a point in the wrong place makes an error.
        using var scratch = new Scratch();
        Mesh mesh = Samples.Quads(4).Stage("triangulate", ("where", "y < 0.5")).Stage("order");
        double[] gauss = Galerkin.Gauss(2);
        Vec3[] Places(int cell) => mesh.Cells.TypeOf(cell).Shape == CellShape.Quad
            ? [.. gauss.SelectMany(y => gauss.Select(x => new Vec3(x, y, 0)))]
            : [new(1 / 6.0, 1 / 6.0, 0), new(4 / 6.0, 1 / 6.0, 0), new(1 / 6.0, 4 / 6.0, 0)];
        string Row(int cell, Vec3 place, int q)
        {
            Vec3 at = ReferenceCell.Weights(mesh.Cells.TypeOf(cell), place)
                .Select((share, k) => share * mesh.Points[mesh.Cells[cell][k]]).Aggregate((a, b) => a + b);
            return FormattableString.Invariant($"{mesh.CellNumber(cell)},{q + 1},{at.X},{at.Y},{at.X - at.Y}\n");
        }

        string[] rows = [.. mesh.Body().SelectMany(cell => Places(cell).Select((place, q) => Row(cell, place, q))).Reverse()];
        Mesh Attached(string more) =>
            mesh.Stage("attach",
                ("file", scratch.Write("s.csv", $"Element Label,Int Pt,u11,u22,u12\n{string.Concat(rows)}{more}")));

        RunResult result = Estimate(Attached(""));

        Assert.InRange(result.Steps[^1].Notes["error"], 0, 1e-9);
        Assert.Contains("stress values at up to 4 integration points", Assert.Single(result.Warnings));
        Assert.Contains("two rows for point", Assert.Throws<MeshHubException>(() => Attached(rows[0])).Message);
        Assert.Contains("no element 999", Assert.Throws<MeshHubException>(() => Attached("999,1,0,0,0")).Message);
    }

    [Theory]
    [InlineData(2, 1, 0.02)]
    [InlineData(2, 2, 0.0005)]
    [InlineData(3, 1, 0.1)]
    public void Adapting_to_the_size_reaches_the_error(int dimension, int order, double target)
    {
        Mesh Solved(Mesh mesh) => With(mesh.Stage("order", ("order", order)), "exp(3 * x) * sin(2 * y) + z * z");
        Mesh coarse = Solved(Samples.Simplices(dimension, dimension == 2 ? 8 : 4, seed: 1));
        RunResult sized = Estimate(coarse, ("target", target));

        Mesh fine = Solved(sized.Mesh.Stage("order", ("order", 1)).Stage("adapt", ("size", "target_size")));

        Assert.InRange(Error(coarse) / target, 1.8, 20);
        Assert.InRange(Error(fine) / target, 0.6, 1.25);
        Assert.InRange(fine.Body().Length / sized.Steps[^1].Notes["target cells"], 0.6, 1.6);
    }

    [Fact]
    public void What_is_left_out_or_uncertain_is_said()
    {
        Mesh mesh = With(Samples.Quads(8), Smooth);
        RunResult selected = Estimate(mesh, ("where", "y < 0.5")), holed = Estimate(With(mesh, "x > 0.9 ? sqrt(-1) : u"));

        Assert.Equal(32, selected.Mesh.Values("error").Count(double.IsFinite));
        Assert.Equal(56, holed.Mesh.Values("error").Count(double.IsFinite));
        Assert.Contains("8 of 64 cells lack values", Assert.Single(holed.Warnings));
        Assert.Contains("8 of 8 cells lie where", Assert.Single(Estimate(mesh.Stage("extract", ("where", "y < 0.1"))).Warnings));
        Assert.Contains("one value on each of 64 cells",
            Assert.Single(Estimate(Samples.Quads(8).Stage("field", ("name", "u"), ("value", "x"), ("value", "y"))).Warnings));
    }

    [Theory]
    [InlineData(FieldLocation.Point, 5, "stress", "has 5 components, which no stress has")]
    [InlineData(FieldLocation.Point, 1, "stress", "one component does not tell")]
    [InlineData(FieldLocation.Cell, 30, "stress", "has 30 components")]
    [InlineData(FieldLocation.Mesh, 1, "scalar", "belongs to the whole mesh")]
    public void A_field_that_is_no_result_is_refused(FieldLocation location, int width, string kind, string expected)
    {
        Mesh mesh = Samples.Triangles(2);
        int rows = location == FieldLocation.Cell ? mesh.Cells.Count : mesh.Points.Length;
        mesh = mesh.WithField(Field.Real("u", location, new double[rows * width], width));

        Assert.Contains(expected, Assert.Throws<MeshHubException>(() => Estimate(mesh, ("kind", kind))).Message);
    }

    private static Mesh With(Mesh mesh, params string[] components) =>
        mesh.Stage("field", [("name", "u"), ("on", "points"), .. components.Select(value => new Setting("value", value))]);

    private static RunResult Estimate(Mesh mesh, params Setting[] options) =>
        mesh.RunStage("estimate", [("field", "u"), .. options]);

    private static double Error(Mesh mesh, params Setting[] options) => Estimate(mesh, options).Steps[^1].Notes["error"];

    private static double Norm(Mesh mesh) => Math.Sqrt(mesh.Values("error").Where(double.IsFinite).Sum(error => error * error));
}
