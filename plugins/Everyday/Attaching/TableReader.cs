namespace MeshHub.Plugins.Everyday;

/// <summary>A column of numbers. An empty cell is NaN.</summary>
internal sealed record Column(string Name, double[] Values);

/// <summary>
/// Reads the numeric columns of a text table as people save it: any usual separator and encoding, quotes, comments, a title
/// above the header, a line of units below it, and empty rows. Columns of text are skipped with a warning.
/// </summary>
internal static class TableReader
{
    private const int LinesSampled = 200, MostLinesInQuotes = 8;

    public static List<Column> Read(InputFile file, string[]? names)
    {
        Scanner scanner = file.Scan();
        List<byte[]> lines = [];
        List<long> starts = [];
        while (scanner.Remaining > 0 && lines.Count < LinesSampled)
        {
            starts.Add(scanner.Position);
            lines.Add(ReadRow(scanner).ToArray());
        }
        var dialect = TableDialect.Detect(lines);
        if (dialect.FirstRow < 0)
            throw file.Error(file.Length == 0 ? "the file is empty" : "found no rows of numbers");
        names ??= dialect.Header ?? (dialect.Width == 1
            ? [Path.GetFileName(file.Name).Split('.')[0]]
            : throw file.Error($"no header names the {dialect.Width} columns; add one, or give --columns x,y,z,value"));
        scanner.Position = starts[dialect.FirstRow];
        return ReadColumns(file, scanner, dialect.Separator, names);
    }

    private static List<Column> ReadColumns(InputFile file, Scanner scanner, byte separator, string[] names)
    {
        List<double>[] columns = Array.ConvertAll(names, _ => new List<double>());
        var words = new (string Text, long Place)?[names.Length];
        var numbers = new TableNumbers();
        List<Range> values = [];
        while (scanner.Remaining > 0)
        {
            long place = scanner.Position;
            ReadOnlySpan<byte> line = ReadRow(scanner).TrimEnd((byte)0x1A);
            TableDialect.Split(TableDialect.IsComment(line) ? default : line, separator, values);
            if (values.Count > names.Length)
            {
                throw scanner.ErrorAt(place, $"this row has {values.Count} values, but there are {names.Length} columns"
                    + (separator == ',' ? "; if it has decimal commas, separate the values with semicolons" : ""));
            }
            for (int c = 0; c < names.Length && values.Count > 0; c++)
            {
                ReadOnlySpan<byte> text = c < values.Count ? line[values[c]] : default;
                bool isNumber = numbers.TryRead(text, place, out double value);
                if (!isNumber && !TableDialect.IsMissing(text))
                    words[c] ??= (TextDecoding.Excerpt(text), place);
                columns[c].Add(isNumber ? value : double.NaN);
            }
        }
        numbers.Check(scanner, separator);

        List<Column> result = [];
        for (int c = 0; c < names.Length; c++)
        {
            if (words[c] is { } word && !columns[c].TrueForAll(double.IsNaN))
                throw scanner.ErrorAt(word.Place, $"expected a number in column '{names[c]}', found '{word.Text}'");
            if (names[c].Length == 0)
                file.Warn($"skipped column {c + 1}, which has no name");
            else if (words[c] is not null)
                file.Warn($"skipped column '{names[c]}', which holds text");
            else if (result.Exists(column => column.Name == names[c]))
                throw file.Error($"two columns are named '{names[c]}'");
            else
                result.Add(new(names[c], [.. columns[c]]));
        }
        return result;
    }

    // A quoted cell may hold line ends. A stray quote, such as a mark for inches, opens none.
    private static ReadOnlySpan<byte> ReadRow(Scanner scanner)
    {
        ReadOnlySpan<byte> row = scanner.ReadLine();
        for (int more = 0; more < MostLinesInQuotes && row.Count((byte)'"') % 2 == 1 && scanner.Remaining > 0; more++)
        {
            if (row.LastIndexOf((byte)'"') is > 0 and var quote && !",;\t|"u8.Contains(row[quote - 1]))
                break;
            byte[] start = [.. row, (byte)' '];
            row = (byte[])[.. start, .. scanner.ReadLine()];
        }
        return row;
    }
}
