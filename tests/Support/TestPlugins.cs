using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace MeshHub.Tests;

/// <summary>Builds plugins in this process, which takes milliseconds where <c>dotnet build</c> takes seconds.</summary>
public static class TestPlugins
{
    /// <summary>
    /// Compiles a source to an assembly at that path, against the framework, MeshHub.Core and other assemblies.
    /// </summary>
    public static string Build(string path, string source, params string[] libraries)
    {
        string name = Path.GetFileNameWithoutExtension(path);
        MetadataReference[] references = [.. SourceCompiler.References
            .Where(known => libraries.Append(path).All(library => Path.GetFileName(library) != Path.GetFileName(known.Display)))
            .Concat(libraries.Select(library => MetadataReference.CreateFromFile(library)))];
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, SourceCompiler.Compile(name + ".cs", source, name, references));
        return path;
    }

    /// <summary>The source of a stage whose method, of <c>mesh</c> and <c>context</c>, has that body.</summary>
    public static string Stage(string name, string body) => $$"""
        [Stage("{{name}}", "A stage of a test.")]
        public sealed class {{name}}Stage : IStage
        {
            public Mesh Run(Mesh mesh, IStageContext context) { {{body}} }
        }

        """;

    public static MeshHost HostWith(params string[] paths) =>
        new(new PluginCatalog(paths, Path.Combine(Product.Folder, "plugins")));

    // The tests neither see the plugins of whoever runs them nor write to that home folder.
    [ModuleInitializer]
    internal static void LeaveTheUserAlone()
    {
        Environment.SetEnvironmentVariable("MESHHUB_HOME", Path.Combine(AppContext.BaseDirectory, "home"));
        Environment.SetEnvironmentVariable("MESHHUB_PLUGINS", null);
    }
}
