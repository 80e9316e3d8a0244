namespace MeshHub.Formats.Abaqus;

/// <summary>
/// CalculiX's initial stresses, strains and internal variables, which it takes for each integration point of an element. The
/// children of an element get its mean.
/// </summary>
internal sealed class PointValues : IStatements
{
    private static readonly Dictionary<string, int> PointCounts = new()
    {
        ["C3D4"] = 1,
        ["C3D6"] = 2,
        ["C3D8"] = 8,
        ["C3D8I"] = 8,
        ["C3D8R"] = 1,
        ["C3D10"] = 4,
        ["C3D15"] = 9,
        ["C3D20"] = 27,
        ["C3D20R"] = 8,
    };

    private readonly List<(Passage Passage, Target Target, Row[] Rows)> elements = [];
    private readonly DeckIndex index;

    public PointValues(List<Passage> passages, DeckIndex index, ModelNeeds needs)
    {
        this.index = index;
        foreach (Passage passage in passages)
        {
            foreach (var rows in passage.Rows.GroupBy(row => row[0]))
            {
                if (index.Elements(passage.Scope, rows.Key) is not { } target)
                    continue;
                elements.Add((passage, target, [.. rows]));
                needs.Label(target.Items[0], (passage, string.Join(';', rows.Select(row => row.For("")))));
            }
        }
    }

    /// <summary>Whether the second field counts integration points. Abaqus has a value there, for the whole element.</summary>
    public static bool AreIn(Passage passage) => passage.Meaning == Meaning.IntegrationPoints &&
        passage.Rows.TrueForAll(row => Row.IsInt(row[0], out _) && row.Fields.Length > 2 && row[1].All(char.IsAsciiDigit)) &&
        passage.Rows.Exists(row => row[1] == "1");

    public void Amend(Draft draft)
    {
        foreach ((Passage passage, Target target, Row[] rows) in elements)
        {
            if (draft.IsSame(target))
            {
                Array.ForEach(rows, row => draft.Retarget(passage, row, draft.Names.Of(target, passage)));
                continue;
            }
            string values = string.Join(", ", Mean(rows, index.RunOf(target.Items[0]).Type, passage, draft));
            Array.ForEach(rows, row => draft.Replace(passage, row, []));
            foreach (int child in draft.Now.Children(target.Items[0]))
            {
                ElementType type = draft.TypeOf(child);
                int count = type == index.RunOf(target.Items[0]).Type && !PointCounts.ContainsKey(type.Name) ? rows.Length
                    : PointCounts.TryGetValue(type.Name, out int known) ? known
                    : throw rows[0].Place.Error(
                    $"{passage.Keyword.Title} is given for integration points, and those of {type.Name} are not known");
                draft.Insert(passage, rows[^1],
                    Enumerable.Range(1, count).Select(k => $"{draft.Names.Element(child, passage)}, {k}, {values}"));
            }
        }
    }

    private static IEnumerable<string> Mean(Row[] rows, ElementType type, Passage passage, Draft draft)
    {
        int count = Math.Max(rows.Length, PointCounts.GetValueOrDefault(type.Name));
        if (rows.Length == count && rows.All(row => row.Fields.AsSpan(2).SequenceEqual(rows[0].Fields.AsSpan(2))))
            return rows[0].Fields[2..];
        draft.Lose(passage, "the values vary within an element, and its children get their mean");
        return Enumerable.Range(2, rows.Max(row => row.Fields.Length) - 2).Select(k => Records.Real(
            rows.Sum(row => Row.IsReal(row[k], out double value) ? value
                : throw row.Place.Error($"'{TextDecoding.Excerpt(row[k])}' is no number")) / count));
    }
}
