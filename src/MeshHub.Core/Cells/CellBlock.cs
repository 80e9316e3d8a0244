using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>All the cells of one type.</summary>
public sealed class CellBlock
{
    private readonly int stride;

    /// <summary>Cells with a fixed number of nodes, one cell after the other.</summary>
    public CellBlock(CellType type, ReadOnlyArray<int> nodes)
    {
        (Type, Nodes, stride) = (type, nodes, type.NodeCount);
        if (stride == 0 || nodes.Length % stride != 0)
            throw new ArgumentException($"{nodes.Length} nodes do not make whole cells of type {type}", nameof(nodes));
        Count = nodes.Length / stride;
    }

    /// <summary>Polygons, or polyhedra with their <see cref="Faces"/>.</summary>
    public CellBlock(CellShape shape, IndexLists nodes, IndexLists faces = default) =>
        (Type, Nodes, Offsets, Faces, Count) = (shape, nodes.Values, nodes.Offsets, faces, nodes.Count);

    /// <summary>The type of every cell here.</summary>
    public CellType Type { get; }

    /// <summary>The number of cells.</summary>
    public int Count { get; }

    /// <summary>The point indices of all cells.</summary>
    public ReadOnlyArray<int> Nodes { get; }

    /// <summary>Where each polygon or polyhedron starts in <see cref="Nodes"/>; empty for other types.</summary>
    public ReadOnlyArray<int> Offsets { get; }

    /// <summary>
    /// For each polyhedron: its number of faces, then for each face its number of corners and their positions among the
    /// cell's nodes. Positions, so that renumbering points leaves this alone.
    /// </summary>
    public IndexLists Faces { get; }

    /// <summary>The nodes of a cell, counted from the start of this block.</summary>
    public ReadOnlySpan<int> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => stride > 0 ? Nodes.Span.Slice(cell * stride, stride) : new IndexLists(Offsets, Nodes)[cell];
    }

    /// <summary>Where a cell starts in <see cref="Nodes"/>.</summary>
    public int NodeOffset(int cell) => stride > 0 ? cell * stride : Offsets[cell];

    /// <summary>The same cells on other point indices.</summary>
    public CellBlock WithNodes(ReadOnlyArray<int> nodes) =>
        stride > 0 ? new(Type, nodes) : new(Type.Shape, new IndexLists(Offsets, nodes), Faces);
}
