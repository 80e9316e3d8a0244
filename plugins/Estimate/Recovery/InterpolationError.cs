namespace MeshHub.Plugins.Estimate;

/// <summary>
/// What is left to go by when a solver has averaged its stresses or fluxes: the recovered field is integrated to the
/// solution that it would be the gradient of, and the cell interpolates that. A stress is taken to be that of a metal.
/// This misses any error that has another cause, such as locking.
/// </summary>
internal sealed class InterpolationError(Mesh mesh, Patches patches, int width)
{
    private const double Poisson = 0.3;
    private Vec3[] solution = [];

    /// <summary>Takes the solution at the nodes of a cell.</summary>
    public void MoveTo(int cell)
    {
        ReadOnlySpan<int> nodes = mesh.Cells[cell];
        Vec3 center = mesh.Center(cell);
        if (solution.Length < nodes.Length)
            solution = new Vec3[nodes.Length];
        for (int k = 0; k < nodes.Length; k++)
            solution[k] = Integrate(cell, center, mesh.Points[nodes[k]] - center);
    }

    /// <summary>The recovered row at a point of that cell, and by how much the cell misses it.</summary>
    public void Evaluate(CellPoints at, int q, Span<double> row, Span<double> gap)
    {
        patches.MeanAt(at.Cell, at.Position(q), row);
        ReadOnlySpan<int> nodes = mesh.Cells[at.Cell];
        ReadOnlySpan<Vec3> gradients = at.Gradients(q);

        // Whatever is linear in the solution is taken off first, so the rest gives the gap, and only along a line or face.
        Span<Vec3> slopes = stackalloc Vec3[3], along = stackalloc Vec3[3];
        for (int k = 0; k < nodes.Length; k++)
        {
            Vec3 offset = mesh.Points[nodes[k]] - at.Position(q), rest = solution[k] - Times(row, offset);
            for (int axis = 0; axis < 3; axis++)
                (slopes[axis], along[axis]) =
                    (slopes[axis] + (rest[axis] * gradients[k]), along[axis] + (offset[axis] * gradients[k]));
        }
        if (width == 3)
        {
            (gap[0], gap[1], gap[2]) = slopes[0];
            return;
        }
        Span<double> projection = stackalloc double[Tensor.Width];
        Tensor.Symmetric(along, projection);
        foreach (ref Vec3 tangent in along)
            tangent = (tangent.X * slopes[0]) + (tangent.Y * slopes[1]) + (tangent.Z * slopes[2]);
        Tensor.Symmetric(along, gap);
        ToStress(gap, projection, row);
    }

    // A face is in plane strain if it has a stress across it, and else in plane stress.
    private void ToStress(Span<double> strain, ReadOnlySpan<double> projection, ReadOnlySpan<double> stress)
    {
        double across = stress[0] + stress[1] + stress[2] - Tensor.Dot(stress, projection);
        bool isHeld = mesh.Dimension == 2 && Math.Abs(across) > 0.1 * Math.Abs(Tensor.Dot(stress, projection));
        double pull = Poisson / (1 - (((isHeld ? 3 : mesh.Dimension) - 1) * Poisson)) * (strain[0] + strain[1] + strain[2]);
        for (int c = 0; c < Tensor.Width; c++)
            strain[c] = (strain[c] + (pull * (!isHeld ? projection[c] : c < 3 ? 1 : 0))) / (1 + Poisson);
    }

    // The gradient that a flux stands for, or the strain of a stress, times a way. A scalar is kept in the first component.
    private Vec3 Times(ReadOnlySpan<double> row, Vec3 way) => width == 3
        ? new(new Vec3(row[0], row[1], row[2]).Dot(way), 0, 0)
        : ((1 + Poisson) * Tensor.Times(row, way)) - (Poisson * (row[0] + row[1] + row[2]) * way);

    // Along a ray, by two Gauss points. For a strain this is Cesàro's formula, whose second part is the rotation on the way.
    private Vec3 Integrate(int cell, Vec3 from, Vec3 way)
    {
        Span<double> row = stackalloc double[width];
        Vec3 sum = default;
        foreach (double t in (ReadOnlySpan<double>)[0.21132486540518713, 0.7886751345948129])
        {
            Vec3 position = from + (t * way);
            patches.MeanAt(cell, position, row);
            sum += Times(row, way) / 2;
            if (width == Tensor.Width)
                sum += (1 - t) / 2 * Turning(cell, position, way);
        }
        return sum;
    }

    // Central differences are exact for the patches' polynomials.
    private Vec3 Turning(int cell, Vec3 position, Vec3 way)
    {
        Span<double> ahead = stackalloc double[Tensor.Width], behind = stackalloc double[Tensor.Width];
        double step = way.Length;
        Vec3 sum = default;
        foreach (Vec3 axis in step > 0 ? (ReadOnlySpan<Vec3>)[new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)] : default)
        {
            patches.MeanAt(cell, position + (step * axis), ahead);
            patches.MeanAt(cell, position - (step * axis), behind);
            Vec3 slope = (Times(ahead, way) - Times(behind, way)) / (2 * step);
            sum += (way.Dot(axis) * slope) - (slope.Dot(way) * axis);
        }
        return sum;
    }
}
