namespace MeshHub.Hosting;

/// <summary>
/// One <c>repeat</c> step. The constructor checks it; <see cref="Run"/> goes round, with a <see cref="LoopWatch"/>.
/// </summary>
internal sealed class Loop
{
    private readonly RunState state;
    private readonly RunLog log;
    private readonly RepeatStep step;
    private readonly Func<IEnumerable<Step>, int, List<Func<Mesh, Mesh>>> plan;
    private readonly (string Name, Condition Formula)[] watched;
    private readonly Condition? until;
    private readonly int count;

    /// <param name="state">The run.</param>
    /// <param name="log">Its log.</param>
    /// <param name="step">The loop as written.</param>
    /// <param name="plan">Checks and binds the steps of a round.</param>
    public Loop(RunState state, RunLog log, RepeatStep step, Func<IEnumerable<Step>, int, List<Func<Mesh, Mesh>>> plan)
    {
        (this.state, this.log, this.step, this.plan) = (state, log, step, plan);
        count = ((RepeatOptions)RepeatOptions.Set.Bind(step.Settings, "repeat")!).Count;
        watched = [.. step.Watched.Select(figure => (figure.Name, new Condition(figure with { Name = "watch" })))];
        if (step.Watched.CountBy(figure => figure.Name).FirstOrDefault(named => named.Value > 1).Key is { } twice)
            throw new UsageException($"repeat watches two figures named '{twice}'");
        if (step.Settings.FirstOrDefault(setting => setting.Name == "until") is { } text)
        {
            until = new(text);
            string[] names = [.. watched.Select(figure => figure.Name), LoopWatch.Error];
            if (until.Changes.FirstOrDefault(name => !names.Contains(name)) is { } stray)
                throw text.Error($"this loop has no '{stray}' under 'watch'{Spelling.SuggestOrList(stray, names)}");
        }

        // Planning the first round now checks the body. Every round gets stages of its own, with its number filled in.
        _ = plan(step.Round(1), 1);
    }

    public Mesh Run(Mesh mesh)
    {
        var watch = new LoopWatch(log, watched);
        bool wasInLoop = state.SaysOnce;
        state.SaysOnce = true;
        watch.ReadStart(mesh);
        string? failure = null;
        for (int round = 1; round <= count; round++)
        {
            foreach (Func<Mesh, Mesh> planned in plan(step.Round(round), round))
            {
                Work.ThrowIfCancelled();
                watch.See(mesh = planned(mesh));
            }
            watch.ReadRound(mesh, round);
            if (until is not null && (failure = until.FindFailure(log.Now(mesh, round))) is null)
                break;
        }
        state.SaysOnce = wasInLoop;

        string subject = $"{Setting.Prefix(step.Place)}repeat: ";
        ReportedFigure[] figures =
            watch.Judge(failure is null ? until?.Changes ?? [] : [], remark => state.Warn(subject + remark));
        if (failure is not null)
            state.Lose($"{subject}after {count} rounds, {failure}");
        log.Report?.Add(new ReportedLoop(figures, []));
        return mesh;
    }
}
