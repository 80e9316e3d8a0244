using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Splits every edge of a mesh of tetrahedra at once, on all threads: each cell becomes eight, around its shortest diagonal.
/// That takes a fraction of the time of single splits and the flips that they need, and leaves a more regular mesh.
/// </summary>
internal sealed class EdgeHalving(WorkMesh mesh)
{
    private const int Range = 2048;

    private readonly Seam? seam = mesh.Features.Part?.Seam;

    // For each vertex its neighbours of higher numbers. The middles of those edges are numbered in the same order.
    private IndexLists edges;
    private int firstMiddle;

    /// <summary>Whether every edge of the mesh may be split, and on its own.</summary>
    public static bool Suits(WorkMesh mesh)
    {
        bool suits = mesh is { Dimension: 3, Metrics: null, InvertedCount: 0 };
        foreach (ref readonly WorkMesh.Vertex vertex in mesh.Vertices.AsSpan(0, mesh.VertexCount))
            suits &= !vertex.IsTied;
        for (int cell = 0; cell < mesh.CellCount && suits; cell++)
            suits = mesh.Nodes[cell].A < 0 || !mesh.Cells[cell].IsFrozen;
        return suits;
    }

    /// <summary>False, and nothing changes, if a curved wall would spoil any cell.</summary>
    public bool Run()
    {
        FindEdges();
        firstMiddle = mesh.ReserveVertices(edges.Values.Length);
        int[] given = TakeGivenMiddles();
        Work.ForRanges(firstMiddle, PlaceMiddles, Range);

        // The children are written beyond the cells in use, until all have proved fit.
        int[] places = new int[mesh.CellCount];
        for (int cell = 0; cell < places.Length; cell++)
            places[cell] = mesh.Nodes[cell].A < 0 ? 0 : 1 << mesh.Nodes[cell].Dimension;
        int count = Arrays.CountsToOffsets(places);
        mesh.MakeRoom(0, count + (count / 16));
        if (Work.MapRanges(places.Length, (start, end) => WriteChildren(places, start, end), Range).Contains(false))
        {
            mesh.ReleaseVertices(firstMiddle);
            return false;
        }
        Array.ForEach(given, vertex => mesh.Vertices[vertex].Origin = -1);
        mesh.Supersede(count);
        if (seam is not null)
            HoldSeam(seam);
        return true;
    }

    // Each middle that is a point of the mesh already passes to its place in the order. Returns the vertices that those were.
    private int[] TakeGivenMiddles()
    {
        if (seam is null)
            return [];
        int[] vertices = mesh.VerticesOfPoints();
        foreach ((int a, int b, int point) in seam.Middles)
        {
            int middle = Middle(vertices[a], vertices[b]);
            (mesh.Points[middle], mesh.Vertices[middle].Origin) = (mesh.Points[vertices[point]], point);
        }
        return Array.ConvertAll(seam.Middles, edge => vertices[edge.Middle]);
    }

    // From now on the cells at the seam are as those that a part begins with when it is not to be halved.
    private void HoldSeam(Seam held)
    {
        int[] vertices = mesh.VerticesOfPoints();
        foreach (int point in held.Points)
        {
            foreach (int slot in mesh.Top(vertices[point]))
            {
                mesh.Cells[slot >> 2] = mesh.Cells[slot >> 2] with { IsFrozen = true };
                for (int k = 0; k < 4; k++)
                    mesh.Vertices[mesh.Nodes[slot >> 2][k]].Rank = 0;
            }
        }
    }

    private void FindEdges()
    {
        int[] offsets = new int[mesh.VertexCount + 1];
        ReadOnlyArray<int>[] parts = Work.MapRanges<ReadOnlyArray<int>>(mesh.VertexCount, (start, end) =>
        {
            (LocalOperators cavity, List<int> ends) = (new(mesh), []);
            for (int vertex = start; vertex < end; vertex++)
            {
                cavity.Gather(vertex);
                offsets[vertex] = -ends.Count;
                foreach (int other in cavity.Ring)
                {
                    if (other > vertex)
                        ends.Add(other);
                }
                offsets[vertex] += ends.Count;
            }
            return ends.ToArray();
        }, Range);
        Arrays.CountsToOffsets(offsets);
        edges = new(offsets, Arrays.Concatenate(parts));
    }

    private void PlaceMiddles(int start, int end)
    {
        var cavity = new LocalOperators(mesh);
        for (int vertex = start, middle = firstMiddle + edges.Offsets[start]; vertex < end; vertex++)
        {
            foreach (int other in edges[vertex])
                cavity.PlaceMiddle(vertex, other, middle++);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool WriteChildren(int[] places, int start, int end)
    {
        var cavity = new LocalOperators(mesh) { Rules = new() { Tolerable = WorkMesh.CostOfQuality(0.15) } };
        bool areFit = true;
        for (int cell = start; cell < end && areFit; cell++)
        {
            ((int a, int b, int c, int d), int place) = (mesh.Nodes[cell], places.Length + places[cell]);
            if (a < 0)
                continue;
            int ab = Middle(a, b);
            if (c < 0)
            {
                areFit = cavity.Divide(cell, place, [new(a, ab), new(ab, b)]);
                continue;
            }
            (int ac, int bc) = (Middle(a, c), Middle(b, c));
            if (d < 0)
            {
                areFit = cavity.Divide(cell, place, [new(a, ab, ac), new(ab, b, bc), new(ac, bc, c), new(ab, bc, ac)]);
                continue;
            }

            // The diagonal runs from p to q, and r, s, t and u go round it.
            (int ad, int bd, int cd) = (Middle(a, d), Middle(b, d), Middle(c, d));
            (double first, double second, double third) = (Square(ab, cd), Square(ac, bd), Square(ad, bc));
            (int p, int q, int r, int s, int t, int u) = first <= second && first <= third ? (ab, cd, ac, ad, bd, bc)
                : second <= third ? (ac, bd, ad, ab, bc, cd) : (ad, bc, ab, ac, cd, bd);
            areFit = cavity.Divide(cell, place,
            [
                new(a, ab, ac, ad), new(ab, b, bc, bd), new(ac, bc, c, cd), new(ad, bd, cd, d),
                new(p, q, r, s), new(p, q, s, t), new(p, q, t, u), new(p, q, u, r),
            ]);
        }
        return areFit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Square(int a, int b) => (mesh.Points[b] - mesh.Points[a]).LengthSquared;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Middle(int a, int b) =>
        firstMiddle + edges.Offsets[Math.Min(a, b)] + edges[Math.Min(a, b)].IndexOf(Math.Max(a, b));
}
