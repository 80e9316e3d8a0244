using System.Globalization;
using System.Numerics;

namespace MeshHub.Formats;

/// <summary>
/// A comment that keeps what a format has no place for: <c># MeshHub 1 KIND key=value ...</c>. The page of each format in
/// docs/formats lists its kinds.
/// </summary>
internal sealed record Note(string Kind, string Words)
{
    /// <summary>The value of a key, or an empty text.</summary>
    public string this[string key] => Array.Find(Words.Split(' '), word => word.StartsWith(key + "=", StringComparison.Ordinal))
        is { } found ? Uri.UnescapeDataString(found[(key.Length + 1)..]) : "";

    /// <summary>Null for any other comment.</summary>
    public static Note? Parse(string line, VersionedNotes notes) =>
        notes.Words(line) is [var kind, .. var words] ? new(kind, string.Join(' ', words)) : null;

    /// <summary>
    /// A checksum of the names that the format itself holds. If a user has edited those, they count, and the notes do not.
    /// </summary>
    public static Note OnNames(IEnumerable<string> names)
    {
        uint sum = string.Join('\n', names).Aggregate(0u, (before, letter) => BitOperations.Crc32C(before, letter));
        return new("names", $"checksum={sum}");
    }

    /// <summary>The notes, without those on groups if the names have changed since <see cref="OnNames"/> was written.</summary>
    public static List<Note> WhileCurrent(List<Note> notes, IEnumerable<string> names, InputFile file)
    {
        if (notes.Find(note => note.Kind == "names") is not { } written || written == OnNames(names))
            return notes;
        file.Warn("the names of groups were changed after MeshHub wrote its comments on them; those are ignored");
        return notes.FindAll(note => note.Kind is not ("cells" or "ungrouped"));
    }

    /// <summary>The value of a key as a whole number, or null.</summary>
    public int? Number(string key) =>
        int.TryParse(this[key], CultureInfo.InvariantCulture, out int number) ? number : null;

    public override string ToString() => $"# {VersionedNotes.Mark} {Kind} {Words}";
}
