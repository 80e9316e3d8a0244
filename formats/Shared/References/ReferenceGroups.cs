using System.Globalization;

namespace MeshHub.Formats;

/// <summary>
/// Turns references into groups: those that our notes describe, those that the format names, and then an unnamed one for
/// each other reference but 0. References count within a dimension.
/// </summary>
internal sealed class ReferenceGroups
{
    // A short note can name every cell, so the members of all groups together are limited.
    private const int MostMembersPerByte = 64, OfPoints = 4;
    private readonly InputFile file;
    private readonly Dictionary<long, List<int>> members = [];
    private readonly HashSet<long> claimed = [];
    private readonly List<Group> groups = [];
    private long allowance;

    /// <summary>The references of points may be empty. Those of cells are in the order of the list.</summary>
    public ReferenceGroups(CellList cells, int[] cellReferences, int[] pointReferences, InputFile file)
    {
        (this.file, allowance) = (file, (1 << 24) + (MostMembersPerByte * file.Length));
        foreach (CellBlock block in cells.Blocks)
            Collect(block.Type.Dimension, cellReferences, cells.Start(block), cells.Start(block) + block.Count);
        Collect(OfPoints, pointReferences, 0, pointReferences.Length);
    }

    /// <summary>Whether cells have this reference, and no group stands for it yet.</summary>
    public bool IsUnclaimed(int dimension, int reference) =>
        members.ContainsKey(Key(dimension, reference)) && !claimed.Contains(Key(dimension, reference));

    public ReferenceGroups AddNoted(List<Note> notes)
    {
        foreach (Note note in notes)
        {
            if (note.Kind == "ungrouped")
                claimed.UnionWith(KeysOf(note));
            else if (note.Kind is "cells" or "points")
                Add(GroupNote.Apply(new("", note.Kind == "cells" ? GroupKind.Cells : GroupKind.Points, []), note.Words),
                    KeysOf(note));
        }
        return this;
    }

    /// <summary>Adds the group of the cells with any of the references. With a tag, it stands for all of those.</summary>
    public void AddNamed(string name, int dimension, IEnumerable<int> references, int? tag) =>
        Add(new(name, GroupKind.Cells, []) { Tag = tag, Dimension = dimension },
            references.Select(reference => Key(dimension, reference)), claims: tag is not null);

    /// <summary>The groups so far, and one for each reference that none of them stands for.</summary>
    public List<Group> Finish()
    {
        foreach (long key in members.Keys.Where(key => !claimed.Contains(key)).Order())
        {
            int dimension = (int)(key >> 32);
            groups.Add(new("", dimension == OfPoints ? GroupKind.Points : GroupKind.Cells, members[key].ToArray())
            {
                Tag = (int)key,
                Dimension = dimension % OfPoints,
            });
        }
        return groups;
    }

    private void Add(Group group, IEnumerable<long> keys, bool claims = true)
    {
        List<int> all = [];
        int lists = 0;
        foreach (long key in keys.Distinct().Where(members.ContainsKey))
        {
            if (claims)
                claimed.Add(key);
            all.AddRange(members[key]);
            lists++;
        }
        if ((allowance -= all.Count) < 0)
            throw file.Error("it describes too many groups for its size; it is damaged");
        if (lists > 1)
            all.Sort();
        groups.Add(group with { Members = all.ToArray() });
    }

    private void Collect(int dimension, int[] references, int start, int end)
    {
        List<int>? current = null;
        for (int i = start; i < end; i++)
        {
            if (references[i] == 0)
                continue;
            long key = Key(dimension, references[i]);
            if ((current is null || references[i] != references[i - 1]) && !members.TryGetValue(key, out current))
                members[key] = current = [];
            current.Add(i);
        }
    }

    private static IEnumerable<long> KeysOf(Note note)
    {
        foreach (string pair in note["refs"].Split(','))
        {
            if (pair is [>= '0' and <= '3' and var dimension, ':', .. var number] &&
                int.TryParse(number, CultureInfo.InvariantCulture, out int reference))
            {
                yield return Key(note.Kind == "points" ? OfPoints : dimension - '0', reference);
            }
        }
    }

    private static long Key(int dimension, int reference) => ((long)dimension << 32) + (uint)reference;
}
