using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MeshHub;

/// <summary>The cells at a point, as a move is judged.</summary>
/// <param name="Least">Their least <see cref="CellGauge.Merit"/>.</param>
/// <param name="Inverted">A bit for each of them that is inverted or flat.</param>
internal readonly record struct Standing(double Least, ulong Inverted);

/// <summary>Measures cells on points that move. The triangles or tetrahedra of one order are measured four at a time.</summary>
internal sealed class CellGauge
{
    private readonly Mesh mesh;
    private readonly Vec3[] points, flat;
    private readonly int[] facePatches;
    private readonly ReadOnlyArray<int> simplices;
    private readonly int dimension, firstSimplex, simplexCount, stride;

    public CellGauge(Features features, ReferenceShape shape, Vec3[] points)
    {
        CellList cells = features.Mesh.Cells;
        (mesh, this.points, flat, facePatches) = (new(points, cells), points, shape.Flat, features.FacePatches);
        dimension = cells.Dimension;
        if (cells.Blocks.Where(one => one.Type.IsSimplex && one.Type.Dimension == dimension).MaxBy(one => one.Count) is { } block)
            (simplices, firstSimplex, simplexCount, stride) =
                (block.Nodes, cells.Start(block), block.Count, block.Type.NodeCount);
    }

    /// <summary>The cells at each point, of all dimensions. Made on first use.</summary>
    public IndexLists Stars => mesh.Cells.PointCells;

    public bool IsTop(int cell) => IsSimplex(cell) || mesh.Cells.TypeOf(cell).Dimension == dimension;

    /// <summary>The way that a face should look if it is on a plane patch, else zero.</summary>
    public Vec3 Up(int cell) => dimension == 2 ? flat[facePatches[cell]] : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTetrahedron(int cell) => dimension == 3 && IsSimplex(cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> CornersOfTetrahedron(int cell) => simplices.Span.Slice(stride * (cell - firstSimplex), 4);

    /// <summary>The cube of a cell's quality, which ranks alike and needs no root; 1 for a cell of a lower dimension.</summary>
    public double Merit(int cell) => IsSimplex(cell) ? Merits(cell, cell, cell, cell)[0]
        : !IsTop(cell) ? 1
        : mesh.Quality(cell, Up(cell)) is var quality ? quality * quality * quality : 0;

    /// <summary>Starts to load the simplices at some points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prefetch(ReadOnlySpan<int> some)
    {
        ReadOnlySpan<int> starts = Stars.Offsets, cells = Stars.Values, nodes = simplices;
        foreach (int point in some)
        {
            Arrays.Prefetch(in cells[starts[point]]);
            Arrays.Prefetch(in cells[starts[point + 1] - 1]);
        }
        foreach (int point in some)
        {
            foreach (int cell in cells[starts[point]..starts[point + 1]])
            {
                if (IsSimplex(cell))
                    Arrays.Prefetch(in nodes[stride * (cell - firstSimplex)]);
            }
        }
    }

    /// <summary>Measures the cells at a point, and may stop once a merit is below a floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Standing At(int point, double floor = double.NegativeInfinity)
    {
        ReadOnlySpan<int> cells = Stars[point];
        (Lanes least, ulong inverted) = (Lanes.One, 0);

        // The cells ascend, so the simplices stand together.
        int first = 0, last = cells.Length - 1;
        while (first <= last && !(IsSimplex(cells[first]) && IsSimplex(cells[last])))
        {
            int k = IsSimplex(cells[first]) ? last-- : first++;
            double merit = Merit(cells[k]);
            if (!(merit >= floor))
                return new(merit, 0);
            (least, inverted) = (Vector256.Min(least, Vector256.Create(merit)), merit > 0 ? inverted : inverted | (1UL << k));
        }
        for (int k = first; k <= last && Vector256.GreaterThanOrEqualAll(least, Vector256.Create(floor)); k += 4)
        {
            Lanes merits =
                Merits(cells[k], cells[Math.Min(k + 1, last)], cells[Math.Min(k + 2, last)], cells[Math.Min(k + 3, last)]);
            least = Vector256.Min(least, merits);
            inverted |= ulong.RotateLeft(Vector256.LessThanOrEqual(merits, Lanes.Zero).ExtractMostSignificantBits(), k);
        }
        return new(Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3])), inverted);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSimplex(int cell) => (uint)(cell - firstSimplex) < (uint)simplexCount;

    // The steps are those of Simplex, in its order, so that what does not fall here does not fall there either.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes Merits(int a, int b, int c, int d)
    {
        (Vec3[] x, int width) = (points, stride);
        ReadOnlySpan<int> nodes = simplices;
        int i = width * (a - firstSimplex), j = width * (b - firstSimplex);
        int k = width * (c - firstSimplex), l = width * (d - firstSimplex);
        Vec3x4 origin = Vec3x4.Load(in x[nodes[i]], in x[nodes[j]], in x[nodes[k]], in x[nodes[l]]);
        Vec3x4 second = Vec3x4.Load(in x[nodes[i + 1]], in x[nodes[j + 1]], in x[nodes[k + 1]], in x[nodes[l + 1]]);
        Vec3x4 third = Vec3x4.Load(in x[nodes[i + 2]], in x[nodes[j + 2]], in x[nodes[k + 2]], in x[nodes[l + 2]]);
        if (dimension == 2)
        {
            Vec3x4 u = second - origin, v = third - origin, normal = u.Cross(v);
            Vec3x4 up = Vec3x4.Of(
                in flat[facePatches[a]], in flat[facePatches[b]], in flat[facePatches[c]], in flat[facePatches[d]]);
            Lanes sum = u.LengthSquared + (third - second).LengthSquared + v.LengthSquared;
            Lanes ratio = (2 * Math.Sqrt(3) * Vector256.Sqrt(normal.LengthSquared) / sum) & Vector256.GreaterThan(sum, default);
            return Vector256.ConditionalSelect(Vector256.LessThan(normal.Dot(up), default), -ratio, ratio) * ratio * ratio;
        }
        Vec3x4 fourth = Vec3x4.Load(in x[nodes[i + 3]], in x[nodes[j + 3]], in x[nodes[k + 3]], in x[nodes[l + 3]]);
        return Vec3x4.MeanRatioCubed(second - origin, third - origin, fourth - origin);
    }
}
