using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>Finds Gmsh's shared library, whose name carries its version.</summary>
internal static class GmshLibrary
{
    public const string Variable = "MESHHUB_GMSH";
    public const int OldestMinor = 8, NewestMinor = 15;

    private const string Advice =
        "install it (Debian and Ubuntu: 'apt install gmsh'; elsewhere the SDK from https://gmsh.info), " +
        $"or name the library with --cad-library or {Variable}";

    /// <summary>Loads the given library, or one in the given folder. With no path, the newest that is installed.</summary>
    public static nint Load(string given)
    {
        if (given.Length > 0 && !Directory.Exists(given))
        {
            return NativeLibrary.TryLoad(given, out nint named) ? named : throw new GmshException(
                $"the Gmsh library '{given}' {(File.Exists(given) ? "cannot be loaded" : "does not exist")}; {Advice}");
        }
        foreach (string folder in given.Length > 0 ? [given, Path.Combine(given, "lib")] : UsualFolders())
        {
            for (int minor = NewestMinor; minor >= OldestMinor - 1; minor--)
            {
                if (TryLoad(Path.Combine(folder, FileName(minor < OldestMinor ? "" : $"4.{minor}")), out nint library))
                    return library;
            }
        }
        throw new GmshException($"STEP, IGES and BREP need the library of Gmsh 4.{OldestMinor} to 4.{NewestMinor}, " +
            $"which was not found{(given.Length > 0 ? $" in '{given}'" : "")}; {Advice}");
    }

    private static string FileName(string version) =>
        OperatingSystem.IsWindows() ? $"gmsh-{version}".TrimEnd('-') + ".dll"
        : OperatingSystem.IsMacOS() ? $"libgmsh.{version}".TrimEnd('.') + ".dylib"
        : $"libgmsh.so.{version}".TrimEnd('.');

    // The system's own search comes first. The SDK, pip and conda put the library in "lib" beside the program's folder.
    private static IEnumerable<string> UsualFolders()
    {
        yield return "";
        foreach (string folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
        {
            if (Path.IsPathRooted(folder))
                yield return Path.Combine(folder, "..", "lib");
        }
    }

    private static bool TryLoad(string path, out nint library)
    {
        library = 0;
        return (!Path.IsPathRooted(path) || File.Exists(path)) && NativeLibrary.TryLoad(path, out library);
    }
}

/// <summary>A failure in the worker that the user is told of.</summary>
internal sealed class GmshException(string message) : Exception(message);
