using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>What was written for or by release 1 still works.</summary>
public sealed class FirstReleaseTests() : ReleaseFiles("release-1")
{
    private const string CellGroups = "Größe 1,right,low,outer wall", AllGroups = CellGroups + ",anchors,outlet";
    private const string AllFields = "flow speed,heat,mass,part,stress,energy";
    private static readonly Lazy<MeshHost> Host = new(() => TestPlugins.HostWith(PathOf("release-1/plugin.cs")));

    [Theory]
    [InlineData("plate.msh", AllGroups, AllFields, MeshParts.All)]
    [InlineData("plate22.msh", AllGroups, AllFields, MeshParts.All)]
    [InlineData("plate.vtu", AllGroups, AllFields, MeshParts.All)]
    [InlineData("plate.vtk", AllGroups, AllFields, MeshParts.All)]
    [InlineData("plate.xdmf", AllGroups, AllFields, MeshParts.All)]
    [InlineData("plate.inp", AllGroups, "", MeshParts.Numbers | MeshParts.Hanging)]
    [InlineData("plate.bdf", CellGroups + ",anchors", "", MeshParts.Numbers | MeshParts.Hanging)]
    [InlineData("plate.mesh", CellGroups + ",anchors", "flow speed,mass,part", MeshParts.None)]
    [InlineData("plate.su2", CellGroups, "", MeshParts.None)]
    [InlineData("plate.obj", CellGroups, "", MeshParts.None)]
    [InlineData("plate.ply", "", "flow speed", MeshParts.None)]
    public void A_mesh_file_opens_with_all_that_it_was_given(string file, string groups, string fields, MeshParts parts)
    {
        Mesh plate = Host.Value.Run(Pipeline.Empty.Then("plate")).Mesh;
        Mesh given = plate with
        {
            Groups = [.. Names(groups).SelectMany(plate.GroupsNamed)],
            Fields = [.. Names(fields).Select(plate.FieldNamed)],
            CellEntities = parts.HasFlag(MeshParts.Entities) ? plate.CellEntities : default,
            Periodic = parts.HasFlag(MeshParts.Periodic) ? plate.Periodic : default,
            Hanging = parts.HasFlag(MeshParts.Hanging) ? plate.Hanging : default,
        };

        RunResult read = Product.Host.Run(Pipeline.From(Scratch[$"meshes/{file}"]));

        Assert.Empty(read.Warnings);
        Assert.Equal(plate.TotalMeasure(), read.Mesh.TotalMeasure());
        Assert.Empty(new MeshComparison(given, read.Mesh, parts | MeshParts.GroupNames | MeshParts.GroupTags).Data());
        Assert.All(given.Fields, field => Assert.Equal(field.Rule, read.Mesh.FieldNamed(field.Name).Rule));
        if (parts == MeshParts.All)
            Assert.Equal("A plate", read.Mesh.Metadata["title"]);
    }

    // The description in VTK and XDMF files is JSON as a list of bytes: these are 'n":1' and 'n":2'.
    [Theory]
    [InlineData("plate.msh", "$MeshHub\n1\n", "$MeshHub\n2\n")]
    [InlineData("plate22.msh", "$MeshHub\n1\n", "$MeshHub\n2\n")]
    [InlineData("plate.vtu", "111 110 34 58 49", "111 110 34 58 50")]
    [InlineData("plate.vtk", "111 110 34 58 49", "111 110 34 58 50")]
    [InlineData("plate.xdmf", "111 110 34 58 49", "111 110 34 58 50")]
    [InlineData("plate.mesh", "MeshHub 1 ", "MeshHub 2 ")]
    [InlineData("plate.su2", "MeshHub 1 ", "MeshHub 2 ")]
    public void Metadata_of_a_newer_version_is_left_out_with_one_warning(string file, string version, string newer)
    {
        Replace($"meshes/{file}", version, newer);

        RunResult read = Product.Host.Run(Pipeline.From(Scratch[$"meshes/{file}"]));

        Assert.Contains("version 2, which needs a newer MeshHub", Assert.Single(read.Warnings));
        Assert.Equal(8, read.Mesh.TotalMeasure());
    }

    [Theory]
    [InlineData("plate.inp")]
    [InlineData("plate.bdf")]
    [InlineData("plate.obj")]
    public void A_note_without_a_version_may_gain_words(string file)
    {
        Replace($"meshes/{file}", " tag=3 ", " later=word tag=3 ");

        Assert.Equal(3, Assert.Single(Scratch.Read($"meshes/{file}").GroupsNamed("outer wall")).Tag);
    }

    [Theory]
    [InlineData("red-green")]
    [InlineData("bisection")]
    [InlineData("block")]
    public void A_history_takes_its_mesh_back_to_the_start(string name) => AssertUndone(name, ".msh");

    [Fact]
    public void A_history_of_a_newer_version_is_refused()
    {
        Replace("histories/block.history", "MeshHub history 1", "MeshHub history 2");

        string message = Assert.Throws<MeshHubException>(() => AssertUndone("block", ".msh")).Message;

        Assert.Matches("block.history: .*version 2.*update MeshHub$", message);
    }

    [Fact]
    public void The_pipeline_runs_and_meets_its_own_assertions()
    {
        Pipeline pipeline = Pipeline.Load(Scratch["pipeline.yaml"], ("meshhub", Product.Executable)).With("allow-exec", true);

        Assert.Empty(Product.Host.Run(pipeline).Warnings);

        Assert.Equal([24, 96, 384, 384, 384],
            ((string[])["disc-1.vtu", "disc-2.vtu", "disc.vtu", "text.msh", "packed.xml"])
                .Select(file => Scratch.Read(file).Cells.Count));
        Assert.StartsWith("$MeshFormat\n2.2 0", File.ReadAllText(Scratch["text.msh"]));
        Assert.Contains("compressor=", File.ReadAllText(Scratch["packed.xml"]));
        Assert.True(File.Exists(Scratch["report.html"]) && File.Exists(Scratch["disc.history"]));
    }

    [Fact]
    public void The_plugins_stage_gets_an_option_of_each_type()
    {
        RunResult result = Host.Value.Run(Pipeline.Empty.Then("plate", ("height", 4)).Then("lift",
            ("by", "x"), ("way", "straight-down"), ("shift", new Vec3(1, 0, 0)), ("factors", "2,3"), ("room", 50),
            ("other", Scratch["disc.msh"]), ("figure", "chosen"), ("complain", true), ("where", "x > 2")));

        Assert.Equal(new Box(new(1, 0, -24), new(5, 4, 0)), Box.Of(result.Mesh.Points));
        Assert.Equal((2, 6), (result.Steps[^1].Notes["chosen"], result.Steps[^1].Notes["other"]));
        Assert.Equal(["lift: as asked"], result.Warnings);
    }

    [Fact]
    public void The_plugins_geometry_strategies_and_format_work_together()
    {
        Host.Value.Run(Pipeline.From("rim").With("rim-radius", 3).Then("fan").Then("refine").Write(Scratch["round.soup"]));
        Mesh round = Host.Value.Read(Scratch["round.soup"]);
        Mesh square = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "1,1"), ("simplices", true))).Mesh;
        Mesh split = Host.Value.Run(Pipeline.From(square).Then("refine", ("strategy", "flat"))).Mesh;

        // A regular polygon of twelve corners has three times the square of its radius.
        MeshAssert.Close(27, round.TotalMeasure());
        Assert.Equal(4, split.Cells.CountOf(2));
        MeshAssert.SameCells(square, Host.Value.Run(Pipeline.From(split).Then("derefine", ("strategy", "back"))).Mesh);
    }
}
