using System.Text.Json.Nodes;

namespace MeshHub.Hosting;

/// <summary>The JSON Schema (draft 7) of pipeline files, made from the option declarations of the installed plugins.</summary>
internal static class PipelineSchema
{
    public static JsonObject Of(PluginCatalog catalog)
    {
        Component[] formats = [.. catalog.Usable(ComponentKind.Format)];
        JsonObject run = Properties(RunOptions.Set), output = Properties(RunOptions.Set, only: RunOptions.OfOutputs);
        foreach (string reserved in PipelineFile.Reserved)
            run.Remove(reserved);
        foreach (Component owner in formats.Concat(catalog.Usable(ComponentKind.Geometry)))
            Merge(run, Properties(owner.Options, owner.Name + "-"));
        foreach (Component format in formats)
            Merge(Merge(output, Properties(format.Options, format.Name + "-")), Properties(format.Options));
        output["path"] = Text("The file to write.");
        run["from"] = Choice(formats, run["from"]);
        run["to"] = Choice(formats, run["to"]);
        output["to"] = Choice(formats, output["to"]);

        run["$schema"] = Text("The schema of this file, for editors.");
        run["version"] = Described(new JsonObject { ["const"] = PipelineFile.Version },
            "The version of the form of this file. A MeshHub that is too old for it says so, and runs nothing.");
        run["variables"] = new JsonObject
        {
            ["description"] = "Defaults of the variables, which are used as ${name} and changed with --set.",
            ["type"] = "object",
            ["additionalProperties"] = Types("string", "number", "boolean", "null"),
        };
        run["input"] = Described(OneOrMany(Types("string")), "The mesh to read. A pattern or a list makes a batch.");
        run["stages"] = Reference("stages");
        run["output"] = Reference("outputs");

        JsonObject schema = Closed(run);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "MeshHub pipeline");
        schema["definitions"] = new JsonObject
        {
            ["variable"] = new JsonObject { ["type"] = "string", ["pattern"] = @"\$\{.+\}" },
            ["outputs"] =
                Described(OneOrMany(AnyOf(Types("string"), Closed(output, "path"))), "Writes the mesh as it is at this point."),
            ["stages"] = new JsonObject { ["type"] = "array", ["items"] = Step(catalog, output) },
        };
        return schema;
    }

    private static JsonObject Step(PluginCatalog catalog, JsonObject output)
    {
        JsonObject repeat = Properties(RepeatOptions.Set);
        repeat["stages"] = Reference("stages");
        repeat["watch"] = Described(AnyOf(OneOrMany(Types("string")), new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = Types("string"),
        }), "Figures to follow from round to round, each a name with a formula.");
        JsonObject exec = Properties(ExecOptions.Set);
        foreach ((string name, JsonNode? value) in output.Where(option => option.Key != "path"))
            exec.TryAdd(name, value!.DeepClone());
        JsonObject words = new() { ["type"] = "array", ["items"] = Types("string", "number", "boolean") };
        var steps = new JsonObject
        {
            ["output"] = Reference("outputs"),
            ["repeat"] = Described(Closed(repeat, "count", "stages"), "Runs some stages several times."),
            ["assert"] = Described(OneOrMany(Types("string")), "Fails the run unless a condition on the mesh's figures holds."),
            ["exec"] = Described(AnyOf(Closed(exec, "command"), words),
                "Runs a program on the mesh, and attaches its result."),
        };
        Component[] stages = [.. catalog.Usable(ComponentKind.Stage)];
        foreach (Component stage in stages)
        {
            JsonObject options = Properties(stage.Options);
            Component[] strategies =
                [.. catalog.Usable(ComponentKind.Strategy).Where(strategy => strategy.Keys.Contains(stage.Name))];
            if (strategies.Length > 0 && options["strategy"] is { } declared)
                options["strategy"] = Choice(strategies, declared);
            foreach (OptionSet set in strategies.Select(strategy => strategy.Options)
                .Concat(stage.Is<IStage>() ? [Selection.Set] : []))
                Merge(options, Properties(set));
            JsonObject body =
                Closed(options, [.. stage.Options.Options.Where(option => option.IsRequired).Select(option => option.Name)]);
            body["type"] = new JsonArray("object", "null");
            steps.TryAdd(stage.Name, Described(body, stage.Summary));
        }
        JsonObject withOptions = Closed(steps);
        withOptions["minProperties"] = 1;
        withOptions["maxProperties"] = 1;
        return AnyOf(Choice(stages, null), withOptions);
    }

    private static JsonObject Properties(OptionSet set, string prefix = "", string[]? only = null)
    {
        JsonObject properties = [];
        foreach (Option option in set.Options.Where(option => only?.Contains(option.Name) ?? true))
        {
            JsonObject value = AnyOf(Value(option), Reference("variable"));
            properties[prefix + option.Name] =
                Described(option.IsList ? OneOrMany(AnyOf(value, Types("string"))) : value, set.HelpOf(option));
        }
        return properties;
    }

    private static JsonObject Value(Option option)
    {
        Type type = option.ValueType;
        if (type.IsEnum)
            return Enumeration(OptionValues.Choices(type));
        if (type == typeof(Vec3))
            return Types("string", "array");
        if (!type.IsPrimitive)
            return Types("string", "number", "boolean");
        JsonObject value = Types(type == typeof(bool) ? "boolean" : type == typeof(double) ? "number" : "integer");
        if (double.IsFinite(option.Declaration.Min))
            value["minimum"] = option.Declaration.Min;
        if (double.IsFinite(option.Declaration.Max))
            value["maximum"] = option.Declaration.Max;
        return value;
    }

    // Two strategies or formats may each have an option of one name; a value of either kind is then allowed.
    private static JsonObject Merge(JsonObject properties, JsonObject more)
    {
        foreach ((string name, JsonNode? value) in more)
        {
            JsonNode? known = properties[name];
            properties[name] = known is null || JsonNode.DeepEquals(known, value)
                ? value!.DeepClone()
                : AnyOf(known.DeepClone(), value!.DeepClone());
        }
        return properties;
    }

    private static JsonObject Choice(Component[] components, JsonNode? declared) => Described(
        AnyOf(Enumeration(components.Select(component => component.Name)), Reference("variable")),
        (string?)declared?["description"] ?? "A stage.");

    private static JsonObject Closed(JsonObject properties, params string[] required) => new()
    {
        ["type"] = "object",
        ["properties"] = properties,
        ["required"] = Words(required),
        ["additionalProperties"] = false,
    };

    private static JsonObject Described(JsonObject schema, string description)
    {
        schema.Insert(0, "description", description);
        return schema;
    }

    private static JsonObject OneOrMany(JsonObject one) =>
        AnyOf(one, new JsonObject { ["type"] = "array", ["items"] = one.DeepClone() });

    private static JsonObject AnyOf(params JsonNode[] choices) => new() { ["anyOf"] = new JsonArray(choices) };

    private static JsonObject Enumeration(IEnumerable<string> words) => new() { ["enum"] = Words(words) };

    private static JsonObject Text(string description) => Described(Types("string"), description);

    private static JsonObject Types(params string[] names) => new() { ["type"] = Words(names) };

    private static JsonObject Reference(string name) => new() { ["$ref"] = "#/definitions/" + name };

    private static JsonArray Words(IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];
}
