using System.Text.Json;

namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Writes what the page can colour by, which is also what it tells of a picked cell: groups, every measure of quality, and the
/// fields. The more values a view has, the fewer digits they get, and in the end components and further fields are left out.
/// </summary>
internal sealed class ViewColorings(Utf8JsonWriter json, Mesh mesh, ViewItems items)
{
    private const int FieldsAlways = 8, MostColorings = 200, FewValues = 300_000, MostValues = 3_000_000;
    private long valuesOfFields;
    private int written;
    private Coloring? wanted;

    /// <param name="quality">Each measure of each cell.</param>
    /// <param name="chosen">What the page is to start with, on its default scale. It is never left out.</param>
    public void Write(float[][] quality, Coloring? chosen)
    {
        wanted = chosen is { Covers: true, Title: "groups" } ? null : chosen;
        json.WriteStartArray("colorings");
        Write(Coloring.OfGroups(items.Drawn), "groups", items.Cells, bytes: 4);
        foreach ((int measure, float[] values) in quality.Index())
        {
            Write(Coloring.OfQuality(mesh, (QualityMeasure)measure, Array.ConvertAll(values, value => (double)value)), "quality",
                items.Originals, items.Cells.Length < FewValues / 3 ? 4 : 3);
        }
        if (mesh.Classification is { PointGaps: { IsEmpty: false } gaps })
        {
            var field = Field.Real("distance to the geometry", FieldLocation.Point, [.. gaps.Select(gap => (double)gap)]);
            Write(Coloring.OfField(mesh, field, null), "field", items.Points, bytes: 4);
        }
        List<string> leftOut = WriteFields();
        if (wanted is not null)
            Write(wanted, wanted.Covers ? "groups" : "field", wanted.OnPoints ? items.Points : items.Originals, bytes: 5);
        json.WriteEndArray();
        json.WriteTexts("leftOut", leftOut);
    }

    private List<string> WriteFields()
    {
        List<string> leftOut = [];
        foreach ((int index, Field field) in mesh.Fields.Where(field => field.Location != FieldLocation.Mesh).Index())
        {
            int[] rows = field.Location == FieldLocation.Point ? items.Points : items.Originals;
            bool Fits(int count) =>
                written + count <= MostColorings && valuesOfFields + ((long)count * rows.Length) <= MostValues;
            if (index >= FieldsAlways && !Fits(1))
            {
                leftOut.Add(field.Name);
                continue;
            }
            WriteField(field, null, rows);
            int components = field.Components > 1 && Fits(field.Components) ? field.Components : 0;
            for (int component = 0; component < components; component++)
                WriteField(field, component, rows);
            if (field.Components > 1 && components == 0)
                leftOut.Add($"the components of {field.Name}");
        }
        return leftOut;
    }

    private void WriteField(Field field, int? component, int[] rows)
    {
        Coloring coloring = Coloring.OfField(mesh, field, component);
        valuesOfFields += rows.Length;
        int bytes = valuesOfFields <= FewValues ? 5 : valuesOfFields <= MostValues ? 4 : 3;

        // A pressure of 101,325 give or take 2 needs further digits before its colours differ.
        if (coloring.Scale is { } scale && scale.High > scale.Low)
        {
            double offset = Math.Max(Math.Abs(scale.Low), Math.Abs(scale.High)) / (scale.High - scale.Low);
            bytes += (int)Math.Max(0, Math.Ceiling(Math.Log2(offset / 4) / 8));
        }
        Write(coloring, component is null ? "field" : "component", rows, field.IsInteger ? 8 : Math.Min(bytes, 8));
    }

    private void Write(Coloring coloring, string kind, int[] rows, int bytes)
    {
        json.WriteStartObject();
        if (wanted is not null && (wanted.Title, wanted.OnPoints) == (coloring.Title, coloring.OnPoints)
            && wanted.Covers == coloring.Covers)
        {
            (coloring, wanted) = (wanted, null);
            json.WriteBoolean("chosen", true);
        }
        json.WriteString("title", Words.OneLine(coloring.Title));
        json.WriteString("kind", kind);
        json.WriteBoolean("onPoints", coloring.OnPoints);
        json.WriteTexts("names", coloring.Names);
        json.WriteString("missing", Palette.Hex(coloring.ColorOf(double.NaN)));
        if (coloring.Scale is { } scale)
            WriteScale(scale);
        json.WriteReals("values", Array.ConvertAll(rows, row => row < 0 ? double.NaN : coloring.Values[row]), bytes);
        json.WriteEndObject();
        written++;
    }

    private void WriteScale(ColorScale scale)
    {
        json.WriteStartObject("scale");
        json.WriteNumber("low", scale.Low);
        json.WriteNumber("high", scale.High);
        json.WriteNumber("leastPositive", scale.LeastPositive ?? 0);
        json.WriteTexts("stops", scale.Ramp.Stops.Select(Palette.Hex));
        json.WriteString("below", Palette.Hex(scale.Ramp.Below));
        json.WriteString("above", Palette.Hex(scale.Ramp.Above));
        json.WriteString("notPositive", Palette.Hex(Palette.NotPositive));
        json.WriteEndObject();
    }
}
