namespace MeshHub.Tests;

/// <summary>A model follows new layers and directed refinement: CalculiX still finds the exact state of even tension.</summary>
public sealed class LayerModelTests
{
    private const string Layers = "layers --walls Y0 --layers 2 --first 0.02";

    [Theory]
    [InlineData("C3D4", Layers + " then refine --along-walls")]
    [InlineData("C3D10", Layers)]
    [InlineData("C3D8", Layers + " then refine --directions x,y --where x>0.5")]
    [InlineData("C3D20", "refine --directions x,z then smooth")]
    [InlineData("CPS6", Layers + " then refine --along-walls then smooth")]
    public void Tension_stays_exact(string type, string stages)
    {
        var deck = new SampleDeck(type, n: type is "C3D10" or "C3D20" ? 2 : 3);
        const string Print = "*NODE PRINT, NSET=NALL\nU\n*END STEP\n";
        using var run = new Calculix(
            deck.Body + deck.Set("X0", p => p.X == 0) + deck.Set("Y0", p => p.Y == 0) + deck.Set("Z0", p => p.Z == 0) +
            "*BOUNDARY\nX0, 1\nY0, 2\n" + (deck.IsSolid ? "Z0, 3\n" : "") +
            "*STEP\n*STATIC\n*DLOAD\n" + deck.EachFace(p => p.X == 1, "P", ", -10.") + Print +
            "*STEP\n*STATIC\n*DLOAD, OP=NEW\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + Print, stages);

        Assert.InRange(run.Mesh.Body().Length, deck.Mesh.Body().Length + 1, int.MaxValue);
        Assert.Equal(2, run["displacements"].Length);
        Assert.All(run["displacements"], table => run.AssertExact(table, p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]));
    }
}
