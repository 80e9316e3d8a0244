namespace MeshHub;

/// <summary>
/// The children of a triangle or tetrahedron for any set of marked edges: the templates of Ravichandran and Shephard,
/// figure 9, and their counterparts in space, which include types II to IV of González-Yuste et al.
/// </summary>
/// <remarks>
/// A tetrahedron's template is derived from the patterns on its faces, so it always agrees with its neighbours. Its nodes
/// are numbered as a quadratic cell's: corners 0 to 3, then the midpoints of the edges.
/// </remarks>
internal static class SimplexTemplates
{
    private static readonly int[]?[] Derived = new int[64 * 16][];

    private static readonly Vec3[] Reference =
        [new(0, 0, 0), new(2, 0, 0), new(0, 2, 0), new(0, 0, 2), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0, 0, 1),
            new(1, 0, 1), new(0, 1, 1)];

    /// <summary>For each side of a tetrahedron, its three edges in order.</summary>
    public static ReadOnlySpan<byte> FaceEdges => [0, 4, 3, 1, 5, 4, 2, 3, 5, 2, 1, 0];

    /// <summary>
    /// Writes the corners of a triangle's children and returns how many children there are. <paramref name="mid"/> has the
    /// midpoint of the edge that starts at each corner, or -1. Of two marked edges, the one after the unmarked edge is
    /// joined to the opposite corner if <paramref name="firstLeads"/>, else the other.
    /// </summary>
    public static int Triangle(ReadOnlySpan<int> c, ReadOnlySpan<int> mid, bool firstLeads, Span<int> children)
    {
        int marked = 3 - mid[..3].Count(-1), k = marked == 1 ? mid.IndexOfAnyExcept(-1) : Math.Max(mid.IndexOf(-1), 0);
        (int a, int b, int apex, int m, int p, int q) =
            (c[k], c[(k + 1) % 3], c[(k + 2) % 3], mid[k], mid[(k + 1) % 3], mid[(k + 2) % 3]);
        switch (marked)
        {
            case 0: Put(children, [a, b, apex]); break;
            case 1: Put(children, [a, m, apex, m, b, apex]); break;
            case 2 when firstLeads: Put(children, [a, b, p, a, p, q, q, p, apex]); break;
            case 2: Put(children, [a, b, q, q, b, p, q, p, apex]); break;
            default: Put(children, [a, m, q, m, b, p, q, p, apex, m, p, q]); break;
        }
        return marked + 1;
    }

    /// <summary>
    /// The nodes of a tetrahedron's children, four each. One bit for each marked edge, and one for each face's leader.
    /// </summary>
    public static int[] Tetrahedron(int marks, int firstLeads) =>
        Derived[(marks * 16) + firstLeads] ??= Derive(marks, firstLeads);

    // Fill the triangulated surface with a cone from one node. While no node sees it all, cut off a corner of three faces.
    private static int[] Derive(int marks, int firstLeads)
    {
        List<int[]> surface = [];
        int[] pieces = new int[12];
        for (int face = 0; face < 4; face++)
        {
            int[] mid =
                Array.ConvertAll(FaceEdges.Slice(3 * face, 3).ToArray(), edge => ((marks >> edge) & 1) == 0 ? -1 : 4 + edge);
            int count = Triangle(ReferenceCell.Side(CellShape.Tetrahedron, face), mid, ((firstLeads >> face) & 1) != 0, pieces);
            surface.AddRange(pieces[..(3 * count)].Chunk(3));
        }

        List<int> children = [];
        for (int corner = 0; ; corner++)
        {
            foreach (int apex in surface.SelectMany(triangle => triangle).Distinct())
            {
                int[][] cone = [.. surface.Where(t => !t.Contains(apex)).Select(t => new[] { t[0], t[2], t[1], apex })];
                if (cone.All(t => Simplex.Volume(Reference[t[0]], Reference[t[1]], Reference[t[2]], Reference[t[3]]) > 0))
                    return [.. children, .. cone.SelectMany(t => t)];
            }
            if (corner == 4)
                throw new InvalidOperationException($"no template fits edge marks {marks} with face diagonals {firstLeads}");
            CutOff(corner, surface, children);
        }
    }

    private static void CutOff(int corner, List<int[]> surface, List<int> children)
    {
        if (surface.FindAll(triangle => triangle.Contains(corner)) is not [var first, var second, _])
            return;
        int at = Array.IndexOf(first, corner), a = first[(at + 1) % 3], b = first[(at + 2) % 3],
            c = second.Except(first).Single();
        surface.RemoveAll(triangle => triangle.Contains(corner));
        surface.Add([a, b, c]);
        children.AddRange(a, b, c, corner);
    }

    private static void Put(Span<int> children, ReadOnlySpan<int> corners) => corners.CopyTo(children);
}
