using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Turns a scene into pixels. Edges are not drawn as lines: each sample knows how far it is from the edges of its own face.
/// So no edge is lost in the surface, and where cells are too small to see, the edges fade into an even tint.
/// </summary>
internal static class Shading
{
    /// <summary>The most of a cell's height that an edge may take.</summary>
    public const float EdgeShare = 0.12f;

    /// <summary>How far the edges of a face of that many pixels show as lines, from 0 for an even tint to 1.</summary>
    public static float Sharpness(float size) => Math.Clamp((size - 1.5f) / 2, 0, 1);

    public static Bitmap Render(Scene scene)
    {
        var bitmap = new Bitmap(scene.Width, scene.Height);
        Work.ForRanges(scene.Height, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            const int n = DepthBuffer.Samples;
            Facet facet = default;
            for (int pixel = start * scene.Width, current = -1; pixel < end * scene.Width; pixel++)
            {
                (int y, int x) = Math.DivRem(pixel, scene.Width);
                Vector3 sum = default;
                for (int k = 0; k < n * n; k++)
                {
                    int column = (x * n) + (k % n), row = (y * n) + (k / n), triangle = scene.Depth[column, row];
                    Vector2 sample = new((column + 0.5f) / n, (row + 0.5f) / n);
                    if (triangle >= 0 && triangle != current)
                        facet = new(scene, scene.Skin.Triangles[current = triangle], sample);
                    sum += triangle < 0 ? Palette.Paper : facet.ColorAt(sample);
                }
                bitmap.Blend(x, y, sum / (n * n), 1);
            }
        }, rangeSize: 16);
        scene.Strokes.ForEach(bitmap.Draw);
        return bitmap;
    }

    private readonly struct Facet
    {
        private readonly ColorScale? scale;
        private readonly Vector3 color;

        // Positions count from a sample in the triangle, since under a zoom its corners may be very far away.
        private readonly Vector2 origin;
        private readonly double value, alongX, alongY, least, most;

        // For up to four edges: the unit normal, and the signed distance of the origin.
        private readonly Vector4 normalX, normalY, offset;
        private readonly float light, halfWidth, sharpness;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Facet(Scene scene, Triangle t, Vector2 origin)
        {
            Vec3 At(int point) => new((double)scene.Points[point].X - origin.X, (double)scene.Points[point].Y - origin.Y, 0);
            (this.origin, light, Coloring coloring) = (origin, scene.Light(t.Face), scene.Coloring);
            Vec3 a = At(t.A), ab = At(t.B) - a, ac = At(t.C) - a;
            double area = ab.Cross(ac).Z is var cross && Math.Abs(cross) > 1e-12 ? cross : 1e-12;
            if (coloring.OnPoints)
            {
                double atA = coloring.Values[t.A], atB = coloring.Values[t.B], atC = coloring.Values[t.C];
                (least, most) = (Math.Min(atA, Math.Min(atB, atC)), Math.Max(atA, Math.Max(atB, atC)));
                alongX = (((atB - atA) * ac.Y) - ((atC - atA) * ab.Y)) / area;
                alongY = (((atC - atA) * ab.X) - ((atB - atA) * ac.X)) / area;
                value = atA - (alongX * a.X) - (alongY * a.Y);
                (scale, color) = (double.IsFinite(value) ? coloring.Scale : null, coloring.ColorOf(atA + atB + atC));
            }
            else
            {
                color = coloring.ColorOf(scene.ValueOf(t.Face));
            }

            // Near the diagonal of a thin quad, an edge of the other triangle is within reach too.
            ReadOnlySpan<int> loop = scene.Skin.Loop(t.Face);
            bool isWhole = loop.Length == 4;
            for (int k = 0; k < 4 && isWhole; k++)
                isWhole = (At(loop[(k + 1) % 4]) - At(loop[k])).Cross(At(loop[(k + 2) % 4]) - At(loop[k])).Z * area > 0;
            ReadOnlySpan<int> corners = isWhole ? loop : [t.B, t.C, t.A];
            (normalX, normalY, offset) = (Vector4.Zero, Vector4.Zero, new(1e9f));
            for (int k = 0; k < corners.Length; k++)
            {
                Vec3 from = At(corners[k]), along = (At(corners[(k + 1) % corners.Length]) - from).Normalized();
                if (isWhole || (t.Edges & (1 << k)) != 0)
                    (normalX[k], normalY[k], offset[k]) = ((float)-along.Y, (float)along.X, (float)from.Cross(along).Z);
            }

            // The edges of a stretched cell must leave room across it too.
            double longest = Math.Sqrt(Math.Max(Math.Max(ab.LengthSquared, ac.LengthSquared), (ab - ac).LengthSquared));
            float size = (float)Math.Min(Math.Sqrt(Math.Abs(area)), 2 * Math.Abs(area) / longest);
            (halfWidth, sharpness) = scene.HasEdges ? (Math.Min(scene.EdgeWidth, EdgeShare * size) / 2, Sharpness(size)) : (0, 1);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector3 ColorAt(Vector2 position)
        {
            const float blur = 0.8f;
            Vector2 at = position - origin;
            Vector4 distances = Vector4.Abs((normalX * at.X) + (normalY * at.Y) + offset);
            float distance = Math.Min(Math.Min(distances.X, distances.Y), Math.Min(distances.Z, distances.W));
            float covered = Math.Max(Math.Min(distance + (blur / 2), halfWidth) - Math.Max(distance - (blur / 2),
                -halfWidth), 0) / blur;
            Vector3 own = scale?.ColorOf(Math.Clamp(value + (alongX * at.X) + (alongY * at.Y), least, most)) ?? color;
            Vector3 sharp = covered > 0 ? Vector3.Lerp(own * light, Palette.EdgeOn(own, light), covered) : own * light;
            return sharpness < 1 ? Vector3.Lerp(Palette.Tinted(own * light), sharp, sharpness) : sharp;
        }
    }
}
