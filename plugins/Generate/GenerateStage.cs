using System.Globalization;

namespace MeshHub.Plugins.Generate;

/// <summary>The options of <c>generate</c>.</summary>
public sealed record GenerateOptions
{
    /// <summary>The edge length wanted at each position.</summary>
    [Option("Make edges of this length, which is a number or a formula in x, y, z and distance(\"group\"). By default it " +
        "follows from the size of the part.")]
    public IExpression? Size { get; init; }

    /// <summary>The edges for a full turn.</summary>
    [Option("Give a curved boundary this many edges for a full turn.", Min = 3, Max = 10000)]
    public double? Curvature { get; init; }

    /// <summary>The edges across a wall.</summary>
    [Option("In thin walls of the part, shorten the edges until this many fit across the wall.", Min = 0.01, Max = 1000)]
    public double? Thickness { get; init; }

    /// <summary>The limit to both.</summary>
    [Option("Let --curvature and --thickness ask for no length below this. The default is a thousandth of the part's diagonal.",
        Min = 1e-300)]
    public double? MinSize { get; init; }

    /// <summary>Whether touching solids share nodes.</summary>
    [Option("Let solids that touch share their nodes, and make a group of triangles for each interface.")]
    public bool Conforming { get; init; }
}

/// <summary>Makes a first mesh from CAD. The meshing itself belongs to the geometry's adapter, or to a strategy.</summary>
[Stage("generate", "Make a first mesh from a DXF outline, a STEP, IGES or BREP part, or a closed STL or OBJ surface.",
    Example = "meshhub extract square.msh outline.dxf --boundary\n" +
        "meshhub generate outline.dxf mesh.msh --size 0.1")]
public sealed class GenerateStage(GenerateOptions options) : IGeometrySource
{
    /// <inheritdoc/>
    public Mesh Create(IGeometry geometry, IStageContext context)
    {
        if (options is { MinSize: not null, Curvature: null, Thickness: null })
            throw new UsageException("generate --min-size goes with --curvature or --thickness");
        bool isNumber = double.TryParse(options.Size?.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double length);
        if (isNumber && !(length > 0 && double.IsFinite(length)))
            throw new UsageException($"generate --size must be positive, not {options.Size!.Text}");
        if (options.Conforming && geometry is IMeshableGeometry and not IPartGeometry)
            context.Warn("--conforming has no effect: it joins only the solids of a STEP, IGES or BREP file");
        return Generate(geometry, context, new()
        {
            Length = isNumber ? length : null,
            Size = !isNumber && options.Size is { } size ? Positive(size, geometry, context) : null,
            EdgesPerTurn = options.Curvature ?? 0,
            EdgesAcross = options.Thickness ?? 0,
            MinSize = options.MinSize,
            Conforming = options.Conforming,
        });
    }

    private static Mesh Generate(IGeometry geometry, IStageContext context, MeshingRequest request) => geometry switch
    {
        IPartGeometry part => part.Generate(request, context),
        IMeshableGeometry drawing => OutlineSizes.Generate(drawing, request, context),
        IFacetGeometry { Source: var (name, facets) } =>
            context.Strategy<ISurfaceFiller>("gmsh").Fill(name, facets, request, context),
        _ => throw new MeshHubException(
            "generate cannot mesh this kind of geometry; give it a DXF drawing, a STEP, IGES or BREP part, or a closed surface"),
    };

    private Func<Vec3, double> Positive(IExpression size, IGeometry geometry, IStageContext context)
    {
        // A formula names groups in quotes, and those exist only on a mesh: one of the default size stands in.
        bool namesGroups = size.Text.AsSpan().ContainsAny('"', '\'');
        Mesh standIn = namesGroups
            ? Generate(geometry, new QuietContext(context), new() { Conforming = options.Conforming })
            : new(default, new CellList(0));
        Func<Vec3, double> anywhere = size.Anywhere(standIn);
        return point => anywhere(point) is var length && length > 0 && double.IsFinite(length)
            ? length
            : throw new MeshHubException(
                $"--size '{size.Text}' is {length:G6} at {point}; it must be positive everywhere on the part");
    }
}
