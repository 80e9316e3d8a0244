namespace MeshHub;

/// <summary>
/// Keeps hanging nodes on their parents, and periodic copies on the images of their originals, while vertices move.
/// </summary>
internal sealed class SnapLinks
{
    private readonly SnapState state;
    private readonly Dictionary<int, List<int>> tied = [];

    public SnapLinks(SnapState state)
    {
        this.state = state;
        Parentage hanging = state.Mesh.Hanging;
        for (int row = 0; row < hanging.Count; row++)
        {
            foreach (int parent in hanging.Parents[row])
            {
                TiesOf(hanging.Children[row]).Add(parent);
                TiesOf(parent);
            }
        }
        foreach (PeriodicLink link in state.Mesh.Periodic)
        {
            for (int i = 0; i < link.Points.Length; i++)
            {
                TiesOf(link.Points[i]).Add(link.MasterPoints[i]);
                TiesOf(link.MasterPoints[i]).Add(link.Points[i]);
            }
        }
    }

    /// <summary>Whether a point cannot move on its own.</summary>
    public bool IsTied(int point) => tied.ContainsKey(point);

    /// <summary>Adds a point to a set, with all that must go back when it does.</summary>
    public void AddWithTies(int point, HashSet<int> points)
    {
        if (points.Add(point) && tied.TryGetValue(point, out List<int>? others))
            others.ForEach(other => AddWithTies(other, points));
    }

    /// <summary>Gives the two points of each pair the same move, since two entities seldom share a parametrisation.</summary>
    public void MatchImages()
    {
        // A copy may itself be the original in another link, up to once for each direction.
        for (int pass = 0; pass < 3; pass++)
        {
            foreach (PeriodicLink link in state.Mesh.Periodic)
            {
                for (int i = 0; i < link.Points.Length && !link.Affine.IsEmpty; i++)
                    MatchImage(link.Points[i], link.MasterPoints[i], link.Affine);
            }
        }
    }

    /// <summary>Puts each hanging node back on the blend of its parents, which may hang themselves.</summary>
    public void Rehang()
    {
        Parentage hanging = state.Mesh.Hanging;
        bool changed = true;
        for (int pass = 0; changed && pass < 64; pass++)
        {
            changed = false;
            for (int row = 0; row < hanging.Count; row++)
            {
                int child = hanging.Children[row];
                Vec3 blend = default;
                bool moved = false;
                for (int k = 0; k < hanging.Parents[row].Length; k++)
                {
                    int parent = hanging.Parents[row][k];
                    blend += hanging.Weight(row, k) * state.Points[parent];
                    moved |= state.Points[parent] != state.Mesh.Points[parent];
                }
                blend = moved ? blend : state.Mesh.Points[child];
                changed |= blend != state.Points[child];
                state.Move(child, blend);
            }
        }
    }

    private void MatchImage(int copy, int master, ReadOnlySpan<double> m)
    {
        Vec3 move = state.Points[master] - state.Mesh.Points[master];
        Vec3 x = new(m[0], m[1], m[2]), y = new(m[4], m[5], m[6]), z = new(m[8], m[9], m[10]);
        if (state.On.PointEntities[master] < 0 && state.Points[copy] - state.Mesh.Points[copy] is var own && own != default)
        {
            // Only the copy is on the geometry. The map is rigid, so its inverse is its transpose.
            state.Move(master, state.Mesh.Points[master] + (own.X * x) + (own.Y * y) + (own.Z * z));
            return;
        }
        state.Move(copy, state.Mesh.Points[copy] + new Vec3(x.Dot(move), y.Dot(move), z.Dot(move)));
        if (!state.Targets.TryGetValue(copy, out Vec3 target) || (target - state.Points[copy]).Length <= 1e-9 * move.Length)
            return;
        Span<UV> parameters = stackalloc UV[1];
        Span<Vec3> position = stackalloc Vec3[1];
        state.On.Geometry.Project(state.On.PointEntities[copy], [state.Points[copy]], parameters, position);
        if (position[0].IsFinite)
            (state.Parameters[copy], state.Targets[copy]) = (parameters[0], position[0]);
    }

    private List<int> TiesOf(int point) => tied.TryGetValue(point, out List<int>? others) ? others : tied[point] = [];
}
