namespace MeshHub.Plugins.Cut;

/// <summary>
/// Puts on the level the nodes of the interface that the editor could not: mid-nodes, which it does not move, and points that
/// snapping to the geometry has moved afterwards. No cell changes.
/// </summary>
internal sealed class Polishing(Mesh mesh, LevelSet level, (int Cell, int Side)[] facets)
{
    private const int MostRetreats = 8;

    private readonly Lazy<int[]> regions = new(() => MaterialFields.RegionsOf(mesh));

    /// <summary>Each node of the interface, with a cell at it, and the ends of its edge; a corner is both ends.</summary>
    public IEnumerable<(int Node, int Cell, int A, int B)> Nodes => facets.SelectMany(NodesOf).DistinctBy(node => node.Node);

    public Mesh Run(IStageContext context)
    {
        Dictionary<int, (Vec3 Target, int Cell)> moves = [];
        foreach ((int node, int cell, int a, int b) in Nodes)
        {
            // Any other corner that is off the level by more than a trifle was not allowed to move.
            double size = mesh.LongestEdge(cell), farthest = size * (a != b || EntityOf(node) >= 0 ? 0.25 : 1e-5);
            if (level.Settle(mesh.Points[node], Confinement(node, a, b), size) is { } target
                && (target - mesh.Points[node]).Length is var way && way > 1e-10 * size && way < farthest)
                moves[node] = (target, cell);
        }
        KeepPairs(moves);
        if (moves.Count == 0)
            return mesh;

        Vec3[] points = Retreat(moves);
        var blends = new ParentageBuilder();
        foreach (int node in moves.Keys.Order())
            AddBlend(blends, node, moves[node].Cell, points[node]);

        // The targets are on the geometry already, and the snapper would choose others.
        Mesh moved = context.Apply(mesh with { Classification = null },
            new(points, mesh.Cells) { PointParents = blends.Build() });
        if (mesh.Classification is not { } on)
            return moved;
        UV[] parameters = on.PointParameters.ToArray();
        foreach (int node in moves.Keys.Where(node => EntityOf(node) >= 0))
            parameters[node] = Project(node, points[node]).Parameters;
        return moved with { Classification = on with { PointParameters = parameters } };
    }

    private IEnumerable<(int Node, int Cell, int A, int B)> NodesOf((int Cell, int Side) facet)
    {
        CellType type = mesh.Cells.TypeOf(facet.Cell);
        int[] nodes = mesh.Cells[facet.Cell].ToArray(), corners = mesh.Cells.Side(facet.Cell, facet.Side, new int[4]).ToArray();
        int[][] edges = type.Order == 2 ? [.. ReferenceCell.Edges(type.Shape).ToArray().Chunk(2)] : [];
        return corners.Select(corner => (corner, facet.Cell, corner, corner)).Concat(edges
            .Select((ends, e) => (Node: nodes[type.CornerCount + e], facet.Cell, A: nodes[ends[0]], B: nodes[ends[1]]))
            .Where(edge => corners.Contains(edge.A) && corners.Contains(edge.B)));
    }

    private int EntityOf(int node) => mesh.Classification?.PointEntities[node] ?? -1;

    private Placement Project(int node, Vec3 position)
    {
        (UV[] parameters, Vec3[] positions) = (new UV[1], new Vec3[1]);
        mesh.Classification!.Geometry.Project(EntityOf(node), [position], parameters, positions);
        return new(EntityOf(node), parameters[0], positions[0]);
    }

    // Without a geometry, a mid-node keeps to the planes of the walls that its edge lies in.
    private Func<Vec3, Vec3> Confinement(int node, int a, int b)
    {
        if (EntityOf(node) >= 0)
            return position => Project(node, position).Position;
        Vec3[] normals = [.. WallsAt(a, b).Select(loop => CellMeasures.AreaVector(mesh.Points, loop).Normalized())];
        Vec3 at = mesh.Points[node];
        Vec3 normal = normals.Aggregate(default(Vec3), (sum, n) => sum + (sum.Dot(n) < 0 ? -n : n)).Normalized();
        bool isFixed = normals.Any(n => Math.Abs(n.Dot(normal)) < 0.9) || mesh.Cells.FindCell(1, [a, b]) >= 0;
        return position => isFixed ? at : position - ((position - at).Dot(normal) * normal);
    }

    private IEnumerable<int[]> WallsAt(int a, int b) => mesh.Cells.PointCells[a].ToArray()
        .Where(cell => mesh.Cells.Corners(cell).Contains(b)).SelectMany(cell => mesh.Cells.TypeOf(cell).Dimension switch
        {
            2 => [mesh.Cells.Corners(cell).ToArray()],
            3 => mesh.Cells.Sides[cell].ToArray().Index()
                .Where(side => side.Item < 0 || regions.Value[side.Item] != regions.Value[cell])
                .Select(side => mesh.Cells.Side(cell, side.Index, new int[4]).ToArray())
                .Where(loop => loop.Contains(a) && loop.Contains(b)),
            _ => [],
        });

    // A level that is not periodic would take the two nodes of a pair different ways.
    private void KeepPairs(Dictionary<int, (Vec3 Target, int Cell)> moves)
    {
        double Way(int node) => moves.TryGetValue(node, out var move) ? (move.Target - mesh.Points[node]).Length : 0;
        foreach ((int copy, int master) in mesh.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints)))
        {
            if (Math.Abs(Way(copy) - Way(master)) <= 1e-6 * Math.Max(Way(copy), Way(master)))
                continue;
            moves.Remove(copy);
            moves.Remove(master);
        }
    }

    // The nodes of a cell that the moves would tangle go only half as far, and in the end not at all.
    private Vec3[] Retreat(Dictionary<int, (Vec3 Target, int Cell)> moves)
    {
        Vec3[] points = mesh.Points.ToArray();
        foreach ((int node, (Vec3 target, _)) in moves)
            points[node] = target;
        bool[] isNear = new bool[mesh.Cells.Count];
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
            isNear[cell] = mesh.Cells[cell].ToArray().Any(moves.ContainsKey);
        CellList near = Subset.Of(mesh, isNear, keepAllPoints: true).Cells;
        for (int round = 0; ; round++)
        {
            HashSet<int> back = [.. MeshCheck.Of(new(points.ToArray(), near))[FindingKind.Inverted].Cells
                .SelectMany(cell => near[cell].ToArray()).Where(node => points[node] != mesh.Points[node])];
            foreach ((int copy, int master) in mesh.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints)))
                back.UnionWith(back.Contains(copy) || back.Contains(master) ? [copy, master] : []);
            if (back.Count == 0)
                return points;
            foreach (int node in back)
            {
                points[node] = round < MostRetreats && EntityOf(node) < 0 ? Vec3.Midpoint(points[node], mesh.Points[node])
                    : mesh.Points[node];
            }
        }
    }

    // A node's own value, and the change of the linear part of a field on its way.
    private void AddBlend(ParentageBuilder blends, int node, int cell, Vec3 target)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        Vec3 center = mesh.Center(cell);
        double[] from = new double[corners.Length], to = new double[corners.Length];

        // The target may be outside the cell, so a small copy of the step is made at its centre.
        const double Scale = 1e-3;
        CellLocator.Closest(mesh, cell, center, from);
        CellLocator.Closest(mesh, cell, center + (Scale * (target - mesh.Points[node])), to);
        blends.Add(node, [node, .. corners], [1, .. to.Zip(from, (after, before) => (after - before) / Scale)]);
    }
}
