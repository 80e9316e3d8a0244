public sealed record __Name__Options
{
    [Option("The point to measure from.")]
    public Vec3 Origin { get; init; }
}

[Stage("__name__", "Write each point's distance from an origin to the field 'radius'.",
    Example = "meshhub __name__ box.msh out.vtu --origin 1,0,0")]
public sealed class __Name__Stage(__Name__Options options) : IStage
{
    // To change points or cells, describe a MeshEdit and return context.Apply(mesh, edit).
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        double[] radii = [.. mesh.Points.Select(point => (point - options.Origin).Length)];
        context.Note("largest radius", radii.DefaultIfEmpty().Max());
        return mesh.WithField(Field.Real("radius", FieldLocation.Point, radii));
    }
}
