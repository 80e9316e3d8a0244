using System.Runtime.CompilerServices;

namespace MeshHub.Hosting;

/// <summary>Some vertices that are off the geometry. In a distributed run, all ranks take part in finding them.</summary>
/// <param name="Points">Those of this rank's mesh.</param>
/// <param name="Count">How many the whole mesh has.</param>
/// <param name="Distance">The largest of their distances.</param>
/// <param name="Worst">Where that is.</param>
internal sealed record Strays(int[] Points, long Count, double Distance, Vec3 Worst)
{
    // A stage's summary and each output ask about the same mesh.
    private static readonly ConditionalWeakTable<Classification, Classification> Measurements = [];

    /// <summary>Notes that a classification has just been made by position, and so needs no second look.</summary>
    public static void Trust(Classification on) => Measurements.AddOrUpdate(on, on);

    /// <summary>Those that <c>check</c> finds.</summary>
    public static Strays Of(Mesh mesh) => Among(mesh, Measured(mesh), _ => true);

    /// <summary>How many of those are on faces that taking a part has laid open, and so were never meant to be on it.</summary>
    public static long CountOnCut(Mesh mesh) => mesh.Classification is { IsCut: true } on
        ? Among(mesh, Measured(mesh),
            point => on.PointEntities[point] < 0 && (on.PointGaps.IsEmpty || on.PointGaps[point] == 0)).Count
        : 0;

    /// <summary>Those that the run could not put on the geometry, and that <c>check</c> takes for no part of it.</summary>
    public static Strays Unseen(Mesh mesh)
    {
        Classification seen = Measured(mesh);
        return Among(mesh, mesh.Classification!, point => seen.PointEntities[point] < 0 && seen.PointGaps[point] == 0);
    }

    /// <summary>The count, the distance and the place, with <paramref name="what"/> after the subject.</summary>
    public string Describe(string what) =>
        $"{Count:N0} boundary {(Count == 1 ? "vertex is" : "vertices are")} {what}, by up to {Distance:G3} at {Worst}";

    private static Strays Among(Mesh mesh, Classification on, Predicate<int> counts)
    {
        int[] points = Array.FindAll(on.FindOff().Points, counts);
        int worst = points.Length > 0 ? points.MaxBy(point => on.PointGaps[point]) : -1;
        (long Count, double Distance, Vec3 Worst) own = worst < 0
            ? default
            : (points.Count(point => mesh.Piece?.Owns(point) != false), on.PointGaps[worst], mesh.Points[worst]);
        var all = mesh.Piece is { } piece ? Array.ConvertAll(piece.Ranks.Gather(own), one => one[0]) : [own];
        var farthest = all.MaxBy(one => one.Distance);
        return new(points, all.Sum(one => one.Count), farthest.Distance, farthest.Worst);
    }

    // The snapper knows how far a vertex is from the place meant for it, which may not be the nearest, and it knows nothing of
    // faces that were laid open. So wherever there has been trouble, the mesh is measured afresh, as 'check' does.
    private static Classification Measured(Mesh mesh)
    {
        Classification on = mesh.Classification!;
        bool Anywhere(bool holds) => mesh.Piece?.Ranks.Any(holds) ?? holds;
        if (!Anywhere(on.IsInDoubt || (on.IsCut && !on.Geometry.IsPartial) || on.FindOff().Points.Length > 0))
            return on;
        if (!Anywhere(!Measurements.TryGetValue(on, out Classification? seen)))
            return seen!;
        seen = mesh.Piece is null ? GeometryFit.Of(mesh, on.Geometry, on.Reach).Mesh.Classification! : PieceFit.Measure(mesh);
        Measurements.AddOrUpdate(on, seen);
        return seen;
    }
}
