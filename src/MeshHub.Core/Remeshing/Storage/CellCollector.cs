using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The cells that a <see cref="WorkMesh"/> stands for, on its vertices: those that it passed by, those that it left unchanged,
/// and new ones of the order of their parents. Paired triangles become quads.
/// </summary>
internal sealed class CellCollector
{
    private readonly WorkMesh work;
    private readonly Features features;
    private readonly CellList old;
    private readonly int[] oldToVertex;
    private readonly bool[] isForeign, survives;
    private readonly List<Batch> batches;

    public CellCollector(WorkMesh work)
    {
        (this.work, features, old, oldToVertex) = (work, work.Features, work.Features.Mesh.Cells, work.VerticesOfPoints());
        isForeign = Arrays.FlagsOf([.. work.Foreign], old.Count);
        survives = [.. isForeign];
        batches = [.. old.Blocks.Select(block => new Batch(block.Type))];
        MidNodes = features.Curved is null ? null : new(work, oldToVertex);
        SortCells();

        List<CellBlock> blocks = [];
        List<int> parents = new(batches.Sum(batch => batch.Parents.Count) + old.Count);
        List<(int Start, int Count)> runs = [];
        foreach (Batch batch in batches)
        {
            CellBlock? block = old.Find(batch.Type);
            int start = block is null ? 0 : old.Start(block);
            int[] kept = Arrays.IndicesOf(survives.AsSpan(start, block?.Count ?? 0));
            blocks.Add(batch.Type.NodeCount == 0
                ? block!.WithNodes(Arrays.Gather<int>(oldToVertex, block.Nodes))
                : new(batch.Type, Join(block, kept, batch)));
            parents.AddRange(Array.ConvertAll(kept, i => start + i));
            runs.Add((parents.Count, batch.Parents.Count));
            parents.AddRange(batch.Parents);
        }
        MidNodes?.PairImages();
        (Cells, Parents, IsNew) = (new(work.VertexCount, blocks), [.. parents], new bool[parents.Count]);
        runs.ForEach(run => IsNew.AsSpan(run.Start, run.Count).Fill(true));
    }

    public CellList Cells { get; }

    /// <summary>For each cell, the old one that it is or has the labels of.</summary>
    public int[] Parents { get; }

    public bool[] IsNew { get; }

    /// <summary>Null if no cell is of second order.</summary>
    public MidNodeMaker? MidNodes { get; }

    /// <summary>The cells on other numbers.</summary>
    public CellList Renumbered(int[] vertexToPoint, int pointCount) =>
        new(pointCount, Cells.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(vertexToPoint, block.Nodes))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortCells()
    {
        for (int cell = 0; cell < work.CellCount; cell++)
        {
            Corners c = work.Nodes[cell];
            int origin = work.Cells[cell].Origin, dimension = c.Dimension;
            if (c.A < 0 || origin < 0)
                continue;
            bool isTop = dimension == work.Dimension;
            if (isTop && work.Mates is not null)
            {
                SortFace(cell, work.Mates[cell]);
                continue;
            }
            foreach (int model in isTop ? [origin] : dimension == 2 ? features.FaceCells[origin] : features.LineCells[origin])
            {
                survives[model] |= !work.Cells[cell].IsNew;
                if (!work.Cells[cell].IsNew)
                    continue;
                Corners turned = isTop || RunsLikeItsPiece(model, origin) ? c : c with { A = c.B, B = c.A };
                Make(old.TypeOf(model), model, ((ReadOnlySpan<int>)[turned.A, turned.B, c.C, c.D])[..(dimension + 1)]);
            }
        }
    }

    private void SortFace(int cell, int mate)
    {
        (WorkMesh.Cell own, Corners c) = (work.Cells[cell], work.Nodes[cell]);
        CellType type = old.TypeOf(own.Origin);
        if (!own.IsNew && (mate < 0 ? type.IsSimplex : work.Cells[mate] is { IsNew: false } other && other.Origin == own.Origin))
        {
            survives[own.Origin] = true;
        }
        else if (mate < 0)
        {
            Make(new(CellShape.Triangle, type.Order), own.Origin, [c.A, c.B, c.C]);
        }
        else if (cell < mate)
        {
            Corners quad = c.JoinedTo(work.Nodes[mate]);
            bool hasEightNodes = type.IsSimplex
                ? type.Order == 2 && old.Find(new(CellShape.Quad, 2, Serendipity: true)) is not null
                : type.Serendipity;
            Make(new(CellShape.Quad, type.Order, hasEightNodes), own.Origin, [quad.A, quad.B, quad.C, quad.D]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Make(CellType type, int parent, ReadOnlySpan<int> corners)
    {
        int b = batches.Count - 1;
        while (b >= 0 && !batches[b].Type.Equals(type))
            b--;
        if (b < 0)
            batches.Add(new(type));
        Batch batch = b < 0 ? batches[^1] : batches[b];
        if (batch.Parents.Count == 0 && type.Dimension == work.Dimension && work.Mates is null)
            batch.Corners.Capacity = corners.Length * (batch.Parents.Capacity = work.CellCount);
        batch.Corners.AddRange(corners);
        batch.Parents.Add(parent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Join(CellBlock? block, int[] kept, Batch made)
    {
        CellType type = made.Type;
        int width = type.NodeCount, count = type.CornerCount, start = block is null ? 0 : old.Start(block), next = 0;
        int[] nodes = Arrays.Allocate<int>((long)width * (kept.Length + made.Parents.Count));
        foreach (int i in kept)
        {
            foreach (int point in block![i])
                nodes[next++] = oldToVertex[point];
            if (type.Order == 2 && !isForeign[start + i] && !features.Frozen[start + i])
                MidNodes!.Complete(type, nodes.AsSpan(next - width, width), start + i, block[i][^1]);
        }
        ReadOnlySpan<int> corners = CollectionsMarshal.AsSpan(made.Corners);
        if (type.Order == 1)
            corners.CopyTo(nodes.AsSpan(next));
        for (int i = 0; type.Order > 1 && i < made.Parents.Count; i++, next += width)
        {
            corners.Slice(i * count, count).CopyTo(nodes.AsSpan(next));
            MidNodes!.Complete(type, nodes.AsSpan(next, width), made.Parents[i], -1);
        }
        return nodes;
    }

    private bool RunsLikeItsPiece(int cell, int piece) => old.Corners(cell) is var corners && corners.Length == 2
        ? corners[0] == features.Lines[piece].A
        : Corners.Of(features.Skin[piece]).From(corners[0]).B == corners[1];

    // The new cells of one type.
    private sealed record Batch(CellType Type)
    {
        public List<int> Corners { get; } = [];

        public List<int> Parents { get; } = [];
    }
}
