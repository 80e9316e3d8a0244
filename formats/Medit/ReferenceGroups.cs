using System.Globalization;

namespace MeshHub.Formats.Medit;

/// <summary>
/// Turns references into groups: those that our notes describe, and then an unnamed one for each other reference of cells
/// but 0. References count within a dimension, and those of points are dimension 0.
/// </summary>
internal sealed class ReferenceGroups(CellList cells, int[] cellReferences, int[] pointReferences, InputFile file)
{
    // A short note can name every cell, so the members of all notes together are limited.
    private const int MostMembersPerByte = 64;
    private readonly Dictionary<long, List<int>> members = [];

    public List<Group> Read(List<Note> notes)
    {
        foreach (CellBlock block in cells.Blocks)
            Collect(block.Type.Dimension, cellReferences, cells.Start(block), cells.Start(block) + block.Count);
        if (notes.Exists(note => note.Kind == "points"))
            Collect(0, pointReferences, 0, pointReferences.Length);

        List<Group> groups = [];
        HashSet<long> claimed = [];
        long allowance = (1 << 24) + (MostMembersPerByte * file.Length);
        foreach (Note note in notes.FindAll(note => note.Kind is "cells" or "points"))
        {
            List<int> all = [];
            foreach (long key in KeysOf(note).Distinct().Where(members.ContainsKey))
            {
                claimed.Add(key);
                all.AddRange(members[key]);
            }
            if ((allowance -= all.Count) < 0)
                throw file.Error("its comments describe too many groups for its size; it is damaged");
            all.Sort();
            groups.Add(
                GroupNote.Apply(new("", note.Kind == "cells" ? GroupKind.Cells : GroupKind.Points, all.ToArray()), note.Words));
        }
        foreach (long key in members.Keys.Where(key => !claimed.Contains(key)).Order())
        {
            int dimension = (int)(key >> 32);
            groups.Add(new("", dimension > 0 ? GroupKind.Cells : GroupKind.Points, members[key].ToArray())
            {
                Tag = (int)key,
                Dimension = dimension,
            });
        }
        return groups;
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
                (dimension == '0') == (note.Kind == "points") &&
                int.TryParse(number, CultureInfo.InvariantCulture, out int reference))
            {
                yield return Key(dimension - '0', reference);
            }
        }
    }

    private static long Key(int dimension, int reference) => ((long)dimension << 32) + (uint)reference;
}
