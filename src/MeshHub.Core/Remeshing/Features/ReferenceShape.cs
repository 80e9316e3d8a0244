using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>A place on a <see cref="ReferenceShape"/>.</summary>
/// <param name="Position">The position.</param>
/// <param name="Piece">The triangle or segment that holds it; -1 inside a planar mesh.</param>
/// <param name="Anchor">The corner of that piece which is nearest, where the next search starts.</param>
/// <param name="Weights">The weights of the piece's corners.</param>
internal readonly record struct Foot(Vec3 Position, int Piece, int Anchor, Vec3 Weights);

/// <summary>
/// The surfaces and curves of a mesh as they were before any change, so that vertices slide on the original and errors do
/// not add up. With a geometry each piece is quadratic, through the exact middles of its edges: that stands in for the
/// geometry, which is slow and serves one thread. Without one, the mid-nodes of second-order cells bend the pieces alike.
/// Safe for many threads.
/// </summary>
internal sealed partial class ReferenceShape
{
    // The sample of a patch: all its first pieces, and then one in so many.
    private const int FullSample = 256, SampleStep = 16;

    private readonly Features features;
    private readonly ReadOnlyArray<Vec3> points;
    private readonly Corners[] pieces;
    private readonly int[] patches, sources;
    private readonly Vec3[] directions, bulges;
    private readonly IndexLists cornersAt;

    public ReferenceShape(Features features)
    {
        (this.features, points) = (features, features.Mesh.Points);
        List<Corners> all = [];
        List<int> owners = [];
        Dimension = features.PlaneNormal == default || features.Faces.Any(features.IsOnGeometry) ? 2 : 1;
        foreach (int face in Dimension == 2 ? features.Faces : [])
        {
            ReadOnlySpan<int> loop = features.Skin.Corners(face);
            for (int k = 2; k < loop.Length; k++)
            {
                all.Add(new(loop[0], loop[k - 1], loop[k]));
                owners.Add(face);
            }
        }
        foreach (Features.Line line in features.Lines)
        {
            all.Add(new(line.A, line.B));
            owners.Add(~line.Patch);
        }
        (pieces, sources) = InSpaceOrder(all, owners);
        patches = Array.ConvertAll(sources, source => source < 0 ? ~source : features.FacePatches[source]);
        directions = Array.ConvertAll(pieces, piece => Direction(points, piece));
        int[] corners = new int[3 * pieces.Length];
        for (int i = 0; i < corners.Length; i++)
            corners[i] = pieces[i / 3][i % 3];
        cornersAt = IndexLists.ByKey(corners, points.Length);
        bulges = features.Curved is { } curved ? BulgesOf(curved) : [];
        Flat = FindFlatPatches();
        if (features.Geometry is not { } map)
            return;

        // A flat patch has no use for bulges. Of one whose points are flat, a sample shows whether the geometry is too.
        Vec3[] seemsFlat = Flat;
        int[] met = new int[features.PatchCount];
        bulges = IsBent ? bulges : new Vec3[corners.Length];
        MeasureBulges(map, patch => seemsFlat[patch] == default || met[patch]++ < FullSample || met[patch] % SampleStep == 0);
        Flat = FindFlatPatches();
        MeasureBulges(map, patch => met[patch] > FullSample && Flat[patch] == default);
    }

    /// <summary>The highest dimension of the pieces. A planar mesh needs no faces, unless they are on a geometry.</summary>
    public int Dimension { get; }

    /// <summary>Whether the pieces follow a geometry or curved cells, and not only their corners.</summary>
    public bool IsBent => bulges.Length > 0;

    /// <summary>The triangles and segments.</summary>
    public ReadOnlySpan<Corners> Pieces => pieces;

    /// <summary>For each patch, its normal if it is plane, its direction if it is straight, and else zero.</summary>
    public Vec3[] Flat { get; }

    /// <summary>The unit normal of a triangle, or the unit direction of a segment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 Direction(ReadOnlySpan<Vec3> x, Corners c) =>
        (c.C < 0 ? x[c.B] - x[c.A] : (x[c.B] - x[c.A]).Cross(x[c.C] - x[c.A])).Normalized();

    public Vec3 DirectionOf(int piece) => directions[piece];

    public int PatchOf(int piece) => patches[piece];

    /// <summary>The face of the skin that a triangle is part of.</summary>
    public int FaceOf(int piece) => sources[piece];

    /// <summary>For each face of the skin, one of its triangles, or -1.</summary>
    public int[] PiecesOfFaces() => Arrays.Invert(sources, features.Skin.Count);

    /// <summary>How far the geometry is from a piece, at the middles of its edges and at its centre.</summary>
    public double Sag(int piece)
    {
        if (bulges.Length == 0)
            return 0;
        Vec3 a = bulges[3 * piece], b = bulges[(3 * piece) + 1], c = bulges[(3 * piece) + 2];
        return Math.Max(Math.Max(a.Length, b.Length), Math.Max(c.Length, 4 * (a + b + c).Length / 9));
    }

    /// <summary>The edges whose middles are farther from the geometry than a share of their length, farthest first.</summary>
    public IEnumerable<(int A, int B)> BentEdges(double share)
    {
        List<(int A, int B, double Sag)> found = [];
        for (int corner = 0; corner < bulges.Length; corner++)
        {
            (int a, int b) = (pieces[corner / 3][corner % 3], pieces[corner / 3][(corner + 1) % 3]);
            if (bulges[corner] != default && bulges[corner].LengthSquared > share * share * (points[a] - points[b]).LengthSquared)
                found.Add((a, b, bulges[corner].Length));
        }
        return found.OrderByDescending(edge => edge.Sag).Select(edge => (edge.A, edge.B));
    }

    /// <summary>Gives the middle, on the geometry, of the edge between any two original points.</summary>
    public Func<int, int, Vec3> Middles()
    {
        var corners = new EdgeMap();
        for (int corner = 0; corner < bulges.Length; corner++)
        {
            if (bulges[corner] != default)
                corners[pieces[corner / 3][corner % 3], pieces[corner / 3][(corner + 1) % 3]] = corner;
        }
        return (a, b) =>
            Vec3.Midpoint(points[a], points[b]) + (a != b && corners[a, b] is >= 0 and var at ? bulges[at] : default);
    }

    /// <summary>Some piece of a patch at one of the original points, or -1.</summary>
    public int PieceAt(int point, int patch)
    {
        foreach (int corner in cornersAt[point])
        {
            if (patches[corner / 3] == patch)
                return corner / 3;
        }
        return -1;
    }

    /// <summary>The normal of a surface, or the direction of a curve, at one of its pieces.</summary>
    public Vec3 Tangent(int patch, int piece) => Flat[patch] != default || piece < 0 ? Flat[patch] : directions[piece];

    // Each piece starts at its least corner in space, and those at a point are met in that order, whatever the numbering.
    private (Corners[] Pieces, int[] Owners) InSpaceOrder(List<Corners> all, List<int> owners)
    {
        int Least(int a, int b) => Vec3.Compare(points[a], points[b]) <= 0 ? a : b;
        var centers = new Vec3[all.Count];
        for (int i = 0; i < all.Count; i++)
        {
            Corners c = all[i];
            all[i] = c = c.C >= 0 ? c.From(Least(Least(c.A, c.B), c.C)) : Least(c.A, c.B) == c.A ? c : new(c.B, c.A);
            centers[i] = c.C < 0 ? Vec3.Midpoint(points[c.A], points[c.B]) : (points[c.A] + points[c.B] + points[c.C]) / 3;
        }
        int[] order = MortonCurve.Order(centers);
        return (Array.ConvertAll(order, i => all[i]), Array.ConvertAll(order, i => owners[i]));
    }

    private Vec3[] FindFlatPatches()
    {
        var flat = new Vec3[features.PatchCount];
        int[] largest = Arrays.Filled(flat.Length, -1);
        double[] sizes = new double[flat.Length];
        for (int i = 0; i < pieces.Length; i++)
        {
            Corners c = pieces[i];
            double size =
                (c.C < 0 ? points[c.B] - points[c.A] : Simplex.AreaVector(points[c.A], points[c.B], points[c.C])).LengthSquared;
            if (size > sizes[patches[i]])
                (sizes[patches[i]], largest[patches[i]], flat[patches[i]]) = (size, i, directions[i]);
        }
        Box box = Box.Of(points);
        double tolerance = (1e-10 * box.Diagonal) + (1e-15 * box.Center.Length);
        for (int i = 0; i < pieces.Length; i++)
        {
            ref Vec3 direction = ref flat[patches[i]];
            for (int k = 0; k <= pieces[i].Dimension && direction != default; k++)
            {
                Vec3 offset = points[pieces[i][k]] - points[pieces[largest[patches[i]]].A];
                Vec3 bulge = bulges.Length > 0 ? bulges[(3 * i) + k] : default;
                double off = pieces[i].C < 0
                    ? offset.Cross(direction).Length + bulge.Cross(direction).Length
                    : Math.Abs(offset.Dot(direction)) + Math.Abs(bulge.Dot(direction));
                direction = off > tolerance ? default : direction;
            }
        }
        if (features.PlaneNormal != default)
            FaceThePlane(flat);
        return flat;
    }

    // Each surface of a planar mesh faces the way that most of its area does.
    private void FaceThePlane(Vec3[] flat)
    {
        double[] net = new double[flat.Length];
        foreach (int face in features.Faces)
            net[features.FacePatches[face]] += CellMeasures.AreaVector(points,
                features.Skin.Corners(face)).Dot(features.PlaneNormal);
        foreach (int face in features.Faces)
            flat[features.FacePatches[face]] = net[features.FacePatches[face]] < 0 ? -features.PlaneNormal : features.PlaneNormal;
    }
}
