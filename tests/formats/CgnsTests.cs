using static MeshHub.Tests.SolverJudging;

namespace MeshHub.Tests;

/// <summary>cgnscheck and VTK read our CGNS files, and we read the layouts that the standard and its versions allow.</summary>
public sealed class CgnsTests(CgnsTests.Judged judged) : FormatFixture("cgns", ".cgns"), IClassFixture<CgnsTests.Judged>
{
    [Theory]
    [InlineData("mixed.cgns", "checking BC \"inlet wall\"")]
    [InlineData("sides.cgns", "checking BC \"side5\"")]
    [InlineData("plane.cgns", "checking BC \"wall\"")]
    [InlineData("polyhedra.cgns", "checking BC \"inlet\"")]
    [InlineData("types.cgns", "checking element set \"HEXA_27\"")]
    public void CgnscheckFindsNoError(string name, string line) => Assert.Contains(line, Check(name));

    [Fact]
    public void EveryNodeLiesWhereVtkExpectsIt() => judged.AssertNodeOrder();

    [Fact]
    public void VtkFindsEveryMemberOfEveryBoundary()
    {
        judged.AssertGroups("mixed", Mixed, "bottom", "inlet wall");
        judged.AssertGroups("sides", EverySide, [.. EverySide.Groups.Select(group => group.Name)]);
        judged.AssertGroups("polyhedra", Polyhedra, "inlet");
        Assert.Equal(Members(Mixed, "solid"), judged.Found("mixed", "body"));
    }

    [Fact]
    public void VtkPlaysTheSeries() => judged.AssertSeries("heat", "flow", "load");

    [Fact]
    public void TheFacesOfPolyhedraLookOutwards()
    {
        Assert.Equal("[6, 6, 6, 6, 6, 6, 6, 6]", judged.Result.GetProperty("polyhedra").GetProperty("faces").ToString());
        Mesh read = judged.Read("polyhedra.cgns").Mesh;
        Assert.All(read.Body(), cell => MeshAssert.Close(0.125, read.Measure(cell)));
        Assert.Equal(Groups(Polyhedra), Groups(read));
    }

    [Fact]
    public void UnitsAreKeptAndFollowAConversion()
    {
        const string Units = "Dimensional Kilogram Millimeter Second Kelvin Radian";
        Mesh mesh = RoundTrip(Samples.Hexahedra(1) with { Metadata = new Dictionary<string, string> { ["cgns.units"] = Units } });
        Assert.Equal(Units, mesh.Metadata["cgns.units"]);
        Write(mesh.Stage("transform", ("scale", "0.001")));
        Assert.Contains("from millimetres to metres", Warnings);
        Assert.Contains("Units=[Kilogram,Meter,Second,Kelvin,Radian", Check(Scratch[FileName], "-v"));
    }

    [Fact]
    public void OurOwnFileGivesEverythingBack() => FileChecks.AssertSameContent(Mixed, judged.Read("mixed.cgns").Mesh);

    [Fact]
    public void StructuredZonesAreJoinedAndTheirRangesBecomeSides()
    {
        (Mesh mesh, string warnings) = judged.Read("structured.cgns");
        Assert.Equal("", warnings);
        MeshAssert.Valid(mesh);
        Assert.Equal((18, 16), (mesh.Points.Length, mesh.FreeBoundary()));
        Assert.Equal(["0 2 2", "0 6 2"], Members(mesh, "inlet"));
        Assert.Equal(["2 2 4", "2 6 4"], Members(mesh, "walls"));
        Assert.Equal(["8 6 2"], Members(mesh, "outlet"));
        Assert.Equal([double.NaN, double.NaN, 1, 2], Values(mesh, "Density", FieldLocation.Cell));

        Write(mesh);
        Assert.Contains("BC Type=BCInflow", Check(Scratch[FileName], "-v"));
    }

    [Theory]
    [InlineData("inline.cgns")]
    [InlineData("unsigned.cgns")]
    [InlineData("parents.cgns")]
    public void EveryLayoutOfPolyhedraGivesTheSameCells(string name)
    {
        Mesh mesh = judged.Read(name).Mesh;
        Assert.Equal([1, 1], mesh.Measures().Select(volume => Math.Round(volume, 12)));
        Assert.Equal("below (cgns:BCWall): 1-2-5 2-3-5 1-3-5", Groups(mesh)[^1]);
        Assert.Equal([1, 2], Values(mesh, "Density", FieldLocation.Cell));
    }

    [Fact]
    public void ConditionsListElementsOrPoints()
    {
        (Mesh mesh, string warnings) = judged.Read("elements.cgns");
        Assert.Equal(["quad 1 2 3 4", "triangle 2 5 3", "line 1 2"], Cells(mesh));
        Assert.Equal(
            ["fluid: 1 2", "curve: 3", "floor (cgns:BCWall): 3", "pins: n4 n5", "roof (cgns:BCOutflow): 3-4 3-5", "wedge: 2"],
            Groups(mesh));
        Assert.Contains("only the corners of elements above the second order: BAR_4", warnings);
    }

    [Fact]
    public void GroupsThatOverlapOrClashKeepTheirMembers()
    {
        Mesh mesh = Samples.Hexahedra(2) with { Fields = [] };
        Group[] added = [new("ZoneBC", GroupKind.Cells, [0, 3, 8, 10]), new("a/" + new string('b', 40), GroupKind.Cells, [9])];
        mesh = mesh with { Groups = [.. mesh.Groups, .. added] };
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.All(["'ZoneBC' as 'ZoneBC_2'", "'ZoneBC_2D' of 'ZoneBC'", "as 'a_bbb"], words => Assert.Contains(words, Warnings));
        Assert.Contains("checking BC \"ZoneBC_2D\"", Check(Scratch[FileName]));
    }

    [Fact]
    public void TheTypesOfOtherSolversAreTranslatedOrReported()
    {
        Group Face(string name, string role, int cell) => new(name, GroupKind.Cells, [cell]) { Role = role };
        Write(Samples.Hexahedra(1) with
        {
            Groups = [Face("a", "openfoam:wall", 1), Face("b", "fluent:fan", 2), Face("c", "openfoam:faceZone", 3)],
        });
        string report = Check(Scratch[FileName], "-v");
        Assert.All(["BC Type=BCWall", "checking BC \"b\""], line => Assert.Contains(line, report));
        Assert.DoesNotContain("checking BC \"c\"", report);
        Assert.Contains("wrote UserDefined for 'b' (fluent:fan)", Warnings);
    }

    [Fact]
    public void MeshiosUnlabelledLayoutIsRead() => MeshAssert.Close(1, judged.Read("from-meshio.cgns").Mesh.Measure(0));

    [Fact]
    public void BadInputGetsItsCause()
    {
        judged.AssertRefused("bad-element.cgns", "'/Base/Zone/ZoneBC/floor' refers to element 9");
        Refuses("@(#)ADF Database Version B02012>", "adf2hdf");
    }

    [Theory]
    [InlineData("structured.cgns")]
    [InlineData("inline.cgns")]
    [InlineData("parents.cgns")]
    [InlineData("elements.cgns")]
    public void OtherLayoutsSurviveDamage(string name) => judged.AssertSurvivesDamage(name);

    [Fact]
    public void WrongContentGivesAMeshOrOneClearError() => judged.AssertSurvivesWrongContent();

    private string Check(string name, params string[] options)
    {
        string report = judged.Run("cgnscheck", [.. options, name]);
        Assert.True(report.Contains("checking complete") && !report.Contains("ERROR"), report);
        return report;
    }

    // VTK gives only the cells of highest dimension.
    public sealed class Judged() : SolverJudging("cgns", ".cgns", type => type.Dimension == 3);
}
