using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Steps from node to node up the columns of a boundary layer. Columns are found by position, not by edges, so they serve
/// for bricks, prisms, layers cut into simplices, and mid-nodes.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="around">The cells at each point.</param>
internal sealed class LayerColumns(Mesh mesh, IndexLists around)
{
    /// <summary>The height of a thin cell, as a share of its width.</summary>
    public const double Thin = 0.4;

    // Any mesh of simplices has some that are fairly thin, so one alone has to be thinner.
    private const double ThinSimplex = 0.15;

    /// <summary>The longest step that counts as one across a cell; 0 if it is not stretched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LongestStep(Mesh mesh, int cell, double thinSimplex = ThinSimplex)
    {
        CellType type = mesh.Cells.TypeOf(cell);
        if (type.Dimension < 2 || type.NodeCount == 0)
            return 0;
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell), edges = ReferenceCell.Edges(type.Shape);
        double least = double.PositiveInfinity, most = 0, share = type.IsSimplex ? thinSimplex : Thin;
        for (int k = 0; k < edges.Length; k += 2)
        {
            double squared = (mesh.Points[corners[edges[k]]] - mesh.Points[corners[edges[k + 1]]]).LengthSquared;
            (least, most) = (Math.Min(least, squared), Math.Max(most, squared));
        }
        return least < share * share * most ? share * Math.Sqrt(most) : 0;
    }

    /// <summary>The nearest node that is accepted in the cells at a point, or -1.</summary>
    /// <param name="point">Where the step starts.</param>
    /// <param name="reachIn">The longest step across a cell.</param>
    /// <param name="accepts">Judges a node, and the unit vector towards it.</param>
    /// <param name="inBox">Whether the step crosses a cell that is no simplex.</param>
    public int Next(int point, Func<int, double> reachIn, Func<int, Vec3, bool> accepts, out bool inBox)
    {
        (int best, double least, inBox) = (-1, double.PositiveInfinity, false);
        foreach (int cell in around[point])
        {
            double longest = mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension ? reachIn(cell) : 0;
            foreach (int other in longest > 0 ? mesh.Cells[cell] : default)
            {
                Vec3 step = mesh.Points[other] - mesh.Points[point];
                double length = step.Length;
                if (length == 0 || length > Math.Min(longest, least) || !accepts(other, step / length))
                    continue;
                inBox = (inBox && other == best) || !mesh.Cells.TypeOf(cell).IsSimplex;
                if (length < least || Vec3.Compare(mesh.Points[other], mesh.Points[best]) < 0)
                    (best, least) = (other, length);
            }
        }
        return best;
    }
}
