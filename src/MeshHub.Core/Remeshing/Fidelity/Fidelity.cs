using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>What an attempt is held to beyond its limits, after earlier ones went wrong.</summary>
/// <param name="Factors">For each point, what the tolerances at it are multiplied by. May be empty.</param>
/// <param name="Held">The places where the cells stay as they are.</param>
internal sealed record Restraint(double[] Factors, Box[] Held)
{
    public static Restraint None { get; } = new([], []);

    /// <summary>Further places that stay as they are, because new cells there would be too curved for a solver.</summary>
    public Box[] Spared { get; init; } = [];

    /// <summary>The measures that the stage began with, if it has changed the mesh since.</summary>
    public Dictionary<ulong, double>? Legacy { get; init; }
}

/// <summary>
/// Keeps a mesh true to its shape: gives the tolerances for single steps, and judges what they add up to. The measures of
/// bodies and groups must be kept, and no walls may pass through each other that were apart.
/// </summary>
internal sealed class Fidelity
{
    private const int MostAttempts = 4;

    // What each attempt leaves of the tolerances. Denoising starts with far more room than a measure can afford.
    private const double Tightening = 0.4, DenoisingTightening = 0.15;

    private readonly Features features;
    private readonly ReferenceShape shape;
    private readonly RemeshLimits limits;
    private readonly Hull? first;
    private Contacts? contacts;
    private Drift[] drifts = [];
    private Box[] crossings = [];
    private bool isReviewed;

    public Fidelity(Features features, ReferenceShape shape, RemeshLimits limits, Restraint restraint)
    {
        (this.features, this.shape, this.limits, Restraint) = (features, shape, limits, restraint);
        first = shape.Flat.Contains(default) ? Hull.Of(features, features.Mesh.Points) : null;
        Ledger = first is null ? null : new(features, shape, first, restraint.Legacy);
        Tolerances = new(features, shape, Ledger, limits, restraint.Factors);
    }

    public Restraint Restraint { get; }

    public Tolerances Tolerances { get; }

    /// <summary>Null if all patches are flat: then no step changes the shape.</summary>
    public Ledger? Ledger { get; }

    /// <summary>
    /// Makes attempts until one keeps the shape or nothing more is gained. Each is held more tightly where the last went wrong.
    /// </summary>
    /// <param name="start">What the first attempt is held to.</param>
    /// <param name="attempt">Edits the mesh from the start, and returns it with its fidelity, after a review.</param>
    public static T Pursue<T>(Restraint start, Func<Restraint, (T Result, Fidelity Fidelity)> attempt)
    {
        (T result, Fidelity last) = attempt(start);
        for (int count = 1; count < MostAttempts && last.Fault() > 0; count++)
        {
            (T next, Fidelity fidelity) = attempt(last.Tightened());
            if (last.crossings.Length == 0 && fidelity.Fault() >= last.Fault())
                break;
            (result, last) = (next, fidelity);
        }
        return result;
    }

    /// <summary>Whether an account has to be kept. Otherwise its change follows from what was asked, and is only told.</summary>
    public bool Binds(Account account) => limits.Deviation is null &&
        (!limits.Denoises || account.Dimension == 3 || (account.Dimension == 2 && features.PlaneNormal != default));

    /// <summary>The pairs of pieces that pass through each other, except where walls were in contact from the start.</summary>
    public (int First, int Second)[] Crossings(Hull now)
    {
        (int First, int Second)[] found = Search(now, touching: false);
        if (found.Length == 0)
            return found;
        contacts ??= new(first!, Search(first!, touching: true));
        return Array.FindAll(found, pair => !contacts.Explain(now, pair));
    }

    /// <summary>Judges the mesh as it has become, unless it has been judged. No step may follow.</summary>
    public Fidelity Review(Func<Hull> result)
    {
        if (Ledger is not null && !isReviewed && result() is var now)
            Review(now, Crossings(now));
        return this;
    }

    /// <summary>Judges the mesh as it has become, whose crossings are known.</summary>
    public void Review(Hull now, (int First, int Second)[] pairs) =>
        (drifts, crossings, isReviewed) = (Ledger!.Audit(now), Array.ConvertAll(pairs, now.BoxOf), true);

    /// <summary>Sets a review aside, since further steps follow after all.</summary>
    public void Reopen() => isReviewed = false;

    /// <summary>Tells the user what the review found.</summary>
    public void Report(IStageContext context)
    {
        if (drifts.Length > 0 && features.Part?.Drifted is { } drifted)
        {
            drifted();
        }
        else if (drifts is [var (account, change, _), ..])
        {
            Action<string> tell = Array.Exists(drifts, drift => Binds(drift.Account)) ? context.Lose : context.Warn;
            int others = drifts.Length - 1;
            tell(MeasureChange.Sentence(features.Mesh, account.Cell, account.Dimension, account.Group, change, others) +
                "; a smaller --deviation keeps more of the shape");
        }
        if (crossings.Length > 0)
            context.Lose($"surfaces pass through each other near {crossings[0].Center}; try a smaller --deviation");
        else if (Restraint.Held.Length > 0)
            context.Warn($"cells near {Restraint.Held[0].Center} stay as they were, or surfaces would pass through each other");
    }

    private (int First, int Second)[] Search(Hull hull, bool touching) =>
        new WallTree(hull.Points, CollectionsMarshal.AsSpan(hull.Pieces), features.PlaneNormal)
            .Crossings(piece => shape.Flat[hull.Patches[piece]] == default, touching);

    private double Fault() => crossings.Length > 0 ? double.PositiveInfinity
        : drifts.Where(drift => Binds(drift.Account)).Sum(drift => Math.Abs(drift.Change));

    private Restraint Tightened()
    {
        bool[] patches = new bool[features.PatchCount], points = new bool[first!.Points.Length];
        foreach ((int patch, _) in drifts.Where(drift => Binds(drift.Account)).SelectMany(drift => drift.Account.Terms))
            patches[patch] = true;
        foreach ((Corners c, int patch) in first.Pieces.Zip(first.Patches))
        {
            for (int k = 0; patches[patch] && k <= c.Dimension; k++)
                points[c[k]] = true;
        }
        (double[] old, double factor) = (Restraint.Factors, limits.Denoises ? DenoisingTightening : Tightening);
        return Restraint with
        {
            Factors = [.. points.Select((isOut, point) => (isOut ? factor : 1) * (old.Length == 0 ? 1 : old[point]))],
            Held = [.. Restraint.Held, .. crossings],
        };
    }
}
