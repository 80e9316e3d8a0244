namespace MeshHub;

/// <summary>
/// Fits a stored history to a mesh that a solver may have renumbered, rounded or stripped of its boundary cells. Cells are
/// matched by position, and points through their cells, so coincident points on a crack stay apart.
/// </summary>
internal sealed class HistoryMatch(Mesh mesh, Vec3[] points, IndexLists cells, IndexLists midNodes, Ancestry stored)
{
    // Of a cell's longest edge: far more than single precision loses, and far less than the way to the next cell.
    private const double Tolerance = 0.02;

    public Ancestry Apply(Func<string, Exception> mismatch)
    {
        int[] storedCell = MatchCells(), pointOf = Arrays.Filled(points.Length, -1);
        for (int cell = 0; cell < storedCell.Length; cell++)
        {
            if (mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension &&
                (storedCell[cell] < 0 || !MatchCorners(cell, storedCell[cell], pointOf)))
                throw mismatch($"it has no cell like cell {mesh.CellNumber(cell)}");
        }
        for (int cell = 0; cell < storedCell.Length; cell++)
        {
            if (storedCell[cell] >= 0 && !MatchCorners(cell, storedCell[cell], pointOf))
                storedCell[cell] = -1;
        }

        int[] cellOf = Arrays.Invert(storedCell, cells.Count);
        int mostCorners = Enumerable.Range(0, cells.Count).Select(cell => cells[cell].Length).DefaultIfEmpty().Max();
        bool[] whole = Arrays.Filled(stored.Families.Length, true);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            int family = stored.CellFamilies[cell];
            bool essential = family >= 0
                ? new CellType(stored.Families[family].Shape).Dimension >= mesh.Dimension
                : cells[cell].Length == mostCorners;
            if (cellOf[cell] < 0 && essential)
                throw mismatch($"the mesh lacks its cell at {Center(cell)}");
            if (cellOf[cell] < 0 && family >= 0)
                whole[family] = false;
        }
        for (int cell = 0; midNodes.Count > 0 && cell < storedCell.Length; cell++)
            MatchMidNodes(cell, storedCell[cell] < 0 ? default : midNodes[storedCell[cell]], pointOf);
        return Renumber(storedCell, pointOf, whole);
    }

    private int[] MatchCells()
    {
        Vec3[] centers = [.. Enumerable.Range(0, cells.Count).Select(Center)];
        var tree = new Lazy<BoxTree>(() => new(centers.Length, cell => new(centers[cell], centers[cell])));
        int[] matches = new int[mesh.Cells.Count];
        Work.ForRanges(matches.Length, (start, end) =>
        {
            int corners = 0;
            double Distance(int candidate, Vec3 at) =>
                cells[candidate].Length == corners ? (centers[candidate] - at).LengthSquared : double.PositiveInfinity;
            Func<int, Vec3, double> distance = Distance;
            for (int cell = start; cell < end; cell++)
            {
                corners = mesh.Cells.Corners(cell).Length;
                bool inPlace = cell < centers.Length && Distance(cell, mesh.Center(cell)) == 0;
                matches[cell] = inPlace
                    ? cell
                    : tree.Value.Nearest(mesh.Center(cell), distance, Tolerance * mesh.LongestEdge(cell));
            }
        });
        return matches;
    }

    private bool MatchCorners(int cell, int storedCell, int[] pointOf)
    {
        double reach = Tolerance * mesh.LongestEdge(cell);
        for (int k = 0; k < cells[storedCell].Length; k++)
        {
            // The two faces of a layer coincide, and then only the order of corners tells them apart.
            int point = cells[storedCell][k], nearest = mesh.Cells.Corners(cell)[k];
            double least = (mesh.Points[nearest] - points[point]).Length - (1e-3 * reach);
            foreach (int corner in mesh.Cells.Corners(cell))
            {
                if ((mesh.Points[corner] - points[point]).Length is var distance && distance < least)
                    (nearest, least) = (corner, distance);
            }
            if (least > reach || (pointOf[point] >= 0 && pointOf[point] != nearest))
                return false;
            pointOf[point] = nearest;
        }
        return true;
    }

    // A node that a format has dropped stays unmatched, and a parent that had it gets a new one.
    private void MatchMidNodes(int cell, ReadOnlySpan<int> storedNodes, int[] pointOf)
    {
        foreach (int point in storedNodes)
        {
            if (pointOf[point] >= 0)
                continue;
            double least = Tolerance * mesh.LongestEdge(cell);
            foreach (int node in mesh.Cells[cell][mesh.Cells.Corners(cell).Length..])
            {
                if ((mesh.Points[node] - points[point]).Length is var distance && distance < least)
                    (pointOf[point], least) = (node, distance);
            }
        }
    }

    // Families of boundary cells that the mesh no longer has in full are left out, with their ancestors.
    private Ancestry Renumber(int[] storedCell, int[] pointOf, bool[] whole)
    {
        for (int family = whole.Length - 1; family >= 0; family--)
        {
            foreach (int corner in stored.Corners[family])
                whole[family] &= pointOf[corner] >= 0;
            if (!whole[family] && stored.Families[family].Parent is >= 0 and var parent)
                whole[parent] = false;
        }
        int[] kept = Arrays.IndicesOf(whole), familyOf = Arrays.Invert(kept, whole.Length);
        int Renumbered(int family) => family < 0 ? -1 : familyOf[family];
        return new(
            Array.ConvertAll(storedCell, cell => cell < 0 ? -1 : Renumbered(stored.CellFamilies[cell])),
            Array.ConvertAll(kept,
                family => stored.Families[family] with { Parent = Renumbered(stored.Families[family].Parent) }),
            Ancestry.Renumber(stored.Corners, kept, pointOf),
            Ancestry.Renumber(stored.PointParents, Arrays.Invert(pointOf, mesh.Points.Length), pointOf))
        {
            Nodes = stored.Nodes.Count == 0 ? default : Ancestry.Renumber(stored.Nodes, kept, pointOf),
        };
    }

    private Vec3 Center(int cell)
    {
        Vec3 sum = default;
        foreach (int point in cells[cell])
            sum += points[point];
        return sum / cells[cell].Length;
    }
}
