using static MeshHub.Tests.NastranDeck;

namespace MeshHub.Tests;

/// <summary>The resultants of a Nastran deck's loads and the reach of its supports, through each kind of edit.</summary>
public sealed class NastranLoadTests : NastranModelFixture
{
    private const string Local = "refine where=x+y>4.2", Hanging = "refine where=(x<1)||(x+y>4.2) hanging";
    private const string Sheet = "PSHELL,1,1,.1,1\nMAT1,1,7.+4,,.3\n";

    public static TheoryData<bool, string> Edits { get; } = new()
    {
        { false, "refine" },
        { false, "refine factor=3" },
        { false, Local },
        { false, Hanging },
        { false, Hanging + " levels=2" },
        { false, "order" },
        { false, "order serendipity; refine" },
        { false, "triangulate" },
        { true, "refine" },
        { true, Local + " levels=2" },
        { true, "order" },
        { true, "adapt size=0.6" },
        { true, "refine; adapt size=1.5" },
    };

    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    public void CollapsedElementsKeepTheirPressures(string stages)
    {
        const string Common = "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\nGRID,3,,0.,1.,0.\nGRID,4,,0.,0.,1.\nGRID,5,,1.,0.,1.\n" +
            "GRID,6,,0.,1.,1.\nGRID,7,,0.,0.,2.\nPSOLID,1,1\nPSHELL,2,1,.1,1\nMAT1,1,1000.,,.3\nPLOAD4,1,1,10.,,,,2,6\n";
        NastranDeck deck = Edit(
            Whole(Common + "CHEXA,1,1,1,2,3,3,4,5\n,6,6\nCQUAD4,2,2,4,5,7,7\nPLOAD4,2,1,5.,,,,4,6\nPLOAD4,3,2,1.,2.,3.,3.\n"),
            stages);
        AssertSameLoads(
            new(Whole(Common + "CPENTA,1,1,1,2,3,4,5,6\nCTRIA3,2,2,4,5,7\nPLOAD4,2,1,5.,,,,4\nPLOAD4,3,2,1.,2.,3.\n")), deck, 3);
        Assert.DoesNotContain("CHEXA", deck.Text);
        Assert.DoesNotContain("CQUAD", deck.Text);
    }

    [Theory]
    [MemberData(nameof(Edits))]
    public void APlateKeepsItsLoadsAndSupports(bool triangles, string stages)
    {
        string text = Whole(Plate(triangles) + Sheet + "SPC1,1,123456,1,11,21,31\nSPC1,1,3,1,THRU,5\n" +
            Each(4, 0, 0, (x, _, _) => Line("SPC", 2, At(x, 3), 2, 0.1 * x)) +
            Each(0, 3, 0, (_, y, _) => Line("FORCE", 1, At(4, y), "", y is 0 or 3 ? 0.5 : 1.0, 2.0, 0.0, -1.0)) +
            "FORCE,2,13,,5.,0.,0.,1.\nMOMENT,2,4,,1.,0.,2.,0.\nMOMENT,2,5,,3.,0.,2.,0.\n" +
            "PLOAD2,3,2.,1,THRU,12\nPLOAD4,4,13,1.5,,,,THRU,99\nPLOAD4,5,24,1.,2.,4.,3.\n" +
            (triangles ? "PLOAD,6,2.,24,35,25\n" : "PLOAD,6,2.,24,34,35,25\n"));
        NastranDeck deck = Edit(text, stages);
        AssertSameLoads(new(text), deck, 6);
        Assert.Equal(Free(deck, at => at.X == 0), deck.Supports(1, '1').Keys);
        Assert.Equal(Free(deck, at => at.X == 0 || at.Y == 0), deck.Supports(1, '3').Keys);
        Assert.Equal(Free(deck, at => at.Y == 3), deck.Supports(2, '2').Keys);
        Assert.All(deck.Supports(2, '2'), held => Assert.Equal(0.1 * deck.Grids[held.Key].X, held.Value, 1e-12));
        Assert.Equal(Free(deck, at => at.X == 4), deck.All("FORCE", 1).Select(card => card.Id(2)).Order());
        Assert.Contains("\nFORCE,2,13,,5.,0.,0.,1.\n", deck.Text);
        Assert.Contains("spread over the edges", Said);
    }

    [Theory]
    [MemberData(nameof(Edits))]
    public void ABlockKeepsItsLoadsAndSupports(bool tetrahedra, string stages)
    {
        stages = stages.Replace("4.2", "3.2");
        string text = Whole(Block(tetrahedra) + "PSOLID,1,1\nGRDSET,,,,,,,456\n" +
            Each(0, 2, 2, (_, y, z) =>
                Line("SPC1", 1, 123, At(0, y, z)) + Line("FORCE", 1, At(3, y, z), "", 1.0 + y, 1.0, 0.5, 0.0)) +
            (tetrahedra ? "PLOAD4,2,113,1.,2.,4.,,114,113\nPLOAD4,3,3113,2.,,,,213,113\nPLOAD,4,3.,114,124,224\n"
                : "PLOAD4,2,113,1.,2.,4.,3.,114,224\nPLOAD4,3,113,2.,,,,213,224\nPLOAD,4,3.,114,124,224,214\n"));
        NastranDeck deck = Edit(text, stages);
        AssertSameLoads(new(text), deck, 4);
        Assert.Equal(Free(deck, at => at.X == 0), deck.Supports(1, '2').Keys);
        Assert.All(deck.All("FORCE"), card => Assert.Equal(3, deck.Grids[card.Id(2)].X));
        Assert.All(deck.All("GRID"), grid => Assert.Equal("", grid[7]));
    }

    [Fact]
    public void AnEvenLineLoadGetsTheWeightsOfQuadraticEdges()
    {
        NastranDeck deck = Edit(Whole(Plate() + Each(0, 3, 0, (_, y, _) =>
            Line("FORCE", 1, At(4, y), 7, y is 0 or 3 ? 3.0 : 6.0, 1.0, 0.0, 0.0)) + "CORD2R,7,,0.,0.,0.,0.,0.,1.\n,0.,1.,0.\n"),
                "order");
        Assert.Equal([1, 4, 2, 4, 2, 4, 1], deck.All("FORCE").OrderBy(card => deck.Grids[card.Id(2)].Y).Select(card =>
            Math.Round(card.Real(4) * card.Real(6), 9)));
        Assert.All(deck.All("FORCE"), card => Assert.Equal(("0", 0.0), (card[3], card.Real(5))));
        Assert.Equal(12, deck.All("CQUAD8").Length);
    }

    [Theory]
    [InlineData("refine")]
    [InlineData("refine factor=3")]
    [InlineData("order")]
    public void LoadsAlongBarsGoToTheChildrenThatTheyLieOn(string stages)
    {
        string text =
            Whole("GRID,1,,0.,0.,0.\nGRID,2,,4.,0.,0.\nGRID,3,,4.,3.,0.\nCBAR,1,1,1,2,0.,0.,1.\nCBEAM,2,2,2,3,0.,0.,1.\n" +
            "PLOAD1,1,1,FZ,LE,1.,2.,3.5,5.\nPLOAD1,2,2,FZ,FR,.5,7.\nPLOAD1,3,2,FZ,FR,0.,1.,1.,1.\nPLOAD1,3,1,FZ,LE,4.,1.\n" +
            "TEMPRB,9,1,10.,50.\n");
        NastranDeck deck = Edit(text, stages);
        AssertSameLoads(new(text), deck, 3);
        Assert.Equal(deck.All("CBAR").Length, deck.All("TEMPRB").Length);
        Assert.All(deck.All("TEMPRB"), card => Assert.All([0, 1], end =>
            Assert.Equal(10 + (10 * deck.CornersOf(deck.Elements[card.Id(2)])[end].X), card.Real(3 + end), 1e-9)));
    }

    [Theory]
    [InlineData("refine")]
    [InlineData(Hanging)]
    [InlineData("adapt size=0.7")]
    public void TemperaturesAndInitialConditionsAreInterpolated(string stages)
    {
        NastranDeck deck = Edit(Whole(Plate(triangles: stages[0] == 'a') + "TEMPD,1,20.\n" + Each(4, 3, 0, (x, y, _) =>
            (x > 0 ? Line("TEMP", 1, At(x, y), 20.0 + (3 * x)) : "") + Line("TIC", 2, At(x, y), 3, 0.5 * y, 1.0))), stages);
        Dictionary<int, double> temperatures = deck.All("TEMP").SelectMany(card => new[] { 2, 4, 6 }.Where(at => card[at] != "")
            .Select(at => (card.Id(at), card.Real(at + 1)))).ToDictionary();
        Assert.All(deck.Grids, grid => Assert.Equal(20 + (3 * grid.Value.X), temperatures.GetValueOrDefault(grid.Key, 20), 1e-9));
        Assert.Equal(Free(deck, _ => true), deck.All("TIC").Select(card => card.Id(2)).Order());
        Assert.All(deck.All("TIC"), card => AssertClose(new(deck.Grids[card.Id(2)].Y / 2, 1, 0), card.Vector(4)));
    }

    [Theory]
    [InlineData("refine")]
    [InlineData(Local)]
    public void ScalarAndEdgeLoadsKeepTheirSumsAndMoments(string stages)
    {
        NastranDeck before = new(Whole(Plate() + "SPOINT,900\nSLOAD,1,900,7.\nPLOADX1,4,24,2.,6.,35,25,10.\n" +
            "PLOAD4,5,24,,2.,6.\n,,0.,0.,1.,LINE\nQHBDY,6,AREA4,2.,,24,25,35,34\nCHBDYE,500,24,1\nQBDY2,7,500,1.,2.,3.,2.\n" +
            Each(0, 3, 0, (_, y, _) => Line("SLOAD", 1, At(4, y), 1.0 + y) + Line("DAREA", 2, At(4, y), 3, 1.0 + y) +
                Line("FORCE1", 3, At(4, y), 1.0 + y, 1, 2) + Line("DELAY", 8, At(4, y), 3, 0.5 * y))));
        NastranDeck deck = Edit(before.Text, stages);
        Vec3 Total(string name, int amount) => Sum(deck.All(name).Where(card => card[2] != "900")
            .Select(card => card.Real(amount) * (deck.Grids[card.Id(2)] + new Vec3(0, 0, 1))));
        Assert.All([Total("SLOAD", 3), Total("DAREA", 4), Total("FORCE1", 3)], total => AssertClose(new(40, 20, 10), total));
        Assert.Contains("SLOAD,1,900,7.\n", deck.Text);
        Assert.Equal(deck.All("DAREA").Select(card => (card[2], deck.Grids[card.Id(2)].Y / 2)).Order(),
            deck.All("DELAY").Select(card => (card[2], card.Real(4))).Order());
        Assert.Equal([(2.5, 4, 2, 6), (3, 2, 2.5, 4)], deck.All("PLOADX1")
            .Select(card => (deck.Grids[card.Id(5)].Y, card.Real(3), deck.Grids[card.Id(6)].Y, card.Real(4))).Order());
        Assert.Equal([(4, 2, 2), (4, 2.5, 4), (4, 2.5, 4), (4, 3, 6)], deck.All("PLOAD4").SelectMany(card =>
            deck.CornersOf(deck.Elements[card.Id(2)]).Select((at, k) => (at.X, at.Y, card.Real(3 + k))))
            .Where(corner => corner.Item3 != 0).Order());
        AssertClose(new(0, 0, 1), Sum(deck.All("QHBDY").Select(card => Area([.. card.List(5, []).Select(g => deck.Grids[g])]))));
        Assert.Equal(4, deck.All("QBDY2").Length);
        Assert.All(deck.All("QBDY2"), card => Assert.All(deck.CornersOf(deck.Elements[deck.All("CHBDYE", card.Id(2))[0].Id(2)]),
            (at, k) => Assert.Equal(at.X + at.Y - 4, card.Real(3 + k), 1e-12)));
    }

    [Fact]
    public void AFrameThatIsHeldInItsPlaneStaysSoAndItsLoadsStayOnItsJoints()
    {
        NastranDeck deck = Edit(Whole("GRID,1,,0.,0.,0.\nGRID,2,,4.,0.,0.\nGRID,3,,4.,3.,0.\nGRID,9,,0.,0.,1.\nCBAR,1,1,1,2,9\n" +
            "CBAR,2,1,2,3,9\nSPC1,1,345,1,THRU,3\nSPC1,1,12,1,2\nFORCE,1,2,,1.,1.\nFORCE,1,3,,1.,1.\n"), "refine");
        Assert.Equal(deck.GridsWhere(at => at.Z == 0), deck.Supports(1, '3').Keys);
        Assert.Equal([1, 2], deck.Supports(1, '2').Keys);
        Assert.Equal(["2", "3"], deck.All("FORCE").Select(card => card[2]));
    }

    [Fact]
    public void InHeatTransferAHangingNodeHasOneConstraintAndATemperature()
    {
        NastranDeck deck = Edit(Whole(Plate() + Each(0, 3, 0, (_, y, _) => Line("SPC", 1, At(1, y), 1, 9.0)) +
            "TEMP,2,2,5.,12,7.\n", "ANALYSIS = HEAT\n"), "refine where=x<1 hanging");
        Assert.Equal(["1", "1", "1"], deck.All("MPC").Select(card => card[3]));
        Assert.Equal(4, deck.Supports(1, '1').Count);
        Assert.Contains($",{deck.GridsWhere(at => at == new Vec3(1, 0.5, 0))[0]},6.", deck.Text);
    }

    [Fact]
    public void SetsThatMakeAnEdgeTogetherCoverItOnlyTogether()
    {
        NastranDeck deck = Edit(Whole(Plate().Replace("GRID,1,,0.0,0.0,0.0", "GRID,1,,0.,0.,0.,,123") +
            "SPC1,1,3,2,3\nSPC1,2,3,4,5\nSPCADD,9,1,2\nSPCD,7,5,3,2.\nOMIT1,456,31,THRU,99\nSUPORT,13,3\n", "SPC=9\nLOAD=7\n"),
                "refine");
        Assert.Equal(deck.GridsWhere(at => at is { Y: 0, X: > 0 }), deck.Supports(9, '3').Keys);
        Assert.Equal(deck.GridsWhere(at => at is { Y: 0, X: > 0 and <= 2 }), deck.Supports(1, '3').Keys);
        Assert.Equal([(4, 2), (3.5, 1)], deck.All("SPCD").Select(card => (deck.Grids[card.Id(2)].X, card.Real(4))));
        Assert.Equal(deck.GridsWhere(at => at.Y == 3), deck.All("OMIT1").SelectMany(card => card.List(2, deck.Grids.Keys))
            .Order());
        Assert.Single(deck.All("SUPORT"));
    }

    [Fact]
    public void SupportsReachFromCardToCardButNotAcrossAnElement()
    {
        NastranDeck deck = Edit(Whole(Plate() + "SPC1,1,123,1,11,21,31\nSPC1,1,3,32,33\nSPC1,1,3,34,35\nSPC1,2,3,1,THRU,5\n" +
            Each(4, 0, 0, (x, _, _) => Line("SPC", 2, At(x, 1), 3, 1.0)) + "SPC1,3,123456,1,THRU,5\nSPC1,3,6,11,THRU,35\n"),
                "refine");
        Assert.Equal(deck.GridsWhere(at => at.X == 0 || at.Y == 3), deck.Supports(1, '3').Keys);
        Assert.Equal(deck.GridsWhere(at => at.Y is 0 or 1), deck.Supports(2, '3').Keys);
        Assert.Equal(deck.Grids.Count, deck.Supports(3, '6').Count);
    }

    [Fact]
    public void NewGridsTakeTheSystemsAndConstraintsOfTheirEdge()
    {
        string bulk = Plate() + "CORD2C,7,,-1.,0.,0.,-1.,0.,1.\n,1.,0.,0.\n";
        for (int y = 0; y < 4; y++)
            bulk = bulk.Replace($",,0.0,{y}.0,0.0\n", $",,0.,{y}.,0.,7,15\n");
        NastranDeck deck = Edit(Whole(bulk), "refine");
        Assert.All(deck.All("GRID"), grid => Assert.Equal(grid.Real(3) == 0 ? ("7", "15") : ("", ""), (grid[6], grid[7])));
        Stops(Whole(bulk + "SPC1,1,2,1,2\n"), "refine", "SPC1", "different displacement systems");
        Assert.Equal(3, Edit(Whole(bulk + "SPC1,1,123,1,2\n"), "refine").Supports(1, '2').Count);

        // A constraint between grids with different axes must still let the plate move as a body.
        deck = Edit(Whole(bulk), "refine where=(x<1)&&(y<1) hanging");
        double Shift(int grid, int component) => deck.All("GRID", grid)[0][6] == "" ? component == 1 ? 1 : 0
            : (deck.Grids[grid] + new Vec3(1, 0, 0)).Normalized() is var radial && component == 1 ? radial.X : component == 2
                ? -radial.Y : 0;
        Assert.Equal(12, deck.All("MPC").Length);
        Assert.All(deck.All("MPC"), card =>
            Assert.Equal(0, Terms(card).Sum(at => card.Real(at + 2) * Shift(card.Id(at), card.Id(at + 1))), 1e-12));
    }

    [Theory]
    [InlineData("", "", "1")]
    [InlineData("SUBCASE 1\nMPC=5\nSUBCASE 2\n", "", "1 5")]
    [InlineData("SUBCASE 1\nMPC=5\nSUBCASE 2\nMPC=7\n", "MPCADD,7,5,6\n", "5")]
    [InlineData("MPC=7\n", "MPCADD,7,5,6\n", "1")]
    public void EverySubcaseGetsTheHangingNodesOnce(string control, string unions, string sets)
    {
        string text = Whole(Plate() + "MPC,5,5,1,1.,35,1,-1.\nMPC,6,5,2,1.,35,2,-1.\n" + unions, control);
        NastranDeck deck = Edit(text, "refine where=x<1 hanging");
        Card[] added = [.. deck.All("MPC").Where(card => card.Id(2) != 5)];
        Assert.Equal(sets, string.Join(' ', added.Select(card => card[1]).Distinct()));
        Assert.Equal(3 * 6 * sets.Split(' ').Length, added.Length);
        Assert.All(added, card =>
            AssertClose(default, Sum(Terms(card).Select(at => card.Real(at + 2) * deck.Grids[card.Id(at)]))));
        Assert.Equal(unions == "", deck.Text.Contains("CEND\nMPC = 1\n"));
        Assert.Equal(control == "MPC=7\n", deck.Text.Contains("MPCADD,7,5,6,1\n"));
    }

    [Fact]
    public void ANodeThatHangsNoLongerGetsItsSupportAndTheEmptySetGoes()
    {
        string text =
            Whole(Plate() + "SPC1,1,3,2,12,22,32\n" + Each(0, 3, 0, (_, y, _) => Line("FORCE", 1, At(1, y), "", 1.0, 1.0)));
        NastranDeck hung = Edit(text, "refine where=x<1 hanging"), deck = Edit(hung.Text, "refine where=x>1 hanging");
        Assert.Equal(4, hung.Supports(1, '3').Count);
        Assert.Equal(deck.GridsWhere(at => at.X == 1), deck.Supports(1, '3').Keys);
        Assert.DoesNotContain("MPC", deck.Text);
        AssertSameLoads(new(text), deck, 1);
    }

    [Theory]
    [InlineData("refine")]
    [InlineData(Local)]
    [InlineData(Hanging)]
    public void UndoingInALaterRunGivesBackTheLoadsAndSupports(string stages)
    {
        string text = Whole(Plate() + Sheet + "SPC1,1,123,1,11,21,31\nPLOAD2,2,2.,1,THRU,24\nSET1,4,1,THRU,5\n" +
            Each(0, 3, 0, (_, y, _) => Line("FORCE", 1, At(4, y), "", y is 0 or 3 ? 0.5 : 1.0, 2.0)));
        Assert.Equal(text, Run(text, stages + "; derefine"));
        Setting history = ("history", Scratch["plate.history"]);
        NastranDeck deck = Edit(Run(text, stages, history), "derefine", history);
        Assert.Equal(new NastranDeck(text).Elements.Keys.Order(), deck.Elements.Keys.Order());
        Assert.Equal([1, 11, 21, 31], deck.Supports(1, '1').Keys);
        Assert.Equal([1, 2, 2, 1], deck.All("FORCE").Select(card => Math.Round(card.Real(4) * card.Real(5), 9)));
        Assert.DoesNotContain("MPC", deck.Text);
        AssertSameLoads(new(text), deck, 2);
    }

    [Fact]
    public void NamedGridsSurviveCoarsening()
    {
        NastranDeck deck =
            Edit(Whole(Plate(triangles: true) + "FORCE,1,12,,1.,1.\nCELAS2,900,1.,24,3\nSPC,1,3,3\n"), "adapt size=9");
        Assert.All([12, 24, 3], grid => Assert.Equal(new((grid - 1) % 10, grid / 10, 0), deck.Grids[grid]));
        Assert.InRange(deck.Grids.Count, 7, 14);
    }

    private static IEnumerable<int> Terms(Card card) =>
        Enumerable.Range(2, card.Fields.Length).Where(at => at % 8 is 2 or 5 && card[at] != "");

    private static int[] Free(NastranDeck deck, Func<Vec3, bool> holds) => [.. deck.GridsWhere(holds).Except(deck.Hanging())];

    private static void AssertSameLoads(NastranDeck before, NastranDeck after, int sets)
    {
        Assert.NotEqual(before.Text, after.Text);
        for (int set = 1; set <= sets; set++)
        {
            Assert.NotEqual(default, before.Resultant(set).Force);
            AssertClose(before.Resultant(set).Force, after.Resultant(set).Force);
            AssertClose(before.Resultant(set).Moment, after.Resultant(set).Moment);
        }
    }
}
