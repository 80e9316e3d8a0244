namespace MeshHub.Hosting;

/// <summary>
/// The pipeline of a <see cref="RunRequest"/>. Each option goes to the step or to the run. An array rides on the mesh as a
/// field for the length of the call, so it follows every edit, and any stage takes it wherever it takes a formula or a field.
/// </summary>
internal sealed class CallPlan
{
    /// <summary>The options of a whole run that a stage can be given.</summary>
    public static readonly string[] OfStages = ["geometry", "reach", "off-group", "nested", "strict", "threads", "max-cells"];

    private static readonly string[] OfReading =
        ["from", "model", "history", "geometry", "reach", "off-group", "nested", "strict", "threads"];

    private static readonly string[] OfWriting = ["history", "off-group", "strict", "threads"];

    private readonly PluginCatalog catalog;
    private readonly Call call;
    private readonly List<Setting> ofRun = [], ofStep = [];
    private readonly HashSet<string> arrays = [];
    private Mesh? mesh;

    public CallPlan(PluginCatalog catalog, RunRequest request, Call call)
    {
        (this.catalog, this.call, mesh) = (catalog, call, request.Mesh?.Mesh);
        Component? stage = request.Stage is null ? null : catalog.Require(ComponentKind.Stage, request.Stage);
        foreach (GivenOption given in request.Options)
            Sort(given, stage, isWriting: request.Output is not null);
        LeavesGeometry = ofRun.RemoveAll(setting => setting is { Name: "geometry", Value: "" }) > 0;
        if (request.Output is not null && Has("history") && mesh?.History is null)
            call.Warn("the mesh has no history of nested refinement, so the history file has nothing to undo");

        string? input = request.Input is null ? null : Literal(TextOf(request.Input with { Name = "geometry" }, null));
        Pipeline start = mesh is not null ? Pipeline.From(mesh) : input is not null ? Pipeline.From(input) : Pipeline.Empty;
        start = start with { Settings = ofRun };
        Pipeline = stage is not null ? start.Then(stage.Name, [.. ofStep])
            : request.Output is { } output ? start.Write(Literal(output), [.. ofStep])
            : start;
        GeometryKey = KeyOf(ofRun.Find(setting => setting.Name == "geometry")?.Value ?? (stage is null ? null : input));
    }

    public Pipeline Pipeline { get; }

    /// <summary>The meshes that stand in for files, by the paths that the options have in their place.</summary>
    public Dictionary<string, Mesh> GivenMeshes { get; } = [];

    /// <summary>The same for two calls that name the same geometry in the same state; null if the call names none.</summary>
    public string? GeometryKey { get; }

    /// <summary>Whether the mesh is to be taken off its geometry, which an empty name asks for.</summary>
    public bool LeavesGeometry { get; }

    public bool Has(string runOption) => ofRun.Exists(setting => setting.Name == runOption);

    public Mesh WithoutArrays(Mesh result) =>
        arrays.Count == 0 ? result : result with { Fields = [.. result.Fields.Where(field => !arrays.Contains(field.Name))] };

    // The standard streams of a session are not the caller's.
    private static string Literal(string path) => path == "-" ? "./-" : path;

    private void Sort(GivenOption given, Component? stage, bool isWriting)
    {
        string[] allowed = stage is not null ? OfStages : isWriting ? OfWriting : OfReading;
        if (stage is not null && catalog.FindStageOption(stage, given.Name) is { } own)
            ofStep.Add(new(given.Name, TextOf(given, own)));
        else if (allowed.Contains(given.Name) || (!isWriting && IsOfFormatOrAdapter(given.Name)))
            ofRun.Add(new(given.Name, TextOf(given, null)));
        else if (isWriting)
            ofStep.Add(new(given.Name, TextOf(given, null)));
        else
            throw OptionSet.Unknown(new(given.Name, ""), stage?.Title ?? "reading", allowed
                .Concat(stage is null ? [] : catalog.StageOptionNames(stage))
                .Concat(catalog.RunOptionNames(given.Name).Except(RunOptions.Set.Names)));
    }

    private bool IsOfFormatOrAdapter(string name) => RunOptions.Set.Find(name) is null && catalog.FindRunOption(name) is not null;

    private string TextOf(GivenOption given, Option? option) => given switch
    {
        { Array: { } array } => Attach(given.Name, array, option),
        { Mesh: { } other } when option?.ValueType == typeof(FileInfo) => StandIn($"mesh {given.Text}.vtu", other),
        { Mesh: { } other, Name: "geometry" } => StandIn($"mesh {given.Text}.ply", other),
        { Mesh: not null } => throw new UsageException($"--{given.Name} does not take a mesh"),
        _ => given.Text,
    };

    private string StandIn(string path, Mesh other)
    {
        GivenMeshes[path] = other;
        return path;
    }

    private string Attach(string name, GivenArray array, Option? option)
    {
        bool isList = option is not null && option == Selection.Set.Find("cells");
        bool isFormula = option?.ValueType == typeof(IExpression);
        if (mesh is null || !(isList || isFormula || option?.ValueType == typeof(string)))
            throw new UsageException($"--{name} does not take an array{(mesh is null ? " before there is a mesh" : "")}");

        string label = isList ? CellNumberList.GivenField : $"the array for {name}";
        for (int copy = 2; !arrays.Add(label); copy++)
            label = $"array {copy} for {name}";
        var rows = new GivenRows(mesh, array, $"--{name}");
        Field field = isList ? rows.AsMask(label, FieldLocation.Cell)
            : isFormula && name == "where" ? rows.AsSelection(label, call.Warn)
            : rows.AsField(label, rows.Guess(call.Warn));

        // Whole numbers on cells would be taken for materials, whose borders the stages keep.
        mesh = mesh.WithField((isFormula || name == "indicator") && field.IsInteger
            ? Field.Real(label, field.Location, Array.ConvertAll(field.Last.Integers.ToArray(), whole => (double)whole),
                field.Components)
            : field);
        return isFormula ? $"field(\"{label}\")" : label;
    }

    private string? KeyOf(string? source)
    {
        if (source is null)
            return null;
        FileInfo? file = File.Exists(source) ? new(source) : null;
        file = file?.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        return string.Join('\n', [
            file is null ? source : $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}",
            .. catalog.All(ComponentKind.Geometry).SelectMany(ofRun.For).Select(setting => $"{setting.Name} {setting.Value}"),
        ]);
    }
}
