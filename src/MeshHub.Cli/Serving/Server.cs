using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// <c>meshhub --serve VERSION</c>: the process behind the Python package. It answers the requests on its standard input in
/// their order, and ends when that closes, which it also does when Python is killed.
/// </summary>
/// <remarks>
/// Each request has the number of its "call" and says what to "do": one of <see cref="Operations"/>, or "drop", which frees
/// the mesh of an earlier call and gets no reply. "cancel" acts at once, and gets its reply when that call is over. The protocol
/// is private to one release.
/// </remarks>
internal sealed class Server(Pipes pipes, Session session) : IDisposable
{
    public const string Flag = "--serve";
    private const string Version = "1";

    // Memory goes back to the system in a pause, once meshes with this many points and cells have been dropped.
    private const long WorthCollecting = 500_000;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    // How long a cancelled call has to unwind. One that is stuck in a plugin is then left to itself.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly BlockingCollection<(Request Request, Call Call)> waiting = [];
    private readonly ConcurrentDictionary<long, CancellationTokenSource> unanswered = [];
    private long dropped;

    public static int Run(string version)
    {
        if (version != Version)
            throw new UsageException($"the Python package speaks version {version} of the protocol, and this MeshHub {Version}");
        using var pipes = new Pipes();
        using var session = new Session(new([]));
        using var server = new Server(pipes, session);

        // Ctrl-C is Python's, which cancels the call. Any other signal ends the work as the end of the input does.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => server.CancelAll());
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => server.CancelAll());
        new Thread(server.Listen) { IsBackground = true }.Start();
        server.Answer();
        return 0;
    }

    public void Dispose() => waiting.Dispose();

    private void Listen()
    {
        try
        {
            while (pipes.Receive() is { } request)
            {
                long number = request.Number("call")!.Value;
                string? verb = request.Text("do");
                if (verb == "cancel")
                    _ = unanswered.GetValueOrDefault(number)?.CancelAsync();
                waiting.Add((request, new(number, verb is "cancel" or "drop" ? default : (unanswered[number] = new()).Token)));
            }
        }
        catch (Exception error)
        {
            // Nothing says where the next request starts.
            Terminal.Error(Program.Describe(error));
        }
        CancelAll();
        waiting.CompleteAdding();
    }

    // Cancelling removes a run's unfinished files at once.
    private void CancelAll() =>
        Task.WaitAny([Task.WhenAll(unanswered.Values.Select(call => call.CancelAsync()))], Grace);

    private void Answer()
    {
        while (!waiting.IsCompleted)
        {
            if (!waiting.TryTake(out var next, dropped < WorthCollecting ? Timeout.InfiniteTimeSpan : Pause))
                Collect();
            else if (next.Request.Text("do") == "drop")
                dropped += session.Drop(next.Call.Number);
            else
                Answer(next.Request, next.Call);
        }
    }

    private void Collect()
    {
        if (!waiting.IsCompleted)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        dropped = 0;
    }

    private void Answer(Request request, Call call)
    {
        using Reply reply = Await(call, Task.Factory.StartNew(() => Operations.Answer(session, request, call),
            call.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        unanswered.TryRemove(call.Number, out _);
        reply.Json.WriteNumber("call", call.Number);
        reply.Json.WriteObjects("warnings", call.Warnings, warning =>
        {
            reply.Json.WriteString("text", warning.Text);
            reply.Json.WriteBoolean("loss", warning.IsLoss);
        });
        try
        {
            pipes.Send(reply);
        }
        catch (IOException)
        {
            // Python has gone, so the input is about to end.
        }
    }

    private static Reply Await(Call call, Task<Reply> work)
    {
        try
        {
            work.Wait(call.Cancellation);
            return work.Result;
        }
        catch (Exception error)
        {
            Task.WaitAny([work], Grace);
            Exception cause = error is AggregateException { InnerException: { } inner } ? inner : error;
            var reply = new Reply();
            reply.Json.WriteString("error", Program.Describe(cause));
            reply.Json.WriteBoolean("usage", cause is UsageException);
            Program.Trace(cause);
            return reply;
        }
    }
}
