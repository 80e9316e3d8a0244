using System.Globalization;

namespace MeshHub.Plugins.Shapes;

/// <summary>Reads shapes such as <c>cylinder(center=(0.5, 0.5, 0), radius=0.2) + plane(normal=(0, 0, 1))</c>.</summary>
internal sealed class ShapeParser(string text)
{
    private static readonly Vec3 Up = new(0, 0, 1);
    private static readonly string[] Kinds = ["line", "circle", "plane", "cylinder", "sphere", "cone", "torus"];
    private readonly Dictionary<string, double[]> given = [];
    private readonly List<string> known = [];
    private string kind = "";
    private string? missing;
    private int at;

    public List<Shape> Parse()
    {
        List<Shape> shapes = [];
        do
        {
            kind = Word();
            if (!Kinds.Contains(kind))
                throw Error($"there is no shape '{kind}'{Spelling.SuggestOrList(kind, Kinds)}");
            ReadArguments();
            shapes.Add(Make());
            if (given.Keys.FirstOrDefault(name => !known.Contains(name)) is { } stray)
                throw Error($"a {kind} has no '{stray}'{Spelling.SuggestOrList(stray, known)}");
            if (missing is not null)
                throw Error($"a {kind} needs its {missing}, as in {kind}({missing}=1)");
        }
        while (Skip('+') || Skip(';'));
        return at == text.Length ? shapes : throw Expected("'+' and another shape");
    }

    private Shape Make() => kind switch
    {
        "line" => new Line(Vector("point", default), Direction("direction", new(1, 0, 0))),
        "circle" => new Circle(Vector("center", default), Direction("normal", Up), Positive("radius")),
        "plane" => new Plane(Vector("point", default), Direction("normal", Up)),
        "cylinder" => new Cylinder(Vector("center", default), Direction("axis", Up), Positive("radius")),
        "sphere" => new Torus(Vector("center", default), Up, 0, Positive("radius")),
        "cone" => new Cone(Vector("apex", default), Direction("axis", Up), double.DegreesToRadians(Positive("angle", below: 90))),
        _ => new Torus(Vector("center", default), Direction("axis", Up), Positive("radius"), Positive("tube")),
    };

    private void ReadArguments()
    {
        given.Clear();
        known.Clear();
        if (!Skip('(') || Skip(')'))
            return;
        do
        {
            string name = Word() is var word && word == "centre" ? "center" : word;
            Require('=');
            List<double> numbers = [];
            char close = Skip('(') ? ')' : Skip('[') ? ']' : default;
            do
                numbers.Add(Number());
            while (close != default && Skip(','));
            if (close != default)
                Require(close);
            if (!given.TryAdd(name, [.. numbers]))
                throw Error($"the {kind}'s {name} is given twice");
        }
        while (Skip(','));
        Require(')');
    }

    private double[]? Argument(string name)
    {
        known.Add(name);
        return given.GetValueOrDefault(name);
    }

    private double Positive(string name, double below = double.PositiveInfinity)
    {
        double[]? numbers = Argument(name);
        missing ??= numbers is null ? name : null;
        return numbers is null ? 1 : numbers is [> 0 and var value] && value < below ? value
            : throw Error(
                $"the {kind}'s {name} must be one number above 0{(double.IsFinite(below) ? $" and below {below}" : "")}");
    }

    private Vec3 Vector(string name, Vec3 usual) => Argument(name) switch
    {
        null => usual,
        [var x, var y] => new(x, y, 0),
        [var x, var y, var z] => new(x, y, z),
        _ => throw Error($"the {kind}'s {name} must be (x, y) or (x, y, z)"),
    };

    private Vec3 Direction(string name, Vec3 usual) =>
        Vector(name, usual) is { Length: > 0 and < double.PositiveInfinity } vector
            ? vector
            : throw Error($"the {kind}'s {name} has no direction");

    private string Word() => Run(char.IsAsciiLetter) is { Length: > 0 } word ? word.ToLowerInvariant() : throw Expected("a name");

    private double Number()
    {
        string digits = Run(c => char.IsAsciiDigit(c) || c is '.' or '+' or '-' or 'e' or 'E');
        if (double.TryParse(digits, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
            return value;
        at -= digits.Length;
        throw Expected("a number");
    }

    private string Run(Func<char, bool> accepts)
    {
        SkipSpaces();
        int start = at;
        while (at < text.Length && accepts(text[at]))
            at++;
        return text[start..at];
    }

    private void SkipSpaces() => at = text.Length - text.AsSpan(at).TrimStart().Length;

    private bool Skip(char mark)
    {
        SkipSpaces();
        bool found = at < text.Length && text[at] == mark;
        at += found ? 1 : 0;
        return found;
    }

    private void Require(char mark)
    {
        if (!Skip(mark))
            throw Expected($"'{mark}'");
    }

    private UsageException Expected(string what) => Error($"expected {what} at character {at + 1}");

    private UsageException Error(string cause) => new($"geometry '{text.ReplaceLineEndings(" ")}': {cause}");
}
