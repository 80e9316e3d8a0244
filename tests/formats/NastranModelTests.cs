using static MeshHub.Tests.NastranDeck;

namespace MeshHub.Tests;

/// <summary>The text, elements, connections and sets of a whole Nastran deck, with and without <c>--model</c>.</summary>
public sealed class NastranModelTests : NastranModelFixture
{
    private const string Job = """
        $ A bracket
        SOL 101
        CEND
        TITLE = SET 1, once more,
        SET 1 = 1 THRU 2
        SUBCASE 1
          DISP(PLOT) = 1 $ the rim
          SPC = 1
        BEGIN BULK
        PARAM   GRDPNT  4
        GRID    1               0.      0.      0.      $ origin
        GRID*   2                               1.0             0.0             *G2
        $ within a card
        *G2     0.0
        GRID,3,,1.,1.,0.
        grid	4		0.	1.	0.
        GRID    5               3.      .5      0.
        CQUAD4  1       1       1       2       3       4       30.     .05     $ skin
        CBAR    2       2       2       3       0.      0.      1.
                6
        RBE3    3               5       123     1.      123     2       3
        RBE2    4       5       456     1       4
        CONM2   5       5               2.
        CHBDYG  6               AREA4
                1       2       3       4
        CONV    6       1                       5
        MPC     2       1       3       1.      2       3       -1.
        PSHELL  1       1       .1
        SPC1    1       12      1       THRU    2
        FORCE   1       3               1.      1.
        FORCE   1       4               1.      1.
        PLOAD4  1       1       1.      2.
        PLOAD1  1       2       FZ      FR      .2      1.      .7      2.
        TEMP    3       1       5.      2       6.
        SET3    1       ELEM    1       THRU    2
        SPCD    1       2       1       .5
        SPCADD  9       1
        DAREA   4       3       1       1.      4       1       1.
        TIC     4       3       1       1.
        TEMPP1  5       1       1.      2.
        TEMPRB  5       2       1.      2.
        NSM     6       ELEMENT 1       .1
        QBDY3   7       1.              6
        CHBDYE  7       1       3
        PLOAD   1       1.      1       2       3       4
        CWELD   8       1       5       ELPAT
                1
        RBAR    9       5       3       123456
        BSURF   1       1
        SET1    2       1       2
        ENDDATA 1a2b3c
        notes after the end

        """;

    [Fact]
    public void ConvertingGivesBackTheTextWithItsIncludes()
    {
        Assert.Equal(Job, Run(Job, "", ("strict", true)));
        Scratch.Write("grids.bdf", "GRID,1\n");
        Assert.Equal("BEGIN BULK\n$ INCLUDE 'gri\n$ ds.bdf'\nGRID,1\nWHAT,1,x\nSPC1,1,9,y\nENDDATA\n",
            Run("BEGIN BULK\nINCLUDE 'gri\nds.bdf'\nWHAT,1,x\nSPC1,1,9,y\nENDDATA\n", ""));
    }

    [Fact]
    public void RefiningKeepsCommentsAndLayoutsAndTheDeckReadsAgain()
    {
        Product.Host.Run(Pipeline.From(Scratch.Write(FileName, Job)).With("model", true).Then("refine")
            .Write(Scratch["fine.bdf"]));
        string[] lines = File.ReadAllLines(Scratch["fine.bdf"]);
        Assert.All(Job.Split('\n').Where(line => line is ['G' or 'g' or '$' or '*' or 'E' or 'n', ..] or ['T', 'I', ..]),
            line => Assert.Contains(line, lines));
        Assert.Contains("$ skin", lines);
        Assert.Equal(4, lines.Count(line => line.StartsWith("CQUAD4  ", StringComparison.Ordinal)));
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 80));
        Assert.Equal(16, Run(string.Join('\n', lines), "refine").Split("\nCONV,").Length - 1);
    }

    [Fact]
    public void ADamagedDeckGivesAModelOrOneError()
    {
        var random = new Random(1);
        string[] words = ["", "THRU", "0", "-1", "7", "2", "1.", "x", "99999999", "UM", "1e308"];
        string free = Run(Job, "refine");
        for (int round = 0; round < EveryFormatTests.Cases(150); round++)
        {
            string[] fields = free.Split(',');
            for (int k = 0; k < 3; k++)
            {
                int at = random.Next(fields.Length);
                fields[at] = words[random.Next(words.Length)] + string.Concat(fields[at].SkipWhile(letter => letter != '\n'));
            }
            string text = round % 2 == 0 ? string.Join(',', fields) : Job.Remove(random.Next(Job.Length - 9), random.Next(9));
            string stages = (round % 3) switch { 0 => "refine", 1 => "order", _ => "refine where=x<0.5 hanging" };
            if (Record.Exception(() => Run(text, stages)) is { } error)
                Assert.True(error is MeshHubException { InnerException: null }, $"{error}\n{text}");
        }
    }

    [Theory]
    [InlineData(false, "refine")]
    [InlineData(false, "refine where=x+y<2")]
    [InlineData(false, "order")]
    [InlineData(true, "refine")]
    [InlineData(true, "adapt size=0.6")]
    public void PliesKeepTheirDirectionAndThicknessesTheirSlope(bool triangles, string stages)
    {
        NastranDeck deck = Edit(Whole(Plate(triangles, "30.") + "PCOMP,1\n,8,.1,0.\n"), stages);
        Assert.All(deck.Elements.Values, shell =>
            Assert.Equal(0, Direction(deck, shell).Cross(new(Math.Sqrt(3), 1, 0)).Length, 1e-8));
        deck = Edit(Whole(Plate(triangles) + "PSHELL,1,8,.1\nMAT8,8\n"), stages);
        Assert.All(deck.Elements.Values, shell => Assert.Equal(0, Direction(deck, shell).Y, 1e-8));

        string one = triangles ? "CTRIA3,1,1,1,2,12,7,.25\n,,,1.,2.,\n" : "CQUAD4,1,1,1,2,12,11,7,.25\n,,,1.,2.,,3.\n";
        deck = Edit(Whole(Plate().Split("CQUAD4")[0] + one + "PSHELL,1,1,4.\n"), stages);
        foreach (Card shell in deck.Elements.Values)
        {
            Assert.Equal(("7", ".25"), (shell[AngleField(shell)], shell[AngleField(shell) + 1]));
            Assert.All(deck.CornersOf(shell), (at, k) => Assert.Equal(1 + at.X + (2 * at.Y), shell.Real(11 + k), 1e-9));
        }
    }

    [Fact]
    public void BarsKeepTheirAxesPinsAndOffsets()
    {
        const string Ends = "GRID,1,,0.,0.,0.,7\nGRID,2,,3.,0.,0.\nGRID,3,,0.,5.,0.\nCORD2R,7,,0.,0.,0.,0.,0.,1.\n,0.,1.,0.\n";
        NastranDeck deck = Edit(Whole(Ends + "BAROR,,4,,,1.,0.,0.\nCBAR,1,,1,2\n,5,6,0.,0.,3.,0.,0.,6.\n"), "refine factor=3");
        Card[] bars = [.. deck.All("CBAR").OrderBy(bar => deck.Grids[bar.Id(3)].X)];
        Assert.Equal(["4 5 ", "4  ", "4  6"], bars.Select(bar => $"{bar[2]} {bar[9]} {bar[10]}"));
        Assert.Equal([default, new(0, 1, 0), new(0, 1, 0)], bars.Select(bar => bar.Vector(5)));
        Assert.All(bars, (bar, k) => AssertClose(new(3 + k, 4 + k, 0), new(bar.Real(13), bar.Real(16), 0)));
        Assert.Equal(["3", "3"], Edit(Whole(Ends + "CBEAM,1,1,1,2,3\nPBEAM,1,1,2.\n,NO,1.,2.\n"), "refine").All("CBEAM")
            .Select(b => b[5]));
        Stops(Whole(Ends + "CBEAM,1,1,1,2,3\nPBEAM,1,1,2.\n,NO,1.,1.\n"), "refine", "line 9", "tapered");
        Stops(Whole(Ends + "CBEAM,1,1,1,2,3\nPBEAML,1,1,,BAR\n,1.,2.,,,1.,1.,3.\n"), "refine", "tapered");
    }

    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    [InlineData("refine where=y<1 hanging")]
    public void RigidElementsCoverTheirEdgesAndShareOutTheirWeights(string stages)
    {
        NastranDeck deck = Edit(Whole(Plate() + "GRID,98,,-1.,1.,0.\nGRID,99,,5.,1.,0.\nRBE2,500,98,123456,1,11,21,1.-5\n" +
            "RBE3,501,,99,123,1.,123,5,25\n,2.,123,15,3.,12,33\n,ALPHA,1.-5\n"), stages);
        Card body = Assert.Single(deck.All("RBE2")), average = Assert.Single(deck.All("RBE3"));
        Assert.Equal(deck.GridsWhere(at => at is { X: 0, Y: <= 2 }), body.List(4, []).Order());
        Assert.Contains("1.-5", body.Fields);
        int end = Array.IndexOf(average.Fields, "ALPHA");
        List<(int Grid, double Weight)> weights = [];
        for (int at = 5, group = 5; at < end; at++)
        {
            group = average[at].Contains('.') ? at : group;
            if (at > group + 1 && average[at] != "")
                weights.Add((average.Id(at), average.Real(group)));
        }
        Assert.Equal(1, end % 8);
        Assert.Equal([.. deck.GridsWhere(at => at is { X: 4, Y: <= 2 }).Append(33).Order()],
            weights.Select(term => term.Grid).Order());
        AssertClose(new(22, 13, 0), Sum(weights.Select(term => term.Weight * deck.Grids[term.Grid])));
    }

    [Fact]
    public void TiesBetweenEdgesGainTheNewPairs()
    {
        NastranDeck deck = Edit(Whole(Plate() + Each(0, 3, 0, (_, y, _) => Line("MPC", 1, At(4, y), 1, 1.0, At(0, y), 1, -1.0)) +
            "RBAR,500,2,32,123456\nRBAR,501,3,33,123456\n"), "refine");
        Assert.Equal(7, deck.All("MPC").Length);
        Assert.All(deck.All("MPC"), card => Assert.Equal(new(4, 0, 0), deck.Grids[card.Id(2)] - deck.Grids[card.Id(5)]));
        Assert.Equal(3, deck.All("RBAR").Length);
        Assert.All(deck.All("RBAR"), card => Assert.Equal(new(0, 3, 0), deck.Grids[card.Id(3)] - deck.Grids[card.Id(2)]));
    }

    [Theory]
    [InlineData("refine")]
    [InlineData("order")]
    [InlineData("triangulate")]
    public void HeatSurfacesAndContactFollowTheirFaces(string stages)
    {
        NastranDeck deck = Edit(Whole(Block() + "SPOINT,900\nCHBDYE,500,1,5\nCHBDYG,501,,AREA4\n,1,2,12,11\nCONV,500,1,,,900\n" +
            "QBDY3,1,2.,,500,501\nQVOL,1,3.,,1,THRU,2\nBSURFS,1,,,,113,213,214,224\nBCTSET,1,1,2\n"), stages);
        int[] surfaces = [.. deck.All("CHBDYE").Concat(deck.All("CHBDYG")).Select(card => card.Id(1))];
        Assert.Equal(surfaces, deck.All("QBDY3")[0].List(4, []));
        Assert.Equal(deck.All("CHBDYE").Select(card => (card[1], "900")), deck.All("CONV").Select(card => (card[1], card[5])));
        Assert.DoesNotContain(900, deck.Grids.Keys);
        AssertClose(new(0, 0, 1), Sum(deck.All("CHBDYG").Select(card =>
            Area([.. card.List(9, []).Take(card[3] is "AREA3" or "AREA6" ? 3 : 4).Select(grid => deck.Grids[grid])]))));
        Assert.All(deck.All("CHBDYE"), card => Assert.All(
            deck.Elements[card.Id(2)].Name == "CHEXA" ? (card[3] == "5" ? "3047" : "1")
                : new[] { "021", "013", "123", "203" }[card.Id(3) - 1],
            k => Assert.Equal(0, deck.CornersOf(deck.Elements[card.Id(2)])[k - '0'].X)));
        Assert.Equal(Inside(deck, at => at is { X: < 2, Y: < 1, Z: < 1 }), deck.All("QVOL")[0].List(4, deck.Elements.Keys)
            .Order());
        int[][] faces = [.. deck.All("BSURFS")[0].List(5, []).Chunk(4)];
        Assert.Equal(stages switch { "refine" => 4, "order" => 1, _ => 2 }, faces.Length);
        Assert.All(faces, face => Assert.All(face[1..], grid =>
            Assert.True(deck.Grids[grid].Z == 2 && NodesOf(deck.Elements[face[0]]).Contains(grid))));
    }

    [Fact]
    public void SetsFollowWhatTheyAreUsedFor()
    {
        NastranDeck deck =
            Edit(Whole(Plate(triangles: true) + "SET1,1,31,THRU,35\nSET1,2,101,102\nSET3,3,ELEM,1,101\nBSURF,4,1,101\n" +
            "GRID,50,,.8,.1,0.\nCFAST,600,1,ELEM,1,,50\n",
                "SET 1 = 1,\n 2\nSET 2 = 5 THRU 9\nDISP = 1\nSTRESS(PLOT) = 1\nOFREQ = 2\n"), "refine");
        Assert.Equal(deck.GridsWhere(at => at.Y == 3), deck.All("SET1", 1)[0].List(2, []).Order());
        Assert.Equal(8, deck.All("SET1", 2)[0].List(2, []).Count(deck.Elements.ContainsKey));
        Assert.Equal(Inside(deck, at => at is { X: < 1, Y: < 1 }), deck.All("SET3", 3)[0].List(3, []).Order());
        Assert.Equal(deck.All("SET3", 3)[0].List(3, []), deck.All("BSURF")[0].List(2, []));
        Assert.Contains(new Vec3(1, 0, 0), deck.CornersOf(deck.Elements[deck.All("CFAST")[0].Id(4)]));
        Assert.Contains($"SET 1 = 1 THRU 2, {deck.GridsWhere(at => at == new Vec3(0.5, 0, 0))[0]}\nSET 3 = 6", deck.Text);
        Assert.Contains("\nSET 2 = 5 THRU 9\nDISP = 1\nSTRESS(PLOT) = 3\n", deck.Text);
    }

    [Theory]
    [InlineData("DEFORM,1,1,.1\n", "")]
    [InlineData("SPC1,1,123,1,label\n", "")]
    [InlineData("RSPLINE,500,.1,1,2,123456,3\n", "")]
    [InlineData("", "SET 1 = 1\nWHATEVER = 1\n")]
    public void WhatWeDoNotKnowStopsOnlyAChangeToWhatItMayName(string cards, string control)
    {
        string text = Whole(cards + Plate(), control);
        Stops(text, "refine", FileName, control == "" ? "line 4" : "line 3");
        Assert.Contains(cards + control, Run(text, "refine where=(x>3)&&(y>2) hanging"));
    }

    [Fact]
    public void NewNumbersTakeTheGapsWhereTheyWouldPassEightDigits()
    {
        NastranDeck deck = Edit(Whole(Plate() + "SPOINT,16,99999999\nCELAS2,99999999,1.,1,1\nPLOAD2,1,1.,1,THRU,14\n" +
            "SPC1,1,3,1,THRU,10\n"), "refine");
        Assert.All(deck.Grids.Keys.Concat(deck.Elements.Keys), number => Assert.InRange(number, 1, 200));
        Assert.DoesNotContain(16, deck.Grids.Keys);
        Assert.Equal(8, deck.Resultant(1).Force.Z, 1e-9);
    }

    [Fact]
    public void WeldedGridsAreRenamedWhereverTheyAreNamed()
    {
        string text = Whole(Plate().Replace("CQUAD4,4,1,4,5", "CQUAD4,4,1,94,5") + "GRID,94,,3.,0.,0.,,6\nCELAS2,500,1.,94,3\n" +
            "FORCE,1,94,,1.,1.\nSPC1,1,2,94\nTEMP,2,94,5.,4,5.\nRBE2,501,4,1,94\n");
        NastranDeck deck = Edit(text, "weld");
        Assert.DoesNotContain("94", deck.Text);
        Assert.Equal("6", deck.All("GRID", 4)[0][7]);
        Assert.Equal(new NastranDeck(text).Resultant(1), deck.Resultant(1));
        Assert.Empty(deck.All("RBE2"));
    }

    [Fact]
    public void StagesThatMoveCutOrGroupSayWhatThatMeansForTheModel()
    {
        string text = Whole(Plate() + "GRDSET,,7\nCORD2R,7,,0.,0.,1.,0.,0.,2.\n,1.,0.,1.\nPLOAD2,1,1.,1,THRU,4\nSPC1,1,1,1,5\n");
        NastranDeck deck = Edit(text, "extract where=x<2");
        Assert.Equal((2, 1), (Math.Round(deck.Resultant(1).Force.Z, 9), deck.Supports(1, '1').Count));
        Assert.Contains("cut away", Said);
        Assert.Contains("\nGRID,5,0,8.,0.,2.\n", Run(text, "transform scale=2"));
        Assert.Contains("turned over", Run(text, "orient reverse") + Said);
        Assert.Equal(text.Replace("ENDDATA",
            "$ meshhub notes version 1\n$ meshhub set 100 name=left dimension=2\nSET3,100,ELEM,1,11,21\nENDDATA"),
            Run(text, "group name=left where=x<1"));
    }

    [Fact]
    public void AnotherFormatNamesWhatIsLeftBehind()
    {
        string said = string.Join('\n',
            Product.Host.Run(Pipeline.From(Scratch.Write(FileName, Job)).With("model", true).Write(Scratch["job.inp"])).Warnings);
        Assert.All(["left behind", "RBE3", "PLOAD4", "the further fields of CQUAD4", "case control"], word =>
            Assert.Contains(word, said));
    }

    [Theory]
    [InlineData("CONM2,90,1,,2.", "masses")]
    [InlineData("CBAR,90,1,1,2,0.,0.,1.", "CBAR")]
    [InlineData("CTRIA3,90,1,1,2,11,0", "CTRIA3")]
    [InlineData("GRID,90,,0.,0.,1.,3", "displacement systems")]
    [InlineData("GRDSET,,,,,,,456", "GRDSET")]
    [InlineData("SPC1,1,1,1", "--model")]
    [InlineData("GRID,90,,.5,0.,0.\nCTRIA3,90,1,1,90,11\nMPC,1,90,1,1.,1,1,-.5\n,,2,1,-.5", "MPC")]
    public void StrictFailsWhileAnythingIsDropped(string card, string word)
    {
        string text = Whole(Plate() + card + "\n");
        Assert.Contains(word, Assert.Throws<MeshHubException>(() => Run(text, "", ("model", false), ("strict", true))).Message);
        Assert.Equal(text, Run(text, "", ("strict", true)));
    }

    [Fact]
    public void ABlankPropertyIsThatOfBarorOrTheElementsNumber()
    {
        var deck = new NastranDeck(
            Run(Plate().Split("CQUAD4")[0] + "CTRIA3,7,,1,2,11\nCBAR,8,,2,3\nCBEAM,9,,3,4\nBAROR,,5\n", "refine",
            ("model", false)));
        Assert.Equal(["CBAR 5", "CBEAM 9", "CTRIA3 7"], deck.Elements.Values.Select(card => $"{card.Name} {card[2]}").Distinct()
            .Order());
    }

    [Theory]
    [InlineData(false, "refine")]
    [InlineData(true, "refine")]
    [InlineData(false, "order")]
    [InlineData(true, "order")]
    public void DiscreteElementsStayWholeAndOthersKeepTheirFamily(bool model, string stage)
    {
        string text =
            Run(Whole(Plate().Split("CQUAD4")[0] + "PROD,1,1,1.\nCPLSTN4,1,2,1,2,12,11\nCTRAX3,2,2,2,3,12\nCROD,3,1,1,2\n" +
            "CROD,4,1,3,4\nCBUSH,5,1,4,5\nCGAP,6,1,5,15\nPLOTEL,7,15,25\nCSHEAR,8,3,23,24,34,33\nCROD,9,1,23,24\nSPOINT,700\n" +
            "CELAS2,800,1.,1,1\n"), stage, ("model", model));
        var deck = new NastranDeck(text);
        Assert.All(["CROD,4,1,3,4", "CBUSH,5,1,4,5", "CGAP,6,1,5,15", "PLOTEL,7,15,25", "CSHEAR,8,3,23,24,34,33",
            "CROD,9,1,23,24"],
            card => Assert.Contains($"\n{card}\n", text));
        Assert.All(stage == "order" ? new[] { "CPLSTN8", "CTRAX6" } : ["CPLSTN4", "CTRAX3"],
            name => Assert.Equal(stage == "order" ? 1 : 4, deck.All(name).Length));
        Assert.Single(deck.All("SET3"));
        Assert.All(deck.Grids.Keys, grid => Assert.True(grid is <= 35 or > 700));
        Assert.All(deck.Cards.Where(card => card.Name[0] == 'C'), card => Assert.True(card.Id(1) is <= 9 or >= 800));
    }

    [Theory]
    [InlineData("CIFHEX", "")]
    [InlineData("CHEXCZ", "")]
    [InlineData("CHEXA", "PCOMPLS,2\n")]
    [InlineData("CHEXA", "PSOLID,2,3\nMATG,3\n")]
    public void LayersAreDividedInTheirPlaneOnly(string name, string property) => Assert.Equal(4, new NastranDeck(
        Run(Whole(Block().Split("CHEXA")[0] + $"{name},1,2,1,2,12,11,101,102\n,112,111\n{property}"), "refine"))
            .All(name).Length);

    [Fact]
    public void ASetWithHangingNodesIsNamedWithoutTheModel()
    {
        Run(Plate() + "SET1,1,2,12\n", "refine where=x<1 hanging", ("model", false));
        Assert.Contains("'set_1' hold hanging nodes", Said);
    }

    private static int[] Inside(NastranDeck deck, Func<Vec3, bool> holds) => [.. deck.Elements.Keys.Where(element =>
        deck.CornersOf(deck.Elements[element]) is var corners && holds(Sum(corners) / corners.Length)).Order()];

    private static int AngleField(Card shell) => shell.Name switch { "CTRIA3" => 6, "CQUAD4" => 7, "CTRIA6" => 9, _ => 15 };

    private static Vec3 Direction(NastranDeck deck, Card shell)
    {
        Vec3[] corners = deck.CornersOf(shell);
        Vec3 x = (corners[1] - corners[0]).Normalized();
        (double sin, double cos) = double.SinCosPi(shell.Real(AngleField(shell)) / 180);
        return (cos * x) + (sin * Area(corners).Normalized().Cross(x));
    }
}
