using System.Diagnostics;

namespace MeshHub.Hosting;

/// <summary>
/// Follows the error and the watched figures through one run of a loop. A round may refine after it has solved, so figures
/// are read on the mesh that was last solved, and belong to that mesh's number of nodes.
/// </summary>
internal sealed class LoopWatch
{
    public const string Error = "error";

    // With less change than this in the mesh, a steady figure shows nothing.
    private const double LeastRefinement = 0.1;
    private static readonly Condition ErrorField = new(new("watch", $"norm(\"{Error}\")"));
    private readonly RunLog log;
    private readonly (Series Series, Condition Formula)[] watched;
    private readonly Series? errors;
    private readonly Dictionary<Series, Vec3?> places = [];
    private int seen;
    private bool hasSolved, hasNoted;

    // Of the present round: its last solve, the mesh of that, and the error noted.
    private long solvedNodes = -1;
    private Mesh? solved;
    private double? noted;

    public LoopWatch(RunLog log, (string Name, Condition Formula)[] figures)
    {
        this.log = log;
        watched = Array.ConvertAll(figures, figure => (new Series(figure.Name), figure.Formula));
        errors = figures.Any(figure => figure.Name == Error) ? null : new(Error);
    }

    private IEnumerable<(Series Series, Condition Formula)> All => errors is null ? watched : [(errors, ErrorField), .. watched];

    /// <summary>Takes a first reading, if the mesh was solved just before the loop.</summary>
    public void ReadStart(Mesh mesh)
    {
        long nodes = log.Steps[^1].Points;
        seen = log.Steps.FindLastIndex(step => step.Points != nodes) + 1;
        See(mesh);
        try
        {
            if (solved is not null)
                ReadRound(mesh, 0);
        }
        catch (MeshHubException)
        {
            // A figure may need what only the loop's own stages make.
            (solvedNodes, solved, noted) = (-1, null, null);
        }
    }

    /// <summary>Looks at the mesh after a step.</summary>
    public void See(Mesh mesh)
    {
        for (; seen < log.Steps.Count; seen++)
        {
            // A stage that changes the mesh may note an error of another kind, as adapt does.
            StepSummary step = log.Steps[seen];
            bool estimates = step.Notes.ContainsKey(Error) && seen > 0 && log.Steps[seen - 1].Points == step.Points;
            if (estimates || step.Name == ExecStep.Name)
                (solvedNodes, noted, hasSolved) = (step.Points, estimates ? step.Notes[Error] : null, true);
        }
        solved = log.Steps[^1].Points == solvedNodes ? mesh : solved;
    }

    public void ReadRound(Mesh last, int round)
    {
        (Mesh mesh, long nodes) = solved is null ? (last, log.Steps[^1].Points) : (solved, solvedNodes);
        long started = Stopwatch.GetTimestamp();

        // An inner loop may have put figures of the same names there.
        foreach ((Series series, _) in All)
            log.Figures[series.Name] = series;
        Situation now = log.Now(mesh, round);
        Dictionary<string, double> values =
            watched.ToDictionary(figure => figure.Series.Name, figure => figure.Formula.Evaluate(now));

        // A solver may bring an error of its own, as a field. That is another measure than an estimate's, so the two never mix.
        bool hasField = solved?.Fields.Any(field => field is { Name: Error, Location: FieldLocation.Cell }) == true;
        hasNoted |= noted is not null;
        if ((noted ?? (hasField && !hasNoted ? ErrorField.Evaluate(now) : null)) is { } error)
            errors?.Add(nodes, error);
        foreach ((Series series, Condition formula) in watched)
        {
            series.Add(nodes, values[series.Name]);
            places[series] = series.KeepsGrowing ? formula.Locate(mesh) : null;
        }
        if (values.Count > 0)
        {
            values.TryAdd("nodes", nodes);
            log.Record(last, RunLog.Summary("watch", mesh, started) with { Notes = values });
        }
        (solvedNodes, solved, noted, seen) = (-1, null, null, log.Steps.Count);
    }

    /// <summary>Says what the readings show, and warns of any figure that should not be trusted.</summary>
    /// <param name="settled">The figures whose change has ended the loop.</param>
    /// <param name="warn">Takes a warning.</param>
    public ReportedFigure[] Judge(IEnumerable<string> settled, Action<string> warn)
    {
        List<ReportedFigure> figures = [];
        foreach ((Series series, Condition formula) in All.Where(figure => figure.Series.Count > 1))
        {
            bool grows = formula.ReadsValues && series.KeepsGrowing;
            string? doubt = grows ? Growth(series)
                : hasSolved && settled.Contains(series.Name) && series.ChangeOfNodes < LeastRefinement
                    ? $"is steady, but the number of nodes changed by only {series.ChangeOfNodes:0.#%} in the last two rounds, " +
                        "so that does not show that it has converged"
                    : null;
            if (doubt is not null)
                warn($"'{series.Name}' {doubt}");
            figures.Add(series.ToReport((doubt ?? Course(series)) is { } remark ? $"It {remark}." : "", grows));
        }
        return [.. figures];
    }

    private static string? Course(Series series) => series.Name == Error && series.Rate is var rate && double.IsFinite(rate)
        ? $"goes with the number of nodes to the power {rate:F2}"
        : double.IsFinite(series.Change) ? $"changed by {series.Change:0.##%} over the last two rounds" : null;

    private string Growth(Series series) => $"keeps growing, {series.DescribeGrowth()}" + (series.Name == Error ? "" :
        $". It may have no finite value{(places[series] is { } place ? $" at {place}" : "")}, as at a singularity: " +
        "a sharp inner corner, a point load or the edge of a support");
}
