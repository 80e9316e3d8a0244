namespace MeshHub.Tests;

public sealed class SelectionTests : IDisposable
{
    // Four squares, numbered 10 to 40, then eight boundary lines. The squares of the indicator sum to 100.
    private static readonly Mesh Sample = Samples.Quads(2).WithSideGroup()
        .WithField(Field.Real("error", FieldLocation.Cell, [1, -7, 5, 5, .. Arrays.Filled(8, 99.0)])) with
    {
        CellNumbers = [.. Enumerable.Range(1, 12).Select(n => 10L * n)],
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("where=y<0.5", "0 1")]
    [InlineData("group=left", "0 2")]
    [InlineData("group=2", "1 3")]
    [InlineData("group=inlet group=right", "0 1 2 3")]
    [InlineData("group=left where=y>0.5", "2")]
    [InlineData("group=wall where=x>0.5", "1 3 6 7 10 11")]
    [InlineData("indicator=error", "1 2 3")]
    [InlineData("indicator=error threshold=0.8", "1")]
    [InlineData("indicator=error threshold=1 group=left", "2")]
    [InlineData("indicator=error bulk=0.49", "1")]
    [InlineData("indicator=error bulk=0.5", "1 2 3")]
    [InlineData("indicator=error bulk=1", "0 1 2 3")]
    [InlineData("indicator=linear threshold=1", "1")]
    public void Criteria_select_the_cells_where_all_hold(string criteria, string cells) =>
        Assert.Equal(cells,
            Selected([.. criteria.Split(' ').Select(word => word.Split('=')).Select(pair => new Setting(pair[0], pair[1]))]));

    [Theory]
    [InlineData("20 40")]
    [InlineData("\uFEFFBad elements\r\nid;\r\n\"40\";\r\n\r\n20.0; # again\r\n")]
    public void A_cell_list_goes_by_element_number(string text) =>
        Assert.Equal("1 3", Selected(("cells", scratch.Write("cells.txt", text))));

    [Fact]
    public void Listed_cells_stay_selected_through_several_levels()
    {
        Mesh fine = Sample.Stage("refine", ("cells", scratch.Write("cells.txt", "10")), ("levels", 2), ("hanging", true));
        Assert.Equal(16, fine.Body().Count(cell => fine.Center(cell) is { X: < 0.5, Y: < 0.5 }));
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Assert.Contains("no element 25",
            Assert.Throws<MeshHubException>(() => Selected(("cells", scratch.Write("cells.txt", "20 25")))).Message);
        Assert.Contains("did you mean 'left'", Assert.Throws<MeshHubException>(() => Selected(("group", "Left"))).Message);
        Assert.Throws<UsageException>(() => Selected(("bulk", 0.5)));
        Assert.Throws<UsageException>(() => Selected(("indicator", "error"), ("bulk", 0.5), ("threshold", 0.5)));
        Assert.Contains("takes no selection",
            Assert.Throws<UsageException>(() => Sample.Stage("transform", ("scale", 2), ("where", "x < 1"))).Message);
    }

    private static string Selected(params Setting[] criteria) =>
        string.Join(' ', Sample.Stage("field", [("name", "hit"), ("value", 1), .. criteria])
        .Values("hit").Index().Where(cell => cell.Item == 1).Select(cell => cell.Index));
}
