using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// The formula of a data item: numbers, its items $0, $1..., the four operators, functions of one argument, and JOIN. Arrays
/// between commas are interlaced, and those between semicolons follow one another.
/// </summary>
internal sealed partial class Function
{
    private const int LongestFormula = 1000;
    private readonly Queue<string> words;
    private Term? root;

    private Function(string formula) => words = new(Word().Matches(formula).Select(word => word.Value.ToUpperInvariant()));

    private delegate double[] Term(Context context);

    /// <summary>Null for a formula that cannot be computed.</summary>
    public static Function? Parse(string formula)
    {
        var function = new Function(formula.Length <= LongestFormula ? formula : "");
        return (function.root = function.List()) is not null && function.words.Count == 0 ? function : null;
    }

    public double[] Evaluate(List<double[]> operands, Func<string, Exception> error, Func<long, double[]> allocate) =>
        root!(new(operands, error, allocate));

    private bool Accept(string word) => words.TryPeek(out string? next) && next == word && words.TryDequeue(out _);

    private Term? List()
    {
        List<Term?> parts = [Sum()];
        string separator = words.TryPeek(out string? next) && next == ";" ? ";" : ",";
        while (Accept(separator))
            parts.Add(Sum());
        return parts.Contains(null) ? null : parts is [var only] ? only
            : context => Join(context, parts.ConvertAll(part => part!(context)), interlace: separator == ",");
    }

    private Term? Sum() => Chain(Product, ("+", (a, b) => a + b), ("-", (a, b) => a - b));

    private Term? Product() => Chain(Factor, ("*", (a, b) => a * b), ("/", (a, b) => a / b));

    private Term? Chain(Func<Term?> operand, params (string Sign, Func<double, double, double> Apply)[] operators)
    {
        Term? result = operand();
        while (result is { } left && Array.Find(operators, known => Accept(known.Sign)).Apply is { } apply)
            result = operand() is { } right ? context => Combine(context, left(context), right(context), apply) : null;
        return result;
    }

    private Term? Factor()
    {
        if (!words.TryDequeue(out string? word))
            return null;
        if (word[0] == '$' && int.TryParse(word.AsSpan(1), CultureInfo.InvariantCulture, out int index))
            return context => context.Operands.ElementAtOrDefault(index) ?? throw context.Error($"it has no data item {word}");
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return _ => [number];
        if (word == "(" || (word == "JOIN" && Accept("(")))
            return List() is { } inner && Accept(")") ? inner : null;
        Func<double, double>? apply = word switch
        {
            "-" => value => -value,
            "ABS" => Math.Abs,
            "SQRT" => Math.Sqrt,
            "EXP" => Math.Exp,
            "LOG" => Math.Log,
            "SIN" => Math.Sin,
            "COS" => Math.Cos,
            "TAN" => Math.Tan,
            "ASIN" => Math.Asin,
            "ACOS" => Math.Acos,
            "ATAN" => Math.Atan,
            _ => null,
        };
        return apply is not null && Factor() is { } argument
            ? context => Combine(context, argument(context), [0], (value, _) => apply(value))
            : null;
    }

    // A single value goes with each of the other array's.
    private static double[] Combine(Context context, double[] a, double[] b, Func<double, double, double> apply)
    {
        if (a.Length != b.Length && a.Length != 1 && b.Length != 1)
            throw context.Error("the data items of its function differ in length");
        double[] result = context.Allocate(a.Length == 1 ? b.Length : a.Length);
        for (int i = 0; i < result.Length; i++)
            result[i] = apply(a[a.Length == 1 ? 0 : i], b[b.Length == 1 ? 0 : i]);
        return result;
    }

    private static double[] Join(Context context, List<double[]> parts, bool interlace)
    {
        int done = 0;
        if (interlace && parts.Exists(part => part.Length != parts[0].Length))
            throw context.Error("the data items that are joined differ in length");
        double[] result = context.Allocate(parts.Sum(part => (long)part.Length));
        foreach (double[] part in parts)
        {
            for (int i = 0, stride = interlace ? parts.Count : 1; i < part.Length; i++)
                result[done + (i * stride)] = part[i];
            done += interlace ? 1 : part.Length;
        }
        return result;
    }

    [GeneratedRegex(@"\$[0-9]+|[0-9.]+([eE][-+]?[0-9]+)?|[A-Za-z]+|\S")]
    private static partial Regex Word();

    private sealed record Context(List<double[]> Operands, Func<string, Exception> Error, Func<long, double[]> Allocate);
}
