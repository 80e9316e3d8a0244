namespace MeshHub.Hosting;

/// <summary>One step of a <see cref="Pipeline"/>, as text: nothing in it has been checked yet.</summary>
internal abstract record Step
{
    /// <summary>Where it was written, as "file:line:column", for messages.</summary>
    public string? Place { get; init; }

    /// <summary>The step with a change made to each of its values, which is how late variables are filled in.</summary>
    public abstract Step Rewrite(Func<string, string> change);

    /// <summary>Runs a check of this step. A failure that names no place in the step's file gets the step's own.</summary>
    public T Check<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (MeshHubException error) when (Place is not null &&
            !error.Message.StartsWith(FileOf(Place), StringComparison.Ordinal))
        {
            string message = $"{Place}: {error.Message}";
            throw error is UsageException ? new UsageException(message) : new MeshHubException(message, error);
        }
    }

    private static string FileOf(string place) => place[..(place.LastIndexOf(':', place.LastIndexOf(':') - 1) + 1)];
}

internal sealed record StageStep(string Name, IReadOnlyList<Setting> Settings) : Step
{
    public override Step Rewrite(Func<string, string> change) => this with { Settings = Setting.Rewrite(Settings, change) };
}

internal sealed record OutputStep(string Path, IReadOnlyList<Setting> Settings) : Step
{
    public override Step Rewrite(Func<string, string> change) =>
        this with { Path = change(Path), Settings = Setting.Rewrite(Settings, change) };
}

internal sealed record AssertStep(Setting Condition) : Step
{
    public override Step Rewrite(Func<string, string> change) =>
        this with { Condition = Condition with { Value = change(Condition.Value) } };
}

internal sealed record ExecStep(IReadOnlyList<Setting> Settings) : Step
{
    public const string Name = "exec";

    public override Step Rewrite(Func<string, string> change) => this with { Settings = Setting.Rewrite(Settings, change) };
}

internal sealed record RepeatStep(IReadOnlyList<Setting> Settings, IReadOnlyList<Step> Body) : Step
{
    /// <summary>The figures to follow: each a name with a formula, as in a condition.</summary>
    public IReadOnlyList<Setting> Watched { get; init; } = [];

    public override Step Rewrite(Func<string, string> change) =>
        RewriteOwn(change) with { Body = [.. Body.Select(step => step.Rewrite(change))] };

    /// <summary>The body with the number of a round filled in. The body of an inner repeat is left for its own rounds.</summary>
    public IEnumerable<Step> Round(int round)
    {
        string Fill(string text) => Variables.Fill(text, Variables.Round, FormattableString.Invariant($"{round}"));
        return Body.Select(step => step is RepeatStep inner ? inner.RewriteOwn(Fill) : step.Rewrite(Fill));
    }

    private RepeatStep RewriteOwn(Func<string, string> change) =>
        this with { Settings = Setting.Rewrite(Settings, change), Watched = Setting.Rewrite(Watched, change) };
}

/// <summary>The options of <c>repeat</c>, beside its stages and the figures that it watches.</summary>
internal sealed record RepeatOptions
{
    public static OptionSet Set { get; } = new(typeof(RepeatOptions));

    [Option("The number of rounds, or with 'until' the most there may be.", Min = 0, Max = 100_000)]
    public required int Count { get; init; }

    [Option("A condition on the mesh's figures that ends the loop. It is tested after each round.")]
    public string? Until { get; init; }
}
