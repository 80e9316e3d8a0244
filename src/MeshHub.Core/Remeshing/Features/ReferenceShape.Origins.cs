namespace MeshHub;

/// <summary>A new or moved point.</summary>
/// <param name="Point">Its number in the new mesh.</param>
/// <param name="Position">Where it is.</param>
/// <param name="Foot">Its place on its patch; the piece is -1 for a point that is on none.</param>
internal readonly record struct Arrival(int Point, Vec3 Position, Foot Foot);

// What the reference says of new and moved points: where their values come from, and where they are on the geometry.
internal sealed partial class ReferenceShape
{
    private const double NoWeight = 1e-12;

    /// <summary>Whether the mesh has anything that new and moved points take from the old ones.</summary>
    public bool NeedsParents => features.Mesh is var mesh && (mesh.Lineage is not null ||
        mesh.Fields.Any(one => one.Location is FieldLocation.Point or FieldLocation.CellNode) ||
        mesh.Groups.Any(group => group.Kind == GroupKind.Points));

    /// <summary>
    /// Each point as a blend of the corners of the old piece or cell that it lies in, if the mesh has anything to blend.
    /// </summary>
    public Parentage Parents(Arrival[] arrivals)
    {
        Mesh mesh = features.Mesh;
        if (arrivals.Length == 0 || !NeedsParents)
            return default;
        var locator = new CellLocator(mesh, mesh.Cells.OfDimension(mesh.Dimension));
        int[] hosts = new int[arrivals.Length];
        Work.ForRanges(hosts.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                hosts[i] = arrivals[i].Foot.Piece < 0 ? locator.Nearest(arrivals[i].Position) : -1;
        }, 1024);

        var blends = new ParentageBuilder();
        double[] weights = new double[8];
        foreach ((int i, Arrival arrival) in arrivals.Index())
        {
            if (hosts[i] < 0)
            {
                AddBlend(blends, arrival.Point, arrival.Foot);
                continue;
            }
            ReadOnlySpan<int> corners = mesh.Cells.Corners(hosts[i]);
            weights = corners.Length > weights.Length ? new double[corners.Length] : weights;
            CellLocator.Closest(mesh, hosts[i], arrival.Position, weights);
            blends.Add(arrival.Point, corners, weights);
        }
        return blends.Build();
    }

    /// <summary>Each point's place on the geometry, as near as can be to its position. From one thread.</summary>
    public Placement[] Places(Arrival[] arrivals)
    {
        Placement[] places = Array.ConvertAll(arrivals, arrival => new Placement(-1, default, arrival.Position));
        if (features.Geometry is not { } map)
            return places;
        int[] rows = [.. Enumerable.Range(0, arrivals.Length).Where(i => arrivals[i].Foot.Piece >= 0)];
        var blends = new ParentageBuilder();
        foreach (int i in rows)
            AddBlend(blends, points.Length + i, arrivals[i].Foot);
        foreach ((int i, Placement place) in rows.Zip(map.Place(blends.Build())))
            places[i] = place.Entity < 0 ? places[i] : place;

        // A mean of parameters may land a little to one side, which matters where the new cells are much the smaller.
        IGeometry geometry = features.Mesh.Classification!.Geometry;
        int[] curved = Arrays.Filled(arrivals.Length, -1);
        foreach (int i in rows)
        {
            int piece = arrivals[i].Foot.Piece;
            if (places[i].Entity >= 0 && geometry.Entities[places[i].Entity] is { IsPiecewise: false } entity &&
                entity.Dimension == pieces[piece].Dimension &&
                (places[i].Position - arrivals[i].Position).LengthSquared > 1e-5 * Snug(piece))
            {
                curved[i] = places[i].Entity;
            }
        }
        EntitySearch.ByEntity(geometry, curved, (entity, own) =>
        {
            UV[] parameters = Array.ConvertAll(own, i => places[i].Parameters);
            Vec3[] targets = Array.ConvertAll(own, i => arrivals[i].Position), positions = new Vec3[own.Length];
            double[] tolerances = Array.ConvertAll(own, i => Math.Sqrt(1e-5 * Snug(arrivals[i].Foot.Piece)));
            FootPoints.Find(geometry, entity, targets, tolerances, parameters, positions);
            for (int k = 0; k < own.Length; k++)
                places[own[k]] = positions[k].IsFinite ? new(entity, parameters[k], positions[k]) : places[own[k]];
        });
        return places;
    }

    /// <summary>
    /// Applies an edit with its arrivals at the given places, where the snapper brings those that are not there yet.
    /// </summary>
    /// <remarks>
    /// The periodic links of <paramref name="old"/> must be those of the result already. An edit
    /// with no point parents gets those of <see cref="Parents"/>.
    /// </remarks>
    public Mesh Apply(Mesh old, MeshEdit edit, Arrival[] arrivals, Placement[] places, IStageContext context)
    {
        edit = edit.PointParents.Count > 0 ? edit : edit with { PointParents = Parents(arrivals) };
        Mesh result =
            context.Apply(old with { Classification = null, Periodic = default }, edit) with { Periodic = old.Periodic };
        if (old.Classification is not { } on)
            return result;
        int[] kept = edit.KeptPoints.IsEmpty ? Arrays.Sequence(points.Length) : edit.KeptPoints.ToArray();
        int[] entities = EditMap.GatherOr(on.PointEntities, kept, -1, 1);
        UV[] parameters = EditMap.GatherOr(on.PointParameters, kept, default, 1);
        float[] gaps = on.PointGaps.IsEmpty ? [] : EditMap.GatherOr(on.PointGaps, kept, 0, 1);
        bool[] pending = EditMap.GatherOr<bool>(Arrays.FlagsOf(on.Pending, points.Length), kept, false, 1),
            fresh = new bool[kept.Length];
        foreach ((Arrival arrival, Placement place) in arrivals.Zip(places))
        {
            int point = arrival.Point;
            (entities[point], parameters[point], pending[point], fresh[point]) =
                (place.Entity, place.Parameters, place.Entity >= 0, true);
            if (gaps.Length > 0 && place.Entity >= 0)
                gaps[point] = 0;
        }
        on = on with
        {
            PointEntities = entities,
            PointParameters = parameters,
            PointGaps = gaps,
            Pending = Arrays.IndicesOf(pending)
        };
        return Snapper.Snap(result with { Classification = on }, old, point => fresh[point]);
    }

    /// <summary>The largest curvature of the patches at each original point; 0 where it is not known.</summary>
    public double[] Curvatures()
    {
        double[] curvatures = new double[points.Length];
        Work.ForRanges(points.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
                curvatures[point] = CurvatureAt(point);
        });
        return curvatures;
    }

    // That of the circle along each edge: through its bulge on a geometry, and else touching the patch at the point.
    private double CurvatureAt(int point)
    {
        int rank = features.Ranks[point];
        Vec3 at = points[point], normal = default;
        List<Vec3> edges = [];
        double most = 0;
        foreach (int corner in cornersAt[point])
        {
            (int piece, int k) = Math.DivRem(corner, 3);
            Corners c = pieces[piece];
            Vec3 u = points[c[(k + 1) % (c.Dimension + 1)]] - at, v = c.C < 0 ? default : points[c[(k + 2) % 3]] - at;
            if (Flat[patches[piece]] != default || u == default)
                continue;
            if (bulges.Length > 0 && bulges[c.C < 0 ? 3 * piece : corner] is var bulge && bulge != default)
                most = Math.Max(most, 8 * bulge.Cross(u.Normalized()).Length / u.LengthSquared);
            else if (c.Dimension == rank)
                edges.Add(u);

            // Max's weights give the exact normal on a sphere.
            normal += v == default ? default : u.Cross(v) / (u.LengthSquared * v.LengthSquared);
        }
        if (rank == 1 && edges is [var first, var second] && first != second)
            return Math.Max(most, 2 * first.Normalized().Cross(second.Normalized()).Length / (first - second).Length);
        return rank != 2 ? most : edges.Aggregate(most, (k, edge) =>
            Math.Max(k, 2 * Math.Abs(normal.Normalized().Dot(edge)) / edge.LengthSquared));
    }

    private void AddBlend(ParentageBuilder blends, int child, in Foot foot)
    {
        Span<int> parents = stackalloc int[3];
        Span<double> weights = stackalloc double[3];
        int count = 0;
        for (int k = 0; k < 3; k++)
        {
            if (foot.Weights[k] > NoWeight)
                (parents[count], weights[count++]) = (pieces[foot.Piece][k], foot.Weights[k]);
        }
        blends.Add(child, parents[..count], weights[..count]);
    }

    // Empty where every cell is straight.
    private Vec3[] BulgesOf(CurvedEdges curved)
    {
        var found = new Vec3[3 * pieces.Length];
        for (int corner = 0; corner < found.Length; corner++)
        {
            (int a, int b) = (pieces[corner / 3][corner % 3], pieces[corner / 3][(corner + 1) % 3]);
            if (a < 0 || b < 0)
                continue;
            ReadOnlySpan<int> loop = sources[corner / 3] < 0 ? default : features.Skin.Corners(sources[corner / 3]);
            bool isDiagonal = loop.Length == 4 && (a == loop[0] ? b == loop[2] : a == loop[2] && b == loop[0]);
            found[corner] = isDiagonal ? curved.DiagonalBulge(loop) : curved.Bulge(a, b);
        }
        return Array.Exists(found, bulge => bulge != default) ? found : [];
    }

    // How far the geometry is from the middle of each edge. The filter is asked for each piece in turn, by its patch.
    private void MeasureBulges(BoundaryMap map, Func<int, bool> wanted)
    {
        var edges = new EdgeMap();
        var middles = new ParentageBuilder();
        List<(int Corner, int Row)> rows = [];
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            for (int k = wanted(patches[piece]) ? 0 : 3; k < 3; k++)
            {
                (int a, int b) = (pieces[piece][k], pieces[piece][(k + 1) % 3]);
                if (a < 0 || b < 0)
                    continue;
                if (edges[a, b] < 0)
                {
                    middles.Add(points.Length + edges.Count, [a, b]);
                    edges[a, b] = edges.Count;
                }
                rows.Add(((3 * piece) + k, edges[a, b]));
            }
        }
        Placement[] places = rows.Count == 0 ? [] : map.Place(middles.Build());
        foreach ((int corner, int row) in rows)
        {
            Corners c = pieces[corner / 3];
            if (places[row].Entity >= 0)
                bulges[corner] = places[row].Position - Vec3.Midpoint(points[c[corner % 3]], points[c[(corner + 1) % 3]]);
        }
    }
}
