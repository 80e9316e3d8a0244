using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// The maps between the two sides of an edit that the parts of the transfer share, each made when first needed.
/// </summary>
internal sealed class EditMap(Mesh old, MeshEdit edit)
{
    /// <summary>How many new cells each of <see cref="ParentExtremes"/> stands for.</summary>
    public const int CellRange = 16384;

    private int[]? oldToNewPoint, parentRows;
    private (int Lowest, int Highest)[]? parentExtremes;

    public Mesh Old => old;

    public MeshEdit Edit => edit;

    /// <summary>The new points and cells, with no data yet.</summary>
    public Mesh New { get; } = new(edit.Points, edit.Cells);

    public bool SameCells => edit.CellParents.IsEmpty && edit.Cells.Count == old.Cells.Count;

    public bool SamePoints => edit.KeptPoints.IsEmpty && edit.Points.Length == old.Points.Length;

    /// <summary>Where each old point went, or -1.</summary>
    public int[] OldToNewPoint => oldToNewPoint ??= edit.KeptPoints.IsEmpty && !edit.Points.IsEmpty
        ? Arrays.Sequence(old.Points.Length)
        : Arrays.Invert(edit.KeptPoints, old.Points.Length);

    /// <summary>Each new point's row in the edit's point parents, or -1.</summary>
    public int[] ParentRows => parentRows ??= Arrays.Invert(edit.PointParents.Children, edit.Points.Length);

    /// <summary>The lowest and the highest parent in each range of the new cells.</summary>
    public (int Lowest, int Highest)[] ParentExtremes => parentExtremes ??=
        Work.MapRanges(edit.CellParents.Length, (start, end) => Arrays.Extremes(edit.CellParents.Span[start..end]), CellRange);

    /// <summary>The old mesh with all the cells around its points, which a piece has only with its halo.</summary>
    public Mesh OldAround => old.Piece?.Surroundings?.Mesh ?? old;

    public int OldPoint(int point) => edit.OldPoint(old, point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Parent(int cell) => edit.CellParents.IsEmpty ? cell : edit.CellParents[cell];

    /// <summary>Every old cell that a new cell covers part of.</summary>
    public ReadOnlySpan<int> Parents(int cell) => edit.MergedCells.RowOf(cell) is >= 0 and var row
        ? edit.MergedCells.Parents[row]
        : Parent(cell) < 0 ? default : edit.CellParents.Span.Slice(cell, 1);

    /// <summary>Whether a new point is one of some old points, or a blend of nothing but them.</summary>
    public bool LiesWithin(int point, ReadOnlySpan<int> oldPoints) => OldPoint(point) is >= 0 and var kept
        ? oldPoints.Contains(kept)
        : ParentRows[point] >= 0 && !edit.PointParents.Parents[ParentRows[point]].ContainsAnyExcept(oldPoints);

    /// <summary>Whether all of some new points lie within some old ones.</summary>
    public bool LieWithin(ReadOnlySpan<int> points, ReadOnlySpan<int> oldPoints)
    {
        foreach (int point in points)
        {
            if (!LiesWithin(point, oldPoints))
                return false;
        }
        return true;
    }

    /// <summary>Each new cell's copy of its parent's row of values.</summary>
    public T[] Inherit<T>(ReadOnlyArray<T> values, T orphan, int width = 1)
        where T : unmanaged => GatherOr(values, edit.CellParents, orphan, width);

    /// <summary>Like <see cref="Arrays.Gather"/>, with a value for negative rows.</summary>
    public static T[] GatherOr<T>(ReadOnlyArray<T> values, ReadOnlyArray<int> rows, T missing, int width)
        where T : unmanaged
    {
        if (Arrays.AllBelow(rows, int.MaxValue))
            return Arrays.Gather(values, rows, width);
        T[] result = Arrays.Filled(checked(rows.Length * width), missing);
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] >= 0)
                values.Span.Slice(rows[i] * width, width).CopyTo(result.AsSpan(i * width));
        }
        return result;
    }
}
