using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Vtk;

/// <summary>The arrays in which VTK lists cells, made a piece at a time from blocks of cells.</summary>
internal static class CellArrays
{
    private delegate void BlockSource(int block, int start, Span<byte> raw);

    /// <summary>The nodes of all cells, in VTK's order.</summary>
    public static FlatArray Connectivity(CellBlock[] blocks, bool oldHexahedra)
    {
        int[]?[] orders = Array.ConvertAll(blocks, block => CellCodes.WrittenOrder(block.Type, oldHexahedra));
        return Joined("connectivity", NumberType.Int32, blocks, block => block.Nodes.Length, (b, start, raw) =>
        {
            Span<int> values = MemoryMarshal.Cast<byte, int>(raw);
            if (orders[b] is { } order)
                Reorder(blocks[b].Nodes, order, start, values);
            else
                blocks[b].Nodes.Span.Slice(start, values.Length).CopyTo(values);
        });
    }

    /// <summary>Where each cell ends in the connectivity.</summary>
    public static FlatArray Offsets(CellBlock[] blocks)
    {
        long[] before = new long[blocks.Length + 1];
        for (int b = 0; b < blocks.Length; b++)
            before[b + 1] = before[b] + blocks[b].Nodes.Length;
        NumberType type = before[^1] > int.MaxValue ? NumberType.Int64 : NumberType.Int32;
        return Joined("offsets", type, blocks, block => block.Count, (b, start, raw) =>
            FillEnds(blocks[b], before[b], start, raw, type));
    }

    /// <summary>The code of each cell, as bytes or as 32-bit numbers.</summary>
    public static FlatArray Types(CellBlock[] blocks, NumberType type) =>
        Joined("types", type, blocks, block => block.Count, (b, _, raw) =>
    {
        if (type == NumberType.UInt8)
            raw.Fill(CellCodes.Code(blocks[b].Type));
        else
            MemoryMarshal.Cast<byte, int>(raw).Fill(CellCodes.Code(blocks[b].Type));
    });

    /// <summary>Where each polyhedron ends in <see cref="FaceStreams"/>, and -1 for every other cell.</summary>
    public static FlatArray FaceOffsets(CellBlock[] blocks) =>
        Joined("faceoffsets", NumberType.Int32, blocks, block => block.Count, (b, start, raw) =>
    {
        Span<int> ends = MemoryMarshal.Cast<byte, int>(raw);
        if (blocks[b].Type.Shape == CellShape.Polyhedron)
            blocks[b].Faces.Offsets.Span.Slice(start + 1, ends.Length).CopyTo(ends);
        else
            ends.Fill(-1);
    });

    private static FlatArray Joined(string name, NumberType type, CellBlock[] blocks, Func<CellBlock, int> lengthOf,
        BlockSource fill)
    {
        var parts = new FlatArray[blocks.Length];
        for (int b = 0; b < parts.Length; b++)
        {
            int block = b;
            parts[b] = new(name, FieldLocation.Cell, 1, type, lengthOf(blocks[b]), (start, raw) => fill(block, (int)start, raw));
        }
        return FlatArray.Join(name, type, parts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reorder(ReadOnlySpan<int> nodes, int[] order, int start, Span<int> values)
    {
        for (int i = 0, k = start % order.Length; i < values.Length; i++, k = k + 1 == order.Length ? 0 : k + 1)
            values[i] = nodes[start + i - k + order[k]];
    }

    private static void FillEnds(CellBlock block, long before, int start, Span<byte> raw, NumberType type)
    {
        Span<int> narrow = MemoryMarshal.Cast<byte, int>(raw);
        int stride = block.Type.NodeCount;
        if (type == NumberType.Int32 && stride > 0)
        {
            for (int i = 0, end = (int)before + (start * stride); i < narrow.Length; i++)
                narrow[i] = end += stride;
            return;
        }
        Span<long> wide = MemoryMarshal.Cast<byte, long>(raw);
        for (int i = 0; i < raw.Length / type.Size(); i++)
        {
            long end = before + block.NodeOffset(start + i + 1);
            if (type == NumberType.Int32)
                narrow[i] = (int)end;
            else
                wide[i] = end;
        }
    }
}
