using System.Text;

namespace MeshHub.Tests;

/// <summary>The forms of Fluent's files that meshers and the solver write.</summary>
public sealed class FluentTests() : FormatFixture("fluent", ".msh")
{
    // Two triangles of the unit square, with nodes in two zones out of order.
    private const string Square = """
        (0 a comment (with brackets) and 5" of text)
        (1 "TGrid ) 2D") (2 2)
        (10 (0 1 4 0)) (13 (0 1 5 0)) (12 (0 1 2 0))
        (10 (2 3 4 2 2) (1 1 0 1.0e+00))
        (10 (1 1 2 1) (
        0 0 1 0))
        (13 (3 1 1 2 2) (1 3 2 1))
        (13 (a 2 2 A 0) (2 4 1 2 0))
        (13 (b 3 5 3 2) (1 2 1 0
        3 2 0 1 3 4 2 0))
        (12 (9 1 2 1))
        (45 (3 interior default-interior)()) (45 (9 solid plate)())
        (45 (10 velocity-inlet inlet)()) (39 (11 wall "side wall" 1)())

        """;

    // The right one of two squares has been split in four.
    private const string Adapted = """
        (2 2)
        (10 (1 1 b 1 2)(0 0  1 0  2 0  0 1  1 1  2 1  1 0.5  1.5 0  2 0.5  1.5 1  1.5 0.5))
        (12 (2 1 5 1 3)) (12 (7 6 6 20 3))
        (13 (3 1 6 2 2)(2 7 1 2  7 5 0 4  8 b 2 3  b a 4 5  7 b 4 2  b 9 5 3))
        (13 (4 7 f 3 2)(1 2 1 0  5 4 1 0  4 1 1 0  2 8 2 0  8 3 3 0  3 9 3 0  9 6 5 0  6 a 5 0  a 5 4 0))
        (13 (8 10 13 1f 2)(2 5 1 6  2 3 6 0  3 6 6 0  6 5 6 0))
        (58 (6 6 7 2)(4 2 3 4 5))
        (59 (10 10 8 3)(2 1 2)) (59 (11 13 8 4)(2 a b  2 c d  2 e f))
        (45 (2 fluid air)()) (45 (3 interior inside)()) (45 (4 wall wall)())

        """;

    [Fact]
    public void ZonesBecomeGroupsWithTheirTypesAndNumbers()
    {
        Mesh mesh = Read(Square);
        Assert.Equal("", Warnings);
        Assert.Equal([0.5, 0.5], mesh.Body().Select(cell => CellMeasures.AreaVector(mesh.Points, mesh.Cells[cell]).Z));
        Assert.Equal(["plate (fluent:solid): 1 2", "inlet (fluent:velocity-inlet): 1-4", "side wall (fluent:wall): 1-2 2-3 3-4"],
            Groups(mesh).Select(line => line.Split(": ")[0] + ": " + string.Join(' ', line.Split(": ")[1].Split().Order())));
        Assert.Equal([9, 10, 11], mesh.Groups.Select(group => group.Tag));

        string text = Write(mesh, ("to", "fluent"));
        Assert.All(["(45 (9 solid plate)())", "(13 (a 2 2 a 2)(\n4 1 2 0\n", "(45 (11 wall side_wall)())"],
            part => Assert.Contains(part, text));
        SurvivesDamage(Square);
    }

    [Fact]
    public void FacesPointIntoTheirFirstCell()
    {
        Mesh tetrahedron = Meshes.Of(CellShape.Tetrahedron, [default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)], 0, 1, 2, 3);
        string text = Write(tetrahedron, ("to", "fluent"));
        Assert.Matches(@"\n(1 2 3|2 3 1|3 1 2) 1 0\n", text);
    }

    [Fact]
    public void PolyhedraAreOrientedByTheirGeometry()
    {
        // A prism on a pentagon whose faces point any way.
        Mesh mesh = Read("""
            (2 3) (10 (1 1 a 1 3)(0 0 0 2 0 0 2 1 0 1 2 0 0 1 0  0 0 1 2 0 1 2 1 1 1 2 1 0 1 1))
            (12 (2 1 1 1 0)(7))
            (13 (3 1 7 3 5)(5 1 2 3 4 5 1 0  4 3 4 9 8 1 0  5 6 7 8 9 a 1 0  4 1 2 7 6 0 1
            4 2 3 8 7 1 0  4 9 a 5 4 1 0  4 5 1 6 a 1 0))
            (45 (2 fluid f)()) (45 (3 wall w)())
            """);
        Assert.Equal(CellShape.Polyhedron, mesh.Cells.TypeOf(0).Shape);
        Assert.Equal(3, mesh.Measure(0), 1e-14);
    }

    [Fact]
    public void AnAdaptedMeshIsReadAsItsLeaves()
    {
        Mesh mesh = Read(Adapted);
        Assert.Equal(["polygon", "quad", "quad", "quad", "quad"], mesh.Body().Select(cell => mesh.Cells.TypeOf(cell).ToString()));
        Assert.Equal((2, 6), (mesh.TotalMeasure(), mesh.FreeBoundary()));
        Assert.Contains("without the 1 cells that were split", Warnings);
        SurvivesDamage(Adapted);
    }

    [Fact]
    public void HangingNodesOfAnAdaptedSolidJoinEveryFaceWithTheirEdge()
    {
        // The floor of a tetrahedron has been split in four.
        Mesh mesh = Read("""
            (2 3) (10 (1 1 7 1 3)(0 0 0 2 0 0 0 2 0 0 0 3  1 0 0 1 1 0 0 1 0)) (12 (2 1 1 1 2))
            (13 (3 1 7 3 3)(1 4 2 1 0  2 4 3 1 0  3 4 1 1 0  1 5 7 1 0  5 2 6 1 0  6 3 7 1 0  5 6 7 1 0))
            (13 (4 8 8 1f 3)(1 2 3 1 0)) (59 (8 8 4 3)(4 4 5 6 7))
            (45 (2 fluid f)()) (45 (3 wall w)())
            """);
        Assert.Equal([4, 4, 4, 3, 3, 3, 3], Enumerable.Range(0, 7).Select(side => mesh.Cells.Side(0, side, new int[4]).Length));
        Assert.Equal(2, mesh.Measure(0), 1e-14);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BinarySectionsFollowTheirIndexAndTheMachine(bool bigEndian)
    {
        byte[] Section<T>(string header, Func<T, byte[]> bytes, params T[] values) =>
        [
            .. Encoding.ASCII.GetBytes($"({header}\n("),
            .. values.SelectMany(value => bigEndian ? Enumerable.Reverse(bytes(value)) : bytes(value)),
            .. Encoding.ASCII.GetBytes($")\nEnd of Binary Section   {header[..4]})\n"),
        ];
        Mesh mesh = Read([
            .. Encoding.ASCII.GetBytes($"(4 ({(bigEndian ? 23 : 60)} 0 0 1 2 4 4 4 8 4 4))(2 2)(13 (0 1 3 0))"),
            .. Section<float>("2010 (1 1 3 1 2)", BitConverter.GetBytes, 0, 0, 4, 0, 0, 3),
            .. Section<int>("2012 (2 1 1 1 0)", BitConverter.GetBytes, 1),
            .. Section<int>("2041 (1 3)", BitConverter.GetBytes, '(', '"', ')'),
            .. Section<int>("3013 (3 1 3 3 0)", BitConverter.GetBytes, 2, 1, 2, 1, 0, 2, 2, 3, 1, 0, 2, 3, 1, 1, 0),
        ]);
        Assert.Equal(6, mesh.Measure(0));
        Assert.Equal(["fluid-2", "wall-3"], mesh.Groups.Select(group => group.Name));
        Assert.Contains("without naming these zones", Warnings);
    }

    [Fact]
    public void SettingsOfACaseAreSkippedAndACutIsNamed()
    {
        const string Settings = "(37 ((title \"a \\\" ) b\") (bracket #\\() (list (1 . 2))))\n";
        Assert.Equal(2, Read(Settings + Square).Cells.Count);
        Assert.Contains("skipped the settings", Warnings);
        Assert.Equal(2, Read(Square + Settings[..30]).Cells.Count);
        Assert.Contains("ends inside section 37", Warnings);
    }

    [Theory]
    [InlineData("(1 3 2 1)", "(1 9 2 1)", "face 1 refers to node 9")]
    [InlineData("(1 3 2 1)", "(1 3 7 1)", "face 1 refers to cell 7")]
    [InlineData("(1 3 2 1)", "(2 4 2 1)", "cell 1 is not closed")]
    [InlineData("(1 3 2 1)", "(1 3 2 1x)", "line 7: expected a hexadecimal number")]
    [InlineData("(10 (2 3 4", "(10 (2 2 3", "both have node 2")]
    [InlineData("(12 (9 1 2", "(12 (9 1 7fffff0", "cannot bound")]
    [InlineData("(2 2)", "(300 (1 2))", "a data file")]
    public void DamageIsNamed(string sound, string damaged, string cause) => Refuses(Square.Replace(sound, damaged), cause);

    [Fact]
    public void ASurfaceInSpaceIsABoundaryMesh()
    {
        Mesh skin = Samples.Hexahedra(1).Stage("extract", ("boundary", true));
        skin = skin with { Groups = [skin.Group("wall")], Fields = default };
        Mesh back = RoundTrip(skin, ("to", "fluent"));
        Assert.Contains("wrote a boundary mesh", Warnings);
        Assert.Equal(skin.Body().Select(skin.Describe), back.Body().Select(back.Describe));
        Assert.Equal(6, back.Group("wall").Members.Length);
    }

    [Fact]
    public void AWallAndItsShadowStayApartAndPaired()
    {
        Mesh mesh = Read(Square.Replace("(13 (3 1 1 2 2) (1 3 2 1))", "(13 (3 1 1 3 2) (1 3 2 0)) (13 (4 6 6 3 2) (3 1 1 0))")
            .Replace("(45 (3 interior default-interior)())", "(18 (1 1 3 4)(1 6)) (45 (3 wall w)()) (45 (4 wall w-shadow)())"));
        string text = Write(mesh.Stage("refine"), ("to", "fluent"));
        Assert.Contains("(18 (1 2 3 4)(", text);
        Assert.Equal([2, 2], Read(text).Groups.Where(group => group.Name[0] == 'w').Select(group => group.Members.Length));
    }

    [Theory]
    [InlineData("True")]
    [InlineData("False")]
    public void MeshioWritesCellsByTheirNodes(string binary)
    {
        Scratch.Python($"""
            import meshio, numpy
            points = numpy.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]], float)
            meshio.write("sample.msh", meshio.Mesh(points, [("tetra", [[0, 1, 2, 3]])]), "ansys", binary={binary})
            """);
        Assert.Equal(1, Scratch.Read(FileName).Measure(0), 1e-15);
    }

    [Fact]
    public void TheFileOfFoamMeshToFluentGivesTheSameMesh()
    {
        using var foam = new FoamCase();
        Mesh mesh = FoamCase.HexahedraAndPrisms(2);
        foam.Write(mesh).Run("foamMeshToFluent");
        Mesh back = foam.Read(Directory.GetFiles(foam.Scratch["fluentInterface"]).Single());
        Assert.Equal("", foam.Warnings);
        Assert.Equal((4, 8), (back.Cells.Find(CellShape.Hexahedron).Count, back.Cells.Find(CellShape.Wedge).Count));
        Assert.All(mesh.Groups, group => Assert.All(back.Group(group.Name).Members.Zip(back.Group(group.Name).Sides), side =>
            Assert.Equal(group.Name[1] - '0',
                back.Center(back.Cells.Side(side.First, side.Second, new int[4]))[group.Name[0] - 'x'])));
    }

    [Fact]
    public void GmshKeepsItsExtensionAndLeavesThisPluginUnloaded()
    {
        MeshHost host = TestPlugins.HostWith();
        host.Write(Samples.Quads(1), Scratch[FileName]);
        Assert.Equal(5, host.Read(Scratch[FileName]).Cells.Count);
        Assert.False(host.Catalog.Require(ComponentKind.Format, "fluent").Plugin.IsLoaded);
    }
}
