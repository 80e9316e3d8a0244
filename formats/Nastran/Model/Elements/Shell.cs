namespace MeshHub.Formats.Nastran;

/// <summary>
/// The material angle, offset and corner thicknesses of a shell. The angle is measured from the element's first edge, so a
/// child needs its own to keep the direction, even where the parent's is blank.
/// </summary>
internal sealed class Shell : ITail
{
    private readonly Entry entry;
    private readonly ElementCard parent;
    private readonly int cell;
    private readonly Vec3? direction;
    private readonly double[]? thicknesses;

    public Shell(BulkIndex index, int cell, Properties properties, long property)
    {
        (entry, parent, this.cell) = (index.EntryOf(cell), index.CardOf(cell), cell);
        (int angle, int flag, int first) = FieldsOf(parent);
        if (entry.Every(1, parent.Tail).Any(at => at != angle && at != angle + 1 && at != flag &&
            (at < first || at >= first + parent.Corners) && entry[at] != "0"))
            throw new UnknownMeaningException("has fields after its grids that MeshHub cannot hand on");
        bool matters = properties.HasDirection(property);
        if (!entry.IsInt(angle) && (matters || entry.Real(angle) != 0))
        {
            (Vec3 x, Vec3 y) = AxesOf(parent, Arrays.Gather(index.Source.Points, index.Source.Cells.Corners(cell).ToArray()));
            (double sin, double cos) = double.SinCosPi(entry.Real(angle) / 180);
            direction = (cos * x) + (sin * y);
        }
        if (Enumerable.Range(first, parent.Corners).Any(entry.Has))
        {
            thicknesses = [.. Enumerable.Range(first, parent.Corners).Select(at =>
                entry.Has(at) ? entry.Real(at) : entry.Int(flag) == 1 ? 1 : properties.ThicknessOf(property))];
        }
        Statement = thicknesses?.Distinct().Count() > 1 ? entry
            : (entry.IsInt(angle) ? entry[angle] : "", matters ? Line(direction ?? default) : default,
                entry[angle + 1], entry[flag], thicknesses?[0]);
    }

    public object Statement { get; }

    public void Fill(Datum[] fields, ElementCard card, int child, Draft draft)
    {
        (int oldAngle, int oldFlag, _) = FieldsOf(parent);
        (int angle, int flag, int first) = FieldsOf(card);
        int[] corners = draft.Mesh.Cells.Corners(child).ToArray();
        (fields[angle], fields[angle + 1], fields[flag]) = (entry[oldAngle], entry[oldAngle + 1], entry[oldFlag]);
        if (direction is { } along)
        {
            (Vec3 x, Vec3 y) = AxesOf(card, Array.ConvertAll(corners, draft.InSource));
            double degrees = Math.Round(double.Atan2Pi(along.Dot(y), along.Dot(x)) * 180, 9);
            fields[angle] = degrees == 0 && !entry.Has(oldAngle) ? default(Datum) : degrees;
        }
        for (int k = 0; thicknesses is not null && k < corners.Length; k++)
            fields[first + k] = draft.Between(corners[k], cell, draft.Now.Source.Cells.Corners(cell).ToArray(), thicknesses);
    }

    // The offset follows the angle.
    private static (int Angle, int Flag, int FirstThickness) FieldsOf(ElementCard card) =>
        (card.AngleField, card.Name switch { "CQUAD8" => 16, "CTRIA6" => 13, _ => 9 }, 10);

    // A CQUAD8 measures from its first line of constant parameter, which is taken at its middle.
    private static (Vec3 X, Vec3 Y) AxesOf(ElementCard card, Vec3[] corners)
    {
        Vec3 normal = Polygon.Normal(corners), edge = corners[1] - corners[0];
        Vec3 y = normal.Cross(card.Name == "CQUAD8" ? edge + corners[2] - corners[3] : edge).Normalized();
        return y.IsFinite && y != default ? (y.Cross(normal), y)
            : throw new UnknownMeaningException("is flat, and so has no axes");
    }

    // The same for a direction and its opposite, and for those that differ only by the rounding of a deck.
    private static Vec3 Line(Vec3 along)
    {
        along = along.Dot(new(1, Math.E, Math.PI * Math.PI)) < 0 ? -along : along;
        return new(Math.Round(along.X, 4) + 0.0, Math.Round(along.Y, 4) + 0.0, Math.Round(along.Z, 4) + 0.0);
    }
}
