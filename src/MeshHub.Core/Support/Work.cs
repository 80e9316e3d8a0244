using System.Runtime.ExceptionServices;

namespace MeshHub;

/// <summary>
/// Parallel loops that obey the run's thread limit and cancellation. Work is cut by its size alone, never by the number
/// of threads, so a loop that keeps one result for each range gives the same answer at any thread count.
/// </summary>
public static class Work
{
    private const int DefaultRange = 16384;
    private static readonly AsyncLocal<Limits?> Current = new();

    /// <summary>The most threads a loop uses.</summary>
    public static int Threads => Current.Value?.Threads ?? Environment.ProcessorCount;

    /// <summary>The run's cancellation, for work that waits on something else.</summary>
    public static CancellationToken Cancellation => Current.Value?.Cancellation ?? default;

    /// <summary>Ends a long sequential loop when the run has been cancelled.</summary>
    public static void ThrowIfCancelled() => Current.Value?.Cancellation.ThrowIfCancellationRequested();

    /// <summary>Runs a few large tasks. If several fail, the exception is that of the first.</summary>
    public static void For(int count, Action<int> task)
    {
        int next = -1, failedAt = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        Lock gate = new();

        void Drain()
        {
            for (int i; (i = Interlocked.Increment(ref next)) < count && i < Volatile.Read(ref failedAt);)
            {
                try
                {
                    ThrowIfCancelled();
                    task(i);
                }
                catch (Exception error)
                {
                    lock (gate)
                    {
                        if (i < failedAt)
                            (failedAt, failure) = (i, ExceptionDispatchInfo.Capture(error));
                    }
                }
            }
        }

        // The caller works too, and calls off any helper that the pool has not started, so it never waits for a busy pool.
        var helpers = new Task[Math.Max(Math.Min(Threads, count) - 1, 0)];
        int[] claims = new int[helpers.Length];
        bool Claim(int helper) => Interlocked.Exchange(ref claims[helper], 1) == 0;
        Task Start(int helper) => Task.Run(() =>
        {
            if (Claim(helper))
                Drain();
        });

        for (int i = 0; i < helpers.Length; i++)
            helpers[i] = Start(i);
        Drain();
        for (int i = 0; i < helpers.Length; i++)
        {
            if (!Claim(i))
                helpers[i].Wait();
        }
        failure?.Throw();
    }

    /// <summary>
    /// Calls <paramref name="body"/> with the start and end of ranges that cover 0 to <paramref name="count"/>.
    /// </summary>
    public static void ForRanges(int count, Action<int, int> body, int rangeSize = DefaultRange) =>
        For(RangeCount(count, rangeSize), range => body(range * rangeSize, End(range, rangeSize, count)));

    /// <summary>One result for each range, in order.</summary>
    public static T[] MapRanges<T>(int count, Func<int, int, T> body, int rangeSize = DefaultRange)
    {
        var results = new T[RangeCount(count, rangeSize)];
        For(results.Length, range => results[range] = body(range * rangeSize, End(range, rangeSize, count)));
        return results;
    }

    /// <summary>Works out two things at once.</summary>
    internal static (TFirst First, TSecond Second) Both<TFirst, TSecond>(Func<TFirst> first, Func<TSecond> second)
    {
        (TFirst First, TSecond Second) results = default;
        For(2, task =>
        {
            if (task == 0)
                results.First = first();
            else
                results.Second = second();
        });
        return results;
    }

    /// <summary>Works on one thread fewer, so as not to slow a longer job that runs meanwhile and is mostly serial.</summary>
    internal static T Aside<T>(Func<T> work)
    {
        using IDisposable limits = KeepLimits();
        Limit(Math.Max(Threads - 1, 1), Cancellation);
        return work();
    }

    /// <summary>Sets the limits for the calling flow of control and all it starts.</summary>
    internal static void Limit(int threads, CancellationToken cancellation) => Current.Value = new(threads, cancellation);

    /// <summary>Puts the present limits back when the result is disposed.</summary>
    internal static IDisposable KeepLimits() => new Restorer(Current.Value);

    private static int RangeCount(int count, int rangeSize) => (int)(((long)count + rangeSize - 1) / rangeSize);

    private static int End(int range, int rangeSize, int count) => (int)Math.Min((range + 1L) * rangeSize, count);

    private sealed record Limits(int Threads, CancellationToken Cancellation);

    private sealed class Restorer(Limits? limits) : IDisposable
    {
        public void Dispose() => Current.Value = limits;
    }
}
