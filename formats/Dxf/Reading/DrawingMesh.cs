using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Dxf;

/// <summary>Turns a drawing into a mesh: equal corners are welded, curves become line cells, and each layer a group.</summary>
internal sealed class DrawingMesh(Drawing drawing, LayerChoice choice, double? tolerance)
{
    private const int MostLineCells = 50_000_000;

    // The cells by their number of corners, faces first.
    private static readonly CellShape[] Shapes =
        [CellShape.Triangle, CellShape.Quad, CellShape.Polygon, CellShape.Line, CellShape.Vertex];
    private const int Polygons = 2, Lines = 3, Vertices = 4;

    private readonly PointWelder welder = new(drawing.ModelSpace.Sum(part => part.Points.Length));
    private readonly List<int>[] nodes = [[], [], [], [], []], cellLayers = [[], [], [], [], []];
    private readonly List<int> polygonOffsets = [0];
    private readonly Dictionary<string, int> layers = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Stroke> strokes = [];

    public Mesh Build()
    {
        drawing.ForEachInstance(AddInstance);
        AddCurves();
        var blocks = new CellBlock[Shapes.Length];
        for (int kind = 0; kind < blocks.Length; kind++)
        {
            blocks[kind] = kind == Polygons
                ? new(CellShape.Polygon, new IndexLists(polygonOffsets.ToArray(), nodes[kind].ToArray()))
                : new(Shapes[kind], nodes[kind].ToArray());
        }
        var cells = new CellList(welder.Count, blocks);
        IndexLists members = IndexLists.ByKey(
            [.. cellLayers[0], .. cellLayers[1], .. cellLayers[2], .. cellLayers[3], .. cellLayers[4]], layers.Count);
        List<Group> groups = [];
        foreach ((string name, int layer) in layers)
        {
            int[] own = members[layer].ToArray();
            if (own.Length == 0)
                continue;
            int highest = cells.TypeOf(own[0]).Dimension, lowest = cells.TypeOf(own[^1]).Dimension;
            groups.Add(new(name, GroupKind.Cells, own) { Dimension = highest == lowest ? highest : null });
        }
        return new(welder.Points.ToArray(), cells) { Groups = groups.ToArray() };
    }

    private int LayerOf(Pen pen) => layers.TryGetValue(pen.Layer, out int layer) ? layer : layers[pen.Layer] = layers.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddInstance(Instance instance)
    {
        Block block = instance.Block;
        int[] welded = Arrays.Filled(block.Points.Length, -1);
        ReadOnlySpan<int> rest = CollectionsMarshal.AsSpan(block.Nodes);
        foreach (CellRun run in block.Runs)
        {
            ReadOnlySpan<int> own = rest[..(run.Count * run.Corners)];
            rest = rest[own.Length..];
            Pen pen = instance.Resolve(run.Pen);
            if (!choice.Takes(pen.Layer))
                continue;
            int kind = run.Corners switch { 1 => Vertices, 2 => Lines, 3 => 0, 4 => 1, _ => Polygons };
            Span<int> added = Extend(nodes[kind], own.Length);
            for (int i = 0; i < own.Length; i++)
                added[i] = welded[own[i]] >= 0
                    ? welded[own[i]]
                    : welded[own[i]] = welder.Add(instance.Placement.Point(block.Points[own[i]]));
            Extend(cellLayers[kind], run.Count).Fill(LayerOf(pen));

            // The faces of a mirrored block are turned over, so that those which faced outwards still do.
            for (int i = 0; run.Corners > 2 && instance.Placement.Mirrors && i < added.Length; i += run.Corners)
                added.Slice(i + 1, run.Corners - 1).Reverse();
            for (int i = 0; kind == Polygons && i < run.Count; i++)
                polygonOffsets.Add(polygonOffsets[^1] + run.Corners);
        }
        foreach (Stroke stroke in block.Strokes)
        {
            if (instance.Resolve(stroke.Pen) is var pen && choice.Takes(pen.Layer))
                strokes.Add(new(stroke.Curve.Mapped(instance.Placement), pen));
        }
    }

    // The end of an arc is computed, so it misses the end of the next line in the last digits. It is moved there.
    private void AddCurves()
    {
        if (strokes.Count == 0)
            return;
        Box bounds = Box.Of(welder.Points);
        foreach (Stroke stroke in strokes)
            bounds = bounds.Including(stroke.Curve.Start).Including(stroke.Curve.At(0.5));
        var junctions = new Junctions(bounds, Junctions.Tolerance(bounds, 1e-9));
        foreach (int point in nodes[Lines])
            junctions.Add(welder.Points[point]);
        foreach ((Curve curve, Pen pen) in strokes)
        {
            Work.ThrowIfCancelled();
            int layer = LayerOf(pen), previous = -1;
            foreach (double t in Chords.Of(curve, tolerance))
            {
                int junction = t is 0 or 1 ? junctions.Add(curve.At(t)) : -1;
                int point = welder.Add(junction >= 0 ? junctions.Points[junction] : curve.At(t));
                if (previous >= 0 && point != previous)
                {
                    nodes[Lines].AddRange(previous, point);
                    cellLayers[Lines].Add(layer);
                }
                previous = point;
            }
            if (cellLayers[Lines].Count > MostLineCells)
                throw new MeshHubException($"the curves need over {MostLineCells:N0} line cells; raise --dxf-tolerance");
        }
    }

    private static Span<int> Extend(List<int> list, int count)
    {
        CollectionsMarshal.SetCount(list, list.Count + count);
        return CollectionsMarshal.AsSpan(list)[^count..];
    }
}
