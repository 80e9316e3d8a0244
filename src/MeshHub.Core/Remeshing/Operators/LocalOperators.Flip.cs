using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

// Flips. An edge between two triangles gives way to the other diagonal. An edge among tetrahedra is removed, and the
// polygon of vertices around it is cut into triangles in the cheapest way (Klincsek's recurrence), each the base of two new
// tetrahedra; on a surface, the new diagonal closes the polygon on either side.
// A face between two tetrahedra gives way to an edge.
internal sealed partial class LocalOperators
{
    private const int LargestShell = 8;

    // The least share of the cost that a flip must save, so that rounding cannot make flips cycle.
    private const double LeastGain = 1e-6;

    // Sums of different numbers of cells are compared by what each costs beyond a regular one.
    private const double Regular = 1;

    // Two tetrahedra that cost less than this are hardly ever improved by becoming three.
    private const double FaceConcern = 4;

    // A flip hardly ever gains if a new edge is this many times as long as the edge that goes.
    private const double HastyReach = 1.15;

    private readonly List<(int B, int C)> candidates = [];

    private (int From, int To, int Cell)[] shell = new (int, int, int)[64];
    private readonly int[] polygon = new int[LargestShell + 1], apexOf = new int[(LargestShell + 1) * (LargestShell + 1)];
    private readonly double[] cheapest = new double[(LargestShell + 1) * (LargestShell + 1)];

    // What the plan so far saves.
    private double gain;

    private bool IsHasty => Rules.IsHastyIn(mesh);

    /// <summary>Flips an edge at the gathered vertex, and its periodic images.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FlipEdge(int a, int b)
    {
        Begin();
        gain = 0;
        if (!mesh.Vertices[a].IsTied || !mesh.Vertices[b].IsTied)
            return PlanFlip(a, b, true) && Commit();
        return FlipImages(a, b);
    }

    /// <summary>
    /// Makes the flips that gain something among the edges and faces that have the gathered vertex as their first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FlipAt(int vertex)
    {
        for (int round = IsHasty ? 1 : 8; round > 0; round--)
        {
            int before = Changes;
            ListFlips(vertex);
            foreach ((int b, int c) in CollectionsMarshal.AsSpan(candidates))
            {
                if (c < 0 ? FlipEdge(vertex, b) : FlipFace(vertex, b, c))
                    Gather(vertex);
            }
            if (Changes == before)
                return;
        }
    }

    /// <summary>Replaces a face at the gathered vertex by the edge that crosses it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool FlipFace(int a, int b, int c)
    {
        int above = -1, below = -1;
        foreach ((_, _, int i) in shell.AsSpan(0, FindShell(b)))
        {
            if (star[i].Holds(c))
                (star[i].Then(b).C == c ? ref above : ref below) = i;
        }
        if (above < 0 || below < 0)
            return false;
        int top = star[above].Then(b).D, bottom = star[below].Then(b).C;
        ref WorkMesh.Cell first = ref mesh.Cells[starCells[above]], second = ref mesh.Cells[starCells[below]];
        double before = first.Cost + second.Cost,
            budget = Rules.MustGain ? (before * (1 - LeastGain)) + Regular : WorkMesh.Invalid;
        double limit = Limit(Math.Max(first.Cost, second.Cost));
        if (first.IsFrozen || second.IsFrozen || top == bottom)
            return false;
        Begin();
        budget -= EdgeCost(top, bottom, Rules.Longest);
        foreach (Corners corners in (ReadOnlySpan<Corners>)[new(a, b, bottom, top),
            new(b, c, bottom, top), new(c, a, bottom, top)])
        {
            if (!Plan(corners, starCells[above], Math.Min(limit, budget)))
                return false;
            budget -= added[^1].Data.Cost;
        }
        if (Holds(mesh.Lower(a), new(a, b, c)) || AreJoined(mesh.Top(top), bottom))
            return false;
        removed.Add(starCells[above]);
        removed.Add(starCells[below]);
        return Commit();
    }

    // Lists the edges that have a cell of concern and a small shell, and then the faces of the worst cells.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListFlips(int vertex)
    {
        candidates.Clear();
        double concern = Rules.Concern, faceConcern = Math.Min(FaceConcern, 2 * concern), worst = WorstOfStar();
        if (worst <= concern)
            return;

        // A mark is twice the number of cells at the edge, and odd if any is of concern.
        (int[] met, WorkMesh.Cell[] cells, int most) = (Marks(), mesh.Cells, (2 * Rules.LargestShell) + 1);
        Span<Corners> around = star.AsSpan(0, starCount);
        for (int i = 0; i < around.Length; i++)
        {
            (int isPoor, (_, int b, int c, int d)) = (Unsafe.BitCast<bool, byte>(cells[starCells[i]].Cost > concern), around[i]);
            (met[b], met[c]) = ((met[b] + 2) | isPoor, (met[c] + 2) | isPoor);
            if (d >= 0)
                met[d] = (met[d] + 2) | isPoor;
        }
        foreach (int other in Ring)
        {
            if ((other > vertex) & (met[other] <= most) & ((met[other] & 1) != 0))
                candidates.Add((other, -1));
            met[other] = 0;
        }
        for (int i = 0; i < around.Length && worst > faceConcern && mesh.Dimension == 3 && !IsHasty; i++)
        {
            if (cells[starCells[i]].Cost <= Math.Max(concern, faceConcern))
                continue;
            (_, int b, int c, int d) = around[i];
            foreach ((int first, int second) in (ReadOnlySpan<(int, int)>)[(b, c), (c, d), (d, b)])
            {
                if (Math.Min(first, second) > vertex)
                    candidates.Add((first, second));
            }
        }
    }

    // Leaves in the shell the places in the star of the cells that hold a vertex, and returns how many they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindShell(int other)
    {
        int count = 0;
        for (int first = 0; first < starCount; first += CellsPerMask)
        {
            ReadOnlySpan<int> corners = MemoryMarshal.Cast<Corners, int>(star.AsSpan(first, CellsPerMask));
            ulong held = SlotRows.Matches(corners, Vector256.Create(other)) |
                ((ulong)SlotRows.Matches(corners[32..], Vector256.Create(other)) << 32);
            for (held &= ulong.MaxValue >> (4 * Math.Max(first + CellsPerMask - starCount, 0)); held != 0; held &= held - 1)
                shell[count++].Cell = first + (BitOperations.TrailingZeroCount(held) >> 2);
        }
        return count;
    }

    private bool FlipImages(int a, int b)
    {
        List<(int A, int B)>? orbit = Images(a, b);
        bool planned = orbit is not null &&
            orbit.TrueForAll(edge => Gather(edge.A) && PlanFlip(edge.A, edge.B, orbit.Count == 1));
        planned = planned && (gain > 0 || !Rules.MustGain) && IsPlanDisjoint();
        Gather(a);
        return planned && Commit();
    }

    // What an edge of that length adds to the sum of the costs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EdgeCost(int a, int b, double longest)
    {
        if (Rules.Stiffness == 0 && double.IsPositiveInfinity(longest))
            return 0;
        double length = mesh.Length(a, b);
        return length > longest ? WorkMesh.Invalid : Rules.Stiffness * Strain(length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool PlanFlip(int a, int b, bool isAlone)
    {
        int count = FindShell(b);
        if (count > Rules.LargestShell)
            return false;
        double before = 0, worst = 0;
        for (int k = 0; k < count; k++)
        {
            int i = shell[k].Cell;
            ref WorkMesh.Cell cell = ref mesh.Cells[starCells[i]];
            if (cell.IsFrozen)
                return false;
            Corners c = star[i].D < 0 ? star[i] : star[i].Then(b);
            shell[k] = c.D < 0 ? (c.B, c.C, starCells[i]) : (c.C, c.D, starCells[i]);
            (before, worst) = (before + cell.Cost - Regular, double.MaxNative(worst, cell.Cost));
        }
        int rank = mesh.Vertices[a].Rank == 3 || mesh.Vertices[b].Rank == 3 ? 3 : Classify(a, b).Rank;
        if (rank < 2 || count == 0)
            return false;

        before += EdgeCost(a, b, double.PositiveInfinity) - (LeastGain * worst);
        double budget = Math.Min(Rules.MustGain && isAlone ? before : WorkMesh.Invalid, WorkMesh.Invalid / 2),
            limit = Limit(worst);
        double after = rank == 2 ? PlanSurfaceFlip(a, b, count, limit, budget)
            : count < 3 || TracePolygon(shell[0].From, shell[0].From, count) != count ? WorkMesh.Invalid
            : PlanPolygon(a, b, count, shell[0].Cell, limit, budget);
        if (!(after < budget))
            return false;
        for (int i = 0; i < count; i++)
            removed.Add(shell[i].Cell);
        gain += before - after;
        return rank == 3 || PlanFits();
    }

    // The faces (a, b, c) and (b, a, d) become (c, a, d) and (d, b, c).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PlanSurfaceFlip(int a, int b, int count, double limit, double budget)
    {
        int first = -1, second = -1, c = -1, d = -1, faces = 0;
        foreach (int slot in mesh.Faces(a))
        {
            if (mesh.Nodes[slot >> 2] is not { C: >= 0 } face || !face.Has(b))
                continue;
            face = face.From(a);
            (first, c, second, d) = face.B == b ? (slot >> 2, face.C, second, d) : (first, c, slot >> 2, face.B);
            faces++;
        }
        if (faces != 2 || first < 0 || second < 0 || c == d || IsKept(mesh.Cells[first].Patch))
            return WorkMesh.Invalid;

        // An edge across a crack, from front to front, would belong to both lips and close it.
        if (mesh.Dimension == 3 && mesh.Vertices[c].IsTied && mesh.Features.Periodicity.IsOnFront(c) &&
            mesh.Features.Periodicity.IsOnFront(d))
            return WorkMesh.Invalid;
        double cost = EdgeCost(c, d, Math.Max(Rules.Longest, mesh.Length(a, b)));
        if (!Plan(new(c, a, d), first, limit) || !Plan(new(d, b, c), second, limit))
            return WorkMesh.Invalid;
        if (mesh.Dimension == 2)
        {
            cost += added[^1].Data.Cost + added[^2].Data.Cost - (2 * Regular);
            if (Rules.Regularity > 0)
                cost += Rules.Regularity * (Irregularity(c, 1) + Irregularity(d, 1) + Irregularity(a, -1) + Irregularity(b, -1));
            return cost < budget && !AreJoined(mesh.Top(c), d) && !AreJoined(mesh.Lower(c), d) ? cost : WorkMesh.Invalid;
        }

        // A lone tetrahedron on both faces just goes, and bares its own edge between the two far corners.
        int traced = 0;
        bool bared = false;
        for (int i = 0; i < count; i++)
        {
            if (shell[i].From != c && shell[i].From != d)
                continue;
            int length = TracePolygon(shell[i].From, c + d - shell[i].From, count);
            if (length < 0)
                return WorkMesh.Invalid;
            cost += length == 1 ? 0 : PlanPolygon(a, b, length + 1, shell[i].Cell, limit, budget - cost);
            (traced, bared) = (traced + length, bared || length == 1);
        }
        if (traced != count || !(cost < budget) || AreJoined(bared ? mesh.Lower(c) : mesh.Top(c), d))
            return WorkMesh.Invalid;
        removed.Add(first);
        removed.Add(second);
        return cost;
    }

    // How the square of a vertex's excess of triangles, over the six or three that it should have, would change.
    private int Irregularity(int vertex, int change)
    {
        int excess = -3 * mesh.Vertices[vertex].Rank;
        foreach (int _ in mesh.Top(vertex))
            excess++;
        return mesh.Vertices[vertex].Rank == 0 ? 0 : (2 * excess * change) + 1;
    }

    // Follows the shell from one vertex to another. Returns the number of cells passed, or -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TracePolygon(int start, int end, int count)
    {
        polygon[0] = start;
        for (int length = 1; length <= Math.Min(count, LargestShell); length++)
        {
            int next = -1;
            for (int i = 0; i < count; i++)
                next = shell[i].From == polygon[length - 1] ? shell[i].To : next;
            if ((polygon[length] = next) == end)
                return length;
        }
        return -1;
    }

    // Plans the tetrahedra on the cheapest triangles of the polygon, if they cost less than the budget.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PlanPolygon(int a, int b, int count, int source, double limit, double budget)
    {
        const int Width = LargestShell + 1;
        double length = mesh.Length(a, b), longest = Math.Max(Rules.Longest, length);
        longest = IsHasty ? Math.Min(longest, HastyReach * length) : longest;
        for (int i = 0; i + 1 < count; i++)
            cheapest[(i * Width) + i + 1] = 0;
        for (int span = 2; span < count; span++)
        {
            for (int i = 0, j = span; j < count; i++, j++)
            {
                double best = budget, chord = span == count - 1 ? 0 : EdgeCost(polygon[i], polygon[j], longest);
                for (int k = i + 1; k < j; k++)
                {
                    double sum = chord + cheapest[(i * Width) + k] + cheapest[(k * Width) + j];
                    if (sum < best && (sum += Excess(new(polygon[i], polygon[k], polygon[j], b))) < best &&
                        (sum += Excess(new(polygon[j], polygon[k], polygon[i], a))) < best)
                    {
                        (best, apexOf[(i * Width) + j]) = (sum, k);
                    }
                }
                cheapest[(i * Width) + j] = best < budget ? best : WorkMesh.Invalid;
            }
        }
        return cheapest[count - 1] < budget && Unfold(0, count - 1) ? cheapest[count - 1] : WorkMesh.Invalid;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        double Excess(Corners c) => mesh.Cost(c) is var cost && cost <= limit ? cost - Regular : WorkMesh.Invalid;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        bool Unfold(int i, int j)
        {
            if (j - i < 2)
                return true;
            int k = apexOf[(i * Width) + j];
            return (j - i == count - 1 || !AreJoined(mesh.Top(polygon[i]), polygon[j])) &&
                Plan(new(polygon[i], polygon[k], polygon[j], b), source, limit) &&
                Plan(new(polygon[j], polygon[k], polygon[i], a), source, limit) && Unfold(i, k) && Unfold(k, j);
        }
    }
}
