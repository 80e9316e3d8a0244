namespace MeshHub;

/// <summary>How fit single cells of second order are.</summary>
public static class CurvedCells
{
    /// <summary>
    /// The least ratio of a cell's Jacobian to that of the straight cell on its corners: 1 if it is straight or linear, and
    /// positive unless it is tangled. It is a lower bound for simplices, and sampled for other shapes.
    /// </summary>
    public static double JacobianRatio(this Mesh mesh, int cell) => CurvedJacobian.Ratio(mesh, cell);
}
