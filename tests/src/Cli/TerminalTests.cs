using System.Text.RegularExpressions;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>Width and colour.</summary>
public sealed class TerminalTests
{
    [Theory]
    [InlineData("  --size X  The length of the edges.", "  --size X  The length of\n            the edges.")]
    [InlineData("  --a-long-option X  Its own line.", "  --a-long-option X\n      Its own line.")]
    [InlineData("  --on cells|points|sides|all", "  --on cells|points|sides|\n      all")]
    [InlineData("please see /a/path/that/is/far/too/long/for/it", "please see\n    /a/path/that/is/far/too/long/for/it")]
    [InlineData("group  入口入口入口入口 入口入口", "group  入口入口入口入口\n       入口入口")]
    public void Text_is_broken_between_words_and_goes_on_below_its_column(string text, string expected) =>
        Assert.Equal(expected, Screen.Fit(text, 26));

    [Theory]
    [InlineData("xterm", "", false, true)]
    [InlineData("xterm", "1", false, false)]
    [InlineData("dumb", "", true, false)]
    [InlineData("", "", false, false)]
    [InlineData("", "", true, true)]
    public void The_environment_decides_on_colour(string term, string noColour, bool isWindows, bool expected) =>
        Assert.Equal(expected, Screen.AllowsColour(name => name == "TERM" ? term : noColour, isWindows));

    [Fact]
    public void Users_text_can_neither_colour_nor_command_a_terminal()
    {
        string table =
            Terminal.Table([["a\e[2J\u009B\uFDD5\u202E", "b\r"]], ink: (_, column) => column == 0 ? Ink.Name : Ink.None);

        Assert.Equal("\e[36ma [2J   \e[0m  b", Inks.Render(table, inColour: true));
        Assert.Equal("a [2J     b\n ", Inks.Render(table + "\n\e", inColour: false));
    }

    [Fact]
    public void A_narrow_terminal_gets_lines_that_fit_and_colour_unless_a_program_reads()
    {
        using var scratch = new Scratch();
        scratch.Write("in.msh", Samples.Tetrahedra(2, seed: 3));

        string[] screens = [.. scratch.Python("""
            import fcntl, json, os, pty, struct, subprocess, sys, termios
            def screen(line):
                ours, theirs = pty.openpty()
                fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack('HHHH', 24, 44, 0, 0))
                run = subprocess.Popen([sys.argv[1], *line.split()], stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs,
                                       env={**os.environ, 'TERM': 'xterm', 'NO_COLOR': '', 'COLUMNS': ''})
                os.close(theirs)
                text = b''
                try:
                    while chunk := os.read(ours, 4096): text += chunk
                except OSError:
                    pass
                assert run.wait() == 0
                return text.decode()
            print(json.dumps([screen('info in.msh'), screen('refine in.msh a.stl'), screen('convert in.msh a.stl --json')]))
            """, Product.Executable).EnumerateArray().Select(screen => screen.GetString())];

        Assert.All(screens[..2], screen => Assert.Contains("\e[36m", screen));
        Assert.All(screens[..2].SelectMany(screen => Regex.Replace(screen, @"\e(\[[0-9;?]*[a-z]|=)", "").Split('\r', '\n')),
            line => Assert.True(line.Length <= 44, line));
        Assert.Contains("warning: ", screens[2]);
        Assert.DoesNotMatch(@"\e\[[0-9;]*m", screens[2]);
    }
}
