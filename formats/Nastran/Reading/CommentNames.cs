using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// Bulk data has numbers only, so each preprocessor keeps the names of properties and sets in comments of its own.
/// </summary>
internal sealed partial class CommentNames
{
    /// <summary>The note after the last constraint of a hanging node, in a deck that has others too.</summary>
    public const string EndNote = "end";

    private readonly Dictionary<(bool IsSet, int Id), (string Name, bool IsStrong)> names = [];
    private readonly Dictionary<(bool IsSet, int Id), string> notes = [];
    private string? forNextProperty;

    /// <summary>Whether our writer has said that the constraints from here on are those of hanging nodes.</summary>
    public bool HangingFollows { get; private set; }

    /// <summary>Whether meshio wrote the deck. It leaves the property blank where it has none.</summary>
    public bool IsFromMeshio { get; private set; }

    public void Read(ReadOnlySpan<byte> comment)
    {
        string text = TextDecoding.Decode(comment);
        IsFromMeshio |= text.Contains("written by meshio", StringComparison.Ordinal);
        if (text.Contains(Deck.NoteMark, StringComparison.Ordinal))
            ReadNote(Deck.Words(comment));
        else if (Numbered().Match(text) is { Success: true } match)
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
    }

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

    private void ReadNote(string[] words)
    {
        if (words is [Deck.NoteMark, Deck.HangingNote or EndNote])
            HangingFollows = words[1] != EndNote;
        if (words is [Deck.NoteMark, "property" or "set", var number, .. var note] &&
            int.TryParse(number, CultureInfo.InvariantCulture, out int id))
        {
            notes[(words[1] == "set", id)] = string.Join(' ', note);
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
