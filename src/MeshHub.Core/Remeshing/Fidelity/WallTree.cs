using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MeshHub;

/// <summary>
/// Finds what a ray hits among the walls of a mesh, and which walls pass through each other. The walls are triangles, or in
/// a planar mesh segments. Each node of the tree has four boxes, which are tested at once. Safe for many threads.
/// </summary>
internal sealed class WallTree
{
    // A node has the six bounds of its boxes, each bound in a vector: the three least coordinates, then the three greatest.
    private const int Width = 4, Bounds = 6;

    // A node to visit is its number, followed by so many bits for its level. No search has more of them waiting than this.
    private const int LevelBits = 4, LevelMask = (1 << LevelBits) - 1, MostWaiting = Width << LevelBits;

    // Walls that reach less far through each other than this share of their size only touch.
    private const double Contact = 1e-6;

    private readonly ReadOnlyArray<Vec3> x;
    private readonly Vec3 plane;
    private readonly Corners[] walls;
    private readonly int[] numbers;

    // The lowest level has the boxes of the walls, each higher one those of the nodes below, and the last is one node.
    private readonly Lanes[][] levels;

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
        List<Lanes[]> built = [Level(walls.Length, null)];
        while (built[^1].Length > Bounds)
            built.Add(Level(built[^1].Length / Bounds, built[^1]));
        levels = [.. built];
    }

    /// <summary>The nearest wall within reach from a piece's centre along a unit direction, and its distance; or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Piece, double Distance) Cast(Corners from, Vec3 direction, double reach)
    {
        Vec3 origin = from.C < 0 ? Vec3.Midpoint(x[from.A], x[from.B]) : (x[from.A] + x[from.B] + x[from.C]) / 3;
        double contact = Contact * (x[from.A] - origin).Length;
        (Vec3x4 start, Vec3x4 inverse) =
            (Vec3x4.Of(origin), Vec3x4.Of(new(Inverse(direction.X), Inverse(direction.Y), Inverse(direction.Z))));

        // The bounds at which the ray enters a box. It leaves at the others, and so leaves an empty box before it enters.
        int inX = inverse.X[0] > 0 ? 0 : 3, inY = inverse.Y[0] > 0 ? 1 : 4, inZ = inverse.Z[0] > 0 ? 2 : 5;
        (int best, int depth) = (-1, 1);
        Span<int> stack = stackalloc int[MostWaiting];
        stack[0] = levels.Length - 1;
        while (depth > 0)
        {
            int node = stack[--depth] >> LevelBits, level = stack[depth] & LevelMask;
            ReadOnlySpan<Lanes> b = levels[level].AsSpan(Bounds * node, Bounds);
            Lanes near = Vector256.MaxNative(Vector256.MaxNative((b[inX] - start.X) * inverse.X, (b[inY] - start.Y) * inverse.Y),
                Vector256.MaxNative((b[inZ] - start.Z) * inverse.Z, Vector256.Create(contact)));
            Lanes far = Vector256.MinNative(
                Vector256.MinNative((b[3 - inX] - start.X) * inverse.X, (b[5 - inY] - start.Y) * inverse.Y),
                Vector256.MinNative((b[7 - inZ] - start.Z) * inverse.Z, Vector256.Create(reach)));
            uint met = Vector256.LessThanOrEqual(near, far).ExtractMostSignificantBits();
            for (met = Descend(met, node, level, stack, ref depth); met != 0; met &= met - 1)
            {
                int i = (Width * node) + (int)uint.TrailingZeroCount(met);
                if (!ShareCorner(from, walls[i]) && Hit(origin, direction, walls[i]) is var distance && distance > contact &&
                    distance < reach)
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
        [.. Work.MapRanges((walls.Length + Width - 1) / Width, (start, end) =>
    {
        List<(int, int)> found = [];
        for (int leaf = start; leaf < end; leaf++)
        {
            uint chosen = 0;
            for (int k = 0, i = leaf * Width; k < Width && i < walls.Length; k++, i++)
                chosen |= matters(numbers[i]) ? 1u << k : 0;
            if (chosen != 0)
                CrossLeaf(leaf, chosen, touching, found);
        }
        return found;
    }, 512).SelectMany(part => part)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool ShareCorner(in Corners a, in Corners b) => a.Has(b.A) || a.Has(b.B) || (b.C >= 0 && a.Has(b.C));

    // Puts the children with the given bits on the stack, the first on top. Those of a leaf are walls, and are returned.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Descend(uint children, int node, int level, Span<int> stack, ref int depth)
    {
        if (level == 0)
            return children;
        for (int k = Width - 1; k >= 0; k--)
        {
            stack[depth] = (((Width * node) + k) << LevelBits) + level - 1;
            depth += (int)(children >> k) & 1;
        }
        return 0;
    }

    // A bit for each box of a node that touches or overlaps another box.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Meeting(Lanes[] level, int node, in Box box)
    {
        ReadOnlySpan<Lanes> b = level.AsSpan(Bounds * node, Bounds);
        return (Vector256.LessThanOrEqual(b[0], Vector256.Create(box.Max.X)) &
            Vector256.LessThanOrEqual(b[1], Vector256.Create(box.Max.Y)) &
            Vector256.LessThanOrEqual(b[2], Vector256.Create(box.Max.Z)) &
            Vector256.GreaterThanOrEqual(b[3], Vector256.Create(box.Min.X)) &
            Vector256.GreaterThanOrEqual(b[4], Vector256.Create(box.Min.Y)) &
            Vector256.GreaterThanOrEqual(b[5], Vector256.Create(box.Min.Z))).ExtractMostSignificantBits();
    }

    // The box round all those of a node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Box BoxOf(Lanes[] level, int node)
    {
        ReadOnlySpan<Lanes> b = level.AsSpan(Bounds * node, Bounds);
        return new(new(Least(b[0]), Least(b[1]), Least(b[2])), new(-Least(-b[3]), -Least(-b[4]), -Least(-b[5])));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Least(Lanes v) => double.MinNative(double.MinNative(v[0], v[1]), double.MinNative(v[2], v[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Box BoxOf(int wall)
    {
        Corners c = walls[wall];
        Vec3 p = x[c.A], q = x[c.B], r = x[c.C < 0 ? c.A : c.C];
        Vec3 min = new(Least(p.X, q.X, r.X), Least(p.Y, q.Y, r.Y), Least(p.Z, q.Z, r.Z));
        Vec3 max = -new Vec3(Least(-p.X, -q.X, -r.X), Least(-p.Y, -q.Y, -r.Y), Least(-p.Z, -q.Z, -r.Z));
        return new Box(min, max).Grown(Contact * (max - min).Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static double Least(double a, double b, double c) => double.MinNative(a, double.MinNative(b, c));
    }

    // The nodes over some nodes below, or over the walls. Empty boxes fill up the last.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes[] Level(int count, Lanes[]? below)
    {
        int nodes = Math.Max((count + Width - 1) / Width, 1);
        Lanes[] level = Arrays.Allocate<Lanes>(Bounds * nodes);
        for (int i = 0; i < Width * nodes; i++)
        {
            Box box = i >= count ? Box.Empty : below is null ? BoxOf(i) : BoxOf(below, i);
            Span<double> own = MemoryMarshal.Cast<Lanes, double>(level.AsSpan(Bounds * (i / Width), Bounds))[(i % Width)..];
            (own[0], own[Width], own[2 * Width]) = box.Min;
            (own[3 * Width], own[4 * Width], own[5 * Width]) = box.Max;
        }
        return level;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossLeaf(int leaf, uint chosen, bool touching, List<(int, int)> found)
    {
        Box own = BoxOf(levels[0], leaf);
        Span<int> stack = stackalloc int[MostWaiting];
        stack[0] = levels.Length - 1;
        for (int depth = 1; depth > 0;)
        {
            int node = stack[--depth] >> LevelBits, level = stack[depth] & LevelMask;
            for (uint met = Descend(Meeting(levels[level], node, own), node, level, stack, ref depth); met != 0; met &= met - 1)
            {
                int j = (Width * node) + (int)uint.TrailingZeroCount(met);
                for (uint left = chosen & Meeting(levels[0], leaf, BoxOf(j)); left != 0; left &= left - 1)
                {
                    int i = (Width * leaf) + (int)uint.TrailingZeroCount(left);
                    if (!ShareCorner(walls[i], walls[j]) &&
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
