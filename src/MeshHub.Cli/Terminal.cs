using System.Text;

namespace MeshHub.Cli;

/// <summary>The two output streams: data on standard output, everything else on standard error. Always UTF-8.</summary>
internal static class Terminal
{
    /// <summary>Whether to write nothing but errors, as on every rank of a distributed run but the first.</summary>
    public static bool IsMuted { get; set; }

    public static void Print(string text) => Write(Console.OpenStandardOutput(), text + "\n");

    /// <summary>Prints text for people to read, which may be broken into more lines.</summary>
    public static void Show(string text) => Print(Screen.Fit(text, Screen.OutputWidth));

    public static void Say(string text) => Draw(Screen.Fit(text, Screen.ErrorWidth) + "\n");

    /// <summary>Writes to standard error without ending the line.</summary>
    public static void Draw(string text) => Write(Console.OpenStandardError(), text);

    public static void Error(string message) => Write(Console.OpenStandardError(), $"error: {Plain(message)}\n", always: true);

    public static void Warn(string message) => Say("warning: " + Plain(message));

    /// <summary>Users' text on one line, with nothing in it that a terminal would obey.</summary>
    public static string Plain(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>
    /// Lines up rows of cells in columns, two spaces apart. A cell wider than the limit shifts only its own row.
    /// </summary>
    public static string Table(IEnumerable<string[]> rows, string indent = "", int widest = int.MaxValue)
    {
        string[][] all = [.. rows.Select(row => Array.ConvertAll(row, Plain))];
        int[] widths = new int[all.Length == 0 ? 0 : all.Max(row => row.Length)];
        foreach (string[] row in all)
        {
            for (int c = 0; c < row.Length - 1; c++)
                widths[c] = Math.Max(widths[c], row[c].Length <= widest ? row[c].Length : 0);
        }
        return string.Join('\n',
            all.Select(row => (indent + string.Join("  ", row.Select((cell, c) => cell.PadRight(widths[c])))).TrimEnd()));
    }

    private static void Write(Stream stream, string text, bool always = false)
    {
        using (stream)
            stream.Write(IsMuted && !always ? [] : Encoding.UTF8.GetBytes(text));
    }
}
