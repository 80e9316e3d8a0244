namespace MeshHub.Tests;

/// <summary>A plugin and a program that were compiled against release 1 run on today's libraries as they are.</summary>
public sealed class CompiledAgainstFirstReleaseTests : IDisposable
{
    private static readonly string Binaries = Path.Combine(Product.Root, "tests", "Fixtures", "release-1-binaries");
    private readonly Scratch scratch = new();
    private readonly string plugin;

    public CompiledAgainstFirstReleaseTests()
    {
        Directory.CreateDirectory(scratch["plugin"]);
        File.Copy(Path.Combine(Binaries, "FirstPlugin.dll"), plugin = scratch["plugin/FirstPlugin.dll"]);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_plugins_source_stage_and_strategies_run_in_the_executable()
    {
        scratch.MeshHub("plate", "lifted.vtu", "--plugins", plugin, "then", "lift", "--by", "x", "--factors", "2,3").Succeeded();
        scratch.MeshHub("grid", "split.vtu", "--cells", "1,1", "--simplices", "--plugins", plugin,
            "then", "refine", "--strategy", "flat", "--levels", "2", "then", "derefine", "--strategy", "back").Succeeded();

        Assert.Equal(new Box(default, new(4, 2, 24)), Box.Of(scratch.Read("lifted.vtu").Points));
        Assert.Equal(4, scratch.Read("split.vtu").Cells.CountOf(2));
    }

    [Fact]
    public void The_program_runs_with_the_plugins_geometry_and_format()
    {
        Cli.UserPlugins.Copy(Product.Folder, scratch["program"]);
        File.Copy(Path.Combine(Binaries, "FirstProgram.dll"), scratch["program/FirstProgram.dll"]);
        File.Copy(scratch["program/meshhub.runtimeconfig.json"], scratch["program/FirstProgram.runtimeconfig.json"]);

        Outcome outcome = Product.Execute("dotnet", [scratch["program/FirstProgram.dll"], plugin], scratch.Folder).Succeeded();

        // Six triangles are split once. A regular polygon of twelve corners has three times the square of its radius.
        Assert.Equal("""
            steps fan:6 refine:24 smooth:24 write:24
            on the rim 12
            area 27.000000 in 96 cells
            levels 1, inverted 0
            undone 24
            nodes of second order 61
            losses 2
            batch 1
            refused
            """, outcome.Output.ReplaceLineEndings("\n").TrimEnd());
    }
}
