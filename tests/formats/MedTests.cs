using static MeshHub.Tests.SolverJudging;

namespace MeshHub.Tests;

/// <summary>The MED library, mdump and meshio read our MED files, and we read theirs.</summary>
public sealed class MedTests(MedTests.Judged judged) : FormatFixture("med", ".med"), IClassFixture<MedTests.Judged>
{
    private const double NaN = double.NaN;

    [Theory]
    [InlineData("mixed.med", "inlet wall")]
    [InlineData("types.med", "MED_PENTA18")]
    [InlineData("polyhedra.med", "inlet")]
    [InlineData("plane.med", "material")]
    public void MdumpReadsToTheEnd(string name, string word) => Assert.Contains(word, Dump(name));

    [Fact]
    public void EveryNodeLiesWhereGmshWouldExportIt() => judged.AssertNodeOrder();

    [Fact]
    public void TheLibraryFindsEveryMemberOfEveryGroup()
    {
        judged.AssertGroups("mixed", Mixed, "solid", "bottom", "inlet wall", "core", "corner");
        judged.AssertGroups("sides", EverySide, [.. EverySide.Groups.Select(group => group.Name)]);
        judged.AssertGroups("plane", Samples.Quads(2), "wall", "left", "right");
    }

    [Fact]
    public void TheLibraryFindsEveryStep() => judged.AssertSeries("heat", "flow", "load");

    [Fact]
    public void TheFacesOfPolyhedraLookOutwards() =>
        Assert.Equal("[6, 6, 6, 6, 6, 6, 6, 6]", judged.Result.GetProperty("polyhedra").GetProperty("faces").ToString());

    [Fact]
    public void MeshioReadsOurGroupsAndWeReadItsOwn()
    {
        Assert.Equal("""["left", "right", "wall"]""", judged.Result.GetProperty("meshio").ToString());
        Mesh read = judged.Read("from-meshio.med").Mesh;
        Assert.All(read.Groups, group => Assert.Equal(Members(Samples.Quads(2), group.Name), Members(read, group.Name)));
        Assert.Equal(read.Points.Select(Samples.Linear), read.Values("linear"));
    }

    [Fact]
    public void ResultsComeThroughProfilesGaussPointsAndTheNodesOfCells()
    {
        (Mesh mesh, string warnings) = judged.Read("results.med");
        Assert.Contains("mean of the Gauss points on each cell for 'gauss'", warnings);
        Assert.Equal(["all: 20 10", "first half: 20", "F5: 21"], Groups(mesh));
        Assert.Equal([(2, 0.5), (10, 2.5)], mesh.FieldNamed("DEPL").Steps.Select(step => (step.Index, step.Time)));
        Assert.Equal([NaN, NaN, 7, 8, NaN, NaN, 5, 6], Values(mesh, "DEPL", FieldLocation.Point));
        Assert.Equal([7, 3, NaN], Values(mesh, "gauss", FieldLocation.Cell));
        Assert.Equal([1, 2, 3, 4, 5, 6, NaN, NaN], Values(mesh, "corners", FieldLocation.CellNode));

        Write(mesh);
        Assert.All(["|plate|", "DX              DY"], words => Assert.Contains(words, Dump(Scratch[FileName])));
    }

    [Fact]
    public void WholeNumbersOutsideTheirProfileAreNamedButNotThoseOnTheBoundary()
    {
        (Mesh mesh, string warnings) = judged.Read("results.med");
        Assert.Equal([0, 9, 0, 7], Values(mesh, "some", FieldLocation.Point));
        Assert.Contains("get 0 in these fields of whole numbers: 'some'", warnings);
        Assert.DoesNotContain("'faces'", warnings);
    }

    [Fact]
    public void TheUnitOfLengthFollowsAConversion()
    {
        Mesh mesh = RoundTrip(Samples.Quads(1) with { Metadata = new Dictionary<string, string> { ["med.units"] = "mm" } });
        Assert.Equal("mm", mesh.Metadata["med.units"]);
        Assert.Equal("cm", RoundTrip(mesh.Stage("transform", ("scale", "0.1"))).Metadata["med.units"]);
        Assert.Matches(@"cm\s+cm", Dump(Scratch[FileName]));
    }

    [Fact]
    public void MissingValuesAreLeftOutByAProfile()
    {
        Mesh mesh = Samples.Quads(1) with { Fields = [Field.Real("t", FieldLocation.Point, [NaN, 1.5, NaN, 2.5])] };
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.Contains("PFL_1", Dump(Scratch[FileName]));
        Assert.DoesNotContain("nan", Dump(Scratch[FileName]));
    }

    [Fact]
    public void SeveralMeshesBecomeOneUnlessOneIsChosen()
    {
        (Mesh both, string warnings) = judged.Read("grids.med");
        Assert.Contains("its 2 meshes became one", warnings);
        Assert.Equal([1.5, 6, 4], ((string[])["bent", "straight", "wide"]).Select(name => both.GroupMeasure(both.Group(name))));
        Assert.Equal(1.5, judged.Read("grids.med", ("med-mesh", "bent")).Mesh.TotalMeasure());
        Assert.Contains("'bent'", Assert.Throws<MeshHubException>(() => judged.Read("grids.med", ("med-mesh", "bend"))).Message);
    }

    [Fact]
    public void Version2HasItsOwnLayout()
    {
        Mesh mesh = judged.Read("old.med").Mesh;
        Assert.Equal(["body: 1"], Groups(mesh));
        MeshAssert.Close(1, mesh.Measure(0));
        Assert.Equal([1, 2, 3, 4], Values(mesh, "T", FieldLocation.Point));
    }

    [Fact]
    public void NamesThatDoNotFitAreReportedAndComeBack()
    {
        string name = new('é', 50);
        Mesh mesh = Samples.Quads(1) with
        {
            Groups = [new(name, GroupKind.Cells, [0]), new(name + "!", GroupKind.Cells, [1]), new("empty", GroupKind.Points, [])],
            Fields = [Field.Labels("a/b", FieldLocation.Point, [1L << 40, 2, 3, 4])],
        };
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.All([$"as '{name[..40]}'", "'a/b' as 'a_b'"], words => Assert.Contains(words, Warnings));
        Assert.Contains("a_b", Dump(Scratch[FileName]));
    }

    [Theory]
    [InlineData("results.med")]
    [InlineData("grids.med")]
    [InlineData("old.med")]
    public void OtherLayoutsSurviveDamage(string name) => judged.AssertSurvivesDamage(name);

    [Fact]
    public void WrongContentGivesAMeshOrOneClearError() => judged.AssertSurvivesWrongContent();

    private string Dump(string name)
    {
        string dump = judged.Run("mdump", name, "NODALE", "FULL_INTERLACE", "1");
        Assert.Contains("FIN DU DUMP", dump);
        Assert.DoesNotContain("Erreur", dump);
        return dump;
    }

    public sealed class Judged()
        : SolverJudging("med", ".med", type => type.Dimension > 0 && type != new CellType(CellShape.Pyramid, 2));
}
