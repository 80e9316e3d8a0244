namespace MeshHub.Hosting;

/// <summary>Lets a geometry outlive the run that asks for it. The keeper closes it, and the run does not.</summary>
internal interface IGeometryKeeper
{
    /// <summary>The run's geometry: one that is open already, or else the one that <paramref name="open"/> gives.</summary>
    /// <param name="mesh">As for <see cref="IGeometryAdapter.Open"/>.</param>
    /// <param name="open">Has the adapter open it for a mesh.</param>
    IGeometry Open(Func<Mesh>? mesh, Func<Func<Mesh>?, IGeometry> open);
}
