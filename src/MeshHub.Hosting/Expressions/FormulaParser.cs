using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>Recursive descent from text to closures, one method for each level of precedence, loosest first.</summary>
internal sealed class FormulaParser(string text, Func<string, Exception> error)
{
    // Both bound the depth of the call stack, while parsing and while evaluating.
    private const int DeepestNesting = 100, LongestText = 4000;
    private readonly List<Variable> variables = [];
    private int at, depth;

    public Formula Parse()
    {
        if (text.Length > LongestText)
            throw error($"the expression is longer than {LongestText} characters");
        Evaluator root = Conditional();
        if (Peek() != '\0' || at < text.Length)
        {
            throw Fail(Peek() == ',' ? "unexpected ','; write decimals with a point"
                : Peek() == '=' ? "unexpected '='; compare with '=='" : $"unexpected '{Peek()}'");
        }
        return new(text, variables, root);
    }

    private Evaluator Conditional()
    {
        Evaluator condition = Or();
        if (!Accept("?"))
            return condition;
        Evaluator yes = Conditional();
        Expect(":");
        return FormulaFunctions.Choose(condition, yes, Conditional());
    }

    private Evaluator Or()
    {
        Evaluator result = And();
        while (Accept("||") || Accept("or"))
        {
            Evaluator a = result, b = And();
            result = v => FormulaFunctions.IsTrue(a(v)) || FormulaFunctions.IsTrue(b(v)) ? 1 : 0;
        }
        return result;
    }

    private Evaluator And()
    {
        Evaluator result = Not();
        while (Accept("&&") || Accept("and"))
            result = Both(result, Not());
        return result;
    }

    private Evaluator Not()
    {
        if (!Accept("not") && !Accept("!"))
            return Comparison();
        Evaluator a = Nested(Not);
        return v => FormulaFunctions.IsTrue(a(v)) ? 0 : 1;
    }

    // Comparisons chain as in mathematics: 0.1 < x < 0.2.
    private Evaluator Comparison()
    {
        Evaluator left = Sum();
        Evaluator? chain = null;
        while (Array.Find(["<=", ">=", "==", "!=", "<", ">"], Accept) is { } sign)
        {
            Evaluator a = left, b = left = Sum();
            Evaluator test = sign switch
            {
                "<=" => v => a(v) <= b(v) ? 1 : 0,
                ">=" => v => a(v) >= b(v) ? 1 : 0,
                "==" => v => a(v) == b(v) ? 1 : 0,
                "!=" => v => a(v) != b(v) ? 1 : 0,
                "<" => v => a(v) < b(v) ? 1 : 0,
                _ => v => a(v) > b(v) ? 1 : 0,
            };
            chain = chain is null ? test : Both(chain, test);
        }
        return chain ?? left;
    }

    private Evaluator Sum()
    {
        Evaluator result = Product();
        while (Array.Find(["+", "-"], Accept) is { } sign)
        {
            Evaluator a = result, b = Product();
            result = sign == "+" ? v => a(v) + b(v) : v => a(v) - b(v);
        }
        return result;
    }

    private Evaluator Product()
    {
        Evaluator result = Signed();
        while (Array.Find(["*", "/", "%"], Accept) is { } sign)
        {
            Evaluator a = result, b = Signed();
            result = sign == "*" ? v => a(v) * b(v) : sign == "/" ? v => a(v) / b(v) : v => a(v) % b(v);
        }
        return result;
    }

    // A power binds tighter than a sign, so -x^2 is -(x^2), and groups to the right.
    private Evaluator Signed()
    {
        if (Array.Find(["+", "-"], Accept) is { } sign)
        {
            Evaluator operand = Nested(Signed);
            return sign == "+" ? operand : v => -operand(v);
        }
        Evaluator a = Atom();
        if (!Accept("^") && !Accept("**"))
            return a;
        Evaluator b = Nested(Signed);
        return v => FormulaFunctions.Power(a(v), b(v));
    }

    private Evaluator Atom()
    {
        if (Accept("("))
        {
            Evaluator inner = Nested(Conditional);
            Expect(")");
            return inner;
        }
        if (char.IsAsciiDigit(Peek()) || Peek() == '.')
            return Constant(Number());
        if (!char.IsLetter(Peek()) && Peek() != '_')
            throw Fail(at == text.Length ? "a value is missing" : $"unexpected '{Peek()}'");
        string name = Run(IsNameLetter);
        if (!Accept("("))
            return name switch
            {
                "pi" => Constant(Math.PI),
                "true" => Constant(1),
                "false" => Constant(0),
                _ => Reference(new(name))
            };
        if (Peek() is '"' or '\'')
            return Reference(new(name, QuotedArgument()));

        List<Evaluator> arguments = [];
        do
            arguments.Add(Nested(Conditional));
        while (Accept(","));
        Expect(")");
        return FormulaFunctions.Call(name, [.. arguments], Fail);
    }

    private string QuotedArgument()
    {
        char quote = text[at++];
        string argument = Run(letter => letter != quote);
        Expect(quote.ToString());
        Expect(")");
        return argument;
    }

    private Evaluator Reference(Variable variable)
    {
        if (Accept("["))
        {
            Peek();
            variable = variable with { Component = (int)Number() };
            Expect("]");
        }
        if (!variables.Contains(variable))
            variables.Add(variable);
        int index = variables.IndexOf(variable);
        return v => v[index];
    }

    private double Number()
    {
        string digits = Run(letter => char.IsAsciiDigit(letter) || letter is '.' or 'e' or 'E' ||
            (letter is '+' or '-' && text[at - 1] is 'e' or 'E'));
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Fail($"'{digits}' is not a number");
    }

    private Evaluator Nested(Func<Evaluator> parse)
    {
        Evaluator result = ++depth <= DeepestNesting ? parse() : throw Fail($"nested more than {DeepestNesting} deep");
        depth--;
        return result;
    }

    private string Run(Func<char, bool> belongs)
    {
        int start = at;
        while (at < text.Length && belongs(text[at]))
            at++;
        return text[start..at];
    }

    private char Peek()
    {
        Run(char.IsWhiteSpace);
        return at < text.Length ? text[at] : '\0';
    }

    private bool Accept(string token)
    {
        Peek();
        int end = at + token.Length;
        bool found = text.AsSpan(at).StartsWith(token, StringComparison.OrdinalIgnoreCase) &&
            !(char.IsLetter(token[0]) && end < text.Length && IsNameLetter(text[end]));
        at = found ? end : at;
        return found;
    }

    private void Expect(string token)
    {
        if (!Accept(token))
            throw Fail($"expected '{token}'");
    }

    private Exception Fail(string cause) =>
        error($"at character {at + 1} of \"{(text.Length > 80 ? text[..80] + "..." : text)}\": {cause}");

    private static bool IsNameLetter(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private static Evaluator Constant(double value) => _ => value;

    private static Evaluator Both(Evaluator a, Evaluator b) => v =>
        FormulaFunctions.IsTrue(a(v)) && FormulaFunctions.IsTrue(b(v)) ? 1 : 0;
}
