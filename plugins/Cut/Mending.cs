namespace MeshHub.Plugins.Cut;

/// <summary>
/// Improves the cells that cutting has spoilt, the worst first, by collapses, flips and moves that keep the interface's points on
/// the level. It aims at no more than the given mesh had in each place, so stretched cells stay stretched.
/// </summary>
internal sealed class Mending(SignedMesh mesh)
{
    private const int MostRounds = 25;

    private readonly Reconnecting reconnecting = new(mesh);

    private double Good => mesh.Dimension == 3 ? 0.5 : 0.7;

    /// <summary>The points at which some cell was below the aim when they were last looked at.</summary>
    public HashSet<int> Unmended { get; } = [];

    public void Run(Action<double>? progress = null)
    {
        for (int round = 0; round < MostRounds && mesh.Changed.Count > 0; round++)
        {
            int[] points = mesh.InOrder(mesh.Changed.Select(point => (Point: point, Key: Least(point)))
                .Where(entry => entry.Key < Goal(entry.Point)));
            Unmended.ExceptWith(mesh.Changed);
            Unmended.UnionWith(points);
            mesh.Changed.Clear();
            foreach (int point in points)
            {
                Work.ThrowIfCancelled();
                Improve(point);
            }
            progress?.Invoke(1 - Math.Pow(0.6, round + 1));
        }
    }

    private double Goal(int point) => Math.Min(Good, 0.999 * mesh.FirstQuality(point));

    private double Least(int point) => mesh.StarOf(point).Least(mesh.Editor.Position(point));

    private void Improve(int point)
    {
        double goal = Goal(point);
        if (Least(point) is var least && (least >= goal || (least >= SignedMesh.Poor && mesh.IsOnFacets(point))
            || reconnecting.Collapse(point, longest: 0.6 * mesh.Size(point))))
            return;
        for (int flips = 0; flips < 4 && reconnecting.Flip(point, goal);)
            flips++;
        for (int steps = 0; steps < 4 && Least(point) < goal && Relax(point, goal);)
            steps++;
        if (Least(point) < Math.Min(SignedMesh.Poor, goal))
            reconnecting.Collapse(point, longest: double.PositiveInfinity);
    }

    // One step down the slope of the cost, within whatever wall the point is on, and for a point of the level within that.
    private bool Relax(int point, double goal)
    {
        Star star = mesh.StarOf(point);
        var facets = new Facets(mesh, point, star);
        Func<Vec3, Vec3> confine = mesh.Confinement(point);
        (Vec3 at, double size, int sign) = (star.Position, mesh.Size(point), mesh[point]);
        (double least, double cost) = (star.Least(at), star.Cost(at));
        if (facets.IsInDoubt || double.IsInfinity(cost))
            return false;

        double probe = 1e-4 * least * least * size;
        double Drop(Vec3 step) => 1 - (star.Cost(at + step) / cost);
        Vec3 way = LevelSet.Tangent(
            new(Drop(new(probe, 0, 0)), Drop(new(0, probe, 0)), Drop(new(0, 0, probe))), at, confine, size);
        if (sign == 0 && LevelSet.Tangent(mesh.Level.Gradient(at, size), at, confine, size).Normalized() is var across)
            way -= way.Dot(across) * across;
        if (!(way.Length > 1e-3 * probe / size))
            return false;

        for (double reach = 0.3 * size; reach > 0.005 * size; reach *= 0.4)
        {
            Vec3 trial = confine(at + (reach * way.Normalized()));
            if (sign == 0 ? !(star.Cost(trial) < 4 * cost) : !(sign * mesh.Level[trial] > 0))
                continue;
            if ((sign == 0 ? mesh.Level.Settle(trial, confine, size) : trial) is { } target && star.Cost(target) < 0.95 * cost
                && star.Least(target) >= least && facets.Allow(target) && mesh.Move(point, target, sign, goal))
                return true;
        }
        return false;
    }
}
