namespace MeshHub.Tests;

// Smoothing gives the positions and values of one process.
public partial class DistributedTests
{
    [Theory]
    [InlineData("laplace", 3, 11)]
    [InlineData("optimize", 3, 5)]
    [InlineData("laplace", 2, 50)]
    public void Smoothing_moves_each_vertex_as_one_process_does(string method, int dimension, int cells) =>
        AssertSmoothedAlike(Pipeline.From(WithWaves(Samples.Simplices(dimension, cells, seed: 7).WithSideGroup()))
            .Then("smooth", ("method", method), ("iterations", 3)), 3, 4);

    [Theory]
    [InlineData("laplace", true)]
    [InlineData("laplace", false)]
    [InlineData("taubin", false)]
    public void Smoothing_slides_alike_on_curved_walls(string method, bool hasGeometry)
    {
        Pipeline start = Pipeline.From(WithWaves(RoundMesh(6)));
        start = hasGeometry ? start.With("geometry", Ball) : start;

        AssertSmoothedAlike(start.Then("smooth", ("method", method), ("where", "x + y < 1.4")), 4);
    }

    [Fact]
    public void Knots_on_seams_are_untangled_alike()
    {
        Mesh mesh = Samples.Hexahedra(6, seed: 2);
        mesh = mesh with
        {
            Points = [.. mesh.Points.Select(point => (point - new Vec3(0.5, 0.5, 0.5)).Length < 0.2
                ? new(1 - point.X, point.Y, point.Z)
                : point)],
        };
        Assert.NotEqual(0, CellQuality.Summarize(mesh).Inverted);

        AssertSmoothedAlike(Pipeline.From(mesh).Then("smooth", ("method", "optimize"), ("iterations", 1)), 4);
    }

    [Fact]
    public void Periodic_pairs_are_smoothed_alike_and_history_stays()
    {
        AssertSmoothedAlike(Pipeline.From(Periodic(Samples.Triangles(6))).Then("refine", ("where", "x + y < 0.7"), ("levels", 2))
            .Then("smooth").Then("derefine"), 3);
    }

    private static Mesh Periodic(Mesh mesh)
    {
        int[] At(double x) => [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point].X == x)];
        return mesh with { Periodic = [new(mesh.Dimension - 1, 2, 1, At(1), At(0))] };
    }

    // A field that shows in which cell each value was interpolated.
    private static Mesh WithWaves(Mesh mesh) => mesh.WithField(
        Field.Real("waves", FieldLocation.Point,
            [.. mesh.Points.Select(point => Math.Sin(9 * point.X) * Math.Cos(7 * point.Y + point.Z))]));

    // A cube rounded into the ball, evenly inside.
    private static Mesh RoundMesh(int cells)
    {
        Mesh cube = Samples.Tetrahedra(cells, seed: 3);
        Vec3 Round(Vec3 point)
        {
            (double x, double y, double z) = (2 * point) - new Vec3(1, 1, 1);
            static double Part(double a, double b, double c) =>
                0.5 + (a * Math.Sqrt(1 - (b * b / 2) - (c * c / 2) + (b * b * c * c / 3)));
            return new(Part(x, y, z), Part(y, z, x), Part(z, x, y));
        }

        Mesh ball = new([.. cube.Points.Select(Round)], new(cube.Points.Length, cube.Cells.Find(CellShape.Tetrahedron)));
        return Transfer.Apply(ball, Subset.Of(ball, [.. ball.Qualities().Select(quality => quality > 0)]));
    }

    // Sums over cells may differ in their last bits with the order of those.
    private static void AssertSmoothedAlike(Pipeline pipeline, params int[] counts)
    {
        RunResult expected = Product.Host.Run(pipeline);
        Assert.NotEqual(pipeline.InputMesh.Points, expected.Mesh.Points);
        Vec3[] points = expected.Mesh.Points.ToArray();
        var tree = new BoxTree(points.Length, i => new(points[i], points[i]));
        foreach (int count in counts)
        {
            (Mesh whole, RunResult[] results) = ThreadRanks.Run(count, pipeline);

            int[] same = [.. whole.Points.Select(point => tree.Nearest(point, (i, at) => (points[i] - at).LengthSquared))];
            Assert.Equal((points.Length, expected.Mesh.Cells.Count), (same.Distinct().Count(), whole.Cells.Count));
            Assert.InRange(same.Select((old, point) => (points[old] - whole.Points[point]).Length).Max(), 0, 1e-10);
            foreach (Field field in expected.Mesh.Fields.Where(field => field.Location == FieldLocation.Point))
            {
                FieldStep values = field.Gather(same).Last, actual = whole.FieldNamed(field.Name).Last;
                Assert.InRange(Enumerable.Range(0, values.Length).Max(i => Math.Abs(values[i] - actual[i])), 0, 1e-9);
            }
            Assert.Equal(expected.Warnings, results[0].Warnings);
        }
    }
}
