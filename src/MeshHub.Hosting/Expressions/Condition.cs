using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>What a condition is tested on.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Notes">The latest of each figure that stages noted.</param>
/// <param name="Round">The round of a repeat.</param>
/// <param name="Change">By what share a figure has lately changed, or null if no loop follows one of that name.</param>
internal sealed record Situation(Mesh Mesh, IReadOnlyDictionary<string, double> Notes, int Round, Func<string, double?> Change);

/// <summary>
/// A formula in figures of a whole mesh, for <c>assert</c>, <c>until</c> and <c>watch</c>. What only a run can know, such as a
/// field or a note, is named in quotes, so every bare name can be checked before any work.
/// </summary>
internal sealed class Condition
{
    private static readonly Dictionary<string, Func<Situation, double>> Figures = new()
    {
        ["cells"] = now => Total(now.Mesh, now.Mesh.Cells.Count),
        ["points"] = now => Total(now.Mesh, now.Mesh.Points.Length - (now.Mesh.Piece?.BorrowedCount ?? 0)),
        ["dimension"] = now => OfAll(now.Mesh, now.Mesh.Dimension).Max(),
        ["min_quality"] = now => OfAll(now.Mesh, KnownQuality.Of(now.Mesh).Least).Min(),
        ["mean_quality"] = now => Mean(now.Mesh, Values(now.Mesh, "quality")),
        ["inverted"] = now => Total(now.Mesh, KnownQuality.Of(now.Mesh).Inverted),
        ["measure"] = now => Total(now.Mesh, Values(now.Mesh, "measure").Sum()),
        ["round"] = now => now.Round,
    };

    private static readonly Dictionary<string, Func<Mesh, double[], double>> Reductions = new()
    {
        ["min"] = (mesh, values) => Extreme(mesh, values, Enumerable.Min),
        ["max"] = (mesh, values) => Extreme(mesh, values, Enumerable.Max),
        ["sum"] = (mesh, values) => Total(mesh, values.Sum()),
        ["mean"] = Mean,
        ["norm"] = (mesh, values) => Math.Sqrt(Total(mesh, values.Sum(value => value * value))),
        ["count"] = (mesh, values) => Total(mesh, values.Count(FormulaFunctions.IsTrue)),
    };

    private readonly Setting setting;
    private readonly Formula formula;

    public Condition(Setting setting)
    {
        (this.setting, formula) = (setting, new FormulaParser(setting.Value, setting.Error).Parse());
        string[] lookups = [.. Reductions.Keys, "peak", "members", "note", "change"];
        foreach ((string name, string? argument, int? component) in formula.Variables)
        {
            if (argument is null && !Figures.ContainsKey(name))
            {
                throw setting.Error($"there is no figure '{name}'{Spelling.SuggestOrList(name, Figures.Keys)}" +
                    (Spelling.Suggest(name, Figures.Keys) == ""
                        ? $"; for a field write max(\"{name}\"), and for a stage's figure note(\"{name}\")"
                        : ""));
            }
            if (argument is not null && !lookups.Contains(name))
                throw setting.Error($"there is no function '{name}' that takes a text{Spelling.SuggestOrList(name, lookups)}");
            if (component is not null)
                throw setting.Error("a component goes inside the quotes: max(\"stress[0]\")");
        }
    }

    /// <summary>The figures whose change it asks about.</summary>
    public IEnumerable<string> Changes =>
        formula.Variables.Where(variable => variable.Name == "change").Select(variable => variable.Argument!);

    /// <summary>Whether it reads more than counts, which grow with any refinement.</summary>
    public bool ReadsValues =>
        formula.Variables.Any(variable => variable is { Argument: not (null or "level"), Name: not ("members" or "count") });

    public double Evaluate(Situation now) => formula.Evaluate([.. formula.Variables.Select(variable => ValueOf(variable, now))]);

    /// <summary>Where the value is found, if the formula reads just the extreme of one field.</summary>
    public Vec3? Locate(Mesh mesh)
    {
        if (formula.Variables is not [{ Name: "min" or "max" or "peak" } extreme] ||
            mesh.Fields.FirstOrDefault(field => field.Name == extreme.Argument) is not
            { Location: FieldLocation.Point or FieldLocation.Cell } field)
            return null;
        Quantity quantity = extreme.Name == "peak" ? Quantity.Strength(mesh, field) : Quantity.OfField(mesh, field, null);
        double[] values = quantity.OfPoints ?? quantity.OfCells!;
        IEnumerable<int> rows =
            quantity.OfPoints is null ? mesh.Cells.OfDimension(mesh.Dimension) : Enumerable.Range(0, values.Length);
        int row = rows.Where(i => !double.IsNaN(values[i])).DefaultIfEmpty(-1)
            .MaxBy(i => i < 0 ? 0 : extreme.Name == "min" ? -values[i] : values[i]);
        return row < 0 ? null : quantity.OfPoints is null ? mesh.Center(row) : mesh.Points[row];
    }

    /// <summary>Null if the condition holds; else the condition with the values of its figures.</summary>
    public string? FindFailure(Situation now)
    {
        double[] values = [.. formula.Variables.Select(variable => ValueOf(variable, now))];
        if (FormulaFunctions.IsTrue(formula.Evaluate(values)))
            return null;
        IEnumerable<string> figures = formula.Variables.Select((variable, i) => string.Create(
            CultureInfo.InvariantCulture,
            $"{variable.Name}{(variable.Argument is null ? "" : $"(\"{variable.Argument}\")")} is {values[i]:G10}"));
        return $"'{formula.Text}' does not hold{(values.Length > 0 ? ": " : "")}{string.Join(", ", figures)}";
    }

    private double ValueOf(Variable variable, Situation now)
    {
        try
        {
            return (variable.Name, variable.Argument) switch
            {
                (var name, null) => Figures[name](now),
                ("members", var group) => Total(now.Mesh, now.Mesh.GroupsNamed(group).Sum(found =>
                    found.Kind == GroupKind.Points && now.Mesh.Piece is { } piece
                        ? found.Members.Count(piece.Owns)
                        : found.Members.Length)),
                ("note", var note) => now.Notes.TryGetValue(note.Replace('_', ' '), out double value) ||
                    now.Notes.TryGetValue(note, out value)
                    ? value
                    : throw new MeshHubException($"no stage has noted '{note}'{Spelling.SuggestOrList(note, now.Notes.Keys)}"),
                ("change", var figure) => now.Change(figure) ?? throw new MeshHubException($"no loop has followed '{figure}'"),
                ("peak", var field) =>
                    Reductions["max"](now.Mesh, Rows(now.Mesh, Quantity.Strength(now.Mesh, now.Mesh.FieldNamed(field)))),
                var (name, text) => Reductions[name](now.Mesh, Values(now.Mesh, text)),
            };
        }
        catch (MeshHubException error)
        {
            throw new MeshHubException($"{Setting.Prefix(setting.Place)}{setting.Name}: {error.Message}", error);
        }
    }

    // A point or whole-mesh field counts by its own rows; anything else by the cells of highest dimension. NaN is left out.
    private static double[] Values(Mesh mesh, string text)
    {
        Field? field = mesh.Fields.FirstOrDefault(field => field.Name == text && text is not ("quality" or "measure"));
        if (field?.Location == FieldLocation.Mesh)
        {
            int count = mesh.Piece?.Ranks.Index > 0 ? 0 : field.Last.Length;
            return [.. Enumerable.Range(0, count).Select(i => field.Last[i]).Where(value => !double.IsNaN(value))];
        }
        return Rows(mesh, field is null
            ? new(OfCells: MeshExpression.Parse(new("expression", text)).OnCells(mesh))
            : Quantity.OfField(mesh, field, null));
    }

    // Among the pieces of a mesh, a point counts for its owner.
    private static double[] Rows(Mesh mesh, Quantity quantity) => Array.FindAll(
        quantity.OfPoints is not { } onPoints ? Arrays.Gather<double>(quantity.OfCells, mesh.Cells.OfDimension(mesh.Dimension))
            : mesh.Piece is { } piece ? [.. onPoints.Where((_, point) => piece.Owns(point))] : onPoints,
        value => !double.IsNaN(value));

    // A figure of the mesh, or that of each of its pieces.
    private static double[] OfAll(Mesh mesh, double own) => mesh.Piece?.Ranks.Each(own) ?? [own];

    private static double Total(Mesh mesh, double own) => OfAll(mesh, own).Sum();

    private static double Mean(Mesh mesh, double[] values) => Total(mesh, values.Sum()) / Total(mesh, values.Length);

    private static double Extreme(Mesh mesh, double[] values, Func<IEnumerable<double>, double> pick) => pick(
        OfAll(mesh, pick(values.DefaultIfEmpty(double.NaN))).Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN));
}
