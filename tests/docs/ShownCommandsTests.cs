using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>
/// Runs the commands that the manual shows, each page on a fresh copy of examples/, and compares the output that it shows.
/// scripts/page-commands says which blocks those are; scripts/test-install runs the ones that build software, and
/// <see cref="ShownExample"/> the examples.
/// </summary>
public sealed class ShownCommandsTests
{
    public static TheoryData<string> Pages =>
    [
        .. Manual.Pages.Where(page => File.ReadLines(page).Contains("```sh"))
            .Select(page => Path.GetRelativePath(Product.Root, page))
            .Where(page => !page.StartsWith("examples", StringComparison.Ordinal)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_commands_of_a_page_run_as_they_stand(string page)
    {
        using var scratch = new Scratch();
        scratch.CopyExamples();

        string printed = Follow(page, scratch);

        foreach (Match shown in Regex.Matches(printed, @"(?ms)^>>> (\d+)\n(.*?)^<<<$"))
            ShownOutput.Check(page, int.Parse(shown.Groups[1].Value, CultureInfo.InvariantCulture), shown.Groups[2].Value);

        // The script saves each listing under its name, so this also finds a listing that differs from its file.
        Assert.All(Manual.SampleFiles, sample =>
            Assert.Equal(File.ReadAllText(Path.Combine(Product.Root, sample)), File.ReadAllText(scratch[sample])));
    }

    // Those for a cluster are not run here.
    [Fact]
    public void A_command_outside_an_sh_block_is_a_synopsis_or_starts_from_a_sample() => Assert.Empty(
        from page in Manual.Pages
        from block in Regex.Matches(File.ReadAllText(page), "(?ms)^```text\n.*?^```$")
        from command in Regex.Matches(block.Value, @"(?m)^(?:(?:mpiexec|srun) .*)?meshhub [a-z-]+ '?([a-z.][^\s']*[./][^\s']*)")
        let input = command.Groups[1].Value.Split('*')[0]
        where !Path.Exists(Path.Combine(Product.Root, Manual.SampleFolder, input))
        select $"{Path.GetFileName(page)}: {command.Value}");

    private static string Follow(string page, Scratch scratch)
    {
        string script = Product.Execute(Path.Combine(Product.Root, "scripts", "page-commands"), [page], Product.Root)
            .Succeeded().Output;
        scratch.Write(".page", "exec 2>&1\ntrap 'echo \"failed: $BASH_COMMAND\"' ERR\n" + script);

        // The pages share the compiled plugins, but not the installed ones.
        Directory.CreateDirectory(scratch[".meshhub"]);
        string cache = Directory.CreateDirectory(Path.Combine(PluginCatalog.Home, "cache")).FullName;
        Directory.CreateSymbolicLink(scratch[".meshhub/cache"], cache);
        string path = Product.Folder + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        Outcome outcome = Product.Execute("bash", [".page"], scratch.Folder, ("PATH", path), ("BROWSER", "true"));

        Assert.True(outcome.Status == 0, string.Join('\n', outcome.Output.Split('\n').TakeLast(6)));
        return outcome.Output;
    }
}
