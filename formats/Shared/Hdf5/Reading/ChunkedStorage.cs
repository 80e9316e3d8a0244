using System.Buffers;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Hdf5;

/// <summary>
/// Puts a dataset together from its chunks. It works in bands, which are the chunks that start at one place on the slowest axis,
/// so that no chunk is unpacked twice. The last bands are kept if a read left part of them, since the next often starts there.
/// </summary>
internal sealed class ChunkedStorage : Storage
{
    // Deflate cannot do better than 1032 to 1.
    private const int MostExpansion = 1100, LargestChunk = 1 << 30, BatchBytes = 8 << 20, PieceBytes = 1 << 18;
    private readonly Hdf5File file;
    private readonly long[] sizes;
    private readonly int elementSize;
    private readonly ChunkIndex index;
    private readonly Filters filters;
    private readonly ReadOnlyMemory<byte> fill;
    private readonly long rowBytes;
    private readonly bool hasHoles;
    private byte[] batch = [];
    private long batchStart, batchEnd;

    public ChunkedStorage(Hdf5Dataset dataset, long[] sizes, int elementSize, ChunkIndex index, Filters filters,
        ReadOnlyMemory<byte> fill)
    {
        (file, this.sizes, this.elementSize) = (dataset.File, sizes, elementSize);
        (this.index, this.filters, this.fill) = (index, filters, fill);
        rowBytes = Hdf5Format.Product(sizes.AsSpan(1), elementSize);
        long unwritten = Hdf5Format.Product(sizes, elementSize), stored = 0;
        foreach (Chunk chunk in index.Chunks)
        {
            filters.Check(chunk);
            if (index.ChunkBytes > MostExpansion * chunk.Size || (stored += chunk.Size) > file.Input.Length)
                throw dataset.Error("has chunks that cannot hold what it announces; the file is damaged");
            if (Math.Max(index.ChunkBytes, chunk.Size) > LargestChunk)
                throw dataset.Error("has chunks of more than a gigabyte, which cannot be read");
            unwritten -= Hdf5Format.Product(Extent(chunk), elementSize);
        }
        CheckUnwritten(dataset, unwritten);
        hasHoles = unwritten > 0;
    }

    public override void Read(long first, long count, PieceSink sink)
    {
        // The sink may change a piece, so it gets a copy.
        byte[] piece = Arrays.Allocate<byte>(Math.Min(count, PieceBytes));
        for (long end = first + count; first < end;)
        {
            if (first < batchStart || first >= batchEnd)
                LoadBands(first / rowBytes, ((end - 1) / rowBytes) + 1);
            int length = (int)Math.Min(Math.Min(end, batchEnd) - first, piece.Length);
            batch.AsSpan((int)(first - batchStart), length).CopyTo(piece);
            sink(piece.AsSpan(0, length));
            first += length;
        }
        if (first == batchEnd)
            (batch, batchStart, batchEnd) = ([], 0, 0);
    }

    // From the band of the first row on, as far as is wanted and fits a batch.
    private void LoadBands(long firstRow, long wantedEnd)
    {
        long height = index.Shape[0];
        firstRow -= firstRow % height;
        long bands = Math.Clamp(BatchBytes / rowBytes / height, 1, ((wantedEnd - firstRow - 1) / height) + 1);
        long endRow = firstRow + Math.Min(bands * height, sizes[0] - firstRow), length = (endRow - firstRow) * rowBytes;
        (batchStart, batchEnd) = (0, 0);
        batch = batch.Length >= length ? batch : Arrays.Allocate<byte>(length);
        if (hasHoles)
            Fill(batch.AsSpan(0, (int)length), fill.Span, 0);
        int from = ChunksBefore(firstRow);
        Work.ForRanges(ChunksBefore(endRow) - from, (start, end) =>
        {
            for (int i = from + start; i < from + end; i++)
            {
                byte[] plain = filters.Unpack(file, index.Chunks[i], (int)index.ChunkBytes);
                Place(index.Chunks[i], plain, firstRow);
                ArrayPool<byte>.Shared.Return(plain);
            }
        }, rangeSize: (int)Math.Max(PieceBytes / index.ChunkBytes, 1));
        (batchStart, batchEnd) = (firstRow * rowBytes, endRow * rowBytes);
    }

    private int ChunksBefore(long row)
    {
        int low = 0;
        for (int high = index.Chunks.Count; low < high;)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = index.Chunks[middle].Corner[0] < row ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    // The part of a chunk that lies within the dataset.
    private long[] Extent(Chunk chunk)
    {
        long[] extent = new long[sizes.Length];
        for (int axis = 0; axis < sizes.Length; axis++)
            extent[axis] = Math.Min(index.Shape[axis], sizes[axis] - chunk.Corner[axis]);
        return extent;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(Chunk chunk, byte[] plain, long firstRow)
    {
        long[] extent = Extent(chunk), shape = index.Shape;

        // The last axes make one run of bytes for as long as the chunk is as wide as the dataset.
        int last = sizes.Length - 1;
        long unit = elementSize;
        for (; last > 0 && shape[last] == sizes[last]; last--)
            unit *= sizes[last];
        int run = (int)(extent[last] * unit);
        Copy(0, 0, chunk.Corner[0] - firstRow);

        // The two places count steps along the axis.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Copy(int axis, long source, long target)
        {
            if (axis == last)
            {
                plain.AsSpan((int)(source * unit), run).CopyTo(batch.AsSpan((int)(target * unit)));
                return;
            }
            for (long i = 0; i < extent[axis]; i++)
                Copy(axis + 1, (source + i) * shape[axis + 1], ((target + i) * sizes[axis + 1]) + chunk.Corner[axis + 1]);
        }
    }
}
