using System.IO.Enumeration;

namespace MeshHub.Hosting;

/// <summary>Finds files by a pattern: <c>*</c> and <c>?</c> within a name, and <c>**</c> for any depth of folders.</summary>
internal static class Glob
{
    /// <summary>A file that exists is never a pattern, whatever is in its name.</summary>
    public static bool IsPattern(string path) => HasWildcard(path) && !File.Exists(path);

    /// <summary>The folder before the first wildcard, and the matching files below it, in order and relative to it.</summary>
    public static (string Root, string[] Files) Find(string pattern)
    {
        string root = pattern;
        while (HasWildcard(root) && !Directory.Exists(root))
            root = Path.GetDirectoryName(root) ?? "";
        string[] parts = pattern[root.Length..]
            .Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        SortedSet<string> found = new(StringComparer.Ordinal);
        if (parts.Length > 0)
            Collect(root.Length == 0 ? "." : root, "", parts[^1] == "**" ? [.. parts, "*"] : parts, found);
        return (root, [.. found]);
    }

    private static void Collect(string root, string below, string[] parts, SortedSet<string> found)
    {
        var folder = new DirectoryInfo(Path.Combine(root, below));
        if (!folder.Exists)
            return;
        if (parts[0] == "**")
            Collect(root, below, parts[1..], found);
        foreach (FileSystemInfo entry in folder.EnumerateFileSystemInfos("*", new EnumerationOptions { AttributesToSkip = 0 }))
        {
            // Letter case is ignored, since exports from Windows mix .stl and .STL. Hidden files match only by their dot.
            if ((entry.Name.StartsWith('.') && !parts[0].StartsWith('.')) ||
                !FileSystemName.MatchesSimpleExpression(parts[0], entry.Name))
                continue;
            string path = Path.Combine(below, entry.Name);
            if (entry is FileInfo && parts.Length == 1)
                found.Add(path);

            // Links are not followed at any depth, since they can form a loop.
            if (entry is DirectoryInfo && parts.Length > 1 && (parts[0] != "**" || entry.LinkTarget is null))
                Collect(root, path, parts[0] == "**" ? parts : parts[1..], found);
        }
    }

    private static bool HasWildcard(string path) => path.AsSpan().ContainsAny('*', '?');
}
