using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub check</c>: the findings of <see cref="MeshCheck"/> by their numbers, and the quality.</summary>
internal static class CheckCommand
{
    private const int MostNumbersInText = 10;

    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "check", arguments);
        RunResult read = Commands.ReadInput(host, "check", line, cancellation);
        (Mesh mesh, GeometryOutput? geometry) = (read.Mesh, GeometryOutput.Of(read));
        bool isOff = geometry is { Off.Length: > 0 };
        var check = MeshCheck.Of(mesh);
        if (line.Has("json"))
        {
            Terminal.PrintJson(json =>
            {
                json.WriteStartObject();
                json.WriteBoolean("valid", check.IsValid);
                WriteFindings(json, mesh, check);
                geometry?.WriteJson(json);
                QualityOutput.WriteJson(json, mesh, check.Quality());
                json.WriteEndObject();
            });
        }
        else
        {
            string verdict = (check.IsValid ? "valid" : "not valid") + (isOff ? ", and off the geometry" : "");
            string findings = Terminal.Table(Rows(mesh, check).Concat(geometry?.Rows() ?? []));
            Terminal.Print($"{findings}{QualityOutput.Text(mesh, check.Quality())}\n\nThe mesh is {verdict}.");
        }
        return check.IsValid && !isOff ? 0 : 1;
    }

    /// <summary>A row for each kind of defect, found or not, and one for each note.</summary>
    public static IEnumerable<string[]> Rows(Mesh mesh, MeshCheck check)
    {
        for (var kind = FindingKind.Inverted; kind <= FindingKind.DuplicatePoints; kind++)
        {
            Finding finding = check[kind];
            string places = string.Join(" on ", new[]
            {
                Numbers("node", finding.Points, mesh.PointNumber),
                Numbers("element", finding.Cells, mesh.CellNumber),
            }.Where(text => text.Length > 0));
            if (finding.IsDefect)
                yield return [OptionValues.KebabCase(kind.ToString()),
                    finding.Count == 0 ? "0" : $"{finding.Count:N0}: {places}"];
            else if (finding.Count > 0)
                yield return ["note", $"{Explain(kind)}: {finding.Count:N0}, {places}"];
        }
    }

    /// <summary>Writes a count for each kind, and the property "findings" with every number.</summary>
    public static void WriteFindings(Utf8JsonWriter json, Mesh mesh, MeshCheck check)
    {
        for (var kind = FindingKind.Inverted; kind <= FindingKind.DuplicatePoints; kind++)
            json.WriteNumber(QualityOutput.Key(kind), check[kind].Count);
        json.WriteStartArray("findings");
        foreach (Finding finding in check.Findings)
        {
            json.WriteStartObject();
            json.WriteString("kind", QualityOutput.Key(finding.Kind));
            json.WriteBoolean("defect", finding.IsDefect);
            WriteNumbers(json, "elements", finding.Cells, mesh.CellNumber);
            WriteNumbers(json, "nodes", finding.Points, mesh.PointNumber);
            json.WriteEndObject();
        }
        json.WriteEndArray();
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
