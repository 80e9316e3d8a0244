using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// The local operators, for one thread. Each draws up a plan of cells to remove and to add, checks it against the
/// <see cref="Rules"/> and the patches, and only then commits it. An operator at a vertex writes to nothing but the cells
/// at that vertex and their corners.
/// </summary>
internal sealed partial class LocalOperators(WorkMesh mesh)
{
    // A face or edge may turn this far from its patch: 1 - cos 40°.
    private const double MostTurn = 0.234;

    // A mask over a part of the star has a bit for each corner.
    private const int CellsPerMask = 16;

    // A mark for each vertex, all clear between uses.
    [ThreadStatic]
    private static int[]? threadMarks;

    // For each vertex, where it was last seen in a star. Never cleared.
    [ThreadStatic]
    private static int[]? threadPlaces;

    private List<int> removed = [];
    private List<Planned> added = [];

    // The cells at the vertex that was gathered last, each starting at it, and the vertices around it.
    private Corners[] star = new Corners[64];
    private int[] starCells = new int[64], ring = new int[192];
    private int starCount, ringCount;

    public Rules Rules { get; set; } = new();

    /// <summary>The block whose vertices this thread owns, or -1 when it works alone.</summary>
    public int Block { get; set; } = -1;

    /// <summary>Which of the two partitions that block is in.</summary>
    public int Partition { get; set; }

    /// <summary>Set when an operator needed a vertex of another block, or more numbers than this thread holds.</summary>
    public bool WasHindered { get; set; }

    /// <summary>The unused cell numbers that this thread holds.</summary>
    public List<int> FreeCells { get; } = [];

    /// <summary>The unused vertex numbers that this thread holds.</summary>
    public (int Next, int End) FreeVertices { get; set; }

    /// <summary>How many operators have succeeded.</summary>
    public int Changes { get; set; }

    /// <summary>How many cells of highest dimension they have added, less those removed.</summary>
    public int Growth { get; set; }

    /// <summary>How many cells collapses may still remove, on balance.</summary>
    public int Quota { get; set; }

    /// <summary>The vertices around the gathered one.</summary>
    public ReadOnlySpan<int> Ring => Ends;

    // The ring, for an operator to strike out the vertices that it has tried.
    private Span<int> Ends => ring.AsSpan(0, ringCount < 0 ? ringCount = FindRing() : ringCount);

    /// <summary>Collects the cells around a vertex. False, and hindered, if their vertices are not all this thread's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Gather(int vertex)
    {
        ReadOnlySpan<int> slots = mesh.Top(vertex).Slots;
        while (slots.Length > star.Length)
            GrowStar();
        (ushort[] homes, Corners[] nodes, bool isSolid) = (mesh.Homes, mesh.Nodes, mesh.Dimension == 3);
        (int count, int own, int strangers) = (slots.Length, Block << (8 * Partition), 0);
        Span<Corners> turned = star.AsSpan(0, count);
        Span<int> cells = starCells.AsSpan(0, count);
        for (int i = 0; i < slots.Length; i++)
        {
            int slot = slots[i];
            if (isSolid)
                turned[i].AsLanes() = nodes[slot >> 2].TurnedTo(slot & 3);
            else
                turned[i] = mesh.Turned(slot);
            cells[i] = slot >> 2;
        }
        foreach (ref readonly Corners c in Block < 0 ? default : turned)
            strangers |= (homes[c.B] ^ own) | (homes[c.C] ^ own) | (homes[isSolid ? c.D : c.C] ^ own);
        (starCount, ringCount) = (count, -1);
        bool isOwn = Block < 0 || (!mesh.Vertices[vertex].IsTied && (strangers & (255 << (8 * Partition))) == 0);
        WasHindered |= !isOwn;
        return isOwn;
    }

    private void GrowStar()
    {
        Array.Resize(ref star, 2 * star.Length);
        Array.Resize(ref starCells, star.Length);
        (ring, shell) = (new int[3 * star.Length], new (int, int, int)[star.Length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int[] Marks() => ForEachVertex(ref threadMarks);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int[] ForEachVertex(ref int[]? kept) =>
        kept is not null && kept.Length >= mesh.VertexCount ? kept : kept = new int[mesh.Points.Length];

    // Each vertex counts where it is seen last. No store's address waits for a load of what was stored, which would stall.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindRing()
    {
        (int[] places, int[] found, int count) = (ForEachVertex(ref threadPlaces), ring, 0);
        ReadOnlySpan<Corners> around = star.AsSpan(0, starCount);
        ReadOnlySpan<int> corners = MemoryMarshal.Cast<Corners, int>(around);
        for (int i = 0; i < around.Length; i++)
        {
            ref readonly Corners c = ref around[i];
            (places[c.B], places[c.C], places[c.D < 0 ? c.A : c.D]) = (i, i, i);
        }
        for (int first = 0; first < around.Length; first += CellsPerMask)
        {
            ulong last = 0;
            for (int i = Math.Min(first + CellsPerMask, around.Length) - 1; i >= first; i--)
            {
                ref readonly Corners c = ref around[i];
                last = (last << 4) | (uint)((2 * Unsafe.BitCast<bool, byte>(places[c.B] == i)) +
                    (4 * Unsafe.BitCast<bool, byte>(places[c.C] == i)) +
                    (c.D < 0 ? 0 : 8 * Unsafe.BitCast<bool, byte>(places[c.D] == i)));
            }
            for (; last != 0; last &= last - 1)
                found[count++] = corners[(4 * first) + BitOperations.TrailingZeroCount(last)];
        }
        return count;
    }

    // Not zero if a cell, but for its first vertex, reaches into another block.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Strangers(in Corners c)
    {
        ushort[] homes = mesh.Homes;
        int own = Block << (8 * Partition);
        return ((homes[c.B] ^ own) | (homes[c.C] ^ own) | (homes[c.D < 0 ? c.C : c.D] ^ own)) & (255 << (8 * Partition));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreJoined(WorkMesh.Star cells, int other)
    {
        foreach (int slot in cells)
        {
            if (mesh.Nodes[slot >> 2].Holds(other))
                return true;
        }
        return false;
    }

    /// <summary>
    /// The dimension and patch of the least cell that holds an edge; the dimension is -1 if any that does is frozen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Rank, int Patch) Classify(int a, int b)
    {
        (int rank, int patch) = (mesh.Dimension, -1);
        foreach (int slot in mesh.Lower(a))
        {
            if (!mesh.Nodes[slot >> 2].Has(b))
                continue;
            if (mesh.Cells[slot >> 2].IsFrozen)
                return (-1, -1);
            if (mesh.Nodes[slot >> 2].Dimension < rank)
                (rank, patch) = (mesh.Nodes[slot >> 2].Dimension, mesh.Cells[slot >> 2].Patch);
        }
        return (rank, patch);
    }

    /// <summary>An edge and its periodic images; null if they cannot all be changed alike.</summary>
    private List<(int A, int B)>? Images(int a, int b)
    {
        if (!AreJoined(mesh.Lower(a), b) && (mesh.Dimension == 3 || !mesh.Features.HasPeriodicFaces))
            return [(a, b)];
        List<(int A, int B)>? orbit = mesh.Features.Periodicity.Orbit(a, b);
        return orbit?.TrueForAll(edge => AreJoined(mesh.Top(edge.A), edge.B) && !orbit.Contains((edge.B, edge.A))) == true
            ? orbit : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Begin()
    {
        removed.Clear();
        added.Clear();
    }

    /// <summary>Plans a cell that takes the labels of an old one. False if it costs more than the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Plan(Corners corners, int source, double limit)
    {
        WorkMesh.Cell data = mesh.Cells[source];
        (data.Cost, data.IsNew) = (corners.Dimension == mesh.Dimension ? mesh.Cost(corners) : 0, true);
        added.Add(new(corners, data, source));
        return data.Cost <= limit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WorstOfStar()
    {
        (WorkMesh.Cell[] cells, double worst) = (mesh.Cells, 0);
        foreach (int cell in starCells.AsSpan(0, starCount))
            worst = double.MaxNative(worst, cells[cell].Cost);
        return worst;
    }

    private bool IsKept(int patch) => Rules.KeepsWalls && mesh.Shape.Flat[patch] == default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Limit(double worstOld) => Math.Min(Math.Max(worstOld, Rules.Tolerable), Rules.Ceiling);

    /// <summary>Whether the planned faces and edges follow their patches, or at least no worse than the removed ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlanFits(double slack = 1)
    {
        Fit after = default, before = default;
        foreach (ref readonly Planned cell in CollectionsMarshal.AsSpan(added))
            after = cell.Corners.D < 0 ? Include(after, cell.Corners, cell.Data.Patch) : after;
        for (int i = 0; i < removed.Count && after.Worst > slack && after.Worst < double.PositiveInfinity; i++)
            before = mesh.Nodes[removed[i]] is { D: < 0 } old ? Include(before, old, mesh.Cells[removed[i]].Patch) : before;
        return slack > 1 ? after.Worst <= slack * Math.Max(before.Worst, 1) && after.Worst < double.PositiveInfinity
            : after.IsNoWorseThan(before);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fit Include(Fit fit, Corners c, int patch)
    {
        double misfit = Misfit(c, patch);
        if (misfit <= 1)
            return fit;
        Vec3 along = mesh.Points[c.B] - mesh.Points[c.A];
        double size = c.C < 0 ? along.LengthSquared : along.Cross(mesh.Points[c.C] - mesh.Points[c.A]).Length;
        return new(Math.Max(fit.Worst, misfit), fit.Excess + (misfit < double.PositiveInfinity ? size * (misfit - 1) : misfit));
    }

    /// <summary>How far a face or edge strays from its patch, in distance or direction: up to 1 is allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Misfit(Corners c, int patch)
    {
        Vec3[] x = mesh.Points;
        ReferenceShape shape = mesh.Shape;
        bool isFace = c.C >= 0;
        if (shape.Flat[patch] is var flat && flat != default)
            return !isFace || (x[c.B] - x[c.A]).Cross(x[c.C] - x[c.A]).Dot(flat) > 0 ? 0 : double.PositiveInfinity;

        // A small face that faces as the patch does at its corners cannot be far from it.
        Vec3 direction = ReferenceShape.Direction(x, c);
        int count = isFace ? 3 : 2, known = 0;
        double cosine = 1, longest = 0, tolerance = double.PositiveInfinity;
        for (int k = 0; k < count && isFace; k++)
        {
            ref WorkMesh.Vertex vertex = ref mesh.Vertices[c[k]];
            longest = Math.Max(longest, (x[c[k]] - x[c[(k + 1) % 3]]).LengthSquared);
            if (vertex.Rank != 2 || vertex.Piece < 0)
                continue;
            (known, cosine) = (known + 1, Math.Min(cosine, direction.Dot(shape.DirectionOf(vertex.Piece))));
            tolerance = Math.Min(tolerance, mesh.Tolerances[vertex.Piece]);
        }
        if (known > 1 && cosine > 1 - MostTurn && longest * (1 - (cosine * cosine)) < 4 * tolerance * tolerance)
            return 0;

        Foot foot = Project(isFace ? (x[c.A] + x[c.B] + x[c.C]) / 3 : Vec3.Midpoint(x[c.A], x[c.B]),
            patch, c.A, out double stray);
        for (int k = 0; k < 3 && isFace; k++)
        {
            Project(Vec3.Midpoint(x[c[k]], x[c[(k + 1) % 3]]), patch, c[k], out double off);
            stray = Math.Max(stray, off);
        }
        cosine = foot.Piece < 0 ? 0 : direction.Dot(shape.DirectionOf(foot.Piece));
        cosine = isFace ? cosine : Math.Abs(cosine);
        return cosine > 0 ? Math.Max((1 - cosine) / MostTurn, stray) : double.PositiveInfinity;
    }

    // Also gives the distance to the foot, as a multiple of the tolerance there.
    private Foot Project(Vec3 position, int patch, int near, out double stray)
    {
        Foot foot = mesh.Shape.Project(position, patch, mesh.Vertices[near].Anchor, mesh.Vertices[near].Piece);
        stray = (foot.Position - position).Length / (mesh.Tolerances[foot.Piece] + double.Epsilon);
        return foot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasRoom(int cells)
    {
        if (FreeCells.Count < cells && Block < 0)
            mesh.ReserveCells(cells + 256, FreeCells);
        WasHindered |= FreeCells.Count < cells;
        return FreeCells.Count >= cells;
    }

    /// <summary>Carries out the plan, unless this thread lacks the numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Commit()
    {
        if (!HasRoom(added.Count - removed.Count))
            return false;

        // A new cell takes the place of its source if both come up in the same order, since they mostly differ in one corner.
        Span<Planned> plan = CollectionsMarshal.AsSpan(added);
        int next = 0;
        foreach (int cell in CollectionsMarshal.AsSpan(removed))
        {
            if (next < plan.Length && plan[next].Source == cell)
            {
                mesh.Replace(cell, plan[next].Corners, plan[next].Data);
                plan[next++].Source = -1;
                while (next < plan.Length && plan[next].Source == cell)
                    next++;
                continue;
            }
            Growth -= mesh.Nodes[cell].Dimension == mesh.Dimension ? 1 : 0;
            mesh.Remove(cell);
            FreeCells.Add(cell);
        }
        foreach (ref readonly Planned cell in plan)
        {
            if (cell.Source < 0)
                continue;
            Growth += cell.Corners.Dimension == mesh.Dimension ? 1 : 0;
            mesh.Add(FreeCells[^1], cell.Corners, cell.Data);
            FreeCells.RemoveAt(FreeCells.Count - 1);
        }
        Changes++;
        return true;
    }

    // The plans of an edge's images were each checked against the mesh as it is, so they must not meet.
    private bool IsPlanDisjoint() => removed.Distinct().Count() == removed.Count;

    // The worst misfit above 1 of some faces and edges, and the sum over their areas of what is above 1. If only the worst
    // counted, one bad face would let all its neighbours become as bad, and a coarse hole would close.
    private readonly record struct Fit(double Worst, double Excess)
    {
        public bool IsNoWorseThan(Fit other) =>
            Worst <= other.Worst && Excess <= other.Excess && Worst < double.PositiveInfinity;
    }

    private record struct Planned(Corners Corners, WorkMesh.Cell Data, int Source);
}
