using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Nastran;

/// <summary>What a comment is to the copy of a deck.</summary>
internal enum CommentKind
{
    /// <summary>Not one of ours.</summary>
    Foreign,
    /// <summary>Our note on a property or a set.</summary>
    GroupNote,
    /// <summary>Our note before or after the constraints of hanging nodes, which goes with them.</summary>
    HangingNote,
    /// <summary>The version of our notes, or a note of a newer version. Neither is copied.</summary>
    LeftOut,
}

/// <summary>
/// Bulk data has numbers only, so each preprocessor keeps the names of properties and sets in comments of its own.
/// </summary>
internal sealed partial class CommentNames
{
    /// <summary>The note after the last constraint of a hanging node, in a deck that has others too.</summary>
    public const string EndNote = "end";

    private readonly Dictionary<(bool IsSet, int Id), (string Name, bool IsStrong)> names = [];
    private readonly Dictionary<(bool IsSet, int Id), string> notes = [];
    private readonly NoteVersions versions = new();
    private string? forNextProperty;
    private InputFile? hangingIn;

    /// <summary>Whether our writer has said that the open card, if it is a constraint, is that of a hanging node.</summary>
    public bool IsHanging { get; private set; }

    /// <summary>Whether meshio wrote the deck. It leaves the property blank where it has none.</summary>
    public bool IsFromMeshio { get; private set; }

    public CommentKind Read(ReadOnlySpan<byte> comment, InputFile file)
    {
        string text = TextDecoding.Decode(comment);
        IsFromMeshio |= text.Contains("written by meshio", StringComparison.Ordinal);
        if (text.Contains(NoteLines.Mark, StringComparison.Ordinal))
            return ReadNote(Deck.Words(comment), file);
        if (Numbered().Match(text) is { Success: true } match)
        {
            // HyperMesh numbers its components apart from properties, and mostly alike.
            string kind = match.Groups["kind"].Value.ToUpperInvariant();
            (bool, int) key = (kind.Contains("SET", StringComparison.Ordinal),
                int.Parse(match.Groups["id"].ValueSpan, CultureInfo.InvariantCulture));
            if (kind != "COMP" || !names.GetValueOrDefault(key).IsStrong)
                names[key] = (match.Groups["name"].Value.Trim(), kind != "COMP");
        }
        else if (BeforeProperty().Match(text) is { Success: true } before)
            forNextProperty = before.Groups["name"].Value.Trim();
        return CommentKind.Foreign;
    }

    /// <summary>
    /// Tells that a card begins in a file. It is finished only when the next begins, and the notes in between are not about it.
    /// </summary>
    public void StartCard(InputFile file) => IsHanging = hangingIn == file;

    /// <summary>Tells of a property card, which takes the name from a comment just before it.</summary>
    public void NoteProperty(int id)
    {
        if (forNextProperty is not null)
            names[(false, id)] = (forNextProperty, true);
        forNextProperty = null;
    }

    /// <summary>
    /// The group, whose tag is its property or set number, with what the comments say; null if it is to be none.
    /// </summary>
    public Group? Describe(Group group, bool isSet)
    {
        (bool, int) key = (isSet, group.Tag!.Value);
        string? note = notes.GetValueOrDefault(key);
        string name = names.GetValueOrDefault(key).Name ?? (isSet ? $"set_{group.Tag}" : "");
        return note == NastranFormat.SpareNote ? null : GroupNote.Apply(group with { Name = name }, note);
    }

    private CommentKind ReadNote(string[] words, InputFile file)
    {
        if (versions.LeavesOut(words, file))
            return CommentKind.LeftOut;
        switch (words)
        {
            case [NoteLines.Mark, Deck.HangingNote or EndNote]:
                hangingIn = words[1] == EndNote ? null : file;
                return CommentKind.HangingNote;
            case [NoteLines.Mark, "property" or "set", var number, .. var note]
                when int.TryParse(number, CultureInfo.InvariantCulture, out int id):
                notes[(words[1] == "set", id)] = string.Join(' ', note);
                return CommentKind.GroupNote;
            default:
                return CommentKind.Foreign;
        }
    }

    // HyperMesh twice, ANSA, Femap.
    [GeneratedRegex("""
        ^HMNAME\s+(?<kind>PROP|COMP|SETS?)\s+(?<id>[0-9]{1,8})\s*"(?<name>[^"]*)"
        | ^HM(?<kind>SET)\s+(?<id>[0-9]{1,8})\s+[0-9]+\s*"(?<name>[^"]*)"
        | ^ANSA_NAME_COMMENT;(?<id>[0-9]{1,8});(?<kind>P[A-Z0-9]+|SET[13]?);(?<name>[^;]*)
        | ^\s*Femap\s[A-Za-z ]{0,40}Property\s+(?<id>[0-9]{1,8})\s*:(?<name>.*)
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Numbered();

    // Patran, Simcenter.
    [GeneratedRegex(@"^(?:\s*Elements and Element Properties for region\s*|\*\s+(?:NX )?Property):(?<name>.*)")]
    private static partial Regex BeforeProperty();
}
