using System.Buffers;
using System.Buffers.Text;

namespace MeshHub.Formats.Vtk;

/// <summary>Reads the bytes of an array one after the other, from a range of a file.</summary>
internal class ByteReader(InputFile file, string array, long start, long end)
{
    private long consumed;

    /// <summary>No more than this many bytes are left.</summary>
    public virtual long Remaining => end - Position;

    private long Position => start + consumed;

    public virtual void Read(Span<byte> bytes)
    {
        Work.ThrowIfCancelled();
        if (bytes.Length > end - Position)
            throw Truncated();
        consumed += file.ReadAt(Position, bytes);
    }

    public MeshHubException Error(string cause) => file.Error($"byte {start}: array '{array}' {cause}");

    public MeshHubException Truncated() => Error("ends before its data does; the file is truncated or damaged");
}

/// <summary>Decodes base64 that may hold white space, and padding in the middle: VTK encodes header and data apart.</summary>
internal sealed class Base64Reader(InputFile file, string array, long start, long end) : ByteReader(file, array, start, end)
{
    private static readonly SearchValues<byte> Alphabet =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"u8);

    private readonly byte[] text = new byte[Math.Clamp(end - start, 1, 1 << 16)];
    private readonly byte[] spare = new byte[3];
    private int at, filled, spareAt, spareCount;

    public override long Remaining => ((base.Remaining + filled - at) / 4 * 3) + 3 + spareCount - spareAt;

    public override void Read(Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (spareAt < spareCount)
            {
                bytes[0] = spare[spareAt++];
                bytes = bytes[1..];
                continue;
            }
            ReadOnlySpan<byte> rest = text.AsSpan(at, (int)Math.Min(filled - at, bytes.Length / 3 * 4L));
            int quads = (rest.IndexOfAnyExcept(Alphabet) is >= 0 and var stop ? stop : rest.Length) / 4;
            Base64.DecodeFromUtf8(rest[..(4 * quads)], bytes, out _, out _);
            at += 4 * quads;
            bytes = bytes[(3 * quads)..];
            if (quads == 0)
                DecodeOneQuad();
        }
    }

    private void DecodeOneQuad()
    {
        Span<byte> quad = stackalloc byte[4];
        for (int count = 0; count < 4;)
        {
            if (at == filled)
            {
                (at, filled) = (0, (int)Math.Min(text.Length, base.Remaining));
                base.Read(filled > 0 ? text.AsSpan(0, filled) : throw Truncated());
            }
            if (text[at++] > ' ')
                quad[count++] = text[at - 1];
        }
        spareAt = 0;
        if (Base64.DecodeFromUtf8(quad, spare, out _, out spareCount) != OperationStatus.Done)
            throw Error($"is not base64 at '{TextDecoding.Excerpt(quad)}'");
    }
}
