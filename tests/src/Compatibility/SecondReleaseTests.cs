using System.Text.RegularExpressions;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>The decks, histories, pipelines, command lines and plugin of release 2 still work.</summary>
public sealed partial class SecondReleaseTests() : ReleaseFiles("release-2")
{
    private static readonly Lazy<MeshHost> Host = new(() => TestPlugins.HostWith(PathOf("release-2/plugin.cs")));

    [Theory]
    [InlineData("fine.inp", "")]
    [InlineData("fine.inp", "refine --hanging")]
    [InlineData("fine-versionless.inp", "refine --hanging")]
    public void A_refined_deck_goes_through_a_further_run_and_CalculiX_finds_the_exact_answer(string file, string stages)
    {
        using var run = new Calculix(Bytes($"decks/{file}"), stages);

        run.AssertExact(run["displacements"][0], at => [at.X / 2, 0, 0]);
        Assert.Equal(stages == "" ? 1 : 2, run.Mesh.Hanging.Count);
        Assert.Equal(stages == "" ? 3 : 5, run.Mesh.Group("seam").Members.Length);
        Assert.Equal(7, run.Mesh.Group("far end").Tag);
        Assert.Equal(stages == "", run.Text == Bytes($"decks/{file}"));
    }

    [Theory]
    [InlineData("fine.bdf")]
    [InlineData("fine-versionless.bdf")]
    public void A_refined_Nastran_deck_goes_through_a_further_run_with_its_load_supports_and_constraints(string file)
    {
        Mesh mesh = Product.Host.Run(Pipeline.From(Scratch[$"decks/{file}"]).With("model", true)
            .Then("refine", ("hanging", true)).Write(Scratch["out.bdf"], ("nastran-field", "free"))).Mesh;
        NastranDeck deck = new NastranDeck(Bytes("out.bdf")).Valid();

        Assert.Equal((2, 7), (mesh.Hanging.Count, mesh.Group("far end").Tag));
        Assert.Equal([new(1, 0.25, 0), new(1, 0.75, 0), new(2, 0.5, 0), new(2, 1, 0)],
            deck.Hanging().Select(grid => deck.Grids[grid]).OrderBy(at => (at.X, at.Y)));
        Assert.Equal(deck.GridsWhere(at => at.X == 0), deck.Supports(1, '1').Keys);
        MeshAssert.Close(10, deck.Resultant(2).Force.X);
    }

    [Theory]
    [InlineData("inp")]
    [InlineData("bdf")]
    public void A_history_takes_a_refined_deck_back_to_its_first_mesh(string kind)
    {
        Product.Host.Run(Pipeline.From(Scratch[$"decks/fine.{kind}"]).With("model", true)
            .With("history", Scratch[$"decks/fine-{kind}.history"]).Then("derefine").Write(Scratch[$"back.{kind}"]));
        Mesh back = Scratch.Read($"back.{kind}");

        MeshAssert.SameCells(Scratch.Read($"decks/job.{kind}"), back);
        Assert.Equal(0, back.Hanging.Count);
    }

    [Theory]
    [InlineData("second-order")]
    [InlineData("ids")]
    [InlineData("directed")]
    public void A_history_takes_its_mesh_back_to_the_start(string name) => AssertUndone(name, ".vtu");

    [Fact]
    public void A_note_gives_elements_their_former_type_back()
    {
        Product.Host.Run(Pipeline.From(Scratch["decks/retyped.inp"]).With("history", Scratch["decks/retyped.history"])
            .Then("derefine").Write(Scratch["back.inp"]));

        Assert.Equal(2, Scratch.Read("back.inp").Group("CPE4R").Members.Length);
    }

    [Fact]
    public void The_pipeline_of_stages_meets_its_own_assertions()
    {
        Product.Host.Run(Pipeline.Load(Scratch["pipelines/stages.yaml"]));

        Assert.Contains("TYPE=CPE3", Bytes("pipelines/joined.inp"));
        Assert.Contains("*NODE +", Bytes("pipelines/joined.k"));
    }

    [Theory]
    [InlineData("version: 2\nfuture: { of: [ours] }", "stages.yaml:2:1: .*version 2.*update MeshHub$")]
    [InlineData("version: first", "stages.yaml:2:1: 'version' is .* 1$")]
    public void A_pipeline_of_another_version_is_refused(string version, string message)
    {
        Replace("pipelines/stages.yaml", "version: 1", version);

        Assert.Matches(message, Assert.Throws<UsageException>(() => Pipeline.Load(Scratch["pipelines/stages.yaml"])).Message);
    }

    [Fact]
    public void The_pipeline_with_a_solver_meets_its_own_assertions_and_reports_its_loops_to_the_plugin()
    {
        Product.Host.Run(Pipeline.Load(Scratch["pipelines/solver.yaml"]).With("allow-exec", true));

        Assert.StartsWith("reach: 100 100 100 on 6 15 45, grows False\n", Bytes("pipelines/loop.log"));
        Assert.True(File.Exists(Scratch["pipelines/work/stages.yaml"]) && File.Exists(Scratch["pipelines/work/job.frd"]));
    }

    [Fact]
    public void Each_command_line_does_what_it_did()
    {
        string command = "";
        List<string> failures = [];
        foreach (string line in File.ReadLines(Scratch["commands.txt"]).Where(line => line is [not '#', ..]))
        {
            command = line[0] == ' ' ? command : line;
            if (Record.Exception(() => Follow(line)) is { } failure)
                failures.Add($"{command}\n{failure.Message}");
        }
        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    [Fact]
    public void View_writes_its_page_and_says_where()
    {
        string said = Product.Execute(Product.Executable, ["view", "meshes/hut.inp", "--report", "page.html", "--json"],
            Scratch.Folder, ("BROWSER", "true")).Succeeded().Output;

        Assert.Matches("\"page\": \".*page.html\",\\s+\"opened\": true", said);
        Assert.Contains("the porch", Bytes("page.html"));
    }

    [Fact]
    public void The_plugins_model_follows_the_mesh()
    {
        File.Move(Scratch["decks/one.rig"], Scratch["one.dat"]);

        RunResult run = Host.Value.Run(Pipeline.From(Scratch["one.dat"]).With("model", true).Then("refine")
            .Then("field", ("name", "f"), ("value", 1)).Write(Scratch["fine.rig"]));

        Assert.EndsWith("a rig has no fields", Assert.Single(run.Warnings));
        Assert.Equal("""
            cells 5
            springs 1 in 1
            hold 3, of them new 1
            load on 3: 2 2 4
            sides 2, children 4
            heirs 5 of 5, blends 5
            first new node 101

            """, Bytes("fine.rig"));
    }

    [Fact]
    public void The_plugins_reader_reports_a_loss_and_its_writer_a_warning()
    {
        Pipeline bare = Pipeline.From(Scratch["decks/one.rig"]);

        Assert.Contains("skipped the supports",
            Assert.Throws<MeshHubException>(() => Host.Value.Run(bare.With("strict", true))).Message);
        Assert.EndsWith("the rig has no model", Assert.Single(Host.Value.Run(Pipeline.From(Host.Value.Run(bare).Mesh)
            .With("strict", true).Write(Scratch["bare.rig"])).Warnings));
    }

    [Fact]
    public void The_plugins_folder_is_written_and_read()
    {
        Scratch.Write("store/shelf/stale", "");
        Mesh points = Samples.Quads(1);

        Host.Value.Write(points, Scratch["store/a.shelf"]);

        Assert.Equal(points.Points, Host.Value.Read(Scratch["store"]).Points);
        Assert.False(File.Exists(Scratch["store/shelf/stale"]));
    }

    [Fact]
    public void The_plugins_stages_work_with_the_new_pieces()
    {
        Scratch.Write("skin.stl", Samples.Tetrahedra(1));

        RunResult strips = Host.Value.Run(Pipeline.From(Samples.Quads(2)).Then("survey").Then("strips").Then("twice"));

        Assert.Equal((16, 30), (strips.Mesh.Cells.CountOf(2), strips.Mesh.Points.Length));
        Assert.Equal("dimension 2, diagonal 1.414, layer cells 0, jacobian 1, materials 1, weights 1, supports 4, collapsed 1, " +
            "swept 1, sliding 3, along 1", string.Join(", ", strips.Steps.Single(step => step.Name == "survey").Notes
            .Select(note => FormattableString.Invariant($"{note.Key} {note.Value:G4}"))));
        MeshAssert.Close(1, Host.Value.Run(Pipeline.From(Scratch["skin.stl"]).Then("cone")).Mesh.TotalMeasure());
    }

    [GeneratedRegex("'(?<word>[^']*)'|(?<word>[^ ]+)")]
    private static partial Regex Word();

    // A line of commands.txt. A process for each would spend all its time starting.
    private void Follow(string line)
    {
        if (line[0] != ' ')
        {
            string[] words = [.. Word().Matches(line).Skip(1).Select(match => match.Groups["word"].Value)
                .Select(word => word is ['.', '/', .. var path] ? Scratch[path] : word)];
            Assert.Equal(0, Commands.Run(Host.Value, [.. words, "--quiet"], CancellationToken.None));
        }
        else if (line.Trim().Split(' ', 3) is [var file, "has", var text])
            Assert.Contains(text, Bytes(file));
        else
            Product.Host.Run(Pipeline.From(Scratch[line.Split(':')[0].Trim()]).Assert(line.Split(':', 2)[1]));
    }
}
