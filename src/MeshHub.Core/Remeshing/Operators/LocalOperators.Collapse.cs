using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

// Collapsing an edge removes one end and gives its cells to the other (Ravichandran and Shephard, section 3.2). The end
// that goes must have the edge's own rank, which keeps corners, creases and borders.
internal sealed partial class LocalOperators
{
    // An edge that is not short goes only if the worst cell then costs less than this share of what it did.
    private const double WorthwhileShare = 0.8;

    private readonly List<(int Into, double Price)> offers = [];
    private List<int> otherRemoved = [];
    private List<Planned> otherAdded = [];

    /// <summary>Collapses the first vertex into the second, and its periodic images likewise.</summary>
    public bool Collapse(int from, int into) =>
        PriceCollapse(from, into, WorkMesh.Invalid) < WorkMesh.Invalid && CommitCollapse(from, into);

    /// <summary>
    /// Collapses the shortest edge at the gathered vertex that is short enough and can go, in its better direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CollapseAt(int vertex, double shortest)
    {
        if (IsHasty && !mesh.Vertices[vertex].IsTied && mesh.InvertedCount == 0)
        {
            CollapseBest(vertex, shortest);
            return;
        }
        Span<int> ends = Ends;
        while (true)
        {
            int best = -1;
            double least = shortest;
            for (int k = 0; k < ends.Length; k++)
            {
                if (ends[k] >= 0 && mesh.Length(vertex, ends[k]) is var length && length < least)
                    (best, least) = (k, length);
            }
            if (best < 0)
                return;
            int other = ends[best];
            ends[best] = -1;

            // The other direction is only compared here; if it alone works, it is taken when its own vertex has its turn.
            double own = PriceCollapse(vertex, other, WorkMesh.Invalid);
            if (own >= WorkMesh.Invalid)
                continue;
            ExchangePlans();
            if (OwnsStar(other) && PriceCollapse(other, vertex, own) < own)
            {
                CommitCollapse(other, vertex);
                return;
            }
            ExchangePlans();
            CommitCollapse(vertex, other);
            return;
        }
    }

    /// <summary>Collapses the gathered vertex along the edge that improves its worst cell most, if that cell is poor.</summary>
    public void DissolveAt(int vertex)
    {
        double worst = WorstOfStar();
        (int best, double least) = (-1, WorthwhileShare * worst);
        foreach (int other in worst > Rules.Concern ? Ring : default)
        {
            if (PriceCollapse(vertex, other, least) is var cost && cost < least)
                (best, least) = (other, cost);
        }
        if (best >= 0)
            Collapse(vertex, best);
    }

    // All short edges are priced from one look at the star, and only the cheapest is planned.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollapseBest(int vertex, double shortest)
    {
        offers.Clear();
        (InnerStar? loaded, double limit, int rank) = (null, Limit(WorstOfStar()), mesh.Vertices[vertex].Rank);
        foreach (int other in rank > 0 ? Ring : default)
        {
            if (mesh.Length(vertex, other) is var length && length < shortest && mesh.Vertices[other].Rank <= rank &&
                (loaded ??= LoadStar()).TryCollapse(mesh.Points[other] - mesh.Points[vertex]) is var cost && cost <= limit)
            {
                double price = cost * length * length;
                int at = offers.Count;
                while (at > 0 && offers[at - 1].Price > price)
                    at--;
                offers.Insert(at, (other, price));
            }
        }
        foreach ((int into, _) in CollectionsMarshal.AsSpan(offers))
        {
            Begin();
            if (!Overreaches(vertex, into) && PlanCollapse(vertex, into, WorkMesh.Invalid, isMeasured: true) < WorkMesh.Invalid)
            {
                CommitCollapse(vertex, into);
                return;
            }
        }
    }

    // As MakesLongEdge, for the gathered vertex, whose ring is known.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Overreaches(int vertex, int into)
    {
        foreach (int other in Ring)
        {
            // A collapse is likely to follow, and changes the cells at these vertices.
            mesh.PrefetchSlots(other);
            if (mesh.Length(into, other) is var length && length > Rules.Longest && length > mesh.Length(vertex, other) &&
                !AreJoined(mesh.Top(into), other))
            {
                return true;
            }
        }
        return false;
    }

    private void ExchangePlans() => (removed, added, otherRemoved, otherAdded) = (otherRemoved, otherAdded, removed, added);

    private bool OwnsStar(int vertex)
    {
        if (Block < 0)
            return true;
        int strangers = mesh.Vertices[vertex].IsTied ? 1 : 0;
        foreach (int slot in mesh.Top(vertex))
            strangers |= Strangers(mesh.Turned(slot));
        return strangers == 0;
    }

    // Leaves the plan drawn up, and returns the cost of its worst cell; or Invalid if it is not allowed or above the bound.
    private double PriceCollapse(int from, int into, double bound)
    {
        Begin();
        if (!mesh.Vertices[from].IsTied)
            return PlanCollapse(from, into, bound);
        double worst = Images(from, into)?.Max(edge =>
            mesh.Features.Periodicity.Follows(edge.A, edge.B)
                ? PlanCollapse(edge.A, edge.B, bound) : WorkMesh.Invalid) ?? WorkMesh.Invalid;

        // Both lips of a crack collapsing into its tip might close it.
        return IsPlanDisjoint() && Images(from, into) is [_, var (_, end), ..] &&
            !(end == into && mesh.Features.Periodicity.IsOnFront(into)) ? worst : WorkMesh.Invalid;
    }

    private bool CommitCollapse(int from, int into)
    {
        if (mesh.Vertices[from].IsTied)
            CommitImages(from, into);
        mesh.Vertices[from].Origin = -1;
        return Commit();
    }

    private void CommitImages(int from, int into)
    {
        foreach ((int image, _) in Images(from, into)!)
        {
            (mesh.Vertices[image].Origin, mesh.Vertices[image].IsTied) = (-1, false);
            mesh.Features.Periodicity.Remove(image);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PlanCollapse(int from, int into, double bound, bool isMeasured = false)
    {
        int rank = mesh.Vertices[from].Rank;
        if (rank == 0 || rank < mesh.Vertices[into].Rank || (rank < mesh.Dimension && Classify(from, into).Rank != rank))
            return WorkMesh.Invalid;
        int firstRemoved = removed.Count, firstAdded = added.Count;
        double before = 0, after = 0;
        foreach (int slot in mesh.Top(from))
        {
            before = double.MaxNative(before, mesh.Cells[slot >> 2].Cost);
            removed.Add(slot >> 2);
        }
        if (!isMeasured && MakesLongEdge(from, into, firstRemoved))
            return WorkMesh.Invalid;
        double limit = Math.Min(Limit(before), bound);
        foreach (int cell in CollectionsMarshal.AsSpan(removed)[firstRemoved..])
        {
            if (mesh.Nodes[cell].Holds(into))
                continue;
            if (!Plan(mesh.Nodes[cell].Replace(from, into), cell, limit))
                return WorkMesh.Invalid;
            after = double.MaxNative(after, added[^1].Data.Cost);
        }
        if (added.Count - firstAdded == removed.Count - firstRemoved || added.Count == firstAdded)
            return WorkMesh.Invalid;
        if (rank == 3)
            return mesh.InvertedCount == 0 || KeepsTopology(from, into) ? after : WorkMesh.Invalid;

        foreach (int slot in mesh.Lower(from))
        {
            removed.Add(slot >> 2);
            if (!mesh.Nodes[slot >> 2].Has(into))
                Plan(mesh.Nodes[slot >> 2].Replace(from, into), slot >> 2, limit);
        }
        return KeepsTopology(from, into) && PlanFits() && CoversPlace(from, firstAdded) ? after : WorkMesh.Invalid;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MakesLongEdge(int from, int into, int firstRemoved)
    {
        if (double.IsPositiveInfinity(Rules.Longest))
            return false;
        int[] met = Marks();
        ReadOnlySpan<int> cells = CollectionsMarshal.AsSpan(removed)[firstRemoved..];
        foreach (int cell in cells)
        {
            if (mesh.Nodes[cell].Holds(into))
                Mark(met, mesh.Nodes[cell], 1);
        }
        bool found = false;
        for (int i = 0; i < cells.Length && !found; i++)
        {
            foreach (int other in MemoryMarshal.Cast<Corners, int>(mesh.Nodes.AsSpan(cells[i], 1)))
            {
                if (other < 0 || met[other] > 0)
                    continue;
                found |= mesh.Length(into, other) is var length && length > Rules.Longest && length > mesh.Length(from, other);
                met[other] = 1;
            }
        }
        foreach (int cell in cells)
            Mark(met, mesh.Nodes[cell], 0);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(int[] marks, in Corners c, int mark) =>
        marks[c.A] = marks[c.B] = marks[c.C < 0 ? c.B : c.C] = marks[c.D < 0 ? c.B : c.D] = mark;

    // The link condition, among the cells of each dimension. Inside a solid that is not tangled, positive volumes imply it.
    private bool KeepsTopology(int from, int into) =>
        IsLinkClean(mesh.Top(from), mesh.Top(into), from, into, mesh.Dimension) &&
        (mesh.Dimension == 2 || IsLinkClean(mesh.Lower(from), mesh.Lower(into), from, into, 2)) &&
        IsLinkClean(mesh.Lower(from), mesh.Lower(into), from, into, 1);

    // The ends may share only those neighbours that make a cell with the edge, and no new cell may exist already.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsLinkClean(WorkMesh.Star first, WorkMesh.Star second, int from, int into, int dimension)
    {
        const int Neighbour = 1, Apex = 2;
        int[] met = Marks();
        foreach (int slot in first)
        {
            ref Corners c = ref mesh.Nodes[slot >> 2];
            for (int k = 0, mark = c.Holds(into) ? Apex : Neighbour; k <= dimension && c.Dimension == dimension; k++)
                met[c[k]] |= mark;
        }
        met[into] = 0;
        bool isClean = true;
        foreach (int slot in second)
        {
            Corners c = mesh.Nodes[slot >> 2];
            if (c.Dimension != dimension || c.Has(from))
                continue;
            int shared = 0;
            for (int k = 0; k <= dimension; k++)
                (isClean, shared) = (isClean & (met[c[k]] != Neighbour), shared + (met[c[k]] & Neighbour));
            isClean &= shared < dimension || !Holds(first, c.Replace(into, from));
        }
        foreach (int slot in first)
            Mark(met, mesh.Nodes[slot >> 2], 0);
        return isClean;
    }

    private bool Holds(WorkMesh.Star cells, Corners c)
    {
        foreach (int slot in cells)
        {
            Corners other = mesh.Nodes[slot >> 2];
            if (other.Dimension == c.Dimension && other.Has(c.A) && other.Has(c.B) && other.Has(c.C) && other.Has(c.D))
                return true;
        }
        return false;
    }

    // A narrow bump can lie between all the samples of the new faces, so the vertex that goes is a sample too.
    private bool CoversPlace(int vertex, int firstAdded)
    {
        (int rank, int patch) = (mesh.Vertices[vertex].Rank, mesh.Vertices[vertex].Patch);
        if (mesh.Shape.Flat[patch] != default)
            return true;
        Span<double> weights = stackalloc double[3];
        Vec3[] x = mesh.Points;
        double tolerance = mesh.Tolerances[mesh.Vertices[vertex].Piece];
        foreach (ref readonly Planned cell in CollectionsMarshal.AsSpan(added)[firstAdded..])
        {
            Corners c = cell.Corners;
            if (c.Dimension == rank &&
                Simplex.Closest(x[vertex], rank == 1 ? [x[c.A], x[c.B]] : [x[c.A], x[c.B], x[c.C]],
                weights) <= tolerance * tolerance)
            {
                return true;
            }
        }
        return false;
    }
}
