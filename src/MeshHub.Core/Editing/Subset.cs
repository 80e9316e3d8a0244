namespace MeshHub;

/// <summary>Takes part of a mesh.</summary>
public static class Subset
{
    /// <summary>The edit that keeps the flagged cells and, unless told to keep all, only the points they use.</summary>
    public static MeshEdit Of(Mesh mesh, ReadOnlySpan<bool> keep, bool keepAllPoints = false)
    {
        int[] kept = Arrays.IndicesOf(keep);
        bool[] used = Arrays.Filled(mesh.Points.Length, keepAllPoints);
        foreach (int cell in kept)
        {
            foreach (int point in mesh.Cells[cell])
                used[point] = true;
        }
        int[] points = Arrays.IndicesOf(used), oldToNew = Arrays.Invert(points, used.Length);

        var cells = new CellListBuilder();
        List<int> nodes = [];
        foreach (int cell in kept)
        {
            nodes.Clear();
            foreach (int point in mesh.Cells[cell])
                nodes.Add(oldToNew[point]);
            cells.AddLike(mesh.Cells, cell, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(nodes));
        }
        return new(Arrays.Gather(mesh.Points, points), cells.Build(points.Length).Cells)
        {
            KeptPoints = points,
            CellParents = kept,
            IsSubset = true,
        };
    }
}
