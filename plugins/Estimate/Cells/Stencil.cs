using System.Collections.Concurrent;

namespace MeshHub.Plugins.Estimate;

/// <summary>What a set of points in a cell is for.</summary>
internal enum Purpose
{
    /// <summary>Taking the values that patches are fitted to.</summary>
    Sampling,
    /// <summary>Integrating the square of an error.</summary>
    Integrating,
    /// <summary>Taking values at the cell's nodes.</summary>
    Nodes,
}

/// <summary>A cell type's shape functions at the points of one rule, a row for each point.</summary>
internal sealed class Stencil
{
    private static readonly ConcurrentDictionary<(CellType, Purpose, int), Stencil> Known = [];
    private readonly ConcurrentDictionary<int, double[]> solverBlends = [];
    private readonly CellType type;
    private readonly Vec3[] places;

    private Stencil(CellType type, Purpose purpose, int order)
    {
        this.type = type;
        Vec3[] nodes = ReferenceCell.Nodes(type);
        (places, Weights, _) = purpose switch
        {
            Purpose.Sampling => GaussRule.ForSampling(type.Shape, order),
            Purpose.Integrating => GaussRule.ForSquares(type.Shape, order),

            // The slopes at a pyramid's apex depend on the way there.
            _ => new([.. nodes.Select(at => type.Shape == CellShape.Pyramid && at.Z == 1 ? at with { Z = 0.99 } : at)],
                Arrays.Filled(nodes.Length, 1.0), null),
        };
        Values = [.. places.SelectMany(at => ReferenceCell.Weights(type, at))];
        Slopes = [.. places.SelectMany(SlopesAt)];
        CornerShares = [.. nodes.SelectMany(at => ReferenceCell.Weights(type.Shape, at))];
    }

    public double[] Weights { get; }

    /// <summary>The value of each node's function.</summary>
    public double[] Values { get; }

    /// <summary>The slopes of each node's function along the axes of the reference cell.</summary>
    public Vec3[] Slopes { get; }

    /// <summary>For each node, and not each point: the share of each corner in it.</summary>
    public double[] CornerShares { get; }

    public static Stencil Of(CellType type, Purpose purpose, int order) =>
        Known.GetOrAdd((type, purpose, order), static key => new(key.Item1, key.Item2, key.Item3));

    /// <summary>The share of each of a solver's integration points, of which there are that many.</summary>
    public double[] SolverBlends(int points) => solverBlends.GetOrAdd(points,
        static (count, stencil) => [.. stencil.places.SelectMany(GaussRule.OfSolver(stencil.type.Shape, count)!.Blend!)], this);

    // Central differences are exact, since no function has more than a square along any axis but the pyramid's third.
    private IEnumerable<Vec3> SlopesAt(Vec3 at)
    {
        const double Step = 1.0 / 4096;
        double[][] along = Array.ConvertAll<Vec3, double[]>([new(Step, 0, 0), new(0, Step, 0), new(0, 0, Step)], way =>
            [.. ReferenceCell.Weights(type, at + way)
                .Zip(ReferenceCell.Weights(type, at - way), (a, b) => (a - b) / (2 * Step))]);
        return Enumerable.Range(0, type.NodeCount).Select(k => new Vec3(along[0][k], along[1][k], along[2][k]));
    }
}
