using System.Numerics;
using SixLabors.Fonts;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Draws text into a bitmap with the machine's own fonts: the library lays out the outlines, and this fills them.
/// </summary>
internal sealed class Lettering(Bitmap bitmap) : IGlyphRenderer
{
    private const int CurveSteps = 6, ScanLines = 5;
    private static readonly string[] Preferred = ["DejaVu Sans", "Liberation Sans", "Noto Sans", "Segoe UI",
        "Arial", "Helvetica"];
    private readonly List<(Vector2 From, Vector2 To)> edges = [];
    private Vector2 first, pen;

    /// <summary>False if there is text but no font.</summary>
    public static bool TryDraw(Bitmap bitmap, List<Label> labels)
    {
        if (labels.Count == 0)
            return true;
        FontFamily[] families = [.. SystemFonts.Families.OrderBy(f => (uint)Array.IndexOf(Preferred, f.Name))
            .ThenBy(f => f.Name, StringComparer.Ordinal)];
        foreach (Label label in families.Length > 0 ? labels : [])
        {
            TextRenderer.RenderTextTo(new Lettering(bitmap), label.Text,
                new(families[0].CreateFont(label.Size, label.Bold ? FontStyle.Bold : FontStyle.Regular))
                {
                    Origin = Vector2.Round(label.At),
                    VerticalAlignment = VerticalAlignment.Center,
                    FallbackFontFamilies = System.Text.Ascii.IsValid(label.Text) ? [] : families[1..],
                });
        }
        return families.Length > 0;
    }

    public bool BeginGlyph(in FontRectangle bounds, in GlyphRendererParameters parameters) => true;

    public void MoveTo(Vector2 point) => first = pen = point;

    public void LineTo(Vector2 point)
    {
        edges.Add((pen, point));
        pen = point;
    }

    public void QuadraticBezierTo(Vector2 secondControlPoint, Vector2 point) =>
        CubicBezierTo(Vector2.Lerp(pen, secondControlPoint, 2f / 3), Vector2.Lerp(point, secondControlPoint, 2f / 3), point);

    public void CubicBezierTo(Vector2 secondControlPoint, Vector2 thirdControlPoint, Vector2 point)
    {
        Vector2 start = pen;
        for (int step = 1; step <= CurveSteps; step++)
        {
            float t = (float)step / CurveSteps, s = 1 - t;
            LineTo((s * s * s * start) + (3 * s * s * t * secondControlPoint) + (3 * s * t * t * thirdControlPoint)
                + (t * t * t * point));
        }
    }

    public void EndFigure() => LineTo(first);

    // Each scan line adds the signed length to the right of every edge that it crosses, which leaves the covered part of a pixel.
    public void EndGlyph()
    {
        if (edges.Count == 0)
            return;
        int left = (int)Math.Floor(edges.Min(edge => edge.To.X)), right = (int)edges.Max(edge => edge.To.X);
        for (int y = (int)edges.Min(edge => edge.To.Y), bottom = (int)edges.Max(edge => edge.To.Y); y <= bottom; y++)
        {
            float[] covered = new float[right - left + 1];
            for (int line = 0; line < ScanLines; line++)
            {
                float at = y + ((line + 0.5f) / ScanLines);
                foreach ((Vector2 from, Vector2 to) in edges.Where(edge => edge.From.Y <= at != edge.To.Y <= at))
                {
                    float crossing = float.Lerp(from.X, to.X, (at - from.Y) / (to.Y - from.Y)) - left;
                    for (int x = 0; x < covered.Length; x++)
                        covered[x] += Math.Sign(to.Y - from.Y) * Math.Clamp(x + 1 - crossing, 0, 1);
                }
            }
            for (int x = 0; x < covered.Length; x++)
                bitmap.Blend(left + x, y, Palette.Ink, Math.Abs(covered[x]) / ScanLines);
        }
        edges.Clear();
    }

    public TextDecorations EnabledDecorations() => TextDecorations.None;

    public void SetDecoration(TextDecorations textDecorations, Vector2 start, Vector2 end, float thickness) { }

    public void BeginFigure() { }

    public void BeginText(in FontRectangle bounds) { }

    public void EndText() { }
}
