using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins.Loader;

namespace MeshHub.Hosting;

/// <summary>Loads a plugin into a context of its own, which shares the contract with the host.</summary>
internal static class PluginAssembly
{
    // McMaster's PluginLoader would also parse the host's runtime configuration with the JSON serializer, and load all
    // that the contract refers to. Together they take a third of a small run.
    public static Assembly Load(string path) => Context(path).LoadFromAssemblyPath(path);

    /// <summary>Makes a context and drops it, so that the first real one is quick.</summary>
    public static void Prepare() => Context(typeof(Mesh).Assembly.Location);

    private static AssemblyLoadContext Context(string path) => new AssemblyLoadContextBuilder()
        .SetMainAssemblyPath(path)
        .IsLazyLoaded(true)
        .PreferDefaultLoadContextAssembly(typeof(Mesh).Assembly.GetName())
        .Build();
}
