using System.Globalization;

namespace MeshHub.Tests;

/// <summary>The base of tests that take whole Nastran decks through stages.</summary>
public abstract class NastranModelFixture() : FormatFixture("nastran", ".bdf")
{
    /// <summary>The warnings of the last run, one a line.</summary>
    protected string Said { get; private set; } = "";

    /// <summary>The number of the grid at a position of <see cref="Plate"/> or <see cref="Block"/>.</summary>
    protected static int At(int x, int y, int z = 0) => 1 + x + (10 * y) + (100 * z);

    protected static string Line(params object[] fields) =>
        string.Join(',', fields.Select((field, k) => (k > 1 && k % 8 == 1 ? "\n," : "") + (field is double real
            ? real.ToString("0.0##############", CultureInfo.InvariantCulture) : field.ToString()))).Replace(",\n", "\n") + "\n";

    /// <summary>Shells on 4 by 3 unit squares. The element at a position has the number of its first grid.</summary>
    protected static string Plate(bool triangles = false, string tail = "") =>
        Grids(4, 3, 0) + Each(3, 2, 0, (x, y, _) => triangles
        ? Line("CTRIA3", At(x, y), 1, At(x, y), At(x + 1, y), At(x + 1, y + 1), tail) +
            Line("CTRIA3", 100 + At(x, y), 1, At(x + 1, y + 1), At(x, y + 1), At(x, y), tail)
        : Line("CQUAD4", At(x, y), 1, At(x, y), At(x + 1, y), At(x + 1, y + 1), At(x, y + 1), tail));

    /// <summary>Solids in 3 by 2 by 2 unit cubes: bricks, or six tetrahedra in each.</summary>
    protected static string Block(bool tetrahedra = false) => Grids(3, 2, 2) + Each(2, 1, 1, (x, y, z) =>
    {
        int a = At(x, y, z);
        (int, int)[] paths = [(1, 11), (11, 10), (10, 110), (110, 100), (100, 101), (101, 1)];
        return tetrahedra
            ? string.Concat(
                paths.Select((path, k) => Line("CTETRA", a + (1000 * k), 1, a, a + path.Item1, a + path.Item2, a + 111)))
            : Line("CHEXA", a, 1, a, a + 1, a + 11, a + 10, a + 100, a + 101, a + 111, a + 110);
    });

    protected static string Each(int lastX, int lastY, int lastZ, Func<int, int, int, string> card) => string.Concat(
        from z in Enumerable.Range(0, lastZ + 1)
        from y in Enumerable.Range(0, lastY + 1)
        from x in Enumerable.Range(0, lastX + 1)
        select card(x, y, z));

    protected static string Whole(string bulk, string control = "") => $"SOL 101\nCEND\n{control}BEGIN BULK\n{bulk}ENDDATA\n";

    protected static void AssertClose(Vec3 expected, Vec3 actual) =>
        Assert.True((expected - actual).Length < 1e-8 * (1 + expected.Length), $"expected {expected}, found {actual}");

    /// <summary>
    /// Takes a deck through stages such as "refine where=x&lt;1 hanging; order", and gives the text in free field.
    /// </summary>
    protected string Run(string deck, string stages, params Setting[] options)
    {
        Pipeline pipeline = Pipeline.From(Scratch.Write(FileName, deck)).With("model", true).With(options);
        foreach (string[] words in stages.Split(';', StringSplitOptions.RemoveEmptyEntries)
            .Select(stage => stage.Trim().Split(' ')))
        {
            pipeline = pipeline.Then(words[0],
                [.. words.Skip(1).Select(word => word.Split('=', 2))
                    .Select(pair => (Setting)(pair[0], pair is [_, var v] ? v : "true"))]);
        }
        Said = string.Join('\n', Product.Host.Run(pipeline.Write(Scratch["out.bdf"], ("nastran-field", "free"))).Warnings);
        return File.ReadAllText(Scratch["out.bdf"]);
    }

    protected NastranDeck Edit(string deck, string stages, params Setting[] options) =>
        new NastranDeck(Run(deck, stages, options)).Valid();

    protected void Stops(string deck, string stages, params string[] words)
    {
        string message = Assert.Throws<MeshHubException>(() => Run(deck, stages)).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    private static string Grids(int x, int y, int z) =>
        Each(x, y, z, (i, j, k) => Line("GRID", At(i, j, k), "", 1.0 * i, 1.0 * j, 1.0 * k)) + "SET3,99,GRID,1\n";
}
