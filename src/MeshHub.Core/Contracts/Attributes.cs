namespace MeshHub;

// The host reads these attributes from a plugin's file without loading it, so they hold nothing but strings and flags.
// A marked class is public, and its constructor takes nothing or one options record (see OptionAttribute).

/// <summary>Marks an <see cref="IMeshReader"/>, an <see cref="IMeshWriter"/>, or a class that is both.</summary>
/// <param name="name">The name for <c>--from</c> and <c>--to</c>.</param>
/// <param name="summary">One line for help and docs.</param>
/// <param name="extensions">
/// Its file extensions, separated by spaces: ".mesh .meshb". Empty for a variant chosen by name only.
/// </param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class FormatAttribute(string name, string summary, string extensions) : Attribute
{
    /// <summary>The name for <c>--from</c> and <c>--to</c>.</summary>
    public string Name => name;

    /// <summary>One line for help and docs.</summary>
    public string Summary => summary;

    /// <summary>Its file extensions, separated by spaces.</summary>
    public string Extensions => extensions;

    /// <summary>
    /// Extensions that belong to another format and that this one only shares, separated by spaces. Such a file is read as this
    /// format if the owner does not recognise its content and this one does. Only <c>--to</c> writes it as this format.
    /// </summary>
    public string SharedExtensions { get; init; } = "";

    /// <summary>
    /// Whether a mesh is a folder of files. The reader then also gets a folder as its input, or an empty file that only marks
    /// one, and finds the files with <see cref="InputFile.OpenCompanion"/>. One folder holds one output.
    /// </summary>
    public bool IsFolder { get; init; }
}

/// <summary>Marks an <see cref="IStage"/>, an <see cref="ISource"/> or an <see cref="IGeometrySource"/>.</summary>
/// <param name="name">The subcommand and pipeline key.</param>
/// <param name="summary">One line for help and docs.</param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class StageAttribute(string name, string summary) : Attribute
{
    /// <summary>The subcommand and pipeline key.</summary>
    public string Name => name;

    /// <summary>One line for help and docs.</summary>
    public string Summary => summary;

    /// <summary>
    /// Commands for the stage's help, one on each line: "meshhub stretch box.msh long.msh --factor 2". If they read box.msh
    /// (tetrahedra in the unit cube) or square.msh (triangles in the unit square), the help first shows how to make that.
    /// </summary>
    public string Example { get; init; } = "";
}

/// <summary>Marks a strategy of a stage, such as an <see cref="IRefinementStrategy"/>. Its options join the stage's.</summary>
/// <param name="name">The value for <c>--strategy</c>.</param>
/// <param name="summary">One line for help and docs.</param>
/// <param name="stage">The stage it belongs to.</param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class StrategyAttribute(string name, string summary, string stage = "refine") : Attribute
{
    /// <summary>The value for <c>--strategy</c>.</summary>
    public string Name => name;

    /// <summary>One line for help and docs.</summary>
    public string Summary => summary;

    /// <summary>The stage it belongs to.</summary>
    public string Stage => stage;
}

/// <summary>Marks an <see cref="IGeometryAdapter"/>.</summary>
/// <param name="name">The adapter's name.</param>
/// <param name="summary">One line for help and docs.</param>
/// <param name="sources">
/// What <c>--geometry</c> may be, separated by spaces: file extensions (".step"), and words that the source starts with
/// ("sphere" for "sphere(radius=1)"). A word has lower-case letters, digits, '-' and '_'.
/// </param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class GeometryAttribute(string name, string summary, string sources) : Attribute
{
    /// <summary>The adapter's name.</summary>
    public string Name => name;

    /// <summary>One line for help and docs.</summary>
    public string Summary => summary;

    /// <summary>File extensions and leading words, separated by spaces.</summary>
    public string Sources => sources;
}

/// <summary>
/// Declares a property of an options record as an option: <c>MinAngle</c> becomes <c>--min-angle</c> and the pipeline key
/// <c>min-angle</c>. For a format or geometry adapter its name comes first: <c>--dxf-tolerance</c>. The initial value is
/// the default, and a <c>required</c> property must be given.
/// </summary>
/// <remarks>
/// The types are bool, int, long, double, string, an enum, <see cref="Vec3"/>, <see cref="IExpression"/>,
/// <see cref="FileInfo"/> (in a pipeline file, relative to it), their nullable forms, and arrays of them.
/// </remarks>
/// <param name="help">One line for help and docs.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class OptionAttribute(string help) : Attribute
{
    /// <summary>One line for help and docs.</summary>
    public string Help => help;

    /// <summary>The least value of a number.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest value of a number.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// Other options, separated by spaces, without one of which this has no effect: "rotate scale". The host warns if none of
    /// them is given.
    /// </summary>
    public string Needs { get; set; } = "";

    /// <summary>Whether an option of a format is for reading only. The host warns if a run does not read that format.</summary>
    public bool OnlyForReading { get; set; }

    /// <summary>Whether an option of a format is for writing only. The host warns if a run does not write that format.</summary>
    public bool OnlyForWriting { get; set; }

    // Plugins do not set this itself, since an enum among an attribute's values has its type's name parsed at every start.
    internal FileAccess Access => OnlyForReading ? FileAccess.Read : OnlyForWriting ? FileAccess.Write : FileAccess.ReadWrite;
}
