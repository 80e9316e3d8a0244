namespace MeshHub;

/// <summary>
/// Remeshes a distributed mesh with the operators of one process. Each rank does its part with the cells at the seams held. The
/// bands along the seams are then shared out anew, along a curve whose seams cross the old ones, and remeshed in turn; then the
/// bands along the new seams, and so on until one rank can do what is left.
/// </summary>
/// <remarks>
/// The meshes here have the numbers of the whole and their places as a field, and are no pieces. Held cells keep their numbers,
/// and so do the points at which the parts are joined again. All ranks take part in every call.
/// </remarks>
internal sealed class SeamPasses(Mesh piece, RemeshLimits limits, IStageContext context)
{
    // In a part of fewer cells nearly all would be held.
    private const int LeastCells = 1000;

    // If the bands are more than this share of the pass before, half as many ranks take them, which make fewer seams.
    private const double Shrinking = 0.6;

    private const string RimField = "meshhub:rim";

    private readonly Ranks ranks = piece.Piece!.Ranks;
    private readonly Vec3[] extremes = OuterPoints.Extremes(piece, piece.Piece!.Ranks);
    private readonly UsedNumbers first = new(
        piece.Piece!.Ranks.Each(piece.PointNumbers.DefaultIfEmpty().Max()).Max(),
        piece.Piece.Ranks.Each(piece.CellNumbers.DefaultIfEmpty().Max()).Max());

    private UsedNumbers? latest;

    /// <summary>The messages and the summed notes of this rank's parts.</summary>
    public PartContext Said { get; } = new(context, null);

    public bool HasChanged { get; private set; }

    /// <summary>Whether a part has lost its measure.</summary>
    public bool HasDrifted { get; private set; }

    /// <summary>The width of a band on either side of its seam, in rings of cells of the right size.</summary>
    public double Rings { get; init; } = 3;

    /// <summary>The work that each cell stands for.</summary>
    public static double[] Loads(Mesh mesh, Yardstick? lengths)
    {
        double[] loads = lengths?.Cells() ?? new double[mesh.Cells.Count];
        ReadOnlyArray<long> frozen = PartContext.Marks(mesh);
        for (int cell = 0; cell < loads.Length; cell++)
            loads[cell] = !frozen.IsEmpty && frozen[cell] > 0 ? 0.25 : Math.Max(loads[cell], 1);
        return loads;
    }

    /// <summary>Whether a pass has made the cell of that number.</summary>
    public bool IsNew(long cellNumber) => cellNumber > first.Cells;

    /// <summary>Remeshes every cell, in passes on ever narrower bands, and returns those that have ended on this rank.</summary>
    /// <param name="work">This rank's cells.</param>
    /// <param name="plan">The job.</param>
    /// <param name="rim">The numbers of the points at which they join cells that stay as they are, if there are such.</param>
    public Mesh Run(Mesh work, PartPlanner plan, HashSet<long>? rim = null) => Run(work, plan, rim ?? [], [], firstTurn: 0);

    /// <summary>The same after a pass of the caller's own along the first curve, for the bands along its seams alone.</summary>
    /// <param name="part">What that pass has made of this rank's cells.</param>
    /// <param name="seam">The numbers of the points that it has held.</param>
    /// <param name="job">Its job.</param>
    /// <param name="plan">The job for the bands.</param>
    public Mesh RunAlong(Mesh part, long[] seam, PartJob job, PartPlanner plan)
    {
        (HashSet<long> rim, List<Mesh> done) = ([], []);
        return Run(Band(part, seam, job, rim, done), plan, rim, done, firstTurn: 1);
    }

    /// <summary>One pass on the solids where they are. No cell is held, so the job must keep those points as they are.</summary>
    public Mesh RunInPlace(Mesh part, int[] held, PartJob job)
    {
        // The caller may have added points.
        UsedNumbers used = latest ?? first;
        latest = used with { Points = ranks.Each(part.PointNumbers.Append(used.Points).Max()).Max() };
        Mesh edited = part.Dimension == 3 ? Edit(part, Arrays.FlagsOf(held, part.Points.Length), null, job) : part;
        ranks.ReleaseMemory();
        return Renumbered(edited);
    }

    /// <summary>One pass along some curve, for a change so slight that the seams may stay as they are.</summary>
    public Mesh RunOnce(Mesh work, PartPlanner plan, int turn)
    {
        var partition = new Partition(work, ranks) { Shares = Shares(work, ranks.Sum(work.Cells.Count)), Turn = turn };
        return new MeshCutter(Pass(Ship(work, [], partition), plan).Part).CutAll();
    }

    private Mesh Run(Mesh work, PartPlanner plan, HashSet<long> rim, List<Mesh> done, int firstTurn)
    {
        double[] loads = Loads(work, plan(work, [], 0).Measure?.Invoke(work));
        (int shares, double before) = (ranks.Count, double.PositiveInfinity);
        for (int turn = firstTurn; ranks.Each(loads.Sum()).Sum() is > 0 and var load; turn++)
        {
            shares = Math.Min(Shares(work, load), load > Shrinking * before ? Math.Max(shares / 2, 1) : shares);
            before = load;
            work = Ship(work, rim, new(work, ranks) { Weights = loads, Shares = shares, Turn = turn });
            (Mesh part, rim, long[] seam, PartJob job) = Pass(work, plan);
            work = Band(part, seam, job, rim, done);
            loads = Loads(work, job.Measure?.Invoke(work));
        }
        ranks.ReleaseMemory();
        return done.Count == 0 ? work : new NumberedParts([.. done]).Join();
    }

    // The cells along a seam. The others are added to those that are done, and the points between the two to the rim.
    private Mesh Band(Mesh part, long[] seam, PartJob job, HashSet<long> rim, List<Mesh> done)
    {
        var numbers = new NumberMap(part.PointNumbers);
        bool[] inBand = SeamBand.Find(part, Array.ConvertAll(seam, number => numbers[number]), job.Measure?.Invoke(part), Rings);
        (Mesh band, Mesh finished, bool[] isDone) = SeamBand.Split(part, inBand);
        done.Add(finished);
        rim.UnionWith(band.PointNumbers.Where(number => isDone[numbers[number]]));
        return band;
    }

    private int Shares(Mesh work, double load) =>
        (int)Math.Clamp(Math.Min(load / ranks.LeastLoad, ranks.Sum(work.Cells.Count) / LeastCells), 1, ranks.Count);

    private Mesh Ship(Mesh work, HashSet<long> rim, Partition partition)
    {
        var flags =
            Field.Labels(RimField, FieldLocation.Point, [.. work.PointNumbers.Select(number => rim.Contains(number) ? 1L : 0)]);
        return new Shipment(work.WithField(flags), ranks, partition.Plan()).Received;
    }

    // Returns the edited part, the numbers of its points that are held for good, and of those that a later pass must free.
    private (Mesh Part, HashSet<long> Rim, long[] Seam, PartJob Job) Pass(Mesh part, PartPlanner plan)
    {
        bool[] held = [.. part.FieldNamed(RimField).Last.Integers.Select(flag => flag > 0)];
        int[] rim = Arrays.IndicesOf(held);
        (part, HashSet<long>? unselected) = PartContext.Unmarked(part.WithoutField(RimField));
        MeshPiece seams = MeshPiece.Link(part, ranks).Piece!;
        int[] shared = [.. seams.Shared.Where(point => !held[point])];
        Array.ForEach(shared, point => held[point] = true);

        CellList cells = part.Cells;
        bool[] wanted = Array.ConvertAll(Arrays.Sequence(cells.Count), cell => cells.TypeOf(cell) is { IsSimplex: true } type &&
            type.Dimension == cells.Dimension && type.Dimension > 1 && unselected?.Contains(part.CellNumbers[cell]) != true);
        bool[] touches = SeamBand.CellsAt(cells, Arrays.IndicesOf(held));
        PartJob job = plan(part, rim, wanted.Where((flag, cell) => flag && !touches[cell]).Count());

        // A seam between cells that are not to change needs no further pass.
        HashSet<int> open = [.. shared.Where(point => cells.PointCells[point].ToArray().Any(cell => wanted[cell]))];
        open.UnionWith(seams.Tell(open, _ => true).Select(news => news.Point));
        long[] seam = [.. shared.Where(open.Contains).Select(part.PointNumber)];
        HashSet<long> heldForGood = [.. Arrays.IndicesOf(held).Where(point => !open.Contains(point)).Select(part.PointNumber)];

        HashSet<long> frozen =
            [.. cells.OfDimension(cells.Dimension).Where(cell => touches[cell] || !wanted[cell]).Select(part.CellNumber)];
        Mesh edited = frozen.Count < cells.CountOf(cells.Dimension) ? Edit(part, held, frozen, job) : part;
        ranks.ReleaseMemory();
        return (PartContext.Marked(Renumbered(edited), unselected), heldForGood, seam, job);
    }

    private Mesh Edit(Mesh part, bool[] held, HashSet<long>? frozen, PartJob job)
    {
        Mesh given = Places.FromField(part, piece.Classification) with { UsedNumbers = latest ?? first };
        Classification? on = given.Classification;
        on = on is null ? null : on with { IsCut = true, Pending = [.. on.Pending.Where(point => !held[point])] };
        given = (given with { Classification = on }).WithPoints(extremes);
        ranks.ReleaseMemory();
        Mesh result = job.Edit(given, limits with { Part = job.Part with { Drifted = () => HasDrifted = true, Ranks = ranks } },
            new PartContext(context, frozen) { Messages = Said.Messages, Notes = Said.Notes });
        if (ReferenceEquals(result, given))
            return part;
        HasChanged = true;
        return result.Classification is null ? result : WithHeldPoints(Places.AsField(result), part, Arrays.IndicesOf(held));
    }

    // The snapper knows no seams. It stays at the new vertices, a ring of cells away, but the parts must fit whatever it does.
    private static Mesh WithHeldPoints(Mesh result, Mesh part, int[] held)
    {
        var numbers = new NumberMap(Array.ConvertAll(Arrays.Sequence(result.Points.Length), result.PointNumber));
        T[] Restored<T>(ReadOnlyArray<T> now, ReadOnlyArray<T> before, int width)
            where T : unmanaged
        {
            T[] values = now.ToArray();
            foreach (int point in held)
                before.Span.Slice(point * width, width).CopyTo(values.AsSpan(numbers[part.PointNumbers[point]] * width));
            return values;
        }

        Field places = result.FieldNamed(Places.Name);
        return result.WithField(Field.Real(places.Name, FieldLocation.Point,
            Restored(places.Last.Reals, part.FieldNamed(places.Name).Last.Reals, places.Components), places.Components)) with
        {
            Points = Restored(result.Points, part.Points, 1),
        };
    }

    // Every rank has numbered its new points and cells on from the same highest. Now they follow each other.
    private Mesh Renumbered(Mesh mesh)
    {
        (long[] Numbers, long Highest) CountOn(int count, Func<int, long> number, long highest)
        {
            long[] numbers = Array.ConvertAll(Arrays.Sequence(count), i => number(i));
            long[] fresh = ranks.Each(numbers.Count(own => own > highest));
            long next = highest + fresh.Take(ranks.Index).Sum();
            foreach (ref long own in numbers.AsSpan())
                own = own > highest ? ++next : own;
            return (numbers, highest + fresh.Sum());
        }

        (long[] points, long highestPoint) = CountOn(mesh.Points.Length, mesh.PointNumber, (latest ?? first).Points);
        (long[] cells, long highestCell) = CountOn(mesh.Cells.Count, mesh.CellNumber, (latest ?? first).Cells);
        latest = new(highestPoint, highestCell);
        return mesh with { PointNumbers = points, CellNumbers = cells, UsedNumbers = null };
    }
}
