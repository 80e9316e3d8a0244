namespace MeshHub.Plugins.Estimate;

/// <summary>The last step of a solver's field, with its meaning settled and its rows in one form.</summary>
/// <param name="Name">The name that the user knows it by.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Location">Points, cells, or the nodes of cells.</param>
/// <param name="Width">1 for a number, 3 for a vector, or 6 for a <see cref="Tensor"/>.</param>
/// <param name="Values">The rows.</param>
internal sealed record ResultField(string Name, ResultKind Kind, FieldLocation Location, int Width, ReadOnlyArray<double> Values)
{
    /// <summary>
    /// On cells: how many rows each has, one for each integration point. Rows that a cell does not need are NaN.
    /// </summary>
    public int RowsOnCell { get; init; } = 1;

    /// <summary>Whether the gradient is still to be taken.</summary>
    public bool IsSolution => Kind is ResultKind.Scalar or ResultKind.Displacement && Location != FieldLocation.Cell;

    public ReadOnlySpan<double> Row(int row) => Values.Span.Slice(row * Width, Width);

    public ReadOnlySpan<double> AtNode(Mesh mesh, int cell, ReadOnlySpan<int> nodes, int k) =>
        Row(Location == FieldLocation.Point ? nodes[k] : mesh.Cells.NodeOffset(cell) + k);

    public ReadOnlySpan<double> OnCell(int cell) => Values.Span.Slice(cell * RowsOnCell * Width, RowsOnCell * Width);

    /// <summary>The number of integration points at which a cell has values.</summary>
    public int PointsOn(int cell)
    {
        int points = RowsOnCell;
        while (points > 0 && double.IsNaN(Values[((cell * RowsOnCell) + points - 1) * Width]))
            points--;
        return points;
    }
}
