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
            Piece[] unsafePieces = [.. (made.Conflicts.Count > 0 ? made.Conflicts.Distinct() : PiecesThatCutOffPoints(made.Mesh))
                .Select(piece => made.Mesh.Pieces[piece])];
            if (unsafePieces.Length == 0)
                return Areas.Carve(made.Mesh, fillHoles);
            if (round == MostRounds || made.Mesh.Pieces.Count > (100 * total) + 10000)
                throw new MeshHubException($"curves of the outline overlap near {Position(unsafePieces[0].Curve, unsafePieces[0].From)}");
            foreach (Piece piece in unsafePieces)
                divisions[piece.Curve].Add((piece.From + piece.To) / 2);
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

    // A point between a piece and its curve would end up on the wrong side. If there is one, the corner opposite is.
    private IEnumerable<int> PiecesThatCutOffPoints(TriangleMesh mesh) => Enumerable.Range(0, mesh.Pieces.Count).Where(index =>
    {
        Piece piece = mesh.Pieces[index];
        Vec2 middle = At(piece.Curve, (piece.From + piece.To) / 2);
        int edge = mesh.Side(piece.Edge, middle) > 0 ? piece.Edge : mesh.Twin(piece.Edge);
        Shape beside = mesh.ShapeFrom(edge);
        return new Shape(beside.A, beside.B, middle).Area > 1e-2 * shortest * (beside.B - beside.A).Length &&
            Predicates.InCircle(beside.A, beside.B, middle, beside.C);
    });
}
