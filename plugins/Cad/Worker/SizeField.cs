namespace MeshHub.Plugins.Cad.Worker;

/// <summary>The sizes of one call of Gmsh's mesher, beside those of a <see cref="SizeField"/>.</summary>
/// <param name="Largest">The greatest length.</param>
/// <param name="Least">The least length on curves and surfaces.</param>
/// <param name="EdgesPerTurn">The edges for a full turn of a curve or surface, or 0.</param>
/// <param name="AsksHost">Whether the host has a size for each position.</param>
/// <param name="IsAdjusted">Whether an earlier mesh has led to smaller sizes somewhere.</param>
internal readonly record struct Sizes(double Largest, double Least, double EdgesPerTurn, bool AsksHost, bool IsAdjusted);

/// <summary>A ball within which edges are to be no longer than a size.</summary>
internal readonly record struct SizeSource(double X, double Y, double Z, double Radius, double Size);

/// <summary>
/// The least of the sizes that sources ask for, each of which grows with the distance from its ball. Both the host and
/// the worker use it, so it has a k-d tree of its own. Safe for many threads.
/// </summary>
internal sealed class SizeField
{
    private const double Growth = 0.4;
    private const int LeafSize = 6;

    private readonly SizeSource[] sources;
    private readonly Node[] nodes;

    public SizeField(SizeSource[] given)
    {
        sources = [.. given];
        nodes = new Node[2 + (4 * sources.Length / LeafSize)];
        if (sources.Length > 0)
            Build(1, 0, sources.Length);
    }

    /// <summary>The size at a position, or <paramref name="most"/> if that is less.</summary>
    public double At(double x, double y, double z, double most) =>
        sources.Length == 0 ? most : Search(1, 0, sources.Length, x, y, z, most);

    private void Build(int node, int start, int end)
    {
        const double Far = double.PositiveInfinity;
        var all = new Node(Far, Far, Far, -Far, -Far, -Far, Far, Far);
        foreach ((double x, double y, double z, double radius, double size) in sources.AsSpan(start..end))
        {
            all = new(Math.Min(all.X0, x), Math.Min(all.Y0, y), Math.Min(all.Z0, z), Math.Max(all.X1, x), Math.Max(all.Y1, y),
                Math.Max(all.Z1, z), Math.Min(all.Size, size), Math.Min(all.Base, size - (Growth * radius)));
        }
        nodes[node] = all;
        if (end - start <= LeafSize)
            return;
        (double dx, double dy, double dz) = (all.X1 - all.X0, all.Y1 - all.Y0, all.Z1 - all.Z0);
        double[] keys = Array.ConvertAll(sources[start..end], one => dx >= dy && dx >= dz ? one.X : dy >= dz ? one.Y : one.Z);
        keys.AsSpan().Sort(sources.AsSpan(start..end));
        Build(2 * node, start, (start + end) / 2);
        Build((2 * node) + 1, (start + end) / 2, end);
    }

    private double Search(int node, int start, int end, double x, double y, double z, double least)
    {
        if (end - start <= LeafSize)
        {
            foreach (SizeSource one in sources.AsSpan(start..end))
                least = Math.Min(least, one.Size + (Growth * Math.Max(Length(one.X - x, one.Y - y, one.Z - z) - one.Radius, 0)));
            return least;
        }

        // A size that is within a hundredth of the least is not worth the search.
        int middle = (start + end) / 2;
        (double left, double right) = (1.01 * nodes[2 * node].Bound(x, y, z), 1.01 * nodes[(2 * node) + 1].Bound(x, y, z));
        if (left <= right && left < least)
            least = Search(2 * node, start, middle, x, y, z, least);
        if (right < least)
            least = Search((2 * node) + 1, middle, end, x, y, z, least);
        return left > right && left < least ? Search(2 * node, start, middle, x, y, z, least) : least;
    }

    private static double Length(double x, double y, double z) => Math.Sqrt((x * x) + (y * y) + (z * z));

    // The box of some centres, their least size, and the least that a size would be if it went on falling to its centre.
    private readonly record struct Node(
        double X0, double Y0, double Z0, double X1, double Y1, double Z1, double Size, double Base)
    {
        public double Bound(double x, double y, double z) => Math.Max(Size,
            Base + (Growth * Length(x - Math.Clamp(x, X0, X1), y - Math.Clamp(y, Y0, Y1), z - Math.Clamp(z, Z0, Z1))));
    }
}
