using static MeshHub.Tests.Geometry.Curves;

namespace MeshHub.Tests.Geometry;

[Collection(nameof(CadParts))]
public sealed class RepairTests(CadParts parts)
{
    private static readonly Setting Nested = new("nested", "true");

    [Fact]
    public void Repair_changes_few_cells_and_is_taken_back_with_later_fields_and_moves()
    {
        Mesh coarse = parts.Files.Read("notched.vtu");
        RunResult result = coarse.On(parts["notched.step"]).Refined(2).Run();
        (Mesh fine, Mesh nested) = (result.Mesh, GeometryRepair.TakeBack(result.Mesh));
        MeshAssert.Valid(fine);
        Assert.Equal(0, result.Steps[1].Notes["off geometry"]);
        Assert.InRange(result.Steps[1].Notes["freed by repair"], 1, 10);
        Assert.InRange(fine.LeastQuality(), coarse.LeastQuality() / 5, 1);
        Assert.InRange(fine.Body().Select(fine.Center).Except(nested.Body().Select(nested.Center)).Count(), 1, 1000);
        Assert.Equal(64 * coarse.Cells.Count, nested.Cells.Count);

        Mesh later = fine.WithField(Field.Real("f", FieldLocation.Point, [.. fine.Points.Select(p => p.X)]))
            .Moved(p => p with { Z = p.Z + (1e-4 * p.Z * (0.5 - p.Z)) });
        Mesh back = GeometryRepair.TakeBack(later);
        MeshAssert.Valid(back);
        Assert.Same(nested.History, back.History);
        Assert.InRange(back.Points.Except(later.Points).Count(), 0, 100);
        Assert.InRange(back.Points.Zip(back.Values("f"), (p, f) => Math.Abs(p.X - f)).Max(), 0, 0.02);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Undoing_after_a_repair_gives_the_cells_that_a_nested_run_does(bool curved)
    {
        RunResult Undone(params Setting[] settings)
        {
            Pipeline start = parts.Files.Read("notched.vtu").On(parts["notched.step"], settings);
            return (curved ? start.Then("refine", new Setting("where", "x < 0.2")).Then("order") : start.Refined(2))
                .Then("derefine", new Setting("levels", "2")).Run();
        }

        (RunResult expected, RunResult actual) = (Undone(Nested), Undone());
        Assert.Contains(actual.Steps, step => step.Notes.ContainsKey("freed by repair"));
        Assert.Equal(parts.Files.Read("notched.vtu").Cells.Count, actual.Mesh.Cells.Count);
        Assert.Equal(expected.Mesh.Cells.Blocks[0].Nodes.ToArray(), actual.Mesh.Cells.Blocks[0].Nodes.ToArray());
        Assert.Equal(expected.Mesh.Points.ToArray(), actual.Mesh.Points.ToArray());
    }

    [Fact]
    public void A_history_file_holds_the_repair_back_and_the_run_says_so()
    {
        using var files = new Scratch();
        RunResult result = Plate().On(UnitCircle, new Setting("history", files["plate.history"])).Refined().Run();
        Assert.Equal(4 * Plate().Cells.Count, result.Mesh.Cells.Count);
        Assert.Contains("no cell is changed to repair that under --history", Assert.Single(result.Warnings));
    }

    // Two materials over an arc of the unit circle. A corner of their border, which cannot move, lies under the arc.
    private static Mesh Plate()
    {
        Vec3[] points =
        [
            new(-0.6, 0.8, 0), new(0.6, 0.8, 0), new(0, 0.95, 0),
            new(-0.6, 1.6, 0), new(0.6, 1.6, 0), new(0, 1.6, 0), new(0, 3, 0),
        ];
        Mesh mesh = Meshes.Of(CellShape.Triangle, points, 0, 1, 2, 0, 2, 3, 2, 5, 3, 2, 4, 5, 2, 1, 4, 3, 5, 6, 5, 4, 6);
        int[] first = [0], second = [1, 2, 3, 4, 5, 6];
        return mesh with { Groups = [new("a", GroupKind.Cells, first), new("b", GroupKind.Cells, second)] };
    }
}
