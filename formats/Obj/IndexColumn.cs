using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Obj;

/// <summary>
/// The references from the corners in one block to one list of the file: vertices, UVs or normals. A negative reference
/// counts back from the items read so far, so it is finished only once the blocks before are known.
/// </summary>
internal sealed class IndexColumn
{
    public const int None = -1;
    private readonly List<int> indices = [], relativeCorners = [];

    /// <summary>An index from 0 for each corner up to the last that has one, or <see cref="None"/>.</summary>
    public Span<int> Indices => CollectionsMarshal.AsSpan(indices);

    /// <summary>The highest reference, counted from 1, and where it is in the file.</summary>
    public (int Reference, long Position) Highest { get; private set; }

    /// <summary>How far a negative reference reaches back before the block, at most, and where it is in the file.</summary>
    public (long Items, long Position) FurthestBack { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int corner, int reference, int itemsInBlock, long position)
    {
        if (reference == 0)
            return;
        while (indices.Count < corner)
            indices.Add(None);
        indices.Add(reference > 0 ? reference - 1 : itemsInBlock + reference);
        if (reference > Highest.Reference)
            Highest = (reference, position);
        if (reference > 0)
            return;
        relativeCorners.Add(corner);
        if (-(long)reference - itemsInBlock > FurthestBack.Items)
            FurthestBack = (-(long)reference - itemsInBlock, position);
    }

    /// <summary>Finishes the negative references.</summary>
    public void Rebase(int itemsBefore)
    {
        foreach (int corner in relativeCorners)
            indices[corner] += itemsBefore;
    }
}
