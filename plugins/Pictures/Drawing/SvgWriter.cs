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

    // SVG cannot interpolate over a triangle, so values on points are drawn as bands of this many levels.
    private const float Band = (Coloring.Levels - 1) / 24f;

    public static void Write(Scene scene, Stream stream)
    {
        var output = new Emitter(stream);
        var svg = new SvgWriter(scene, output);
        (int width, int height) = (scene.Width, scene.Height);
        output.Line($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
            <rect width="100%" height="100%" fill="#fff"/>
            """);
        if (scene.Skin.Faces.Count <= 4 * MostFaces && svg.BackToFront() is { Count: <= MostFaces } faces
            && scene.Strokes.Count <= MostFaces)
            svg.WriteVectors(faces);
        else
            svg.WriteImage();
        svg.WriteLegend(scene.Legend);
        output.Line("</svg>").Flush();
    }

    private List<int> BackToFront()
    {
        int count = scene.Skin.Faces.Count;
        (HashSet<(int Under, int Over)> overlaps, bool[] done) = scene.Depth.Occlusion(count);
        (int Under, int Over)[] pairs = [.. overlaps.Where(pair => !done[pair.Under] && pair.Under != pair.Over).Order()];
        IndexLists beneath = IndexLists.ByKey(Array.ConvertAll(pairs, pair => pair.Over), count);

        // A depth-first walk paints what lies under a face before it. A ring of overlaps is broken where the walk enters it.
        List<int> order = [];
        Stack<(int Face, int Next)> open = [];
        foreach (int start in Enumerable.Range(0, count).OrderBy(face => scene.Points[scene.Skin.Loop(face)[0]].Z)
            .Where(face => !done[face]))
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
        output.Line($"""<g stroke="#45505c" stroke-width="{Short(scene.EdgeWidth)}" stroke-linejoin="round">""");
        foreach (int face in faces)
        {
            Vector3[] loop = Arrays.Gather<Vector3>(scene.Points, scene.Skin.Loop(face).ToArray());
            float light = scene.Light(face);
            foreach (int piece in scene.Coloring.OnPoints ? pieces[face] : default)
                WriteBands(scene.Skin.Triangles[piece], light);
            string fill = scene.Coloring.OnPoints ? "none" : Palette.Hex(scene.Coloring.ColorAt(scene.LevelOf(face)) * light);
            float width = Shading.EdgeShare * loop.Select((corner, k) => Vector3.Distance(corner, loop[(k + 1) % loop.Length]))
                .Average() * 0.8f;
            if (scene.HasEdges)
                WritePolygon(loop, $"fill=\"{fill}\"" + (width < scene.EdgeWidth ? $" stroke-width=\"{Short(width)}\"" : ""));
            else if (!scene.Coloring.OnPoints)
                WritePolygon(loop, Seamless(fill));
        }
        output.Line("</g>");
        WriteStrokes(scene.Strokes);
    }

    // Each band paints all that is above its lower limit, so the next one covers the rest and no seam shows between them.
    private void WriteBands(Triangle t, float light)
    {
        Vector3 Corner(int point) => scene.Points[point] with { Z = scene.Coloring.Level[point] };
        Vector3[] corners = [Corner(t.A), Corner(t.B), Corner(t.C)];
        static int BandOf(float level) => (int)Math.Clamp(level / Band, 0, 23);
        bool missing = corners.Any(corner => float.IsNaN(corner.Z));
        int lowest = missing ? 0 : corners.Min(corner => BandOf(corner.Z));
        int highest = missing ? 0 : corners.Max(corner => BandOf(corner.Z));
        for (int band = lowest; band <= highest; band++)
        {
            List<Vector3> above = [];
            for (int k = 0; k < 3 && band > lowest; k++)
            {
                Vector3 from = corners[k], to = corners[(k + 1) % 3];
                if (from.Z >= band * Band)
                    above.Add(from);
                if (from.Z >= band * Band != to.Z >= band * Band)
                    above.Add(Vector3.Lerp(from, to, ((band * Band) - from.Z) / (to.Z - from.Z)));
            }
            WritePolygon(band == lowest ? corners : above,
                Seamless(Palette.Hex(scene.Coloring.ColorAt(missing ? float.NaN : (band + 0.5f) * Band) * light)));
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
