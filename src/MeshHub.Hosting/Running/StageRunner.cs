namespace MeshHub.Hosting;

/// <summary>Runs the stages of one run, and refuses any result that is broken or that a solver's model cannot follow.</summary>
internal sealed class StageRunner(RunState state, RunLog log)
{
    private QualitySummary? quality;

    /// <summary>Measures the first mesh, which later ones are held against, and returns its least quality.</summary>
    public double? StartFrom(Mesh mesh) => (quality = KnownQuality.Of(mesh))?.Least;

    public Mesh Run(PlannedStage stage, Mesh? before, Func<StageContext, Mesh> run)
    {
        long started = log.Begin(stage.Component.Name);
        var context = new StageContext(state, stage);
        Mesh mesh = Checked(context, before, run);
        if (before is not null)
        {
            WarnOfGuessedIds(before, mesh, context);
            SpanningGroups.Warn(before, mesh, context);
            HangingWatch.Report(before, mesh, context);
        }
        RunGeometry.Note(mesh, context);
        if (context.HasSelection && !context.SelectionWasUsed)
            throw new UsageException($"{stage.Component.Title} works on the whole mesh here, and takes no selection");
        context.ReviewOptions();
        return log.Record(mesh,
            RunLog.Summary(stage.Component.Name, mesh, started) with { LeastQuality = quality?.Least, Notes = context.Notes });
    }

    /// <summary>Runs a stage as a part of another step, with no summary of its own.</summary>
    public Mesh Checked(StageContext context, Mesh? before, Func<StageContext, Mesh> run)
    {
        Mesh mesh;
        try
        {
            mesh = run(context) ?? throw context.Invalid("it returned none");
            if (MeshStructure.FindFault(mesh) is { } fault)
                throw context.Invalid(fault);
        }
        catch (Exception error) when (Plugin.IsUnexpected(error))
        {
            throw context.Responsible!.Plugin.Failure(error, context.Responsible.Title);
        }

        // A mesh that was valid must stay so, whoever wrote the stage.
        QualitySummary after = KnownQuality.Of(mesh);
        if (after.Inverted > 0 && quality?.Inverted == 0 && before?.Dimension == mesh.Dimension &&
            (before.Dimension != 2 || before.PlaneNormal() != default))
            throw context.Invalid($"{after.Inverted} cells are inverted or flat");
        if (context.Responsible is { Plugin.IsBundled: false } && ResultCheck.FindNewDefect(before, mesh) is { } defect)
            throw context.Invalid(defect);
        if (before?.Lineage is { } lineage && mesh.Lineage != lineage)
            ReviewModel(lineage.Model, before, mesh, context);
        quality = after;
        return mesh;
    }

    // Fresh ids count on from the highest, which tells whether the stage has made any.
    private static void WarnOfGuessedIds(Mesh before, Mesh after, StageContext context)
    {
        Ranks? ranks = before.Piece?.Ranks;
        long Highest(Field field) =>
            field.Last.Integers.DefaultIfEmpty(long.MinValue).Max() is var own && ranks is not null ? ranks.Each(own).Max() : own;
        foreach (Field old in before.Fields.Where(field => FieldMeanings.AreGuessedIds(before, field, ranks)))
        {
            Field? now = after.Fields.FirstOrDefault(field => field.Name == old.Name && field.Location == old.Location);
            if (now is { IsInteger: true } && Highest(now) > Highest(old))
            {
                context.Warn($"the whole numbers of '{old.Name}' all differ, so they are taken for ids and new points get " +
                    "fresh ones; give the field real values to have it interpolated, or the rule 'label'");
            }
        }
    }

    private static void ReviewModel(SolverModel model, Mesh before, Mesh after, StageContext context)
    {
        if (after.Lineage is null)
            throw new MeshHubException(
                $"{context.Responsible?.Title} makes a mesh anew, so the model of --model cannot follow it");
        model.Review(before, after, context.Warn, context.Lose);
    }
}
