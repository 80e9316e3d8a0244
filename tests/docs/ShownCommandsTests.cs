namespace MeshHub.Tests;

/// <summary>
/// Runs the commands that the manual shows, each page in a folder of its own with examples/, part.msh and part.step.
/// scripts/page-commands says which blocks those are; scripts/test-install runs the ones that build software, and
/// <see cref="ExampleTests"/> the examples.
/// </summary>
public sealed class ShownCommandsTests(ShownCommandsTests.Part part) : IClassFixture<ShownCommandsTests.Part>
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
        Cli.UserPlugins.Copy(part.Files.Folder, scratch.Folder);
        string script = Product.Execute(Script("page-commands"), [page], Product.Root).Succeeded().Output;

        // The pages share the compiled plugins, but not the installed ones.
        Directory.CreateDirectory(scratch[".meshhub"]);
        string cache = Directory.CreateDirectory(Path.Combine(PluginCatalog.Home, "cache")).FullName;
        Directory.CreateSymbolicLink(scratch[".meshhub/cache"], cache);
        string path = Product.Folder + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        Outcome outcome = Product.Execute("bash", ["-x", scratch.Write(".page", script)], scratch.Folder, ("PATH", path));

        Assert.True(outcome.Status == 0, string.Join('\n', outcome.Errors.Split('\n').TakeLast(6)));
    }

    private static string Script(string name) => Path.Combine(Product.Root, "scripts", name);

    public sealed class Part : IDisposable
    {
        public Part() => Product.Execute(Script("make-part"), [], Files.Folder).Succeeded();

        public Scratch Files { get; } = new();

        public void Dispose() => Files.Dispose();
    }
}
