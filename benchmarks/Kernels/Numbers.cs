using System.Globalization;
using BenchmarkDotNet.Attributes;

namespace MeshHub.Kernels;

/// <summary>Parsing and formatting beside the base library's. Times are for one number.</summary>
public class Numbers
{
    private const int Count = 1 << 18;
    private readonly double[] reals = new double[Count];
    private readonly long[] integers = new long[Count];
    private readonly byte[] realText, integerText;

    public Numbers()
    {
        var random = new Random(1);
        for (int i = 0; i < Count; i++)
            (reals[i], integers[i]) = (random.NextDouble(), random.Next(1_000_000));
        using MemoryStream first = new(), second = new();
        new Emitter(first).Table(reals, Count).Flush();
        new Emitter(second).Table(integers, Count).Flush();
        (realText, integerText) = (first.ToArray(), second.ToArray());
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void ParseReals() => Scan(realText).ReadReals(reals);

    [Benchmark(OperationsPerInvoke = Count)]
    public void ParseRealsWithBaseLibrary()
    {
        int i = 0;
        foreach (Range word in ((ReadOnlySpan<byte>)realText).Split((byte)' '))
            reals[i++] = double.Parse(realText.AsSpan(word), NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void ParseIntegers() => Scan(integerText).ReadIntegers(integers);

    [Benchmark(OperationsPerInvoke = Count)]
    public void FormatReals() => new Emitter(Stream.Null).Table(reals, 3).Flush();

    [Benchmark(OperationsPerInvoke = Count)]
    public void FormatRealsWithBaseLibrary()
    {
        Span<byte> text = stackalloc byte[32];
        foreach (double value in reals)
            value.TryFormat(text, out _, default, CultureInfo.InvariantCulture);
    }

    [Benchmark(OperationsPerInvoke = Count)]
    public void FormatIntegers() => new Emitter(Stream.Null).Table(integers, 5).Flush();

    private static Scanner Scan(byte[] text) => new InputFile("numbers", new MemoryStream(text), Console.Error.WriteLine).Scan();
}
