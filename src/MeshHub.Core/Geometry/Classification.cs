namespace MeshHub;

/// <summary>Where a mesh's boundary lies on a geometry.</summary>
/// <param name="Geometry">The geometry.</param>
/// <param name="PointEntities">For each point, the entity of lowest dimension that it lies on, or -1.</param>
/// <param name="PointParameters">Each classified point's parameters on that entity.</param>
public sealed record Classification(IGeometry Geometry, ReadOnlyArray<int> PointEntities, ReadOnlyArray<UV> PointParameters);
