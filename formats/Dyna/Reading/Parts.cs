namespace MeshHub.Formats.Dyna;

/// <summary>The parts of a deck, as groups. Elements may refer to a part that another file defines.</summary>
internal sealed class Parts(Cards cards, NumberedMesh mesh)
{
    private readonly OrderedDictionary<int, (string Title, string[]? Fields)> defined = [];

    // The sections of beams and solids. One whose elements are no continuum has the list that marks them so.
    private readonly Dictionary<string, List<int>?> marks = [];

    /// <summary>The part of each cell.</summary>
    public CellValues OfCells { get; } = new();

    /// <summary>Reads the keyword if it defines parts, and tells whether all of it is kept.</summary>
    public bool TryRead()
    {
        string[] words = cards.Keyword.Replace("ATTACHMENT_NODES", "PRINT").Split('_');
        if (words is ["SECTION", "BEAM" or "SOLID"] or ["SECTION", "BEAM" or "SOLID", "TITLE"])
            ReadSections(ofBeams: words[1] == "BEAM", hasTitle: words.Length > 2);
        else if (words is ["PART", "COMPOSITE", ..])
            ReadPart(keepsFields: false);
        else if (words[0] == "PART" &&
            words.Skip(1).All(word => word is "INERTIA" or "REPOSITION" or "CONTACT" or "PRINT" or "AVERAGED"))
            ReadParts(words[1..]);
        return words is ["PART"];
    }

    public void Finish(Dictionary<string, string> metadata)
    {
        OrderedDictionary<int, int[]> members = OfCells.Members();
        foreach (int id in defined.Keys.Union(members.Keys).Where(id => id > 0))
        {
            (string? title, string[]? fields) = defined.GetValueOrDefault(id);
            int[] cells = members.GetValueOrDefault(id, []);
            mesh.Builder.Groups.Add(new(title ?? "", GroupKind.Cells, cells) { Tag = id, Role = ElementAttribute.PartRole });
            if (fields is not null)
                metadata[$"{DynaFormat.PartKey}{id}"] = string.Join(',', fields);
            if (fields is [var section, ..] && marks.TryGetValue(section, out List<int>? marked))
                marked?.AddRange(cells);
        }
    }

    /// <summary>Whether the deck has no section of beams or solids for a part.</summary>
    public bool LacksSection(int id) =>
        defined.GetValueOrDefault(id).Fields is not [var section, ..] || !marks.ContainsKey(section);

    private void ReadParts(string[] options)
    {
        while (ReadPart(keepsFields: true))
        {
            // A body with its inertia in a local system has a further card for that.
            int further = options.Count(option => option is not ("AVERAGED" or "INERTIA"));
            if (options.Contains("INERTIA"))
                further += cards.Texts(cards.Require()) is [_, _, _, _, "1" or "1.0", ..] ? 3 : 2;
            while (further-- > 0 && cards.Next(out _))
            {
            }
        }
    }

    // After its number a part has its section, material, equation of state, hourglass control, two flags, and thermal material.
    private bool ReadPart(bool keepsFields)
    {
        if (!cards.Next(out ReadOnlySpan<byte> card))
            return false;
        string title = TextDecoding.Decode(card).Trim();
        if (!cards.NextItem(out card))
            return title.Length == 0 ? false
                : throw cards.Error($"the part '{TextDecoding.Excerpt(title)}' lacks its second card");
        Offsets by = cards.Scope.Offsets;
        long[] offsets = [by.Other, by.Material, by.Material, by.Other, 0, 0, by.Material];
        string[] texts = cards.Texts(card);
        int id = cards.Columns.Integer(System.Text.Encoding.UTF8.GetBytes(texts.FirstOrDefault("")));
        defined[cards.Shift(id, by.Part)] = (title, keepsFields ? [.. texts.Skip(1).Zip(offsets, Shift)] : null);
        return true;
    }

    // A section or material may have a label in place of a number.
    private string Shift(string text, long offset) =>
        int.TryParse(text, out int number) ? $"{cards.Shift(number, offset)}" : text;

    // The second field is the formulation: for beams a truss, a spring or a spot weld, and for solids a cohesive zone.
    private void ReadSections(bool ofBeams, bool hasTitle)
    {
        while ((!hasTitle || cards.Next(out _)) && cards.Next(out ReadOnlySpan<byte> card))
        {
            string[] fields = cards.Texts(card);
            List<int>? marked = (ofBeams, fields.ElementAtOrDefault(1)) switch
            {
                (true, "3") => mesh.Rods,
                (true, "6" or "9") => mesh.Discrete,
                (false, "19" or "20" or "21" or "22") => mesh.Layers,
                _ => null,
            };
            if (fields is [var id, ..] && Shift(id, cards.Scope.Offsets.Other) is var section)
                marks[section] = marked ?? marks.GetValueOrDefault(section);
            if (ofBeams)
                cards.Next(out _);
        }
    }
}
