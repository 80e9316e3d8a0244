using System.ComponentModel;
using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>Runs another program from an argument list, with no shell, and leaves nothing of it running.</summary>
internal static class ExternalProgram
{
    private const int KeptLines = 200, LongestLine = 1000;

    // ERROR_BAD_EXE_FORMAT and ERROR_EXE_MACHINE_TYPE_MISMATCH, which is what Windows says of a script.
    private const int BadFormat = 193, WrongMachine = 216;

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
        string program = ProgramSearch.OfThisMachine().Require(command[0], folder);
        using Process process = Start(OperatingSystem.IsWindows() && BatchFile.Is(program)
            ? new(BatchFile.Interpreter, BatchFile.CommandLine(program, command.Skip(1), folder))
            : new(program, command.Skip(1)), folder);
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

    private static Process Start(ProcessStartInfo start, string folder)
    {
        start.WorkingDirectory = folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cause = OperatingSystem.IsWindows() && error.NativeErrorCode is BadFormat or WrongMachine
                ? "it is no program for this Windows; if it is a script, name its interpreter first, as in [python, solve.py]"
                : new Win32Exception(error.NativeErrorCode).Message;
            throw new MeshHubException($"{start.FileName} cannot be started: {cause}", error);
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
