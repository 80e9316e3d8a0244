namespace MeshHub.Formats;

/// <summary>What the groups say of a side.</summary>
internal enum Claim : byte
{
    None,
    Named,

    /// <summary>It is in a group with the type of a boundary, so nothing flows through it.</summary>
    Closed,
}

/// <summary>Finds the slots that each group of sides or of boundary cells stands for.</summary>
internal sealed class GroupSides
{
    private readonly CellSides sides;
    private readonly List<(Group Group, List<int> Slots)> closed = [];

    /// <param name="mesh">The mesh.</param>
    /// <param name="places">For each of its cells the place in the file, or -1 for a cell of lower dimension.</param>
    /// <param name="sides">Its sides.</param>
    /// <param name="isClosed">Whether a group has the type of a boundary.</param>
    public GroupSides(Mesh mesh, int[] places, CellSides sides, Func<Group, bool> isClosed)
    {
        (this.sides, Claims) = (sides, new Claim[sides.Twins.Length]);
        int[] lower = mesh.Cells.OfDimension(mesh.Dimension - 1), slotOf = Arrays.Filled(places.Length, -1);
        Work.ForRanges(lower.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                slotOf[lower[i]] = sides.Find(mesh.Cells[lower[i]]);
        });
        foreach (Group group in mesh.Groups.Where(group => group.Kind != GroupKind.Points))
        {
            List<int> slots = [];
            bool lost = false;
            for (int i = 0; i < group.Members.Length; i++)
            {
                int cell = group.Members[i];
                if (group.Kind == GroupKind.Sides ? places[cell] >= 0 : slotOf[cell] >= 0)
                    slots.Add(group.Kind == GroupKind.Sides ? sides.Slot(places[cell], group.Sides[i]) : slotOf[cell]);
                else
                    lost |= places[cell] < 0;
            }
            if (lost)
                Trimmed.Add(group);
            if (slots.Count > 0 || (group.Members.IsEmpty && (group.Kind == GroupKind.Sides || group.Dimension < mesh.Dimension)))
                Add(group, slots, isClosed(group));
        }

        // A cell in no group leaves a trace only on the boundary, where every face is listed.
        Dropped = mesh.Cells.Count - mesh.Cells.CountOf(mesh.Dimension) - lower.Count(cell =>
            slotOf[cell] is >= 0 and var slot && (sides.Twins[slot] < 0 || Claims[slot] != Claim.None));
    }

    public List<(Group Group, List<int> Slots)> Sets { get; } = [];

    /// <summary>What the groups say of each slot.</summary>
    public Claim[] Claims { get; }

    /// <summary>The groups with members that are neither cells nor faces.</summary>
    public List<Group> Trimmed { get; } = [];

    /// <summary>The number of lower cells that are neither on the boundary nor named faces.</summary>
    public int Dropped { get; }

    /// <summary>Parts the cells on both sides of closed faces, and returns the groups that lay between cells.</summary>
    /// <param name="bothSidesNamed">Whether to leave a face with only one side closed. Else the other joins its group.</param>
    public List<Group> Part(bool bothSidesNamed)
    {
        List<Group> parted = [];
        List<int> freed = [];
        foreach ((Group group, List<int> slots) in closed)
        {
            int before = freed.Count;
            for (int i = 0, count = slots.Count; i < count; i++)
            {
                if (sides.Twins[slots[i]] is not (>= 0 and var twin) || (bothSidesNamed && Claims[twin] != Claim.Closed))
                    continue;
                if (Claims[twin] != Claim.Closed)
                    slots.Add(twin);
                Claims[twin] = Claim.Closed;
                freed.AddRange(slots[i], twin);
            }
            if (freed.Count > before)
                parted.Add(group);
        }
        freed.ForEach(slot => sides.Twins[slot] = CellSides.Free);
        return parted;
    }

    private void Add(Group group, List<int> slots, bool isClosed)
    {
        Sets.Add((group, slots));
        if (isClosed)
            closed.Add((group, slots));
        for (int i = 0; i < slots.Count; i++)
        {
            // In a format of cells, the two sides of a thin wall may have become one cell in two groups.
            if (isClosed && group.Kind == GroupKind.Cells && Claims[slots[i]] == Claim.Closed && sides.Twins[slots[i]] >= 0)
                slots[i] = sides.Twins[slots[i]];
            Claims[slots[i]] = isClosed || Claims[slots[i]] == Claim.Closed ? Claim.Closed : Claim.Named;
        }
    }
}
