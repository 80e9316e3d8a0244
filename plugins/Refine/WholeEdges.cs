namespace MeshHub.Plugins.Refine;

/// <summary>
/// The edges that a refinement leaves whole. Opposite edges of a quad, or of a solid's quadrilateral side, are divided
/// together or not at all. So the edges fall into sheets that run through the mesh, and each sheet is decided as one.
/// </summary>
internal sealed class WholeEdges
{
    // In a triangle with one whole edge, as at the axis of a wedge, no edge may have more than this share of the other kind.
    private const double Askew = 0.05;

    private readonly Mesh mesh;
    private readonly EdgeTable edges;
    private readonly int[] sheets;
    private readonly bool[] isWhole;
    private readonly List<(int Cell, int A, int B, int C)> triangles = [];

    // For each point the far ends of its whole edges, which are few and so far quicker to search than all edges.
    private IndexLists partners;

    public WholeEdges(Mesh mesh, ReadOnlyArray<int> cellOrder)
    {
        (this.mesh, edges) = (mesh, mesh.Cells.Edges);
        var joined = new DisjointSets(edges.Count);
        bool[] special = Arrays.FlagsOf(CellRoles.MarkedCells(mesh), mesh.Cells.Count);
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cellOrder)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            if (dimension == 2)
                AddFace(special[cell] ? -1 : cell, mesh.Cells.Corners(cell), joined);
            for (int side = 0; dimension == 3 && side < mesh.Cells.SideCount(cell); side++)
                AddFace(special[cell] ? -1 : cell, mesh.Cells.Side(cell, side, buffer), joined);
        }
        (sheets, isWhole) = ([.. Enumerable.Range(0, edges.Count).Select(joined.Find)], new bool[edges.Count]);
    }

    /// <summary>Whether an edge stays whole, as of the last <see cref="Settle"/>.</summary>
    public bool Contains(int a, int b) =>
        Math.Max(a, b) < mesh.Points.Length && partners[Math.Min(a, b)].Contains(Math.Max(a, b));

    /// <summary>Ends the choice of edges.</summary>
    public void Settle()
    {
        KeepImages();
        int[] kept = Arrays.IndicesOf(Arrays.Gather<bool>(isWhole, sheets)), offsets = new int[mesh.Points.Length + 1];
        Array.ForEach(kept, edge => offsets[edges[edge].A]++);
        Arrays.CountsToOffsets(offsets);
        partners = new(offsets, Array.ConvertAll(kept, edge => edges[edge].B));
    }

    /// <summary>Keeps the edges that rise from some sides of cells.</summary>
    public void KeepAbove(IEnumerable<(int Cell, int Side)> floors)
    {
        foreach ((int cell, int side) in floors)
        {
            CellShape shape = mesh.Cells.TypeOf(cell).Shape;
            ReadOnlySpan<int> c = mesh.Cells.Corners(cell), ends = ReferenceCell.Edges(shape);
            ReadOnlySpan<int> floor = ReferenceCell.Side(shape, side);
            for (int k = 0; k < ends.Length; k += 2)
            {
                if (floor.Contains(ends[k]) != floor.Contains(ends[k + 1]) &&
                    edges.Find(c[ends[k]], c[ends[k + 1]]) is >= 0 and var edge)
                    isWhole[sheets[edge]] = true;
            }
        }
    }

    /// <summary>
    /// Keeps the sheets whose edges run more across some axes than along them. Returns how many edges have been outvoted.
    /// </summary>
    public int KeepAcross(Axis[] axes)
    {
        double[] shares = new double[edges.Count], votes = new double[edges.Count];
        for (int edge = 0; edge < shares.Length; edge++)
        {
            Vec3 way = (mesh.Points[edges[edge].A] - mesh.Points[edges[edge].B]).Normalized();
            foreach (Axis axis in axes)
                shares[edge] += way[(int)axis] * way[(int)axis];
            votes[sheets[edge]] += way == default ? 0 : shares[edge] - 0.5;
        }
        bool IsKept(int edge) => votes[sheets[edge]] < 1e-9;
        bool IsClear(int edge) => IsKept(edge) ? shares[edge] < Askew : shares[edge] > 1 - Askew;
        foreach ((int cell, int a, int b, int c) in triangles)
        {
            int kept = (IsKept(a) ? 1 : 0) + (IsKept(b) ? 1 : 0) + (IsKept(c) ? 1 : 0);
            if (kept == 2 || (kept == 1 && !(IsClear(a) && IsClear(b) && IsClear(c))))
            {
                throw new MeshHubException($"element {mesh.CellNumber(cell)} at {mesh.Center(cell)} is a " +
                    $"{mesh.Cells.TypeOf(cell)} that cannot be divided along {Words(axes)} only: a triangle is divided in " +
                    "its whole plane or not at all");
            }
        }
        int outvoted = 0;
        for (int edge = 0; edge < shares.Length; edge++)
        {
            isWhole[sheets[edge]] |= IsKept(edge);
            bool hasLength = mesh.Points[edges[edge].A] != mesh.Points[edges[edge].B];
            outvoted += hasLength && IsKept(edge) != shares[edge] < 0.5 + 1e-9 ? 1 : 0;
        }
        return outvoted;
    }

    // The periodic images of whole edges stay whole too, since marks reach an image whatever it is.
    private void KeepImages()
    {
        List<(int, int)> pairs = [];
        foreach (PeriodicLink link in mesh.Periodic)
        {
            int[] masters = Arrays.Filled(mesh.Points.Length, -1);
            foreach ((int copy, int master) in link.Points.Zip(link.MasterPoints))
                masters[copy] = master;
            for (int edge = 0; edge < edges.Count; edge++)
            {
                (int a, int b) = (masters[edges[edge].A], masters[edges[edge].B]);
                if (a >= 0 && b >= 0 && edges.Find(a, b) is >= 0 and var image)
                    pairs.Add((sheets[edge], sheets[image]));
            }
        }
        while (pairs.FindAll(pair => isWhole[pair.Item1] != isWhole[pair.Item2]) is [_, ..] differing)
            differing.ForEach(pair => isWhole[pair.Item1] = isWhole[pair.Item2] = true);
    }

    public static string Words(Axis[] axes) => string.Join(" and ", axes.Select(axis => "xyz"[(int)axis]));

    private void AddFace(int cell, ReadOnlySpan<int> loop, DisjointSets joined)
    {
        if (loop.Length > 4)
            return;
        Span<int> sides = stackalloc int[4];
        int count = 0;
        for (int k = 0; k < loop.Length; k++)
        {
            if (loop[k] != loop[(k + 1) % loop.Length])
                sides[count++] = edges.Find(loop[k], loop[(k + 1) % loop.Length]);
        }
        if (count == 3 && cell >= 0)
            triangles.Add((cell, sides[0], sides[1], sides[2]));
        for (int k = 0; count == 4 && k < 2; k++)
            joined.Join(sides[k], sides[k + 2]);
    }
}
