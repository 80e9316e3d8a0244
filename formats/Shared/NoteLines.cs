namespace MeshHub.Formats;

/// <summary>
/// Writes notes of the form <c>meshhub WORDS</c>, and before the first of them <c>meshhub notes version 1</c>. The version has a
/// line of its own, unlike that of <see cref="VersionedNotes"/>, so that a MeshHub from before it still reads the notes.
/// A deck that is copied leaves its old version lines behind and gets one from here, so they never pile up.
/// </summary>
/// <param name="output">The file.</param>
/// <param name="sign">What starts a comment, with any blank that follows it.</param>
internal sealed class NoteLines(Emitter output, string sign)
{
    /// <summary>The first word of a note.</summary>
    public const string Mark = "meshhub";

    private bool hasVersion;

    /// <summary>Writes a note, given the words after the mark.</summary>
    public void Write(string words)
    {
        StateVersion();
        output.Line($"{sign}{Mark} {words}");
    }

    /// <summary>Writes the version line unless that is done. A note that is written in another way must follow this.</summary>
    public void StateVersion()
    {
        if (!hasVersion)
            output.Line($"{sign}{Mark} notes version {VersionedNotes.Version}");
        hasVersion = true;
    }
}

/// <summary>
/// Follows the version lines of <see cref="NoteLines"/> while a file is read. Each holds up to the next one or the end of its
/// own file, so an included file has its own version. Notes with no such line before them are of version 1.
/// </summary>
internal sealed class NoteVersions
{
    private readonly HashSet<InputFile> newer = [];
    private readonly HashSet<string> warned = [];

    /// <summary>Whether the notes that now come in a file are of a newer version.</summary>
    public bool IsNewer(InputFile file) => newer.Contains(file);

    /// <summary>
    /// Whether a comment, given as its words, is neither to be read nor copied: a version line, or a note of a newer version.
    /// </summary>
    public bool LeavesOut(ReadOnlySpan<string> words, InputFile file)
    {
        if (words is not [NoteLines.Mark, "notes", "version", [>= '0' and <= '9', ..] word, ..])
            return words is [NoteLines.Mark, ..] && IsNewer(file);

        // A spreadsheet pads the line with commas, and a fixed-width export with zeros.
        string version = word.TrimEnd(',', ';', '\0');
        if (version == VersionedNotes.Version)
            newer.Remove(file);
        else if (newer.Add(file) && warned.Add(file.Name))
            file.Warn(VersionedNotes.TooNew(version));
        return true;
    }
}
