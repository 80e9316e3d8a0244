namespace MeshHub.Tests;

public class FidelityTests
{
    [Theory]
    [InlineData(2, "adapt size=0.5")]
    [InlineData(2, "derefine strategy=collapse levels=3")]
    [InlineData(2, "smooth method=taubin iterations=30")]
    [InlineData(2, "smooth iterations=30")]
    [InlineData(3, "adapt size=0.5")]
    [InlineData(3, "derefine strategy=collapse levels=2")]
    public void A_small_material_keeps_its_measure(int dimension, string command)
    {
        Mesh mesh = Inclusion(dimension);

        RunResult result = mesh.Outcome(command);

        Assert.NotEqual(mesh.Points.ToArray(), result.Mesh.Points.ToArray());
        Assert.InRange(CoreMeasure(result.Mesh) / CoreMeasure(mesh), 0.99, 1.01);
        Assert.InRange(result.Mesh.TotalMeasure() / mesh.TotalMeasure(), 0.99, 1.01);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(2, "area")]
    [InlineData(3, "volume")]
    public void A_loss_that_the_deviation_allows_is_named(int dimension, string measure)
    {
        Mesh mesh = Inclusion(dimension);

        RunResult result = mesh.Outcome("adapt size=0.5 deviation=0.003");

        double loss = 100 * (1 - (CoreMeasure(result.Mesh) / CoreMeasure(mesh)));
        Assert.InRange(loss, 1, 100);
        Assert.Contains($"the {measure} of the body at", Assert.Single(result.Warnings));
        Assert.Contains(FormattableString.Invariant($"with material 2 shrank by {loss:F1}%"), result.Warnings[0]);
    }

    [Fact]
    public void A_slender_hole_in_a_wide_field_keeps_its_ends_and_its_width()
    {
        Mesh mesh =
            Ring(2, 120, 12, (angle, t) => Polar(0.5 * Math.Pow(60, t), angle) - new Vec3(0, 0.44 * Math.Sin(angle), 0));

        Vec3[] wall = Array.FindAll(mesh.Run("adapt size=0.2+0.2*hypot(x,y)").BoundaryPoints(), p => p.Length < 2);

        Assert.InRange(wall.Length, 10, 80);
        Assert.InRange(Box.Of(wall).Max.X - Box.Of(wall).Min.X, 0.99, 1);
        Assert.InRange(Box.Of(wall).Max.Y - Box.Of(wall).Min.Y, 0.117, 0.12);
    }

    [Theory]
    [InlineData(2, 0.3)]
    [InlineData(3, 0.12)]
    [InlineData(3, 0.4)]
    public void A_thin_wall_keeps_its_thickness(int dimension, double size)
    {
        Mesh mesh = Ring(dimension, 40, 1, (angle, t) => Polar(1 + (0.02 * t), angle));

        RunResult result = mesh.Outcome(FormattableString.Invariant($"adapt size={size}"));

        MeshAssert.Valid(result.Mesh);
        Assert.InRange(result.Mesh.TotalMeasure() / mesh.TotalMeasure(), 0.99, 1.01);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 3)]
    [InlineData(3, 4)]
    public void A_coarse_hole_opens_towards_the_geometry(int dimension, int edges)
    {
        Mesh mesh = Ring(dimension, edges, 2, (angle, t) => Polar(1 + (6 * t), angle), height: 6);
        double scale = dimension == 3 ? 6 : 1, polygon = edges * Math.Sin(Math.Tau / edges) / 2;

        RunResult result = mesh.Outcome("adapt size=1.5", Bore(dimension));

        MeshAssert.Valid(result.Mesh);
        Assert.InRange((49 * polygon) - (result.Mesh.TotalMeasure() / scale), 2.3, Math.PI);
        Assert.All(result.Mesh.Points, p => Assert.InRange(double.Hypot(p.X, p.Y), 1 - 1e-9, 7.001));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("adapt size=0.6 deviation=0.1")]
    [InlineData("derefine strategy=collapse levels=3 deviation=0.1")]
    [InlineData("smooth method=taubin iterations=50 deviation=0.1")]
    public void Walls_do_not_pass_through_each_other_across_a_gap(string command)
    {
        Mesh inner = Ring(2, 90, 4, (angle, t) => Polar(0.5 + (0.49 * t), angle));
        Mesh outer = Ring(2, 70, 4, (angle, t) => Polar(1 + t, angle));

        Mesh result = Join(inner, outer).Run(command);

        Assert.Equal(2, result.Topology()[0].Parts);
        Assert.Equal(0, Overlaps(result));
    }

    // The tips are sharp, and between the rays that measure the gap. Only `adapt` can part the walls without a warning.
    [Theory]
    [InlineData(2, "adapt size=0.9 deviation=0.1", false)]
    [InlineData(3, "adapt size=0.9 deviation=0.1", false)]
    [InlineData(2, "derefine strategy=collapse levels=3 deviation=0.1", true)]
    [InlineData(3, "derefine strategy=collapse levels=2 deviation=0.1", true)]
    public void A_wall_does_not_cut_off_the_tip_of_another_body(int dimension, string command, bool holdsCells)
    {
        Mesh mesh = Ring(dimension, 60, 4, (angle, t) => Polar(1 + t, angle));
        Vec3 lift = new(0, 0, dimension == 3 ? 0.3 : 0);
        for (int k = 0; k < 7; k++)
        {
            double angle = Math.Tau * ((8 * k) + 0.1) / 60;
            Vec3[] x =
                [Polar(0.995, angle), Polar(0.6, angle + 0.001), Polar(0.6, angle - 0.001), Polar(0.6, angle) + (lift / 300)];
            mesh = Join(mesh, new([.. x[..(dimension + 1)].Select(p => p + lift)],
                new(dimension + 1, [new(mesh.Cells.Blocks[0].Type, Arrays.Sequence(dimension + 1))])));
        }

        RunResult result = mesh.Outcome(command);

        Assert.InRange(result.Mesh.Cells.Count, 1, mesh.Cells.Count / 2);
        Assert.Equal(0, Overlaps(result.Mesh));
        Assert.Equal(holdsCells, result.Warnings.Any(warning => warning.Contains("stay as they were")));
    }

    [Fact]
    public void Denoising_keeps_the_area_of_a_thin_wall_whose_vertices_slide()
    {
        Mesh mesh = Ring(2, 24, 1, (angle, t) => Polar(1 + (0.05 * t), angle + (0.08 * t * Math.Sin(6 * angle))));

        RunResult result = mesh.Outcome("smooth method=taubin iterations=20");

        Assert.InRange(result.Mesh.TotalMeasure() / mesh.TotalMeasure(), 0.99, 1.01);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Walls_that_overlap_from_the_start_are_remeshed_all_the_same()
    {
        Mesh mesh = Join(Ring(2, 30, 2, (angle, t) => Polar(0.5 + (0.5 * t), angle)), Ring(2, 23, 2, (a, t) => Polar(1 + t, a)));

        RunResult result = mesh.Outcome("adapt size=0.08");

        Assert.InRange(result.Mesh.InBand((_, edge) => edge.Length / 0.08), 0.9, 1);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_metric_converges_on_a_layer_that_is_thinner_than_the_sag_of_its_wall(int dimension)
    {
        static Metric At(Vec3 p)
        {
            Vec3 radial = new(p.X, p.Y, 0);
            double across = 0.002 + (0.4 * Math.Abs(radial.Length - 1));
            return Metric.OfSize(0.3) + (((1 / (across * across)) - (1 / 0.09)) * Metric.Outer(radial.Normalized()));
        }
        Mesh mesh = Samples.Simplices(dimension, 3).Mapped(p => Polar(1 + (0.5 * p.X), 0.9 * p.Y) + new Vec3(0, 0, 0.3 * p.Z));

        for (int round = 0; round < 3; round++)
        {
            double[] values = [.. mesh.Points.Select(At).SelectMany(m => (double[])[m.XX, m.YY, m.ZZ, m.XY, m.YZ, m.XZ])];
            mesh = (mesh with { Fields = [Field.Real("m", FieldLocation.Point, values, 6)] })
                .Run("adapt metric=m", Bore(dimension));
        }

        MeshAssert.Valid(mesh);
        Assert.All(mesh.Points, p => Assert.InRange(double.Hypot(p.X, p.Y), 1 - 1e-9, 1.5 + 1e-9));
        Assert.All(mesh.EdgeVectors(), edge => Assert.InRange(
            ((double[])[-0.5, 0.5]).Min(end => Math.Sqrt(At(edge.Middle + (end * edge.Vector)).Square(edge.Vector))), 0, 1.8));
    }

    private static Setting Bore(int dimension) => new("geometry", dimension == 2 ? "circle(radius=1)" : "cylinder(radius=1)");

    private static Vec3 Polar(double radius, double angle) => new(radius * Math.Cos(angle), radius * Math.Sin(angle), 0);

    // The unit disc or ball, with a core of radius 0.02 whose material is 2.
    private static Mesh Inclusion(int dimension)
    {
        Mesh ball = RemeshSamples.Ball(dimension, dimension == 2 ? 32 : 12);
        long[] materials = [.. Enumerable.Range(0, ball.Cells.Count)
            .Select(cell => ball.Cells[cell].ToArray().All(point => ball.Points[point].Length < 0.501) ? 2L : 1)];
        return ball.Mapped(p => p * (p.Length < 0.501 ? 0.04 : Math.Pow(50, (2 * p.Length) - 2) / p.Length))
            .WithField(Field.Labels("material", FieldLocation.Cell, materials));
    }

    private static double CoreMeasure(Mesh mesh) => mesh.Cells.OfDimension(mesh.Dimension)
        .Where(cell => mesh.FieldNamed("material").Last[cell] == 2).Sum(cell => mesh.Measure(cell));

    // Triangles between two loops, or three storeys of tetrahedra on them. A place is given by its angle and a share outwards.
    private static Mesh Ring(int dimension, int around, int layers, Func<double, double, Vec3> place, double height = 0.6)
    {
        int storeys = dimension == 3 ? 3 : 0, floor = around * (layers + 1);
        Vec3[] points = [.. Enumerable.Range(0, floor * (storeys + 1)).Select(i =>
            place(Math.Tau * (i % around) / around, (double)(i % floor / around) / layers) +
            new Vec3(0, 0, height * (i / floor) / 3))];
        int[][] paths = dimension == 2 ? [[0, 1, 3], [0, 3, 2]]
            : [[0, 1, 3, 7], [0, 5, 1, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 6, 4, 7]];
        int[] nodes =
        [
            .. from storey in Enumerable.Range(0, Math.Max(storeys, 1))
               from i in Enumerable.Range(0, around * layers)
               from corner in paths.SelectMany(path => path)
               select ((storey + (corner >> 2)) * floor) + (((i / around) + (corner & 1)) * around) +
                   ((i + (corner >> 1 & 1)) % around),
        ];
        return new(points, new(points.Length, [new(dimension == 2 ? CellShape.Triangle : CellShape.Tetrahedron, nodes)]));
    }

    private static Mesh Join(Mesh first, Mesh second)
    {
        Vec3[] points = [.. first.Points, .. second.Points];
        int[] nodes =
            [.. first.Cells.Blocks[0].Nodes, .. second.Cells.Blocks[0].Nodes.Select(node => node + first.Points.Length)];
        return new(points, new(points.Length, [new(first.Cells.Blocks[0].Type, nodes)]));
    }

    // How often a point lies in a cell that it is no corner of.
    private static int Overlaps(Mesh mesh) => mesh.Cells.OfDimension(mesh.Dimension).Sum(cell =>
        Enumerable.Range(0, mesh.Points.Length).Count(point =>
            !mesh.Cells[cell].Contains(point) && CellLocator.Closest(mesh, cell, mesh.Points[point], []) < 1e-24));
}
