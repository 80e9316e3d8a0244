using System.Text.Json;

namespace MeshHub.Tests;

/// <summary>MSH files against Gmsh and meshio.</summary>
public sealed class GmshJudgedTests : IDisposable
{
    /// <summary>Starts Gmsh, and defines what it finds in a file: the size and the sum of centres of each named group.</summary>
    internal const string Gmsh = """
        import gmsh, json, sys
        import numpy as np
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        model, mesh = gmsh.model, gmsh.model.mesh

        def save(name, version=4.1, binary=0):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(name)

        def groups():
            tags, xyz, _ = mesh.getNodes()
            weight = dict(zip(tags, xyz.reshape(-1, 3) @ [1, 2, 3]))
            found = {}
            for dim, tag in model.getPhysicalGroups():
                # A set, since Gmsh keeps the copies that version 2 has of an element in several groups.
                cells = {tuple(row) for entity in model.getEntitiesForPhysicalGroup(dim, tag)
                         for _, numbers, nodes in zip(*mesh.getElements(dim, entity)) for row in nodes.reshape(len(numbers), -1)}
                found[model.getPhysicalName(dim, tag)] = [len(cells), sum(weight[n] for row in cells for n in row)]
            return found

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryElementTypeHasItsNodesAtGmshsReferenceCoordinates()
    {
        // One element of each type, whose positions are its reference coordinates.
        int types = scratch.Python(Gmsh + """
            gmsh.option.setNumber("General.AbortOnError", 0)  # it lacks tables for high-order wedges that are not needed here
            nodes, elements = [], []
            for code in [*range(1, 34), *range(36, 67), *range(71, 76), *range(79, 84), *range(90, 132), 137]:
                _, dim, _, count, local, _ = mesh.getElementProperties(code)
                local = np.reshape(local, (count, -1))[:, :dim]
                elements.append(f"{code} {code} 2 0 {code} " + " ".join(str(len(nodes) + k + 1) for k in range(count)))
                nodes += [" ".join(map(repr, [*map(float, row), 0, 0, 0][:3])) for row in local]
            open("all.msh", "w").write("\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)),
                *(f"{i + 1} {row}" for i, row in enumerate(nodes)), "$EndNodes",
                "$Elements", str(len(elements)), *elements, "$EndElements", ""]))
            print(len(elements))
            """).GetInt32();
        Mesh mesh = scratch.Read("all.msh");
        Assert.Equal(types, mesh.Cells.Blocks.Length);
        Assert.All(mesh.Cells.Blocks, block => AssertNodesAreInPlace(mesh, block));

        // Gmsh 4.8 describes the serendipity pyramids from order 3 and hexahedra from order 4, but cannot load them.
        CellBlock[] loadable = [.. mesh.Cells.Blocks.Where(block => block.Type is not
            ({ Serendipity: true, Shape: CellShape.Pyramid, Order: > 2 } or { Serendipity: true, Shape: CellShape.Hexahedron,
                Order: > 3 }))];
        types = loadable.Length;
        mesh = new(mesh.Points, new(mesh.Points.Length, loadable)) { CellEntities = Arrays.Sequence(types, 1) };
        JsonElement worst = scratch.Python(Gmsh + """
            gmsh.option.setNumber("General.AbortOnError", 0)
            def worst(name):
                gmsh.clear()
                gmsh.open(name)
                errors = []
                for code, _, nodes in zip(*mesh.getElements()):
                    _, dim, _, count, local, _ = mesh.getElementProperties(code)
                    found = np.array([mesh.getNode(n)[0] for n in nodes])
                    errors.append(abs(found[:, :dim] - np.reshape(local, (count, -1))[:, :dim]).max(initial=0))
                return [len(errors), max(errors)]
            print(json.dumps([worst(name) for name in sys.argv[1:]]))
            """, scratch.Write("41.msh", mesh, ("binary", true)), scratch.Write("22.msh", mesh, ("to", "msh22")));
        Assert.All(worst.EnumerateArray(), file => Assert.Equal((types, 0.0), (file[0].GetInt32(), file[1].GetDouble())));
    }

    [Fact]
    public void EveryVersionThatGmshWritesGivesTheSameMesh()
    {
        JsonElement expected = scratch.Python(Gmsh + """
            model.occ.addBox(0, 0, 0, 1, 1, 1)
            model.occ.synchronize()
            for dim, entities, tag, name in [(3, [1], 5, "body"), (2, range(1, 7), 5, "outer wall"), (2, [1], 9, "inlet"),
                (0, [2], 1, "tip")]:
                model.setPhysicalName(dim, model.addPhysicalGroup(dim, list(entities), tag), name)
            mesh.setPeriodic(2, [2], [1], [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
            gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
            mesh.generate(3)
            mesh.setOrder(2)
            expected = groups()
            save("1.msh", 1)
            save("40.msh", 4.0)
            for version in (2.2, 4.1):
                for binary in (0, 1):
                    save(f"plain-{version}-{binary}.msh", version, binary)
                    gmsh.option.setNumber("Mesh.SaveParametric", 1)
                    save(f"parametric-{version}-{binary}.msh", version, binary)
                    gmsh.option.setNumber("Mesh.SaveParametric", 0)
            mesh.partition(3)
            for version in (2.2, 4.1):
                for binary in (0, 1):
                    save(f"parts-{version}-{binary}.msh", version, binary)
            print(json.dumps(expected))
            """);
        string[] files = [.. Directory.GetFiles(scratch.Folder, "*.msh").Select(Path.GetFileName)];
        Assert.Equal(14, files.Length);
        Assert.All(files, name =>
        {
            Mesh mesh = scratch.Read(name);
            MeshAssert.Close(1, mesh.TotalMeasure());
            Assert.Equal(0, CellQuality.Summarize(mesh).Inverted);
            if (name == "1.msh")
            {
                Assert.Equal(["point_1", "surface_5", "surface_9", "volume_5"], mesh.Groups.Select(group => group.Label));
                return;
            }
            AssertGroups(expected, mesh);
            if (name.StartsWith("parts", StringComparison.Ordinal))
            {
                FieldStep parts = mesh.FieldNamed("gmsh:partition").Last;
                Assert.Equal([1.0, 2, 3], mesh.Cells.OfDimension(3).Select(cell => parts[cell]).Distinct().Order());
                return;
            }
            PeriodicLink link = Assert.Single(mesh.Periodic, link => link.Dimension == 2);
            Assert.NotEmpty(link.Points);
            Assert.All(link.Points.Zip(link.MasterPoints), pair =>
                Assert.InRange((mesh.Points[pair.First] - mesh.Points[pair.Second] - new Vec3(1, 0, 0)).Length, 0, 1e-9));
        });
    }

    [Fact]
    public void DataThatGmshWritesIsReadWithItsTimeSteps()
    {
        scratch.Python(Gmsh + """
            model.occ.addBox(0, 0, 0, 1, 1, 1)
            model.occ.synchronize()
            gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
            mesh.generate(3)
            mesh.setOrder(2)
            tags, xyz, _ = mesh.getNodes()
            at = dict(zip(tags, xyz.reshape(-1, 3)))
            cells, nodes = mesh.getElementsByType(11)
            nodes = nodes.reshape(-1, 10)
            views = [gmsh.view.add(name) for name in ("moved", "first x", "y")]
            for step in (0, 1):
                gmsh.view.addModelData(views[0], step, model.getCurrent(), "NodeData", tags, [at[n] * (step + 1)
                    for n in tags], step / 4)
            gmsh.view.addModelData(views[1], 0, model.getCurrent(), "ElementData", cells, [[at[row[0]][0]] for row in nodes])
            gmsh.view.addModelData(views[2], 0, model.getCurrent(), "ElementNodeData", cells, [[at[n][1] for n in row]
                for row in nodes])
            gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
            for binary in (0, 1):
                save(f"data{binary}.msh", 4.1, binary)
                for view in views:
                    gmsh.view.write(view, f"data{binary}.msh", append=True)
            """);
        Assert.All((string[])["data0.msh", "data1.msh"], name =>
        {
            Mesh mesh = scratch.Read(name);
            Field moved = mesh.FieldNamed("moved");
            Assert.Equal([0, 0.25], moved.Steps.Select(step => step.Time));
            Assert.Equal(mesh.Points.SelectMany(p => new[] { 2 * p.X, 2 * p.Y, 2 * p.Z }), moved.Last.Reals, Near);
            FieldStep first = mesh.FieldNamed("first x").Last, y = mesh.FieldNamed("y").Last;
            Assert.All(mesh.Cells.OfDimension(2), cell => Assert.True(double.IsNaN(first[cell])));
            Assert.All(mesh.Cells.OfDimension(3), cell =>
            {
                Assert.Equal(mesh.Points[mesh.Cells[cell][0]].X, first[cell], Near);
                Assert.Equal(mesh.Cells[cell].ToArray().Select(node =>
                    mesh.Points[node].Y), y.Reals.Skip(mesh.Cells.NodeOffset(cell)).Take(10), Near);
            });
        });
    }

    [Fact]
    public void GmshAndMeshioFindOurGroupsFieldsLinksAndPartitions()
    {
        Mesh plain = Samples.Tetrahedra(2, seed: 3).Shuffled(5), mesh = GmshTests.WithOverlapAndLink(plain);
        Mesh parts = mesh.WithField(Field.Labels("gmsh:partition", FieldLocation.Cell, [.. Enumerable.Range(0, mesh.Cells.Count)
            .Select(cell => mesh.Center(cell).Z < 0.5 ? 1L : 2)]) with
        { Type = NumberType.Int32 });

        // meshio fails on element data in any file of version 2.
        Mesh PlainFor(int form) => form < 2 ? plain : plain with { Fields = [plain.FieldNamed("linear")] };
        string[] files =
        [
            .. GmshTests.Forms.Select((form, i) => scratch.Write($"plain{i}.msh", PlainFor(i), form)),
            .. GmshTests.Forms.Select((form, i) => scratch.Write($"rich{i}.msh", mesh, form)),
            scratch.Write("parts.msh", parts, ("msh-partitioned", true)),
        ];
        JsonElement found = scratch.Python(Gmsh + """
            import meshio
            def judge(name):
                gmsh.clear()
                gmsh.open(name)
                _, tags, values, _, _ = gmsh.view.getModelData(gmsh.view.getTags()[0], 0)
                error = max(abs(1 + mesh.getNode(n)[0] @ [2, -3, 5] - v[0]) for n, v in zip(tags, values))
                result = dict(groups=groups(), error=error)
                result["parts"] = len({p for e in model.getEntities() for p in model.getPartitions(*e)})
                if "rich" in name:
                    result["pairs"] = len(mesh.getPeriodicNodes(2, 102)[1])
                if "plain" in name:
                    other = meshio.read(name, "gmsh")
                    result["error"] = max(error, abs(1 + other.points @ [2, -3, 5] - other.point_data["linear"]).max())
                    tets = other.points[other.get_cells_type("tetra")]
                    left = other.get_cell_data("gmsh:physical", "tetra") == other.field_data["left"][0]
                    result["left"] = np.linalg.det(tets[left, 1:] - tets[left, :1]).sum() / 6
                    assert name > "plain2" or (other.get_cell_data("material", "tetra")[left] == 7).all()
                return result
            print(json.dumps([judge(name) for name in sys.argv[1:]]))
            """, [.. files.Select(Path.GetFileName)]);
        Assert.All(files.Select(Path.GetFileName).Zip(found.EnumerateArray()), pair =>
        {
            (string name, JsonElement result) = pair;
            bool isPlain = name.StartsWith("plain", StringComparison.Ordinal);
            AssertGroups(result.GetProperty("groups"), isPlain ? plain : mesh);
            Assert.InRange(result.GetProperty("error").GetDouble(), 0, 1e-12);
            if (isPlain)
                MeshAssert.Close(0.5, result.GetProperty("left").GetDouble());
            else if (name == "parts.msh")
                Assert.Equal(2, result.GetProperty("parts").GetInt32());
            else if (name is "rich0.msh" or "rich1.msh") // Gmsh reads no links from version 2, not even its own.
                Assert.Equal(9, result.GetProperty("pairs").GetInt32());
        });
    }

    /// <summary>Every node lies where the corners and our reference cell put it.</summary>
    internal static void AssertNodesAreInPlace(Mesh mesh, CellBlock block)
    {
        Vec3[] reference = ReferenceCell.Nodes(block.Type);
        for (int cell = 0; cell < block.Count; cell++)
        {
            Vec3[] at = Array.ConvertAll(block[cell].ToArray(), node => mesh.Points[node]);
            Vec3 Axis(Vec3 unit) => Array.IndexOf(reference, unit) is >= 0 and var k ? at[k] - at[0] : default;
            Vec3 x = Axis(new(1, 0, 0)), y = Axis(new(0, 1, 0));
            Vec3 z = block.Type.Shape == CellShape.Pyramid ? at[4] - at[0] - (0.5 * (x + y)) : Axis(new(0, 0, 1));
            Assert.True(block.Type.Dimension < 3 || x.Cross(y).Dot(z) > 0, $"{block.Type} is inverted");
            Assert.True(reference.Select((r, k) =>
                (at[0] + (r.X * x) + (r.Y * y) + (r.Z * z) - at[k]).Length).Max() < 1e-9, $"{block.Type}");
        }
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) < 1e-12;

    private static void AssertGroups(JsonElement judged, Mesh mesh)
    {
        Assert.Equal(judged.EnumerateObject().Select(group => group.Name).Order(), mesh.Groups.Select(group =>
            group.Name).Order());
        Assert.All(mesh.Groups, group =>
        {
            Assert.Equal(judged.GetProperty(group.Name)[0].GetInt32(), group.Members.Length);
            double weight = group.Members.Sum(cell =>
                mesh.Cells[cell].ToArray().Sum(node => mesh.Points[node].Dot(new(1, 2, 3))));
            Assert.Equal(judged.GetProperty(group.Name)[1].GetDouble(), weight, 1e-8);
        });
    }
}
