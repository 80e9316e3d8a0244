using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ply;

/// <summary>The values of one property in every row. Each takes 64 bits: a whole number, or the bits of a double.</summary>
internal sealed class Column(Property property, int rows)
{
    private long[] values = Arrays.Allocate<long>(property.CountType is null ? rows : 16);
    private int used;

    public Property Property => property;

    /// <summary>For a list: where each row starts, and one more entry for the end.</summary>
    public int[] Offsets { get; } = property.CountType is null ? [] : new int[rows + 1];

    public double Real(int at) => property.IsReal ? BitConverter.Int64BitsToDouble(values[at]) : values[at];

    public long Integer(int at) => property.IsReal ? (long)Real(at) : values[at];

    /// <summary>Room for the values of the next row. A list guesses that later rows are like the earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<long> Append(int row, int count)
    {
        if (count > values.Length - used)
            Grow(row, count);
        used += count;
        if (Offsets.Length > 0)
            Offsets[row + 1] = used;
        return values.AsSpan(used - count, count);
    }

    private void Grow(int row, int count)
    {
        long needed = (long)used + count, guess = needed + (Math.Min((needed / (row + 1)) + 1, 4) * (rows - row - 1));
        long[] more = Arrays.Allocate<long>(Math.Max(needed, Math.Min(Math.Max(guess, needed * 3 / 2), Array.MaxLength)));
        values.AsSpan(0, used).CopyTo(more);
        values = more;
    }
}

/// <summary>The data of one element, as columns. <paramref name="LongRows"/> counts the lines with undeclared values.</summary>
internal sealed record Table(string Name, int Rows, List<Column> Columns, int LongRows)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Table Read(Scanner scanner, PlyHeader header, Element element)
    {
        // In text a value takes at least a digit and a space.
        long rowBytes = element.Properties.Sum(p => header.IsBinary ? PlyHeader.SizeOf(p.CountType ?? p.Type) : 2L);
        int rows = element.Properties.Count == 0 ? 0 : scanner.CheckCount(element.Count, rowBytes, $"'{element.Name}' rows");
        Column[] columns = [.. element.Properties.Select(property => new Column(property, rows))];
        int longRows = 0;
        for (int row = 0; row < rows; row++)
        {
            foreach (Column column in columns)
            {
                Property property = column.Property;
                int count = property.CountType is { } type ? ReadCount(scanner, header, type, property.Type) : 1;
                foreach (ref long value in column.Append(row, count))
                    value = ReadValue(scanner, header, property.Type);
            }

            // What is left of the line would otherwise shift every later row.
            if (!header.IsBinary && scanner.HasWordOnLine())
            {
                scanner.ReadLine();
                longRows++;
            }
        }
        return new(element.Name, rows, [.. columns], longRows);
    }

    /// <summary>Takes the first column with one of the names out of the table.</summary>
    public Column? Take(bool list, params string[] names)
    {
        Column? found = Columns.Find(column => column.Property.CountType is not null == list && column.Property.IsNamed(names));
        if (found is not null)
            Columns.Remove(found);
        return found;
    }

    private static int ReadCount(Scanner scanner, PlyHeader header, NumberType countType, NumberType itemType)
    {
        long count = ReadValue(scanner, header, countType);
        count = countType <= NumberType.Float32 ? (long)BitConverter.Int64BitsToDouble(count) : count;
        return count is >= 0 and <= 16
            ? (int)count
            : scanner.CheckCount(count, header.IsBinary ? PlyHeader.SizeOf(itemType) : 2, "items of a list");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long ReadValue(Scanner scanner, PlyHeader header, NumberType type)
    {
        if (!header.IsBinary)
            return type <= NumberType.Float32 ? BitConverter.DoubleToInt64Bits(scanner.ReadReal()) : ReadWhole(scanner);
        bool swap = header.IsBigEndian;
        return type switch
        {
            NumberType.Int8 => scanner.ReadBinary<sbyte>(),
            NumberType.UInt8 => scanner.ReadBinary<byte>(),
            NumberType.Int16 => scanner.ReadBinary<short>(swap),
            NumberType.UInt16 => scanner.ReadBinary<ushort>(swap),
            NumberType.Int32 => scanner.ReadBinary<int>(swap),
            NumberType.UInt32 => scanner.ReadBinary<uint>(swap),
            NumberType.Float32 => BitConverter.DoubleToInt64Bits(scanner.ReadBinary<float>(swap)),
            _ => scanner.ReadBinary<long>(swap),
        };
    }

    // Scripts that save one array of reals write colours and indices as "255.000000".
    private static long ReadWhole(Scanner scanner)
    {
        ReadOnlySpan<byte> word = scanner.ReadWord();
        return NumberText.TryParseInteger(word, out long value) ? value
            : NumberText.TryParseReal(word, out double real) && double.IsInteger(real) ? (long)real
            : throw scanner.Unexpected(word, "a whole number");
    }
}
