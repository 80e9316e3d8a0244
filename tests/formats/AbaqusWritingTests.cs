using System.Globalization;

namespace MeshHub.Tests;

public sealed class AbaqusWritingTests() : FormatFixture("inp", ".inp")
{
    private const string Deck = """
        *NODE, NSET=all
        40, 0.1, -1.2345678901234567e-05, 0.
        7, 1.0000000000000002, 0., 6.123233995736766E-17
        1000000, 1., 1., 0.
        3, 0., 1., 1e-300
        5, 2., 0.3333333333333333, 0.
        *ELEMENT, TYPE=S4R, ELSET=skin
        12, 40, 7, 1000000, 3
        *ELEMENT, TYPE=M3D3, ELSET=skin
        4, 7, 5, 1000000
        *ELEMENT, TYPE=S3R, ELSET=patch
        9, 40, 7, 3
        *ELEMENT, TYPE=B31
        2, 40, 7
        *ELSET, ELSET=patch
        4, 2
        *NSET, NSET=skin
        7
        *SURFACE, NAME=rim
        12, E4
        """;

    [Theory]
    [InlineData("between.msh")]
    [InlineData("between.vtu")]
    public void ADeckComesBackThroughAnotherFormat(string between)
    {
        Mesh mesh = Read(Deck);
        Scratch.Write(between, mesh);
        Mesh back = RoundTrip(Scratch.Read(between));
        Assert.All([40, 7, 1000000, 3, 5], number => Assert.Equal(Node(mesh, number), Node(back, number)));
        Assert.Equal(Cells(mesh).Zip(mesh.CellNumbers).Order(), Cells(back).Zip(back.CellNumbers).Order());
        Assert.Equal(Unordered(mesh), Unordered(back));
        Assert.Contains("M3D3 (element-type): 4", Groups(back));

        static IEnumerable<string> Unordered(Mesh mesh) =>
            Groups(mesh).Select(text => string.Join(' ', text.Split(' ').Order())).Order();
    }

    [Fact]
    public void CoordinatesAreExactAndSurviveBeingCutToTwentyCharacters() => Rounds.ForSeeds(2, random =>
    {
        double Any() => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 12));
        Vec3[] points = [.. Enumerable.Range(0, 300).Select(_ => new Vec3(Any(), Any(), Any()))];
        string text = Write(new(points, new(points.Length)));
        Assert.Equal(points, Scratch.Read(FileName).Points.ToArray());
        foreach (string number in text.Split('\n').SelectMany(line => line.Split(", ").Skip(1)))
        {
            double whole = double.Parse(number, CultureInfo.InvariantCulture);
            double cut = double.Parse(number[..Math.Min(20, number.Length)], CultureInfo.InvariantCulture);
            Assert.Equal(whole, cut, 1e-17 + (1e-15 * Math.Abs(whole)));
        }
    });

    [Fact]
    public void ChangedCellsStayInTheirFamily()
    {
        Mesh quad = Read("*NODE\n1\n2, 1.\n3, 1., 1.\n4, 0., 1.\n*ELEMENT, TYPE=CAX4R\n1, 1, 2, 3, 4\n");
        Assert.Contains("TYPE=CAX4R\n", Write(quad.Stage("refine")));
        Assert.Contains("TYPE=CAX3\n", Write(quad.Stage("triangulate")));
        Assert.Contains("'CAX4R' are written as CAX3", Warnings);
    }

    [Fact]
    public void TypesFollowTheModelOrTheOption()
    {
        Mesh plane = Samples.Quads(2);
        Assert.Contains("TYPE=CPS4\n", Write(plane));
        Assert.Equal(Groups(plane), Groups(Scratch.Read(FileName)));
        Assert.Contains("TYPE=S4\n", Write(Samples.Hexahedra(2)));
        Assert.Contains("TYPE=CPE4R\n", Write(plane, ("inp-types", "cpe4r")));
        Assert.Throws<UsageException>(() => Write(plane, ("inp-types", "C3D8")));
    }

    [Fact]
    public void BoundaryCellsBecomeSurfacesOnRequest()
    {
        Mesh read = RoundTrip(Samples.Hexahedra(2), ("inp-surfaces", true));
        Assert.Equal(8, read.Cells.Count);
        Assert.Equal(
            [(GroupKind.Sides, 24), (GroupKind.Points, 26)], read.GroupsNamed("wall").Select(g => (g.Kind, g.Members.Length)));
        MeshAssert.Close(6, read.GroupMeasure(read.GroupsNamed("wall")[0]));
    }

    [Fact]
    public void BoundaryCellsThatASolverWouldWantASectionForAreNamed()
    {
        using var files = new Scratch();
        string Warnings(params Setting[] options) =>
            string.Join('\n', Product.Host.Write(Samples.Hexahedra(2), files["mesh.inp"], options));
        Assert.Contains("24 boundary cells are written as elements", Warnings(new Setting("to", "calculix")));
        Assert.DoesNotContain("need a section", Warnings(("to", "calculix"), ("inp-surfaces", "true")));
        Assert.DoesNotContain("need a section", Warnings());
    }

    [Fact]
    public void VertexCellsAreNodeSetsToASolver()
    {
        var mesh = new Mesh([default, new(1, 0, 0)], new(2, new CellBlock(CellShape.Vertex, [1])))
        {
            Groups = [new("tip", GroupKind.Cells, [0])],
        };
        string[] seen = [.. Write(mesh).Split('\n').Where(line => !line.StartsWith("**", StringComparison.Ordinal))];
        Assert.Equal(["2, 1, 0, 0", "*NSET, NSET=tip", "2", ""], seen[^4..]);
        Assert.Equal(["tip: 1"], Groups(Scratch.Read(FileName)));
    }

    [Fact]
    public void NamesThatASolverRefusesAreChangedAndNoted()
    {
        string[] names = ["a b", "a_b", "A_B", "1st", "x\n*STEP", new('n', 200)];
        Mesh mesh = Samples.Quads(1) with { Groups = [.. names.Select(name => new Group(name, GroupKind.Cells, [0]))] };
        string[] written =
            [.. Write(mesh).Split('\n').Where(line => line.StartsWith("*ELSET", StringComparison.Ordinal)).Select(l => l[14..])];
        Assert.Equal(["a_b_2", "a_b", "A_B_3", "set_1st", "x__STEP", new('n', 79)], written);
        Assert.Equal(names, Scratch.Read(FileName).Groups.Select(group => group.Name));
    }

    [Fact]
    public void NumbersOutOfRangeAreReplacedAndNamed()
    {
        Assert.True(RoundTrip(Samples.Quads(1) with { PointNumbers = [0, 1, 2, 3] }).PointNumbers.IsEmpty);
        Assert.Contains("nodes are renumbered", Warnings);
    }

    [Fact]
    public void HangingNodesAreEquationsInTheOrderOfElimination()
    {
        var hanging = new ParentageBuilder();
        hanging.Add(1, [0, 4]);
        hanging.Add(2, [1, 4], [0.25, 0.75]);
        Mesh mesh = Samples.Quads(4) with { Hanging = hanging.Build() };
        Assert.Contains(
            "*EQUATION\n3\n3, 1, 1, 2, 1, -0.25, 5, 1, -0.75\n3\n3, 2, 1, 2, 2, -0.25, 5, 2, -0.75\n3\n2, 1, 1,", Write(mesh));
        Assert.Equal([0.5, 0.5, 0.25, 0.75], Scratch.Read(FileName).Hanging.Weights.ToArray());
    }

    [Theory]
    [InlineData(".inp")]
    [InlineData(".bdf")]
    public void TheHangingNodesOfARefinementAreFoundWithoutOurComments(string extension)
    {
        Mesh mesh = Samples.Hexahedra(2).Stage("refine", ("where", "x < 0.5 and y < 0.5"), ("hanging", true));
        string[] lines = File.ReadAllLines(Scratch.Write("hanging" + extension, mesh));
        Scratch.Write("bare" + extension, string.Join('\n', lines.Where(line => !line.Contains("meshhub"))));
        Parentage read = Scratch.Read("bare" + extension).Hanging;
        Assert.NotEqual(0, read.Count);
        Assert.Equal(mesh.Hanging.Children.ToArray(), read.Children.ToArray());
        Assert.Equal(mesh.Hanging.Parents.Values.ToArray(), read.Parents.Values.ToArray());
    }
}
