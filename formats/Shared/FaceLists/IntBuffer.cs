using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>A list for millions of numbers. Its memory is not cleared, and at its exact size it is never copied.</summary>
internal sealed class IntBuffer(long capacity)
{
    private int[] items = Arrays.Allocate<int>(capacity);

    public int Count { get; private set; }

    public Span<int> Span => items.AsSpan(0, Count);

    /// <summary>Room for the next numbers, for the caller to fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Take(int count)
    {
        if (count > items.Length - Count)
            Grow(count);
        Count += count;
        return items.AsSpan(Count - count, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int value) => Take(1)[0] = value;

    /// <summary>The numbers. The buffer is used up.</summary>
    public int[] ToArray() => Count == items.Length ? items : Copy(Count);

    private void Grow(int count) => items = Copy(Math.Max((long)Count + count, Math.Min(2L * Count, Array.MaxLength)));

    private int[] Copy(long length)
    {
        int[] copy = Arrays.Allocate<int>(length);
        Span.CopyTo(copy);
        return copy;
    }
}
