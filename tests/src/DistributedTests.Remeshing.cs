namespace MeshHub.Tests;

// Remeshing leaves no trace of the seams. The meshes are just large enough to be shared out.
public partial class DistributedTests
{
    [Fact]
    public void Adapting_to_a_geometry_comes_within_five_percent_of_one_process()
    {
        Pipeline pipeline = Pipeline.From(RoundMesh(8)).With("geometry", Ball).Then("adapt", ("size", "0.095"));

        (Mesh expected, Mesh actual) = AssertRemeshedAlike(pipeline, 4);

        MeshAssert.Close(expected.TotalMeasure(), actual.TotalMeasure(), 1e-3);
        Assert.InRange(Enumerable.Range(0, actual.Points.Length).Where(point => actual.Cells.IsOnBoundary(point))
            .Max(point => Math.Abs((actual.Points[point] - new Vec3(0.5, 0.5, 0.5)).Length - 1)), 0, 1e-12);
    }

    [Theory]
    [InlineData(50, "0.007 + 0.001 * (linear + 2)")]
    [InlineData(2, "0.004 + 0.002 * distance(\"inlet\")")]
    [InlineData(60, "abs(x - 0.47) < 0.02 ? 0.0025 : 0.03")]
    public void Adapting_keeps_groups_and_fields(int cells, string size)
    {
        Mesh start = WithPointGroup(Samples.Triangles(cells).WithSideGroup());

        Mesh actual = AssertRemeshedAlike(Pipeline.From(start).Then("adapt", ("size", size)), 3).Actual;

        MeshAssert.SameDomain(start with { Groups = [.. start.Groups.SkipLast(1)] },
            actual with { Groups = [.. actual.Groups.SkipLast(1)] });
    }

    // One process halves these and keeps the lattice, which has another number of cells than the ordinary steps would make.
    [Theory]
    [InlineData("0.06", 2)]
    [InlineData("0.05 + 0 * linear", 3)]
    public void A_lattice_is_halved_as_in_one_process(string size, int ranks)
    {
        Mesh start = WithPointGroup(Samples.Tetrahedra(10).WithSideGroup());

        (Mesh expected, Mesh actual) = AssertRemeshedAlike(Pipeline.From(start).Then("adapt", ("size", size)), ranks);

        MeshAssert.Close(expected.Cells.Count, actual.Cells.Count, 0.01);
        Assert.Equal(actual.Points.Length, actual.Points.Distinct().Count());
        MeshAssert.SameDomain(start with { Groups = [.. start.Groups.SkipLast(1)] },
            actual with { Groups = [.. actual.Groups.SkipLast(1)] });
    }

    [Fact]
    public void A_support_keeps_its_whole_face_across_the_seams_of_a_halved_mesh()
    {
        Mesh start = Samples.Tetrahedra(5, seed: 1);
        int[] Floor(Mesh mesh) => [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point].Z == 0)];
        start = start with { Groups = [new("floor", GroupKind.Points, Floor(start))] };

        Mesh actual = AssertRemeshedAlike(Pipeline.From(start).Then("adapt", ("size", "0.055")), 4).Actual;

        Assert.Equal(Floor(actual), actual.Groups[0].Members.ToArray());
    }

    [Fact]
    public void Adapting_to_a_solution_meets_the_count_with_one_metric_across_the_seams()
    {
        Pipeline pipeline = Pipeline.From(Samples.Triangles(40, seed: 3))
            .Then("adapt", ("hessian", "x * x + 4 * y * y"), ("target-cells", 18000));

        Mesh actual = ThreadRanks.Run(2, pipeline).Whole;

        // Halving x makes the cells regular and of one size.
        Mesh squeezed = actual with { Points = [.. actual.Points.Select(point => point with { X = point.X / 2 })] };
        double[] areas = Arrays.Gather<double>(squeezed.Measures(), actual.Cells.OfDimension(2));
        MeshAssert.Valid(actual);
        MeshAssert.Close(18000, areas.Length, 0.05);
        Assert.InRange(areas.Max() / areas.Min(), 1, 5);
        Assert.InRange(CellQuality.Summarize(squeezed).Least, 0.6, 1);
    }

    [Fact]
    public void Adapting_spares_what_is_not_selected_and_keeps_periodic_pairs()
    {
        Mesh start = Periodic(Samples.Triangles(60));

        Mesh actual = AssertRemeshedAlike(Pipeline.From(start).Then("adapt", ("size", "0.008"), ("where", "y < 0.7")), 2,
            least: 0.7).Actual;

        Mesh Upper(Mesh mesh) => mesh.Stage("extract", ("where", "y > 0.71"));
        MeshAssert.SameCells(Upper(start), Upper(actual));
        PeriodicLink link = Assert.Single(actual.Periodic);
        Assert.Equal(actual.Points.Count(point => point.X == 0), link.Points.Length);
        Assert.All(link.Points.Zip(link.MasterPoints),
            pair =>
                Assert.InRange((actual.Points[pair.First] - actual.Points[pair.Second] - new Vec3(1, 0, 0)).Length, 0, 1e-12));
    }

    [Theory]
    [InlineData("levels", "1")]
    [InlineData("size", "0.03")]
    public void Collapsing_is_as_even_as_in_one_process(string option, string value)
    {
        Mesh start = Samples.Triangles(110, seed: 1);

        Mesh actual = AssertRemeshedAlike(Pipeline.From(start).Then("derefine", (option, value)), 3, least: 0.7).Actual;

        MeshAssert.SameDomain(start, actual);
    }

    [Fact]
    public void A_small_job_gives_the_mesh_of_one_process()
    {
        Pipeline start = Pipeline.From(Samples.Tetrahedra(3, seed: 2));

        AssertSameOnRanks(start.Then("adapt", ("size", "size / 2"), ("where", "x < 0.7")).Then("flip").Then("derefine"), 1, 3);
        Assert.Contains("quads", Assert.Throws<MeshHubException>(() =>
            ThreadRanks.Run(2, Pipeline.From(Samples.Quads(3)).Then("adapt", ("size", "0.1")))).Message);
    }

    // Pieces meet in the planes that halve the box, so a trace of the first seams would show in the slab around x or y = 0.5.
    private static (Mesh Expected, Mesh Actual) AssertRemeshedAlike(Pipeline pipeline, int ranks, double least = 0.95)
    {
        Mesh expected = Product.Host.Run(pipeline).Mesh;
        (Mesh actual, RunResult[] results) = ThreadRanks.Run(ranks, pipeline);

        MeshAssert.Valid(actual);
        Assert.Empty(results[0].Warnings);
        Assert.Equal(actual.Cells.Count, actual.CellNumbers.Distinct().Count());
        Assert.InRange(results.Max(result => result.Mesh.Cells.Count), 0, 1.5 * actual.Cells.Count / ranks);
        double[] Qualities(Mesh mesh, double width) => Arrays.Gather<double>(mesh.Qualities(),
            Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension), cell => Math.Abs(mesh.Center(cell).Y - 0.5) < width));
        foreach (double width in (double[])[10, 0.1])
        {
            (double[] one, double[] many) = (Qualities(expected, width), Qualities(actual, width));
            MeshAssert.Close(one.Length, many.Length, 0.05);
            MeshAssert.Close(one.Average(), many.Average(), 0.05);
        }
        Assert.InRange(CellQuality.Summarize(actual).Least, least * CellQuality.Summarize(expected).Least, 1);
        return (expected, actual);
    }
}
