using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>
/// Holds an <c>output</c> block of the manual to what its commands print. Times, the widths of columns and the last digits of
/// reals do not count, and one line "..." stands for the lines that are left out. Under scripts/update-docs a stale block is
/// rewritten instead.
/// </summary>
internal static partial class ShownOutput
{
    private const string Gap = "...";

    // A solver's results differ a little from one processor to another.
    private const double Tolerance = 1e-4;

    private static readonly Lock Rewriting = new();

    /// <summary>Checks the block that has this place, from 0, among the output blocks of a page.</summary>
    public static void Check(string page, int place, string printed)
    {
        lock (Rewriting)
        {
            string path = Path.Combine(Product.Root, page), text = File.ReadAllText(path);
            Capture block = Block().Matches(text)[place].Groups["lines"];
            string fresh = string.Join('\n', Shortened(Lines(printed), like: Lines(block.Value))) + "\n";
            bool agrees = Words(fresh).SequenceEqual(Words(block.Value), EqualityComparer<string>.Create(Agree));
            if (IsSet("MESHHUB_UPDATE_DOCS") && (!agrees || IsSet("MESHHUB_UPDATE_TIMES")))
                File.WriteAllText(path, text[..block.Index] + fresh + text[(block.Index + block.Length)..]);
            else
                Assert.True(agrees, $"{page} shows\n{block.Value}but gets\n{fresh}Run scripts/update-docs, and reread the page.");
        }
    }

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) == "1";

    private static string[] Lines(string text) => [.. text.TrimEnd().Split('\n').Select(line => line.TrimEnd())];

    private static string[] Shortened(string[] lines, string[] like)
    {
        int head = Array.IndexOf(like, Gap), tail = like.Length - head - 1;
        return head < 0 || head + tail >= lines.Length ? lines : [.. lines[..head], Gap, .. lines[^tail..]];
    }

    private static string[] Words(string text) => Regex.Split(Regex.Replace(text, @"\b\d+\.\d+ s\b", "time"), @",? +|(\n)");

    private static bool Agree(string a, string b) =>
        a == b || (Real(a) is { } x && Real(b) is { } y && Math.Abs(x - y) <= Tolerance * Math.Abs(x));

    private static double? Real(string word) =>
        word.Contains('.') && double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : null;

    [GeneratedRegex("^```output\n(?<lines>.*?)^```$", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();
}
