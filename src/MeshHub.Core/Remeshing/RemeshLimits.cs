namespace MeshHub;

/// <summary>
/// What smoothing and remeshing have to keep, besides group borders, material interfaces and periodic pairs. As an options
/// record, or the base of one, it gives a stage <c>--lock</c>, <c>--feature-angle</c> and <c>--deviation</c>.
/// </summary>
public record RemeshLimits
{
    /// <summary>
    /// The <see cref="Group.Role"/> of a group that is locked without being named, as a reader marks what its file requires.
    /// </summary>
    public const string LockRole = GroupTransfer.LockRole;

    /// <summary>The groups whose points and cells stay exactly as they are.</summary>
    [Option("Leave this group untouched. The option may be repeated.")]
    public string[] Lock { get; init; } = [];

    /// <summary>The bend, in degrees, above which there is a crease or corner. It applies where no geometry says so.</summary>
    [Option("Keep creases and corners that bend by more than this many degrees. The default is 35.", Min = 0, Max = 180)]
    public double? FeatureAngle { get; init; }

    /// <summary>
    /// How far a new face or edge may lie from the boundary, as a share of the diagonal of the mesh's box. Without one, the
    /// tolerance follows the size of each feature, and bodies and groups keep their measures.
    /// </summary>
    [Option("Let new faces lie at most this far from the old surface, as a share of the diagonal of the mesh's bounding box. " +
        "The default is 0.005, and less near small features.", Min = 0, Max = 1)]
    public double? Deviation { get; init; }

    /// <summary>Whether surfaces are to leave their noise behind, which takes more room and makes them smaller.</summary>
    internal bool Denoises { get; init; }

    /// <summary>Whether cells of second order may change. Whoever changes them has to see to their mid-nodes.</summary>
    internal bool TakesCurved { get; init; }

    /// <summary>Whether the quads of a mesh of faces are remeshed, as pairs of triangles.</summary>
    internal bool TakesQuads { get; init; }

    /// <summary>Set if the mesh is only a part of a distributed one.</summary>
    internal MeshPart? Part { get; init; }

    internal double Tolerance(Mesh mesh) => (Deviation ?? (Denoises ? 0.02 : 0.005)) * Box.Of(mesh.Points).Diagonal;
}
