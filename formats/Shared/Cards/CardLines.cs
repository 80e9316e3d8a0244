using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>The lines of a deck in which a list ends only where something else starts, so that a line can be put back.</summary>
internal sealed class CardLines(DeckLines lines)
{
    private byte[]? returned;

    public DeckLines Source => lines;

    /// <summary>The next line, valid until the next call. False after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Next(out ReadOnlySpan<byte> line)
    {
        if (returned is null)
            return lines.Next(out line);
        line = returned;
        returned = null;
        return true;
    }

    /// <summary>Makes the line last read the next one again.</summary>
    public void PutBack(ReadOnlySpan<byte> line) => returned = line.ToArray();

    /// <summary>An error at the line last read.</summary>
    public MeshHubException Error(string cause) => lines.Place.Error(cause);
}
