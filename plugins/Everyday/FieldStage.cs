using System.Text.Json;

namespace MeshHub.Plugins.Everyday;

/// <summary>Where values are put.</summary>
public enum Place
{
    Cells,
    Points,
}

/// <summary>The options of <c>field</c>.</summary>
public sealed record FieldOptions
{
    [Option("Name the field to define, to rename or to give a rule.")]
    public string? Name { get; init; }

    [Option("Set the field to this expression. Repeat the option for each component. With a selection, the other cells keep " +
        "their value, or have none.")]
    public IExpression[] Value { get; init; } = [];

    [Option("Put the values on cells or on points. By default they go where the field already is, and those of a new field on " +
        "cells.")]
    public Place? On { get; init; }

    [Option("Round the values to whole numbers, which count as labels and are never averaged.")]
    public bool Whole { get; init; }

    [Option("Say how the values follow a changing mesh: they are interpolated (intensive), copied (label), or shared out so " +
        "that their sum is kept (extensive).")]
    public TransferRule? Rule { get; init; }

    [Option("Give the field this new name.")]
    public string? Rename { get; init; }

    [Option("Write these quality measures as cell fields. They are named mean_ratio, min_angle and so on, unless --name is " +
        "given.")]
    public QualityMeasure[] Quality { get; init; } = [];

    [Option("Drop this field. The option may be repeated.")]
    public string[] Drop { get; init; } = [];

    [Option("Drop every field but this one. The option may be repeated.")]
    public string[] Keep { get; init; } = [];
}

/// <summary>Defines, renames and drops fields, in that order.</summary>
[Stage("field", "Define, rename or drop a field, or write quality measures as fields.",
    Example = "meshhub field box.msh box.vtu --name T --value \"20 + 80*z\" --on points")]
public sealed class FieldStage(FieldOptions options) : IStage
{
    private readonly FieldOptions options = options switch
    {
        { Name: null } and not { Value: [], Rule: null, Rename: null } =>
            throw new UsageException("field: --value, --rule and --rename need --name"),
        { Name: null, Quality: [], Drop: [], Keep: [] } =>
            throw new UsageException("field needs --name, --quality, --drop or --keep"),
        { Name: not null, Value: [], Quality: [], Rule: null, Rename: null } =>
            throw new UsageException("field: --name needs --value, --rule or --rename"),
        { Name: not null, Value: [], Quality.Length: > 1 } =>
            throw new UsageException("field: --name can name only one --quality"),
        { Value: [] } and not { On: null, Whole: false } => throw new UsageException("field: --on and --whole need --value"),
        { Name: "" } or { Rename: "" } => throw new UsageException("field: a name cannot be empty"),
        _ => options,
    };

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        foreach (QualityMeasure measure in options.Quality)
        {
            string label = (options.Value.Length == 0 ? options.Name : null)
                ?? JsonNamingPolicy.SnakeCaseLower.ConvertName(measure.ToString());
            mesh = mesh.WithField(Field.Real(label, FieldLocation.Cell, QualityStatistics.Values(mesh, measure)));
        }
        if (options.Name is { } name)
            mesh = Relabel(options.Value.Length > 0 ? mesh.WithField(Define(mesh, name, context)) : mesh, name);
        foreach (string named in options.Drop.Concat(options.Keep))
            mesh.FieldNamed(named);
        return mesh with
        {
            Fields = [.. mesh.Fields.Where(f =>
                !options.Drop.Contains(f.Name) && (options.Keep.Length == 0 || options.Keep.Contains(f.Name)))],
        };
    }

    private Field Define(Mesh mesh, string name, IStageContext context)
    {
        Field? old = mesh.Fields.FirstOrDefault(field => field.Name == name && options.On switch
        {
            Place.Points => field.Location == FieldLocation.Point,
            Place.Cells => field.Location == FieldLocation.Cell,
            _ => field.Location <= FieldLocation.Cell,
        });
        FieldLocation location = old?.Location ?? (options.On == Place.Points ? FieldLocation.Point : FieldLocation.Cell);
        int width = options.Value.Length;
        ReadOnlySpan<bool> selected = !context.HasSelection ? default
            : location == FieldLocation.Cell ? context.SelectCells(mesh) : Picking.NodesOf(mesh, context.SelectCells(mesh));
        if (context.HasSelection && old is not null && old.Components != width)
            throw new MeshHubException(
                $"field: '{name}' has {old.Components} components, so changing a part of it takes as many --value");
        if (old?.Steps.Length > 1)
            context.Lose($"'{name}' had {old.Steps.Length} time steps, and now has only the new values");

        double[][] columns = Array.ConvertAll(options.Value,
            value => location == FieldLocation.Cell ? value.OnCells(mesh) : value.OnPoints(mesh));
        double[] values = Arrays.Allocate<double>((long)columns[0].Length * width);
        for (int i = 0; i < values.Length; i++)
            values[i] = selected.IsEmpty || selected[i / width] ? columns[i % width][i / width] : old?.Last[i] ?? double.NaN;

        bool staysWhole = old is { IsInteger: true } && Array.TrueForAll(values, double.IsInteger);
        Field field = options.Whole || staysWhole
            ? Field.Labels(name, location,
                Array.ConvertAll(values, value => (long)Math.Round(value, MidpointRounding.AwayFromZero)), width)
            : Field.Real(name, location, values, width);
        return field with { Rule = old?.Rule ?? default };
    }

    private Mesh Relabel(Mesh mesh, string name)
    {
        if (mesh.FieldNamed(name).IsInteger && options.Rule == TransferRule.Extensive)
            throw new MeshHubException($"field: '{name}' holds integers, which cannot be shared out");
        if (options.Rename != name && mesh.Fields.Any(field => field.Name == options.Rename))
            throw new MeshHubException($"field: there is a field '{options.Rename}' already; drop it first");
        return mesh with
        {
            Fields = [.. mesh.Fields.Select(field =>
                field.Name == name ? field with { Name = options.Rename ?? name, Rule = options.Rule ?? field.Rule } : field)],
        };
    }
}
