using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MeshHub.Hosting;

/// <summary>The outputs that cannot be replaced, only written to: standard output, pipes and devices.</summary>
internal static partial class OutputDevices
{
    private const int WindowsStandardOutput = -11;

    /// <summary>A stream for such a path; null for an ordinary file.</summary>
    public static Stream? Open(string path)
    {
        if (path == "-")
            return OpenStandardOutput();
        if (OperatingSystem.IsWindows())
            return IsWindowsDevice(path) ? OpenExisting(path) : null;
        if (!File.Exists(path) ||
            ((FileInfo?)File.ResolveLinkTarget(Path.GetFullPath(path), true) ?? new(path)) is { Exists: true, Length: > 0 })
            return null;
        FileStream stream = OpenExisting(path);
        if (!stream.CanSeek || Path.GetDirectoryName(Path.GetFullPath(path)) == "/dev")
            return stream;
        stream.Dispose();
        return null;
    }

    /// <summary>Whether this is Windows and the path is NUL, a named pipe or the like, and no file on a drive.</summary>
    public static bool IsWindowsDevice(string path) =>
        OperatingSystem.IsWindows() && Path.GetFullPath(path) is ['\\', '\\', '.', '\\', .. var rest] && rest is not [_, ':', ..];

    private static FileStream OpenExisting(string path) => new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);

    // The console's stream pretends that writing to a closed pipe worked, so a mesh that never arrived would be a success.
    private static Stream OpenStandardOutput()
    {
        nint handle = OperatingSystem.IsWindows() ? GetStdHandle(WindowsStandardOutput) : 1;
        if (handle is 0 or -1)
            throw new IOException("it is closed");
        var stream = new FileStream(new SafeFileHandle(handle, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!stream.CanSeek)
            return stream;

        // A file stream keeps an offset of its own, so what the shell writes next would overwrite the mesh.
        stream.Dispose();
        return Console.OpenStandardOutput();
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
