using System.IO.Compression;

namespace MeshHub.Hosting;

/// <summary>
/// What <c>--ascii</c>, <c>--binary</c> and <c>--compress</c> ask of one output, and whether its writer has looked. A writer that
/// never asks has only one way to write, so no format has to declare that.
/// </summary>
internal sealed class OutputEncoding(RunOptions options)
{
    private const int HeadBytes = 1024;

    public bool WasAskedForBinary { get; set; }

    public bool WasAskedToCompress { get; set; }

    public bool? AskBinary()
    {
        WasAskedForBinary = true;
        return options.Binary ? true : options.Ascii ? false : null;
    }

    public bool AskCompress()
    {
        WasAskedToCompress = true;
        return options.Compress;
    }

    /// <summary>Why one of those options has had no effect on the written file; null if the file is what it asked for.</summary>
    public string? WhyIdle(string option, Component format, Stream file, bool isPacked) => option switch
    {
        "compress" when !WasAskedToCompress && !isPacked =>
            $"{format.Title} has no compression of its own{(WasAskedForBinary && options.Ascii ? " with --ascii" : "")}; " +
            "a name that ends in .gz compresses the whole file",
        "ascii" or "binary" when !WasAskedForBinary => IsBinary(file, isPacked) switch
        {
            null => $"{format.Title} has no choice between text and binary",
            var isBinary when isBinary == (option == "binary") => null,
            var isBinary => $"{format.Title} is always written as {(isBinary.Value ? "binary" : "text")}",
        },
        _ => null,
    };

    // Binary files have a zero byte near their start, and text has none. A pipe cannot be read back.
    private static bool? IsBinary(Stream file, bool isPacked)
    {
        if (!file.CanSeek || !file.CanRead)
            return null;
        long end = file.Position;
        file.Position = 0;
        using GZipStream? unpacked = isPacked ? new(file, CompressionMode.Decompress, leaveOpen: true) : null;
        Span<byte> head = stackalloc byte[HeadBytes];
        int count = (unpacked ?? file).ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        file.Position = end;
        return head[..count].Contains((byte)0);
    }
}
