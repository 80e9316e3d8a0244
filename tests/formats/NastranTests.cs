namespace MeshHub.Tests;

public sealed class NastranTests() : FormatFixture("nastran", ".bdf")
{
    private const string Square = "GRID,1,,0.,0.\nGRID,2,,1.,0.\nGRID,3,,1.,1.\nGRID,4,,0.,1.\n";

    private const string Deck = """
        SOL 101
        CEND
        TITLE = GRID study, first try
        SET 1 = 1 THRU 9,
                12
        SUBCASE 1
          MPC = 1
        BEGIN BULK
        $ Elements and Element Properties for region : outer skin
        PSHELL  7       1       .1
        $HMNAME PROP                   8"ribs" 4
        $HMNAME COMP                   8"component"
        $ANSA_NAME_COMMENT;9;PBAR;stay;
        $ Femap with NX Nastran Property 10 : web
        CQUAD4  11      7       1       2       3       4       30.
        ctriar  12      8       1       2       3
        CBAR    13      9       1       2       4
        CTRIA3  14      10      1       3       4
        CTRIA3  15      20      1       3       4
        CONM2   16      4       0       2.5
        RBE2    17      1       123     2
        $HMSET        5        1 "held"
        SET1    5       1       3       THRU    900
        SET3,6,ELEM,11,THRU,12,16
        GRID    1               0.      0.      0.
        GRID    2       1       1.      90.     0.
        GRID    3               1.      1.      0.      1       123456
        GRID    4               0.      1.
        CORD2C  1               0.      0.      0.      0.      0.      1.
                0.      -1.     0.
        ENDDATA
        GRID    junk
        """;

    [Fact]
    public void PropertiesAndSetsAreGroupsNamedByComments()
    {
        Mesh mesh = Read(Deck);
        Assert.Equal(new(1, 0, 0), Node(mesh, 2));
        Assert.Contains("not part of the mesh (--model keeps them): PSHELL, RBE2", Warnings);
        Assert.Equal(
        [
            "outer skin (property): 11", "ribs (property): 12", "stay (property): 13", "web (property): 14",
            "surface_20 (property): 15", "CTRIAR (element-type): 12", "CBAR (element-type): 13", "held: n1 n3 n4",
                "set_6: 11 12 16", "discrete (discrete): 16",
        ], Groups(mesh));
        Mesh back = RoundTrip(mesh);
        mesh = mesh with { Groups = [.. mesh.Groups.SkipLast(1)] };
        Assert.Equal(Groups(mesh).Order(), Groups(back).Order());
        Assert.Equal(Cells(mesh), Cells(back));
        Assert.Equal(mesh.Groups.Select(group => group.Tag).Order(), back.Groups.Select(group => group.Tag).Order());
    }

    [Theory]
    [InlineData("GRID           7        1.500000-2.500-3 .125+11")]
    [InlineData("GRID    7               1,5     -.0025  1.25E10 $ a comment, with a comma")]
    [InlineData("grid\t7\t\t1.5\t-2.5D-3\t1.25+10")]
    [InlineData("GRID*   7                               1.5             -2.5E-3         *G7\n$ between\n*G7     12500000000.")]
    [InlineData("GRID *                 7               0             1.5          -.0025\n*               1.25E+10")]
    [InlineData("GRID, 7, , 1.5, -2.5-3, +1.25+10")]
    [InlineData("GRID*,7,,1.5,-2.5-3,+A\n*A,1.25+10")]
    [InlineData("GRID*,7,,1.5,-2.5-3,1.25+10")]
    [InlineData("GRID 7 0 1.5 -.0025 1.25e10")]
    [InlineData("GRID,7,,1.5,-.0025,1.25e10\nGRID,7,,1.5,-.0025,1.25e10")]
    public void EveryLayoutGivesTheSameGrid(string text) => Assert.Equal(new(1.5, -2.5e-3, 1.25e10), Node(Read(text), 7));

    [Theory]
    [InlineData("CHEXA   1       1       1       2       3       4       5       6       +E1\n+E1     7       8")]
    [InlineData("CHEXA   1       1       1       2       3       4       5       6\n        7       8")]
    [InlineData("CHEXA\t1\t1\t1\t2\t3\t4\t5\t6\n\t7\t8")]
    [InlineData("CHEXA,1,1,1,2,3,4,5,6,+1\n+1,7,8")]
    [InlineData("CHEXA,1,1,1,2,3,4,5,6\n,7,8")]
    [InlineData("CHEXA,1,1,1,2,3,4,5,6,\n+       7       8")]
    [InlineData("CHEXA,1,1,1,2,3,\n4,5,6,7,8")]
    [InlineData("CHEXA,1,1,1,2,3,4,5,6,7,8")]
    [InlineData("CHEXA*,1,1,1,2\n*,3,4,5,6\n+,7,8")]
    public void EveryContinuationGivesTheSameElement(string text) =>
        Assert.Equal(["hexahedron 1 2 3 4 5 6 7 8"], Cells(Read(text + "\n" + Grids(8))));

    [Fact]
    public void EdgeNodesAreKeptOnlyWhenAllAreThere()
    {
        Mesh mesh = Read(Grids(9) + "CQUAD8,1,1,1,2,3,4,5,6\n,7,8,.1\nCQUAD8,2,1,1,2,3,4,5,,\n,7,8\nCTRIAX6,3,1,1,2,3,4,5,6");
        Assert.Equal(["quad8 1 2 3 4 5 6 7 8", "quad 1 2 3 4", "triangle6 1 3 5 2 4 6"], Cells(mesh));
        Assert.Contains("lack some of their edge nodes", Warnings);
        Assert.Equal(Cells(mesh), Cells(RoundTrip(mesh)));
    }

    [Fact]
    public void CoordinateSystemsMayRestOnEachOther()
    {
        Mesh mesh = Read("""
            GRID,1,3,2.,60.,90.
            GRID,2,,1.,2.,3.
            GRID,11,0,0.,0.,5.
            GRID,12,0,0.,0.,6.
            GRID,13,1,0.,0.,0.
            GRDSET,,2
            CORD1S,3,11,12,13
            CORD2R,2,1,1.,0.,0.,2.,0.,0.
            ,1.,1.,0.
            CORD2R,1,,10.,0.,0.,10.,0.,1.
            ,11.,0.,0.
            """);
        AssertNear(new(0, Math.Sqrt(3), 6), Node(mesh, 1));
        AssertNear(new(14, 1, 2), Node(mesh, 2));
    }

    [Fact]
    public void IncludesNestAndTheirPathsMayBeLong()
    {
        Scratch.Write("mesh/grids.bdf", "include more.bdf $ beside this file\nGRID,5");
        Scratch.Write("mesh/more.bdf", Square);
        Assert.Equal(["line 1 5"], Cells(Read("BEGIN BULK\nINCLUDE 'mesh/\n   grids.bdf'\nCROD,1,1,1,5\nENDDATA")));
        Refuses($"INCLUDE '{FileName}'", "more than 16 deep");
    }

    [Theory]
    [InlineData("small", 1e-2)]
    [InlineData("large", 1e-10)]
    [InlineData("free", 0)]
    public void EachLayoutKeepsTheDigitsItHasRoomFor(string layout, double tolerance) => Rounds.ForSeeds(2, random =>
    {
        double Any() => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20));
        Vec3[] points = [new(0, -0.99999999999999989, 9999999.6), new(100, 1e-300, 1e22),
            .. Enumerable.Range(0, 300).Select(_ => new Vec3(Any(), Any(), Any()))];
        string text = Write(new(points, new(points.Length)), ("nastran-field", layout));
        Assert.Equal(tolerance > 0, Warnings.Contains("rounded"));
        Assert.True(layout == "free" || text.Split('\n').All(line => line.Length <= 80));
        Assert.Equal(3 * points.Length, text.Count(character => character == '.'));
        foreach ((Vec3 point, Vec3 read) in points.Zip(Scratch.Read(FileName).Points))
            Assert.All([0, 1, 2], axis => MeshAssert.Close(point[axis], read[axis], tolerance));
    });

    [Fact]
    public void OverlappingGroupsBecomeSetsAndEveryElementHasAProperty()
    {
        Mesh mesh = Samples.Quads(2);
        mesh = mesh with { Groups = [mesh.Groups[0], new("first row", GroupKind.Cells, [0, 1])] };
        string text = Write(mesh, ("nastran-field", "free"));
        Assert.All(["CQUAD4,1,1,", "CQUAD4,2,3,", "CROD,5,4,"], card => Assert.Contains(card, text));
        Assert.Contains("SET3,2,ELEM,1,2\n", text);
        Assert.Equal(Groups(mesh), Groups(Scratch.Read(FileName)));
    }

    [Fact]
    public void HangingNodesAreConstraintsOnEachComponent()
    {
        var hanging = new ParentageBuilder();
        hanging.Add(4, [0, 2, 8, 6]);
        Assert.Contains(
            "MPC,1,5,3,1.,1,3,-.25,,+\n+,,3,3,-.25,9,3,-.25,,+\n+,,7,3,-.25\n",
            Write(Samples.Hexahedra(2) with { Hanging = hanging.Build() }, ("nastran-field", "free")));
    }

    [Theory]
    [InlineData(Square + "CTRIA3,1,1,1,2,9\n", "line 5", "grid 9")]
    [InlineData(Square + "CTETRA,1,1,1,2,3\n", "line 5", "lacks corner 4")]
    [InlineData(Square + "GRID,2,,5.\n", "grid 2", "twice")]
    [InlineData(Square + "=,*1,=,*1.\n", "line 5", "replication")]
    [InlineData("GRID,1,4,0.\n", "grid 1", "system 4")]
    [InlineData("GRID,1,4,0.\nCORD2R,4,4\n", "line 2", "through itself")]
    [InlineData("GRID,1,4,0.\nCORD2R,4\n", "line 2", "in a line")]
    [InlineData("GRID,1,,0,5,0,25,0,0\n", "line 1", "decimal comma")]
    [InlineData("GRID    1               one\n", "line 1", "field 4 of GRID, found 'one'")]
    [InlineData("VARIABLES = X, Y\n1.0 2.0\n", "GRID", "no Nastran bulk data")]
    public void ErrorsNameThePlaceAndTheCause(string text, string place, string cause) => Refuses(text, FileName, place, cause);

    [Fact]
    public void DamageGivesAMeshOrOneError() => SurvivesDamage(Deck);

    private static string Grids(int count) => string.Concat(Enumerable.Range(1, count).Select(n => $"GRID,{n},,{n}.\n"));
}
