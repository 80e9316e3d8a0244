namespace MeshHub.Plugins.Estimate;

/// <summary>What a solver's field holds.</summary>
public enum ResultKind
{
    /// <summary>A solution with one component, such as a temperature.</summary>
    Scalar,
    /// <summary>A solution that is a vector.</summary>
    Displacement,
    /// <summary>A symmetric tensor that comes from the solution's gradient.</summary>
    Stress,
    /// <summary>A vector that comes from the solution's gradient.</summary>
    Flux,
}

/// <summary>The options of <c>estimate</c>.</summary>
public sealed record EstimateOptions
{
    [Option("Estimate the error of this field of the solver's: a scalar, displacements, stresses or fluxes.")]
    public required string Field { get; init; }

    [Option("Say what the field holds. By default this follows from where its values are, how many components it has, and its " +
        "name.")]
    public ResultKind? Kind { get; init; }

    [Option("For a cell field with values at several integration points, say how many components each point has.", Min = 1,
        Max = 9)]
    public int? Components { get; init; }

    [Option("Tell materials apart by this group or cell field only. By default, all groups of cells and all fields of " +
        "materials count. The option may be repeated.")]
    public string[] Material { get; init; } = [];

    [Option("Write the point field 'target_size', with the edge lengths at which 'adapt' would reach this relative error.",
        Min = 1e-12, Max = 1)]
    public double? Target { get; init; }

    [Option("Write the point field 'target_size', with the edge lengths that would bring the error down to this share of what " +
        "it is now.", Min = 1e-6, Max = 1)]
    public double? Reduce { get; init; }
}

/// <summary>
/// Writes the cell field <c>error</c>, and notes the relative error of the whole. Cells and points stay as they are.
/// </summary>
[Stage("estimate", "Estimate the error of a solver's result on each cell, by patch recovery.",
    Example = "meshhub field square.msh result.vtu --name T --value \"x^3\" --on points\n" +
        "meshhub estimate result.vtu error.vtu --field T --target 0.02")]
public sealed class EstimateStage(EstimateOptions options) : IStage
{
    private const string ErrorName = "error", SizeName = "target_size";

    private readonly EstimateOptions options = options is { Target: not null, Reduce: not null }
        ? throw new UsageException("estimate takes --target or --reduce, and not both")
        : options;

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        ResultField field = FieldReading.Read(mesh, options.Field, options.Kind, options.Components, context.Warn);
        RequireCells(mesh);
        var materials = new Materials(mesh, options.Material);
        var result = Interpretation.Of(mesh, materials, field, context);
        var errors = new CellErrors(result, materials, context.SelectCells(mesh));
        Report(errors, materials, context);

        mesh = With(mesh, Field.Real(ErrorName, FieldLocation.Cell, errors.OfCells));
        if ((options.Target ?? (options.Reduce * errors.Relative)) is not { } target)
            return mesh;
        (double[] sizes, double cells) = TargetSize.Of(result.Quantity, errors, target);
        context.Note("target cells", cells);
        return With(mesh, Field.Real(SizeName, FieldLocation.Point, sizes));
    }

    // Expressions take the first field of a name, so one in another place must go too.
    private static Mesh With(Mesh mesh, Field field) =>
        mesh with { Fields = [.. mesh.Fields.Where(old => old.Name != field.Name), field] };

    private static void RequireCells(Mesh mesh)
    {
        if (mesh.Dimension < 1)
            throw new MeshHubException("estimate needs lines, faces or solids, and the mesh has none");
        if (mesh.Cells.Blocks.FirstOrDefault(block => block.Type.Dimension == mesh.Dimension && block.Type.Order > 2) is { } high)
            throw new MeshHubException(
                $"estimate takes cells of first and second order, and the mesh has {high.Count:N0} {high.Type}");
    }

    private void Report(CellErrors errors, Materials materials, IStageContext context)
    {
        CellErrors.Totals whole = errors.Whole;
        if (whole.Measured == 0)
        {
            throw new MeshHubException(whole.Lacking > 0
                ? $"estimate: no cell has values of '{options.Field}' that an error can be told from"
                : "estimate: no cell of a continuum is selected");
        }
        context.Note(ErrorName, errors.Relative);
        if (materials.Count > 1)
            context.Note("materials", materials.Count);
        if (materials.SpecialCells > 0)
            context.Warn($"{materials.SpecialCells:N0} springs, cohesive cells and the like are no continuum, and get no error");
        if (whole.Lacking > 0)
        {
            context.Lose($"{whole.Lacking:N0} of {whole.Lacking + whole.Measured:N0} cells lack values of '{options.Field}' or " +
                "are flat; they get no error, and the error of the whole leaves them out");
        }
        if (whole.Unsound > 0)
        {
            context.Warn(
                $"{whole.Unsound:N0} of {whole.Measured:N0} cells lie where their material is too few cells across for " +
                "a patch, so their error is unreliable" +
                (materials.Count > 1 && options.Material is [] ? "; if some groups are no materials, see --material" : ""));
        }
    }
}
