namespace MeshHub.Formats.Gmsh;

/// <summary>Reads the element sections into one <see cref="ElementList"/> for each type.</summary>
internal sealed class ElementReader(MshInput input, NodeReader nodes, EntityTable entities)
{
    private readonly ElementList?[] byCode = new ElementList?[ElementType.CodeLimit];

    // Before version 4 each element says how long it is, so the section is parsed through a window of whole numbers.
    private long[] window = [];
    private int at, filled;
    private long windowStart;
    private int carried;

    public int Sections { get; private set; }

    /// <summary>The lists, in the order their types first came.</summary>
    public List<ElementList> Lists { get; } = [];

    public void Read(bool version1)
    {
        Sections++;
        if (input.Version >= 40)
            ReadBlocks();
        else
            ReadTagged(input.CountLine(4, "elements"), version1);
    }

    private void ReadBlocks()
    {
        int blocks = input.Count(4, "element blocks");
        long left = input.Count(2, "elements");
        if (input.Version == 41)
            _ = (input.Size(), input.Size());
        for (; blocks > 0; blocks--)
        {
            int first = input.Int(), second = input.Int(), code = input.Int();
            ElementList list = ListOf(code) ?? throw input.Text.Error(Unsupported(code));
            int width = 1 + list.Type.NodeCount, count = input.Count(width, "elements");
            Owner owner = entities.OfBlock(list.Type.Dimension, input.Version == 41 ? second : first);
            list.Reserve(count, left);
            list.Owners.AsSpan(list.Count, count).Fill(owner.Index);
            left -= count;
            for (int rows; count > 0; count -= rows)
            {
                rows = Math.Min(count, MshInput.Batch / width);
                (windowStart, carried) = (input.Text.Position, 0);
                Append(list, input.Tags(rows * width), 0, 1);
            }
        }
    }

    // A version 1 element is: number, type, physical, entity, node count, nodes. One of version 2 is: number, type, tag
    // count, tags, nodes; in a binary file a header gives the type and tag count for a run of them.
    private void ReadTagged(int count, bool version1)
    {
        bool binary = input.Binary;
        int least = binary ? 2 : 4;
        long code = 0, tagCount = 0, run = 0, lastPhysical = 0, lastEntity = 0, lastPartition = 0;
        Owner? owner = null;
        window = Arrays.Allocate<long>(Math.Min(MshInput.Batch, input.Text.Remaining + 16));
        (at, filled) = (0, 0);
        for (int left = count; left > 0; left--, run--)
        {
            // The window never takes more than the elements still to come must have, so it stops at the section's end.
            long later = (left - 1L) * least;
            if (!binary || run == 0)
            {
                Need(3, later);
                (code, run, tagCount) = binary
                    ? (window[at], window[at + 1], window[at + 2])
                    : (window[at + 1], 1, version1 ? 2 : window[at + 2]);
                if (run < 1 || run > left || tagCount is < 0 or > 10_000)
                    throw ErrorAt(at, binary
                        ? $"a run of {run} elements with {tagCount} tags is impossible"
                        : $"an element cannot have {tagCount} tags");
                at += binary ? 3 : 0;
            }
            ElementList list = ListOf(code) ?? throw ErrorAt(at, Unsupported(code));
            int firstTag = binary ? 1 : version1 ? 2 : 3, firstNode = version1 ? 5 : firstTag + (int)tagCount;
            int width = firstNode + list.Type.NodeCount;
            Need(width, later);

            ReadOnlySpan<long> tags = window.AsSpan(at + firstTag, (int)tagCount);
            long physical = tags.Length > 0 ? tags[0] : 0, entity = tags.Length > 1 ? tags[1] : 0;
            long partition = tags.Length > 3 && input.Version >= 22
                ? tags[3]
                : tags.Length > 2 && input.Version < 22 ? tags[2] : 0;
            if (owner?.Dimension != list.Type.Dimension || physical != lastPhysical || entity != lastEntity ||
                partition != lastPartition)
            {
                if (physical != (int)physical || entity != (int)entity || partition != (int)partition)
                    throw ErrorAt(at, $"element {window[at]} has a tag that is too large");
                owner = entities.OfTags(list.Type.Dimension, (int)entity, (int)physical, (int)partition);
                (lastPhysical, lastEntity, lastPartition) = (physical, entity, partition);
            }
            list.Reserve(1, left);
            list.Owners[list.Count] = owner.Index;
            Append(list, window.AsSpan(at, width), at, firstNode);
            at += width;
        }
    }

    // Rows are a number, something else up to firstNode, and the nodes. They start at that offset in the window.
    private void Append(ElementList list, ReadOnlySpan<long> rows, int offset, int firstNode)
    {
        int[] places = list.Type.FilePlaces, connectivity = list.Nodes;
        long[] numbers = list.Numbers;
        int count = list.Count, next = count * places.Length;
        ulong inOrder = (ulong)nodes.InOrder;
        for (int row = 0; row < rows.Length; row += firstNode + places.Length)
        {
            numbers[count++] = rows[row];
            foreach (int place in places)
            {
                long node = rows[row + firstNode + place];
                int point = (ulong)(node - 1) < inOrder ? (int)node - 1 : nodes.IndexOf(node);
                connectivity[next++] = point >= 0 ? point : throw MissingNode(offset + row, rows[row], node);
            }
        }
        list.Count = count;
    }

    private void Need(int count, long later)
    {
        if (count > filled - at)
            Refill(count, later);
    }

    private void Refill(int count, long later)
    {
        carried = filled - at;
        if (count > window.Length)
            Array.Resize(ref window, count);
        Array.Copy(window, at, window, 0, carried);
        (windowStart, at, filled) = (input.Text.Position, 0, (int)Math.Min(window.Length, count + later));
        input.Tags(window.AsSpan(carried, filled - carried));
    }

    private ElementList? ListOf(long code) => (ulong)code < (ulong)byCode.Length ? byCode[code] ?? StartList(code) : null;

    private ElementList? StartList(long code)
    {
        if (ElementType.Find(code) is not { } type)
            return null;
        Lists.Add(new(type));
        return byCode[code] = Lists[^1];
    }

    private MeshHubException ErrorAt(int index, string cause) =>
        input.ErrorAtTag(windowStart, Math.Max(index - carried, 0), cause);

    private MeshHubException MissingNode(int index, long element, long node) =>
        ErrorAt(index, $"element {element} refers to node {node}, which is not defined");

    private static string Unsupported(long code) => $"element type {code} is not one of Gmsh's Lagrange elements";
}
