namespace MeshHub.Formats.Gmsh;

/// <summary>
/// Makes the mesh from the nodes and elements as read. Points keep the file's order. Cells of a type are put in the order
/// of their numbers, which undoes the sorting by entity that version 4 forces on a writer.
/// </summary>
internal sealed class MeshAssembly
{
    private readonly MshInput input;
    private readonly EntityTable entities;
    private readonly RepeatedElements? repeats;
    private readonly long[] numbers;
    private NumberMap? cellMap, copyMap;

    public MeshAssembly(MshInput input, NodeReader nodes, ElementReader elements, EntityTable entities)
    {
        (this.input, this.entities, Nodes) = (input, entities, nodes);
        Lists = elements.Lists.FindAll(list => list.Count > 0);
        if (elements.Sections > 1 || (input.Version < 40 && RepeatedElements.ArePossible(entities.Owners)))
            Lists.ForEach((repeats = new(input, entities)).Merge);
        bool distinct = SortByNumber(out numbers);

        int[] owners = Join(list => list.Owners);
        Lists.ForEach(list => list.TrimNodes());
        var cells = new CellList(nodes.Points.Length, Lists.ConvertAll(list => new CellBlock(list.Type.Cell, list.Nodes)));
        Mesh = new(nodes.Points, cells)
        {
            PointNumbers = nodes.Numbers,
            CellNumbers = !distinct || MeshBuilder.RunsFromOne(numbers) ? null : numbers,
            Groups = PhysicalGroups(owners),
            Fields = entities.Owners.Exists(owner => owner.Partition != 0) ? [Partitions(owners)] : [],
            CellEntities = TurnIntoEntities(owners),
        };
    }

    public Mesh Mesh { get; }

    public NodeReader Nodes { get; }

    /// <summary>The elements of each block of the mesh.</summary>
    public List<ElementList> Lists { get; }

    /// <summary>The cell with that element number, or -1.</summary>
    public int CellOf(long number)
    {
        if ((ulong)(number - 1) < (ulong)numbers.Length && numbers[number - 1] == number)
            return (int)number - 1;
        cellMap ??= new(numbers);
        if (cellMap[number] >= 0 || repeats is null)
            return cellMap[number];
        copyMap ??= new(repeats.CopyNumbers.ToArray());
        return copyMap[number] is >= 0 and var copy ? cellMap[repeats.KeptNumbers[copy]] : -1;
    }

    // False if numbers repeat: then they say nothing about order.
    private bool SortByNumber(out long[] joined)
    {
        joined = Join(list => list.Numbers);
        if (Conventions.Ascend(joined))
            return true;
        if (new NumberMap(joined).Repeated is { } repeated)
        {
            input.File.Warn($"element number {repeated} is used more than once, so the elements are numbered afresh");
            return false;
        }
        foreach (ElementList list in Lists)
        {
            if (!Conventions.Ascend(list.Numbers.AsSpan(0, list.Count)))
                list.Keep(Conventions.SortedOrder(list.Numbers.AsSpan(0, list.Count)));
        }
        Lists.Sort((a, b) => a.Numbers[0].CompareTo(b.Numbers[0]));
        joined = Join(list => list.Numbers);
        return true;
    }

    private T[] Join<T>(Func<ElementList, T[]> part)
        where T : unmanaged
    {
        long total = 0;
        Lists.ForEach(list => total += list.Count);
        if (Lists.Count == 1 && part(Lists[0]).Length == total)
            return part(Lists[0]);
        T[] joined = Arrays.Allocate<T>(total);
        int next = 0;
        foreach (ElementList list in Lists)
        {
            Array.Copy(part(list), 0, joined, next, list.Count);
            next += list.Count;
        }
        return joined;
    }

    // Named groups come first, in the order of their names. A tag's sign is an orientation, and 0 stands for no group.
    private Group[] PhysicalGroups(int[] owners)
    {
        int[] sizes = new int[entities.Owners.Count];
        for (int start = 0, end; start < owners.Length; start = end)
            sizes[owners[start]] += (end = Conventions.RunEnd(owners, start)) - start;

        Dictionary<int, Physical>[] known = [[], [], [], []];
        List<Physical> all = [];
        Physical Find(int dimension, int tag)
        {
            if (!known[dimension].TryGetValue(tag, out Physical? physical))
                all.Add(known[dimension][tag] = physical = new(dimension, tag));
            return physical;
        }

        foreach (PhysicalName name in entities.Names.FindAll(name => name.Dimension >= 0))
            Find(name.Dimension, name.Tag).Name = name.Name;
        int named = all.Count;
        var ofOwner = new List<Physical>[sizes.Length];
        foreach (Owner owner in entities.Owners)
        {
            ofOwner[owner.Index] = [];
            foreach (int tag in sizes[owner.Index] > 0 ? owner.Physicals : [])
            {
                if (tag is 0 or int.MinValue || Find(owner.Dimension, Math.Abs(tag)) is not { } physical ||
                    physical.LastOwner == owner)
                {
                    continue;
                }
                input.Spend(4L * sizes[owner.Index], "physical groups");
                (physical.LastOwner, physical.Size) = (owner, physical.Size + sizes[owner.Index]);
                ofOwner[owner.Index].Add(physical);
            }
        }
        foreach (PhysicalName name in entities.Names.FindAll(name => name.Dimension < 0))
            Array.ForEach(known, physicals => physicals.GetValueOrDefault(name.Tag)?.Name = name.Name);
        all.Sort(named, all.Count - named, Comparer<Physical>.Create((a, b) => a.Key.CompareTo(b.Key)));

        for (int start = 0, end; start < owners.Length; start = end)
        {
            end = Conventions.RunEnd(owners, start);
            foreach (Physical physical in ofOwner[owners[start]])
                physical.Add(start, end);
        }
        return [.. all.ConvertAll(physical => physical.ToGroup())];
    }

    private Field Partitions(int[] owners)
    {
        long[] partitions = Array.ConvertAll(owners, owner => (long)entities.Owners[owner].Partition);
        return Field.Labels(Conventions.PartitionField, FieldLocation.Cell, partitions) with { Type = NumberType.Int32 };
    }

    private int[]? TurnIntoEntities(int[] owners)
    {
        for (int start = 0, end; start < owners.Length; start = end)
        {
            end = Conventions.RunEnd(owners, start);
            owners.AsSpan(start, end - start).Fill(entities.Owners[owners[start]].Entity);
        }
        return owners.AsSpan().ContainsAnyExcept(0) ? owners : null;
    }

    private sealed class Physical(int dimension, int tag)
    {
        private int[]? members;
        private int count;

        public long Key => ((long)dimension << 32) + tag;

        public string Name { get; set; } = "";

        public int Size { get; set; }

        public Owner? LastOwner { get; set; }

        public void Add(int start, int end)
        {
            Span<int> added = (members ??= Arrays.Allocate<int>(Size)).AsSpan(count, end - start);
            for (int i = 0; i < added.Length; i++)
                added[i] = start + i;
            count += added.Length;
        }

        public Group ToGroup() => new(Name, GroupKind.Cells, members) { Tag = tag, Dimension = dimension };
    }
}
