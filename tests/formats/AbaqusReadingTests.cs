namespace MeshHub.Tests;

public sealed class AbaqusReadingTests() : FormatFixture("inp", ".inp")
{
    private const string Square = "*NODE\n1, 0., 0.\n2, 1., 0.\n3, 1., 1.\n4, 0., 1.\n";
    private const string Cube = Square + "5, 0., 0., 1.\n6, 1., 0., 1.\n7, 1., 1., 1.\n8, 0., 1., 1.\n";
    private const string Quad = Square + "*Element, type=S4R, elset=all\n1, 1, 2, 3, 4\n";

    private const string Assembly = "*Heading\nTwo plates\n*Part, name=Plate\n" + Quad + """
        *Nset, nset=edge, generate
        1, 2
        *End Part
        *Part, name=Spare
        *End Part
        *Assembly, name=Assembly
        *Instance, name=A, part=PLATE
        *End Instance
        *Instance, name="B, turned", part=Plate
        1., 0., 0.
        1., 0., 0., 1., 0., 5., 90.
        *End Instance
        *Node
        1, 9., 9., 9.
        *Element, type=CONN3D2
        1, A.3, "B, turned".3
        2, A.1,
        *Nset, nset=held, instance=A
        4, edge
        *Nset, nset=held
        1, "B, turned".2
        *Surface, name=top
        A.all, SPOS
        "B, turned".1, E2
        *End Assembly
        *Step
        *Node Output
        U
        *End Step
        """;

    private const string Generated = """
        *NODE
        1, 0., 0.
        3, 2., 0.
        *NODE, SYSTEM=C
        21, 4., 90.
        23, 4., 0.
        *NGEN, NSET=low
        1, 3
        *NGEN, NSET=high, LINE=C
        21, 23, 1, 1
        *NFILL, BIAS=0.5
        low, high, 2, 10
        *ELEMENT, TYPE=CPS4
        1, 1, 2, 12, 11
        *ELGEN, ELSET=all
        1, 2, 1, 1, 2, 10, 100
        """;

    [Fact]
    public void InstancesAreMovedThenTurnedAndTheirNumbersRaised()
    {
        Mesh mesh = Read(Assembly);
        Assert.Equal(["quad 1 2 3 4", "quad 5 6 7 8", "line 3 7"], Cells(mesh));
        Assert.Equal([new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0, 0, 0)], mesh.Points.ToArray()[4..8]);
        Assert.Equal(
        [
            "A (instance): 1", "A.all: 1", "A.edge: n1 n2", "B, turned (instance): 2", "B, turned.all: 2",
                "B, turned.edge: n5 n6",
            "held: n1 n2 n4 n6 n9", "top: 6-7", "top (surface-spos): 1", "S4R (element-type): 1 2", "CONN3D2 (element-type): 3",
            "discrete (discrete): 3",
        ], Groups(mesh));
        Assert.Equal("Two plates", mesh.Metadata["title"]);
        Assert.All(["Spare", "*NODE OUTPUT", "B, turned +4 +1", "end at no node"], word => Assert.Contains(word, Warnings));
        Assert.Equal(Groups(mesh), Groups(RoundTrip(mesh)));
    }

    [Fact]
    public void ASoleInstanceGivesItsNameOnlyToSetsThatWouldClash() => Assert.Equal(
        ["I.all: 1", "corner: n1", "all: 1", "far: n3"],
        Groups(Read($"*Part, name=P\n{Quad}*Nset, nset=corner\n1\n*End Part\n*Instance, name=I, part=P\n*End Instance\n" +
            "*Elset, elset=all, instance=I\n1\n*Nset, nset=far\n3\n"))[..4]);

    [Fact]
    public void SetsGrowReferToOthersAndSkipWhatDoesNotExist()
    {
        Mesh mesh = Read(Quad + """
            * nset , NSET = a ,
              GENERATE
            1, 999999999, 2
            *NSET, NSET=b,
            A, 4, 77,
            ** a comment between data lines

            4
            *NSET, NSET=A
            2
            *NSET, NSET=c, ELSET=all
            *SURFACE, NAME=d, TYPE=NODE
            b, 1.0
            *SURFACE, NAME=d
            all, S3
            *EQUATION, REMOVE
            a, 3
            """);
        Assert.EndsWith("do not exist, in: b, d", Warnings);
        Assert.Equal(
            ["all: 1", "a: n1 n2 n3", "b: n1 n3 n4", "c: n1 n2 n3 n4", "d (surface): n1 n3 n4", "d: 1-2"],
            Groups(RoundTrip(mesh))[..6]);
    }

    // The faces as the Abaqus manual lists them.
    [Theory]
    [InlineData("C3D4", "1, 2, 4, 5", "S", "1-2-4 1-2-5 2-4-5 1-4-5")]
    [InlineData("C3D5", "1, 2, 3, 4, 5", "S", "1-2-3-4 1-2-5 2-3-5 3-4-5 1-4-5")]
    [InlineData("C3D6", "1, 2, 3, 5, 6, 7", "S", "1-2-3 5-6-7 1-2-5-6 2-3-6-7 1-3-5-7")]
    [InlineData("C3D8R", "1, 2, 3, 4,\n5, 6, 7, 8", "S", "1-2-3-4 5-6-7-8 1-2-5-6 2-3-6-7 3-4-7-8 1-4-5-8")]
    [InlineData("CPE4", "1, 2, 3, 4,", "S", "1-2 2-3 3-4 1-4")]
    [InlineData("S3", "1, 2, 3", "E", "1-2 2-3 1-3")]
    [InlineData("B31", "1, 2, 5", "END", "1 2")]
    public void FaceLabelsNameTheRightSides(string type, string nodes, string prefix, string faces)
    {
        string[] expected = [.. faces.Split(' ').Select((face, i) => $"f{i + 1}: {face}")];
        Mesh mesh = Read($"{Cube}*ELEMENT, TYPE={type}\n1, {nodes}\n" +
            string.Concat(expected.Select((_, i) => $"*SURFACE, NAME=f{i + 1}\n1, {prefix}{i + 1}\n")));
        Assert.Equal(expected, Groups(mesh)[..expected.Length]);
        Assert.Contains($"NAME=f2, TYPE=ELEMENT\n1, {prefix}2\n", Write(mesh));
    }

    [Fact]
    public void ASurfaceWithoutLabelsHasTheFreeSides() => Assert.Equal(
        "skin: 1-2 2-3",
        Groups(Read(Square + "*ELEMENT, TYPE=CPS3\n1, 1, 2, 3\n2, 1, 3, 4\n*SURFACE, NAME=skin\n1,\n"))[0]);

    [Theory]
    [InlineData("cpe4rh", 4, "quad")]
    [InlineData("CPEG6MHT", 6, "triangle6")]
    [InlineData("S4R5", 4, "quad")]
    [InlineData("STRI65", 6, "triangle6")]
    [InlineData("SC8R", 8, "hexahedron")]
    [InlineData("DC3D15", 15, "wedge15")]
    [InlineData("SAX2", 3, "line3")]
    [InlineData("B33", 2, "line")]
    [InlineData("PIPE32H", 3, "line3")]
    [InlineData("MASS", 1, "vertex")]
    public void ElementTypesAreKnownByTheirNames(string type, int nodes, string cell)
    {
        int[] numbers = Arrays.Sequence(nodes, 1);
        Mesh mesh = Read($"*ELEMENT, TYPE={type}\n1, {string.Join(',', numbers)}\n*NODE\n{string.Join('\n', numbers)}");
        Assert.Equal(cell, mesh.Cells.TypeOf(0).ToString());
        Assert.Contains($"\n*ELEMENT, TYPE={type.ToUpperInvariant()}\n", Write(mesh));
    }

    [Fact]
    public void UnknownElementsAreNamedAndSkipped()
    {
        Assert.Equal(1, Read(Quad + "*ELEMENT, TYPE=U1\n2, 1, 2\n").Cells.Count);
        Assert.Contains("unknown types: U1", Warnings);
    }

    [Fact]
    public void LocalSystemsPlaceNodes()
    {
        Mesh mesh = Read("""
            *SYSTEM
            1., 2., 3.
            *NODE
            1, 1., 1., 1.
            *SYSTEM
            0., 0., 0., 0., 0., 2.
            3., 0., 1.
            *NODE
            2, 1., 2., 3.
            *SYSTEM
            *NODE, SYSTEM=S
            3, 2., 90., 30.
            4, 7., 0., 0.
            4, 1.D1, 0., 0.
            """);
        Assert.Equal([new(2, 3, 4), new(2, 3, 1)], mesh.Points.ToArray()[..2]);
        AssertNear(new(0, Math.Sqrt(3), 1), Node(mesh, 3));
        Assert.Equal(new(10, 0, 0), Node(mesh, 4));
    }

    [Fact]
    public void NodesAndElementsAreGenerated()
    {
        Mesh mesh = Read(Generated);
        Assert.Equal(["quad 1 2 12 11", "quad 2 3 13 12", "quad 11 12 22 21", "quad 12 13 23 22"], Cells(mesh));
        Assert.Contains("all: 1 2 101 102", Groups(mesh));
        AssertNear(new(Math.Sqrt(8), Math.Sqrt(8), 0), Node(mesh, 22));
        AssertNear(new(0, 4.0 / 3, 0), Node(mesh, 11));
    }

    [Fact]
    public void IncludesMayStandAnywhere()
    {
        Scratch.Write("parts/nodes.inp", "1, 0., 0.\n*include, input=more.inp");
        Scratch.Write("parts/more.inp", "2, 1., 0.");
        Scratch.Write("bars.txt", "1, 1, 2\n2, 2, 3");
        Mesh mesh =
            Read("*NODE\n*INCLUDE, INPUT=parts\\nodes.inp\n3, 2., 0.\n*ELEMENT, TYPE=T2D2, INPUT=\"C:\\old place\\bars.txt\"");
        Assert.Equal(["line 1 2", "line 2 3"], Cells(mesh));
        Assert.Contains("'bars.txt' beside this file", Warnings);
    }

    [Fact]
    public void IncludesAreLimited()
    {
        Refuses($"*INCLUDE, INPUT={FileName}", "line 1", "more than 16 deep");
        for (int level = 0; level < 8; level++)
            Scratch.Write(
                $"{level}.inp", string.Concat(Enumerable.Repeat(level < 7 ? $"*INCLUDE, INPUT={level + 1}.inp\n" : "", 10)));
        Refuses("*INCLUDE, INPUT=0.inp", "more than 10000 includes");
        Scratch.Write("bad.inp", "*NODE\n\n1, x");
        Refuses("*INCLUDE, INPUT=bad.inp", "bad.inp: line 3", "'x'");
    }

    [Fact]
    public void OnlyEquationsThatInterpolateAreHangingNodes()
    {
        Mesh mesh = Read(Quad.Replace("S4R", "CPS4") + """
            *NODE
            5, 0.5, 0.
            *EQUATION
            3
            5, 1, -2., 1, 1, 1.,
            2, 1, 1.
            3
            5, 2, -2., 1, 2, 1., 2, 2, 1.
            4
            3, 1, 1., 2, 1, -1., 4, 1, -1., 1, 1, 1.
            3
            4, 1, 1., 1, 1, -.5, 2, 1, -.5
            """);
        Assert.Equal([4], mesh.Hanging.Children.ToArray());
        Assert.Equal([0, 1], mesh.Hanging.Parents[0].ToArray());
        Assert.Contains("*EQUATION (2)", Warnings);
    }

    [Theory]
    [InlineData(Square + "*ELEMENT, TYPE=CPS3\n1, 1, 2, 9\n", "line 6", "node 9")]
    [InlineData(Square + "*ELEMENT, TYPE=CPS3\n1, 1, 2\n", "line 7", "has 2 nodes")]
    [InlineData(Square + "*ELEMENT, TYPE=CPS3\n1, 1, 2\n2, 1, 3, 4\n", "line 7", "3 nodes of a CPS3")]
    [InlineData(Quad + "1, 4, 3, 2, 1\n", "line 6", "already in use")]
    [InlineData("*NODE\n1, 0,5, 0,25, 0\n", "line 2", "decimal comma")]
    [InlineData("*Part, name=P\n" + Square, "line 6", "truncated")]
    [InlineData("*Instance, name=I, part=P\n", "line 1", "'P' is not defined")]
    [InlineData("*INCLUDE, INPUT=gone.inp\n", "line 1", "'gone.inp' does not exist")]
    [InlineData(Quad + "*ELGEN\n1, 1000, 1, 1, 1000, 1, 1, 1000\n", "line 9", "far more")]
    [InlineData("4 1 0 0 0\n1 0. 0. 0.\n", "no *NODE", "AVS UCD")]
    public void ErrorsNameThePlaceAndTheCause(string text, string place, string cause) => Refuses(text, FileName, place, cause);

    [Fact]
    public void SetsOfSetsCannotExplode() => Refuses(
        Square + "*NSET, NSET=s0\n1, 3\n" +
            string.Concat(Enumerable.Range(0, 60).Select(i => $"*NSET, NSET=s{i + 1}\ns{i}, s{i}\n")),
        "far more");

    [Theory]
    [InlineData(Assembly)]
    [InlineData(Generated)]
    public void DamageGivesAMeshOrOneError(string text) => SurvivesDamage(text);
}
