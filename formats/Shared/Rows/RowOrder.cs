namespace MeshHub.Formats;

/// <summary>Relates a format's order of a cell's nodes to ours, where it has the corners first and then mid-edge nodes.</summary>
internal static class RowOrder
{
    /// <summary>For each of our nodes, its place in a row of the file.</summary>
    /// <param name="shape">The shape.</param>
    /// <param name="corners">The place of each of our corners.</param>
    /// <param name="edges">For each mid-edge node of the file, the places of its two corners. Empty for a linear cell.</param>
    public static int[] Places(CellShape shape, int[] corners, int[] edges)
    {
        List<int> places = [.. corners];
        ReadOnlySpan<int> ours = ReferenceCell.Edges(shape);
        for (int k = 0; k < edges.Length; k += 2)
        {
            (int a, int b) = (corners[ours[k]], corners[ours[k + 1]]);
            places.Add(corners.Length + Enumerable.Range(0, edges.Length / 2)
                .First(edge => (edges[2 * edge], edges[(2 * edge) + 1]) is var ends && (ends == (a, b) || ends == (b, a))));
        }
        return [.. places];
    }
}
