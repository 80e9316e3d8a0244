using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

public sealed class ViewCommandTests : IDisposable
{
    private const string OddName = "it's a $(touch x) %41 #1; <b>.msh";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_browser_gets_the_page_as_one_address_and_the_page_has_the_command_ready_to_paste()
    {
        scratch.Write(OddName, Samples.Triangles(2));
        string stale = scratch.Write(".meshhub/views/0123456789ab/old.html", "");
        string foreign = scratch.Write(".meshhub/views/a/b", "");
        Array.ForEach([stale, foreign], file => Directory.SetLastWriteTime(Path.GetDirectoryName(file), new(2001, 1, 1)));
        string[] words = ["view", OddName, "--geometry", "line(point=(0,0))", "--html-title", "a\tb"];
        string page = Run(words, ("BROWSER", Mock("my browser"))).Succeeded().Output.TrimEnd();
        Assert.Equal(page, Uri.UnescapeDataString(Assert.Single(Opened("my browser"))["file://".Length..]));
        Assert.Matches("^file:///[-A-Za-z0-9_./%]+$", Opened("my browser")[0]);
        Assert.Equal((false, true, false), (File.Exists(stale), File.Exists(foreign), File.Exists(scratch["x"])));

        string command =
            WebUtility.HtmlDecode(Regex.Match(File.ReadAllText(page), "id=\"command\">([^<]*)</code>").Groups[1].Value);
        Assert.Equal(words, Product.Execute("bash", ["-c", $"meshhub() {{ printf '%s\\n' \"$@\"; }}; {command}"], scratch.Folder)
            .Succeeded().Output.TrimEnd().Split('\n'));
    }

    [Fact]
    public void A_finished_page_is_opened_as_it_is_by_the_first_program_that_works()
    {
        scratch.Write("run.html", "as it is");
        string[] words = ["view", "run.html", "--geometry", "auto"];
        Outcome listed = Run(words, ("BROWSER", $"{scratch["missing"]}:{Mock("failing", 3)}:{Mock("good")} --app=%s -x"));
        Assert.Equal([$"--app=file://{scratch["run.html"]}", "-x"], Opened("good"));
        Assert.Contains("--geometry has no effect", listed.Succeeded().Errors);
        Assert.Contains("status 3", listed.Errors);

        Mock(OperatingSystem.IsMacOS() ? "open" : "xdg-open");
        Run(words, ("WAYLAND_DISPLAY", "mock"), ("PATH", scratch.Folder)).Succeeded();
        Assert.Equal([$"file://{scratch["run.html"]}"], Opened(OperatingSystem.IsMacOS() ? "open" : "xdg-open"));
        Assert.Equal("as it is", File.ReadAllText(scratch["run.html"]));
    }

    [Fact]
    public void Without_a_browser_it_says_where_the_page_is()
    {
        scratch.Write("run.html", "");
        Outcome outcome = Run(["view", "run.html", "--json"], ("PATH", scratch.Folder)).Succeeded();
        JsonElement json = JsonDocument.Parse(outcome.Output).RootElement;
        Assert.Equal(scratch["run.html"], json.GetProperty("page").GetString());
        Assert.False(json.GetProperty("opened").GetBoolean());
        Assert.Contains("no browser was opened", outcome.Errors);
        Run(["view", "gone.html"]).FailedWith(1, "gone.html", "no such file");
    }

    [Theory]
    [InlineData(@"C:\parts\a.msh", @"C:\parts\a.msh")]
    [InlineData("x < 1", "\"x < 1\"")]
    [InlineData("${name} it's", "'${name} it''s'")]
    [InlineData("", "\"\"")]
    public void Words_are_quoted_for_the_shells_of_Windows(string word, string quoted) =>
        Assert.Equal(quoted, ShellWords.ForWindows(word));

    private Outcome Run(string[] words, params (string, string)[] environment) => Product.Execute(Product.Executable, words,
        scratch.Folder, [("BROWSER", ""), ("DISPLAY", ""), ("WAYLAND_DISPLAY", ""), .. environment]);

    // A program that notes its arguments beside itself.
    private string Mock(string name, int status = 0)
    {
        string path = scratch.Write(name, $"#!/bin/sh\nprintf '%s\\n' \"$@\" > \"$0.log\"\nexit {status}\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return path;
    }

    private string[] Opened(string name) => File.ReadAllLines(scratch[name + ".log"]);
}
