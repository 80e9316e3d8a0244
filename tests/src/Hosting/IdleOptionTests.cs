using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>An option that has no effect on a run gets a warning, and no other option does.</summary>
public sealed class IdleOptionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public IdleOptionTests() =>
        scratch.Write("in.msh", Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "2,2"))).Mesh);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("convert out.svg --png-color quality", "--png-color", "did you mean --svg-color")]
    [InlineData("convert out.vtu --msh-renumber", "--msh-renumber", "does not write format 'msh'")]
    [InlineData("convert out.dxf --dxf-tolerance 1", "--dxf-tolerance", "does not read format 'dxf'")]
    [InlineData("convert out.msh --to msh22 --msh-partitioned", "--msh-partitioned", "does not write")]
    [InlineData("refine out.msh --discrete-angle 30", "--discrete-angle", "adapter 'discrete'")]
    [InlineData("convert out.obj --binary", "--binary", "always written as text")]
    [InlineData("convert out.obj.gz --binary", "--binary", "always written as text")]
    [InlineData("convert out.exo --ascii", "--ascii", "always written as binary")]
    [InlineData("convert out.msh --compress", "--compress", ".gz")]
    [InlineData("convert out.vtu --compress --ascii", "--compress", "with --ascii")]
    [InlineData("refine out.msh --nested --strict", "--nested", "--geometry")]
    [InlineData("convert out.msh --max-cells 1", "--max-cells", "stages")]
    [InlineData("convert out.msh --resume", "--resume", "no batch")]
    [InlineData("transform out.msh --move 1,0 --axis 1,0,0", "transform: --axis", "needs --rotate")]
    [InlineData("transform out.msh --move 1,0 --center 1,0", "transform: --center", "--mirror, --scale or --rotate")]
    [InlineData("refine out.msh --cap 9", "refine: --cap", "needs --concentration")]
    [InlineData("refine out.msh --hanging", "refine: --hanging", "'uniform'")]
    [InlineData("order out.msh --order 1 --serendipity", "order: --serendipity", "--order 1")]
    [InlineData("extrude out.msh --along 0,0,1 --ratio 2", "extrude: --ratio", "one layer")]
    public void An_option_without_effect_is_named_with_the_reason(string line, string option, string reason)
    {
        string warning = Assert.Single(IdleOf(line));

        Assert.StartsWith($"{option} has no effect: ", warning);
        Assert.Contains(reason, warning);
    }

    [Theory]
    [InlineData("convert out.svg --svg-color quality")]
    [InlineData("convert out.msh --to msh22 --msh-renumber --binary --from msh")]
    [InlineData("convert out.inp --to calculix --inp-surfaces --ascii")]
    [InlineData("convert out.exo --binary")]
    [InlineData("convert out.pvd --compress --binary")]
    [InlineData("convert out.msh.gz --compress")]
    [InlineData("convert out.obj --binary=false --nested=no --threads 1")]
    [InlineData("refine out.msh --geometry auto --discrete-angle 30 --nested --max-cells 999")]
    [InlineData("refine out.msh --hanging --where x<0.5")]
    [InlineData("transform out.msh --rotate 0 --axis 1,0,0 --center 1,0")]
    public void An_option_that_gets_what_it_asks_for_has_no_warning(string line) => Assert.Empty(IdleOf(line));

    [Fact]
    public void A_pipeline_file_is_judged_as_a_whole_and_its_warnings_have_places()
    {
        string path = scratch.Write("job.yaml", """
            input: in.msh
            binary: true
            msh-renumber: true
            stages:
              - repeat: { count: 2, stages: [transform: { move: [1, 0], axis: [1, 0] }] }
            output:
              - a.obj
              - { path: b.msh, renumber: false, svg-width: 200 }
            """);

        string[] idle = Idle(Product.Host.Run(Pipeline.Load(path)).Warnings);

        Assert.Equal(["5 axis", "3 msh-renumber", "8 svg-width"],
            idle.Select(warning => warning[(path.Length + 1)..].Split(':', ' ')).Select(words => $"{words[0]} {words[3]}"));
    }

    [Fact]
    public void A_batch_warns_only_of_what_no_file_uses()
    {
        Directory.CreateDirectory(scratch["parts"]);
        scratch.Write("parts/a.msh", scratch.Read("in.msh"));
        scratch.Write("parts/b.dxf", scratch.Read("in.msh"));
        Pipeline batch = Pipeline.From(scratch["parts/*"]).With("dxf-tolerance", 0.1).With("pvd-time", 1).With("resume", true);

        IReadOnlyList<JobResult> jobs = Product.Host.RunBatch(batch.Write(scratch["out/*.vtu"]));
        File.Delete(scratch["out/a.vtu"]);
        IReadOnlyList<JobResult> resumed = Product.Host.RunBatch(batch.Write(scratch["out/*.vtu"]));

        Assert.Equal(2, jobs.Count);
        Assert.All(jobs, job => Assert.StartsWith("--pvd-time has", Assert.Single(Idle(job.Warnings))));
        Assert.Empty(Idle(resumed.SelectMany(job => job.Warnings)));
    }

    [Fact]
    public void A_users_strategy_is_seen_to_ignore_what_it_never_reads()
    {
        MeshHost host = TestPlugins.HostWith(TestPlugins.Build(scratch["own.dll"], """
            [Strategy("deaf", "Reads no option.")]
            public sealed class Deaf : IRefinementStrategy
            {
                public MeshEdit Refine(RefinementRequest request) => Subdivision.Uniform(request.Mesh);
            }

            [Strategy("heeding", "Reads them all.")]
            public sealed class Heeding : IRefinementStrategy
            {
                public MeshEdit Refine(RefinementRequest request) =>
                    Subdivision.RedGreen(request.Mesh, request.Context.SelectCells(request.Mesh), request.Hanging);
            }

            [Strategy("still", "Reads the levels only.", "derefine")]
            public sealed class Still : IDerefinementStrategy
            {
                public Mesh Derefine(DerefinementRequest request) => request.Levels > 0 ? request.Mesh : null;
            }
            """));
        string[] Ignored(string stage, params Setting[] options) =>
            [.. Idle(host.Run(Pipeline.From(scratch["in.msh"]).Then(stage, options)).Warnings)
                .Select(text => text.Split(' ')[1])];

        Assert.Equal(["--where", "--hanging"], Ignored("refine", ("strategy", "deaf"), ("where", "x < 0.5"), ("hanging", true)));
        Assert.Empty(Ignored("refine", ("strategy", "heeding"), ("where", "x < 0.5"), ("hanging", true)));
        Assert.Equal(["--size"], Ignored("derefine", ("strategy", "still"), ("levels", 1), ("size", 1)));
    }

    [Fact]
    public void Every_option_that_another_needs_exists() =>
        Assert.All(Product.Host.Catalog.Plugins.SelectMany(plugin => plugin.Components), owner =>
            Assert.Empty(owner.Options.Options.SelectMany(option => option.Declaration.Needs.Split(' '))
                .Except([.. owner.Options.Names, ""])));

    private static string[] Idle(IEnumerable<string> warnings) => [.. warnings.Where(text => text.Contains("no effect"))];

    // The line has a command, an output and options.
    private string[] IdleOf(string text)
    {
        string[] words = text.Split(' ');
        var line = new CommandLine(Product.Host.Catalog, words[0], words[2..]);
        Pipeline pipeline = Pipeline.From(scratch["in.msh"]) with { Settings = line.Settings, Steps = line.Stages };
        return Idle(Product.Host.Run(pipeline.Write(scratch[words[1]])).Warnings);
    }
}
