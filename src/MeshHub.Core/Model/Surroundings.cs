namespace MeshHub;

/// <summary>
/// What an edit of one piece needs to know of the whole mesh. On its own a piece cannot tell its seams from the boundary.
/// </summary>
/// <param name="Mesh">
/// The piece's points and cells, followed by the other pieces' cells around those of its points that are on the geometry
/// or in a group. Around such a point, then, a free side is truly free.
/// </param>
/// <param name="Bounds">The bounds of the whole mesh.</param>
/// <param name="LeastQuality">The least quality in the whole mesh, if it has a geometry.</param>
internal sealed record Surroundings(Mesh Mesh, Box Bounds, double LeastQuality);
