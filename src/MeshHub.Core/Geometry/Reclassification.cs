namespace MeshHub;

/// <summary>For a stage whose result has a boundary that no edit can derive from the old one.</summary>
public static class Reclassification
{
    /// <summary>
    /// The mesh classified afresh against the geometry of an earlier classification, under the same options of the run; or
    /// null if it does not fit. No vertex moves.
    /// </summary>
    public static Mesh? Of(Mesh mesh, Classification earlier) =>
        GeometryFit.Of(mesh, earlier.Geometry, earlier.Reach) is { Misfit: null, Units: null, Mesh: var found }
            ? found with { Classification = found.Classification! with { IsNested = earlier.IsNested } }
            : null;

    /// <summary>The mesh with a note that some of its boundary rightly lies on no entity, as the faces of a crack do.</summary>
    public static Mesh AsPartial(Mesh mesh) =>
        mesh.Classification is { } on ? mesh with { Classification = on with { IsCut = true } } : mesh;
}
