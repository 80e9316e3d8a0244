namespace MeshHub;

/// <summary>
/// Turns the arrays of a <see cref="FlatMesh"/> back into groups, fields and the rest. Another program may have cut or
/// renumbered the mesh, added or removed arrays, or dropped the description: whatever still has a meaning is kept.
/// </summary>
internal sealed class MeshUnpacker
{
    private readonly Mesh mesh;
    private readonly Action<string> warn;
    private readonly List<StoredArray> stored;
    private readonly Dictionary<string, StoredArray> unclaimed = [];
    private readonly HashSet<object> claimed = new(ReferenceEqualityComparer.Instance);
    private readonly Description? description;
    private readonly bool sameCounts, sameCells, descriptionIsIgnored;

    public MeshUnpacker(Mesh mesh, IEnumerable<StoredArray> arrays, Action<string> warn)
    {
        (this.mesh, this.warn, stored) = (mesh, warn, [.. arrays]);
        foreach (StoredArray array in stored)
            unclaimed.TryAdd((char)array.Location + array.Name, array);
        if (TakeIntegers(FlatMesh.DescriptionName, FieldLocation.Mesh) is { IsEmpty: false } bytes)
        {
            description = Description.Parse(Array.ConvertAll(bytes.ToArray(), value => (byte)value), warn);
            descriptionIsIgnored = description is null;
        }
        sameCounts = description?.PointCount == mesh.Points.Length && description.CellCount == mesh.Cells.Count;
        sameCells = sameCounts && description!.Fingerprint is { } fingerprint && fingerprint == FlatMesh.Fingerprint(mesh.Cells);
    }

    public Mesh Unpack()
    {
        List<Field> fields = DescribedFields();
        List<Group> groups = description is null ? [] : DescribedGroups(description.Groups);
        Mesh result = mesh with
        {
            PointNumbers = Numbers(FlatMesh.PointNumbers, FieldLocation.Point, mesh.PointNumbers),
            CellNumbers = Numbers(FlatMesh.CellNumbers, FieldLocation.Cell, mesh.CellNumbers),
            CellEntities = Indices(TakeIntegers(FlatMesh.Entities, FieldLocation.Cell)),
            Periodic = PeriodicLinks(),
            Hanging = HangingNodes(),
            Metadata = Metadata(),
        };
        if (description is null)
            groups.AddRange(GroupsFromValues());
        foreach (StoredArray array in stored.Where(array => !claimed.Contains(array)))
        {
            Field field = array.Load();
            if (AsMask(field) is { } group)
                groups.Add(group);
            else
                fields.Add(field);
        }
        return result with { Groups = groups.ToArray(), Fields = fields.ToArray() };
    }

    private List<Field> DescribedFields()
    {
        List<Field> fields = [];
        foreach ((Field field, string[] names) in description?.Fields ?? [])
        {
            bool onNodes = field.Location == FieldLocation.CellNode;
            List<FieldStep> steps = [];
            Field? latest = null;
            for (int i = names.Length - 1; i >= 0; i--)
            {
                if (Take(names[i], onNodes ? FieldLocation.Mesh : field.Location)?.Load() is not { } loaded)
                    continue;
                latest ??= loaded;
                if (loaded.Components == latest.Components && loaded.IsInteger == latest.IsInteger)
                    steps.Add(loaded.Last with { Time = field.Steps[i].Time, Index = field.Steps[i].Index });
                else
                    fields.Add(loaded);
            }
            steps.Reverse();
            if (latest is not null && onNodes && !sameCells)
                Outdated($"field '{field.Name}' on the nodes of cells");
            else if (latest is not null)
                fields.Add(field with { Components = latest.Components, Type = TypeOf(field, latest), Steps = [.. steps] });
        }
        return fields;
    }

    // A format may have stored 64-bit integers in 32 bits, where those were enough.
    private static NumberType TypeOf(Field described, Field stored) =>
        described.IsInteger && stored.Type == NumberType.Int32 ? described.Type : stored.Type;

    private List<Group> DescribedGroups(List<GroupEntry> entries)
    {
        var groups = new Group?[entries.Count];
        Decode(GroupKind.Cells, FlatMesh.CellGroups, FieldLocation.Cell);
        Decode(GroupKind.Points, FlatMesh.PointGroups, FieldLocation.Point);
        Decode(GroupKind.Sides, FlatMesh.SideGroups, FieldLocation.Cell);
        return [.. groups.OfType<Group>()];

        void Decode(GroupKind kind, string name, FieldLocation location)
        {
            ReadOnlyArray<long> values = TakeIntegers(name, location);
            bool found = !values.IsEmpty || (location == FieldLocation.Cell ? mesh.Cells.Count : mesh.Points.Length) == 0;
            int[][] sets = Families.Members(values,
                [.. entries.Where(entry => entry.Group.Kind == kind).SelectMany(entry => entry.Values)]);
            for (int i = 0, next = 0; i < entries.Count; i++)
            {
                if (entries[i].Group.Kind != kind)
                    continue;
                groups[i] = Restore(entries[i], sets[next..(next += entries[i].Values.Count)], location, found);
                if (groups[i] is null)
                    warn($"group '{entries[i].Group.Label}' is dropped, since the array '{name}' is gone");
            }
        }
    }

    private Group? Restore(GroupEntry entry, int[][] sets, FieldLocation location, bool hasValues)
    {
        Group group = entry.Group;
        StoredArray? mask = entry.Mask is null ? null : Take(entry.Mask, location);
        if (group.Kind == GroupKind.Sides)
            return hasValues ? WithSides(group, sets) : null;

        // A cut interpolates values on points, which leaves sense in a mask but not in the number of a family.
        int[]? members = mask is not null && !(hasValues && sameCounts) && mask.Load() is { Components: 1 } loaded
            ? Marked(loaded.Last)
            : !hasValues ? null
            : entry.SharesTag && group.Kind == GroupKind.Cells
                ? Array.FindAll(sets[0], cell => mesh.Cells.TypeOf(cell).Dimension == group.Dimension)
            : sets[0];
        if (!sameCounts && members is [var first, ..] && group is { Kind: GroupKind.Cells, Dimension: not null })
            group = group with { Dimension = mesh.Cells.TypeOf(first).Dimension };
        return members is null ? null : group with { Members = members };
    }

    private Group WithSides(Group group, int[][] cellsBySide)
    {
        List<long> keys = [];
        for (int side = 0; side < cellsBySide.Length; side++)
        {
            foreach (int cell in cellsBySide[side])
            {
                if (side < mesh.Cells.SideCount(cell))
                    keys.Add(((long)cell << 32) + side);
            }
        }
        if (!sameCells && keys.Count > 0)
            warn($"another program changed the cells, so group '{group.Label}' is right only on cells that it left whole");
        keys.Sort();
        long[] sorted = [.. keys];
        return group with
        {
            Members = Array.ConvertAll(sorted, key => (int)(key >> 32)),
            Sides = Array.ConvertAll(sorted, key => (int)key)
        };
    }

    // Without the description, masks still have names. Failing those, each family becomes a group with its value as tag.
    private List<Group> GroupsFromValues()
    {
        List<Group> groups = [];
        foreach (GroupKind kind in (ReadOnlySpan<GroupKind>)[GroupKind.Cells, GroupKind.Points])
        {
            FieldLocation location = kind == GroupKind.Cells ? FieldLocation.Cell : FieldLocation.Point;
            ReadOnlyArray<long> values =
                TakeIntegers(kind == GroupKind.Cells ? FlatMesh.CellGroups : FlatMesh.PointGroups, location);
            if (values.IsEmpty || stored.Exists(array => array.Location == location && IsMaskName(array.Name)))
                continue;
            long[] tags = [.. values.Where(value => value is > 0 and <= int.MaxValue).Distinct().Order()];
            int[][] members = Families.Members(values, Array.ConvertAll(tags, tag => new[] { tag }));
            groups.AddRange(members.Select((items, i) => new Group("", kind, items) { Tag = (int)tags[i] }));
        }
        return groups;
    }

    private static Group? AsMask(Field field)
    {
        if (!IsMaskName(field.Name) ||
            field is not { Components: 1, Steps.Length: 1, Location: FieldLocation.Cell or FieldLocation.Point })
            return null;
        for (int i = 0; i < field.Last.Length; i++)
        {
            if (field.Last[i] is not (0 or 1))
                return null;
        }
        GroupKind kind = field.Location == FieldLocation.Cell ? GroupKind.Cells : GroupKind.Points;
        return new(field.Name[FlatMesh.MaskPrefix.Length..], kind, Marked(field.Last));
    }

    private static bool IsMaskName(string name) => name.StartsWith(FlatMesh.MaskPrefix, StringComparison.Ordinal);

    private static int[] Marked(FieldStep mask)
    {
        bool[] flags = new bool[mask.Length];
        for (int i = 0; i < flags.Length; i++)
            flags[i] = mask[i] > 0.5;
        return Arrays.IndicesOf(flags);
    }

    private ReadOnlyArray<long> Numbers(string name, FieldLocation location, ReadOnlyArray<long> otherwise)
    {
        ReadOnlyArray<long> numbers = TakeIntegers(name, location);
        if (numbers.IsEmpty)
            return otherwise;
        if (sameCounts || new NumberMap(numbers).Repeated is null)
            return MeshBuilder.RunsFromOne(numbers) ? default : numbers;
        Outdated(location == FieldLocation.Point ? "the node numbering" : "the element numbering");
        return otherwise;
    }

    private PeriodicLink[] PeriodicLinks()
    {
        int[] pairs = Pairs(FlatMesh.Periodic, "the periodic pairing");
        List<PeriodicLink> links = [];
        int first = 0;
        foreach ((PeriodicLink link, int count) in sameCells ? description!.Periodic : [])
        {
            if (count < 0 || count > (pairs.Length / 2) - first)
                break;
            int[] points = new int[count], masters = new int[count];
            for (int i = 0; i < count; i++, first++)
                (points[i], masters[i]) = (pairs[2 * first], pairs[(2 * first) + 1]);
            links.Add(link with { Points = points, MasterPoints = masters });
        }
        return [.. links];
    }

    private Parentage HangingNodes()
    {
        int[] pairs = Pairs(FlatMesh.Hanging, "the list of hanging nodes"), parents = new int[pairs.Length / 2];
        StoredArray? weights = Take(FlatMesh.HangingWeights, FieldLocation.Mesh);
        if (parents.Length == 0)
            return default;
        List<int> children = [], offsets = [];
        for (int i = 0; i < parents.Length; i++)
        {
            parents[i] = pairs[(2 * i) + 1];
            if (i == 0 || pairs[2 * i] != children[^1])
            {
                children.Add(pairs[2 * i]);
                offsets.Add(i);
            }
        }
        return new(children.ToArray(), new([.. offsets, parents.Length], parents), weights?.Load().Last.Reals ?? default);
    }

    private int[] Pairs(string name, string what)
    {
        ReadOnlyArray<long> pairs = TakeIntegers(name, FieldLocation.Mesh);
        if (!pairs.IsEmpty && !sameCells)
            Outdated(what);
        return sameCells ? Indices(pairs) : [];
    }

    private IReadOnlyDictionary<string, string> Metadata()
    {
        if (description is null)
            return mesh.Metadata;
        foreach (string key in mesh.Metadata.Keys)
            description.Metadata.TryAdd(key, mesh.Metadata[key]);
        return description.Metadata;
    }

    // A description that cannot be used has had its warning, and says nothing of what another program did.
    private void Outdated(string what)
    {
        if (!descriptionIsIgnored)
            warn($"{what} is dropped, since another program changed the points or cells");
    }

    private StoredArray? Take(string name, FieldLocation location) =>
        unclaimed.Remove((char)location + name, out StoredArray? array) && claimed.Add(array) ? array : null;

    // Some programs turn every array into reals.
    private ReadOnlyArray<long> TakeIntegers(string name, FieldLocation location) => Take(name, location)?.Load() switch
    {
        { } field when field.Components > 1 && location != FieldLocation.Mesh => default,
        { IsInteger: true } field => field.Last.Integers,
        { } field => Array.ConvertAll(field.Last.Reals.ToArray(), value => (long)Math.Round(value)),
        null => default,
    };

    private static int[] Indices(ReadOnlySpan<long> values)
    {
        int[] indices = Arrays.Allocate<int>(values.Length);
        for (int i = 0; i < indices.Length; i++)
            indices[i] = (int)Math.Clamp(values[i], int.MinValue, int.MaxValue);
        return indices;
    }
}
