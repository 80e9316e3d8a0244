using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

/// <summary>What repair keeps of a mesh, and which meshes it takes.</summary>
[Collection(nameof(CadParts))]
public sealed class PatchRepairTests(CadParts parts)
{
    private const string Rod = "cylinder(radius=1, axis=(1,0,0))";

    [Theory]
    [InlineData("grazed", "refine")]
    [InlineData("notched", "order")]
    [InlineData("pinched", "refine")]
    public void Groups_fields_and_numbers_follow(string part, string stage)
    {
        Mesh coarse = WithData(parts.Files.Read($"{part}.vtu"));
        RunResult result = coarse.On(parts[$"{part}.step"], new Setting("strict", "true")).Then(stage).Run();
        Mesh mesh = result.Mesh;
        Assert.Contains(result.Steps[1].Notes.Keys, note => note is "freed by repair" or "pinches opened");
        MeshAssert.Valid(mesh);

        Group skin = mesh.Group("skin");
        Assert.Equal(mesh.FreeBoundary(), mesh.GroupMeasure(skin), 1e-9);
        Assert.Equal(mesh.BoundaryNodes().Length, mesh.Group("outer").Members.Length);
        Assert.InRange(mesh.Points.Zip(mesh.Values("x"), (p, x) => Math.Abs(p.X - x)).Max(), 0, 0.08);
        Assert.Equal(coarse.Values("mass").Sum(), mesh.Values("mass").Sum(), 1e-9);
        Assert.All(mesh.Values("density"), density => Assert.Equal(3, density, 1e-9));
        Assert.Equal(mesh.Cells.Count, Enumerable.Range(0, mesh.Cells.Count).DistinctBy(mesh.CellNumber).Count());
    }

    [Fact]
    public void A_mesh_of_second_order_is_repaired_as_it_is()
    {
        Mesh curved = parts.Files.Read("notched.vtu").On(parts["notched.step"], new Setting("nested", "true"))
            .Then("order").Run().Mesh;
        curved = curved.WithField(Field.Real("f", FieldLocation.Point, [.. curved.Points.Select(p => p.X + (2 * p.Z))]));
        RunResult result = curved.On(parts["notched.step"], new Setting("strict", "true")).Then("snap").Run();
        Assert.InRange(result.Steps[1].Notes["freed by repair"], 1, 20);
        Assert.InRange(SecondOrder.LeastJacobian(result.Mesh), 0.1, 1);
        Assert.InRange(result.Mesh.Cells.Count, 0.9 * curved.Cells.Count, 1.1 * curved.Cells.Count);
        Assert.InRange(result.Mesh.Points.Zip(result.Mesh.Values("f"), (p, f) => Math.Abs(p.X + (2 * p.Z) - f)).Max(), 0, 0.1);
    }

    [Fact]
    public void Refining_cells_that_are_too_bent_tangles_none()
    {
        Mesh curved = parts.Files.Read("grazed.vtu").On(parts["grazed.step"]).Then("order").Run().Mesh;
        RunResult result = (curved with { Classification = null }).RunStage("refine");
        Assert.Contains("too bent", Assert.Single(result.Warnings));
        Assert.InRange(SecondOrder.LeastJacobian(result.Mesh), 0.1, 1);
    }

    [Fact]
    public void Hanging_nodes_elsewhere_do_not_stop_a_repair()
    {
        Mesh hung = parts.Files.Read("grazed.vtu")
            .Stage("refine", new Setting("where", "x < 0.3 and y < 0.15"), new Setting("hanging", "true"));
        RunResult result = (hung with { History = null }).On(parts["grazed.step"])
            .Then("refine", new Setting("hanging", "true")).Run();
        Assert.NotEqual(0, result.Mesh.Hanging.Count);
        Assert.InRange(result.Steps[1].Notes["freed by repair"], 1, 20);
        Assert.Equal(0, result.Steps[1].Notes["off geometry"]);
        (Mesh mesh, Parentage hanging) = (result.Mesh, result.Mesh.Hanging);
        Assert.All(hanging.Children.Index(), node =>
            Assert.InRange((mesh.Points[node.Item] - mesh.Center(hanging.Parents[node.Index])).Length, 0, 1e-12));
    }

    [Fact]
    public void Periodic_sides_are_repaired_alike()
    {
        Mesh rod = Samples.Tetrahedra(4).PeriodicInX().Moved(p => new Vec3(0, (2 * p.Y) - 1, (2 * p.Z) - 1) is var q
            ? (Math.Max(Math.Abs(q.Y), Math.Abs(q.Z)) * q.Normalized()) with { X = p.X }
            : p);
        RunResult result = rod.On(Rod).Then("order").Run();
        Assert.InRange(result.Steps[1].Notes["freed by repair"], 1, 100);
        Assert.Equal(0, result.Steps[1].Notes["off geometry"]);
        result.Mesh.AssertPeriodic(result.Mesh.Points.Count(p => p.X == 0));
    }

    [Fact]
    public void Vertices_that_came_off_the_geometry_are_left_to_snap()
    {
        Mesh rough = parts.Files.Read("cylinder.vtu").Stage("refine");
        RunResult result = rough.On(parts["cylinder.step"]).Then("refine", new Setting("where", "z < 0.1")).Run();
        Assert.All(rough.Points.Zip(result.Mesh.Points).Where(pair => pair.First.Z > 1),
            pair => Assert.InRange((pair.First - pair.Second).Length, 0, 1e-5));
        Assert.Contains("move only with 'snap'", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    [InlineData("snap")]
    public void A_pinched_hole_is_opened(string stage)
    {
        Mesh coarse = parts.Files.Read("pinched.vtu");
        RunResult result = coarse.On(parts["pinched.step"]).Then(stage).Run();
        Assert.Equal(CountPinched(coarse), result.Steps[1].Notes["pinches opened"]);
        Assert.Equal(0, CountPinched(result.Mesh));
        Assert.Empty(result.Warnings);
        MeshAssert.Valid(result.Mesh);
        Assert.InRange(result.Mesh.Cells.Count, coarse.Cells.Count, (stage == "refine" ? 8.8 : 1.1) * coarse.Cells.Count);
    }

    [Fact]
    public void An_opened_hole_stays_open_under_a_further_refinement_and_is_shut_by_undoing()
    {
        Mesh coarse = parts.Files.Read("pinched.vtu");
        var near = new Setting("where", "hypot(x - 0.5, y - 0.5) < 0.15");
        Pipeline twice = coarse.On(parts["pinched.step"]).Then("refine", near).Then("refine", near);
        Assert.Equal(0, CountPinched(twice.Run().Mesh));
        RunResult undone = twice.Then("derefine", new Setting("levels", "2")).Run();
        Assert.Equal(coarse.Cells.Blocks[0].Nodes.Order(), undone.Mesh.Cells.Blocks[0].Nodes.Order());
        Assert.Contains("pinches a hole shut", Assert.Single(undone.Warnings));
    }

    // The patch is three tetrahedra round an edge, and the flip makes two of them, on a face that a cell outside may have.
    [Theory]
    [InlineData(3, true)]
    [InlineData(2, false)]
    public void A_patch_does_not_fit_back_with_a_face_that_is_outside_it_too(int corner, bool fits)
    {
        double y = Math.Sqrt(0.75);
        Vec3[] points = [new(1, 0, 0), new(-0.5, y, 0), new(-0.5, -y, 0), new(0, 0, 1), new(0, 0, -1), new(0.4, 0.8 * y, 0.6)];
        int[] ring = [4, 0, 1, 3, 4, 1, 2, 3, 4, 2, 0, 3];
        Mesh ball = Meshes.Of(CellShape.Tetrahedron, points, [.. ring, 0, 1, 3, 5])
            .On("sphere(radius=1)").Then("snap").Run().Mesh;
        Mesh whole = ball with { Cells = new(6, new CellBlock(CellShape.Tetrahedron, (int[])[.. ring, 0, 1, corner, 5])) };
        var patch = new RepairPatch(new(whole, []), [0, 1, 2], _ => false);
        var flipped = new CellList(5, new CellBlock(CellShape.Tetrahedron, [0, 1, 2, 3, 1, 0, 2, 4]));
        Mesh repaired = Transfer.Apply(patch.Source, new(patch.Source.Points, flipped) { CellParents = [0, 1] });

        Assert.Equal(fits, patch.FitsBack(repaired with { Classification = patch.Source.Classification }));
    }

    private static int CountPinched(Mesh mesh) => new BoundaryVertices(mesh, 2).Crowded.Count;

    private static Mesh WithData(Mesh mesh)
    {
        (int Cell, int Side)[] free = [.. mesh.Body().SelectMany(cell => Enumerable.Range(0, 4), (cell, side) => (cell, side))
            .Where(at => mesh.Cells.Sides[at.cell][at.side] < 0)];
        return mesh with
        {
            Groups =
            [
                new("skin", GroupKind.Sides, [.. free.Select(at => at.Cell)]) { Sides = [.. free.Select(at => at.Side)] },
                new("outer", GroupKind.Points,
                    [.. Enumerable.Range(0, mesh.Points.Length).Where(p => mesh.Cells.IsOnBoundary(p))]),
            ],
            Fields =
            [
                Field.Real("x", FieldLocation.Point, [.. mesh.Points.Select(p => p.X)]),
                Field.Real("mass", FieldLocation.Cell, mesh.Measures()) with { Rule = TransferRule.Extensive },
                Field.Real("density", FieldLocation.Cell, Arrays.Filled(mesh.Cells.Count, 3.0)),
            ],
        };
    }
}
