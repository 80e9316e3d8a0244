using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// The points of a <see cref="CellForest"/>: the mesh's own, then those made since. An edge is marked for splitting
/// exactly when its midpoint is known here, so neighbours find each other's midpoints without any adjacency.
/// </summary>
internal sealed class ForestPoints
{
    private readonly IndexLists oldParents;
    private readonly IndexListsBuilder newParents = new();
    private readonly Dictionary<int, double[]> unequalWeights = [];
    private readonly EdgeMap midpoints = new(), faceCenters = new();
    private readonly PeriodicImages? images;
    private readonly CutFaces? cutFaces;
    private readonly Queue<(int A, int B)> tied = [];

    // Per point: a bit for each marked edge that it ends, picked by the other end. This spares most edges any look-up.
    private ushort[] markedEnds;
    private Vec3[] positions;

    public ForestPoints(Mesh mesh, IndexLists oldParents)
    {
        (this.oldParents, OldCount) = (oldParents, mesh.Points.Length);
        (Count, positions) = (OldCount, Arrays.Allocate<Vec3>(OldCount + Math.Min(3L * OldCount, 1_000_000) + 16));
        mesh.Points.Span.CopyTo(positions);
        markedEnds = new ushort[positions.Length];
        images = mesh.Periodic.IsEmpty ? null : new(mesh.Periodic);
        cutFaces = CutFaces.Of(mesh);
    }

    public int OldCount { get; }

    public int Count { get; private set; }

    public ReadOnlySpan<Vec3> Positions => positions.AsSpan(0, Count);

    /// <summary>One end of each edge marked since the list was last cleared.</summary>
    public List<int> NewlyMarked { get; } = [];

    public Vec3 this[int point] => positions[point];

    public Vec3[] Gather(int[] points) => Arrays.Gather<Vec3>(positions, points);

    /// <summary>The corners of the edge, face or cell that a point was made in.</summary>
    public ReadOnlySpan<int> Parents(int point) => point < OldCount ? oldParents[point] : newParents[point - OldCount];

    public double Weight(int point, int k) =>
        unequalWeights.Count > 0 && unequalWeights.TryGetValue(point, out double[]? own) ? own[k] : 1.0 / Parents(point).Length;

    public ReadOnlySpan<int> PeriodicImagesOf(int point) => images?.Of(point);

    /// <summary>Whether two of the points end marked edges; if not, none between them is marked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHaveMarks(ReadOnlySpan<int> corners)
    {
        ushort[] all = markedEnds;
        int ends = 0;
        foreach (int corner in corners)
            ends += all[corner] != 0 ? 1 : 0;
        return ends > 1;
    }

    /// <summary>A closer test for the corners of a cell, which is still false only if none of its edges is marked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SeemsMarked(ReadOnlySpan<int> corners)
    {
        if (corners is not [var a, var b, var c, var d])
            return MayHaveMarks(corners);
        ushort[] all = markedEnds;
        int ofA = all[a], ofB = all[b], ofC = all[c], ofD = all[d];
        (a, b, c, d) = (a & 15, b & 15, c & 15, d & 15);
        int pairs = ((ofA >> b) & (ofB >> a)) | ((ofA >> c) & (ofC >> a)) | ((ofA >> d) & (ofD >> a)) |
            ((ofB >> c) & (ofC >> b)) | ((ofB >> d) & (ofD >> b)) | ((ofC >> d) & (ofD >> c));
        return (pairs & 1) != 0;
    }

    /// <summary>Starts to load the positions and marks of a cell.</summary>
    public void Prefetch(CellShape shape, ReadOnlySpan<int> c)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        for (int k = 0; k < edges.Length; k += 2)
            midpoints.Prefetch(c[edges[k]], c[edges[k + 1]]);
        foreach (int point in c)
            Arrays.Prefetch(in positions[point]);
    }

    /// <summary>Whether any edge of a cell is marked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasMarks(CellShape shape, ReadOnlySpan<int> c)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(shape);
        for (int k = 0; k < edges.Length; k += 2)
        {
            if (FindMidpoint(c[edges[k]], c[edges[k + 1]]) >= 0)
                return true;
        }
        for (int k = 0; shape == CellShape.Polygon && k < c.Length; k++)
        {
            if (FindMidpoint(c[k], c[(k + 1) % c.Length]) >= 0)
                return true;
        }
        return false;
    }

    /// <summary>The midpoint of a marked edge, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindMidpoint(int a, int b) =>
        ((markedEnds[a] >> (b & 15)) & (markedEnds[b] >> (a & 15)) & 1) != 0 ? midpoints[a, b] : -1;

    /// <summary>Makes room for about so many more marks.</summary>
    public void Reserve(int marks) => midpoints.Reserve(marks);

    /// <summary>Marks an edge, with its periodic images and the edges tied to it, and returns its midpoint.</summary>
    public int Midpoint(int a, int b)
    {
        int midpoint = a == b ? a : FindMidpoint(a, b);
        if (midpoint >= 0)
            return midpoint;
        midpoint = Add(Vec3.Midpoint(positions[a], positions[b]), [a, b], default);
        SetMidpoint(a, b, midpoint);
        images?.Mirror(midpoint, a, b, Midpoint);
        if (cutFaces is not null)
            MarkTied(a, b);
        return midpoint;
    }

    /// <summary>Declares an existing point to be an edge's midpoint; -1 takes the mark away.</summary>
    public void SetMidpoint(int a, int b, int midpoint)
    {
        midpoints[a, b] = midpoint;
        markedEnds[a] |= (ushort)(1 << (b & 15));
        markedEnds[b] |= (ushort)(1 << (a & 15));
        NewlyMarked.Add(Math.Min(a, b));
    }

    /// <summary>The centre of a quadrilateral face if it has been made, or -1.</summary>
    public int FindFaceCenter(ReadOnlySpan<int> quad) => faceCenters[quad[Lowest(quad)], quad[Lowest(quad) ^ 2]];

    /// <summary>The centre of a quadrilateral face, shared with the cell on its other side.</summary>
    public int FaceCenter(ReadOnlySpan<int> quad)
    {
        if (FindFaceCenter(quad) < 0)
            SetFaceCenter(quad, cutFaces?.DiagonalOf(quad) is var (a, b) ? Midpoint(a, b) : Blend(quad, default));
        return FindFaceCenter(quad);
    }

    public void SetFaceCenter(ReadOnlySpan<int> quad, int center) =>
        faceCenters[quad[Lowest(quad)], quad[Lowest(quad) ^ 2]] = center;

    /// <summary>Declares a point to be the midpoint or face centre that its parents say it is.</summary>
    public void Recall(int point, ReadOnlySpan<int> parents)
    {
        if (parents is [var a, var b])
            SetMidpoint(a, b, point);
        else if (parents.Length == 4)
            SetFaceCenter(parents, point);
    }

    /// <summary>
    /// A new point that blends others, equally if no weights are given. The order of the parents does not affect its bits.
    /// </summary>
    public int Blend(ReadOnlySpan<int> parents, ReadOnlySpan<double> weights)
    {
        Span<int> order = parents.Length <= 64 ? stackalloc int[parents.Length] : new int[parents.Length];
        for (int k = 0; k < order.Length; k++)
        {
            int at = k;
            for (; at > 0 && Vec3.Compare(positions[parents[k]], positions[parents[order[at - 1]]]) < 0; at--)
                order[at] = order[at - 1];
            order[at] = k;
        }

        // Offsets from one parent keep a coordinate that all parents share exact.
        Vec3 origin = positions[parents[order[0]]], offset = default;
        foreach (int k in order)
            offset += (positions[parents[k]] - origin) * (weights.IsEmpty ? 1.0 / parents.Length : weights[k]);
        return Add(origin + offset, parents, weights);
    }

    /// <summary>A new point at a given position, which blends others.</summary>
    public int Add(Vec3 position, ReadOnlySpan<int> parents, ReadOnlySpan<double> weights)
    {
        if (!weights.IsEmpty)
            unequalWeights[Count] = weights.ToArray();
        if (Count == positions.Length)
        {
            Array.Resize(ref positions, checked(2 * Count));
            Array.Resize(ref markedEnds, positions.Length);
        }
        positions[Count] = position;
        newParents.Add(parents);
        return Count++;
    }

    /// <summary>
    /// A strict order of edges by length. Ties break on position, and periodic copies rank as their originals, so every
    /// cell and every copy of a face agrees, however points are numbered.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLonger(int a, int b, int c, int d)
    {
        if (images is not null && CompareOriginals(a, b, c, d) is not 0 and var order)
            return order > 0;
        return Compare(a, b, c, d) > 0;
    }

    /// <summary>A figure that orders edges as <see cref="IsLonger"/> does wherever two of them differ in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RankingSquare(int a, int b) => images is null ? (positions[a] - positions[b]).LengthSquared : 0;

    // Ties run on from face to face over a whole interface, so only the outermost call follows them.
    private void MarkTied(int a, int b)
    {
        bool outermost = tied.Count == 0;
        foreach ((int, int) edge in cutFaces!.TiedTo(a, b))
            tied.Enqueue(edge);
        for (; outermost && tied.TryPeek(out (int A, int B) next); tied.Dequeue())
            Midpoint(next.A, next.B);
    }

    private int CompareOriginals(int a, int b, int c, int d)
    {
        ((a, b), (c, d)) = (images!.Original(a, b), images.Original(c, d));
        return Compare(a, b, c, d);
    }

    private int Compare(int a, int b, int c, int d)
    {
        ReadOnlySpan<Vec3> x = Positions;
        double first = (x[a] - x[b]).LengthSquared, second = (x[c] - x[d]).LengthSquared;
        if (first != second)
            return first > second ? 1 : -1;

        // Only coincident points leave nothing but the numbers to go by.
        return Vec3.Compare(x[a] + x[b], x[c] + x[d]) is not 0 and var order
            ? order
            : (Math.Min(a, b), Math.Max(a, b)).CompareTo((Math.Min(c, d), Math.Max(c, d)));
    }

    private static int Lowest(ReadOnlySpan<int> quad) =>
        quad.IndexOf(Math.Min(Math.Min(quad[0], quad[1]), Math.Min(quad[2], quad[3])));
}
