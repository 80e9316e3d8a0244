using System.Text.Json;

namespace MeshHub.Tests;

/// <summary>The executable: arguments in; text, files and an exit status out.</summary>
public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CommandLineTests() => scratch.Write("in.msh", Samples.Tetrahedra(2, seed: 3));

    public void Dispose() => scratch.Dispose();

    // The input does not exist, so these are refused before it is opened.
    [Theory]
    [InlineData("refnie no.msh out.msh", "did you mean 'refine'")]
    [InlineData("refine no.msh out.msh then smoth", "did you mean 'smooth'")]
    [InlineData("refine no.msh out.msh --levles 2", "did you mean '--levels'")]
    [InlineData("refine no.msh out.msh --strategy longest-egde", "did you mean 'longest-edge'")]
    [InlineData("refine no.msh out.msh then smooth --iterations many", "expected a number, found 'many'")]
    [InlineData("refine no.msh out.msh --levels", "--levels needs a value")]
    [InlineData("refine no.msh out.msh smooth", "join stages with 'then'")]
    [InlineData("refine no.msh out.vtuu", "did you mean '.vtu'")]
    [InlineData("convert a.msh b.msh c.msh", "put its pattern in quotes: meshhub convert '*.msh' '*.vtu'")]
    [InlineData("convert no.msh", "OUT is missing")]
    [InlineData("convert no.msh out.msh --ascii --binary", "not both")]
    [InlineData("plugins instal x", "did you mean 'install'")]
    public void Wrong_usage_is_refused_before_any_work(string line, string expected) =>
        scratch.MeshHub(line.Split(' ')).FailedWith(2, expected);

    [Theory]
    [InlineData("a.msh b.vtu", "convert a.msh b.vtu")]
    [InlineData("a.msh", "info a.msh")]
    [InlineData("study.yaml", "run study.yaml")]
    [InlineData("part.step -3 -clmax 2 -o b.msh", "generate part.step b.msh --size 2")]
    [InlineData("a.msh -refine -bin -o b.msh", "refine a.msh b.msh --binary")]
    [InlineData("-in a.mesh -out b.mesh -hmax 0.1 -hgrad 1.3", "adapt a.mesh b.mesh --size 0.1 --gradation 1.3")]
    [InlineData("convert a.msh b.txt -o nastran", "convert a.msh b.txt --to nastran")]
    [InlineData("convert a.msh b.msh --format=msh22", "convert a.msh b.msh --to msh22")]
    [InlineData("coarsen a.msh b.msh --where x<1 then remesh", "derefine a.msh b.msh --where 'x<1' then adapt --size LENGTH")]
    [InlineData("convert a.msh --format vtu", "convert a.msh a.vtu")]
    [InlineData("a.msh -save -format msh2 -o b.msh", "convert a.msh b.msh --to msh22")]
    [InlineData("part.step -3 -clcurv 12 -order 2", "generate part.step part.msh --curvature 12 then order --order 2")]
    [InlineData("a.mesh -hsiz 0.1 -hmax 1 -nr -v 5", "adapt a.mesh a-out.mesh --size 0.1 --max-size 1 --feature-angle 180")]
    [InlineData("a.mesh -ls -sol a.sol -hsiz 1 -out b.mesh", "cut a.mesh b.mesh --at solution then adapt --size 1")]
    [InlineData("a.mesh -optim -noswap b.mesh", "smooth a.mesh b.mesh --method optimize")]
    [InlineData("ascii a.vtu", "convert a.vtu a.vtu --ascii")]
    [InlineData("a.msh -check", "check a.msh")]
    [InlineData("refine a.msh b.msh --size 2 mm", "refine a.msh b.msh --size 2")]
    [InlineData("transform a.msh b.msh --move 1mm,-2mm,0", "transform a.msh b.msh --move 1,-2,0")]
    [InlineData("group a.msh b.msh --name 2m --levles 1", "")]
    [InlineData("adapt a.msh b.msh --size 2mm", "adapt a.msh b.msh --size 2")]
    [InlineData("refine a.msh b.msh --levles 2", "")]
    [InlineData("refnie a.msh b.msh", "")]
    public void The_words_of_other_programs_get_the_command_in_ours(string line, string ours) => Assert.Equal(ours,
        Cli.ForeignWords.Advice(Product.Host.Catalog, line.Split(' ')).Split("try: meshhub ").Last());

    [Fact]
    public void An_error_quotes_what_was_typed_and_shows_the_way()
    {
        scratch.MeshHub("convert", "in.msh", "-o", "b.vtu").FailedWith(2, "no option '-o'; try: meshhub convert in.msh b.vtu");
        scratch.MeshHub("info", scratch.Write("part.step", "ISO-10303-21;\n")).FailedWith(1, "meshhub generate");
        Assert.Contains("--iterations", scratch.MeshHub("refine", "in.msh", "b.vtu", "then", "smooth", "--help").Output);
    }

    [Theory]
    [InlineData(".exo", ".dxf")]
    [InlineData("xy", "x")]
    [InlineData("hmax", "max-cells")]
    public void A_name_that_is_not_near_is_not_suggested(string given, string known) =>
        Assert.Empty(Spelling.Suggest(given, [known]));

    [Fact]
    public void A_chain_a_pipeline_file_code_and_one_thread_write_the_same_bytes()
    {
        scratch.Write("deep/job.yaml", """
            input: ../in.msh
            stages:
              - refine: { levels: 3 }
              - refine: { where: x < 0.2 }
              - smooth
            output: file.vtu
            """);
        string[] stages = ["--levels", "3", "then", "refine", "--where", "x < 0.2", "then", "smooth"];

        scratch.MeshHub(["refine", "in.msh", "chain.vtu", .. stages]).Succeeded();
        scratch.MeshHub(["--threads", "1", "refine", "in.msh", "one.vtu", .. stages]).Succeeded();
        scratch.MeshHub("run", "deep/job.yaml").Succeeded();
        Product.Host.Run(Pipeline.From(scratch["in.msh"]).With("threads", 5)
            .Then("refine", ("levels", 3)).Then("refine", ("where", "x < 0.2")).Then("smooth").Write(scratch["code.vtu"]));

        byte[] expected = File.ReadAllBytes(scratch["chain.vtu"]);
        Assert.All(["one.vtu", "deep/file.vtu", "code.vtu"], name => Assert.Equal(expected, File.ReadAllBytes(scratch[name])));
    }

    [Fact]
    public void The_summary_goes_to_standard_error_and_json_to_standard_output()
    {
        Outcome text = scratch.MeshHub("refine", "in.msh", "out.msh").Succeeded();
        Outcome json = scratch.MeshHub("refine", "in.msh", "out.stl", "--json").Succeeded();

        Assert.Equal("", text.Output);
        Assert.Matches(@"\nrefine +576 cells +least quality 0\.\d{3} +\d+\.\d\d s\n", text.Errors);
        Assert.DoesNotContain('\r', text.Errors);
        JsonElement summary = JsonDocument.Parse(json.Output).RootElement;
        Assert.Equal([96, 576, 192],
            summary.GetProperty("steps").EnumerateArray().Select(step => step.GetProperty("cells").GetInt32()));
        Assert.Contains(summary.GetProperty("warnings").EnumerateArray(), warning => warning.GetString().Contains("linear"));
        Assert.Equal(new(0, "", ""), scratch.MeshHub("refine", "in.msh", "out.msh", "--quiet"));
        scratch.MeshHub("convert", "in.msh", "strict.stl", "--strict").FailedWith(1, "--strict");
    }

    [Theory]
    [InlineData("stl")]
    [InlineData("vtp")]
    [InlineData("exo")]
    [InlineData("k")]
    [InlineData("cas")]
    [InlineData("foam")]
    [InlineData("vtu")]
    public void A_write_counts_the_cells_that_the_file_has(string extension)
    {
        RunResult run = Product.Host.Run(Pipeline.From(scratch["in.msh"]).Then("refine").Write(scratch[$"out.{extension}"]));

        Assert.Equal(scratch.Read($"out.{extension}").Cells.Count, run.Steps[^1].Cells);
    }

    [Fact]
    public void A_mesh_goes_through_pipes_and_redirections()
    {
        const string Script = """
            "$0" refine - - --to vtu < in.msh | "$0" convert - piped.msh
            { echo first; "$0" convert piped.msh - --to msh; echo last; } > joined
            """;

        Product.Execute("bash", ["-eo", "pipefail", "-c", Script, Product.Executable], scratch.Folder).Succeeded();

        Assert.Equal(384, scratch.Read("piped.msh").Cells.CountOf(3));
        Assert.Equal($"first\n{File.ReadAllText(scratch["piped.msh"])}last\n", File.ReadAllText(scratch["joined"]));
    }

    [Fact]
    public void Long_work_shows_progress_on_a_terminal_and_erases_it()
    {
        TestPlugins.Build(scratch["slow.dll"], TestPlugins.Stage("slow", """
            context.Progress(0.5);
            while (!File.Exists("seen")) Thread.Sleep(10);
            return mesh;
            """));

        string screen = scratch.Python("""
            import json, os, pty, signal, subprocess, sys
            signal.alarm(120)
            ours, theirs = pty.openpty()
            run = subprocess.Popen([sys.argv[1], 'slow', 'in.msh', 'out.msh', '--plugins', 'slow.dll'], stderr=theirs,
                                   env={**os.environ, 'NO_COLOR': '1', 'COLUMNS': '80'})
            screen = b''
            try:
                while b'write out.msh ' not in screen.split(b'\n', 1)[-1] or b'\n' not in screen:
                    screen += os.read(ours, 4096)
                    if b'slow [#' in screen: open('seen', 'w').close()
            finally:
                open('seen', 'w').close()
            assert run.wait() == 0
            print(json.dumps(screen.decode()))
            """, Product.Executable).GetString();

        Assert.Matches(@"(?s)read in.msh .*\r. slow \[#{10} {10}\] \d+\.\d s", screen);
        Assert.Matches(@"\r +\rslow ", screen);
    }

    [Fact]
    public void Help_lists_each_option_once()
    {
        string refine = scratch.MeshHub("refine", "--help").Succeeded().Output,
            group = scratch.MeshHub("help", "group").Succeeded().Output;

        Assert.All(["--levels N", "longest-edge", "--factor N", "The default is 2.", "--bulk X", "--strict"],
            text => Assert.Contains(text, refine));
        Assert.Single(group.Split('\n'), line => line.StartsWith("  --where", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("meshhub ref", "refine")]
    [InlineData("meshhub refine a b --strategy lo", "longest-edge")]
    [InlineData("meshhub refine a b then smooth --iter", "--iterations")]
    [InlineData("meshhub plugins new g", "geometry")]
    [InlineData("meshhub convert in", "")]
    public void Bash_completes_from_the_declarations(string typed, string expected)
    {
        const string Script = """
            source <("$0" completion bash)
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _meshhub "$0"
            echo -n "${COMPREPLY[*]}"
            """;

        Assert.Equal(expected,
            Product.Execute("bash", ["-c", Script, Product.Executable, .. typed.Split(' ')], scratch.Folder).Output);
    }
}
