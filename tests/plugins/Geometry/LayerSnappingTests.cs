using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

public sealed class LayerSnappingTests
{
    private const string Wall = "cylinder(radius=1)";

    // Eight layers on an eighth of a cylinder. The wall's edges bulge by twelve times the first height.
    private static readonly double[] Heights = [.. Enumerable.Range(0, 9).Select(layer => 5e-5 * (Math.Pow(3, layer) - 1))];

    [Theory]
    [InlineData(CellShape.Quad, "refine")]
    [InlineData(CellShape.Triangle, "refine")]
    [InlineData(CellShape.Hexahedron, "refine")]
    [InlineData(CellShape.Tetrahedron, "refine")]
    [InlineData(CellShape.Wedge, "refine")]
    [InlineData(CellShape.Quad, "order")]
    [InlineData(CellShape.Hexahedron, "order")]
    [InlineData(CellShape.Wedge, "order")]
    public void Layers_keep_their_heights_when_the_wall_is_snapped(CellShape shape, string stage)
    {
        Mesh coarse = Layers(shape);
        Mesh fine = coarse.On(coarse.Dimension == 2 ? UnitCircle : Wall, new Setting("strict", "true")).Then(stage).Run().Mesh;
        MeshAssert.Valid(fine);
        Assert.Equal(coarse.Stage(stage).Cells.Count, fine.Cells.Count);
        AssertHeights(fine);

        // The flat sides are on no geometry, and stay flat.
        Assert.Equal(coarse.Stage(stage).Points.Select(p => (p.Z == 0, p.Y == 0)), fine.Points.Select(p => (p.Z == 0, p.Y == 0)));
    }

    [Fact]
    public void Layers_that_are_a_group_of_their_own_move_as_a_whole()
    {
        Mesh coarse = Layers(CellShape.Hexahedron);
        int[] inner =
            Array.FindAll(coarse.Body(), cell => coarse.Cells[cell].ToArray().Max(p => Height(coarse.Points[p])) < 5e-4);
        AssertHeights((coarse with { Groups = [new("film", GroupKind.Cells, inner)] }).On(Wall).Refined().Run().Mesh);
    }

    [Fact]
    public void Undoing_takes_the_layers_back()
    {
        Mesh coarse = Layers(CellShape.Hexahedron);
        Mesh undone = coarse.On(Wall).Refined(2).Then("derefine", new Setting("levels", "2")).Run().Mesh;
        Assert.Equal(coarse.Points.ToArray(), undone.Points.ToArray());
    }

    private static double Height(Vec3 p) => double.Hypot(p.X, p.Y) - 1;

    // Each of the nodes in the first three layers is on a layer's top or half way up it.
    private static void AssertHeights(Mesh mesh)
    {
        double[] levels = [.. Heights[..4], .. Heights[..3].Zip(Heights[1..], (below, above) => (below + above) / 2)];
        double[] heights = [.. mesh.Points.Select(Height).Where(height => height < 1.2 * Heights[3])];
        Assert.Equal(mesh.Points.Length * 7 / 17, heights.Length);
        Assert.All(heights, height => Assert.Contains(levels, level => Math.Abs(height - level) <= (0.03 * level) + 1e-12));
    }

    private static Mesh Layers(CellShape shape) => (shape switch
    {
        CellShape.Quad => Samples.Quads(8),
        CellShape.Triangle => Samples.Triangles(8),
        CellShape.Tetrahedron => Samples.Tetrahedra(8),
        CellShape.Wedge => Prisms(Samples.Hexahedra(8)),
        _ => Samples.Hexahedra(8),
    }).Moved(p =>
    {
        (double sin, double cos) = Math.SinCos(p.Y * Math.PI / 4);
        double radius = 1 + Heights[(int)Math.Round(8 * p.X)];
        return new(radius * cos, radius * sin, p.Z);
    });

    // Each brick as two prisms whose triangles face along x.
    private static Mesh Prisms(Mesh bricks)
    {
        int[] corners = [0, 3, 7, 1, 2, 6, 0, 7, 4, 1, 6, 5];
        return Meshes.Of(CellShape.Wedge, bricks.Points.ToArray(),
            [.. bricks.Body().SelectMany(cell => corners.Select(k => bricks.Cells[cell][k]))]).Stage("orient");
    }
}
