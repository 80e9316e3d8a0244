using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.Selections;

namespace MeshHub.Formats.Xdmf;

/// <summary>Writes arrays as the datasets of one HDF5 file, a piece at a time.</summary>
internal static class Hdf5Writer
{
    private const int PieceValues = 1 << 18;

    public static string DatasetName(int index) => FormattableString.Invariant($"data{index}");

    /// <summary>Whether an array is stored in rows, and not as a list. FEniCS needs rows even for cells of one node.</summary>
    public static bool HasRows(FlatArray array) => array.Components > 1 || array.Name == "topology";

    public static void Write(Stream stream, List<FlatArray> arrays, bool compress)
    {
        var file = new H5File();
        Action<H5NativeWriter, Stream>[] fills = [.. arrays.Select((array, index) => array.Type switch
        {
            NumberType.Float64 => Declare<double>(file, array, index, compress),
            NumberType.Float32 => Declare<float>(file, array, index, compress),
            NumberType.Int8 => Declare<sbyte>(file, array, index, compress),
            NumberType.UInt8 => Declare<byte>(file, array, index, compress),
            NumberType.Int16 => Declare<short>(file, array, index, compress),
            NumberType.UInt16 => Declare<ushort>(file, array, index, compress),
            NumberType.Int32 => Declare<int>(file, array, index, compress),
            NumberType.UInt32 => Declare<uint>(file, array, index, compress),
            NumberType.Int64 => Declare<long>(file, array, index, compress),
            _ => Declare<ulong>(file, array, index, compress),
        })];
        using H5NativeWriter writer = file.BeginWrite(stream, new(PreferCompactDatasetLayout: false));
        foreach (Action<H5NativeWriter, Stream> fill in fills)
            fill(writer, stream);
    }

    // Each piece is one chunk, since a compressed chunk can be written only once.
    private static Action<H5NativeWriter, Stream> Declare<T>(H5File file, FlatArray array, int index, bool compress)
        where T : unmanaged
    {
        long rows = array.Length / array.Components, step = Math.Clamp(PieceValues / array.Components, 1, rows);
        ulong[] Shape(long first, long second) => HasRows(array) ? [(ulong)first, (ulong)second] : [(ulong)first];
        H5Filter deflate = new(DeflateFilter.Id, new() { [DeflateFilter.COMPRESSION_LEVEL] = 1 });
        var dataset = new H5Dataset<T[]>(
            fileDims: Shape(rows, array.Components),
            chunks: compress ? Array.ConvertAll(Shape(step, array.Components), size => (uint)size) : null,
            datasetCreation: compress ? new(Filters: [ShuffleFilter.Id, deflate]) : default);
        file[DatasetName(index)] = dataset;
        T[] piece = [];
        return (writer, stream) =>
        {
            // The library writes row by row, ten times slower than the disk. Where it puts the first and the last row
            // shows where all of them go.
            long rowBytes = array.ByteLength / rows, start = compress ? 0 : WriteRows(0, 1) - rowBytes;
            if (!compress && WriteRows(rows - 1, 1) == start + array.ByteLength && rows > 1)
            {
                stream.Position = start;
                var output = new Emitter(stream);
                array.WriteRaw(output);
                output.Flush();
                return;
            }
            for (long row = 0; row < rows; row += step)
                WriteRows(row, Math.Min(step, rows - row));
            piece = [];

            long WriteRows(long row, long count)
            {
                Work.ThrowIfCancelled();
                piece = piece.Length == count * array.Components ? piece : new T[count * array.Components];
                array.Fill(row * array.Components, MemoryMarshal.AsBytes(piece.AsSpan()));
                ulong[] starts = Shape(row, 0), sizes = Shape(count, array.Components);
                writer.Write(dataset, piece, fileSelection: new HyperslabSelection(starts.Length, starts, sizes));
                return stream.Position;
            }
        };
    }
}
