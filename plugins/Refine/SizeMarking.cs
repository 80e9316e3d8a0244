namespace MeshHub.Plugins.Refine;

/// <summary>Turns <c>--size</c> into marks: an edge is too long when it exceeds the size at its midpoint.</summary>
internal static class SizeMarking
{
    /// <summary>
    /// The request with only those selected cells that have an edge too long. Unless the levels are <paramref name="limited"/>,
    /// a size that would need too many cells is refused now, long before they are made.
    /// </summary>
    public static RefinementRequest Narrow(RefinementRequest request, IExpression size, Func<Vec3, double> sizeAt, bool limited)
    {
        Mesh mesh = request.Mesh;
        EdgeTable edges = mesh.Cells.Edges;
        double[] wanted = new double[edges.Count];
        Work.ForRanges(edges.Count, (start, end) =>
        {
            for (int edge = start; edge < end; edge++)
                wanted[edge] = sizeAt(Vec3.Midpoint(mesh.Points[edges[edge].A], mesh.Points[edges[edge].B]));
        }, 2048);

        // The margin keeps an edge of exactly the wanted length from being split for a rounding error.
        bool IsTooLong(int a, int b) =>
            edges.Find(a, b) is >= 0 and var edge && (mesh.Points[a] - mesh.Points[b]).Length > wanted[edge] * (1 + 1e-9);

        bool[] selected = request.Selected.ToArray();
        double needed = 0;
        foreach (int cell in Arrays.IndicesOf(selected))
        {
            ReadOnlySpan<int> c = mesh.Cells.Corners(cell);
            double largest = 0;
            selected[cell] = false;
            for (int i = 0; i < c.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    if (edges.Find(c[i], c[j]) is not (>= 0 and var edge))
                        continue;
                    if (!(wanted[edge] > 0))
                        throw new MeshHubException(
                            $"the size '{size.Text}' is {wanted[edge]} near {mesh.Center([c[i], c[j]])}; it must be positive");
                    selected[cell] |= IsTooLong(c[i], c[j]);
                    largest = Math.Max(largest, wanted[edge]);
                }
            }

            // No cell with edges of that size is larger than the cube on them.
            needed += selected[cell] ? Math.Abs(mesh.Measure(cell)) / Math.Pow(largest, mesh.Cells.TypeOf(cell).Dimension) : 0;
        }
        request.Context.RequireRoom(limited ? 0 : (long)Math.Min(needed, 1e18));
        return request with { Selected = selected, IsTooLong = IsTooLong };
    }
}
