using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>
/// Makes groups from families. Each node and cell is in one family, which lists its groups. A family that lists none is a group
/// of its own, since it is all that tells its members apart.
/// </summary>
internal sealed class FamilyReader(Hdf5File hdf, CellList cells, int[] cellAt)
{
    // A short family can put every cell into many groups, so the members of all groups together are limited.
    private const int MostMembersPerByte = 250;
    private readonly OrderedDictionary<string, List<Group>> pieces = [];
    private long allowance = (1 << 22) + (MostMembersPerByte * hdf.Input.Length);

    public IEnumerable<StoredGroup> Read(StoredMesh[] meshes)
    {
        foreach (StoredMesh mesh in meshes)
        {
            Hdf5Group? folder = mesh.Group.FindGroup("FAS") ?? hdf.Root.FindGroup("FAS")?.FindGroup(mesh.Group.Name);
            List<Family> ofCells = Families(folder?.FindGroup("ELEME")), ofNodes = Families(folder?.FindGroup("NOEUD"));
            foreach (CellRun run in mesh.Runs)
                Assign(run.Group, cellAt.AsSpan(run.First, run.Count), GroupKind.Cells, ofCells, ofNodes);
            Assign(mesh.Nodes, Arrays.Sequence(mesh.Points.Length, mesh.FirstPoint), GroupKind.Points, ofNodes, ofCells);
            foreach (CellRun run in meshes.Length > 1 ? mesh.Runs : [])
                Add(new(mesh.Name, GroupKind.Cells, cellAt[run.First..(run.First + run.Count)]));
            KeepEmptyGroups(ofCells, GroupKind.Cells);
            KeepEmptyGroups(ofNodes, GroupKind.Points);
        }
        return pieces.Select(entry => Indices.Union(entry.Value) is { Kind: GroupKind.Cells } group
            ? new StoredGroup(entry.Key, group with { Dimension = cells.SharedDimension(group.Members) })
            : new(entry.Key, Indices.Union(entry.Value)));
    }

    private static List<Family> Families(Hdf5Group? folder) => [.. (folder?.Groups ?? []).Select(family =>
    {
        // Old files have all names in one text, with a zero after it, and the last name may be cut short.
        byte[] table = family.FindDataset("GRO/NOM")?.Values.Bytes() ?? [];
        int length = table.Length % MedFormat.GroupWidth > 1 ? table.Length + MedFormat.GroupWidth : table.Length;
        Array.Resize(ref table, length);
        string[] groups = [.. StoredNames.DecodeTable(table, MedFormat.GroupWidth).Where(name => name.Length > 0)];
        return new Family(family.Name.Trim(), (int)family.Attribute("NUM").Integer(), groups);
    })];

    // Cells should have negative families and nodes positive ones, but some producers file them the other way.
    private void Assign(Hdf5Group? owner, ReadOnlySpan<int> entities, GroupKind kind, List<Family> own, List<Family> others)
    {
        if (owner?.FindDataset("FAM") is not { } dataset)
            return;
        int[] slots = dataset.Values.Count == entities.Length
            ? dataset.Values.Indices()
            : throw dataset.Error($"must have {entities.Length} families");
        OrderedDictionary<int, int> used = [];
        for (int start = 0, length; start < slots.Length; start += length)
        {
            int number = slots[start];
            length = slots.AsSpan(start).IndexOfAnyExcept(number) is > 0 and var run ? run : slots.Length - start;
            used.TryAdd(number, used.Count);
            slots.AsSpan(start, length).Fill(used[number]);
        }
        Dictionary<int, Family> known = [];
        foreach (Family family in others.Concat(own))
            known[family.Number] = family;

        var lists = IndexLists.ByKey(slots, used.Count);
        foreach ((int number, int slot) in used)
        {
            Family family = known.GetValueOrDefault(number) ?? new("", number, []);
            if (number == 0 && family.Groups.Length == 0)
                continue;
            int[] members = lists[slot].ToArray();
            foreach (ref int member in members.AsSpan())
                member = entities[member];
            foreach (string name in family.Groups)
                Add(new(name, kind, members));
            if (family.Groups.Length == 0)
                Add(new(family.Name, kind, members) { Tag = Math.Abs(Math.Max(number, -int.MaxValue)) });
        }
    }

    private void KeepEmptyGroups(List<Family> families, GroupKind kind)
    {
        foreach (string name in families.SelectMany(family => family.Groups))
        {
            if (!pieces.ContainsKey(MedFormat.NoteKey(kind, name)))
                Add(new(name, kind, default));
        }
    }

    private void Add(Group piece)
    {
        if ((allowance -= piece.Members.Length) < 0)
            throw hdf.Input.Error($"its groups have too many members for the {hdf.Input.Length} bytes there are");
        string key = MedFormat.NoteKey(piece.Kind, piece.Label);
        pieces.TryAdd(key, []);
        pieces[key].Add(piece);
    }

    private sealed record Family(string Name, int Number, string[] Groups);
}
