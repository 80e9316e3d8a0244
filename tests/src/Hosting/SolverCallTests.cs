namespace MeshHub.Tests;

/// <summary>What exec hands to a solver, what it takes back, and what it refuses to take for a result.</summary>
public sealed class SolverCallTests : IDisposable
{
    // A bar of stiffness 1000, held at x = 0 and pulled at x = 1 with a stress of 10.
    private const string Model = """
        *MATERIAL, NAME=M
        *ELASTIC
        1000, 0
        *SOLID SECTION, ELSET=body, MATERIAL=M
        *STEP
        *STATIC
        *BOUNDARY
        x0, 1, 3
        *DLOAD
        x1, P, -10
        *NODE FILE
        U
        *EL FILE
        S
        *END STEP

        """;

    private readonly Scratch scratch = new();

    private static Mesh Bar { get; } = FoamCase.WithSides(Meshes.Of(CellShape.Hexahedron, [.. Samples.Hexahedra(2).Points],
        [.. Samples.Hexahedra(2).Cells.Find(CellShape.Hexahedron).Nodes]), "sides")
            .Stage("group", ("name", "body"), ("where", "true"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void CalculiX_gets_the_whole_model_and_the_mesh_keeps_model_and_history_across_the_call()
    {
        string deck = WriteDeck("job.inp", Model);

        RunResult result = Run("""
            input: job.inp
            model: true
            stages:
              - exec: &solve { command: [ccx, job], mesh: job.inp, to: calculix, result: job.frd }
              - refine
              - exec: *solve
              - assert: points == 125 and abs(max("DISP") - 0.01) < 1e-7 and abs(peak("STRESS") - 10) < 1e-2
              - derefine
              - exec: *solve
            """);

        Assert.Equal(27, result.Mesh.Points.Length);
        Assert.All(result.Mesh.Points.Index(), at =>
            Assert.Equal(at.Item.X / 100, result.Mesh.Values("DISP")[3 * at.Index], 1e-7));
        Assert.Empty(result.Warnings);
        Assert.Equal(deck, File.ReadAllText(scratch["job.inp"]));
        Assert.False(File.Exists(scratch["job.frd"]));
    }

    [Theory]
    [InlineData("[ccx, job]", "MATERIAL=M", "MATERIAL=none", "it said: *ERROR reading *SOLID SECTION")]
    [InlineData("[ccx, other]", "", "", "it said: *ERROR in readinput: cannot open file other.inp")]
    [InlineData("[sh, -c, 'ccx job > log; true']", "*END STEP", "*END STEP\n*STEP\n*STATIC\n*BOUNDARY\nnone,1\n*END STEP",
        "left 'job.frd' unfinished")]
    [InlineData("[sh, -c, 'ccx job > log; head -n 20 job.frd > cut; mv cut job.frd']", "", "", "cannot be used: job.frd:")]
    public void A_failure_of_CalculiX_is_no_result(string command, string old, string wrong, string expected)
    {
        WriteDeck("job.inp", old.Length == 0 ? Model : Model.Replace(old, wrong));

        Assert.Contains(expected, Failure($$"""
            input: job.inp
            model: true
            stages:
              - exec: { command: {{command}}, mesh: job.inp, to: calculix, result: job.frd }
            """));
    }

    [Theory]
    [InlineData("echo ' *ERROR in solver'; cp given.csv u.csv", "", "although its exit status is 0; it said: *ERROR in solver")]
    [InlineData("echo no luck >&2; cp given.csv u.csv", ", fail-on: [diverged, no luck]", "it said: no luck")]
    [InlineData("cp given.csv v.csv", "", "did not write 'u.csv'; it wrote v.csv")]
    [InlineData("true", ", folder: kept", "did not write 'u.csv', which is as it was before")]
    [InlineData("sed s/1$/nan/ given.csv > u.csv", "", "wrote no finite value to 'u.csv'")]
    public void A_complaint_or_an_old_file_is_no_result(string script, string keys, string expected)
    {
        scratch.Write("given.csv", "x,u\n0,1\n");
        scratch.Write("kept/u.csv", "x,u\n0,2\n");

        Assert.Contains(expected, Failure(Calling(script, $"files: given.csv, result: u.csv{keys}")));
        Assert.True(File.Exists(scratch["kept/u.csv"]));
    }

    [Fact]
    public void The_mesh_itself_is_no_result() =>
        Assert.Contains("as it was before", Failure(Calling("true", "mesh: a.vtu, result: a.vtu")));

    [Theory]
    [InlineData("result: ../u.csv", "is a name within the solver's folder")]
    [InlineData("folder: ., mesh: in.msh", "the mesh would replace the input")]
    [InlineData("files: in.msh, mesh: in.msh", "would replace the copy of")]
    [InlineData("files: none.inp", "none.inp: no such file")]
    [InlineData("files: ., folder: work", "holds the solver's folder")]
    [InlineData("resutl: u.csv", "did you mean 'result'")]
    public void Mistakes_in_the_keys_are_named(string keys, string expected) =>
        Assert.Contains(expected, Failure(Calling("true", keys)));

    [Fact]
    public void Of_the_files_that_match_a_pattern_the_last_new_one_is_taken_in_a_folder_with_any_name()
    {
        const string Folder = "a b;$(touch x)'";
        scratch.Write($"{Folder}/step_11.csv", "x,u\n0,11\n");

        Mesh mesh = Run(Calling("for n in 9 10; do printf \"x,u\\n0,$n\\n\" > step_$n.csv; done",
            $"folder: \"{Folder}\", result: step_*.csv")).Mesh;

        Assert.All(mesh.Values("u"), value => Assert.Equal(10, value));
        Assert.Equal(4, Directory.GetFiles(scratch[Folder]).Length);
    }

    [Fact]
    public void A_field_that_the_solver_does_not_bring_again_is_dropped()
    {
        scratch.Write("kept/next.csv", "x,u,v\n0,1,2\n");
        string call = Calling("mv next.csv u.csv; printf \"x,u\\n0,3\\n\" > next.csv", "folder: kept, result: u.csv");

        RunResult result = Run($"{call}\n  - refine\n{call.Split('\n')[^1]}");

        Assert.Equal(3, result.Mesh.Values("u")[0]);
        Assert.DoesNotContain(result.Mesh.Fields, field => field.Name == "v");
        Assert.Contains(result.Warnings, warning => warning.Contains("did not write 'v' again"));
    }

    [Theory]
    [InlineData("out.e")]
    [InlineData("out.xdmf")]
    public void A_result_with_its_own_name_and_order_comes_back_with_the_geometry_kept(string name)
    {
        Mesh disc = Samples.Triangles(2).Moved(p => new Vec3(Math.Cos(p.Y), Math.Sin(p.Y), 0) * (1 + p.X));
        Mesh solved = disc.Shuffled(1).Stage("field", ("name", "T"), ("on", "points"), ("value", "x * y"));
        Directory.CreateDirectory(scratch["given"]);
        scratch.Write($"given/{name}", new Mesh(solved.Points, solved.Cells) { Fields = [solved.FieldNamed("T")] });
        string call = Calling("cp given/* .", $"files: given, result: {name}");
        scratch.Write("in.msh", disc);

        RunResult result =
            Run($"geometry: circle(radius=2)\n{call}\n  - assert: abs(max(\"T\") - 2 * sin(2)) < 1e-12\n  - refine");

        Assert.Equal(5, result.Mesh.Points.Count(point => Math.Abs(point.Length - 2) < 1e-12));
    }

    [Fact]
    public void OpenFOAM_brings_back_its_latest_new_time_and_never_the_initial_values()
    {
        using var foam = new FoamCase();
        Mesh mesh = FoamCase.WithSides(Samples.Hexahedra(2));
        foam.Write(mesh).SolveHeat();
        Directory.Move(foam.Scratch["2"], foam.Scratch["9"]);
        Pipeline Call(string program, params Setting[] keys) => Pipeline.From(mesh).With("allow-exec", true).Then("refine").Exec(
            ["env", $"WM_PROJECT_DIR={Environment.GetEnvironmentVariable("WM_PROJECT_DIR") ?? "/usr/share/openfoam"}", program],
            [("mesh", "case.foam"), ("result", "case.foam"), .. keys]);
        Setting[] copies = [("files", foam.Scratch["0"]), ("files", foam.Scratch["system"]), ("files", foam.Scratch["constant"])];

        foreach (Setting[] keys in (Setting[][])[copies, [("folder", foam.Scratch.Folder)]])
        {
            Mesh solved = Product.Host.Run(Call("laplacianFoam", keys)).Mesh;

            Assert.All(solved.Body(), cell => Assert.Equal(300 + (100 * solved.Center(cell).X), solved.Values("T")[cell], 1e-6));
            Assert.Contains("has no new time",
                Assert.Throws<MeshHubException>(() => Product.Host.Run(Call("true", keys))).Message);
        }
    }

    private string WriteDeck(string name, string model)
    {
        scratch.Write(name, Bar, ("to", "calculix"));
        string sets = string.Concat(Enumerable.Range(0, Bar.Points.Length).Where(point => Bar.Points[point].X == 0)
            .Select(point => $"{Bar.PointNumber(point)}\n"));
        string deck = $"{File.ReadAllText(scratch[name])}*NSET, NSET=x0\n{sets}{model}";
        scratch.Write(name, deck);
        return deck;
    }

    private string Calling(string script, string keys)
    {
        scratch.Write("in.msh", Samples.Triangles(1));
        return $"input: in.msh\nstages:\n  - exec: {{ command: [sh, -c, '{script.Replace("'", "''")}'], {keys} }}";
    }

    private RunResult Run(string pipeline) =>
        Product.Host.Run(Pipeline.Load(scratch.Write("job.yaml", pipeline)).With("allow-exec", true));

    private string Failure(string pipeline) => Assert.ThrowsAny<MeshHubException>(() => Run(pipeline)).Message;
}
