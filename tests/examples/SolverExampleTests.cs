namespace MeshHub.Tests;

/// <summary>Runs the examples that call CalculiX and DOLFINx, from a copy, and holds them to their known answers.</summary>
public sealed class SolverExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SolverExampleTests() => scratch.CopyExamples();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_bracket_settles_within_two_percent_of_a_very_fine_mesh_with_under_a_fifth_of_its_nodes()
    {
        // What examples/calculix/bracket-fine.yaml gives.
        const double FinePeak = 187.05, FineNodes = 121_272;

        RunResult result = ShownExample.Run(scratch, "calculix/bracket.yaml");

        Mesh mesh = scratch.Read("examples/calculix/bracket.vtu");
        double[] mises = mesh.Values("von_mises");
        Vec3 place = mesh.Points[Array.IndexOf(mises, mises.Max())];
        Assert.InRange(mises.Max() / FinePeak, 0.98, 1.02);
        Assert.InRange(mesh.Points.Length, 1, FineNodes / 5);
        Assert.Equal(4, double.Hypot(place.X - 36, place.Y - 30), 1e-6);
        Assert.All(mesh.Body(), cell => Assert.Equal(new(CellShape.Tetrahedron, 2), mesh.Cells.TypeOf(cell)));
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("repeat:") || warning.Contains("rough"));
        Assert.Contains("<figcaption>peak stress", File.ReadAllText(scratch["examples/calculix/bracket.html"]));
    }

    [Fact]
    public void The_plate_with_a_hole_has_its_known_stress_concentration()
    {
        RunResult result = ShownExample.Run(scratch, "calculix/plate.yaml");

        Assert.InRange(Notes(result, "error")[^1], 0.0005, 0.001);
        Assert.InRange(Notes(result, "peak stress")[^1] / 3.14, 0.99, 1.01);
    }

    [Fact]
    public void The_L_shape_converges_at_the_optimal_rate_and_its_estimate_is_within_a_fifth()
    {
        string python = Environment.GetEnvironmentVariable("MESHHUB_TEST_PYTHON") ?? "/usr/bin/python3";

        RunResult result = ShownExample.Run(scratch, "dolfinx/l-shape.yaml", ("python", python));

        double[] ratios = Notes(result, "estimated over true"), nodes = Notes(result, "nodes");
        double[] errors = [.. Notes(result, "error").Zip(ratios, (estimate, ratio) => estimate / ratio)];
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.8, 1.2));
        Assert.True(nodes[^1] > 5 * nodes[^3] && errors[^1] < 0.011);
        Assert.InRange(Math.Log(errors[^1] / errors[^3]) / Math.Log(nodes[^1] / nodes[^3]), -0.6, -0.47);
    }

    private static double[] Notes(RunResult result, string name) =>
        [.. result.Steps.Where(step => step.Notes.ContainsKey(name)).Select(step => step.Notes[name])];
}
