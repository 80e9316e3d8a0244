using static MeshHub.Tests.SolverJudging;

namespace MeshHub.Tests;

/// <summary>VTK, meshio and ncdump read our Exodus files, and we read those that the netCDF library writes.</summary>
public sealed class ExodusTests(ExodusTests.Judged judged) : FormatFixture("exodus", ".e"), IClassFixture<ExodusTests.Judged>
{
    [Fact]
    public void EveryNodeLiesWhereVtkExpectsIt() => judged.AssertNodeOrder();

    [Fact]
    public void VtkFindsEverySideOfEveryShape() =>
        judged.AssertGroups("sides", EverySide, [.. EverySide.Groups.Select(group => group.Name)]);

    [Fact]
    public void BoundaryCellsBecomeSideSetsWithTheirTagsAsIds()
    {
        Mesh mesh = Mixed;
        judged.AssertGroups("mixed", mesh, "bottom", "inlet wall", "corner", "core");
        judged.AssertGroups("plane", Samples.Quads(2), "wall", "left", "right");
        Assert.Equal(Members(mesh, "solid"), judged.Found("mixed", "solid_HEX8", "solid_WEDGE"));
        Assert.Equal(mesh.Cells.CountOf(3), judged.Result.GetProperty("mixed").GetProperty("cells").GetInt32());
        Assert.Equal(7, judged.Result.GetProperty("mixed").GetProperty("ids").GetProperty("bottom").GetInt32());
    }

    [Fact]
    public void VtkPlaysTheSeries() => judged.AssertSeries("heat", "flow", "load");

    [Fact]
    public void MeshioAndNcdumpReadOurFiles()
    {
        Assert.Equal("[4, 0.0, 4]", judged.Result.GetProperty("meshio").ToString());
        Assert.Contains("time_whole = 0.5, 1, 4 ;", judged.Run("ncdump", "mixed.e"));
    }

    [Fact]
    public void PolyhedraShareTheirFacesAndComeBackFacingOutwards()
    {
        Assert.Equal("[6, 6, 6, 6, 6, 6, 6, 6]", judged.Result.GetProperty("polyhedra").GetProperty("faces").ToString());
        judged.AssertGroups("polyhedra", Polyhedra, "some");
        Assert.Contains("num_face = 36 ;", judged.Run("ncdump", "-h", "polyhedra.e"));
        Mesh read = judged.Read("polyhedra.e").Mesh;
        Assert.All(read.Body(), cell => MeshAssert.Close(0.125, read.Measure(cell)));
        Assert.Equal(Members(Polyhedra, "inlet"), Members(read, "inlet"));
    }

    [Fact]
    public void OurOwnFileGivesBackGroupsAndVectorsWhole()
    {
        Mesh read = RoundTrip(Mixed);
        Assert.Contains("wrote side sets for 'bottom', 'inlet wall'", Warnings);
        Assert.Contains("'solid' as block 1 'solid_HEX8', 'solid' as block 2 'solid_WEDGE'", Warnings);
        Assert.Equal(Mixed.Groups.Select(group => (group.Name, group.Tag)), read.Groups.Select(group => (group.Name, group.Tag)));
        Assert.All(read.Groups, group => Assert.Equal(Members(Mixed, group.Name), Members(read, group.Name)));
        Assert.Equal(Mixed.Values("flow"), read.Values("flow"));
    }

    [Theory]
    [InlineData("NETCDF3_CLASSIC.e")]
    [InlineData("NETCDF3_64BIT_OFFSET.e")]
    [InlineData("NETCDF3_64BIT_DATA.e")]
    [InlineData("NETCDF4.e")]
    public void EveryKindOfNetCdfGivesTheSameModel(string name)
    {
        (Mesh mesh, string warnings) = judged.Read(name);
        Assert.Contains("skipped the distribution factors of: node set 9", warnings);
        foreach (Mesh read in (Mesh[])[mesh, RoundTrip(mesh)])
        {
            Assert.Equal(["tetrahedron 11 12 13 14", "triangle 11 13 12"], Cells(read));
            Assert.Equal(["skin (block): 5", "steel: 7", "surface_4: 12-13-14", "tip: n14", "volume_20:"],
                Groups(read).Where(group => !group.Contains("_6")).Order(StringComparer.Ordinal));
            Assert.Equal(["curve_6: 12-13", "surface_6 (surface-spos): 5"], Groups(read).Where(group => group.Contains("_6")));
            Assert.Equal([1, 2.5], read.FieldNamed("v").Steps.Select(step => step.Time));
            Assert.Equal([12, 13, 14, 15], Values(read, "v", FieldLocation.Point));
            Assert.Equal([6, double.NaN], Values(read, "stress", FieldLocation.Cell));
            Assert.Equal([double.NaN, 0.25], Values(read, "thickness", FieldLocation.Cell));
            Assert.Equal([4], Values(read, "mass", FieldLocation.Mesh));
        }
        Assert.Equal("", Warnings);
        Assert.Contains("attrib2(", judged.Run("ncdump", "-h", Scratch[FileName]));
    }

    [Theory]
    [InlineData("libmesh-edges.e", null)]
    [InlineData("cubit-edges.e", null)]
    [InlineData("cubit-faces.e", null)]
    [InlineData("doubtful-edges.e", "took 1 to 3 for their edges")]
    [InlineData("doubtful-face.e", "took 1 and 2 for their two faces")]
    public void OnlyADoubtfulReadingOfTheSidesOfTrianglesIsNamed(string name, string? reading)
    {
        string warnings = judged.Read(name).Warnings;
        Assert.True(reading is null ? warnings == "" : warnings.Contains(reading), warnings);
    }

    [Theory]
    [InlineData("libmesh-edges.e", "curve_1: 1-2 3-4")]
    [InlineData("cubit-edges.e", "curve_1: 1-2 3-4")]
    [InlineData("cubit-faces.e", "surface_1 (surface-spos): 1 2")]
    public void TheSidesOfTrianglesInSpaceAreReadAsTheirProducerMeantThem(string name, string sides) =>
        Assert.Equal(sides, Groups(judged.Read(name).Mesh)[^1]);

    [Fact]
    public void AFlatPlateOfShellsStaysOne()
    {
        Write(judged.Read("plate.e").Mesh);
        Assert.All(["num_dim = 3 ;", "\"SHELL4\"", "side_ss1 = 3 ;"],
            line => Assert.Contains(line, judged.Run("ncdump", Scratch[FileName])));
    }

    [Fact]
    public void ElementsThatAreNoCellsKeepTheirPlaceInTheCount()
    {
        (Mesh mesh, string warnings) = judged.Read("odd-types.e");
        Assert.Equal(["volume_2: 2", "surface_1: 1-2-3"], Groups(mesh));
        Assert.All(["SUPER with 2 nodes", "TETRA5 as tetrahedron"], words => Assert.Contains(words, warnings));
    }

    [Fact]
    public void CurvesOnTheBodyBecomeNodeSetsAndStrutsStayElements()
    {
        Vec3[] points = [.. ReferenceCell.Nodes(CellShape.Tetrahedron), new(0, 0, 2)];
        CellBlock[] blocks = [new(CellShape.Tetrahedron, [0, 1, 2, 3]), new(CellShape.Line, [0, 1, 0, 3, 3, 4])];
        var mesh = new Mesh(points, new(5, blocks))
        {
            Groups = [new("edge", GroupKind.Cells, [1]), new("mast", GroupKind.Cells, [2, 3])],
        };
        Assert.Equal(["edge: n1 n2", "mast: 3 4"], Groups(RoundTrip(mesh)));
        Assert.Contains("wrote node sets for 'edge'", Warnings);
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh, ("exodus-shells", true)));
        Assert.Equal("", Warnings);
    }

    [Fact]
    public void MaterialsBecomeBlocksBeforeSelectionsAndGroupsOfEverything()
    {
        Mesh mesh = Samples.Quads(2);
        Group[] selections = [new("all", GroupKind.Cells, mesh.Body()), new("probe", GroupKind.Cells, [0])];
        Write(mesh with { Groups = [.. selections, .. mesh.Groups.Select(group => group with { Tag = null })] });
        Assert.Contains("wrote element sets, which few solvers use, for 'all', 'probe'", Warnings);
    }

    [Fact]
    public void SeriesAtDifferentTimesAreMergedAndComeBackApart()
    {
        Mesh mesh = Samples.Quads(1);
        Field Series(string name, params double[] times) => new(name, FieldLocation.Point, 1, NumberType.Float64,
            [.. times.Select((time, step) => new FieldStep([step, time, 0, 0], default, time, step))]);
        mesh = mesh with { Fields = [Series("a", 0, 1, 1), Series("b", 0.5, 1), Series("still", 7)] };
        Assert.Equal(mesh.Fields.SelectMany(field => field.Steps).Select(step => (step.Time, step[0], step[1])),
            RoundTrip(mesh).Fields.SelectMany(field => field.Steps).Select(step => (step.Time, step[0], step[1])));
        Assert.Contains("wrote NaN for the missing steps of 'a', 'b'", Warnings);
    }

    [Fact]
    public void AFileCutWithinItsStepsKeepsTheWholeOnes()
    {
        byte[] bytes = File.ReadAllBytes(judged.Scratch["mixed.e"]);
        Assert.Equal([0.5, 1], Read(bytes[..^8]).FieldNamed("heat").Steps.Select(step => step.Time));
        Assert.Contains("ends after 2 of its 3 time steps", Warnings);
    }

    [Fact]
    public void BadInputGetsItsCause()
    {
        judged.AssertRefused("bad-side.e", "side set 4 lists side 5 of element 1, a tetrahedron");
        judged.AssertRefused("bad-node.e", "block 10 refers to node 5, but there are 4");
        Refuses("just some words", "neither classic netCDF nor netCDF-4");
    }

    [Theory]
    [InlineData("NETCDF3_64BIT_DATA.e")]
    [InlineData("polyhedra.e")]
    public void OtherLayoutsSurviveDamage(string name) => judged.AssertSurvivesDamage(name);

    // VTK reads no pyramid with 14 nodes, and only 8 of a shell's 9.
    public sealed class Judged() : SolverJudging("exodus", ".e", type => type.NodeCount is not (9 or 14));
}
