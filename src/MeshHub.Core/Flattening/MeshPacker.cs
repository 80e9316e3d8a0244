using System.Globalization;

namespace MeshHub;

/// <summary>Makes the arrays and the description of a <see cref="FlatMesh"/>.</summary>
internal sealed class MeshPacker(Mesh mesh)
{
    // A mask costs a byte for each point or cell, so only meshes with few groups of a kind get them.
    private const int MostMasks = 24;

    private readonly Ranks? ranks = RanksOf(mesh);
    private readonly Description description = new()
    {
        PointCount = (int)Math.Min(RanksOf(mesh)?.Sum(mesh.Points.Length) ?? mesh.Points.Length, int.MaxValue),
        CellCount = (int)Math.Min(RanksOf(mesh)?.Sum(mesh.Cells.Count) ?? mesh.Cells.Count, int.MaxValue),
    };
    private readonly GroupEntry[] groups = new GroupEntry[mesh.Groups.Length];
    private readonly List<FlatArray> arrays = [];
    private readonly HashSet<string> names = [];

    public List<FlatArray> Pack()
    {
        PackFields();
        PackGroups(GroupKind.Cells, FlatMesh.CellGroups, FieldLocation.Cell, mesh.Cells.Count);
        PackGroups(GroupKind.Points, FlatMesh.PointGroups, FieldLocation.Point, mesh.Points.Length);
        PackSideGroups();
        PackNumbers(FlatMesh.PointNumbers, FieldLocation.Point, mesh.PointNumbers);
        PackNumbers(FlatMesh.CellNumbers, FieldLocation.Cell, mesh.CellNumbers);
        if (Anywhere(!mesh.CellEntities.IsEmpty))
        {
            arrays.Add(FlatArray.Of(FlatMesh.Entities, FieldLocation.Cell,
                mesh.CellEntities.IsEmpty ? new int[mesh.Cells.Count] : mesh.CellEntities));
        }
        if (!mesh.Periodic.IsEmpty)
            PackPeriodic();
        if (mesh.Hanging.Count > 0)
            PackHanging();
        PackDescription();
        return arrays;
    }

    // The ranks that pack their JointRows together, and so must decide alike.
    private static Ranks? RanksOf(Mesh mesh) => mesh.Piece is { IsRows: true } piece ? piece.Ranks : null;

    private bool Anywhere(bool holds) => ranks?.Any(holds) ?? holds;

    // The latest step has the field's own name, so that is what a viewer or a solver finds under it.
    private void PackFields()
    {
        foreach (Field field in mesh.Fields)
        {
            FieldLocation location = field.Location == FieldLocation.CellNode ? FieldLocation.Mesh : field.Location;
            string stem = field.Name.StartsWith("meshhub:", StringComparison.Ordinal) ? "_" + field.Name : field.Name;
            string[] stored = new string[field.Steps.Length];
            for (int i = 0; i < stored.Length; i++)
            {
                string suffix = i == stored.Length - 1 ? "" : "@" + field.Steps[i].Index.ToString(CultureInfo.InvariantCulture);
                stored[i] = Add(FlatArray.Of(field, field.Steps[i]) with { Name = stem + suffix, Location = location });
            }
            description.Fields.Add(new(field, stored));
        }
    }

    private void PackGroups(GroupKind kind, string name, FieldLocation location, int itemCount)
    {
        List<int> chosen = GroupsOf(kind);
        if (chosen.Count == 0)
            return;

        // A group's tag serves as its value, unless an earlier group has it on cells of the same dimension.
        const int EveryDimension = 0b1111;
        Dictionary<int, int> claimed = [];
        int[] wanted = new int[chosen.Count], claims = new int[chosen.Count];
        var sets = new ReadOnlyArray<int>[chosen.Count];
        for (int i = 0; i < chosen.Count; i++)
        {
            Group group = mesh.Groups[chosen[i]];
            sets[i] = group.Members;
            claims[i] = kind == GroupKind.Cells && !Anywhere(!KeepsToItsDimension(group))
                ? 1 << group.Dimension!.Value
                : EveryDimension;
            if (group.Tag is > 0 and int tag && (claimed.GetValueOrDefault(tag) & claims[i]) == 0)
                (wanted[i], claimed[tag]) = (tag, claimed.GetValueOrDefault(tag) | claims[i]);
        }

        var families = new Families(sets, itemCount, wanted, ranks);
        arrays.Add(families.ToArray(name, location));
        for (int i = 0; i < chosen.Count; i++)
        {
            Group group = mesh.Groups[chosen[i]];
            string? mask = chosen.Count <= MostMasks
                ? Add(Mask(FlatMesh.MaskPrefix + group.Label, location, itemCount, group.Members))
                : null;
            groups[chosen[i]] = new(group, [families.SetValues[i]], wanted[i] > 0 && claimed[wanted[i]] != claims[i], mask);
        }
    }

    // A group of sides is one set of cells for each side number.
    private void PackSideGroups()
    {
        List<int> chosen = GroupsOf(GroupKind.Sides);
        if (chosen.Count == 0)
            return;
        List<ReadOnlyArray<int>> sets = [];
        int[] firstSet = new int[chosen.Count + 1];
        for (int i = 0; i < chosen.Count; i++)
        {
            Group group = mesh.Groups[chosen[i]];
            int sideCount = group.Sides.IsEmpty ? 0 : group.Sides.Max() + 1;
            var bySide = IndexLists.ByKey(group.Sides, (int)(ranks?.Each(sideCount).Max() ?? sideCount));
            for (int side = 0; side < bySide.Count; side++)
                sets.Add(Arrays.Gather(group.Members, bySide[side].ToArray()));
            firstSet[i + 1] = sets.Count;
        }

        var families = new Families(sets, mesh.Cells.Count, new int[sets.Count], ranks);
        arrays.Add(families.ToArray(FlatMesh.SideGroups, FieldLocation.Cell));
        for (int i = 0; i < chosen.Count; i++)
        {
            Group group = mesh.Groups[chosen[i]];
            string? mask = chosen.Count <= MostMasks
                ? Add(Mask("sides:" + group.Label, FieldLocation.Cell, mesh.Cells.Count, group.Members))
                : null;
            groups[chosen[i]] = new(group, families.SetValues[firstSet[i]..firstSet[i + 1]], false, mask);
        }
    }

    private void PackNumbers(string name, FieldLocation location, ReadOnlyArray<long> numbers)
    {
        if (!Anywhere(!numbers.IsEmpty))
            return;
        long beyond = 0;
        foreach (long number in numbers.Span)
            beyond |= number ^ (int)number;
        NumberType type = Anywhere(beyond != 0) ? NumberType.Int64 : NumberType.Int32;
        Field field = Field.Labels(name, location, numbers) with { Type = type };
        arrays.Add(FlatArray.Of(field, field.Last));
    }

    private void PackPeriodic()
    {
        List<int> pairs = [];
        foreach (PeriodicLink link in mesh.Periodic)
        {
            description.Periodic.Add(new(link, link.Points.Length));
            for (int i = 0; i < link.Points.Length; i++)
                pairs.AddRange(link.Points[i], link.MasterPoints[i]);
        }
        arrays.Add(FlatArray.Of(FlatMesh.Periodic, FieldLocation.Mesh, pairs.ToArray()) with { Components = 2 });
    }

    private void PackHanging()
    {
        Parentage hanging = mesh.Hanging;
        List<int> pairs = [];
        for (int row = 0; row < hanging.Count; row++)
        {
            foreach (int parent in hanging.Parents[row])
                pairs.AddRange(hanging.Children[row], parent);
        }
        arrays.Add(FlatArray.Of(FlatMesh.Hanging, FieldLocation.Mesh, pairs.ToArray()) with { Components = 2 });
        var weights = Field.Real(FlatMesh.HangingWeights, FieldLocation.Mesh, hanging.Weights);
        if (!hanging.Weights.IsEmpty)
            arrays.Add(FlatArray.Of(weights, weights.Last));
    }

    private void PackDescription()
    {
        description.Groups.AddRange(groups);
        foreach (string key in mesh.Metadata.Keys)
            description.Metadata[key] = mesh.Metadata[key];
        if (!mesh.Periodic.IsEmpty || mesh.Hanging.Count > 0 ||
            description.Groups.Exists(entry => entry.Group.Kind == GroupKind.Sides) ||
            description.Fields.Exists(entry => entry.Field.Location == FieldLocation.CellNode))
        {
            description.Fingerprint = ranks is null ? FlatMesh.Fingerprint(mesh.Cells) : JointRows.Fingerprint(mesh, ranks);
        }
        byte[] json = description.ToJson();
        arrays.Add(new(FlatMesh.DescriptionName, FieldLocation.Mesh, 1, NumberType.UInt8, json.Length,
            (start, raw) => json.AsSpan((int)start, raw.Length).CopyTo(raw)));
    }

    private List<int> GroupsOf(GroupKind kind)
    {
        List<int> found = [];
        for (int i = 0; i < groups.Length; i++)
        {
            if (mesh.Groups[i].Kind == kind)
                found.Add(i);
        }
        return found;
    }

    private bool KeepsToItsDimension(Group group)
    {
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            if (block.Type.Dimension != group.Dimension &&
                !Families.Within(group.Members, mesh.Cells.Start(block), block.Count).IsEmpty)
                return false;
        }
        return group.Dimension is >= 0 and <= 3;
    }

    private static FlatArray Mask(string name, FieldLocation location, int itemCount, ReadOnlyArray<int> members) =>
        new(name, location, 1, NumberType.UInt8, itemCount, (start, raw) =>
        {
            raw.Clear();
            foreach (int member in Families.Within(members, (int)start, raw.Length))
                raw[member - (int)start] = 1;
        });

    // Adds an array under a name that any format can hold and that no other at its location has, and returns that name.
    private string Add(FlatArray array)
    {
        char[] letters = (array.Name.Trim().Length > 0 ? array.Name.Trim() : "unnamed").ToCharArray();
        foreach (ref char letter in letters.AsSpan())
            letter = char.IsControl(letter) || letter >= '\uFFFE' ? '_' : letter;
        string stem = new(letters), name = stem;
        for (int copy = 2; !names.Add((char)array.Location + name); copy++)
            name = stem + "_" + copy.ToString(CultureInfo.InvariantCulture);
        arrays.Add(array with { Name = name });
        return name;
    }
}
