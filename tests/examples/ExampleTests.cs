namespace MeshHub.Tests;

/// <summary>Runs the examples from a copy, and checks what they are examples of.</summary>
public sealed class ExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public ExampleTests() => scratch.CopyExamples();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_thick_cylinder_agrees_with_Lame()
    {
        // Radii 1 and 2 under an outer pressure of 1: the radial and hoop stresses are -A (1 -+ 1/r^2).
        const double A = 4.0 / 3, Young = 1000, Poisson = 0.3;
        static double Inwards(double r) => A / Young * (((1 - Poisson) * r) + ((1 + Poisson) / r));

        RunResult result = Run("elasticity/cylinder.yaml");

        Mesh mesh = scratch.Read("examples/elasticity/cylinder.vtu");
        FieldStep moves = mesh.FieldNamed("displacement").Last;
        foreach ((int i, Vec3 point) in mesh.Points.Index())
        {
            Vec3 exact = -Inwards(point.Length) * point.Normalized();
            Assert.InRange((new Vec3(moves[3 * i], moves[(3 * i) + 1], 0) - exact).Length, 0, 0.02 * exact.Length);
        }
        foreach ((string name, double radius) in new[] { ("inner", 1.0), ("outer", 2.0) })
        {
            int[] points = [.. mesh.GroupsNamed(name)[0].Members.SelectMany(cell => mesh.Cells[cell].ToArray()).Distinct()];
            Assert.True(points.Length > 8);
            Assert.All(points, point => Assert.Equal(radius, mesh.Points[point].Length, 1e-12));
        }

        // The true error of the stresses, by the midpoints of the triangles' sides.
        double[] stress = mesh.Values("stress");
        double errors = 0, whole = 0, estimate = Estimates(result)[^1].Notes["error"];
        foreach (int cell in mesh.Body())
        {
            for (int k = 0; k < 3; k++)
            {
                Vec3 p = Vec3.Midpoint(mesh.Points[mesh.Cells[cell][k]], mesh.Points[mesh.Cells[cell][(k + 1) % 3]]);
                double fourth = p.LengthSquared * p.LengthSquared, skew = A * ((p.X * p.X) - (p.Y * p.Y)) / fourth;
                Vec3 exact = new(skew - A, -skew - A, Math.Sqrt(8) * A * p.X * p.Y / fourth);
                Vec3 found = new(stress[6 * cell], stress[(6 * cell) + 1], Math.Sqrt(2) * stress[(6 * cell) + 3]);
                errors += mesh.Measure(cell) * (found - exact).LengthSquared;
                whole += mesh.Measure(cell) * exact.LengthSquared;
            }
        }
        Assert.InRange(estimate, 0.01, 0.05);
        Assert.InRange(estimate / Math.Sqrt(errors / whole), 0.8, 1.2);
    }

    [Fact]
    public void The_cracked_plate_reaches_five_percent_with_far_fewer_cells_than_uniform_refinement()
    {
        RunResult adaptive = Run("elasticity/cracked-plate.yaml");
        StepSummary last = Estimates(adaptive)[^1];
        StepSummary uniform = Estimates(Product.Host.Run(Pipeline
            .Load(scratch["examples/elasticity/cracked-plate.yaml"], ("bulk", 1), ("goal", 0.08)).With("allow-exec", true)))[^1];

        Assert.InRange(last.Notes["error"], 0.01, 0.05);
        Assert.True(uniform.Notes["error"] > 0.05 && uniform.Cells > 3 * last.Cells,
            $"{uniform.Cells} cells against {last.Cells}");
        Assert.Matches(@"'peak stress' keeps growing, .* at \(0\.(49|50)", Assert.Single(adaptive.Warnings));
        Mesh mesh = adaptive.Mesh;
        Assert.InRange((mesh.Center(mesh.Cells.OfDimension(2).MinBy(cell => mesh.Measure(cell))) - new Vec3(0.5, 0, 0)).Length, 0,
            0.01);
        MeshAssert.Valid(mesh);
    }

    [Fact]
    public void The_bracket_reaches_five_percent_with_its_hole_and_fillet_on_the_drawing()
    {
        RunResult result = Run("elasticity/bracket.yaml");

        Mesh mesh = result.Mesh;
        Assert.InRange(Estimates(result)[^1].Notes["error"], 0.01, 0.05);
        MeshAssert.Close(16 + 12 + (1 - (Math.PI / 4)) - (Math.PI * 0.36), mesh.TotalMeasure(), 1e-3);
        Assert.All(mesh.GroupsNamed("hole")[0].Members.SelectMany(cell => mesh.Cells[cell].ToArray()),
            point => Assert.Equal(0.6, (mesh.Points[point] - new Vec3(1.5, 1.5, 0)).Length, 1e-9));
        MeshAssert.Valid(mesh);
    }

    [Theory]
    [InlineData("lump", 124)]
    [InlineData("plume", 447)]
    public void Simpsons_examples_come_within_15_percent_of_his_cell_counts(string name, int paper)
    {
        Run($"rectangular/{name}.yaml");

        Assert.InRange(scratch.Read($"examples/rectangular/{name}.vtu").Cells.CountOf(2), 0.85 * paper, 1.15 * paper);
    }

    [Fact]
    public void The_terrain_is_refined_around_the_mountain_and_its_ground_is_exact()
    {
        Run("terrain/terrain.yaml");

        Mesh air = scratch.Read("examples/terrain/terrain.vtu"), ground = scratch.Read("examples/terrain/ground.vtu");
        static double Away(Vec3 p) => double.Hypot(p.X - 18, p.Y - 15);
        Assert.True(MeshCheck.Of(air).IsValid);
        Assert.All(ground.Points, p => Assert.Equal(2.3 * Math.Exp(-Away(p) * Away(p) / 30), p.Z, 1e-12));
        double Largest(Func<double, bool> within) =>
            air.Cells.OfDimension(3).Where(cell => within(Away(air.Center(cell))) && air.Center(cell).Z < 2.5)
                .Max(cell => air.Measure(cell));
        Assert.True(Largest(distance => distance < 2) < Largest(distance => distance > 15) / 50);
    }

    [Fact]
    public void The_one_file_strategy_follows_the_front_and_can_be_undone()
    {
        Mesh mesh = Run("strategy/front.yaml").Mesh, start = mesh.Stage("derefine", ("levels", 10));

        Assert.Equal(128, start.Cells.CountOf(2));
        MeshAssert.SameDomain(start, mesh);
        Assert.True(mesh.Points.Length > 3 * start.Points.Length);
        Assert.All(mesh.Points.Skip(start.Points.Length), point => Assert.InRange(point.Length, 0.45, 0.75));
    }

    [Fact]
    public void The_batch_converts_every_part()
    {
        ShownExample.Execute(scratch, "examples/batch");

        Assert.Equal(35, scratch.Read("examples/batch/converted/corner.vtu").FieldNamed("temperature").Last.Reals.Max());
        Assert.Equal(4, scratch.Read("examples/batch/converted/pyramid.msh").GroupsNamed("roof")[0].Members.Length);
        MeshAssert.Close(3, scratch.Read("examples/batch/converted/plate.vtu").TotalMeasure());
    }

    private static StepSummary[] Estimates(RunResult result) => [.. result.Steps.Where(step => step.Name == "estimate")];

    private RunResult Run(string example) => ShownExample.Run(scratch, example);
}
