using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>The second match of <c>*.msh</c> is never destroyed, and a script that writes it again keeps working.</summary>
public sealed class WildcardTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.msh", "b.msh", "", true)]
    [InlineData("a.msh", "B.msh", ".hidden.msh c.vtu", true)]
    [InlineData("step1.msh", "step2.msh", "other.msh", true)]
    [InlineData("step1.msh", "step2.msh", "step3.msh", false)]
    [InlineData("a.msh", "b.msh", "c.msh", false)]
    [InlineData("b.msh", "a.msh", "", false)]
    [InlineData("a.msh", "b.vtu", "", false)]
    [InlineData("a.msh", "./b.msh", "", false)]
    public void Two_names_look_like_a_wildcard_if_one_gives_just_them(string first, string second, string others, bool expected)
    {
        foreach (string name in others.Split(' ', StringSplitOptions.RemoveEmptyEntries).Append(first))
            scratch.Write(name, "");

        Assert.Equal(expected, Wildcard.CouldGive(scratch[first], scratch[second]));
    }

    [Theory]
    [InlineData("3,3", "x")]
    [InlineData("2,2", "y")]
    public void Another_mesh_or_other_values_that_are_newer_are_refused_unless_that_is_meant(string cells, string value)
    {
        byte[] old = Pair("vtu", Square(cells, value), outputAge: -1);

        string error = Assert.Throws<UsageException>(() => Run("convert", "a.vtu", "b.vtu")).Message;

        Assert.EndsWith($"meshhub convert '{scratch["*.vtu"]}' '{scratch["*.msh"]}' --quiet", error);
        Assert.Equal(old, File.ReadAllBytes(scratch["b.vtu"]));
        Run("convert", "a.vtu", "./b.vtu");
        Assert.Equal(File.ReadAllBytes(scratch["a.vtu"]), File.ReadAllBytes(scratch["b.vtu"]));
    }

    [Theory]
    [InlineData("convert", 1)]
    [InlineData("refine", 1)]
    [InlineData("refine", -1)]
    public void What_may_be_a_stale_result_is_kept_with_its_companions_under_a_free_name(string command, int outputAge)
    {
        byte[] old = Pair("mesh", Square("3,3", "x"), outputAge), values = File.ReadAllBytes(scratch["b.sol"]);
        scratch.Write("b.mesh.old", "taken");

        Run(command, "a.mesh", "b.mesh");

        Assert.Equal(old, File.ReadAllBytes(scratch["b.mesh.old2"]));
        Assert.Equal(values, File.ReadAllBytes(scratch["b.sol.old"]));
        Assert.Equal(command == "refine" ? 16 : 4, scratch.Read("b.mesh").Cells.CountOf(2));
    }

    [Theory]
    [InlineData("convert", "stl", "--binary")]
    [InlineData("convert", "inp", "--inp-surfaces")]
    [InlineData("refine", "msh", "--binary")]
    public void A_rerun_leaves_no_copy_even_where_the_first_run_is_not_remembered(string command, string extension, string option)
    {
        scratch.Write($"a.{extension}", Square("3,3", "x"));
        Run(command, $"a.{extension}", $"./b.{extension}", option);

        Run(command, $"a.{extension}", $"b.{extension}", option);

        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public void The_result_of_the_same_command_is_replaced_whatever_else_has_changed()
    {
        scratch.Write("a.msh", Square("2,2", "x"));
        Run("convert", "a.msh", "b.msh");
        Run("refine", "b.msh", "b.msh");
        File.SetLastWriteTimeUtc(scratch.Write("a.msh", Square("3,3", "x")), DateTime.UtcNow.AddDays(-1));

        Run("convert", "a.msh", "b.msh");

        Assert.Equal(9, scratch.Read("b.msh").Cells.CountOf(2));
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Theory]
    [InlineData("refine a.msh b.msh c.msh --levels 2", "meshhub refine '*.msh' 'out/*.msh' --levels 2")]
    [InlineData("convert m/a.msh m/b.msh all.stl", "meshhub convert 'm/*.msh' '*.stl'")]
    [InlineData("convert a.msh b.msh done", "meshhub convert '*.msh' 'done/*.vtu'")]
    [InlineData("info a.msh b.msh", "one file at a time")]
    public void More_matches_are_shown_the_batch(string line, string expected) =>
        Assert.EndsWith(expected,
            Assert.Throws<UsageException>(() => Commands.Run(Product.Host, line.Split(' '), default)).Message);

    private static Mesh Square(string cells, string value) => Product.Host.Run(
        Pipeline.Empty.Then("grid", ("cells", cells)).Then("field", ("name", "f"), ("value", value), ("on", "points"))).Mesh;

    private byte[] Pair(string extension, Mesh second, int outputAge)
    {
        scratch.Write($"a.{extension}", Square("2,2", "x"));
        File.SetLastWriteTimeUtc(scratch.Write($"b.{extension}", second), DateTime.UtcNow.AddHours(-outputAge));
        return File.ReadAllBytes(scratch[$"b.{extension}"]);
    }

    private void Run(string command, string input, string output, params string[] options) =>
        Assert.Equal(0, Commands.Run(Product.Host, [command, scratch[input], scratch[output], .. options, "--quiet"], default));
}
