using System.Numerics;

namespace MeshHub;

/// <summary>
/// The file of <c>--history</c>: a refined mesh's points and cells with their ancestry. Version 1 is the line
/// "MeshHub history 1", then nine little-endian arrays, each after its 64-bit length, in the order of <see cref="Write"/>,
/// then a CRC-32C of all their values but the positions. A wrong index would merge the wrong cells unnoticed.
/// A history with cells of second order or with retired ids goes on with an appendix: the mid-nodes of the cells, the nodes of
/// the families, those ids, and a CRC-32C of its own. Earlier releases stop reading before it, so the version stays 1.
/// </summary>
internal static class HistoryFile
{
    private const string Title = "MeshHub history";
    private const int Version = 1;

    public static void Write(Mesh mesh, Stream stream)
    {
        var ancestry = Ancestry.Of(mesh);
        IndexLists cells = ListsOf(mesh, midNodes: false);
        Dictionary<string, Dictionary<long, long>> retired = mesh.History?.RetiredIds ?? [];

        var output = new Emitter(stream).Line($"{Title} {Version}");
        void Put<T>(ReadOnlySpan<T> values)
            where T : unmanaged => output.Binary((long)values.Length).Raw(values);

        Put(mesh.Points.Span);
        foreach (IndexLists lists in (IndexLists[])[ancestry.PointParents, cells, ancestry.Corners])
        {
            Put(lists.Offsets.Span);
            Put(lists.Values.Span);
        }
        Put(ancestry.CellFamilies.Span);
        output.Binary((long)ancestry.Families.Length);
        foreach (Family family in ancestry.Families)
            output.Binary((byte)family.Shape).Binary((byte)family.Kind).Binary(family.Pass).Binary(family.Parent)
                .Binary(family.Number);
        output.Binary(Checksum(ancestry, cells));
        if (!ancestry.Nodes.Values.IsEmpty || retired.Count > 0)
        {
            IndexLists midNodes = ListsOf(mesh, midNodes: true);
            IndexLists nodes = ancestry.Nodes.Count > 0 ? ancestry.Nodes : new([0], []);
            long[] ids = Flattened(retired);
            foreach (IndexLists lists in (IndexLists[])[midNodes, nodes])
            {
                Put(lists.Offsets.Span);
                Put(lists.Values.Span);
            }
            Put<long>(ids);
            output.Binary(Checksum([midNodes, nodes], ids));
        }
        output.Flush();
    }

    /// <summary>The mesh with the file's history, or one error if the file is damaged or belongs to another mesh.</summary>
    public static Mesh Apply(InputFile file, Mesh mesh)
    {
        Scanner scanner = file.Scan();
        if (!file.Head.StartsWith(System.Text.Encoding.ASCII.GetBytes(Title + " ")))
            throw file.Error("this is not a MeshHub history file");
        long version = scanner.ParseInteger(scanner.ReadLine()[(Title.Length + 1)..]);
        if (version != Version)
            throw file.Error($"the history has version {version}, and this MeshHub reads version {Version}; update MeshHub");

        Vec3[] points = Take<Vec3>(scanner, 24);
        IndexLists pointParents = TakeLists(scanner, points.Length), cells = TakeLists(scanner, points.Length),
            corners = TakeLists(scanner, points.Length);
        int[] cellFamilies = Take<int>(scanner, 4);
        var families = new Family[scanner.CheckCount(scanner.ReadBinary<long>(), 18, "families")];
        foreach (ref Family family in families.AsSpan())
        {
            family = new((CellShape)scanner.ReadBinary<byte>(), (SplitKind)scanner.ReadBinary<byte>(),
                scanner.ReadBinary<int>(), scanner.ReadBinary<int>(), scanner.ReadBinary<long>());
        }
        var stored = new Ancestry(cellFamilies, families, corners, pointParents);
        if (scanner.ReadBinary<uint>() != Checksum(stored, cells) || !IsWhole(stored, points, cells))
            throw file.Error("the history is damaged");

        IndexLists midNodes = default;
        Dictionary<string, Dictionary<long, long>>? retired = null;
        if (scanner.Remaining > 0)
        {
            (midNodes, stored) = (TakeLists(scanner, points.Length), stored with { Nodes = TakeLists(scanner, points.Length) });
            long[] ids = Take<long>(scanner, 8);
            if (scanner.ReadBinary<uint>() != Checksum([midNodes, stored.Nodes], ids) || midNodes.Count != cells.Count ||
                !HasWholeNodes(stored) || (retired = Unflattened(ids)) is null)
                throw file.Error("the history is damaged");
        }
        Ancestry matched = new HistoryMatch(mesh, points, cells, midNodes, stored)
            .Apply(cause => file.Error($"this history is for another mesh: {cause}; delete it to start anew"));
        return mesh with { History = matched.Families.IsEmpty ? null : new(() => matched) { RetiredIds = retired } };
    }

    private static IndexLists ListsOf(Mesh mesh, bool midNodes)
    {
        var lists = new IndexListsBuilder();
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            lists.Add(midNodes ? mesh.Cells[cell][mesh.Cells.Corners(cell).Length..] : mesh.Cells.Corners(cell));
        return lists.Build();
    }

    // For each field: the length of its name, the number of its ids, the name's characters, then pairs of a number and an id.
    private static long[] Flattened(Dictionary<string, Dictionary<long, long>> retired) =>
    [
        .. retired.OrderBy(field => field.Key, StringComparer.Ordinal).SelectMany(field => (long[])
        [
            field.Key.Length, field.Value.Count, .. field.Key.Select(letter => (long)letter),
            .. field.Value.OrderBy(pair => pair.Key).SelectMany(pair => (long[])[pair.Key, pair.Value]),
        ]),
    ];

    private static Dictionary<string, Dictionary<long, long>>? Unflattened(ReadOnlySpan<long> words)
    {
        Dictionary<string, Dictionary<long, long>> retired = [];
        while (words is [>= 0 and <= int.MaxValue and var length, >= 0 and <= int.MaxValue and var count, .. var rest] &&
            length + (2 * count) <= rest.Length)
        {
            Dictionary<long, long> ids = retired[new([.. rest[..(int)length].ToArray().Select(letter => (char)letter)])] = [];
            for (words = rest[(int)length..]; count > 0; count--, words = words[2..])
                ids[words[0]] = words[1];
        }
        return words.IsEmpty ? retired : null;
    }

    private static uint Checksum(Ancestry ancestry, IndexLists cells) => Checksum(
        [ancestry.PointParents, cells, ancestry.Corners, new(ancestry.CellFamilies, default)],
        ancestry.Families.SelectMany(family =>
            (long[])[(long)family.Shape, (long)family.Kind, family.Pass, family.Parent, family.Number]));

    private static uint Checksum(IndexLists[] indices, IEnumerable<long> values)
    {
        uint sum = 0;
        foreach (IndexLists lists in indices)
        {
            foreach (int index in lists.Offsets.Span)
                sum = BitOperations.Crc32C(sum, (uint)index);
            foreach (int index in lists.Values.Span)
                sum = BitOperations.Crc32C(sum, (uint)index);
        }
        return values.Aggregate(sum, (partial, value) => BitOperations.Crc32C(partial, (ulong)value));
    }

    private static T[] Take<T>(Scanner scanner, int size)
        where T : unmanaged
    {
        T[] values = Arrays.Allocate<T>(scanner.CheckCount(scanner.ReadBinary<long>(), size, "values"));
        scanner.ReadBinary<T>(values);
        return values;
    }

    private static IndexLists TakeLists(Scanner scanner, int limit)
    {
        int[] offsets = Take<int>(scanner, 4), values = Take<int>(scanner, 4);
        bool whole = offsets is [0, ..] && offsets[^1] == values.Length && Array.TrueForAll(values, value => (uint)value < limit);
        for (int i = 1; i < offsets.Length; i++)
            whole &= offsets[i - 1] <= offsets[i];
        return whole ? new(offsets, values) : throw scanner.Error("the history is damaged");
    }

    private static bool HasWholeNodes(Ancestry stored) => stored.Nodes.Count == 0 ||
        (stored.Nodes.Count == stored.Families.Length && Enumerable.Range(0, stored.Nodes.Count).All(family =>
            stored.Nodes[family].IsEmpty || stored.Nodes[family].Length == CurvedFamilies.TypeOf(stored, family).NodeCount));

    private static bool IsWhole(Ancestry stored, Vec3[] points, IndexLists cells)
    {
        const int deepest = 5000;
        bool whole = stored.PointParents.Count == points.Length && stored.CellFamilies.Length == cells.Count &&
            stored.Corners.Count == stored.Families.Length && Array.TrueForAll(points, point => point.IsFinite) &&
            stored.CellFamilies.All(family => family >= -1 && family < stored.Families.Length);
        int[] depth = new int[stored.Families.Length];
        for (int f = 0; whole && f < depth.Length; f++)
        {
            (CellShape shape, SplitKind kind, int pass, int parent, _) = stored.Families[f];
            whole = shape is > CellShape.Vertex and < CellShape.Polyhedron && kind <= SplitKind.Block &&
                pass is > 0 and < 1 << 20 && parent >= -1 && parent < f &&
                (depth[f] = parent < 0 ? 0 : depth[parent] + 1) < deepest &&
                (shape == CellShape.Polygon
                    ? stored.Corners[f].Length >= 3
                    : stored.Corners[f].Length == new CellType(shape).CornerCount);
        }

        for (int cell = 0; whole && cell < cells.Count; cell++)
            whole = !cells[cell].IsEmpty;
        return whole && !Ancestry.HasCycle(stored.PointParents);
    }
}
