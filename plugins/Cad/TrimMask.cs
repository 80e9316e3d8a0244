namespace MeshHub.Plugins.Cad;

/// <summary>
/// Tells for most parameters of a surface whether they are within its trimming, since asking OpenCASCADE costs more than
/// all else in a projection. The boundary is drawn thickly on a grid. It parts the other cells into areas that are wholly
/// inside or outside, and one question settles each.
/// </summary>
internal sealed class TrimMask
{
    private const int Side = 128, MostSamples = 1 << 14;

    private readonly GeometryEntity shape;
    private readonly bool[] drawn = new bool[Side * Side], inside = new bool[Side * Side];

    public TrimMask(CadGeometry geometry, int surface)
    {
        shape = geometry.Entities[surface];
        foreach (int curve in shape.Boundary.Where(entity => geometry.Entities[entity].Dimension == 1))
            Draw(geometry, curve, surface);
        var areas = new DisjointSets(drawn.Length);
        for (int cell = 0; cell < drawn.Length; cell++)
        {
            if (!drawn[cell] && cell % Side > 0 && !drawn[cell - 1])
                areas.Join(cell, cell - 1);
            if (!drawn[cell] && cell >= Side && !drawn[cell - Side])
                areas.Join(cell, cell - Side);
        }
        int[] all = Arrays.Sequence(drawn.Length), leaders = Array.FindAll(all, cell => !drawn[cell] && areas.Find(cell) == cell);
        bool[] answers = geometry.Contains(
            surface, Array.ConvertAll(leaders, cell => shape.At(((cell % Side) + 0.5) / Side, ((cell / Side) + 0.5) / Side)));
        foreach (int cell in all)
            inside[cell] = !drawn[cell] && answers[Array.BinarySearch(leaders, areas.Find(cell))];
    }

    /// <summary>Null near the boundary.</summary>
    public bool? Contains(UV at) =>
        Cell(at) is ( > 0 and < Side - 1 and var column, > 0 and < Side - 1 and var row) && !drawn[(row * Side) + column]
        ? inside[(row * Side) + column]
        : null;

    private (int Column, int Row) Cell(UV at) => (
        (int)Math.Clamp(Side * (at.U - shape.Min.U) / (shape.Max.U - shape.Min.U), 0, Side - 1),
        (int)Math.Clamp(Side * (at.V - shape.Min.V) / (shape.Max.V - shape.Min.V), 0, Side - 1));

    // Samples are added until each is in a cell beside the last, or across the seam from it.
    private void Draw(CadGeometry geometry, int curve, int surface)
    {
        static bool Near(int a, int b, double period) => Math.Abs(a - b) <= 1 || (period > 0 && Math.Abs(a - b) == Side - 1);
        for (int count = 16; count <= MostSamples; count *= 4)
        {
            var at = new UV[count + 1];
            geometry.Reparametrize(curve,
                [.. Enumerable.Range(0, at.Length).Select(k => geometry.Entities[curve].At((double)k / count, 0))], surface, at);
            (int Column, int Row)[] cells = Array.ConvertAll(at, Cell);
            if (!Enumerable.Range(0, count).All(k => Near(cells[k].Column, cells[k + 1].Column, shape.Period.U) &&
                Near(cells[k].Row, cells[k + 1].Row, shape.Period.V)))
                continue;
            foreach ((int column, int row) in cells)
            {
                for (int k = 0; k < 9; k++)
                    drawn[(Math.Clamp(row + (k / 3) - 1, 0, Side - 1) * Side) + Math.Clamp(column + (k % 3) - 1, 0, Side - 1)] =
                        true;
            }
            return;
        }

        // The curve jumps, as it does through a pole, so nothing can be told from the grid.
        Array.Fill(drawn, true);
    }
}

/// <summary>Places in an entity's range of parameters.</summary>
internal static class Ranges
{
    /// <summary>The parameters at the given shares of the range.</summary>
    public static UV At(this GeometryEntity shape, double u, double v) =>
        new(double.Lerp(shape.Min.U, shape.Max.U, u), double.Lerp(shape.Min.V, shape.Max.V, v));
}
