using System.Text;

namespace MeshHub.Cli;

/// <summary>How a piece of text stands out on a terminal.</summary>
internal enum Ink
{
    None,
    Heading,
    Name,
    Good,
    Warning,
    Bad,
}

/// <summary>
/// Colour in text. It is marked with noncharacters, which become escape sequences only as the text is written. Users' text is
/// cleaned of those and of all control characters, so it can neither colour nor command a terminal.
/// </summary>
internal static class Inks
{
    private const char FirstMark = '\uFDD0';

    // In the order of Ink. Only the basic colours, which the user's theme keeps readable on its background.
    private static readonly string[] Escapes = ["\e[0m", "\e[1m", "\e[36m", "\e[32m", "\e[1;33m", "\e[1;31m"];

    /// <summary>The text on one line, marked with the ink.</summary>
    public static string On(this Ink ink, string text) =>
        ink == Ink.None ? Plain(text) : $"{(char)(FirstMark + (int)ink)}{Plain(text)}{FirstMark}";

    /// <summary>Users' text on one line, with nothing in it that a terminal would obey.</summary>
    public static string Plain(string text) => string.Concat(text.Select(c => IsMark(c) || IsCommand(c) ? ' ' : c));

    /// <summary>Marked text as it is written: with or without colour, and with no other command but line ends.</summary>
    public static string Render(string text, bool inColour)
    {
        var result = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            if (!IsMark(c))
                result.Append(c != '\n' && IsCommand(c) ? ' ' : c);
            else if (inColour)
                result.Append(Escapes[c - FirstMark]);
        }
        return result.ToString();
    }

    public static bool IsMark(char c) => c >= FirstMark && c < FirstMark + Escapes.Length;

    // Beside the control characters, these break lines or turn the direction of the text that follows.
    private static bool IsCommand(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
