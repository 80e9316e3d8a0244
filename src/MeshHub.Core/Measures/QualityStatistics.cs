using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>How one quality measure is spread over the cells of highest dimension.</summary>
/// <param name="Measure">The measure.</param>
/// <param name="Min">The least value.</param>
/// <param name="Mean">The mean of the finite values.</param>
/// <param name="Max">The greatest value.</param>
/// <param name="WorstCell">The cell that this measure finds worst.</param>
/// <param name="Limits">The values between the bins of the histogram, ascending. A value at a limit counts above it.</param>
/// <param name="Counts">The number of cells in each bin: one more than there are limits.</param>
public sealed record QualityStatistics(
    QualityMeasure Measure, double Min, double Mean, double Max, int WorstCell, ReadOnlyArray<double> Limits,
        ReadOnlyArray<int> Counts)
{
    private static readonly double[][] LimitsOfMeasure =
    [
        [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
        [1, 5, 10, 20, 30, 40, 50, 60, 70, 80],
        [70, 80, 90, 100, 110, 120, 135, 150, 165, 175],
        [1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000],
        [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    ];

    /// <summary>
    /// The statistics of each measure that some cell has, with faces and wedges judged as <see cref="MeshCheck"/> does.
    /// </summary>
    public static IReadOnlyList<QualityStatistics> Of(Mesh mesh) => Of(new CellSense(mesh));

    /// <summary>What users call a measure: "smallest angle".</summary>
    public static string NameOf(QualityMeasure measure) => measure switch
    {
        QualityMeasure.MeanRatio => "mean ratio",
        QualityMeasure.MinAngle => "smallest angle",
        QualityMeasure.MaxAngle => "largest angle",
        QualityMeasure.AspectRatio => "aspect ratio",
        _ => "scaled Jacobian",
    };

    /// <summary>One measure of every cell, of any dimension.</summary>
    public static double[] Values(Mesh mesh, QualityMeasure measure)
    {
        var sense = new CellSense(mesh);
        double[] values = Arrays.Allocate<double>(mesh.Cells.Count);
        Work.ForRanges(values.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                values[cell] = ShapeQuality.Of(sense.Mesh, cell, sense.Up(cell))[measure];
        });
        return values;
    }

    /// <summary>For each measure, in their order, its value for every cell. This takes no longer than one measure does.</summary>
    public static float[][] AllValues(Mesh mesh)
    {
        var sense = new CellSense(mesh);
        float[][] values = Array.ConvertAll(LimitsOfMeasure, _ => Arrays.Allocate<float>(mesh.Cells.Count));
        Work.ForRanges(mesh.Cells.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                var quality = ShapeQuality.Of(sense.Mesh, cell, sense.Up(cell));
                for (int m = 0; m < values.Length; m++)
                    values[m][cell] = (float)quality[(QualityMeasure)m];
            }
        });
        return values;
    }

    internal static IReadOnlyList<QualityStatistics> Of(CellSense sense)
    {
        int[] cells = sense.Mesh.Dimension < 2 ? [] : sense.Mesh.Cells.OfDimension(sense.Mesh.Dimension);

        // A layer is flat by design, so its angles and aspect say nothing.
        if (sense.Roles is { } roles && Array.FindAll(cells, cell => roles[cell] == CellRole.Continuum) is [_, ..] continua)
            cells = continua;
        Tally[] totals = NewTallies();
        foreach (Tally[] part in Work.MapRanges(cells.Length, (start, end) => Count(sense, cells.AsSpan(start, end - start))))
        {
            for (int m = 0; m < totals.Length; m++)
                totals[m].Add(part[m]);
        }
        List<QualityStatistics> all = [];
        for (var measure = QualityMeasure.MeanRatio; (int)measure < totals.Length; measure++)
        {
            Tally t = totals[(int)measure];
            int worst = measure is QualityMeasure.MaxAngle or QualityMeasure.AspectRatio ? t.MaxCell : t.MinCell;
            if (worst >= 0)
                all.Add(new(measure, t.Min, t.Sum / t.Finite, t.Max, worst, t.Limits, t.Counts));
        }
        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Tally[] Count(CellSense sense, ReadOnlySpan<int> cells)
    {
        Tally[] tallies = NewTallies();
        foreach (int cell in cells)
        {
            var quality = ShapeQuality.Of(sense.Mesh, cell, sense.Up(cell));
            for (int m = 0; m < tallies.Length; m++)
                tallies[m].Add(cell, quality[(QualityMeasure)m]);
        }
        return tallies;
    }

    private static Tally[] NewTallies() => Array.ConvertAll(LimitsOfMeasure, limits => new Tally(limits));

    private sealed class Tally(double[] limits)
    {
        public double Min = double.PositiveInfinity, Max = double.NegativeInfinity, Sum;
        public int MinCell = -1, MaxCell = -1, Finite;

        public double[] Limits => limits;

        public int[] Counts { get; } = new int[limits.Length + 1];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int cell, double value)
        {
            if (double.IsNaN(value))
                return;
            if (value < Min)
                (Min, MinCell) = (value, cell);
            if (value > Max)
                (Max, MaxCell) = (value, cell);
            if (double.IsFinite(value))
                (Sum, Finite) = (Sum + value, Finite + 1);

            // The right angles of a regular grid must not fall either side of a limit by rounding.
            int bin = 0;
            foreach (double limit in limits)
                bin += value >= limit * (1 - 1e-9) ? 1 : 0;
            Counts[bin]++;
        }

        public void Add(Tally other)
        {
            if (other.Min < Min)
                (Min, MinCell) = (other.Min, other.MinCell);
            if (other.Max > Max)
                (Max, MaxCell) = (other.Max, other.MaxCell);
            (Sum, Finite) = (Sum + other.Sum, Finite + other.Finite);
            for (int bin = 0; bin < Counts.Length; bin++)
                Counts[bin] += other.Counts[bin];
        }
    }
}
