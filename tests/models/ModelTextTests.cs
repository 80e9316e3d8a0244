namespace MeshHub.Tests;

/// <summary>What --model does to the text of a deck, and when it refuses.</summary>
public sealed class ModelTextTests
{
    private static readonly SampleDeck Block = new("C3D4", n: 2);

    private static readonly string Job = "** A job\n*Heading\nthe block\n" + Block.Body + "** the wall\n" +
        Block.Set("Wall", p => p.X == 0) +
        "*Surface, name=End\n" + Block.EachFace(p => p.X == 1, "S") + "*Boundary\nWall,1,3\n" +
        Block.EachNode(p => p.Y == 0, _ => $"2") +
        "\n*Step\n*Static\n*Cload\n" + Block.Traction(p => p.Z == 1, 3, 1) +
        $"*Cload\n{Block.NodeAt(new(1, 0.5, 0.5))},  2,  5.0e0\n" +
        "*Dload\n" + Block.EachFace(p => p.X == 1, "P", ",2.") + "*Node Print, nset=Wall, totals=only\nRF\n*End Step\n";

    // As Abaqus/CAE writes it: one part, used twice, with the second instance turned and tied to the first.
    private static readonly SampleDeck Brick = new("C3D8R", n: 2, seed: 0);

    private static readonly string Assembly = "*Heading\n*Preprint, echo=NO\n*Part, name=Cube\n" + Brick.Nodes("*Node") +
        Brick.Elements("Body") +
        Brick.Set("Back", p => p.X == 0) + Brick.Set("Floor", p => p.Z == 0) + "*Surface, type=ELEMENT, name=Front\n" +
        Brick.EachFace(p => p.X == 1, "S") +
        "*Orientation, name=Fibres\n1., 0., 0., 0., 1., 0.\n** Section: steel\n*Solid Section, elset=Body, orientation=Fibres, " +
        "material=STEEL\n,\n*End Part\n" +
        "*Assembly, name=Assembly\n*Instance, name=Cube-1, part=Cube\n*End Instance\n*Instance, name=Cube-2, part=Cube\n" +
        "2., 1., 0.\n2., 1., 0., 2., 1., 1., 180.\n*End Instance\n*Nset, nset=\"All nodes\", instance=Cube-1, " +
        "generate\n1, 27, 1\n" +
        "*Nset, nset=\"All nodes\", instance=Cube-2, generate\n1, 27, 1\n*Elset, elset=_End_S6, internal, instance=Cube-2, " +
        "generate\n1, 7, 2\n" +
        "*Surface, type=ELEMENT, name=End\n_End_S6, S6\n*Tie, name=Joint, position tolerance=0.01\nCube-2.Front, " +
        "Cube-1.Front\n*End Assembly\n" +
        SampleDeck.Elastic.Replace("0.25", "0.") +
        "*Boundary\nCube-1.Back, ENCASTRE\n*Step, name=Pull, nlgeom=NO\n*Static\n*Dsload\nEnd, P, -10.\n" +
        "*Node Print, nset=\"All nodes\"\nU\n*End Step\n";

    [Theory]
    [InlineData("", "inp")]
    [InlineData("", "calculix")]
    [InlineData("refine then derefine", "inp")]
    [InlineData("refine --where x<0.4 --levels 2 then derefine --levels 2", "inp")]
    [InlineData("order then order --order 1", "inp")]
    public void A_deck_that_needs_no_change_keeps_its_text(string stages, string format)
    {
        using var run = new Calculix(Job, stages, format);
        Assert.Equal(Job, run.Text);
    }

    [Fact]
    public void Refining_keeps_every_comment_and_every_line_that_still_holds()
    {
        using var run = new Calculix(Job, "refine", "inp");

        string[] kept = [.. Job.Split('\n')
            .Where(line => line is ['*', ..] or "Wall,1,3" or "RF" || line.EndsWith("5.0e0", StringComparison.Ordinal))];
        using var written = ((IEnumerable<string>)run.Text.Split('\n')).GetEnumerator();
        Assert.All(kept, line =>
        {
            while (written.MoveNext() && written.Current != line)
                continue;
            Assert.Equal(line, written.Current);
        });
        Assert.Contains("taken as spread over the faces", run.Warnings);
        Assert.DoesNotContain(Enumerable.Range(0, run.Mesh.Cells.Count), cell =>
            run.Mesh.CellNumber(cell) <= Block.Mesh.Cells.Count);
    }

    [Fact]
    public void A_later_run_can_undo_a_refinement()
    {
        using var scratch = new Scratch();
        scratch.Write("job.inp", Job);
        scratch.MeshHub("refine", "job.inp", "fine.inp", "--model", "--history", "h").Succeeded();
        scratch.MeshHub("derefine", "fine.inp", "back.inp", "--model", "--history", "h").Succeeded();

        using Calculix original = new(Job, ""), back = new(File.ReadAllText(scratch["back.inp"]), "");
        Assert.Equal(original.Mesh.Points.ToArray(), back.Mesh.Points.ToArray());
        Assert.All(original["total force"][0].Rows[0].Zip(back["total force"][0].Rows[0]), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Theory]
    [InlineData("adapt --size 2")]
    [InlineData("derefine --levels 3")]
    [InlineData("smooth --method optimize")]
    public void Named_nodes_survive_with_their_numbers(string stage)
    {
        var deck = new SampleDeck("C3D4", n: 4, map: p => p with { Y = p.Y * p.Y }, seed: 0);
        int loaded = deck.NodeAt(new(1, 0.25, 0.25)), inner = deck.NodeAt(new(0.5, 0.25, 0.5));
        using var run = new Calculix(deck.Body + deck.Set("X0", p => p.X == 0) +
            $"*BOUNDARY\nX0, 1, 3\n{inner}, 2\n*STEP\n*STATIC\n*CLOAD\n" +
            $"{loaded}, 1, 3.\n*NODE PRINT, NSET=X0, TOTALS=ONLY\nRF\n*END STEP\n", stage);

        Assert.All([loaded, inner], node => Assert.Equal(deck.Mesh.Points[node - 1],
            run.Mesh.Points[Enumerable.Range(0, run.Mesh.Points.Length).Single(point => run.Mesh.PointNumber(point) == node)]));
        Assert.NotEqual(deck.Mesh.Points.ToArray(), run.Mesh.Points.ToArray());
        Assert.Equal(-3, run["total force"][0].Rows[0][0], 1e-5);
    }

    [Theory]
    [InlineData("")]
    [InlineData("refine")]
    [InlineData("order")]
    public void An_assembly_runs_in_CalculiX_without_its_parts(string stages)
    {
        using var run = new Calculix(Assembly, stages);
        run.AssertExact(run["displacements"][0], p => [0.01 * p.X, 0, 0], 1e-4);
        Assert.DoesNotContain("*Part", run.Text);
        Assert.Contains("-1., 0., 0., 0., -1., 0.", run.Text);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("refine", 1)]
    [InlineData("refine --where x<0.5 and y<0.5 --hanging", 2)]
    [InlineData("refine --where x>1.5", 2)]
    public void An_assembly_keeps_its_parts_for_Abaqus(string stages, int parts)
    {
        using var run = new Calculix(Assembly, stages, "abaqus");
        Assert.Equal(parts, run.Text.Split("\n*End Part").Length - 1);
        Assert.Equal(stages.Length == 0, run.Text == Assembly);

        using var flat = new Calculix(run.Text, "");
        flat.AssertExact(flat["displacements"][0], p => [0.01 * p.X, 0, 0], 1e-4);
    }

    [Theory]
    [InlineData("*SWIRL, ELSET=EALL\n1.5\n", "*SWIRL")]
    [InlineData("*NODAL SWIRL\n27, 1.5\n", "*NODAL SWIRL")]
    [InlineData("*MPC\nSLIDER, 27, 26, 25\n", "SLIDER")]
    [InlineData("*ELEMENT, TYPE=U7\n900, 26, 27\n", "U7")]
    [InlineData("*INITIAL CONDITIONS, TYPE=TEMPERATURE, FILE=heat\n", "another run")]
    public void What_is_not_understood_stops_a_stage_with_its_line(string keyword, string named)
    {
        string text = Block.Body + keyword;
        string message = Assert.Throws<MeshHubException>(() => new Calculix(text, "refine", "inp")).Message;

        Assert.Contains(named, message);
        Assert.Matches($"job.inp: line ({Block.Body.Count('\n') + 1}|{Block.Body.Count('\n') + 2}):", message);
        using var copy = new Calculix(text, "", "inp");
        Assert.Equal(text, copy.Text);
    }

    [Fact]
    public void An_unknown_keyword_lets_a_stage_work_elsewhere()
    {
        var deck = new SampleDeck("CPS3", n: 6);
        using var run =
            new Calculix(deck.Body + deck.Set("FAR", p => p.X == 1) + "*SWIRL, NSET=FAR\n1.5\n", "refine --where x<0.2", "inp");
        Assert.EndsWith("*SWIRL, NSET=FAR\n1.5\n", run.Text);
        Assert.True(run.Mesh.Cells.Count > deck.Mesh.Cells.Count);
    }

    [Fact]
    public void A_step_that_replaces_part_of_a_spread_load_leaves_the_right_resultant()
    {
        const string End = "*NODE PRINT, NSET=X0, TOTALS=ONLY\nRF\n*END STEP\n";
        using var run = new Calculix(Block.Body + Block.Set("X0", p => p.X == 0) + Block.Set("X1", p => p.X == 1) +
            "*BOUNDARY\nX0, 1, 3\n*STEP\n*STATIC\n*CLOAD\nX1, 1, 1.\nX1, 2, 1.\n" + End +
            $"*STEP\n*STATIC\n*CLOAD\n{Block.NodeAt(new(1, 1, 1))}, 1, 4.\nX1, 2, 0.\n" + End, "refine");

        Assert.Equal([-9, -9, -12, 0], run["total force"].SelectMany(table => table.Rows[0][..2])
            .Select(force => Math.Round(force, 4) + 0));
        Assert.Contains("stay on their old nodes", run.Warnings);
    }

    [Fact]
    public void A_step_that_releases_part_of_a_joint_releases_the_new_nodes_beside_it()
    {
        var deck = new SampleDeck("C3D8", n: 1);
        int[] face = deck.Where(p => p.X == 1), edge = deck.Where(p => p is { X: 1, Y: 1 });
        using var run = new Calculix(deck.Body + "*NODE\n100, 2., 0., 0.\n*EQUATION\n" +
            string.Concat(face.Select(node => $"2\n{node}, 1, 1., 100, 1, -1.\n")) + "*STEP\n*STATIC\n*EQUATION, REMOVE\n" +
            string.Concat(edge.Select(node => $"{node}, 1\n")) + "*END STEP\n", "refine");

        long[] released =
            [.. run.Text.Split("REMOVE\n")[1].Split('\n')[..^2].Select(line => long.Parse(line.Split(',')[0], null))];
        Assert.Equal(Enumerable.Range(0, run.Mesh.Points.Length).Where(point => run.Mesh.Points[point] is { X: 1, Y: > 0 })
            .Select(run.Mesh.PointNumber).Order(), released.Order());
    }

    [Theory]
    [InlineData("C3D4")]
    [InlineData("C3D10")]
    [InlineData("C3D20")]
    public void The_same_load_on_every_node_keeps_its_resultant_and_moment(string type)
    {
        var deck = new SampleDeck(type, n: 2, p => p with { Y = p.Y * (1 + p.Z) });
        using var run = new Calculix(deck.Body + deck.Set("END", p => p.X == 1) +
            "*STEP\n*STATIC\n*CLOAD\nEND, 1, 2.\n*END STEP\n", "refine");

        Dictionary<long, double[]> loads = run.Text.Split("*CLOAD\n")[1].Split('\n')[..^2].Select(line => line.Split(','))
            .ToDictionary(fields => long.Parse(fields[0], null), fields => (double[])[double.Parse(fields[2], null)]);
        Vec3 moment = run.AtNodes(new("loads", loads)).Aggregate(default(Vec3), (sum, node) => sum + (node.Values[0] * node.At));
        Vec3 wanted = deck.Where(p => p.X == 1).Aggregate(default(Vec3), (sum, node) => sum + (2 * deck.Mesh.Points[node - 1]));
        Assert.InRange((moment - wanted).Length, 0, 1e-6 * wanted.Length);
        Assert.True(type != "C3D4" || loads.Values.All(load => load[0] > 0));
    }

    [Fact]
    public void A_thickness_is_interpolated_towards_that_of_the_section()
    {
        var deck = new SampleDeck("S4", n: 1);
        using var run = new Calculix(deck.Body + "*NODAL THICKNESS\n" + deck.EachNode(p => p.X == 1, _ => $"0.15"), "refine");
        Assert.Equal(["0.1", "0.1", "0.1", "0.15", "0.15", "0.15"],
            run.Text.Split("THICKNESS\n")[1].Split('\n')[..^1].Select(line => line.Split(", ")[1]).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_point_load_on_a_loaded_face_stays_a_point_load()
    {
        var deck = new SampleDeck("C3D10", n: 2);
        int corner = deck.NodeAt(new(1, 1, 1));
        using var run = new Calculix(deck.Body + "*STEP\n*STATIC\n*CLOAD\n** Face 1\n" + deck.Traction(p => p.X == 1, 1, 10) +
            "** Face 2\n" + deck.Traction(p => p.Y == 1, 1, 5) +
            $"** Vertex\n{deck.NodeAt(new(1, 1, 0.75))}, 1, 7.\n*END STEP\n", "refine");
        Assert.EndsWith($"** Vertex\n{deck.NodeAt(new(1, 1, 0.75))}, 1, 7.\n*END STEP\n", run.Text);
        Assert.Contains($"\n{corner}, 1, 0.\n", run.Text);
    }

    [Theory]
    [InlineData("*Coupling, constraint name=Grip, ref node=Handle, surface=End\n*Kinematic\n1, 3\n", "refine")]
    [InlineData("*Rigid Body, ref node=Handle, tie nset=Cube-2.Back\n", "refine --where x>1.5 and y<0.5 --hanging")]
    public void A_reference_point_pulls_the_new_nodes_of_its_face(string constraint, string stages)
    {
        string text = Assembly.Replace("*End Assembly",
            $"*Node\n1, 3., 0.5, 0.5\n*Nset, nset=Handle\n1,\n{constraint}*End Assembly")
            .Replace("*Dsload\nEnd, P, -10.", "*Cload\nHandle, 1, 10.\n*Dload\n, GRAV, 0., 0., 0., -1.");
        using var run = new Calculix(text, stages);
        Assert.All(run.AtNodes(run["displacements"][0]).Where(node => node.At.X == 2), node =>
            Assert.Equal(0.02, node.Values[0], 1e-3));
    }

    [Fact]
    public void Remeshing_spreads_the_loads_of_a_deck_without_any_set()
    {
        using var run = new Calculix(Block.Nodes("*NODE") + Block.Elements() + "*STEP\n*STATIC\n*CLOAD\n" +
            Block.Traction(p => p.X == 1, 1, 10) + "*END STEP\n", "adapt --size 0.2");
        double[] loads =
            [.. run.Text.Split("*CLOAD\n")[1].Split('\n')[..^2].Select(line => double.Parse(line.Split(',')[2], null))];
        Assert.Equal(run.Mesh.Points.Count(point => point.X == 1), loads.Length);
        Assert.Equal(10, loads.Sum(), 1e-10);
    }

    [Fact]
    public void Includes_and_generated_meshes_come_out_whole()
    {
        using var scratch = new Scratch();
        scratch.Write("parts/nodes.inp", "1, 0., 0.\n3, 2., 0.\n11, 0., 1.\n13, 2., 1.\n");
        scratch.Write("parts/material.inp", SampleDeck.Elastic);
        scratch.Write("job.inp",
            "*NODE, INPUT=parts/nodes.inp\n*NGEN, NSET=LOW\n1, 3\n*NGEN, NSET=HIGH\n11, 13\n*NSET, NSET=NALL\nLOW, HIGH\n" +
            "*ELEM, TYP=CPS4\n1, 1, 2, 12, 11\n*ELGEN, ELSET=EALL\n1, 2, 1, 1\n*INCLUDE, INPUT=parts/material.inp\n" +
            "*SOLID SECTION, ELS=EALL, MATERIAL=STEEL\n*BOUND\nLOW, 2\n1, 1\n11, 1\n*STEP\n*STATIC\n*DLOAD\n2, P2, -10.\n" +
            "*NODE PRINT, NSET=NALL\nU\n*END STEP\n");
        foreach (string command in (string[])["convert", "refine"])
        {
            scratch.MeshHub(command, "job.inp", "out.inp", "--model", "--to", "calculix").Succeeded();
            using var run = new Calculix(File.ReadAllText(scratch["out.inp"]), "");
            run.AssertExact(run["displacements"][0], p => [0.01 * p.X, -0.0025 * p.Y, 0]);
        }
    }

    [Theory]
    [InlineData("out.vtu", "left behind *MATERIAL", "--model")]
    [InlineData("out.bdf", "holds no model", "--model")]
    [InlineData("out.inp", "--model keeps them", "--quiet")]
    public void A_model_that_is_left_behind_is_named_and_fails_under_strict(string output, string words, string flag)
    {
        using var scratch = new Scratch();
        scratch.Write("job.inp", Job);
        Assert.All([words, "*CLOAD", "*BOUNDARY"], word =>
            Assert.Contains(word, scratch.MeshHub("convert", "job.inp", output, flag).Succeeded().Errors));
        scratch.MeshHub("convert", "job.inp", output, flag, "--strict").FailedWith(1, words);
    }

    [Theory]
    [InlineData("transform --rotate 90", "only the mesh is transformed")]
    [InlineData("extract --where z>0.5", "cut away")]
    public void Stages_that_change_what_a_model_means_say_so(string stage, string words)
    {
        using var run = new Calculix(Job, stage);
        Assert.Contains(words, run.Warnings);
        Assert.NotEmpty(run["total force"]);
    }

    [Fact]
    public void Welded_bodies_keep_the_supports_and_loads_of_both()
    {
        SampleDeck left = new("C3D8", n: 1), right = new("C3D8", n: 1, p => p with { X = p.X + 1 });
        using var run =
            new Calculix(left.Body + right.Nodes(offset: 100) + right.Elements(offset: 100) + left.Set("X0", p => p.X == 0) +
            $"*BOUNDARY\nX0, 1, 3\n*STEP\n*STATIC\n*CLOAD\n{100 + right.NodeAt(new(1, 0, 0))}, 1, 2.\n*DLOAD\n" +
            right.EachFace(p => p.X == 2, "P", ", -10.", offset: 100) + "*NODE PRINT, NSET=X0, TOTALS=ONLY\nRF\n*END STEP\n",
            "weld then refine");

        Assert.Equal(45, run.Mesh.Points.Length);
        Assert.Equal(-12, run["total force"][0].Rows[0][0], 1e-4);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_damaged_deck_gives_a_deck_or_one_clear_error(bool withParts) => Rounds.ForSeeds(150, random =>
    {
        string[] lines = (withParts ? Assembly : Job).Split('\n');
        for (int damage = 0; damage < 2; damage++)
        {
            int at = random.Next(2) == 0 ? random.Next(lines.Length) : lines.Length - 1 - random.Next(40);
            string[] fields = lines[at].Split(',');
            fields[random.Next(fields.Length)] =
                random.GetItems(["", "0", "-1", "999999999", "1e308", "NALL", "S6", "Cube-1.1", "*STEP", "<x>"], 1)[0];
            lines[at] = random.Next(4) == 0 ? lines[random.Next(lines.Length)] : string.Join(',', fields);
        }
        try
        {
            using var run = new Calculix(string.Join('\n', lines), "refine --where y<0.5 --hanging", random.Next(2) == 0 ? "inp"
                : "calculix");
            Assert.NotEmpty(run.Text);
        }
        catch (MeshHubException error)
        {
            Assert.True(error.InnerException is null or MeshHubException, error.ToString());
        }
    });
}
