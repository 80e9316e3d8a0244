using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A mesh of any cells whose points move within their patches. Points are coloured so that no two of one colour share a
/// cell; a colour is then moved on all threads, with the same result on any number of them.
/// </summary>
internal sealed class MovingMesh
{
    private readonly Features features;
    private readonly double tolerance;
    private readonly Foot[] feet;
    private readonly Placement[] places;
    private readonly IndexLists colours;
    private readonly int[] tied;
    private readonly bool[] isTied;

    public MovingMesh(Features features, RemeshLimits limits)
    {
        (this.features, Shape, Points) = (features, new(features), features.Mesh.Points.ToArray());
        Mesh = new(Points, features.Mesh.Cells);
        tolerance = limits.Tolerance(Mesh);
        feet = [.. Points.Select((at, point) =>
            new Foot(at, Shape.PieceAt(point, features.PointPatches[point]), point, default))];
        places = new Placement[features.Geometry is null ? 0 : Points.Length];
        isTied = Arrays.FlagsOf([.. features.Periodicity.Points], Points.Length);
        int[] free =
            [.. MortonCurve.Order(Points).Where(point => features.Ranks[point] > 0 && Mesh.Cells.PointCells[point].Length > 0)];
        tied = [.. free.Where(point => isTied[point])];
        colours = Colour([.. free.Where(point => !isTied[point])]);
        Neighbours = FindNeighbours();
    }

    /// <summary>What a move has to leave intact.</summary>
    public enum Guard
    {
        /// <summary>The least quality of the cells at the point, and the fit of the faces to their patch.</summary>
        Quality,

        /// <summary>
        /// Only that no cell is inverted or folded. Without a geometry the point may leave its patch, by the deviation.
        /// </summary>
        Validity,

        /// <summary>Nothing, as while untangling.</summary>
        None,
    }

    public Vec3[] Points { get; }

    /// <summary>The cells on the present positions.</summary>
    public Mesh Mesh { get; }

    public ReferenceShape Shape { get; }

    /// <summary>For each point that may move, its neighbours along its own patch, in their order in space.</summary>
    public IndexLists Neighbours { get; }

    /// <summary>The number of directions that a point may move in, and the normal or tangent that says which.</summary>
    public (int Rank, Vec3 Direction) Freedom(int point) => features.Ranks[point] is var rank && rank == 3
        ? (3, default)
        : (rank, Shape.Tangent(features.PointPatches[point], feet[point].Piece));

    /// <summary>The way that a face should look if it is on a plane patch, else zero.</summary>
    public Vec3 Up(int cell) => Mesh.Dimension == 2 ? Shape.Flat[features.FacePatches[cell]] : default;

    public bool IsTop(int cell) => Mesh.Cells.TypeOf(cell).Dimension == Mesh.Dimension;

    public double Quality(int cell) => Mesh.Quality(cell, Up(cell));

    /// <summary>Moves each free point towards its target, as far as the guard allows. Returns how many moved.</summary>
    public int Sweep(Func<int, Vec3> target, Guard guard)
    {
        int moved = 0;
        for (int colour = 0; colour < colours.Count; colour++)
        {
            int[] points = colours[colour].ToArray();
            Foot[] before = Arrays.Gather<Foot>(feet, points);
            moved += Work.MapRanges(points.Length, (start, end) =>
                points[start..end].Count(point => Advance(point, target(point), guard)), 512).Sum();
            if (features.Geometry is not null)
                Settle(points, before, guard);
        }
        return moved + tied.Count(point => AdvanceImages(point, target(point), guard));
    }

    /// <summary>Takes note of all positions; the result puts them back.</summary>
    public Action Checkpoint()
    {
        (Foot[] oldFeet, Placement[] oldPlaces) = ([.. feet], [.. places]);
        return () =>
        {
            oldPlaces.CopyTo(places, 0);
            for (int point = 0; point < feet.Length; point++)
                (feet[point], Points[point]) = (oldFeet[point], oldFeet[point].Position);
        };
    }

    /// <summary>The given mesh, which has these points, with them where they are now.</summary>
    public Mesh Finish(Mesh mesh, IStageContext context)
    {
        Arrival[] arrivals =
            [.. Enumerable.Range(0, Points.Length).Where(point => Points[point] != mesh.Points[point]).Select(Arrive)];
        if (arrivals.Length == 0)
            return mesh;
        foreach ((int point, Placement place) in places.Length == 0 ? [] : tied.Zip(Shape.Places(Array.ConvertAll(tied, Arrive))))
            places[point] = place;
        Placement[] found = places.Length == 0 ? [] : Array.ConvertAll(arrivals, arrival =>
            arrival.Foot.Piece < 0 ? new(-1, default, arrival.Position) : places[arrival.Point]);
        return Shape.Apply(mesh, new(Points, mesh.Cells), arrivals, found, context);
    }

    private Arrival Arrive(int point) => new(point, Points[point], feet[point].Piece < 0
        ? feet[point]
        : Shape.Project(Points[point], features.PointPatches[point], feet[point].Anchor, feet[point].Piece));

    private bool Advance(int point, Vec3 target, Guard guard)
    {
        Vec3 step = target - Points[point];
        if (!step.IsFinite || step == default)
            return false;
        Standing before = StandingOf(point, double.NegativeInfinity);
        for (int trial = 0; trial < 3; trial++, step *= 0.4)
        {
            Foot foot = FootOf(point, Points[point] + step, guard);
            if (!Allows(point, foot.Position, guard, before))
                continue;
            (feet[point], Points[point]) = (foot, foot.Position);
            return true;
        }
        return false;
    }

    private bool AdvanceImages(int point, Vec3 target, Guard guard)
    {
        if (target == Points[point] || !target.IsFinite)
            return false;

        // Each image has its turn and pulls all the others along, so each takes a short step.
        Vec3 halfway = FootOf(point, Vec3.Midpoint(Points[point], target), guard).Position;
        List<(int Point, Foot Before)> done = [];
        foreach ((int image, Vec3 position) in features.Periodicity.Orbit(point, halfway, Points))
        {
            if (features.Ranks[image] != features.Ranks[point] || !Allows(image, position, guard))
            {
                done.ForEach(old => (feet[old.Point], Points[old.Point]) = (old.Before, old.Before.Position));
                return false;
            }
            done.Add((image, feet[image]));
            (feet[image], Points[image]) = (FootOf(image, position, guard) with { Position = position }, position);
        }
        return true;
    }

    // The reference shape only stands in for the geometry. Each move is made again, to its exact place, or taken back.
    private void Settle(int[] points, Foot[] before, Guard guard)
    {
        int[] rows =
            [.. Enumerable.Range(0, points.Length).Where(i => before[i].Piece >= 0 && before[i].Position != Points[points[i]])];
        Placement[] exact = rows.Length == 0
            ? [] : Shape.Places(Array.ConvertAll(rows, i => new Arrival(points[i], Points[points[i]], feet[points[i]])));
        foreach ((int i, Placement place) in rows.Zip(exact))
        {
            int point = points[i];
            Foot moved = feet[point];
            if (Shape.Flat[features.PointPatches[point]] == default)
            {
                (feet[point], Points[point], moved) = (before[i], before[i].Position, moved with { Position = place.Position });
                if (!Allows(point, place.Position, guard))
                    continue;
            }
            (feet[point], Points[point], places[point]) = (moved, moved.Position, place);
        }
    }

    private Foot FootOf(int point, Vec3 position, Guard guard)
    {
        (int rank, int patch) = (features.Ranks[point], features.PointPatches[point]);
        if (rank == 3)
            return feet[point] with { Position = position };
        Foot foot = Shape.Slide(Points[point], position, rank, patch, feet[point].Anchor, feet[point].Piece);
        if (guard != Guard.Validity || features.Geometry is not null || Shape.Flat[patch] != default)
            return foot;
        Vec3 height = position - foot.Position;
        return foot with { Position = height.Length <= tolerance ? position : foot.Position + (tolerance * height.Normalized()) };
    }

    private bool Allows(int point, Vec3 position, Guard guard, Standing? known = null)
    {
        if (guard == Guard.None)
            return true;
        Standing before = known ?? StandingOf(point, double.NegativeInfinity);
        double floor = guard == Guard.Quality ? before.Least : Math.Min(before.Least, 0.05);
        (Vec3 old, Points[point]) = (Points[point], position);
        Standing after = StandingOf(point, floor);
        Points[point] = old;
        return after.Least >= floor && (after.Inverted & ~before.Inverted) == 0 &&
            (features.Ranks[point] == 3 || FollowsPatches(point, position, guard == Guard.Quality));
    }

    // It stops at the first cell below the floor.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Standing StandingOf(int point, double floor)
    {
        ReadOnlySpan<int> cells = Mesh.Cells.PointCells[point];
        (double least, ulong inverted) = (1, 0);
        for (int k = 0; k < cells.Length && least >= floor; k++)
        {
            double quality = IsTop(cells[k]) ? Quality(cells[k]) : 1;
            (least, inverted) = (Math.Min(least, quality), quality > 0 ? inverted : inverted | (1UL << k));
        }
        return new(least, inverted);
    }

    // No face folds over, and none ends farther from its patch than is allowed or than it was.
    private bool FollowsPatches(int point, Vec3 position, bool measure)
    {
        Vec3 old = Points[point];
        bool Strays(Vec3 was, Vec3 now, int patch) => measure && Shape.Flat[patch] == default &&
            Distance(now, patch) is var distance && distance > tolerance && distance > Distance(was, patch);
        double Distance(Vec3 at, int patch) =>
            (Shape.Project(at, patch, feet[point].Anchor, feet[point].Piece).Position - at).Length;

        foreach (int face in features.PlaneNormal == default ? features.Skin.PointCells[point] : default)
        {
            ReadOnlySpan<int> loop = features.Skin.Corners(face);
            if (features.Skin.TypeOf(face).Dimension != 2)
                continue;
            Vec3 normal = CellMeasures.AreaVector(Points, loop).Normalized(), center = Mesh.Center(loop);
            Points[point] = position;
            bool folds = normal != default && CellMeasures.AreaVector(Points, loop).Normalized().Dot(normal) < 0.5;
            Points[point] = old;
            if (folds || Strays(center, center + ((position - old) / loop.Length), features.FacePatches[face]))
                return false;
        }
        foreach (int other in features.Ranks[point] == 1 ? Neighbours[point] : default)
        {
            if (Strays(Vec3.Midpoint(old, Points[other]), Vec3.Midpoint(position, Points[other]), features.PointPatches[point]))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IndexLists Colour(int[] points)
    {
        int[] colourOf = Arrays.Filled(Points.Length, -1);
        List<int> takenBy = [];
        foreach (int point in points)
        {
            foreach (int cell in Mesh.Cells.PointCells[point])
            {
                foreach (int other in Mesh.Cells.Corners(cell))
                {
                    if (colourOf[other] >= 0)
                        takenBy[colourOf[other]] = point;
                }
            }
            if ((colourOf[point] = takenBy.FindIndex(taker => taker != point)) >= 0)
                continue;
            colourOf[point] = takenBy.Count;
            takenBy.Add(-1);
        }
        IndexLists rows = IndexLists.ByKey(Arrays.Gather<int>(colourOf, points), takenBy.Count);
        return rows with { Values = Arrays.Gather<int>(points, rows.Values) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IndexLists FindNeighbours()
    {
        List<int> points = [], others = [];
        void Join(int rank, int a, int b)
        {
            points.AddRange(features.Ranks[a] == rank ? a : -1, features.Ranks[b] == rank ? b : -1);
            others.AddRange(b, a);
        }
        foreach (Features.Line line in features.Lines)
            Join(1, line.A, line.B);
        for (int rank = 2; rank <= Mesh.Dimension; rank++)
        {
            EdgeTable edges = (rank == 2 ? features.Skin : Mesh.Cells).Edges;
            for (int edge = 0; edge < edges.Count; edge++)
                Join(rank, edges[edge].A, edges[edge].B);
        }
        IndexLists rows = IndexLists.ByKey([.. points], Points.Length);
        int[] values = Arrays.Gather<int>(others.ToArray(), rows.Values);
        Comparison<int> inSpace = (a, b) => Vec3.Compare(Points[a], Points[b]);
        Work.ForRanges(rows.Count, (start, end) =>
        {
            for (int point = start; point < end; point++)
                values.AsSpan(rows.Offsets[point]..rows.Offsets[point + 1]).Sort(inSpace);
        });
        return rows with { Values = values };
    }

    // The least quality among the cells at a point, and a bit for each of them that is inverted.
    private readonly record struct Standing(double Least, ulong Inverted);
}
