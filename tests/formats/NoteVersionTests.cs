using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>The line that gives our notes a version, in decks that are included, joined and written again and again.</summary>
public sealed class NoteVersionTests : IDisposable
{
    private const string Line = "meshhub notes version 1", Newer = "meshhub notes version 2";

    private const string Strip = """
        *NODE
        1, 0, 0
        2, 1, 0
        3, 2, 0
        4, 0, 1
        5, 1, 1
        6, 2, 1
        *ELEMENT, TYPE=CPS4, ELSET=plate
        1, 1, 2, 5, 4
        2, 2, 3, 6, 5

        """;

    private const string Bulk = """
        BEGIN BULK
        GRID,1,,0.,0.,0.
        GRID,2,,1.,0.,0.
        GRID,3,,2.,0.,0.
        GRID,4,,0.,1.,0.
        GRID,5,,1.,1.,0.
        GRID,6,,2.,1.,0.
        CQUAD4,1,1,1,2,5,4
        CQUAD4,2,1,2,3,6,5

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.inp")]
    [InlineData("a.bdf")]
    [InlineData("a.cdb")]
    [InlineData("a.obj")]
    [InlineData("a.ply")]
    public void One_version_line_stands_before_the_first_note(string name)
    {
        scratch.Write(name, Samples.Quads(2));
        for (int round = 0; round < 2; round++)
        {
            string text = File.ReadAllText(scratch[name]);
            Assert.Equal(1, Regex.Count(text, "notes version"));
            Assert.StartsWith(Line, text[text.IndexOf("meshhub", StringComparison.Ordinal)..]);
            scratch.Write(name, scratch.Read(name));
        }
    }

    [Theory]
    [InlineData("job.inp", "** meshhub refine job.inp fine.inp\n" + Strip)]
    [InlineData("job.bdf", "$ meshhub refine job.bdf fine.bdf\nSOL 101\nCEND\n" + Bulk + "ENDDATA\n")]
    public void A_model_has_one_version_line_after_any_number_of_runs_and_none_without_notes(string name, string deck)
    {
        scratch.Write(name, deck);
        Assert.Equal(deck, Rewrite(name));
        for (int round = 1; round <= 3; round++)
        {
            string refined = Rewrite(name, run => run.Then("refine", ("where", "x < 0.9"), ("hanging", true))
                .Then("group", ("name", $"round {round}"), ("where", "x > 1")));

            Assert.Equal(1, Regex.Count(refined, Line));
            Assert.Equal(Line, Regex.Match(refined, "meshhub (?!refine).*").Value);
            Assert.StartsWith(deck.Split('\n')[0], refined);
            Assert.Equal(refined, Rewrite(name));
        }
        Assert.NotEmpty(scratch.Read(name).GroupsNamed("round 1"));
    }

    [Fact]
    public void Instances_go_on_sharing_a_part_that_has_notes()
    {
        scratch.Write("job.inp", $"*PART, NAME=P\n{Strip}** meshhub elset plate name=plate tag=4\n*END PART\n*ASSEMBLY\n" +
            "*INSTANCE, NAME=A, PART=P\n*END INSTANCE\n*INSTANCE, NAME=B, PART=P\n0, 5, 0\n*END INSTANCE\n*END ASSEMBLY\n");

        string refined = Rewrite("job.inp", run => run.Then("refine"));

        Assert.StartsWith($"** {Line}\n*PART", refined);
        Assert.Equal((1, 1), (Regex.Count(refined, Line), Regex.Count(refined, @"\*PART")));
        Assert.Equal(refined, Rewrite("job.inp"));
    }

    [Fact]
    public void A_note_in_a_part_is_about_the_set_of_that_part_in_each_instance()
    {
        scratch.Write("job.inp", $"*PART, NAME=P\n** meshhub elset plate name=the%20lid tag=4\n{Strip}*END PART\n" +
            $"*PART, NAME=Q\n{Strip}*END PART\n*INSTANCE, NAME=A, PART=P\n*END INSTANCE\n" +
            "*INSTANCE, NAME=B, PART=P\n0, 5, 0\n*END INSTANCE\n*INSTANCE, NAME=C, PART=Q\n0, 9, 0\n*END INSTANCE\n");

        Assert.Equal([("A.the lid", 4), ("B.the lid", 4), ("C.plate", null)],
            scratch.Read("job.inp").Groups.Where(group => group.Role == "").Select(group => (group.Name, group.Tag)));
    }

    [Theory]
    [InlineData("inp", Line, Newer, "first,set_2,third")]
    [InlineData("inp", "", Newer, "first,set_2,third")]
    [InlineData("inp", Newer, "", "set_1,second,set_3")]
    [InlineData("inp", Newer, Line, "set_1,second,set_3")]
    [InlineData("inp", Line + ",,,", Line + "\0", "first,second,third")]
    [InlineData("bdf", Line, Newer, "first,set_2,third")]
    [InlineData("bdf", "", Newer, "first,set_2,third")]
    [InlineData("bdf", Newer, "", "set_1,second,set_3")]
    [InlineData("bdf", Newer, Line, "set_1,second,set_3")]
    [InlineData("bdf", Line, Line, "first,second,third")]
    public void An_included_file_has_a_version_of_its_own(string kind, string outer, string inner, string names)
    {
        (string sign, string start, string include, string end) = kind == "inp"
            ? ("**", Strip, "*INCLUDE, INPUT=more.inp", "")
            : ("$", Bulk, "INCLUDE 'more.bdf'", "ENDDATA\n");
        string Set(int id, string name) => kind == "inp"
            ? $"** meshhub nset set_{id} name={name}\n*NSET, NSET=set_{id}\n{id}\n"
            : $"$ meshhub set {id} name={name}\nSET3,{id},GRID,{id}\n";
        string Names(Mesh mesh) => string.Join(',', mesh.Groups.Where(group => group.Kind == GroupKind.Points)
            .OrderBy(group => group.Members[0]).Select(group => group.Name));
        scratch.Write($"more.{kind}", $"{sign} {inner}\n{Set(2, "second")}");
        string job = scratch.Write($"job.{kind}", $"{start}{sign} {outer}\n{Set(1, "first")}{include}\n{Set(3, "third")}{end}");

        RunResult read = Product.Host.Run(Pipeline.From(job));
        string whole = Rewrite($"job.{kind}");
        RunResult again = Product.Host.Run(Pipeline.From(job));

        Assert.Equal(names, Names(read.Mesh));
        Assert.Equal(outer == Newer ? [job] : inner == Newer ? [scratch[$"more.{kind}"]] : [],
            read.Warnings.Select(warning => warning.Split(": MeshHub's notes in it have version 2, ")[0]));
        Assert.Equal(1, Regex.Count(whole, "notes version"));
        Assert.Equal(names, Names(again.Mesh));
        Assert.Empty(again.Warnings);
    }

    [Fact]
    public void Each_of_several_joined_files_keeps_its_version()
    {
        static string Part(string version, int n) =>
            $"#{version}\n#meshhub g p{n} name=part%20{n}\nv 0 0 {n}\nv 1 0 {n}\nv 0 1 {n}\ng p{n}\nf -3 -2 -1\n";

        RunResult read = Product.Host.Run(Pipeline.From(scratch.Write("all.obj",
            Part("", 1) + Part(Newer, 2) + Part(Line, 3) + Part(Newer, 4) + Part(Line, 5))));

        Assert.Equal(["part 1", "p2", "part 3", "p4", "part 5"], read.Mesh.Groups.Select(group => group.Name));
        Assert.Single(read.Warnings);
    }

    [Fact]
    public void The_hidden_lines_of_a_newer_version_are_comments()
    {
        scratch.Write("job.inp", $"{Strip}** {Newer}\n** meshhub> *NCOPY\n");

        Assert.Equal(2, scratch.Read("job.inp").Cells.Count);
        Assert.Equal(Strip, Rewrite("job.inp"));
    }

    // Grid 2 is declared to hang although it lies on neither parent's midpoint. The others are the user's ties.
    [Theory]
    [InlineData("MPC,1,4,1,1.,1,1,-1.\n$ meshhub hanging\nMPC,1,2,1,1.,4,1,-.5\n,,6,1,-.5\n$ meshhub end\n")]
    [InlineData("$ meshhub hanging\nMPC,1,2,1,1.,4,1,-.5\n,,6,1,-.5\n$ meshhub end\nMPC,1,4,1,1.,1,1,-1.\n")]
    [InlineData("MPC,1,4,1,1.,1,1,-1.\nINCLUDE 'hanging.bdf'\nMPC,1,6,1,1.,3,1,-1.\n")]
    public void The_note_on_hanging_nodes_covers_exactly_the_constraints_after_it_in_its_own_file(string cards)
    {
        scratch.Write("hanging.bdf", "$ meshhub hanging\nMPC,1,2,1,1.,4,1,-.5\n,,6,1,-.5\n");
        scratch.Write("job.bdf", Bulk + cards + "ENDDATA\n");

        Assert.Equal([1], scratch.Read("job.bdf").Hanging.Children);
    }

    private string Rewrite(string name, Func<Pipeline, Pipeline> stages = null)
    {
        Pipeline run = Pipeline.From(scratch[name]).With("model", true);
        Product.Host.Run((stages?.Invoke(run) ?? run).Write(scratch[name]));
        return File.ReadAllText(scratch[name]);
    }
}
