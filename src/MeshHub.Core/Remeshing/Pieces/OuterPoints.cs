namespace MeshHub;

/// <summary>Gives a part of a distributed mesh the bounds of the whole.</summary>
internal static class OuterPoints
{
    /// <summary>The points of the whole mesh that lie farthest along each axis, either way.</summary>
    public static Vec3[] Extremes(Mesh piece, Ranks ranks)
    {
        static Vec3[] Of(IEnumerable<Vec3> points) => !points.Any() ? [] :
        [
            points.MinBy(point => point.X), points.MinBy(point => point.Y), points.MinBy(point => point.Z),
            points.MaxBy(point => point.X), points.MaxBy(point => point.Y), points.MaxBy(point => point.Z),
        ];
        return Of(ranks.Gather(Of(piece.Points)).SelectMany(own => own));
    }

    /// <summary>
    /// A part with further points that no cell uses. With the <see cref="Extremes"/> it has the bounds of the whole mesh,
    /// which tolerances and default sizes are shares of.
    /// </summary>
    public static Mesh WithPoints(this Mesh part, Vec3[] more) => Transfer.Apply(part, new(
        Arrays.Concatenate<Vec3>([part.Points, more]), new(part.Points.Length + more.Length, part.Cells.Blocks)));
}
