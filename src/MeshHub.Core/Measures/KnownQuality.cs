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
        // Groups give cells their roles, and those change how they are judged.
        if (Known.TryGetValue(mesh.Cells, out Entry? known) &&
            known.Points.IsSameAs(mesh.Points) && known.Groups.IsSameAs(mesh.Groups))
            return known.Summary;
        QualitySummary summary = CellQuality.Summarize(mesh);
        Known.AddOrUpdate(mesh.Cells, new(mesh.Points, mesh.Groups, summary));
        return summary;
    }

    private sealed record Entry(ReadOnlyArray<Vec3> Points, ReadOnlyArray<Group> Groups, QualitySummary Summary);
}
