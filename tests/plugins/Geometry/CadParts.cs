namespace MeshHub.Tests.Geometry;

/// <summary>Parts that Gmsh makes once for all the tests: NAME.step, and its tetrahedra without tags as NAME.vtu.</summary>
public sealed class CadParts : IDisposable
{
    private const string Script = """
        import gmsh, gzip, meshio, numpy as np
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        occ, model = gmsh.model.occ, gmsh.model

        def bare(name, divisions=12):
            occ.synchronize()
            box = np.array(model.getBoundingBox(-1, -1))
            gmsh.option.setNumber("Mesh.MeshSizeMax", np.linalg.norm(box[3:] - box[:3]) / divisions)
            model.mesh.generate(3)
            tags, x, _ = model.mesh.getNodes()
            index = np.zeros(int(tags.max()) + 1, int)
            index[tags] = range(len(tags))
            cells = index[model.mesh.getElementsByType(4)[1]].reshape(-1, 4)
            meshio.write(name + ".vtu", meshio.Mesh(x.reshape(-1, 3), [("tetra", cells)]))

        def part(name, make):
            gmsh.clear()
            make()
            occ.synchronize()
            gmsh.write(name + ".step")
            bare(name)

        def block():
            return occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, occ.addCylinder(0.5, 0.5, 0, 0, 0, 1, 0.2))])[0]

        def rounded():
            box = occ.addBox(0, 0, 0, 2, 1, 0.6)
            occ.synchronize()
            solid = occ.fillet([box], [tag for _, tag in model.getEntities(1)], [0.08])
            occ.cut(solid, [(3, occ.addCylinder(0.5, 0.5, -1, 0.2, 0, 3, 0.06)), (3, occ.addSphere(1.4, 0.5, 0.7, 0.3))])

        def loft():
            rings = [(0, 0, 0, 0.5, 0.3), (0.1, 0.05, 0.6, 0.25, 0.2), (-0.1, 0, 1.3, 0.45, 0.2)]
            occ.addThruSections([occ.addWire([occ.addEllipse(*ring)]) for ring in rings])

        part("sphere", lambda: occ.addSphere(0, 0, 0, 1))
        part("cylinder", lambda: occ.addCylinder(0, 0, 0, 0, 0, 2, 1))
        part("cone", lambda: occ.addCone(0, 0, 0, 0, 0, 1, 1, 0))
        part("torus", lambda: occ.addTorus(0, 0, 0, 1, 0.4))
        part("rounded", rounded)
        part("loft", loft)
        part("block", block)
        gmsh.write("block.brep")

        model.mesh.clear()
        for dim, name in ((3, "body"), (2, "wall")):
            model.setPhysicalName(dim, model.addPhysicalGroup(dim, [tag for _, tag in model.getEntities(dim)]), name)
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.1)
        model.mesh.generate(3)
        gmsh.write("block.msh")
        model.mesh.clear()
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 1)
        gmsh.option.setNumber("Mesh.MinimumElementsPerTwoPi", 60)
        model.mesh.generate(2)
        gmsh.write("block.stl")
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 0)

        # The block with a pinhole that its mesh knows nothing of.
        gmsh.clear()
        occ.cut(block(), [(3, occ.addCylinder(0.15, 0.15, 0, 0, 0, 1, 0.004))])
        occ.synchronize()
        gmsh.write("pinhole.step")

        # A side that is a spline with a narrow notch, and a mesh too coarse to follow it.
        gmsh.clear()
        path = [(1, 0), (1, 0.27), (1, 0.34), (0.7, 0.37), (1, 0.4), (1, 0.47), (1, 0.6), (1, 0.8), (1, 1), (0, 1), (0, 0)]
        points = [occ.addPoint(x, y, 0) for x, y in path]
        sides = [occ.addSpline(points[:-2])] + [occ.addLine(points[k - 1], points[k]) for k in (-2, -1, 0)]
        occ.extrude([(2, occ.addPlaneSurface([occ.addCurveLoop(sides)]))], 0, 0, 0.5)
        occ.remove([(0, point) for point in points[1:-3]])
        occ.synchronize()
        gmsh.write("notched.step")
        bare("notched", 4)

        # Two bores that graze the sides and each other, so the mesh cuts across the curve where they meet.
        gmsh.clear()
        bores = occ.addCylinder(1, 0.303, -1, 0, 0, 3, 0.2934), occ.addCylinder(-1, 0.6, 0.4757, 4, 0, 0, 0.12)
        occ.cut([(3, occ.addBox(0, 0, 0, 2, 1, 0.6))], [(3, bore) for bore in bores])
        occ.synchronize()
        gmsh.write("grazed.step")
        bare("grazed", 6.6)

        # A thin bore of two halves, whose meshes share edges from seam to seam.
        gmsh.clear()
        halves = [occ.addCircle(0.5, 0.5, 0, 0.05, angle1=k * np.pi, angle2=(k + 1) * np.pi) for k in (0, 1)]
        bore = occ.extrude([(2, occ.addPlaneSurface([occ.addCurveLoop(halves)]))], 0, 0, 2)[1]
        occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 2))], [bore])
        occ.synchronize()
        gmsh.write("pinched.step")
        bare("pinched", 5)

        # Solids that overlap, and one conforming mesh of them.
        gmsh.clear()
        solids = [(3, occ.addBox(0, 0, 0, 1, 1, 0.5))], [(3, occ.addSphere(0.45, 0.55, 0.6, 0.3, angle2=1.2))]
        occ.rotate(solids[1], 0.45, 0.55, 0.6, 1, 0, 0, 0.3)
        occ.synchronize()
        gmsh.write("sunk.step")
        occ.fragment(*solids)
        bare("sunk")

        # Two solids that touch, and one conforming mesh of both.
        gmsh.clear()
        solids = block(), [(3, occ.addCylinder(0.5, 0.5, 0, 0, 0, 1.4, 0.2))]
        occ.synchronize()
        gmsh.write("pinned.step")
        occ.fragment(*solids)
        bare("pinned")
        gmsh.write("pinned.msh")

        gmsh.clear()
        demos = "/usr/share/doc/gmsh-doc/doc/gmsh/demos"
        with gzip.open(demos + "/boolean/component8.step.gz") as packed, open("component8.step", "wb") as step:
            step.write(packed.read())
        occ.importShapes("component8.step")
        bare("component8")
        print("null")
        """;

    public CadParts() => Files.Python(Script);

    public Scratch Files { get; } = new();

    public string this[string name] => Files[name];

    public void Dispose() => Files.Dispose();
}

/// <summary>The tests that share the parts.</summary>
[CollectionDefinition(nameof(CadParts))]
public sealed class UsesCadParts : ICollectionFixture<CadParts>;
