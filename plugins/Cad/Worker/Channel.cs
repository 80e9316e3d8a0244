using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>The first number of each message between the host and the worker.</summary>
internal enum Message
{
    /// <summary>The library, and how the user can name another. The answer has warnings.</summary>
    Start,
    /// <summary>File and format. The answer has warnings, and lists the entities.</summary>
    Open,
    /// <summary>The dimension of the bodies to imprint on each other. The answer is like that to <see cref="Open"/>.</summary>
    Imprint,
    /// <summary>Dimension, tag and parameters. The answer has the coordinates.</summary>
    Evaluate,
    /// <summary>Curve, parameters and surface. The answer has the surface's parameters, or none.</summary>
    Reparametrize,
    /// <summary>Surface and parameters. The answer says of each pair whether it is within the trimming.</summary>
    Contains,
    /// <summary>The tags of solids. The answer has their volumes.</summary>
    Measure,
    /// <summary>
    /// Dimension and <see cref="Sizes"/>. Solids are meshed within the surface mesh that was made last. The answer has
    /// errors, nodes and elements.
    /// </summary>
    Generate,
    /// <summary>
    /// <see cref="Sizes"/>, points, and the triangles of a body's shells, the outer one first. The answer is like that to
    /// <see cref="Generate"/>.
    /// </summary>
    Fill,
    /// <summary>From the worker: the answer follows.</summary>
    Done,
    /// <summary>From the worker: a sentence follows.</summary>
    Failed,
    /// <summary>From the worker: a position follows, and the host answers with the size there.</summary>
    AskSize,
}

/// <summary>Numbers, arrays and text over a pair of pipes. Both ends are the same build on the same machine.</summary>
internal sealed class Channel(Stream from, Stream to) : IDisposable
{
    private const int BufferSize = 1 << 16;
    private readonly BufferedStream input = new(from, BufferSize), output = new(to, BufferSize);

    public Channel Put<T>(T value)
        where T : unmanaged
    {
        output.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));
        return this;
    }

    public Channel PutAll<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        Put(bytes.Length).output.Write(bytes);
        return this;
    }

    public Channel PutText(string text) => PutAll<char>(text);

    public Channel PutTexts(List<string> texts)
    {
        Put(texts.Count);
        texts.ForEach(text => PutText(text));
        return this;
    }

    public void Send() => output.Flush();

    public T Take<T>()
        where T : unmanaged
    {
        T value = default;
        input.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public unsafe T[] TakeAll<T>()
        where T : unmanaged
    {
        var values = new T[Take<int>() / sizeof(T)];
        input.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public string TakeText() => new(TakeAll<char>());

    public string[] TakeTexts() => [.. Enumerable.Range(0, Take<int>()).Select(_ => TakeText())];

    public void Dispose()
    {
        from.Dispose();
        to.Dispose();
    }
}
