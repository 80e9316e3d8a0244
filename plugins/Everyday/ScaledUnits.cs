namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Tells the formats that keep a file's units, under a metadata key that ends in ".units", that the mesh has been scaled. Their
/// writers decide whether that was a conversion to another unit.
/// </summary>
internal static class ScaledUnits
{
    /// <summary>The metadata with the factor noted, if it is the same for all axes in which the mesh extends.</summary>
    public static IReadOnlyDictionary<string, string> Of(Mesh mesh, double[] scale)
    {
        if (scale is not [var first, ..] || Math.Abs(first) == 1 || scale.Any(factor => Math.Abs(factor) != Math.Abs(first)) ||
            !mesh.Metadata.Keys.Any(AreUnits) || (scale.Length == 2 && mesh.Points.Any(point => point.Z != 0)))
            return mesh.Metadata;
        return mesh.Metadata.ToDictionary(pair => pair.Key,
            pair => AreUnits(pair.Key) ? FormattableString.Invariant($"{pair.Value} *{Math.Abs(first)}") : pair.Value);
    }

    /// <summary>Whether two meshes state different units in one format, unless one has been scaled since.</summary>
    public static bool Differ(Mesh first, Mesh second) => first.Metadata.Any(own => AreUnits(own.Key) &&
        second.Metadata.TryGetValue(own.Key, out string? other) && other != own.Value && !(own.Value + other).Contains('*'));

    private static bool AreUnits(string key) => key.EndsWith(".units", StringComparison.Ordinal);
}
