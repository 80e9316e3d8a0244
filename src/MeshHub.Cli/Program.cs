using System.Runtime.InteropServices;

namespace MeshHub.Cli;

/// <summary>The entry point: signals in, one error line and an exit status out.</summary>
internal static class Program
{
    private const int Failed = 1, WrongUsage = 2, Interrupted = 130;

    private static int Main(string[] arguments)
    {
        using var cancellation = new CancellationTokenSource();

        // The first signal lets the run unwind and remove its unfinished files; a second one ends the process.
        void Cancel(PosixSignalContext signal)
        {
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);
        try
        {
            return Commands.Run(arguments, cancellation.Token);
        }
        catch (Exception error)
        {
            Terminal.Error(error switch
            {
                MeshHubException => error.Message,
                OperationCanceledException => "interrupted; nothing was written",
                OutOfMemoryException => "out of memory; nothing was written",
                _ => $"internal error: {error.Message} ({error.GetType().Name}); set MESHHUB_DEBUG=1 for details",
            });
            if (Environment.GetEnvironmentVariable("MESHHUB_DEBUG") == "1")
                Terminal.Say(error.ToString());
            return error switch { UsageException => WrongUsage, OperationCanceledException => Interrupted, _ => Failed };
        }
    }
}
