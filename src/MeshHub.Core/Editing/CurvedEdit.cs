using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Turns an edit of a mesh's corners into one of the mesh itself. Every node of a new cell is found in the reference cell
/// of an old one, where it either is an old node or becomes a blend of them by that cell's shape functions.
/// </summary>
/// <param name="old">The mesh, of first or second order.</param>
/// <param name="straight">The mesh that the edit was made for: the same points and cell numbers.</param>
/// <param name="linear">The edit, with linear cells.</param>
internal sealed class CurvedEdit(Mesh old, Mesh straight, MeshEdit linear)
{
    // Until Compact, a node is an old point's index, or counts on from those.
    private readonly EditMap map = new(straight, linear);
    private readonly int[] vertexNodes = Arrays.Filled(linear.Points.Length, -1);
    private readonly EdgeMap edgeNodes = new();
    private readonly Dictionary<(int, int, int, int), int> faceNodes = [];
    private readonly List<Vec3> added = [];
    private readonly ParentageBuilder blends = new();
    private readonly List<int> corners = [];
    private readonly List<double> shares = [];
    private (CellType Type, ShapeFunctions? Functions) last;

    public MeshEdit Build(Func<CellShape, CellType> typeOf)
    {
        Dictionary<string, int> freed = FreedVertices();
        CellList cells = linear.Cells;
        CellType[] types = [.. cells.Blocks.Select(block => typeOf(block.Type.Shape))];
        int[][] nodes = [.. cells.Blocks.Select(
            (block, b) => new int[types[b].Order == 1 ? block.Nodes.Length : checked(block.Count * types[b].NodeCount)])];

        // A shared node is placed by the first cell to ask, so the cells that know most go first.
        foreach (bool curved in (bool[])[true, false])
        {
            foreach (int b in Enumerable.Range(0, types.Length).OrderByDescending(b => types[b].Dimension))
                Fill(cells.Blocks[b], types[b], nodes[b], curved, freed);
        }
        return Compact(types, nodes);
    }

    private static string Key(ReadOnlySpan<int> points)
    {
        int[] sorted = points.ToArray();
        Array.Sort(sorted);
        return new(MemoryMarshal.Cast<int, char>(sorted));
    }

    // Where cells merge, the vertex that once halved an edge or face becomes its mid-node again.
    private Dictionary<string, int> FreedVertices()
    {
        Dictionary<string, int> freed = [];
        for (int point = 0; !linear.KeptPoints.IsEmpty && old.History is not null && point < old.Points.Length; point++)
        {
            if (map.OldToNewPoint[point] < 0 && old.History.Ancestry.PointParents[point] is { IsEmpty: false } parents &&
                !freed.TryAdd(Key(parents), point))
            {
                freed[Key(parents)] = -1;
            }
        }
        return freed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(CellBlock block, CellType type, int[] nodes, bool curved, Dictionary<string, int> freed)
    {
        int[][] supports = type.Order == 1 ? [] : ShapeFunctions.Supports(type);
        Span<int> buffer = stackalloc int[8];
        for (int i = 0, first = linear.Cells.Start(block); i < block.Count; i++)
        {
            int parent = map.Parent(first + i), at = type.Order == 1 ? block.NodeOffset(i) : i * supports.Length;
            if (curved != (parent >= 0 && old.Cells.TypeOf(parent).Order > 1))
                continue;
            if (i % 4096 == 0)
                Work.ThrowIfCancelled();
            ReadOnlySpan<int> own = block[i];
            foreach (int vertex in own)
            {
                if (vertexNodes[vertex] < 0)
                    vertexNodes[vertex] = map.OldPoint(vertex) is >= 0 and var kept ? kept : Place([vertex], parent, freed);
                nodes[at++] = vertexNodes[vertex];
            }
            for (int k = own.Length; k < supports.Length; k++)
            {
                Span<int> around = buffer[..supports[k].Length];
                for (int c = 0; c < around.Length; c++)
                    around[c] = own[supports[k][c]];
                nodes[at++] = NodeAmong(around, parent, freed);
            }
        }
    }

    private int NodeAmong(Span<int> vertices, int parent, Dictionary<string, int> freed)
    {
        if (vertices is [var a, var b])
            return a == b ? vertexNodes[a] : edgeNodes[a, b] is >= 0 and var known
                ? known
                : edgeNodes[a, b] = Place(vertices, parent, freed);
        if (vertices.Length > 4)
            return Place(vertices, parent, freed);
        vertices.Sort();
        (int, int, int, int) face = (vertices[0], vertices[1], vertices[2], vertices[3]);
        return faceNodes.TryGetValue(face, out int node) ? node : faceNodes[face] = Place(vertices, parent, freed);
    }

    // The node at the mean of some vertices of the linear edit.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Place(ReadOnlySpan<int> vertices, int parent, Dictionary<string, int> freed)
    {
        bool allOld = ExpressInOldCorners(vertices);
        ReadOnlySpan<int> support = CollectionsMarshal.AsSpan(corners);
        if (allOld && freed.Count > 0 && freed.GetValueOrDefault(Key(support), -1) is >= 0 and var vertex)
            return vertex;
        int host = support.IsEmpty ? -1 : FindHost(support, parent);
        if (host < 0 || old.Cells.TypeOf(host) is not { Order: 2 } type)
            return Add(map.New.Center(vertices), support, CollectionsMarshal.AsSpan(shares));

        ShapeFunctions functions = last.Type == type ? last.Functions! : (last = (type, ShapeFunctions.Of(type))).Functions!;
        ReadOnlySpan<int> nodes = old.Cells[host];
        Vec3 reference = default, offset = default;
        for (int k = 0; k < support.Length; k++)
            reference += shares[k] * functions.Nodes[nodes.IndexOf(support[k])];
        Span<double> weights = stackalloc double[ShapeFunctions.MostNodes];
        Span<int> parents = stackalloc int[ShapeFunctions.MostNodes];
        functions.Weights(reference, weights);
        int count = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            if (weights[k] == 0)
                continue;
            (parents[count], weights[count]) = (nodes[k], weights[k]);
            offset += weights[count++] * (old.Points[nodes[k]] - old.Points[parents[0]]);
        }
        return count == 1 ? parents[0] : Add(old.Points[parents[0]] + offset, parents[..count], weights[..count]);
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
        bool allOld = true;
        foreach (int vertex in vertices)
        {
            int kept = map.OldPoint(vertex), row = kept >= 0 ? -1 : map.ParentRows[vertex];
            allOld &= kept >= 0;
            if (kept >= 0)
                Count(kept, 1.0 / vertices.Length);
            for (int k = 0; row >= 0 && k < linear.PointParents.Parents[row].Length; k++)
                Count(linear.PointParents.Parents[row][k], linear.PointParents.Weight(row, k) / vertices.Length);
        }
        return allOld;
    }

    private int FindHost(ReadOnlySpan<int> support, int parent)
    {
        if (parent >= 0 && !support.ContainsAnyExcept(old.Cells.Corners(parent)))
            return parent;
        foreach (int cell in old.Cells.PointCells[support[0]])
        {
            if (!support.ContainsAnyExcept(old.Cells.Corners(cell)))
                return cell;
        }
        return -1;
    }

    private int Add(Vec3 position, ReadOnlySpan<int> parents, ReadOnlySpan<double> weights)
    {
        int node = old.Points.Length + added.Count;
        added.Add(position);
        if (!parents.IsEmpty)
            blends.Add(node, parents, weights);
        return node;
    }

    // Drops the old nodes that no cell has any more, and moves the history onto the new numbers.
    private MeshEdit Compact(CellType[] types, int[][] nodes)
    {
        int oldCount = old.Points.Length;
        Vec3[] points = [.. old.Points.Span, .. CollectionsMarshal.AsSpan(added)];
        bool[] keep = new bool[points.Length], wasUsed = old.Cells.UsedPoints();
        for (int point = 0; point < oldCount; point++)
            keep[point] = !wasUsed[point];
        foreach (int[] block in nodes)
        {
            foreach (int node in block)
                keep[node] = true;
        }
        int[] kept = Arrays.IndicesOf(keep), renamed = Arrays.Invert(kept, keep.Length);
        int[] ofVertex = Array.ConvertAll(vertexNodes, node => node < 0 ? -1 : renamed[node]);
        Parentage parents = blends.Build();
        return linear with
        {
            Points = Arrays.Gather<Vec3>(points, kept),
            Cells = new(kept.Length,
                linear.Cells.Blocks.Select((block, b) => Arrays.Gather<int>(renamed, nodes[b]) is var own && types[b].Order == 1
                ? block.WithNodes(own)
                : new CellBlock(types[b], own))),
            KeptPoints = Array.ConvertAll(kept, point => point < oldCount ? point : -1),
            PointParents = parents with { Children = Arrays.Gather<int>(renamed, parents.Children) },
            DeriveLowerCells = false,
            Hanging = null,
            History = linear.History is { } history ? new(() => Renumber(history.Ancestry, ofVertex, kept.Length)) : null,
            SideOverlaps = linear.SideOverlaps ?? ((cell, side, oldCell, oldSide) =>
                map.LieWithin(
                    linear.Cells.Side(cell, side, stackalloc int[4]), old.Cells.Side(oldCell, oldSide, stackalloc int[4]))),
        };
    }

    private static Ancestry Renumber(Ancestry ancestry, int[] ofVertex, int count) => ancestry with
    {
        Corners = ancestry.Corners with { Values = Arrays.Gather<int>(ofVertex, ancestry.Corners.Values) },
        PointParents = Ancestry.Renumber(ancestry.PointParents, Arrays.Invert(ofVertex, count), ofVertex),
    };
}
