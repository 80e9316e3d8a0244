using System.Text.Json;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>
/// Gmsh and OpenFOAM read our universal files, and we read what Gmsh and cgx write for I-deas, LS-DYNA and Ansys.
/// </summary>
public sealed class CardJudgeTests : IDisposable
{
    private const string Script = """
        import json
        import gmsh
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        def convert(source, *targets):
            gmsh.clear()
            gmsh.merge(source)
            for target in targets:
                gmsh.write(target)
        convert("shapes.msh", "gmsh.unv", "gmsh.key")
        convert("ours.unv", "gmsh.msh")
        gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 3)
        convert("block.msh", "block-gmsh.unv", "block-gmsh.key")
        convert("block.unv")
        print(json.dumps(sorted(
            sorted(int(e) for entity in gmsh.model.getEntitiesForPhysicalGroup(d, tag)
                   for e in gmsh.model.mesh.getElements(d, entity)[1][0])
            for d, tag in gmsh.model.getPhysicalGroups())))
        """;

    private static readonly CellShape[] Shapes =
        [CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron, CellShape.Wedge, CellShape.Hexahedron];

    private static readonly CellType[] Types =
        [.. Shapes.Select(shape => (CellType)shape), .. Shapes.Select(CardFixture.Quadratic)];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void GmshAgreesOnNodesAndGroups()
    {
        Mesh shapes = CardFixture.SideBySide(Types), block = Samples.Tetrahedra(2) with { Fields = default };
        scratch.Write("shapes.msh", shapes with { CellEntities = Arrays.Sequence(Types.Length, 1) });
        scratch.Write("ours.unv", shapes);
        scratch.Write("block.msh", block);

        // Debian's Gmsh knows groups only by the number of a later dataset, which has the same records.
        string text = File.ReadAllText(scratch.Write("block.unv", scratch.Read("block.msh")));
        scratch.Write("block.unv", text.Replace("\n  2467\n", "\n  2477\n"));
        int[][] groups = scratch.Python(Script).Deserialize<int[][]>();

        Assert.Equal(Positions(shapes), Positions(scratch.Read("gmsh.msh")));
        Assert.Equal(Positions(shapes), Positions(scratch.Read("gmsh.unv")));
        Assert.Equal(Arrays.Sequence(Types.Length, 1), scratch.Read("gmsh.unv").CellEntities.Order());

        // Gmsh writes no beam of second order for LS-DYNA.
        Assert.Equal(Positions(shapes).Where(cell => !cell.StartsWith("line", StringComparison.Ordinal)),
            Positions(scratch.Read("gmsh.key")).Where(cell => !cell.StartsWith("line", StringComparison.Ordinal)));
        Assert.Equal(block.Groups.Select(group => group.Members.Select(cell => cell + 1).ToArray()), groups);
        foreach (Mesh read in new[] { scratch.Read("block-gmsh.unv"), scratch.Read("block-gmsh.key") })
        {
            Assert.All(block.Groups, group => Assert.Contains(read.Groups, other => other.Kind == GroupKind.Cells &&
                other.Name == group.Name && Positions(read, other.Members).SequenceEqual(Positions(block, group.Members))));
        }
    }

    [Fact]
    public void OpenFoamFindsTheCellsAndThePatchesOfSides()
    {
        Mesh mesh = CardFixture.SideBySide(CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron);
        (int Cell, int Side)[] sides = [.. FreeSides.Of(mesh)];
        mesh = mesh with
        {
            Groups = [.. sides.Select(s => new Group($"c{s.Cell}s{s.Side}", GroupKind.Sides, [s.Cell]) { Sides = [s.Side] })],
        };
        scratch.Write("mesh.unv", mesh);
        scratch.Write("system/controlDict", "FoamFile { version 2.0; format ascii; class dictionary; object controlDict; }\n" +
            "deltaT 1; writeInterval 1;\n");
        Product.Execute("ideasUnvToFoam", ["mesh.unv"], scratch.Folder, ("WM_PROJECT_DIR", "/usr/share/openfoam")).Succeeded();

        string Member(string name) => File.ReadAllText(scratch[$"constant/polyMesh/{name}"]);
        int[][] faces = [.. Regex.Matches(Member("faces"), @"[34]\(([\d ]+)\)")
            .Select(face => face.Groups[1].Value.Split(' ').Select(int.Parse).ToArray())];
        Assert.Equal(sides.Length, faces.Length);
        foreach ((int cell, int side) in sides)
        {
            Match patch = Regex.Match(Member("boundary"), $@"c{cell}s{side}\s+{{[^}}]*nFaces +1;\s+startFace +(\d+);");
            Assert.Equal(CellMeasures.AreaVector(mesh.Points, mesh.Cells.Side(cell, side, new int[4])),
                CellMeasures.AreaVector(mesh.Points, faces[int.Parse(patch.Groups[1].Value, null)]));
        }
    }

    [Fact]
    public void CgxAgreesOnTheNodesOfItsResultsAndOfAnsys()
    {
        Mesh solids = CardFixture.SideBySide(Types.Where(type => type.Dimension == 3));
        scratch.Write("given.inp", solids);
        scratch.Write("job.fbd", "read given.inp\nsend all frd\nsend all ans\nquit\n");
        Product.Execute("cgx", ["-bg", "job.fbd"], scratch.Folder).Succeeded();
        Assert.Equal(Positions(solids), Positions(scratch.Read("all.frd")));
        File.Move(scratch["all.msh"], scratch["all.cdb"]);
        Assert.Equal(Positions(solids), Positions(scratch.Read("all.cdb")));
    }

    private static IEnumerable<string> Positions(Mesh mesh, IEnumerable<int> cells = null) =>
        (cells ?? Enumerable.Range(0, mesh.Cells.Count))
        .Select(cell => $"{mesh.Cells.TypeOf(cell)} {string.Join(' ', mesh.Cells[cell].ToArray().Select(p => mesh.Points[p]))}")
        .Order(StringComparer.Ordinal);
}
