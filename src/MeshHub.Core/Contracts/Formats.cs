namespace MeshHub;

/// <summary>Reads one file format.</summary>
public interface IMeshReader
{
    /// <summary>
    /// Whether the content is clearly of this format. Asked when the extension is missing, unknown or shared, so it
    /// should look at little more than <see cref="InputFile.Head"/>.
    /// </summary>
    bool Recognizes(InputFile file);

    /// <summary>
    /// Reads the mesh, or throws a <see cref="MeshHubException"/> that names the file, the place and the cause.
    /// </summary>
    Mesh Read(InputFile file);
}

/// <summary>
/// Reads a solver's deck, which holds a model as well as a mesh. The host calls this in place of the plain method.
/// </summary>
public interface IDeckReader : IMeshReader
{
    /// <summary>Reads the mesh.</summary>
    /// <param name="file">The deck.</param>
    /// <param name="withModel">Whether the user gave <c>--model</c>. The mesh then has a <see cref="Mesh.Lineage"/>.</param>
    /// <param name="lose">Names something that is left behind. Under <c>--strict</c> this ends the run.</param>
    Mesh Read(InputFile file, bool withModel, Action<string> lose);
}

/// <summary>Writes one file format.</summary>
public interface IMeshWriter
{
    /// <summary>What the format can hold. The host fits the mesh to this and names every loss.</summary>
    FormatCapabilities Capabilities { get; }

    /// <summary>Writes a mesh that fits the capabilities. Any further loss goes to <see cref="OutputFile.Lose"/>.</summary>
    void Write(Mesh mesh, OutputFile file);
}

/// <summary>The parts of a mesh, beyond its cells, that a format may or may not hold.</summary>
[Flags]
public enum MeshParts
{
    /// <summary>Points and cells only.</summary>
    None = 0,
    /// <summary>Groups of cells.</summary>
    CellGroups = 1 << 0,
    /// <summary>Groups of points. Without it they become groups of vertex cells where possible.</summary>
    PointGroups = 1 << 1,
    /// <summary>Groups of sides. Without it they become groups of lower-dimensional cells where possible.</summary>
    SideGroups = 1 << 2,
    /// <summary>A cell in several groups.</summary>
    OverlappingGroups = 1 << 3,
    /// <summary>The names of groups.</summary>
    GroupNames = 1 << 4,
    /// <summary>The numeric tags of groups.</summary>
    GroupTags = 1 << 5,
    /// <summary>Fields on points.</summary>
    PointFields = 1 << 6,
    /// <summary>Fields on cells.</summary>
    CellFields = 1 << 7,
    /// <summary>Fields on the nodes of cells.</summary>
    CellNodeFields = 1 << 8,
    /// <summary>Fields on the whole mesh.</summary>
    MeshFields = 1 << 9,
    /// <summary>Every time step of a field, not just the last.</summary>
    TimeSteps = 1 << 10,
    /// <summary>Node and element numbers.</summary>
    Numbers = 1 << 11,
    /// <summary>The model entity of each cell.</summary>
    Entities = 1 << 12,
    /// <summary>Periodic links.</summary>
    Periodic = 1 << 13,
    /// <summary>The parents of hanging nodes.</summary>
    Hanging = 1 << 14,
    /// <summary>Points that no cell uses.</summary>
    UnusedPoints = 1 << 15,
    /// <summary>Everything above. A part that a later release adds will not be in it.</summary>
    All = (1 << 16) - 1,
}

/// <summary>What a format can hold.</summary>
/// <param name="Shapes">The cell shapes. Without any solid, a volume mesh is written as its boundary.</param>
/// <param name="Parts">The other parts of a mesh.</param>
public sealed record FormatCapabilities(ReadOnlyArray<CellShape> Shapes, MeshParts Parts)
{
    /// <summary>The highest cell order.</summary>
    public int MaxOrder { get; init; } = 1;

    /// <summary>Narrows <see cref="Shapes"/> and <see cref="MaxOrder"/>, where only some high-order types exist.</summary>
    public Func<CellType, bool>? HoldsType { get; init; }

    /// <summary>
    /// Whether the writer can write a solver's model. If not, the host takes the model off, and names the loss.
    /// </summary>
    public Func<SolverModel, bool>? HoldsModel { get; init; }

    /// <summary>
    /// The format's own way with cells that it lacks, which comes before the host's. It gets the mesh, and where to name losses.
    /// </summary>
    public Func<Mesh, Action<string>, Mesh>? Recast { get; init; }

    /// <summary>
    /// Whether the format is a view of the mesh, such as a picture: it gets the mesh as it is, and no loss is reported.
    /// </summary>
    public bool IsView { get; init; }
}
