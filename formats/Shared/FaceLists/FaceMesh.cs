using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// A mesh as finite-volume solvers keep it: a list of faces, each with the cell on either side. In two dimensions a face is an
/// edge. A <i>half</i> is a face as one of its cells sees it: twice the face's index, plus 1 for the neighbour.
/// </summary>
/// <param name="Dimension">The dimension of the cells, 2 or 3.</param>
/// <param name="Points">The positions.</param>
/// <param name="Offsets">Where each face starts in <paramref name="Nodes"/>, and one more entry for the end.</param>
/// <param name="Nodes">The corners, anticlockwise seen from outside the owner; an edge has its owner on the left.</param>
/// <param name="Cells">The cell of each half, or -1 outside the mesh.</param>
/// <param name="CellCount">The number of cells.</param>
internal sealed record FaceMesh(int Dimension, ReadOnlyArray<Vec3> Points, int[] Offsets, int[] Nodes, int[] Cells, int CellCount)
{
    /// <summary>The key of the metadata which says that the source had two boundary faces on the same points.</summary>
    public const string BafflesKey = "baffles";

    public int Count => Offsets.Length - 1;

    public Span<int> this[int face]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Nodes.AsSpan(Offsets[face], Offsets[face + 1] - Offsets[face]);
    }

    public int Owner(int face) => Cells[2 * face];

    public int Neighbour(int face) => Cells[(2 * face) + 1];

    public bool IsInner(int face) => (Owner(face) | Neighbour(face)) >= 0;

    /// <summary>A 64-bit digest of a face's corners, whatever their order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Digest(ReadOnlySpan<int> corners)
    {
        ulong sum = 0;
        foreach (int corner in corners)
            sum += Digest(corner);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Digest(int a, int b, int c) => Digest(a) + Digest(b) + Digest(c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Digest(int corner)
    {
        ulong mixed = ((ulong)corner + 1) * 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
        return mixed ^ (mixed >> 29);
    }

    /// <summary>The normal that leaves the owner, as long as the face is large. Edges are taken to lie in the xy plane.</summary>
    public Vec3 Normal(int face) => Dimension == 3
        ? CellMeasures.AreaVector(Points, this[face])
        : (Points[this[face][1]] - Points[this[face][0]]).Cross(new(0, 0, 1));

    /// <summary>Whether two boundary faces have the same points, as the two sides of a thin wall do.</summary>
    public bool HasBaffles()
    {
        HashSet<long> seen = [];
        for (int face = 0; face < Count; face++)
        {
            if (!IsInner(face) && !seen.Add((long)Digest(this[face])))
                return true;
        }
        return false;
    }
}
