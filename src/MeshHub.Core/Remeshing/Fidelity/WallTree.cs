using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds what a ray hits among the walls of a mesh, and which walls pass through each other. The walls are triangles, or in
/// a planar mesh segments. The tree over their boxes is implicit, like a binary heap. Safe for many threads.
/// </summary>
internal sealed class WallTree
{
    private const int LeafSize = 4;

    // Walls that reach less far through each other than this share of their size only touch.
    private const double Contact = 1e-6;

    private readonly ReadOnlyArray<Vec3> x;
    private readonly Vec3 plane;
    private readonly Corners[] walls;
    private readonly int[] numbers;
    private readonly Box[] boxes, nodes;
    private readonly int firstLeaf;

    /// <param name="points">The positions.</param>
    /// <param name="pieces">Triangles and segments. The answers are numbers in this list.</param>
    /// <param name="plane">The normal of a planar mesh, else zero.</param>
    public WallTree(ReadOnlyArray<Vec3> points, ReadOnlySpan<Corners> pieces, Vec3 plane)
    {
        (x, this.plane) = (points, plane);
        List<int> own = [];
        for (int i = 0; i < pieces.Length; i++)
        {
            if (pieces[i].C < 0 == (plane != default))
                own.Add(i);
        }
        Corners[] all = Arrays.Gather<Corners>(pieces.ToArray(), own.ToArray());
        int[] order = MortonCurve.Order(Array.ConvertAll(all, c => Vec3.Midpoint(points[c.A], points[c.B])));
        (walls, numbers) = (Arrays.Gather<Corners>(all, order), Arrays.Gather<int>(own.ToArray(), order));
        firstLeaf = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)((walls.Length / LeafSize) + 1));
        (boxes, nodes) = (new Box[walls.Length], Arrays.Filled(2 * firstLeaf, Box.Empty));
        Fill();
    }

    /// <summary>The nearest wall within reach from a piece's centre along a unit direction, and its distance; or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Piece, double Distance) Cast(Corners from, Vec3 direction, double reach)
    {
        Vec3 origin = from.C < 0 ? Vec3.Midpoint(x[from.A], x[from.B]) : (x[from.A] + x[from.B] + x[from.C]) / 3;
        Vec3 inverse = new(Inverse(direction.X), Inverse(direction.Y), Inverse(direction.Z));
        double contact = Contact * (x[from.A] - origin).Length;
        (int best, int depth) = (-1, 1);
        Span<int> stack = stackalloc int[64];
        stack[0] = 1;
        while (depth > 0)
        {
            int node = stack[--depth];
            if (!IsOnRay(nodes[node], origin, inverse, contact, reach))
                continue;
            if (node < firstLeaf)
            {
                (stack[depth++], stack[depth++]) = ((2 * node) + 1, 2 * node);
                continue;
            }
            for (int i = (node - firstLeaf) * LeafSize, end = Math.Min(i + LeafSize, walls.Length); i < end; i++)
            {
                if (Hit(origin, direction, walls[i]) is var distance && distance > contact && distance < reach &&
                    !ShareCorner(from, walls[i]))
                {
                    (best, reach) = (numbers[i], distance);
                }
            }
        }
        return (best, reach);

        static double Inverse(double value) => Math.Abs(value) > 1e-100 ? 1 / value : 1e100;
    }

    /// <summary>The pairs of pieces without a common corner that pass through each other, or if asked also touch.</summary>
    /// <param name="matters">Whether a piece is worth looking at. Each pair has one such.</param>
    /// <param name="touching">Whether touching counts.</param>
    public (int First, int Second)[] Crossings(Func<int, bool> matters, bool touching) =>
        [.. Work.MapRanges((walls.Length + LeafSize - 1) / LeafSize, (start, end) =>
    {
        List<(int, int)> found = [];
        for (int leaf = start; leaf < end; leaf++)
        {
            int chosen = 0;
            for (int k = 0, i = leaf * LeafSize; k < LeafSize && i < walls.Length; k++, i++)
                chosen |= matters(numbers[i]) ? 1 << k : 0;
            if (chosen != 0)
                CrossLeaf(leaf, chosen, touching, found);
        }
        return found;
    }, 512).SelectMany(part => part)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool ShareCorner(in Corners a, in Corners b) => a.Has(b.A) || a.Has(b.B) || (b.C >= 0 && a.Has(b.C));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOnRay(in Box box, in Vec3 origin, in Vec3 inverse, double near, double far)
    {
        Clip((box.Min.X - origin.X) * inverse.X, (box.Max.X - origin.X) * inverse.X, ref near, ref far);
        Clip((box.Min.Y - origin.Y) * inverse.Y, (box.Max.Y - origin.Y) * inverse.Y, ref near, ref far);
        Clip((box.Min.Z - origin.Z) * inverse.Z, (box.Max.Z - origin.Z) * inverse.Z, ref near, ref far);
        return near <= far && !box.IsEmpty;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Clip(double s, double t, ref double near, ref double far) =>
            (near, far) = (double.MaxNative(near, double.MinNative(s, t)), double.MinNative(far, double.MaxNative(s, t)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill()
    {
        for (int i = 0; i < walls.Length; i++)
        {
            Corners c = walls[i];
            Box box = new Box(x[c.A], x[c.A]).Including(x[c.B]).Including(x[c.C < 0 ? c.A : c.C]);
            boxes[i] = box.Grown(Contact * box.Diagonal);
            nodes[firstLeaf + (i / LeafSize)] = nodes[firstLeaf + (i / LeafSize)].Including(boxes[i]);
        }
        for (int node = firstLeaf - 1; node > 0; node--)
            nodes[node] = nodes[2 * node].Including(nodes[(2 * node) + 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossLeaf(int leaf, int chosen, bool touching, List<(int, int)> found)
    {
        Box own = nodes[firstLeaf + leaf];
        Span<int> stack = stackalloc int[64];
        stack[0] = 1;
        for (int depth = 1; depth > 0;)
        {
            int node = stack[--depth];
            if (!nodes[node].Meets(own))
                continue;
            if (node < firstLeaf)
            {
                (stack[depth++], stack[depth++]) = ((2 * node) + 1, 2 * node);
                continue;
            }
            for (int j = (node - firstLeaf) * LeafSize, end = Math.Min(j + LeafSize, walls.Length); j < end; j++)
            {
                for (int i = leaf * LeafSize, left = boxes[j].Meets(own) ? chosen : 0; left != 0; i++, left >>= 1)
                {
                    if ((left & 1) != 0 && boxes[i].Meets(boxes[j]) && !ShareCorner(walls[i], walls[j]) &&
                        (Pierces(walls[i], walls[j], touching) || Pierces(walls[j], walls[i], touching)))
                    {
                        found.Add((numbers[i], numbers[j]));
                    }
                }
            }
        }
    }

    // Whether an edge of the first wall goes through the second.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Pierces(Corners first, Corners second, bool touching)
    {
        Vec3 a = x[second.A], along = x[second.B] - a, normal = along.Cross(second.C < 0 ? plane : x[second.C] - a);
        double contact = Contact * along.Length, margin = contact * normal.Length;
        Span<double> weights = stackalloc double[3];
        for (int k = 0, count = first.Dimension + 1; k < count; k++)
        {
            Vec3 p = x[first[k]], q = x[first[k + 1 == count ? 0 : k + 1]];
            double above = normal.Dot(p - a), below = normal.Dot(a - q);
            if (above > margin && below > margin && Hit(p, q - p, second) > 0)
                return true;
            if (touching && Math.Abs(above) <= margin &&
                Simplex.Closest(p, second.C < 0 ? [a, x[second.B]] : [a, x[second.B], x[second.C]], weights) <= contact * contact)
            {
                return true;
            }
        }
        return false;
    }

    // The multiple of the direction at which a line meets a wall (Möller and Trumbore), or -1. A segment is a strip that
    // stands on the plane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Hit(Vec3 origin, Vec3 direction, Corners wall)
    {
        Vec3 u = x[wall.B] - x[wall.A], v = wall.C < 0 ? plane : x[wall.C] - x[wall.A], r = origin - x[wall.A];
        Vec3 p = direction.Cross(v), q = r.Cross(u);
        double scale = 1 / u.Dot(p), s = scale * r.Dot(p), t = wall.C < 0 ? 0 : scale * direction.Dot(q);
        return s >= -Contact && t >= -Contact && s + t <= 1 + Contact ? scale * v.Dot(q) : -1;
    }
}
