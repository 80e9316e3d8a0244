namespace MeshHub;

/// <summary>
/// Those who move the points of a mesh. This is the case of one process, which moves them all. In a <see cref="RankCrew"/> every
/// call but <see cref="Moves"/> is collective.
/// </summary>
internal class Crew
{
    public static Crew Alone { get; } = new();

    /// <summary>Whether it falls to this process to move a point.</summary>
    public virtual bool Moves(int point) => true;

    /// <summary>This process's points of each step of the <see cref="Schedule"/>.</summary>
    public virtual int[][] Colour(CellList cells, int[] points, int runLength) => Schedule.Colour(cells, points, runLength);

    /// <summary>Tells the others where some of this process's points are now, and returns what they tell of theirs.</summary>
    public virtual IEnumerable<(int Point, Vec3 Position)> Share(int[] points, Vec3[] positions) => [];

    /// <summary>Tells the others of some points that have been flagged, and returns those that they tell of.</summary>
    public virtual IEnumerable<int> Spread(List<int> points, bool[] flags) => [];

    /// <summary>Refuses boundary layers, given by their points, where they cannot be kept.</summary>
    public virtual void Admit(ReadOnlyArray<int> layers)
    {
    }

    public virtual int Sum(int own) => own;

    public virtual double Least(double own) => own;

    /// <summary>How many cells all have listed, with each counted once.</summary>
    public virtual int Count(CellList cells, int[] listed) => listed.Length;
}

/// <summary>
/// Ranks that move the points of one mesh in the very order of one process. Each has a stretch of the curve that orders the
/// points, and a window: the cells around that stretch and along all walls, which it keeps up to date after every step.
/// </summary>
/// <param name="ranks">The ranks.</param>
/// <param name="numbers">The numbers of the window's points.</param>
/// <param name="movers">The rank that moves each of them, or -1.</param>
internal sealed class RankCrew(Ranks ranks, ReadOnlyArray<long> numbers, int[] movers) : Crew
{
    private readonly Subscription others =
        new(ranks, numbers, Array.ConvertAll(movers, mover => mover == ranks.Index ? -1 : mover), numbers);

    public override bool Moves(int point) => movers[point] == ranks.Index;

    /// <remarks>A run that goes on from one rank's stretch into the next takes a step for each of them.</remarks>
    public override int[][] Colour(CellList cells, int[] points, int runLength)
    {
        int[] own = Array.FindAll(points, Moves), runOf = Arrays.Filled(cells.PointCount, -1);
        long[] counts = ranks.Each(own.Length);
        long first = counts.Take(ranks.Index).Sum(), firstRunStart = first - (first % runLength);
        for (int i = 0; i < own.Length; i++)
            runOf[own[i]] = checked((int)((first + i) / runLength));
        (int, int)[] contacts =
            [.. ranks.Gather(Schedule.Contacts(cells, others.Pull<int>(runOf, runOf))).SelectMany(part => part)];
        int[] colourOf = Schedule.ColourRuns(contacts, (int)((counts.Sum() + runLength - 1) / runLength));

        int turn =
            Enumerable.Range(0, ranks.Index).Count(rank => counts[rank] > 0 && counts.Take(rank + 1).Sum() > firstRunStart);
        ILookup<int, int> steps = own.ToLookup(point =>
            (colourOf[runOf[point]] * ranks.Count) + (runOf[point] == runOf[own[0]] ? turn : 0));
        return [.. ranks.Gather([.. steps.Select(step => step.Key)]).SelectMany(keys => keys).Distinct().Order()
            .Select(key => steps[key].ToArray())];
    }

    public override IEnumerable<(int Point, Vec3 Position)> Share(int[] points, Vec3[] positions) =>
        others.Push(points, positions);

    public override IEnumerable<int> Spread(List<int> points, bool[] flags) =>
        others.Push([.. points.Where(Moves)], flags).Select(news => news.Point);

    // A window cuts the columns of cells that layers are known by.
    public override void Admit(ReadOnlyArray<int> layers)
    {
        if (ranks.Any(layers.Any(Moves)))
        {
            throw new MeshHubException("the mesh seems to have boundary layers, which smooth cannot keep under --distributed; " +
                "--move-layers smooths them like other cells");
        }
    }

    public override int Sum(int own) => (int)Math.Min(ranks.Sum(own), int.MaxValue);

    public override double Least(double own) => ranks.Each(own).Min();

    public override int Count(CellList cells, int[] listed) => Sum(listed.Count(cell => Moves(cells[cell][0])));
}
