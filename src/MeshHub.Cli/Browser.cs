using System.ComponentModel;
using System.Diagnostics;

namespace MeshHub.Cli;

/// <summary>
/// Opens a page with the programs that BROWSER names, or else with the desktop's. No shell is involved, and a program gets
/// the page as one word, a file: address, so that nothing in a file's name can be taken for a command or an option.
/// </summary>
internal static class Browser
{
    // A program that has not failed by then is the browser itself, which runs until the user closes it.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private static bool HasDisplay =>
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() || Variable("DISPLAY") + Variable("WAYLAND_DISPLAY") != "";

    /// <summary>Opens an HTML file, given by its full path. Returns null, or why it could not.</summary>
    public static string? Open(string page, CancellationToken cancellation)
    {
        string address = AddressOf(page);
        List<ProcessStartInfo> programs = [.. Variable("BROWSER")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(entry => Named(entry, address))];
        if (HasDisplay)
        {
            programs.Add(OperatingSystem.IsWindows()
                ? new(page) { UseShellExecute = true }
                : new(OperatingSystem.IsMacOS() ? "open" : "xdg-open", [address]));
        }

        List<string> failures = [];
        foreach (ProcessStartInfo program in programs)
        {
            if (Start(program, cancellation) is not { } failure)
            {
                failures.ForEach(earlier => Terminal.Warn($"BROWSER: {earlier}"));
                return null;
            }
            failures.Add(failure);
        }
        return failures.Count > 0 ? string.Join(", and ", failures) : "there is no display, and BROWSER is not set";
    }

    private static string Variable(string name) => Environment.GetEnvironmentVariable(name) ?? "";

    // Uri would take a % in a name for an escape that is already there.
    private static string AddressOf(string page)
    {
        string path = string.Join('/', page.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
        return page.StartsWith(@"\\", StringComparison.Ordinal) ? $"file:{path}"
            : $"file:///{path.TrimStart('/').Replace("%3A", ":", StringComparison.Ordinal)}";
    }

    // An entry is the path of a program, or a program with arguments, among which %s may stand for the page.
    private static ProcessStartInfo Named(string entry, string address)
    {
        string path = entry.Trim('"');
        string[] words = File.Exists(path) ? [path] : entry.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new(words[0], words.Skip(1).Any(word => word.Contains("%s", StringComparison.Ordinal))
            ? words[1..].Select(word => word.Replace("'%s'", "%s", StringComparison.Ordinal)
                .Replace("\"%s\"", "%s", StringComparison.Ordinal).Replace("%s", address, StringComparison.Ordinal))
            : [.. words[1..], address]);
    }

    private static string? Start(ProcessStartInfo program, CancellationToken cancellation)
    {
        try
        {
            // Without a display the browser may be one that needs the terminal until it ends.
            using var process = Process.Start(program);
            bool ended = process?.WaitForExitAsync(cancellation)
                .Wait(HasDisplay ? Patience : Timeout.InfiniteTimeSpan, cancellation) == true;
            return ended && process!.ExitCode != 0 ? $"{program.FileName} ended with status {process.ExitCode}" : null;
        }
        catch (Win32Exception)
        {
            return program.UseShellExecute ? "no program is set up for .html files" : $"{program.FileName} could not be started";
        }
    }
}
