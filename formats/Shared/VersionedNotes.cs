namespace MeshHub.Formats;

/// <summary>Picks our own comments, <c># MeshHub 1 WORDS</c>, from a file's. Those of another version get one warning.</summary>
internal sealed class VersionedNotes(InputFile file)
{
    /// <summary>The version of the notes that every format writes, and the only one that it reads.</summary>
    public const string Version = "1";

    /// <summary>What follows the format's comment sign.</summary>
    public const string Mark = $"MeshHub {Version}";

    private bool warned;

    /// <summary>The warning for notes that are left out.</summary>
    public static string TooNew(string version) =>
        $"MeshHub's notes in it have version {TextDecoding.Excerpt(version)}, which needs a newer MeshHub; they are left out";

    /// <summary>The words after the mark; none for any other comment.</summary>
    public string[] Words(string comment)
    {
        if (comment.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not [[_], "MeshHub", var version, .. var words])
            return [];
        if (version == Version)
            return words;
        if (!warned && version.Length < 10 && version.All(char.IsAsciiDigit))
        {
            file.Warn(TooNew(version));
            warned = true;
        }
        return [];
    }
}
