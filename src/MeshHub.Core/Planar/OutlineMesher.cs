namespace MeshHub.Planar;

/// <summary>
/// Fills an outline with nearly equilateral triangles of a wanted size. A coarse trial mesh finds the small features and
/// narrow gaps. The size is graded away from those, a front fills the areas, and refinement mends what thin triangles remain.
/// </summary>
internal sealed class OutlineMesher(Outline outline, bool fillHoles, IStageContext context)
{
    private const double TrialAngle = 24, FinalAngle = 30;

    // By default a square part is this many edges across. Away from a small feature, edges grow by a share of the distance.
    private const double DefaultDivisions = 16, Growth = 0.3;

    private static readonly double EquilateralArea = Math.Sqrt(3) / 4;

    public Mesh Run(Func<Vec3, double>? wanted)
    {
        TriangleMesh trial = outline.Triangulate(_ => double.MaxValue, fillHoles, context.RequireRoom);
        Refine(trial, null, TrialAngle);
        double usual = Math.Sqrt(Used(trial).Sum(triangle => trial.ShapeOf(triangle).Area)) / DefaultDivisions;
        wanted ??= _ => usual;
        long expected = LeastCells(trial, wanted);
        context.RequireRoom(expected);
        Func<Vec3, double> size = Graded(trial, wanted);
        context.Progress(0.1);

        TriangleMesh mesh = outline.Triangulate(size, fillHoles, context.RequireRoom);
        mesh.Reserve(Math.Min(expected + (expected / 2), Array.MaxLength / 3));
        new AdvancingFront(mesh, point => size(outline.Plane.Lift(point)), context.RequireRoom).Run();
        context.Progress(0.6);
        Relaxation.Run(mesh, sweeps: 3);
        int points = mesh.Points.Count;
        Refine(mesh, wanted, FinalAngle);
        Relaxation.Run(mesh, sweeps: mesh.Points.Count > points ? 2 : 0);
        context.Note("least angle", Math.Round(Math.Asin(Used(mesh).Min(t => mesh.ShapeOf(t).LeastSine)) * 180 / Math.PI, 1));
        return ToMesh(mesh);
    }

    private static int[] Used(TriangleMesh mesh) =>
        [.. Enumerable.Range(0, mesh.Count).Where(triangle => mesh.Tag(triangle) >= 0)];

    private void Refine(TriangleMesh mesh, Func<Vec3, double>? size, double minAngle) =>
        new Refiner(mesh, new Rules(outline, mesh, size), minAngle, context.RequireRoom).Run(Used(mesh));

    // A low estimate, so that a size that is far too small is refused at once.
    private long LeastCells(TriangleMesh trial, Func<Vec3, double> size)
    {
        double cells = 0;
        foreach (PlaneTriangle shape in Used(trial).Select(trial.ShapeOf))
        {
            double largest = new[] { shape.A, shape.B, shape.C, shape.Centroid }.Max(point => size(outline.Plane.Lift(point)));
            cells += 0.8 * shape.Area / (EquilateralArea * largest * largest);
        }
        return (long)Math.Min(cells, 1e18);
    }

    private Func<Vec3, double> Graded(TriangleMesh trial, Func<Vec3, double> wanted)
    {
        (Vec3 Start, Vec3 Along)[] small = [.. from piece in trial.Pieces
                                               where piece.Edge >= 0
                                               let start = outline.Position(piece.Curve, piece.From)
                                               let end = outline.Position(piece.Curve, piece.To)
                                               where (end - start).Length < wanted(start)
                                               select (start, end - start)];
        var tree = new BoxTree(small.Length, i => Box.Of([small[i].Start, small[i].Start + small[i].Along]));

        // A piece allows its own length plus the growth over the distance. The tree compares distances, so each length is turned
        // into one; only its excess over the shortest is, since the tree prunes best when the addition is small.
        double shortest = small.Length == 0 ? 0 : small.Min(piece => piece.Along.Length);
        double DistanceSquared(int i, Vec3 point)
        {
            (Vec3 offset, Vec3 along) = (point - small[i].Start, small[i].Along);
            double distance = (offset - (along * Math.Clamp(offset.Dot(along) / along.LengthSquared, 0, 1))).Length;
            distance += (along.Length - shortest) / Growth;
            return distance * distance;
        }
        Func<int, Vec3, double> measure = DistanceSquared;
        return point =>
        {
            double most = wanted(point);
            int nearest = most > shortest ? tree.Nearest(point, measure, (most - shortest) / Growth) : -1;
            return nearest < 0 ? most : shortest + (Growth * Math.Sqrt(measure(nearest, point)));
        };
    }

    // Points and triangles go along a space-filling curve, which suits the caches of every later step and of the solver.
    private Mesh ToMesh(TriangleMesh mesh)
    {
        Vec3[] positions = [.. mesh.Points.Select(outline.Plane.Lift)];
        Piece[] lines =
            [.. mesh.Pieces.Where(piece => piece.Edge >= 0).OrderBy(piece => piece.Curve).ThenBy(piece => piece.From)];
        foreach (Piece piece in lines)
        {
            positions[piece.Start] = outline.Position(piece.Curve, piece.From);
            positions[piece.End] = outline.Position(piece.Curve, piece.To);
        }
        int[] triangles = Used(mesh);
        triangles =
            Arrays.Gather<int>(triangles, MortonCurve.Order(Array.ConvertAll(triangles, t => positions[mesh.Origin(3 * t)])));
        IndexLists byArea = IndexLists.ByKey(Array.ConvertAll(triangles, t => mesh.Tag(t)), triangles.Max(t => mesh.Tag(t)) + 1);
        triangles = Arrays.Gather<int>(triangles, byArea.Values);

        List<Vec3> points = [];
        int[] numbers = Arrays.Filled(positions.Length, -1), corners = new int[3 * triangles.Length];
        for (int k = 0; k < corners.Length; k++)
        {
            int point = mesh.Origin((3 * triangles[k / 3]) + (k % 3));
            if (numbers[point] < 0)
            {
                numbers[point] = points.Count;
                points.Add(positions[point]);
            }
            corners[k] = numbers[point];
        }

        // A line on the boundary has the material on its left.
        int[] ends = [.. lines.SelectMany(piece => mesh.Twin(piece.Edge) < 0
            ? new[] { numbers[mesh.Origin(piece.Edge)], numbers[mesh.Target(piece.Edge)] }
            : [numbers[piece.Start], numbers[piece.End]])];
        return new(points.ToArray(), new(points.Count, new(CellShape.Triangle, corners), new(CellShape.Line, ends)))
        {
            CellEntities = [.. triangles.Select(t => mesh.Tag(t) + 1), .. lines.Select(piece => piece.Curve + 1)],
        };
    }

    private sealed class Rules(Outline outline, TriangleMesh mesh, Func<Vec3, double>? size) : IRefinementRules
    {
        // The front may step over a place where the size drops suddenly.
        private const double LongestEdge = 1.6;

        public Vec2 At(int curve, double parameter) => outline.At(curve, parameter);

        public IReadOnlyList<int> DividedWith(int piece) => [piece];

        public bool IsTooLarge(int triangle) => size is not null && mesh.ShapeOf(triangle) is var shape &&
            Math.Sqrt(shape.LongestSquared) > LongestEdge * size(outline.Plane.Lift(shape.Centroid));
    }
}
