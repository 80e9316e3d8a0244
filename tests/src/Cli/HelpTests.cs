using System.Text.RegularExpressions;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>Every help fits a terminal and has an example, which runs in an empty folder.</summary>
public sealed class HelpTests : IDisposable
{
    private const string Image = """
        <VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 1" Origin="0 0 0" Spacing="1 1 1">
        <Piece Extent="0 1 0 1 0 1"/></ImageData></VTKFile>
        """;

    private readonly Scratch scratch = new();

    // The example of 'plugins remove' has those of 'new' and 'install' in it.
    public static TheoryData<string> Topics =>
        ["", .. Help.Topics(Product.Host.Catalog).Except(["formats"]), "plugins list", "plugins remove"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Topics))]
    public void The_example_of_a_help_runs(string topic)
    {
        string[] lines = Examples.Lines(Page(topic).Example);
        WriteWhatMeshHubCannot(topic);

        Assert.Contains(lines, line => line.StartsWith("meshhub ", StringComparison.Ordinal));
        foreach (string line in lines)
            Run(line, isInShell: topic is "view" or "plugins remove" || line.StartsWith("echo", StringComparison.Ordinal));
    }

    [Fact]
    public void The_examples_of_new_and_install_start_that_of_remove() => Assert.All(["plugins new", "plugins install"],
        topic => Assert.StartsWith(Page(topic).Example + "\n", Page("plugins remove").Example));

    [Fact]
    public void A_users_stage_gives_its_own_example_or_gets_a_plain_one()
    {
        string path = TestPlugins.Build(scratch["own.dll"], TestPlugins.Stage("plain", "return mesh;") +
            TestPlugins.Stage("shown", "return mesh;")
                .Replace("test.\"", "test.\", Example = \"meshhub shown square.msh s.vtu\""));
        PluginCatalog catalog = TestPlugins.HostWith(path).Catalog;
        string[] Example(string stage) =>
            [.. Examples.Lines(Help.Page(catalog, [stage, "--help"]).Example).Select(line => line.Split(" --")[0])];

        Assert.Equal(["meshhub grid square.msh", "meshhub shown square.msh s.vtu"], Example("shown"));
        Assert.Equal(["meshhub grid box.msh", "meshhub plain box.msh out.msh"], Example("plain"));
        Assert.Contains("--plugins ", Help.Page(catalog, ["help", "shown"]).Example);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(80)]
    public void Every_help_fits_the_width_and_keeps_its_words(int width) => Assert.All(Help.Topics(Product.Host.Catalog), topic =>
    {
        (string text, string example) = Page(topic);
        string fitted = Screen.Fit(text, width);
        string commands = string.Join('\n', Examples.Lines(example).Select(line => Examples.Fit(line, "  ", width)));

        // A word in quotes is never broken.
        Assert.All(fitted.Split('\n').Concat(commands.Split('\n').Where(line => !line.Contains('"'))),
            line => Assert.True(Screen.Columns(line) <= width, line));
        Assert.Equal(Regex.Replace(text, @"\s", ""), Regex.Replace(fitted, @"\s", ""));
    });

    [Theory]
    [InlineData("convert a.msh b.dat --to nastran --help", "--nastran-field")]
    [InlineData("help .bdf", "--nastran-field")]
    [InlineData("coarsen --help", "--target-cells")]
    [InlineData("plugins install -h", "meshhub plugins install PATH")]
    [InlineData("help geometry", "--cad-library")]
    public void Help_finds_its_topic(string line, string expected) =>
        Assert.Contains(expected, Help.Page(Product.Host.Catalog, line.Split(' ')).Text);

    [Fact]
    public void Help_on_a_misspelt_topic_suggests_one() =>
        Assert.Contains("did you mean 'smooth'", Assert.Throws<UsageException>(() => Page("smoth")).Message);

    private static (string Text, string Example) Page(string topic) =>
        Help.Page(Product.Host.Catalog, ["help", .. topic.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    // Starting the executable for each of some 150 commands would take minutes, so most run in this process.
    private void Run(string line, bool isInShell)
    {
        if (isInShell)
        {
            string path = Product.Folder + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
            Product.Execute("bash", ["-c", line], scratch.Folder, ("PATH", path), ("BROWSER", "true")).Succeeded();
            return;
        }
        string[] words = [.. Examples.Words(line).Skip(1).TakeWhile(word => word != ">").Select(word => word.Trim('"'))
            .Select(word => Regex.IsMatch(word, @"\.[a-z]\w*$") ? scratch[word] : word)];
        Terminal.IsMuted = true;
        Assert.True(Commands.Run(Product.Host, [.. words, "--quiet"], default) == 0, line);
    }

    private void WriteWhatMeshHubCannot(string format)
    {
        Mesh square = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "1,1"))
            .Then("field", ("name", "f"), ("value", "x"), ("on", "points"))).Mesh;
        _ = format switch
        {
            "medit-sol" => scratch.Write("mesh.mesh", square),
            "vts" => scratch.Write("mesh.vti", Image),
            "vtm" => scratch.Write("block.vti", Image) + scratch.Write("mesh.vtm", """
                <VTKFile type="vtkMultiBlockDataSet"><vtkMultiBlockDataSet><DataSet index="0" file="block.vti"/>
                </vtkMultiBlockDataSet></VTKFile>
                """),
            "pvts" => scratch.Write("piece.vtp", square) + scratch.Write("mesh.pvtp",
                """<VTKFile type="PPolyData"><PPolyData><Piece Source="piece.vtp"/></PPolyData></VTKFile>"""),
            "frd" => scratch.Write("mesh.frd", """
                    1C
                    2C                             2                                     1
                 -1         1 0.00000E+00 0.00000E+00 0.00000E+00
                 -1         2 1.00000E+00 0.00000E+00 0.00000E+00
                 -3
                    3C                             1                                     1
                 -1         1   11    0    1
                 -2         1         2
                 -3
                 9999

                """),
            _ => null,
        };
    }
}
