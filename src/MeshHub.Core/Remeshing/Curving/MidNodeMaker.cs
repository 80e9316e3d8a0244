namespace MeshHub;

/// <summary>
/// Gives the cells of a finished <see cref="WorkMesh"/> their mid-nodes, as further vertices that no simplex uses. An old edge
/// keeps its node. That of any other lies on the edge's patch, or inside the mesh in the middle of the straight edge.
/// </summary>
/// <param name="work">The mesh.</param>
/// <param name="oldToVertex">For each old point its vertex, or -1. Of the mid-nodes, only those that must stay have one.</param>
internal sealed class MidNodeMaker(WorkMesh work, int[] oldToVertex)
{
    private readonly Features features = work.Features;
    private readonly EdgeMap nodes = new();
    private readonly List<(int A, int B)> tiedEdges = [];

    /// <summary>The first vertex that is made here. Any mid-node before it has to stay where it is.</summary>
    public int First { get; } = work.VertexCount;

    /// <summary>Fills in the nodes of a cell that follow its corners.</summary>
    /// <param name="type">The cell's type, of second order.</param>
    /// <param name="cell">Its nodes.</param>
    /// <param name="parent">The old cell whose labels it has.</param>
    /// <param name="oldCenter">For a quad of nine nodes that survives, the old point in its middle; else -1.</param>
    public void Complete(CellType type, Span<int> cell, int parent, int oldCenter)
    {
        ReadOnlySpan<int> ends = ReferenceCell.Edges(type.Shape);
        for (int k = 0; k < ends.Length; k += 2)
            cell[type.CornerCount + (k / 2)] = OnEdge(cell[ends[k]], cell[ends[k + 1]]);
        if (cell.Length != 9)
            return;

        // The middle of the quad that the other eight nodes make.
        (Vec3 first, Vec3 offset, bool stays) = (work.Points[cell[0]], default, oldCenter >= 0);
        for (int k = 0; k < 8; k++)
        {
            offset += (k < 4 ? -0.25 : 0.5) * (work.Points[cell[k]] - first);
            stays &= !work.Vertices[cell[k]].IsMoved;
        }
        cell[8] = Add(oldCenter, stays, first + offset, (2, features.FacePatches[parent]), cell[0]);
    }

    /// <summary>Pairs the nodes of the edges on periodic sides, and makes them exact images of each other.</summary>
    public void PairImages()
    {
        Periodicity periodicity = features.Periodicity;
        foreach ((int a, int b) in tiedEdges)
        {
            if (work.Vertices[nodes[a, b]].IsTied || periodicity.Orbit(a, b, needsMaps: false) is not { Count: > 1 } orbit ||
                orbit.Exists(edge => nodes[edge.A, edge.B] < 0))
                continue;
            int[] middles = [.. orbit.Select(edge => nodes[edge.A, edge.B])];
            periodicity.PairMiddles(orbit, middles);
            foreach (int middle in middles)
                work.Vertices[middle].IsTied = true;
            if (!Array.TrueForAll(middles, middle => work.Vertices[middle].IsMoved) || periodicity.Orbit(a, b) is null)
                continue;
            Vec3 position = work.Points[middles[0]];
            foreach (((int from, int to), int middle) in orbit.Zip(middles))
                work.Points[middle] = Vec3.Midpoint(work.Points[from], work.Points[to]);
            foreach ((int image, Vec3 at) in periodicity.Orbit(middles[0], position, work.Points))
                work.Points[image] = at;
        }
    }

    /// <summary>Takes the nodes out of the work mesh again.</summary>
    public void Discard()
    {
        foreach ((int a, int b) in tiedEdges)
        {
            work.Vertices[nodes[a, b]].IsTied = false;
            if (nodes[a, b] >= First)
                features.Periodicity.Unpair(nodes[a, b]);
        }
        work.ReleaseVertices(First);
    }

    private int OnEdge(int a, int b)
    {
        if (nodes[a, b] is >= 0 and var known)
            return known;
        (WorkMesh.Vertex from, WorkMesh.Vertex to) = (work.Vertices[a], work.Vertices[b]);
        (int Rank, int Patch) place = from.Rank == 3 || to.Rank == 3 ? (3, -1) : work.PatchOf(a, b);
        if (from.IsTied && to.IsTied && (place.Rank == 1 || (place.Rank == 2 && features.HasPeriodicFaces)))
            tiedEdges.Add((a, b));
        int old = from.Origin >= 0 && to.Origin >= 0 ? features.Curved![from.Origin, to.Origin] : -1;
        if (old >= 0 && oldToVertex[old] is >= 0 and var held)
        {
            if (!work.IsUsed(held))
                return nodes[a, b] = held;
            old = -1;
        }

        // A flip or collapse may have brought an old edge onto a wall or curve, which its old node is not part of.
        if (old >= 0 && from.Rank < 3 && to.Rank < 3 && features.RankOf(from.Origin, to.Origin) != place.Rank)
            old = -1;
        bool stays = old >= 0 && !from.IsMoved && !to.IsMoved;
        return nodes[a, b] = Add(old, stays, Vec3.Midpoint(work.Points[a], work.Points[b]), place, a);
    }

    private int Add(int origin, bool stays, Vec3 straight, (int Rank, int Patch) place, int near)
    {
        Vec3 at = stays ? features.Mesh.Points[origin] : straight;
        Foot foot = place.Patch < 0 ? new(at, -1, -1, default)
            : work.Shape.Project(at, place.Patch, work.Vertices[near].Anchor, work.Vertices[near].Piece);
        int node = work.ReserveVertices(1);
        work.Points[node] = stays || place.Patch < 0 || work.Shape.Flat[place.Patch] != default ? at : foot.Position;
        work.Vertices[node] = new()
        {
            Origin = origin,
            Rank = (byte)place.Rank,
            Patch = place.Patch,
            Anchor = foot.Anchor,
            Piece = foot.Piece,
            IsMoved = !stays,
        };
        return node;
    }
}
