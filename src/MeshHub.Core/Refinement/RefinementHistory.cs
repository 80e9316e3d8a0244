namespace MeshHub;

/// <summary>How a cell was split, which decides how the split can be undone.</summary>
public enum SplitKind : byte
{
    /// <summary>Every edge was split.</summary>
    Regular,
    /// <summary>Split only to close hanging nodes. The children give way to their parent before it is refined again.</summary>
    Transient,
    /// <summary>Some edges were split at once, and the children are ordinary cells.</summary>
    Partial,
    /// <summary>Cut in two.</summary>
    Bisection,
}

/// <summary>A cell that has been split.</summary>
/// <param name="Shape">Its shape.</param>
/// <param name="Kind">How it was split.</param>
/// <param name="Pass">Which refinement split it, counted from 1. Splits of one pass make one level.</param>
/// <param name="Parent">The family it was itself a child of, or -1. Parents come before their children.</param>
/// <param name="Number">Its element number, or 0 if it never had one.</param>
internal readonly record struct Family(CellShape Shape, SplitKind Kind, int Pass, int Parent, long Number);

/// <summary>
/// The forest that nested refinement has grown: the mesh's cells are its leaves. Every ancestor's corners are still points
/// of the mesh, so the history holds no positions and survives smoothing and snapping.
/// </summary>
public sealed class RefinementHistory
{
    internal RefinementHistory(ReadOnlyArray<int> cellFamilies, ReadOnlyArray<Family> families, IndexLists corners, IndexLists pointParents) =>
        (CellFamilies, Families, Corners, PointParents) = (cellFamilies, families, corners, pointParents);

    /// <summary>The family that each cell is a child of, or -1.</summary>
    internal ReadOnlyArray<int> CellFamilies { get; }

    internal ReadOnlyArray<Family> Families { get; }

    /// <summary>The corners of each family's parent cell.</summary>
    internal IndexLists Corners { get; }

    /// <summary>For each point, the corners of the edge, face or cell it was made in the middle of; none for a first point.</summary>
    internal IndexLists PointParents { get; }

    /// <summary>For each cell, how many refinements have split its ancestors.</summary>
    public int[] Levels()
    {
        int[] depth = new int[Families.Length];
        for (int f = 0; f < depth.Length; f++)
        {
            int parent = Families[f].Parent;
            depth[f] = parent < 0 ? 1 : depth[parent] + (Families[parent].Pass == Families[f].Pass ? 0 : 1);
        }
        return EditMap.GatherOr<int>(depth, CellFamilies, 0, 1);
    }
}
