namespace MeshHub.Plugins.Estimate;

/// <summary>
/// The edge lengths with which the fewest cells reach a given error. The error in a cell's place falls with the power p of
/// the size, and the count rises with the power d, so the best mesh has the same error on each new cell (Li and Bettess, 1995).
/// </summary>
internal static class TargetSize
{
    // Where the error is near zero it says little about much larger cells.
    private const double MostGrowth = 2;

    /// <returns>A length at each point, and about how many cells that makes.</returns>
    public static (double[] Sizes, double Cells) Of(CellQuantity quantity, CellErrors errors, double target)
    {
        Mesh mesh = quantity.Mesh;
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        double d = mesh.Dimension, p = body.Where(cell => errors.OfCells[cell] >= 0).Min(quantity.OrderOn);
        double Share(int cell) => errors.OfCells[cell] > 0 ? errors.OfCells[cell] / errors.Norm : errors.OfCells[cell];
        double load = body.Where(cell => Share(cell) > 0).Sum(cell => Math.Pow(Share(cell), 2 * d / ((2 * p) + d)));
        double scale = load > 0 ? Math.Pow(target * target / load, 1 / (2 * p)) : 1, cells = 0;

        // A point takes the geometric mean of its cells' wishes. A cell with no estimate stays as it is.
        double[] logarithms = new double[mesh.Points.Length];
        int[] counts = new int[logarithms.Length];
        foreach (int cell in body)
        {
            double factor =
                double.IsNaN(Share(cell)) ? 1 : Math.Min(scale * Math.Pow(Share(cell), -2 / ((2 * p) + d)), MostGrowth);
            double logarithm = Math.Log(factor * MeanEdge(mesh, cell));
            cells += Math.Pow(factor, -d);
            foreach (int point in double.IsFinite(logarithm) ? mesh.Cells[cell] : default)
                (logarithms[point], counts[point]) = (logarithms[point] + logarithm, counts[point] + 1);
        }
        double whole = Box.Of(mesh.Points).Diagonal;
        return ([.. logarithms.Select((sum, point) => counts[point] > 0 ? Math.Exp(sum / counts[point]) : whole)],
            Math.Round(cells));
    }

    private static double MeanEdge(Mesh mesh, int cell)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell), ends = ReferenceCell.Edges(mesh.Cells.TypeOf(cell).Shape);
        if (ends.IsEmpty)
            return Math.Pow(Math.Abs(mesh.Measure(cell)), 1.0 / mesh.Dimension);
        double sum = 0;
        for (int i = 0; i < ends.Length; i += 2)
            sum += (mesh.Points[corners[ends[i]]] - mesh.Points[corners[ends[i + 1]]]).Length;
        return 2 * sum / ends.Length;
    }
}
