namespace MeshHub;

/// <summary>
/// The edges that may not be split though they are too long, such as those on a prism or a locked face. Cells of the wanted
/// size could join them only as slivers, so the size starts from their length and falls off with distance. Safe for many threads.
/// </summary>
internal sealed class FixedEdges
{
    // The size at an edge as a share of its length, and how much it falls for each unit of distance.
    private const double Share = 0.8, Slope = 0.5;

    [ThreadStatic]
    private static List<int>? near;

    private readonly (Vec3 A, Vec3 B)[] edges;
    private readonly BoxTree tree;

    private FixedEdges((Vec3 A, Vec3 B)[] edges) => (this.edges, tree) = (edges, new(edges.Length,
        i => new Box(Vec3.Min(edges[i].A, edges[i].B), Vec3.Max(edges[i].A, edges[i].B))
            .Grown(Share / Slope * (edges[i].B - edges[i].A).Length)));

    /// <summary>Those longer than a multiple of the size that border a cell which may change; null for none.</summary>
    public static FixedEdges? Of(WorkMesh mesh, double longest)
    {
        bool Borders(int a, int b)
        {
            bool found = false;
            foreach (int slot in mesh.Top(a))
                found |= !mesh.Cells[slot >> 2].IsFrozen && mesh.Nodes[slot >> 2].Has(b);
            return found;
        }

        var met = new EdgeMap();
        List<(Vec3, Vec3)> edges = [];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Corners c = mesh.Nodes[cell];
            for (int i = 1; mesh.Cells[cell].IsFrozen && c.A >= 0 && i <= c.Dimension; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    if (mesh.Length(c[i], c[j]) <= longest || met[c[i], c[j]] >= 0 || !Borders(c[i], c[j]))
                        continue;
                    met[c[i], c[j]] = edges.Count;
                    edges.Add((mesh.Points[c[i]], mesh.Points[c[j]]));
                }
            }
        }
        return edges.Count == 0 ? null : new([.. edges]);
    }

    /// <summary>A size, raised to the least that suits a position.</summary>
    public double Raised(double size, Vec3 position)
    {
        // Only a box that has the position this deep inside can raise it, and only such a one meets a box turned inside out.
        double least = size, depth = size / Slope;
        tree.Candidates(new Box(position, position).Grown(-depth), near ??= []);
        foreach (int edge in near)
        {
            (Vec3 a, Vec3 b) = edges[edge];
            double distance = (a + (Simplex.ClosestOnSegment(position, a, b) * (b - a)) - position).Length;
            least = Math.Max(least, (Share * (b - a).Length) - (Slope * distance));
        }
        return least;
    }
}
