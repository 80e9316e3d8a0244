namespace MeshHub;

/// <summary>What the user of <c>generate</c> asks for. Where several sizes apply, the least holds.</summary>
public sealed class MeshingRequest
{
    /// <summary>One edge length for everywhere. With neither this nor <see cref="Size"/>, the mesher chooses.</summary>
    public double? Length { get; init; }

    /// <summary>The edge length at each position. It may be called from many threads.</summary>
    public Func<Vec3, double>? Size { get; init; }

    /// <summary>How many edges to have for a full turn of a curved boundary; 0 to ignore curvature.</summary>
    public double EdgesPerTurn { get; init; }

    /// <summary>How many edges to have across a wall; 0 to ignore thickness.</summary>
    public double EdgesAcross { get; init; }

    /// <summary>The least length that curvature and thickness may ask for; null leaves it to the mesher.</summary>
    public double? MinSize { get; init; }

    /// <summary>Whether bodies that touch are to share their nodes there.</summary>
    public bool Conforming { get; init; }
}

/// <summary>A geometry that meshes itself to a whole <see cref="MeshingRequest"/>, and not to a size alone.</summary>
public interface IPartGeometry : IMeshableGeometry
{
    /// <summary>A first mesh. The entities may change, as when touching solids are imprinted on each other.</summary>
    Mesh Generate(MeshingRequest request, IStageContext context);
}

/// <summary>A geometry that was read from a file of facets, which <c>generate</c> can fill if they are closed.</summary>
public interface IFacetGeometry : IGeometry
{
    /// <summary>The file's name, for messages, and its mesh as it was read. Null if the geometry has no such file.</summary>
    (string Name, Mesh Facets)? Source { get; }
}

/// <summary>The strategy of <c>generate</c> that fills closed surfaces.</summary>
public interface ISurfaceFiller
{
    /// <summary>Tetrahedra inside the facets, with their boundary triangles. Messages start with the name.</summary>
    Mesh Fill(string name, Mesh facets, MeshingRequest request, IStageContext context);
}
