using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Writes long arrays into JSON for unpack.js. An array becomes planes, of which each has one byte of every number and is
/// deflated and in base 64. Bytes of the same weight are alike, so they pack much better than whole numbers do.
/// </summary>
internal static class Packing
{
    /// <summary>Whole numbers, each less the one a stride before it, with the sign in the lowest bit; low bytes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteIntegers(this Utf8JsonWriter json, string name, int count, Func<int, long> value, int stride = 1)
    {
        long[] folded = new long[count], before = new long[stride];
        long bits = 1;
        for (int i = 0, k = 0; i < count; i++, k = k + 1 == stride ? 0 : k + 1)
        {
            long next = value(i), difference = next - before[k];
            bits |= folded[i] = (difference << 1) ^ (difference >> 63);
            before[k] = next;
        }
        WritePlanes(json, name, folded, Arrays.Sequence(8 - (int)(long.LeadingZeroCount(bits) / 8)));
    }

    /// <summary>Doubles, rounded to their highest bytes, which come first. Three of them hold three digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteReals(this Utf8JsonWriter json, string name, double[] values, int bytes)
    {
        long[] rounded = new long[values.Length];
        long half = bytes == 8 ? 0 : 1L << (63 - (8 * bytes));
        for (int i = 0; i < values.Length; i++)
        {
            rounded[i] = BitConverter.DoubleToInt64Bits(double.IsNaN(values[i]) ? double.NaN : values[i])
                + (double.IsFinite(values[i]) ? half : 0);
        }
        WritePlanes(json, name, rounded, [.. Enumerable.Range(8 - bytes, bytes).Reverse()]);
    }

    /// <summary>A short list, written out.</summary>
    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts) =>
        json.WriteList(name, texts, text => json.WriteStringValue(Words.OneLine(text)));

    public static void WriteVector(this Utf8JsonWriter json, string name, Vec3 v) =>
        json.WriteList(name, [v.X, v.Y, v.Z], json.WriteNumberValue);

    private static void WritePlanes(Utf8JsonWriter json, string name, long[] numbers, int[] weights)
    {
        byte[][] planes = new byte[weights.Length][];
        Work.For(weights.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (p) =>
        {
            byte[] plane = new byte[numbers.Length];
            for (int i = 0, shift = 8 * weights[p]; i < plane.Length; i++)
                plane[i] = (byte)(numbers[i] >> shift);
            var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
                zlib.Write(plane);
            planes[p] = plane.Length == 0 ? [] : packed.ToArray();
        });
        json.WriteList(name, planes, plane => json.WriteBase64StringValue(plane));
    }
}
