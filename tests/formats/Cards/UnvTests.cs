namespace MeshHub.Tests;

public sealed class UnvTests() : CardFixture("unv", ".unv")
{
    private static readonly string Nodes = Dataset(2411, string.Concat(CubeNodes.Select(node =>
        $"{Columns(10, node.Number, 1, 1, 11)}\n{node.At.X,25:E16}{node.At.Y,25:E16}{node.At.Z,25:E16}\n".Replace('E', 'D'))));

    private static readonly string Elements = Dataset(2412, $"""
        {Columns(10, 1, 52, 4, 1, 7, 6)}
        {Columns(10, 1, 12, 2, 23, 3, 13)}
        {Columns(10, 2, 21, 5, 2, 7, 2)}
        {Columns(10, 8, 3, 3)}
        {Columns(10, 1, 5)}
        {Columns(10, 3, 136, 6, 2, 7, 2)}
        {Columns(10, 5, 7)}
        {Columns(10, 4, 161, 7, 2, 7, 1)}
        {Columns(10, 7)}

        """);

    private static readonly string Model = Dataset(2467, $"""
        {Columns(10, 12, 0, 0, 0, 0, 0, 0, 3)}
        loaded end
        {Columns(10, 8, 2, 0, 0, 7, 5, 0, 0)}
        {Columns(10, 8, 4, 0, 0)}

        """) + Nodes + Elements + Dataset(791, "         1         1\nheld\n") +
        Result("stress", 1, 4, 6, 1, 0.5, "         2\n 11 12 22 13 23 33\n");

    [Fact]
    public void TypesTablesAndGroupsAreRead()
    {
        Mesh mesh = Read(Model);
        Assert.Equal(["triangle6 1 2 3 12 23 13", "line 1 5", "line 5 7", "vertex 7"], Cells(mesh));
        Assert.Superset(
            new HashSet<string>
            {
                "loaded end: 2 4", "loaded end: n5", "UNV52 (element-type): 1", "UNV136 (element-type): 3",
                "property_5 (property): 2", "material_2 (material): 2 3 4",
            },
            Groups(mesh).ToHashSet());
        Assert.Equal(["line 5 7", "vertex 7"], mesh.Group("discrete").Members.Select(cell => Cells(mesh)[cell]));
        AssertNotStrict("791 of restraints");
    }

    [Theory]
    [InlineData("model.unv")]
    [InlineData("model.vtu")]
    [InlineData("model.msh")]
    public void ElementsSurviveOtherFormats(string between)
    {
        Scratch.Write(between, Read(Model));
        string text = Write(Scratch.Read(between));
        Assert.All(Elements.Split('\n'), line => Assert.Contains(line + "\n", text));
        Assert.Contains($"{Columns(10, 12, 0, 0, 0, 0, 0, 0, 3)}\nloaded end\n", text);
    }

    [Fact]
    public void AMeshersTypesMakeNoGroupsAndSurviveRefinement()
    {
        Mesh mesh = Read(Nodes + Dataset(2412, $"{Columns(10, 1, 44, 2, 1, 7, 4)}\n{Columns(10, 1, 2, 3, 4)}\n" +
            $"{Columns(10, 2, 21, 2, 1, 7, 2)}\n{Columns(10, 5, 3, 3)}\n{Columns(10, 1, 2)}\n"));
        Assert.Empty(mesh.Groups);
        string[] lines = Write(mesh.Stage("refine").Stage("triangulate")).Split('\n');
        Assert.Equal(8, lines.Count(line => line.EndsWith(Columns(10, 41, 2, 1, 7, 3), StringComparison.Ordinal)));
        Assert.Equal(2, lines.Count(line => line == Columns(10, 5, 3, 3)));
        Assert.Equal("", Warnings);
    }

    [Fact]
    public void SalomesEdgesAndPyramidsOfSecondOrderAreRead()
    {
        Mesh mesh = Read(Nodes +
            Dataset(2412, "1 22 2 1 7 3\n0 1 1\n1 12 2\n2 114 2 1 7 13\n1 12 2 23 3 34 4 14\n15 25 35 45 5\n"));
        Assert.Equal(["line3", "pyramid13"], Types(mesh));
        AssertSound(mesh);
        Assert.Equal(Cells(mesh), Cells(RoundTrip(mesh)));
        Assert.Contains("bricks whose top is one node", Warnings);
    }

    [Fact]
    public void OlderDatasetsAreRead()
    {
        Mesh mesh = Read(
            Dataset(15, "         1         0         0         8  0.00000E+00  0.00000E+00  0.00000E+00\n" +
                "         2         0         0         8-1.00000E+000-2.00000E+000-3.00000E+000\n") +
            "    -1\n    58b     1     2           1           8     0     0           0           0\ntitle\n\n    -1\n    -1\n" +
            Dataset(780, "7 21 1 4 1 5 7 2\n0 1 6 1 6\n1 2\n") + Dataset(752, "3 0 0 0 0 2\nends\n7 1 7 2\n") +
            Dataset(55, "mode\n\n\n\n\n1 2 3 8 2 6\n2 4 1 3\n12.5 0 0 0\n1\n1 2 3 4 5 6\n2\n0 0 0 0 0 0\n"));
        Assert.Equal(["line 1 2"], Cells(mesh));
        Assert.Equal(new(-1, -2, -3), mesh.Points[1]);
        Assert.Equal(["ends: n1 n2"], Groups(mesh));
        Assert.Equal((12.5, 3), (mesh.FieldNamed("mode").Last.Time, mesh.FieldNamed("mode").Last.Index));
        Assert.Equal([4, 5, 6, 0, 0, 0], mesh.Values("mode_rotation"));
        Assert.Contains("58 of functions", Warnings);
    }

    [Fact]
    public void TensorsAreReorderedAndMissingValuesAreNoZeros()
    {
        Mesh mesh = Read(Model + Result("gradient", 2, 5, 9, 1, 0.5, "1 9\n11 21 31 12 22 32\n13 23 33\n"));
        int point = mesh.PointNumbers.Span.IndexOf(2);
        Assert.Equal([11, 22, 33, 12, 23, 13], mesh.Values("stress")[(6 * point)..][..6]);
        Assert.Equal(6, mesh.Values("stress").Count(double.IsFinite));
        Assert.Equal([11, 12, 13, 21, 22, 23, 31, 32, 33], mesh.Values("gradient")[..9]);
        Assert.Contains("NaN elsewhere: 'stress', 'gradient'", Warnings);
        Assert.Equal([Columns(10, 2), "11.0 12.0 22.0 13.0 23.0 33.0", "    -1"], After(Write(mesh), "stress")[11..14]
            .Select((line, i) => i == 1 ? string.Join(' ', line.Chunk(13).Select(field => new string(field).Trim())) : line));
    }

    [Fact]
    public void ValuesOnTheNodesOfElementsFollowTheirNodes()
    {
        Mesh mesh = Read(Nodes + Dataset(2412, "1 92 1 1 7 6\n1 12 2 23 3 13\n2 94 1 1 7 4\n1 1 3 4\n3 91 1 1 7 3\n5 6 7\n") +
            Result("own", 3, 1, 1, 1, 0, "1 1 6 1\n1\n12\n2\n23\n3\n13\n2 1 4 1\n1\n1\n3\n4\n3 2 3 1\n9\n"));
        Assert.Equal([1, 2, 3, 12, 23, 13, 1, 3, 4, 9, 9, 9], Values(mesh, "own", FieldLocation.CellNode));
        Assert.Equal(mesh.Values("own"), RoundTrip(mesh).Values("own"));
    }

    [Fact]
    public void StepsKeepTheirTimesUnlessOneWouldHideAnother()
    {
        string Step(int number, double time) => Result("T", 1, 1, 1, number, time, $"1\n{number}\n");
        Assert.Equal([(0.5, 1), (2, 2)], Read(Nodes + Step(1, 0.5) + Step(2, 2)).Fields[0].Steps.Select(s => (s.Time, s.Index)));
        Mesh mesh = Read(Nodes + Step(1, 7) + Step(2, 7));
        Assert.Equal([(1.0, 1.0), (2.0, 2.0)], mesh.Fields[0].Steps.Select(step => (step.Time, step[0])));
        Assert.Equal([7, 7], mesh.FieldNamed("unv:value").Steps.Select(step => step[0]));
        Assert.Contains("do not rise", Warnings);
    }

    [Fact]
    public void ComplexValuesBecomeTwoFields()
    {
        Mesh mesh = Read(Nodes + Result("u", 1, 2, 3, 1, 0, "1\n1 -1 2 -2 3 -3\n", numbers: 5));
        Assert.Equal([1, 2, 3, -1, -2, -3], [.. mesh.Values("u")[..3], .. mesh.Values("u_imaginary")[..3]]);
    }

    [Fact]
    public void UnitsAreKeptAndNotApplied()
    {
        Mesh mesh = Read(
            Dataset(164, $"         5mm (milli newton)            2\n{1e3,25:E16}{1e3,25:E16}{1.0,25:E16}\n273.15\n") + Nodes);
        Assert.Equal(new(1, 1, 1), Node(mesh, 7));
        Assert.Equal("5 2 1000 1000 1 273.15", RoundTrip(mesh).Metadata["unv.units"]);
    }

    [Theory]
    [InlineData("10 2 1000 1 1 273.15", "0.001", "1 2 1 1 1 273.15")]
    [InlineData("5 2 1000 1000 1 273.15", "0.001", "9 2 1 1000 1 273.15")]
    [InlineData("1 2 1 1 1 273.15", "10 100", "10 2 1000 1 1 273.15")]
    [InlineData("1 2 1 1 1 273.15", "1000 0.001", null)]
    [InlineData("1 2 1 1 1 273.15", "2", null)]
    [InlineData("1 2 1 1 1 273.15", "1000,1,1", null)]
    public void OnlyAScalingToAnotherUnitChangesTheUnits(string units, string scalings, string? converted)
    {
        Mesh mesh = Samples.Hexahedra(1) with { Metadata = new Dictionary<string, string> { ["unv.units"] = units } };
        mesh = scalings.Split(' ').Aggregate(mesh, (scaled, factor) => scaled.Stage("transform", ("scale", factor)));
        Assert.Equal(converted ?? units, RoundTrip(mesh).Metadata["unv.units"]);
        Assert.Equal(converted is not null, Warnings.Contains("taken as a conversion"));
    }

    [Fact]
    public void CoordinatesOfAnySizeKeepTheirColumnsAndEveryBit()
    {
        var random = new Random(1);
        double[] special = [0, 1, -10, 0.1, 0.00012, 1e15, 123456789012345678, 1e17, double.Epsilon, double.MinValue];
        double Any() => random.Next(4) == 0 ? special[random.Next(special.Length)]
            : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(2) == 0 ? random.Next(-20, 20) : random.Next(-300, 300));
        Mesh mesh = Samples.Quads(20).Moved(_ => new(Any(), Any(), Any()));
        string[] fields = [.. After(Write(mesh), "  2411").Take(2 * mesh.Points.Length).Where((_, line) => line % 2 == 1)
            .SelectMany(line => line.Chunk(25)).Select(field => new string(field))];
        Assert.All(fields, field => Assert.Matches(@"^ +-?\d\.\d{16}E[+-]\d{2,3}$", field));
        Assert.Equal(mesh.Points.SelectMany(p => new[] { p.X, p.Y, p.Z }), fields.Select(field => double.Parse(field, null)));
    }

    [Fact]
    public void ANameCannotEndItsDataset()
    {
        Group[] groups = [new("    -1", GroupKind.Cells, [0]), new("a\n    -1", GroupKind.Points, [0])];
        Mesh mesh = Samples.Quads(1) with { Groups = groups };
        Assert.Equal(["_-1: 1", "a_    -1: n1"], Groups(RoundTrip(mesh)));
        Assert.Contains("changed those of the groups", Warnings);
    }

    [Fact]
    public void BadInputNamesItsCause()
    {
        Read(Nodes[..^7]);
        Assert.Contains("before the -1 that closes dataset 2411", Warnings);
        Refuses(Nodes + "    -1\n  2412\n1 111 1 1 7 4\n", "line 78", "truncated");
        Refuses(Nodes + Dataset(2412, "1 115 1 1 7 4\n1 2 3 4\n"), "element 1", "needs 8");
        Refuses(Nodes + Dataset(2412, "1 91 1 1 7 3\n1 2 99\n"), "element 1", "node 99");
    }

    [Fact]
    public void ADamagedModelGivesAMeshOrOneClearError() => SurvivesDamage(Model);

    private static string Dataset(int number, string records) => $"    -1\n{number,6}\n{records}    -1\n";

    private static string Result(
        string name, int location, int quantity, int count, int step, double time, string records, int numbers = 2) =>
        Dataset(2414, $"1\n{name}\n{location}\nNONE\nNONE\nNONE\nNONE\nNONE\n1 4 {quantity} 2 {numbers} {count}\n" +
            $"1 0 1 0 1 0 {step} 0\n0 0\n{time} 0 0 0 0 0\n0 0 0 0 0 0\n{records}");
}
