using BenchmarkDotNet.Attributes;

namespace MeshHub.Kernels;

/// <summary>
/// Topology, refinement and quality on a cube of tetrahedra in random order. Times are for one cell of the input.
/// </summary>
public class Tetrahedra
{
    private const int Boxes = 32, Count = 6 * Boxes * Boxes * Boxes;
    private readonly Vec3[] points;
    private readonly CellBlock block;
    private readonly bool[] marks;

    public Tetrahedra()
    {
        const int Row = Boxes + 1;
        points = [.. Enumerable.Range(0, Row * Row * Row).Select(i => new Vec3(i % Row, i / Row % Row, i / Row / Row))];

        // The six tetrahedra around a box's diagonal; the bits of a corner are its x, y and z.
        int[][] patterns = [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];
        int[][] cells = [.. Enumerable.Range(0, points.Length).Where(i => points[i] is { X: < Boxes, Y: < Boxes, Z: < Boxes })
            .SelectMany(i =>
                patterns.Select(bits =>
                    Array.ConvertAll(bits, b => i + (b & 1) + ((b >> 1 & 1) * Row) + ((b >> 2) * Row * Row))))];
        new Random(1).Shuffle(cells);
        block = new(CellShape.Tetrahedron, cells.SelectMany(cell => cell).ToArray());
        marks = Array.ConvertAll(cells, cell => points[cell[0]].X < 0.1 * Boxes);
    }

    // A mesh keeps its adjacency, so each run needs a new one.
    private Mesh Fresh => new(points, new(points.Length, block));

    [Benchmark(OperationsPerInvoke = Count)]
    public EdgeTable NumberEdges() => Fresh.Cells.Edges;

    [Benchmark(OperationsPerInvoke = Count)]
    public SideTable MatchSides() => Fresh.Cells.Sides;

    [Benchmark(OperationsPerInvoke = Count)]
    public QualitySummary Quality() => CellQuality.Summarize(Fresh);

    [Benchmark(OperationsPerInvoke = Count)]
    public MeshEdit RefineUniformly() => Subdivision.Uniform(Fresh);

    [Benchmark(OperationsPerInvoke = Count)]
    public MeshEdit RefineRedGreen() => Subdivision.RedGreen(Fresh, marks);

    [Benchmark(OperationsPerInvoke = Count)]
    public MeshEdit RefineFourTriangle() => Subdivision.FourTriangle(Fresh, marks);
}
