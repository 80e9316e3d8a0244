using System.IO.Compression;
using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Packs one mesh for viewer.js: a JSON object whose arrays are deflated and in base 64. Its items are the triangles, then the
/// lines. Each item has two sides, the cell in front and the one behind, and each side has three slices and a level of every
/// coloring.
/// </summary>
internal sealed class ViewData
{
    private const int MostFields = 8, MostNames = 252;
    private const byte NoLevel = 255;
    private readonly Mesh mesh;
    private readonly ViewGeometry geometry;
    private readonly Face[] items;
    private readonly List<int> points = [], corners = [];

    private ViewData(Mesh mesh)
    {
        (this.mesh, geometry) = (mesh, new(mesh));
        int[] lines = [.. geometry.Skin.Marks.Where(cell => mesh.Cells.TypeOf(cell).Dimension == 1)];
        items = [.. geometry.Triangles.Select(t => geometry.Skin.Faces[t.Face]), .. lines.Select(cell => new Face(cell, -1, -1))];

        // Numbering points as they are met keeps the differences between indices small.
        int[] renamed = Arrays.Filled(mesh.Points.Length, -1);
        void Add(params ReadOnlySpan<int> some)
        {
            foreach (int point in some)
            {
                if (renamed[point] < 0)
                {
                    renamed[point] = points.Count;
                    points.Add(point);
                }
                corners.Add(renamed[point]);
            }
        }
        Array.ForEach(geometry.Triangles, t => Add(t.A, t.B, t.C));
        Array.ForEach(lines, cell => Add(mesh.Cells.Corners(cell)));
    }

    public static byte[] Of(Mesh mesh)
    {
        if (mesh.Groups.Where(group => group.Kind == GroupKind.Sides).ToArray() is [_, ..] ofSides)
            mesh = GroupCells.Convert(mesh, ofSides);
        var bytes = new MemoryStream();

        // The default encoder escapes angle brackets, so no name can close the script element.
        using (var json = new Utf8JsonWriter(bytes))
            new ViewData(mesh).Write(json);
        return bytes.ToArray();
    }

    private void Write(Utf8JsonWriter json)
    {
        Box box = geometry.Bounds.IsEmpty ? default : geometry.Bounds;
        var camera = Camera.For(mesh, null);
        json.WriteStartObject();
        WriteVector(json, "eye", camera.Eye);
        WriteVector(json, "min", box.Min);
        WriteVector(json, "max", box.Max);
        json.WriteBoolean("flat", camera.IsFaceOn);
        json.WriteNumber("slices", geometry.Slices);
        json.WriteNumber("allTriangles", geometry.Skin.Triangles.Length);

        // Whole numbers within the bounding sphere are as exact at survey coordinates as anywhere.
        double scale = box.Diagonal > 0 ? (1 << 24) / box.Diagonal : 0;
        int[] coordinates = new int[3 * points.Count];
        for (int i = 0; i < coordinates.Length; i++)
            coordinates[i] = (int)Math.Round((mesh.Points[points[i / 3]][i % 3] - box.Center[i % 3]) * scale);
        WritePacked(json, "points", Differences(coordinates));
        WritePacked(json, "corners", Differences([.. corners]));
        WritePacked(json, "edges", Array.ConvertAll(geometry.Triangles, t => (byte)t.Edges));
        WritePacked(json, "zones",
            [.. Enumerable.Range(0, 3).SelectMany(axis => OfBothSides((_, cell) => geometry.Slice(cell, axis)))]);
        json.WriteStartArray("colorings");
        foreach (Coloring coloring in Colorings())
            Write(json, coloring);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private IEnumerable<Coloring> Colorings()
    {
        yield return Coloring.OfGroups(mesh);
        foreach (QualityMeasure measure in mesh.Dimension > 1
            ? [QualityMeasure.MeanRatio, QualityMeasure.MinAngle]
            : Array.Empty<QualityMeasure>())
            yield return Coloring.OfQuality(mesh, measure, []);
        IEnumerable<Field> fields = mesh.Fields.Where(field => field.Location != FieldLocation.Mesh).Take(MostFields);
        if (mesh.Classification is { PointGaps: { IsEmpty: false } gaps })
            fields = fields.Prepend(Field.Real("distance to the geometry", FieldLocation.Point,
                [.. gaps.Select(gap => (double)gap)]));
        foreach (Field field in fields)
            yield return Coloring.OfField(mesh, field, null, []);
    }

    private void Write(Utf8JsonWriter json, Coloring coloring)
    {
        // The palette of categories repeats, so beyond a byte's worth of groups the colours are still right.
        byte Code(float level) => float.IsNaN(level) ? NoLevel
            : (byte)(coloring.Names is null ? Math.Clamp(level + 0.5f, 0, Coloring.Levels - 1) : level % MostNames);
        json.WriteStartObject();
        json.WriteString("title", Words.OneLine(coloring.Title));
        json.WriteBoolean("onPoints", coloring.OnPoints);
        json.WriteBoolean("onLines", coloring.Covers || geometry.Triangles.Length == 0);
        WriteTexts(json, "colors", Enumerable.Range(0, 256).Select(code =>
            Palette.Hex(coloring.ColorAt(code < Math.Min(coloring.Colors.Length, NoLevel) ? code : float.NaN))));
        WriteTexts(json, "names", coloring.Names?.Take(MostNames).Select(name => Words.OneLine(name)) ?? []);
        WriteTexts(json, "ticks",
            coloring.Names is null ? coloring.Ticks().Select(tick => $"{Words.Of(tick.Place)} {tick.Text}") : []);
        WritePacked(json, "levels", coloring.OnPoints
            ? [.. points.Select(point => Code(coloring.Level[point]))]
            : OfBothSides((item, cell) => cell < 0 ? NoLevel : Code(coloring.LevelOf(cell, item.Cover))));
        json.WriteEndObject();
    }

    private byte[] OfBothSides(Func<Face, int, byte> value)
    {
        byte[] bytes = new byte[2 * items.Length];
        for (int i = 0; i < items.Length; i++)
            (bytes[i], bytes[items.Length + i]) = (value(items[i], items[i].Cell), value(items[i], items[i].Behind));
        return bytes;
    }

    // Each number less the third before it, with the sign in the lowest bit; then all lowest bytes, all second bytes and so on.
    private static byte[] Differences(int[] values)
    {
        byte[] planes = new byte[4 * values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int difference = values[i] - (i < 3 ? 0 : values[i - 3]), folded = (difference << 1) ^ (difference >> 31);
            for (int plane = 0; plane < 4; plane++)
                planes[(plane * values.Length) + i] = (byte)(folded >> (8 * plane));
        }
        return planes;
    }

    private static void WritePacked(Utf8JsonWriter json, string name, byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }))
            zlib.Write(bytes);
        json.WriteBase64String(name, bytes.Length == 0 ? [] : packed.ToArray());
    }

    private static void WriteVector(Utf8JsonWriter json, string name, Vec3 v)
    {
        json.WriteStartArray(name);
        for (int axis = 0; axis < 3; axis++)
            json.WriteNumberValue(v[axis]);
        json.WriteEndArray();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
