using System.Globalization;

namespace MeshHub.Tests;

/// <summary>
/// A deck in free field, read with nothing of the product's: what a solver would make of its loads and supports, and what it
/// would refuse. Fields are counted from 1, after the name.
/// </summary>
public sealed class NastranDeck
{
    private static readonly Dictionary<string, (int Corners, int Nodes)> Shapes = new()
    {
        ["CROD"] = (2, 2),
        ["CBAR"] = (2, 2),
        ["CBEAM"] = (2, 2),
        ["CTRIA3"] = (3, 3),
        ["CTRIA6"] = (3, 6),
        ["CQUAD4"] = (4, 4),
        ["CQUAD8"] = (4, 8),
        ["CTETRA"] = (4, 10),
        ["CPYRAM"] = (5, 13),
        ["CPENTA"] = (6, 15),
        ["CHEXA"] = (8, 20),
    };

    public NastranDeck(string text)
    {
        Text = text;
        foreach (string line in text[text.IndexOf("BEGIN BULK", StringComparison.Ordinal)..].Split('\n').Skip(1))
        {
            string[] fields = line.Split('$')[0].Trim().Split(',');
            string[] data = [.. fields.Skip(1).Concat(Enumerable.Repeat("", 8)).Take(8)];
            if (fields is ["" or "+", _, ..])
                Cards[^1] = new([.. Cards[^1].Fields, .. data]);
            else if (fields.Length > 1)
                Cards.Add(new([fields[0], .. data]));
        }
        Grids = All("GRID").ToDictionary(card => card.Id(1), card => card.Vector(3));
        Elements = Cards.Where(card => Shapes.ContainsKey(card.Name)).ToDictionary(card => card.Id(1));
    }

    public string Text { get; }

    public List<Card> Cards { get; } = [];

    public Dictionary<int, Vec3> Grids { get; }

    public Dictionary<int, Card> Elements { get; }

    public static int[] NodesOf(Card element) =>
        [.. Enumerable.Range(3, Shapes[element.Name].Nodes).Select(element.Id).Where(grid => grid > 0)];

    public Card[] All(string name, int set = 0) =>
        [.. Cards.Where(card => card.Name == name && (set == 0 || card.Id(1) == set))];

    public Vec3[] CornersOf(Card element) => [.. NodesOf(element).Take(Shapes[element.Name].Corners).Select(grid => Grids[grid])];

    public int[] GridsWhere(Func<Vec3, bool> holds) => [.. Grids.Keys.Where(grid => holds(Grids[grid])).Order()];

    /// <summary>The grids that depend on others through an MPC, in any component.</summary>
    public int[] Hanging() => [.. All("MPC").Select(card => card.Id(2)).Distinct().Order()];

    /// <summary>The value of each grid that a set, with the members of its SPCADD, supports in a component.</summary>
    public SortedDictionary<int, double> Supports(int set, char component)
    {
        SortedDictionary<int, double> held = [];
        foreach (int member in All("SPCADD", set).SelectMany(card => card.List(2, [])).Append(set))
        {
            foreach (int grid in All("SPC1", member).Where(card => card[2].Contains(component))
                .SelectMany(card => card.List(3, Grids.Keys)))
                held.TryAdd(grid, 0);
            foreach (Card card in All("SPC", member).Where(card => card[3].Contains(component)))
                held[card.Id(2)] = card.Real(4);
        }
        return held;
    }

    /// <summary>The resultant of a load set, and its moment about the origin.</summary>
    public (Vec3 Force, Vec3 Moment) Resultant(int set)
    {
        List<(Vec3 At, Vec3 Force)> forces =
            [.. All("FORCE", set).Select(card => (Grids[card.Id(2)], card.Real(4) * card.Vector(5)))];
        foreach (Card card in All("PLOAD", set))
            forces.AddRange(Pressure([.. card.List(3, []).Select(grid => Grids[grid])], [card.Real(2)]));
        foreach ((Card card, int element) in All("PLOAD2", set)
            .SelectMany(card => card.List(3, Elements.Keys), (card, e) => (card, e)))
            forces.AddRange(Pressure(CornersOf(Elements[element]), [card.Real(2)]));
        foreach (Card card in All("PLOAD4", set))
        {
            double[] values = [.. Enumerable.Range(3, 4).Select(at => card.Real(card[at] == "" ? 3 : at))];
            foreach (int element in card[7] == "THRU" ? Elements.Keys.Where(e => e >= card.Id(2) && e <= card.Id(8))
                : [card.Id(2)])
            {
                forces.AddRange(card[7] is "" or "THRU" ? Pressure(CornersOf(Elements[element]), values)
                    : Pressure(FaceOf(Elements[element], card.Id(7), card.Id(8)), [.. values.Select(value => -value)]));
            }
        }
        foreach (Card card in All("PLOAD1", set))
        {
            Vec3[] ends = CornersOf(Elements[card.Id(2)]);
            double length = (ends[1] - ends[0]).Length, scale = card[4] == "LE" ? length : 1;
            (double from, double to) = (card.Real(5) / scale, card.Real(7) / scale);
            Assert.InRange(card[7] == "" ? from : to, from, 1);
            foreach (double t in card[7] == "" ? [0] : Gauss)
            {
                double force = card[7] == "" ? card.Real(6)
                    : double.Lerp(card.Real(6), card.Real(8), t) * (to - from) * length / 2;
                forces.Add((ends[0] + (double.Lerp(from, to, t) * (ends[1] - ends[0])), new(0, 0, force)));
            }
        }
        return (Sum(forces.Select(load => load.Force)), Sum(forces.Select(load => load.At.Cross(load.Force))) +
            Sum(All("MOMENT", set).Select(card => card.Real(4) * card.Vector(5))));
    }

    /// <summary>Asserts what a solver checks first: numbers are distinct, grids exist, and no component is in two sets.</summary>
    public NastranDeck Valid()
    {
        Assert.Distinct(Cards.Where(card => card.Name is ['C' or 'R', not 'O', ..] or "CONM2").Select(card => card.Id(1)));
        Assert.All(Elements.Values.SelectMany(NodesOf), grid => Assert.Contains(grid, Grids));
        Assert.Distinct(All("MPC").Select(card => (card.Id(1), card.Id(2), card.Id(3))));
        int[] sets = [.. Cards.Where(card => card.Name is "SPC" or "SPC1").Select(card => card.Id(1)).Distinct()];
        foreach (char component in "123456")
        {
            int[] held = [.. sets.SelectMany(set => Supports(set, component).Keys)
                .Union(All("GRID").Where(grid => grid[7].Contains(component)).Select(grid => grid.Id(1)))];
            int[] dependent = [.. All("MPC").Where(card => card[3].Contains(component)).Select(card => card.Id(2)).Distinct(),
                .. All("RBE2").Where(card => card[3].Contains(component)).SelectMany(card => card.List(4, []))];
            Assert.Distinct([.. held, .. dependent]);
            Assert.All(held.Concat(dependent), grid => Assert.Contains(grid, Grids));
        }
        return this;
    }

    public static Vec3 Sum(IEnumerable<Vec3> vectors) => vectors.Aggregate(default(Vec3), (a, b) => a + b);

    public static Vec3 Area(Vec3[] corners) => (corners[2] - corners[0]).Cross(corners[^1] - corners[1]) / 2;

    private static double[] Gauss => [0.5 - (0.5 / Math.Sqrt(3)), 0.5 + (0.5 / Math.Sqrt(3))];

    /// <summary>The face of a solid that PLOAD4 names, from its first corner on and anticlockwise from outside.</summary>
    public Vec3[] FaceOf(Card solid, int first, int other)
    {
        int[] nodes = NodesOf(solid);
        string faces = solid.Name switch
        {
            "CTETRA" => "012 013 123 023",
            "CPYRAM" => "0123 014 124 234 304",
            "CPENTA" => "012 345 0143 1254 2035",
            _ => "0123 4567 0154 1265 2376 3047",
        };
        int[] face = Assert.Single(faces.Split(' ').Select(places => places.Select(k => nodes[k - '0']).ToArray()), face =>
            Array.IndexOf(face, first) is >= 0 and var at && (solid.Name == "CTETRA" ? !face.Contains(other)
                : face.Length == 4 ? face[(at + 2) % 4] == other : solid.Name == "CPENTA" ? other == 0 : face.Contains(other)));
        Vec3[] corners = CornersOf(solid);
        if (Area([.. face.Select(grid => Grids[grid])]).Dot(Grids[first] - (Sum(corners) / corners.Length)) < 0)
            Array.Reverse(face);
        return [.. face.Concat(face).SkipWhile(grid => grid != first).Take(face.Length).Select(grid => Grids[grid])];
    }

    // A triangle is a quad with its last corner twice.
    private static IEnumerable<(Vec3, Vec3)> Pressure(Vec3[] x, double[] values)
    {
        double[] p = [.. Enumerable.Range(0, 4).Select(k => values[Math.Min(Math.Min(k, x.Length - 1), values.Length - 1)])];
        (double At, double Weight)[] rule =
            [(0.5 - Math.Sqrt(0.15), 5 / 18.0), (0.5, 8 / 18.0), (0.5 + Math.Sqrt(0.15), 5 / 18.0)];
        foreach (((double u, double wu), (double v, double wv)) in rule.SelectMany(_ => rule, (a, b) => (a, b)))
        {
            Vec3 low = x[0] + (u * (x[1] - x[0])), high = x[^1] + (u * (x[2] - x[^1]));
            Vec3 normal = (((1 - v) * (x[1] - x[0])) + (v * (x[2] - x[^1]))).Cross(high - low);
            yield return (low + (v * (high - low)),
                wu * wv * double.Lerp(double.Lerp(p[0], p[1], u), double.Lerp(p[3], p[2], u), v) * normal);
        }
    }

    public sealed record Card(string[] Fields)
    {
        public string Name => Fields[0];

        public string this[int at] => at < Fields.Length ? Fields[at] : "";

        public int Id(int at) => this[at] == "" ? 0 : int.Parse(this[at], CultureInfo.InvariantCulture);

        public double Real(int at) => this[at] == "" ? 0 : double.Parse(
            System.Text.RegularExpressions.Regex.Replace(this[at], "(?<=[0-9.])(?=[+-])", "E"), CultureInfo.InvariantCulture);

        public Vec3 Vector(int at) => new(Real(at), Real(at + 1), Real(at + 2));

        /// <summary>The whole numbers from a field on, where a range has those of <paramref name="existing"/>.</summary>
        public int[] List(int first, IEnumerable<int> existing) => this[first + 1] == "THRU"
            ? [.. existing.Where(number => number >= Id(first) && number <= Id(first + 2))]
            : [.. Enumerable.Range(first, Fields.Length).Where(at => this[at] != "" && !this[at].Contains('.')).Select(Id)];
    }
}
