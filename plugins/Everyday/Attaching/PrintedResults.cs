using System.Text.RegularExpressions;

namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Reads what CalculiX prints to its .dat file for *EL PRINT: the only place where it gives values at integration points.
/// Each quantity is taken at its last time, from all the sets that it is printed for.
/// </summary>
internal static partial class PrintedResults
{
    public static bool Recognizes(InputFile file)
    {
        string head = TextDecoding.Decode(file.Head);
        return AnyTitle().IsMatch(head) || head.Contains("E I G E N V A L U E   O U T P U T", StringComparison.Ordinal);
    }

    public static IEnumerable<IntegrationPointRows> Read(InputFile file)
    {
        Scanner scanner = file.Scan();
        OrderedDictionary<string, Table> tables = [];
        SortedSet<string> skipped = new(StringComparer.Ordinal);
        Table? table = null;
        while (scanner.HasWord())
        {
            if (table is not null && char.IsAsciiDigit((char)scanner.PeekWord()[0]))
            {
                table.ReadRow(scanner);
                continue;
            }
            Match title = AnyTitle().Match(TextDecoding.Decode(scanner.ReadLine()));
            (string name, string time, string[] columns) =
                (title.Groups["name"].Value.Replace(' ', '_'), title.Groups["time"].Value,
                title.Groups["columns"].Value.Split(',', StringSplitOptions.TrimEntries));
            table = columns is not ["elem", "integ.pnt.", _, ..] ? null
                : tables.TryGetValue(name, out Table? known) && known.Time == time ? known
                : tables[name] = new(time, columns[2..]);
            if (title.Success && table is null)
                skipped.Add(name);
        }
        if (skipped.Count > 0)
            file.Warn($"skipped what is not given at integration points, and is for the .frd file: {string.Join(", ", skipped)}");
        return tables.Select(named => named.Value.ToRows(named.Key));
    }

    [GeneratedRegex(@"^ *(?<name>[a-z][a-z -]*) \((?<columns>[^()\n]*)\) *for set \S+ and time +(?<time>\S+)",
        RegexOptions.Multiline)]
    private static partial Regex AnyTitle();

    private sealed class Table(string time, string[] columns)
    {
        // The mesh has tensors in the order xx, yy, zz, xy, yz, xz.
        private readonly bool isTensor = columns is [_, _, _, _, [.., 'x', 'z'], [.., 'y', 'z']];
        private readonly OrderedDictionary<(long Element, long Point), int> rows = [];
        private readonly List<double> values = [];

        public string Time => time;

        // Sets may overlap, and the modes of a vibration share one time. The later row holds.
        public void ReadRow(Scanner scanner)
        {
            (long, long) key = (scanner.ReadInteger(), scanner.ReadInteger());
            if (rows.TryAdd(key, values.Count))
                values.AddRange(stackalloc double[columns.Length]);
            for (int c = 0, start = rows[key]; c < columns.Length; c++)
            {
                values[start + (isTensor && c >= 4 ? 9 - c : c)] = scanner.HasWordOnLine()
                    ? scanner.ReadReal()
                    : throw scanner.Error($"the row ends after {c} of its {columns.Length} values");
            }

            // The name of an orientation may follow.
            while (scanner.HasWordOnLine())
                scanner.ReadWord();
        }

        public IntegrationPointRows ToRows(string name) => new([.. rows.Keys.Select(key => key.Element)],
            [.. rows.Keys.Select(key => key.Point)], [Field.Real(name, FieldLocation.Cell, values.ToArray(), columns.Length)]);
    }
}
