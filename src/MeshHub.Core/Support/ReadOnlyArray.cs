using System.Collections;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A flat array that nobody changes any more. Unlike a span it can be stored and captured by a lambda; the default value
/// is empty. Converting an array to it copies nothing, so the giver must stop writing to that array.
/// </summary>
[CollectionBuilder(typeof(ReadOnlyArray), nameof(ReadOnlyArray.Create))]
public readonly struct ReadOnlyArray<T> : IReadOnlyList<T>
{
    private readonly T[]? items;

    private ReadOnlyArray(T[]? items) => this.items = items;

    /// <summary>The number of items.</summary>
    public int Length => items?.Length ?? 0;

    /// <summary>Whether there are no items.</summary>
    public bool IsEmpty => Length == 0;

    /// <summary>The items, for tight loops.</summary>
    public ReadOnlySpan<T> Span => items;

    /// <summary>What all views of one array share, as a key for what is known of it.</summary>
    internal object? Identity => items;

    int IReadOnlyCollection<T>.Count => Length;

    /// <inheritdoc/>
    public T this[int index] => items![index];

    /// <summary>Takes over an array.</summary>
    public static implicit operator ReadOnlyArray<T>(T[]? items) => new(items);

    /// <summary>The items as a span.</summary>
    public static implicit operator ReadOnlySpan<T>(ReadOnlyArray<T> array) => array.items;

    /// <summary>A copy that may be changed.</summary>
    public T[] ToArray() => Span.ToArray();

    /// <summary>Whether both are views of one and the same array.</summary>
    public bool IsSameAs(ReadOnlyArray<T> other) => ReferenceEquals(items, other.items);

    /// <summary>Enumerates without allocating.</summary>
    public Enumerator GetEnumerator() => new(items ?? []);

    IEnumerator<T> IEnumerable<T>.GetEnumerator() => ((IEnumerable<T>)(items ?? [])).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => (items ?? []).GetEnumerator();

    /// <summary>Steps through the items.</summary>
    public struct Enumerator
    {
        private readonly T[] items;
        private int index = -1;

        internal Enumerator(T[] items) => this.items = items;

        /// <summary>The present item.</summary>
        public readonly T Current => items[index];

        /// <summary>Moves to the next item, if there is one.</summary>
        public bool MoveNext() => ++index < items.Length;
    }
}

/// <summary>Lets collection expressions make a <see cref="ReadOnlyArray{T}"/>.</summary>
public static class ReadOnlyArray
{
    /// <summary>Copies the items.</summary>
    public static ReadOnlyArray<T> Create<T>(ReadOnlySpan<T> items) => items.ToArray();
}
