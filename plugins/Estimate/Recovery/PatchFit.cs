using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Estimate;

/// <summary>How well the samples pin a patch's polynomial down, from the best to the worst.</summary>
internal enum PatchGrade : byte
{
    /// <summary>The cells round the vertex do, as they do inside the body.</summary>
    Close,
    /// <summary>It took further rings of cells.</summary>
    Widened,
    /// <summary>The part is too few cells across, so some terms are held at zero.</summary>
    Unsound,
    /// <summary>There is no polynomial.</summary>
    None,
}

/// <summary>
/// Fits a polynomial by least squares to the samples in the cells round a vertex. One thread uses an instance for patch after
/// patch, and gets a row of coefficients for each term.
/// </summary>
internal sealed class PatchFit(Samples samples, int[] parts)
{
    private const int MostRings = 3, Stride = PatchFrame.MostTerms;

    // The variance of the fit at the vertex, where that of a sample is 1: what is good, and what means that a term is free.
    private const double GoodVariance = 0.5, FreeVariance = 10;
    private readonly Mesh mesh = samples.Quantity.Mesh;
    private readonly int dimension = samples.Quantity.Mesh.Dimension, width = samples.Quantity.Width;
    private readonly double[] matrix = new double[Stride * Stride], sums = new double[Stride * Tensor.Width];
    private readonly List<int> cells = [];
    private readonly HashSet<int> seenCells = [], seenPoints = [];
    private int degree, terms, sampleCount;

    public PatchFrame Frame { get; private set; }

    /// <summary>
    /// The degree of the polynomial for cells of an order. The gradient in a quadratic brick has most cubic terms, and so little
    /// error that a fit without them would be taken for more.
    /// </summary>
    public static int DegreeFor(CellShape shape, int order) => shape == CellShape.Hexahedron && order == 2 ? 3 : order;

    /// <summary>Fits to the cells at the vertex, if they suffice.</summary>
    public PatchGrade FitClose(int vertex, int part, Span<double> coefficients)
    {
        Start(vertex, part, mostDegree: 3);
        return Assemble(vertex, damping: 0) <= GoodVariance ? Solve(coefficients, PatchGrade.Close) : PatchGrade.None;
    }

    /// <summary>Takes in rings of cells until they suffice.</summary>
    public PatchGrade FitWide(int vertex, int part, Span<double> coefficients)
    {
        Start(vertex, part, mostDegree: 2);
        int modest = 0;
        for (int ring = 0; ring < MostRings; ring++)
        {
            Grow(part, isFirst: ring == 0);
            if (Assemble(vertex, damping: 0) <= FreeVariance)
                return Solve(coefficients, PatchGrade.Widened);
            modest = modest == 0 && sampleCount > 0 ? cells.Count : modest;
        }
        if (modest == 0)
            return PatchGrade.None;
        cells.RemoveRange(modest, cells.Count - modest);
        Assemble(vertex, damping: 0.01);
        return Solve(coefficients, PatchGrade.Unsound);
    }

    private void Start(int vertex, int part, int mostDegree)
    {
        cells.Clear();
        degree = mostDegree;
        foreach (int cell in mesh.Cells.PointCells[vertex])
        {
            if (parts[cell] != part)
                continue;
            cells.Add(cell);
            degree = Math.Min(degree, DegreeFor(mesh.Cells.TypeOf(cell).Shape, samples.Quantity.OrderOn(cell)));
        }
        terms = PatchFrame.Terms(dimension, degree);
    }

    private void Grow(int part, bool isFirst)
    {
        if (isFirst)
        {
            seenPoints.Clear();
            seenCells.Clear();
            cells.ForEach(cell => seenCells.Add(cell));
        }
        for (int i = 0, known = cells.Count; i < known; i++)
        {
            foreach (int corner in mesh.Cells.Corners(cells[i]))
            {
                foreach (int cell in seenPoints.Add(corner) ? mesh.Cells.PointCells[corner] : default)
                {
                    if (parts[cell] == part && seenCells.Add(cell))
                        cells.Add(cell);
                }
            }
        }
    }

    // Builds and factors the normal equations, and returns the variance at the vertex.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Assemble(int vertex, double damping)
    {
        Frame = FindFrame(vertex);
        Array.Clear(matrix);
        Array.Clear(sums);
        sampleCount = 0;
        Span<double> basis = stackalloc double[terms];
        foreach (int cell in cells)
        {
            for ((int sample, int end) = samples.Of(cell); sample < end; sample++, sampleCount++)
            {
                Frame.Evaluate(samples.Position(sample), dimension, basis);
                ReadOnlySpan<double> row = samples.Row(sample);
                for (int i = 0; i < basis.Length; i++)
                {
                    for (int j = 0; j <= i; j++)
                        matrix[(i * Stride) + j] += basis[i] * basis[j];
                    for (int c = 0; c < row.Length; c++)
                        sums[(c * Stride) + i] += basis[i] * row[c];
                }
            }
        }

        // Only the highest terms are damped, so what the cells hold exactly is still recovered exactly.
        for (int i = 1; i < terms; i++)
            matrix[(i * Stride) + i] += sampleCount * (1e-13 + (i >= PatchFrame.Terms(dimension, degree - 1) ? damping : 0));
        Factor();
        Frame.Evaluate(mesh.Points[vertex], dimension, basis);
        Forward(basis);
        return Tensor.Dot(basis, basis);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PatchFrame FindFrame(int vertex)
    {
        var spread = new Spread(mesh.Points[vertex]);
        foreach (int cell in cells)
        {
            foreach (int corner in mesh.Cells.Corners(cell))
                spread.Add(mesh.Points[corner], 1);
        }
        Span<Vec3> duals = stackalloc Vec3[3];
        spread.Factor(stackalloc Vec3[dimension], duals);
        return new(spread.Mean, duals[0], duals[1], duals[2]);
    }

    // Cholesky's method, in place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factor()
    {
        for (int i = 0; i < terms; i++)
        {
            Span<double> row = matrix.AsSpan(i * Stride, i);
            Forward(row);
            matrix[(i * Stride) + i] = Math.Sqrt(matrix[(i * Stride) + i] - Tensor.Dot(row, row));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Span<double> vector)
    {
        for (int i = 0; i < vector.Length; i++)
            vector[i] = (vector[i] - Tensor.Dot(matrix.AsSpan(i * Stride, i), vector)) / matrix[(i * Stride) + i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PatchGrade Solve(Span<double> coefficients, PatchGrade grade)
    {
        for (int c = 0; c < width; c++)
        {
            Span<double> vector = sums.AsSpan(c * Stride, terms);
            Forward(vector);
            for (int i = terms - 1; i >= 0; i--)
            {
                for (int j = i + 1; j < terms; j++)
                    vector[i] -= matrix[(j * Stride) + i] * vector[j];
                coefficients[(i * width) + c] = vector[i] /= matrix[(i * Stride) + i];
            }
        }
        return grade;
    }
}
