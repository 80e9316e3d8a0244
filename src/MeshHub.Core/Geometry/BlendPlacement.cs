using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Places blends of a classified mesh's points on the geometry: the parents' parameters are expressed on the blend's
/// entity, averaged and evaluated (Ravichandran and Shephard, section 4).
/// </summary>
/// <remarks>
/// The mean goes the short way round a seam. Where it lands to one side of the straight blend, as near a pole or on an
/// unevenly parametrised spline, it is walked to the foot of the perpendicular. Projection is the last resort.
/// </remarks>
internal sealed class BlendPlacement(Mesh mesh, Func<BoundaryMap> boundary, Parentage blends)
{
    // A mean of parameters stands if it is within this share of the parents' extent from the foot of the perpendicular.
    private const double Drift = 0.02;
    private const double NoWeight = 1e-12;

    private readonly Classification on = mesh.Classification!;
    private readonly EntityGraph graph = mesh.Classification!.Graph;
    private readonly Placement[] places = new Placement[blends.Count];
    private readonly double[] extents = new double[blends.Count];
    private readonly List<int> strays = [];
    private BoundaryMap? map;

    /// <summary>
    /// Tells, for a row whose parents span no face of the mesh, whether its child is on the boundary all the same.
    /// </summary>
    public Func<int, bool>? IsOutside { get; init; }

    /// <summary>After <see cref="Run"/>: see <see cref="BoundaryMap.HasOddFaces"/>.</summary>
    public bool MetOddFaces => map?.HasOddFaces == true;

    /// <summary>
    /// The place of each blend. <paramref name="kept"/> has the point that slides in each row, or -1 for a new one.
    /// </summary>
    public Placement[] Run(ReadOnlySpan<int> kept)
    {
        int[] byParameter = ChooseEntities(kept);
        EntitySearch.ByEntity(on.Geometry, byParameter, PlaceByParameter);
        ProjectStrays();
        return places;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ChooseEntities(ReadOnlySpan<int> kept)
    {
        int[] byParameter = Arrays.Filled(blends.Count, -1), buffer = new int[16];
        List<int> common = [];
        for (int row = 0; row < blends.Count; row++)
        {
            ReadOnlySpan<int> all = blends.Parents[row];
            buffer = all.Length > buffer.Length ? new int[all.Length] : buffer;
            int count = 0;
            bool classified = true;
            Vec3 straight = default;
            for (int k = 0; k < all.Length; k++)
            {
                double weight = blends.Weight(row, k);
                straight += weight * mesh.Points[all[k]];
                if (Math.Abs(weight) > NoWeight)
                    classified &= on.PointEntities[buffer[count++] = all[k]] >= 0;
            }
            ReadOnlySpan<int> parents = buffer.AsSpan(0, count);
            int entity = kept[row] >= 0 ? on.PointEntities[kept[row]] : classified ? (map ??= boundary()).EntityOf(parents) : -1;
            if (entity < 0 && kept[row] < 0 && classified && count > 3 && mesh.Dimension == 3 && !on.IsPartial)
            {
                graph.Common(2, on.PointEntities, parents, common);
                entity = common.Count == 1 && IsOutside?.Invoke(row) == true ? common[0] : -1;
            }
            places[row] = new(entity, default, straight);
            if (entity < 0)
                continue;
            extents[row] = Box.Of(mesh.Points, parents).Diagonal;
            if (graph.Entities[entity] is { IsPiecewise: false, Dimension: > 0 } &&
                graph.Holds(entity, on.PointEntities, parents))
                byParameter[row] = entity;
            else
                strays.Add(row);
        }
        return byParameter;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceByParameter(int entity, int[] rows)
    {
        GeometryEntity shape = graph.Entities[entity];
        Dictionary<int, UV> borrowed = Reparametrize(entity, rows);
        UV[] parameters = new UV[rows.Length];
        Vec3[] straight = new Vec3[rows.Length], positions = new Vec3[rows.Length], planes = new Vec3[rows.Length];
        double[] tolerances = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i];
            parameters[i] = FootPoints.Confine(shape, Mean(row, entity, shape.Period, borrowed));
            straight[i] = places[row].Position;
            tolerances[i] = Math.Max((shape.Dimension == 1 ? 5 : 1) * Drift * extents[row], 1e-14 * straight[i].Length);
            if (shape.Dimension == 2 && on.IsPartial && blends.Parents[row] is [var a, var b])
                planes[i] = (map ??= boundary()).PlaneBeside(a, b);
        }

        bool[] found = FootPoints.Find(on.Geometry, entity, straight, tolerances, parameters, positions, planes);
        for (int i = 0; i < rows.Length; i++)
        {
            double distance = (positions[i] - straight[i]).Length;
            if ((found[i] || distance <= tolerances[i] || planes[i] != default) &&
                distance <= 2 * BoundaryMap.Reach * extents[rows[i]])
                places[rows[i]] = new(entity, parameters[i], positions[i]);
            else
                strays.Add(rows[i]);
        }
    }

    // The parameters, on this entity, of the parents that lie on its boundary.
    private Dictionary<int, UV> Reparametrize(int entity, int[] rows)
    {
        Dictionary<int, UV> borrowed = [];
        SortedDictionary<int, List<int>> byOwner = [];
        foreach (int row in rows)
        {
            ReadOnlySpan<int> parents = blends.Parents[row];
            for (int k = 0; k < parents.Length; k++)
            {
                int owner = on.PointEntities[parents[k]];
                if (owner == entity || Math.Abs(blends.Weight(row, k)) <= NoWeight || !borrowed.TryAdd(parents[k], default))
                    continue;
                if (!byOwner.TryGetValue(owner, out List<int>? points))
                    byOwner[owner] = points = [];
                points.Add(parents[k]);
            }
        }
        foreach ((int owner, List<int> points) in byOwner)
        {
            UV[] own = new UV[points.Count], result = new UV[points.Count];
            for (int k = 0; k < own.Length; k++)
                own[k] = on.PointParameters[points[k]];
            on.Geometry.Reparametrize(owner, own, entity, result);
            for (int k = 0; k < own.Length; k++)
                borrowed[points[k]] = result[k];
        }
        return borrowed;
    }

    // Measured from the parent that is least in space, so that the order of the parents does not matter.
    private UV Mean(int row, int entity, UV period, Dictionary<int, UV> borrowed)
    {
        UV At(int point) => on.PointEntities[point] == entity ? on.PointParameters[point] : borrowed[point];
        ReadOnlySpan<int> parents = blends.Parents[row];
        int least = -1;
        for (int k = 0; k < parents.Length; k++)
        {
            if (Math.Abs(blends.Weight(row, k)) > NoWeight &&
                (least < 0 || Vec3.Compare(mesh.Points[parents[k]], mesh.Points[least]) < 0))
                least = parents[k];
        }
        UV origin = At(least);
        double u = 0, v = 0;
        for (int k = 0; k < parents.Length; k++)
        {
            double weight = blends.Weight(row, k);
            if (Math.Abs(weight) <= NoWeight)
                continue;
            UV at = At(parents[k]);
            u += weight * (period.U > 0 ? Math.IEEERemainder(at.U - origin.U, period.U) : at.U - origin.U);
            v += weight * (period.V > 0 ? Math.IEEERemainder(at.V - origin.V, period.V) : at.V - origin.V);
        }
        return new(origin.U + u, origin.V + v);
    }

    // A blend whose parents lie on several entities may end on any that is near, since the mesh ignores their borders.
    private void ProjectStrays()
    {
        var straight = new Vec3[strays.Count];
        for (int i = 0; i < straight.Length; i++)
            straight[i] = places[strays[i]].Position;
        Placement[] found = EntitySearch.Nearest(on.Geometry, straight, (i, candidates) =>
        {
            int row = strays[i], entity = places[row].Entity, dimension = graph.Entities[entity].Dimension;
            if (dimension > 0 && !on.IsPartial && !graph.Holds(entity, on.PointEntities, blends.Parents[row]))
                graph.Near(dimension, straight[i], BoundaryMap.Reach * extents[row], candidates);
            if (!candidates.Contains(entity))
                candidates.Add(entity);
        });

        // An edge whose ends lie on one curve may still pass a corner, and cut across the short curve that closes the loop.
        Placement[] onward = EntitySearch.Nearest(on.Geometry, straight, (i, candidates) =>
        {
            if (!on.IsPartial && IsAtEnd(found[i]))
                candidates.AddRange(CurvesMeeting(found[i].Entity));
        });
        for (int i = 0; i < found.Length; i++)
        {
            bool isNearer = onward[i].Entity >= 0 &&
                (onward[i].Position - straight[i]).Length < 0.999 * (found[i].Position - straight[i]).Length;
            places[strays[i]] = isNearer ? onward[i] : found[i];
        }
    }

    private bool IsAtEnd(Placement place) =>
        place.Entity >= 0 && graph.Entities[place.Entity] is { Dimension: 1, Period.U: 0, IsPiecewise: false } curve &&
        Math.Min(place.Parameters.U - curve.Min.U, curve.Max.U - place.Parameters.U) <= 1e-9 * (curve.Max.U - curve.Min.U);

    private IEnumerable<int> CurvesMeeting(int curve) =>
        graph.Entities[curve].Boundary.SelectMany(corner => graph.Above(corner).ToArray())
            .Where(other => other != curve && graph.Entities[other].Dimension == 1).Distinct();
}
