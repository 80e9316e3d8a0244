namespace MeshHub;

/// <summary>
/// The places of a mesh's points on the geometry as a point field, in which form they can be cut, sent and joined. The geometry
/// itself stays: each rank has opened its own.
/// </summary>
internal static class Places
{
    public const string Name = "meshhub:places";

    public static Mesh AsField(Mesh mesh)
    {
        if (mesh.Classification is not { } on)
            return mesh;
        bool[] pending = Arrays.FlagsOf(on.Pending, mesh.Points.Length);
        double[] rows = Arrays.Allocate<double>(5L * pending.Length);
        for (int point = 0; point < pending.Length; point++)
        {
            (double u, double v) = on.PointParameters[point];
            ReadOnlySpan<double> row =
                [on.PointEntities[point], u, v, on.PointGaps.IsEmpty ? 0 : on.PointGaps[point], pending[point] ? 1 : 0];
            row.CopyTo(rows.AsSpan(5 * point));
        }
        return mesh.WithField(Field.Real(Name, FieldLocation.Point, rows, 5)) with { Classification = null };
    }

    /// <summary>The other way. All that is not about single points is taken from <paramref name="like"/>.</summary>
    public static Mesh FromField(Mesh mesh, Classification? like)
    {
        if (like is null)
            return mesh;
        ReadOnlyArray<double> rows = mesh.FieldNamed(Name).Last.Reals;
        int[] points = Arrays.Sequence(mesh.Points.Length);
        return mesh.WithoutField(Name) with
        {
            Classification = like with
            {
                PointEntities = Array.ConvertAll(points, point => (int)rows[5 * point]),
                PointParameters = Array.ConvertAll(points, point => new UV(rows[(5 * point) + 1], rows[(5 * point) + 2])),
                PointGaps = Array.ConvertAll(points, point => (float)rows[(5 * point) + 3]),
                Pending = Array.FindAll(points, point => rows[(5 * point) + 4] > 0),
            },
        };
    }

    /// <summary>Takes away a field that was added only to travel with the mesh.</summary>
    public static Mesh WithoutField(this Mesh mesh, string name) =>
        mesh with { Fields = [.. mesh.Fields.Where(field => field.Name != name)] };
}
