using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Shows the findings of a <see cref="MeshCheck"/> by their numbers, for <c>info</c> and <c>check</c>.</summary>
internal static class FindingsOutput
{
    private const int MostNumbersInText = 10;

    /// <summary>A row for each kind of defect, found or not, and one for each note.</summary>
    public static IEnumerable<string[]> Rows(Mesh mesh, MeshCheck check)
    {
        foreach (FindingKind kind in Enum.GetValues<FindingKind>())
        {
            Finding finding = check[kind];
            string places = string.Join(" on ", new[]
            {
                Numbers("node", finding.Points, mesh.PointNumber),
                Numbers("element", finding.Cells, mesh.CellNumber),
            }.Where(text => text.Length > 0));
            if (finding.IsDefect)
                yield return [OptionText.KebabCase(kind.ToString()),
                    finding.Count == 0 ? "0" : $"{finding.Count:N0}: {places}"];
            else if (finding.Count > 0)
                yield return ["note", $"{Explain(kind)}: {finding.Count:N0}, {places}"];
        }
    }

    /// <summary>A table with such rows among others, in which each defect that was found stands out.</summary>
    public static string Table(string[][] rows)
    {
        string[] defects = [.. Enum.GetNames<FindingKind>().Select(OptionText.KebabCase), GeometryOutput.OffRow];
        return Terminal.Table(rows, ink: (row, column) => column > 0 ? Ink.None
            : rows[row] is [var name, not "0"] && defects.Contains(name) ? Ink.Bad
            : rows[row][0] == "note" ? Ink.Warning : Ink.Name);
    }

    /// <summary>Writes a count for each kind, and the property "findings" with every number.</summary>
    public static void WriteJson(Utf8JsonWriter json, Mesh mesh, MeshCheck check)
    {
        foreach (FindingKind kind in Enum.GetValues<FindingKind>())
            json.WriteNumber(JsonOutput.Key(kind), check[kind].Count);
        json.WriteObjects("findings", check.Findings, finding =>
        {
            json.WriteString("kind", JsonOutput.Key(finding.Kind));
            json.WriteBoolean("defect", finding.IsDefect);
            WriteNumbers(json, "elements", finding.Cells, mesh.CellNumber);
            WriteNumbers(json, "nodes", finding.Points, mesh.PointNumber);
        });
    }

    private static string Explain(FindingKind kind) => kind switch
    {
        FindingKind.MarkedHanging => "hanging nodes that are marked as such",
        FindingKind.Touching => "nodes that touch a separate part",
        FindingKind.InconsistentOrientation => "faces with inconsistent orientation (see 'orient')",
        FindingKind.OppositeSurfaces => "faces of surfaces oriented opposite to the rest (see 'orient')",
        FindingKind.MirroredWedges => "wedges in the mirrored node order (see 'orient')",
        FindingKind.Collapsed => "collapsed cells, which repeat a corner",
        FindingKind.UnusedPoints => "unused points",
        _ => "duplicate points (see 'weld')",
    };

    public static string Numbers(string noun, ReadOnlyArray<int> items, Func<int, long> number)
    {
        string[] shown = new string[Math.Min(items.Length, MostNumbersInText)];
        for (int i = 0; i < shown.Length; i++)
            shown[i] = $"{number(items[i])}";
        return items.IsEmpty ? ""
            : $"{noun}{(items.Length > 1 ? "s" : "")} {string.Join(' ', shown)}{(items.Length > shown.Length ? " ..." : "")}";
    }

    public static void WriteNumbers(Utf8JsonWriter json, string name, ReadOnlyArray<int> items, Func<int, long> number)
    {
        json.WriteStartArray(name);
        foreach (int item in items)
            json.WriteNumberValue(number(item));
        json.WriteEndArray();
    }
}
