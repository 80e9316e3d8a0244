namespace MeshHub.Formats.Ansys;

/// <summary>Options for writing a coded database.</summary>
public sealed record AnsysOptions
{
    /// <summary>Element types that replace those of all cells with their shape and order.</summary>
    [Option("Use this element type, such as SOLID70, for all cells of its shape. With one such as SHELL181, boundary cells " +
        "become elements too. The option may be repeated.", OnlyForWriting = true)]
    public string[] Types { get; init; } = [];
}

/// <summary>The mesh in a coded database of Ansys Mechanical APDL, or in an input file of Workbench.</summary>
[Format("cdb", "Ansys coded database: element types, attributes and components", ".cdb", SharedExtensions = ".dat .inp")]
public sealed class AnsysFormat(AnsysOptions options) : IDeckReader, IMeshWriter
{
    internal const int HighestNumber = 999_999_999;

    /// <summary>Before the number of an element type, the metadata with its name and key options: "PLANE182 3=2".</summary>
    internal const string KeyOptionsKey = "ansys.keyopts.";

    /// <summary>Our comments: for a type that the writer chose, for a component, and for one that only repeats another.</summary>
    internal const string ChosenNote = "chosen", ComponentNote = "component", StandInNote = "stand-in";

    internal const string FirstLine = "/COM,Written by MeshHub";

    internal static readonly ElementAttribute Material = new(ElementAttribute.MaterialRole, "MAT_"),
        Real = new("real-constants", "REAL_"), Section = new(ElementAttribute.SectionRole, "SECNUM_"),
        Axes = new("element-axes", "ESYS_"), TargetShape = new("target-shape", "TSHAP_");

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(CardFormats.Shapes, CardFormats.Parts | MeshParts.CellFields)
    {
        MaxOrder = 2,
        HoldsType = Collapse.IsPlain,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head).ToUpperInvariant().Split('\n', '\r').Any(line =>
        line.Split([',', ' ', '!'], StringSplitOptions.RemoveEmptyEntries)
            is ["/PREP7" or "/BATCH", ..] or ["NBLOCK", [>= '0' and <= '9'], ..] or ["/COM", "ANSYS", "RELEASE", ..]);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose)
    {
        using var lines = new DeckLines(file);
        return new CommandReader(file, new(lines), lose).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) =>
        new CdbWriter(mesh, [.. options.Types.SelectMany(list => list.Split(',')).Select(TypeNamed)], file).Write();

    private static ElementType TypeNamed(string name) => ElementType.Named(name.Trim()) ?? throw new MeshHubException(
        $"--cdb-types: '{TextDecoding.Excerpt(name)}' is no element type that MeshHub knows; SOLID185 is an example");
}
