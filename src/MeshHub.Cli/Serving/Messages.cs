using System.Buffers;
using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>A JSON object in a request, with the arrays that came with it. A member that is null counts as missing.</summary>
internal readonly record struct Request(JsonElement Json, List<GivenArray> Arrays)
{
    public bool Has(string key) => Json.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    public Request this[string key] => this with { Json = Json.GetProperty(key) };

    public string? Text(string key) => Has(key) ? Json.GetProperty(key).GetString() : null;

    public long? Number(string key) => Has(key) ? Json.GetProperty(key).GetInt64() : null;

    public GivenArray? Array(string key) =>
        Has(key) ? Arrays[Json.GetProperty(key).GetProperty(Pipes.ArrayKey).GetInt32()] : null;

    public Request[] Items(string key)
    {
        List<GivenArray> arrays = Arrays;
        return Has(key) ? [.. Json.GetProperty(key).EnumerateArray().Select(item => new Request(item, arrays))] : [];
    }
}

/// <summary>The answer to one request, while it is being written.</summary>
internal sealed class Reply : IDisposable
{
    private readonly ArrayBufferWriter<byte> text = new();

    public Reply()
    {
        Json = new(text);
        Json.WriteStartObject();
    }

    public Utf8JsonWriter Json { get; }

    public List<FlatArray> Arrays { get; } = [];

    public void WriteArray(string name, FlatArray values, params int[] shape)
    {
        Json.WriteStartObject(name);
        Json.WriteNumber(Pipes.ArrayKey, Arrays.Count);
        Json.WriteString("type", values.Type.ToString().ToLowerInvariant());
        Json.WriteStartArray("shape");
        foreach (int length in shape)
            Json.WriteNumberValue(length);
        Json.WriteEndArray();
        Json.WriteEndObject();
        Arrays.Add(values);
    }

    public void WriteArray(string name, ReadOnlyArray<int> values, params int[] shape) =>
        WriteArray(name, FlatArray.Of(name, FieldLocation.Mesh, values), shape);

    public ReadOnlySpan<byte> Finish()
    {
        Json.WriteEndObject();
        Json.Flush();
        return text.WrittenSpan;
    }

    public void Dispose() => Json.Dispose();
}
