using System.Runtime.InteropServices;

namespace MeshHub.Formats.Ansys;

/// <summary>
/// Writes groups as components. Loads and supports go on nodes, so a group of boundary cells also gets a component of its
/// nodes. A comment keeps the exact name and the tag.
/// </summary>
internal sealed class ComponentWriter(Mesh mesh, Emitter output, NoteLines notes)
{
    private const int LongestName = 32, Width = 10, OnALine = 8;

    // Commands take these for labels of their own.
    private readonly HashSet<string> taken = ["ALL", "STAT", "DEFA", "P"];

    public void Write(int[] owners)
    {
        ElementAttribute[] attributes =
            [AnsysFormat.Material, AnsysFormat.Real, AnsysFormat.Section, AnsysFormat.Axes, AnsysFormat.TargetShape];
        Group[] groups =
            [.. mesh.Groups.Where(group => !Deck.IsImplied(group) && !attributes.Any(attribute => attribute.Covers(group)))];
        string[] names = Array.ConvertAll(groups, group => NameFor(group.Label));
        foreach ((Group group, string name) in groups.Zip(names))
        {
            // The attribute comes back from the elements, with its tag and role.
            Group plain = attributes.Any(attribute => attribute.Gives(group)) ? new(group.Name, group.Kind, default) : group;
            Write(name, plain is { Tag: null, Dimension: null, Role: "" } && name == plain.Name ? null : GroupNote.Of(plain),
                group.Kind, group.Members);
            if (MesherCells.PointsOf(mesh, group, cell => owners[cell] >= 0) is { Length: > 0 } points)
                Write(NameFor($"{name[..Math.Min(name.Length, LongestName - 6)]}_NODES"),
                    AnsysFormat.StandInNote, GroupKind.Points, points);
        }
    }

    private string NameFor(string label) => GroupNote.SafeName(
        (char.IsAsciiLetter(label[0]) ? label : "C" + label).ToUpperInvariant(), char.IsAsciiLetterOrDigit, taken, LongestName);

    private void Write(string name, string? note, GroupKind kind, ReadOnlySpan<int> members)
    {
        long[] numbers = new long[members.Length];
        ReadOnlyArray<long> given = kind == GroupKind.Points ? mesh.PointNumbers : mesh.CellNumbers;
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = given.IsEmpty ? members[i] + 1 : given[members[i]];
        if (!given.IsEmpty)
            Array.Sort(numbers);
        List<long> entries = [];
        for (int first = 0, last = 0; first < numbers.Length; first = ++last)
        {
            while (last + 1 < numbers.Length && numbers[last + 1] == numbers[last] + 1)
                last++;
            entries.Add(numbers[first]);
            if (last > first)
                entries.Add(-numbers[last]);
        }
        if (note is not null)
            notes.Write($"{AnsysFormat.ComponentNote} {name} {note}");
        output.Line($"CMBLOCK,{name},{(kind == GroupKind.Points ? "NODE" : "ELEM")},{entries.Count,8}")
            .Line($"({OnALine}i{Width})");
        output.Columns(CollectionsMarshal.AsSpan(entries), Width, OnALine);
    }
}
