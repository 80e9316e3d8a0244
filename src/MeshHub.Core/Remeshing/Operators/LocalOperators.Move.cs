using System.Runtime.CompilerServices;

namespace MeshHub;

// Moving a vertex within its patch, and the Newton step on the sum of the costs that says where to.
internal sealed partial class LocalOperators
{
    // A step below this share of the edges is not worth taking among good cells.
    private const double Rest = 0.02;

    // Overshooting makes up for the neighbours, which have yet to move.
    private const double Overshoot = 1.3;

    private readonly List<double> trialCosts = [];
    private readonly InnerStar inner = new(mesh);

    /// <summary>Moves the gathered vertex towards its best place, if any of its cells costs more than a concern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RelaxAt(int vertex, double concern)
    {
        if (mesh.Vertices[vertex].Rank == 0 || (mesh.Vertices[vertex].Rank < 3 && IsKept(mesh.Vertices[vertex].Patch)))
            return;
        double worst = WorstOfStar();
        if (worst <= concern)
            return;
        var energy = new Costs(this, mesh, vertex, worst);
        new VertexDescent(Steps: 1, Trials: 3, Shrink: 0.4).Run(ref energy);
    }

    /// <summary>
    /// Moves the gathered vertex to the place on its patch that is closest to a position, and its periodic images likewise.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Move(int vertex, Vec3 position)
    {
        if (mesh.Vertices[vertex].Rank == 0 || !position.IsFinite)
            return false;
        Foot foot = FootOf(vertex, position);
        if (mesh.Vertices[vertex].IsTied)
            return MoveImages(vertex, foot);
        gain = 0;
        if (!Allows(vertex, foot) || (Rules.MustGain && !(gain > 0)))
            return false;
        Put(vertex, foot);
        for (int i = 0; i < starCount; i++)
            mesh.Cells[starCells[i]].Cost = trialCosts[i];
        return true;
    }

    // Nothing at the natural length, and as much for a half as for a double.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Strain(double length)
    {
        double stretch = (length / Rules.Natural) - (Rules.Natural / length);
        return stretch * stretch;
    }

    /// <summary>Where a vertex that may move ends when it is sent to a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Foot FootOf(int vertex, Vec3 position)
    {
        ref WorkMesh.Vertex data = ref mesh.Vertices[vertex];
        return data.Rank == 3 ? new(position, -1, -1, default)
            : mesh.Shape.Slide(mesh.Points[vertex], position, data.Rank, data.Patch, data.Anchor, data.Piece);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MovePlain(int vertex, Vec3 step, double worst)
    {
        if (!step.IsFinite)
            return false;
        Vec3 from = mesh.Points[vertex];
        Foot foot = FootOf(vertex, from + step);
        if (inner.Try(foot.Position - from) is not ( > 0, var after) || !(after <= Limit(worst)) || !Fits(vertex, foot))
            return false;
        Put(vertex, foot);
        for (int i = 0; i < starCount; i++)
            mesh.Cells[starCells[i]].Cost = inner.TrialCost(i);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int vertex, in Foot foot)
    {
        ref WorkMesh.Vertex data = ref mesh.Vertices[vertex];
        (mesh.Points[vertex], data.Anchor, data.Piece) = (foot.Position, foot.Anchor, foot.Piece);
        (data.IsMoved, data.IsSized, data.Stale) = (true, false, Pass.All);
        foreach (int other in Ring)
            mesh.Vertices[other].Stale = Pass.All;
        Changes++;
    }

    private bool MoveImages(int vertex, Foot foot)
    {
        List<(int Point, Vec3 Position)> orbit = mesh.Features.Periodicity.Orbit(vertex, foot.Position, mesh.Points);
        Foot[] feet = [.. orbit.Select(image => mesh.Vertices[image.Point].Rank == 0 ? default
            : FootOf(image.Point, image.Position) with { Position = image.Position })];
        gain = 0;
        bool allowed = orbit.Index().All(image => mesh.Vertices[image.Item.Point].Rank == mesh.Vertices[vertex].Rank &&
            Gather(image.Item.Point) && !orbit.Exists(other => Ring.Contains(other.Point)) &&
            Allows(image.Item.Point, feet[image.Index]));
        allowed &= gain > 0 || !Rules.MustGain;
        for (int i = 0; allowed && i < orbit.Count; i++)
        {
            Gather(orbit[i].Point);
            Put(orbit[i].Point, feet[i]);
            for (int k = 0; k < starCount; k++)
                mesh.Cells[starCells[k]].Cost = mesh.Cost(star[k]);
        }
        Gather(vertex);
        return allowed;
    }

    // Tries the gathered vertex in a place, and puts it back. Adds to the gain, and leaves the cells' costs in trialCosts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Allows(int vertex, in Foot foot)
    {
        Vec3 old = mesh.Points[vertex];
        double before = 0, after = 0, saved = StarStrain(vertex);
        mesh.Points[vertex] = foot.Position;
        trialCosts.Clear();
        for (int i = 0; i < starCount; i++)
        {
            double was = mesh.Cells[starCells[i]].Cost, cost = mesh.Cost(star[i]);
            (before, after, saved) = (was > before ? was : before, cost > after ? cost : after, saved + was - cost);
            trialCosts.Add(cost);
        }
        gain += saved - StarStrain(vertex);
        bool allowed = after <= Limit(before) && !(Rules.BindsMoves && Overstretches(vertex, old));
        mesh.Points[vertex] = old;
        return allowed && Fits(vertex, foot);
    }

    // Whether the faces and edges at the gathered vertex would follow their patches, or at least no worse than they do.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(int vertex, in Foot foot)
    {
        if (mesh.Vertices[vertex].Rank == 3)
            return true;
        Vec3 old = mesh.Points[vertex];
        mesh.Points[vertex] = foot.Position;
        Fit fit = StarFit(vertex);
        mesh.Points[vertex] = old;
        return fit.Worst <= 1 || fit.IsNoWorseThan(StarFit(vertex));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double StarStrain(int vertex)
    {
        double sum = 0;
        foreach (int other in Rules.Stiffness > 0 ? Ring : default)
            sum += Strain(mesh.Length(vertex, other));
        return Rules.Stiffness * sum;
    }

    // Whether the gathered vertex, in its trial place, has an edge that is too long and longer than it was.
    private bool Overstretches(int vertex, Vec3 old)
    {
        Vec3 trial = mesh.Points[vertex];
        foreach (int other in Ring)
        {
            if (mesh.Length(vertex, other) is var length && length <= Rules.Longest)
                continue;
            mesh.Points[vertex] = old;
            bool grows = length > mesh.Length(vertex, other);
            mesh.Points[vertex] = trial;
            if (grows)
                return true;
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Fit StarFit(int vertex)
    {
        Fit fit = default;
        for (int i = 0; i < starCount && mesh.Dimension == 2; i++)
            fit = Include(fit, star[i], mesh.Cells[starCells[i]].Patch);
        foreach (int slot in mesh.Lower(vertex))
            fit = Include(fit, mesh.Nodes[slot >> 2], mesh.Cells[slot >> 2].Patch);
        return fit;
    }

    // A cost is S³ / V² for a tetrahedron and S³ / A³ for a triangle, up to a factor, with S the sum of the squares of its
    // edges. The Hessian lacks its one negative term. The reach is the mean square of the edges.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vec3 Gradient, Metric Hessian, double Reach) Differentiate(int vertex)
    {
        Vec3[] x = mesh.Points;
        Vec3 at = x[vertex], gradient = default;
        bool isotropic = mesh.Metrics is null;
        Metric metric = isotropic ? Metric.Diagonal(1) : mesh.Metrics![vertex], hessian = default;
        double springs = 0, power = mesh.Dimension == 3 ? 2 : 3, total = 0;
        for (int i = 0; i < starCount; i++)
        {
            Corners c = star[i];
            Vec3 u = x[c.B] - at, v = x[c.C] - at, w = c.D < 0 ? default : x[c.D] - at, sum = u + v + w;
            Vec3 normal = c.D < 0 ? u.Cross(v) : (v - u).Cross(w - u);
            Vec3 shrink = c.D < 0 ? (v - u).Cross(normal) * (1 / normal.LengthSquared) : normal * (1 / normal.Dot(u));
            Vec3 pull = isotropic ? sum : metric * sum;
            double spokes = isotropic ? u.Dot(u) + v.Dot(v) + w.Dot(w) : metric.Square(u) + metric.Square(v) + metric.Square(w);
            double squares = ((mesh.Dimension + 1) * spokes) - pull.Dot(sum), cost = mesh.Cells[starCells[i]].Cost;
            Vec3 slope = (power * shrink) - (6 / squares * pull);
            gradient += cost * slope;
            hessian += cost * (Metric.Outer(slope) + (power * Metric.Outer(shrink)));
            (springs, total) = (springs + (cost * 6 * mesh.Dimension / squares), total + spokes);
        }
        foreach (int other in Rules.Stiffness > 0 ? Ring : default)
        {
            Vec3 edge = at - x[other], along = isotropic ? edge : metric * edge;
            double length = mesh.Length(vertex, other) / Rules.Natural, inverse = 1 / length,
                stretch = length - inverse, rate = length + inverse;
            along *= 1 / along.Dot(edge);
            gradient += 2 * Rules.Stiffness * stretch * rate * along;
            hessian += 2 * Rules.Stiffness * rate * rate * Metric.Outer(along);
        }
        return (gradient, hessian + (springs * metric), total / (starCount * mesh.Dimension));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private InnerStar LoadStar()
    {
        inner.Load(star.AsSpan(0, starCount), starCells);
        return inner;
    }

    // The sum of the costs at the gathered vertex, of which the highest is given.
    private readonly struct Costs(LocalOperators operators, WorkMesh mesh, int vertex, double worst) : IVertexEnergy
    {
        private readonly bool isPlain = mesh.Metrics is null && mesh.Dimension == 3 && !mesh.Vertices[vertex].IsTied;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Propose(out Vec3 step)
        {
            (Vec3 gradient, Metric hessian, double reach) = isPlain
                ? operators.LoadStar().Differentiate(operators.Rules.Stiffness > 0 ? operators.Ring : default, operators.Rules)
                : operators.Differentiate(vertex);
            ref WorkMesh.Vertex data = ref mesh.Vertices[vertex];
            step = -(data.Rank == 3 ? hessian.Solve(gradient)
                : hessian.SolveAlong(gradient, data.Rank, mesh.Shape.Tangent(data.Patch, data.Piece)));
            double share = Math.Sqrt((mesh.Metrics is null ? step.LengthSquared : mesh.Metrics[vertex].Square(step)) / reach);
            step *= Math.Min(Overshoot, 0.4 / share);
            return share > Rest / worst;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Take(Vec3 step) =>
            isPlain ? operators.MovePlain(vertex, step, worst) : operators.Move(vertex, mesh.Points[vertex] + step);
    }
}
