using System.Diagnostics;

namespace MeshHub.Tests;

/// <summary>Whatever ends a run, the old output, its companion and the history stay whole, and nothing is left behind.</summary>
public sealed class FaultTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Dictionary<string, byte[]> before;

    // The writer gets half-way, says so, and then never returns nor looks at the cancellation.
    private const string StuckWriter = """
        [Format("stuck", "", ".stuck")]
        public class Stuck : IMeshWriter
        {
            public FormatCapabilities Capabilities => new([], MeshParts.All) { IsView = true };
            public void Write(Mesh mesh, OutputFile file)
            {
                file.Stream.WriteByte(1);
                file.CreateCompanion("old.companion").WriteByte(2);
                Console.WriteLine("ready");
                Thread.Sleep(120_000);
            }
        }
        """;

    public FaultTests()
    {
        scratch.Write("in.msh", Samples.Tetrahedra(4));
        Product.Host.Run(Pipeline.From(scratch["in.msh"]).With("history", scratch["old.history"]).Then("refine")
            .Write(scratch["old.msh"]));
        scratch.Write("old.stuck", "old");
        scratch.Write("old.companion", "old");
        before = Files();
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_truncated_or_missing_input_gives_one_line()
    {
        File.WriteAllBytes(scratch["cut.msh"], before["in.msh"][..(before["in.msh"].Length / 3)]);

        scratch.MeshHub("refine", "cut.msh", "old.msh").FailedWith(1, "cut.msh");
        File.Delete(scratch["cut.msh"]);
        scratch.MeshHub("refine", "cut.msh", "old.msh").FailedWith(1, "cut.msh", "no such file");
        scratch.MeshHub("refine", "in.msh", "nowhere/out.msh").FailedWith(1, "nowhere/out.msh", "folder does not exist");
        Assert.Equal(before, Files());
    }

    // The runtime's own double mapping of code is a file too, which the limit would stop.
    [Theory]
    [InlineData("ulimit -f 64; DOTNET_EnableWriteXorExecute=0 $0 refine old.msh old.msh --history old.history", "old.msh")]
    [InlineData("$0 refine old.msh /dev/full --to msh --history old.history", "No space left")]
    [InlineData("$0 refine old.msh - --to msh --history old.history > /dev/full", "No space left")]
    [InlineData("$0 refine old.msh - --to msh --history old.history | head -c 10", "Broken pipe")]
    public void A_full_disk_or_a_closed_pipe_fails_the_run(string script, string expected)
    {
        Product.Execute("bash", ["-o", "pipefail", "-c", script, Product.Executable], scratch.Folder)
            .FailedWith(1, "cannot be written", expected);

        Assert.Equal(before, Files());
    }

    [Fact]
    public void A_signal_ends_even_a_stuck_plugin_and_the_next_run_clears_up_after_a_kill()
    {
        using var elsewhere = new Scratch();
        string[] arguments =
            ["refine", "old.msh", "old.stuck", "--history", "old.history", "--quiet", "--plugins",
                TestPlugins.Build(elsewhere["stuck.dll"], StuckWriter)];

        Assert.Equal((130, "error: interrupted; no unfinished output was written\n"), Signal("INT", arguments, WaitForReady));
        Assert.Equal(before, Files());

        Assert.Equal(137, Signal("KILL", arguments, WaitForReady).Status);
        Assert.Equal(before, Files().Where(file => !file.Key.EndsWith(".part", StringComparison.Ordinal)).ToDictionary());
        Assert.NotEqual(before.Count, Files().Count);
        scratch.MeshHub("convert", "in.msh", "next.msh").Succeeded();
        File.Delete(scratch["next.msh"]);
        Assert.Equal(before, Files());

        static void WaitForReady(Process process) => Assert.Equal("ready", process.StandardOutput.ReadLine());
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void A_signal_ends_the_solver_too(string signal)
    {
        using var elsewhere = new Scratch();
        string job = elsewhere.Write("job.yaml", $"""
            input: {scratch["in.msh"]}
            stages:
              - output: {scratch["old.msh"]}
              - exec: [sh, -c, 'echo $$ > new; mv new pid; exec sleep 120']
            """);

        int status = Signal(signal, ["run", job, "--allow-exec"], process =>
        {
            while (!File.Exists(elsewhere["pid"]))
                Assert.False(process.WaitForExit(10));
        }).Status;

        Assert.Equal(130, status);
        Assert.False(Directory.Exists($"/proc/{File.ReadAllText(elsewhere["pid"]).Trim()}/cwd"));
        Assert.Equal(before, Files());
    }

    [Fact]
    public void The_output_may_be_the_input_also_through_a_link()
    {
        File.CreateSymbolicLink(scratch["link.msh"], "in.msh");
        Product.Execute("chmod", ["600", "in.msh"], scratch.Folder).Succeeded();

        scratch.MeshHub("refine", "in.msh", "in.msh", "then", "refine", "--group", "none").FailedWith(1, "none");
        Assert.Equal(before["in.msh"], Files()["in.msh"]);
        scratch.MeshHub("refine", "in.msh", "link.msh").Succeeded();

        Assert.Equal(before["old.msh"], Files()["in.msh"]);
        Assert.Equal("in.msh", new FileInfo(scratch["link.msh"]).LinkTarget);
        Assert.Equal("600\n", Product.Execute("stat", ["-c", "%a", "in.msh"], scratch.Folder).Output);
    }

    private Dictionary<string, byte[]> Files() =>
        Directory.GetFiles(scratch.Folder).ToDictionary(Path.GetFileName, File.ReadAllBytes);

    // Whatever started the tests may ignore some signals, which its children would inherit.
    private (int Status, string Errors) Signal(string signal, string[] arguments, Action<Process> wait)
    {
        string[] words = ["--default-signal=INT,HUP", Product.Executable, .. arguments];
        using Process process = Process.Start(new ProcessStartInfo("env", words)
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_EnableDiagnostics"] = "0" },
        });
        wait(process);
        Product.Execute("sh", ["-c", $"kill -{signal} {process.Id}"], scratch.Folder).Succeeded();
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, errors);
    }
}
