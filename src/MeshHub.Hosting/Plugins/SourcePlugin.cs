using System.Text;

namespace MeshHub.Hosting;

/// <summary>
/// A plugin that is one C# file. Its assembly is cached under a hash of the file's name and text, the contract and the
/// runtime, so the compiler is loaded only when one of those has changed.
/// </summary>
internal static class SourcePlugin
{
    private const int MostBytes = 16 << 20, KeptDays = 30;

    public static bool IsSource(string path) =>
        path.EndsWith(".cs", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    /// <summary>The path of the compiled assembly, or a failure that names the line.</summary>
    public static string Compile(string path)
    {
        string text = Read(path), name = Path.GetFileNameWithoutExtension(path);
        string key = Hash($"{typeof(Mesh).Module.ModuleVersionId} {Environment.Version.Major} {name} {text}");
        string cache = Path.Combine(PluginCatalog.Home, "cache"), assembly = Path.Combine(cache, key, key + ".dll");
        if (File.Exists(assembly))
            return assembly;

        byte[] image = SourceCompiler.Compile(path, text, key);
        try
        {
            Store(image, assembly);
            Prune(cache);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A home folder may be read-only, as on the nodes of a cluster.
            if (!File.Exists(assembly))
                Store(image, assembly = Path.Combine(FolderOfThisProcess(), key + ".dll"));
        }
        return assembly;
    }

    private static string Read(string path)
    {
        using var file = InputFile.Open(path, _ => { });
        byte[] bytes = file.Length <= MostBytes ? new byte[file.Length] : throw file.Error("a one-file plugin is at most 16 MiB");
        file.ReadAt(0, bytes);
        return TextDecoding.Decode(bytes);
    }

    // FNV-1a. A cryptographic hash would load the system's TLS library, which takes longer than a small run.
    private static string Hash(string text)
    {
        UInt128 hash = new(0x6C62272E07BB0142, 0x62B821756295C58D), prime = new(0x1000000, 0x13B);
        foreach (byte value in Encoding.UTF8.GetBytes(text))
            hash = (hash ^ value) * prime;
        return hash.ToString("x32", null);
    }

    // Renamed into place, since another run may be looking for the same assembly.
    private static void Store(byte[] image, string assembly)
    {
        string temporary =
            Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(assembly)!).FullName, Path.GetRandomFileName());
        File.WriteAllBytes(temporary, image);
        File.Move(temporary, assembly, overwrite: true);
    }

    // Every edit of a plugin leaves an assembly behind.
    private static void Prune(string cache)
    {
        foreach (DirectoryInfo entry in new DirectoryInfo(cache).GetDirectories())
        {
            if (entry.Name.Length == 32 && entry.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-KeptDays))
                entry.Delete(recursive: true);
        }
    }

    private static string FolderOfThisProcess()
    {
        var folder = new TemporaryFolder("plugin");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        return folder.Path;
    }
}
