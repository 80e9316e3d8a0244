using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Stl;

/// <summary>
/// Joins loose triangles into a mesh. Exactly equal corners become one point; a triangle with two of them is skipped.
/// </summary>
internal sealed class FacetWelder(int expected)
{
    private readonly PointWelder welder = new((expected / 2) + (expected / 16));
    private int[] nodes = Arrays.Allocate<int>(3L * expected);
    private int collapsed;

    public int Count { get; private set; }

    /// <summary>The unit normal of a triangle, or zero if it is flat.</summary>
    public static Vec3 Normal(Vec3 a, Vec3 b, Vec3 c) => (b - a).Cross(c - a).Normalized() is { IsFinite: true } normal
        ? normal
        : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(Vec3 a, Vec3 b, Vec3 c)
    {
        if (a == b || b == c || c == a)
        {
            collapsed++;
            return false;
        }
        if (3 * Count == nodes.Length)
            Resize(Count + (Count / 2) + 16);
        (nodes[3 * Count], nodes[(3 * Count) + 1], nodes[(3 * Count) + 2]) = (welder.Add(a), welder.Add(b), welder.Add(c));
        Count++;
        return true;
    }

    public Mesh Build(InputFile file)
    {
        if (collapsed > 0)
            file.Warn($"skipped {collapsed} facets that have two corners in one place");
        if (3 * Count != nodes.Length)
            Resize(Count);
        Vec3[] points = Arrays.Allocate<Vec3>(welder.Count);
        welder.Points.CopyTo(points);
        return new(points, new(points.Length, new CellBlock(CellShape.Triangle, nodes)));
    }

    private void Resize(int triangles)
    {
        int[] resized = Arrays.Allocate<int>(3L * triangles);
        nodes.AsSpan(0, 3 * Count).CopyTo(resized);
        nodes = resized;
    }
}
