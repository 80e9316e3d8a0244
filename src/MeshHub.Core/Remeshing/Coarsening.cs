namespace MeshHub;

/// <summary>How far <see cref="Remesher.Coarsen"/> goes. It stops at the first limit that it meets.</summary>
public sealed record CoarseningGoal
{
    /// <summary>The length, at any position, that no new edge may exceed. It is called from many threads.</summary>
    public Func<Vec3, double>? Size { get; init; }

    /// <summary>The number of cells of highest dimension to come down to.</summary>
    public int Cells { get; init; }

    /// <summary>
    /// How many levels of uniform refinement to take back among the cells that may change; null for no such limit.
    /// </summary>
    public int? Levels { get; init; }

    /// <summary>
    /// The quality that no new cell may fall below. Without one, cells get no worse than 0.3 or than they were.
    /// </summary>
    public double? MinQuality { get; init; }

    /// <summary>How many of the cells that may change are to remain, beside so many that may not.</summary>
    internal int Remainder(int free, int others, int dimension) => Math.Max(
        Math.Max(Cells - others, 0),
        Levels is { } n ? free - (int)(free * (1 - Math.Pow(0.5, (double)dimension * n))) : 0);
}

/// <summary>
/// Coarsens by collapses, shortest edges first, with flips between the rounds to keep further ones possible. No vertex
/// moves. Without a size, lengths count against those that each vertex had, so that a graded mesh stays graded.
/// </summary>
internal sealed class Coarsening(WorkMesh mesh, CoarseningGoal goal)
{
    private const double UsualQuality = 0.3;
    private const int LastRounds = 20;

    private readonly Sweeper sweeper = new(mesh);

    public void Run()
    {
        int frozen = Enumerable.Range(0, mesh.CellCount)
            .Count(cell => mesh.Nodes[cell] is { A: >= 0 } c && c.Dimension == mesh.Dimension && mesh.Cells[cell].IsFrozen);
        int floor = goal.Remainder(sweeper.CellCount - frozen, frozen + mesh.CountForeignTopCells(), mesh.Dimension);
        floor += floor > 0 ? frozen : 0;
        double shortest = SetSizes(),
            last = goal.Size is null ? 4 * Box.Of(mesh.Features.Mesh.Points).Diagonal / SmallestSize() : 1;
        if (mesh.Features.Part?.Reach is { } reach)
            (shortest, last) = (Math.Min(shortest, reach), reach);
        double worst = WorkMesh.CostOfQuality(goal.MinQuality ?? UsualQuality);
        Rules rules = goal.MinQuality is null ? new() { Tolerable = worst } : new() { Tolerable = worst, Ceiling = worst };
        for (int idle = 0; sweeper.CellCount > floor && idle < LastRounds;)
        {
            int before = sweeper.CellCount;
            rules = rules with { Longest = goal.Size is null ? 3 * shortest : 1 };
            int changes = sweeper.Collapse(rules, shortest, floor);
            FlipWhereChanged(rules, changes);

            // Each round visits the whole mesh, and a large one always has a few edges left to give.
            idle += shortest < last ? 0 : changes > (floor > 0 ? 0 : before / 2000) ? 1 : LastRounds;

            // Steps are short while they remove much and the goal is near.
            double room = Math.Pow((double)sweeper.CellCount / Math.Max(floor, 1), 1.0 / mesh.Dimension);
            shortest = Math.Min(shortest * (sweeper.CellCount > 0.995 * before ? 1.3 : Math.Clamp(room, 1.05, 1.25)), last);
        }
    }

    private void FlipWhereChanged(Rules rules, int changes)
    {
        if (changes > 0)
            sweeper.Flip(rules with { Tolerable = 0, Concern = WorkMesh.CostOfQuality(mesh.Dimension == 2 ? 0.85 : 0.6) });
    }

    private double SmallestSize() => Enumerable.Range(0, mesh.VertexCount).Where(mesh.IsUsed).Min(vertex => mesh.Sizes[vertex]);

    // Returns the length to start at.
    private double SetSizes()
    {
        if (goal.Size is not null)
            new Sizer(mesh, new() { Size = goal.Size, Gradation = 1e9 }).Update();
        double tiny = 1e-12 * Box.Of(mesh.Features.Mesh.Points).Diagonal;
        ReadOnlyArray<double> first = MeshPart.FirstSizes(mesh.Features.Mesh);
        return Work.MapRanges(mesh.VertexCount, (start, end) =>
        {
            var cavity = new LocalOperators(mesh);
            double least = 1;
            for (int vertex = start; vertex < end; vertex++)
            {
                cavity.Gather(vertex);
                double mean = tiny;
                foreach (int other in cavity.Ring)
                    mean += (mesh.Points[other] - mesh.Points[vertex]).Length / cavity.Ring.Length;
                mesh.Vertices[vertex].Stale = Pass.None;
                mesh.Sizes[vertex] = goal.Size is not null ? mesh.Sizes[vertex]
                    : first.IsEmpty || cavity.Ring.IsEmpty ? mean : first[mesh.Vertices[vertex].Origin];
                least = cavity.Ring.IsEmpty ? least : Math.Min(least, mean / mesh.Sizes[vertex]);
            }
            return 0.9 * least;
        }).Min();
    }
}
