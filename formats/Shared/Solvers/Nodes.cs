using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>Coordinates that are stored axis by axis, and the numbers of nodes and elements.</summary>
internal static class Nodes
{
    /// <summary>Points from one to three axes of equal length.</summary>
    public static Vec3[] FromAxes(int count, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
    {
        Vec3[] points = Arrays.Allocate<Vec3>(count);
        for (int i = 0; i < points.Length; i++)
            points[i] = new(x[i], y.IsEmpty ? 0 : y[i], z.IsEmpty ? 0 : z[i]);
        return points;
    }

    /// <summary>The points of several parts, one after the other. Those of a single part are not copied.</summary>
    public static Vec3[] Join(Vec3[][] parts) =>
        parts is [var only] ? only : Arrays.Concatenate(parts.Select(part => (ReadOnlyArray<Vec3>)part));

    /// <summary>One coordinate of each point.</summary>
    public static FlatArray Axis(ReadOnlyArray<Vec3> points, int axis) => Columns.Reals(points.Length, (start, values) =>
    {
        ReadOnlySpan<double> all = MemoryMarshal.Cast<Vec3, double>(points.Span.Slice((int)start, values.Length));
        for (int i = 0; i < values.Length; i++)
            values[i] = all[(3 * i) + axis];
    });

    /// <summary>2 for a mesh without solids that lies in z = 0, else 3.</summary>
    public static int SpaceDimension(Mesh mesh)
    {
        if (mesh.Dimension is 0 or 3)
            return 3;
        foreach (Vec3 point in mesh.Points.Span)
        {
            if (point.Z != 0)
                return 3;
        }
        return 2;
    }

    /// <summary>
    /// Numbers as 32-bit integers, or null where none need storing: they run from 1, or are unfit and reported as lost.
    /// </summary>
    public static int[]? Narrow(ReadOnlySpan<long> numbers, string what, OutputFile file)
    {
        if (MeshBuilder.RunsFromOne(numbers))
            return null;
        if (numbers.ContainsAnyExceptInRange(1, int.MaxValue) || new NumberMap(numbers).Repeated is not null)
        {
            file.Lose($"{what} are renumbered from 1, since their numbers must be distinct and from 1 to {int.MaxValue}");
            return null;
        }
        int[] narrow = Arrays.Allocate<int>(numbers.Length);
        for (int i = 0; i < narrow.Length; i++)
            narrow[i] = (int)numbers[i];
        return narrow;
    }

    /// <summary>A file's numbers, or null if they run from 1, or with a warning if one repeats.</summary>
    public static long[]? Distinct(long[]? numbers, string what, InputFile file)
    {
        if (numbers is null || MeshBuilder.RunsFromOne(numbers))
            return null;
        if (new NumberMap(numbers).Repeated is not { } repeated)
            return numbers;
        file.Warn($"several {what} have the number {repeated}, so the {what} are numbered in the order of the file");
        return null;
    }
}
