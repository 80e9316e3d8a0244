using System.Text.Json;

namespace MeshHub.Cli;

/// <summary>Shows quality statistics, for <c>info</c> and <c>check</c>.</summary>
internal static class QualityOutput
{
    /// <summary>
    /// A table of the extremes, and below it as many histograms side by side as fit; nothing for a mesh without faces or solids.
    /// </summary>
    public static string Text(Mesh mesh, IReadOnlyList<QualityStatistics> all)
    {
        if (all.Count == 0)
            return "";
        List<string[]> extremes = [["quality", "least", "mean", "greatest", "worst element"]], bins = [[.. all.Select(Title)]];
        foreach (QualityStatistics s in all)
            extremes.Add([Title(s), Figure(s.Min), Figure(s.Mean), Figure(s.Max), $"{mesh.CellNumber(s.WorstCell)}"]);
        int width = $"{mesh.Cells.CountOf(mesh.Dimension):N0}".Length;
        for (int bin = 0; bin < all[0].Counts.Length; bin++)
            bins.Add([.. all.Select(s => $"{Range(s.Limits, bin),-9} {$"{s.Counts[bin]:N0}".PadLeft(width)}  ")]);
        int abreast = Math.Clamp(Screen.OutputWidth / (bins.Max(row => row.Max(cell => cell.Length)) + 2), 1, all.Count);
        return string.Concat(bins[0].Index().Chunk(abreast)
            .Select(columns => Headed(bins.Select(row => Array.ConvertAll(columns, column => row[column.Index]))))
            .Prepend(Fitting(extremes)).Select(table => "\n\n" + table));
    }

    /// <summary>Writes the property "quality".</summary>
    public static void WriteJson(Utf8JsonWriter json, Mesh mesh, IReadOnlyList<QualityStatistics> all)
    {
        json.WriteStartObject("quality");
        foreach (QualityStatistics s in all)
        {
            json.WriteStartObject(JsonOutput.Key(s.Measure));
            json.WriteReal("min", s.Min);
            json.WriteReal("mean", s.Mean);
            json.WriteReal("max", s.Max);
            json.WriteNumber("worst_element", mesh.CellNumber(s.WorstCell));
            json.WriteObjects("histogram", Enumerable.Range(0, s.Counts.Length), bin =>
            {
                json.WriteReal("from", bin > 0 ? s.Limits[bin - 1] : null);
                json.WriteReal("to", bin < s.Limits.Length ? s.Limits[bin] : null);
                json.WriteNumber("count", s.Counts[bin]);
            });
            json.WriteEndObject();
        }
        json.WriteEndObject();
    }

    private static string Headed(IEnumerable<string[]> rows) =>
        Terminal.Table(rows, ink: (row, _) => row == 0 ? Ink.Heading : Ink.None);

    // Broken lines would take the figures from under their headings, so in a narrow terminal each figure carries its own.
    private static string Fitting(List<string[]> rows) =>
        Headed(rows) is var table && table.Split('\n').All(line => Screen.Columns(line) <= Screen.OutputWidth)
            ? table
            : string.Join('\n', rows.Skip(1).Select(row =>
                $"{Ink.Heading.On(row[0])}: {string.Join(", ", rows[0].Zip(row, (name, value) => $"{name} {value}").Skip(1))}"));

    private static string Title(QualityStatistics statistics) => QualityStatistics.NameOf(statistics.Measure);

    private static string Figure(double value) => double.IsFinite(value) ? $"{value:G4}" : "infinite";

    private static string Range(ReadOnlyArray<double> limits, int bin) =>
        bin == 0 ? $"< {limits[0]}" : bin == limits.Length ? $">= {limits[^1]}" : $"{limits[bin - 1]}-{limits[bin]}";
}
