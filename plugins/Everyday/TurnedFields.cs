namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Turns vectors and tensors with a mesh. Files do not say which fields those are, so the number of components decides,
/// and the user is told. Six components are a symmetric tensor in VTK's order: xx, yy, zz, xy, yz, xz.
/// </summary>
internal static class TurnedFields
{
    private static readonly string[] NoDirection = ["color", "colour", "rgb", "uv", "texture", "texcoord"];

    /// <param name="mesh">The mesh.</param>
    /// <param name="map">The whole linear map, which normals follow.</param>
    /// <param name="turn">Its rotation and reflection, which other fields follow.</param>
    /// <param name="leave">The names of fields to leave alone.</param>
    /// <param name="context">The host.</param>
    public static Field[] Of(Mesh mesh, LinearMap map, LinearMap turn, string[] leave, IStageContext context)
    {
        Array.ForEach(leave, name => mesh.FieldNamed(name));
        Field[] fields = [.. mesh.Fields];
        List<string> guessed = [];
        LinearMap forNormals = map.Inverse.Transposed;
        for (int f = 0; f < fields.Length; f++)
        {
            Field field = fields[f];
            if (!HasDirection(field) || leave.Contains(field.Name))
                continue;
            if (field.Components == 3 && field.Name.ToLowerInvariant() is "normal" or "normals")
            {
                fields[f] = Change(field, (row, _) => Put(row, (forNormals * Get(row)).Normalized() * Get(row).Length));
            }
            else if (turn != LinearMap.Identity)
            {
                fields[f] = Change(field, (row, _) => Turn(row, turn));
                guessed.Add($"'{field.Name}'");
            }
        }
        Report(guessed, context);
        return fields;
    }

    /// <summary>The same where each row of a field at some location has a rotation of its own.</summary>
    public static Field[] RowByRow(Mesh mesh, string[] leave, IStageContext context, Func<FieldLocation, int, LinearMap> turn)
    {
        Array.ForEach(leave, name => mesh.FieldNamed(name));
        bool Turns(Field field) => HasDirection(field) && !leave.Contains(field.Name);
        Report([.. mesh.Fields.Where(Turns).Select(field => $"'{field.Name}'")], context);
        return [.. mesh.Fields.Select(field =>
            Turns(field) ? Change(field, (values, row) => Turn(values, turn(field.Location, row))) : field)];
    }

    private static void Report(List<string> guessed, IStageContext context)
    {
        if (guessed.Count > 0)
            context.Warn($"turned as vectors or tensors: {string.Join(", ", guessed)}; --leave FIELD keeps a field's values");
    }

    private static bool HasDirection(Field field) =>
        field is { IsInteger: false, Components: 3 or 6 or 9, Location: not FieldLocation.Mesh, Rule: not TransferRule.Label }
        && !NoDirection.Any(word => field.Name.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static void Turn(Span<double> v, LinearMap turn)
    {
        if (v.Length == 3)
        {
            Put(v, turn * Get(v));
            return;
        }
        LinearMap tensor = v.Length == 9 ? new(Get(v), Get(v[3..]), Get(v[6..]))
            : new(new(v[0], v[3], v[5]), new(v[3], v[1], v[4]), new(v[5], v[4], v[2]));
        (Vec3 x, Vec3 y, Vec3 z) = turn * tensor * turn.Transposed;
        ReadOnlySpan<double> turned = v.Length == 9
            ? [x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z]
            : [x.X, y.Y, z.Z, x.Y, y.Z, x.Z];
        turned.CopyTo(v);
    }

    private static Field Change(Field field, Action<Span<double>, int> changeRow) => field with
    {
        Steps = [.. field.Steps.Select(step =>
        {
            double[] values = step.Reals.ToArray();
            for (int at = 0; at < values.Length; at += field.Components)
                changeRow(values.AsSpan(at, field.Components), at / field.Components);
            return step with { Reals = values };
        })],
    };

    private static Vec3 Get(ReadOnlySpan<double> row) => new(row[0], row[1], row[2]);

    private static void Put(Span<double> row, Vec3 v) => (row[0], row[1], row[2]) = v;
}
