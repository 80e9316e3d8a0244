using Microsoft.Win32.SafeHandles;

namespace MeshHub.Hosting;

/// <summary>
/// The files of one run. Each is written beside its target under a hidden name, and all are renamed into place only when
/// the whole run has succeeded. So a failure leaves every old output as it was, even one that is also the input.
/// </summary>
internal sealed class PendingFiles : IDisposable
{
    private readonly List<(string Target, string Temporary, FileStream Stream)> files = [];
    private readonly List<Stream> direct = [];
    private readonly HashSet<string> stale = [];
    private readonly Dictionary<string, string> folderOutputs = [];

    /// <summary>A stream for the file at a path, or standard output for "-".</summary>
    public Stream Create(string path) => Translate(path, () =>
    {
        if (OpenDirectly(path) is { } stream)
        {
            direct.Add(stream);
            return stream;
        }
        string target =
            Path.GetFullPath(File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), true)?.FullName ?? path : path);
        return Start(target, Path.GetDirectoryName(target)!);
    });

    /// <summary>
    /// A stream for one file of a mesh that is a folder. Missing folders are made only when it is put in place. A link is
    /// replaced and not written through, since that would leave the mesh at its other end half old and half new.
    /// </summary>
    public Stream CreateMember(string path) => Translate(path, () =>
    {
        string target = Path.GetFullPath(path), folder = target;
        while (!Path.Exists(folder = Path.GetDirectoryName(folder)!))
            continue;
        if (Directory.Exists(target) || !Directory.Exists(folder))
            throw new IOException(Directory.Exists(target) ? "it is a folder" : $"'{Path.GetFileName(folder)}' is not a folder");
        lock (files)
            stale.Remove(target);
        return Start(target, folder);
    });

    /// <summary>Has a file or folder removed, if the run succeeds and does not write it afterwards.</summary>
    public void Remove(string path)
    {
        lock (files)
            stale.Add(Path.GetFullPath(path));
    }

    /// <summary>Gives an output its folder, and returns the path of another output that has it already, if any.</summary>
    public string? ClaimFolderOf(string path)
    {
        string full = Path.GetFullPath(path), folder = Path.GetDirectoryName(full)!;
        lock (files)
            return folderOutputs.TryAdd(folder, path) || Path.GetFullPath(folderOutputs[folder]) == full
                ? null
                : folderOutputs[folder];
    }

    /// <summary>
    /// Puts every file in place. The latest go first, so that companions are there before the file that names them.
    /// </summary>
    public void Commit(CancellationToken cancellation)
    {
        // Cancellation comes before the first file or after the last.
        lock (files)
        {
            cancellation.ThrowIfCancellationRequested();
            MoveIntoPlace();
        }
    }

    /// <summary>Removes what is not in place yet. Another thread may still be writing to it.</summary>
    public void Discard()
    {
        lock (files)
            files.ForEach(file => File.Delete(file.Temporary));
    }

    private FileStream Start(string target, string folder)
    {
        string temporary = PartFiles.NewPath(folder);
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        lock (files)
            files.Add((target, temporary, file));
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
        return file;
    }

    private void MoveIntoPlace()
    {
        foreach ((string target, _, FileStream stream) in files)
            Translate(target, stream.Dispose);
        foreach ((string target, _, _) in files)
            Translate(target, () => Directory.CreateDirectory(Path.GetDirectoryName(target)!));

        // Of two writes to one path, the later stands.
        HashSet<string> done = [.. stale];
        for (int i = files.Count - 1; i >= 0; i--)
        {
            (string target, string temporary, _) = files[i];
            if (done.Add(target))
                Translate(target, () => File.Move(temporary, target, overwrite: true));
        }
        foreach (string path in stale)
            Translate(path, () => Delete(path));
    }

    // Deleting a link to a folder leaves that folder's files alone.
    private static void Delete(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else if (File.Exists(path))
            File.Delete(path);
    }

    public void Dispose()
    {
        files.ForEach(file => file.Stream.Dispose());
        Discard();
        direct.ForEach(stream => stream.Dispose());
    }

    /// <summary>Refuses a path that cannot be written, before any work is done for it.</summary>
    public static string CheckWritable(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new MeshHubException($"'{path}' is a folder, not a file");
        if (path != "-" && !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new MeshHubException($"{path}: its folder does not exist");
        return path;
    }

    /// <summary>Turns a failure of the file system into one line that names the user's path.</summary>
    public static T Translate<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || IsTooLarge(error))
        {
            string cause = IsTooLarge(error) ? "it is larger than the system allows"
                : error is UnauthorizedAccessException ? "permission denied" : error.Message.Split(" : '")[0];
            throw new MeshHubException($"{(path == "-" ? "standard output" : path)}: cannot be written: {cause}", error);
        }
    }

    public static void Translate(string path, Action write) => Translate(path, () =>
    {
        write();
        return true;
    });

    // This is how the base library reports a write beyond the file size limit.
    private static bool IsTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("too large for the file system", StringComparison.Ordinal);

    // The console's stream pretends that writing to a closed pipe worked, so a mesh that never arrived would be a success.
    private static Stream OpenStandardOutput()
    {
        if (OperatingSystem.IsWindows())
            return Console.OpenStandardOutput();
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!stream.CanSeek)
            return stream;

        // A file stream keeps an offset of its own, so what the shell writes next would overwrite the mesh.
        stream.Dispose();
        return Console.OpenStandardOutput();
    }

    // Devices and pipes cannot be replaced, only written to.
    private static Stream? OpenDirectly(string path)
    {
        if (path == "-")
            return OpenStandardOutput();
        if (OperatingSystem.IsWindows() || !File.Exists(path) ||
            ((FileInfo?)File.ResolveLinkTarget(Path.GetFullPath(path), true) ?? new(path)) is { Exists: true, Length: > 0 })
            return null;
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!stream.CanSeek || Path.GetDirectoryName(Path.GetFullPath(path)) == "/dev")
            return stream;
        stream.Dispose();
        return null;
    }
}
