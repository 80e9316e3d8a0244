namespace MeshHub.Tests;

/// <summary>How a solver's program is found, and how its arguments pass through the interpreter of batch files.</summary>
public sealed class ProgramStartTests : IDisposable
{
    private const string WindowsEndings = ".COM;.EXE;.BAT;.CMD;.VBS;.PY";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("python3.11", "second/python3.11.exe")]
    [InlineData("ccx_2.20", "first/ccx_2.20.cmd")]
    [InlineData("ccx_2.20.exe", "second/ccx_2.20.exe")]
    [InlineData("abaqus", "second/abaqus.bat")]
    [InlineData("both", "first/both.exe")]
    [InlineData("script", null)]
    public void Windows_adds_the_ending_of_a_program_even_to_a_name_with_a_dot(string name, string? expected)
    {
        foreach (string file in ("first/ccx_2.20.cmd first/abaqus first/both.bat first/both.exe first/script.py " +
            "second/python3.11.exe second/ccx_2.20.exe second/abaqus.bat").Split(' '))
            scratch.Write(file, "");
        var search = new ProgramSearch(string.Join(Path.PathSeparator, scratch["first"], "", $"\"{scratch["second"]}\""),
            WindowsEndings);

        Assert.Equal(expected is null ? null : scratch[expected], search.Find(name));
    }

    [Fact]
    public void A_path_gets_its_ending_too_so_that_one_pipeline_serves_both_systems()
    {
        scratch.Write("solve.sh", "");
        scratch.Write("solve.sh.cmd", "");

        Assert.Equal(scratch["solve.sh.cmd"], new ProgramSearch("", WindowsEndings).Require("./solve.sh", scratch.Folder));
        Assert.Equal(scratch["solve.sh"], new ProgramSearch("", null).Require("./solve.sh", scratch.Folder));
    }

    [Fact]
    public void A_file_that_may_not_be_run_does_not_hide_a_program_later_on_the_path()
    {
        scratch.Write("first/solver", "");
        Product.Execute("chmod", ["+x", scratch.Write("second/solver", "")], scratch.Folder).Succeeded();

        Assert.Equal(scratch["second/solver"],
            new ProgramSearch(scratch["first"] + Path.PathSeparator + scratch["second"], null).Find("solver"));
    }

    [Fact]
    public void Only_plain_words_reach_a_batch_file_without_quotes() => Assert.Equal(
        """
        /d /e:on /v:off /s /c ""C:\My tools\run.bat" -i C:\work\ "job=a" "" "R&D (2)" "a|b>c^" "!x!" "Träger""
        """,
        BatchFile.CommandLine(@"C:\My tools\run.bat", ["-i", @"C:\work\", "job=a", "", "R&D (2)", "a|b>c^", "!x!", "Träger"],
            @"C:\work"));

    [Theory]
    [InlineData("run.bat", "6\" pipe", "C:", "quotation mark")]
    [InlineData("run.bat", "%TEMP%", "C:", "% sign")]
    [InlineData(@"C:\100%\run.bat", "a", "C:", "% sign")]
    [InlineData("run.bat", "two\nlines", "C:", "line break")]
    [InlineData("run.bat", @"C:\My work\", "C:", "backslash")]
    [InlineData("run.bat", "a", @"\\server\share", "network folder")]
    public void What_a_batch_file_would_not_get_as_it_is_written_is_refused(string script, string word, string folder,
        string cause) =>
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => BatchFile.CommandLine(script, [word], folder)).Message);

    [Fact]
    public void A_command_too_long_for_a_batch_file_is_refused() => Assert.Contains("characters",
        Assert.Throws<MeshHubException>(() => BatchFile.CommandLine("run.bat", [new('a', 9000)], "C:")).Message);
}
