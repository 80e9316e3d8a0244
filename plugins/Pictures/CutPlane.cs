namespace MeshHub.Plugins.Pictures;

/// <summary>The plane where <c>Normal · p = Offset</c>; <see cref="Look.CutOf"/> fills in a missing offset.</summary>
internal sealed record CutPlane(Vec3 Normal, double? Offset)
{
    /// <summary>The axis that the normal runs along, if any.</summary>
    public int? Axis => Normal switch { (_, 0, 0) => 0, (0, _, 0) => 1, (0, 0, _) => 2, _ => null };

    public static CutPlane? Parse(string text)
    {
        string[] sides = text.ToLowerInvariant().Split('=', StringSplitOptions.TrimEntries);
        Vec3 normal = sides[0].Split(',') switch
        {
            ["x"] => new(1, 0, 0),
            ["y"] => new(0, 1, 0),
            ["z"] => new(0, 0, 1),
            [var x, var y, var z] => new(Words.Number(x), Words.Number(y), Words.Number(z)),
            _ => default,
        };
        double? offset = sides.Length > 1 ? Words.Number(sides[1]) : null;
        return sides.Length <= 2 && normal.IsFinite && normal.Length > 0 && double.IsFinite(offset ?? 0)
            ? new(normal, offset)
            : null;
    }

    /// <summary>
    /// 0 for each cell that stays, and -1 for each whose centre is on the eye's side. Cells stay whole, to show their shapes.
    /// </summary>
    public int[] Zones(Mesh mesh, Vec3 eye)
    {
        double offset = Offset!.Value, side = Normal.Dot(eye) < 0 ? -1 : 1;
        int[] zones = new int[mesh.Cells.Count];
        Work.ForRanges(zones.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                zones[cell] = side * (Normal.Dot(mesh.Center(cell)) - offset) > 0 ? -1 : 0;
        });
        return zones;
    }
}
