namespace MeshHub.Formats.Gmsh;

/// <summary>
/// The elements of one type so far: nodes in our order, numbers, and the index of each one's <see cref="Owner"/>.
/// </summary>
internal sealed class ElementList(ElementType type)
{
    public ElementType Type => type;

    public int Count { get; set; }

    public int[] Nodes { get; private set; } = [];

    public long[] Numbers { get; private set; } = [];

    public int[] Owners { get; private set; } = [];

    /// <summary>
    /// Makes room for more. Growth stops at the most that can still come, so the last and usually largest list of a
    /// file ends at its exact size and is never copied again.
    /// </summary>
    public void Reserve(int more, long mostToCome)
    {
        if (more > Numbers.Length - Count)
            Resize(Count + Math.Max(more, Math.Min(3L * Count, mostToCome)));
    }

    public void TrimNodes()
    {
        if (Count * type.NodeCount < Nodes.Length)
            Nodes = Nodes[..(Count * type.NodeCount)];
    }

    /// <summary>Keeps the given elements, in that order.</summary>
    public void Keep(int[] elements) => (Nodes, Numbers, Owners, Count) = (
        Arrays.Gather<int>(Nodes, elements, type.NodeCount),
        Arrays.Gather<long>(Numbers, elements),
        Arrays.Gather<int>(Owners, elements),
        elements.Length);

    private void Resize(long capacity)
    {
        (int[] nodes, long[] numbers, int[] owners) = (Nodes, Numbers, Owners);
        (Nodes, Numbers, Owners) =
            (Arrays.Allocate<int>(capacity * type.NodeCount), Arrays.Allocate<long>(capacity), Arrays.Allocate<int>(capacity));
        Array.Copy(nodes, Nodes, Count * type.NodeCount);
        Array.Copy(numbers, Numbers, Count);
        Array.Copy(owners, Owners, Count);
    }
}
