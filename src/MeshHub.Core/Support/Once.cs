namespace MeshHub;

/// <summary>
/// A value that is made on first use, by one thread. Unlike <see cref="Lazy{T}"/> it does not remember a failure, so a mesh
/// that outlives a cancelled run can still derive what that run had begun to.
/// </summary>
internal sealed class Once<T>
{
    private readonly Lock gate = new();
    private volatile Func<T>? make;
    private T value = default!;

    public Once(Func<T> make) => this.make = make;

    public Once(T value) => this.value = value;

    public T Value => make is null ? value : Make();

    public bool IsMade => make is null;

    private T Make()
    {
        lock (gate)
        {
            if (make is { } pending)
            {
                value = pending();
                make = null;
            }
            return value;
        }
    }
}
