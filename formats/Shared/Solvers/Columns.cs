using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>Arrays to write, whose values are made a piece at a time.</summary>
internal static class Columns
{
    public static FlatArray Integers(long length, Action<long, Span<int>> fill) =>
        new("", FieldLocation.Mesh, 1, NumberType.Int32, length, (start, raw) => fill(start, MemoryMarshal.Cast<byte, int>(raw)));

    public static FlatArray Reals(long length, Action<long, Span<double>> fill) =>
        new("", FieldLocation.Mesh, 1, NumberType.Float64, length,
            (start, raw) => fill(start, MemoryMarshal.Cast<byte, double>(raw)));

    /// <summary>Some integers, each with the same added.</summary>
    public static FlatArray Of(ReadOnlyArray<int> integers, int added = 0) => Integers(integers.Length, (start, values) =>
    {
        ReadOnlySpan<int> piece = integers.Span.Slice((int)start, values.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = piece[i] + added;
    });

    public static FlatArray Of(double[] reals) =>
        Reals(reals.Length, (start, values) => reals.AsSpan((int)start, values.Length).CopyTo(values));

    /// <summary>Characters, as signed bytes.</summary>
    public static FlatArray Of(byte[] text) => new(
        "", FieldLocation.Mesh, 1, NumberType.Int8, text.Length, (start, raw) => text.AsSpan((int)start, raw.Length).CopyTo(raw));

    /// <summary>Arrays of one type, one after the other.</summary>
    public static FlatArray Join(IEnumerable<FlatArray> parts) =>
        parts.ToArray() is [var first, ..] all ? FlatArray.Join("", first.Type, all) : Of([], 0);
}
