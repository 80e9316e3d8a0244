namespace MeshHub;

/// <summary>
/// Keeps point fields where they are in space while repair moves vertices through them, which can be by most of a cell.
/// </summary>
internal static class SnapValues
{
    /// <summary>The mesh's fields, with new values at the points that are no longer where snapping alone put them.</summary>
    public static ReadOnlyArray<Field> Follow(SnapState state, Vec3[] unrepaired)
    {
        Mesh mesh = state.Mesh;
        if (!mesh.Fields.Any(field => field is { Location: FieldLocation.Point, IsInteger: false }))
            return mesh.Fields;
        int[] moved = [.. Enumerable.Range(0, unrepaired.Length).Where(point => state.Points[point] != unrepaired[point])];
        IEnumerable<int> CellsAt(IEnumerable<int> points) => points.SelectMany(point => state.Around[point].ToArray()).Distinct();
        int[] near = [.. CellsAt(CellsAt(moved).SelectMany(cell => mesh.Cells.Corners(cell).ToArray()).Distinct())
            .Where(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension).Order()];
        var locator = new CellLocator(mesh, near);

        // A value changes by as much as the interpolant of the corners does, so a mid-node keeps its second-order part.
        var blends = new ParentageBuilder();
        foreach (int point in near.Length > 0 ? moved : [])
        {
            SortedDictionary<int, double> shares = new() { [point] = 1 };
            foreach ((Vec3 position, int sign) in new[] { (state.Points[point], 1), (mesh.Points[point], -1) })
            {
                int cell = locator.Nearest(position);
                ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
                double[] weights = new double[corners.Length];
                CellLocator.Closest(mesh, cell, position, weights);
                for (int k = 0; k < corners.Length; k++)
                    shares[corners[k]] = shares.GetValueOrDefault(corners[k]) + (sign * weights[k]);
            }
            int[] parents = [.. shares.Keys.Where(parent => Math.Abs(shares[parent]) > 1e-14)];
            blends.Add(point, parents, Array.ConvertAll(parents, parent => shares[parent]));
        }
        var map = new EditMap(mesh, new(state.Points, mesh.Cells) { PointParents = blends.Build() });
        return [.. mesh.Fields.Select(new FieldTransfer(map).Carry)];
    }
}
