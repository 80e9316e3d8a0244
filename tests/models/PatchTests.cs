using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>
/// States that every conforming mesh solves exactly, so that one missed support or one wrong weight shows. CalculiX judges.
/// </summary>
public sealed class PatchTests
{
    private const string Local = "refine --where x>0.6 and y<0.4", Print = "*NODE PRINT, NSET=NALL\nU\n";
    private const string Reaction = "*NODE PRINT, NSET=X0, TOTALS=ONLY\nRF\n*END STEP\n";

    public static TheoryData<string, string> Runs => new()
    {
        { "C3D8", "refine" }, { "C3D8", Local }, { "C3D8", Local + " --hanging --levels 2" }, { "C3D8", "order" },
        { "C3D8", "refine --factor 3" }, { "C3D8", "triangulate" }, { "C3D8", "smooth" },
            { "C3D8", Local + " then refine then derefine" },
        { "C3D20R", "refine" }, { "C3D20", Local }, { "C3D20", "order --order 1" },
        { "C3D4", "refine" }, { "C3D4", Local + " --levels 2" }, { "C3D4", Local + " --hanging" },
            { "C3D4", "order then refine" },
        { "C3D4", "adapt --size 0.15+0.2*x" }, { "C3D4", "refine then derefine --strategy collapse" },
        { "C3D10", "refine" }, { "C3D10", Local }, { "C3D10", "order --order 1 then adapt --size 0.25 then order" },
        { "CPS4", Local }, { "CPS4", Local + " --hanging --levels 2" }, { "CPS4", "order" }, { "CPS8", "refine --levels 2" },
        { "C3D10", "adapt --size 0.25+0.2*x" }, { "CPS8", "adapt --size 0.08+0.2*y" },
        { "CPS3", "adapt --size 0.05+0.2*y" }, { "CPS6", Local + " --levels 3" },
        { "C3D20", Local + " --hanging" }, { "C3D10", Local + " --hanging" },
        { "CPS8", Local + " --hanging --levels 2" }, { "CPS3", Local + " --hanging then order" },
    };

    [Theory]
    [MemberData(nameof(Runs))]
    public void Tension_is_exact_however_it_is_given(string type, string stages)
    {
        var deck = new SampleDeck(type, n: type is "C3D20" or "C3D20R" or "C3D10" ? 2 : 3);
        string supports = "X0, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2, 2") +
            (deck.IsSolid ? deck.EachNode(p => p.Z == 0, _ => $"3") : "");
        using var run = new Calculix(
            deck.Body + deck.Set("X0", p => p.X == 0) + "*SURFACE, NAME=END\n" + deck.EachFace(p => p.X == 1, "S") +
            "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0.\n*BOUNDARY\n" + supports +
            "*STEP\n*STATIC\n*DLOAD\n" + deck.EachFace(p => p.X == 1, "P", ", -10.") + Print + Reaction +
            "*STEP\n*STATIC\n*DLOAD, OP=NEW\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + Print + Reaction +
            "*STEP\n*STATIC\n*CLOAD, OP=NEW\n*DSLOAD\nEND, P, -10.\n" + Print + Reaction +
            "*STEP\n*STATIC\n*DLOAD, OP=NEW\n*BOUNDARY\n" + deck.EachNode(p => p.X == 1, _ => $"1, 1, 0.01") + Print +
            Reaction, stages);

        Assert.Equal(4, run["displacements"].Length);
        Assert.All(run["displacements"], table => run.AssertExact(table, p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]));
        Assert.All(run["total force"], table => Assert.Equal(-10, table.Rows[0][0], 1e-4));
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Temperatures_are_interpolated_and_heat_flows_evenly(string type, string stages)
    {
        var deck = new SampleDeck(type, n: type is "C3D20" or "C3D20R" or "C3D10" ? 2 : 3);
        const string Steady = "*STEP\n*HEAT TRANSFER, STEADY STATE\n", Temperatures = "*NODE PRINT, NSET=NALL\nNT\n*END STEP\n";
        using var run = new Calculix(
            deck.Body + "*INITIAL CONDITIONS, TYPE=TEMPERATURE\n" + deck.EachNode(_ => true, p => $"{Samples.Linear(p):G14}") +
            Steady + "*BOUNDARY\n" + deck.EachNode(p => p.X is 0 or 1 || p.Y is 0 or 1 || (deck.IsSolid && p.Z is 0 or 1),
                p => $"11, 11, {Samples.Linear(p):G14}") + Temperatures +
            Steady + "*BOUNDARY, OP=NEW\n*FILM\n" + deck.EachFace(p => p.X == 0, "F", ", 20., 4.") +
            "*DFLUX\n" + deck.EachFace(p => p.X == 1, "S", ", 8.") + Temperatures +
            Steady + "*DFLUX, OP=NEW\n*CFLUX\n" + deck.Traction(p => p.X == 1, 11, 8) + Temperatures, stages);

        run.AssertExact(run["temperatures"][0], p => [Samples.Linear(p)], 2e-5);
        Assert.All(run["temperatures"][1..], table => run.AssertExact(table, p => [22 + (4 * p.X)], 2e-5));
        string[] initial = run.Text.Split("TYPE=TEMPERATURE\n")[1].Split('*')[0]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Dictionary<long, double[]> given = [];
        foreach (string[] fields in initial.Select(line => line.Split(',')))
            given[long.Parse(fields[0], null)] = [double.Parse(fields[1], null)];
        run.AssertExact(new("initial temperatures", given), p => [Samples.Linear(p)], 1e-9);
    }

    [Theory]
    [InlineData("C3D8", "refine")]
    [InlineData("C3D20", "refine")]
    [InlineData("C3D4", "refine --levels 2")]
    [InlineData("CPS4", "refine --levels 2")]
    public void Loads_on_opposite_faces_of_one_cell_stay_on_those_faces(string type, string stages)
    {
        var deck = new SampleDeck(type, n: 1);
        using var run = new Calculix(deck.Body + $"*BOUNDARY\n{deck.NodeAt(default)}, 1, 3\n{deck.NodeAt(new(1, 0, 0))}, 2, 2\n" +
            (deck.IsSolid ? $"{deck.NodeAt(new(1, 1, 0))}, 3\n{deck.NodeAt(new(0, 1, 1))}, 1\n{deck.NodeAt(new(0, 1, 1))}, 3, " +
            "3, -0.0025\n" : "") +
            "*STEP\n*STATIC\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + deck.Traction(p => p.X == 0, 1, -10) + Print +
            "*END STEP\n",
            stages);

        Assert.All(run.AtNodes(run["displacements"][0]), node => Assert.Equal(0.01 * node.At.X, node.Values[0], 1e-7));
    }

    [Theory]
    [InlineData("C3D8", "refine")]
    [InlineData("C3D8", Local + " --hanging")]
    [InlineData("C3D20", "refine")]
    [InlineData("C3D4", Local)]
    [InlineData("C3D4", "adapt --size 0.2")]
    [InlineData("C3D10", "adapt --size 0.2")]
    public void Equations_keep_a_face_flat_and_a_cell_periodic(string type, string stages)
    {
        var deck = new SampleDeck(type, n: 2);
        int pull = deck.NodeAt(new(1, 1, 1));
        string Equal(int node, int other, int freedom) => $"2\n{node}, {freedom}, 1., {other}, {freedom}, -1.\n";
        using var run = new Calculix(deck.Body + deck.Set("X0", p => p.X == 0) + deck.Set("Z0", p => p.Z == 0) + "*EQUATION\n" +
            string.Concat(deck.Where(p => p.X == 1).Where(node => node != pull).Select(node => Equal(node, pull, 1))) +
            string.Concat(deck.Where(p => p.Y == 1)
            .Select(node => Equal(node, deck.NodeAt(deck.Mesh.Points[node - 1] with { Y = 0 }), 2))) +
            $"*BOUNDARY\nX0, 1\nZ0, 3\n{deck.NodeAt(default)}, 2\n*STEP\n*STATIC\n*CLOAD\n{pull}, 1, 10.\n" + Print +
            Reaction, stages);

        // Plane strain in y.
        run.AssertExact(run["displacements"][0], p => [0.009375 * p.X, 0, -0.003125 * p.Z]);
    }

    [Theory]
    [InlineData("refine")]
    [InlineData("refine --where x<0.5 and y<0.5 --hanging")]
    [InlineData("order")]
    public void Supports_along_cylindrical_axes_keep_their_direction(string stages)
    {
        // The faces x = 1 and y = 1 are free, and the other two are planes through the axis.
        var deck = new SampleDeck("C3D8", n: 2);
        using var run = new Calculix(deck.Body + deck.Set("CUT", p => p.X == 0 || p.Y == 0) + deck.Set("Z0", p => p.Z == 0) +
            deck.Set("SIDE", p => p.Y == 0) + deck.Set("X0", p => p.X == 0) +
            "*TRANSFORM, NSET=NALL, TYPE=C\n-1., 0., 0., -1., 0., 1.\n*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 0.\n" +
            $"*BOUNDARY\nSIDE, 2\nZ0, 3\n{deck.NodeAt(default)}, 1\n*STEP\n*STATIC\n*TEMPERATURE\nNALL, 10.\n" +
            "*NODE PRINT, NSET=NALL, GLOBAL=YES\nU\n*END STEP\n", stages);

        run.AssertExact(run["displacements"][0], p => [0.01 * p.X, 0.01 * p.Y, 0.01 * p.Z]);
    }

    [Theory]
    [InlineData("C3D8", "refine")]
    [InlineData("CPS4", "refine")]
    [InlineData("C3D4", "adapt --size 0.2")]
    public void Sets_that_share_a_face_between_them_leave_no_gap(string type, string stages)
    {
        var deck = new SampleDeck(type, n: 3, seed: 0);
        using var run = new Calculix(deck.Body + deck.Set("LOW", p => p is { X: 0, Y: < 0.5 }) +
            deck.Set("HIGH", p => p is { X: 0, Y: > 0.5 }) +
            "*BOUNDARY\nLOW, 1\nHIGH, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2") +
            (deck.IsSolid ? deck.EachNode(p => p.Z == 0, _ => $"3") : "") +
            "*STEP\n*STATIC\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + Print + "*END STEP\n", stages);

        run.AssertExact(run["displacements"][0], p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]);
    }

    [Theory]
    [InlineData("C3D4", "C3D8", "01223333", "1346", "refine")]
    [InlineData("C3D4", "C3D8", "01223333", "1346", "adapt --size 0.3")]
    [InlineData("C3D4", "C3D8", "01223333", "1346", "smooth")]
    [InlineData("C3D10", "C3D20", "01223333452633337899", "1346", Local)]
    [InlineData("CPS3", "CPS4", "0122", "124", Local + " --hanging")]
    public void Collapsed_elements_keep_their_faces(string type, string host, string record, string faces, string stages)
    {
        var deck = new SampleDeck(type, n: 2);
        string elements = $"*ELEMENT, TYPE={host}, ELSET=EALL\n" + string.Concat(deck.Mesh.Body().Select(cell =>
            string.Join(",\n", record.Select(digit => deck.Mesh.Cells[cell][digit - '0'] + 1).Prepend(cell + 1).Chunk(16)
                .Select(line => string.Join(", ", line))) + "\n"));
        string pressures = Regex.Replace(
            deck.EachFace(p => p.X == 1, "P", ", -10."), @"P\d", label => $"P{faces[label.Value[1] - '1']}");
        using var run = new Calculix(deck.Body.Replace(deck.Elements(), elements) + deck.Set("X0", p => p.X == 0) +
            "*BOUNDARY\nX0, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2") +
            (deck.IsSolid ? deck.EachNode(p => p.Z == 0, _ => $"3") : "") +
            "*STEP\n*STATIC\n*DLOAD\n" + pressures + Print + Reaction +
            "*STEP\n*STATIC\n*DLOAD, OP=NEW\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) + Print + Reaction, stages);
        Assert.Contains($"TYPE={(stages == "smooth" ? host : type)},", run.Text);
        Assert.Equal(2, run["displacements"].Length);
        Assert.All(run["displacements"], table => run.AssertExact(table, p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]));
    }

    // Bending moves the nodes by squares of their coordinates, so linear weights at the hanging nodes would fail it.
    [Theory]
    [InlineData("C3D20")]
    [InlineData("C3D10")]
    public void Pure_bending_is_exact_across_hanging_nodes_of_second_order(string type)
    {
        static double[] Bent(Vec3 p) =>
            [0.01 * p.X * p.Y, -0.005 * ((p.X * p.X) + (0.25 * ((p.Y * p.Y) - (p.Z * p.Z)))), -0.0025 * p.Y * p.Z];
        var deck = new SampleDeck(type, n: 2);
        using var run = new Calculix(
            deck.Body + "*STEP\n*STATIC\n*BOUNDARY\n" + string.Concat(Enumerable.Range(1, 3).Select(axis =>
            deck.EachNode(p => p.X is 0 or 1, p => $"{axis}, {axis}, {Bent(p)[axis - 1]:G12}"))) + Print + "*END STEP\n",
            Local + " --hanging");
        Assert.Contains(-0.125, run.Mesh.Hanging.Weights);
        run.AssertExact(run["displacements"][0], Bent);
    }

    [Theory]
    [InlineData("refine")]
    [InlineData(Local)]
    [InlineData(Local + " --hanging")]
    [InlineData("refine then refine --where x<0.3 and y<0.3 and z<0.3 then derefine --levels 2")]
    public void Linear_and_quadratic_elements_that_are_tied_stay_so(string stages)
    {
        // The right half is linear, and the mid-nodes on the face between the halves follow the ends of their edges.
        var deck = new SampleDeck("C3D20", n: 2);
        Mesh mesh = deck.Mesh;
        string Records(int nodes, bool isRight) => $"*ELEMENT, TYPE=C3D{nodes}, ELSET=EALL\n" + string.Concat(mesh.Body()
            .Where(cell => mesh.Center(cell).X > 0.5 == isRight).Select(cell => string.Join(",\n",
                mesh.Cells[cell][..nodes].ToArray().Prepend(cell).Chunk(16)
                    .Select(line => string.Join(", ", line.Select(i => i + 1)))) + "\n"));
        var ends = new MidNodes(mesh.Cells);
        string ties = string.Concat(ends.Points.Where(node => mesh.Points[node].X == 0.5).SelectMany(node => "123".Select(k =>
            $"3\n{node + 1}, {k}, 1., {ends[node][0] + 1}, {k}, -.5, {ends[node][1] + 1}, {k}, -.5\n")));
        using var run = new Calculix(
            deck.Body.Replace(deck.Elements(), Records(20, false) + Records(8, true)) + "*EQUATION\n" + ties + "*BOUNDARY\n" +
            deck.EachNode(p => p.X == 0, _ => $"1") + deck.EachNode(p => p == default, _ => $"2, 3") +
            deck.EachNode(p => p == new Vec3(0, 1, 0), _ => $"3") + "*STEP\n*STATIC\n*DLOAD\n" +
            deck.EachFace(p => p.X == 1, "P", ", -10.") + Print + "*END STEP\n", stages);
        Assert.All(run.Mesh.Body(),
            cell => Assert.Equal(run.Mesh.Center(cell).X > 0.5 ? 1 : 2, run.Mesh.Cells.TypeOf(cell).Order));
        run.AssertExact(run["displacements"][0], p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]);
    }

    [Theory]
    [InlineData("C3D8")]
    [InlineData("C3D20")]
    public void A_deck_with_hanging_nodes_can_be_refined_again(string type)
    {
        var deck = new SampleDeck(type, n: 2);
        string text = deck.Body + deck.Set("X0", p => p.X == 0) + "*BOUNDARY\nX0, 1\n" + deck.EachNode(p => p.Y == 0, _ => $"2") +
            deck.EachNode(p => p.Z == 0, _ => $"3") + "*STEP\n*STATIC\n*CLOAD\n" + deck.Traction(p => p.X == 1, 1, 10) +
            Print + Reaction;
        using var first = new Calculix(text, "refine --where y<0.5 and z<0.5 --hanging");
        foreach (string stage in (string[])["refine --where y>0.5 and z<0.5 --hanging", "refine --where x>0.5 and y>0.5"])
        {
            using var second = new Calculix(first.Text, stage);
            second.AssertExact(second["displacements"][0], p => [0.01 * p.X, -0.0025 * p.Y, -0.0025 * p.Z]);
            Assert.Equal(-10, second["total force"][0].Rows[0][0], 1e-4);
        }
    }
}
