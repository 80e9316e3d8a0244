using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Finds the nodes of a <see cref="CurvedEdit"/> in the old mesh. Each lies in an old cell, or in a family that several were cut
/// from, where it either is an old node or becomes a blend of them by the shape functions. A node is an old point's index, or
/// counts on from those.
/// </summary>
/// <param name="old">The mesh, of first or second order.</param>
/// <param name="map">The linear edit of its corners.</param>
internal sealed class CurvedNodes(Mesh old, EditMap map)
{
    private readonly List<int> corners = [];
    private readonly List<double> shares = [];
    private readonly int[] parents = new int[ShapeFunctions.MostNodes];
    private readonly double[] weights = new double[ShapeFunctions.MostNodes];
    private (CellType Type, ShapeFunctions? Functions) last;
    private IndexLists? descent;

    /// <summary>The positions of the new nodes.</summary>
    public List<Vec3> Added { get; } = [];

    public ParentageBuilder Blends { get; } = new();

    // The edge, face or cell that each old vertex was made in or hangs on.
    private IndexLists Descent =>
        descent ??= map.Old.Hanging.ListsOver(old.History?.Ancestry.PointParents ?? default, old.Points.Length);

    private Dictionary<string, int> Freed => field ??= FreedVertices();

    /// <summary>The node at the mean of some vertices of the linear edit, for a child of that old cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Place(ReadOnlySpan<int> vertices, int parent)
    {
        bool allOld = ExpressInOldCorners(vertices), isCurved = parent >= 0 && old.Cells.TypeOf(parent).Order == 2;
        ReadOnlySpan<int> support = CollectionsMarshal.AsSpan(corners);
        int host = support.IsEmpty ? -1 : FindHost(support, parent);
        if (isCurved && host >= 0 && old.Cells.TypeOf(host).Order == 1)
            host = -1;
        int count = host >= 0 ? BlendIn(old.Cells.TypeOf(host), old.Cells[host], default)
            : isCurved && !support.IsEmpty ? BlendAbove(parent) : 0;
        if (count == 1)
            return parents[0];
        if (host < 0 && allOld && Freed.Count > 0 && Freed.GetValueOrDefault(Key(support), -1) is >= 0 and var vertex)
            return vertex;
        if (count == 0)
            return Add(map.New.Center(vertices), support, CollectionsMarshal.AsSpan(shares));

        Vec3 origin = old.Points[parents[0]], offset = default;
        for (int k = 1; k < count; k++)
            offset += weights[k] * (old.Points[parents[k]] - origin);
        return Add(origin + offset, parents.AsSpan(0, count), weights.AsSpan(0, count));
    }

    private static string Key(ReadOnlySpan<int> points)
    {
        int[] sorted = points.ToArray();
        Array.Sort(sorted);
        return new(MemoryMarshal.Cast<int, char>(sorted));
    }

    // Where cells merge, the vertex that once halved an edge or face becomes its mid-node, even if the parent never had nodes.
    private Dictionary<string, int> FreedVertices()
    {
        Dictionary<string, int> freed = [];
        for (int point = 0; !map.Edit.KeptPoints.IsEmpty && old.History is not null && point < old.Points.Length; point++)
        {
            if (map.OldToNewPoint[point] < 0 && old.History.Ancestry.PointParents[point] is { IsEmpty: false } around &&
                !freed.TryAdd(Key(around), point))
            {
                freed[Key(around)] = -1;
            }
        }
        return freed;
    }

    // Fills `corners` and `shares`, and tells whether every vertex is an old one.
    private bool ExpressInOldCorners(ReadOnlySpan<int> vertices)
    {
        void Count(int corner, double share)
        {
            if (corners.IndexOf(corner) is >= 0 and var at)
            {
                shares[at] += share;
            }
            else if (share != 0)
            {
                corners.Add(corner);
                shares.Add(share);
            }
        }

        corners.Clear();
        shares.Clear();
        Parentage blends = map.Edit.PointParents;
        bool allOld = true;
        foreach (int vertex in vertices)
        {
            int kept = map.OldPoint(vertex), row = kept >= 0 ? -1 : map.ParentRows[vertex];
            allOld &= kept >= 0;
            if (kept >= 0)
                Count(kept, 1.0 / vertices.Length);
            for (int k = 0; row >= 0 && k < blends.Parents[row].Length; k++)
                Count(blends.Parents[row][k], blends.Weight(row, k) / vertices.Length);
        }
        return allOld;
    }

    // An old cell with all those corners: the parent, or else one that is curved if there is any.
    private int FindHost(ReadOnlySpan<int> support, int parent)
    {
        if (parent >= 0 && !support.ContainsAnyExcept(old.Cells.Corners(parent)))
            return parent;
        int host = -1;
        foreach (int cell in old.Cells.PointCells[support[0]])
        {
            if (!support.ContainsAnyExcept(old.Cells.Corners(cell)) && old.Cells.TypeOf(host = cell).Order == 2)
                break;
        }
        return host;
    }

    // The parent still holds the place if some corners hang on it. If it has been merged, one of its families does.
    private int BlendAbove(int parent)
    {
        int count = BlendIn(old.Cells.TypeOf(parent), old.Cells[parent], map.Old.Hanging.Count > 0 ? Descent : default);
        foreach (int family in count == 0 ? CurvedFamilies.Above(old, parent) : [])
        {
            // The points of a block are no means of their parents.
            Ancestry ancestry = old.History!.Ancestry;
            count = BlendIn(CurvedFamilies.TypeOf(ancestry, family), ancestry.Nodes[family],
                ancestry.Families[family].Kind == SplitKind.Block ? default : Descent);
            if (count > 0)
                break;
        }
        return count;
    }

    // Fills `parents` and `weights`. None if the cell is linear, or does not hold the place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BlendIn(CellType type, ReadOnlySpan<int> nodes, IndexLists means)
    {
        if (type.Order != 2)
            return 0;
        var host = new HostCell(last.Type == type ? last.Functions! : (last = (type, ShapeFunctions.Of(type))).Functions!, nodes);
        for (int k = 0; k < corners.Count; k++)
        {
            if (!host.Add(corners[k], shares[k], means))
                return 0;
        }
        return host.Blend(parents, weights);
    }

    private int Add(Vec3 position, ReadOnlySpan<int> among, ReadOnlySpan<double> amounts)
    {
        int node = old.Points.Length + Added.Count;
        Added.Add(position);
        if (!among.IsEmpty)
            Blends.Add(node, among, amounts);
        return node;
    }
}
