using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>The figures that a loop follows: when they have settled, when they keep growing, and their plots.</summary>
public sealed class LoopTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_loop_ends_when_a_figure_has_settled_for_two_rounds()
    {
        // The cell at the origin has its centre at 1/4, 1/8 and so on.
        RunResult result = Run(Refining("1 - x", "change(\"peak\") < 0.06"));

        Assert.Equal([0.75, 0.875, 0.9375, 0.96875, 0.984375], Watched(result).Select(step => step.Notes["peak"]));
        Assert.Equal([9, 25, 81, 289, 1089], Watched(result).Select(step => step.Notes["nodes"]));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("hypot(x, y)^-0.3", true)]
    [InlineData("log(1 / hypot(x, y))", true)]
    [InlineData("1 - hypot(x, y)", false)]
    [InlineData("1 - sqrt(hypot(x, y))", false)]
    [InlineData("1", false)]
    public void The_run_and_the_report_say_when_a_figure_keeps_growing(string value, bool grows)
    {
        RunResult result = Run(Refining(value, "round == 5").With("report", scratch["run.html"]));

        string page = File.ReadAllText(scratch["run.html"]);
        Assert.Equal(grows,
            result.Warnings.Any(warning => Regex.IsMatch(warning, @"'peak' keeps growing.* at \(0.0156.*singularity")));
        Assert.Equal(grows ? 2 : 0, Regex.Count(page, "keeps growing"));
        Assert.Equal(5, Regex.Count(page, "<circle cx"));
    }

    [Theory]
    [InlineData(new[] { 100.0, 120, 120, 145, 145, 175, 175 }, true)]
    [InlineData(new[] { -100.0, -120, -145, -175 }, true)]
    [InlineData(new[] { 100.0, 120, 145 }, false)]
    [InlineData(new[] { 100.0, 101, 99, 110 }, false)]
    [InlineData(new[] { 100.0, 140, 140, 155, 156, 160, 161 }, false)]
    public void Growth_is_told_from_convergence_also_where_rounds_leave_the_peak_alone(double[] values, bool grows)
    {
        var series = new Series("peak");
        foreach ((int round, double value) in values.Index())
            series.Add(100 << round, value);

        Assert.Equal(grows, series.KeepsGrowing);
    }

    [Fact]
    public void A_round_that_refines_last_is_plotted_at_the_nodes_that_it_solved_on_and_names_stay_text()
    {
        Pipeline pipeline = Pipeline.From(Samples.Triangles(4)).With("report", scratch["run.html"])
            .Repeat(3, round => Solving(round).Then("refine")).Watch("<b id=x>", "norm(\"error\")");

        RunResult result = Run(pipeline);

        string page = File.ReadAllText(scratch["run.html"]);
        Assert.Equal(["25", "81", "289", "25", "81", "289"],
            Regex.Matches(page, @" on (\d+) nodes</title>").Select(at => at.Groups[1].Value));
        Assert.Matches(@"to the power -0\.5\d", page);
        Assert.DoesNotContain("<b id=x>", page);
        Assert.Equal(0.5, Watched(result)[2].Notes["<b id=x>"] / Watched(result)[1].Notes["<b id=x>"], 0.02);
    }

    [Fact]
    public void A_figure_that_is_steady_because_the_mesh_is_gets_a_warning_and_other_warnings_come_once()
    {
        Pipeline pipeline = Pipeline.From(Samples.Triangles(4))
            .Repeat(9, round => Solving(round).Then("group", ("name", "none"), ("where", "x > 2")), "change(\"error\") < 0.01");

        Assert.Collection(Run(pipeline).Warnings, warning => Assert.Contains("'none' is empty", warning),
            warning => Assert.Contains("'error' is steady, but the number of nodes changed by only 0%", warning));
    }

    [Theory]
    [InlineData("watch: { peak: max(\"T\") }, until: change(\"peek\") < 1", "did you mean 'peak'")]
    [InlineData("watch: [celsl]", "watch: there is no figure 'celsl'")]
    [InlineData("watch: [cells, cells]", "two figures named 'cells'")]
    [InlineData("watch: { p: peak(\"S\") }", "watch: the mesh has no field 'S'")]
    public void Mistakes_in_what_is_watched_are_named(string keys, string expected)
    {
        string path =
            scratch.Write("job.yaml", $"stages:\n  - grid: {{ cells: [1, 1] }}\n  - repeat: {{ count: 1, stages: [], {keys} }}");

        Assert.Contains(expected, Assert.ThrowsAny<MeshHubException>(() => Run(Pipeline.Load(path))).Message);
    }

    [Fact]
    public void The_peak_of_a_stress_is_that_of_von_Mises_wherever_it_is_given()
    {
        Mesh mesh = Meshes.Of(CellShape.Line, [default, new(1, 0, 0)], 0, 1);
        double[] rows = [7, 7, 7, 0, 0, 0, 5, 1, 1, 0, 4, 0];
        foreach (Field field in (Field[])[Field.Real("S", FieldLocation.Point, rows, 6),
            Field.Real("S", FieldLocation.CellNode, rows, 6),
            Field.Real("S", FieldLocation.Cell, rows, 12), Field.Real("S", FieldLocation.Cell, [5, 0, 0, 0, 1, 4, 0, 4, 1], 9)])
        {
            Mesh result = Run(Pipeline.From(mesh.WithField(field)).Assert("abs(peak(\"S\") - 8) < 1e-12")
                .Then("field", ("name", "m"), ("on", "points"), ("value", "mises(\"S\")"))).Mesh;

            Assert.Equal(8, result.Values("m")[1], 1e-12);
        }
    }

    private static Pipeline Refining(string value, string until) => Pipeline.From(Samples.Quads(1))
        .Repeat(8, round => round.Then("refine").Then("field", ("name", "f"), ("value", value)), until)
            .Watch("peak", "max(\"f\")");

    private static Pipeline Solving(Pipeline round) =>
        round.Then("field", ("name", "u"), ("on", "points"), ("value", "x * x + y * y")).Then("estimate", ("field", "u"));

    private static StepSummary[] Watched(RunResult result) => [.. result.Steps.Where(step => step.Name == "watch")];

    private static RunResult Run(Pipeline pipeline) => Product.Host.Run(pipeline);
}
