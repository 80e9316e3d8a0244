using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Prints warnings as they come and, on a terminal, one self-erasing line of progress once a run has lasted long enough
/// to wonder about.
/// </summary>
internal sealed class ProgressLine : IProgress<RunProgress>, IDisposable
{
    private const int DelayMilliseconds = 400, TickMilliseconds = 100, BarWidth = 20;
    private readonly Lock gate = new();
    private readonly long started = Environment.TickCount64;
    private readonly Timer? timer;
    private RunProgress latest = new("");
    private int drawn;
    private bool ended;

    public ProgressLine(bool quiet) =>
        timer = quiet || Console.IsErrorRedirected ? null : new(_ => Draw(), null, DelayMilliseconds, TickMilliseconds);

    public void Report(RunProgress value)
    {
        lock (gate)
        {
            if (value.Warning is null)
            {
                latest = value;
                return;
            }
            Erase();
            Terminal.Warn(value.Warning);
        }
    }

    public void Dispose()
    {
        timer?.Dispose();
        lock (gate)
        {
            ended = true;
            Erase();
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (ended)
                return;
            long elapsed = Environment.TickCount64 - started;
            string step = Terminal.Plain(latest.Step.Length > 40 ? latest.Step[..37] + "..." : latest.Step);
            string bar = latest.Share is { } share
                ? $" [{new string('#', (int)(Math.Clamp(share, 0, 1) * BarWidth)),-BarWidth}]"
                : "";
            string line = $"{@"|/-\"[(int)(elapsed / TickMilliseconds % 4)]} {step}{bar} {elapsed / 1000.0:F1} s";
            Terminal.Draw("\r" + line.PadRight(drawn));
            drawn = line.Length;
        }
    }

    private void Erase()
    {
        if (drawn > 0)
            Terminal.Draw($"\r{new string(' ', drawn)}\r");
        drawn = 0;
    }
}
