namespace MeshHub.Formats.Dyna;

/// <summary>What the numbers of an entry in a set are.</summary>
internal enum Source
{
    Members,
    Parts,
    Sets,
}

/// <summary>A set as its cards define it.</summary>
/// <param name="Kind">The word after *SET_: NODE, PART, SEGMENT, or the name of a family of elements.</param>
/// <param name="Id">Its number, which is its own only within the kind.</param>
/// <param name="Title">Its title, or a name made from the kind and the number.</param>
internal sealed record SetDefinition(string Kind, int Id, string Title)
{
    /// <summary>What is added or taken away, in order.</summary>
    public List<(Source Source, bool Removes, List<NumberRange> Ranges)> Steps { get; } = [];

    /// <summary>Four node numbers for each segment.</summary>
    public List<int> Segments { get; } = [];
}

/// <summary>Reads the *SET keywords. Sets with one kind and number are joined, as _COLLECT asks.</summary>
internal sealed class SetReader(Cards cards, Tally losses)
{
    public OrderedDictionary<(string Kind, int Id), SetDefinition> All { get; } = [];

    /// <summary>Reads the keyword if it is a set of a known kind.</summary>
    public bool TryRead()
    {
        if (cards.Keyword.Split('_') is not ["SET", var kind, .. var options] ||
            !(kind is "NODE" or "PART" or "SEGMENT" || Family.All.Any(family => family.Name == kind && family.Set is not null)))
        {
            return false;
        }
        string form = string.Join('_', options.Where(option => option is not ("LIST" or "TITLE" or "COLLECT")));
        if (form is not ("" or "ADD") &&
            (kind == "SEGMENT" || form is not ("GENERATE" or "GENERATE_INCREMENT" or "COLUMN" or "GENERAL")))
            return false;
        string title = options.Contains("TITLE") ? TextDecoding.Decode(cards.Require()).Trim() : "";
        ReadOnlySpan<byte> card = cards.Require();
        title = options.Contains("TITLE") ? title : cards.GmshName;
        int id = cards.Shift(cards.Integers(card, 1)[0], cards.Scope.Offsets.Set);
        bool hasValues = form == "COLUMN" || cards.Texts(card).Skip(1).Take(4).Any(IsValue);
        if (!All.TryGetValue((kind, id), out SetDefinition? set))
            All[(kind, id)] = set = new(kind, id, title.Length > 0 ? title : $"{kind.ToLowerInvariant()}_set_{id}");
        if (form == "GENERAL")
            ReadGeneral(set);
        else if (kind == "SEGMENT" && form == "")
            hasValues |= ReadSegments(set);
        else
            ReadList(set, form);
        if (hasValues)
            losses.Lose("skipped the attributes of the sets", set.Title);
        return true;
    }

    private static bool IsValue(string text) =>
        NumberText.TryParseReal(System.Text.Encoding.UTF8.GetBytes(text), out double value) && value != 0;

    private long OffsetOf(Source source, string kind) => source == Source.Sets ? cards.Scope.Offsets.Set
        : source == Source.Parts || kind == "PART" ? cards.Scope.Offsets.Part
        : kind == "NODE" ? cards.Scope.Offsets.Node : cards.Scope.Offsets.Element;

    private void ReadList(SetDefinition set, string form)
    {
        Source source = form == "ADD" ? Source.Sets : Source.Members;
        long offset = OffsetOf(source, set.Kind);
        List<NumberRange> ranges = [];
        Span<int> values = stackalloc int[form == "COLUMN" ? 1 : 8];
        int length = form switch { "GENERATE" => 2, "GENERATE_INCREMENT" => 8, _ => 1 };
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Integers(card, cards.Width(DynaFormat.Usual), values);
            for (int k = 0; k < values.Length; k += length)
            {
                // Among sets of parts, a negative number ends a range.
                if (values[k] < 0 && source == Source.Sets && ranges.Count > 0)
                    ranges[^1] = ranges[^1] with { Last = offset - values[k] };
                else if (values[k] != 0 || (length > 1 && values[k + 1] != 0))
                    ranges.Add(new(values[k] + offset, values[length > 1 && values[k + 1] != 0 ? k + 1 : k] + offset,
                        length > 2 ? Math.Max(values[2], 1) : 1));
            }
        }
        set.Steps.Add((source, false, ranges));
    }

    // Each card is an operation and up to seven numbers. One that starts with D takes away.
    private void ReadGeneral(SetDefinition set)
    {
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            string[] texts = cards.Texts(card);
            string operation = texts.FirstOrDefault("").ToUpperInvariant();
            Source? source = (operation.StartsWith('D') ? operation[1..] : operation) switch
            {
                "ALL" or "NODE" or "ELEM" => Source.Members,
                "PART" => set.Kind == "PART" ? Source.Members : Source.Parts,
                var word when word == "SET" || word == $"SET_{set.Kind}" => Source.Sets,
                _ => null,
            };
            if (source is null)
            {
                losses.Lose("skipped operations, so that the members may be wrong, in the sets", $"{set.Title}: {operation}");
                continue;
            }
            long offset = OffsetOf(source.Value, set.Kind);
            set.Steps.Add((source.Value, operation.StartsWith('D'), operation == "ALL" ? [new(1, int.MaxValue)] :
                [.. texts.Skip(1).Select(text => cards.Columns.Integer(System.Text.Encoding.UTF8.GetBytes(text)))
                    .Where(number => number != 0).Select(number => new NumberRange(number + offset, number + offset))]));
        }
    }

    // Whether any segment has attributes.
    private bool ReadSegments(SetDefinition set)
    {
        bool hasValues = false;
        Span<double> values = stackalloc double[8];
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Reals(card, [cards.Width(DynaFormat.Usual)], values);
            foreach (double node in values[..4])
                set.Segments.Add(cards.Shift(cards.Columns.Whole(node), cards.Scope.Offsets.Node));
            hasValues |= values[4..].ContainsAnyExcept(0);
        }
        return hasValues;
    }
}
