using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>How a program ended.</summary>
public sealed record Outcome(int Status, string Output, string Errors)
{
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"exit status {Status}: {Errors}{Output}");
        return this;
    }

    /// <summary>Asserts that status, and beside warnings and finished steps one error line that has all the words.</summary>
    public void FailedWith(int status, params string[] words)
    {
        Assert.True(Status == status, $"exit status {Status}: {Errors}");
        string line = Assert.Single(Errors.Split('\n'), text => !Regex.IsMatch(text, @"^$|^warning: |\d cells .* \d+\.\d\d s"));
        Assert.StartsWith("error: ", line);
        Assert.All(words, word => Assert.Contains(word, line));
    }
}

/// <summary>MeshHub as built: in this process through <see cref="Host"/>, or as the executable.</summary>
public static class Product
{
    public static string Root { get; } = BuildSetting("RepositoryRoot");

    /// <summary>The build's own folder, or the published one that MESHHUB_TEST_FOLDER names.</summary>
    public static string Folder { get; } =
        Environment.GetEnvironmentVariable("MESHHUB_TEST_FOLDER") ?? BuildSetting("ExecutableFolder");

    public static string Executable { get; } = Path.Combine(Folder, OperatingSystem.IsWindows() ? "meshhub.exe" : "meshhub");

    public static MeshHost Host { get; } = new(new PluginCatalog([], Path.Combine(Folder, "plugins")));

    /// <summary>Runs one stage on a mesh in memory.</summary>
    public static Mesh Stage(this Mesh mesh, string stage, params Setting[] options) => mesh.RunStage(stage, options).Mesh;

    /// <summary>Runs a program to its end, which must come within five minutes.</summary>
    public static Outcome Execute(string program, IEnumerable<string> arguments, string folder,
        params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["MESHHUB_HOME"] = Path.Combine(folder, ".meshhub");
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        using Process process = Process.Start(start);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not end");
        }
        return new(process.ExitCode, output.Result, errors.Result);
    }

    private static string BuildSetting(string key) =>
        typeof(Product).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == key).Value;
}
