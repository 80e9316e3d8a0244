namespace MeshHub.Tests;

/// <summary>Elements that are no continua, and element types, with or without a model.</summary>
public sealed class SpecialElementTests() : FormatFixture("inp", ".inp")
{
    [Theory]
    [InlineData("SPRINGA")]
    [InlineData("DASHPOTA")]
    [InlineData("GAPUNI")]
    [InlineData("CONN3D2")]
    [InlineData("T3D2")]
    public void A_discrete_element_stays_whole_through_every_stage(string type)
    {
        // The first lies along an edge of the block, where a truss is a stiffener and is divided with it.
        var deck = new SampleDeck("C3D4", n: 2);
        int corner = deck.NodeAt(default), next = deck.NodeAt(new(0.5, 0, 0));
        Mesh mesh = Read(deck.Body +
            $"*NODE\n100, -1., 0., 0.\n*ELEMENT, TYPE={type}\n{(type == "T3D2" ? "" : $"101, {corner}, {next}\n")}102, " +
            $"100, {next}\n");
        string[] Lines(Mesh edited) => [.. Cells(edited).Where(cell => cell.StartsWith("line", StringComparison.Ordinal))];

        Assert.All(
            [mesh.Stage("refine"), mesh.Stage("refine", ("size", 0.3)), mesh.Stage("order").Stage("refine"),
                mesh.Stage("adapt", ("size", 0.3)),
                mesh.Stage("adapt", ("size", 3)), mesh.Stage("refine").Stage("derefine"),
                    mesh.Stage("transform", ("mirror", "x"))],
            edited => Assert.Equal(Lines(mesh), Lines(edited)));
    }

    [Theory]
    [InlineData("C3D8", "COH3D8", 0)]
    [InlineData("C3D8", "GK3D8", 0.1)]
    [InlineData("C3D4", "COH3D6", 0)]
    [InlineData("CPE4", "COH2D4", 0)]
    [InlineData("CPE3", "COH2D4", 0.1)]
    public void A_layer_is_divided_in_its_plane_and_stays_glued(string type, string glue, double thickness) =>
        Rounds.ForSeeds(3, random =>
    {
        Mesh start = Joint(type, glue, thickness), mesh = start;
        for (int round = 0; round < 3; round++)
        {
            string where = FormattableString.Invariant(
                $"x < {0.2 + (0.6 * random.NextDouble())} and {(random.Next(2) == 0 ? "y + z > 1" : "y < 0.9")}");
            mesh = round == 1 && random.Next(2) == 0 ? mesh.Stage("refine") : mesh.Stage("refine", ("where", where));
            AssertGlued(RoundTrip(mesh), thickness);
        }
        AssertGlued(RoundTrip(mesh.Stage("transform", ("mirror", "x"))), thickness);
        AssertGlued(start.Stage("refine", ("size", 0.3)).Stage("weld"), thickness);
        Assert.Equal(Cells(start).Order(), Cells(mesh.Stage("derefine", ("levels", 9))).Order());
    });

    [Fact]
    public void A_joint_can_be_undone_in_a_later_run_but_not_raised()
    {
        Mesh joint = Joint("C3D8", "COH3D8", 0);
        Scratch.Write("joint.inp", joint);
        Scratch.MeshHub("refine", "joint.inp", "fine.inp", "--history", "h").Succeeded();
        Scratch.MeshHub("derefine", "fine.inp", "back.inp", "--history", "h").Succeeded();

        Assert.Equal(Cells(joint).Order(), Cells(Scratch.Read("back.inp")).Order());
        Scratch.MeshHub("order", "joint.inp", "out.inp").FailedWith(1, "layer", "second order");
    }

    [Theory]
    [InlineData("CPE4R", "inp", "CPE3 CPE4R", "CPE8")]
    [InlineData("CAX4HT", "abaqus", "CAX3HT CAX4HT", "CAX8HT")]
    [InlineData("S4R", "abaqus", "S3 S4R", "S9R5")]
    [InlineData("S4R", "calculix", "S3 S4R", "S8R")]
    [InlineData("S3", "calculix", "S3", "S6")]
    [InlineData("C3D8T", "abaqus", "C3D4T C3D8T", "C3D20T")]
    [InlineData("C3D8I", "calculix", "C3D4 C3D8 C3D8I", "C3D20")]
    public void Only_types_that_the_solver_has_are_written(string type, string format, string refined, string raised)
    {
        Mesh mesh = Read(new SampleDeck(type).Body);
        string Types(Mesh edited) => string.Join(' ', Write(edited, ("to", format)).Split('\n')
            .Where(line => line.StartsWith("*ELEMENT", StringComparison.Ordinal)).Select(line => line.Split('=')[1])
            .Distinct().Order());

        Assert.Equal(refined, Types(mesh.Stage("refine", ("where", "x < 0.3 and y < 0.3"))));
        Assert.Equal(raised, Types(mesh.Stage("order")));
    }

    [Theory]
    [InlineData("C3D4", 1)]
    [InlineData("C3D4", 3)]
    [InlineData("C3D10", 2)]
    [InlineData("C3D8", 2)]
    [InlineData("CPS3", 3)]
    public void A_set_of_nodes_grows_by_what_it_covers(string type, int n)
    {
        var deck = new SampleDeck(type, n);
        Dictionary<string, Func<Vec3, bool>> sets = new()
        {
            ["ALL"] = _ => true,
            ["FACE"] = p => p.X == 0,
            ["EDGE"] = p => p is { Y: 0, Z: 0 },
            ["TWO_EDGES"] = p => p.Z == 0 && (p.X == 0 || p.Y == 1),
            ["OTHER_TWO"] = p => p.Z == 0 && (p.X == 0 || p.Y == 0),
            ["RIM"] = p => p.Z == 0 && (n == 1 || p.X is 0 or 1 || p.Y is 0 or 1),
            ["TWO_FACES"] = p => p.X == 1 || (p.Y == 0 && n > 1),
        };
        Mesh fine = Read(deck.Body + string.Concat(sets.Select(set => deck.Set(set.Key, set.Value))))
            .Stage("refine", ("levels", 2));

        Assert.All(sets, set => Assert.Equal(
            Enumerable.Range(0, fine.Points.Length).Where(point => set.Value(fine.Points[point])), fine.Group(set.Key).Members));
    }

    // Two bodies, one behind the other along the last axis, and a layer between them.
    private Mesh Joint(string type, string glue, double thickness)
    {
        SampleDeck below = new(type, n: 2),
            above = new(type, n: 2, p => p + (below.IsSolid ? new(0, 0, 1 + thickness) : new Vec3(0, 1 + thickness, 0)));
        Vec3 up = below.IsSolid ? new(0, 0, 1) : new(0, 1, 0);
        List<string> layer = [];
        for (int cell = 0; cell < below.Mesh.Cells.Count; cell++)
        {
            for (int side = 0; side < below.Mesh.Cells.SideCount(cell); side++)
            {
                int[] face = below.Mesh.Cells.Side(cell, side, new int[4]).ToArray();
                if (!face.All(point => below.Mesh.Points[point].Dot(up) == 1))
                    continue;
                int[] bottom = [.. face.Select(point => point + 1)],
                    top = [.. face.Select(point => 100 + below.NodeAt(below.Mesh.Points[point] - up))];
                layer.Add(string.Join(", ", [200 + layer.Count, .. below.IsSolid ? bottom : bottom.Reverse(), .. top]));
            }
        }
        return Read(below.Body + above.Nodes(offset: 100) + above.Elements(offset: 100) +
            $"*ELEMENT, TYPE={glue}\n{string.Join('\n', layer)}\n");
    }

    private static void AssertGlued(Mesh mesh, double thickness)
    {
        Assert.True(MeshCheck.Of(mesh).IsValid, string.Join(' ', MeshCheck.Of(mesh).Findings.Select(finding => finding.Kind)));
        double covered = 0;
        foreach (int cell in CellRoles.MarkedCells(mesh))
        {
            int[] nodes = mesh.Cells[cell].ToArray(), bottom = nodes[..(nodes.Length / 2)], top = nodes[(nodes.Length / 2)..];
            top = nodes.Length == 4 ? [top[1], top[0]] : top;
            Assert.All(bottom.Zip(top), pair =>
                Assert.Equal(thickness, (mesh.Points[pair.First] - mesh.Points[pair.Second]).Length, 1e-12));
            Assert.All([bottom, top], face =>
                Assert.True(mesh.Cells.Sides[cell][mesh.Cells.FindSide(cell, face)] >= 0, "a face is loose"));
            covered += nodes.Length == 4 ? (mesh.Points[bottom[0]] - mesh.Points[bottom[1]]).Length
                : CellMeasures.AreaVector(mesh.Points, bottom).Length;
        }
        Assert.Equal(1, covered, 1e-12);
    }
}
