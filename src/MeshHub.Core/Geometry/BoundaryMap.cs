using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The entity that each boundary and interface edge and face of a classified mesh lies on, and the places of blends of its
/// points. Building one takes a pass over the cells; lookups are then safe from many threads.
/// </summary>
/// <remarks>
/// A face lies on the surface that its corners share. Where they share several, or none because the mesh ignores a
/// feature, the one nearest its centre is taken. An edge lies on a curve only where its ends do and the faces beside it
/// differ, which tells it from a chord across a face.
/// </remarks>
internal sealed class BoundaryMap
{
    /// <summary>How far a place may be from the straight piece it stands for, as a share of that piece's length.</summary>
    internal const double Reach = 0.35;

    private readonly Mesh mesh;
    private readonly Classification on;
    private readonly EntityGraph graph;
    private readonly EdgeMap edgeIndex = new();
    private readonly List<Edge> edges = [];
    private readonly Skin? skin;
    private readonly IndexLists faces, pointCorners;
    private readonly int[] faceEntities = [], cornerFaces = [];

    /// <summary>Maps a mesh that has a <see cref="Mesh.Classification"/>.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="known">The faces of its skin, if the caller has them.</param>
    public BoundaryMap(Mesh mesh, Skin? known = null)
    {
        this.mesh = mesh;
        on = mesh.Classification ?? throw new ArgumentException("the mesh is not classified", nameof(mesh));
        (graph, MidNodes) = (on.Graph, new(mesh.Cells));
        Func<ReadOnlySpan<int>, bool>? isBuried = on.Buried.IsEmpty ? null : IsBuried;
        if (mesh.Dimension == 3 || graph.Dimension == 2)
        {
            skin = known ?? new(mesh, 2, on.PointEntities, isBuried);
            (faces, faceEntities) = (skin.Pieces, MapFaces(skin));
            cornerFaces = new int[faces.Values.Length];
            for (int face = 0; face < faces.Count; face++)
                cornerFaces.AsSpan(faces.Offsets[face], faces[face].Length).Fill(face);
        }
        pointCorners = IndexLists.ByKey(faces.Values, mesh.Points.Length);
        CollectEdges(new Skin(mesh, 1, on.PointEntities, isBuried));
        MapEdges();
    }

    internal MidNodes MidNodes { get; }

    /// <summary>Whether the geometry is whole, and yet the corners of a free face share no surface.</summary>
    internal bool HasOddFaces { get; private set; }

    /// <summary>
    /// The entity of a point, of the edge between two, or of the face that holds all the given ones. It is -1 for
    /// anything inside the mesh or off the geometry.
    /// </summary>
    public int EntityOf(params ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (on.PointEntities[point] < 0)
                return -1;
        }
        if (points.Length < 2)
            return points.IsEmpty ? -1 : on.PointEntities[points[0]];
        points = MidNodes.ToCorners(points);
        if (points.Length == 2 && edgeIndex[points[0], points[1]] is >= 0 and var edge)
            return edges[edge].Entity;
        foreach (int corner in pointCorners[points[0]])
        {
            if (AreAmong(points[1..], faces[cornerFaces[corner]]))
                return faceEntities[cornerFaces[corner]];
        }
        return -1;
    }

    /// <summary>The same for a face of the skin that the map was given, by its number there.</summary>
    public int EntityOfFace(int face) => AreClassified(faces[face]) ? faceEntities[face] : -1;

    /// <summary>
    /// The place on the geometry of each blend of the mesh's points, exactly as an edit with these point parents would
    /// get it. A child below the mesh's point count is that point sliding, and keeps its entity; any other is a new
    /// point. A blend that is on no entity gets its straight position. Call it from one thread, with many blends at once.
    /// </summary>
    public Placement[] Place(Parentage blends)
    {
        int[] kept = new int[blends.Count];
        for (int row = 0; row < kept.Length; row++)
            kept[row] = blends.Children[row] < mesh.Points.Length ? blends.Children[row] : -1;
        return new BlendPlacement(mesh, () => this, blends).Run(kept);
    }

    /// <summary>Whether two points are the ends of an edge that only an untagged interface holds.</summary>
    internal bool IsBuriedEdge(ReadOnlySpan<int> ends) =>
        ends is [var a, var b] && edgeIndex[a, b] is >= 0 and var edge && edges[edge] is { IsMarked: false, IsWire: false };

    /// <summary>Where an edge's surface meets a face that is on none, that face's normal: new points keep to its plane.</summary>
    internal Vec3 PlaneBeside(int a, int b) => edgeIndex[a, b] is >= 0 and var edge && edges[edge].LooseFace >= 0
        ? CellMeasures.AreaVector(mesh.Points, faces[edges[edge].LooseFace]).Normalized()
        : default;

    // The library's search is made for long lists, and is slow to start.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreAmong(ReadOnlySpan<int> points, ReadOnlySpan<int> corners)
    {
        foreach (int point in points)
        {
            bool found = false;
            foreach (int corner in corners)
                found |= corner == point;
            if (!found)
                return false;
        }
        return true;
    }

    // Where bodies touch, their contact stands for its members. A free face of a solid is on no contact, whatever its corners.
    private void Common(int dimension, ReadOnlySpan<int> points, List<int> found, bool isFree = false)
    {
        graph.Common(dimension, on.PointEntities, points, found);
        if (found.Count > 1 && on.Geometry is ImprintedGeometry imprinted)
            imprinted.Narrow(found, toContacts: !isFree || mesh.Dimension < 3);
    }

    private bool IsBuried(ReadOnlySpan<int> points)
    {
        foreach (int entity in on.Buried)
        {
            if (graph.Holds(entity, on.PointEntities, points))
                return true;
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] MapFaces(Skin skin)
    {
        IndexLists pieces = skin.Pieces;
        int[] entities = Arrays.Filled(pieces.Count, -1);
        bool whole = !on.IsPartial;
        bool[] isOuter = new bool[graph.Entities.Length];
        List<int> doubtful = [], common = [];
        for (int face = 0; face < pieces.Count && graph.Dimension == 2; face++)
        {
            Common(2, pieces[face], common, skin.IsFree(face));
            HasOddFaces |= common.Count == 0 && whole && skin.IsFree(face) && mesh.Hanging.Count == 0;
            if (common.Count == 1 && whole && skin.IsFree(face))
                isOuter[entities[face] = common[0]] = true;
            else if (common.Count > 0 || (whole && AreClassified(pieces[face])))
                doubtful.Add(face);
        }

        var centers = new Vec3[doubtful.Count];
        for (int i = 0; i < centers.Length; i++)
            centers[i] = mesh.Center(pieces[doubtful[i]]);
        double Size(int i) => Box.Of(mesh.Points, pieces[doubtful[i]]).Diagonal;
        bool[] isOnOne = new bool[centers.Length], isOnSeveral = new bool[centers.Length];
        var enclosed = new Lazy<bool[]>(() => Enclosed(skin));
        Placement[] places = EntitySearch.Nearest(on.Geometry, centers, (i, found) =>
        {
            Common(2, pieces[doubtful[i]], found, skin.IsFree(doubtful[i]));

            // A free face whose corners share no surface may be where a part was cut off the mesh.
            isOnOne[i] = whole && skin.IsFree(doubtful[i]) && found.Count > 0;
            isOnSeveral[i] = isOnOne[i] && found.Count > 1;
            if (found.Count == 0)
                graph.Near(2, centers[i], Reach * Size(i), found);

            // An interface that cuts across a rim or a tip has its corners on outer surfaces, and lies on none of them.
            if (mesh.Dimension == 3 && !skin.IsFree(doubtful[i]) && Arrays.AllSet(enclosed.Value, pieces[doubtful[i]]))
                found.RemoveAll(surface => isOuter[surface]);
        }, (i, place) =>
        {
            // The way to a surface that a face lies on is along the face's normal. To one that it only borders, it is not.
            Vec3 way = place - centers[i], normal = CellMeasures.AreaVector(mesh.Points, pieces[doubtful[i]]).Normalized();
            bool agrees = Math.Abs(way.Dot(normal)) >= 0.6 * way.Length && way.Length <= Reach * Size(i);
            return way.Length <= 1e-7 * Size(i) ? 0
                : agrees ? way.Length : isOnOne[i] ? Size(i) + way.Length : double.PositiveInfinity;
        });
        for (int i = 0; i < places.Length; i++)
            entities[doubtful[i]] = places[i].Entity;
        TiedFaces.Settle(skin, entities,
            [.. doubtful.Where((_, i) => isOnSeveral[i] && (places[i].Position - centers[i]).Length > 1e-7 * Size(i))], on);
        if (!on.Buried.IsEmpty)
            BuriedSheets.KeepWhole(skin, entities, mesh);
        return entities;
    }

    // The points where the outside of the mesh is all on the geometry. A body that the geometry lacks may stand on the others.
    private bool[] Enclosed(Skin skin)
    {
        bool[] enclosed = new bool[mesh.Points.Length];
        foreach (bool isClassified in (ReadOnlySpan<bool>)[true, false])
        {
            for (int face = 0; face < skin.Pieces.Count; face++)
            {
                ReadOnlySpan<int> corners = skin.Pieces[face];
                foreach (int point in skin.IsFree(face) && AreClassified(corners) == isClassified ? corners : default)
                    enclosed[point] = isClassified;
            }
        }
        return enclosed;
    }

    private bool AreClassified(ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (on.PointEntities[point] < 0)
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectEdges(Skin wires)
    {
        edges.Capacity = (faces.Values.Length / 2) + wires.Pieces.Count;
        edgeIndex.Reserve(edges.Capacity);
        for (int face = 0; face < faces.Count; face++)
        {
            ReadOnlySpan<int> ahead = faces[Math.Min(face + 8, faces.Count - 1)];
            for (int k = 0; k < ahead.Length; k++)
                edgeIndex.Prefetch(ahead[k], ahead[k > 0 ? k - 1 : ^1]);
            ReadOnlySpan<int> loop = skin!.IsBuried(face) && faceEntities[face] < 0 ? default : faces[face];
            for (int k = 0; k < loop.Length; k++)
            {
                if (!AreClassified([loop[k], loop[(k + 1) % loop.Length]]))
                    continue;
                ref Edge edge = ref EdgeBetween(loop[k], loop[(k + 1) % loop.Length]);
                int surface = faceEntities[face];
                edge.IsMarked |= !skin.IsBuried(face);

                // An interface that a whole geometry lacks makes no curve of the edges that it ends in.
                if (surface >= 0 || skin.IsFree(face) || mesh.Dimension < 3 || on.IsPartial || graph.Dimension < 2)
                {
                    edge.IsBorder |=
                        surface < 0 ? mesh.Dimension == 3 || edge.Entity >= 0 : edge.Faces > 0 && edge.Entity != surface;
                    edge.JoinsBodies |= edge.IsBorder && JoinsBodies(edge, surface);
                    edge.Faces++;
                }
                if (surface < 0)
                    edge.LooseFace = face;
                else if (edge.Entity < 0 || !graph.Holds(edge.Entity, on.PointEntities, [edge.A, edge.B]))
                    edge.Entity = surface;
            }
        }
        for (int wire = 0; wire < wires.Pieces.Count; wire++)
            EdgeBetween(wires.Pieces[wire][0], wires.Pieces[wire][1]).IsWire = true;
    }

    private bool JoinsBodies(in Edge edge, int surface) =>
        surface >= 0 && edge.Entity >= 0 && on.Geometry is ImprintedGeometry imprinted &&
        imprinted.AreApart(edge.Entity, surface) && on.LieOn(surface, edge.A, edge.B) && on.LieOn(edge.Entity, edge.A, edge.B);

    private ref Edge EdgeBetween(int a, int b)
    {
        int index = edgeIndex[a, b];
        if (index < 0)
        {
            edgeIndex[a, b] = index = edges.Count;
            edges.Add(new() { A = a, B = b, Entity = -1, LooseFace = -1 });
        }
        return ref CollectionsMarshal.AsSpan(edges)[index];
    }

    // Each edge has the surface of a face beside it so far. Those that may follow a curve are looked at again.
    private void MapEdges()
    {
        Span<Edge> all = CollectionsMarshal.AsSpan(edges);
        List<int> doubtful = [], common = [];
        for (int e = 0; e < all.Length; e++)
        {
            ref Edge edge = ref all[e];
            if (!edge.IsWire && !edge.IsBorder && (edge.Faces == 2 || edge.Entity < 0))
                continue;
            if (edge.IsWire && edge.Entity < 0)
            {
                Common(2, [edge.A, edge.B], common);
                edge.Entity = common.Count > 0 ? common[0] : -1;
            }
            if (on.DimensionOf(edge.A) > 1 || on.DimensionOf(edge.B) > 1)
                continue;
            Common(1, [edge.A, edge.B], common);
            bool sure = common.Count == 1 && !on.IsPartial && on.DimensionOf(edge.A) + on.DimensionOf(edge.B) > 0;
            if (sure && (edge.Entity >= 0 || mesh.Dimension < 3) && edge.LooseFace < 0)
                edge.Entity = common[0];
            else
                doubtful.Add(e);
        }

        var middles = new Vec3[doubtful.Count];
        for (int i = 0; i < middles.Length; i++)
            middles[i] = Vec3.Midpoint(mesh.Points[all[doubtful[i]].A], mesh.Points[all[doubtful[i]].B]);
        double Length(int i) => 2 * (mesh.Points[edges[doubtful[i]].A] - middles[i]).Length;
        Placement[] places = EntitySearch.Nearest(on.Geometry, middles, (i, found) =>
        {
            Common(1, [edges[doubtful[i]].A, edges[doubtful[i]].B], found);
            if (found.Count > 0 || on.IsPartial || edges[doubtful[i]].JoinsBodies)
                return;
            graph.Near(1, middles[i], Reach * Length(i), found);
        });
        for (int i = 0; i < places.Length; i++)
        {
            ref Edge edge = ref all[doubtful[i]];
            int curve = places[i].Entity;
            bool shared = curve >= 0 && !on.IsPartial && graph.Holds(curve, on.PointEntities, [edge.A, edge.B]);
            if (curve >= 0 && (places[i].Position - middles[i]).Length <= (shared ? 2 : 1) * Reach * Length(i))
                edge.Entity = curve;
        }
    }

    private struct Edge
    {
        public int A, B, Entity, Faces, LooseFace;

        /// <summary>
        /// Whether the faces beside it are not on one surface; whether it is a line cell, or borders a mesh of faces.
        /// </summary>
        public bool IsBorder, IsWire;

        /// <summary>Whether a face beside it is free, between two regions, or a cell.</summary>
        public bool IsMarked;

        /// <summary>Whether it lies on the surfaces of two bodies, which need no curve to meet.</summary>
        public bool JoinsBodies;
    }
}
