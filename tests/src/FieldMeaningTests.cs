namespace MeshHub.Tests;

/// <summary>Labels on points stay on what carries them, and unique ids stay unique, through any stage.</summary>
public sealed class FieldMeaningTests
{
    [Theory]
    [InlineData("T", 1)]
    [InlineData("GlobalNodeIds", 0)]
    public void Ids_that_only_their_values_tell_get_a_warning(string name, int warnings)
    {
        Mesh mesh = Samples.Triangles(8);
        mesh = mesh.WithField(Field.Labels(name, FieldLocation.Point, [.. mesh.Points.Select((_, point) => 10L * point)]));

        Assert.Equal(warnings, mesh.RunStage("refine").Warnings.Count(warning => warning.Contains("taken for ids")));
    }

    public static TheoryData<int, string, string, string> Stages => new()
    {
        { 2, "refine", "levels", "2" }, { 3, "refine", "where", "x < 0.6" }, { 3, "refine", "factor", "3" },
        { 3, "order", "order", "2" }, { 2, "adapt", "size", "0.08" },
    };

    [Theory]
    [MemberData(nameof(Stages))]
    public void A_label_stays_on_the_part_that_carries_it(int dimension, string stage, string option, string value)
    {
        // The skin has chords through the interior, and the probe has neighbours with no label.
        static bool AtEnd(double t) => Math.Min(t, 1 - t) < 1e-9;
        long Skin(Vec3 p) => AtEnd(p.X) || AtEnd(p.Y) || (dimension == 3 && AtEnd(p.Z)) ? 4 : 0;
        static long Side(Vec3 p) => p.X < 1e-9 ? 0 : -1;
        Mesh mesh = Samples.Simplices(dimension, 4);
        mesh = mesh.WithField(Field.Labels("skin", FieldLocation.Point, [.. mesh.Points.Select(Skin)]))
            .WithField(Field.Labels("side", FieldLocation.Point, [.. mesh.Points.Select(Side)]))
            .WithField(Field.Labels("probe", FieldLocation.Point, [.. mesh.Points.Select((_, i) => i == 12 ? 9L : 0)]))
            .WithField(Field.Labels("all", FieldLocation.Point, [.. mesh.Points.Select(_ => 3L)]));
        Mesh edited = mesh.Stage(stage, (option, value));
        Assert.Equal(edited.Points.Select(Skin), edited.FieldNamed("skin").Last.Integers);
        Assert.Equal(edited.Points.Select(Side), edited.FieldNamed("side").Last.Integers);
        Assert.InRange(edited.Values("probe").Count(label => label != 0), stage == "adapt" ? 0 : 1, 1);
        Assert.All(edited.Values("all"), label => Assert.Equal(3, label));
    }

    [Fact]
    public void A_label_on_all_of_a_rough_skin_stays_on_all_of_it()
    {
        var random = new Random(2);
        Mesh mesh = Samples.Tetrahedra(4)
            .Moved(p => p with { Z = p.Z is 0 or 1 ? p.Z + (0.2 * (random.NextDouble() - 0.5)) : p.Z });
        static long[] Skin(Mesh mesh) => [.. mesh.Points.Select((_, point) => mesh.Cells.IsOnBoundary(point) ? 1L : 0)];
        Mesh fine = mesh.WithField(Field.Labels("skin", FieldLocation.Point, Skin(mesh))).Stage("refine");
        Assert.Equal(Skin(fine), fine.FieldNamed("skin").Last.Integers.ToArray());
    }

    [Fact]
    public void Colours_and_quantities_in_whole_numbers_have_no_gaps()
    {
        Mesh mesh = Samples.Triangles(12);
        Mesh fine = mesh
            .WithField(Field.Labels("density", FieldLocation.Point, [.. mesh.Points.Select((_, i) => 100L + (i % 50))]))
            .WithField(Field.Labels("rgb", FieldLocation.Point, [.. Enumerable.Range(0, 3 * 169).Select(i => 1L + (i % 7))], 3))
            .Stage("refine");
        Assert.DoesNotContain(0, fine.Values("density").Concat(fine.Values("rgb")));
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void Ids_stay_unique_and_survivors_keep_theirs(int dimension, string stage, string option, string value)
    {
        Mesh mesh = WithIds(Samples.Simplices(dimension, 2)), edited = mesh.Stage(stage, (option, value));
        Assert.Distinct(edited.Values("PedigreeIds"));
        Assert.Distinct(edited.Values("GlobalCellIds"));
        Assert.Equal(edited.Values("PedigreeIds").Max() > 127, edited.FieldNamed("PedigreeIds").Type == NumberType.Int64);
        Assert.Equal(mesh.Values("PedigreeIds")[0], edited.Values("PedigreeIds")[edited.Points.Span.IndexOf(mesh.Points[0])]);
    }

    [Fact]
    public void Undoing_restores_ids_even_in_a_later_run()
    {
        using var scratch = new Scratch();
        Mesh mesh = WithIds(Samples.Quads(3));
        Mesh fine = Product.Host.Run(
            Pipeline.From(mesh).With("history", scratch["h"]).Then("refine", ("where", "x < 0.4"), ("levels", 2))).Mesh;
        Mesh later = Product.Host.Run(
            Pipeline.From(fine with { History = null }).With("history", scratch["h"]).Then("derefine", ("levels", 2))).Mesh;
        foreach (Mesh back in (Mesh[])[fine.Stage("derefine", ("levels", 2)), later])
            Assert.All((string[])["PedigreeIds", "GlobalCellIds"], name => Assert.Equal(mesh.Values(name), back.Values(name)));
    }

    [Fact]
    public void Pieces_agree_on_labels_ids_and_true_shapes()
    {
        static long Skin(Vec3 p) => p.X is 0 or 1 || p.Y is 0 or 1 || p.Z is 0 or 1 ? 4 : 0;
        Mesh mesh = CollapsedCellTests.Stored(Samples.Tetrahedra(3), CellShape.Tetrahedron, CellShape.Hexahedron, "01223333", 1);
        mesh = WithIds(mesh).WithField(Field.Labels("skin", FieldLocation.Point, [.. mesh.Points.Select(Skin)]));
        Mesh fine = ThreadRanks.Run(3, Pipeline.From(mesh).Then("refine", ("where", "x < 0.7"), ("levels", 3))).Whole;
        MeshAssert.SameDomain(Samples.Tetrahedra(3), fine);
        Assert.Equal(fine.Points.Select(Skin), fine.FieldNamed("skin").Last.Integers);
        Assert.Distinct(fine.Values("PedigreeIds"));
        Assert.Distinct(fine.Values("GlobalCellIds"));
    }

    [Theory]
    [InlineData("material", 1, false)]
    [InlineData("MaterialId", 8, false)]
    [InlineData("CellEntityIds", 1, false)]
    [InlineData("PID", 8, false)]
    [InlineData("parent", 8, false)]
    [InlineData("my_ids", 1, false)]
    [InlineData("my_ids", 8, true)]
    [InlineData("vtkOriginalCellIds", 1, true)]
    [InlineData("ELEMENT_NUMBER", 1, true)]
    public void Different_values_on_cells_are_ids_only_by_their_name(string name, int n, bool areIds)
    {
        Mesh mesh = Samples.Triangles(n);
        mesh = mesh.WithField(
            Field.Labels(name, FieldLocation.Cell, [.. Enumerable.Range(1, mesh.Cells.Count).Select(i => (long)i)]));
        Mesh fine = mesh.Stage("refine");
        Assert.Equal((areIds ? fine : mesh).Cells.Count, fine.Values(name).Distinct().Count());
    }

    private static Mesh WithIds(Mesh mesh) => mesh
        .WithField(Field.Labels("PedigreeIds", FieldLocation.Point, [.. mesh.Points.Select((_, i) => 100L - i)]) with
        {
            Type = NumberType.Int8,
        })
        .WithField(
            Field.Labels("GlobalCellIds", FieldLocation.Cell, [.. Enumerable.Range(0, mesh.Cells.Count).Select(i => 5L * i)]));
}
