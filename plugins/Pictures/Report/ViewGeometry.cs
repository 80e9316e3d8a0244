using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// The triangles that the viewer needs for the mesh and for every cut it offers. Each axis is divided into slices, and a side
/// between solids is included only if their centres lie in different slices. So size is bounded in two steps: a larger mesh
/// gets fewer slices, and if that is not enough, close points are merged.
/// </summary>
internal sealed class ViewGeometry
{
    private const int FinestBits = 5, MostInnerFaces = 500_000, MostTriangles = 900_000;
    private readonly int[] zones;
    private readonly Box bounds;
    private readonly Vec3 middle;

    /// <param name="mesh">The mesh.</param>
    /// <param name="middle">The point with half of the slices of each axis on either side.</param>
    public ViewGeometry(Mesh mesh, Vec3 middle)
    {
        (bounds, this.middle) = (Box.Of(mesh.Points), middle);
        zones = new int[mesh.Cells.Count];
        Work.ForRanges(zones.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                zones[cell] = FinestZone(mesh.Center(cell));
        });
        int dropped = BitsToDrop(mesh);
        Slices = 1 << (FinestBits - dropped);
        foreach (ref int zone in zones.AsSpan())
            zone = (zone >> dropped) & (0x010101 * (Slices - 1));
        Skin = new(mesh, zones);
        Triangles = Skin.Triangles.Length > MostTriangles ? Simplified(mesh.Points, Skin.Triangles) : Skin.Triangles;
    }

    public int Slices { get; }

    public VisibleFaces Skin { get; }

    /// <summary>
    /// The skin's triangles, or fewer. Those that are no longer cells of the mesh have <see cref="Merged"/> for edges.
    /// </summary>
    public Triangle[] Triangles { get; }

    public static int Merged => 8;

    /// <summary>The slice of a cell along an axis.</summary>
    public byte Slice(int cell, int axis) => (byte)(zones[cell] >> (8 * axis));

    private int FinestZone(Vec3 center)
    {
        int zone = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            double along = center[axis] - middle[axis], half = (along < 0 ? bounds.Min : bounds.Max)[axis] - middle[axis];
            double share = half != 0 ? 0.5 + (0.5 * along / Math.Abs(half)) : 0;
            zone |= Math.Clamp((int)(share * (1 << FinestBits)), 0, (1 << FinestBits) - 1) << (8 * axis);
        }
        return zone;
    }

    private int BitsToDrop(Mesh mesh)
    {
        // A side is needed until the highest bit in which its two zones differ has been dropped.
        int[] sides = new int[FinestBits + 1];
        foreach (int cell in mesh.Cells.OfDimension(3))
        {
            foreach (int other in mesh.Cells.Sides[cell])
            {
                if (other > cell && (zones[cell] ^ zones[other]) is not 0 and var differing)
                    sides[BitOperations.Log2((byte)(differing | (differing >> 8) | (differing >> 16)))]++;
            }
        }
        int dropped = 0;
        while (dropped < FinestBits - 1 && sides[dropped..].Sum() > MostInnerFaces)
            dropped++;
        return dropped;
    }

    // The reach starts at the edge length that enough triangles are below, so coarse parts of a graded mesh stay exact.
    private Triangle[] Simplified(ReadOnlyArray<Vec3> points, Triangle[] all)
    {
        bool[] used = new bool[points.Length];
        foreach (Triangle t in all)
            used[t.A] = used[t.B] = used[t.C] = true;
        double[] lengths = [.. all.Where((_, i) => i % 101 == 0).Select(t => (points[t.A] - points[t.B]).Length).Order()];
        double reach = Math.Max(lengths[(int)((lengths.Length - 1) * (1 - ((double)MostTriangles / all.Length)))],
            1e-7 * bounds.Diagonal);
        for (; ; reach *= 1.6)
        {
            int[] to = NearPoints.Leaders(points, reach, used);
            Triangle[] left = [.. all.Where(t => to[t.A] != to[t.B] && to[t.B] != to[t.C] && to[t.C] != to[t.A])
                .Select(t => (to[t.A], to[t.B], to[t.C]) == (t.A, t.B, t.C)
                    ? t
                    : new(to[t.A], to[t.B], to[t.C], t.Face, Merged))];
            if (left.Length <= MostTriangles)
                return left;
        }
    }
}
