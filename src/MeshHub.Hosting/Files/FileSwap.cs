namespace MeshHub.Hosting;

/// <summary>
/// Changes to several files that stand or fall together. What is replaced or removed stays beside its place under a hidden
/// name, until <see cref="Keep"/> deletes it or <see cref="Undo"/> brings it back.
/// </summary>
internal sealed class FileSwap
{
    private const int Attempts = 10, PauseMilliseconds = 100;

    // Old is null where there was nothing before.
    private readonly Stack<(string Path, string? Old)> changes = [];

    /// <summary>Makes a folder, and those above it that are missing.</summary>
    public void MakeFolder(string path)
    {
        if (Directory.Exists(path))
            return;
        if (Path.GetDirectoryName(path) is { } parent)
            MakeFolder(parent);
        Directory.CreateDirectory(path);
        changes.Push((path, null));
    }

    /// <summary>Renames a new file to a path, whether or not there is a file already.</summary>
    public void Put(string fresh, string path)
    {
        bool isLink = new FileInfo(path).LinkTarget is not null;
        if (isLink || File.Exists(path))
        {
            if (!isLink && TryReplace(fresh, path))
                return;
            Remove(path);
        }
        Patiently(() => File.Move(fresh, path, overwrite: true));
        changes.Push((path, null));
    }

    /// <summary>Takes away a file or a folder, if it is there. Of a link it is the link that goes.</summary>
    public void Remove(string path)
    {
        if (!Path.Exists(path))
            return;
        string old = HiddenBeside(path);
        Patiently(() => Move(path, old));
        changes.Push((path, old));
    }

    /// <summary>Makes the changes final.</summary>
    public void Keep()
    {
        // The new files are whole, so an old one that will not go is no reason to fail.
        while (changes.TryPop(out (string Path, string? Old) change))
        {
            if (change.Old is { } old)
                Succeeds(() => Delete(old, withContent: true));
        }
    }

    /// <summary>Takes back every change, the latest first. Returns a remark on each that could not be taken back.</summary>
    public List<string> Undo()
    {
        List<string> remarks = [];
        while (changes.TryPop(out (string Path, string? Old) change))
        {
            (string path, string? old) = change;
            if (old is not null && !Succeeds(() => Move(old, path)))
                remarks.Add($"the old {path} could not be put back, and is now {old}");
            if (old is null && !Succeeds(() => Delete(path, withContent: false)) && File.Exists(path))
                remarks.Add($"the new {path} could not be removed");
        }
        return remarks;
    }

    // Some network and virtual drives can only rename.
    private bool TryReplace(string fresh, string path)
    {
        string old = HiddenBeside(path);
        try
        {
            Patiently(() => Replace(fresh, path, old));
        }
        catch (IOException error) when (!FileErrors.IsInUse(error) && !File.Exists(old))
        {
            return false;
        }
        changes.Push((path, old));
        return true;
    }

    // Unlike an unfinished file, this may be the only copy, so no later run clears it away.
    private static string HiddenBeside(string path) =>
        Path.Combine(Path.GetDirectoryName(path)!, $".meshhub-{Path.GetRandomFileName()}.old");

    // On Unix the path is never without a file meanwhile. On Windows the new file gets the old one's permissions.
    private static void Replace(string fresh, string path, string old)
    {
        try
        {
            File.Replace(fresh, path, old, ignoreMetadataErrors: true);
        }
        catch when (File.Exists(old))
        {
            if (File.Exists(path))
                File.Delete(old);
            else
                File.Move(old, path);
            throw;
        }
    }

    private static void Move(string from, string to)
    {
        if (Directory.Exists(from))
            Directory.Move(from, to);
        else
            File.Move(from, to, overwrite: true);
    }

    // Deleting a link to a folder leaves that folder's files alone.
    private static void Delete(string path, bool withContent)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, withContent);
        else
            File.Delete(path);
    }

    // On Windows a virus scanner or the search index holds a file for a moment after it has been written.
    private static void Patiently(Action change)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (IOException error) when (attempt < Attempts && FileErrors.IsInUse(error))
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }

    private static bool Succeeds(Action change)
    {
        try
        {
            Patiently(change);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
