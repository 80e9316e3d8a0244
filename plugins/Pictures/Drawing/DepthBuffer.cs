using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Which triangle is in front at each sample of a picture. There are several samples to a pixel, to smooth its outlines.
/// </summary>
internal sealed class DepthBuffer
{
    public const int Samples = 2;
    private const int Bands = 8;
    private readonly Triangle[] triangles;
    private readonly Vector3[] points;
    private readonly float[] heights;
    private readonly int[] front;
    private readonly int columns, rows;
    private readonly Frame frame;

    public DepthBuffer(Triangle[] triangles, Vector3[] points, int width, int height, Frame frame)
    {
        this.frame = frame;
        (this.triangles, this.points, columns, rows) = (triangles, points, width * Samples, height * Samples);
        (heights, front) = (Arrays.Filled(columns * rows, float.NegativeInfinity), Arrays.Filled(columns * rows, -1));
        Work.For(Bands, band =>
        {
            var visitor = new Painter(this);
            for (int t = 0; t < triangles.Length; t++)
                Scan(t, rows * band / Bands, rows * (band + 1) / Bands, visitor);
        });
    }

    private interface IVisitor
    {
        void Visit(int triangle, int sample, float height);
    }

    /// <summary>The triangle in front, or -1.</summary>
    public int this[int column, int row] => front[(row * columns) + column];

    /// <summary>The triangles in front at every few pixels.</summary>
    public IEnumerable<int> Glimpse()
    {
        const int stride = 3 * Samples;
        for (int row = 0; row < rows; row += stride)
        {
            for (int column = 0; column < columns; column += stride)
            {
                if (this[column, row] >= 0)
                    yield return this[column, row];
            }
        }
    }

    /// <summary>Whether a point is on or in front of the surface, give or take the slope within a pixel.</summary>
    public bool Shows(Vector3 point)
    {
        float lowest = float.PositiveInfinity;
        for (int k = 0; k < 9; k++)
        {
            int column = Math.Clamp((int)(point.X * Samples) + (k % 3) - 1, 0, columns - 1);
            int row = Math.Clamp((int)(point.Y * Samples) + (k / 3) - 1, 0, rows - 1);
            lowest = Math.Min(lowest, heights[(row * columns) + column]);
        }
        return point.Z >= lowest - 1;
    }

    /// <summary>
    /// Each pair of faces of which the first is somewhere behind the second, and the faces that are nowhere in front.
    /// </summary>
    public (HashSet<(int Under, int Over)> Overlaps, bool[] Hidden) Occlusion(int faceCount)
    {
        var finder = new OverlapFinder(this, [], new bool[faceCount]);
        for (int t = 0; t < triangles.Length; t++)
            Scan(t, 0, rows, finder);
        foreach (int t in front)
        {
            if (t >= 0)
                finder.Hidden[triangles[t].Face] = false;
        }
        return (finder.Overlaps, finder.Hidden);
    }

    // Products of floats are exact in double precision, so two triangles never both miss a sample on their common edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan<T>(int triangle, int firstRow, int endRow, T visitor)
        where T : struct, IVisitor
    {
        Vector3 a = points[triangles[triangle].A], b = points[triangles[triangle].B], c = points[triangles[triangle].C];
        Vector3 least = Vector3.Min(a, Vector3.Min(b, c)) * Samples, most = Vector3.Max(a, Vector3.Max(b, c)) * Samples;
        int left = Math.Max((int)MathF.Ceiling(least.X - 0.5f), frame.Left * Samples);
        int right = Math.Min((int)(most.X - 0.5f), (frame.Right * Samples) - 1);
        (firstRow, endRow) = (Math.Max(firstRow, frame.Top * Samples), Math.Min(endRow, frame.Bottom * Samples));
        for (int row = Math.Max((int)MathF.Ceiling(least.Y - 0.5f), firstRow); row < endRow && row + 0.5f <= most.Y; row++)
        {
            double y = (row + 0.5) / Samples, ay = a.Y - y, by = b.Y - y, cy = c.Y - y;
            for (int column = left; column <= right; column++)
            {
                double x = (column + 0.5) / Samples, ax = a.X - x, bx = b.X - x, cx = c.X - x;
                double u = (bx * cy) - (by * cx), v = (cx * ay) - (cy * ax), w = (ax * by) - (ay * bx), sum = u + v + w;
                if (sum > 0 ? u >= 0 && v >= 0 && w >= 0 : sum < 0 && u <= 0 && v <= 0 && w <= 0)
                    visitor.Visit(triangle, (row * columns) + column, (float)(((u * a.Z) + (v * b.Z) + (w * c.Z)) / sum));
            }
        }
    }

    private readonly struct Painter(DepthBuffer buffer) : IVisitor
    {
        public void Visit(int triangle, int sample, float height)
        {
            if (height > buffer.heights[sample])
                (buffer.heights[sample], buffer.front[sample]) = (height, triangle);
        }
    }

    private readonly record struct OverlapFinder(DepthBuffer Buffer, HashSet<(int, int)> Overlaps, bool[] Hidden) : IVisitor
    {
        public void Visit(int triangle, int sample, float height)
        {
            if (!(height < Buffer.heights[sample] - 0.05f))
                return;
            Hidden[Buffer.triangles[triangle].Face] = true;
            Overlaps.Add((Buffer.triangles[triangle].Face, Buffer.triangles[Buffer.front[sample]].Face));
        }
    }
}
