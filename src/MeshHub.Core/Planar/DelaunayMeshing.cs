using MeshHub.Planar;

namespace MeshHub;

/// <summary>A smooth curve of an outline. Curves may meet only at their ends, and there to the bit.</summary>
/// <param name="At">The position at a parameter.</param>
/// <param name="Samples">Ascending parameters from the start to the end, between which the curve is nearly straight.</param>
public sealed record OutlineCurve(Func<double, Vec3> At, ReadOnlyArray<double> Samples);

/// <summary>Quality triangles in a plane, by constrained Delaunay triangulation and refinement with exact predicates.</summary>
public static class DelaunayMeshing
{
    /// <summary>
    /// Fills the areas that curves enclose with triangles, and lays line cells along the curves that border them. In
    /// <see cref="Mesh.CellEntities"/> a line has its curve's index plus one, and a triangle its area's number from 1.
    /// </summary>
    /// <param name="curves">The outline, in one plane.</param>
    /// <param name="size">The edge length wanted; null follows the size of the part. Small features get shorter edges.</param>
    /// <param name="fillHoles">Whether to fill every area. Otherwise those behind an even number of curves are holes.</param>
    /// <param name="context">The running stage's context.</param>
    public static Mesh Fill(
        IReadOnlyList<OutlineCurve> curves, Func<Vec3, double>? size, bool fillHoles, IStageContext context) =>
        new OutlineMesher(new(curves), fillHoles, context).Run(size);

    /// <summary>
    /// Inserts points into a planar mesh until the triangles over the selected ones have half their area, and no new triangle
    /// has an angle under <paramref name="minAngle"/> degrees, except at sharper corners. Boundaries and interfaces stay.
    /// </summary>
    public static MeshEdit Refine(RefinementRequest request, double minAngle) => new MeshRefinement(request).Run(minAngle);
}
