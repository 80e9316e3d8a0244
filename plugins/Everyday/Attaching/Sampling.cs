namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Says of each row of a new field which rows of the source it is taken from. Any number of fields can then follow.
/// </summary>
internal sealed class Sampling
{
    private const int RangeSize = 4096;
    private readonly int[] nearest;
    private readonly Recorder[] parts;

    /// <param name="matches">For each new row, the source's row that it is a copy of, or -1. The array is taken over.</param>
    /// <param name="estimate">Records a blend for a row without a match. If it records none, the row has no value.</param>
    public Sampling(int[] matches, Action<int, Recorder>? estimate = null)
    {
        nearest = matches;
        parts = Work.MapRanges(matches.Length, (start, end) =>
        {
            var part = new Recorder(matches);
            for (int row = start; row < end; row++)
            {
                if (matches[row] < 0)
                    estimate?.Invoke(row, part);
            }
            return part;
        }, RangeSize);
    }

    /// <summary>For an extensive field on cells: the measure of each new cell over that of its source.</summary>
    public Func<double[]>? Measures { get; init; }

    /// <summary>The rows that may lack a value without a word being said.</summary>
    public int Optional { get; init; }

    public Field Apply(Field field) => field with
    {
        Steps = [.. field.Steps.Select(step => field.IsInteger
            ? step with { Integers = Copy(step.Integers, field.Components, 0) }
            : step with { Reals = Reals(field, step.Reals) })],
    };

    public void Report(FieldLocation location, string path, IStageContext context)
    {
        string noun = location switch { FieldLocation.Point => "points", FieldLocation.Cell => "cells", _ => "cell nodes" };
        int outside = parts.Sum(part => part.Outside), missing = nearest.AsSpan().Count(-1) - Optional;
        context.Note($"interpolated {noun}", parts.Sum(part => part.Blends.Count));
        if (outside > 0)
        {
            context.Lose($"{outside:N0} of {nearest.Length:N0} {noun} lie outside {path}, by up to "
                + $"{parts.Max(part => part.Farthest):G3}, and took the nearest values; are the units the same?");
        }
        if (missing > 0)
            context.Warn($"{path} has no values for {missing:N0} of {nearest.Length:N0} {noun}");
    }

    private T[] Copy<T>(ReadOnlyArray<T> source, int width, T missing)
        where T : unmanaged
    {
        T[] values = Arrays.Filled(checked(nearest.Length * width), missing);
        for (int row = 0; row < nearest.Length; row++)
        {
            if (nearest[row] >= 0)
                source.Span.Slice(nearest[row] * width, width).CopyTo(values.AsSpan(row * width));
        }
        return values;
    }

    private double[] Reals(Field field, ReadOnlyArray<double> source)
    {
        int width = field.Components;
        double[] values = Copy(source, width, double.NaN);
        if (field.Rule == TransferRule.Label)
            return values;
        Work.For(parts.Length, p =>
        {
            Parentage blends = parts[p].Blends;
            for (int i = 0; i < blends.Count * width; i++)
            {
                (int row, int c) = Math.DivRem(i, width);
                double sum = 0;
                for (int k = 0; k < blends.Parents[row].Length; k++)
                    sum += blends.Weight(row, k) is not 0 and var weight
                        ? weight * source[(blends.Parents[row][k] * width) + c]
                        : 0;
                values[(blends.Children[row] * width) + c] = sum;
            }
        });
        if (field.Rule == TransferRule.Extensive && parts.Any(part => part.Blends.Count > 0))
            KeepSum(source, values, width);
        return values;
    }

    private void KeepSum(ReadOnlyArray<double> source, double[] values, int width)
    {
        double[]? shares = Measures?.Invoke();
        for (int c = 0; c < width; c++)
        {
            double wanted = 0, held = 0, size = 0;
            for (int i = c; i < source.Length; i += width)
                wanted += double.IsNaN(source[i]) ? 0 : source[i];
            for (int i = c; i < values.Length; i += width)
            {
                values[i] *= shares?[i / width] ?? 1;
                (held, size) = double.IsNaN(values[i]) ? (held, size) : (held + values[i], size + Math.Abs(values[i]));
            }
            for (int i = c; i < values.Length && size > 0; i += width)
                values[i] += (wanted - held) * Math.Abs(values[i]) / size;
        }
    }

    /// <summary>Takes down the blends of one range of rows.</summary>
    internal sealed class Recorder(int[] nearest)
    {
        private readonly ParentageBuilder builder = new();
        private Parentage? built;

        public Parentage Blends => built ??= builder.Build();

        public int Outside { get; private set; }

        public double Farthest { get; private set; }

        /// <summary>Room for a search, to spare an allocation for each row.</summary>
        public List<int> Scratch { get; } = [];

        public void Blend(int row, ReadOnlySpan<int> sources, ReadOnlySpan<double> weights)
        {
            int heaviest = 0;
            for (int k = 1; k < sources.Length; k++)
                heaviest = weights[k] > weights[heaviest] ? k : heaviest;
            nearest[row] = sources[heaviest];
            builder.Add(row, sources, weights);
        }

        public void LiesOutside(double distance) => (Outside, Farthest) = (Outside + 1, Math.Max(Farthest, distance));
    }
}
