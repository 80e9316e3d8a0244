using System.Runtime.InteropServices;

namespace MeshHub.Formats.VtkHdf;

/// <summary>
/// The points and cells of one step, with its partitions one after the other as the arrays on them are. A partition counts its
/// points and faces from 0, so its indices are checked and then moved.
/// </summary>
internal sealed record ListedGrid(Vec3[] Points, ListedCells Cells)
{
    public static ListedGrid Read(Hdf5Group root, List<Partition> partitions, bool isPolyData)
    {
        Vec3[] points =
            ReadPoints(root, partitions.FirstOrDefault()?.Points.Start ?? 0, partitions.Sum(part => part.Points.Count));
        List<ListedCells> parts = [];
        IndexListsBuilder? streams = partitions is [{ Faces: not null }, ..] ? new() : null;
        int shift = 0;
        foreach (Partition partition in partitions)
        {
            ListedCells?[] lists =
                Array.ConvertAll(partition.Cells, runs => ReadLists(root, runs, partition.Points.Count, shift));
            Run rows = partition.Cells[0]?.Rows ?? default;
            parts.Add(isPolyData ? ListedCells.OfPolyData(lists) : lists[0]! with { Codes = Indices(root, "Types", rows) });
            if (streams is not null)
                AddStreams(root, partition, parts[^1].Codes, shift, streams);
            else if (parts[^1].Codes.AsSpan().Contains(CellCodes.Polyhedron))
                throw root.Error("has polyhedra, but no dataset 'PolyhedronToFaces' with their faces");
            shift += (int)partition.Points.Count;
        }
        return new(points, (parts is [var only] ? only : Concatenate(parts)) with { Faces = streams?.Build() });
    }

    public bool IsLike(ListedGrid other) => Points.AsSpan().SequenceEqual(other.Points) &&
        Cells.Codes.AsSpan().SequenceEqual(other.Cells.Codes) && Cells.Ends.AsSpan().SequenceEqual(other.Cells.Ends) &&
        Cells.Nodes.AsSpan().SequenceEqual(other.Cells.Nodes) &&
        (Cells.Faces?.Values ?? default).Span.SequenceEqual(other.Cells.Faces?.Values ?? default);

    private static Vec3[] ReadPoints(Hdf5Group root, long first, long count)
    {
        if (count == 0)
            return [];
        Hdf5Values values = root.Dataset("Points").Values;
        int width = values.Shape is [_, 2] ? 2 : values.Shape is [_, 3] or [_] ? 3
            : throw values.Error("is not a list of points");
        return values.Numbers(first * width, count * width, width).ToPoints((int)Math.Min(count, int.MaxValue));
    }

    private static int[] Indices(Hdf5Group root, string path, Run run) =>
        run.Count == 0 ? [] : root.Dataset(path).Values.Numbers(run.Start, run.Count).ToIndices(run.Count);

    private static ListedCells? ReadLists(Hdf5Group root, ListRuns? runs, long limit, int shift)
    {
        if (runs is null || runs.Rows.Count == 0)
            return runs is null ? null : new([], [], []);
        int[] values = Indices(root, runs.ValuesPath, runs.Values);
        int[] ends = Indices(root, runs.OffsetsPath, new(runs.FirstOffset + 1, runs.Rows.Count));
        if (Indices(root, runs.OffsetsPath, new(runs.FirstOffset, 1)) is not [0] || ends[^1] > values.Length || !Rise(ends))
            throw root.Dataset(runs.OffsetsPath).Error($"does not rise from 0 to the {values.Length} indices of its partition");
        int stray = limit == 0 ? (values.Length > 0 ? 0 : -1)
            : values.AsSpan().IndexOfAnyExceptInRange(0, (int)Math.Min(limit - 1, int.MaxValue));
        if (stray >= 0)
            throw root.Dataset(runs.ValuesPath).Error($"has the index {values[stray]}, but its partition has only {limit}");
        for (int i = 0; shift != 0 && i < values.Length; i++)
            values[i] += shift;
        return new([], ends, values);
    }

    private static bool Rise(int[] ends)
    {
        for (int i = 0, start = 0; i < ends.Length; start = ends[i++])
        {
            if (ends[i] < start)
                return false;
        }
        return true;
    }

    private static void AddStreams(Hdf5Group root, Partition partition, int[] codes, int shift, IndexListsBuilder streams)
    {
        if (!codes.AsSpan().Contains(CellCodes.Polyhedron))
            return;
        ListedCells faces = ReadLists(root, partition.Faces, partition.Points.Count, shift)!;
        ListedCells cellFaces = ReadLists(root, partition.CellFaces, faces.Ends.Length, 0)!;

        // A face lies between two cells at most, and a few more is no harm.
        long room = 8L * (faces.Nodes.Length + cellFaces.Nodes.Length);
        List<int> stream = [];
        for (int cell = 0; cell < codes.Length; cell++)
        {
            if (codes[cell] != CellCodes.Polyhedron)
                continue;
            stream.Clear();
            stream.Add(List(cellFaces, cell).Length);
            foreach (int face in List(cellFaces, cell))
            {
                if ((room -= List(faces, face).Length) < 0)
                    throw root.Error("has faces that belong to far more than two cells");
                stream.Add(List(faces, face).Length);
                stream.AddRange(List(faces, face));
            }
            streams.Add(CollectionsMarshal.AsSpan(stream));
        }

        static ReadOnlySpan<int> List(ListedCells lists, int i) =>
            lists.Nodes.AsSpan((i == 0 ? 0 : lists.Ends[i - 1])..lists.Ends[i]);
    }

    private static ListedCells Concatenate(List<ListedCells> parts)
    {
        int[] nodes = Arrays.Allocate<int>(parts.Sum(part => (long)part.Ends.LastOrDefault()));
        int before = 0;
        foreach (ListedCells part in parts)
        {
            int used = part.Ends.LastOrDefault();
            part.Nodes.AsSpan(0, used).CopyTo(nodes.AsSpan(before));
            foreach (ref int end in part.Ends.AsSpan())
                end += before;
            before += used;
        }
        return new(Arrays.Concatenate<int>([.. parts.Select(part => part.Codes)]),
            Arrays.Concatenate<int>([.. parts.Select(part => part.Ends)]), nodes);
    }
}
