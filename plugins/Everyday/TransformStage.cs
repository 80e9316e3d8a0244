namespace MeshHub.Plugins.Everyday;

/// <summary>A coordinate axis.</summary>
public enum Axis
{
    X,
    Y,
    Z,
}

/// <summary>The options of <c>transform</c>, in the order they are applied.</summary>
public sealed record TransformOptions
{
    [Option("Mirror along these axes. Mirroring along x turns x into -x.")]
    public Axis[] Mirror { get; init; } = [];

    [Option("Scale by one factor, or by one for each axis.")]
    public double[] Scale { get; init; } = [];

    [Option("Rotate by this many degrees, anticlockwise as seen from the tip of --axis.")]
    public double? Rotate { get; init; }

    [Option("Rotate about an axis with this direction.", Needs = "rotate")]
    public Vec3 Axis { get; init; } = new(0, 0, 1);

    [Option("Mirror, scale and rotate about this point.", Needs = "mirror scale rotate")]
    public Vec3 Center { get; init; }

    [Option("Move by this vector.")]
    public Vec3? Move { get; init; }

    [Option("Do not turn this field with the mesh, since its 3, 6 or 9 components are no vector or tensor. The option may be " +
        "repeated.", Needs = "mirror scale rotate")]
    public string[] Leave { get; init; } = [];
}

/// <summary>
/// Applies one affine map to the whole mesh. A reflection also reorders each cell's nodes, so that solids stay positive and
/// faces keep facing outwards. Periodic maps follow, and vectors and tensors turn but keep their size.
/// </summary>
[Stage("transform", "Mirror, scale, rotate and move the mesh, in that order.",
    Example = "meshhub transform box.msh turned.msh --scale 1000 --rotate 90 --axis 1,0,0")]
public sealed class TransformStage : IStage
{
    private readonly TransformOptions options;
    private readonly LinearMap map, turn;

    public TransformStage(TransformOptions options)
    {
        this.options = options;
        if (options is { Mirror: [], Scale: [], Rotate: null, Move: null })
            throw new UsageException("transform needs --scale, --move, --rotate or --mirror");
        Vec3 factors = options.Scale switch
        {
            [] => new(1, 1, 1),
            [0, var digits] when digits == Math.Floor(digits) => throw new UsageException("--scale: write decimals with a point"),
            [var all] => new(all, all, all),
            [var x, var y] => new(x, y, 1),
            [var x, var y, var z] => new(x, y, z),
            _ => throw new UsageException("--scale: expected one factor, or X,Y or X,Y,Z"),
        };
        if (options.Scale.Contains(0))
            throw new UsageException("--scale: a factor of 0 would flatten the mesh");
        if (options.Axis.Length == 0)
            throw new UsageException("--axis: needs a direction, and 0,0,0 has none");
        int Sign(Axis axis) => options.Mirror.Contains(axis) ? -1 : 1;
        factors = new(Sign(Axis.X) * factors.X, Sign(Axis.Y) * factors.Y, Sign(Axis.Z) * factors.Z);
        LinearMap rotation = options.Rotate is { } degrees ? LinearMap.Rotation(options.Axis, degrees) : LinearMap.Identity;
        map = rotation * LinearMap.Scaling(factors);
        turn = rotation * LinearMap.Scaling(new(Math.Sign(factors.X), Math.Sign(factors.Y), Math.Sign(factors.Z)));
    }

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        Vec3[] points = Each.Of(mesh.Points.Length, point => Place(mesh.Points[point]));
        if (!Array.TrueForAll(points, point => point.IsFinite))
            throw new MeshHubException("transform: the coordinates would be too large to hold");
        if (mesh.Classification is not null)
            context.Warn("the geometry stays where it is, so later stages do not snap to it");
        if (mesh.Lineage?.Model.Contents is { Length: > 0 })
            context.Lose("only the mesh is transformed: the model's directions, positions and thicknesses stay as the deck " +
                "gives them");

        // Not through the context, which would put the boundary back on the geometry.
        Mesh moved = mesh with
        {
            Points = points,
            Classification = null,
            Metadata = ScaledUnits.Of(mesh, options.Scale),
            Periodic = [.. mesh.Periodic.Select(Follow)],
            Fields = TurnedFields.Of(mesh, map, turn, options.Leave, context),
        };
        return turn.Determinant > 0 ? moved : Transfer.Apply(moved, CellFlip.Of(moved, Handed(mesh)));
    }

    /// <summary>The cells that a mirror turns. A line is one only as the side of a face: a beam keeps its two ends.</summary>
    internal static bool[] Handed(Mesh mesh)
    {
        bool[] handed = new bool[mesh.Cells.Count];
        for (int cell = 0; cell < handed.Length; cell++)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            handed[cell] = dimension > 1 || (dimension == 1 && mesh.Dimension == 2 && SideCells.OwnerOf(mesh, cell).Cell >= 0);
        }
        return handed;
    }

    private Vec3 Place(Vec3 point) =>
        (map == LinearMap.Identity ? point : (map * (point - options.Center)) + options.Center) + (options.Move ?? default);

    private PeriodicLink Follow(PeriodicLink link)
    {
        if (link.Affine.IsEmpty)
            return link;
        (LinearMap old, Vec3 shift) = RigidMap.Of(link.Affine);
        LinearMap m = map * old * map.Inverse;
        Vec3 origin = Place(default);
        return link with { Affine = new RigidMap(m, (map * shift) + (origin - (m * origin))).Affine };
    }
}
