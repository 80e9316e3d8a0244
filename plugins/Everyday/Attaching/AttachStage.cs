namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>attach</c>.</summary>
public sealed record AttachOptions
{
    [Option("Take the values from this file: a result in any mesh format, or a table (.csv, .tsv, .txt, .dat).")]
    public required FileInfo File { get; init; }

    [Option("Take only this field or column. The option may be repeated.")]
    public string[] Field { get; init; } = [];

    [Option("Put this text in front of the name of each field. Without it, a new field replaces an old one of the same name.")]
    public string Prefix { get; init; } = "";

    [Option("Put a table's values on cells or on points. By default, the rows of the table show which is meant.")]
    public Place? On { get; init; }

    [Option("Name the columns of a table that has no header or a misleading one, with commas between the names, as in x,y,T.")]
    public string? Columns { get; init; }

    [Option("Treat this column as whole numbers, such as materials, that must never be interpolated. The option may be " +
        "repeated.")]
    public string[] Labels { get; init; } = [];
}

/// <summary>Brings fields from another file onto the mesh. Points and cells stay as they are, and so does the history.</summary>
[Stage("attach", "Bring fields from a result file or a table onto the mesh, by position.",
    Example = "meshhub field square.msh result.vtu --name T --value \"x*y\" --on points\n" +
        "meshhub attach square.msh both.vtu --file result.vtu --field T")]
public sealed class AttachStage(AttachOptions options) : IStage
{
    private static readonly string[] TableExtensions = [".csv", ".tsv", ".txt", ".dat"];

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        string path = options.File.ToString();
        string plain = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        Field[] fields = TableExtensions.Contains(Path.GetExtension(plain).ToLowerInvariant())
            ? FromTable(mesh, path, context)
            : FromMesh(mesh, path, context);
        context.Note("fields", fields.Length);
        return fields.Aggregate(mesh, (result, field) => result.WithField(field with { Name = options.Prefix + field.Name }));
    }

    private Field[] FromMesh(Mesh mesh, string path, IStageContext context)
    {
        if (options is not { On: null, Columns: null, Labels: [] })
            throw new UsageException($"attach: --on, --columns and --labels are for tables, and {path} is read as a mesh");
        Mesh source = context.ReadMesh(path);
        Field[] fields = Chosen([.. source.Fields], path);
        if (source.Points.IsEmpty && !mesh.Points.IsEmpty)
            throw new MeshHubException($"{path}: there are no points to take values from");
        var sampler = new MeshSampler(source, mesh);
        Dictionary<FieldLocation, Sampling> samplings = [];
        foreach (FieldLocation location in fields.Select(field => field.Location).Distinct()
            .Where(at => at != FieldLocation.Mesh))
            (samplings[location] = sampler.For(location)).Report(location, path, context);
        return Array.ConvertAll(fields, field => samplings.GetValueOrDefault(field.Location)?.Apply(field) ?? field);
    }

    private Field[] FromTable(Mesh mesh, string path, IStageContext context)
    {
        using var file = InputFile.Open(path, context.Warn);
        if (PrintedResults.Recognizes(file))
        {
            if (options is not { On: null or Place.Cells, Columns: null, Labels: [] })
                context.Warn($"--on, --columns and --labels have no effect: {path} holds the printed results of CalculiX");
            return Chosen([.. PrintedResults.Read(file).SelectMany(printed => printed.OnCells(mesh, file))], path);
        }
        var table = new ValueTable(TableReader.Read(file, options.Columns?.Split(',', StringSplitOptions.TrimEntries)), file);
        if (table.AtIntegrationPoints(options.Labels) is { } rows)
        {
            if (options.On == Place.Points)
                context.Warn($"--on has no effect: {path} has values at integration points, which go on the cells");
            return Chosen(rows.OnCells(mesh, file), path);
        }
        Field[] fields = Chosen(table.Fields(options.Labels), path);
        (FieldLocation location, Sampling sampling) = table.Match(mesh, options.On);
        sampling.Report(location, path, context);
        return Array.ConvertAll(fields, field => sampling.Apply(field) with { Location = location });
    }

    private Field[] Chosen(Field[] fields, string path)
    {
        if (Array.Find(options.Field, name => fields.All(field => field.Name != name)) is { } missing)
            throw new MeshHubException(
                $"{path}: there is no field '{missing}'{Spelling.SuggestOrList(missing, fields.Select(f => f.Name))}");
        return fields.Length == 0 ? throw new MeshHubException($"{path}: there are no values to attach")
            : Array.FindAll(fields, field => options.Field.Length == 0 || options.Field.Contains(field.Name));
    }
}
