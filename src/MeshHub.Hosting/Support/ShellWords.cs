namespace MeshHub.Hosting;

/// <summary>Writes a command so that a user can paste it into a shell, and the program gets the same words.</summary>
internal static class ShellWords
{
    public static string Join(IEnumerable<string> words) =>
        string.Join(' ', words.Select(word => OperatingSystem.IsWindows() ? ForWindows(word) : ForPosix(word)));

    /// <summary>A word for bash or zsh. Control characters, which do not survive being copied, are spelled as escapes.</summary>
    public static string ForPosix(string word) => IsPlain(word, "-_./:=,+@%") && word[0] != '=' ? word
        : !word.Any(IsControl) ? $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"
        : $"$'{string.Concat(word.Select(c => IsControl(c) || c is '\'' or '\\' ? $@"\x{(int)c:x2}" : $"{c}"))}'";

    /// <summary>A word for both cmd and PowerShell where one spelling serves both, and else for PowerShell.</summary>
    public static string ForWindows(string word) => IsPlain(word, @"-_./:=+\") ? word
        : !word.Any(c => "\"$`%“”„".Contains(c)) && !word.EndsWith('\\') ? $"\"{word}\""
        : $"'{string.Concat(word.Select(c => "'‘’‚‛".Contains(c) ? $"{c}{c}" : $"{c}"))}'";

    private static bool IsControl(char letter) => letter is < ' ' or '\x7F';

    private static bool IsPlain(string word, string signs) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || signs.Contains(letter));
}
