using System.ComponentModel;
using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub.Cli;

/// <summary>
/// Standard output and standard error as streams that take UTF-8. A Windows console would read the bytes in its own code page,
/// so it is handed the text instead. The code page stays as it is, since the shell and the solvers share it.
/// </summary>
internal static class StandardStreams
{
    private const int Output = -11, Errors = -12;
    private const uint EscapeSequences = 4;

    public static Stream OpenOutput() =>
        OperatingSystem.IsWindows() && OpenConsole(Output) is { } console ? console : Console.OpenStandardOutput();

    public static Stream OpenError() =>
        OperatingSystem.IsWindows() && OpenConsole(Errors) is { } console ? console : Console.OpenStandardError();

    /// <summary>
    /// Whether a terminal on that stream would obey the escape sequences for colour. A Windows console has to be asked to.
    /// </summary>
    public static bool ObeysEscapes(bool isError) => !OperatingSystem.IsWindows() || TurnOnEscapes(isError ? Errors : Output);

    private static bool TurnOnEscapes(int which) => GetConsoleMode(GetStdHandle(which), out uint mode) &&
        ((mode & EscapeSequences) != 0 || SetConsoleMode(GetStdHandle(which), mode | EscapeSequences));

    private static DecodingStream? OpenConsole(int which)
    {
        nint handle = GetStdHandle(which);
        return GetConsoleMode(handle, out _) ? new(text => Write(handle, text)) : null;
    }

    private static void Write(nint console, string text)
    {
        for (int written; text.Length > 0; text = text[written..])
        {
            if (!WriteConsoleW(console, text, text.Length, out written, 0) || written == 0)
                throw new IOException(new Win32Exception().Message);
        }
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint console, out uint mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint console, uint mode);

    [DllImport("kernel32", CharSet = CharSet.Unicode, SetLastError = true)]
    private static extern bool WriteConsoleW(nint console, string text, int length, out int written, nint reserved);
}

/// <summary>Passes UTF-8 on as text, in pieces that a console takes, and never half a character.</summary>
internal sealed class DecodingStream(Action<string> write) : Stream
{
    private const int Piece = 4096;
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(byte[] buffer, int offset, int count)
    {
        Span<char> text = stackalloc char[Encoding.UTF8.GetMaxCharCount(Piece)];
        for (int done = 0; done < count; done += Piece)
        {
            int length = decoder.GetChars(buffer.AsSpan(offset + done, Math.Min(Piece, count - done)), text, flush: false);
            write(new(text[..length]));
        }
    }

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
