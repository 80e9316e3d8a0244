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

    public static void Write(Stream stream, List<FlatArray> arrays, bool compress)
    {
        var file = new H5File();
        Action<H5NativeWriter>[] fills = [.. arrays.Select((array, index) => array.Type switch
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
        foreach (Action<H5NativeWriter> fill in fills)
            fill(writer);
    }

    // Each piece is one chunk, since a compressed chunk can be written only once.
    private static Action<H5NativeWriter> Declare<T>(H5File file, FlatArray array, int index, bool compress)
        where T : unmanaged
    {
        long rows = array.Length / array.Components, step = Math.Clamp(PieceValues / array.Components, 1, rows);
        ulong[] Shape(long first, long second) => array.Components > 1 || array.Name == "topology" ? [(ulong)first, (ulong)second] : [(ulong)first];
        var dataset = new H5Dataset<T[]>(
            fileDims: Shape(rows, array.Components),
            chunks: compress ? Array.ConvertAll(Shape(step, array.Components), size => (uint)size) : null,
            datasetCreation: compress ? new(Filters: [ShuffleFilter.Id, new(DeflateFilter.Id, new() { [DeflateFilter.COMPRESSION_LEVEL] = 1 })]) : default);
        file[DatasetName(index)] = dataset;
        return writer =>
        {
            T[] piece = [];
            for (long row = 0; row < rows; row += step)
            {
                Work.ThrowIfCancelled();
                long count = Math.Min(step, rows - row);
                piece = piece.Length == count * array.Components ? piece : new T[count * array.Components];
                array.Fill(row * array.Components, MemoryMarshal.AsBytes(piece.AsSpan()));
                ulong[] starts = Shape(row, 0);
                writer.Write(dataset, piece, fileSelection: new HyperslabSelection(starts.Length, starts, Shape(count, array.Components)));
            }
        };
    }
}
