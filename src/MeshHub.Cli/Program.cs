using System.Runtime.InteropServices;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>The entry point: signals in, one error line and an exit status out.</summary>
internal static class Program
{
    private const int Failed = 1, WrongUsage = 2, Interrupted = 130;
    private const string InterruptedMessage = "interrupted; no unfinished output was written";

    // SIGXFSZ, which would end the process with its unfinished files in place. Ignored, it becomes an error of the write.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static int Main(string[] arguments)
    {
        // A self-contained MeshHub has no 'dotnet' beside it, so it starts the worker programs of plugins itself.
        if (arguments is ["--exec", var assembly])
            return AppDomain.CurrentDomain.ExecuteAssembly(assembly);
        if (!arguments.Contains("--distributed"))
            Warmup.Start(arguments);
        using PosixSignalRegistration? tooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        return arguments is [Server.Flag, var version] ? Serve(version) : RunCommandLine(arguments);
    }

    /// <summary>A failure as one line for the user.</summary>
    public static string Describe(Exception error) => error switch
    {
        MeshHubException => error.Message,
        OperationCanceledException => InterruptedMessage,
        OutOfMemoryException => "out of memory; nothing was written",
        IOException or UnauthorizedAccessException => error.Message,
        _ => $"internal error: {error.Message} ({error.GetType().Name}); set MESHHUB_DEBUG=1 for details",
    };

    /// <summary>Shows the stack of a failure, if the user has asked for that.</summary>
    public static void Trace(Exception error)
    {
        if (Environment.GetEnvironmentVariable("MESHHUB_DEBUG") == "1")
            Terminal.Say(error.ToString());
    }

    private static int Serve(string version)
    {
        try
        {
            return Server.Run(version);
        }
        catch (Exception error)
        {
            return Fail(error);
        }
    }

    private static int RunCommandLine(string[] arguments)
    {
        var cancellation = new CancellationTokenSource();

        // Cancelling removes the unfinished files and ends child processes. The run then has a moment to unwind, and is
        // ended anyway if it is blocked on a pipe or inside a plugin that never looks.
        void Cancel(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
            Task.Delay(TimeSpan.FromSeconds(2))
                .ContinueWith(_ => Environment.Exit(Fail(new OperationCanceledException())), TaskScheduler.Default);
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Cancel);
        try
        {
            if (!arguments.Contains("--distributed"))
                return Commands.Run(arguments, cancellation.Token);

            // Starting MPI first lets the ranks agree on one message even for a mistake on the command line.
            Terminal.IsMuted = Mpi.IsLaterRank;
            return Mpi.Ranks.Together(() => Commands.Run(arguments, cancellation.Token));
        }
        catch (OtherRankFailedException failure)
        {
            return failure.WrongUsage ? WrongUsage : Failed;
        }
        catch (Exception error)
        {
            return Fail(cancellation.IsCancellationRequested ? new OperationCanceledException(null, error) : error);
        }
    }

    private static int Fail(Exception error)
    {
        Terminal.Error(Describe(error));
        Trace(error);
        return error switch { UsageException => WrongUsage, OperationCanceledException => Interrupted, _ => Failed };
    }
}
