namespace MeshHub.Plugins.Pictures;

/// <summary>
/// Draws a figure of a loop against the number of nodes, as SVG within the page. An axis that spans more than a
/// factor of two is logarithmic, so that a rate of convergence is a straight line.
/// </summary>
internal static class ConvergencePlot
{
    private const int Width = 600, Height = 260, Left = 64, Right = 576, Top = 12, Bottom = 216, MostReadings = 500;

    public static void Write(Emitter html, ReportedFigure figure)
    {
        (long Nodes, double Value)[] readings =
            [.. figure.Nodes.Zip(figure.Values).Where(at => at.First > 0 && double.IsFinite(at.Second)).TakeLast(MostReadings)];
        html.Text(figure.KeepsGrowing ? "<figure class=\"growing\">" : "<figure>")
            .Line($"<figcaption>{Words.Escaped(figure.Name)}: <b>{Words.Of(figure.Values[^1])}</b></figcaption>");
        if (readings.Length > 0)
            Draw(html, readings);
        html.Line($"<p>{Words.Escaped(figure.Remark)}</p></figure>");
    }

    private static void Draw(Emitter html, (long Nodes, double Value)[] readings)
    {
        var across = new Axis(readings.Min(at => at.Nodes), readings.Max(at => at.Nodes), Left, Right);
        var up = new Axis(readings.Min(at => at.Value), readings.Max(at => at.Value), Bottom, Top);
        html.Line($"<svg viewBox=\"0 0 {Width} {Height}\" role=\"img\">");
        foreach (double tick in across.Ticks().Where(double.IsInteger))
        {
            html.Text($"<line x1=\"{across.Place(tick):F1}\" x2=\"{across.Place(tick):F1}\" y1=\"{Top}\" y2=\"{Bottom}\"/>")
                .Line($"<text x=\"{across.Place(tick):F1}\" y=\"{Bottom + 17}\" text-anchor=\"middle\">{tick:N0}</text>");
        }
        foreach (double tick in up.Ticks())
        {
            html.Text($"<line x1=\"{Left}\" x2=\"{Right}\" y1=\"{up.Place(tick):F1}\" y2=\"{up.Place(tick):F1}\"/>")
                .Line($"<text x=\"{Left - 8}\" y=\"{up.Place(tick) + 4:F1}\" text-anchor=\"end\">{Words.Of(tick, 6)}</text>");
        }
        string line = string.Join(' ', readings.Select(at => $"{across.Place(at.Nodes):F1},{up.Place(at.Value):F1}"));
        html.Line($"<text x=\"{(Left + Right) / 2}\" y=\"{Height - 8}\" text-anchor=\"middle\">nodes</text>")
            .Line($"<polyline points=\"{line}\"/>");
        foreach ((long nodes, double value) in readings)
        {
            html.Text($"<circle cx=\"{across.Place(nodes):F1}\" cy=\"{up.Place(value):F1}\" r=\"4\">")
                .Line($"<title>{Words.Of(value, 6)} on {nodes:N0} nodes</title></circle>");
        }
        html.Line("</svg>");
    }

    /// <summary>Maps a range of values, with a margin, to the places from one end of an axis to the other.</summary>
    private sealed class Axis
    {
        private const int MostTicks = 7;
        private readonly bool isLogarithmic;
        private readonly double low, high, from, to;

        public Axis(double least, double greatest, double from, double to)
        {
            (isLogarithmic, this.from, this.to) = (least > 0 && greatest > 2 * least, from, to);
            (low, high) = (Scaled(least), Scaled(greatest));

            // A figure that has settled to its last digits is to look flat.
            double margin = isLogarithmic ? 0.08 * (high - low) : Math.Max(0.08 * (high - low), 0.005 * Math.Abs(high));
            (low, high) = margin > 0 ? (low - margin, high + margin) : (low - 1, high + 1);
        }

        public double Place(double value) => from + ((to - from) * (Scaled(value) - low) / (high - low));

        /// <summary>A few round values within the range.</summary>
        public IEnumerable<double> Ticks()
        {
            double[] steps = isLogarithmic && high - low < 1.1 ? [1, 1.5, 2, 3, 5, 7] : [1, 2, 5];
            IEnumerable<double> Multiples(double step) =>
                Enumerable.Range(0, 3 * MostTicks).Select(k => (Math.Floor(low / step) + k) * step);
            double rough = (high - low) / MostTicks, power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
            double even = power * steps.FirstOrDefault(step => step * power >= rough, 10);
            IEnumerable<double> round = !isLogarithmic ? Multiples(even)
                : high - low > 2.5 ? Multiples(Math.Max(even, 1)).Select(exponent => Math.Pow(10, exponent))
                : Multiples(1).SelectMany(exponent => steps.Select(step => step * Math.Pow(10, exponent)));
            return round.Where(value => Scaled(value) >= low && Scaled(value) <= high);
        }

        private double Scaled(double value) => isLogarithmic ? Math.Log10(value) : value;
    }
}
