using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace MeshHub.Formats.Xdmf;

/// <summary>A dataset of an HDF5 file. Its type and size are the file's own: what the XML says of them is often wrong.</summary>
internal sealed class Hdf5Numbers : StoredNumbers
{
    private const int PieceValues = 1 << 20;
    private const long ExpansionAllowance = 4 << 20, MostExpansion = 250;
    private readonly InputFile file;
    private readonly NativeDataset dataset;
    private readonly ulong[] shape;

    private Hdf5Numbers(InputFile file, NativeDataset dataset, string path, int components)
        : base(file, path, TypeOf(dataset.Type) ?? throw file.Error($"dataset {XdmfDocument.Quote(path)} does not hold plain numbers"), components)
    {
        (this.file, this.dataset, shape) = (file, dataset, dataset.Space.Dimensions);
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
            throw Error("is virtual, and only datasets within the file are read");
        bool chunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        double Bytes(ulong[] sizes) => sizes.Aggregate((double)Type.Size(), (product, size) => product * size);
        if (Math.Max(Bytes(shape), chunked ? Bytes(dataset.Layout.Chunks) : 0) > (chunked ? ExpansionAllowance + (MostExpansion * file.Length) : file.Length))
            throw Error($"announces more values than a file of {file.Length} bytes can hold; the file is truncated or damaged");
        Length = (long)Bytes(shape) / Type.Size();
    }

    public override long Length { get; }

    public static IH5Group OpenFile(InputFile file)
    {
        // The superblock has the length of the file, which the library does not compare. Its place depends on the version.
        int at = file.Head is [0x89, (byte)'H', (byte)'D', (byte)'F', _, _, _, _, var version, ..] && file.Head.Length >= 52 &&
            file.Head[version < 2 ? 13 : 9] == 8 ? version switch { 0 => 40, 1 => 44, _ => 28 } : 0;
        if (at > 0 && MemoryMarshal.Read<ulong>(file.Head[at..]) is var length && length > (ulong)file.Length)
            throw file.Error($"it should have {length} bytes, but has {file.Length}; it is truncated");
        return Guard(file, () => H5File.Open(file.Rewind(), leaveOpen: true));
    }

    public static Hdf5Numbers Open(InputFile file, IH5Group root, string path, int components) => Guard(file, () =>
        root.LinkExists(path) && root.Get(path) is NativeDataset dataset
            ? new Hdf5Numbers(file, dataset, path, components)
            : throw file.Error($"there is no dataset {XdmfDocument.Quote(path)}"));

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
        for (long row = 0; row < rows; row += step)
        {
            Work.ThrowIfCancelled();
            long count = Math.Min(step, rows - row);
            Span<T> piece = buffer.AsSpan(0, (int)(count * width));
            dataset.Read(piece, fileSelection: count == rows ? null
                : new HyperslabSelection(shape.Length, [(ulong)row, .. new ulong[shape.Length - 1]], [(ulong)count, .. shape[1..]]));
            sink(row * width, MemoryMarshal.AsBytes(piece));
        }
        return true;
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
            throw file.Error($"the HDF5 data is damaged, or of a kind that cannot be read: {error.GetBaseException().Message.ReplaceLineEndings(" ")}");
        }
    }
}
