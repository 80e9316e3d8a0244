using System.Globalization;

namespace MeshHub.Tests;

/// <summary>Loops, assertions, solvers, batches, and running from code.</summary>
public sealed class PipelineRunTests : IDisposable
{
    private static readonly Pipeline Square = Pipeline.From(Samples.Triangles(2));
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Repeat_stops_at_its_condition_and_numbers_its_outputs()
    {
        Pipeline Loop(int count) =>
            Square.Repeat(count, round => round.Then("refine").Write(scratch["r${round}.msh"]), "points > 100");

        Assert.Empty(Product.Host.Run(Loop(9)).Warnings);
        Assert.Equal([25, 81, 289], Directory.GetFiles(scratch.Folder).Order().Select(path => scratch.Read(path).Points.Length));
        Assert.Contains("after 2 rounds, 'points > 100' does not hold: points is 81", Product.Host.Run(Loop(2)).Warnings[0]);
        Assert.Throws<MeshHubException>(() => Product.Host.Run(Loop(2).With("strict", true)));
    }

    [Theory]
    [InlineData("cells == 16 and points == 9 and dimension == 2 and inverted == 0")]
    [InlineData("abs(measure - 1) < 1e-12 and abs(min_quality - sqrt(3) / 2) < 1e-12 and mean_quality < 0.87")]
    [InlineData("""min("linear") == -2 and max("linear") == 3 and sum("material") == 64 and mean("material") == 8""")]
    [InlineData("""count("x < 0.5") == 4 and members("wall") == 8 and abs(norm("2") - sqrt(32)) < 1e-12""")]
    public void Conditions_see_the_figures_of_the_mesh(string condition)
    {
        Product.Host.Run(Square.Assert(condition));

        Pipeline opposite = Square.Write(scratch["early.msh"]).Assert($"not ({condition})");
        Assert.Contains("does not hold", Assert.Throws<MeshHubException>(() => Product.Host.Run(opposite)).Message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Exec_passes_its_words_unchanged_and_attaches_the_result()
    {
        const string Word = "two words; $(echo no) > 'x' *";
        scratch.Write("in.msh", Samples.Triangles(2));
        scratch.Write("solve.py", """
            import sys, meshio
            open('word', 'w').write(sys.argv[3])
            rows = (f'{x},{y},{x * y}\n' for x, y, z in meshio.read(sys.argv[1]).points)
            open(sys.argv[2], 'w').write('x,y,u\n' + ''.join(rows))
            """);
        string path = scratch.Write("job.yaml", """
            input: in.msh
            stages:
              - exec: { command: [/usr/bin/python3, solve.py, "${mesh}", "${result}", "${word}"], result: u.csv }
            """);

        Mesh mesh = Product.Host.Run(Pipeline.Load(path, ("word", Word)).With("allow-exec", true)).Mesh;

        Assert.Equal(mesh.Points.Select(point => point.X * point.Y), mesh.FieldNamed("u").Last.Reals);
        Assert.Equal(Word, File.ReadAllText(scratch["word"]));
    }

    [Theory]
    [InlineData("sh", "echo diverged >&2; exit 3", 60, "failed with exit status 3; it last said: diverged")]
    [InlineData("sh", "true", 60, "did not write ${result}")]
    [InlineData("sh", "sleep 120", 0.1, "was ended at its time limit of 0.1 s")]
    [InlineData("no-such-solver", "", 60, "there is no program 'no-such-solver' on PATH")]
    public void A_solver_that_fails_ends_the_run(string program, string script, double seconds, string expected)
    {
        Pipeline pipeline = Square.With("allow-exec", true).Exec([program, "-c", script, "${result}"], ("timeout", seconds));

        Assert.Contains(expected, Assert.Throws<MeshHubException>(() => Product.Host.Run(pipeline)).Message);
    }

    [Fact]
    public void One_bad_file_does_not_stop_a_batch_and_a_rerun_skips_the_finished_ones()
    {
        scratch.Write("in/b.msh", "$MeshFormat\n4.1");
        scratch.Write("in/deep/notes.txt", "");
        scratch.Write("in/a.msh", Samples.Triangles(1));
        scratch.Write("in/deep/a.MSH", Samples.Triangles(2));
        string[] arguments = ["refine", "in/**/*.msh", "out/*.vtu", "--resume"];

        Outcome first = scratch.MeshHub(arguments);
        scratch.Write("in/b.msh", Samples.Triangles(3));
        File.SetLastWriteTimeUtc(scratch["out/a.vtu"], DateTime.UtcNow.AddDays(-1));
        Outcome second = scratch.MeshHub(arguments).Succeeded();

        Assert.Equal(1, first.Status);
        Assert.Matches("^error: in/b.msh(.|\n)*2 done, 0 skipped, 1 failed", first.Errors);
        Assert.Matches("in/deep/a.MSH +skipped\n2 done, 1 skipped, 0 failed", second.Errors);
        Assert.Equal([8, 72, 32], "a b deep/a".Split(' ').Select(name => scratch.Read($"out/{name}.vtu").Cells.CountOf(2)));
    }

    [Fact]
    public void A_batch_refuses_one_output_for_two_inputs_and_does_not_feed_on_its_outputs()
    {
        scratch.Write("a.msh", Samples.Triangles(1));
        scratch.Write("b.msh", Samples.Triangles(1));
        Pipeline all = Pipeline.From(scratch["*.msh"]);

        Assert.Contains("would both be written",
            Assert.Throws<UsageException>(() => Product.Host.RunBatch(all.Write(scratch["x.vtu"]))).Message);
        Product.Host.RunBatch(all.Write(scratch["*-copy.msh"]));
        Assert.Equal(2, Product.Host.RunBatch(all.Write(scratch["*-copy.msh"])).Count);
    }

    [Fact]
    public void Code_sees_progress_and_can_cancel()
    {
        using var cancellation = new CancellationTokenSource();
        List<RunProgress> seen = [];
        var progress = new Watcher(news =>
        {
            seen.Add(news);
            if (news is { Step: "refine", Share: 0.5 })
                cancellation.Cancel();
        });
        Pipeline pipeline = Square.Write(scratch["early.msh"]).Then("refine", ("levels", 4)).Then("smooth");

        Assert.ThrowsAny<OperationCanceledException>(() => Product.Host.Run(pipeline, progress, cancellation.Token));

        Assert.Contains(new("refine", 0.25), seen);
        Assert.DoesNotContain(seen, news => news.Step == "smooth");
        Assert.Empty(Directory.GetFiles(scratch.Folder));
        Assert.Equal(25, Product.Host.Run(Square.Then("refine")).Mesh.Points.Length);
    }

    [Fact]
    public void A_run_ignores_the_culture_of_the_program_around_it()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;

        var error =
            Assert.Throws<MeshHubException>(() => Product.Host.Run(Square.With("max-cells", 1000).Then("refine", ("levels", 9))));

        Assert.Contains("--max-cells is 1,000", error.Message);
        Assert.Same(german, CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
    }

    private sealed class Watcher(Action<RunProgress> see) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => see(value);
    }
}
