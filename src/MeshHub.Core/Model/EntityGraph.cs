using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Which entities of a geometry bound which, and which are near a position. Derived once for each geometry.</summary>
internal sealed class EntityGraph
{
    private const int Samples = 16;
    private static readonly ConditionalWeakTable<IGeometry, EntityGraph> Known = [];
    private readonly IndexLists above;
    private readonly List<int> bounded = [], unbounded = [];
    private readonly BoxTree tree;
    private readonly Lazy<bool[]> winding;

    private EntityGraph(IGeometry geometry)
    {
        Entities = [.. geometry.Entities];
        var holders = new List<int>[Entities.Length];
        for (int e = 0; e < Entities.Length; e++)
            holders[e] = [];
        for (int e = 0; e < Entities.Length; e++)
        {
            Enter(e, e, holders);
            (double.IsFinite(Entities[e].Bounds.Diagonal) ? bounded : unbounded).Add(e);
            Bounds = Bounds.Including(Entities[e].Bounds);
            Dimension = Math.Max(Dimension, Entities[e].Dimension);
        }
        var lists = new IndexListsBuilder();
        foreach (List<int> list in holders)
            lists.Add([.. list]);
        above = lists.Build();
        tree = new(bounded.Count, i => Entities[bounded[i]].Bounds);
        winding = new(() => [.. Entities.Select((_, entity) => Winds(geometry, entity))]);
    }

    public GeometryEntity[] Entities { get; }

    public Box Bounds { get; } = Box.Empty;

    /// <summary>The highest dimension of any entity.</summary>
    public int Dimension { get; }

    /// <summary>For each entity, whether it is a curve that is neither a line nor an arc.</summary>
    public ReadOnlyArray<bool> Winding => winding.Value;

    public static EntityGraph Of(IGeometry geometry) => Known.GetValue(geometry, static geometry => new(geometry));

    /// <summary>An entity and all that it bounds, ascending.</summary>
    public ReadOnlySpan<int> Above(int entity) => above[entity];

    /// <summary>Whether all the points lie on an entity or on its boundary.</summary>
    public bool Holds(int entity, ReadOnlySpan<int> pointEntities, ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (pointEntities[point] != entity && (pointEntities[point] < 0 || !above[pointEntities[point]].Contains(entity)))
                return false;
        }
        return true;
    }

    /// <summary>Fills the list with the entities of one dimension that hold all the points.</summary>
    public void Common(int dimension, ReadOnlySpan<int> pointEntities, ReadOnlySpan<int> points, List<int> found)
    {
        found.Clear();
        foreach (int entity in pointEntities[points[0]] < 0 ? default : above[pointEntities[points[0]]])
        {
            if (Entities[entity].Dimension == dimension && Holds(entity, pointEntities, points))
                found.Add(entity);
        }
    }

    /// <summary>Fills the list with the entities of one dimension whose boxes come within reach of a position.</summary>
    public void Near(int dimension, Vec3 position, double reach, List<int> found)
    {
        tree.Candidates(new Box(position, position).Grown(reach), found);
        int kept = 0;
        for (int k = 0; k < found.Count; k++)
        {
            int entity = bounded[found[k]];
            if (Entities[entity].Dimension == dimension && Entities[entity].Bounds.DistanceSquared(position) <= reach * reach)
                found[kept++] = entity;
        }
        found.RemoveRange(kept, found.Count - kept);
        foreach (int entity in unbounded)
        {
            if (Entities[entity].Dimension == dimension)
                found.Add(entity);
        }
    }

    private void Enter(int entity, int holder, List<int>[] holders)
    {
        if (holders[entity] is [.., var last] && last == holder)
            return;
        holders[entity].Add(holder);
        foreach (int lower in Entities[entity].Boundary)
            Enter(lower, holder, holders);
    }

    // Equal steps along a line or an arc have equal second differences.
    private static bool Winds(IGeometry geometry, int entity)
    {
        if (geometry.Entities[entity] is not { Dimension: 1, IsPiecewise: false } curve)
            return false;
        var x = new Vec3[Samples + 1];
        geometry.Evaluate(entity, [.. x.Select((_, k) => new UV(double.Lerp(curve.Min.U, curve.Max.U, (double)k / Samples)))], x);
        double[] bends = [.. Enumerable.Range(1, Samples - 1).Select(k => (x[k - 1] - (2 * x[k]) + x[k + 1]).Length)];
        return bends.Max() - bends.Min() > 1e-6 * curve.Bounds.Diagonal;
    }
}
