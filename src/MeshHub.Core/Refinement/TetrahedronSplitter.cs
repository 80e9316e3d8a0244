using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Splits many tetrahedra of a forest on all threads, with the very nodes that splitting one after the other would give. Their
/// marks are final and they need no further points, so each is planned by itself, and then has a known place for its children.
/// </summary>
internal sealed class TetrahedronSplitter(CellForest forest, FacePatterns faces)
{
    /// <summary>The most cells for one call, which bounds the memory of their plans.</summary>
    public const int MostAtOnce = 1 << 15;

    private const int Range = 2048, AllEdges = 0b111111, BitsOfRank = 3;
    private static readonly int[]?[] Regular = new int[3][];

    private readonly ForestPoints points = forest.Points;
    private Plan[] plans = [];

    // For each corner, a bit for each of its edges.
    private static ReadOnlySpan<byte> EdgesAt => [0b001101, 0b010011, 0b100110, 0b111000];

    // Those of ReferenceCell, as a constant for the innermost loops.
    private static ReadOnlySpan<byte> Edges => [0, 1, 1, 2, 2, 0, 0, 3, 1, 3, 2, 3];

    /// <summary>Splits the leaves in a part of a list of distinct tetrahedra; see <see cref="CellSplitter.SplitAll"/>.</summary>
    public void Split(List<int> nodes, int from, int to, SplitKind kind)
    {
        if (plans.Length < to - from)
            plans = new Plan[Math.Min(nodes.Count, MostAtOnce)];
        int[] starts = Work.MapRanges(to - from, (start, end) =>
        {
            int size = 0;
            for (int i = start; i < end; i++)
                size += Prepare(forest.Fetch(nodes, from + i), kind, ref plans[i]);
            return size;
        }, Range);
        int first = forest.AddTetrahedra(Arrays.CountsToOffsets(starts));
        Array.ForEach(
            Work.MapRanges(to - from, (start, end) => Carry(plans.AsSpan(start..end), first + starts[start / Range]), Range),
            forest.Disturb);
    }

    /// <summary>
    /// The template for a cell that has unmarked edges. <paramref name="local"/> comes with the corners, and leaves with the ten
    /// nodes that the template refers to.
    /// </summary>
    public int[] PartialTemplate(Span<int> local)
    {
        // Some markings have several templates. Ordering the corners by position makes the choice independent of numbering.
        Span<int> c = local[..4], buffer = stackalloc int[4];
        for (int i = 0; i < 2; i++)
        {
            int least = i;
            for (int j = i + 1; j < 4; j++)
                least = Vec3.Compare(points[c[j]], points[c[least]]) < 0 ? j : least;

            // Turning three corners keeps the orientation.
            int third = least == 3 ? 2 : 3;
            if (least != i)
                (c[i], c[least], c[third]) = (c[least], c[third], c[i]);
        }
        int marks = FindMidpoints(local, out _), firstLeads = 0;
        for (int face = 0; face < 4; face++)
        {
            if (faces.FirstLeads(CellSplitter.Pick(c, ReferenceCell.Side(CellShape.Tetrahedron, face), buffer)))
                firstLeads |= 1 << face;
        }
        return SimplexTemplates.Tetrahedron(marks, firstLeads);
    }

    // The lattice's children, by the nodes of a quadratic cell.
    private static int[] RegularTemplate(int diagonal)
    {
        LatticeTemplate lattice = LatticeTemplate.Halving(CellShape.Tetrahedron, diagonal);
        List<int> template = [];
        foreach ((_, int[] child) in lattice.Children)
        {
            foreach (int point in child)
            {
                int[] corners = lattice.Points[point].Corners;
                template.Add(corners is [var a, var b] ? 4 + int.Log2(EdgesAt[a] & EdgesAt[b]) : corners[0]);
            }
        }
        return [.. template];
    }

    // Each half of a bisection has the marks of the edges that it keeps: those away from the other end.
    private static int CountBisected(int ranking, int marks) => marks != 0 && Longest(ranking, marks) is var k
        ? 2 + CountBisected(ranking, marks & ~EdgesAt[Edges[2 * k]]) +
            CountBisected(ranking, marks & ~EdgesAt[Edges[(2 * k) + 1]])
        : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Longest(int ranking, int marks)
    {
        while (((marks >> (ranking & 7)) & 1) == 0)
            ranking >>= BitsOfRank;
        return ranking & 7;
    }

    // Returns how many nodes the family will gain.
    private int Prepare(int node, SplitKind kind, ref Plan plan)
    {
        (plan.Node, plan.Kind, plan.Marks, plan.Template) = (node, kind, 0, null);
        if (!forest.IsLeaf(node))
            return 0;
        Span<int> n = plan.Local;
        forest.Corners(node).CopyTo(n);
        int marks = FindMidpoints(n, out int collapsed);
        if (kind == SplitKind.Bisection)
        {
            (plan.Marks, plan.Ranking) = (marks & ~collapsed, Rank(n, marks & ~collapsed));
            return CountBisected(plan.Ranking, plan.Marks);
        }
        if (marks == 0 || (marks | collapsed) != AllEdges)
            return (plan.Template = PartialTemplate(n)).Length / 4;

        // An edge from a point to itself cannot be marked, and must not keep its cell from being split regularly.
        for (int k = 0; collapsed != 0 && k < 6; k++)
            n[4 + k] = ((collapsed >> k) & 1) != 0 ? n[Edges[2 * k]] : n[4 + k];
        int diagonal =
            LatticeTemplate.ShortestDiagonal(points[n[4]], points[n[5]], points[n[6]], points[n[7]], points[n[8]], points[n[9]]);
        (plan.Kind, plan.Template) = (SplitKind.Regular, Regular[diagonal] ??= RegularTemplate(diagonal));
        return plan.Template.Length / 4;
    }

    // Puts the midpoint of each edge, or -1, after the corners, and returns a bit for each edge that has one.
    private int FindMidpoints(Span<int> local, out int collapsed)
    {
        ReadOnlySpan<byte> edges = Edges;
        int marks = collapsed = 0;
        for (int k = 0; k < 6; k++)
        {
            (int a, int b) = (local[edges[2 * k]], local[edges[(2 * k) + 1]]);
            local[4 + k] = points.FindMidpoint(a, b);
            marks |= (local[4 + k] < 0 ? 0 : 1) << k;
            collapsed |= (a == b ? 1 : 0) << k;
        }
        return marks;
    }

    // The marked edges, with the longest in the lowest bits. Halves keep only edges of the whole, so this serves them all.
    private int Rank(ReadOnlySpan<int> c, int marks)
    {
        ReadOnlySpan<byte> edges = Edges;
        Span<double> squares = stackalloc double[6];
        int ranking = 0;
        for (int k = 0; k < 6; k++)
        {
            if (((marks >> k) & 1) == 0)
                continue;
            squares[k] = points.RankingSquare(c[edges[2 * k]], c[edges[(2 * k) + 1]]);
            int at = 0;
            for (int j = 0; j < k; j++)
            {
                if (((marks >> j) & 1) == 0)
                    continue;
                bool isLonger = squares[k] != squares[j] ? squares[k] > squares[j]
                    : points.IsLonger(c[edges[2 * k]], c[edges[(2 * k) + 1]], c[edges[2 * j]], c[edges[(2 * j) + 1]]);
                at += BitsOfRank * (isLonger ? 0 : 1);
            }
            ranking = (ranking & ((1 << at) - 1)) | (k << at) | (ranking >> at << (at + BitsOfRank));
        }
        return ranking;
    }

    // Carries out some plans, and returns the children that may have marks of their own. A bisection leaves none.
    private List<int> Carry(ReadOnlySpan<Plan> some, int next)
    {
        List<int> disturbed = [];
        Span<int> child = stackalloc int[4];
        foreach (ref readonly Plan plan in some)
        {
            ReadOnlySpan<int> local = plan.Local;
            if (plan.Template is not { } template)
            {
                Bisect(plan, plan.Node, local[..4], plan.Marks, ref next);
                continue;
            }
            forest.Split(plan.Node, plan.Kind);
            for (int k = 0; k < template.Length; k += 4, next++)
            {
                for (int corner = 0; corner < 4; corner++)
                    child[corner] = local[template[k + corner]];
                forest.SetChild(next, plan.Node, child);
                if (points.MayHaveMarks(child))
                    disturbed.Add(next);
            }
        }
        return disturbed;
    }

    private void Bisect(in Plan plan, int node, ReadOnlySpan<int> c, int marks, ref int next)
    {
        if (marks == 0)
            return;
        int k = Longest(plan.Ranking, marks), a = Edges[2 * k], b = Edges[(2 * k) + 1], first = next;
        Span<int> withA = [c[0], c[1], c[2], c[3]], withB = [c[0], c[1], c[2], c[3]];
        withA[b] = withB[a] = plan.Local[4 + k];
        forest.Split(node, SplitKind.Bisection);
        forest.SetChild(next++, node, withA);
        forest.SetChild(next++, node, withB);
        Bisect(plan, first, withA, marks & ~EdgesAt[b], ref next);
        Bisect(plan, first + 1, withB, marks & ~EdgesAt[a], ref next);
    }

    [InlineArray(10)]
    private struct QuadraticNodes
    {
        private int first;
    }

    // A cell has either a template, or the marks to bisect it at and their ranking.
    private struct Plan
    {
        public QuadraticNodes Local;
        public int[]? Template;
        public int Node, Marks, Ranking;
        public SplitKind Kind;
    }
}
