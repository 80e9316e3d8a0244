using System.Runtime.CompilerServices;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace MeshHub;

/// <summary>
/// The tetrahedra and edges at a vertex of a solid with no metric, four at a time. That is where most moves are made. The
/// energy and its Newton step are those of <see cref="LocalOperators"/>. The volume of a cell is linear in the step and the sum
/// of its squared edges quadratic, so a trial needs no second look at the mesh. For one thread.
/// </summary>
internal sealed class InnerStar(WorkMesh mesh)
{
    private Cells[] cells = new Cells[16];
    private Edges[] edges = new Edges[8];
    private Lanes[] trials = new Lanes[16];
    private int vertex, cellCount, cellGroups, edgeGroups;

    // The sum of the costs and strains where the vertex is.
    private double energy, stiffness;

    /// <summary>The cost of a cell of the star at the last trial.</summary>
    public double TrialCost(int i) => trials[i >> 2][i & 3];

    /// <summary>Takes in the cells, each starting at the vertex, with their numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<Corners> star, ReadOnlySpan<int> starCells)
    {
        (vertex, cellCount, cellGroups) = (star[0].A, star.Length, (star.Length + 3) / 4);
        if (cellGroups > cells.Length)
            (cells, trials) = (new Cells[2 * cellGroups], new Lanes[2 * cellGroups]);
        (Vec3[] x, WorkMesh.Cell[] data) = (mesh.Points, mesh.Cells);
        Vec3x4 at = Vec3x4.Of(x[vertex]);
        for (int i = 0, last = star.Length - 1; i <= last; i += 4)
        {
            (int j, int k, int l) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            ref readonly Corners a = ref star[i], b = ref star[j], c = ref star[k], d = ref star[l];
            Vec3x4 u = Vec3x4.Of(x[a.B], x[b.B], x[c.B], x[d.B]) - at, v = Vec3x4.Of(x[a.C], x[b.C], x[c.C], x[d.C]) - at;
            Vec3x4 w = Vec3x4.Of(x[a.D], x[b.D], x[c.D], x[d.D]) - at, sum = u + v + w, normal = (v - u).Cross(w - u);
            Lanes present = Present(star.Length - i), spokes = u.LengthSquared + v.LengthSquared + w.LengthSquared;
            ref Cells kept = ref cells[i >> 2];
            (kept.Normal, kept.Sum, kept.Present) = (normal, sum, present);
            (kept.Determinant, kept.Squares) = (normal.Dot(u), (4 * spokes) - sum.LengthSquared);
            kept.Cost = present & Vector256.Create(
                data[starCells[i]].Cost, data[starCells[j]].Cost, data[starCells[k]].Cost, data[starCells[l]].Cost);
        }
    }

    /// <summary>The gradient and Hessian of the energy, and the mean square of the edges.</summary>
    /// <param name="ring">The vertices around, if the lengths of the edges count.</param>
    /// <param name="rules">The rules.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vec3 Gradient, Metric Hessian, double Reach) Differentiate(ReadOnlySpan<int> ring, Rules rules)
    {
        (edgeGroups, stiffness) = ((ring.Length + 3) / 4, rules.Stiffness);
        if (edgeGroups > edges.Length)
            edges = new Edges[2 * edgeGroups];
        Vec3x4 gradient = default, diagonal = default, offDiagonal = default;
        Lanes springs = default, total = default, sumOfCosts = default;
        foreach (ref Cells own in cells.AsSpan(0, cellGroups))
        {
            Lanes cost = own.Cost, sixth = Vector256.Create(6.0) / own.Squares;
            Vec3x4 shrink = Lanes.One / own.Determinant * own.Normal, slope = shrink + shrink - (sixth * own.Sum);
            Vec3x4 pulled = cost * slope, pushed = (cost + cost) * shrink;
            gradient += pulled;
            diagonal += pulled.Diagonal(slope) + pushed.Diagonal(shrink);
            offDiagonal += pulled.OffDiagonal(slope) + pushed.OffDiagonal(shrink);
            total += own.Present & (own.Squares + own.Sum.LengthSquared);
            (springs, sumOfCosts) = (springs + (cost * sixth), sumOfCosts + cost);
        }
        energy = Vec3x4.Sum(sumOfCosts);
        (Vec3 pull, Metric stiffening) = ring.IsEmpty ? default : LoadEdges(ring, rules.Natural);
        Metric hessian = Hessian(diagonal, offDiagonal) + stiffening + Metric.Diagonal(3 * Vec3x4.Sum(springs));
        return (gradient.Sum() + pull, hessian, Vec3x4.Sum(total) / (12 * cellCount));
    }

    /// <summary>About the cost of the worst cell that is left after a step onto a neighbour, which flattens the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TryCollapse(Vec3 step)
    {
        Vec3x4 by = Vec3x4.Of(step);
        Lanes worst = default, growth = 3 * by.LengthSquared;
        foreach (ref Cells own in cells.AsSpan(0, cellGroups))
        {
            Lanes determinant = own.Determinant - own.Normal.Dot(by);
            Lanes isLeft = Vector256.GreaterThan(Vector256.Abs(determinant), 1e-6 * own.Determinant);
            worst = Vector256.MaxNative(worst, isLeft & own.CostAfter(by, determinant, growth));
        }
        return Greatest(worst);
    }

    /// <summary>What a step saves of the energy, and the cost of the worst cell after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Gain, double Worst) Try(Vec3 step)
    {
        Vec3x4 by = Vec3x4.Of(step);
        Lanes sum = default, worst = default, growth = 3 * by.LengthSquared, strain = default;
        for (int g = 0; g < cellGroups; g++)
        {
            ref Cells own = ref cells[g];
            Lanes cost = trials[g] = own.Present & own.CostAfter(by, own.Determinant - own.Normal.Dot(by), growth);
            (sum, worst) = (sum + cost, Vector256.MaxNative(worst, cost));
        }
        for (int g = 0; g < edgeGroups; g++)
        {
            ref Edges own = ref edges[g];
            strain += own.Present & Strain((own.Edge + by).LengthSquared * own.Scale);
        }
        return (energy - Vec3x4.Sum(sum + (stiffness * strain)), Greatest(worst));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Greatest(Lanes a) => Math.Max(Math.Max(a[0], a[1]), Math.Max(a[2], a[3]));

    // All bits in the first so many lanes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Present(int count) => Vector256.LessThan(Lanes.Indices, Vector256.Create((double)count));

    // The square of (length - 1 / length), from the square of the length.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Strain(Lanes square) => square + (Lanes.One / square) - Vector256.Create(2.0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Metric Hessian(in Vec3x4 diagonal, in Vec3x4 offDiagonal) => new(
        Vec3x4.Sum(diagonal.X), Vec3x4.Sum(diagonal.Y), Vec3x4.Sum(diagonal.Z),
        Vec3x4.Sum(offDiagonal.X), Vec3x4.Sum(offDiagonal.Y), Vec3x4.Sum(offDiagonal.Z));

    // Returns what the strains add to the gradient and the Hessian.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vec3 Gradient, Metric Hessian) LoadEdges(ReadOnlySpan<int> ring, double natural)
    {
        (Vec3[] x, double[] sizes) = (mesh.Points, mesh.Sizes);
        Vec3x4 at = Vec3x4.Of(x[vertex]), gradient = default, diagonal = default, offDiagonal = default;
        Lanes strain = default;
        for (int i = 0, last = ring.Length - 1; i <= last; i += 4)
        {
            (int a, int b, int c, int d) =
                (ring[i], ring[Math.Min(i + 1, last)], ring[Math.Min(i + 2, last)], ring[Math.Min(i + 3, last)]);
            Lanes wanted =
                natural / 2 * (Vector256.Create(sizes[a], sizes[b], sizes[c], sizes[d]) + Vector256.Create(sizes[vertex]));
            Vec3x4 edge = at - Vec3x4.Of(x[a], x[b], x[c], x[d]);
            Lanes present = Present(ring.Length - i), scale = Lanes.One / (wanted * wanted);
            Lanes square = edge.LengthSquared * scale, inverse = Lanes.One / square;
            ref Edges kept = ref edges[i >> 2];
            (kept.Edge, kept.Scale, kept.Present) = (edge, scale, present);

            Vec3x4 along = (present & (inverse * scale)) * edge, bent = (square + inverse + Vector256.Create(2.0)) * along;
            gradient += (square - inverse) * along;
            (diagonal, offDiagonal) = (diagonal + bent.Diagonal(along), offDiagonal + bent.OffDiagonal(along));
            strain += present & Strain(square);
        }
        energy += stiffness * Vec3x4.Sum(strain);
        return (2 * stiffness * gradient.Sum(), 2 * stiffness * Hessian(diagonal, offDiagonal));
    }

    // Four cells: the normal of the face opposite the vertex, the sum of the edges at the vertex, six times the volume, and the
    // sum of the squares of all edges.
    private struct Cells
    {
        public Vec3x4 Normal, Sum;
        public Lanes Determinant, Squares, Cost, Present;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Lanes CostAfter(in Vec3x4 step, Lanes determinant, Lanes growth)
        {
            Lanes squares = Squares - (2 * Sum.Dot(step)) + growth;
            Lanes over = squares * squares * squares, under = 432 * determinant * Vector256.Abs(determinant);
            return Vector256.ConditionalSelect(
                Vector256.GreaterThan(under * WorkMesh.Flattest, over), over / under, Vector256.Create(WorkMesh.Invalid));
        }
    }

    // Four edges towards the vertex, and the inverse squares of their wanted lengths.
    private struct Edges
    {
        public Vec3x4 Edge;
        public Lanes Scale, Present;
    }
}
