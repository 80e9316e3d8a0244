using System.ComponentModel;
using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>Runs another program from an argument list, with no shell, and leaves nothing of it running.</summary>
internal static class ExternalProgram
{
    private const int KeptLines = 200, LongestLine = 1000;

    /// <summary>The exit status, or null if time ran out, and the last lines of both output streams.</summary>
    public static (int? Status, string[] Lines) Run(IReadOnlyList<string> command, string folder, TimeSpan limit,
        CancellationToken cancellation) => Run(command, folder, limit, null, cancellation);

    /// <summary>The same, for a caller that looks at all the output.</summary>
    /// <param name="command">The program and its arguments.</param>
    /// <param name="folder">Where it runs, and where a relative path to it starts.</param>
    /// <param name="limit">How long it may take.</param>
    /// <param name="read">Sees every line, one at a time.</param>
    /// <param name="cancellation">Ends it.</param>
    public static (int? Status, string[] Lines) Run(IReadOnlyList<string> command, string folder, TimeSpan limit,
        Action<string>? read, CancellationToken cancellation)
    {
        // The process API would look for a relative path in our own working directory.
        string program = Path.GetFileName(command[0]) == command[0] ? OnPath(command[0]) : Path.GetFullPath(command[0], folder);
        using Process process = Start(new(program, command.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        process.StandardInput.Close();
        Queue<string> lines = [];
        Task[] readers = [Keep(process.StandardOutput, lines, read), Keep(process.StandardError, lines, read)];
        bool ended;
        using (cancellation.Register(() => process.Kill(entireProcessTree: true)))
            ended = process.WaitForExit(limit);
        if (!ended)
            process.Kill(entireProcessTree: true);
        cancellation.ThrowIfCancellationRequested();

        // A child that the program left behind may hold the pipes open for ever.
        Task.WaitAll(readers, TimeSpan.FromSeconds(2));
        lock (lines)
            return (ended ? process.ExitCode : null, [.. lines]);
    }

    // Searches PATH alone: the process API would try the working directory first, where a stray file could stand in.
    private static string OnPath(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, OperatingSystem.IsWindows() && !Path.HasExtension(name)
            ? name + ".exe"
            : name)))
        .FirstOrDefault(File.Exists)
        ?? throw new MeshHubException($"there is no program '{name}' on PATH; for one beside the pipeline write './{name}'");

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new MeshHubException($"{start.FileName} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}",
                error);
        }
    }

    private static Task Keep(StreamReader reader, Queue<string> lines, Action<string>? read) => Task.Factory.StartNew(() =>
    {
        var line = new System.Text.StringBuilder();
        for (int letter = 0; letter >= 0;)
        {
            if ((letter = reader.Read()) is not (-1 or '\n' or '\r'))
            {
                line.Append((char)letter, line.Length < LongestLine ? 1 : 0);
                continue;
            }
            lock (lines)
            {
                if (line.ToString() is { Length: > 0 } text)
                {
                    lines.Enqueue(text);
                    read?.Invoke(text);
                }
                if (lines.Count > KeptLines)
                    lines.Dequeue();
            }
            line.Clear();
        }
    }, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
