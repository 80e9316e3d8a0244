using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Turns a <see cref="WorkMesh"/> back into a mesh. The points and cells that survive come first, in their old order and
/// with their old numbers.
/// </summary>
internal sealed class Export(WorkMesh work)
{
    private readonly Features features = work.Features;
    private readonly Mesh old = work.Features.Mesh;
    private int[] vertexToPoint = [], oldToNew = [];

    public Mesh Run(IStageContext context)
    {
        int[] vertices = OrderPoints();
        (CellList cells, int[] parents, bool[] isNew) = CollectCells(vertices.Length);
        Arrival[] arrivals = [.. vertices.Where(vertex => work.Vertices[vertex].IsMoved).Select(Arrive)];
        bool sameCells = cells.Count == old.Cells.Count && !isNew.AsSpan().Contains(true);
        if (sameCells && arrivals.Length == 0)
            return old;
        MeshEdit edit = new(Arrays.Gather<Vec3>(work.Points, vertices), sameCells ? old.Cells : cells);
        if (!sameCells)
        {
            edit = edit with
            {
                KeptPoints = Array.ConvertAll(vertices, vertex => work.Vertices[vertex].Origin),
                CellParents = parents
            };
            edit = CellOverlaps.Complete(features, edit, isNew);
        }
        Mesh linked = old with { Periodic = features.Periodicity.Links(vertexToPoint) };
        return work.Shape.Apply(linked, edit, arrivals, work.Shape.Places(arrivals), context);
    }

    /// <summary>After the run, the number in the result of a point of the work mesh's <see cref="Hull"/>.</summary>
    public int PointOf(int point) => point < work.Points.Length ? vertexToPoint[point] : oldToNew[point - work.Points.Length];

    private Arrival Arrive(int vertex)
    {
        WorkMesh.Vertex data = work.Vertices[vertex];
        Vec3 at = work.Points[vertex];
        return new(vertexToPoint[vertex], at,
            data.Piece < 0 ? new(at, -1, -1, default) : work.Shape.Project(at, data.Patch, data.Anchor, data.Piece));
    }

    private int[] OrderPoints()
    {
        int[] origins = Array.ConvertAll(work.Vertices[..work.VertexCount], vertex => vertex.Origin);
        int[] oldToVertex = Arrays.Invert(origins, old.Points.Length);
        int[] vertices =
        [
            .. oldToVertex.Where(vertex => vertex >= 0),
            .. Enumerable.Range(0, origins.Length).Where(vertex => origins[vertex] < 0 && work.IsUsed(vertex)),
        ];
        vertexToPoint = Arrays.Invert(vertices, origins.Length);
        oldToNew = Array.ConvertAll(oldToVertex, vertex => vertex < 0 ? -1 : vertexToPoint[vertex]);
        return vertices;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (CellList Cells, int[] Parents, bool[] IsNew) CollectCells(int pointCount)
    {
        bool[] survives = Arrays.FlagsOf([.. work.Foreign], old.Cells.Count);
        List<Corners>[] made = [[], [], [], []];
        List<int>[] madeParents = [[], [], [], []];
        made[work.Dimension].Capacity = madeParents[work.Dimension].Capacity = work.CellCount;
        for (int cell = 0; cell < work.CellCount; cell++)
        {
            Corners c = work.Nodes[cell];
            int origin = work.Cells[cell].Origin, dimension = c.Dimension;
            if (c.A < 0 || origin < 0)
                continue;
            bool isTop = dimension == work.Dimension;
            foreach (int model in isTop ? [origin] : dimension == 2 ? features.FaceCells[origin] : features.LineCells[origin])
            {
                survives[model] |= !work.Cells[cell].IsNew;
                if (!work.Cells[cell].IsNew)
                    continue;
                made[dimension].Add((isTop || RunsLikeItsPiece(model, origin) ? c : c with { A = c.B, B = c.A })
                    .Renumber(vertexToPoint));
                madeParents[dimension].Add(model);
            }
        }

        List<CellBlock> blocks = [];
        List<int> parents = new(made[work.Dimension].Count + old.Cells.Count);
        List<(int Start, int Count)> runs = [];
        foreach (CellBlock block in old.Cells.Blocks)
        {
            int start = old.Cells.Start(block), dimension = block.Type.Dimension;
            if (block.Type is not { IsSimplex: true, Order: 1 })
            {
                blocks.Add(block.WithNodes(Arrays.Gather<int>(oldToNew, block.Nodes)));
                parents.AddRange(Arrays.Sequence(block.Count, start));
                continue;
            }
            int[] kept = Arrays.IndicesOf(survives.AsSpan(start, block.Count));
            blocks.Add(new(block.Type, Join(block, kept, made[dimension])));
            parents.AddRange(Array.ConvertAll(kept, i => start + i));
            runs.Add((parents.Count, made[dimension].Count));
            parents.AddRange(madeParents[dimension]);
        }
        bool[] isNew = new bool[parents.Count];
        runs.ForEach(run => isNew.AsSpan(run.Start, run.Count).Fill(true));
        return (new(pointCount, blocks), [.. parents], isNew);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Join(CellBlock block, int[] kept, List<Corners> made)
    {
        int width = block.Type.NodeCount, next = 0;
        int[] nodes = Arrays.Allocate<int>((long)width * (kept.Length + made.Count));
        foreach (int i in kept)
        {
            foreach (int point in block[i])
                nodes[next++] = oldToNew[point];
        }
        foreach (Corners c in made)
        {
            for (int k = 0; k < width; k++)
                nodes[next++] = c[k];
        }
        return nodes;
    }

    private bool RunsLikeItsPiece(int cell, int piece) => old.Cells[cell] is var nodes && nodes.Length == 2
        ? nodes[0] == features.Lines[piece].A
        : Corners.Of(features.Skin[piece]).From(nodes[0]).B == nodes[1];
}
