using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

public sealed class SecondOrderTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Simplices_are_raised_alike_with_and_without_a_history(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 2, seed: 1).Stage("refine");
        Mesh plain = mesh with { History = null };
        (Mesh expected, Mesh actual) =
            (Transfer.Apply(mesh, SecondOrder.Raise(mesh)), Transfer.Apply(plain, SecondOrder.Raise(plain)));
        Assert.Equal(expected.Points.ToArray(), actual.Points.ToArray());
        Assert.Equal(expected.Cells.Blocks.SelectMany(block => block.Nodes),
            actual.Cells.Blocks.SelectMany(block => block.Nodes));
        Assert.Equal(expected.Groups.SelectMany(group => group.Members), actual.Groups.SelectMany(group => group.Members));
        Assert.All(expected.Fields, field => Assert.Equal(expected.Values(field.Name), actual.Values(field.Name)));
    }

    public static TheoryData<CellShape, bool> Shapes => new()
    {
        { CellShape.Line, false }, { CellShape.Triangle, false }, { CellShape.Quad, false }, { CellShape.Quad, true },
        { CellShape.Tetrahedron, false }, { CellShape.Pyramid, false }, { CellShape.Pyramid, true }, { CellShape.Wedge, false },
        { CellShape.Wedge, true }, { CellShape.Hexahedron, false }, { CellShape.Hexahedron, true },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Refining_follows_the_curved_shape_and_a_quadratic_field(CellShape shape, bool serendipity)
    {
        static double Quadratic(Vec3 p) => (p.X * p.X) - (2 * p.Y * p.Z) + p.Y;
        static Vec3 Bend(Vec3 p) => p + (0.1 * new Vec3(p.Y * p.Y, p.X * p.X, p.X * p.Z));
        var type = new CellType(shape, 2, serendipity);
        Vec3[] corners = ReferenceCell.Nodes(shape);
        Mesh raised =
            new Mesh(corners, new CellList(corners.Length, new CellBlock(new CellType(shape), Arrays.Sequence(corners.Length))))
            .Stage("order", new Setting("serendipity", $"{serendipity}"));
        Assert.Equal(ReferenceCell.Nodes(type), raised.Cells[0].ToArray().Select(node => raised.Points[node]));

        // The field "at" remembers each node's straight position.
        Mesh bent = raised.WithField(
            Field.Real("at", FieldLocation.Point, [.. raised.Points.SelectMany(p => new[] { p.X, p.Y, p.Z })], 3))
            .WithField(Field.Real("f", FieldLocation.Point, [.. raised.Points.Select(Quadratic)])).Moved(Bend);
        Mesh fine = bent.Stage("refine", new Setting("levels", "2"));
        Assert.All(fine.Cells.Blocks, block => Assert.Equal(2, block.Type.Order));
        Assert.Equal(fine.Points.Length, fine.Points.Distinct().Count());
        Assert.InRange(SecondOrder.LeastJacobian(fine), 0.8, 1);
        (FieldStep at, FieldStep f) = (fine.FieldNamed("at").Last, fine.FieldNamed("f").Last);
        for (int point = 0; point < fine.Points.Length; point++)
        {
            var straight = new Vec3(at[3 * point], at[(3 * point) + 1], at[(3 * point) + 2]);
            Assert.InRange((Bend(straight) - fine.Points[point]).Length + Math.Abs(Quadratic(straight) - f[point]), 0, 1e-12);
        }
    }

    [Theory]
    [InlineData(2, "uniform")]
    [InlineData(3, "uniform")]
    [InlineData(3, "longest-edge")]
    public void Groups_pass_through_refinement_and_undoing_restores_every_node(int dimension, string strategy)
    {
        Mesh linear = Samples.Simplices(dimension, 2, seed: 4).WithSideGroup(), raised = linear.Stage("order");
        Pipeline refine = Pipeline.From(raised).Then("refine", new Setting("strategy", strategy));
        MeshAssert.SameDomain(linear, refine.Run().Mesh);
        MeshAssert.SameCells(raised, refine.Then("derefine").Run().Mesh);
        MeshAssert.SameCells(linear, raised.Stage("order", new Setting("order", "1")));
    }

    [Theory]
    [InlineData(CellShape.Triangle)]
    [InlineData(CellShape.Quad)]
    [InlineData(CellShape.Tetrahedron)]
    [InlineData(CellShape.Hexahedron)]
    public void Mid_nodes_are_on_the_geometry_or_counted_and_no_cell_is_tangled(CellShape shape)
    {
        Mesh ball = (shape == CellShape.Quad ? Samples.Quads(4) : shape == CellShape.Hexahedron ? Samples.Hexahedra(2)
            : Samples.Simplices(new CellType(shape).Dimension, 4)).Inflated();
        Pipeline raise = ball.On(ball.Dimension == 2 ? UnitCircle : UnitSphere).Then("order");
        foreach (Mesh mesh in (Mesh[])[raise.Run().Mesh, raise.Refined(shape == CellShape.Hexahedron ? 0 : 1).Run().Mesh])
        {
            int off = mesh.BoundaryNodes().Count(p => Math.Abs(p.Length - 1) > 1e-11);
            Assert.InRange(SecondOrder.LeastJacobian(mesh), 0.1, 1);
            Assert.Equal(off, mesh.Classification.FindOff().Points.Length);
            Assert.InRange(mesh.OffUnitSphere(), 0, 0.03);
        }
    }

    [Fact]
    public void A_cell_with_two_sides_on_a_smooth_curve_is_curved_and_stays_valid()
    {
        Mesh disc = Samples.Triangles(16).Inflated().On(UnitCircle).Then("order").Run().Mesh;
        Assert.InRange(disc.OffUnitSphere(), 0, 1e-12);
        Assert.InRange(SecondOrder.LeastJacobian(disc), 0.1, 1);
    }

    [Fact]
    public void The_Jacobian_turns_negative_past_the_quarter_point()
    {
        foreach (CellShape shape in (CellShape[])[CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron, CellShape.Wedge,
            CellShape.Hexahedron])
        {
            Vec3[] nodes = ReferenceCell.Nodes(new(shape, 2));
            var cell = new Mesh(
                nodes, new CellList(nodes.Length, new CellBlock(new CellType(shape, 2), Arrays.Sequence(nodes.Length))));
            Assert.Equal(-0.2, SecondOrder.LeastJacobian(cell.Moved(p => p == new Vec3(0.5, 0, 0) ? new(0.2, 0, 0) : p)), 1e-9);
        }
    }
}
