using System.Text;

namespace MeshHub.Tests;

/// <summary>The base of tests on the files that a release has left in tests/Fixtures. Each test has its own copy.</summary>
public abstract class ReleaseFiles : IDisposable
{
    protected ReleaseFiles(string folder) => Cli.UserPlugins.Copy(PathOf(folder), Scratch.Folder);

    protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The full path of something in tests/Fixtures.</summary>
    protected static string PathOf(string name) => Path.Combine(Product.Root, "tests", "Fixtures", name);

    protected static string[] Names(string list) => list.Split(',', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A file as text with one character for each byte.</summary>
    protected string Bytes(string file) => Encoding.Latin1.GetString(File.ReadAllBytes(Scratch[file]));

    protected void Replace(string file, string old, string with)
    {
        Assert.Contains(old, Bytes(file));
        File.WriteAllBytes(Scratch[file], Encoding.Latin1.GetBytes(Bytes(file).Replace(old, with, StringComparison.Ordinal)));
    }

    /// <summary>Asserts that the history NAME.history takes NAME-fine back to the mesh NAME, with all its data.</summary>
    protected void AssertUndone(string name, string extension)
    {
        Mesh start = Scratch.Read($"histories/{name}{extension}");

        Mesh undone = Product.Host.Run(Pipeline.From(Scratch[$"histories/{name}-fine{extension}"])
            .With("history", Scratch[$"histories/{name}.history"]).Then("derefine", ("strategy", "undo"), ("levels", 2))).Mesh;

        var comparison = new Testing.MeshComparison(start, undone, MeshParts.All);
        Assert.Null(comparison.Geometry());
        Assert.Empty(comparison.Data());
    }
}
