namespace MeshHub.Formats.Off;

/// <summary>The keyword [ST][C][N][4][n]OFF, whose letters say what a vertex has beside its coordinates.</summary>
internal sealed record OffHeader(bool HasUv = false, bool HasColor = false, bool HasNormal = false)
{
    /// <summary>Whether the coordinates are followed by a weight that divides them.</summary>
    public bool IsHomogeneous { get; init; }

    /// <summary>Whether the number of coordinates follows the keyword.</summary>
    public bool HasDimension { get; init; }

    public string Keyword =>
        (HasUv ? "ST" : "") + (HasColor ? "C" : "") + (HasNormal ? "N" : "") + (IsHomogeneous ? "4" : "") +
        (HasDimension ? "nOFF" : "OFF");

    /// <summary>The keyword that a text starts with, or null. Programs put its letters in any order.</summary>
    public static OffHeader? Parse(ReadOnlySpan<byte> text)
    {
        int length = text.IndexOf("OFF"u8) is >= 0 and var upper ? upper : text.StartsWith("off"u8) ? 0 : -1;
        if (length < 0 || text[(length + 3)..] is [>= (byte)'A', ..])
            return null;
        ReadOnlySpan<byte> letters = text[..length];
        var header = new OffHeader(letters.IndexOf("ST"u8) >= 0, letters.Contains((byte)'C'), letters.Contains((byte)'N'))
        {
            IsHomogeneous = letters.Contains((byte)'4'),
            HasDimension = letters.Contains((byte)'n'),
        };
        return header.Keyword.Length == length + 3 ? header : null;
    }
}
