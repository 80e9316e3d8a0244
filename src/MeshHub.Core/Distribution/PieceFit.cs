namespace MeshHub;

/// <summary>
/// Measures a distributed mesh against its geometry as one process would. The cells at its boundary and interfaces go to the
/// first rank, which classifies them as a mesh.
/// </summary>
internal static class PieceFit
{
    private const string OnSkin = "meshhub:skin";

    /// <summary>The piece's classification, with the entities and gaps that a fresh one finds. All ranks take part.</summary>
    public static Classification Measure(Mesh piece)
    {
        (Classification on, Ranks ranks) = (piece.Classification!, piece.Piece!.Ranks);
        Field[] materials = PieceMaterials.Of(piece);
        long[] marks = Mark(piece, materials);
        List<int>[] cellsTo = ranks.Outbox<int>();
        for (int cell = 0; cell < piece.Cells.Count; cell++)
        {
            bool isNear = false;
            foreach (int point in piece.Cells[cell])
                isNear |= marks[point] > 0;
            if (isNear)
                cellsTo[0].Add(cell);
        }
        Mesh bare = piece with
        {
            Fields = [.. materials, Field.Labels(OnSkin, FieldLocation.Point, marks)],
            Classification = null,
            History = null,
            Periodic = default,
        };
        var shipment = new Shipment(bare, ranks, cellsTo);
        Mesh shell = shipment.Received;
        Classification? found = ranks.Together(() => shell.Cells.Count == 0 ? null :
            GeometryFit.Of(shell, on.Geometry, on.Reach, [.. shell.FieldNamed(OnSkin).Last.Integers.Select(mark => mark > 0)])
                .Mesh.Classification);

        // The contacts of an assembly are numbered anew, so the entities tell only whether a point is on any.
        (int[] entities, float[] gaps) = (Arrays.Filled(marks.Length, -1), new float[marks.Length]);
        shipment.Return(found?.PointEntities ?? default, entities);
        shipment.Return(found?.PointGaps ?? default, gaps);
        return on with { PointEntities = entities, PointGaps = gaps };
    }

    private static long[] Mark(Mesh piece, Field[] materials)
    {
        long[] marks = new long[piece.Points.Length];
        int top = (int)piece.Piece!.Ranks.Each(piece.Dimension).Max();
        if (top <= Math.Max(piece.Classification!.Graph.Dimension, 1))
            return Arrays.Filled(marks.Length, 1L);
        IEnumerable<CellBlock> lower = piece.Cells.Blocks.Where(block => block.Type.Dimension < top);
        int[] points =
            [.. PieceInput.Borders(piece, materials).Sides.Blocks.Concat(lower).SelectMany(block => block.Nodes).Distinct()];
        foreach (int point in points.Concat(piece.Piece.Tell(points, _ => true).Select(news => news.Point)))
            marks[point] = 1;
        return marks;
    }
}
