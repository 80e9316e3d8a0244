namespace MeshHub.Formats.Medit;

/// <summary>
/// A comment after the End keyword, where no other program looks, in text and binary files alike:
/// <c># MeshHub 1 KIND key=value ...</c>. docs/formats/medit.md lists the kinds.
/// </summary>
internal sealed record Note(string Kind, string Words)
{
    /// <summary>The value of a key, or an empty text.</summary>
    public string this[string key] => Array.Find(Words.Split(' '), word => word.StartsWith(key + "=", StringComparison.Ordinal))
        is { } found ? Uri.UnescapeDataString(found[(key.Length + 1)..]) : "";

    /// <summary>Null for any other comment.</summary>
    public static Note? Parse(string line, VersionedNotes notes) =>
        notes.Words(line) is [var kind, .. var words] ? new(kind, string.Join(' ', words)) : null;

    public override string ToString() => $"# {VersionedNotes.Mark} {Kind} {Words}";
}
