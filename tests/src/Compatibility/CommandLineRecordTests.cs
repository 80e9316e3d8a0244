using System.Text.Json;
using MeshHub.Cli;

namespace MeshHub.Tests;

/// <summary>Scripts rely on every line of tests/Fixtures/command-line.txt, which scripts/record-api writes.</summary>
public sealed class CommandLineRecordTests
{
    [Fact]
    public void No_command_flag_or_json_key_has_disappeared()
    {
        string path = Path.Combine(Product.Root, "tests", "Fixtures", "command-line.txt");
        string[] present = [.. Words(Product.Host.Catalog).Concat(JsonKeys()).Distinct().Order(StringComparer.Ordinal)];
        if (Environment.GetEnvironmentVariable("MESHHUB_RECORD") == "1")
            File.WriteAllText(path, string.Join('\n', present) + "\n");

        string[] recorded = File.ReadAllLines(path), lost = [.. recorded.Except(present)];

        Assert.Contains("stage refine --levels N", recorded);
        Assert.True(lost.Length == 0, $"no longer there:\n{string.Join('\n', lost)}");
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

    private static string[] JsonKeys()
    {
        using var scratch = new Scratch();
        scratch.Write("run.yaml", "{ input: in.vtu, output: out.vtu }");
        Mesh square = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "1,1")).Then("field", ("name", "f"), ("value", 1)))
            .Mesh;

        // An unused point, so that there is a finding.
        scratch.Write("in.vtu",
            square with { Points = [.. square.Points, new(0.5, 0.5, 0)], Cells = new(5, square.Cells.Blocks) });
        (string Title, string Line)[] calls =
        [
            ("info", "info in.vtu"),
            ("check", "check in.vtu --geometry auto"),
            ("run", "run run.yaml"),
            ("dry-run", "run run.yaml --dry-run"),
            ("batch", "convert i*.vtu copies/*.vtu"),
            ("plugins", "plugins list"),
        ];
        return [.. calls.SelectMany(call => Keys($"json {call.Title} ",
            JsonDocument.Parse(scratch.MeshHub([.. call.Line.Split(' '), "--json"]).Succeeded().Output).RootElement))];
    }

    private static IEnumerable<string> Keys(string path, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject()
            .SelectMany(member => Keys($"{path}.{member.Name}", member.Value).Append($"{path}.{member.Name}")),
        JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Keys(path + "[]", item)),
        _ => [],
    };
}
