namespace MeshHub.Plugins.Cut;

/// <summary>
/// Collapses and flips in a cut mesh. Each is tried only if it keeps every cell on one side and the interface the surface that it
/// is; the editor then sees to the rest of the mesh.
/// </summary>
internal sealed class Reconnecting(SignedMesh mesh)
{
    // A step must raise the least quality by this factor.
    private const double Gain = 1.02;

    // No collapse stretches an edge beyond this many times the size of the given cells.
    private const double LongestEdge = 2;

    private LocalEditor Editor => mesh.Editor;

    /// <summary>Removes a point along the best of its edges up to a length, if that improves its cells.</summary>
    public bool Collapse(int point, double longest)
    {
        Star star = mesh.StarOf(point);
        double least = star.Least(star.Position);
        int[] ring = Editor.Neighbors(point);
        foreach ((int into, double quality) in ring.Where(other => Length(point, other) <= longest)
            .Select(other => (other, Quality: star.Least(Editor.Position(other), other)))
            .Where(choice => choice.Quality > Gain * least).OrderByDescending(choice => choice.Quality))
        {
            if (ring.Any(other => Length(into, other) > Math.Max(LongestEdge * mesh.Size(point), Gain * Length(point, other)))
                || !mesh.Orbit(point, into).All(edge => MayCollapse(edge.A, edge.B)))
                continue;
            Editor.MinQuality = quality / Gain;
            if (!Editor.Collapse(point, into))
                continue;
            mesh.Touch(into);
            return true;
        }
        return false;
    }

    /// <summary>Makes one flip at a point, in a cell below some quality.</summary>
    public bool Flip(int point, double goal)
    {
        Star star = mesh.StarOf(point);
        HashSet<int> tried = [];
        foreach (int[] cell in star.Below(goal).Take(3).Select(cell => star[cell].ToArray()))
        {
            for (int k = 1; k < cell.Length; k++)
            {
                if ((tried.Add(cell[k]) && FlipEdge(star, point, cell[k]))
                    || (mesh.Dimension == 3 && FlipFace(star, point, cell[k], cell[(k % 3) + 1])))
                {
                    Array.ForEach(cell, mesh.Touch);
                    return true;
                }
            }
        }
        return false;
    }

    private double Length(int a, int b) => (Editor.Position(a) - Editor.Position(b)).Length;

    private bool MayCollapse(int point, int into)
    {
        Star star = mesh.StarOf(point);
        for (int cell = 0; cell < star.Count; cell++)
        {
            if (!star[cell].Contains(into) && !mesh.HasOneSide(star[cell], 0, mesh[into]))
                return false;
        }
        var facets = new Facets(mesh, point, star);
        if (facets.IsInDoubt || facets.Others.Count == 0)
            return !facets.IsInDoubt;

        // The link condition within the interface, whose rim stays its rim.
        int[] beside = facets.Beside(into);
        bool isOnRim = mesh.Dimension == 3 && facets.Ring.Any(other => facets.Beside(other).Length == 1);
        return beside.Length == (isOnRim || mesh.Dimension == 2 ? 1 : 2)
            && facets.Others.Count > beside.Length - (isOnRim ? 1 : 0)
            && !facets.Ring.Intersect(new Facets(mesh, into, mesh.StarOf(into)).Ring).Except(beside).Any()
            && facets.Allow(Editor.Position(into), into);
    }

    private bool FlipEdge(Star star, int a, int b)
    {
        if (!mesh.Orbit(a, b).All(edge => IsWithinOneSide(edge.A == a ? star : mesh.StarOf(edge.A), edge.A, edge.B)))
            return mesh.Dimension == 3 && mesh[a] == 0 && mesh[b] == 0 && FlipInInterface(star, a, b);
        Editor.MinQuality = 1;
        return Editor.Flip(a, b);
    }

    // The editor chooses the new cells, each of one end and some of the points around, and none of those may lack a sign.
    private bool IsWithinOneSide(Star star, int a, int b)
    {
        int[] around = [.. star.With(b).SelectMany(cell => star[cell].ToArray()).Distinct()];
        return !(around.Any(point => mesh[point] > 0) && around.Any(point => mesh[point] < 0))
            && (mesh[a] * mesh[b] != 0 || around.Count(point => point != a && point != b && mesh[point] == 0) < mesh.Dimension);
    }

    private bool FlipFace(Star star, int a, int b, int c)
    {
        int[] apexes = [.. star.With(b).Intersect(star.With(c)).Select(cell => star[cell].ToArray().Except([a, b, c]).First())];
        if (apexes is not [var top, var bottom] || !mesh.HasOneSide([top, bottom, a, b], 0, mesh[top])
            || !mesh.HasOneSide([top, bottom, b, c], 0, mesh[top]) || !mesh.HasOneSide([top, bottom, c, a], 0, mesh[top]))
            return false;
        Editor.MinQuality = 1;
        return Editor.Flip(a, b, c);
    }

    // The other diagonal of two facets, with the cells on both sides. The editor cannot be told which cells to make, but
    // splitting the edge and collapsing the new point into an end of the diagonal makes just those.
    private bool FlipInInterface(Star star, int a, int b)
    {
        var facets = new Facets(mesh, a, star);
        int c = facets.Others.FindIndex(facet => facet.A == b), d = facets.Others.FindIndex(facet => facet.B == b);
        if (facets.IsInDoubt || c < 0 || d < 0 || facets.Beside(b).Length != 2 || !(IsFree(a) || IsFree(b)))
            return false;
        (c, d) = (facets.Others[c].B, facets.Others[d].A);
        int[] shell = star.With(b);
        double Fan(int apex) => shell.Where(cell => !star[cell].Contains(apex)).SelectMany(
            cell => ((int[])[0, star[cell].IndexOf(b)]).Select(corner => star.Quality(cell, Editor.Position(apex), corner)))
                .Min();
        int best = Fan(c) > Fan(d) ? c : d;
        (Vec3 x, Vec3 y) = (star.Position, Editor.Position(b));
        if (!(Fan(best) > Gain * shell.Min(cell => star.Quality(cell, x))) || Editor.Neighbors(c).Contains(d)
            || Math.Max(facets.Misfit(x, d, c), facets.Misfit(y, c, d))
                > Math.Max(facets.Slack, Math.Max(facets.Misfit(x, b, c), facets.Misfit(x, d, b)))
            || mesh.Split(a, b) is not (>= 0 and var middle))
            return false;
        mesh[middle] = 0;
        return Editor.Collapse(middle, best) || !Editor.Collapse(middle, a);
    }

    // Whether a point is on no wall, so that none of its edges is.
    private bool IsFree(int point) => Editor.Position(point) + (1e-3 * mesh.Size(point) * new Vec3(0.31, 0.57, 0.76)) is var trial
        && Editor.Closest(point, trial) == trial;
}
