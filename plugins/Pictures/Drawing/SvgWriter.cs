using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Writes a scene as SVG. Hidden faces are left out, and the rest are painted from back to front in an order read off the
/// depth buffer, since the order of their centres fails where large and small faces meet.
/// </summary>
internal sealed class SvgWriter(Scene scene, Emitter output)
{
    // Beyond this, viewers crawl and cells are a few pixels wide, so the mesh goes in as an image.
    private const int MostFaces = 60_000;

    // SVG cannot interpolate over a triangle, so values on points are drawn as bands.
    private readonly (double From, Vector3 Color)[] bands = scene.Coloring.Scale?.Bands(24) ?? [];

    public static void Write(Scene scene, Stream stream)
    {
        var output = new Emitter(stream);
        var svg = new SvgWriter(scene, output);
        (int width, int height) = (scene.Width, scene.Height);
        output.Line($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
            <rect width="100%" height="100%" fill="#fff"/>
            """);
        bool[] framed = [.. Enumerable.Range(0, scene.Skin.Faces.Count).Select(scene.IsFramed)];
        if (framed.AsSpan().Count(true) <= 4 * MostFaces && svg.BackToFront(framed) is { Count: <= MostFaces } faces
            && scene.Strokes.Count <= MostFaces)
            svg.WriteVectors(faces);
        else
            svg.WriteImage();
        svg.WriteLegend(scene.Legend);
        output.Line("</svg>").Flush();
    }

    private List<int> BackToFront(bool[] framed)
    {
        int count = scene.Skin.Faces.Count;
        (HashSet<(int Under, int Over)> overlaps, bool[] done) = scene.Depth.Occlusion(count);
        for (int face = 0; face < count; face++)
            done[face] |= !framed[face];
        (int Under, int Over)[] pairs = [.. overlaps.Where(pair => !done[pair.Under] && pair.Under != pair.Over).Order()];
        IndexLists beneath = IndexLists.ByKey(Array.ConvertAll(pairs, pair => pair.Over), count);

        // A depth-first walk paints what lies under a face before it. A ring of overlaps is broken where the walk enters it.
        List<int> order = [];
        Stack<(int Face, int Next)> open = [];
        foreach (int start in Enumerable.Range(0, count).Where(face => !done[face])
            .OrderBy(face => scene.Points[scene.Skin.Loop(face)[0]].Z).Where(face => !done[face]))
        {
            done[start] = true;
            for (open.Push((start, 0)); open.TryPop(out (int Face, int Next) top);)
            {
                if (top.Next == beneath[top.Face].Length)
                {
                    order.Add(top.Face);
                    continue;
                }
                open.Push((top.Face, top.Next + 1));
                if (pairs[beneath[top.Face][top.Next]].Under is var under && !done[under])
                {
                    done[under] = true;
                    open.Push((under, 0));
                }
            }
        }
        return order;
    }

    private void WriteVectors(List<int> faces)
    {
        IndexLists pieces = IndexLists.ByKey(Array.ConvertAll(scene.Skin.Triangles, t => t.Face), scene.Skin.Faces.Count);
        (int left, int top, int width, int height) =
            (scene.Frame.Left, scene.Frame.Top, scene.Frame.Right - scene.Frame.Left, scene.Frame.Bottom - scene.Frame.Top);

        // An inner svg element clips what is in it, and needs no id that two pictures in one page could share.
        output.Text($"<svg x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"")
            .Line($" viewBox=\"{left} {top} {width} {height}\">")
            .Line($"""<g stroke-width="{Short(scene.EdgeWidth)}" stroke-linejoin="round">""");
        foreach (int face in faces)
            WriteFace(face, pieces[face]);
        output.Line("</g>");
        WriteStrokes(scene.Strokes);
        output.Line("</svg>");
    }

    private void WriteFace(int face, ReadOnlySpan<int> pieces)
    {
        int[] points = scene.Skin.Loop(face).ToArray();
        Vector3[] loop = Arrays.Gather<Vector3>(scene.Points, points);
        float light = scene.Light(face);
        float[] lengths = [.. loop.Select((corner, k) => Vector3.Distance(corner, loop[(k + 1) % loop.Length]))];
        float size = 0.8f * lengths.Average();

        // A polygon's shortest edge says nothing of its width, nor does that of a collapsed cell.
        float width = Shading.EdgeShare * (loop.Length <= 4 && lengths.Min() > 0 ? Math.Min(size, 2 * lengths.Min()) : size);
        string thinner = width < scene.EdgeWidth ? $" stroke-width=\"{Short(width)}\"" : "";
        string Stroke(double value) =>
            $"stroke=\"{Palette.Hex(Palette.EdgeOn(scene.Coloring.ColorOf(value), light))}\"{thinner}";
        if (!scene.Coloring.OnPoints)
        {
            string fill = Palette.Hex(scene.Coloring.ColorOf(scene.ValueOf(face)) * light);
            WritePolygon(loop, scene.HasEdges ? $"fill=\"{fill}\" {Stroke(scene.ValueOf(face))}" : Seamless(fill));
            return;
        }

        foreach (int piece in pieces)
            WriteBands(scene.Skin.Triangles[piece], light);
        double[] values = Arrays.Gather<double>(scene.Coloring.Values, points);
        int steps = Math.Min(values.Max(BandOf) - values.Min(BandOf), 24) / 3;
        if (scene.HasEdges && steps == 0)
            WritePolygon(loop, $"fill=\"none\" {Stroke(values.Average())}");

        // An edge that runs through many colours is drawn in parts, each to suit what is under it.
        for (int part = 0; scene.HasEdges && part < steps * loop.Length; part++)
        {
            (int k, int step) = Math.DivRem(part, steps);
            int next = (k + 1) % loop.Length;
            Vector3 from = Vector3.Lerp(loop[k], loop[next], (float)step / steps), to = from + ((loop[next] - loop[k]) / steps);
            output.Text($"<path d=\"M{Short(from.X)} {Short(from.Y)} {Short(to.X)} {Short(to.Y)}\" ")
                .Line($"{Stroke(double.Lerp(values[k], values[next], (step + 0.5) / steps))}/>");
        }
    }

    private int BandOf(double value)
    {
        int band = bands.Length - 1;
        while (band > 0 && !(value >= bands[band].From))
            band--;
        return band;
    }

    // Each band paints all that is above its lower limit, so the next one covers the rest and no seam shows between them.
    private void WriteBands(Triangle t, float light)
    {
        Vector3[] corners = [scene.Points[t.A], scene.Points[t.B], scene.Points[t.C]];
        double[] values = [scene.Coloring.Values[t.A], scene.Coloring.Values[t.B], scene.Coloring.Values[t.C]];
        bool isFinite = values.All(double.IsFinite);
        int lowest = values.Min(BandOf), highest = isFinite ? values.Max(BandOf) : lowest;
        Vector3 ground = isFinite ? bands[lowest].Color : scene.Coloring.ColorOf(values.Sum());
        WritePolygon(corners, Seamless(Palette.Hex(ground * light)));
        for (int band = lowest + 1; band <= highest; band++)
        {
            (double limit, Vector3 color) = bands[band];
            List<Vector3> above = [];
            for (int k = 0, next = 1; k < 3; k++, next = (k + 1) % 3)
            {
                if (values[k] >= limit)
                    above.Add(corners[k]);
                if (values[k] >= limit != values[next] >= limit && (limit - values[k]) / (values[next] - values[k]) is var share)
                    above.Add(Vector3.Lerp(corners[k], corners[next], (float)share));
            }
            WritePolygon(above, Seamless(Palette.Hex(color * light)));
        }
    }

    private void WriteImage()
    {
        var png = new MemoryStream();
        Shading.Render(scene).WritePng(png);
        output.Text($"<image width=\"{scene.Width}\" height=\"{scene.Height}\" href=\"data:image/png;base64,")
            .Text(Convert.ToBase64String(png.ToArray())).Line("\"/>");
    }

    private void WriteLegend(Legend legend)
    {
        WriteStrokes(legend.Strokes);
        output.Line("""<g shape-rendering="crispEdges">""");
        foreach (Swatch s in legend.Swatches)
            output.Line($"""<rect x="{s.X}" y="{s.Y}" width="{s.Width}" height="{s.Height}" fill="{Palette.Hex(s.Color)}"/>""");
        output.Line("</g>").Line($"""<g font-family="system-ui, sans-serif" fill="{Palette.Hex(Palette.Ink)}">""");
        foreach (Label label in legend.Labels)
        {
            output.Text($"<text x=\"{Short(label.At.X)}\" y=\"{Short(label.At.Y + (0.35f * label.Size))}\"")
                .Text($" font-size=\"{Short(label.Size)}\"")
                .Line($"{(label.Bold ? " font-weight=\"600\"" : "")}>{Words.Escaped(label.Text)}</text>");
        }
        output.Line("</g>");
    }

    private void WriteStrokes(List<Stroke> strokes)
    {
        foreach (IGrouping<(Vector3 Color, float Width), Stroke> alike in strokes.GroupBy(stroke => (stroke.Color, stroke.Width)))
        {
            output.Text($"<path stroke=\"{Palette.Hex(alike.Key.Color)}\" stroke-width=\"{Short(alike.Key.Width)}\"")
                .Text(" stroke-linecap=\"round\" d=\"");
            foreach (Stroke s in alike)
                output.Text($"M{Short(s.From.X)} {Short(s.From.Y)} {Short(s.To.X)} {Short(s.To.Y)}");
            output.Line("\"/>");
        }
    }

    private void WritePolygon(IEnumerable<Vector3> corners, string style) =>
        output.Line(
            $"<path d=\"M{string.Join(' ', corners.Select(corner => $"{Short(corner.X)} {Short(corner.Y)}"))}Z\" {style}/>");

    // Without a rim of its own colour, the background shows between two smoothed faces.
    private static string Seamless(string fill) => $"fill=\"{fill}\" stroke=\"{fill}\" stroke-width=\"0.6\"";

    private static string Short(float value) => value.ToString("0.##", System.Globalization.CultureInfo.InvariantCulture);
}
