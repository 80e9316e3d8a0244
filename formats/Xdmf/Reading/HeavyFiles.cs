using System.Xml.Linq;
using MeshHub.Formats.Hdf5;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>Where a data item's numbers are: "file.h5:/group/set|selection", or the name of a raw file.</summary>
internal sealed record HeavyPlace(string File, string Dataset = "", string? Selection = null)
{
    // The file may have a drive or other colons, and the dataset may lack its first slash.
    public static HeavyPlace Of(XElement item)
    {
        string text = string.Concat(Text(item).Trim().Select(letter => char.IsControl(letter) ? ' ' : letter));
        if (Choice(item, "", "Format") == "BINARY")
            return new(text);
        string[] parts = (text.StartsWith("FILE:", StringComparison.Ordinal) ? text[5..] : text).Split('|', 2);
        string path = parts[0];
        int colon = path.Length < 3 ? -1
            : path.IndexOf(":/", 2, StringComparison.Ordinal) is >= 0 and var rooted ? rooted
            : path.IndexOf(':', 2);
        return colon < 0 ? new(path) : new(path[..colon].Trim(), path[(colon + 1)..].Trim(), parts.ElementAtOrDefault(1));
    }
}

/// <summary>The HDF5 and raw files beside an XDMF file.</summary>
internal sealed class HeavyFiles(InputFile owner) : IDisposable
{
    private readonly Dictionary<string, Hdf5File> containers = [];
    private readonly List<InputFile> opened = [];

    /// <summary>The bytes of a file: none if it is missing, or a device or a pipe.</summary>
    public long SizeOf(string name)
    {
        string path = owner.CompanionPath(name);
        return File.Exists(path) && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
            is FileInfo { Exists: true } found ? found.Length : 0;
    }

    public Hdf5Values Dataset(HeavyPlace place)
    {
        if (!containers.TryGetValue(place.File, out Hdf5File? container))
            containers[place.File] = container = Hdf5File.Open(Open(place.File));
        return container.Root.Dataset(place.Dataset).Values;
    }

    public StoredNumbers OpenRaw(XElement item, int components)
    {
        string name = HeavyPlace.Of(item).File, compression = Choice(item, "RAW", "Compression");
        if (compression is not ("RAW" or "ZLIB"))
            throw Error(item, $"raw data with the compression {Quote(compression)} cannot be read");

        // What XDMF calls Zlib is a gzip file, which an input file unpacks by itself.
        InputFile? unpacked = compression == "ZLIB" || SizeOf(name) == 0 ? Open(name) : null;
        (NumberType type, long length) = (ItemNumbers.DeclaredType(item), unpacked?.Length ?? SizeOf(name));
        (long start, long count) = (Counts(item, "Seek").FirstOrDefault(), ItemNumbers.DeclaredLength(item) ?? 0);
        if (start > length || count > (length - start) / type.Size())
            throw Error(item, $"{count} values are announced, but {Quote(name)} has only {length} bytes; it is truncated");
        return new Raw(owner, ItemNumbers.Title(item), type, components, count, (position, bytes) =>
        {
            if (unpacked is null)
                ReadPlain(name, start + position, bytes);
            else
                unpacked.ReadAt(start + position, bytes);
            if (Choice(item, "", "Endian") == "BIG")
                ByteOrder.Reverse(bytes, type.Size());
        });
    }

    public void Dispose()
    {
        foreach (IDisposable open in containers.Values.Concat<IDisposable>(opened))
            open.Dispose();
    }

    private InputFile Open(string name)
    {
        opened.Add(owner.OpenCompanion(name));
        return opened[^1];
    }

    // Not through an input file, which would take some rows of numbers for gzip or UTF-16, and decode them.
    private void ReadPlain(string name, long position, Span<byte> bytes)
    {
        try
        {
            using FileStream stream =
                File.Open(owner.CompanionPath(name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            stream.Position = position;
            stream.ReadExactly(bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw owner.Error($"{Quote(name)} cannot be read: {error.Message}");
        }
    }

    private sealed class Raw(InputFile file, string name, NumberType type, int components, long count, ValueSource bytesAt)
        : StoredNumbers(file, name, type, components)
    {
        public override long Length => count;

        protected override void Read(ValueSink sink)
        {
            int size = Type.Size();
            byte[] buffer = Arrays.Allocate<byte>(Math.Min(count * size, 1 << 20));
            for (long start = 0; start < count; start += buffer.Length / size)
            {
                Span<byte> raw = buffer.AsSpan(0, (int)Math.Min(buffer.Length, (count - start) * size));
                bytesAt(start * size, raw);
                sink(start, raw);
            }
        }
    }
}
