using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class LossReportTests
{
    private static readonly FormatCapabilities Everything = new(Enum.GetValues<CellShape>(), MeshParts.All) { MaxOrder = 9 };

    private static readonly Mesh Rich = Enriched(Samples.Hexahedra(2).WithSideGroup().PeriodicInX());

    [Fact]
    public void A_mesh_that_fits_is_passed_on_untouched_and_without_a_word()
    {
        (Mesh fitted, List<string> losses) = Fit(Rich, Everything);
        Assert.Same(Rich, fitted);
        Assert.Empty(losses);
    }

    [Theory]
    [InlineData(MeshParts.CellGroups, "groups of cells: dropped 'left', 'right', 'wall', 'all'")]
    [InlineData(MeshParts.PointGroups, "vertex cells for 'origin'")]
    [InlineData(MeshParts.SideGroups, "boundary cells for 'inlet'")]
    [InlineData(MeshParts.OverlappingGroups, "drops all of 'all'")]
    [InlineData(MeshParts.GroupNames, "'left' = 1, 'right' = 2, 'wall' = 3, 'inlet' = 4")]
    [InlineData(MeshParts.GroupTags, "group tags: dropped 'left' = 1")]
    [InlineData(MeshParts.PointFields, "dropped 'linear', 'wave'")]
    [InlineData(MeshParts.CellFields, "dropped 'material'")]
    [InlineData(MeshParts.CellNodeFields, "averaged at the points 'jump'")]
    [InlineData(MeshParts.MeshFields, "dropped 'energy'")]
    [InlineData(MeshParts.TimeSteps, "only the last of 'wave'")]
    [InlineData(MeshParts.Numbers, "node numbers")]
    [InlineData(MeshParts.Entities, "model entities")]
    [InlineData(MeshParts.Periodic, "periodic links")]
    [InlineData(MeshParts.Hanging, "hanging nodes")]
    [InlineData(MeshParts.UnusedPoints, "dropped 1 point")]
    public void Each_part_that_a_format_lacks_is_named_once(MeshParts lacking, string words)
    {
        (Mesh fitted, List<string> losses) = Fit(Rich, Everything with { Parts = MeshParts.All & ~lacking });
        Assert.Contains(words, Assert.Single(losses));
        Assert.Null(MeshStructure.FindFault(fitted));
    }

    [Fact]
    public void Solids_become_their_outward_boundary_with_its_groups()
    {
        (Mesh skin, List<string> losses) = Fit(Samples.Hexahedra(2).WithSideGroup(), new([CellShape.Triangle], MeshParts.All));
        Assert.Equal(1, skin.Body().Sum(cell =>
            CellMeasures.AreaVector(skin.Points, skin.Cells[cell]).Dot(skin.Center(cell))) / 3, 12);
        Assert.Equal((6, 1), (skin.GroupMeasure(skin.Group("wall")), skin.GroupMeasure(skin.Group("inlet"))));
        Assert.Contains(losses, loss => loss.Contains("the boundary of 8 solids"));
        Assert.Contains(losses, loss => loss.Contains("nothing left: 'left', 'right'"));
    }

    [Fact]
    public void Any_format_gets_only_what_it_holds_and_fitting_again_loses_nothing() => Rounds.ForSeeds(30, random =>
    {
        CellShape[] shapes = [CellShape.Triangle, .. Enum.GetValues<CellShape>().Where(_ => random.Next(3) > 0)];
        var held = new FormatCapabilities(shapes.Max() > CellShape.Tetrahedron ? [.. shapes, CellShape.Tetrahedron] : shapes,
            (MeshParts)random.Next(1 << 16))
        {
            MaxOrder = random.Next(1, 4),
        };
        foreach (Mesh mesh in (Mesh[])[Rich, Specimens.SideBySide([.. Specimens.AllTypes().Where(type => type.Order <= 3)])])
        {
            Mesh fitted = Fit(mesh, held).Mesh;
            Assert.Null(MeshStructure.FindFault(fitted));
            Assert.All(fitted.Cells.Blocks,
                block => Assert.True(held.Shapes.Contains(block.Type.Shape) && block.Type.Order <= held.MaxOrder));
            Assert.DoesNotContain(Fit(fitted, held).Losses,
                loss => !loss.Contains("group names") && !loss.Contains("group tags"));
            if (fitted.Dimension == 3)
                MeshAssert.Close(mesh.TotalMeasure(), fitted.TotalMeasure());
        }
    });

    [Fact]
    public void Strict_turns_a_loss_into_an_error_and_writes_nothing()
    {
        using var scratch = new Scratch();
        scratch.Write("cube.vtu", Samples.Tetrahedra(2));
        scratch.MeshHub("convert", "cube.vtu", "cube.stl", "--strict").FailedWith(1, "cube.stl", "holds no");
        Assert.False(File.Exists(scratch["cube.stl"]));
        Assert.Contains("warning: cube.stl: stl holds no solid cells",
            scratch.MeshHub("convert", "cube.vtu", "cube.stl", "--quiet").Succeeded().Errors);
        Assert.Empty(Product.Host.Run(Pipeline.From(scratch["cube.vtu"]).With("strict", true)
            .Write(scratch["cube.msh"])).Warnings);
    }

    private static (Mesh Mesh, List<string> Losses) Fit(Mesh mesh, FormatCapabilities capabilities)
    {
        List<string> losses = [];
        return (FormatFit.Apply(mesh, "format", capabilities, losses.Add), losses);
    }

    private static Mesh Enriched(Mesh mesh)
    {
        int points = mesh.Points.Length + 1;
        return mesh with
        {
            Points = [.. mesh.Points, new(5, 5, 5)],
            Cells = new(points, mesh.Cells.Blocks),
            Groups = [.. mesh.Groups, new("origin", GroupKind.Points, [0]), new("all", GroupKind.Cells, mesh.Body())],
            Fields =
            [
                Field.Real("linear", FieldLocation.Point, [.. mesh.Values("linear"), 0]),
                mesh.FieldNamed("material"),
                new("wave", FieldLocation.Point, 1, NumberType.Float64,
                    [new(new double[points]), new(new double[points], Time: 1)]),
                Field.Real("jump", FieldLocation.CellNode, new double[mesh.Cells.NodeOffset(mesh.Cells.Count)]),
                Field.Real("energy", FieldLocation.Mesh, [4]),
            ],
            PointNumbers = [.. Enumerable.Range(100, points).Select(number => (long)number)],
            CellEntities = [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => 1 + (cell % 2))],
            Hanging = new([1], IndexLists.OfEqualLength([0, 2], 2)),
        };
    }
}
