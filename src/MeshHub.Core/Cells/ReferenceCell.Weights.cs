namespace MeshHub;

public static partial class ReferenceCell
{
    /// <summary>
    /// The value of each node's shape function at a place in the frame of <see cref="Nodes"/>. The type is of first or
    /// second order, and neither a polygon nor a polyhedron.
    /// </summary>
    public static double[] Weights(CellType type, Vec3 at)
    {
        if (type.Order > 2 || type.NodeCount == 0)
            throw new ArgumentException($"there are no shape functions for {type}", nameof(type));
        double[] weights = new double[type.NodeCount];
        ShapeFunctions.Of(type).Weights(at, weights);
        return weights;
    }
}
