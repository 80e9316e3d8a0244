namespace MeshHub.Tests.Geometry;

/// <summary>Meshes of round shapes, and what the geometry tests measure on them.</summary>
internal static class Curves
{
    public const string UnitSphere = "sphere(radius=1)", UnitCircle = "circle(radius=1)";

    /// <summary>A mesh of the unit square or cube, blown up into the unit disc or ball.</summary>
    public static Mesh Inflated(this Mesh mesh) => mesh.Moved(point =>
    {
        Vec3 p = (2 * point) - new Vec3(1, 1, mesh.Dimension - 2);
        double depth = Math.Max(Math.Abs(p.X), Math.Max(Math.Abs(p.Y), Math.Abs(p.Z)));
        return depth == 0 ? p : p * (1 - depth + (depth * depth / p.Length));
    });

    public static Pipeline On(this Mesh mesh, string geometry, params Setting[] more) =>
        Pipeline.From(mesh) with { Settings = [new("geometry", geometry), .. more] };

    public static Pipeline Refined(this Pipeline pipeline, int levels = 1) =>
        pipeline.Then("refine", new Setting("levels", $"{levels}"));

    public static RunResult Run(this Pipeline pipeline) => Product.Host.Run(pipeline);

    /// <summary>The positions of the nodes on the boundary, mid-nodes among them.</summary>
    public static Vec3[] BoundaryNodes(this Mesh mesh)
    {
        var mid = new MidNodes(mesh.Cells);
        return [.. mesh.Points.Where((_, point) => mesh.Cells.IsOnBoundary(mid.ToCorners([point])))];
    }

    public static double OffUnitSphere(this Mesh mesh) => mesh.BoundaryNodes().Max(p => Math.Abs(p.Length - 1));

    /// <summary>How far the nodes around the bore of the block are from its radius.</summary>
    public static double OffBore(this Mesh mesh) =>
        mesh.BoundaryNodes().Select(p => Math.Abs(double.Hypot(p.X - 0.5, p.Y - 0.5) - 0.2))
        .Zip(mesh.BoundaryNodes()).Where(pair => pair.First < (pair.Second.Z is > 1e-6 and < 1 - 1e-6 ? 0.1 : 0.008))
        .Max(pair => pair.First);

    public static double LeastQuality(this Mesh mesh) => CellQuality.Summarize(mesh).Least;
}
