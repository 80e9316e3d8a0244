namespace MeshHub.Tests;

/// <summary>Nested refinement of second-order and mixed-order cells: hanging nodes, curved shapes, and undoing.</summary>
public sealed class RefineSecondOrderTests
{
    private const string Corner = "x + y + z < 0.9";

    public static TheoryData<CellShape, bool> Types => new()
    {
        { CellShape.Triangle, false }, { CellShape.Quad, false }, { CellShape.Quad, true }, { CellShape.Tetrahedron, false },
        { CellShape.Hexahedron, false }, { CellShape.Hexahedron, true }, { CellShape.Wedge, false }, { CellShape.Wedge, true },
    };

    [Theory]
    [MemberData(nameof(Types))]
    public void Hanging_nodes_keep_every_solution_continuous(CellShape shape, bool serendipity)
    {
        Mesh mesh = Sample(shape, serendipity), first = mesh;
        foreach (string where in (string[])[Corner, "x + y + z < 0.5", "x > 0.4 and y < 0.3"])
        {
            mesh = mesh.Stage("refine", ("where", where), ("hanging", true));
            Assert.All(mesh.Cells.Blocks, block => Assert.Equal(2, block.Type.Order));
            AssertSound(first, mesh);
        }
        Assert.NotEqual(0, mesh.Hanging.Count);
        AssertSound(first, mesh.Stage("derefine"));
        AssertSound(first, (mesh with { History = null }).Stage("refine", ("where", "x > 0.5"), ("hanging", true)));
        Mesh closed = (mesh with { History = null }).Stage("refine", ("where", "x > 0.5"), ("strategy", "red-green"));
        Assert.Equal(0, closed.Hanging.Count);
        AssertSound(first, closed);
        AssertSame(first, mesh.Stage("derefine", ("levels", 9)));

        Mesh linear = mesh.Stage("order", ("order", 1));
        Assert.True(MeshCheck.Of(linear).IsValid);
        Assert.Equal(mesh.Hanging.Count, linear.Stage("order", ("serendipity", serendipity)).Hanging.Count);
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Undoing_restores_every_node_even_in_a_later_run(CellShape shape, bool serendipity)
    {
        var random = new Random(4);
        Mesh mesh = Sample(shape, serendipity).Moved(p => p + new Vec3(0.05 * Math.Sin(3 * p.Y), 0.04 * Math.Sin(4 * p.X), 0));
        mesh = mesh.WithField(Field.Real("noise", FieldLocation.Point, [.. mesh.Points.Select(_ => random.NextDouble())]));
        foreach (Setting[] options in (Setting[][])[[("where", Corner), ("levels", 2)], [("factor", 3)]])
        {
            Mesh fine = mesh.Stage("refine", options);
            AssertSame(mesh, fine.Stage("derefine", ("levels", 9)));

            using var scratch = new Scratch();
            Product.Host.Run(Pipeline.From(mesh).With("history", scratch["h"]).Then("refine", options));
            Mesh back = Product.Host.Run(
                Pipeline.From(fine.Shuffled(1)).With("history", scratch["h"]).Then("derefine", ("levels", 9))).Mesh;
            Assert.Equal(mesh.Points.Zip(mesh.Values("noise")).ToHashSet(), back.Points.Zip(back.Values("noise")).ToHashSet());
            MeshAssert.SameCells(mesh, back);
        }
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Transition_cells_that_give_way_leave_a_quadratic_field_exact(CellShape shape, bool serendipity)
    {
        Mesh mesh = Sample(shape, serendipity);
        AssertSound(mesh, mesh.Stage("refine", ("where", Corner), ("strategy", "red-green"))
            .Stage("refine", ("where", "x > 0"), ("strategy", "red-green")));
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void Cells_of_mixed_order_each_keep_theirs(CellShape shape, bool serendipity)
    {
        // The linear cells come after the boundary cells, so the two orders of a shape are not neighbours.
        Mesh whole = Sample(shape, serendipity);
        var cells = new DerivedCells(whole);
        foreach (int cell in Enumerable.Range(0, whole.Cells.Count).OrderBy(cell => whole.Center(cell).X > 0.5))
        {
            if (whole.Center(cell).X > 0.5)
                cells.Add(cell, whole.Cells.TypeOf(cell).Shape, whole.Cells.Corners(cell));
            else
                cells.Keep(cell);
        }
        Mesh mesh = Transfer.Apply(whole, cells.BuildWithoutOrphans());
        foreach (Setting[] options in
            (Setting[][])[[], [("where", Corner), ("levels", 2)], [("where", Corner), ("hanging", true)]])
        {
            Mesh fine = mesh.Stage("refine", options);
            Assert.All(Enumerable.Range(0, fine.Cells.Count),
                cell => Assert.Equal(fine.Center(cell).X > 0.5 + 1e-9 ? 1 : 2, fine.Cells.TypeOf(cell).Order));
            Assert.DoesNotContain(MeshCheck.Of(fine).Findings, finding => finding.Kind != FindingKind.MarkedHanging);
            MeshAssert.Close(mesh.TotalMeasure(), fine.TotalMeasure());
            AssertSame(mesh, fine.Stage("derefine", ("levels", 9)));
        }
    }

    [Fact]
    public void Linear_beams_through_the_mid_nodes_stay_on_the_nodes_of_their_neighbours()
    {
        CellType type = new(CellShape.Triangle, 2);
        Mesh fine = new Mesh(ReferenceCell.Nodes(type),
            new(6, new CellBlock(type, Arrays.Sequence(6)), new CellBlock(CellShape.Line, [0, 3, 3, 1]))).Stage("refine");
        Assert.Equal((15, 4), (fine.Points.Length, fine.Cells.Find(CellShape.Line).Count));
    }

    [Fact]
    public void Hanging_nodes_stay_on_their_blends_when_the_boundary_is_snapped()
    {
        Mesh ball = Samples.Hexahedra(2).Moved(p => p - new Vec3(0.5, 0.5, 0.5) is var q && q != default ? q.Normalized() : q);
        Mesh fine = Product.Host.Run(Pipeline.From(ball).With("geometry", "sphere(radius=1)").Then("order")
            .Then("refine", ("where", "x + y + z < -0.9"), ("hanging", true))).Mesh;
        Assert.NotEqual(0, fine.Hanging.Count);
        Assert.All(Enumerable.Range(0, fine.Hanging.Count), row => Assert.Equal(0, fine.Hanging.Parents[row].ToArray()
            .Select((parent, k) => fine.Hanging.Weight(row, k) * fine.Points[parent])
            .Aggregate(-fine.Points[fine.Hanging.Children[row]], (a, b) => a + b).Length, 1e-12));
    }

    private static double Square(Vec3 p) => (p.X * p.X) - (2 * p.X * p.Y) + (3 * p.Y * p.Z) + (p.Z * p.Z);

    private static Mesh Sample(CellShape shape, bool serendipity)
    {
        Mesh mesh = shape switch
        {
            CellShape.Triangle => Samples.Triangles(4, seed: 3),
            CellShape.Quad => Samples.Quads(4),
            CellShape.Tetrahedron => Samples.Tetrahedra(2),
            CellShape.Hexahedron => Samples.Hexahedra(2),
            _ => Meshes.Of(shape, ReferenceCell.Nodes(shape), 0, 1, 2, 3, 4, 5).Stage("refine"),
        };
        mesh = (mesh with { History = null }).Stage("order", ("serendipity", serendipity));
        return mesh.WithField(Field.Real("square", FieldLocation.Point, [.. mesh.Points.Select(Square)]));
    }

    // Valid, with the field exact and the boundary known; and a node is marked exactly if it lies on a cell that lacks it.
    private static void AssertSound(Mesh first, Mesh mesh)
    {
        Assert.DoesNotContain(MeshCheck.Of(mesh).Findings, finding => finding.Kind != FindingKind.MarkedHanging);
        double[] values = mesh.Values("square");
        Assert.InRange(mesh.Points.Select((at, point) => Math.Abs(Square(at) - values[point])).Max(), 0, 1e-12);
        MeshAssert.Close(first.FreeBoundary(), FreeSides.Of(mesh).Sum(at => mesh.Cells.Side(at.Cell, at.Side, new int[4]) switch
        {
            [var a, var b] => (mesh.Points[a] - mesh.Points[b]).Length,
            var face => CellMeasures.AreaVector(mesh.Points, face).Length,
        }));

        HashSet<int> hanging = [];
        foreach (int cell in mesh.Body())
        {
            Box box = Box.Of(mesh.Points, mesh.Cells[cell]);
            for (int point = 0; point < mesh.Points.Length; point++)
            {
                if (box.DistanceSquared(mesh.Points[point]) < 1e-20 && !mesh.Cells[cell].Contains(point) &&
                    CellLocator.Closest(mesh, cell, mesh.Points[point], []) < 1e-20)
                    hanging.Add(point);
            }
        }
        Assert.Equal(hanging.Order(), mesh.Hanging.Children);
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            Assert.Equal(values[mesh.Hanging.Children[row]], mesh.Hanging.Parents[row].ToArray()
                .Select((parent, k) => mesh.Hanging.Weight(row, k) * values[parent]).Sum(), 1e-12);
        }
    }

    private static void AssertSame(Mesh expected, Mesh actual)
    {
        Assert.Equal(expected.Points, actual.Points);
        Assert.Equal(0, actual.Hanging.Count);
        Assert.Equal(Records(expected), Records(actual));
        foreach (Field field in expected.Fields.Where(field => field.Location == FieldLocation.Point))
            Assert.Equal(expected.Values(field.Name), actual.Values(field.Name));

        static IEnumerable<string> Records(Mesh mesh) => Enumerable.Range(0, mesh.Cells.Count)
            .Select(cell => $"{mesh.CellNumber(cell)} {string.Join(' ', mesh.Cells[cell].ToArray())}").Order();
    }
}
