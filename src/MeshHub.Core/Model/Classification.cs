using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>A place on a geometry.</summary>
/// <param name="Entity">The entity, or -1 for a place that is on none.</param>
/// <param name="Parameters">The parameters on it.</param>
/// <param name="Position">The position.</param>
public readonly record struct Placement(int Entity, UV Parameters, Vec3 Position);

/// <summary>A repaired mesh, and the one with a history that the run would have made without any repair.</summary>
/// <remarks>Where holes were opened, <paramref name="Opened"/> is the mesh whose history starts after that.</remarks>
internal sealed record RepairRecord(Mesh Repaired, Once<Mesh> Nested, Once<Mesh>? Opened = null);

/// <summary>
/// Where a mesh's boundary lies on a geometry. Only vertices are recorded. The entities of edges and faces are derived
/// from them, so that those are right after any edit.
/// </summary>
/// <param name="Geometry">The geometry.</param>
/// <param name="PointEntities">For each point, the entity of lowest dimension that it lies on, or -1.</param>
/// <param name="PointParameters">Each classified point's parameters on that entity.</param>
public sealed record Classification(IGeometry Geometry, ReadOnlyArray<int> PointEntities, ReadOnlyArray<UV> PointParameters)
{
    /// <summary>How far each point is from its place; 0 for one that is there. Empty when all are.</summary>
    public ReadOnlyArray<float> PointGaps { get; init; }

    /// <summary>The points that the snapper is yet to bring to their place, ascending.</summary>
    internal ReadOnlyArray<int> Pending { get; init; }

    /// <summary>The entities that run through the inside of the mesh with no group to mark them.</summary>
    internal ReadOnlyArray<int> Buried { get; init; }

    /// <summary>The middles of the edges that pinch a hole shut in the input, and have not been opened.</summary>
    internal ReadOnlyArray<Vec3> Pinches { get; init; }

    /// <summary>The least quality of the mesh as it was classified, which the snapper measures its damage by.</summary>
    internal double FirstQuality { get; init; } = 1;

    /// <summary>How many edits the snapper has followed.</summary>
    internal int Snaps { get; init; }

    /// <summary>The quality that snapping takes no cell below, where a repair has set it in place of the usual rule.</summary>
    internal double? Floor { get; init; }

    /// <summary>In a patch under repair, the positions of the points that have to stay as they are.</summary>
    internal IReadOnlySet<Vec3>? Pinned { get; init; }

    /// <summary>Why the last repair has left vertices off the geometry, in words for the user.</summary>
    internal string? Obstacle { get; init; }

    /// <summary>Whether no cell may be split, collapsed or flipped to let a vertex reach the geometry.</summary>
    internal bool IsNested { get; init; }

    /// <summary>
    /// Whether cells were repaired, or an edit met boundary faces that lie on no one surface. The gaps may then miss a vertex
    /// that classifying the mesh afresh finds off.
    /// </summary>
    internal bool IsInDoubt { get; init; }

    /// <summary>The repair that ended the mesh's refinement history, if one did.</summary>
    internal RepairRecord? Repair { get; init; }

    /// <summary>How far the user allows a vertex to be from its entity, if they said.</summary>
    internal double? Reach { get; init; }

    /// <summary>Whether cells have been taken out of the mesh since it was classified.</summary>
    internal bool IsCut { get; init; }

    /// <summary>Whether some of the boundary may rightly lie on no entity.</summary>
    internal bool IsPartial => IsCut || Geometry.IsPartial;

    internal EntityGraph Graph => EntityGraph.Of(Geometry);

    /// <summary>0, 1 or 2 for a point on a corner, curve or surface; 3 for any other.</summary>
    public int DimensionOf(int point) => PointEntities[point] < 0 ? 3 : Geometry.Entities[PointEntities[point]].Dimension;

    internal bool IsPinned(Vec3 position) => Pinned?.Contains(position) == true;

    /// <summary>Whether all the points lie on an entity or on its boundary.</summary>
    internal bool LieOn(int entity, params ReadOnlySpan<int> points) => Graph.Holds(entity, PointEntities, points);

    /// <summary>The points that are off the geometry, ascending, and the largest of their distances.</summary>
    public (int[] Points, double Distance) FindOff()
    {
        List<int> points = [];
        double largest = 0;

        // Nearly every gap is zero, and zero bits are passed over quickly.
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(PointGaps.Span);
        for (int point = 0; bits[point..].IndexOfAnyExcept(0) is >= 0 and var skipped; point++)
        {
            if (PointGaps[point += skipped] <= 0)
                continue;
            points.Add(point);
            largest = Math.Max(largest, PointGaps[point]);
        }
        return ([.. points], largest);
    }
}
