namespace MeshHub;

/// <summary>Opens one kind of geometry.</summary>
public interface IGeometryAdapter
{
    /// <summary>Opens the value of <c>--geometry</c>: a path, or a text that starts with one of the adapter's words.</summary>
    /// <param name="source">The path or text.</param>
    /// <param name="mesh">
    /// Gives the run's mesh, waiting until it is read; null where the mesh is to be made from the geometry.
    /// </param>
    /// <param name="context">The host.</param>
    IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context);
}

/// <summary>A geometry that can make a first mesh of itself, for <c>generate</c>.</summary>
public interface IMeshableGeometry : IGeometry
{
    /// <summary>
    /// A mesh whose edges are about as long as <paramref name="size"/> says; null leaves the size to the geometry.
    /// </summary>
    Mesh Generate(Func<Vec3, double>? size, IStageContext context);

    /// <summary>The same with one length everywhere, which may be much quicker.</summary>
    Mesh Generate(double size, IStageContext context) => Generate(_ => size, context);
}
