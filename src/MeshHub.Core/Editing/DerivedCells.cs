using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Collects the cells of an edit in any order, each with its parent, on the old mesh's points and any added ones.
/// </summary>
internal sealed class DerivedCells(Mesh old)
{
    private readonly CellListBuilder cells = new();
    private readonly List<int> parents = [];
    private readonly List<Vec3> newPoints = [];
    private readonly ParentageBuilder pointParents = new();

    /// <summary>The number of cells so far.</summary>
    public int Count => cells.Count;

    /// <summary>After <see cref="Build"/>: for each cell of the edit, how many had been added before it.</summary>
    public int[] Added { get; private set; } = [];

    public void Add(int parent, CellType type, params ReadOnlySpan<int> nodes)
    {
        cells.Add(type, nodes);
        parents.Add(parent);
    }

    /// <summary>Adds an old cell as it is.</summary>
    public void Keep(int cell)
    {
        cells.AddLike(old.Cells, cell, old.Cells[cell]);
        parents.Add(cell);
    }

    /// <summary>Adds a point that is a blend of old ones, and returns its index.</summary>
    public int AddPoint(Vec3 position, ReadOnlySpan<int> oldPoints, ReadOnlySpan<double> weights = default)
    {
        pointParents.Add(old.Points.Length + newPoints.Count, oldPoints, weights);
        newPoints.Add(position);
        return old.Points.Length + newPoints.Count - 1;
    }

    /// <summary>The edit, with every old point.</summary>
    public MeshEdit Build()
    {
        ReadOnlyArray<Vec3> points = newPoints.Count == 0
            ? old.Points
            : [.. old.Points.Span, .. CollectionsMarshal.AsSpan(newPoints)];
        (CellList built, Added) = cells.Build(points.Length);
        return new(points, built)
        {
            CellParents = Arrays.Gather<int>(parents.ToArray(), Added),
            PointParents = pointParents.Build(),
        };
    }

    /// <summary>The edit, without the points that only the old cells used. Points that were unused before stay.</summary>
    public MeshEdit BuildWithoutOrphans()
    {
        MeshEdit edit = Build();
        bool[] keep = edit.Cells.UsedPoints(), wasUsed = old.Cells.UsedPoints();
        for (int point = 0; point < wasUsed.Length; point++)
            keep[point] |= !wasUsed[point];
        if (!keep.AsSpan().Contains(false))
            return edit;

        int[] kept = Arrays.IndicesOf(keep), renamed = Arrays.Invert(kept, keep.Length);
        return edit with
        {
            Points = Arrays.Gather(edit.Points, kept),
            Cells = new(kept.Length,
                edit.Cells.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(renamed, block.Nodes)))),
            KeptPoints = Array.ConvertAll(kept, point => point < wasUsed.Length ? point : -1),
            PointParents = edit.PointParents with { Children = Arrays.Gather<int>(renamed, edit.PointParents.Children) },
        };
    }
}
