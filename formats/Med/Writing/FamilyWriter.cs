using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>Writes a family for each combination of groups that occurs: negative for cells, positive for nodes.</summary>
internal sealed class FamilyWriter(Mesh mesh, Hdf5Node folder, NoteWriter notes, OutputFile file)
{
    /// <summary>Returns the family of each cell or of each point.</summary>
    public int[] Write(GroupKind kind)
    {
        folder.Group("FAMILLE_ZERO").With("NUM", 0);
        var names = new StoredNames(MedFormat.GroupWidth, _ => true);
        int[] families = new int[kind == GroupKind.Points ? mesh.Points.Length : mesh.Cells.Count];
        List<Combination> combinations = [new(null, "")];
        for (int g = 0; g < mesh.Groups.Length; g++)
        {
            Group group = mesh.Groups[g];
            if (group.Kind != kind)
                continue;
            string name = names.Take(group.Label);
            notes.Group(MedFormat.NoteKey(kind, name), g, group);
            Divide(families, combinations, group.Members, name);
        }
        names.Report(file, $"med needs distinct names of one line and {MedFormat.GroupWidth} bytes for groups");

        int[] numbers = new int[combinations.Count];
        for (int c = 1, count = 0; c < numbers.Length; c++)
        {
            if (combinations[c].Members > 0 || combinations[c].KeepsEmptyGroup)
                Declare(combinations[c], numbers[c] = kind == GroupKind.Points ? ++count : --count);
        }
        return Arrays.Gather<int>(numbers, families);
    }

    // Moves the members of a group from each combination to a new one that has this group too.
    private static void Divide(int[] families, List<Combination> combinations, ReadOnlySpan<int> members, string name)
    {
        int first = combinations.Count;
        foreach (int member in members)
        {
            Combination old = combinations[families[member]];
            if (old.Successor < first)
            {
                old.Successor = combinations.Count;
                combinations.Add(new(old, name));
            }
            old.Members--;
            combinations[families[member] = old.Successor].Members++;
        }
        if (members.IsEmpty)
            combinations.Add(new(combinations[0], name) { KeepsEmptyGroup = true });
    }

    private void Declare(Combination combination, int number)
    {
        List<string> groups = [];
        for (Combination link = combination; link.Rest is not null; link = link.Rest)
            groups.Add(link.Group);
        groups.Reverse();
        string name = StoredNames.Cut($"FAM_{number}_{string.Join('_', groups)}".Replace('/', '_'), MedFormat.NameWidth);
        folder.Group(number > 0 ? "NOEUD" : "ELEME").Group(name).With("NUM", number)
            .Group("GRO").With("NBR", groups.Count).Dataset("NOM", Hdf5Data.CharacterArrays(groups, MedFormat.GroupWidth));
    }

    private sealed class Combination(Combination? rest, string group)
    {
        public Combination? Rest => rest;

        public string Group => group;

        public int Members { get; set; }

        public int Successor { get; set; }

        public bool KeepsEmptyGroup { get; init; }
    }
}
