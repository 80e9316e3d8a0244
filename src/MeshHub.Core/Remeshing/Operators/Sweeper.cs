using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>
/// Visits each vertex that a pass has yet to look at, on all threads and with the same result on any number of them.
/// </summary>
/// <remarks>
/// The vertices are dealt into blocks by position. A block works alone on the vertices whose neighbours are all its own,
/// with numbers for new vertices and cells that it was given beforehand. What is left at the borders goes to the blocks of a
/// second partition, and the rest to one thread.
/// </remarks>
internal sealed class Sweeper(WorkMesh mesh)
{
    private readonly List<LocalOperators> cavities = [];
    private int packedCount;

    /// <summary>How many cells of highest dimension there are.</summary>
    public int CellCount { get; private set; } = mesh.CountTopCells();

    /// <summary>Splits the edges that are longer than a length, and returns how many.</summary>
    public int Split(Rules rules, double longest)
    {
        int oldCount = mesh.VertexCount;
        int[] demand = MarkEdges(Pass.Split, 0, longest);
        int cells = demand.Sum();
        mesh.MakeRoom(cells / (mesh.Dimension - 1), 2 * cells);
        return Sweep(Pass.Split, rules, (cavity, vertex) => cavity.SplitAt(vertex, longest, oldCount), demand);
    }

    /// <summary>Splits the given edges in their order, on one thread, and returns how many.</summary>
    public int Split(Rules rules, List<(int A, int B)> edges) =>
        Alone(rules, cavity => edges.ForEach(edge => cavity.Split(edge.A, edge.B)));

    /// <summary>Splits every edge of a mesh that suits <see cref="EdgeHalving"/>, unless that would spoil a cell.</summary>
    public bool Halve()
    {
        if (!new EdgeHalving(mesh).Run())
            return false;
        packedCount = CellCount *= 8;
        Renew(Pass.All);
        return true;
    }

    /// <summary>Lets one thread take any steps, during which no vertex is renumbered. Returns how many it took.</summary>
    public int Alone(Rules rules, Action<LocalOperators> steps)
    {
        var cavity = new LocalOperators(mesh) { Rules = rules };
        steps(cavity);
        mesh.FreeCells.AddRange(cavity.FreeCells);
        CellCount += cavity.Growth;
        return cavity.Changes;
    }

    /// <summary>
    /// Collapses edges that are shorter than a length, until no more than <paramref name="floor"/> cells are left.
    /// </summary>
    public int Collapse(Rules rules, double shortest, int floor = 0)
    {
        MarkEdges(Pass.Collapse, shortest, double.PositiveInfinity);
        return Sweep(Pass.Collapse, rules, (cavity, vertex) =>
        {
            if (floor == 0 || -cavity.Growth < cavity.Quota)
                cavity.CollapseAt(vertex, shortest);
        }, floor: floor);
    }

    /// <summary>Collapses edges of any length at the vertices in focus, where that does away with poor cells.</summary>
    public int Dissolve(Rules rules) => Sweep(Pass.Collapse, rules, (cavity, vertex) => cavity.DissolveAt(vertex));

    public int Flip(Rules rules) => Sweep(Pass.Flip, rules, (cavity, vertex) => cavity.FlipAt(vertex));

    public int Relax(Rules rules) => Sweep(Pass.Move, rules, (cavity, vertex) => cavity.RelaxAt(vertex, rules.Concern));

    /// <summary>Flips, and moves every vertex, good or not. In haste one visit does both, while the cells are at hand.</summary>
    public void Reshape(Rules rules)
    {
        bool isFused = rules.IsHastyIn(mesh);
        if (!isFused)
            Flip(rules);
        Sweep(isFused ? Pass.Flip | Pass.Move : Pass.Move, rules, (cavity, vertex) =>
        {
            if (isFused)
                cavity.FlipAt(vertex);
            if (!cavity.WasHindered)
                cavity.RelaxAt(vertex, 0);
        });
    }

    /// <summary>Makes some passes look at every vertex again, as when their rules have changed.</summary>
    public void Renew(Pass passes)
    {
        foreach (ref WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            vertex.Stale |= passes;
    }

    /// <summary>
    /// Makes some passes look at the corners of the cells above a cost, and nowhere else. Returns how many cells those are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Focus(Pass passes, double cost)
    {
        int count = 0;
        foreach (ref WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            vertex.Stale &= ~passes;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            if (mesh.Nodes[cell].A < 0 || mesh.Cells[cell].Cost <= cost)
                continue;
            for (int k = 0; k <= mesh.Dimension; k++)
                mesh.Vertices[mesh.Nodes[cell][k]].Stale |= passes;
            count++;
        }
        return count;
    }

    // Leaves to a pass the ends of the edges that are too short, and the first ends of those too long. Returns for each
    // vertex how many cells hold such edges. Reading the cells in a row is much faster than going round each vertex.
    private int[] MarkEdges(Pass pass, double shortest, double longest)
    {
        int[] counts = new int[mesh.VertexCount];
        (double low, double high) = ((1 + 1e-12) * shortest * shortest, (1 - 1e-12) * longest * longest);
        Work.ForRanges(mesh.CellCount, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                ReadOnlySpan<int> c = MemoryMarshal.Cast<Corners, int>(mesh.Nodes.AsSpan(cell, 1));
                if (c[3] >= 0 && mesh.Metrics is null)
                {
                    MarkTetrahedron(c, mesh.SquareLengths(mesh.Nodes[cell]), low, high, counts);
                    continue;
                }
                for (int i = 1; i < c.Length && c[i] >= 0; i++)
                {
                    for (int j = 0; j < i; j++)
                    {
                        double length = mesh.Length(c[i], c[j]);
                        if (length > longest)
                            Interlocked.Increment(ref counts[Math.Min(c[i], c[j])]);
                        else if (length < shortest)
                            counts[c[i]] = counts[c[j]] = 1;
                    }
                }
            }
        });
        for (int vertex = 0; vertex < counts.Length; vertex++)
            mesh.Vertices[vertex].Stale =
                counts[vertex] > 0 ? mesh.Vertices[vertex].Stale | pass : mesh.Vertices[vertex].Stale & ~pass;
        return counts;
    }

    // Bit k stands for the edge from corner k % 4 to the next one, or above 3 to the opposite one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MarkTetrahedron(
        ReadOnlySpan<int> c, (Vector256<double> Around, Vector256<double> Across) squares, double low, double high, int[] counts)
    {
        for (uint edges = Outside(squares.Around) | ((Outside(squares.Across) & 3) << 4); edges != 0; edges &= edges - 1)
        {
            int k = BitOperations.TrailingZeroCount(edges), a = c[k & 3], b = c[(k + 1 + (k >> 2)) & 3];
            if (low == 0)
                Interlocked.Increment(ref counts[Math.Min(a, b)]);
            else
                counts[a] = counts[b] = 1;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        uint Outside(Vector256<double> lanes) => (Vector256.LessThan(lanes, Vector256.Create(low)) |
            Vector256.GreaterThan(lanes, Vector256.Create(high))).ExtractMostSignificantBits();
    }

    private int Sweep(Pass pass, Rules rules, Action<LocalOperators, int> visit, int[]? demand = null, int floor = 0)
    {
        packedCount = packedCount > 0 ? packedCount : CellCount;
        List<int> waiting = [];
        for (int vertex = 0; vertex < mesh.VertexCount; vertex++)
        {
            if ((mesh.Vertices[vertex].Stale & pass) != 0 && mesh.IsUsed(vertex))
                waiting.Add(vertex);
        }
        int changes = 0;
        for (int phase = 0; waiting.Count > 0 && phase < 3; phase++)
        {
            phase = mesh.BlockCount == 1 || waiting.Count < 256 ? 2 : phase;
            List<int>[] blocks = Deal(waiting, phase);
            for (int block = 0; block < blocks.Length; block++)
            {
                int cells = demand is null ? 0 : blocks[block].Sum(vertex => demand[vertex]);
                Equip(block, phase, rules, (pass & Pass.Flip) != 0 ? blocks[block].Count / 4 : cells + (cells / 4),
                    cells / ((2 * mesh.Dimension) - 2));
                cavities[block].Quota = (int)((long)(CellCount - floor) * blocks[block].Count / waiting.Count);
            }
            Work.For(blocks.Length, block => Visit(cavities[block], blocks[block], pass, visit));
            waiting.Clear();
            for (int block = 0; block < blocks.Length; block++)
            {
                LocalOperators cavity = cavities[block];
                waiting.AddRange(blocks[block]);
                mesh.FreeCells.AddRange(cavity.FreeCells);
                (changes, CellCount) = (changes + cavity.Changes, CellCount + cavity.Growth);
            }
        }
        cavities.ForEach(cavity => cavity.FreeVertices = default);

        // New vertices lie far from their neighbours in memory, and removed ones leave gaps.
        if (Math.Abs(CellCount - packedCount) > 0.4 * packedCount)
        {
            mesh.Compact();
            packedCount = CellCount;
        }
        return changes;
    }

    private List<int>[] Deal(List<int> waiting, int phase)
    {
        List<int>[] blocks = [.. Enumerable.Range(0, phase == 2 ? 1 : mesh.BlockCount).Select(_ => new List<int>())];
        foreach (int vertex in waiting)
            blocks[(mesh.Homes[vertex] >> (8 * phase)) & 255].Add(vertex);
        return blocks;
    }

    private void Equip(int block, int phase, Rules rules, int cells, int vertices)
    {
        if (block == cavities.Count)
            cavities.Add(new(mesh));
        LocalOperators cavity = cavities[block];
        (cavity.Rules, cavity.Block, cavity.Partition) = (rules, phase == 2 ? -1 : block, phase);
        (cavity.Changes, cavity.Growth) = (0, 0);
        if (cavity.FreeVertices.End - cavity.FreeVertices.Next < vertices)
            cavity.FreeVertices = (mesh.ReserveVertices(vertices), mesh.VertexCount);
        cavity.FreeCells.Clear();
        mesh.ReserveCells(cells + 16, cavity.FreeCells);
    }

    // Leaves in the list the vertices that this block could not finish.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(LocalOperators cavity, List<int> vertices, Pass pass, Action<LocalOperators, int> visit)
    {
        int left = 0;
        for (int i = 0; i < vertices.Count; i++)
        {
            mesh.PrefetchSlots(vertices[Math.Min(i + 3, vertices.Count - 1)]);
            mesh.Prefetch(vertices[Math.Min(i + 1, vertices.Count - 1)]);
            int vertex = vertices[i];
            cavity.WasHindered = false;
            mesh.Vertices[vertex].Stale &= ~pass;
            if (mesh.IsUsed(vertex) && cavity.Gather(vertex))
                visit(cavity, vertex);
            if (cavity.WasHindered)
                vertices[left++] = vertex;
        }
        vertices.RemoveRange(left, vertices.Count - left);
    }
}
