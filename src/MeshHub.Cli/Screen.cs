using System.Globalization;
using System.Runtime.InteropServices;

namespace MeshHub.Cli;

/// <summary>
/// What the terminal can show: its width, to which text for people is fitted, and whether it has colour. Text that goes to a pipe
/// or a file is neither broken nor coloured.
/// </summary>
internal static class Screen
{
    private const int Narrowest = 30, Hang = 4, LeastRoom = 28;

    /// <summary>The columns that a line of standard output may have.</summary>
    public static int OutputWidth => Console.IsOutputRedirected ? int.MaxValue : TerminalWidth(descriptor: 1);

    /// <summary>The same for standard error.</summary>
    public static int ErrorWidth => Console.IsErrorRedirected ? int.MaxValue : TerminalWidth(descriptor: 2);

    /// <summary>Set for a run that a program reads, as under <c>--json</c>.</summary>
    public static bool IsColourless { get; set; }

    public static bool HasColour(bool onErrors) => !IsColourless &&
        !(onErrors ? Console.IsErrorRedirected : Console.IsOutputRedirected) &&
        AllowsColour(Environment.GetEnvironmentVariable, OperatingSystem.IsWindows()) && StandardStreams.ObeysEscapes(onErrors);

    /// <summary>Whether the environment allows colour. Only a Windows console does not name its kind.</summary>
    public static bool AllowsColour(Func<string, string?> variable, bool isWindows) =>
        string.IsNullOrEmpty(variable("NO_COLOR")) && (variable("TERM") is [_, ..] kind ? kind != "dumb" : isWindows);

    /// <summary>The columns that text takes up. Accents and the marks of colour take none, and East Asian letters two.</summary>
    public static int Columns(ReadOnlySpan<char> text)
    {
        int columns = 0;
        foreach (char c in text)
        {
            columns += c < '\u0300' ? 1
                : Inks.IsMark(c) || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
                : IsWide(c) ? 2 : 1;
        }
        return columns;
    }

    public static string Padded(string text, int columns) => text + new string(' ', Math.Max(columns - Columns(text), 0));

    /// <summary>
    /// Breaks lines between words. The last column of a table goes on below itself, or starts on a line of its own if that would
    /// leave it too little room.
    /// </summary>
    public static string Fit(string text, int width) =>
        width == int.MaxValue ? text : string.Join('\n', text.Split('\n').SelectMany(line => Fitted(line, width)));

    /// <summary>Breaks a paragraph for standard output, with no indent.</summary>
    public static string Paragraph(string text) => string.Join('\n', Broken(text, 0, OutputWidth));

    private static IEnumerable<string> Fitted(string line, int width)
    {
        if (Columns(line) <= width)
            return [line];
        int margin = line.Length - line.TrimStart().Length, last = line.LastIndexOf("  ", StringComparison.Ordinal) + 2;
        int hang = Math.Min(margin, Hang) + Hang, column = Columns(line.AsSpan(0, last));
        return last <= margin + 2 ? Broken(line, hang, width)
            : width - column >= Math.Min(LeastRoom, width / 2) ? Broken(line, column, width)
            : Broken(line[..last].TrimEnd(), hang, width).Concat(Broken(new string(' ', hang) + line[last..], hang, width));
    }

    private static IEnumerable<string> Broken(string line, int indent, int width)
    {
        while (Columns(line) > width && BreakOf(line, indent, width) is > 0 and var end)
        {
            yield return line[..end].TrimEnd();
            line = new string(' ', indent) + line[end..].TrimStart();
        }
        yield return line;
    }

    // The last gap that fits, or else the end of a choice in a|b|c. A word that is longer than a line, as a path may be, is left
    // whole so that it can be copied.
    private static int BreakOf(string line, int indent, int width)
    {
        int gap = 0, bar = 0, first = line.Length - line.TrimStart().Length;
        for (int at = first, columns = first; at < line.Length; columns += Columns(line.AsSpan(at++, 1)))
        {
            if (columns > width && Math.Max(gap, bar) > 0)
                break;
            if (line[at] == ' ' && columns > indent)
                gap = at;
            else if (line[at] == '|' && columns < width && at + 1 < line.Length)
                bar = at + 1;
        }
        return gap > 0 ? gap : bar;
    }

    // A letter beyond 16 bits counts two by its two halves.
    private static bool IsWide(char c) => c is (>= '\u1100' and <= '\u115F') or (>= '\u2E80' and <= '\uA4CF')
        or (>= '\uAC00' and <= '\uD7A3') or (>= '\uF900' and <= '\uFAFF') or (>= '\uFF01' and <= '\uFF60');

    // A terminal that does not know its size says 0. A Windows console starts a new line when its last column is written.
    private static int TerminalWidth(int descriptor) =>
        (int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int columns) ? columns : WindowWidth(descriptor)) is
            > 0 and var width ? Math.Max(width, Narrowest) - (OperatingSystem.IsWindows() ? 1 : 0) : int.MaxValue;

    private static int WindowWidth(int descriptor)
    {
        // Console does not ask standard error, which may be the only stream on the terminal.
        const int GetWindowSize = 0x5413;
        ushort[] size = new ushort[4];
        if (OperatingSystem.IsLinux() && Control(descriptor, GetWindowSize, size) == 0)
            return size[1];
        try
        {
            return Console.WindowWidth;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, [Out] ushort[] size);
}
