using System.IO.Compression;
using System.Text;

namespace MeshHub;

/// <summary>
/// A file to read: always seekable and of known length, so that counts can be checked against the bytes there are.
/// Standard input, pipes, gzip and UTF-16 or UTF-32 text are first turned into a plain temporary file, and a byte-order
/// mark is skipped. A folder can be opened too, but only a format that is a folder can read it: it has no content.
/// A file that another program has open is read all the same, with a warning if it changes meanwhile.
/// </summary>
public sealed class InputFile : IDisposable
{
    private const int HeadLength = 4096;
    private const FileShare WithAnyone = FileShare.ReadWrite | FileShare.Delete;

    // Deflate cannot do much better than 1000 to 1, and real meshes stay far below that.
    private const int MostExpansion = 250;
    private const long ExpansionAllowance = 64 << 20;

    private readonly long start;
    private readonly byte[] head;
    private readonly Action<string> warn;
    private readonly (DateTime Written, long Length)? stamp;
    private Stream stream;
    private bool refusesReading;

    /// <summary>Takes over a stream. <paramref name="name"/> is used in messages and to find companion files.</summary>
    public InputFile(string name, Stream content, Action<string> warn)
    {
        (Name, this.warn) = (name, warn);
        stream = content.CanSeek ? content : Spool(content, long.MaxValue);
        if (Peek(0) is [0x1F, 0x8B, 0x08, ..])
            stream = Gunzip(stream);
        if (TextDecoding.WideEncoding(Peek(0)) is { } wide)
            stream = Spool(Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8), long.MaxValue);
        start = Peek(0).AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        head = Peek(start);
        stamp = stream == content ? Stamp() : null;
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    /// <summary>The number of bytes of content.</summary>
    public long Length => Content.Length - start;

    /// <summary>Up to the first 4096 bytes of content.</summary>
    public ReadOnlySpan<byte> Head => refusesReading ? throw NotAFile() : head;

    /// <summary>Whether the path is that of a folder.</summary>
    internal bool IsFolder { get; private init; }

    private Stream Content => refusesReading ? throw NotAFile() : stream;

    /// <summary>Opens a path, or standard input for "-".</summary>
    public static InputFile Open(string path, Action<string> warn)
    {
        if (path != "-" && Directory.Exists(path))
            return new(path, new MemoryStream(), warn) { IsFolder = true, refusesReading = true };
        try
        {
            return path == "-"
                ? new("standard input", Console.OpenStandardInput(), warn)
                : new(path, new FileStream(path, FileMode.Open, FileAccess.Read, WithAnyone, 0), warn);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "no such file"
                : FileErrors.IsInUse(error) ? "cannot be read: another program has locked it; close it there, or read a copy"
                : $"cannot be read: {error.Message}";
            throw new MeshHubException($"{path}: {cause}", error);
        }
    }

    /// <summary>The path of a file that this one names, relative to this one's folder, or to this folder.</summary>
    public string CompanionPath(string relativePath) =>
        Path.Combine(IsFolder ? Name : Path.GetDirectoryName(Name) ?? "", relativePath.Replace('\\', '/'));

    /// <summary>Opens a file that this one names. Devices and pipes are refused, since reading one might never end.</summary>
    public InputFile OpenCompanion(string relativePath)
    {
        string path = CompanionPath(relativePath);
        FileSystemInfo? target =
            File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path) : null;
        if (target is not FileInfo { Exists: true } found)
            throw Error($"refers to '{relativePath}', which does not exist");
        return found.Length > 0 ? Open(path, warn) : new(path, new MemoryStream(), warn);
    }

    /// <summary>A scanner at the first byte of content.</summary>
    public Scanner Scan() => new(this);

    /// <summary>The underlying stream, at the first byte of content, for libraries that want one. Do not close it.</summary>
    public Stream Rewind()
    {
        Content.Position = start;
        return stream;
    }

    /// <summary>
    /// Fills the buffer from an offset in the content, and returns how many bytes there were. Safe for many threads.
    /// </summary>
    public int ReadAt(long offset, Span<byte> buffer)
    {
        lock (stream)
        {
            stream.Position = Math.Min(start + offset, Content.Length);
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
    }

    /// <summary>Tells the user of something in the file that was skipped or guessed.</summary>
    public void Warn(string message) => warn($"{Name}: {message}");

    /// <summary>An error about the file as a whole. <see cref="Scanner.Error"/> adds the place.</summary>
    public MeshHubException Error(string cause) => new($"{Name}: {cause}");

    /// <inheritdoc/>
    public void Dispose()
    {
        bool hasChanged = stamp is not null && Stamp() is { } now && now != stamp;
        stream.Dispose();
        if (hasChanged)
            Warn("another program changed it while it was being read, so what was read may be incomplete");
    }

    /// <summary>
    /// Lets a folder, or an empty file that marks one, pass to a format that is a folder. Its content is then a blank line,
    /// which no format takes for its own and no check for an empty file.
    /// </summary>
    internal void StandForFolder()
    {
        stream.Dispose();
        (stream, refusesReading) = (new MemoryStream([.. new byte[start], (byte)'\n']), false);
    }

    private MeshHubException NotAFile() => Error("this is a folder, not a file");

    private (DateTime, long)? Stamp() => stream is FileStream { CanRead: true, SafeFileHandle: var file }
        ? (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file))
        : null;

    private byte[] Peek(long offset)
    {
        byte[] bytes = new byte[HeadLength];
        stream.Position = offset;
        int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        stream.Position = offset;
        return bytes[..count];
    }

    private FileStream Gunzip(Stream packed)
    {
        // Unless the program has turned on its strict validation, the decoder takes a cut-off stream for a whole one. So the
        // length in the trailer is compared as well.
        Span<byte> trailer = stackalloc byte[4];
        packed.Position = Math.Max(packed.Length - 4, 0);
        packed.ReadAtLeast(trailer, 4, throwOnEndOfStream: false);
        packed.Position = 0;
        uint lastMember = System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        try
        {
            FileStream plain =
                Spool(new GZipStream(packed, CompressionMode.Decompress), ExpansionAllowance + (MostExpansion * packed.Length));
            if (lastMember <= plain.Length)
                return plain;
            plain.Dispose();
            throw Error("the gzip data ends early; the file is truncated");
        }
        catch (InvalidDataException)
        {
            throw Error("the gzip data is damaged or truncated");
        }
    }

    private FileStream Spool(Stream source, long limit)
    {
        using Stream owned = source;
        var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0,
            FileOptions.DeleteOnClose);
        try
        {
            byte[] buffer = new byte[1 << 18];
            for (int count; (count = source.Read(buffer)) > 0;)
            {
                Work.ThrowIfCancelled();
                copy.Write(buffer, 0, count);
                if (copy.Position > limit)
                    throw Error($"the compressed data expands more than {MostExpansion} times; unpack it first if it is genuine");
            }
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
