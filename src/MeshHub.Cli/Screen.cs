namespace MeshHub.Cli;

/// <summary>Fits text for people to the width of the terminal. Text that goes to a pipe or a file stays as it is.</summary>
internal static class Screen
{
    private const int Narrowest = 40, Hang = 4;

    /// <summary>The columns that a line of standard output may have.</summary>
    public static int OutputWidth => Console.IsOutputRedirected ? int.MaxValue : TerminalWidth();

    /// <summary>The same for standard error.</summary>
    public static int ErrorWidth => Console.IsErrorRedirected ? int.MaxValue : TerminalWidth();

    /// <summary>Breaks lines between words. The last column of a table goes on below itself, if that leaves it room.</summary>
    public static string Fit(string text, int width) =>
        text.Length <= width ? text : string.Join('\n', text.Split('\n').SelectMany(line => Broken(line, width)));

    private static IEnumerable<string> Broken(string line, int width)
    {
        int column = line.LastIndexOf("  ", StringComparison.Ordinal) + 2, margin = line.Length - line.TrimStart().Length;
        string indent = new(' ', column > margin + 2 && column <= width / 2 ? column : Math.Min(margin, Hang) + Hang);
        while (line.Length > width)
        {
            // A word that is longer than a line, as a path may be, is left whole so that it can be copied.
            int gap = line.LastIndexOf(' ', width) is var last && last > indent.Length ? last : line.IndexOf(' ', width);
            if (gap < 0)
                break;
            yield return line[..gap].TrimEnd();
            line = indent + line[gap..].TrimStart();
        }
        yield return line;
    }

    // A terminal that does not know its size says 0.
    private static int TerminalWidth() =>
        (int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int columns) ? columns : Console.WindowWidth) is
            > 0 and var width ? Math.Max(width, Narrowest) : int.MaxValue;
}
