namespace MeshHub;

// Long runs of numbers.
public sealed partial class Scanner
{
    /// <summary>Fills the span with the next words as reals.</summary>
    public void ReadReals(Span<double> values)
    {
        foreach (ref double value in values)
            value = ReadReal();
    }

    /// <summary>Fills the span with the next words as whole numbers.</summary>
    public void ReadIntegers(Span<long> values)
    {
        foreach (ref long value in values)
            value = ReadInteger();
    }
}
