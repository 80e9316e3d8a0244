using System.Globalization;

namespace MeshHub.Plugins.Generate;

/// <summary>The options of <c>generate</c>.</summary>
public sealed record GenerateOptions
{
    /// <summary>The edge length wanted at each position.</summary>
    [Option("Edge length, a number or a formula in x, y, z and distance(\"group\"). By default it follows the part's size")]
    public IExpression? Size { get; init; }
}

/// <summary>Makes a first mesh from CAD. The meshing itself belongs to the geometry's adapter.</summary>
[Stage("generate", "Make a first mesh from a DXF outline or a STEP, IGES or BREP part")]
public sealed class GenerateStage(GenerateOptions options) : IGeometrySource
{
    /// <inheritdoc/>
    public Mesh Create(IGeometry geometry, IStageContext context)
    {
        if (geometry is not IMeshableGeometry meshable)
            throw new MeshHubException(
                "generate cannot mesh this kind of geometry; give it a DXF drawing or a STEP, IGES or BREP part");
        if (!double.TryParse(options.Size?.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double length))
            return meshable.Generate(options.Size is { } size ? Positive(size, meshable, context) : null, context);
        return length > 0 && double.IsFinite(length)
            ? meshable.Generate(length, context)
            : throw new UsageException($"generate --size must be positive, not {options.Size!.Text}");
    }

    private static Func<Vec3, double> Positive(IExpression size, IMeshableGeometry geometry, IStageContext context)
    {
        // A formula names groups in quotes, and those exist only on a mesh: one of the default size stands in.
        bool namesGroups = size.Text.AsSpan().ContainsAny('"', '\'');
        Mesh standIn = namesGroups ? geometry.Generate(null, context) : new(default, new CellList(0));
        Func<Vec3, double> anywhere = size.Anywhere(standIn);
        return point => anywhere(point) is var length && length > 0 && double.IsFinite(length)
            ? length
            : throw new MeshHubException(
                $"--size '{size.Text}' is {length:G6} at {point}; it must be positive everywhere on the part");
    }
}
