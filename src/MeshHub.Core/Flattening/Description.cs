using System.Globalization;
using System.Text;
using System.Text.Json;

namespace MeshHub;

/// <summary>A group, without its members.</summary>
/// <param name="Group">Its name, kind, tag, dimension and role.</param>
/// <param name="Values">The family values of its members: one list, or for a group of sides one for each side number.</param>
/// <param name="SharesTag">Whether a group of another dimension has the same value, so that only cells of its own count.</param>
/// <param name="Mask">The array that shows it, if one does.</param>
internal sealed record GroupEntry(Group Group, IReadOnlyList<IReadOnlyList<long>> Values, bool SharesTag, string? Mask);

/// <summary>A field whose steps have no values, and the array that holds each step.</summary>
internal sealed record FieldEntry(Field Field, string[] Arrays);

/// <summary>A periodic link without its points, and how many pairs it has.</summary>
internal sealed record LinkEntry(PeriodicLink Link, int Pairs);

/// <summary>What the arrays of a <see cref="FlatMesh"/> mean. docs/formats/vtk.md gives the layout of its JSON.</summary>
internal sealed class Description
{
    private const int Version = 1;
    private const string Ignored = "it is ignored, and so are any periodic links and hanging nodes";
    private static readonly string[] Kinds = ["cells", "points", "sides"];
    private static readonly string[] Locations = ["point", "cell", "cell-node", "mesh"];
    private static readonly string[] Rules = ["intensive", "label", "extensive"];

    public int PointCount { get; init; }

    public int CellCount { get; init; }

    public long? Fingerprint { get; set; }

    public List<GroupEntry> Groups { get; } = [];

    public List<FieldEntry> Fields { get; } = [];

    public List<LinkEntry> Periodic { get; } = [];

    public Dictionary<string, string> Metadata { get; } = [];

    /// <summary>Parses a description, or says why it cannot be used.</summary>
    public static Description? Parse(byte[] json, Action<string> warn)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            int version = document.RootElement.GetProperty("version").GetInt32();
            if (version == Version)
                return Parse(document.RootElement);
            warn($"its description of groups and fields has version {version}, which needs a newer MeshHub; {Ignored}");
        }
        catch (Exception error) when (
            error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            warn($"its description of groups and fields is damaged; {Ignored}");
        }
        return null;
    }

    // Written without the JSON library, whose loading would take longer than converting a small mesh.
    public byte[] ToJson() => Encoding.UTF8.GetBytes(Members(
        "version", Number(Version), "points", Number(PointCount), "cells", Number(CellCount), "fingerprint", Number(Fingerprint),
        "groups", List(Groups.Select(ToJson)),
        "fields", List(Fields.Select(ToJson)),
        "periodic", List(Periodic.Select(ToJson)),
        "metadata",
            Members([.. Metadata.Keys.Order(StringComparer.Ordinal).SelectMany(key => new[] { key, Text(Metadata[key]) })])));

    private static string ToJson(GroupEntry entry) => Members(
        "name", Text(entry.Group.Name), "kind", Text(Kinds[(int)entry.Group.Kind]),
        "tag", Number(entry.Group.Tag), "dimension", Number(entry.Group.Dimension),
        "role", entry.Group.Role.Length > 0 ? Text(entry.Group.Role) : null,
        "values", entry.Group.Kind == GroupKind.Sides ? List(entry.Values.Select(Numbers)) : Numbers(entry.Values[0]),
        "sharesTag", entry.SharesTag ? "true" : null, "mask", entry.Mask is null ? null : Text(entry.Mask));

    private static string ToJson(FieldEntry entry) => Members(
        "name", Text(entry.Field.Name), "location", Text(Locations[(int)entry.Field.Location]),
        "rule", Text(Rules[(int)entry.Field.Rule]),
        "type", entry.Field.Type switch { NumberType.Int64 => "\"int64\"", NumberType.UInt64 => "\"uint64\"", _ => null },
        "steps", List(entry.Field.Steps.Select((step, i) =>
            Members("array", Text(entry.Arrays[i]), "time", Real(step.Time), "index", Number(step.Index)))));

    private static string ToJson(LinkEntry entry) => Members(
        "dimension", Number(entry.Link.Dimension), "entity", Number(entry.Link.Entity), "master", Number(entry.Link.MasterEntity),
        "pairs", Number(entry.Pairs), "affine", List(Array.ConvertAll(entry.Link.Affine.ToArray(), Real)));

    private static string Members(params string?[] keysAndValues)
    {
        List<string> members = [];
        for (int i = 0; i < keysAndValues.Length; i += 2)
        {
            if (keysAndValues[i + 1] is { } value)
                members.Add($"{Text(keysAndValues[i]!)}:{value}");
        }
        return $"{{{string.Join(',', members)}}}";
    }

    private static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";

    private static string Numbers(IReadOnlyList<long> values)
    {
        string[] items = new string[values.Count];
        for (int i = 0; i < items.Length; i++)
            items[i] = values[i].ToString(CultureInfo.InvariantCulture);
        return List(items);
    }

    private static string? Number(long? value) => value?.ToString(CultureInfo.InvariantCulture);

    private static string Real(double value) =>
        double.IsFinite(value)
            ? value.ToString(CultureInfo.InvariantCulture)
            : Text(value.ToString(CultureInfo.InvariantCulture));

    private static string Text(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char character in text)
        {
            if (character is < ' ' or '"' or '\\')
                quoted.Append("\\u").Append(((int)character).ToString("x4", CultureInfo.InvariantCulture));
            else
                quoted.Append(character);
        }
        return quoted.Append('"').ToString();
    }

    private static Description Parse(JsonElement root)
    {
        var description = new Description
        {
            PointCount = Int(root, "points"),
            CellCount = Int(root, "cells"),
            Fingerprint = Optional(root, "fingerprint")?.GetInt64(),
        };
        foreach (JsonElement group in Items(root, "groups"))
            description.Groups.Add(ParseGroup(group));
        foreach (JsonElement field in Items(root, "fields"))
            description.Fields.Add(ParseField(field));
        foreach (JsonElement link in Items(root, "periodic"))
        {
            double[] affine = Array.ConvertAll(Items(link, "affine"), ParseReal);
            description.Periodic.Add(
                new(new(Int(link, "dimension"), Int(link, "entity"), Int(link, "master"), default, default, affine),
                    Int(link, "pairs")));
        }
        foreach (JsonProperty property in root.GetProperty("metadata").EnumerateObject())
            description.Metadata[property.Name] = property.Value.GetString() ?? "";
        return description;
    }

    private static GroupEntry ParseGroup(JsonElement json)
    {
        static long[] Values(JsonElement list) => Array.ConvertAll([.. list.EnumerateArray()], value => value.GetInt64());
        var group = new Group(String(json, "name"), (GroupKind)Choice(json, "kind", Kinds), default)
        {
            Tag = Optional(json, "tag")?.GetInt32(),
            Dimension = Optional(json, "dimension")?.GetInt32(),
            Role = Optional(json, "role")?.GetString() ?? "",
        };
        long[][] values = group.Kind == GroupKind.Sides
            ? Array.ConvertAll(Items(json, "values"), Values)
            : [Values(json.GetProperty("values"))];
        return new(group, values, Optional(json, "sharesTag")?.GetBoolean() ?? false, Optional(json, "mask")?.GetString());
    }

    private static FieldEntry ParseField(JsonElement json)
    {
        JsonElement[] steps = Items(json, "steps");
        NumberType type = Optional(json, "type")?.GetString() switch
        {
            "int64" => NumberType.Int64,
            "uint64" => NumberType.UInt64,
            _ => default,
        };
        var field = new Field(String(json, "name"), (FieldLocation)Choice(json, "location", Locations), 1, type,
            Array.ConvertAll(steps, step =>
                new FieldStep(default, default, ParseReal(step.GetProperty("time")), Int(step, "index"))));
        return new(field with { Rule = (TransferRule)Choice(json, "rule", Rules) },
            Array.ConvertAll(steps, step => String(step, "array")));
    }

    private static double ParseReal(JsonElement json) =>
        json.ValueKind == JsonValueKind.String ? double.Parse(json.GetString()!, CultureInfo.InvariantCulture) : json.GetDouble();

    private static JsonElement? Optional(JsonElement json, string key) =>
        json.TryGetProperty(key, out JsonElement value) ? value : null;

    private static JsonElement[] Items(JsonElement json, string key) => [.. json.GetProperty(key).EnumerateArray()];

    private static int Int(JsonElement json, string key) => json.GetProperty(key).GetInt32();

    private static string String(JsonElement json, string key) => json.GetProperty(key).GetString() ?? "";

    private static int Choice(JsonElement json, string key, string[] choices) =>
        Array.IndexOf(choices, String(json, key)) is >= 0 and var index ? index : throw new FormatException();
}
