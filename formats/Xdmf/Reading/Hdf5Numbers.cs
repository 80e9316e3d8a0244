using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace MeshHub.Formats.Xdmf;

/// <summary>An open HDF5 file, and the stream through which the library reads it.</summary>
internal sealed record Hdf5File(InputFile Input, Stream Stream, NativeFile Root);

/// <summary>A dataset of an HDF5 file. Its type and size are the file's own: what the XML says of them is often wrong.</summary>
internal sealed class Hdf5Numbers : StoredNumbers
{
    private const int PieceValues = 1 << 20;
    private const long ExpansionAllowance = 4 << 20, MostExpansion = 250;
    private readonly InputFile file;
    private readonly Stream stream;
    private readonly NativeDataset dataset;
    private readonly ulong[] shape;

    private Hdf5Numbers(InputFile file, Stream stream, NativeDataset dataset, string path, int components)
        : base(file, path, TypeOf(dataset.Type)
            ?? throw file.Error($"dataset {XdmfDocument.Quote(path)} does not hold plain numbers"), components)
    {
        (this.file, this.stream, this.dataset, shape) = (file, stream, dataset, dataset.Space.Dimensions);
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
            throw Error("is virtual, and only datasets within the file are read");
        bool chunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        double Bytes(ulong[] sizes) => sizes.Aggregate((double)Type.Size(), (product, size) => product * size);
        long room = chunked ? ExpansionAllowance + (MostExpansion * file.Length) : file.Length;
        if (Bytes(shape) > room || (chunked && Bytes(dataset.Layout.Chunks) > room))
            throw Error($"announces more values than a file of {file.Length} bytes can hold; the file is truncated or damaged");
        Length = (long)Bytes(shape) / Type.Size();
    }

    public override long Length { get; }

    public static Hdf5File OpenFile(InputFile file)
    {
        // The superblock has the length of the file, which the library does not compare. Its place depends on the version.
        int at = file.Head is [0x89, (byte)'H', (byte)'D', (byte)'F', _, _, _, _, var version, ..] && file.Head.Length >= 52 &&
            file.Head[version < 2 ? 13 : 9] == 8 ? version switch { 0 => 40, 1 => 44, _ => 28 } : 0;
        if (at > 0 && MemoryMarshal.Read<ulong>(file.Head[at..]) is var length && length > (ulong)file.Length)
            throw file.Error($"it should have {length} bytes, but has {file.Length}; it is truncated");
        var stream = new BufferedStream(file.Rewind());
        return new(file, stream, Guard(file, () => H5File.Open(stream, leaveOpen: true)));
    }

    public static Hdf5Numbers Open(Hdf5File file, string path, int components) => Guard(file.Input, () =>
        file.Root.LinkExists(path) && file.Root.Get(path) is NativeDataset dataset
            ? new Hdf5Numbers(file.Input, file.Stream, dataset, path, components)
            : throw file.Input.Error($"there is no dataset {XdmfDocument.Quote(path)}"));

    protected override void Read(ValueSink sink)
    {
        Func<ValueSink, bool> read = Type switch
        {
            NumberType.Float64 => Read<double>,
            NumberType.Float32 => Read<float>,
            NumberType.Int8 => Read<sbyte>,
            NumberType.UInt8 => Read<byte>,
            NumberType.Int16 => Read<short>,
            NumberType.UInt16 => Read<ushort>,
            NumberType.Int32 => Read<int>,
            NumberType.UInt32 => Read<uint>,
            NumberType.Int64 => Read<long>,
            _ => Read<ulong>,
        };
        Guard(file, () => Length == 0 || read(sink));
    }

    // Pieces are whole rows of chunks, so that no chunk is unpacked twice.
    private bool Read<T>(ValueSink sink)
        where T : unmanaged
    {
        long rows = shape.Length == 0 ? 1 : (long)shape[0], width = Length / rows;
        long chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? Math.Max((long)dataset.Layout.Chunks[0], 1) : 1;
        long step = Math.Min(Math.Max(PieceValues / width / chunk, 1) * chunk, rows);
        T[] buffer = Arrays.Allocate<T>(step * width);
        long? start = dataset.Layout.Class == H5DataLayoutClass.Contiguous && rows > 1
            ? PlainStart(buffer.AsSpan(0, (int)width), rows)
            : null;
        for (long row = 0; row < rows; row += step)
        {
            Work.ThrowIfCancelled();
            Span<T> piece = buffer.AsSpan(0, (int)(Math.Min(step, rows - row) * width));
            if (start is null)
                ReadRows(piece, row);
            else
                ReadAt(start.Value + (row * width * Type.Size()), MemoryMarshal.AsBytes(piece));
            sink(row * width, MemoryMarshal.AsBytes(piece));
        }
        return true;
    }

    // The library reads row by row, ten times slower than the disk. Where it finds the first and the last row shows where
    // all of them are. They can be taken as they lie if the last tells that the byte order is ours.
    private long? PlainStart<T>(Span<T> row, long rows)
        where T : unmanaged
    {
        Span<byte> last = MemoryMarshal.AsBytes(row), stored = new byte[last.Length];
        ReadRows(row, 0);
        long start = stream.Position - last.Length;
        ReadRows(row, rows - 1);
        if (start < 0 || stream.Position != start + (rows * last.Length))
            return null;
        ReadAt(stream.Position - last.Length, stored);
        ByteOrder.Reverse(stored, Type.Size());
        return Type.Size() == 1 || !stored.SequenceEqual(last) ? start : null;
    }

    private void ReadRows<T>(Span<T> values, long first) => dataset.Read(values, fileSelection: values.Length == Length ? null
        : new HyperslabSelection(
            shape.Length, [(ulong)first, .. new ulong[shape.Length - 1]],
                [(ulong)values.Length / ((ulong)Length / shape[0]), .. shape[1..]]));

    private void ReadAt(long position, Span<byte> bytes)
    {
        stream.Position = position;
        stream.ReadExactly(bytes);
    }

    private static NumberType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 8) => NumberType.Float64,
        (H5DataTypeClass.FloatingPoint, 4) => NumberType.Float32,
        (H5DataTypeClass.FixedPoint, _) => DataItems.IntegerType(type.Size, type.FixedPoint.IsSigned),
        _ => null,
    };

    // The library answers damage, and filters that it lacks, with exceptions of many types.
    private static T Guard<T>(InputFile file, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (MeshHubException or OperationCanceledException or FileLoadException))
        {
            string cause = error.GetBaseException().Message.ReplaceLineEndings(" ");
            throw file.Error($"the HDF5 data is damaged, or of a kind that cannot be read: {cause}");
        }
    }
}
