using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>
/// Finds Gmsh's shared library, whose name carries its version: that of an active pip or conda environment, or else the
/// newest. A library that is there and will not load is never passed over in silence.
/// </summary>
internal static class GmshLibrary
{
    public const string Variable = "MESHHUB_GMSH";
    public const int OldestMinor = 8, NewestMinor = 15;

    // Where the SDK, pip, conda and CMake put it within their prefix. Conda on Windows has a prefix within the prefix.
    private static readonly string[] LibraryFolders = ["lib", "lib64", "Library/bin", "Library/lib"];

    /// <summary>Loads the given library, or one in the given folder, or with no path the one that is installed.</summary>
    /// <param name="given">The path, or nothing.</param>
    /// <param name="naming">How the user can name a library, for the advice.</param>
    /// <param name="warnings">Receives the libraries that were passed over.</param>
    public static nint Load(string given, string naming, List<string> warnings)
    {
        string advice = "install it (Debian and Ubuntu: 'apt install gmsh'; elsewhere 'pip install gmsh', or the SDK from " +
            $"https://gmsh.info), or name the library with {naming}";
        if (given.Length > 0 && !Directory.Exists(given))
        {
            return NativeLibrary.TryLoad(given, out nint named) ? named : throw new GmshException(
                Refusal(given) ?? $"the Gmsh library '{given}' does not exist; {advice}");
        }
        string[] candidates = given.Length > 0
            ? [.. NewestFirst([given, .. Within(given)])]
            : [.. ActiveEnvironments().SelectMany(prefix => NewestFirst([.. Within(prefix)]))
                .Concat(NewestFirst([.. PrefixesOfPath().SelectMany(Within), ""])).Distinct()];
        List<string> refusals = [];
        foreach (string path in candidates)
        {
            if (NativeLibrary.TryLoad(path, out nint library))
            {
                warnings.AddRange(refusals.Take(1).Select(refusal => $"{refusal}; '{path}' is used instead"));
                return library;
            }
            if (Path.IsPathRooted(path) && Refusal(path) is { } refusal)
                refusals.Add(refusal);
        }
        throw new GmshException(refusals.Concat(candidates.Select(Refusal)).FirstOrDefault(refusal => refusal is not null) ??
            $"it needs the library of Gmsh 4.{OldestMinor} to 4.{NewestMinor}, " +
            $"which was not found{(given.Length > 0 ? $" in '{given}'" : "")}; {advice}");
    }

    // The files that are in the folders. The empty folder stands for the system's own search, which takes a bare name.
    private static IEnumerable<string> NewestFirst(string[] folders)
    {
        folders = [.. folders.Where(folder => folder == "" || Directory.Exists(folder)).Distinct()];
        for (int minor = NewestMinor; minor >= OldestMinor - 1; minor--)
        {
            string name = FileName(minor < OldestMinor ? "" : $"4.{minor}");
            foreach (string folder in folders)
            {
                if (folder == "")
                    yield return name;
                else if (Path.GetFullPath(Path.Combine(folder, name)) is var path && File.Exists(path))
                    yield return path;
            }
        }
    }

    private static string FileName(string version) =>
        OperatingSystem.IsWindows() ? $"gmsh-{version}".TrimEnd('-') + ".dll"
        : OperatingSystem.IsMacOS() ? $"libgmsh.{version}".TrimEnd('.') + ".dylib"
        : $"libgmsh.so.{version}".TrimEnd('.');

    private static IEnumerable<string> Within(string prefix) => LibraryFolders.Select(folder => Path.Combine(prefix, folder));

    // Activating one sets a variable. Containers and job scripts often only put its programs on the path.
    private static IEnumerable<string> ActiveEnvironments() => ((string[])["VIRTUAL_ENV", "CONDA_PREFIX"])
        .Select(name => Environment.GetEnvironmentVariable(name) ?? "").Where(prefix => Path.IsPathRooted(prefix))
        .Concat(PrefixesOfPath().Where(prefix =>
            File.Exists(Path.Combine(prefix, "pyvenv.cfg")) || Directory.Exists(Path.Combine(prefix, "conda-meta"))));

    private static IEnumerable<string> PrefixesOfPath() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator).Where(folder => Path.IsPathRooted(folder))
        .Select(folder => Path.GetFullPath(Path.Combine(folder, "..")));

    // Why a library that is there does not load, in the loader's words, with which .NET ends its own message.
    private static string? Refusal(string path)
    {
        try
        {
            NativeLibrary.Load(path);
            return null;
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            string reason = error.Message.Trim().Split('\n')[^1].Trim();

            // Of a bare name, only the loader knows whether it exists: it then complains of some other file.
            bool isThere = File.Exists(path) || !reason.Contains(path, StringComparison.Ordinal);
            return isThere ? $"the Gmsh library '{path}' cannot be loaded: {reason}" : null;
        }
    }
}

/// <summary>A failure in the worker that the user is told of.</summary>
internal sealed class GmshException(string message) : Exception(message);
