namespace MeshHub.Tests;

/// <summary>What the stages that cut, open and join a mesh do to a solver's model. CalculiX judges.</summary>
public sealed class CutAndCrackTests
{
    private const string Crack = "group --name C --of points --where y==0.5 and x>=0.5 then separate --group C";
    private const string Print = "*NODE PRINT, NSET=NALL\nU\n*END STEP\n";

    private static string Tension(string type)
    {
        var deck = new SampleDeck(type, n: 2);
        return deck.Body + deck.Set("X0", p => p.X == 0) + "*BOUNDARY\nX0, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2, 2")
            + (deck.IsSolid ? deck.EachNode(p => p.Z == 0, _ => $"3") : "")
            + "*STEP\n*STATIC\n*DLOAD\n" + deck.EachFace(p => p.X == 1, "P", ", -10.") + Print
            + "*STEP\n*STATIC\n*DLOAD, OP=NEW\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + Print
            + "*STEP\n*STATIC\n*CLOAD, OP=NEW\n*BOUNDARY\n" + deck.EachNode(p => p.X == 1, _ => $"1, 1, 0.01") + Print;
    }

    // A crack along the tension changes nothing, if the loads and supports at its mouth reach both of its faces.
    [Theory]
    [InlineData("C3D4", "cut --at x+0.4*y+0.2*z-0.9", "ELSET=inside")]
    [InlineData("C3D10", "cut --at y-0.3*x-0.2", "NAME=interface")]
    [InlineData("C3D8", Crack, "NAME=C_shadow")]
    [InlineData("C3D10", Crack + " then refine", "NAME=C_shadow")]
    [InlineData("CPS8", Crack, "NAME=C_face")]
    [InlineData("C3D4", "periodic then refine --where x<0.3", "NAME=periodic")]
    public void Tension_stays_exact(string type, string stages, string text)
    {
        using var run = new Calculix(Tension(type), stages);
        Assert.Contains(text, run.Text);
        Assert.Equal(3, run["displacements"].Length);
        Assert.All(run["displacements"], table => run.AssertExact(table, p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]));
    }

    [Theory]
    [InlineData("extrude --along 0,0,1")]
    [InlineData("merge --with other.msh")]
    [InlineData("renumber")]
    [InlineData(Crack + " --cohesive")]
    public void A_stage_that_the_model_cannot_follow_refuses(string stages) =>
        Assert.Contains("--model", Assert.Throws<MeshHubException>(() => new Calculix(Tension("CPS4"), stages)).Message);
}
