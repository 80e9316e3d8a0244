namespace MeshHub.Tests;

/// <summary>What the flow solvers are told about periodic boundaries that are turned against each other.</summary>
public sealed class PeriodicRotationTests() : FormatFixture("fluent", ".cas")
{
    [Theory]
    [InlineData("30")]
    [InlineData("180")]
    public void FluentsUserIsGivenTheAxisAndTheAngle(string degrees)
    {
        Write(Sector(degrees), ("ascii", true));
        Assert.Contains($"the rotation axis (0, 1, 0) through (-2, 0, 0); the angle is {degrees} degrees", Warnings);
    }

    [Fact]
    public void ATranslationNeedsNoWord()
    {
        Write(Samples.Quads(2).Stage("extrude", ("along", "0,0,1"), ("layers", 2), ("ends", "periodic")));
        Assert.DoesNotContain("rotation", Warnings);
    }

    [Fact]
    public void TheAxisOfCyclicPatchesFollowsTheMesh()
    {
        Scratch.Write("case.foam", Sector("30"));
        string boundary = Scratch["constant/polyMesh/boundary"];
        File.WriteAllText(boundary, File.ReadAllText(boundary).Replace("neighbourPatch",
            "transform rotational; rotationAxis (0 2 0); rotationCentre (-2 5 0); neighbourPatch"));
        Mesh mesh = Scratch.Read("case.foam");

        Scratch.Write("case.foam", mesh);
        Assert.Matches(@"rotationAxis\s+\( ?0 2 0 ?\);\s+rotationCentre\s+\( ?-2 5 0 ?\);", File.ReadAllText(boundary));
        Scratch.Write("case.foam", mesh.Stage("transform", ("rotate", 90)));
        Assert.Matches(@"rotationAxis\s+\(1 0 0\);\s+rotationCentre\s+\(0 -2 0\);", File.ReadAllText(boundary));
    }

    private static Mesh Sector(string degrees) => Samples.Quads(2)
        .Stage("extrude", ("rotate", degrees), ("axis", "0,1,0"), ("center", "-2,0,0"), ("layers", 6), ("ends", "periodic"));
}
