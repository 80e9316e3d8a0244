using System.Runtime.CompilerServices;

namespace MeshHub;

// Splitting an edge halves every cell that holds it, of any dimension.
internal sealed partial class LocalOperators
{
    // The halves of a face on a rough patch may each follow it less well than the whole did, and must still be made.
    private const double SplitSlack = 3;

    // How many times the limit on cost the halves of a bisection may have.
    private const double BisectionSlack = 100;

    // How many times its own cost the eight parts of a poor tetrahedron may have.
    private const double DivisionSlack = 8;

    // How far off the middle, as a share of the edge, a bisection may fall.
    private const double Jitter = 0.1;

    // Whether the last plan failed for the cells that are in the way of a vertex on a curved patch.
    private bool isObstructed;

    /// <summary>Splits an edge, and its periodic images, at its middle on its patch. Returns the new vertex, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Split(int a, int b)
    {
        double share = MiddleShare(a, b);
        if (mesh.Vertices[a].IsTied && mesh.Vertices[b].IsTied)
            return SplitImages(a, b);

        // Exact halves of a lattice are a lattice again, in which no single flip or move gains anything.
        if (Rules.Bisects)
            share += Jitter * ((Labels.Mix(((ulong)a << 32) + (ulong)b) >> 40) / (double)(1 << 23) - 1);
        if (!HasVertices(1))
            return -1;
        int middle = FreeVertices.Next;
        if (!(PlanSplit(a, b, middle, Math.Clamp(share, 0.3, 0.7)) ? Commit() : isObstructed && Insert(a, b, middle)))
            return -1;
        FreeVertices = (FreeVertices.Next + 1, FreeVertices.End);
        return FreeVertices.Next - 1;
    }

    /// <summary>
    /// Splits, longest first, the edges from a vertex to those of higher numbers below <paramref name="oldCount"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SplitAt(int vertex, double longest, int oldCount)
    {
        Span<int> ends = Ends;
        while (true)
        {
            int best = -1;
            double most = longest;
            for (int k = 0; k < ends.Length; k++)
            {
                if (ends[k] > vertex && ends[k] < oldCount && mesh.Length(vertex, ends[k]) is var length && length > most)
                    (best, most) = (k, length);
            }
            if (best < 0)
                return;
            Split(vertex, ends[best]);
            ends[best] = -1;
        }
    }

    /// <summary>
    /// Splits one of <see cref="WorkMesh.PinnedEdges"/> at its mid-node, a vertex of no cell, which so becomes a corner.
    /// </summary>
    public bool SplitAtNode(int a, int b, int node)
    {
        int pin = -1;
        foreach (int slot in mesh.Lower(a))
            pin = mesh.Nodes[slot >> 2].Has(b) && mesh.Cells[slot >> 2].Patch < 0 ? slot >> 2 : pin;
        if (pin < 0 || (mesh.Vertices[a].IsTied && mesh.Vertices[b].IsTied))
            return false;
        (Corners line, WorkMesh.Cell data, WorkMesh.Vertex alone) = (mesh.Nodes[pin], mesh.Cells[pin], mesh.Vertices[node]);
        mesh.Remove(pin);
        if (PlanSplit(a, b, node, 0.5) && Commit())
        {
            FreeCells.Add(pin);
            return true;
        }
        mesh.Vertices[node] = alone;
        mesh.Add(pin, line, data);
        return false;
    }

    /// <summary>Puts an unused vertex where <see cref="Split"/> would, for <see cref="EdgeHalving"/>.</summary>
    public void PlaceMiddle(int a, int b, int middle)
    {
        (int rank, int patch) = Classify(a, b);
        PlaceMiddle(a, b, middle, Math.Clamp(MiddleShare(a, b), 0.3, 0.7), rank, patch);
    }

    /// <summary>Writes the parts of a cell from a place on, unlinked. False if they are not fit to stand for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Divide(int cell, int place, ReadOnlySpan<Corners> parts)
    {
        Begin();
        removed.Add(cell);
        double limit = Limit(DivisionSlack * mesh.Cells[cell].Cost);
        foreach (Corners part in parts)
        {
            if (!Plan(part, cell, limit))
                return false;
            (mesh.Nodes[place], mesh.Cells[place++]) = (part, added[^1].Data);
        }
        return parts[0].D >= 0 || PlanFits(SplitSlack);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MiddleShare(int a, int b) =>
        mesh.Metrics is null ? Math.Sqrt(mesh.Sizes[a]) / (Math.Sqrt(mesh.Sizes[a]) + Math.Sqrt(mesh.Sizes[b])) : 0.5;

    private int SplitImages(int a, int b)
    {
        if (Images(a, b) is not { } orbit || !HasVertices(orbit.Count))
            return -1;
        int[] middles = Arrays.Sequence(orbit.Count, FreeVertices.Next);
        for (int i = 0; i < orbit.Count; i++)
        {
            if (!PlanSplit(orbit[i].A, orbit[i].B, middles[i], 0.5))
                return -1;
        }

        // The middle of an edge that is its own image is so too, or the new edges at it would have none.
        Periodicity periodicity = mesh.Features.Periodicity;
        bool isTied = orbit.Count > 1 || (AreJoined(mesh.Lower(a), b) && periodicity.HasImage(a, b));

        // Images may share a cell, so each is planned again on the mesh as the last one left it.
        for (int i = 0; i < orbit.Count; i++)
        {
            PlanSplit(orbit[i].A, orbit[i].B, middles[i], 0.5, isDecided: true);
            Commit();
            mesh.Vertices[middles[i]].IsTied = isTied;
        }
        if (isTied)
            periodicity.PairMiddles(orbit, middles);
        FreeVertices = (FreeVertices.Next + orbit.Count, FreeVertices.End);
        return middles[0];
    }

    private bool HasVertices(int count)
    {
        if (FreeVertices.End - FreeVertices.Next < count && Block < 0)
            FreeVertices = (mesh.ReserveVertices(count + 63), mesh.VertexCount);
        WasHindered |= FreeVertices.End - FreeVertices.Next < count;
        return FreeVertices.End - FreeVertices.Next >= count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlanSplit(int a, int b, int middle, double share, bool isDecided = false)
    {
        Begin();
        isObstructed = false;
        (int rank, int patch) = Classify(a, b);
        double worst = 0;
        foreach (int slot in mesh.Top(a))
        {
            if (!mesh.Nodes[slot >> 2].Holds(b))
                continue;
            ref WorkMesh.Cell cell = ref mesh.Cells[slot >> 2];
            (worst, rank, patch) = (Math.Max(worst, cell.Cost), cell.IsFrozen ? -1 : rank, patch < 0 ? cell.Patch : patch);
            removed.Add(slot >> 2);
        }
        if (rank < 0 || removed.Count == 0)
            return false;
        foreach (int slot in mesh.Lower(a))
        {
            if (mesh.Nodes[slot >> 2].Has(b))
                removed.Add(slot >> 2);
        }

        PlaceMiddle(a, b, middle, share, rank, patch);
        isObstructed = Rules.Bisects && rank < mesh.Dimension && mesh.Shape.Flat[patch] == default &&
            (mesh.Dimension == 3 || mesh.Features.PlaneNormal != default);
        double limit = isDecided ? double.PositiveInfinity : Limit(worst);
        foreach (int cell in removed)
        {
            Corners c = mesh.Nodes[cell];
            if (!(Plan(c.Replace(a, middle), cell, limit) & Plan(c.Replace(b, middle), cell, limit)) &&
                !(Rules.Bisects && IsLongest(c, a, b) &&
                Math.Max(added[^1].Data.Cost, added[^2].Data.Cost) < Math.Min(BisectionSlack * limit, Rules.Ceiling)))
            {
                return false;
            }
        }
        return rank == 3 || PlanFits(SplitSlack);
    }

    private bool IsLongest(Corners c, int a, int b)
    {
        double most = 0;
        for (int i = 1; i <= c.Dimension; i++)
        {
            for (int j = 0; j < i; j++)
                most = Math.Max(most, mesh.Length(c[i], c[j]));
        }
        return mesh.Length(a, b) >= 0.8 * most;
    }

    // A middle that is a point of the mesh already keeps its place for good.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceMiddle(int a, int b, int middle, double share, int rank, int patch)
    {
        Vec3 straight = mesh.Points[a] + (share * (mesh.Points[b] - mesh.Points[a]));
        Foot foot = rank == 3 ? new(straight, -1, -1, default) : Project(straight, patch, a, out _);
        int origin = mesh.Vertices[middle].Origin;
        if (origin < 0)
            mesh.Points[middle] = rank == 3 || mesh.Shape.Flat[patch] != default ? straight : foot.Position;
        mesh.Homes[middle] = mesh.Homes[a];
        mesh.Sizes[middle] = mesh.Sizes[a] + (share * (mesh.Sizes[b] - mesh.Sizes[a]));
        if (mesh.Metrics is { } metrics)
            metrics[middle] = 0.5 * (metrics[a] + metrics[b]);
        mesh.Vertices[middle] = new()
        {
            Origin = origin,
            Rank = origin < 0 ? (byte)rank : (byte)0,
            Patch = patch,
            Anchor = foot.Anchor,
            Piece = foot.Piece,
            Stale = Pass.All,
            IsMoved = origin < 0,
            IsSized = origin >= 0,
        };
    }
}
