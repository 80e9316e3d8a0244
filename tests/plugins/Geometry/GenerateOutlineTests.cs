namespace MeshHub.Tests.Geometry;

/// <summary><c>generate</c> on drawings: splines that come to a halt, and sizes by curvature and thickness.</summary>
public sealed class GenerateOutlineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    public static TheoryData<int, double[], double[], double> HaltingSplines => new()
    {
        // A square of Bezier pieces whose handles lie on their ends, one of them a single point.
        {
            3, [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 5],
            [0, 0, 0, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 0, 4, 4, 4, 4, 0, 4, 0, 4, 0, 2, 0, 0, 0, 0], 16
        },

        // The same with plain knots, and each corner given three times.
        {
            3, [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8],
            [0, 0, 4, 0, 4, 0, 4, 0, 4, 4, 4, 4, 4, 4, 0, 4, 0, 4, 0, 4, 0, 0], 16
        },

        // An arch on a line that starts from rest: x = 3t²(1 - t) + 2t³ and y = 6t²(1 - t) enclose 1.2.
        { 3, [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2], [0, 0, 0, 0, 1, 2, 2, 0, 2, 0, 2, 0, 0, 0, 0, 0], 1.2 },
    };

    [Theory]
    [MemberData(nameof(HaltingSplines))]
    public void A_spline_with_repeated_control_points_is_meshed_and_followed(int degree, double[] knots, double[] xy, double area)
    {
        Sketch sketch = new Sketch().Entity("SPLINE", [70, 0, 71, degree, 72, knots.Length, 73, xy.Length / 2,
            .. knots.SelectMany(knot => (object[])[40, knot]), .. xy.Chunk(2).SelectMany(p => (object[])[10, p[0], 20, p[1]])]);

        Mesh mesh = Start(sketch).Refined(2).Run().Mesh;

        MeshAssert.Valid(mesh);
        Assert.Empty(mesh.Classification.FindOff().Points);
        Assert.Equal(area, mesh.TotalMeasure(), 1e-3);
    }

    [Fact]
    public void Curvature_sets_the_edges_round_a_hole()
    {
        Sketch plate = new Sketch().Rectangle(-5, -5, 5, 5).On("hole").Circle(0, 0, 1);

        Mesh mesh = Start(plate, new("size", "1"), new("curvature", "48")).Run().Mesh;

        Assert.InRange(mesh.Group("hole").Members.Length, 48, 50);
        Assert.InRange(mesh.Group("0").Members.Length, 40, 44);
    }

    [Fact]
    public void Thickness_refines_the_thin_part_alone()
    {
        Sketch flag = new Sketch().Polygon(0, 0, 14, 0, 14, 0.6, 10, 0.6, 10, 10, 0, 10);

        Mesh mesh = Start(flag, new("size", "1"), new("thickness", "6")).Run().Mesh;

        Assert.InRange(mesh.Points.Count(p => p.X > 14 - 1e-9), 7, 8);
        Assert.InRange(mesh.Points.Count(p => p.X < 1e-9), 11, 12);
    }

    private Pipeline Start(Sketch sketch, params Setting[] options) =>
        Pipeline.From(scratch.Write("outline.dxf", sketch.ToString())).Then("generate", options);
}
