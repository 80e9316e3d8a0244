namespace MeshHub.Formats.Vtk;

/// <summary>The sizes of an array's compressed blocks, and of the data in them.</summary>
internal sealed record BlockTable(int[] Packed, int BlockSize, int LastSize)
{
    public long Bytes => Packed.Length == 0 ? 0 : ((Packed.Length - 1L) * BlockSize) + LastSize;

    public int Size(int block) => block == Packed.Length - 1 ? LastSize : BlockSize;
}

/// <summary>Binary values in compressed blocks. Blocks are read in batches, and each batch is unpacked on all threads.</summary>
internal sealed class CompressedArray(
    InputFile file, string name, NumberType type, int components, BlockTable blocks, bool bigEndian, Codec codec,
        Func<ByteReader> open)
    : StoredNumbers(file, name, type, components)
{
    private const int Batch = 4 << 20;

    public override long Length => blocks.Bytes / Type.Size();

    protected override void Read(ValueSink sink)
    {
        ByteReader reader = open();
        int size = Type.Size(), perBatch = Math.Clamp(Batch / Math.Max(blocks.BlockSize, 1), 1, 4096), carried = 0;
        byte[] plain = Arrays.Allocate<byte>(Math.Min((long)perBatch * blocks.BlockSize, blocks.Bytes) + size);
        long done = 0;
        for (int first = 0; first < blocks.Packed.Length; first += perBatch)
        {
            byte[][] packed = Array.ConvertAll(blocks.Packed[first..Math.Min(first + perBatch, blocks.Packed.Length)], n =>
                Arrays.Allocate<byte>(n));
            foreach (byte[] block in packed)
                reader.Read(block);
            Work.For(packed.Length, i =>
            {
                if (!codec.TryUnpack(packed[i], plain.AsSpan(carried + (i * blocks.BlockSize), blocks.Size(first + i))))
                    throw reader.Error($"has damaged {codec.Name} data in block {first + i}");
            });

            // A block may end in the middle of a value.
            int bytes = carried + ((packed.Length - 1) * blocks.BlockSize) + blocks.Size(first + packed.Length - 1);
            Span<byte> whole = plain.AsSpan(0, bytes - (carried = bytes % size));
            if (bigEndian)
                ByteOrder.Reverse(whole, size);
            sink(done, whole);
            done += whole.Length / size;
            plain.AsSpan(whole.Length, carried).CopyTo(plain);
        }
    }
}
