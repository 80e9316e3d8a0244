namespace MeshHub.Tests;

/// <summary>Elements that a refinement cuts into other shapes get their type back in a later run.</summary>
public sealed class RetypingTests() : FormatFixture("inp", ".inp")
{
    [Theory]
    [InlineData("C3D8R", false, "inp")]
    [InlineData("C3D8R", true, "inp")]
    [InlineData("C3D8I", true, "calculix")]
    [InlineData("C3D8RH", false, "abaqus")]
    [InlineData("CPE4R", false, "inp")]
    [InlineData("CPE4R", true, "inp")]
    public void UndoingAndRefiningFurtherKeepTheType(string type, bool model, string format)
    {
        Mesh grid = type.StartsWith("C3D", StringComparison.Ordinal) ? Samples.Hexahedra(3) : Samples.Quads(3);
        grid = Meshes.Of(grid.Cells.TypeOf(grid.Body()[0]), [.. grid.Points],
            [.. grid.Body().SelectMany(c => grid.Cells[c].ToArray())]);
        Write(grid, ("inp-types", type));
        RunResult Run(string from, string to, Func<Pipeline, Pipeline> stages) => Product.Host.Run(
            stages(Pipeline.From(Scratch[from]).With("model", model)).Write(Scratch[to], ("to", format)));
        Pipeline Keeping(Pipeline run, string history) => run.With("history", Scratch[history]);
        string[] Keywords(string name) =>
            [.. File.ReadLines(Scratch[name]).Where(line => line.StartsWith("*ELEMENT", StringComparison.Ordinal)).Distinct()];

        Run(FileName, "fine.inp", run => Keeping(run, "a").Then("refine", ("where", "x < 0.3 and y < 0.3 and z < 0.3")));
        File.Copy(Scratch["a"], Scratch["b"]);
        Assert.DoesNotContain(Run("fine.inp", "copy.inp", run => run).Warnings, warning => warning.Contains("of element type"));
        Assert.True(Keywords("fine.inp").Length > 1);
        Assert.Equal(Keywords("fine.inp"), Keywords("copy.inp"));

        Assert.Equal(grid.Cells.Count, Run("copy.inp", "back.inp", run => Keeping(run, "a").Then("derefine")).Mesh.Cells.Count);
        Assert.Equal([$"*ELEMENT, TYPE={type}"], Keywords("back.inp"));

        Mesh finer = Run("copy.inp", "finer.inp", run => Keeping(run, "b").Then("refine", ("where", "x < 0.6"))).Mesh;
        Assert.Equal(finer.Cells.Count, Scratch.Read("finer.inp").Group(type).Members.Length);
    }
}
