namespace MeshHub;

/// <summary>
/// The walls of a distributed mesh: its boundary, interfaces and lower cells. What may happen to one wall depends on the others
/// and on the volumes between them, so every rank gets the cells along all of them. A mesh of faces is all wall.
/// </summary>
internal static class PieceWalls
{
    private const string FlagField = "meshhub:on-wall";

    /// <summary>
    /// The cells along all walls, with some more of the rank's own choice, and flags for the points of the walls. The last
    /// points, which no cell uses, give it the bounds of the whole mesh.
    /// </summary>
    /// <param name="piece">The piece, with the fields that are to travel.</param>
    /// <param name="onWalls">Its <see cref="Points"/>.</param>
    /// <param name="more">For each rank, further cells of the piece.</param>
    public static (Mesh Window, bool[] OnWalls) Window(Mesh piece, bool[] onWalls, List<int>[] more)
    {
        Ranks ranks = piece.Piece!.Ranks;
        bool[] alongWalls = new bool[piece.Cells.Count];
        foreach (int point in Arrays.IndicesOf(onWalls))
        {
            foreach (int cell in piece.Cells.PointCells[point])
                alongWalls[cell] = true;
        }
        int[] forAll = Arrays.IndicesOf(alongWalls);
        foreach (List<int> cells in more)
        {
            cells.RemoveAll(cell => alongWalls[cell]);
            cells.AddRange(forAll);
            cells.Sort();
        }
        var flags = Field.Labels(FlagField, FieldLocation.Point, Array.ConvertAll(onWalls, flag => flag ? 1L : 0));
        Mesh window = new Shipment(piece.WithField(flags) with { History = null }, ranks, more).Received
            .WithPoints(OuterPoints.Extremes(piece, ranks));
        return (window.WithoutField(FlagField), [.. window.FieldNamed(FlagField).Last.Integers.Select(flag => flag > 0)]);
    }

    /// <summary>Flags the points of a piece that lie on walls or are periodic.</summary>
    public static bool[] Points(Mesh piece, IStageContext context)
    {
        // With one ring of cells around it, a free side at a point of the piece is truly free.
        Mesh around = Neighbourhood.Around(piece with { Classification = null, Periodic = default }, rings: 1);
        bool[] flags = Arrays.Filled(around.Points.Length, true);
        if (around.Dimension == 3)
        {
            Features features = Remesher.Analyse(around, new(), Restraint.None, new PartContext(context, null));
            flags = features.Skin.UsedPoints();
            foreach (Features.Line line in features.Lines)
                flags[line.A] = flags[line.B] = true;
        }
        foreach (int point in piece.Periodic.SelectMany(link => link.Points.Concat(link.MasterPoints)))
            flags[point] = true;
        return flags[..piece.Points.Length];
    }

    /// <summary>A piece with the <see cref="MeshPart.WallsField"/>, unless all walls are flat.</summary>
    public static Mesh Measured(Mesh piece, RemeshLimits limits, IStageContext context)
    {
        (Mesh window, bool[] onWalls) = Window(piece, Points(piece, context), piece.Piece!.Ranks.Outbox<int>());
        limits = limits with { Part = new() { OnWalls = onWalls } };
        Features features = Remesher.Analyse(window, limits, Restraint.None, new PartContext(context, null));
        var shape = new ReferenceShape(features);
        if (!piece.Piece.Ranks.Any(shape.Flat.Contains(default)))
            return piece;

        Tolerances tolerances = new Fidelity(features, shape, limits, Restraint.None).Tolerances;
        double[] least = Arrays.Filled(window.Points.Length, tolerances[-1]), curvatures = shape.Curvatures();
        for (int i = 0; i < shape.Pieces.Length; i++)
        {
            for (int k = 0; k <= shape.Pieces[i].Dimension; k++)
                least[shape.Pieces[i][k]] = Math.Min(least[shape.Pieces[i][k]], tolerances[i]);
        }
        var inWindow = new NumberMap(Array.ConvertAll(Arrays.Sequence(least.Length),
            point => onWalls[point] ? window.PointNumber(point) : 0));
        double[] values = new double[2 * piece.Points.Length];
        for (int point = 0; point < piece.Points.Length; point++)
        {
            (values[2 * point], values[(2 * point) + 1]) =
                inWindow[piece.PointNumbers[point]] is >= 0 and var there
                    ? (least[there], curvatures[there])
                    : (tolerances[-1], 0);
        }
        return piece.WithField(Field.Real(MeshPart.WallsField, FieldLocation.Point, values, 2));
    }
}
