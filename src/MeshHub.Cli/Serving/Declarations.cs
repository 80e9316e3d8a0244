using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Every usable stage with its options, as JSON from which a binding makes its methods and their help.</summary>
internal static class Declarations
{
    public static void Write(Utf8JsonWriter json, PluginCatalog catalog)
    {
        json.WriteObjects("stages", ByName(catalog.Usable(ComponentKind.Stage)), stage =>
        {
            json.WriteString("name", stage.Name);
            json.WriteString("input", stage.Is<IStage>() ? "mesh" : stage.Is<ISource>() ? "none" : "geometry");
            json.WriteBoolean("bundled", stage.Plugin.IsBundled);
            WriteComponent(json, stage);
            json.WriteObjects("strategies", ByName(catalog.UsableStrategiesOf(stage.Name)), strategy =>
            {
                json.WriteString("name", strategy.Name);
                WriteComponent(json, strategy);
            });
        });
        WriteOptions(json, "selection", Selection.Set.Options.Select(option => (Selection.Set, option, "")));
        WriteOptions(json, "run", CallPlan.OfStages.Select(name => (RunOptions.Set, RunOptions.Set.Find(name)!, "")));
        WriteOptions(json, "adapters",
            ByName(catalog.Usable(ComponentKind.Geometry)).SelectMany(adapter => Of(adapter, adapter.Name + "-")));
    }

    private static IEnumerable<Component> ByName(IEnumerable<Component> components) =>
        components.OrderBy(component => component.Name, StringComparer.Ordinal);

    private static IEnumerable<(OptionSet Set, Option Option, string Prefix)> Of(Component component, string prefix)
    {
        OptionSet set = component.Options;
        return set.Options.Select(option => (set, option, prefix));
    }

    private static void WriteComponent(Utf8JsonWriter json, Component component)
    {
        json.WriteString("summary", component.Summary);
        WriteOptions(json, "options", Of(component, ""));
    }

    private static void WriteOptions(Utf8JsonWriter json, string key, IEnumerable<(OptionSet, Option, string)> options) =>
        json.WriteObjects(key, options, declared =>
        {
            (OptionSet set, Option option, string prefix) = declared;
            json.WriteString("name", prefix + option.Name);
            json.WriteString("kind", KindOf(option.ValueType));
            json.WriteBoolean("many", option.IsList);
            json.WriteBoolean("required", option.IsRequired);
            json.WriteString("default", option.IsRequired ? null : set.DefaultOf(option));
            json.WriteStrings("choices", option.ValueType.IsEnum ? OptionValues.Choices(option.ValueType) : []);
            json.WriteString("help", option.Declaration.Help);
        });

    private static string KindOf(Type type) =>
        type == typeof(bool) ? "flag"
        : type.IsEnum ? "choice"
        : type == typeof(int) || type == typeof(long) ? "integer"
        : type == typeof(double) ? "number"
        : type == typeof(Vec3) ? "vector"
        : type == typeof(IExpression) ? "formula"
        : type == typeof(FileInfo) ? "file"
        : "text";
}
