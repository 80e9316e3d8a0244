namespace MeshHub;

/// <summary>
/// Makes the changed cells of second order fit for a solver: each is to keep a tenth of the Jacobian of the straight cell
/// everywhere. Where a curved wall cuts into a cell, the cell's other edges bend out of its way. Only as a last resort do nodes
/// leave the wall.
/// </summary>
internal sealed class MidNodeMending
{
    // A tenth, and room for the last step from the reference shape onto the old cells.
    private const double LeastRatio = 0.105;

    // What bending aims at.
    private const double WantedRatio = 0.3;

    private const int MostSweeps = 12, MostStraightenings = 30;

    private readonly WorkMesh work;
    private readonly Mesh mesh;
    private readonly int firstFree;
    private readonly double[] terms = new double[CurvedJacobian.MostTerms(CellShape.Quad)];
    private readonly HashSet<int> offPatch = [];
    private readonly NodeMaps maps = new();

    /// <summary>Bends the edges of the cells that need it.</summary>
    public MidNodeMending(WorkMesh work, CellCollector cells)
    {
        (this.work, mesh, firstFree) = (work, new(work.Points, cells.Cells), cells.MidNodes!.First);
        int[] body = mesh.Cells.OfDimension(work.Dimension);
        Unfit = [.. Work.MapRanges(body.Length, (start, end) =>
            Array.FindAll(body[start..end], cell => (cells.IsNew[cell] || HasMoved(cell)) && IsUnfit(cell)), 4096)
            .SelectMany(part => part)];
        for (int sweep = 0; sweep < MostSweeps && Revise(Bend);)
            sweep++;
    }

    /// <summary>The changed cells that are below the limit, ascending.</summary>
    public int[] Unfit { get; private set; }

    /// <summary>Whether straightening has taken a node off its curved patch.</summary>
    public bool IsOffItsPatch(int node) => offPatch.Contains(node);

    /// <summary>Draws the mid-nodes of the unfit cells towards the straight edges until those are fit, and says so.</summary>
    public void Straighten(IStageContext context)
    {
        for (int round = 0; round < MostStraightenings && Revise(Retreat);)
            round++;

        // With a geometry the snapper tries again, and counts what it leaves.
        if (offPatch.Count > 0 && work.Features.Geometry is null)
            context.Lose($"{offPatch.Count:N0} mid-nodes stay short of the curved boundary, or their cells would be tangled");
        if (Unfit.Length > 0)
            context.Warn($"{Unfit.Length:N0} curved cells at fixed nodes keep less than a tenth of the straight Jacobian");
    }

    private bool IsUnfit(int cell) => CurvedJacobian.Ratio(mesh, cell) < LeastRatio && mesh.Quality(cell, default) > 0;

    private bool HasMoved(int cell)
    {
        bool moved = false;
        foreach (int node in mesh.Cells[cell])
            moved |= work.Vertices[node].IsMoved;
        return moved;
    }

    // Offers each free mid-node of the unfit cells a move, and looks again at the cells of those that took it.
    private bool Revise(Func<int, int[], bool> move)
    {
        (HashSet<int> visited, SortedSet<int> doubtful, bool any) = ([], [.. Unfit], false);
        foreach (int cell in Unfit)
        {
            CellType type = mesh.Cells.TypeOf(cell);
            int[] nodes = mesh.Cells[cell].ToArray();
            for (int k = type.CornerCount; k < nodes.Length; k++)
            {
                if (nodes[k] < firstFree || !visited.Add(nodes[k]))
                    continue;
                int[] corners = Arrays.Gather<int>(nodes, maps.Supports(type)[k]);
                if (!move(nodes[k], corners))
                    continue;
                work.Vertices[nodes[k]].IsMoved = any = true;
                doubtful.UnionWith(CellsAt(nodes[k], corners[0]));
            }
        }
        Unfit = [.. doubtful.Where(IsUnfit)];
        return any;
    }

    private int[] CellsAt(int node, int corner) => Array.FindAll(mesh.Cells.PointCells[corner].ToArray(),
        cell => mesh.Cells.TypeOf(cell).Dimension == work.Dimension && mesh.Cells[cell].Contains(node));

    // Each term of a Jacobian is linear in one node, so the shortfall is convex and a search along the axes finds its least.
    private bool Bend(int node, int[] corners)
    {
        ref WorkMesh.Vertex data = ref work.Vertices[node];
        if (data.Rank < 2 || data.IsTied)
            return false;
        int[] cells = CellsAt(node, corners[0]);
        Vec3 start = work.Points[node];
        double length = (work.Points[corners[0]] - work.Points[corners[1]]).Length;
        double least = Shortfall(cells), step = 0.08 * length;
        for (int trial = 0; trial < 16 && least > 0 && step > 0.004 * length; trial++)
        {
            (Foot best, Vec3 from) = (new(work.Points[node], data.Piece, data.Anchor, default), work.Points[node]);
            for (int k = 0; k < 6; k++)
            {
                Vec3 to = from + ((k < 3 ? step : -step) * new Vec3(k % 3 == 0 ? 1 : 0, k % 3 == 1 ? 1 : 0, k % 3 == 2 ? 1 : 0));
                Foot foot = data.Rank == 3 ? best with { Position = to }
                    : work.Shape.Slide(from, to, 2, data.Patch, data.Anchor, data.Piece);
                work.Points[node] = foot.Position;
                if (Shortfall(cells) is var shortfall && shortfall < 0.999 * least)
                    (best, least) = (foot, shortfall);
            }
            (work.Points[node], data.Anchor, data.Piece) = (best.Position, best.Anchor, best.Piece);
            step *= best.Position == from ? 0.4 : 1;
        }
        return work.Points[node] != start;
    }

    // The fourth power lets the worst terms rule.
    private double Shortfall(int[] cells)
    {
        double sum = 0;
        foreach (int cell in cells)
        {
            Span<double> own = terms.AsSpan(0, CurvedJacobian.MostTerms(mesh.Cells.TypeOf(cell)));
            own.Fill(1);
            CurvedJacobian.Ratio(mesh, cell, own);
            foreach (double term in own)
                sum += term < WantedRatio && (WantedRatio - term) * (WantedRatio - term) is var square ? square * square : 0;
        }
        return sum;
    }

    private bool Retreat(int node, int[] corners)
    {
        Vec3 way = mesh.Center(corners) - work.Points[node];
        bool isTied = work.Vertices[node].IsTied;
        if (way.Length < 1e-6 * (work.Points[corners[0]] - work.Points[node]).Length ||
            (isTied && work.Features.Periodicity.IsFixed(node)))
            return false;
        Vec3 to = work.Points[node] + (way / 4);
        foreach ((int image, Vec3 position) in isTied ? work.Features.Periodicity.Orbit(node, to, work.Points) : [(node, to)])
        {
            ref WorkMesh.Vertex data = ref work.Vertices[image];
            (work.Points[image], data.IsMoved) = (position, true);
            if (data.Rank < 3 && work.Shape.Flat[data.Patch] == default)
                offPatch.Add(image);
        }
        return true;
    }
}
