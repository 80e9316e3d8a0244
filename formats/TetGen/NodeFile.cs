using System.Runtime.CompilerServices;

namespace MeshHub.Formats.TetGen;

/// <summary>A .node file. Each row has a number, the coordinates, any attributes and then any marker.</summary>
internal sealed class NodeFile
{
    private readonly long first;
    private readonly NumberMap? sparse;

    public NodeFile(InputFile file)
    {
        var rows = new RowReader(file);
        int count = rows.Count(3, "nodes");
        Dimension = rows.HasValueOnLine() ? rows.Int() : 3;
        if (Dimension is not (2 or 3))
            throw rows.Text.Error($"the dimension is {Dimension}, not 2 or 3");
        AttributeCount = rows.HasValueOnLine() ? rows.Text.CheckCount(rows.Int(), 2L * count, "attributes") : 0;
        Markers = new int[rows.HasValueOnLine() && rows.Int() != 0 ? count : 0];
        rows.Text.ReadLine();
        (Points, Attributes) = (new Vec3[count], new double[(long)count * AttributeCount]);
        long[] numbers = ReadRows(rows);
        Rows.End(rows, file, count);
        Notes = rows.Notes;

        // The first number says whether all count from 0 or from 1.
        first = count > 0 ? numbers[0] : 0;
        if (numbers.Where((number, i) => number != first + i).Any())
        {
            (sparse, Numbers) = (new(numbers), numbers);
            if (sparse.Repeated is { } twice)
                throw file.Error($"node {twice} is defined twice");
        }
    }

    public int Dimension { get; }

    public Vec3[] Points { get; }

    /// <summary>Empty where they count up in steps of one.</summary>
    public long[] Numbers { get; } = [];

    public int AttributeCount { get; }

    public double[] Attributes { get; }

    /// <summary>Empty where the file has none.</summary>
    public int[] Markers { get; }

    public List<Note> Notes { get; }

    /// <summary>Reads the number of a node from a row of another file, and returns its index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadIndex(RowReader rows)
    {
        int number = rows.Int();
        long index = sparse is null ? number - first : sparse[number];
        return (ulong)index < (ulong)Points.Length ? (int)index : throw rows.Text.Error($"node {number} is not defined");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long[] ReadRows(RowReader rows)
    {
        long[] numbers = new long[Points.Length];
        for (int point = 0; point < Points.Length; point++)
        {
            numbers[point] = rows.Next("a node").ReadInt();
            Points[point] = new(rows.Real(), rows.Real(), Dimension == 3 ? rows.Real() : 0);
            for (int k = 0; k < AttributeCount; k++)
                Attributes[(point * AttributeCount) + k] = Rows.Optional(rows);
            if (Markers.Length > 0)
                Markers[point] = Rows.Marker(rows);
            rows.Text.ReadLine();
        }
        return numbers;
    }
}

/// <summary>What the rows of all the files have in common.</summary>
internal static class Rows
{
    /// <summary>An attribute, for which both programs take 0 where the line has ended.</summary>
    public static double Optional(RowReader rows) => rows.HasValueOnLine() ? rows.Real() : 0;

    public static int Marker(RowReader rows) => Optional(rows) is var value && value == (int)value
        ? (int)value
        : throw rows.Text.Error("a marker must be a whole number of 32 bits");

    public static void End(RowReader rows, InputFile file, int count)
    {
        if (rows.HasRow())
            file.Warn($"skipped {rows.Text.Remaining} bytes after the {count} rows that the first line announces");
    }
}
