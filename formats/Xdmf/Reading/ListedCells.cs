using System.Xml.Linq;

namespace MeshHub.Formats.Xdmf;

/// <summary>Sorts cells of several types or sizes into blocks. Poly-vertices and poly-lines become several cells.</summary>
/// <param name="xml">The file.</param>
/// <param name="topology">The element to name in errors.</param>
/// <param name="offset">The index of the first point.</param>
internal sealed class ListedCells(XdmfDocument xml, XElement topology, int offset)
{
    private readonly CellListBuilder builder = new();
    private readonly List<int> sources = [];
    private int listed;

    /// <summary>Cells that each start with their code.</summary>
    public GridShape Mixed(int[] values, Vec3[] points)
    {
        // meshio has written vertices both with and without their count of 1.
        bool bareVertices = values.Contains(1) && !Fits(values, false) && Fits(values, true);
        TopologyType? kind = null;
        for (Span<int> rest = values; !rest.IsEmpty;)
        {
            kind = kind?.Code == rest[0]
                ? kind
                : TopologyType.WithCode(rest[0]) ?? throw Error($"has the type {rest[0]}, which cannot be read");
            (int head, long size) = Extent(kind, rest[1..], bareVertices);
            if (size < 0 || size > rest.Length - 1 - head)
                throw Error("does not fit in the topology");
            Add(kind.Type, rest.Slice(1 + head, (int)size), points);
            rest = rest[(1 + head + (int)size)..];
        }
        return Build(points);
    }

    /// <summary>Polyhedra, or cells of one size that is not that of their type.</summary>
    public GridShape Uniform(TopologyType kind, int size, int[] values, Vec3[] points)
    {
        for (Span<int> rest = values; !rest.IsEmpty;)
        {
            long length = size > 0 ? size : Extent(kind, rest, false).Size;
            Add(kind.Type, length > 0 && length <= rest.Length ? rest[..(int)length]
                : throw Error("does not fit in the topology"), points);
            rest = rest[(int)length..];
        }
        return Build(points);
    }

    private static bool Fits(ReadOnlySpan<int> values, bool bareVertices)
    {
        long at = 0;
        for (TopologyType? kind = null; at < values.Length;)
        {
            kind = kind?.Code == values[(int)at] ? kind : TopologyType.WithCode(values[(int)at]);
            if (kind is null || Extent(kind, values[((int)at + 1)..], bareVertices) is not (var head, > 0 and var size))
                return false;
            at += 1 + head + size;
        }
        return at == values.Length;
    }

    // How many values come between a cell's code and its nodes or faces, and how many those take; negative if unknown.
    private static (int Head, long Size) Extent(TopologyType kind, ReadOnlySpan<int> rest, bool bareVertices)
    {
        if (kind.IsCounted && !(bareVertices && kind.Type.Shape == CellShape.Vertex))
            return (1, rest.IsEmpty ? -1 : rest[0]);
        if (kind.Type.Shape != CellShape.Polyhedron)
            return (0, kind.Type.NodeCount);
        long size = 1;
        for (int face = 0; face < (rest.IsEmpty ? 1 : rest[0]); face++)
        {
            if (size >= rest.Length || rest[(int)size] < 0)
                return (0, -1);
            size += 1L + rest[(int)size];
        }
        return (0, size);
    }

    private void Add(CellType type, Span<int> nodes, Vec3[] points)
    {
        if (type.Shape == CellShape.Polyhedron)
        {
            for (int at = 1; at < nodes.Length; at += nodes[at] + 1)
                Shift(nodes.Slice(at + 1, nodes[at]));
            (int[] corners, int[] faces) = FaceStreams.Parse([], nodes, points.Length)
                ?? throw Error("is a polyhedron with malformed faces");
            if (!xml.IsOurs)
                Vtk.Polyhedra.OrientOutwards(corners, faces, points);
            builder.AddPolyhedron(corners, faces);
        }
        else
        {
            Shift(nodes);
            int size = type.NodeCount > 0 ? type.NodeCount : nodes.Length;
            for (int k = 0; k + size <= nodes.Length; k++)
                builder.Add(type, nodes.Slice(k, size));
        }
        while (sources.Count < builder.Count)
            sources.Add(listed);
        listed++;
    }

    private void Shift(Span<int> nodes)
    {
        foreach (ref int node in nodes)
            node -= offset;
    }

    private GridShape Build(Vec3[] points)
    {
        (CellList cells, int[] added) = builder.Build(points.Length);
        int[] from = Arrays.Gather<int>(sources.ToArray(), added);
        return new(points, cells, from.AsSpan().SequenceEqual(Arrays.Sequence(listed)) ? null : from, listed);
    }

    private MeshHubException Error(string cause) => XdmfDocument.Error(topology, $"cell {listed} {cause}");
}
