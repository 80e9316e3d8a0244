namespace MeshHub;

/// <summary>The linear cell between a line or face and a copy of it, where the two may share some corners.</summary>
public static class SweptCell
{
    /// <summary>
    /// The shape, with its corners in <paramref name="corners"/>, which holds eight. Null where the two are the same, and where
    /// no shape fits: a quad that shares one or three corners, or two opposite ones.
    /// </summary>
    /// <param name="bottom">A point, a line with the cell to its left, or a face that is anticlockwise from the top.</param>
    /// <param name="top">The corner above each of those, or that corner itself.</param>
    /// <param name="corners">Receives the corners.</param>
    public static CellShape? Between(ReadOnlySpan<int> bottom, ReadOnlySpan<int> top, Span<int> corners)
    {
        // Turned so that a run of shared corners starts at the first.
        int n = bottom.Length, shared = 0, first = 0;
        for (int k = 0; k < n; k++)
        {
            shared += bottom[k] == top[k] ? 1 : 0;
            first = n > 2 && bottom[k] == top[k] && bottom[(k + n - 1) % n] != top[(k + n - 1) % n] ? k : first;
        }
        Span<int> b = stackalloc int[n], t = stackalloc int[n];
        for (int k = 0; k < n; k++)
            (b[k], t[k]) = (bottom[(first + k) % n], top[(first + k) % n]);
        return (n, shared) switch
        {
            (1, 0) => Made(CellShape.Line, [b[0], t[0]], corners),
            (2, 0) => Made(CellShape.Quad, [b[0], b[1], t[1], t[0]], corners),
            (2, 1) => Made(CellShape.Triangle, [b[0], b[1], b[0] == t[0] ? t[1] : t[0]], corners),
            (3, 0) => Made(CellShape.Wedge, [.. b, .. t], corners),
            (3, 1) => Made(CellShape.Pyramid, [b[1], t[1], t[2], b[2], b[0]], corners),
            (3, 2) => Made(CellShape.Tetrahedron, [b[0], b[1], b[2], t[2]], corners),
            (4, 0) => Made(CellShape.Hexahedron, [.. b, .. t], corners),
            (4, 2) when b[1] == t[1] => Made(CellShape.Wedge, [b[0], b[3], t[3], b[1], b[2], t[2]], corners),
            _ => null,
        };
    }

    private static CellShape Made(CellShape shape, ReadOnlySpan<int> own, Span<int> corners)
    {
        own.CopyTo(corners);
        return shape;
    }
}
