namespace MeshHub.Formats;

/// <summary>Picks our own comments, <c># MeshHub 1 WORDS</c>, from a file's. Those of another version get one warning.</summary>
internal sealed class VersionedNotes(InputFile file)
{
    /// <summary>What follows the format's comment sign.</summary>
    public const string Mark = "MeshHub 1";

    private bool warned;

    /// <summary>The words after the mark; none for any other comment.</summary>
    public string[] Words(string comment)
    {
        if (comment.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not [[_], "MeshHub", var version, .. var words])
            return [];
        if (version == "1")
            return words;
        if (!warned && version.Length < 10 && version.All(char.IsAsciiDigit))
        {
            file.Warn($"its comments on groups and fields have version {version}, which needs a newer MeshHub; they are ignored");
            warned = true;
        }
        return [];
    }
}
