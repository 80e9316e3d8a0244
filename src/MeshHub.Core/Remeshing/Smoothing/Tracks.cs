namespace MeshHub;

/// <summary>What a point may move along, as <see cref="Tracks"/> finds it. The default is a point that stays.</summary>
public readonly record struct Track
{
    /// <summary>3 inside a solid, 2 on a surface or in a plane, 1 on a curve, and 0 for a point that stays.</summary>
    public int Dimension { get; internal init; }

    // The normal of a surface, or the tangent of a curve.
    internal Vec3 Direction { get; init; }

    internal int Patch { get; init; }

    internal int Anchor { get; init; }

    internal int Piece { get; init; }

    /// <summary>The part of a vector that runs along the track where it starts.</summary>
    public Vec3 Along(Vec3 vector) =>
        Dimension is 0 or 3 ? Dimension / 3 * vector : ReferenceShape.SlideFlat(default, vector, Dimension, Direction);
}

/// <summary>
/// The surfaces and curves that the points of a mesh slide along, by the rules of smoothing, for a stage that decides the
/// moves itself and may add points and cells. Safe for many threads, but for <see cref="Apply"/>.
/// </summary>
public sealed class Tracks
{
    private readonly Features features;
    private readonly ReferenceShape shape;
    private readonly IndexLists lineEnds;
    private readonly Lazy<Vec3[]> zeros;
    private readonly HashSet<int> tied;

    internal Tracks(Features features, ReferenceShape shape)
    {
        (this.features, this.shape, zeros) = (features, shape, new(() => new Vec3[features.Ranks.Length]));
        tied = [.. features.Periodicity.Points.Where(point => !features.Periodicity.IsFixed(point))];
        int[] ends = new int[2 * features.Lines.Length];
        for (int line = 0; line < features.Lines.Length; line++)
            (ends[2 * line], ends[(2 * line) + 1]) = (features.Lines[line].A, features.Lines[line].B);
        lineEnds = IndexLists.ByKey(ends, features.Ranks.Length);
    }

    /// <summary>
    /// The mesh to edit. Its groups of sides are groups of cells for the time being, so that only cells need following.
    /// </summary>
    public Mesh Mesh => features.Mesh;

    /// <summary>Runs a stage on a mesh of faces or solids, and gives its result the groups of sides back.</summary>
    public static Mesh Run(Mesh mesh, IStageContext context, Func<Tracks, Mesh> stage)
    {
        Features features = Remesher.Analyse(mesh, new() { TakesCurved = true }, Restraint.None, context);
        return SideCells.Detach(stage(new(features, new(features))));
    }

    /// <summary>Whether a cell has to stay as it is: it is unselected, locked, no continuum, or at a hanging node.</summary>
    public bool IsFrozen(int cell) => features.Frozen[cell];

    /// <summary>The track of a corner.</summary>
    public Track Of(int point) =>
        features.Ranks[point] == 0 ? default : On(features.Ranks[point], features.PointPatches[point], point);

    /// <summary>
    /// The track of what lies among some corners, if it is bound by only those faces and edges of surfaces and curves that
    /// <paramref name="binds"/> accepts by their corners.
    /// </summary>
    public Track Of(ReadOnlySpan<int> corners, Func<ReadOnlySpan<int>, bool> binds)
    {
        (int rank, int patch) = (3, -1);
        foreach (int end in lineEnds[corners[0]])
        {
            Features.Line line = features.Lines[end / 2];
            if (!corners.ContainsAnyExcept(line.A, line.B) && binds([line.A, line.B]))
                (rank, patch) = (rank == 3 ? 1 : 0, line.Patch);
        }
        foreach (int face in rank == 3 ? features.Skin.PointCells[corners[0]] : default)
        {
            ReadOnlySpan<int> loop = features.Skin.Corners(face);
            if (loop.Length > 2 && features.FacePatches[face] != patch && !corners.ContainsAnyExcept(loop) && binds(loop))
                (rank, patch) = (rank == 3 ? 2 : 0, features.FacePatches[face]);
        }
        return rank == 0 ? default : On(rank, patch, corners[0]);
    }

    /// <summary>Where a move from a position on a track ends.</summary>
    public Vec3 Slide(Track track, Vec3 from, Vec3 move) => !IsCurved(track)
        ? from + track.Along(move)
        : move == default ? from : shape.Project(from + move, track.Patch, track.Anchor, track.Piece).Position;

    /// <summary>
    /// A point of a periodic link and then its images, each with what the map turns the three axes into. Null if a map is not
    /// known, or if the point is its own image.
    /// </summary>
    public (int Point, Vec3 X, Vec3 Y, Vec3 Z)[]? Images(int point)
    {
        List<(int Point, Vec3 Position)> Turned(Vec3 axis) => features.Periodicity.Orbit(point, axis, zeros.Value);
        return IsTied(point)
            ? [.. Turned(new(1, 0, 0)).Zip(Turned(new(0, 1, 0)), Turned(new(0, 0, 1)))
                .Select(axes => (axes.First.Point, axes.First.Position, axes.Second.Position, axes.Third.Position))]
            : null;
    }

    /// <summary>
    /// Applies an edit in which the old points come first. New and moved points get the values that the old mesh has at their
    /// positions, and land on the geometry.
    /// </summary>
    /// <param name="edit">The edit, without parents for its points.</param>
    /// <param name="tracks">The track of each point that is new or has moved, by its index in the edit.</param>
    /// <param name="links">The periodic links of the result.</param>
    /// <param name="context">The running stage's context.</param>
    public Mesh Apply(MeshEdit edit, ReadOnlyArray<Track> tracks, ReadOnlyArray<PeriodicLink> links, IStageContext context)
    {
        int old = Mesh.Points.Length;
        int[] fresh = Array.FindAll(Arrays.Sequence(edit.Points.Length), p => p >= old || edit.Points[p] != Mesh.Points[p]);
        Arrival[] arrivals = Array.ConvertAll(fresh, point => Arrive(point, tracks[point], edit.Points[point]));
        if (features.Curved is not null)
            edit = edit with { PointParents = Blend(arrivals, edit.Points.ToArray(), _ => false) };
        edit = edit with { KeptPoints = [.. Arrays.Sequence(old), .. Arrays.Filled(edit.Points.Length - old, -1)] };
        return shape.Apply(Mesh with { Periodic = links }, edit, arrivals, shape.Places(arrivals), context);
    }

    internal bool IsCurved(Track track) => track.Dimension is 1 or 2 && shape.Flat[track.Patch] == default;

    internal bool IsTied(int point) => tied.Contains(point);

    /// <summary>A point and its periodic images.</summary>
    internal IEnumerable<int> OrbitOf(int point) =>
        IsTied(point) ? features.Periodicity.Orbit(point, default, zeros.Value).Select(image => image.Point) : [point];

    internal Arrival Arrive(int point, Track track, Vec3 at) => new(point, at, track.Dimension is 0 or 3 || track.Piece < 0
        ? new(at, -1, track.Anchor, default)
        : shape.Project(at, track.Patch, track.Anchor, track.Piece));

    /// <summary>See <see cref="CurvedLocator.Blend"/>. Beside cells that have no shape functions, corners have to do.</summary>
    internal Parentage Blend(Arrival[] arrivals, Vec3[] points, Func<int, bool> settles) =>
        Mesh.Cells.Blocks.Any(block => block.Type is { NodeCount: 0 } or { Order: > 2 })
            ? shape.Parents(arrivals)
            : new CurvedLocator(features, shape, []).Blend(arrivals, points, settles);

    private Track On(int rank, int patch, int anchor)
    {
        int piece = rank == 3 ? -1 : shape.PieceAt(anchor, patch);
        return new()
        {
            Dimension = rank,
            Direction = rank == 3 ? default : shape.Tangent(patch, piece),
            Patch = patch,
            Anchor = anchor,
            Piece = piece,
        };
    }
}
