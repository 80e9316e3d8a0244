using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Turns a scene into pixels. Edges are not drawn as lines: each sample knows how far it is from the edges of its own face.
/// So no edge is lost in the surface, and where cells are too small to see, the edges fade into an even tint.
/// </summary>
internal static class Shading
{
    /// <summary>How dark an edge is against its face, and the most of a cell's height that one may take.</summary>
    public const float EdgeInk = 0.72f, EdgeShare = 0.12f;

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
                    if (triangle >= 0 && triangle != current)
                        facet = new(scene, scene.Skin.Triangles[current = triangle]);
                    sum += triangle < 0 ? Palette.Paper : facet.ColorAt(new((column + 0.5f) / n, (row + 0.5f) / n));
                }
                bitmap.Blend(x, y, sum / (n * n), 1);
            }
        }, rangeSize: 16);
        scene.Strokes.ForEach(bitmap.Draw);
        return bitmap;
    }

    private readonly struct Facet
    {
        private readonly Coloring coloring;
        private readonly Vector2 origin;

        // One number for each corner: how its barycentric weight changes along x and y, its height, and its level.
        private readonly Vector3 alongX, alongY, heights, levels, absent;
        private readonly float light, halfWidth, sharpness;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Facet(Scene scene, Triangle t)
        {
            (coloring, light, origin) = (scene.Coloring, scene.Light(t.Face), scene.Points[t.A].AsVector2());
            Vector2 b = scene.Points[t.B].AsVector2() - origin, c = scene.Points[t.C].AsVector2() - origin;
            float area = (b.X * c.Y) - (b.Y * c.X);
            area = Math.Abs(area) > 1e-12f ? area : 1e-12f;
            (alongX, alongY) = (new Vector3(b.Y - c.Y, c.Y, -b.Y) / area, new Vector3(c.X - b.X, -c.X, b.X) / area);
            Vector3 lengths = Vector3.Max(new((c - b).Length(), c.Length(), b.Length()), new(1e-6f));
            heights = new Vector3(Math.Abs(area)) / lengths;
            levels = coloring.OnPoints
                ? new(coloring.Level[t.A], coloring.Level[t.B], coloring.Level[t.C])
                : new(scene.LevelOf(t.Face));
            absent = 1e9f * new Vector3(~t.Edges & 1, ~t.Edges & 2, ~t.Edges & 4);
            float size = MathF.Sqrt(Math.Abs(area));
            (halfWidth, sharpness) = scene.HasEdges
                ? (Math.Min(scene.EdgeWidth, EdgeShare * size) / 2, Math.Clamp((size - 2) / 3, 0, 1))
                : (0, 1);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector3 ColorAt(Vector2 position)
        {
            const float blur = 0.8f, tint = 0.26f;
            Vector3 weights = Vector3.UnitX + (alongX * (position.X - origin.X)) + (alongY * (position.Y - origin.Y));
            Vector3 distances = (weights * heights) + absent;
            float distance = Math.Max(Math.Min(distances.X, Math.Min(distances.Y, distances.Z)), 0);
            float covered = Math.Max(Math.Min(distance + (blur / 2), halfWidth) - Math.Max(distance - (blur / 2),
                -halfWidth), 0) / blur;
            Vector3 color = coloring.ColorAt(coloring.OnPoints ? Vector3.Dot(weights, levels) : levels.X) * light;
            return Vector3.Lerp(color, Palette.Ink, EdgeInk * float.Lerp(tint, covered, sharpness));
        }
    }
}
