using System.Runtime.CompilerServices;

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
    private readonly List<Cavity> cavities = [];

    /// <summary>How many cells of highest dimension there are.</summary>
    public int CellCount { get; private set; } = mesh.CountTopCells();

    /// <summary>Splits the edges that are longer than a length. Returns how many, and leaves the mesh compact.</summary>
    public int Split(Rules rules, double longest)
    {
        int oldCount = mesh.VertexCount;
        int[] demand = new int[oldCount];
        Work.ForRanges(oldCount, (start, end) => CountLongEdges(start, end, longest, demand), 4096);
        int changes = Sweep(Pass.Split, rules, (cavity, vertex) => cavity.SplitAt(vertex, longest, oldCount), demand);
        if (mesh.VertexCount > oldCount)
            mesh.Compact();
        return changes;
    }

    /// <summary>Collapses edges that are shorter than a length, until no more than <paramref name="floor"/> cells are left.</summary>
    public int Collapse(Rules rules, double shortest, int floor = 0) => Sweep(Pass.Collapse, rules, (cavity, vertex) =>
    {
        if (floor == 0 || -cavity.Growth < cavity.Quota)
            cavity.CollapseAt(vertex, shortest);
    }, floor: floor);

    public int Flip(Rules rules) => Sweep(Pass.Flip, rules, (cavity, vertex) => cavity.FlipAt(vertex));

    public int Relax(Rules rules) => Sweep(Pass.Move, rules, (cavity, vertex) => cavity.RelaxAt(vertex));

    /// <summary>Makes some passes look at every vertex again, as when their rules have changed.</summary>
    public void Renew(Pass passes)
    {
        foreach (ref WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            vertex.Stale |= passes;
    }

    /// <summary>Makes some passes look at the corners of the cells above a cost, and nowhere else. Returns how many cells those are.</summary>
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountLongEdges(int start, int end, double longest, int[] demand)
    {
        var cavity = new Cavity(mesh);
        for (int vertex = start; vertex < end; vertex++)
        {
            if ((mesh.Vertices[vertex].Stale & Pass.Split) == 0)
                continue;
            cavity.Gather(vertex);
            foreach (int other in cavity.Ring)
                demand[vertex] += other > vertex && mesh.Length(vertex, other) > longest ? 1 : 0;
            if (demand[vertex] == 0)
                mesh.Vertices[vertex].Stale &= ~Pass.Split;
        }
    }

    private int Sweep(Pass pass, Rules rules, Action<Cavity, int> visit, int[]? demand = null, int floor = 0)
    {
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
                int vertices = demand is null ? 0 : blocks[block].Sum(vertex => demand[vertex]);
                Equip(block, phase, rules, pass == Pass.Flip ? blocks[block].Count / 4 : 0, vertices);
                cavities[block].Quota = (int)((long)(CellCount - floor) * blocks[block].Count / waiting.Count);
            }
            Work.For(blocks.Length, block => Visit(cavities[block], blocks[block], pass, visit));
            waiting.Clear();
            for (int block = 0; block < blocks.Length; block++)
            {
                Cavity cavity = cavities[block];
                waiting.AddRange(blocks[block]);
                mesh.FreeCells.AddRange(cavity.FreeCells);
                (changes, CellCount) = (changes + cavity.Changes, CellCount + cavity.Growth);
            }
        }
        return changes;
    }

    private List<int>[] Deal(List<int> waiting, int phase)
    {
        List<int>[] blocks = [.. Enumerable.Range(0, phase == 2 ? 1 : mesh.BlockCount).Select(_ => new List<int>())];
        foreach (int vertex in waiting)
            blocks[phase == 0 ? mesh.Vertices[vertex].Home : phase == 1 ? mesh.Vertices[vertex].SecondHome : 0].Add(vertex);
        return blocks;
    }

    private void Equip(int block, int phase, Rules rules, int cells, int vertices)
    {
        if (block == cavities.Count)
            cavities.Add(new(mesh));
        Cavity cavity = cavities[block];
        (cavity.Rules, cavity.Block, cavity.InSecondPartition) = (rules, phase == 2 ? -1 : block, phase == 1);
        (cavity.Changes, cavity.Growth, cavity.FreeVertices) = (0, 0, (mesh.ReserveVertices(vertices), mesh.VertexCount));
        cavity.FreeCells.Clear();
        mesh.ReserveCells(cells + (vertices * (mesh.Dimension == 3 ? 7 : 3)) + 16, cavity.FreeCells);
    }

    // Leaves in the list the vertices that this block could not finish.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Cavity cavity, List<int> vertices, Pass pass, Action<Cavity, int> visit)
    {
        int left = 0;
        for (int i = 0; i < vertices.Count; i++)
        {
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
