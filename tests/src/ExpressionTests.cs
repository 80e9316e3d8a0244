namespace MeshHub.Tests;

public sealed class ExpressionTests
{
    // The first cell is the square from (0, 0) to (0.5, 0.5).
    private static readonly Mesh Sample = Samples.Quads(2).WithSideGroup()
        .WithField(Field.Real("von Mises", FieldLocation.Point,
            [.. Enumerable.Repeat<double[]>([3, 4], 9).SelectMany(row => row)], 2))
        .WithField(Field.Real("gap", FieldLocation.Point, Arrays.Filled(9, double.NaN)));

    [Theory]
    [InlineData("1 + 2 * 3 - 8 / 4 / 2", 6)]
    [InlineData("-2^2 + 2^3^2 + 2**-1", 508.5)]
    [InlineData("7 % 4 + 1.5e1 + .5", 18.5)]
    [InlineData("0.1 < x < 0.3", 1)]
    [InlineData("0.3 < x < 2", 0)]
    [InlineData("not x > 1 AND (y == 1 || true)", 1)]
    [InlineData("x > 1 ? 1 : y > 1 ? 2 : if(z, 3, 4)", 4)]
    [InlineData("max(1, 5, 2) + min(3, -1) + hypot(2, 3, 6) + clamp(9, 0, 2) + round(2.5)", 16)]
    [InlineData("atan2(1, 1) * 4 / pi + log(e) + sign(-3)", 1)]
    [InlineData("size + measure + quality + level", 1.75)]
    [InlineData("linear + material", 7.75)]
    [InlineData("field('von Mises') * field(\"von Mises\")[1]", 20)]
    [InlineData("distance('right') + distance('inlet') + distance('left')", 0.5)]
    [InlineData("member('left') + 2 * member('right') + 4 * member('wall')", 5)]
    [InlineData("(gap > 0) + (gap <= 0) + (gap ? 1 : 0)", 0)]
    public void A_formula_has_its_mathematical_value(string text, double expected) =>
        Assert.Equal(expected, Parse(text).OnCells(Sample)[0], 12);

    [Theory]
    [InlineData("", "a value is missing")]
    [InlineData("x < 0,2", "decimals with a point")]
    [InlineData("x = 1", "'=='")]
    [InlineData("(x + 1", "expected ')'")]
    [InlineData("sine(x)", "did you mean 'sin'")]
    [InlineData("sqrt(1, 2)", "2 arguments")]
    [InlineData("distance(wall)", "in quotes")]
    [InlineData("open('file')", "no function 'open'")]
    [InlineData("1.2.3", "not a number")]
    [InlineData("linaer", "did you mean 'linear'")]
    [InlineData("linear[1]", "no component 1")]
    public void A_mistake_is_named(string text, string words) =>
        Assert.Contains(words, Assert.ThrowsAny<MeshHubException>(() => Parse(text).OnCells(Sample)).Message);

    [Fact]
    public void Depth_and_length_are_limited()
    {
        foreach (string text in (string[])[new string('(', 500) + "1", new string('-', 500) + "1",
            string.Join('+', new int[3000])])
            Assert.Throws<UsageException>(() => Parse(text));
        Assert.Equal(0, Parse(string.Join('+', new int[1900])).OnCells(Sample)[0]);
    }

    [Fact]
    public void Random_text_gives_values_or_a_clear_error() => Rounds.ForSeeds(4, random =>
    {
        string[] pieces = ["x", "1", "e", "-", "(", ")", "[", "]", "'", "^", "?", ":", ",", ".", "<", "min(", "field(",
            "'linear'", " ", "not ", "9e99", "\0"];
        for (int round = 0; round < 500; round++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(1, 8)));
            Exception error = Record.Exception(() => Assert.Equal(Sample.Cells.Count, Parse(text).OnCells(Sample).Length));
            Assert.True(error is null or MeshHubException, $"{text}: {error}");
        }
    });

    [Fact]
    public void On_points_and_anywhere_fields_are_interpolated_and_cell_values_averaged()
    {
        Assert.Equal([7, 8, 9], Parse("material").OnPoints(Sample)[..3]);
        Assert.Equal(Samples.Linear(new(0.7, 0.1, 0)) + 9.7,
            Parse("linear + material + x").Anywhere(Sample)(new(0.7, 0.1, 0)), 12);
    }

    [Fact]
    public void Cell_values_reach_mid_nodes_and_the_nodes_of_a_beam()
    {
        Mesh plate = Samples.Quads(2).Stage("order");
        Mesh framed = new([new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(4, 0, 0)],
            new(4, [new CellBlock(new(CellShape.Triangle), [0, 1, 2]), new CellBlock(new(CellShape.Line), [1, 3])]));

        Assert.All(Parse("measure").OnPoints(plate), area => Assert.Equal(0.25, area, 12));
        Assert.Equal([0.5, 0.5, 0.5, 3], Parse("measure").OnPoints(framed));
    }

    [Fact]
    public void A_group_of_one_mid_node_stands_for_the_cells_at_it()
    {
        Mesh plate = Samples.Quads(2).Stage("order");
        plate = plate with { Groups = [new("load", GroupKind.Points, [plate.Points.Span.IndexOf(new Vec3(0.5, 0.25, 0))])] };

        Assert.Equal(Parse("y < 0.5 and measure < 0.3").OnCells(plate), Parse("member(\"load\")").OnCells(plate));
    }

    private static MeshExpression Parse(string text) => MeshExpression.Parse(new("where", text));
}
