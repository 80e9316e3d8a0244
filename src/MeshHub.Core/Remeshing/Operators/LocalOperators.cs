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

    // A flag for each vertex, all clear between uses.
    [ThreadStatic]
    private static byte[]? threadMarks;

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
        // Following the list is a chain of loads, behind which the rest of the work hides.
        (ushort[] homes, Corners[] nodes, bool isSolid) = (mesh.Homes, mesh.Nodes, mesh.Dimension == 3);
        (int count, int own, int strangers) = (0, Block << (8 * Partition), 0);
        foreach (int slot in mesh.Top(vertex))
        {
            if (count == star.Length)
                GrowStar();
            ref Corners c = ref star[count];
            if (isSolid)
                c.AsLanes() = nodes[slot >> 2].TurnedTo(slot & 3);
            else
                c = mesh.Turned(slot);
            starCells[count++] = slot >> 2;
            strangers |= (homes[c.B] ^ own) | (homes[c.C] ^ own) | (homes[isSolid ? c.D : c.C] ^ own);
        }
        (starCount, ringCount) = (count, -1);
        bool isOwn = Block < 0 || (!mesh.Vertices[vertex].IsTied && (strangers & (255 << (8 * Partition))) == 0);
        WasHindered |= !isOwn;
        return isOwn;
    }

    private void GrowStar()
    {
        Array.Resize(ref star, 2 * star.Length);
        Array.Resize(ref starCells, star.Length);
        ring = new int[3 * star.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte[] Marks() =>
        threadMarks is { } marks && marks.Length >= mesh.VertexCount ? marks : threadMarks = new byte[mesh.Points.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindRing()
    {
        (byte[] met, int[] found, int count) = (Marks(), ring, 0);
        foreach (ref readonly Corners c in star.AsSpan(0, starCount))
        {
            int last = c.D < 0 ? c.C : c.D;
            (found[count], count, met[c.B]) = (c.B, count + 1 - met[c.B], 1);
            (found[count], count, met[c.C]) = (c.C, count + 1 - met[c.C], 1);
            (found[count], count, met[last]) = (last, count + 1 - met[last], 1);
        }
        foreach (int other in found.AsSpan(0, count))
            met[other] = 0;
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
        added.Add(new(corners, data));
        return data.Cost <= limit;
    }

    private bool IsKept(int patch) => Rules.KeepsWalls && mesh.Shape.Flat[patch] == default;

    private double Limit(double worstOld) => Math.Min(Math.Max(worstOld, Rules.Tolerable), Rules.Ceiling);

    /// <summary>Whether the planned faces and edges follow their patches, or at least no worse than the removed ones.</summary>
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
        foreach (int cell in removed)
        {
            Growth -= mesh.Nodes[cell].Dimension == mesh.Dimension ? 1 : 0;
            mesh.Remove(cell);
            FreeCells.Add(cell);
        }
        foreach (ref readonly Planned cell in CollectionsMarshal.AsSpan(added))
        {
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

    private readonly record struct Planned(Corners Corners, WorkMesh.Cell Data);
}
