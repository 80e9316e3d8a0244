using System.Globalization;
using System.Numerics;
using System.Text;

namespace MeshHub.Tests;

/// <summary>Our parsing and formatting of numbers, with the base library as the judge.</summary>
public sealed class NumberTests
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    [Fact]
    public void RealsAreWrittenAsTheBaseLibraryWritesThemAndReadBackToTheBit() => Rounds.ForSeeds(2, random =>
    {
        double[] values = [.. Enumerable.Range(0, 60_000).Select(i => RandomReal(random, i))];
        string[] written = Written(text => text.Table(values, 1)).Split('\n')[..^1];
        Assert.Equal(values.Select(value => value.ToString(Invariant)), written);
        Assert.Equal(values.Select(Bits), written.Select(word => Bits(Parse(word))));
    });

    [Fact]
    public void EveryPowerOfTwoAndTenAndItsNeighboursReadBackToTheBit()
    {
        double[] values = [.. Enumerable.Range(-1074, 2098).Select(power => Math.ScaleB(1, power))
            .Concat(Enumerable.Range(-323, 632).Select(power => double.Parse($"1e{power}", Invariant)))
            .SelectMany(value => new[] { value, Math.BitDecrement(value), Math.BitIncrement(value), -value })
            .Concat([double.MaxValue, -0.0, double.NaN, double.PositiveInfinity, double.NegativeInfinity])];
        string[] written = Written(text => text.Table(values, 1)).Split('\n')[..^1];
        Assert.Equal(values.Select(Bits), written.Select(word => Bits(double.Parse(word, Invariant))));
        Assert.Equal(values.Select(Bits), written.Select(word => Bits(Parse(word))));
    }

    [Fact]
    public void AnyDigitsAreRoundedAsTheBaseLibraryRoundsThem() => Rounds.ForSeeds(2, random =>
    {
        string Digits(int most) => new(random.GetItems<char>("00123456789", random.Next(most)));
        for (int i = 0; i < 40_000; i++)
        {
            string exponent = random.Next(3) == 0 ? "" : $"e{random.Next(-345, 320)}";
            AssertParsed($"{(i % 2 == 0 ? "-" : "")}{random.Next(10)}{Digits(6)}.{Digits(22)}{exponent}");
        }
    });

    [Fact]
    public void TheMiddleOfTwoRealsGoesToTheEvenOne() => Rounds.ForSeeds(1, random =>
    {
        for (int i = 0; i < 10_000; i++)
        {
            int shift = random.Next(-4, 10);
            BigInteger odd = (2 * random.NextInt64(1L << 52, 1L << 53)) + 1;
            BigInteger middle = shift >= 0 ? odd << shift : odd * BigInteger.Pow(5, -shift);
            for (int nudge = -1; nudge <= 1; nudge++)
                AssertParsed($"{middle + nudge}e{Math.Min(shift, 0)}");
        }
    });

    [Fact]
    public void WholeNumbersOfEveryLengthAreWrittenAndReadBack() => Rounds.ForSeeds(1, random =>
    {
        long[] powers = [.. Enumerable.Range(0, 19).Select(power => (long)BigInteger.Pow(10, power))];
        long[] values = [long.MinValue, long.MaxValue, .. powers, .. powers.Select(power => power - 1),
            .. Enumerable.Range(0, 20_000).Select(_ => random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64))];
        string[] written = Written(text => text.Table(values, 1)).Split('\n')[..^1];
        Assert.Equal(values.Select(value => value.ToString(Invariant)), written);
        Assert.Equal(values, written.Select(word =>
            NumberText.TryParseInteger(Encoding.UTF8.GetBytes(word), out long n) ? n : 7));
    });

    [Theory]
    [InlineData("1.5D+03", 1500)]
    [InlineData("1d-2", 0.01)]
    [InlineData("1.5-300", 1.5e-300)]
    [InlineData("-.7e+2", -70)]
    [InlineData("+5.", 5)]
    [InlineData("5.0e-001", 0.5)]
    [InlineData("0,25", 0.25)]
    [InlineData("-1,5E+02", -150)]
    [InlineData("-inf", double.NegativeInfinity)]
    [InlineData("nan", double.NaN)]
    public void OtherSpellingsAreRead(string word, double expected) => Assert.Equal(expected, Parse(word));

    [Fact]
    public void WhatIsNoNumberIsRefused()
    {
        string[] words =
            ["", "-", ".", "e5", "1e", "1e+", "1.2.3", "1,", ",1", "1,000.5", "1-2", "0x10", "1.5f", "--1", "12345678:"];
        Assert.DoesNotContain(words, word => NumberText.TryParseReal(Encoding.UTF8.GetBytes(word), out _));
        Assert.DoesNotContain([.. words, "1.5", "9223372036854775808", "18446744073709551617"],
            word => NumberText.TryParseInteger(Encoding.UTF8.GetBytes(word), out _));
    }

    [Fact]
    public void RowsComeOutInOrderWhicheverThreadMadeThem() => Assert.Equal(
        string.Concat(Enumerable.Range(0, 50_000).Select(row => $"{row}\n")),
        Written(text => text.Rows(50_000, (part, start, end) =>
        {
            for (int row = start; row < end; row++)
                part.Number(row).Line();
        }, rangeSize: 300)));

    private static double RandomReal(Random random, int kind) => (kind % 4) switch
    {
        0 => BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48)),
        1 => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 24)),
        2 => Math.Round(1000 * (random.NextDouble() - 0.5), random.Next(9)),
        _ => (float)random.NextDouble(),
    };

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);

    private static void AssertParsed(string word) => Assert.True(Bits(double.Parse(word, Invariant)) == Bits(Parse(word)), word);

    private static double Parse(string word) =>
        NumberText.TryParseReal(Encoding.UTF8.GetBytes(word), out double value) ? value : throw new FormatException(word);

    private static string Written(Action<Emitter> write)
    {
        using var stream = new MemoryStream();
        var emitter = new Emitter(stream);
        write(emitter);
        emitter.Flush();
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
