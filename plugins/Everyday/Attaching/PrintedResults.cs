using System.Text;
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
        foreach (Range line in file.Head.SplitAny("\r\n"u8))
        {
            string words = Words(file.Head[line]);
            if (AnyTitle().IsMatch(words) || words.Contains("E I G E N V A L U E O U T P U T", StringComparison.Ordinal))
                return true;
        }
        return false;
    }

    public static IEnumerable<IntegrationPointRows> Read(InputFile file)
    {
        Scanner scanner = file.Scan();
        OrderedDictionary<string, Table> tables = [];
        SortedSet<string> skipped = new(StringComparer.Ordinal);
        Table? table = null;
        while (scanner.HasWord())
        {
            ReadOnlySpan<byte> line = scanner.ReadLine();
            line = Ascii.IsValid(line) ? line : Encoding.UTF8.GetBytes(Words(line));
            if (line.IsEmpty)
                continue;
            if (table is not null && char.IsAsciiDigit((char)line[0]))
            {
                table.ReadRow(line, scanner);
                continue;
            }
            Match title = AnyTitle().Match(Words(line));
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

    // A line with one blank between its words. A file that has been through mail or a web page has no-break spaces.
    private static string Words(ReadOnlySpan<byte> line) =>
        string.Join(' ', TextDecoding.Decode(line).Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));

    private static ReadOnlySpan<byte> NextWord(scoped ref ReadOnlySpan<byte> line)
    {
        line = line.TrimStart(" \t"u8);
        ReadOnlySpan<byte> word = line.IndexOfAnyInRange((byte)0, (byte)' ') is >= 0 and var end ? line[..end] : line;
        line = line[word.Length..];
        return word;
    }

    [GeneratedRegex(@"^(?<name>[a-z][a-z -]*) \((?<columns>[^()]*)\) ?for set \S+ and time (?<time>\S+)")]
    private static partial Regex AnyTitle();

    private sealed class Table(string time, string[] columns)
    {
        // The mesh has tensors in the order xx, yy, zz, xy, yz, xz.
        private readonly bool isTensor = columns is [_, _, _, _, [.., 'x', 'z'], [.., 'y', 'z']];
        private readonly OrderedDictionary<(long Element, long Point), int> rows = [];
        private readonly List<double> values = [];

        public string Time => time;

        // Sets may overlap, and the modes of a vibration share one time. The later row holds.
        // The name of an orientation may follow the values.
        public void ReadRow(ReadOnlySpan<byte> line, Scanner scanner)
        {
            (long, long) key = (scanner.ParseInteger(NextWord(ref line)), scanner.ParseInteger(NextWord(ref line)));
            if (rows.TryAdd(key, values.Count))
                values.AddRange(stackalloc double[columns.Length]);
            for (int c = 0, start = rows[key]; c < columns.Length; c++)
            {
                values[start + (isTensor && c >= 4 ? 9 - c : c)] = NextWord(ref line) is [_, ..] word
                    ? scanner.ParseReal(word)
                    : throw scanner.Error($"the row ends after {c} of its {columns.Length} values");
            }
        }

        public IntegrationPointRows ToRows(string name) => new([.. rows.Keys.Select(key => key.Element)],
            [.. rows.Keys.Select(key => key.Point)], [Field.Real(name, FieldLocation.Cell, values.ToArray(), columns.Length)]);
    }
}
