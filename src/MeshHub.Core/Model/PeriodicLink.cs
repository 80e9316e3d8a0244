namespace MeshHub;

/// <summary>Pairs the points of one model entity with their originals on another.</summary>
/// <param name="Dimension">The dimension of both entities.</param>
/// <param name="Entity">The tag of the copy.</param>
/// <param name="MasterEntity">The tag of the original.</param>
/// <param name="Points">The points on the copy.</param>
/// <param name="MasterPoints">The original of each.</param>
/// <param name="Affine">The 4 by 4 map from original to copy, row by row; empty when not known.</param>
public sealed record PeriodicLink(
    int Dimension,
    int Entity,
    int MasterEntity,
    ReadOnlyArray<int> Points,
    ReadOnlyArray<int> MasterPoints,
    ReadOnlyArray<double> Affine = default);
