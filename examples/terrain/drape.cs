// A one-file stage that moves points: it lifts the floor of a box onto a terrain, and leaves the ceiling flat.

public sealed record DrapeOptions
{
    [Option("The height of the ground at x and y.")]
    public required IExpression Ground { get; init; }
}

[Stage("drape", "Lift the floor of a box onto a terrain.")]
public sealed class DrapeStage(DrapeOptions options) : IStage
{
    // From 0 at the ground to 1 at the ceiling. Refinement interpolates it, so a second drape places the new points too.
    private const string Layer = "layer";

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        (Vec3 low, Vec3 high) = Box.Of(mesh.Points);
        if (mesh.Fields.All(field => field.Name != Layer))
            mesh = mesh.WithField(
                Field.Real(Layer, FieldLocation.Point, [.. mesh.Points.Select(p => (p.Z - low.Z) / (high.Z - low.Z))]));

        FieldStep layer = mesh.FieldNamed(Layer).Last;
        double[] ground = options.Ground.OnPoints(mesh);
        Vec3[] points =
            [.. mesh.Points.Select((point, i) => point with { Z = (layer[i] * high.Z) + ((1 - layer[i]) * ground[i]) })];
        return context.Apply(mesh, new MeshEdit(points, mesh.Cells));
    }
}
