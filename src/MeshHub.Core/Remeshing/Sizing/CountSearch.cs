namespace MeshHub;

/// <summary>Finds the interpolation error that gives a number of cells, by the secant method on their logarithms.</summary>
internal sealed class CountSearch(int target, double firstError, int dimension)
{
    private const int MostTrials = 5;

    // As shares of the target: a miss that ends the search, and one that the user is told of.
    private const double Near = 0.05, Far = 0.15;

    private int trials;
    private double lastError;

    /// <summary>The error to try, and in the end that of the last trial.</summary>
    public double Error { get; private set; } = firstError;

    /// <summary>The cells that the last trial made.</summary>
    public int Count { get; private set; }

    public bool HasMissed => Math.Abs(Count - target) > Far * target;

    /// <summary>Tells the user how the search has ended.</summary>
    public void Report(IStageContext context)
    {
        context.Note("error", Error);
        if (HasMissed)
        {
            context.Warn($"made {Count:N0} {(dimension == 2 ? "faces" : "solids")} for a target of {target:N0}: " +
                "sizes, features or limits allow no closer");
        }
    }

    /// <summary>Takes the count that <see cref="Error"/> gave, and says whether there is a better error to try.</summary>
    public bool TriesAgain(int count)
    {
        // The count falls with this power of the error where nothing else sets the size, and else more slowly.
        double free = dimension / 2.0;
        double power = trials == 0 ? 0.8 * free : Math.Log((double)count / Count) / Math.Log(lastError / Error);
        Count = count;
        if (++trials == MostTrials || Math.Abs(count - target) <= Near * target || count == 0 || Math.Abs(power) < 0.01 * free)
            return false;
        lastError = Error;
        Error *= Math.Pow((double)count / target, 1 / Math.Clamp(power, free / 4, 2 * free));
        return true;
    }
}
