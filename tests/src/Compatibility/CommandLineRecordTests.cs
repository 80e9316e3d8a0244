using System.Text.Json;
using System.Text.Json.Nodes;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>Scripts rely on every line of tests/Fixtures/command-line.txt, which scripts/record-api writes.</summary>
public sealed class CommandLineRecordTests
{
    // The figures that stages note are keys of the JSON, and conditions name them.
    private const string NotingStages = """
        stages:
          - grid: { cells: [2, 2] }
          - refine: { strategy: rectangular, concentration: 1, tolerance: 0.1 }
          - triangulate
          - flip
          - orient
          - weld
          - attach: { file: in.vtu }
          - field: { name: u, on: points, value: x^2 }
          - estimate: { field: u, target: 0.1 }
          - cut: { at: x - 0.4 }
          - group: { name: floor, of: boundary, where: y == 0 }
          - layers: { walls: floor, layers: 2 }
          - separate: { group: interface }
          - merge: { with: in.vtu, apart: true }
          - extract: { group: outside }
          - extrude: { along: [0, 0, 1] }
          - periodic: { group: [back, front] }
          - renumber
          - repeat: { count: 1, watch: [cells], stages: [order] }
        """;

    [Fact]
    public void The_record_has_exactly_the_commands_flags_pipeline_keys_and_json_keys()
    {
        string path = Path.Combine(Product.Root, "tests", "Fixtures", "command-line.txt");
        PluginCatalog catalog = Product.Host.Catalog;
        string[] present =
            [.. Words(catalog).Concat(PipelineWords(catalog)).Concat(JsonKeys()).Distinct().Order(StringComparer.Ordinal)];
        if (Environment.GetEnvironmentVariable("MESHHUB_RECORD") == "1")
            File.WriteAllText(path, string.Join('\n', present) + "\n");

        string[] recorded = File.ReadAllLines(path), lost = [.. recorded.Except(present)], added = [.. present.Except(recorded)];

        Assert.Contains("stage refine --levels N", recorded);
        Assert.True(lost.Length == 0, $"no longer there:\n{string.Join('\n', lost)}");
        Assert.True(added.Length == 0, $"run scripts/record-api to record:\n{string.Join('\n', added)}");
    }

    private static IEnumerable<string> Words(PluginCatalog catalog) =>
    [
        .. Commands.BuiltIn.SelectMany(command => Flags($"command {command.Name}", Commands.OptionsOf(command.Name))),
        .. PluginsCommand.Verbs.Select(verb => $"command plugins {verb.Name}"),
        .. PluginTemplates.Kinds.Select(kind => $"command plugins new {kind}"),
        .. Flags("run", RunOptions.Set),
        .. Flags("selection", Selection.Set),
        .. catalog.Plugins.SelectMany(plugin => plugin.Components).SelectMany(Words),
    ];

    private static IEnumerable<string> Words(Component component)
    {
        string title = $"{OptionText.KebabCase(component.Kind.ToString())} {component.Name}";
        return
        [
            .. Flags(title, component.Options),
            .. component.Keys.Select(key => $"{title} for {key}"),
            .. component.Is<IMeshReader>() ? [$"{title} reads"] : Array.Empty<string>(),
            .. component.Is<IMeshWriter>() ? [$"{title} writes"] : Array.Empty<string>(),
        ];
    }

    // Each choice has a line of its own, so that a further one removes none.
    private static IEnumerable<string> Flags(string owner, OptionSet options) => (options?.Options ?? [])
        .SelectMany(option => OptionValues.Placeholder(option).Split('|').Select(value => $"{owner} --{option.Name} {value}"))
        .Select(line => line.TrimEnd()).Append(owner);

    // The keys of a stage, a format and the whole run are their flags, which have lines already.
    private static IEnumerable<string> PipelineWords(PluginCatalog catalog)
    {
        JsonObject schema = PipelineSchema.Of(catalog);
        JsonNode repeat = schema["definitions"]["stages"]["items"]["anyOf"][1]["properties"]["repeat"];
        static IEnumerable<string> KeysOf(JsonNode mapping) => mapping["properties"].AsObject().Select(key => key.Key);
        return
        [
            .. KeysOf(schema).Where(key => catalog.FindRunOption(key) is null).Select(key => $"pipeline key {key}"),
            .. PipelineFile.ControlSteps.Select(step => $"pipeline step {step}"),
            .. KeysOf(repeat).Select(key => $"pipeline step repeat: {key}"),
            .. ExecOptions.Set.Names.Union(RunOptions.OfOutputs).Select(key => $"pipeline step exec: {key}"),
            .. RunOptions.OfOutputs.Append("path").Select(key => $"pipeline step output: {key}"),
            .. ((string[])[Variables.Name, Variables.Round, Variables.MeshFile, Variables.ResultFile])
                .Select(name => $"pipeline variable {name}"),
        ];
    }

    private static string[] JsonKeys()
    {
        using var scratch = new Scratch();
        scratch.Write("run.yaml", "{ input: in.vtu, output: out.vtu }");
        scratch.Write("notes.yaml", NotingStages);
        Mesh square = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "1,1")).Then("field", ("name", "f"), ("value", 1)))
            .Mesh;

        // An unused point, so that there is a finding.
        scratch.Write("in.vtu",
            square with { Points = [.. square.Points, new(0.5, 0.5, 0)], Cells = new(5, square.Cells.Blocks) });
        (string Title, string Line)[] calls =
        [
            ("info", "info in.vtu"),
            ("check", "check in.vtu --geometry auto"),
            ("run", "snap in.vtu out.vtu --geometry auto"),
            ("run", "run notes.yaml"),
            ("dry-run", "run run.yaml --dry-run"),
            ("batch", "convert i*.vtu copies/*.vtu"),
            ("plugins", "plugins list"),
            ("view", "view in.vtu"),
        ];
        string Print(string line) =>
            Product.Execute(Product.Executable, [.. line.Split(' '), "--json"], scratch.Folder, ("BROWSER", "true"))
                .Succeeded().Output;
        return [.. calls.SelectMany(call => Keys($"json {call.Title} ", JsonDocument.Parse(Print(call.Line)).RootElement))];
    }

    private static IEnumerable<string> Keys(string path, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject()
            .SelectMany(member => Keys($"{path}.{member.Name}", member.Value).Append($"{path}.{member.Name}")),
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Keys(path + "[]", item)),
        _ => [],
    };
}
