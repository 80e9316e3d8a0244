using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// New points and cells, with where each came from. That is all a stage decides; <see cref="Transfer"/> carries groups,
/// fields, numbers, periodic links and classification across.
/// </summary>
/// <param name="Points">Every point of the new mesh, before snapping.</param>
/// <param name="Cells">Every cell of the new mesh; the old mesh's own list when only points move.</param>
public sealed record MeshEdit(ReadOnlyArray<Vec3> Points, CellList Cells)
{
    /// <summary>
    /// For each point, the old point it is, or -1 for a new one. Empty when the old points come first, in order.
    /// </summary>
    public ReadOnlyArray<int> KeptPoints { get; init; }

    /// <summary>
    /// Each new or moved point as a blend of old points: the ends of the edge it splits, or the corners of the old cell,
    /// face or edge it now lies in. A moved point that is not listed takes its values along.
    /// </summary>
    public Parentage PointParents { get; init; }

    /// <summary>
    /// For each cell, the old cell whose groups, entity and labels it takes, or -1 for none.
    /// Empty when the cells are the old ones.
    /// </summary>
    public ReadOnlyArray<int> CellParents { get; init; }

    /// <summary>
    /// For each cell that covers parts of several old ones, all of those. Without weights they count by measure.
    /// </summary>
    public Parentage MergedCells { get; init; }

    /// <summary>
    /// Whether the edit has only cells of the highest dimension, each inside its parent, and leaves it to the transfer to
    /// split the boundary and interface cells to match.
    /// </summary>
    public bool DeriveLowerCells { get; init; }

    /// <summary>The hanging nodes of the new mesh; null keeps those of the old that still exist.</summary>
    public Parentage? Hanging { get; init; }

    /// <summary>For an edit that welds: for each old point, the old point that takes its place, or itself.</summary>
    public ReadOnlyArray<int> Leaders { get; init; }

    /// <summary>The history of the new mesh. Without one, history survives only if the cells are the old ones.</summary>
    internal RefinementHistory? History { get; init; }

    /// <summary>
    /// Element numbers that undoing restores; 0 asks for the usual rule. A negated number is restored only if it is free.
    /// </summary>
    internal ReadOnlyArray<long> CellNumbers { get; init; }

    /// <summary>Whether (cell, side) lies on (old cell, old side), for edits whose point parents do not tell.</summary>
    internal Func<int, int, int, int, bool>? SideOverlaps { get; init; }

    /// <summary>Whether the cells are some of the old ones, with nothing in place of the rest.</summary>
    internal bool IsSubset { get; init; }

    /// <summary>The edit that changes nothing.</summary>
    public static MeshEdit None(Mesh mesh) => new(mesh.Points, mesh.Cells);

    /// <summary>The old point that a point is, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OldPoint(Mesh old, int point) =>
        !KeptPoints.IsEmpty ? KeptPoints[point] : point < old.Points.Length ? point : -1;
}
