namespace MeshHub.Formats.Vtk;

/// <summary>The points of image data, which either kind of file gives by a few numbers.</summary>
internal static class Images
{
    /// <param name="lattice">The size of the image.</param>
    /// <param name="origin">The position of index 0.</param>
    /// <param name="spacing">The step along each axis.</param>
    /// <param name="direction">A matrix, row by row, whose columns are the axes.</param>
    /// <param name="firstIndex">The index of the first point along each axis.</param>
    public static Vec3[] Points(PointLattice lattice, double[] origin, double[] spacing, double[] direction, double[] firstIndex)
    {
        Vec3 Along(int axis, int index) =>
            new Vec3(direction[axis], direction[3 + axis], direction[6 + axis]) * (spacing[axis] * (firstIndex[axis] + index));
        return lattice.Points((i, j, k) => new Vec3(origin[0], origin[1], origin[2]) + Along(0, i) + Along(1, j) + Along(2, k));
    }
}
