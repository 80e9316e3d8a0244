namespace MeshHub;

/// <summary>The quality of cells with <see cref="CellRoles"/>: a spring may have no length, and a layer no thickness.</summary>
internal static class SpecialQuality
{
    // As a share of the cell's width. The two faces of a joint are often written with six or seven digits.
    private const double Overclosure = 1e-5;

    /// <summary>For a layer the quality of its bottom face, unless its top lies below that. For a discrete cell 1.</summary>
    public static double Of(Mesh mesh, int cell, CellRole role, Vec3 up)
    {
        ReadOnlySpan<int> stack = CellRoles.Stack(mesh.Cells.TypeOf(cell), role), nodes = mesh.Cells[cell];
        if (stack.IsEmpty)
            return role == CellRole.Discrete ? 1 : mesh.Quality(cell, up);
        Span<int> bottom = stackalloc int[stack.Length / 2];
        for (int k = 0; k < bottom.Length; k++)
            bottom[k] = nodes[stack[k]];
        ReadOnlySpan<Vec3> x = mesh.Points;
        Vec3 normal = (bottom.Length == 2 ? up.Cross(x[bottom[1]] - x[bottom[0]]) : CellMeasures.AreaVector(x, bottom))
            .Normalized();
        for (int k = 0; k < bottom.Length; k++)
        {
            if ((x[nodes[stack[bottom.Length + k]]] - x[bottom[k]]).Dot(normal) < -Overclosure * mesh.LongestEdge(cell))
                return Math.Min(mesh.Quality(cell, up), 0);
        }
        return CellQuality.OfStored(ReferenceCell.SideShape(bottom.Length), x, bottom, default);
    }
}
