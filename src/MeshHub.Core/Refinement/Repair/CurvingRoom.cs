namespace MeshHub;

/// <summary>
/// One round of repair before curving: changes the straight simplices that kept nodes of the curved mesh off the geometry.
/// </summary>
/// <remarks>
/// A cell with two sides on one smooth surface or curve is flat where they meet, however small it is, so an edge between the
/// two has to be split or flipped. Any other only bends too much for its size, and its most curved edge is halved.
/// </remarks>
internal sealed class CurvingRoom(Mesh straight, Mesh curved, IStageContext context, double floor)
{
    // A cell is in the way if, with its nodes in their places, its Jacobian would be below this many times the limit.
    private const double Room = 1.5;

    // The cosine of the angle up to which two directions count as running on from each other.
    private const double Smooth = 0.95;

    // One round in so many flips and collapses, for the cells that halving has not helped.
    private const int EditingRounds = 3;

    private readonly Classification on = curved.Classification!;
    private readonly Vec3[] pulled = curved.Points.ToArray();
    private readonly MidNodes midNodes = new(curved.Cells);

    public Mesh Make(int round)
    {
        int[] pending = on.Pending.ToArray();
        Vec3[] places = EntitySearch.Evaluate(on.Geometry, on.PointEntities, on.PointParameters, pending);
        for (int i = 0; i < pending.Length; i++)
            pulled[pending[i]] = places[i];
        int[] cells = [.. InTheWay()];
        var halving = new Halving(straight, floor);
        foreach (int cell in round % EditingRounds == EditingRounds - 1 ? [] : cells)
            _ = EdgesToSplit(cell).Any(halving.Mark);
        return halving.HasMarks ? halving.Apply(context) : Edit(cells);
    }

    private Mesh Edit(int[] cells)
    {
        var editor = new RepairEditor(straight, context, floor);
        foreach (int cell in cells)
        {
            int[] corners = curved.Cells.Corners(cell).ToArray();
            _ = !editor.Exists(corners) || editor.Flip(corners, 1) || editor.Collapse(corners, 1, _ => true) ||
                EdgesToSplit(cell).Any(edge => editor.Split(edge.A, edge.B));
        }
        return editor.Finish();
    }

    // The most promising first.
    private IEnumerable<(int A, int B)> EdgesToSplit(int cell)
    {
        (int A, int B)[] edges = RepairEditor.Edges(straight, curved.Cells.Corners(cell).ToArray());
        (int, int)[] across = [.. edges.Reverse().Where(edge => PartsSmoothSides(cell, edge.A, edge.B))];
        return across.Length > 0 ? across : edges.Where(edge => on.PointEntities[Middle(cell, edge)] >= 0)
            .OrderByDescending(edge => Bulge(cell, edge).LengthSquared).Take(1);
    }

    // The simplices at nodes that are off which would suffer most, the worst first.
    private IEnumerable<int> InTheWay()
    {
        var mesh = new Mesh(pulled, curved.Cells);
        double Fitness(int cell)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
            Vec3 up = mesh.Dimension == 2 ? CellMeasures.AreaVector(curved.Points, corners).Normalized() : default;
            SnapQuality quality = SnapQuality.Of(mesh, cell, up, 1, throughout: true);
            return Math.Min(quality.Jacobian / SnapState.LeastJacobian, 3 * quality.Whole / floor);
        }

        return RepairPatch.TroublesOf(curved)
            .SelectMany(node => curved.Cells.PointCells[midNodes.ToCorners([node])[0]].ToArray()
                .Where(cell => curved.Cells.TypeOf(cell) is { IsSimplex: true } type && type.Dimension == curved.Dimension &&
                    curved.Cells[cell].Contains(node))
                .OrderBy(Fitness).Where((cell, rank) => rank == 0 || Fitness(cell) < Room))
            .Distinct().OrderBy(Fitness);
    }

    private int Middle(int cell, (int A, int B) edge)
    {
        foreach (int node in curved.Cells[cell])
        {
            if (midNodes[node].Contains(edge.A) && midNodes[node].Contains(edge.B))
                return node;
        }
        throw new ArgumentException("the cell has no such edge", nameof(edge));
    }

    private Vec3 Bulge(int cell, (int A, int B) edge) =>
        pulled[Middle(cell, edge)] - Vec3.Midpoint(pulled[edge.A], pulled[edge.B]);

    private Vec3 Tangent(int cell, int from, int to) => (pulled[to] - pulled[from] + (4 * Bulge(cell, (from, to)))).Normalized();

    // Whether the edge joins two sides of the cell that are held by the geometry, and open out flat where they meet.
    private bool PartsSmoothSides(int cell, int a, int b)
    {
        int[] others = [.. curved.Cells.Corners(cell).ToArray().Except([a, b])];
        bool IsHeld(int from, int to) => on.PointEntities[Middle(cell, (from, to))] >= 0;
        foreach (int corner in others.Where(corner => IsHeld(corner, a) && IsHeld(corner, b)))
        {
            (Vec3 toA, Vec3 toB) = (Tangent(cell, corner, a), Tangent(cell, corner, b));
            if (toA.Dot(toB) < -Smooth)
                return true;
            if (others.Length < 2 || !IsHeld(corner, others.Sum() - corner))
                continue;
            Vec3 along = Tangent(cell, corner, others.Sum() - corner);
            if (along.Cross(toA).Normalized().Dot(along.Cross(toB).Normalized()) < -Smooth)
                return true;
        }
        return false;
    }
}
