using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace MeshHub;

/// <summary>
/// Four frames, each the matrix that takes the ideal corner of a cell to the real one. When the vertex shifts by d, the
/// squares of the entries sum to Squares + 2 Pull·d + Weight d², and the determinant grows by Normal·d.
/// </summary>
internal struct Frames
{
    public Lanes Squares, Weight, Determinant;
    public Vec3x4 Pull, Normal;

    /// <summary>1, or 0 in a lane that only repeats another to fill up the four.</summary>
    public Lanes Share;
}

/// <summary>Collects the frames that a vertex has a part in, from cells of any shape. For one thread.</summary>
internal sealed class FrameCollector(MovingMesh moving)
{
    private static readonly double Root3 = Math.Sqrt(3), Root2 = Math.Sqrt(2);

    private readonly int dimension = moving.Mesh.Dimension;
    private readonly List<Frame> singles = [];
    private Corners[] tetrahedra = [];
    private Frames[] packs = [];
    private int packCount;

    /// <summary>The frames at a point, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Frames> At(int point)
    {
        CellGauge gauge = moving.Gauge;
        ReadOnlySpan<int> star = gauge.Stars[point];
        if (star.Length > tetrahedra.Length)
            tetrahedra = new Corners[2 * star.Length];
        singles.Clear();
        int count = 0;

        // A loop that does little else waits for many cells from memory at once.
        foreach (int cell in star)
        {
            if (gauge.IsTetrahedron(cell))
                tetrahedra[count++] = MemoryMarshal.Cast<int, Corners>(gauge.CornersOfTetrahedron(cell))[0];
            else if (moving.Mesh.Cells.TypeOf(cell).Shape == CellShape.Tetrahedron)
                tetrahedra[count++] = MemoryMarshal.Cast<int, Corners>(moving.Mesh.Cells.Corners(cell))[0];
            else if (gauge.IsTop(cell))
                AddFrames(cell, point);
        }
        if (count + singles.Count > packs.Length)
            packs = new Frames[2 * (count + singles.Count)];
        packCount = 0;
        PackTetrahedra(Turn(tetrahedra.AsSpan(0, count), point), point);
        PackSingles(CollectionsMarshal.AsSpan(singles));
        return packs.AsSpan(0, packCount);
    }

    // Starts each tetrahedron at the point, and drops those that have it twice: no move gives them a volume.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Corners> Turn(Span<Corners> cells, int point)
    {
        int count = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            ReadOnlySpan<int> c = MemoryMarshal.Cast<Corners, int>(cells.Slice(i, 1));
            uint places = Vector128.Equals(Vector128.Create(c), Vector128.Create(point)).ExtractMostSignificantBits();
            int k = (int)uint.TrailingZeroCount(places);
            if (uint.IsPow2(places))
                cells[count++] = new(point, c[k ^ 1], c[k ^ 2], c[k ^ 3]);
        }
        return cells[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes ShareOf(int left) => Vector256.LessThan(Lanes.Indices, Vector256.Create((double)left)) & Lanes.One;

    // All corners of a tetrahedron have one distortion, so the frame is that at the vertex, whose edges shorten alike.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackTetrahedra(ReadOnlySpan<Corners> cells, int point)
    {
        Vec3[] x = moving.Points;
        Vec3x4 at = Vec3x4.Of(x[point]);
        for (int i = 0, last = cells.Length - 1; i <= last; i += 4)
        {
            ref readonly Corners a = ref cells[i], b = ref cells[Math.Min(i + 1, last)];
            ref readonly Corners c = ref cells[Math.Min(i + 2, last)], d = ref cells[Math.Min(i + 3, last)];
            Vec3x4 u = Vec3x4.Load(in x[a.B], in x[b.B], in x[c.B], in x[d.B]) - at;
            Vec3x4 v = Vec3x4.Load(in x[a.C], in x[b.C], in x[c.C], in x[d.C]) - at;
            Vec3x4 w = Vec3x4.Load(in x[a.D], in x[b.D], in x[c.D], in x[d.D]) - at;
            Vec3x4 sum = u + v + w, normal = Vector256.Create(Root2) * (w - u).Cross(v - u);
            ref Frames pack = ref packs[packCount++];
            pack.Squares = (2 * (u.Dot(u) + v.Dot(v) + w.Dot(w))) - (0.5 * sum.Dot(sum));
            pack.Weight = Vector256.Create(1.5);
            pack.Determinant = -normal.Dot(u);
            pack.Pull = Vector256.Create(-0.5) * sum;
            pack.Normal = normal;
            pack.Share = ShareOf(cells.Length - i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PackSingles(ReadOnlySpan<Frame> frames)
    {
        for (int i = 0, last = frames.Length - 1; i <= last; i += 4)
        {
            ref readonly Frame a = ref frames[i], b = ref frames[Math.Min(i + 1, last)];
            ref readonly Frame c = ref frames[Math.Min(i + 2, last)], d = ref frames[Math.Min(i + 3, last)];
            packs[packCount++] = new()
            {
                Squares = Vector256.Create(a.Squares, b.Squares, c.Squares, d.Squares),
                Weight = Vector256.Create(a.Weight, b.Weight, c.Weight, d.Weight),
                Determinant = Vector256.Create(a.Determinant, b.Determinant, c.Determinant, d.Determinant),
                Pull = Vec3x4.Of(a.Pull, b.Pull, c.Pull, d.Pull),
                Normal = Vec3x4.Of(a.Normal, b.Normal, c.Normal, d.Normal),
                Share = ShareOf(frames.Length - i),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrames(int cell, int point)
    {
        ReadOnlySpan<int> c = moving.Mesh.Cells.Corners(cell);
        CellShape shape = moving.Mesh.Cells.TypeOf(cell).Shape;
        Vec3[] x = moving.Points;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Edge Between(int from, int to) => new(x[to] - x[from], (to == point ? 1 : 0) - (from == point ? 1 : 0));

        if (dimension == 2)
        {
            Vec3 up = moving.Gauge.Up(cell) is var flat && flat != default ? flat : CellMeasures.AreaVector(x, c).Normalized();
            (double sine, double cosine) = c.Length == 3 ? (Root3 / 2, 0.5) : Math.SinCos(Math.PI - (Math.Tau / c.Length));
            for (int k = 0; k < (c.Length == 3 ? 1 : c.Length); k++)
            {
                Edge u = Between(c[k], c[(k + 1) % c.Length]), v = Between(c[k], c[(k + c.Length - 1) % c.Length]);
                Add(u, Edge.Sum(1 / sine, v, -cosine / sine, u), new(up, 0));
            }
            return;
        }
        ReadOnlySpan<byte> table = shape == CellShape.Polyhedron ? [] : CellQuality.CornerTable(shape);
        for (int k = 0; k < table.Length; k += 4)
        {
            int at = c[table[k]];
            Edge u = Between(at, c[table[k + 1]]), v = Between(at, c[table[k + 2]]), w = Between(at, c[table[k + 3]]);
            w = shape == CellShape.Pyramid ? Edge.Sum(Root2, w, -1 / Root2, Edge.Sum(1, u, 1, v)) : w;
            Add(u, shape == CellShape.Wedge ? Edge.Sum(2 / Root3, v, -1 / Root3, u) : v, w);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Edge u, Edge v, Edge w)
    {
        double weight = (u.Rate * u.Rate) + (v.Rate * v.Rate) + (w.Rate * w.Rate);
        if (weight == 0)
            return;
        Vec3 across = u.Vector.Cross(v.Vector);
        singles.Add(new(
            u.Vector.LengthSquared + v.Vector.LengthSquared + (dimension == 3 ? w.Vector.LengthSquared : 0),
            (u.Rate * u.Vector) + (v.Rate * v.Vector) + (w.Rate * w.Vector),
            weight,
            across.Dot(w.Vector),
            (u.Rate * v.Vector.Cross(w.Vector)) + (v.Rate * w.Vector.Cross(u.Vector)) + (w.Rate * across)));
    }

    // A column of a frame, and how fast it changes as the vertex moves.
    private readonly record struct Edge(Vec3 Vector, double Rate)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Edge Sum(double s, Edge a, double t, Edge b) =>
            new((s * a.Vector) + (t * b.Vector), (s * a.Rate) + (t * b.Rate));
    }

    private readonly record struct Frame(double Squares, Vec3 Pull, double Weight, double Determinant, Vec3 Normal);
}
