namespace MeshHub.Plugins.Everyday;

/// <summary>Fills an array on all threads.</summary>
internal static class Each
{
    /// <summary>The value for each index below a count.</summary>
    public static T[] Of<T>(int count, Func<int, T> value)
        where T : unmanaged
    {
        T[] values = Arrays.Allocate<T>(count);
        Work.ForRanges(count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                values[i] = value(i);
        });
        return values;
    }
}
