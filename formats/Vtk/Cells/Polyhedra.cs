namespace MeshHub.Formats.Vtk;

/// <summary>Faces for VTK's prisms, and one sense for the faces of its polyhedra.</summary>
internal static class Polyhedra
{
    /// <summary>The faces of a prism whose nodes are the loop of its base, then that of its top.</summary>
    public static int[] PrismStream(ReadOnlySpan<int> nodes)
    {
        int n = nodes.Length / 2;
        List<int> stream = [n + 2, n, .. nodes[..n], n, .. nodes[n..]];
        stream.Reverse(2, n);
        for (int k = 0; k < n; k++)
            stream.AddRange(4, nodes[k], nodes[(k + 1) % n], nodes[n + ((k + 1) % n)], nodes[n + k]);
        return [.. stream];
    }

    /// <summary>
    /// Makes every face run anticlockwise seen from outside. VTK does not mind, so many files have them either way.
    /// </summary>
    public static void OrientOutwards(int[] nodes, int[] faces, Vec3[] points)
    {
        int[] starts = new int[faces[0]];
        for (int face = 0, at = 1; face < starts.Length; at += faces[at] + 1)
            starts[face++] = at;
        Span<int> Face(int face) => faces.AsSpan(starts[face] + 1, faces[starts[face]]);
        long Edge(int a, int b) => ((long)Math.Min(a, b) * nodes.Length) + Math.Max(a, b);

        // Two faces agree when they run along their common edge in opposite directions.
        Dictionary<long, (int Face, bool Rises)> firstUse = [];
        List<(int Face, bool Agrees)>[] neighbours = Array.ConvertAll(starts, _ => new List<(int, bool)>());
        for (int face = 0; face < starts.Length; face++)
        {
            Span<int> loop = Face(face);
            for (int k = 0, a = loop[^1]; k < loop.Length; a = loop[k++])
            {
                if (firstUse.TryAdd(Edge(a, loop[k]), (face, a < loop[k])))
                    continue;
                (int other, bool rises) = firstUse[Edge(a, loop[k])];
                neighbours[face].Add((other, rises != a < loop[k]));
                neighbours[other].Add((face, rises != a < loop[k]));
            }
        }

        int[] signs = new int[starts.Length];
        signs[0] = 1;
        double volume = 0;
        Vec3 origin = points[nodes[0]];
        for (Stack<int> pending = new([0]); pending.TryPop(out int face);)
        {
            Span<int> loop = Face(face);
            Vec3 apex = points[nodes[loop[0]]] - origin;
            for (int k = 2; k < loop.Length; k++)
                volume += signs[face] * apex.Dot((points[nodes[loop[k - 1]]] - origin).Cross(points[nodes[loop[k]]] - origin));
            foreach ((int other, bool agrees) in neighbours[face])
            {
                if (signs[other] != 0)
                    continue;
                signs[other] = agrees ? signs[face] : -signs[face];
                pending.Push(other);
            }
        }
        for (int face = 0; face < starts.Length; face++)
        {
            if (signs[face] * volume < 0)
                Face(face).Reverse();
        }
    }
}
