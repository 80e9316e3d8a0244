using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins.Loader;

namespace MeshHub.Hosting;

/// <summary>Loads a plugin into a context of its own, which shares the contract with the host.</summary>
internal static class PluginAssembly
{
    public static Assembly Load(string path, bool isBundled)
    {
        string folder = Path.GetDirectoryName(path)!;
        bool isFlat = isBundled && !Directory.Exists(Path.Combine(folder, "runtimes"));
        return (isFlat ? new FlatContext(folder) : ResolvingContext(path)).LoadFromAssemblyPath(path);
    }

    // McMaster's PluginLoader would also parse the host's runtime configuration with the JSON serializer, and load all
    // that the contract refers to. Together they take a third of a small run.
    private static AssemblyLoadContext ResolvingContext(string path) => new AssemblyLoadContextBuilder()
        .SetMainAssemblyPath(path)
        .IsLazyLoaded(true)
        .PreferDefaultLoadContextAssembly(typeof(Mesh).Assembly.GetName())
        .Build();

    // For a plugin whose libraries all lie beside it. It starts sooner, since it reads no dependency file.
    private sealed class FlatContext(string folder) : AssemblyLoadContext(Path.GetFileName(folder))
    {
        // The runtime falls back on the default context by itself, and then skips a slow check of the name.
        private static readonly Assembly? Contract =
            GetLoadContext(typeof(Mesh).Assembly) == Default ? null : typeof(Mesh).Assembly;

        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name == "MeshHub.Core" ? Contract
            : Path.Combine(folder, assemblyName.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path)
            : null;
    }
}
