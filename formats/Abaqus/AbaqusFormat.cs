namespace MeshHub.Formats.Abaqus;

/// <summary>Options for writing an input deck.</summary>
public sealed record AbaqusOptions
{
    /// <summary>Element types that replace those of all cells with their shape and order.</summary>
    [Option("Use this element type, such as C3D8R or CPE4, for all cells of its shape. The option may be repeated.",
        OnlyForWriting = true)]
    public string[] Types { get; init; } = [];

    /// <summary>Whether cells on the sides of higher ones become surfaces.</summary>
    [Option("Write boundary cells as surfaces and node sets. Otherwise they are elements, for which the solver needs a " +
        "section.", OnlyForWriting = true)]
    public bool Surfaces { get; init; }
}

/// <summary>An input deck of Abaqus or CalculiX: its mesh, and with <c>--model</c> all the rest.</summary>
public abstract class InputDeckFormat(AbaqusOptions options, Dialect dialect) : IDeckReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.SideGroups | MeshParts.OverlappingGroups |
        MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.Numbers | MeshParts.Hanging | MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
        HoldsType = type => type.Order == 1 ||
            (type.Shape != CellShape.Pyramid && (dialect != Dialect.Calculix || type.IsSimplex || type.Serendipity)),
        HoldsModel = model => model is DeckModel,
        Recast = (mesh, lose) => QuadraticFit.Apply(mesh, dialect, lose),
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file)
    {
        string[] lines = TextDecoding.Decode(file.Head).ToUpperInvariant()
            .Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return dialect == Dialect.Either && lines is [['*', ..], ..] &&
            !lines.Any(line => line.StartsWith("*KEYWORD", StringComparison.Ordinal)) &&
            lines.Any(line => line.Split(',')[0].TrimEnd() is "*HEADING" or "*NODE" or "*PART" or "*ELEMENT");
    }

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose)
    {
        using var lines = new DeckLines(file);
        Transcript? transcript = withModel ? new() : null;
        Model model = new DeckParser(lines, transcript).Parse(file);
        var assembly = new MeshAssembly(model, withModel);
        Mesh mesh = assembly.Build();
        if (transcript is null)
        {
            model.Tally.Report(file, lose);
            return mesh;
        }

        // The text keeps whatever the mesh has no place for.
        model.Tally.ForgetLosses();
        model.Tally.Forget(MeshAssembly.RaisedNumbers);
        model.Tally.Forget(MeshAssembly.IdleParts);
        model.Tally.Forget(GroupResolver.MissingMembers);
        model.Tally.Forget(GroupResolver.MissingFaces);
        model.Tally.Report(file);
        return mesh with { Lineage = new(mesh, new DeckModel(transcript, new(model, assembly, mesh))) };
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        var solver = Solver.For(dialect, mesh);
        if (dialect != Dialect.Either && !options.Surfaces && mesh.Lineage?.Model is not DeckModel)
            BoundarySurfaces.WarnOfElements(mesh, file);
        if (mesh.Lineage?.Model is not DeckModel model)
        {
            Mesh elements = options.Surfaces ? BoundarySurfaces.Convert(mesh, file) : mesh;
            file.CellsWritten = elements.Cells.Count;
            new DeckWriter(elements, solver, options.Types, file).Write();
            return;
        }
        if (options.Surfaces)
            throw new UsageException("--inp-surfaces is for a bare mesh; with --model the elements stay as the deck has them");
        new ModelWriter(model, mesh, solver, options.Types, file).Write();
    }
}

/// <summary>A deck that stays in the dialect it has.</summary>
[Format("inp", "Abaqus and CalculiX input decks, with sets, surfaces, instances and includes; writing keeps the input's " +
    "element types", ".inp")]
public sealed class AbaqusFormat(AbaqusOptions options) : InputDeckFormat(options, Dialect.Either);

/// <summary>A deck for CalculiX.</summary>
[Format("calculix", "An input deck that is written for CalculiX, with its element types and face labels, and without parts", "")]
public sealed class CalculixFormat(AbaqusOptions options) : InputDeckFormat(options, Dialect.Calculix);

/// <summary>A deck for Abaqus.</summary>
[Format("abaqus", "An input deck that is written for Abaqus, with its element types and face labels", "")]
public sealed class AbaqusOnlyFormat(AbaqusOptions options) : InputDeckFormat(options, Dialect.Abaqus);
