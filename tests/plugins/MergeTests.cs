using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class MergeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private RunResult Merge(Mesh first, Mesh second, params Setting[] options) =>
        first.RunStage("merge", [("with", scratch.Write("second.vtu", second)), .. options]);

    private static Mesh Beside(Mesh mesh, double x) => mesh.Moved(p => p + new Vec3(x, 0, 0));

    [Fact]
    public void Meshes_that_match_are_welded_and_keep_their_groups_and_numbers_apart() => Rounds.ForSeeds(6, random =>
    {
        int dimension = random.Next(2, 4), order = random.Next(1, 3);
        Mesh Part() => Samples.Simplices(dimension, 2, random.Next(1, 99)).Shuffled(random.Next())
            .Stage("order", ("order", order))
            .Stage("field", ("drop", "linear"));
        (Mesh first, Mesh second) = (Part().WithSideGroup(), Beside(Part().WithSideGroup(), 1 + 1e-7));
        Mesh third = Beside(Part(), -1);
        RunResult result = Merge(first, second, ("with", scratch.Write("third.msh", third)));
        Mesh merged = result.Mesh;
        MeshAssert.Valid(merged);
        Assert.Empty(MeshCheck.Of(merged).Findings);
        MeshAssert.Close(dimension == 2 ? 8 : 14, merged.FreeBoundary(), 1e-6);
        Assert.All(["left", "left_2", "left_3"], name => MeshAssert.Close(0.5, merged.GroupMeasure(merged.Group(name)), 1e-6));
        Assert.All(["wall", "wall_2", "wall_3"], name =>
            MeshAssert.Close(2 * dimension, merged.GroupMeasure(merged.Group(name)), 1e-6));
        MeshAssert.Close(1, merged.GroupMeasure(merged.Group("inlet_2")));
        Assert.Distinct(merged.Groups.Where(group => group.Tag is not null).Select(group => (group.Dimension, group.Tag)));
        Assert.Distinct(Enumerable.Range(0, merged.Cells.Count).Select(merged.CellNumber));
        Assert.Equal(first.Points, merged.Points.Take(first.Points.Length));
        Assert.Equal(first.Group("wall").Members.Select(first.CellNumber).Order(),
            merged.Group("wall").Members.Select(merged.CellNumber).Order());
        Assert.Contains(result.Warnings, warning => warning.Contains("now inside the mesh"));
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("touch") || warning.Contains("overlap"));
    });

    [Theory]
    [InlineData(2, 1, "touch without matching")]
    [InlineData(3, 1, "touch without matching")]
    [InlineData(3, 1.001, "the gap is up to 0.001")]
    [InlineData(2, 0.5, "overlap")]
    [InlineData(3, 0.95, "overlap")]
    public void Meshes_that_touch_without_matching_or_overlap_are_named_and_not_welded(int dimension, double x, string words)
    {
        (Mesh first, Mesh second) = (Samples.Simplices(dimension, 2), Beside(Samples.Simplices(dimension, 3), x));
        RunResult result = Merge(first, second, ("join-groups", true));
        Assert.Contains(words, Assert.Single(result.Warnings));
        Assert.Equal(first.Points.Length + second.Points.Length, result.Mesh.Points.Length);
        Assert.Equal(first.Groups.Select(group => group.Label), result.Mesh.Groups.Select(group => group.Label));
    }

    [Fact]
    public void Cells_that_both_meshes_have_are_kept_once_and_a_crack_stays_open()
    {
        Mesh first = Samples.Quads(4).Stage("separate", ("group", "left")).Stage("field", ("drop", "linear"));
        RunResult result = Merge(first, Beside(Samples.Quads(4), 0.75), ("join-groups", true));
        Assert.Empty(MeshValidity.Faults(result.Mesh));
        MeshAssert.Close(1.75, result.Mesh.TotalMeasure());
        MeshAssert.Close(7.5, result.Mesh.FreeBoundary());
        Assert.Contains(result.Warnings, warning => warning.Contains("4 cells are in two"));
        Assert.Contains(result.Warnings, warning => warning.Contains("lacks 'linear'"));
        Assert.Equal(first.Points.Length, result.Mesh.Values("linear").Count(double.IsNaN) + 10);
    }

    [Fact]
    public void An_added_mesh_is_classified_if_the_geometry_describes_it()
    {
        Mesh disk = Product.Host.Run(ExtrudeTests.Disk(scratch)).Mesh;
        RunResult Merged(Mesh other) => Product.Host.Run(Pipeline.From(scratch.Write("disk.msh", disk))
            .With("geometry", scratch["disk.dxf"])
            .Then("merge", ("with", scratch.Write("other.msh", other)), ("apart", true), ("join-groups", true)).Then("refine"));
        Mesh mesh = Merged(disk).Mesh;
        Assert.All(mesh.Group("rim").Members.SelectMany(cell => mesh.Cells[cell].ToArray()),
            point => Assert.Equal(1, (mesh.Points[point] - new Vec3(3, 0, 0)).Length, 9));
        Assert.Contains(Merged(Beside(disk, 5)).Warnings, warning => warning.Contains("do not snap"));
    }

    [Theory]
    [InlineData("m", false)]
    [InlineData("mm", true)]
    [InlineData("mm *0.001", false)]
    public void Other_units_in_an_added_mesh_get_a_warning(string units, bool warns)
    {
        static Mesh In(string units, Mesh mesh) =>
            mesh with { Metadata = new Dictionary<string, string> { ["med.units"] = units } };
        RunResult result = Merge(In("m", Samples.Quads(2)), In(units, Beside(Samples.Quads(2), 1)));
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Contains("other units")));
    }

    [Fact]
    public void Links_directions_and_fields_of_another_kind_are_kept_apart()
    {
        Mesh first = Samples.Quads(2).PeriodicInX();
        Mesh second = Beside(first.Flipped(_ => true), 2).WithField(Field.Real("material", FieldLocation.Cell, new double[12]));
        Mesh merged = Merge(first, second).Mesh;
        MeshAssert.Valid(merged);
        Assert.Distinct(merged.Periodic.SelectMany(link => (int[])[link.Entity, link.MasterEntity]));
        Assert.Equal([3, 3], merged.Periodic.Select(link => link.Points.Length));
        Assert.Equal(["linear", "material", "material_2"], merged.Fields.Select(field => field.Name));
        Assert.Equal(18, Merge(first, Beside(first, 1), ("apart", true)).Mesh.Points.Length);
    }
}
