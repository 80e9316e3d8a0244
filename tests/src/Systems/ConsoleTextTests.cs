using System.Text;

namespace MeshHub.Tests;

public sealed class ConsoleTextTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100_000)]
    public void A_windows_console_gets_whole_characters_however_the_bytes_are_cut(int length)
    {
        string text = string.Concat(Enumerable.Repeat("Träger 壁 𝜎\n", 1000));
        List<string> pieces = [];
        using var console = new Cli.DecodingStream(pieces.Add);

        foreach (byte[] bytes in Encoding.UTF8.GetBytes(text).Chunk(length))
            console.Write(bytes);

        Assert.Equal(text, string.Concat(pieces));
        Assert.DoesNotContain(pieces, piece => piece is [.., var last] && char.IsHighSurrogate(last));
    }
}
