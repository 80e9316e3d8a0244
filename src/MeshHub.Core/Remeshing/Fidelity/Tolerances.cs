namespace MeshHub;

/// <summary>
/// How far a new face or edge may lie from each piece of a <see cref="ReferenceShape"/>. Besides the deviation, which holds
/// for the whole mesh, it is bound by the feature that the piece belongs to. Safe for many threads.
/// </summary>
internal sealed class Tolerances
{
    // Of the distance to the next wall, on either side: a wall's thickness, a gap, or the diameter of a hole. With a deviation
    // that was asked for, it only keeps the two walls apart.
    private const double OfClearance = 0.01, OfClearanceIfAsked = 0.3;

    // Of the diagonal of a closed curve in space, which for a circle comes to the same.
    private const double OfLoop = 0.007;

    // Of a piece's own size, so that some room is left where two walls meet at a sharp angle.
    private const double OfPiece = 1e-3;

    // The mean height of an arc over its chord is two thirds of the greatest.
    private const double Peak = 1.5;

    private readonly Features features;
    private readonly ReferenceShape shape;
    private readonly double most;
    private readonly double[] values;

    /// <param name="features">The features.</param>
    /// <param name="shape">Their shape.</param>
    /// <param name="ledger">The measures to keep; null if all patches are flat.</param>
    /// <param name="limits">The deviation.</param>
    /// <param name="factors">For each point, what the tolerances at it are multiplied by. May be empty.</param>
    public Tolerances(Features features, ReferenceShape shape, Ledger? ledger, RemeshLimits limits, double[] factors)
    {
        (this.features, this.shape, most) = (features, shape, limits.Tolerance(features.Mesh));
        double[]? ofWhole = features.Part?.Tolerances(features.Mesh, shape.Pieces, most);
        values = ofWhole ?? Arrays.Filled(shape.Pieces.Length, most);
        if (ledger is null)
            return;
        bool isFree = limits.Deviation is not null || limits.Denoises;
        if (!isFree && ofWhole is null)
        {
            LimitByMeasures(ledger);
            LimitByLoops();
        }
        if (ofWhole is null)
            LimitByClearance(isFree ? OfClearanceIfAsked : OfClearance);

        // A face that is as near to the geometry as the input was loses nothing.
        ReadOnlySpan<Vec3> x = features.Mesh.Points;
        for (int piece = 0; piece < values.Length; piece++)
        {
            Corners c = shape.Pieces[piece];
            double least = Math.Max(shape.Sag(piece), OfPiece * (x[c.B] - x[c.A]).Length);
            values[piece] = Math.Min(Math.Max(values[piece], least), most) *
                (factors.Length == 0 ? 1 : Math.Min(factors[c.A], Math.Min(factors[c.B], factors[c.C < 0 ? c.A : c.C])));
        }
    }

    /// <summary>The tolerance at a piece, or for -1 the deviation.</summary>
    public double this[int piece] => piece < 0 ? most : values[piece];

    /// <summary>Multiplies the tolerance at every piece. Not while threads are at work.</summary>
    public void Scale(double factor)
    {
        foreach (ref double value in values.AsSpan())
            value *= factor;
    }

    private bool IsCurved(int piece) => shape.Flat[shape.PatchOf(piece)] == default;

    private void Limit(int piece, double value) => values[piece] = Math.Min(values[piece], value);

    // A ray from a large piece may pass a small wall by, so a hit counts for both.
    private void LimitByClearance(double share)
    {
        Vec3 plane = features.PlaneNormal;
        var tree = new WallTree(features.Mesh.Points, shape.Pieces, plane);
        var hits = new (int Piece, double Distance)[values.Length];
        Work.ForRanges(values.Length, (start, end) =>
        {
            for (int piece = start; piece < end; piece++)
            {
                Corners c = shape.Pieces[piece];
                Vec3 normal = c.C < 0 ? shape.DirectionOf(piece).Cross(plane) : shape.DirectionOf(piece);
                hits[piece] = (-1, values[piece] / share);
                for (int sign = -1; sign <= 1 && normal != default && IsCurved(piece); sign += 2)
                    hits[piece] = tree.Cast(c, sign * normal, hits[piece].Distance) is { Piece: >= 0 } hit ? hit : hits[piece];
            }
        }, 1024);
        for (int piece = 0; piece < hits.Length; piece++)
        {
            if (hits[piece] is not { Piece: >= 0 } hit)
                continue;
            Limit(piece, share * hit.Distance);
            Limit(hit.Piece, share * hit.Distance);
        }
    }

    // A volume changes by the area of its curved surfaces times their mean deviation, and an area likewise by its curved rims.
    private void LimitByMeasures(Ledger ledger)
    {
        double[] limits = Arrays.Filled(features.PatchCount, most);
        ILookup<int, int> rims = features.Rims.Select(rim => (features.FacePatches[rim.Face], features.Lines[rim.Line].Patch))
            .Distinct().ToLookup(pair => pair.Item1, pair => pair.Item2);
        foreach (Account account in ledger.Accounts)
        {
            IEnumerable<int> own = account.Terms.Select(term => term.Patch);
            int[] borders = [.. (account.Dimension == 3 ? own : own.SelectMany(patch => rims[patch]).Distinct())
                .Where(patch => shape.Flat[patch] == default)];
            double limit = Peak * Ledger.Allowance * ledger.MeasureOf(account) / borders.Sum(ledger.SizeOf);
            foreach (int patch in limit > 0 ? borders : [])
                limits[patch] = Math.Min(limits[patch], limit);
        }
        for (int piece = 0; piece < values.Length; piece++)
            Limit(piece, limits[shape.PatchOf(piece)]);
    }

    // No ray finds the width of a hole in a sheet. A loop is a set of joined, curved lines with no loose end.
    private void LimitByLoops()
    {
        if (features.PlaneNormal != default)
            return;
        int[] lines = [.. Enumerable.Range(0, values.Length).Where(piece => shape.Pieces[piece].C < 0 && IsCurved(piece))];
        var joined = new DisjointSets(lines.Length);
        IGrouping<int, int>[] ends =
            [.. Enumerable.Range(0, 2 * lines.Length).GroupBy(end => shape.Pieces[lines[end / 2]][end % 2], end => end / 2)];
        foreach (IGrouping<int, int> end in ends)
        {
            foreach (int line in end)
                joined.Join(line, end.First());
        }
        HashSet<int> open = [.. ends.Where(end => end.Count() == 1).Select(end => joined.Find(end.First()))];
        foreach (var loop in Enumerable.Range(0, lines.Length).GroupBy(joined.Find, i => lines[i]))
        {
            int[] corners = [.. loop.Select(piece => shape.Pieces[piece].A), .. loop.Select(piece => shape.Pieces[piece].B)];
            double limit = open.Contains(loop.Key) ? most : OfLoop * Box.Of(features.Mesh.Points, corners).Diagonal;
            foreach (int piece in loop)
                Limit(piece, limit);
        }
    }
}
