using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>Pixels of red, green and blue, with the few shapes that a legend needs.</summary>
internal sealed class Bitmap(int width, int height)
{
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(value =>
        Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private readonly byte[] pixels = new byte[3 * width * height];

    public void Blend(int x, int y, Vector3 color, float share)
    {
        if ((uint)x >= width || (uint)y >= height || !(share > 0))
            return;
        Span<byte> pixel = pixels.AsSpan(3 * ((y * width) + x), 3);
        Vector3 mixed = Vector3.Lerp(new(pixel[0], pixel[1], pixel[2]), color, Math.Min(share, 1));
        (pixel[0], pixel[1], pixel[2]) = (Palette.Byte(mixed.X), Palette.Byte(mixed.Y), Palette.Byte(mixed.Z));
    }

    public void Draw(Swatch swatch)
    {
        for (int i = 0; i < swatch.Width * swatch.Height; i++)
            Blend(swatch.X + (i % swatch.Width), swatch.Y + (i / swatch.Width), swatch.Color, 1);
    }

    public void Draw(Stroke stroke)
    {
        float reach = (stroke.Width / 2) + 0.5f;
        Vector2 along = stroke.To - stroke.From, least = Vector2.Min(stroke.From, stroke.To),
            most = Vector2.Max(stroke.From, stroke.To);
        for (int y = (int)(least.Y - reach); y <= most.Y + reach; y++)
        {
            // Only the part of the row that the line comes near.
            float Crossing(float at, float otherwise) => Math.Abs(along.Y) < 1 ? otherwise
                : stroke.From.X + (along.X * Math.Clamp((at - stroke.From.Y) / along.Y, 0, 1));
            float a = Crossing(y - reach, least.X), b = Crossing(y + 1 + reach, most.X);
            for (int x = (int)(Math.Min(a, b) - reach); x <= Math.Max(a, b) + reach; x++)
            {
                Vector2 offset = new Vector2(x + 0.5f, y + 0.5f) - stroke.From;
                float share = Math.Clamp(Vector2.Dot(offset, along) / Math.Max(along.LengthSquared(), 1e-12f), 0, 1);
                Blend(x, y, stroke.Color, reach - (offset - (share * along)).Length());
            }
        }
    }

    public void WritePng(Stream stream)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            // Each row starts with its filter; 1 stores the difference from the pixel to the left.
            byte[] row = new byte[1 + (3 * width)];
            row[0] = 1;
            for (int start = 0; start < pixels.Length; start += 3 * width)
            {
                for (int i = 0; i < 3 * width; i++)
                    row[1 + i] = (byte)(pixels[start + i] - (i < 3 ? 0 : pixels[start + i - 3]));
                zlib.Write(row);
            }
        }
        stream.Write([0x89, .. "PNG\r\n\u001A\n"u8]);
        WriteChunk(stream, [.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)height), 8, 2, 0, 0, 0]);
        WriteChunk(stream, [.. "IDAT"u8, .. packed.ToArray()]);
        WriteChunk(stream, [.. "IEND"u8]);
    }

    private static void WriteChunk(Stream stream, byte[] typeAndData)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in typeAndData)
            crc = CrcTable[(byte)crc ^ value] ^ (crc >> 8);
        stream.Write([.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(~crc)]);
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
