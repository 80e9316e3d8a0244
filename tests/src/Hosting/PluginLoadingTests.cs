using static MeshHub.Tests.TestPlugins;

namespace MeshHub.Tests;

/// <summary>Finding, isolating and blaming plugins.</summary>
public sealed class PluginLoadingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Broken_too_new_and_empty_plugins_are_named_and_the_rest_work()
    {
        scratch.Write("more/garbage/garbage.dll", "not an assembly");
        scratch.Write("more/hollow/notes.txt", "");
        Build(scratch["more/idle/idle.dll"], "public class Nothing;");
        Build(scratch["more/sound/sound.dll"], Stage("same", "return mesh;"));
        string future = Build(scratch["MeshHub.Core.dll"], """
            [assembly: System.Reflection.AssemblyVersion("99.0.0")]
            namespace MeshHub;
            public class StageAttribute(string name, string summary) : Attribute;
            """);
        Build(scratch["more/later/later.dll"], """[Stage("later", "")] public class Later;""", future);
        scratch.Write("in.msh", Samples.Triangles(2));

        string errors = scratch.MeshHub("same", "in.msh", "out.msh", "--plugins", "more", "then", "refine").Succeeded().Errors;

        Assert.Contains("plugin 'garbage' is not used: garbage.dll is not a readable .NET assembly", errors);
        Assert.Contains("plugin 'hollow' is not used: its folder has no hollow.dll", errors);
        Assert.Contains("plugin 'idle' is not used: it has no class marked", errors);
        Assert.Contains("plugin 'later' is not used: it is built for MeshHub 99.0.0", errors);
        Assert.Equal(32, scratch.Read("out.msh").Cells.CountOf(2));
    }

    [Theory]
    [InlineData("long-wave")]
    [InlineData("Wave_2(height=1)")]
    public void A_geometrys_word_may_have_hyphens_and_digits(string source)
    {
        MeshHost host = HostWith(Build(scratch["wave/wave.dll"], """
            [Geometry("wave", "", "long-wave wave_2")]
            public class Wave : IGeometryAdapter
            {
                public IGeometry Open(string source, Func<Mesh> mesh, IHostContext context) =>
                    throw new MeshHubException($"asked for {source}");
            }
            """));
        Pipeline pipeline = Pipeline.From(Samples.Triangles(2)).With("geometry", source).Then("refine");

        host.Validate(pipeline);
        Assert.Contains($"asked for {source}", Assert.Throws<MeshHubException>(() => host.Run(pipeline)).Message);
    }

    [Fact]
    public void A_strategy_whose_library_is_missing_does_not_take_the_stage_with_it()
    {
        string library = Build(scratch["Base.dll"], "public class Base;");
        MeshHost host = HostWith(Build(scratch["needy/needy.dll"], """
            [Strategy("needy", "")]
            public class Needy : Base, IRefinementStrategy { public MeshEdit Refine(RefinementRequest request) => null; }
            """, library));
        Pipeline start = Pipeline.From(Samples.Triangles(2));

        Assert.Equal(72, host.Run(start.Then("refine", ("factor", 3))).Mesh.Cells.CountOf(2));
        string message = Assert.Throws<MeshHubException>(() => host.Run(start.Then("refine", ("strategy", "needy")))).Message;
        Assert.Contains("plugin 'needy' failed", message);
        Assert.Contains("Base", message);
    }

    [Fact]
    public void Two_plugins_each_get_their_own_version_of_a_library_that_the_host_has_too()
    {
        foreach ((string name, int version) in new[] { ("older", 1), ("newer", 200) })
        {
            string library = Build(scratch[$"more/{name}/YamlDotNet.dll"], $$"""
                [assembly: System.Reflection.AssemblyVersion("{{version}}.0.0")]
                public static class Library { public static int Only{{version}}() => {{version}}; }
                """);
            string body = $"""context.Note("version", Library.Only{version}()); return mesh;""";
            Build(scratch[$"more/{name}/{name}.dll"], Stage(name, body), library);
        }
        Pipeline pipeline = Pipeline.Load(scratch.Write("both.yaml", "stages: [grid: {cells: [1, 1]}, older, newer, older]"));

        RunResult result = HostWith(scratch["more"]).Run(pipeline);

        Assert.Equal([1, 200, 1], result.Steps.Skip(1).Select(step => step.Notes["version"]));
    }

    [Theory]
    [InlineData("""throw new InvalidOperationException("no luck");""",
        "failed: no luck (InvalidOperationException at faulty.cs:4)")]
    [InlineData("return null;", "made an invalid mesh: it returned none")]
    [InlineData("return mesh with { Points = new Vec3[1] };", "made an invalid mesh")]
    [InlineData("return mesh with { Points = [.. mesh.Points.Select(p => p / 0)] };", "not a finite position")]
    [InlineData("""return mesh.WithField(Field.Real("short", FieldLocation.Cell, new double[1]));""", "short")]
    [InlineData("return mesh with { Points = [.. mesh.Points.Select((p, i) => i == 4 ? 9 * p : p)] };", "inverted")]
    [InlineData("return Cells(mesh, 0, 1, 4, 0, 1, 4);", "cells repeat another")]
    [InlineData("return Cells(mesh, 0, 2, 8, 0, 4, 6, 4, 8, 6);", "nodes are hanging, the first at (0.5, 0.5, 0)")]
    [InlineData("return context.Apply(mesh, new(mesh.Points, Cells(mesh, 0, 1, 4).Cells) { CellParents = [999] });",
        "invalid mesh")]
    public void A_faulty_stage_is_named_and_nothing_is_written(string body, string expected)
    {
        const string Helper =
            " static Mesh Cells(Mesh m, params int[] nodes) => new(m.Points, new(9, new CellBlock(CellShape.Triangle, nodes)));";
        MeshHost host = HostWith(Build(scratch["faulty.dll"], Stage("bad", body + Helper)));
        Pipeline pipeline =
            Pipeline.From(Samples.Triangles(2)).Write(scratch["before.msh"]).Then("bad").Write(scratch["after.msh"]);

        string message = Assert.Throws<MeshHubException>(() => host.Run(pipeline)).Message;

        Assert.Contains("plugin 'faulty'", message);
        Assert.Contains(expected, message);
        Assert.Equal([scratch["faulty.dll"]], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void A_strategy_a_reader_a_writer_and_an_adapter_that_throw_are_named()
    {
        MeshHost host = HostWith(Build(scratch["faulty.dll"], """
            [Strategy("boom", ""), Format("boom", "", ".boom"), Geometry("boom", "", "boom")]
            public class Boom : IRefinementStrategy, IMeshReader, IMeshWriter, IGeometryAdapter
            {
                public FormatCapabilities Capabilities => new([CellShape.Triangle, CellShape.Line], MeshParts.All);
                public MeshEdit Refine(RefinementRequest request) => throw new FormatException("bang");
                public bool Recognizes(InputFile file) => throw new FormatException("bang");
                public Mesh Read(InputFile file) => throw new FormatException("bang");
                public void Write(Mesh mesh, OutputFile file) { file.Stream.WriteByte(1); throw new FormatException("bang"); }
                public IGeometry Open(string source, Func<Mesh> mesh, IHostContext context) => throw new FormatException("bang");
            }
            """));
        Pipeline start = Pipeline.From(Samples.Triangles(2));
        string file = scratch.Write("old.boom", "old");

        Assert.All(
            [start.Then("refine", ("strategy", "boom")), Pipeline.From(file), start.Write(file), start.With("geometry", "boom")],
            pipeline => Assert.Contains("plugin 'faulty' failed: bang",
                Assert.Throws<MeshHubException>(() => host.Run(pipeline)).Message));
        Assert.Equal("old", File.ReadAllText(file));
        Assert.Equal(8, host.Read(scratch.Write("nameless", Samples.Triangles(2), ("to", "msh"))).Cells.CountOf(2));
    }

    [Fact]
    public void Removing_a_folder_removes_its_formats_and_nothing_else_and_a_run_loads_only_what_it_uses()
    {
        foreach (string folder in Directory.GetDirectories(Path.Combine(Product.Folder, "plugins")))
            Cli.UserPlugins.Copy(folder, scratch["plugins/" + Path.GetFileName(folder)]);
        Directory.Delete(scratch["plugins/MeshHub.Formats.Stl"], recursive: true);
        var catalog = new PluginCatalog([], scratch["plugins"]);
        static IEnumerable<string> Titles(PluginCatalog of) => of.Plugins.SelectMany(plugin => plugin.Components)
            .Select(c => c.Title);
        Pipeline refine = Pipeline.From(Samples.Triangles(2)).Then("refine");

        new MeshHost(catalog).Run(refine.Write(scratch["out.msh"]));

        Assert.Equal(["format 'stl'"], Titles(Product.Host.Catalog).Except(Titles(catalog)));
        Assert.Equal(["MeshHub.Formats.Gmsh", "MeshHub.Plugins.Refine"],
            catalog.Plugins.Where(p => p.IsLoaded).Select(p => p.Name));
        Assert.Contains(".stl",
            Assert.Throws<UsageException>(() => new MeshHost(catalog).Run(refine.Write(scratch["out.stl"]))).Message);
    }

    [Fact]
    public void The_more_specific_place_wins_and_the_working_directory_is_not_searched()
    {
        foreach (string folder in new[] { ".meshhub/plugins/mine", "variable/shared", "given", "plugins/stray", "." })
            Build(scratch[$"{folder}/p.dll"], Stage("smooth", $"""context.Warn("from {folder}"); return mesh;"""));
        string Smooth(string variable, params string[] more) => Product.Execute(
            Product.Executable, ["grid", "out.msh", "--cells", "1,1", "then", "smooth", .. more], scratch.Folder,
            ("MESHHUB_PLUGINS", variable)).Succeeded().Errors;

        Assert.Contains("from given", Smooth("variable", "--plugins", "given"));
        Assert.Contains("from variable", Smooth("variable"));
        Assert.Contains("from .meshhub", Smooth(""));
        scratch.MeshHub("plugins", "remove", "mine").Succeeded();
        Assert.DoesNotContain("from", Smooth(""));
    }

    [Fact]
    public void A_one_file_plugin_is_compiled_once_for_each_version()
    {
        string Note(int value) => Stage("note", $"""context.Note("n", {value}); return mesh;""") + $"// {scratch.Folder}";
        (string Assembly, DateTime Written, double Value) Run()
        {
            MeshHost host = HostWith(scratch["note.cs"]);
            string assembly = host.Catalog.Plugins[0].AssemblyPath;
            RunResult result = host.Run(Pipeline.From(Samples.Triangles(1)).Then("note"));
            return (assembly, File.GetLastWriteTimeUtc(assembly), result.Steps[1].Notes["n"]);
        }

        scratch.Write("note.cs", Note(1));
        var first = Run();
        Assert.Equal(first, Run());
        File.WriteAllText(scratch["note.cs"], Note(2), System.Text.Encoding.Unicode);
        Assert.Equal((1, 2), (first.Value, Run().Value));
    }

    [Fact]
    public void A_compile_error_names_its_line_and_column()
    {
        string path = scratch.Write("typo.cs", Stage("typo", "\nreturn mash;"));

        Assert.StartsWith($"{path}:5:8: The name 'mash' does not exist",
            Assert.Throws<MeshHubException>(() => HostWith(path)).Message);
    }
}
