using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Dxf;

/// <summary>Collects the curves of a drawing that belong to the part, and not to its annotation.</summary>
internal static partial class OutlineChoice
{
    private const int MostCurves = 2_000_000;

    /// <summary>
    /// The curves on the named layers, cut at their kinks. With no names and <paramref name="guess"/>, those that are hidden,
    /// dashed or on a layer for annotation are left out, unless the drawing has nothing else.
    /// </summary>
    public static List<Wire> Of(Drawing drawing, InputFile file, string[] layers, bool guess)
    {
        var choice = new LayerChoice(layers);
        List<Stroke> strokes = [];
        drawing.ForEachInstance(instance =>
        {
            strokes.AddRange(from stroke in instance.Block.Strokes.Concat(Lines(instance.Block))
                             let pen = (guess && layers.Length == 0 ? instance.FrozenBy : null) ?? instance.Resolve(stroke.Pen)
                             where choice.Takes(pen.Layer)
                             select new Stroke(stroke.Curve.Mapped(instance.Placement), pen));
            if (strokes.Count > MostCurves)
                throw file.Error($"it has over {MostCurves:N0} curves; choose some with --dxf-layers");
        });
        choice.RequireAllSeen(file.Name);
        if (strokes.Count == 0)
            throw file.Error("the drawing has no lines or curves");

        HashSet<Pen> doubtful = [.. strokes.Select(stroke => stroke.Pen).Distinct().Where(pen => IsAnnotation(drawing, pen))];
        if (guess && layers.Length == 0 && doubtful.Count > 0 && !strokes.TrueForAll(stroke => doubtful.Contains(stroke.Pen)))
        {
            int count = strokes.RemoveAll(stroke => doubtful.Contains(stroke.Pen));
            string names = string.Join(", ", doubtful.Select(pen => Wire.Quote(pen.Layer)).Distinct().Take(8));
            file.Warn($"left out {count} hidden, dashed or annotation curves on {names}; --dxf-layers chooses the outline");
        }
        return [.. strokes.SelectMany(stroke => SmoothParts(stroke.Curve).Select(part => new Wire(part, [stroke.Pen.Layer])))];
    }

    private static List<Stroke> Lines(Block block)
    {
        List<Stroke> lines = [];
        ReadOnlySpan<int> nodes = CollectionsMarshal.AsSpan(block.Nodes);
        foreach (CellRun run in block.Runs)
        {
            for (int i = 0; run.Corners == 2 && i < run.Count; i++)
                lines.Add(new(new Segment(block.Points[nodes[2 * i]], block.Points[nodes[(2 * i) + 1]]), run.Pen));
            nodes = nodes[(run.Count * run.Corners)..];
        }
        return lines;
    }

    private static IEnumerable<Curve> SmoothParts(Curve curve)
    {
        double[] cuts = [0, .. curve.Kinks(), 1];
        return cuts.Zip(cuts.Skip(1), (from, to) => curve.Trimmed(from, to, curve.At(from), curve.At(to)));
    }

    private static bool IsAnnotation(Drawing drawing, Pen pen)
    {
        Layer? layer = drawing.Layers.GetValueOrDefault(pen.Layer);
        bool byLayer = pen.LineType.Length == 0 || pen.LineType.Equals("BYLAYER", StringComparison.OrdinalIgnoreCase);
        string lineType = byLayer ? layer?.LineType ?? "" : pen.LineType;
        return layer?.IsHidden == true || AnnotationLayer().IsMatch(pen.Layer) ||
            (drawing.IsDashed.TryGetValue(lineType, out bool dashed) ? dashed : DashedLineType().IsMatch(lineType));
    }

    // Names such as "border", "frame" or "center" may as well be those of a part or a hole.
    [GeneratedRegex("(?<![a-z])(dims?|dimensions?|anno|annotations?|text|notes|title|titleblock|hatch|hatching|" +
        "construction|defpoints|cent(er|re)[ _-]?(lines?|marks?))(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex AnnotationLayer();

    [GeneratedRegex("dash|dot|cent(er|re)|hidden|phantom", RegexOptions.IgnoreCase)]
    private static partial Regex DashedLineType();
}
