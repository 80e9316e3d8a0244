namespace MeshHub.Plugins.Cut;

/// <summary>
/// Leaves no edge with ends on both sides of the level. A point near the level is moved onto it, since a cut beside a point makes
/// slivers (as in Labelle and Shewchuk's isosurface stuffing). The edges that still cross are split at their roots.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="tolerance">The share of an edge within which a point that cannot move counts as on the level.</param>
internal sealed class Cutting(SignedMesh mesh, double tolerance)
{
    // A point is moved if the level is within this share of one of its edges.
    private const double NearShare = 0.35;

    // A cut this near a point leaves a piece that is too small for the mesh to hold.
    private const double SpeckShare = 0.05;

    // A split may miss the root, on a rough wall, or add a crossing on a periodic face. Each round then halves the way.
    private const int MostRounds = 16;

    private LocalEditor Editor => mesh.Editor;

    public void Run(IEnumerable<int> points)
    {
        int[] open = [.. points];
        foreach (int point in mesh.InOrder(open.Select(point => (Point: point, Key: Share(point))).Where(p => p.Key < NearShare)))
            Warp(point);
        for (int round = 0; round < MostRounds && open.Length > 0; round++)
        {
            int first = Editor.PointCount;
            foreach ((int a, int b) in Crossings(open))
                Split(a, b);
            open = Arrays.Sequence(Editor.PointCount - first, first);
        }
    }

    /// <summary>The edges at some points that cross the level, from their negative ends, the longest first.</summary>
    public (int A, int B)[] Crossings(IEnumerable<int> points) => mesh.LongestFirst(points
        .SelectMany(point => Across(point).Select(other => mesh[point] < 0 ? (point, other) : (other, point))).Distinct());

    private IEnumerable<int> Across(int point) =>
        mesh[point] == 0 ? [] : Editor.Neighbors(point).Where(other => mesh[other] == -mesh[point]);

    // The least share of an edge, by linear interpolation, between a point and the level.
    private double Share(int point)
    {
        double own = mesh.Level[Editor.Position(point)];
        return Across(point).Select(other => own / (own - mesh.Level[Editor.Position(other)])).Append(1).Min();
    }

    private void Warp(int point)
    {
        Work.ThrowIfCancelled();
        double share = Share(point);
        if (!(share < NearShare) || (share > SpeckShare && mesh.IsOnFacets(point)))
            return;
        Star star = mesh.StarOf(point);
        if (mesh.Level.Settle(star.Position, mesh.Confinement(point), mesh.Size(point)) is not { } target)
        {
            mesh[point] = share <= tolerance ? 0 : mesh[point];
            return;
        }

        // The move must leave better cells than the cut would, whose quality falls with the share.
        double wanted = Math.Min(0.4, Math.Pow(share, 2.0 / mesh.Dimension));
        if (star.Least(target) >= Math.Min(wanted, star.Least(star.Position))
            && Array.TrueForAll(mesh.Orbit(point), image => Share(image) >= NearShare || KeepsTopology(image, share)))
            mesh.Move(point, target, 0, wanted);
    }

    // On a manifold interface, the neighbours of a point are one piece of each sign.
    private bool KeepsTopology(int point, double share)
    {
        Star star = mesh.StarOf(point);
        int sign = mesh[point];
        if (Enumerable.Range(0, star.Count).Any(cell => !star[cell][1..].ToArray().Any(corner => mesh[corner] != 0)))
            return false;
        int own = Pieces(star, sign);
        if (Pieces(star, -sign) != 1 || own > 1 || (own == 0 && share > SpeckShare))
            return false;

        Star[] onLevel = [.. Editor.Neighbors(point).Where(other => mesh[other] == 0).Select(mesh.StarOf)];
        int[] before = Array.ConvertAll(onLevel, other => Math.Max(Pieces(other, sign), 1));
        mesh[point] = 0;
        bool keeps = onLevel.Index().All(other => Pieces(other.Item, sign) <= before[other.Index]);
        mesh[point] = sign;
        return keeps;
    }

    // How many connected pieces the neighbours of one sign make.
    private int Pieces(Star star, int sign)
    {
        List<int> points = [];
        var pieces = new DisjointSets(3 * star.Count);
        for (int cell = 0; cell < star.Count; cell++)
        {
            int previous = -1;
            foreach (int corner in star[cell][1..])
            {
                if (mesh[corner] != sign)
                    continue;
                if (!points.Contains(corner))
                    points.Add(corner);
                pieces.Join(points.IndexOf(corner), previous < 0 ? points.IndexOf(corner) : previous);
                previous = points.IndexOf(corner);
            }
        }
        return Enumerable.Range(0, points.Count).Count(i => pieces.Find(i) == i);
    }

    private void Split(int a, int b)
    {
        Work.ThrowIfCancelled();
        if (mesh[a] * mesh[b] >= 0 || mesh.Split(a, b) is not (>= 0 and var middle) || mesh[middle] == 0)
            return;
        Vec3 end = Editor.Position(mesh[middle] == mesh[a] ? b : a);
        if (mesh.Level.Root(Editor.Position(middle), end, mesh.Confinement(middle), mesh.Size(middle)) is { } root)
            mesh.Move(middle, root, 0, 0, imagesMayCross: true);
    }
}
