using System.Text.Encodings.Web;
using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>JSON on standard output, and the shapes that its values take.</summary>
internal static class JsonOutput
{
    public static void PrintObject(Action<Utf8JsonWriter> writeMembers) => Print(json =>
    {
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
    });

    public static void Print(Action<Utf8JsonWriter> write)
    {
        using Stream output = Terminal.IsMuted ? Stream.Null : StandardStreams.OpenOutput();
        using (var json = new Utf8JsonWriter(output,
            new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            write(json);
        output.WriteByte((byte)'\n');
    }

    /// <summary>JSON has no infinity and no NaN, so they are written as null.</summary>
    public static void WriteReal(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
            json.WriteStringValue(value);
        json.WriteEndArray();
    }

    /// <summary>Writes an array with one object for each item.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    /// <summary>The name of a measure or finding in JSON: "mean_ratio".</summary>
    public static string Key(Enum value) => OptionText.KebabCase(value.ToString()).Replace('-', '_');
}
