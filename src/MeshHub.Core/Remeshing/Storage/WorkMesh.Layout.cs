using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

// Loading, and laying the mesh out along a space-filling curve. The layout depends on positions alone, so that nothing
// which follows depends on how the input was numbered.
internal sealed partial class WorkMesh
{
    private const int BlockSize = 8192, LeastShared = 2048;

    public WorkMesh(Features features, RemeshLimits limits, Restraint restraint)
    {
        Mesh mesh = features.Mesh;
        (Features, Dimension, Shape) = (features, mesh.Dimension, new(features));
        Fidelity = new(features, Shape, limits, restraint);
        (top, lower) = Dimension == 3 ? (new SlotRows(40), new SlotRows(8)) : (new(8), new(2));
        ReserveVertices(mesh.Points.Length);
        mesh.Points.Span.CopyTo(Points);
        Sizes.AsSpan().Fill(1);
        for (int point = 0; point < VertexCount; point++)
        {
            int patch = features.PointPatches[point];
            Vertices[point] = new()
            {
                Origin = point,
                Rank = features.Ranks[point],
                Patch = patch,
                Anchor = point,
                Piece = Shape.PieceAt(point, patch),
                Stale = Pass.All,
            };
        }
        foreach (int point in features.Periodicity.Points)
            Vertices[point].IsTied = true;
        int cells = mesh.Cells.CountOf(Dimension) + features.FaceCells.Count + features.Lines.Length;
        MakeRoom(0, cells + (cells / 8));
        LoadTopCells(limits.TakesQuads);
        LoadLowerCells();
        DropMidNodes();
        Compact(isFirst: true);
        Reprice();
        InvertedCount = CountInverted();
    }

    /// <summary>How many cells were flat or inverted to begin with.</summary>
    public int InvertedCount { get; }

    /// <summary>The number of blocks in each partition.</summary>
    public int BlockCount { get; private set; }

    /// <summary>The cells of the mesh that are not held here, and pass through as they are. Ascending.</summary>
    public List<int> Foreign { get; } = [];

    /// <summary>
    /// The edges of held cells that a frozen line keeps only for the sake of their mid-nodes, as points of the mesh.
    /// </summary>
    public List<(int A, int B, int Node)> PinnedEdges { get; } = [];

    /// <summary>Whether any quad is held, as two triangles with the same origin.</summary>
    public bool HasQuads { get; private set; }

    /// <summary>Works out the cost of every cell, as after a change of the metric.</summary>
    public void Reprice() => Work.ForRanges(CellCount, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
    {
        for (int cell = start; cell < end; cell++)
            Cells[cell].Cost = Nodes[cell].A >= 0 && Nodes[cell].Dimension == Dimension ? Cost(Nodes[cell]) : 0;
    });

    public int CountForeignTopCells() => Foreign.Count(cell => Features.Mesh.Cells.TypeOf(cell).Dimension == Dimension);

    /// <summary>The cost of the worst cell that is not inverted.</summary>
    public double WorstCost() => Enumerable.Range(0, CellCount)
        .Max(cell => Nodes[cell].A >= 0 && Cells[cell].Cost < Invalid ? Cells[cell].Cost : 0);

    public int CountInverted()
    {
        int count = 0;
        for (int cell = 0; cell < CellCount; cell++)
            count += Nodes[cell].A >= 0 && Cells[cell].Cost >= Invalid ? 1 : 0;
        return count;
    }

    /// <summary>Replaces all cells by so many that have been written beyond them.</summary>
    public void Supersede(int count)
    {
        Nodes.AsSpan(0, CellCount).Fill(new(-1, -1));
        CellCount += count;
        Compact();
    }

    /// <summary>Drops unused numbers, renumbers vertices and cells in the order of the curve, and deals out the blocks.</summary>
    /// <param name="isFirst">Whether the cells are still in the order of the input, of which nothing may remain.</param>
    public void Compact(bool isFirst = false)
    {
        int[] order = VerticesInOrder(), oldToNew = Arrays.Invert(order, VertexCount);
        (Points, Vertices, Sizes) =
            (Arrays.Gather<Vec3>(Points, order), Arrays.Gather<Vertex>(Vertices, order), Arrays.Gather<double>(Sizes, order));
        Metrics = Metrics is null ? null : Arrays.Gather<Metric>(Metrics, order);
        VertexCount = order.Length;
        Features.Periodicity.Renumber(oldToNew);
        Work.For(2, task =>
        {
            if (task == 0)
                CompactCells(oldToNew, isFirst);
            else
                DealBlocks();
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreDistinct(ReadOnlySpan<int> corners)
    {
        bool distinct = true;
        for (int k = 1; k < corners.Length; k++)
        {
            for (int j = 0; j < k; j++)
                distinct &= corners[j] != corners[k];
        }
        return distinct;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadTopCells(bool takesQuads)
    {
        CellList cells = Features.Mesh.Cells;
        foreach (CellBlock block in cells.Blocks)
        {
            CellType type = block.Type;
            bool isTop = type.Dimension == Dimension, isQuad = takesQuads && type.Shape == CellShape.Quad;
            int count = type is { Order: <= 2, Dimension: > 0 } && (type.IsSimplex || isQuad) ? type.CornerCount : 0;
            for (int i = 0, cell = cells.Start(block); i < block.Count; i++, cell++)
            {
                ReadOnlySpan<int> corners = block[i][..count];
                if (count == 0 || !AreDistinct(corners) || (isQuad && Features.Frozen[cell]))
                    Foreign.Add(cell);
                else if (isQuad)
                    AppendHalves(corners, cell);
                else if (isTop)
                    Append(Corners.Of(corners), cell, Dimension == 2 ? Features.FacePatches[cell] : -1, Features.Frozen[cell]);
            }
        }
    }

    // The cut is that of the reference shape, unless the other is much the better, as it is in a concave quad.
    private void AppendHalves(ReadOnlySpan<int> quad, int cell)
    {
        Vec3 up = CellMeasures.AreaVector(Points, quad);
        double Worse(ReadOnlySpan<int> c, int k) => Math.Min(
            Simplex.TriangleMeanRatio(Points[c[k]], Points[c[k + 1]], Points[c[k + 2]], up),
            Simplex.TriangleMeanRatio(Points[c[k]], Points[c[k + 2]], Points[c[(k + 3) % 4]], up));
        int first = Worse(quad, 0) < 0.3 * Worse(quad, 1) ? 1 : 0;
        Append(new(quad[first], quad[first + 1], quad[first + 2]), cell, Features.FacePatches[cell], false);
        Append(new(quad[first], quad[first + 2], quad[(first + 3) % 4]), cell, Features.FacePatches[cell], false);
        HasQuads = true;
    }

    // Only corners are edited. A mid-node that must stay is held as a vertex of no cell, and the others come back on export.
    private void DropMidNodes()
    {
        CellList cells = Features.Mesh.Cells;
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type.Order == 2))
        {
            for (int i = 0; i < block.Count; i++)
            {
                foreach (int node in block[i][block.Type.CornerCount..])
                {
                    if (Vertices[node] is not { Rank: > 0, Origin: >= 0 })
                        continue;
                    Vertices[node].Origin = -1;
                    Features.Periodicity.Unpair(node);
                }
            }
        }
    }

    // Triangles may stand on parts of a larger face, as where tetrahedra meet a brick with no pyramid between.
    private static bool IsEdgeOfTetrahedron(CellList cells, int a, int b)
    {
        foreach (int cell in cells.PointCells[a])
        {
            if (cells.TypeOf(cell).Shape == CellShape.Tetrahedron && cells.Corners(cell).Contains(b))
                return true;
        }
        return false;
    }

    // Where simplices meet other cells, frozen lines keep the edges between them.
    private void LoadLowerCells()
    {
        CellList cells = Features.Mesh.Cells;
        var contact = new EdgeMap();
        void Keep(int a, int b)
        {
            if (a != b && contact[a, b] < 0 && (contact[a, b] = 0) == 0)
                Append(new(a, b), -1, -1, true);
        }

        Span<int> buffer = stackalloc int[16];
        foreach (int cell in Foreign)
        {
            foreach (int point in cells[cell])
                Vertices[point].Rank = 0;
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> loop = cells.TypeOf(cell).Dimension == 1 ? cells.Corners(cell) : cells.Side(cell, side, buffer);
                for (int k = 0; k < loop.Length; k++)
                    Keep(loop[k], loop[(k + 1) % loop.Length]);
                for (int k = 2; loop.Length > 3 && k < loop.Length && cells.Sides[cell][side] == SideTable.Boundary; k++)
                {
                    foreach (int across in loop[..(k - 1)])
                    {
                        if (IsEdgeOfTetrahedron(cells, across, loop[k]))
                            Keep(across, loop[k]);
                    }
                }
            }
        }
        foreach ((int a, int b, int node) in Features.Curved?.Edges ?? [])
        {
            if (Features.Ranks[node] > 0 || contact[a, b] >= 0)
                continue;
            Append(new(a, b), -1, -1, true);
            PinnedEdges.Add((a, b, node));
        }

        bool IsFrozen(ReadOnlySpan<int> own)
        {
            bool frozen = false;
            foreach (int cell in own)
                frozen |= Features.Frozen[cell];
            return frozen;
        }
        foreach (int face in Dimension == 3 ? Features.Faces : [])
        {
            if (Features.Skin[face] is { Length: 3 } corners && AreDistinct(corners))
                Append(Corners.Of(corners), face, Features.FacePatches[face], IsFrozen(Features.FaceCells[face]));
        }
        for (int i = 0; i < Features.Lines.Length; i++)
        {
            if (Features.Lines[i] is var line && line.A != line.B)
                Append(new(line.A, line.B), i, line.Patch, IsFrozen(Features.LineCells[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(Corners corners, int origin, int patch, bool frozen)
    {
        int cell = CellCount < Nodes.Length ? CellCount++ : ExtendCells(1);
        (Nodes[cell], Cells[cell]) = (corners, new() { Origin = origin, Patch = patch, IsFrozen = frozen });
    }

    // At first, before any cell is linked, every point of the mesh is kept. Those that no cell uses have rank 0 from then on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] VerticesInOrder()
    {
        bool[] used = new bool[VertexCount];
        foreach (Corners c in Nodes.AsSpan(0, CellCount))
        {
            if (c.A >= 0)
                used[c.A] = used[c.B] = used[c.C < 0 ? c.A : c.C] = used[c.D < 0 ? c.A : c.D] = true;
        }
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            if (!used[vertex] && Vertices[vertex].Origin >= 0)
                (used[vertex], Vertices[vertex].Rank) = (true, 0);
        }
        int[] kept = Arrays.IndicesOf(used);
        return Arrays.Gather<int>(kept, MortonCurve.Order(Arrays.Gather<Vec3>(Points, kept)));
    }

    // Cells are sorted by their first vertices, and then linked.
    private void CompactCells(int[] oldToNew, bool isFirst)
    {
        int[] firsts = Arrays.Allocate<int>(CellCount);
        Work.ForRanges(CellCount, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                ref Corners c = ref Nodes[cell];
                if (c.A < 0)
                {
                    firsts[cell] = -1;
                    continue;
                }
                Corners turned = c = isFirst ? c.Renumber(oldToNew).Canonical() : c.Renumber(oldToNew);
                firsts[cell] = (int)Math.Min(Math.Min((uint)turned.A, (uint)turned.B), Math.Min((uint)turned.C, (uint)turned.D));
            }
        });
        IndexLists byVertex = IndexLists.ByKey(firsts, VertexCount);
        CellCount = byVertex.Values.Length;
        FreeCells.Clear();
        Permute(Nodes, byVertex.Values);
        Permute(Cells, byVertex.Values);
        if (isFirst)
            Work.ForRanges(VertexCount, (start, end) => SortAtVertices(byVertex.Offsets, start, end), 4096);

        // The sets are the same however the vertices are shared out, and each share costs a pass over the cells before it.
        int share = Math.Max((VertexCount / Math.Min(Work.Threads, 8)) + 1, LeastShared);
        Work.ForRanges(VertexCount, (start, end) => LinkVertices(start, end, byVertex.Offsets[end]), share);
    }

    // Fresh memory costs more than a second copy does, so the items go by way of the rows, which are made anew anyway.
    private void Permute<T>(T[] items, ReadOnlyArray<int> order)
        where T : unmanaged
    {
        int[] spare = top.Lend((long)order.Length * Unsafe.SizeOf<T>() / sizeof(int));
        Work.ForRanges(order.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            Span<T> sorted = MemoryMarshal.Cast<int, T>(spare.AsSpan());
            foreach (int old in order.Span[start..end])
                sorted[start++] = items[old];
        });
        Work.ForRanges(order.Length, (start, end) =>
            MemoryMarshal.Cast<int, T>(spare.AsSpan())[start..end].CopyTo(items.AsSpan(start)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortAtVertices(ReadOnlySpan<int> offsets, int start, int end)
    {
        (Corners[] nodes, Cell[] cells) = (Nodes, Cells);
        for (int vertex = start; vertex < end; vertex++)
        {
            for (int first = offsets[vertex], i = first + 1, j; i < offsets[vertex + 1]; i++)
            {
                (Corners corners, Cell data) = (nodes[i], cells[i]);
                for (j = i; j > first && Precedes(corners, nodes[j - 1]); j--)
                    (nodes[j], cells[j]) = (nodes[j - 1], cells[j - 1]);
                (nodes[j], cells[j]) = (corners, data);
            }
        }
    }

    // Makes the sets of a range of vertices, which none but the first so many cells have.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LinkVertices(int start, int end, int cellCount)
    {
        top.Clear(start, end - start);
        lower.Clear(start, end - start);
        ReadOnlySpan<int> corners = MemoryMarshal.Cast<Corners, int>(Nodes.AsSpan(0, cellCount));
        for (int slot = 0; slot < corners.Length; slot++)
        {
            if ((uint)(corners[slot] - start) < (uint)(end - start))
                (corners[(slot & ~3) + Dimension] < 0 ? lower : top).Add(corners[slot], slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Precedes(in Corners a, in Corners b) =>
        a.C != b.C ? a.C < b.C : a.A + a.B != b.A + b.B ? a.A + a.B < b.A + b.B : a.D < b.D;

    // The second partition follows the curve through a tilted copy, so that its borders cross those of the first.
    private void DealBlocks()
    {
        BlockCount = VertexCount < LeastShared ? 1 : Math.Clamp((VertexCount / BlockSize + 1) & ~1, 2, 256);
        var tilted = new Vec3[VertexCount];
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            (double x, double y, double z) = Points[vertex] - Points[0];
            tilted[vertex] = new(x + (2 * y) + (2 * z), (2 * x) + y - (2 * z), (2 * y) - (2 * x) - z);
        }
        int[] order = MortonCurve.Order(tilted);
        Homes = new ushort[VertexCount];
        for (int i = 0; i < VertexCount; i++)
        {
            int block = (int)((long)i * BlockCount / VertexCount);
            Homes[i] |= (ushort)block;
            Homes[order[i]] |= (ushort)(block << 8);
        }
    }
}
