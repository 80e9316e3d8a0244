using System.Globalization;

namespace MeshHub.Formats.Obj;

/// <summary>Follows the statements of a file in order, and collects the groups and smoothing groups that they make.</summary>
internal sealed class ObjGroups(InputFile file)
{
    private readonly OrderedDictionary<string, Entry> entries = [];
    private readonly Dictionary<string, Entry[]> active = [];
    private readonly List<long> smoothingOfCells = [];
    private readonly NoteVersions versions = new();
    private long smoothing, memberCount;
    private int cellCount;

    public List<string> Libraries { get; } = [];

    public void Apply(Statement statement)
    {
        string[] words = statement.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        switch (statement.Keyword)
        {
            case "g":
                active["g"] = [.. words.TakeWhile(word => word[0] != '#').Select(name => Find("g", name))];
                break;
            case "o" or "usemtl":
                active[statement.Keyword] = words.Length > 0 ? [Find(statement.Keyword, statement.Text)] : [];
                break;
            case "s":
                smoothing = words is ["on", ..] ? 1
                    : words.Length > 0 && uint.TryParse(words[0], CultureInfo.InvariantCulture, out uint n) ? n : 0;
                break;
            case "mtllib" when words.Length > 0:
                Libraries.Add(statement.Text);
                break;
            case ObjFormat.NoteMark when !versions.LeavesOut([NoteLines.Mark, .. words], file) &&
                words is ["g" or "o" or "usemtl", var name, ..]:
                Find(words[0], Uri.UnescapeDataString(name)).Note = string.Join(' ', words[2..]);
                break;
        }
    }

    /// <summary>Gives the present state to the cells up to that count.</summary>
    public void CoverCells(int end)
    {
        if (end == cellCount)
            return;
        foreach (Entry entry in active.Values.SelectMany(some => some))
        {
            if ((memberCount += end - cellCount) > (1 << 22) + (4 * file.Length))
                throw file.Error("its groups have far more members than a file of this size can need");
            for (int cell = cellCount; cell < end; cell++)
                entry.Cells.Add(cell);
        }
        while ((smoothing != 0 || smoothingOfCells.Count > 0) && smoothingOfCells.Count < end)
            smoothingOfCells.Add(smoothingOfCells.Count < cellCount ? 0 : smoothing);
        cellCount = end;
    }

    public void AddTo(MeshBuilder builder)
    {
        // Exporters name groups that get only vertices, such as Maya's "g default".
        foreach (Entry entry in entries.Values.Where(entry => entry.Cells.Count > 0 || entry.Note is not null))
            builder.Groups.Add(
                GroupNote.Apply(new(entry.Name, GroupKind.Cells, entry.Cells.ToArray()) { Role = entry.Role }, entry.Note));
        if (smoothingOfCells.Count > 0)
            builder.Fields.Add(Field.Labels(ObjFormat.Smoothing, FieldLocation.Cell, smoothingOfCells.ToArray()));
    }

    private Entry Find(string keyword, string name)
    {
        string key = $"{keyword} {name}";
        if (!entries.TryGetValue(key, out Entry? entry))
            entries[key] = entry =
                new(name, keyword == "g" ? "" : keyword == "o" ? ObjFormat.ObjectRole : ObjFormat.MaterialRole);
        return entry;
    }

    private sealed record Entry(string Name, string Role)
    {
        public List<int> Cells { get; } = [];

        public string? Note { get; set; }
    }
}
