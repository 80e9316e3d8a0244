namespace MeshHub.Hosting;

/// <summary>The functions that a formula may call.</summary>
internal static class FormulaFunctions
{
    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["cbrt"] = Math.Cbrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["round"] = x => Math.Round(x, MidpointRounding.AwayFromZero),
        ["sign"] = x => x > 0 ? 1 : x < 0 ? -1 : x,
    };

    // These fold over any number of arguments from two.
    private static readonly Dictionary<string, Func<double, double, double>> Folds = new()
    {
        ["min"] = Math.Min,
        ["max"] = Math.Max,
        ["hypot"] = double.Hypot,
    };

    private static readonly string[] Others = ["atan2", "pow", "clamp", "if"];

    /// <summary>NaN, which stands for a missing value, is false.</summary>
    public static bool IsTrue(double value) => value is > 0 or < 0;

    public static double Power(double x, double exponent) => exponent == 2 ? x * x : Math.Pow(x, exponent);

    public static Evaluator Choose(Evaluator condition, Evaluator yes, Evaluator no) => v =>
        IsTrue(condition(v)) ? yes(v) : no(v);

    public static Evaluator Call(string name, Evaluator[] arguments, Func<string, Exception> fail) => (name, arguments) switch
    {
        (_, [var a]) when Unary.TryGetValue(name, out var function) => v => function(a(v)),
        (_, [_, _, ..]) when Folds.TryGetValue(name, out var fold) => arguments.Aggregate((a, b) => v => fold(a(v), b(v))),
        ("atan2", [var y, var x]) => v => Math.Atan2(y(v), x(v)),
        ("pow", [var x, var y]) => v => Power(x(v), y(v)),
        ("clamp", [var x, var low, var high]) => v => Math.Min(Math.Max(x(v), low(v)), high(v)),
        ("if", [var condition, var yes, var no]) => Choose(condition, yes, no),
        ("distance" or "member" or "field" or "mises", _) => throw fail($"{name} takes a name in quotes: {name}(\"wall\")"),
        _ when Names().Contains(name) => throw fail($"{name} does not take {arguments.Length} arguments"),
        _ => throw fail($"there is no function '{name}'{Spelling.Suggest(name, Names())}"),
    };

    private static IEnumerable<string> Names() => Unary.Keys.Concat(Folds.Keys).Concat(Others);
}
