using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>The fields of one line, between commas. Empty fields at its end do not count.</summary>
internal ref struct DataLine(ReadOnlySpan<byte> text, Place place)
{
    private ReadOnlySpan<byte> rest = WithoutEmptyEnd(text);

    /// <summary>The whole line.</summary>
    public ReadOnlySpan<byte> Text { get; } = text;

    public readonly Place Place => place;

    public readonly bool HasMore => !rest.IsEmpty;

    /// <summary>The next field without the blanks around it. Commas between quotes are part of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Read()
    {
        ReadOnlySpan<byte> text = rest;
        int start = 0, end;
        while (start < text.Length && text[start] <= ' ')
            start++;
        bool quoted = false;
        for (end = start; end < text.Length && (text[end] != ',' || quoted); end++)
            quoted ^= text[end] == '"';
        rest = text[Math.Min(end + 1, text.Length)..];
        while (end > start && text[end - 1] <= ' ')
            end--;
        return text[start..end];
    }

    public string ReadName() => Name(Read());

    /// <summary>The next field as a real; an empty one is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReadReal()
    {
        ReadOnlySpan<byte> field = Read();
        return field.IsEmpty ? 0
            : NumberText.TryParseReal(field, out double value) && double.IsFinite(value) ? value
            : throw place.Unexpected(field, "a number");
    }

    public Vec3 ReadPoint() => new(ReadReal(), ReadReal(), ReadReal());

    /// <summary>The next field as a whole number. Without a value for <paramref name="whenEmpty"/> it must be given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadInt(int? whenEmpty = null)
    {
        ReadOnlySpan<byte> field = Read();
        return IsInt(field, out int value) ? value
            : field.IsEmpty && whenEmpty is { } given ? given
            : throw place.Unexpected(field, "a whole number of at most nine digits");
    }

    /// <summary>Whether a field is a whole number, which scripts that save an array of reals write as "12.0".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsInt(ReadOnlySpan<byte> field, out int value)
    {
        bool whole = NumberText.TryParseInteger(field, out long number) ||
            (field.TrimEnd((byte)'0') is [.. var digits, (byte)'.'] && NumberText.TryParseInteger(digits, out number));
        value = (int)number;
        return whole && value == number;
    }

    public static string Name(ReadOnlySpan<byte> field) => TextDecoding.Decode(field).Replace("\"", "", StringComparison.Ordinal);

    private static ReadOnlySpan<byte> WithoutEmptyEnd(ReadOnlySpan<byte> text)
    {
        int end = text.Length;
        while (end > 0 && text[end - 1] is <= (byte)' ' or (byte)',')
            end--;
        return text[..end];
    }
}
