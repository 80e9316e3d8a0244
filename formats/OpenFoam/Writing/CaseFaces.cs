namespace MeshHub.Formats.OpenFoam;

/// <summary>The cells and faces of one polyMesh, before any extrusion: a whole mesh, or one rank's subdomain.</summary>
/// <param name="Mesh">The mesh, with the points of the faces.</param>
/// <param name="Body">For each cell of the file, its index in the mesh.</param>
/// <param name="Faces">The faces.</param>
/// <param name="InnerCount">The number of faces between two cells, which come first.</param>
/// <param name="Sets">The groups of faces.</param>
/// <param name="CellZones">For each of the mesh's groups, its cells in the file; null if it is no group of such cells.</param>
internal sealed record CaseFaces(Mesh Mesh, int[] Body, FaceMesh Faces, int InnerCount, List<FaceSet> Sets, int[]?[] CellZones)
{
    /// <summary>In a subdomain, the rank across each of the last inner faces, whose second cell is there.</summary>
    public int[] Across { get; init; } = [];

    public static CaseFaces Of(FacesFromCells listed) =>
        new(listed.Mesh, listed.Body, listed.Faces, listed.InnerCount, listed.Sets,
            [.. listed.Mesh.Groups.Select(listed.CellsOf)]);
}
