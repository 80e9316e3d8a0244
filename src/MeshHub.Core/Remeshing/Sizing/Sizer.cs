using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Keeps the sizes or metrics of a <see cref="WorkMesh"/> true to a goal while its vertices come and move.</summary>
internal sealed class Sizer
{
    private const int ManyPlaces = 20_000;

    private readonly WorkMesh mesh;
    private readonly SizeGoal goal;
    private readonly MetricField? metric;
    private readonly double[]? curvatures;
    private readonly double largest, slope;
    private FixedEdges? fixedEdges;

    public Sizer(WorkMesh mesh, SizeGoal goal)
    {
        (this.mesh, this.goal, slope) = (mesh, goal, goal.Gradation - 1);
        metric = goal.Metric is null ? null : new(goal.Source ?? mesh.Features.Mesh, goal.Metric);
        curvatures = !(goal.EdgesPerTurn > 0) ? null
            : mesh.Features.Part is null ? mesh.Shape.Curvatures() : MeshPart.Curvatures(mesh.Features.Mesh);
        largest = Math.Min(goal.MaxSize, 2 * Box.Of(mesh.Features.Mesh.Points).Diagonal);
        mesh.Metrics = goal.Metric?.Components > 1 ? new Metric[mesh.Points.Length] : null;
    }

    /// <summary>The size that the user gave for a position, or a failure if it is not positive.</summary>
    public static double Positive(double size, Vec3 at) => size > 0 ? size : throw new MeshHubException(
        FormattableString.Invariant($"the size is {size} at {at}; it must be positive, or be raised by --min-size"));

    /// <summary>Looks up the size at each new or moved vertex, and limits its growth from there.</summary>
    /// <param name="probe">Whether to look inside the cells too, for a fine zone that no vertex is in yet.</param>
    /// <param name="doubts">Whether to probe even where the size seems to be the same everywhere.</param>
    public void Update(bool probe = false, bool doubts = false)
    {
        bool[] changed = new bool[mesh.VertexCount];
        (double Least, double Most)[] ranges = Work.MapRanges(mesh.VertexCount, (start, end) =>
            LookUp(start, end, changed), 2048);

        // A size that has been the same at a great many places is taken to be the same everywhere.
        bool varies = mesh.Metrics is not null || ranges.Max(range => range.Most) > 1.01 * ranges.Min(range => range.Least);
        if (probe && goal.Size is not null && mesh.Metrics is null && (varies || doubts || mesh.VertexCount < ManyPlaces))
            varies |= Probe(changed);
        if (varies)
            Grade(changed);
        if (mesh.Metrics is not null)
            mesh.Reprice();
    }

    /// <summary>From now on, raises the sizes near the fixed edges that are longer than a multiple of them.</summary>
    public void YieldToFixedEdges(double longest)
    {
        if (mesh.Metrics is not null || (fixedEdges = FixedEdges.Of(mesh, longest)) is null)
            return;
        foreach (ref WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            vertex.IsSized = false;
        Update(probe: true);
    }

    /// <summary>About how many cells the goal needs; an underestimate where the mesh does not resolve it yet.</summary>
    public double CellsNeeded() =>
        Work.MapRanges(mesh.CellCount, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
    {
        double sum = 0;
        Vec3[] x = mesh.Points;
        for (int cell = start; cell < end; cell++)
        {
            if (mesh.Nodes[cell] is not { A: >= 0 } c || c.Dimension != mesh.Dimension || mesh.Cells[cell].IsFrozen)
                continue;
            double sparsest = double.PositiveInfinity;
            Vec3 area = Simplex.AreaVector(x[c.A], x[c.B], x[c.C]);
            for (int k = 0; k <= mesh.Dimension; k++)
                sparsest = Math.Min(sparsest, Density(c[k], area));
            sum += sparsest * (c.D < 0 ? area.Length / 0.433 : Math.Abs(area.Dot(x[c.D] - x[c.A])) / 3 / 0.118);
        }
        return sum;
    }).Sum();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Density(int vertex, Vec3 area)
    {
        double size = mesh.Sizes[vertex];
        if (mesh.Metrics is not { } metrics)
            return 1 / (mesh.Dimension == 3 ? size * size * size : size * size);
        Vec3 normal = area.Normalized();
        return Math.Sqrt(metrics[vertex].Determinant * (mesh.Dimension == 3 ? 1 : normal.Dot(metrics[vertex].Solve(normal))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Least, double Most) LookUp(int start, int end, bool[] changed)
    {
        (double least, double most) = (double.PositiveInfinity, 0);
        for (int vertex = start; vertex < end; vertex++)
        {
            if (!mesh.IsUsed(vertex))
                continue;
            ref WorkMesh.Vertex data = ref mesh.Vertices[vertex];
            if (!data.IsSized)
                LookUp(vertex, data);
            (changed[vertex], data.IsSized) = (!data.IsSized, true);
            (least, most) = (Math.Min(least, mesh.Sizes[vertex]), Math.Max(most, mesh.Sizes[vertex]));
        }
        return (least, most);
    }

    private void LookUp(int vertex, in WorkMesh.Vertex data)
    {
        Vec3 at = mesh.Points[vertex];
        double size = SizeAt(at);
        if (curvatures is not null && data.Rank < 3 && (data.Piece >= 0 || !data.IsMoved) && curvatures[data.Anchor] > 0)
            size = Math.Max(Math.Min(size, Math.Tau / (goal.EdgesPerTurn * curvatures[data.Anchor])), goal.MinSize);
        if (metric is not null)
        {
            Metric given = data.IsMoved || goal.Source is not null || mesh.Features.Curved is not null
                ? metric.At(at)
                : metric.AtPoint(data.Origin);
            (double least, double most) = (1 / (size * size), 1 / (goal.MinSize * goal.MinSize));
            if (mesh.Metrics is null)
                size = 1 / Math.Sqrt(Math.Min(Math.Max(given.XX, least), most));
            else
                mesh.Metrics[vertex] = given.Map(value => Math.Min(Math.Max(value, least), most));
        }
        mesh.Sizes[vertex] = fixedEdges?.Raised(size, at) ?? size;
    }

    private double SizeAt(Vec3 at)
    {
        double size = goal.Size?.Invoke(at) ?? largest;
        return Math.Min(Positive(size < goal.MinSize ? goal.MinSize : size, at), largest);
    }

    private bool Probe(bool[] changed)
    {
        Vec3[] x = mesh.Points;
        bool any = false;
        List<(int, double)>[] parts = Work.MapRanges(mesh.CellCount, Lower);
        foreach (ref WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            vertex.Stale &= ~Pass.Probe;
        foreach (List<(int, double)> part in parts)
        {
            foreach ((int vertex, double size) in part)
                (mesh.Sizes[vertex], changed[vertex], any) = (Math.Min(mesh.Sizes[vertex], size), true, true);
        }
        return any;

        bool IsStale(int vertex) => vertex >= 0 && (changed[vertex] || (mesh.Vertices[vertex].Stale & Pass.Probe) != 0);

        // Late steps change few cells, and the others have had their look.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        List<(int, double)> Lower(int start, int end)
        {
            List<(int, double)> lowered = [];
            for (int cell = start; cell < end; cell++)
            {
                if (mesh.Nodes[cell] is not { A: >= 0 } c || c.Dimension != mesh.Dimension ||
                    !(IsStale(c.A) || IsStale(c.B) || IsStale(c.C) || IsStale(c.D)))
                    continue;
                Vec3 center = c.D < 0 ? (x[c.A] + x[c.B] + x[c.C]) / 3 : (x[c.A] + x[c.B] + x[c.C] + x[c.D]) / 4;
                double size = SizeAt(center);
                if (fixedEdges is not null && size < 0.9 * mesh.Sizes[c.A])
                    size = fixedEdges.Raised(size, center);
                for (int k = 0; k <= mesh.Dimension && size < 0.9 * mesh.Sizes[c[k]]; k++)
                    lowered.Add((c[k], size + (slope * (x[c[k]] - center).Length)));
            }
            return lowered;
        }
    }

    // A changed vertex is limited by its neighbours, and then limits them in turn.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grade(bool[] queued)
    {
        var cavity = new LocalOperators(mesh);
        var queue = new Queue<int>(Arrays.IndicesOf(queued));
        for (long budget = 30L * mesh.VertexCount; budget > 0 && queue.TryDequeue(out int vertex); budget--)
        {
            queued[vertex] = false;
            cavity.Gather(vertex);
            foreach (int other in cavity.Ring)
                Limit(vertex, other);
            foreach (int other in cavity.Ring)
            {
                if (!Limit(other, vertex) || queued[other])
                    continue;
                (queued[other], mesh.Vertices[other].Stale) = (true, Pass.All);
                queue.Enqueue(other);
            }
        }
    }

    // Each length of a metric grows by the same amount, as a size does, so that stretching fades with distance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Limit(int vertex, int source)
    {
        Vec3 edge = mesh.Points[vertex] - mesh.Points[source];
        if (mesh.Metrics is { } metrics)
        {
            double growth = 1 + (slope * Math.Sqrt(metrics[source].Square(edge)));
            if (metrics[vertex].Covers(1 / (growth * growth) * metrics[source]))
                return false;
            Metric grown = Grown(metrics[source], slope * edge.Length, growth);
            if (metrics[vertex].Covers(grown))
                return false;
            metrics[vertex] = metrics[vertex].Intersect(grown);
            return true;
        }
        double room = mesh.Sizes[vertex] - mesh.Sizes[source];
        if (room <= 0 || room * room <= 1.02 * slope * slope * edge.LengthSquared)
            return false;
        mesh.Sizes[vertex] = mesh.Sizes[source] + (slope * edge.Length);
        return true;
    }

    private static Metric Grown(Metric source, double step, double leastFactor) => source.Map(value =>
        1 / Math.Sqrt(value) is var size && Math.Max(size + step, size * leastFactor) is var grown ? 1 / (grown * grown) : 0);
}
