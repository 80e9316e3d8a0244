using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// Prints warnings and finished steps as they come and, on a terminal, one self-erasing line of progress once a run has
/// lasted long enough to wonder about.
/// </summary>
internal sealed class ProgressLine : IProgress<RunProgress>, IDisposable
{
    private const int DelayMilliseconds = 400, TickMilliseconds = 100, BarWidth = 20, LeastWidthForBar = 50, WidestStep = 40;
    private readonly Lock gate = new();
    private readonly long started = Environment.TickCount64;
    private readonly Timer? timer;
    private RunProgress latest = new("");
    private int drawn;
    private bool ended;

    public ProgressLine(bool quiet) =>
        timer = quiet || Console.IsErrorRedirected ? null : new(_ => Draw(), null, DelayMilliseconds, TickMilliseconds);

    /// <summary>Gets each step as it ends, while the line is out of the way.</summary>
    public Action<StepSummary>? Finished { get; init; }

    public void Report(RunProgress value)
    {
        lock (gate)
        {
            if (value is { Warning: null, Finished: null })
            {
                latest = value;
                return;
            }
            Erase();
            if (value.Warning is not null)
                Terminal.Warn(value.Warning);
            else
                Finished?.Invoke(value.Finished!);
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
            int width = Screen.ErrorWidth;
            string bar = latest.Share is { } share && width >= LeastWidthForBar
                ? $" [{new string('#', (int)(Math.Clamp(share, 0, 1) * BarWidth)),-BarWidth}]"
                : "";
            string end = $"{bar} {elapsed / 1000.0:F1} s";

            // A line that reaches the last column is wrapped, and could not be erased.
            string step = Shortened(Terminal.Plain(latest.Step), Math.Min(WidestStep, width - end.Length - 3));
            string line = $"{@"|/-\"[(int)(elapsed / TickMilliseconds % 4)]} {step}{end}";
            Terminal.Draw("\r" + Screen.Padded(line, drawn));
            drawn = Screen.Columns(line);
        }
    }

    private static string Shortened(string text, int columns) => Screen.Columns(text) <= columns
        ? text
        : string.Concat(text.TakeWhile((_, i) => Screen.Columns(text.AsSpan(0, i + 1)) <= columns - 3)) + "...";

    private void Erase()
    {
        if (drawn > 0)
            Terminal.Draw($"\r{new string(' ', drawn)}\r");
        drawn = 0;
    }
}
