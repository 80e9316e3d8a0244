namespace MeshHub.Tests;

/// <summary>Refined models, solved by CalculiX, approach the answers of the textbooks.</summary>
public sealed class KnownAnswerTests
{
    [Theory]
    [InlineData("C3D8", "refine", "refine --levels 2", "order then refine")]
    [InlineData("C3D4", "refine", "adapt --size 0.3", "adapt --size 0.5 then order")]
    public void A_cantilever_approaches_the_deflection_of_beam_theory(string type, params string[] runs)
    {
        // The user has put the same load on each node of the end, as users do.
        var deck = new SampleDeck(type, n: 2, p => p with { X = 5 * p.X }, seed: 0);
        string text = deck.Body + deck.Set("WALL", p => p.X == 0) + deck.Set("TIP", p => p.X == 5) +
            "*BOUNDARY\nWALL, 1, 3\n*STEP\n*STATIC\n*CLOAD\nTIP, 3, 0.1\n" +
            "*NODE PRINT, NSET=TIP\nU\n*NODE PRINT, NSET=WALL, TOTALS=ONLY\nRF\n*END STEP\n";
        const double Timoshenko = (0.9 * 125 / (3 * 1000.0 / 12)) + (0.9 * 5 / (400 * 5.0 / 6));

        double[] errors = Array.ConvertAll(runs, stages =>
        {
            using var run = new Calculix(text, stages);
            Assert.Equal(-0.9, run["total force"][0].Rows[0][2], 1e-5);
            return Math.Abs((run["displacements"][0].Rows.Values.Average(u => u[2]) / Timoshenko) - 1);
        });

        Assert.Equal(errors.OrderDescending(), errors);
        Assert.InRange(errors[^1], 0, 0.025);
    }

    [Theory]
    [InlineData("C3D8", "refine --where y<0.5 --hanging", "refine --levels 2")]
    [InlineData("C3D4", "refine", "adapt --size 0.3 then order")]
    public void A_heated_block_approaches_its_parabola(string type, params string[] runs)
    {
        var deck = new SampleDeck(type, n: 2);
        string text = deck.Body +
            "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0.\n*STEP\n*HEAT TRANSFER, STEADY STATE\n*BOUNDARY\n" +
            deck.EachNode(p => p.X == 0, _ => $"11, 11, 10.") + "*DFLUX\n" +
            string.Concat(Enumerable.Range(1, deck.Mesh.Cells.Count).Select(element => $"{element}, BF, 40.\n")) +
            "*NODE PRINT, NSET=NALL\nNT\n*END STEP\n";

        double[] errors = Array.ConvertAll(runs, stages =>
        {
            using var run = new Calculix(text, stages);
            return run.AtNodes(run["temperatures"][0])
                .Max(node => Math.Abs(node.Values[0] - 10 - (10 * node.At.X * (2 - node.At.X))));
        });

        Assert.Equal(errors.OrderDescending(), errors);
        Assert.InRange(errors[^1], 0, 0.05);
    }

    [Theory]
    [InlineData("CPS3", "refine --levels 2", "refine --levels 2 then refine --where x*x+y*y<4 --levels 3 then order")]
    [InlineData("CPS3", "refine --levels 2", "adapt --size 0.06*(x*x+y*y)^0.6 then order")]
    [InlineData("CPS4", "refine --levels 2", "refine --levels 3 then refine --where x*x+y*y<6 --levels 2 --hanging")]
    public void A_plate_with_a_hole_approaches_three_times_the_stress(string type, params string[] runs)
    {
        // A quarter of a plate 40 wide, with a hole of radius 1. The hoop strain at the top of the hole gives the stress.
        var deck = new SampleDeck(type, n: 4, seed: 0, map: p =>
        {
            (double sin, double cos) = double.SinCosPi(p.Y / 2);
            return Math.Pow(20 / Math.Max(sin, cos), p.X) * new Vec3(cos, sin, 0);
        });
        string text = deck.Body + deck.Set("X0", p => p.X == 0) + "*BOUNDARY\nX0, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2") +
            "*STEP\n*STATIC\n*DLOAD\n" + deck.EachFace(p => p.X > 19.999, "P", ", -1.") +
            "*NODE PRINT, NSET=NALL\nU\n*NODE PRINT, NSET=X0, TOTALS=ONLY\nRF\n*END STEP\n";

        double[] errors = Array.ConvertAll(runs, stages =>
        {
            using var run = new Calculix(text, stages + " --geometry circle(radius=1)");

            // CalculiX's total leaves out what a hanging node beside the support hands on to it.
            Assert.Equal(-20, run["total force"][0].Rows[0][0], stages.Contains("hanging") ? 0.02 : 1e-3);
            (Vec3 at, double[] u) = run.AtNodes(run["displacements"][0])
                .Where(node => Math.Abs(node.At.Length - 1) < 1e-9 && node.At.X > 0).MinBy(node => node.At.X);
            return Math.Abs((1000 * u[0] / at.X / 3) - 1);
        });

        Assert.Equal(errors.OrderDescending(), errors);
        Assert.InRange(errors[^1], 0, 0.02);
    }

    [Theory]
    [InlineData("S4", "refine --levels 3")]
    [InlineData("S4", "refine --levels 2 then refine --where x<0.5 --hanging")]
    [InlineData("S8R", "refine --levels 2")]
    [InlineData("S3", "refine --levels 2 then order")]
    public void A_clamped_shell_sags_as_a_beam_under_pressure(string type, string stages)
    {
        var deck = new SampleDeck(type, n: 2, seed: 0);
        using var run = new Calculix(deck.Body.Replace("1000., 0.25", "1000., 0.") + "*BOUNDARY\n" +
            deck.EachNode(p => p.X == 0, _ => $"1, 6") +
            "*STEP\n*STATIC\n*DLOAD\n" +
            string.Concat(Enumerable.Range(1, deck.Mesh.Cells.Count).Select(element => $"{element}, P, 0.001\n")) +
            "*NODE PRINT, NSET=NALL\nU\n*END STEP\n", stages);

        double exact = 0.001 / (8 * 1000 * Math.Pow(0.05, 3) / 12);
        Assert.All(run.AtNodes(run["displacements"][0]).Where(node => node.At.X == 1),
            node => Assert.InRange(Math.Abs(node.Values[2]) / exact, 0.97, 1.03));
    }
}
