namespace MeshHub.Formats.Off;

/// <summary>Writes an OFF file as text, with the few fields that it has a place for.</summary>
internal sealed class OffWriter(Mesh mesh, OutputFile file)
{
    private readonly Emitter output = new(file.Stream);
    private readonly List<Field> unwritten = [.. mesh.Fields];

    public void Write()
    {
        Field? normal = Claim(FieldLocation.Point, [3], OffFormat.Normal, "normals");
        Field? uv = Claim(FieldLocation.Point, [2], OffFormat.Uv, "tcoords");
        Field? color = ClaimColor(FieldLocation.Point);
        Field? faceColor = ClaimColor(FieldLocation.Cell) ?? Claim(FieldLocation.Cell, [1], OffFormat.ColorIndex);
        file.Lose("off holds only the fields normal, uv and color: dropped",
            unwritten.Select(field => Listing.Quoted(field.Name)));
        if (color?.Components == 3)
            file.Lose($"the colour of a vertex has four values in off: made {Listing.Quoted(color.Name)} opaque");
        if (color?.Last.Reals.Any(double.IsNaN) == true)
            file.Lose($"every vertex has a colour in off: wrote white where {Listing.Quoted(color.Name)} has none");

        output.Line(new OffHeader(uv is not null, color is not null, normal is not null).Keyword);
        output.Table([mesh.Points.Length, mesh.Cells.Count, 0], 3);
        output.Rows(mesh.Points.Length, (rows, start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                WriteValues(rows.Point(mesh.Points[point]), normal, point);
                if (color is not null)
                    WriteColor(rows, color, point, 4);
                WriteValues(rows, uv, point).Line();
            }
        });
        foreach (CellBlock block in mesh.Cells.Blocks)
            WriteFaces(block, faceColor);
        output.Flush();
    }

    private Field? ClaimColor(FieldLocation location) => Claim(location, [3, 4], OffFormat.Color, "colors", "rgb", "rgba");

    private Field? Claim(FieldLocation location, int[] widths, params string[] names)
    {
        Field? found = unwritten.Find(field => field.Location == location && widths.Contains(field.Components) &&
            names.Contains(field.Name, StringComparer.OrdinalIgnoreCase));
        unwritten.RemoveAll(field => ReferenceEquals(field, found));
        return found;
    }

    private void WriteFaces(CellBlock block, Field? color)
    {
        int first = mesh.Cells.Start(block);
        output.Rows(block.Count, (rows, start, end) =>
        {
            for (int face = start; face < end; face++)
            {
                ReadOnlySpan<int> corners = block[face];
                rows.Number(corners.Length);
                foreach (int corner in corners)
                    rows.Text(' ').Number(corner);
                if (color is not null && !double.IsNaN(color.Last[(first + face) * color.Components]))
                    WriteColor(rows, color, first + face, color.Components);
                rows.Text('\n');
            }
        });
    }

    private static Emitter WriteValues(Emitter rows, Field? field, int row)
    {
        for (int k = 0; k < field?.Components; k++)
            rows.Text(' ').Number(field.Last[(row * field.Components) + k]);
        return rows;
    }

    // Readers tell a share of 1 from one of 255 by its decimal point.
    private static void WriteColor(Emitter rows, Field color, int row, int width)
    {
        for (int k = 0; k < width; k++)
        {
            double value = k < color.Components ? color.Last[(row * color.Components) + k] : double.NaN;
            rows.Text(' ').Number(!double.IsNaN(value) ? value : color.IsInteger ? byte.MaxValue : 1);
            if (!color.IsInteger && width > 1 && value is 0 or 1 or double.NaN)
                rows.Text(".0");
        }
    }
}
