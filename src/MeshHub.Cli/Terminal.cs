using System.Text;

namespace MeshHub.Cli;

/// <summary>The two output streams: data on standard output, everything else on standard error. Always UTF-8.</summary>
internal static class Terminal
{
    /// <summary>Whether to write nothing but errors, as on every rank of a distributed run but the first.</summary>
    public static bool IsMuted { get; set; }

    /// <summary>Prints text for programs to read, just as it is.</summary>
    public static void Print(string text) => Write(StandardStreams.OpenOutput(), text + "\n");

    /// <summary>Prints text for people to read, which may be coloured and broken into more lines.</summary>
    public static void Show(string text) =>
        Print(Inks.Render(Screen.Fit(text, Screen.OutputWidth), Screen.HasColour(onErrors: false)));

    /// <summary>The same on standard error.</summary>
    public static void Say(string text) => Draw(ForErrors(Screen.Fit(text, Screen.ErrorWidth)));

    /// <summary>Writes to standard error just as it is, without ending the line.</summary>
    public static void Draw(string text) => Write(StandardStreams.OpenError(), text);

    /// <summary>An error stays on one line, so that a command in it can be copied.</summary>
    public static void Error(string message) =>
        Write(StandardStreams.OpenError(), ForErrors($"{Ink.Bad.On("error:")} {Plain(message)}"), always: true);

    public static void Warn(string message) => Say($"{Ink.Warning.On("warning:")} {Plain(message)}");

    /// <inheritdoc cref="Inks.Plain"/>
    public static string Plain(string text) => Inks.Plain(text);

    /// <summary>Lines up rows of cells in columns, two spaces apart.</summary>
    /// <param name="rows">The cells, as plain text.</param>
    /// <param name="indent">What each line starts with.</param>
    /// <param name="widest">A cell that is wider shifts only its own row.</param>
    /// <param name="ink">The ink of a cell, by its row and column.</param>
    public static string Table(IEnumerable<string[]> rows, string indent = "", int widest = int.MaxValue,
        Func<int, int, Ink>? ink = null)
    {
        string Inked(string cell, int row, int column) => cell.Length == 0 ? "" : (ink?.Invoke(row, column) ?? Ink.None).On(cell);
        string[][] all = [.. rows.Select((row, r) => row.Select((cell, c) => Inked(cell, r, c)).ToArray())];
        int[] widths = new int[all.Length == 0 ? 0 : all.Max(row => row.Length)];
        foreach (string[] row in all)
        {
            for (int c = 0; c < row.Length - 1; c++)
                widths[c] = Math.Max(widths[c], Screen.Columns(row[c]) is var width && width <= widest ? width : 0);
        }
        return string.Join('\n',
            all.Select(row => (indent + string.Join("  ", row.Select((cell, c) => Screen.Padded(cell, widths[c])))).TrimEnd()));
    }

    private static string ForErrors(string text) => Inks.Render(text, Screen.HasColour(onErrors: true)) + "\n";

    private static void Write(Stream stream, string text, bool always = false)
    {
        using (stream)
            stream.Write(IsMuted && !always ? [] : Encoding.UTF8.GetBytes(text));
    }
}
