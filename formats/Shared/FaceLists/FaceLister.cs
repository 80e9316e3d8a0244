namespace MeshHub.Formats;

/// <summary>
/// Lists each face once. Inner faces come first, owned by the lower cell and sorted by owner and then neighbour; the boundary
/// follows in the order of its cells.
/// </summary>
internal sealed class FaceLister
{
    private readonly CellSides sides;
    private readonly HangingFaces hanging;
    private readonly bool hasCovered;

    // The slot that each face comes from, and the reverse; -1 for a slot whose twin gives the face.
    private readonly int[] slots, halfOfSlot;
    private readonly Dictionary<int, List<int>> halvesOfCovered = [];

    public FaceLister(Mesh mesh, int cellCount, CellSides sides, HangingFaces hanging)
    {
        (this.sides, this.hanging, Reshaped) = (sides, hanging, new bool[cellCount]);
        hasCovered = sides.Twins.AsSpan().Contains(CellSides.Covered);
        halfOfSlot = Arrays.Allocate<int>(sides.Twins.Length);
        slots = Order(cellCount);
        int[] offsets = Arrays.Allocate<int>(slots.Length + 1), cells = Arrays.Allocate<int>(2L * slots.Length);
        Work.ForRanges(slots.Length, (start, end) => Connect(cells, start, end));
        IntBuffer[] corners = Work.MapRanges(slots.Length, (start, end) => Outline(mesh.Dimension, cells, offsets, start, end));
        offsets[^1] = 0;
        int[] nodes = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets));
        for (int part = 0, next = 0; part < corners.Length; next += corners[part++].Count)
            corners[part].Span.CopyTo(nodes.AsSpan(next));
        Faces = new(mesh.Dimension, mesh.Points, offsets, nodes, cells, cellCount);
        if (hasCovered)
            NoteCovered();
    }

    public FaceMesh Faces { get; }

    public int InnerCount { get; private set; }

    /// <summary>Whether each cell has got further faces or corners from hanging nodes.</summary>
    public bool[] Reshaped { get; }

    /// <summary>The halves that some slots have become, ascending, and of each face only one.</summary>
    public int[] HalvesOf(List<int> chosen)
    {
        List<int> halves = new(chosen.Count);
        foreach (int slot in chosen)
        {
            if (sides.Twins[slot] == CellSides.Covered)
                halves.AddRange(halvesOfCovered[slot]);
            else if (sides.Twins[slot] != CellSides.Collapsed)
                halves.Add(halfOfSlot[slot] >= 0 ? halfOfSlot[slot] : halfOfSlot[sides.Twins[slot]] ^ 1);
        }
        int[] sorted = CellsFromFaces.SortedOnce<int>([.. halves]);
        int count = 0;
        foreach (int half in sorted)
        {
            if (count == 0 || half >> 1 != sorted[count - 1] >> 1)
                sorted[count++] = half;
        }
        return sorted[..count];
    }

    // The slot that gives each face its corners: of twins the first, and at hanging nodes the smaller.
    private int[] Order(int cellCount)
    {
        int[] twins = sides.Twins, cellOf = sides.CellOf, owners = halfOfSlot;
        Work.ForRanges(twins.Length, (start, end) =>
        {
            for (int slot = start; slot < end; slot++)
            {
                // The shift gives -1 for the second of two twins, without a branch that could not be predicted.
                int twin = twins[slot];
                owners[slot] = twin == CellSides.Free ? cellCount : cellOf[slot] | ((twin - slot - 1) >> 31);
                if (hasCovered && twin >= 0 && twin < slot && twins[twin] == CellSides.Covered)
                    owners[slot] = cellOf[twin];
            }
        });
        IndexLists owned = IndexLists.ByKey(owners, cellCount + 1);
        int[] order = Arrays.Concatenate<int>([owned.Values, hanging.Remainders.ConvertAll(part => part.Slot).ToArray()]);
        InnerCount = owned.Offsets[cellCount];
        Work.ForRanges(cellCount, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                // Cells are in the order of their slots, so the higher slot tells the neighbour. There are only a few.
                for (int first = owned.Offsets[cell], i = first + 1; i < owned.Offsets[cell + 1]; i++)
                {
                    int slot = order[i], key = Math.Max(slot, twins[slot]), k = i;
                    for (; k > first && Math.Max(order[k - 1], twins[order[k - 1]]) > key; k--)
                        order[k] = order[k - 1];
                    order[k] = slot;
                }
            }
        });
        return order;
    }

    private void Connect(int[] cells, int start, int end)
    {
        int[] twins = sides.Twins, cellOf = sides.CellOf;
        for (int face = start; face < end; face++)
        {
            int slot = slots[face], twin = twins[slot], half = (2 * face) + (twin >= 0 && twin < slot ? 1 : 0);
            (cells[half], cells[half ^ 1], halfOfSlot[slot]) = (cellOf[slot], twin < 0 ? -1 : cellOf[twin], half);
        }
    }

    private IntBuffer Outline(int dimension, int[] cells, int[] sizes, int start, int end)
    {
        var nodes = new IntBuffer(3 * (end - start));
        Span<int> buffer = stackalloc int[CellSides.Room];
        bool hasSplits = dimension == 3 && !hanging.Splits.IsEmpty;
        for (int face = start, whole = slots.Length - hanging.Remainders.Count; face < end; face++)
        {
            int slot = slots[face];
            ReadOnlySpan<int> corners = face < whole ? sides.Corners(slot, buffer) : hanging.Remainders[face - whole].Corners;
            if (hasSplits && hanging.Splits.Apply(corners) is var split && split.Length > corners.Length)
            {
                corners = split;
                Reshaped[cells[2 * face]] = Reshaped[Math.Max(cells[2 * face], cells[(2 * face) + 1])] = true;
            }
            bool isBackwards = cells[2 * face] != sides.CellOf[slot];
            Span<int> own = nodes.Take(corners.Length);
            for (int k = 0; k < corners.Length; k++)
                own[k] = corners[isBackwards ? corners.Length - 1 - k : k];
            sizes[face] = corners.Length;
        }
        return nodes;
    }

    private void NoteCovered()
    {
        for (int face = 0; face < slots.Length; face++)
        {
            int slot = slots[face], covered = sides.Twins[slot] >= 0 ? sides.Twins[slot] : slot;
            if (sides.Twins[covered] != CellSides.Covered)
                continue;
            if (!halvesOfCovered.TryGetValue(covered, out List<int>? halves))
                halvesOfCovered[covered] = halves = [];
            halves.Add(covered == slot ? 2 * face : halfOfSlot[slot] ^ 1);
            Reshaped[sides.CellOf[covered]] = true;
        }
    }
}
