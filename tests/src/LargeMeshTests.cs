namespace MeshHub.Tests;

/// <summary>The paths that only a mesh of many ranges takes.</summary>
public sealed class LargeMeshTests
{
    [Theory]
    [InlineData("red-green")]
    [InlineData("four-triangle")]
    [InlineData("edge-template")]
    public void Many_tetrahedra_split_alike_on_any_number_of_threads(string strategy)
    {
        Mesh mesh = Samples.Tetrahedra(12, seed: 3);
        int[] band = Array.FindAll(mesh.Body(), cell => cell is > 3000 and < 9000 || cell % 97 == 0);
        mesh = mesh with { Groups = [new("band", GroupKind.Cells, band)] };

        Mesh Refined(int threads)
        {
            using IDisposable limits = Work.KeepLimits();
            Work.Limit(threads, default);
            bool[] selected = [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => mesh.Center(cell).X < 0.55)];
            return Transfer.Apply(mesh, strategy switch
            {
                "red-green" => Subdivision.RedGreen(mesh, selected),
                "four-triangle" => Subdivision.FourTriangle(mesh, selected),
                _ => Subdivision.Edges(mesh, (a, b) => mesh.Points[a].X < 0.55 && (a + b) % 3 > 0),
            });
        }

        Mesh one = Refined(1), three = Refined(3);

        Assert.True(one.Cells.Count > 2 * mesh.Cells.Count);
        Assert.True(one.Cells.Blocks[0].Nodes.Span.SequenceEqual(three.Cells.Blocks[0].Nodes));
        Assert.Equal(0, CellQuality.Summarize(three).Inverted);
        MeshAssert.Close(mesh.FreeBoundary(), three.FreeBoundary());
        MeshAssert.Close(mesh.GroupMeasure(mesh.Group("band")), three.GroupMeasure(three.Group("band")));
    }

    [Fact]
    public void Shares_of_the_cells_find_the_edges_of_the_whole()
    {
        const int n = 28;
        Mesh mesh = Samples.Tetrahedra(n);
        using IDisposable limits = Work.KeepLimits();
        Work.Limit(3, default);

        // The lattice's edges, a diagonal in each square, and one in each cube.
        Assert.Equal((3 * n * (n + 1) * (n + 1)) + (3 * n * n * (n + 1)) + (n * n * n), mesh.Cells.Edges.Count);
    }

    [Fact]
    public void Regions_follow_groups_that_are_partly_stretches()
    {
        Mesh mesh = Samples.Tetrahedra(12);
        static bool InFirst(int cell) => cell is >= 100 and < 7000 and not 2500;
        static bool InSecond(int cell) => cell > 4000 || cell % 5 == 0;
        int[] all = Arrays.Sequence(mesh.Cells.Count), regions = Regions.Of(new(mesh.Points, mesh.Cells)
        {
            Groups = [new("a", GroupKind.Cells, [.. all.Where(InFirst)]), new("b", GroupKind.Cells, [.. all.Where(InSecond)])],
        });

        (bool, bool, int) Kind(int cell) => (InFirst(cell), InSecond(cell), mesh.Cells.TypeOf(cell).Dimension);
        List<(bool, bool, int)> kinds = [.. all.Select(Kind).Distinct()];
        Assert.Equal(all.Select(cell => kinds.IndexOf(Kind(cell))), regions);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_skin_is_the_free_and_interface_faces_with_two_marks(int seed)
    {
        Mesh mesh = Samples.Tetrahedra(5, seed).Shuffled(seed);
        bool[] isLeft = [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => mesh.Center(cell).X < 0.45)];
        mesh = new(mesh.Points, mesh.Cells) { Groups = [new("left", GroupKind.Cells, Arrays.IndicesOf(isLeft))] };
        var random = new Random(seed);
        int[] marks = [.. mesh.Points.Select(_ => random.Next(-1, 1))];
        static string Key(IEnumerable<int> face) => string.Join(' ', face.Order());
        IEnumerable<string> expected =
            from cell in mesh.Body()
            from side in Enumerable.Range(0, 4)
            let other = mesh.Cells.Sides[cell][side]
            let face = mesh.Cells.Side(cell, side, new int[4]).ToArray()
            where (other < 0 || (isLeft[cell] && !isLeft[other])) && face.Count(point => marks[point] >= 0) >= 2
            select Key(face);

        IndexLists pieces = new Skin(mesh, 2, marks).Pieces;

        Assert.Equal(expected.Order(), Enumerable.Range(0, pieces.Count).Select(piece => Key(pieces[piece].ToArray())).Order());
    }
}
