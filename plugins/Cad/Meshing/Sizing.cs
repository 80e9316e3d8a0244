using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// The sizes of one mesh: those that the user asked for, and the smaller ones that each surface mesh shows the need of,
/// where its facets cross, where a wall is thin, and where Gmsh fails. Each kind has a limited number of rounds.
/// </summary>
internal sealed class Sizing
{
    private const int DefaultDivisions = 20, MostCrossingRounds = 7, MostWallRounds = 5, MostFailures = 3;

    // A share of the diagonal. Without a limit, an apex or a knife edge would ask for no length at all.
    private const double DefaultLeast = 1e-3;

    private readonly MeshingRequest request;
    private readonly IStageContext context;
    private readonly double floor;
    private readonly List<SizeSource> mended = [];
    private List<SizeSource> walls = [];
    private int wallRounds, failures;
    private double leastAsked = double.PositiveInfinity, limit;

    public Sizing(MeshingRequest request, double diagonal, IStageContext context)
    {
        (this.request, this.context) = (request, context);
        Largest = request.Length ?? (request.Size is null ? diagonal / DefaultDivisions : diagonal);
        floor = Math.Min(request.MinSize ?? (DefaultLeast * diagonal), Largest);
    }

    public double Largest { get; }

    public SizeSource[] Sources => [.. mended, .. walls];

    /// <summary>Where the facets of the last surface crossed, if they did.</summary>
    public Vec3? Crossing => Crossings is [var (x, y, z, _, _), ..] ? new(x, y, z) : null;

    /// <summary>A ball around each of those facets.</summary>
    public List<SizeSource> Crossings { get; } = [];

    public int CrossingRounds { get; private set; }

    /// <summary>Sends a request to mesh. Its sizes go between what the two writers write.</summary>
    public GmshMesh Ask(WorkerProcess worker, Message message, Action<Channel>? before, Action<Channel>? after = null)
    {
        double turn = message == Message.Fill ? 0 : request.EdgesPerTurn;
        var sizes = new Sizes(Largest, turn > 0 ? Limit() : 0, turn, request.Size is not null, mended.Count + walls.Count > 0);
        return worker.Ask(message, to =>
        {
            before?.Invoke(to);
            to.Put(sizes).PutAll<SizeSource>(Sources);
            after?.Invoke(to);
        }, GmshMesh.Read, Wanted);
    }

    /// <summary>The size that the user asked for at a position. Safe for many threads.</summary>
    public double Wanted(Vec3 at)
    {
        double size = request.Size?.Invoke(at) ?? Largest;
        for (double least = leastAsked; size < least; least = leastAsked)
            Interlocked.CompareExchange(ref leastAsked, size, least);
        return size;
    }

    /// <summary>The least size for curvature. A mesher has only one limit, which must not hold back the other sizes.</summary>
    public double Limit() =>
        limit = Math.Min(Math.Min(floor, leastAsked), mended.Min(source => (double?)source.Size) ?? floor);

    /// <summary>Whether the last mesh was held to a limit above what the user's formula turned out to ask for.</summary>
    public bool WasHeldBack => leastAsked < 0.8 * limit;

    /// <summary>Halves the size where the facets of any of these sets cross. Returns whether to mesh the surface again.</summary>
    public bool AvoidCrossings(IEnumerable<Triangles> sets)
    {
        Crossings.Clear();
        foreach (Triangles skin in sets)
        {
            // The larger of two facets is the one that cuts the corner.
            (int First, int Second)[] pairs = skin.Crossings();
            int Larger((int A, int B) pair) => skin.LongestEdge(pair.A) >= skin.LongestEdge(pair.B) ? pair.A : pair.B;
            foreach (int triangle in pairs.Select(pair => Larger(pair)).Distinct())
                Crossings.Add(Source(skin.Center(triangle), 0.7 * skin.LongestEdge(triangle), 0.5 * skin.LongestEdge(triangle)));
        }
        if (Crossings.Count == 0 || CrossingRounds == MostCrossingRounds)
            return false;
        context.RequireRoom(4L * Crossings.Count);
        CrossingRounds++;
        mended.AddRange(Crossings);
        return true;
    }

    /// <summary>Sizes the walls of the bodies, if that was asked for. Returns whether to mesh the surface again.</summary>
    public bool FitWalls(IEnumerable<Triangles> bodies)
    {
        if (request.EdgesAcross == 0 || wallRounds == MostWallRounds)
            return false;

        // Coarse facets misjudge a curved wall, so a round goes only part of the way, and the next measures afresh.
        List<SizeSource> found = [];
        (bool isCoarse, double cells) = (false, 0);
        foreach (Triangles body in bodies)
        {
            foreach ((int triangle, double thickness) in Walls.Thickness(body, 2 * request.EdgesAcross).Index())
            {
                double edge = body.MeanEdge(triangle), wanted = Math.Max(thickness / request.EdgesAcross, floor);
                if (wanted >= Largest)
                    continue;
                double size = Math.Max(wanted, edge / 5);
                isCoarse |= edge > (wallRounds == 0 ? 1.15 : 1.6) * wanted;
                cells += body.AreaVector(triangle).Length / (0.433 * size * size) * (1 + request.EdgesAcross);
                found.Add(Source(body.Center(triangle), Math.Max(edge, thickness) / 2, size));
            }
        }
        if (!isCoarse)
            return false;
        context.RequireRoom((long)Math.Min(cells, 1e18));
        (walls, wallRounds) = (found, wallRounds + 1);
        return true;
    }

    /// <summary>Asks for less than they had in places that Gmsh failed on. Returns whether another try is left.</summary>
    public bool TryFiner(IEnumerable<(Box Place, double Size)> failed)
    {
        if (failures == MostFailures || Crossing is not null)
            return false;
        failures++;
        var field = new SizeField([.. mended]);
        foreach ((Box place, double size) in failed)
        {
            (double x, double y, double z) = place.Center;
            mended.Add(Source(place.Center, place.Diagonal / 2, 0.7 * field.At(x, y, z, size)));
        }
        return true;
    }

    /// <summary>The error for something that stays without cells.</summary>
    public MeshHubException Failure(string file, string what, GmshMesh last) => new(Crossing is { } place
        ? $"{file}: Gmsh could not mesh {what}, whose facets still cross near {place} after {CrossingRounds} finer tries" +
            $"{last.Said}; if the part does not touch itself there, a smaller --size may help"
        : $"{file}: Gmsh could not mesh {what} in {failures + 1} tries{last.Said}; a smaller --size may help");

    /// <summary>Tells the user where the mesh is finer than was asked.</summary>
    public void Report(string file)
    {
        if (mended.Count == 0)
            return;
        SizeSource least = mended.MinBy(source => source.Size);
        string cause = CrossingRounds > 0 ? "the facets of a thin wall or a narrow gap crossed" : "Gmsh failed";
        context.Warn($"{file}: it is meshed finer where {cause}, " +
            FormattableString.Invariant($"down to a size of {least.Size:G3} at {new Vec3(least.X, least.Y, least.Z)}"));
    }

    private static SizeSource Source(Vec3 center, double radius, double size) => new(center.X, center.Y, center.Z, radius, size);
}
