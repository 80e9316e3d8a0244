using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using MeshHub.Hosting;
using Microsoft.Win32.SafeHandles;

namespace MeshHub.Cli;

/// <summary>
/// The two pipes to the program that is served. A message is the length of a JSON object in four bytes, that object, and
/// the raw values of its arrays in their order. An array stands in the JSON as
/// <c>{"$array": 0, "type": "int32", "shape": [8, 3]}</c>. All numbers are little-endian.
/// </summary>
internal sealed class Pipes : IDisposable
{
    public const string ArrayKey = "$array";
    private const int Piece = 1 << 20, Input = 0, Output = 1, Errors = 2;

    private readonly Stream requests, replies;
    private readonly byte[] incoming = new byte[Piece], outgoing = new byte[Piece];

    /// <summary>Takes over the standard streams. A plugin then prints to standard error, and reads nothing.</summary>
    public Pipes()
    {
        if (OperatingSystem.IsWindows())
        {
            (requests, replies) = (Console.OpenStandardInput(), Console.OpenStandardOutput());
            Console.SetIn(TextReader.Null);
            Console.SetOut(Console.Error);
            return;
        }
        (requests, replies) = (Detach(Input, FileAccess.Read), Detach(Output, FileAccess.Write));
        using SafeFileHandle nothing = File.OpenHandle("/dev/null");
        _ = DuplicateAs((int)nothing.DangerousGetHandle(), Input);
        _ = DuplicateAs(Errors, Output);
    }

    /// <summary>The next request, or null once the other program has gone.</summary>
    public Request? Receive()
    {
        try
        {
            requests.ReadExactly(incoming, 0, sizeof(int));
            byte[] text = new byte[BinaryPrimitives.ReadInt32LittleEndian(incoming)];
            requests.ReadExactly(text);
            JsonElement json = JsonElement.Parse(text);
            List<GivenArray> arrays = [];
            ReceiveArrays(json, arrays);
            return new(json, arrays);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Send(Reply reply)
    {
        ReadOnlySpan<byte> text = reply.Finish();
        byte[] head = new byte[sizeof(int) + text.Length];
        BinaryPrimitives.WriteInt32LittleEndian(head, text.Length);
        text.CopyTo(head.AsSpan(sizeof(int)));
        replies.Write(head);
        foreach (FlatArray array in reply.Arrays)
        {
            for (long start = 0, size = array.Type.Size(); start < array.Length; start += Piece / size)
            {
                Span<byte> raw = outgoing.AsSpan(0, (int)Math.Min(Piece, (array.Length - start) * size));
                array.Fill(start, raw);
                replies.Write(raw);
            }
        }
    }

    public void Dispose()
    {
        requests.Dispose();
        replies.Dispose();
    }

    private void ReceiveArrays(JsonElement json, List<GivenArray> arrays)
    {
        if (json.ValueKind == JsonValueKind.Array)
        {
            foreach (JsonElement item in json.EnumerateArray())
                ReceiveArrays(item, arrays);
        }
        else if (json.ValueKind == JsonValueKind.Object && !json.TryGetProperty(ArrayKey, out _))
        {
            foreach (JsonProperty member in json.EnumerateObject())
                ReceiveArrays(member.Value, arrays);
        }
        else if (json.ValueKind == JsonValueKind.Object)
        {
            arrays.Add(ReceiveArray(json.GetProperty("type").GetString()!,
                [.. json.GetProperty("shape").EnumerateArray().Select(length => length.GetInt32())]));
        }
    }

    private GivenArray ReceiveArray(string typeName, int[] shape)
    {
        bool isFlags = typeName == "bool";
        NumberType type = isFlags ? NumberType.UInt8 : Enum.Parse<NumberType>(typeName, ignoreCase: true);
        long length = shape.Aggregate(1L, (product, along) => product * along);
        long[] integers = Arrays.Allocate<long>(type.IsInteger() ? length : 0);
        double[] reals = Arrays.Allocate<double>(type.IsInteger() ? 0 : length);
        for (long start = 0, size = type.Size(); start < length; start += Piece / size)
        {
            int count = (int)Math.Min(Piece / size, length - start);
            Span<byte> raw = incoming.AsSpan(0, count * (int)size);
            requests.ReadExactly(raw);
            if (type.IsInteger())
                type.Widen(raw, integers.AsSpan((int)start, count));
            else
                type.Widen(raw, reals.AsSpan((int)start, count));
        }
        return new(shape, type, isFlags, new(reals, integers));
    }

    // A program that a plugin starts must not inherit the copy, or the caller would wait for it too after a crash here.
    private static FileStream Detach(int file, FileAccess access)
    {
        int copy = Duplicate(file);
        _ = Control(copy, OperatingSystem.IsLinux() ? 0x5451u : 0x20006601u /* FIOCLEX */);
        return new(new SafeFileHandle(copy, ownsHandle: true), access, bufferSize: 0);
    }

    [DllImport("libc", EntryPoint = "dup")]
    private static extern int Duplicate(int file);

    [DllImport("libc", EntryPoint = "dup2")]
    private static extern int DuplicateAs(int file, int copy);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int file, nuint request);
}
