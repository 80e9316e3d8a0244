using System.Text.Json;

namespace MeshHub.Tests;

/// <summary>A folder for one test, in which the executable and the outside judges run.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("meshhub-test-").FullName;

    /// <summary>The full path of a file here.</summary>
    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Write(string name, Mesh mesh, params Setting[] options)
    {
        Product.Host.Write(mesh, this[name], options);
        return this[name];
    }

    /// <summary>Copies the repository's examples/ here, so that running one leaves the checkout alone.</summary>
    public void CopyExamples()
    {
        foreach (string folder in Directory.GetDirectories(Path.Combine(Product.Root, "examples")))
        {
            string name = "examples/" + Path.GetFileName(folder);
            if (name != Manual.SampleFolder)
                Cli.UserPlugins.Copy(folder, this[name]);
        }
        Directory.CreateDirectory(this[Manual.SampleFolder]);
        foreach (string sample in Manual.SampleFiles)
            File.Copy(Path.Combine(Product.Root, sample), this[sample]);
    }

    public Mesh Read(string name) => Product.Host.Read(this[name]);

    public Outcome MeshHub(params string[] arguments) => Product.Execute(Product.Executable, arguments, Folder);

    /// <summary>Runs a script on the Python that has Gmsh, VTK, meshio and ezdxf, and parses its last line as JSON.</summary>
    public JsonElement Python(string script, params string[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("MESHHUB_TEST_PYTHON") ?? "/usr/bin/python3";
        string output = Product.Execute(python, ["-c", script, .. arguments], Folder).Succeeded().Output;
        return JsonDocument.Parse(output.TrimEnd().Split('\n')[^1] is { Length: > 0 } line ? line : "null").RootElement;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
