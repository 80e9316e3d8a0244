namespace MeshHub;

public static partial class ReferenceCell
{
    /// <summary>
    /// For each node of a type with a fixed number of corners, the corners of the edge, face or cell that it lies inside.
    /// A corner has only itself.
    /// </summary>
    public static int[][] Supports(CellType type) => ShapeFunctions.Supports(type);
}
