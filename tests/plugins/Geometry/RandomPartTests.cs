namespace MeshHub.Tests.Geometry;

/// <summary>Parts of random sizes that Gmsh builds and meshes coarsely, with no tags. An assembly's mesh is conforming.</summary>
public sealed class RandomPartTests
{
    private const string Script = """
        import gmsh, meshio, random, sys, numpy as np
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        occ, model = gmsh.model.occ, gmsh.model
        random.seed(int(sys.argv[2]))
        between = random.uniform
        x, y, z = between(1.5, 2), between(1, 1.4), between(0.7, 1)

        def drilled():
            r = between(0.15, 0.25)
            bores = [occ.addCylinder(x / 2, y / 2, -1, 0, 0, 3, r)]
            bores.append(occ.addCylinder(-1, y / 2, z / 2, 4, 0, 0, r * between(0.5, 0.8)))
            occ.cut([(3, occ.addBox(0, 0, 0, x, y, z))], [(3, bore) for bore in bores])

        def filleted():
            box = occ.addBox(0, 0, 0, x, y, z)
            occ.synchronize()
            solid = occ.fillet([box], [tag for _, tag in model.getEntities(1)], [between(0.05, 0.2)])
            occ.cut(solid, [(3, occ.addCylinder(x * between(0.3, 0.7), y / 2, -1, between(0, 0.2), 0, 3, between(0.06, 0.15)))])

        def thin():
            wall = between(0.04, 0.08)
            occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, x, z))], [(3, occ.addCylinder(0, 0, wall, 0, 0, x, z - wall))])

        def assembled():
            r, side = between(0.15, 0.2), between(0.3, 0.4)
            occ.cut([(3, occ.addBox(0, 0, 0, x, y, z / 2))], [(3, occ.addCylinder(x / 2, y / 2, -1, 0, 0, 3, r))])
            nut = occ.addBox(x / 2 - side, y / 2 - side, -0.2, 2 * side, 2 * side, 0.2)
            occ.cut([(3, nut)], [(3, occ.addCylinder(x / 2, y / 2, -1, 0, 0, 3, r * between(0.7, 0.9)))])
            occ.addCylinder(between(0, 0.1), y / 2, z / 2, 0, 0, 0.4, between(0.25, 0.35))

        globals()[sys.argv[1]]()
        occ.synchronize()
        gmsh.write("part.step")
        solids = model.getEntities(3)
        volume = sum(occ.getMass(*solid) for solid in solids)
        if len(solids) > 1:
            occ.fragment(solids[:1], solids[1:])
            occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", between(0.22, 0.3))
        model.mesh.generate(3)
        tags, points, _ = model.mesh.getNodes()
        index = np.zeros(int(tags.max()) + 1, int)
        index[tags] = range(len(tags))
        cells = index[model.mesh.getElementsByType(4)[1]].reshape(-1, 4)
        meshio.write("part.vtu", meshio.Mesh(points.reshape(-1, 3), [("tetra", cells)]))
        print(volume)
        """;

    [Theory]
    [InlineData("drilled")]
    [InlineData("filleted")]
    [InlineData("thin")]
    [InlineData("assembled")]
    public void No_vertex_is_off_after_refine_adapt_and_order(string kind) => Rounds.ForSeeds(1, random =>
    {
        using var files = new Scratch();
        double volume = files.Python(Script, kind, $"{random.Next()}").GetDouble();
        Mesh coarse = files.Read("part.vtu");
        Pipeline start = coarse.On(files["part.step"]);
        double error = Math.Abs(coarse.TotalMeasure() - volume) + (volume / 500);
        Pipeline[] steps = [start.Refined(), start.Then("adapt", new Setting("size", "0.15")), start.Then("order")];
        foreach (Pipeline step in steps)
        {
            RunResult result = step.Run();
            MeshAssert.Valid(result.Mesh);
            Assert.Equal(0, result.Steps[1].Notes["off geometry"]);
            Assert.Equal(0, result.Mesh.On(files["part.step"]).Run().Steps[0].Notes["off geometry"]);
            Assert.InRange(result.Mesh.LeastQuality(), coarse.LeastQuality() / 5, 1);
            Assert.InRange(SecondOrder.LeastJacobian(result.Mesh), 0.1, 1);
            Assert.InRange(Math.Abs(result.Mesh.TotalMeasure() - volume), 0, error);
        }
    });

    [Fact]
    public void A_rotor_and_a_stator_with_nodes_of_their_own_stay_on_their_circle()
    {
        using var files = new Scratch();
        files.Python("""
            import gmsh
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            occ = gmsh.model.occ
            occ.rotate([(2, occ.addDisk(0, 0, 0, 1, 1))], 0, 0, 0, 0, 0, 1, 0.2)
            occ.cut([(2, occ.addDisk(0, 0, 0, 2, 2))], [(2, occ.addDisk(0, 0, 0, 1, 1))])
            occ.synchronize()
            gmsh.write("motor.brep")
            gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
            gmsh.model.mesh.generate(2)
            gmsh.write("motor.msh")
            print("null")
            """);
        Mesh fine = files.Read("motor.msh").On(files["motor.brep"]).Then("adapt", new Setting("size", "0.1")).Run().Mesh;
        Assert.All(fine.BoundaryNodes().Where(p => p.Length < 1.5), p => Assert.Equal(1, p.Length, 1e-7));
    }
}
