using Microsoft.Win32.SafeHandles;

namespace MeshHub.Hosting;

/// <summary>
/// Finds the metadata in an assembly's file (ECMA-335, II.25). The library's PEReader does that too, but loading and compiling
/// it costs a tenth of a small run.
/// </summary>
internal static class MetadataBlock
{
    private const int HeaderBytes = 4096, SectionBytes = 40, CliDirectory = 14;

    /// <summary>The bytes, in a buffer that is made larger where needed, or a <see cref="BadImageFormatException"/>.</summary>
    public static ReadOnlySpan<byte> Read(string path, ref byte[] buffer)
    {
        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        byte[] headers = new byte[HeaderBytes], cli = new byte[16];
        RandomAccess.Read(file, headers, 0);

        int signature = Number(headers, 0x3C), optional = signature + 24;
        if (Number(headers, 0, 2) != 0x5A4D || Number(headers, signature) != 0x4550)
            throw new BadImageFormatException();
        int directories = optional + (Number(headers, optional, 2) == 0x20B ? 112 : 96);
        RandomAccess.Read(file, cli, Offset(headers, signature, Number(headers, directories + (8 * CliDirectory))));

        (long start, int length) = (Offset(headers, signature, Number(cli, 8)), Number(cli, 12));
        if (length <= 0 || start + length > RandomAccess.GetLength(file))
            throw new BadImageFormatException();
        if (length > buffer.Length)
            buffer = GC.AllocateUninitializedArray<byte>(length);
        return buffer.AsSpan(0, RandomAccess.Read(file, buffer.AsSpan(0, length), start));
    }

    // Where in the file an address of the loaded image is.
    private static long Offset(byte[] headers, int signature, int address)
    {
        int section = signature + 24 + Number(headers, signature + 20, 2);
        for (int left = Number(headers, signature + 6, 2); left > 0; left--, section += SectionBytes)
        {
            long within = (long)address - Number(headers, section + 12);
            if (within >= 0 && within < Number(headers, section + 16))
                return (uint)Number(headers, section + 20) + within;
        }
        throw new BadImageFormatException();
    }

    private static int Number(byte[] bytes, int at, int width = 4)
    {
        if (at < 0 || at > bytes.Length - width)
            throw new BadImageFormatException();
        int value = 0;
        while (width-- > 0)
            value = (value << 8) | bytes[at + width];
        return value;
    }
}
