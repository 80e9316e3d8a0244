using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Remembers the <see cref="CellQuality.Summarize(Mesh)"/> of a finished mesh, which the classifier, the snapper and the host
/// all ask for. It is not for a mesh whose points are still being moved in place.
/// </summary>
internal static class KnownQuality
{
    private static readonly ConditionalWeakTable<CellList, Entry> Known = [];

    public static QualitySummary Of(Mesh mesh)
    {
        if (Find(mesh) is { } known)
            return known;
        QualitySummary summary = CellQuality.Summarize(mesh);
        Known.AddOrUpdate(mesh.Cells, new(mesh.Points, mesh.Groups, summary));
        return summary;
    }

    /// <summary>Null unless <see cref="Of"/> was asked. Groups give cells their roles, so they must be the same too.</summary>
    public static QualitySummary? Find(Mesh mesh) =>
        Known.TryGetValue(mesh.Cells, out Entry? known) && known.Points.IsSameAs(mesh.Points) &&
        known.Groups.IsSameAs(mesh.Groups)
            ? known.Summary
            : null;

    private sealed record Entry(ReadOnlyArray<Vec3> Points, ReadOnlyArray<Group> Groups, QualitySummary Summary);
}
