using System.Text;

namespace MeshHub.Formats.Su2;

/// <summary>
/// The markers of a mesh: one for each group with cells one dimension below the highest, and one for such cells in no group.
/// Notes keep exact names, tags and the groups of elements, and warnings say where the solver sees something else.
/// </summary>
internal sealed class Su2Markers
{
    private readonly HashSet<string> taken = ["SEND_RECEIVE"];

    public Su2Markers(Mesh mesh, Su2Zones zones, OutputFile file)
    {
        int[] elements = Arrays.Concatenate(zones.Elements.Select(cells => (ReadOnlyArray<int>)cells));
        int[] places = Arrays.Invert(elements, mesh.Cells.Count);
        Group[] groups = [.. mesh.Groups.Where(group => !zones.Groups.Contains(group))];
        int[][] faces = Array.ConvertAll(groups, group => Su2Zones.CellsOf(mesh, group, mesh.Dimension - 1));

        // Names that are fine as they are come first, so that a changed one cannot take their place.
        bool[] keepsName =
            [.. groups.Select((group, g) => faces[g] is [_, ..] && group.Label.All(Allows) && taken.Add(group.Label))];
        bool[] grouped = new bool[mesh.Cells.Count];
        List<string> renamed = [], regions = [];
        foreach ((int g, Group group) in groups.Index())
        {
            int[] inside = Su2Zones.CellsOf(mesh, group, mesh.Dimension);
            Array.ForEach(faces[g], cell => grouped[cell] = true);
            string marker = faces[g] is [] ? "" : Add(keepsName[g] ? group.Label : Safe(group.Label), faces[g]);
            if (faces[g] is [_, ..] && !keepsName[g])
                renamed.Add($"{Listing.Quoted(group.Label)} as '{All[^1].Name}'");
            if (inside.Length > 0 && inside.Length < elements.Length && group.Role is "")
                regions.Add(Listing.Quoted(group.Label));
            if (faces[g].Length + inside.Length > 0 || group.Members.IsEmpty)
                Notes.Add($"group {GroupNote.Of(group)}{marker}{Ranges(inside, places)}");
        }
        if (Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension - 1), cell => !grouped[cell]) is [_, ..] rest)
        {
            Notes.Add("ungrouped" + Add(Safe("unmarked"), rest));
            file.Lose($"the {rest.Length:N0} boundary cells that are in no group get the marker '{All[^1].Name}'");
        }
        if (Notes.Count > 0)
            Notes.Insert(0, $"elements {elements.Length}");
        file.Warn("the name of a marker must be unique and without blanks or '=': wrote", renamed);
        file.Warn("SU2 knows no regions within a zone: only MeshHub reads back", regions);
        file.Lose("wrote no marker for the empty groups",
            groups.Where(group => group.Members.IsEmpty).Select(group => Listing.Quoted(group.Label)));
    }

    public List<(string Name, int[] Cells)> All { get; } = [];

    public List<string> Notes { get; } = [];

    // SU2 removes blanks from a name, and looks for its keywords, which end in '=', anywhere in a line.
    private static bool Allows(char letter) => !char.IsWhiteSpace(letter) && !char.IsControl(letter) && letter != '=';

    private string Safe(string name) => GroupNote.SafeName(name, Allows, taken);

    // Returns the marker's word in a note.
    private string Add(string name, int[] cells)
    {
        All.Add((name, cells));
        return $" marker={name}";
    }

    private static string Ranges(int[] cells, int[] places)
    {
        var ranges = new StringBuilder();
        for (int first = 0, last; first < cells.Length; first = last + 1)
        {
            for (last = first; last + 1 < cells.Length && places[cells[last + 1]] == places[cells[last]] + 1;)
                last++;
            ranges.Append(first == 0 ? " elements=" : ",").Append(places[cells[first]]);
            if (last > first)
                ranges.Append('-').Append(places[cells[last]]);
        }
        return ranges.ToString();
    }
}
