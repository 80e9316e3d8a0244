using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>Reads the node sections, and finds the point that goes with a node number.</summary>
internal sealed class NodeReader(MshInput input)
{
    private Vec3[] points = [];
    private long[] numbers = [];
    private NumberMap? map;
    private bool warnedOfParameters;

    public int Sections { get; private set; }

    public ReadOnlyArray<Vec3> Points => points;

    /// <summary>The node numbers; empty when they run from 1.</summary>
    public ReadOnlyArray<long> Numbers => map is null ? null : numbers;

    /// <summary>The numbers from 1 to this are those of the first points, in order, and need no look-up.</summary>
    public int InOrder => map is null ? numbers.Length : 0;

    /// <summary>The point with that number, or -1.</summary>
    public int IndexOf(long number) => map?[number] ?? ((ulong)(number - 1) < (ulong)numbers.Length ? (int)number - 1 : -1);

    public void Read(bool parametric)
    {
        Sections++;
        if (input.Version >= 40)
            ReadBlocks();
        else if (parametric)
            ReadParametric(Extend(input.CountLine(6, "nodes")));
        else
            ReadRows(Extend(input.CountLine(4, "nodes")), points.Length, 3);
        map = MeshBuilder.RunsFromOne(numbers) ? null : new(numbers);
        if (map?.Repeated is not null)
            DropRepeats(map);
    }

    private void ReadBlocks()
    {
        int blocks = input.Count(4, "node blocks"), next = Extend(input.Count(4, "nodes"));
        if (input.Version == 41)
            _ = (input.Size(), input.Size());
        for (; blocks > 0; blocks--)
        {
            int first = input.Int(), second = input.Int(), dimension = input.Version == 41 ? first : second;
            int parameters = input.Int() != 0 ? dimension : 0, count = input.Count(4, "nodes");
            if (parameters is < 0 or > 3)
                throw input.Text.Error($"an entity cannot have dimension {dimension}");
            if (count > points.Length - next)
                throw input.Text.Error("the blocks hold more nodes than the section announces");
            if (parameters > 0 && count > 0)
                WarnOfParameters();
            if (input.Version == 41)
                ReadColumns(next, count, parameters);
            else
                ReadRows(next, next + count, 3 + parameters);
            next += count;
        }

        // Some writers announce the highest number, or all nodes of a model that they saved a part of.
        if (next < points.Length)
            (points, numbers) = (points[..next], numbers[..next]);
    }

    private void ReadColumns(int start, int count, int parameters)
    {
        input.Tags(numbers.AsSpan(start, count));
        Span<double> skipped = stackalloc double[parameters];
        int step = parameters > 0 ? 1 : 1 << 28;
        for (Span<Vec3> rest = points.AsSpan(start, count); !rest.IsEmpty; rest = rest[Math.Min(step, rest.Length)..])
        {
            input.Reals(MemoryMarshal.Cast<Vec3, double>(rest[..Math.Min(step, rest.Length)]));
            input.Reals(skipped);
        }
    }

    private void ReadRows(int start, int end, int width)
    {
        for (int count; start < end; start += count)
        {
            count = Math.Min(end - start, MshInput.Batch / (width + 1));
            Span<double> rows = input.NumberedRows(numbers.AsSpan(start, count), width);
            Span<double> positions = MemoryMarshal.Cast<Vec3, double>(points.AsSpan(start, count));
            for (int from = 0, to = 0; from < rows.Length; from += width, to += 3)
                (positions[to], positions[to + 1], positions[to + 2]) = (rows[from], rows[from + 1], rows[from + 2]);
        }
    }

    // Version 2: each node names its entity, and has parameters if that is a curve or a surface.
    private void ReadParametric(int start)
    {
        WarnOfParameters();
        for (int point = start; point < points.Length; point++)
        {
            ReadRows(point, point + 1, 3);
            int dimension = input.Int();
            input.Int();
            for (int left = dimension is 1 or 2 ? dimension : 0; left > 0; left--)
                input.Real();
        }
    }

    // Makes room for more nodes and returns the index of the first.
    private int Extend(int count)
    {
        int start = points.Length;
        input.Spend(32L * start, "repeated node sections");
        (Vec3[] oldPoints, long[] oldNumbers) = (points, numbers);
        (points, numbers) = (Arrays.Allocate<Vec3>((long)start + count), Arrays.Allocate<long>((long)start + count));
        Array.Copy(oldPoints, points, start);
        Array.Copy(oldNumbers, numbers, start);
        return start;
    }

    // Files of partitions or time steps that were joined list nodes again.
    private void DropRepeats(NumberMap first)
    {
        List<int> kept = [];
        long? moved = null;
        for (int i = 0; i < numbers.Length; i++)
        {
            if (first[numbers[i]] == i)
                kept.Add(i);
            else if (points[first[numbers[i]]] != points[i])
                moved ??= numbers[i];
        }
        if (moved is not null && Sections == 1)
            throw input.File.Error($"node {moved} is defined twice, at different positions");
        if (moved is not null)
            input.File.Warn($"a later $Nodes section moves node {moved}; the first positions are kept");
        (points, numbers) = (Arrays.Gather<Vec3>(points, kept.ToArray()), Arrays.Gather<long>(numbers, kept.ToArray()));
        map = MeshBuilder.RunsFromOne(numbers) ? null : new(numbers);
    }

    private void WarnOfParameters()
    {
        if (!warnedOfParameters)
            input.File.Warn(
                "the nodes' parameters on the CAD model are not kept; --geometry finds them again from the positions");
        warnedOfParameters = true;
    }
}
