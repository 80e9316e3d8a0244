using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace MeshHub.Tests;

public sealed class ScannerTests
{
    private const string Sample = "first line\nname Düse 1.5\n\n\t-2 3D0\n";

    [Fact]
    public void LongRunsOfNumbersAreReadAcrossBuffersAndThreads() => Rounds.ForSeeds(2, random =>
    {
        string[] blanks = [" ", " ", "\n", "\r\n", "\t", "   \n\n"];
        double[] reals = [.. Enumerable.Range(0, 120_000).Select(_ => random.NextDouble() - 0.5)],
            readReals = new double[reals.Length];
        long[] whole = [.. Enumerable.Range(0, 200_000).Select(_ => random.NextInt64() >> random.Next(64))];
        IEnumerable<string> words = reals.Select(value => value.ToString(CultureInfo.InvariantCulture))
            .Select(word =>
                random.Next(1000) == 0 ? word.Replace('.', ',') : word).Append("between").Concat(whole.Select(n => $"{n}"));
        using InputFile file = Open(Encoding.UTF8.GetBytes(string.Concat(words.Select(word => blanks[random.Next(6)] + word))));

        Scanner text = file.Scan();
        long[] readWhole = new long[whole.Length];
        text.ReadReals(readReals);
        text.Expect("between");
        text.ReadIntegers(readWhole);
        Assert.True(reals.SequenceEqual(readReals) && whole.SequenceEqual(readWhole));
        Assert.False(text.HasWord());
    });

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void AnErrorInALongRunNamesTheFirstBadLine(string lineEnd)
    {
        string text = string.Join(lineEnd, Enumerable.Range(1, 90_000).Select(line =>
            line is 70_001 or 89_000 ? "1 oops" : "1 2"));
        using InputFile file = Open(Encoding.UTF8.GetBytes(text));
        Assert.Equal("sample: line 70001: expected a number, found 'oops'",
            Assert.Throws<MeshHubException>(() => file.Scan().ReadReals(new double[180_000])).Message);
        Assert.Contains("truncated", Assert.Throws<MeshHubException>(() => file.Scan().CheckCount(1L << 40, 2, "nodes")).Message);
    }

    [Fact]
    public void EncodingsLineEndsAndGzipDoNotChangeTheText()
    {
        Encoding[] encodings =
            [new UTF8Encoding(false), Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode,
            new UnicodeEncoding(bigEndian: false, byteOrderMark: false), Encoding.UTF32];
        foreach (Encoding encoding in encodings)
        {
            foreach (string lineEnd in (string[])["\n", "\r\n", "\r"])
            {
                byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(Sample.Replace("\n", lineEnd))];
                AssertIsSample(Open(bytes));
                AssertIsSample(Open(Gzip(bytes)));
            }
        }
    }

    [Fact]
    public void AStreamThatCannotSeekIsRead() => AssertIsSample(new("pipe",
        new GZipStream(new MemoryStream(Gzip(Encoding.UTF8.GetBytes(Sample))), CompressionMode.Decompress), Assert.Fail));

    [Fact]
    public void GzipThatIsCutOffOrExpandsWithoutBoundIsRefused()
    {
        Assert.Contains("truncated", Assert.Throws<MeshHubException>(() =>
            Open(Gzip(Encoding.UTF8.GetBytes(Sample))[..^12])).Message);
        Assert.Contains("expands", Assert.Throws<MeshHubException>(() => Open(Gzip(new byte[100 << 20]))).Message);
    }

    [Fact]
    public void OffsetsBeyondFourGigabytesAreReached()
    {
        using var scratch = new Scratch();
        const long far = (1L << 32) + 5;
        using (FileStream sparse = File.Create(scratch["far"]))
        {
            sparse.Position = far;
            sparse.Write("12 0.5 x"u8);
        }
        using var file = InputFile.Open(scratch["far"], Assert.Fail);
        Scanner text = file.Scan();
        text.Position = far;
        Assert.Equal((12, 0.5, (byte)' '), (text.ReadInt(), text.ReadReal(), text.ReadBinary<byte>()));
        Assert.Contains($"byte {far + 7}", Assert.Throws<MeshHubException>(() => text.ReadBinary<int>()).Message);
    }

    private static void AssertIsSample(InputFile file)
    {
        using (file)
        {
            Scanner text = file.Scan();
            Assert.Equal("first line", TextDecoding.Decode(text.ReadLine()));
            text.Expect("NAME");
            Assert.Equal(("Düse", 1.5, false), (TextDecoding.Decode(text.ReadWord()), text.ReadReal(), text.HasWordOnLine()));
            Assert.Equal((-2, 3.0, false), (text.ReadInt(), text.ReadReal(), text.HasWord()));
        }
    }

    private static InputFile Open(byte[] bytes) => new("sample", new MemoryStream(bytes), Assert.Fail);

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal))
            zip.Write(bytes);
        return packed.ToArray();
    }
}
