namespace MeshHub.Hosting;

/// <summary>
/// The command line that has cmd.exe run a .bat or .cmd file. It reads that line as a script, by other rules than programs use
/// for their arguments. So each word is quoted for cmd.exe, and one that quotes cannot keep as it is gets refused.
/// </summary>
internal static class BatchFile
{
    private const int LongestLine = 8000;

    /// <summary>The system's own, since COMSPEC may name a shell with other rules.</summary>
    public static string Interpreter => Path.Combine(Environment.SystemDirectory, "cmd.exe");

    public static bool Is(string program) => Path.GetExtension(program).ToLowerInvariant() is ".bat" or ".cmd";

    /// <summary>The arguments of <see cref="Interpreter"/>, for a script that is to run in a folder.</summary>
    public static string CommandLine(string script, IEnumerable<string> arguments, string folder)
    {
        // It would go on in the Windows folder, with no more than a remark.
        if (folder.StartsWith(@"\\", StringComparison.Ordinal))
            throw Refusal(script, $"cmd.exe cannot work in the network folder {folder}; give the share a drive letter");
        string line = string.Join(' ', arguments.Prepend(script).Select(word => Quoted(word, script)));
        if (line.Length > LongestLine)
            throw Refusal(script, $"its command has {line.Length} characters, and cmd.exe takes about {LongestLine}");

        // No start-up commands from the registry, no !variables!, and only the outermost quotes are taken off.
        return $"/d /e:on /v:off /s /c \"{line}\"";
    }

    // A plain word stays bare, since a script's %1 keeps the quotes, and its tests for an option would not expect them.
    private static string Quoted(string word, string script)
    {
        if (word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || @"#$*+-./:?@\_".Contains(letter)))
            return word;
        string? fault = word.Contains('"') ? "a quotation mark"
            : word.Contains('%') ? "a % sign"
            : word.Any(char.IsControl) ? "a line break or another control character"
            : word.EndsWith('\\') ? "a backslash at its end" : null;
        return fault is null ? $"\"{word}\"" : throw Refusal(script,
            $"'{word}' has {fault}, which would not reach a batch file as text; change it, or call the program itself");
    }

    private static MeshHubException Refusal(string script, string cause) => new($"{script} cannot be started: {cause}");
}
