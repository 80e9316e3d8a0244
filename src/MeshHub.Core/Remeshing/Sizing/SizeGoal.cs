namespace MeshHub;

/// <summary>The edge lengths that <see cref="Remesher.Adapt"/> aims at. Where several are given, the shortest holds.</summary>
public sealed record SizeGoal
{
    /// <summary>The length at any position. It is called from many threads.</summary>
    public Func<Vec3, double>? Size { get; init; }

    /// <summary>
    /// A field on the mesh's points that asks for length 1 when it measures an edge: 6 components (xx, yy, zz, xy, yz, xz),
    /// 9 (row by row), or in the xy plane 3 (xx, xy, yy) or 4. With one component it is the length itself.
    /// </summary>
    public Field? Metric { get; init; }

    /// <summary>How many edges to have for a full turn of a curved boundary; 0 to ignore curvature.</summary>
    public double EdgesPerTurn { get; init; }

    /// <summary>The most that the length may grow from one edge to the next. Above 1.</summary>
    public double Gradation { get; init; } = 1.5;

    /// <summary>The least length, whatever the others say.</summary>
    public double MinSize { get; init; }

    /// <summary>The greatest length.</summary>
    public double MaxSize { get; init; } = double.PositiveInfinity;

    /// <summary>The mesh that <see cref="Metric"/> is on, if that is an earlier one than is adapted.</summary>
    internal Mesh? Source { get; init; }
}
