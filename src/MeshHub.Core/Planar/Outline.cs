namespace MeshHub.Planar;

/// <summary>The curves of an outline in their plane: divides them into pieces and triangulates what they enclose.</summary>
internal sealed class Outline
{
    // A circle gets 16 pieces at least.
    private const double MostTurn = Math.Tau / 16;
    private const int MostRounds = 24, DeepestHalving = 48;

    private readonly IReadOnlyList<OutlineCurve> curves;
    private readonly double shortest;

    public Outline(IReadOnlyList<OutlineCurve> curves)
    {
        this.curves = curves;
        Vec3[] points = [.. curves.SelectMany(curve => curve.Samples.Select(curve.At))];
        (Plane, shortest) = (new(points), 1e-7 * Box.Of(points).Diagonal);
        if (Plane.Stray is { } stray)
            throw new MeshHubException($"the outline does not lie in one plane; {stray} is farthest from it");
    }

    public PlaneFrame Plane { get; }

    public Vec3 Position(int curve, double parameter) => curves[curve].At(parameter);

    public Vec2 At(int curve, double parameter) => Plane.Flatten(Position(curve, parameter));

    /// <summary>
    /// The triangulation on pieces of about the given size, or less where the curves bend. Tags number the areas from 0;
    /// what is outside or in a hole has the tag -1, and is cut off from the rest.
    /// </summary>
    public TriangleMesh Triangulate(Func<Vec3, double> size, bool fillHoles, Action<long> requireRoom)
    {
        long total = 0;
        List<double>[] divisions = [.. curves.Select(curve => Divide(curve, size, count => requireRoom(total += count)))];
        for (int round = 0; ; round++)
        {
            ConstrainedTriangulation made = Connect(divisions);
            List<(int Piece, int Point)> conflicts = made.Conflicts.Count > 0 ? made.Conflicts : PointsInTheWay(made.Mesh);
            if (conflicts.Count == 0)
                return Areas.Carve(made.Mesh, fillHoles);
            if (round == MostRounds || made.Mesh.Pieces.Count > (100 * total) + 10000)
                throw new MeshHubException(
                    $"curves of the outline overlap near {Plane.Lift(made.Mesh.Points[conflicts[0].Point])}");
            foreach (IGrouping<Piece, int> points in conflicts.GroupBy(one => made.Mesh.Pieces[one.Piece], one => one.Point))
                divisions[points.Key.Curve].Add(PlaceToDivide(made.Mesh, points.Key, points));
            Array.ForEach(divisions, division => division.Sort());
        }
    }

    // The pieces are equally long when each stretch is measured in the size that is wanted there.
    private List<double> Divide(OutlineCurve curve, Func<Vec3, double> size, Action<long> count)
    {
        List<double> parameters = [curve.Samples[0]], reached = [0];
        void Measure(double to, Vec3 a, Vec3 b, double sizeA, double sizeB, double bendSize, int depth)
        {
            double middle = (parameters[^1] + to) / 2;
            Vec3 m = curve.At(middle);
            double sizeM = size(m), length = (m - a).Length + (b - m).Length;
            double least = Math.Min(bendSize, Math.Min(sizeM, Math.Min(sizeA, sizeB)));
            if (length > 0.5 * least && depth < DeepestHalving)
            {
                Measure(middle, a, m, sizeA, sizeM, bendSize, depth + 1);
                Measure(to, m, b, sizeM, sizeB, bendSize, depth + 1);
                return;
            }
            parameters.Add(to);
            reached.Add(reached[^1] + (length / Math.Min(bendSize, sizeM)));
            if ((long)reached[^1] > (long)reached[^2])
                count(1);
        }

        for (int k = 1; k < curve.Samples.Length; k++)
        {
            Vec3 a = curve.At(curve.Samples[k - 1]), b = curve.At(curve.Samples[k]);
            Vec3 m = curve.At((curve.Samples[k - 1] + curve.Samples[k]) / 2);
            double radius = (m - a).Length * (b - m).Length * (b - a).Length / (2 * (m - a).Cross(b - a).Length);
            bool bends = (m - a).Cross(b - a).Length > 1e-2 * shortest * (b - a).Length;
            Measure(curve.Samples[k], a, b, size(a), size(b), bends ? Math.Max(MostTurn * radius, shortest) : double.MaxValue, 0);
        }

        count(1);
        int pieces = (int)Math.Max(Math.Ceiling(reached[^1] - 0.1), curve.At(parameters[0]) == curve.At(parameters[^1]) ? 3 : 1);
        List<double> ends = [parameters[0]];
        for (int piece = 1, k = 1; piece < pieces; piece++)
        {
            double wanted = reached[^1] * piece / pieces;
            while (reached[k] < wanted)
                k++;
            ends.Add(double.Lerp(parameters[k - 1], parameters[k], (wanted - reached[k - 1]) / (reached[k] - reached[k - 1])));
        }
        ends.Add(parameters[^1]);
        return ends;
    }

    private ConstrainedTriangulation Connect(List<double>[] divisions)
    {
        List<Vec2> points = [];
        List<Piece> pieces = [];
        for (int curve = 0; curve < divisions.Length; curve++)
        {
            for (int k = 0; k < divisions[curve].Count; k++)
            {
                points.Add(At(curve, divisions[curve][k]));
                if (k > 0)
                    pieces.Add(new(curve, divisions[curve][k - 1], divisions[curve][k], points.Count - 2, points.Count - 1));
            }
        }
        return new(points, pieces);
    }

    // A point between a piece and its curve would end up on the wrong side, and one as near on the other side in a sliver.
    // If there is such a point, then the corner opposite the piece is one.
    private List<(int Piece, int Point)> PointsInTheWay(TriangleMesh mesh)
    {
        List<(int, int)> found = [];
        foreach ((int index, Piece piece) in mesh.Pieces.Index())
        {
            Vec2 middle = At(piece.Curve, (piece.From + piece.To) / 2);
            foreach (int edge in (ReadOnlySpan<int>)[piece.Edge, mesh.Twin(piece.Edge)])
            {
                (Vec2 a, Vec2 b, Vec2 apex) = mesh.ShapeFrom(edge);
                double sag = Math.Abs((b - a).Cross(middle - a)) / (b - a).Length;
                Vec2 crown = a + ((b - a) * 0.5) + ((b - a).Left * (1.5 * sag / (b - a).Length));
                if (sag > 1e-2 * shortest && Predicates.InCircle(a, b, crown, apex))
                    found.Add((index, mesh.Apex(edge)));
            }
        }
        return found;
    }

    // Curves that run close together keep apart if their points face each other, however long the pieces are.
    private static double PlaceToDivide(TriangleMesh mesh, Piece piece, IEnumerable<int> points)
    {
        Vec2 start = mesh.Points[piece.Start], along = mesh.Points[piece.End] - start;
        double share = points.Select(point => (mesh.Points[point] - start) * (1 / along.LengthSquared))
            .Where(offset => Math.Abs(offset.Cross(along)) < 0.1).Select(offset => offset.Dot(along))
            .FirstOrDefault(at => at is > 1e-3 and < 1 - 1e-3, 0.5);
        return double.Lerp(piece.From, piece.To, share);
    }
}
