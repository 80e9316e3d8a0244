namespace MeshHub.Tests;

/// <summary>Meshes whose sides lie on each other without sharing nodes, or without being the same face.</summary>
public sealed class SeamTests
{
    public static TheoryData<string, string> Refinements => new()
    {
        { "triangles", "longest-edge" }, { "triangles", "four-triangle" }, { "triangles", "red-green" },
        { "triangles", "edge-template" }, { "triangles", "delaunay" }, { "quads", "red-green" },
        { "tetrahedra", "longest-edge" }, { "tetrahedra", "four-triangle" }, { "tetrahedra", "red-green" },
        { "tetrahedra", "edge-template" }, { "hexahedra", "red-green" },
    };

    [Theory]
    [MemberData(nameof(Refinements))]
    public void Refining_one_lip_refines_the_other(string kind, string strategy)
    {
        foreach ((double front, double gap) in new[] { (0.7, 0), (0.7, 1e-6), (2, 0) })
        {
            Mesh mesh = Cracked(Sample(kind), front, gap);

            RunResult run = mesh.RunStage("refine", ("strategy", strategy), ("where", "y < 0.5 and x < 0.4"), ("levels", 2));

            AssertMatching(mesh, run);
        }
    }

    [Theory]
    [InlineData("triangles")]
    [InlineData("tetrahedra")]
    public void Undoing_on_one_lip_waits_for_the_other(string kind)
    {
        Mesh mesh = Cracked(Sample(kind), 0.7, 0);

        AssertMatching(mesh, mesh.Stage("refine").RunStage("derefine", ("where", "y < 0.5")));
    }

    [Fact]
    public void Cells_that_share_no_node_at_all_go_on_matching()
    {
        Mesh whole = Samples.Triangles(4, seed: 3);
        int[] nodes = whole.Cells.Blocks[0].Nodes.ToArray();
        Mesh soup = Meshes.Of(CellShape.Triangle, Arrays.Gather(whole.Points, nodes), Arrays.Sequence(nodes.Length));

        AssertMatching(soup, soup.RunStage("refine", ("where", "x + y < 0.6"), ("levels", 3)));
    }

    [Theory]
    [InlineData("triangles", 1e-6, "adapt", "size", "0.04 + 0.2 * y")]
    [InlineData("triangles", 1e-6, "derefine", "strategy", "collapse")]
    [InlineData("tetrahedra", 0, "adapt", "size", "0.1 + 0.15 * y")]
    [InlineData("tetrahedra", 1e-6, "adapt", "size", "0.1 + 0.2 * z")]
    [InlineData("tetrahedra", 0, "derefine", "strategy", "collapse")]
    [InlineData("tetrahedra", 0, "flip", "feature-angle", "35")]
    public void Remeshing_changes_both_lips_alike(string kind, double gap, string stage, string option, string value)
    {
        Mesh mesh = Cracked(Sample(kind), 0.7, gap);

        AssertMatching(mesh, mesh.RunStage(stage, (option, value)));
    }

    [Theory]
    [InlineData("triangles")]
    [InlineData("tetrahedra")]
    public void Parts_that_matched_and_are_remeshed_each_by_itself_get_a_warning(string kind)
    {
        RunResult run = Cracked(Sample(kind), 2, 0).RunStage("adapt", ("size", "0.08 + 0.2 * y * x"));

        int count = MeshCheck.Of(run.Mesh)[FindingKind.Touching].Count;
        Assert.InRange(count, 2, 999);
        Assert.Contains(run.Warnings, warning => warning.Contains($"{count} nodes now hang") && warning.Contains("'weld'"));
    }

    [Fact]
    public void A_tetrahedron_on_half_the_face_of_a_brick_keeps_that_half()
    {
        Vec3[] points = [new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0),
            new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1), new(0.5, 0.5, 2)];
        Mesh mesh = new(points, new(points.Length, new CellBlock(CellShape.Hexahedron, Arrays.Sequence(8)),
            new CellBlock(CellShape.Tetrahedron, [4, 5, 6, 8, 4, 6, 7, 8])));

        Mesh result = mesh.Stage("adapt", ("size", 0.3));

        Assert.True(result.Cells.Count > mesh.Cells.Count);
        Assert.True(MeshCheck.Of(result).IsValid);
    }

    [Fact]
    public void Nodes_that_land_on_an_overlapping_cell_get_a_warning()
    {
        // The last triangle is inverted, and one of its edges runs through the middle of an edge of the first.
        Mesh mesh = Meshes.Of(CellShape.Triangle,
            [new(0, 0, 0), new(4, 0, 0), new(0, 4, 0), new(4, 4, 0), new(3, -1, 0), new(0.5, 1.5, 0)],
            0, 1, 2, 1, 3, 2, 1, 4, 5);

        RunResult run = mesh.RunStage("refine", ("strategy", "edge-template"), ("edges", "x == 2 and y == 0"));

        Assert.Equal(0, MeshCheck.Of(mesh)[FindingKind.Hanging].Count);
        Assert.Contains(run.Warnings, warning => warning.Contains("now hang") && warning.Contains("inverted"));
    }

    private static Mesh Sample(string kind) => kind switch
    {
        "triangles" => Samples.Triangles(8, seed: 3),
        "quads" => Samples.Quads(4, seed: 3),
        "tetrahedra" => Samples.Tetrahedra(4, seed: 3),
        _ => Samples.Hexahedra(4, seed: 3),
    };

    // Open along y = 0.5 for x below the front.
    private static Mesh Cracked(Mesh whole, double front, double gap)
    {
        CellBlock block = whole.Cells.Blocks[0];
        static bool IsOnCrack(Vec3 p, double front) => p.Y == 0.5 && p.X < front;
        int[] nodes = [.. block.Nodes.Select((node, i) =>
            IsOnCrack(whole.Points[node], front) && whole.Center(i / block.Type.NodeCount).Y > 0.5
                ? node + whole.Points.Length
                : node)];
        return Meshes.Of(block.Type, [.. whole.Points, .. whole.Points.Select(p => p + new Vec3(0, gap, 0))], nodes);
    }

    private static void AssertMatching(Mesh given, RunResult run)
    {
        MeshCheck check = MeshCheck.Of(run.Mesh);
        Assert.True(check.IsValid);
        Assert.Equal(0, check[FindingKind.Touching].Count);
        Assert.NotSame(given.Cells, run.Mesh.Cells);
        MeshAssert.Close(given.FreeBoundary(), run.Mesh.FreeBoundary(), 1e-5);
        Assert.Empty(run.Mesh.Periodic);
        Assert.Empty(run.Warnings);
    }
}
