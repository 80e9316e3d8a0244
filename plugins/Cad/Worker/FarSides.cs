using System.Runtime.Intrinsics;
using Point = System.Runtime.Intrinsics.Vector256<double>;

namespace MeshHub.Plugins.Cad.Worker;

/// <summary>
/// A loop on a sphere bounds two faces. Where it runs through both poles, OpenCASCADE's STEP reader may take the far one,
/// which then covers its neighbours. Such a face is exchanged for the rest of its sphere.
/// </summary>
internal sealed class FarSides(Gmsh gmsh)
{
    // The share of its sphere beyond which a face is more than a hemisphere.
    private const double OverHalf = 0.505;

    // The share of a radius within which two spheres are the same.
    private const double Same = 1e-6;

    private const int Samples = 7;

    // Cutting fails where a pole of the new sphere falls on a curve, so it is tried at these angles, in radians.
    private static readonly double[] Twists = [1, 2, 3];

    /// <summary>Mends every solid, which keeps its tag and its name, and says so.</summary>
    public void Exchange(List<string> warnings)
    {
        foreach (int solid in gmsh.Entities(3))
        {
            int[] faces = [.. gmsh.Boundary(3, solid).Distinct()];
            Cap[] caps = [.. faces.Where(face => gmsh.Kind(2, face) == "Sphere").Select(CapOf)];
            (Cap Far, Cap Covered)[] pairs =
            [
                .. from cap in caps
                   where caps.Length > 1 && IsOverHalf(cap)
                   from other in caps.Where(other => other != cap && Covers(cap, other)).Take(1)
                   select (cap, other),
            ];
            if (pairs.Length > 0)
                Mend(solid, faces, pairs, warnings);
        }
    }

    private void Mend(int solid, int[] faces, (Cap Far, Cap Covered)[] pairs, List<string> warnings)
    {
        int[] loose = gmsh.LooseFaces();
        Dictionary<int, int> near = [];
        foreach ((Cap far, Cap covered) in pairs)
        {
            if (Rest(far) is not { } rest)
                continue;
            near[far.Face] = rest;
            warnings.Add($"surface {far.Face} was read as the far side of its sphere, where it covers surface " +
                $"{covered.Face}; the near side takes its place");
        }
        if (near.Count > 0)
            Rebuild(solid, faces, near);

        // The far sides, and what failed cuts have left.
        gmsh.Remove(2, gmsh.LooseFaces().Except(loose));
        gmsh.Synchronize();
    }

    private Cap CapOf(int face)
    {
        Point[] at = Evaluate(2, face, [0, 0, Math.PI, 0, Math.PI / 2, 0, 0, Math.PI / 2]);
        Point center = (at[0] + at[1]) / 2;
        return new(face, center, at[0] - center, at[2] - center, at[3] - center);
    }

    private bool IsOverHalf(Cap cap) => gmsh.Measure(2, cap.Face) > OverHalf * 4 * Math.PI * cap.Radius * cap.Radius;

    // Whether most places within the other face are within this one too.
    private bool Covers(Cap cap, Cap other)
    {
        if (Length(cap.Center - other.Center) + Math.Abs(cap.Radius - other.Radius) > Same * cap.Radius)
            return false;
        double[] range = gmsh.Range(2, other.Face), grid =
        [
            .. Enumerable.Range(0, Samples * Samples).SelectMany(k => (double[])
                [Along(range[0], range[2], k / Samples), Along(range[1], range[3], k % Samples)]),
        ];
        bool[] isOwn = gmsh.Contains(other.Face, grid);
        double start = gmsh.Range(2, cap.Face)[0];
        bool[] isCovered = gmsh.Contains(cap.Face,
            [.. Evaluate(2, other.Face, grid).Where((_, k) => isOwn[k]).SelectMany(place => cap.Parameters(place, start))]);
        return 2 * isCovered.Count(covered => covered) > isCovered.Length;
    }

    // The other face within the same curves, or null if OpenCASCADE does not find it.
    private int? Rest(Cap cap)
    {
        int[] curves = Outline(cap.Face);
        Point middle = Point.Zero;
        foreach (int curve in curves)
        {
            double[] range = gmsh.Range(1, curve);
            double length = gmsh.Measure(1, curve);
            for (int k = 0; k < Samples; k++)
                middle += length * (Evaluate(1, curve, [Along(range[0], range[2], k)])[0] - cap.Center);
        }
        return Twists.Select(twist => CutFromSphere(cap, curves, middle, twist)).FirstOrDefault(rest => rest is not null);
    }

    private int? CutFromSphere(Cap cap, int[] curves, Point middle, double twist)
    {
        // The seam of a new sphere runs through +x. It is turned away from the face, which it would cut in two.
        double[] center = [cap.Center[0], cap.Center[1], cap.Center[2]];
        double across = double.Hypot(middle[1], middle[2]);
        int ball = gmsh.AddSphere(center, cap.Radius);
        gmsh.Rotate(3, ball, center, [1, 0, 0], twist);
        gmsh.Rotate(3, ball, center, across > 0 ? [0, middle[2], -middle[1]] : [0, 0, 1], Math.Atan2(across, -middle[0]));
        gmsh.Synchronize();
        int sphere = gmsh.Boundary(3, ball)[0];
        gmsh.Remove(3, [ball], withBoundary: false);
        int[] pieces = gmsh.Cut(2, sphere, cap.Face);
        gmsh.Synchronize();
        return pieces is [var rest] && Outline(rest).SequenceEqual(curves) ? rest : null;
    }

    private void Rebuild(int solid, int[] faces, Dictionary<int, int> near)
    {
        string name = gmsh.Name(3, solid);
        gmsh.Remove(3, [solid], withBoundary: false);
        foreach ((int far, int rest) in near)
            gmsh.SetName(2, rest, gmsh.Name(2, far));
        int[] mended = Array.ConvertAll(faces, face => near.GetValueOrDefault(face, face));
        gmsh.AddSolid([.. gmsh.Shells(mended).OrderByDescending(Width)], solid);
        gmsh.Synchronize();
        gmsh.SetName(3, solid, name);
    }

    // The outer shell is the widest.
    private double Width(int[] shell) => shell.Max(face => gmsh.Bounds(2, face)[3]) - shell.Min(face => gmsh.Bounds(2, face)[0]);

    // The curves of a face without its seams, which come twice, and its poles, which OpenCASCADE gives no kind.
    private int[] Outline(int face) => [.. gmsh.Boundary(2, face).CountBy(curve => curve)
        .Where(curve => curve.Value == 1 && gmsh.Kind(1, curve.Key) != "Unknown").Select(curve => curve.Key).Order()];

    private Point[] Evaluate(int dimension, int tag, double[] parameters) =>
        [.. gmsh.Evaluate(dimension, tag, parameters).Chunk(3).Select(at => Vector256.Create(at[0], at[1], at[2], 0))];

    private static double Along(double from, double to, int sample) => double.Lerp(from, to, (sample + 0.5) / Samples);

    private static double Length(Point vector) => Math.Sqrt(Vector256.Dot(vector, vector));

    // A face, with the centre of its sphere and the radii to longitude 0, to longitude 90 degrees and to the north pole.
    private sealed record Cap(int Face, Point Center, Point X, Point Y, Point Z)
    {
        public double Radius => Length(X);

        // The longitude, within a turn from the start, and the latitude.
        public double[] Parameters(Point place, double start)
        {
            Point radius = place - Center;
            (double x, double y, double z) = (Vector256.Dot(radius, X), Vector256.Dot(radius, Y), Vector256.Dot(radius, Z));
            double longitude = Math.Atan2(y, x);
            return [longitude - (Math.Tau * Math.Floor((longitude - start) / Math.Tau)), Math.Atan2(z, double.Hypot(x, y))];
        }
    }
}
