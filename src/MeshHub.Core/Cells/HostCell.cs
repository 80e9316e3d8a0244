using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// A cell of first or second order that a new node lies in. The node's place is summed up from points of the cell; its blend is
/// then the cell's shape functions there.
/// </summary>
internal ref struct HostCell(ShapeFunctions functions, ReadOnlySpan<int> nodes)
{
    private const int DeepestDescent = 16;

    private readonly ReadOnlySpan<int> nodes = nodes;
    private Vec3 place;

    /// <summary>
    /// Adds a share of a point to the place. A point that is no node counts as the mean of its <paramref name="parents"/>, which
    /// are listed for each point or for none. False if that does not lead to the cell's nodes.
    /// </summary>
    public bool Add(int point, double share, IndexLists parents = default, int depth = 0)
    {
        if (nodes.IndexOf(point) is >= 0 and var k)
        {
            place += share * functions.Nodes[k];
            return true;
        }
        ReadOnlySpan<int> own = point < parents.Count && depth < DeepestDescent ? parents[point] : default;
        foreach (int parent in own)
        {
            if (!Add(parent, share / own.Length, parents, depth + 1))
                return false;
        }
        return !own.IsEmpty;
    }

    /// <summary>Lists the nodes that have a weight at the place, and returns their count: one, if it is that node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly int Blend(Span<int> parents, Span<double> weights)
    {
        functions.Weights(place, weights);
        int count = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            if (weights[k] != 0)
                (parents[count], weights[count++]) = (nodes[k], weights[k]);
        }
        return count;
    }
}
