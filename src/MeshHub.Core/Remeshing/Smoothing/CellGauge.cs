using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>The cells at a point, as a move is judged.</summary>
/// <param name="Least">Their least <see cref="CellGauge.Merit"/>.</param>
/// <param name="Worst">The cell that has it.</param>
/// <param name="Inverted">A bit for each of them that is inverted or flat.</param>
internal readonly record struct Standing(double Least, int Worst, ulong Inverted);

/// <summary>Measures cells on points that move. Triangles and tetrahedra are read straight from their block.</summary>
internal sealed class CellGauge
{
    private readonly Mesh mesh;
    private readonly Vec3[] points, flat;
    private readonly int[] facePatches;
    private readonly ReadOnlyArray<int> simplices;
    private readonly int dimension, firstSimplex, simplexCount;

    public CellGauge(Features features, ReferenceShape shape, Vec3[] points)
    {
        CellList cells = features.Mesh.Cells;
        (mesh, this.points, flat, facePatches) = (new(points, cells), points, shape.Flat, features.FacePatches);
        (dimension, Stars) = (cells.Dimension, cells.PointCells);
        if (cells.Find(dimension == 3 ? CellShape.Tetrahedron : CellShape.Triangle) is { } block)
            (simplices, firstSimplex, simplexCount) = (block.Nodes, cells.Start(block), block.Count);
    }

    /// <summary>The cells at each point, of all dimensions.</summary>
    public IndexLists Stars { get; }

    public bool IsTop(int cell) => IsSimplex(cell) || mesh.Cells.TypeOf(cell).Dimension == dimension;

    /// <summary>The way that a face should look if it is on a plane patch, else zero.</summary>
    public Vec3 Up(int cell) => dimension == 2 ? flat[facePatches[cell]] : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTetrahedron(int cell) => dimension == 3 && IsSimplex(cell);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> CornersOfTetrahedron(int cell) => simplices.Span.Slice(4 * (cell - firstSimplex), 4);

    /// <summary>The cube of a cell's quality, which ranks alike and needs no root; 1 for a cell of a lower dimension.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Merit(int cell)
    {
        if (!IsTetrahedron(cell))
            return MeritOfOther(cell);
        ReadOnlySpan<int> c = CornersOfTetrahedron(cell);
        return Simplex.MeanRatioCubed(points[c[0]], points[c[1]], points[c[2]], points[c[3]]);
    }

    /// <summary>Measures the cells at a point, up to the first whose merit is below a floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Standing At(int point, double floor = double.NegativeInfinity)
    {
        ReadOnlySpan<int> cells = Stars[point];
        (double least, int worst, ulong inverted) = (1, cells[0], 0);
        for (int k = 0; k < cells.Length && least >= floor; k++)
        {
            double merit = Merit(cells[k]);

            // Without a branch, which would often be mispredicted.
            worst += (cells[k] - worst) & -Unsafe.BitCast<bool, byte>(merit < least);
            least = double.MinNative(least, merit);
            if (!(merit > 0))
                inverted |= 1UL << k;
        }
        return new(least, worst, inverted);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSimplex(int cell) => (uint)(cell - firstSimplex) < (uint)simplexCount;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeritOfOther(int cell)
    {
        ReadOnlySpan<int> c = IsSimplex(cell) ? simplices.Span.Slice(3 * (cell - firstSimplex), 3) : default;
        double quality = !c.IsEmpty ? Simplex.TriangleMeanRatio(points[c[0]], points[c[1]], points[c[2]], Up(cell))
            : IsTop(cell) ? mesh.Quality(cell, Up(cell))
            : 1;
        return quality * quality * quality;
    }
}
