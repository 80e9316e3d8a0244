namespace MeshHub.Tests;

/// <summary>Decks that can be read in two ways, or that say more than MeshHub can see.</summary>
public sealed class ReadingTests() : NastranModelFixture
{
    private const string OneAcross = "one element across";

    [Theory]
    [InlineData("LEFT, 1, 3\nRIGHT, 3, 3", 0, "the new nodes are left free between nodes")]
    [InlineData("LEFT, 1, 3\n2, 3, 3\n3, 3, 3", 0, "the new nodes are left free between nodes")]
    [InlineData("WALL, 1, 3\nRIGHT, 3, 3", 0, "the new nodes are left free between nodes")]
    [InlineData("BOTH, 1, 3", 3, "the support is taken to hold all the way between nodes")]
    [InlineData("1, 1, 3\n2, 1, 3\n3, 1, 3\n4, 1, 3", 3, "the support is taken to hold all the way between nodes")]
    [InlineData("WALL, 1, 3\nBOTH, ZSYMM", 3, null)]
    [InlineData("WALL, 1, 3", 0, null)]
    public void ABeamOfOneBrickIsHeldAtMidSpanOnlyByOneSet(string supports, int held, string? reading)
    {
        using var run = new Calculix(Beam(4, 1, 1, supports), "refine");
        Assert.Equal(held, run.AtNodes(run["displacements"][0]).Count(node => node.At is { X: 2, Z: 0 } && node.Values[2] == 0));
        Assert.True(reading is null ? !run.Warnings.Contains(OneAcross) : run.Warnings.Contains(reading), run.Warnings);
    }

    [Theory]
    [InlineData(10, 4, 0.1, "WALL, 1, 3")]
    [InlineData(10, 4, 0.1, "LEFT, 1, 3")]
    [InlineData(1, 1, 1, "BOTH, 1, 3")]
    public void ClampedEndsAndLinesOfSupportPassStrict(double length, double width, double height, string supports) =>
        Assert.Empty(Refine(Beam(length, width, height, supports), ("model", true), ("strict", true)).Warnings);

    [Fact]
    public void StrictRefusesToGuessAndABareMeshIsWarned()
    {
        string deck = Beam(4, 1, 1, "BOTH, 1, 3");
        Assert.Contains(OneAcross,
            Assert.Throws<MeshHubException>(() => Refine(deck, ("model", true), ("strict", true))).Message);
        Assert.Single(Refine(deck).Warnings, warning => warning.Contains("the group 'BOTH' takes in the new nodes between"));
    }

    [Fact]
    public void AStripOfThousandsOfBricksIsWarnedOfLikeOne()
    {
        Mesh strip = Samples.Quads(1).Moved(p => new(4 * p.X, 0, p.Y)).Stage("extrude", ("along", "0,6000,0"), ("layers", 6000));
        int[] underside = [.. Enumerable.Range(0, strip.Points.Length).Where(point => strip.Points[point].Z == 0)];

        RunResult result = (strip with { Groups = [new("edges", GroupKind.Points, underside)] }).RunStage("refine");

        Assert.Equal(12_002, underside.Length);
        Assert.Contains("the group 'edges' takes in the new nodes", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("SPC1,1,123,1,4\nSPC1,1,3,2,3\n", 6, "left free")]
    [InlineData("SPC1,1,3,1,4,2,3\n", 9, "taken to hold")]
    public void APinAndARollerOfNastranLeaveTheSpanFree(string supports, int held, string reading)
    {
        string grids = string.Concat(Corners(4, 1, 1).Select((at, k) => Line("GRID", k + 1, "", at.X, at.Y, at.Z)));
        NastranDeck deck = Edit(Whole(grids + Line("CHEXA", 1, 1, 1, 2, 3, 4, 5, 6, 7, 8) + supports, "SPC=1\n"), "refine");
        Assert.Equal(held, deck.Supports(1, '3').Count);
        Assert.Contains(reading, Said);
    }

    [Theory]
    [InlineData("*BOUNDARY\n", "*BOUNDARY, USER\n", "*BOUNDARY at line")]
    [InlineData("1, P2,", "1, P2NU,", "*DLOAD at line")]
    [InlineData("*ELASTIC", "*USER MATERIAL, CONSTANTS=2", "*USER MATERIAL at line")]
    [InlineData("STEEL", "USER", null)]
    public void UserSubroutinesAreNamedWhenTheNumbersChange(string plain, string changed, string? named)
    {
        string deck = Beam(4, 1, 1, "WALL, 1, 3").Replace(plain, changed);
        using Calculix refined = new(deck, "refine then refine"), converted = new(deck, "");
        Assert.Equal(named is null ? 0 : 1, refined.Warnings.Split('\n').Count(line => line.Contains($"subroutines ({named}")));
        Assert.DoesNotContain("subroutines", converted.Warnings + (named is null ? refined.Warnings : ""));
    }

    private static Vec3[] Corners(double x, double y, double z) =>
        [new(0, 0, 0), new(x, 0, 0), new(x, y, 0), new(0, y, 0), new(0, 0, z), new(x, 0, z), new(x, y, z), new(0, y, z)];

    // Only the sets that the supports use are defined.
    private static string Beam(double length, double width, double height, string supports) => "*NODE, NSET=NALL\n" +
        string.Concat(Corners(length, width, height).Select((at, k) => Line(k + 1, at.X, at.Y, at.Z))) +
        "*ELEMENT, TYPE=C3D8I, ELSET=BAR\n1, 1, 2, 3, 4, 5, 6, 7, 8\n" +
        string.Concat(((string[])["WALL\n1, 4, 5, 8", "LEFT\n1, 4", "RIGHT\n2, 3", "BOTH\n1, 4, 2, 3"])
            .Where(set => supports.Contains(set[..4])).Select(set => $"*NSET, NSET={set}\n")) +
        "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000., 0.3\n*SOLID SECTION, ELSET=BAR, MATERIAL=STEEL\n" +
        $"*BOUNDARY\n{supports}\n*STEP\n*STATIC\n*DLOAD\n1, P2, 1.\n*NODE PRINT, NSET=NALL\nU\n*END STEP\n";

    private RunResult Refine(string deck, params Setting[] options) =>
        Product.Host.Run(Pipeline.From(Scratch.Write("job.inp", deck)).With(options).Then("refine").Write(Scratch["out.inp"]));
}
