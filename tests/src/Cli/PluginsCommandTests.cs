using System.IO.Compression;
using System.Text.Json;
using static MeshHub.Tests.TestPlugins;

namespace MeshHub.Tests;

/// <summary><c>meshhub plugins</c>. The projects that <c>new</c> writes are built and tested by scripts/test-install.</summary>
public sealed class PluginsCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Install_replaces_the_old_version_only_when_the_new_one_works()
    {
        static string Version(int major) => $"""[assembly: System.Reflection.AssemblyVersion("{major}.0.0")]""" +
            Stage("same", "return mesh;");
        Build(scratch["one/tool.dll"], Version(1));
        Build(scratch["package/lib/net10.0/tool.dll"], Version(2));
        scratch.Write("package/tool.nuspec", "<package><metadata><id>tool</id></metadata></package>");
        ZipFile.CreateFromDirectory(scratch["package"], scratch["tool.2.0.0.nupkg"]);
        Build(scratch["three/tool.dll"], """[Stage("same", "")] public class NoStage;""");
        scratch.Write("cut.nupkg", "PK");

        scratch.MeshHub("plugins", "install", "one").Succeeded();
        Assert.Equal(["tool 1.0.0 same"], Installed());
        scratch.MeshHub("plugins", "install", "tool.2.0.0.nupkg").Succeeded();
        scratch.MeshHub("plugins", "install", "three/tool.dll").FailedWith(1, "three/tool.dll", "does not implement IStage");
        scratch.MeshHub("plugins", "install", "cut.nupkg").FailedWith(1, "cut.nupkg", "not a readable NuGet package");
        Assert.Equal(["tool 2.0.0 same"], Installed());

        scratch.MeshHub("plugins", "remove", "tol").FailedWith(1, "'tool'");
        scratch.MeshHub("plugins", "remove", "MeshHub.Formats.Gmsh").FailedWith(1, "bundled");
        scratch.MeshHub("plugins", "remove", "tool").Succeeded();
        Assert.Empty(Directory.GetFileSystemEntries(scratch[".meshhub/plugins"]));
    }

    [Fact]
    public void The_example_project_installs_with_its_dependency()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Product.Root, "examples", "principal-axes")))
            scratch.Write("principal-axes/" + Path.GetFileName(file), File.ReadAllText(file));

        Product.Execute(Product.Executable, ["plugins", "install", "."], scratch["principal-axes"],
            ("MESHHUB_HOME", scratch[".meshhub"])).Succeeded();
        Directory.Delete(scratch["principal-axes"], recursive: true);
        scratch.CopyExamples();
        ShownExample.Execute(scratch, "examples/principal-axes");

        Assert.Equal(["principal-axes 1.2.0 principal-axes"], Installed());
        Box aligned = Box.Of(scratch.Read("examples/principal-axes/aligned.stl").Points);
        Assert.InRange((aligned.Max - new Vec3(3, 1, 0.5)).Length, 0, 1e-6);
    }

    [Theory]
    [InlineData("strategy", "my-strategy", "my-strategy/MyStrategy.cs", "strategy 'my-strategy'")]
    [InlineData("stage", "deep/RadiusOf", "deep/RadiusOf/RadiusOfStage.cs", "stage 'radius-of'")]
    [InlineData("format", "tri2", "tri2/Tri2Format.cs", "format 'tri2'")]
    [InlineData("geometry", "my_wave", "my_wave/MyWaveGeometry.cs", "geometry 'mywave'")]
    public void The_source_of_a_new_project_is_also_a_one_file_plugin(string kind, string folder, string source, string title)
    {
        Cli.PluginTemplates.Write(Product.Host.Catalog, kind, scratch[folder]);

        Plugin plugin = HostWith(scratch[source]).Catalog.Plugins[0];

        Assert.Equal(title, Assert.Single(plugin.Components).Title);
        Assert.Null(plugin.FindProblem());
    }

    [Theory]
    [InlineData("stratgy", "fine", "'strategy'")]
    [InlineData("stage", "2nd", "cannot name a plugin")]
    [InlineData("stage", "a\"b", "cannot name a plugin")]
    [InlineData("stage", "refine", "already has")]
    [InlineData("stage", "repeat", "already has")]
    [InlineData("stage", "taken", "exists already")]
    public void New_refuses_a_name_that_would_not_work(string kind, string name, string expected)
    {
        scratch.Write("taken/notes.txt", "");

        var error =
            Assert.ThrowsAny<MeshHubException>(() => Cli.PluginTemplates.Write(Product.Host.Catalog, kind, scratch[name]));

        Assert.Contains(expected, error.Message);
        Assert.Single(Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories));
    }

    private string[] Installed() =>
    [
        .. JsonDocument.Parse(scratch.MeshHub("plugins", "list", "--json").Succeeded().Output).RootElement.GetProperty("plugins")
            .EnumerateArray().Where(plugin => plugin.GetProperty("origin").GetString() == "user")
            .Select(plugin => $"{plugin.GetProperty("name")} {plugin.GetProperty("version")} {plugin.GetProperty("stage")[0]}"),
    ];
}
