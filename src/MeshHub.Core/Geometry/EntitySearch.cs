using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Gathers questions to a geometry so that each entity is asked once, since a call may cross to another process.
/// </summary>
internal static class EntitySearch
{
    /// <summary>
    /// For each position, the closest place on any of its candidate entities; entity -1 where there is none. With
    /// <paramref name="cost"/>, the place of least finite cost. Among equals the first entity wins.
    /// </summary>
    public static Placement[] Nearest(
        IGeometry geometry, ReadOnlySpan<Vec3> positions, Action<int, List<int>> candidates, Func<int, Vec3, double>? cost = null)
    {
        List<int> askers = [], asked = [], found = [];
        var best = new Placement[positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            best[i] = new(-1, default, positions[i]);
            found.Clear();
            candidates(i, found);
            foreach (int entity in found)
            {
                askers.Add(i);
                asked.Add(entity);
            }
        }

        double[] least = Arrays.Filled(positions.Length, double.PositiveInfinity);
        IndexLists byEntity = IndexLists.ByKey(CollectionsMarshal.AsSpan(asked), geometry.Entities.Count);
        for (int entity = 0; entity < byEntity.Count; entity++)
        {
            ReadOnlySpan<int> rows = byEntity[entity];
            if (rows.IsEmpty)
                continue;
            Work.ThrowIfCancelled();
            Vec3[] from = new Vec3[rows.Length], to = new Vec3[rows.Length];
            var parameters = new UV[rows.Length];
            for (int k = 0; k < rows.Length; k++)
                from[k] = positions[askers[rows[k]]];
            geometry.Project(entity, from, parameters, to);
            for (int k = 0; k < rows.Length; k++)
            {
                int i = askers[rows[k]];
                double value = cost?.Invoke(i, to[k]) ?? (to[k] - from[k]).Length;
                if (value < least[i])
                    (least[i], best[i]) = (value, new(entity, parameters[k], to[k]));
            }
        }
        return best;
    }

    /// <summary>Calls <paramref name="action"/> with each entity that occurs, and the rows that have it.</summary>
    public static void ByEntity(IGeometry geometry, ReadOnlySpan<int> entities, Action<int, int[]> action)
    {
        IndexLists rows = IndexLists.ByKey(entities, geometry.Entities.Count);
        for (int entity = 0; entity < rows.Count; entity++)
        {
            if (!rows[entity].IsEmpty)
                action(entity, rows[entity].ToArray());
        }
    }

    /// <summary>The places of some classified points.</summary>
    public static Vec3[] Evaluate(IGeometry geometry, ReadOnlyArray<int> entities, ReadOnlyArray<UV> parameters, int[] points)
    {
        var positions = new Vec3[points.Length];
        ByEntity(geometry, Array.ConvertAll(points, point => entities[point]), (entity, rows) =>
        {
            var at = new UV[rows.Length];
            var found = new Vec3[rows.Length];
            for (int k = 0; k < rows.Length; k++)
                at[k] = parameters[points[rows[k]]];
            geometry.Evaluate(entity, at, found);
            for (int k = 0; k < rows.Length; k++)
                positions[rows[k]] = found[k];
        });
        return positions;
    }
}
