namespace MeshHub.Hosting;

/// <summary>
/// The files of one run. Each is written beside its target under a hidden name, and all are renamed into place only when
/// the whole run has succeeded. So a failure leaves every old output as it was, even one that is also the input. If one
/// cannot be renamed, the others are taken back.
/// </summary>
/// <param name="names">Tells which paths are one file.</param>
internal sealed class PendingFiles(FileNames names) : IDisposable
{
    private readonly List<(string Target, string Temporary, FileStream Stream)> files = [];
    private readonly List<Stream> direct = [];
    private readonly HashSet<string> spellings = new(names), stale = new(names);
    private readonly Dictionary<string, string> folderOutputs = new(names);
    private readonly FileSwap swap = new();

    public PendingFiles() : this(FileNames.OnDisk) { }

    /// <summary>A stream for the file at a path, or standard output for "-".</summary>
    public Stream Create(string path) => Translate(path, () =>
    {
        if (OutputDevices.Open(path) is { } stream)
        {
            direct.Add(stream);
            return stream;
        }
        string target = TargetOf(path);
        return Start(target, Path.GetDirectoryName(target)!);
    });

    /// <summary>
    /// A stream for one file of a mesh that is a folder. Missing folders are made only when it is put in place. A link is
    /// replaced and not written through, since that would leave the mesh at its other end half old and half new.
    /// </summary>
    public Stream CreateMember(string path) => Translate(path, () =>
    {
        string target = Path.GetFullPath(path), folder = target;
        if (OutputDevices.IsWindowsDevice(target))
            throw new IOException("Windows keeps that name for a device");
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

    /// <summary>Puts every file in place, or else leaves all as they were.</summary>
    public void Commit(CancellationToken cancellation)
    {
        Place(isFinal: true, cancellation);
        Keep();
    }

    /// <summary>Puts every file in place for now. Without <see cref="Keep"/>, disposing brings the old ones back.</summary>
    public void Place(CancellationToken cancellation) => Place(isFinal: false, cancellation);

    /// <summary>Takes the old file away from a path that is being written, in the same provisional way.</summary>
    public void Withdraw(string path) => Translate(path, () =>
    {
        string target = TargetOf(path);
        if (spellings.Contains(target))
            swap.Remove(target);
    });

    /// <summary>Lets the old files go.</summary>
    public void Keep()
    {
        lock (files)
            swap.Keep();
    }

    /// <summary>Removes what is not in place yet. Another thread may still be writing to it.</summary>
    public void Discard()
    {
        lock (files)
            files.ForEach(file => File.Delete(file.Temporary));
    }

    public void Dispose()
    {
        files.ForEach(file => file.Stream.Dispose());
        Discard();
        swap.Undo();
        direct.ForEach(stream => stream.Dispose());
    }

    /// <summary>Refuses a path that cannot be written, before any work is done for it.</summary>
    public static string CheckWritable(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new MeshHubException($"'{path}' is a folder, not a file");
        if (path == "-" || OutputDevices.IsWindowsDevice(path))
            return path;
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new MeshHubException($"{path}: its folder does not exist");
        if (Path.GetFileName(path).AsSpan().ContainsAny(Path.GetInvalidFileNameChars()))
            throw new MeshHubException($"{path}: its name has a character that this system does not allow in a file's name");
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
                : FileErrors.IsInUse(error) ? "another program has it open; close it there, or choose another name"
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

    private static string TargetOf(string path) =>
        Path.GetFullPath(File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), true)?.FullName ?? path : path);

    private FileStream Start(string target, string folder)
    {
        lock (files)
        {
            if (spellings.TryGetValue(target, out string? other) && other != target)
                throw new IOException($"it would replace {other}, which this run writes too, since {FileNames.Reason}");
            spellings.Add(target);
        }

        // The ranks of a distributed run open it too.
        string temporary = PartFiles.NewPath(folder);
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, 0);
        lock (files)
            files.Add((target, temporary, file));
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
        return file;
    }

    private void Place(bool isFinal, CancellationToken cancellation)
    {
        // Cancellation comes before the first file or after the last.
        lock (files)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                MoveIntoPlace(isFinal);
            }
            catch (MeshHubException error)
            {
                if (swap.Undo() is [_, ..] remarks)
                    throw new MeshHubException($"{error.Message}; {string.Join("; ", remarks)}", error);
                throw;
            }
        }
    }

    // The latest go first, so that companions are there before the file that names them.
    private void MoveIntoPlace(bool isFinal)
    {
        foreach ((string target, _, FileStream stream) in files)
            Translate(target, stream.Dispose);

        // One rename is all or nothing by itself.
        if (isFinal && !OperatingSystem.IsWindows() && stale.Count == 0 && files is [var only] &&
            Path.GetDirectoryName(only.Target) == Path.GetDirectoryName(only.Temporary))
        {
            Translate(only.Target, () => File.Move(only.Temporary, only.Target, overwrite: true));
            return;
        }
        foreach ((string target, _, _) in files)
            Translate(target, () => swap.MakeFolder(Path.GetDirectoryName(target)!));

        // Of two writes to one path, the later stands.
        HashSet<string> done = new(stale, names);
        for (int i = files.Count - 1; i >= 0; i--)
        {
            (string target, string temporary, _) = files[i];
            if (done.Add(target))
                Translate(target, () => swap.Put(temporary, target));
        }
        foreach (string path in stale)
            Translate(path, () => swap.Remove(path));
    }
}
