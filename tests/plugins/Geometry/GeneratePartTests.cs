namespace MeshHub.Tests.Geometry;

/// <summary>Parts that are hard to mesh, which Gmsh makes once for all the tests.</summary>
public sealed class HardParts : IDisposable
{
    private const string Script = """
        import gmsh, math
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        occ, model = gmsh.model.occ, gmsh.model

        def part(name, make):
            gmsh.clear()
            make()
            occ.synchronize()
            if name.startswith("loose"):
                occ.remove(model.getEntities(3))
                occ.synchronize()
            gmsh.write(name)

        def cut(solid, *tools):
            return occ.cut([(3, solid)], [(3, tool) for tool in tools])

        def rounded():
            box = occ.addBox(0, 0, 0, 2, 2, 2)
            occ.synchronize()
            occ.fillet([box], [tag for _, tag in model.getEntities(1)], [0.5])

        def cap():
            occ.remove([(3, occ.addCone(0, 0, 0, 0, 0, 1, 1, 0))])
            occ.remove([(2, 2)])
            occ.addRectangle(2, 0, 0, 1, 1)

        def doubled():
            # A bowl with no wall at all: two domes on one rim, whose poles differ so that their facets do.
            occ.remove([(3, occ.addSphere(0, 0, 0, 1, angle1=0)), (3, occ.addSphere(0, 0, 0, 1))])
            occ.rotate([(2, 3)], 0, 0, 0, 1, 1, 0, 1)
            dome = occ.intersect([(2, 3)], [(3, occ.addBox(-2, -2, 0, 4, 4, 2))])[0]
            occ.remove([(2, 2)])
            occ.addVolume([occ.addSurfaceLoop([1] + [tag for _, tag in dome], sewing=True)])

        def far_side():
            # Half a ball of two quarters, one of which is exchanged for the other three quarters of its sphere.
            quarters = [(3, occ.addSphere(0, 0, 0, 1, angle3=math.pi / 2)) for _ in range(2)]
            occ.rotate(quarters[1:], 0, 0, 0, 0, 0, 1, math.pi / 2)
            gmsh.option.setNumber("Geometry.OCCUnionUnify", 0)
            occ.fuse(quarters[:1], quarters[1:])
            occ.synchronize()
            faces = [tag for _, tag in model.getEntities(2)]
            wrong = min((occ.getCenterOfMass(2, tag)[0], tag) for tag in faces if model.getType(2, tag) == "Sphere")[1]
            ball = [(3, occ.addSphere(0, 0, 0, 1))]
            occ.rotate(ball, 0, 0, 0, 1, 0, 0, 1)
            occ.rotate(ball, 0, 0, 0, 0, 0, 1, -math.pi / 4)
            occ.synchronize()
            sphere = model.getBoundary(ball)
            occ.remove(model.getEntities(3))
            rest = [tag for _, tag in occ.cut(sphere, [(2, wrong)])[0]]
            occ.addVolume([occ.addSurfaceLoop([tag for tag in faces if tag != wrong] + rest)])
            occ.remove([(2, tag) for tag in rest])

        def bow_tie():
            points = [occ.addPoint(x, y, 0) for x, y in ((0, 0), (2, 1.3), (2, 0), (0, 1))]
            loop = occ.addCurveLoop([occ.addLine(points[k - 1], points[k]) for k in range(4)])
            gmsh.option.setNumber("Geometry.OCCAutoFix", 0)
            occ.extrude([(2, occ.addPlaneSurface([loop]))], 0, 0, 1)

        part("cube.step", lambda: occ.addBox(0, 0, 0, 1, 1, 1))
        part("loose-rounded.brep", rounded)
        part("loose-hollow.brep", lambda: (cut(occ.addBox(-1.5, -1.5, -1.5, 3, 3, 3), occ.addSphere(0, 0, 0, 1)),
                                           occ.addCone(3, 0, 0, 0, 0, 2, 1, 0)))
        part("cap.brep", cap)
        part("dome.brep", lambda: cut(occ.addSphere(0, 0, 0, 50, angle1=0), occ.addSphere(0, 0, 0, 49.85)))
        part("step.brep", lambda: cut(occ.addBox(0, 0, 0, 2, 1, 1), occ.addBox(1, -1, 0.2, 2, 3, 3)))
        part("drilled.brep", lambda: cut(occ.addBox(-1, -1, 0, 2, 2, 0.3), occ.addCylinder(0, 0, -1, 0, 0, 2, 0.1)))
        part("stack.brep", lambda: (occ.addBox(0, 0, 0, 2, 2, 1), occ.addBox(0.2, 0.2, 1, 0.5, 1, 1),
                                    occ.addBox(0.7, 0, 1, 1, 1, 0.5)))
        part("pinned.brep", lambda: (occ.addBox(0, 0, 0, 2, 2, 1), occ.addBox(0.5, 0.5, 0.5, 1, 1, 1)))
        part("rod.brep", lambda: occ.addCylinder(0, 0, 0, 0, 0, 20, 0.5))
        part("doubled.brep", doubled)
        part("far-side.brep", far_side)
        part("bow-tie.brep", bow_tie)
        print("null")
        """;

    public HardParts() => Files.Python(Script);

    public Scratch Files { get; } = new();

    public void Dispose() => Files.Dispose();
}

/// <summary><c>generate</c> on CAD parts and assemblies, and the search for Gmsh's library.</summary>
public sealed class GeneratePartTests(HardParts parts) : IClassFixture<HardParts>
{
    private readonly Scratch files = parts.Files;

    [Theory]
    [InlineData("loose-rounded.brep", 3, 1 + 3 + (0.75 * Math.PI) + (Math.PI / 6))]
    [InlineData("loose-hollow.brep", 3, 27 - (4 * Math.PI / 3) + (2 * Math.PI / 3))]
    [InlineData("cap.brep", 2, 1 + (1.41421356 * Math.PI))]
    public void Loose_faces_keep_their_poles_when_they_are_sewn(string name, int dimension, double measure)
    {
        Mesh mesh = Start(name, new Setting("size", "0.4")).Refined().Run().Mesh;

        Assert.Equal(dimension, mesh.Dimension);
        Assert.InRange(mesh.TotalMeasure() / measure, 0.99, 1.01);
        Assert.Empty(mesh.Classification.FindOff().Points);
    }

    [Fact]
    public void A_thin_wall_is_meshed_finer_where_its_facets_cross()
    {
        RunResult result = Start("dome.brep", new Setting("size", "12")).Run();

        MeshAssert.Valid(result.Mesh);
        Assert.Contains(result.Warnings, warning => warning.Contains("meshed finer"));
        Assert.InRange(result.Mesh.TotalMeasure() / (2 * Math.PI / 3 * (Math.Pow(50, 3) - Math.Pow(49.85, 3))), 0.85, 1.15);
    }

    [Fact]
    public void A_solid_that_no_size_mends_is_one_error_with_the_words_of_Gmsh() =>
        files.MeshHub("generate", "bow-tie.brep", "never.vtu", "--size", "1")
            .FailedWith(1, "bow-tie.brep", "could not mesh", "Gmsh says", "--size");

    [Fact]
    public void Faces_that_lie_on_each_other_are_named_and_not_refined_for_ever() => Assert.Contains(
        "lie on each other near (", Assert.Throws<MeshHubException>(() => Start("doubled.brep").Run()).Message);

    [Fact]
    public void A_face_on_the_far_side_of_its_sphere_is_exchanged_for_the_near_side()
    {
        RunResult result = Start("far-side.brep", new Setting("size", "0.25")).Refined().Run();

        Assert.Contains(result.Warnings, warning => warning.Contains("far side of its sphere"));
        MeshAssert.Valid(result.Mesh);
        Assert.InRange(result.Mesh.TotalMeasure() / (2 * Math.PI / 3), 0.99, 1);
        Assert.Empty(result.Mesh.Classification.FindOff().Points);
    }

    [Fact]
    public void Thickness_refines_the_thin_part_alone()
    {
        Mesh mesh = Start("step.brep", new("size", "0.5"), new("thickness", "2")).Run().Mesh;

        Assert.InRange(MeanEdge(mesh, at => at.X > 1.2), 0.07, 0.125);
        Assert.InRange(MeanEdge(mesh, at => at.X < 0.2), 0.17, 0.5);
    }

    [Theory]
    [InlineData("0.5", null, 24)]
    [InlineData("0.5 + 0 * x", null, 24)]
    [InlineData("0.5", "0.063", 10)]
    public void Curvature_sets_the_edges_round_a_hole(string size, string? least, int edges)
    {
        Setting[] limit = least is null ? [] : [new("min-size", least)];
        Mesh mesh = Start("drilled.brep", [new("size", size), new("curvature", "24"), .. limit]).Run().Mesh;

        Assert.InRange(mesh.Points.Count(p => Math.Abs(p.Z) < 1e-9 && Math.Abs(p.Length - 0.1) < 1e-9), edges, edges + 1);
    }

    [Fact]
    public void A_body_that_its_facets_cut_much_from_is_named() => Assert.Contains(
        Start("rod.brep").Run().Warnings, warning => warning.Contains("less volume") && warning.Contains("--curvature"));

    [Fact]
    public void Touching_solids_share_nodes_on_request_with_a_group_for_each_interface()
    {
        RunResult result = Start("stack.brep", new("size", "0.5"), new("conforming", "true")).Then("order").Run();
        Mesh mesh = result.Mesh.Stage("order", new Setting("order", "1"));

        Assert.Empty(result.Warnings);
        MeshAssert.Valid(mesh);
        Dictionary<string, double> expected = new()
        {
            ["body_1"] = 4,
            ["body_2"] = 0.5,
            ["body_3"] = 0.5,
            ["interface_body_1_body_2"] = 0.5,
            ["interface_body_1_body_3"] = 1,
            ["interface_body_2_body_3"] = 0.4,
            ["boundary"] = 16 + 4 + 4 - (2 * 1.9),
        };
        Assert.Equal(expected.Keys.Order(), mesh.Groups.Select(group => group.Name).Order());
        Assert.All(mesh.Groups, group => Assert.Equal(expected[group.Name], mesh.GroupMeasure(group), 1e-9));
        Assert.Equal(expected["boundary"], mesh.FreeBoundary(), 1e-9);
        Assert.All(mesh.Group("interface_body_1_body_3").Members,
            cell => Assert.True(CellMeasures.AreaVector(mesh.Points, mesh.Cells[cell]).Z > 0));
        Assert.Equal(24, Start("stack.brep", new Setting("size", "0.5")).Run().Mesh.FreeBoundary(), 1e-9);
    }

    [Fact]
    public void An_overlap_goes_to_the_smaller_solid_with_a_warning()
    {
        RunResult result = Start("pinned.brep", new("size", "0.5"), new("conforming", "true")).Run();

        Assert.Contains("overlap by a volume of 0.5", Assert.Single(result.Warnings));
        Assert.Equal([3.5, 1, 3], ((string[])["body_1", "body_2", "interface_body_1_body_2"])
            .Select(name => Math.Round(result.Mesh.GroupMeasure(result.Mesh.Group(name)), 9)));
    }

    [Fact]
    public void A_size_may_follow_the_distance_from_an_interface()
    {
        Mesh mesh = Start("stack.brep", new("size", "0.08 + distance(\"interface_body_2_body_3\")"), new("conforming", "true"))
            .Run().Mesh;

        Assert.InRange(mesh.Group("interface_body_2_body_3").Members.Length, 100, 250);
    }

    [Theory]
    [InlineData("Bracket & & 1/2", "Bracket")]
    [InlineData("Nut & bolt", "Nut & bolt")]
    public void The_layer_that_newer_Gmsh_adds_to_a_name_is_left_off(string given, string name)
    {
        files.Write("named.step", System.Text.RegularExpressions.Regex.Replace(
            File.ReadAllText(files["cube.step"]), @"PRODUCT\('[^']*',\s*'[^']*'", $"PRODUCT('{given}','{given}'"));

        Assert.Equal(name, Start("named.step", new Setting("size", "1")).Run().Mesh.Groups[0].Name);
    }

    [Theory]
    [InlineData("VIRTUAL_ENV", "lib")]
    [InlineData("CONDA_PREFIX", "lib64")]
    public void The_library_of_an_active_environment_is_tried_first(string variable, string folder)
    {
        // Older than any that the system can have, so that only its place speaks for it.
        Directory.CreateDirectory(files[$"{variable}/{folder}"]);
        string library = files.Write($"{variable}/{folder}/libgmsh.so", "not a library");
        Outcome Run(string name) => Product.Execute(Product.Executable, ["generate", "cube.step", "out.vtu", "--size", "1"],
            files.Folder, ("MESHHUB_GMSH", ""), (name, files[variable]));

        Assert.Matches($"'{library}' cannot be loaded: .*too short.* is used instead", Run(variable).Succeeded().Errors);
        Run("MESHHUB_GMSH").FailedWith(1, library, "cannot be loaded", "too short");
    }

    private static double MeanEdge(Mesh mesh, Func<Vec3, bool> where) => mesh.Cells.OfDimension(2)
        .Select(cell => (From: mesh.Points[mesh.Cells[cell][0]], To: mesh.Points[mesh.Cells[cell][1]]))
        .Where(edge => where(Vec3.Midpoint(edge.From, edge.To))).Average(edge => (edge.To - edge.From).Length);

    private Pipeline Start(string name, params Setting[] options) => Pipeline.From(files[name]).Then("generate", options);
}
