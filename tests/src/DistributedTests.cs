namespace MeshHub.Tests;

/// <summary>
/// A run on pieces gives the mesh of a run on one machine. The ranks here are threads; see <see cref="MpiTests"/>.
/// </summary>
public partial class DistributedTests
{
    private const string Ball = "sphere(center=(0.5,0.5,0.5), radius=1)";

    [Theory]
    [InlineData(2, "red-green")]
    [InlineData(2, "longest-edge")]
    [InlineData(3, "red-green")]
    [InlineData(3, "longest-edge")]
    [InlineData(2, "mixed")]
    [InlineData(3, "mixed")]
    public void Random_rounds_give_the_same_cells(int dimension, string strategy) => Rounds.ForSeeds(2, random =>
    {
        Mesh start = WithPointGroup(Samples.Simplices(dimension, dimension == 2 ? 4 : 2, random.Next()).WithSideGroup()),
            mesh = start;
        Pipeline pipeline = Pipeline.From(start);
        for (int round = 0; round < 6; round++)
        {
            string name = strategy != "mixed"
                ? strategy
                : random.GetItems(["red-green", "red-green", "longest-edge", "four-triangle", "edge-template"], 1)[0];
            pipeline =
                pipeline.Then("refine", ("strategy", name), ("where", Rounds.RandomSpot(mesh, random, 8)), ("level-field", true));
            mesh = Product.Host.Run(pipeline).Mesh;
        }
        AssertSameOnRanks(pipeline, 1, 2, 3, 4);
    });

    [Theory]
    [InlineData("faces")]
    [InlineData("solids")]
    public void Mixed_shapes_give_the_same_cells(string kind) => Rounds.ForSeeds(1, random =>
    {
        Pipeline start = Pipeline.From(RefineMixedTests.Make(kind, random));

        AssertSameOnRanks(start.Then("refine", ("where", "x + y < 0.7"), ("levels", 2)), 3);
        AssertSameOnRanks(start.Then("refine"), 4);
        AssertSameOnRanks(start.Then("refine", ("factor", 3)), 3);
    });

    [Theory]
    [InlineData("indicator", "linear", "threshold", "0.7")]
    [InlineData("indicator", "linear", "bulk", "0.2")]
    [InlineData("where", "distance(\"corner\") < 0.3", "strategy", "red-green")]
    [InlineData("where", "level < 1 or x < 0.2", "strategy", "red-green")]
    [InlineData("group", "corner", "strategy", "four-triangle")]
    [InlineData("group", "inlet", "strategy", "longest-edge")]
    [InlineData("size", "0.1 + x", "strategy", "longest-edge")]
    public void Selections_are_those_of_the_whole_mesh(string first, string value, string second, string other) =>
        AssertSameOnRanks(Pipeline.From(WithPointGroup(Samples.Tetrahedra(3, seed: 4).WithSideGroup()))
            .Then("refine", (first, value), (second, other), ("levels", 2)), 4);

    // The block is 4 wide in one brick. It can bend over that if it is 1 deep, and not if it is 6 deep, however it is cut.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(6, 0)]
    public void A_group_that_spans_one_element_is_warned_of_as_in_one_process(int depth, int warnings)
    {
        Mesh block = Samples.Quads(1).Moved(p => new(4 * p.X, p.Y, 0))
            .Stage("extrude", ("along", $"0,0,{depth}"), ("layers", 12));
        int[] underside = [.. Enumerable.Range(0, block.Points.Length).Where(point => block.Points[point].Z == 0)];
        Pipeline refining = Pipeline.From(block with { Groups = [new("edges", GroupKind.Points, underside)] }).Then("refine");

        RunResult[] results =
            [Product.Host.Run(refining), ThreadRanks.Run(2, refining).Results[0], ThreadRanks.Run(4, refining).Results[0]];

        Assert.All(results, result => Assert.Equal(warnings, result.Warnings.Count(text => text.Contains("one element across"))));
    }

    [Fact]
    public void Listed_cells_are_followed_from_rank_to_rank()
    {
        using var scratch = new Scratch();
        Pipeline Refining(string list) => Pipeline.From(Samples.Triangles(4, seed: 2))
            .Then("refine", ("cells", scratch.Write("cells.txt", list)), ("levels", 5));

        AssertSameOnRanks(Refining("1 2 30"), 4);
        Assert.Contains("lacks 1 of", Assert.Throws<MeshHubException>(() => ThreadRanks.Run(3, Refining("1 9999"))).Message);
    }

    [Fact]
    public void Ranks_with_no_cells_get_some_later()
    {
        Mesh one = new([new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)],
            new(4, new CellBlock(CellShape.Tetrahedron, [0, 1, 2, 3])));
        Pipeline pipeline = Pipeline.From(one).Then("refine", ("levels", 2)).Then("refine", ("where", "x < 0.1"), ("levels", 4));

        AssertSameOnRanks(pipeline, 4);
        int[] counts = [.. ThreadRanks.Run(4, pipeline).Results.Select(result => result.Mesh.Cells.Count)];
        Assert.InRange(counts.Max(), 1, 1.15 * counts.Average());
    }

    [Fact]
    public void Periodic_pairs_are_split_alike()
    {
        Mesh mesh = Samples.Triangles(4);
        int[] At(double x) => [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point].X == x)];
        Pipeline pipeline = Pipeline.From(mesh with { Periodic = [new(1, 2, 1, At(1), At(0))] })
            .Then("refine", ("where", "x < 0.3"), ("levels", 4));

        AssertSameOnRanks(pipeline, 3);
        Assert.Equal(Product.Host.Run(pipeline).Mesh.Periodic[0].Points.Length,
            ThreadRanks.Run(3, pipeline).Whole.Periodic[0].Points.Length);
    }

    // The thin layer under the surface makes snapping harm cells, so that repairs cross the seams. Ranks change no cells.
    [Theory]
    [InlineData("uniform", 1.0)]
    [InlineData("red-green", 1.0)]
    [InlineData("uniform", 0.03)]
    public void Snapping_puts_the_vertices_in_the_same_places(string strategy, double layer)
    {
        Pipeline pipeline = Pipeline.From(BallMesh(layer)).With("geometry", Ball).With("nested", "true");
        pipeline =
            pipeline.Then("refine", strategy == "uniform" ? [] : [("strategy", strategy), ("where", "x < 0.6"), ("levels", 2)]);

        Mesh expected = Product.Host.Run(pipeline).Mesh, actual = ThreadRanks.Run(4, pipeline).Whole;

        MeshAssert.Valid(actual);
        MeshAssert.SameCells(expected, actual);
    }

    [Fact]
    public void Pieces_are_read_one_by_one_and_classified_together()
    {
        using var scratch = new Scratch();
        Mesh mesh = BallMesh(1);
        ThreadRanks.Run(3, Pipeline.From(mesh).Write(scratch["ball.pvtu"]));
        Pipeline Refining(Pipeline input) => input.With("geometry", Ball).Then("refine", ("where", "y < 0.5"));
        Mesh expected = Product.Host.Run(Refining(Pipeline.From(mesh))).Mesh;

        foreach (int ranks in (int[])[2, 4])
        {
            Mesh actual = ThreadRanks.Run(ranks, Refining(Pipeline.From(scratch["ball.pvtu"]))).Whole;

            MeshAssert.SameDomain(expected with { Fields = default }, actual);
            Assert.Equal(expected.Cells.Count, actual.Cells.Count);
        }
    }

    [Theory]
    [InlineData("out.pvtu", false)]
    [InlineData("out.msh", false)]
    [InlineData("out.msh", true)]
    public void The_file_holds_the_whole_mesh(string name, bool binary)
    {
        using var scratch = new Scratch();
        Pipeline pipeline = Pipeline.From(Samples.Tetrahedra(2, seed: 1)).Then("refine", ("where", "x < 0.4"), ("levels", 2));
        Mesh expected = Product.Host.Run(pipeline).Mesh;

        ThreadRanks.Run(3, pipeline.With("binary", binary).Write(scratch[name]));

        MeshAssert.SameCells(expected, scratch.Read(name));
        MeshAssert.SameDomain(expected, scratch.Read(name));
        Assert.DoesNotContain(Directory.GetFiles(scratch.Folder), path => Path.GetFileName(path).StartsWith('.'));
    }

    [Fact]
    public void What_needs_the_whole_mesh_is_refused_before_any_work()
    {
        Pipeline missing = Pipeline.From("missing.msh");
        void AssertRefused(Pipeline pipeline, string word) =>
            Assert.Contains(word, Assert.Throws<UsageException>(() => ThreadRanks.Run(2, pipeline)).Message);

        AssertRefused(missing.Then("refine").Then("weld"), "weld");
        AssertRefused(missing.Then("refine", ("strategy", "delaunay")), "delaunay");
        AssertRefused(missing.Then("refine", ("hanging", true)), "--hanging");
        AssertRefused(missing.With("history", "h"), "--history");
        AssertRefused(missing.Write("out.vtu"), ".pvtu");
    }

    private static void AssertSameOnRanks(Pipeline pipeline, params int[] counts)
    {
        RunResult expected = Product.Host.Run(pipeline);
        foreach (int count in counts)
        {
            (Mesh whole, RunResult[] results) = ThreadRanks.Run(count, pipeline);

            MeshAssert.SameCells(expected.Mesh, whole);
            MeshAssert.SameDomain(expected.Mesh, whole);
            Assert.Equal(expected.Mesh.Points.Length, whole.Points.Length);
            Assert.Equal(whole.Cells.Count, whole.CellNumbers.Distinct().Count());
            Assert.Equal(expected.Mesh.Groups.Select(group => group.Members.Length),
                whole.Groups.Select(group => group.Members.Length));
            Assert.Equal(expected.Mesh.Fields.Select(field => field.Last.Integers.Sum()),
                whole.Fields.Select(field => field.Last.Integers.Sum()));
            Assert.Equal(expected.Steps.Select(step => (step.Cells, step.Points)),
                results[0].Steps.Select(step => (step.Cells, step.Points)));
        }
    }

    // The boundary points around one corner, so that chords through the interior must stay out of the group.
    private static Mesh WithPointGroup(Mesh mesh) => mesh with
    {
        Groups = [.. mesh.Groups, new("corner", GroupKind.Points,
            [.. Enumerable.Range(0, mesh.Points.Length)
                .Where(point => mesh.Points[point].Length < 0.8 && mesh.Cells.IsOnBoundary(point))])],
    };

    // A cube blown up into a ball. The layer is the depth of the outer cells, as a share of that of the inner ones.
    private static Mesh BallMesh(double layer, int cells = 4)
    {
        Mesh cube = Samples.Tetrahedra(cells, seed: 3);
        Vec3 middle = new(0.5, 0.5, 0.5);
        Vec3 Blown(int point)
        {
            Vec3 way = cube.Points[point] - middle;
            return middle + (way.Normalized() * (cube.Cells.IsOnBoundary(point) ? 1 : way.Length < 0.1 ? 0 : 1 / (1 + layer)));
        }

        Mesh ball = cube with { Points = [.. Enumerable.Range(0, cube.Points.Length).Select(Blown)], Fields = default };
        return Transfer.Apply(ball, Subset.Of(ball, [.. ball.Qualities().Select(quality => quality > 0)]));
    }
}
