namespace MeshHub;

/// <summary>
/// A goal for sizes that was set up on the pieces of a mesh, for parts that have been remeshed and moved since. Where it depends
/// on the first mesh, each rank fetches the cells of that under its part, so that no size is ever interpolated twice.
/// </summary>
internal sealed class PieceGoal(Mesh piece, SizeGoal goal)
{
    private const string MetricName = "meshhub:metric";
    private const int BoxesPerPart = 512;

    private readonly IExpression? formula = MeshFunction.Behind(goal.Size);

    /// <summary>The piece, or a copy with other fields, with all that the goal reads.</summary>
    public Mesh Dressed(Mesh mesh) => goal.Metric is null ? mesh : mesh.WithField(goal.Metric with { Name = MetricName });

    public static Mesh WithoutMetric(Mesh source) => source.WithoutField(MetricName);

    /// <summary>The goal on a piece of the <see cref="Dressed"/> mesh. All ranks take part.</summary>
    public SizeGoal On(Mesh source) => goal with
    {
        Size = formula?.Anywhere(source) ?? goal.Size,
        Metric = goal.Metric is null ? null : source.FieldNamed(MetricName) with { Name = goal.Metric.Name },
    };

    /// <summary>The goal for the place that a part takes up. All ranks take part.</summary>
    public SizeGoal Under(Mesh part)
    {
        if (formula is null && goal.Metric is null)
            return goal;
        Ranks ranks = piece.Piece!.Ranks;
        (Box Box, int Rank)[] wanted =
            [.. ranks.Gather(Boxes(part)).SelectMany((boxes, rank) => boxes.Select(box => (box, rank)))];
        var tree = new BoxTree(wanted.Length, i => wanted[i].Box);
        List<int>[] cellsTo = ranks.Outbox<int>();
        List<int> near = [];
        for (int cell = 0; cell < piece.Cells.Count && wanted.Length > 0; cell++)
        {
            // A vertex on the geometry may lie outside the first mesh, by a share of the cell there.
            Box box = Box.Of(piece.Points, piece.Cells[cell]);
            box = box.Grown(0.2 * box.Diagonal);
            tree.Candidates(box, near);
            foreach (int i in near)
            {
                if (wanted[i].Box.Meets(box) && (cellsTo[wanted[i].Rank] is not [.., var last] || last != cell))
                    cellsTo[wanted[i].Rank].Add(cell);
            }
        }
        Mesh source = MeshPiece.Link(new Shipment(Dressed(piece) with { Classification = null }, ranks, cellsTo).Received, ranks);
        return On(source) with { Source = source };
    }

    /// <summary>A goal with all lengths multiplied.</summary>
    public static SizeGoal Scaled(SizeGoal goal, double scale)
    {
        double factor = goal.Metric?.Components == 1 ? scale : 1 / (scale * scale);
        return scale == 1 ? goal : goal with
        {
            Size = goal.Size is { } size ? position => scale * size(position) : null,
            Metric = goal.Metric is not { Last: var step } given ? null : Field.Real(given.Name, given.Location,
                Array.ConvertAll(Arrays.Sequence(step.Length), i => factor * step[i]), given.Components),
            EdgesPerTurn = goal.EdgesPerTurn / scale,
            Gradation = 1 + (scale * (goal.Gradation - 1)),
            MinSize = scale * goal.MinSize,
            MaxSize = scale * goal.MaxSize,
        };
    }

    /// <summary>A part against a goal that holds there.</summary>
    public static Yardstick Measure(Mesh part, SizeGoal goal, double diagonal)
    {
        double[] curvatures = MeshPart.Curvatures(part);
        double largest = Math.Min(goal.MaxSize, 2 * diagonal), most = 1 / (goal.MinSize * goal.MinSize);
        MetricField? metric = goal.Metric is null || part.Cells.Count == 0 ? null : new(goal.Source ?? part, goal.Metric);
        double Size(int point)
        {
            double size =
                Math.Min(goal.Size?.Invoke(part.Points[point]) ?? largest, Math.Tau / (goal.EdgesPerTurn * curvatures[point]));
            return Math.Min(Sizer.Positive(size < goal.MinSize ? goal.MinSize : size, part.Points[point]), largest);
        }

        return new(part, Size, metric is null
            ? null
            : point => metric.At(part.Points[point]).Map(value => Math.Min(value, most)));
    }

    // Runs of cells along the curve are compact, so a few boxes cover a part of any shape closely.
    private static Box[] Boxes(Mesh part)
    {
        int[] order = MortonCurve.Order(Array.ConvertAll(Arrays.Sequence(part.Cells.Count), part.Center));
        return [.. order.Chunk(1 + (order.Length / BoxesPerPart))
            .Select(run => run.Aggregate(Box.Empty, (box, cell) => box.Including(Box.Of(part.Points, part.Cells[cell]))))];
    }
}
