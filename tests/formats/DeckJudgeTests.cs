using System.Text.Json;

namespace MeshHub.Tests;

/// <summary>Gmsh, VTK and meshio read our OBJ, STL, PLY, Abaqus and Nastran files, and we read theirs.</summary>
public sealed class DeckJudgeTests(DeckJudgeTests.Verdicts verdicts) : IClassFixture<DeckJudgeTests.Verdicts>
{
    private static readonly CellType[] Linear =
        [CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Tetrahedron, CellShape.Wedge, CellShape.Hexahedron];

    private static readonly CellType[] Common =
        [.. Linear, .. Linear[1..].Select(type => new CellType(type.Shape, 2, Serendipity: !type.IsSimplex))];

    private static readonly Mesh Square = Samples.Triangles(4);

    private static readonly Dictionary<string, Mesh> Meshes = new()
    {
        ["nastran"] = SideBySide([.. Common, CellShape.Pyramid]),
        ["abaqus"] = SideBySide([.. Common, new(CellShape.Line, 2), new(CellShape.Quad, 2), new(CellShape.Hexahedron, 2)]),
        ["plain"] = SideBySide([.. Common.Where(type => type.NodeCount != 15)]),
        ["block"] = Samples.Tetrahedra(2),
        ["sheet"] = Transfer.Apply(Square, Subset.Of(Square, Arrays.FlagsOf(Square.Groups[0].Members, Square.Cells.Count))),
    };

    /// <summary>Each file in the name of its mesh, with the programs that it went through.</summary>
    public static TheoryData<string> Exchanged =>
    [
        "nastran-small.bdf.gmsh.msh", "nastran-large.bdf.gmsh.msh", "nastran-free.bdf.gmsh.msh",
        "nastran.msh.gmsh0.bdf", "nastran.msh.gmsh1.bdf", "nastran.msh.gmsh2.bdf", "abaqus.msh.gmsh.inp",
        "plain-small.bdf.meshio.vtu", "plain-large.bdf.meshio.vtu", "plain-free.bdf.meshio.vtu", "plain.inp.meshio.vtu",
        "block.vtu.meshio.inp", "block.vtu.meshio.bdf",
        "sheet.obj.meshio.vtu", "sheet.stl.meshio.vtu", "sheet-binary.stl.meshio.vtu", "sheet.ply.meshio.vtu",
        "sheet.obj.vtk.vtp", "sheet.stl.vtk.vtp", "sheet-binary.stl.vtk.vtp", "sheet.ply.vtk.vtp", "sheet-binary.ply.vtk.vtp",
        "sheet.stl.gmsh.msh", "sheet-binary.stl.gmsh.msh", "sheet.ply.gmsh.msh",
        "sheet.vtu.meshio.obj", "sheet.vtu.meshio.stl", "sheet.vtu.meshio.ply", "sheet.msh.gmsh.stl",
        "sheet.obj.vtk.obj", "sheet.obj.vtk.stl", "sheet.obj.vtk.ply",
    ];

    [Theory]
    [MemberData(nameof(Exchanged))]
    public void EveryCellKeepsItsNodesInOrder(string file) =>
        Assert.Equal(Shapes(Meshes[file.Split('.', '-')[0]]), Shapes(verdicts.Scratch.Read(file)));

    [Fact]
    public void GroupsAreFound()
    {
        const string Tags = "[[2,3,48],[3,1,24],[3,2,24]]";
        Assert.Equal("""{"left":24,"right":24,"wall":48}""", verdicts.Found.GetProperty("meshio sets").GetRawText());
        Assert.Equal(Tags, verdicts.Found.GetProperty("gmsh properties").GetRawText());
        Assert.Equal(
            [("left", 24), ("right", 24), ("wall", 48)],
            verdicts.Scratch.Read("block.msh.gmsh.inp").Groups
                .Where(group => group.Kind == GroupKind.Cells && group.Name is "left" or "right" or "wall")
                .Select(group => (group.Name, group.Members.Length)).Order());
    }

    [Fact]
    public void FieldsAreFound()
    {
        Mesh mesh = verdicts.Scratch.Read("sheet.ply.meshio.vtu");
        Assert.Equal(mesh.Points.Select(Samples.Linear), mesh.FieldNamed("linear").Last.Reals);
        Assert.All(mesh.FieldNamed("material").Last.Integers, material => Assert.Equal(7, material));
    }

    // Positions are exact in every format, however few digits it has.
    private static Mesh SideBySide(CellType[] types)
    {
        var builder = new MeshBuilder();
        foreach ((int i, CellType type) in types.Index())
            builder.Cells.Add(
                type, [.. ReferenceCell.Nodes(type).Select(node => builder.AddPoint(node + new Vec3(2 * i, 0, 0)))]);

        // Gmsh writes one element type for each shape of an entity.
        return builder.Build() with { CellEntities = Arrays.Sequence(types.Length, 1) };
    }

    private static IEnumerable<string> Shapes(Mesh mesh) => Enumerable.Range(0, mesh.Cells.Count)
        .Select(
            cell => $"{mesh.Cells.TypeOf(cell)} {string.Concat(mesh.Cells[cell].ToArray().Select(node => mesh.Points[node]))}")
        .Order(StringComparer.Ordinal);

    /// <summary>Writes our files, and has one Python process make every other from the file that its name starts with.</summary>
    public sealed class Verdicts : IDisposable
    {
        private const string Script = """
            import collections, json, sys
            import gmsh, meshio
            from vtkmodules import vtkIOGeometry as io, vtkIOPLY as ply, vtkIOXML as xml
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.option.setNumber("Mesh.SaveAll", 1)
            for target in sys.argv[1:]:
                source, program, kind = target.rsplit(".", 2)
                if program == "meshio":
                    mesh = meshio.read(source)
                    if not source.endswith("ply"):
                        mesh = meshio.Mesh(mesh.points, mesh.cells)
                    mesh.write(target)
                elif program == "vtk":
                    reader = {"obj": io.vtkOBJReader, "stl": io.vtkSTLReader, "ply": ply.vtkPLYReader}[source[-3:]]()
                    writer = {"obj": io.vtkOBJWriter, "stl": io.vtkSTLWriter, "ply": ply.vtkPLYWriter,
                              "vtp": xml.vtkXMLPolyDataWriter}[kind]()
                    reader.SetFileName(source)
                    writer.SetInputConnection(reader.GetOutputPort())
                    writer.SetFileName(target)
                    writer.Write()
                else:
                    gmsh.clear()
                    gmsh.merge(source)
                    gmsh.option.setNumber("Mesh.BdfFieldFormat", int(program[4:] or 1))
                    gmsh.write(target)
            gmsh.clear()
            gmsh.merge("block-large.bdf")
            print(json.dumps({
                "meshio sets": {name: sum(map(len, blocks)) for name, blocks in meshio.read("block.inp").cell_sets.items()},
                "gmsh properties": sorted(
                    [d, t, len(gmsh.model.mesh.getElements(d, t)[1][0])] for d, t in gmsh.model.getEntities()),
            }, separators=(",", ":")))
            """;

        public Verdicts()
        {
            string[] targets = [.. Exchanged, "block.msh.gmsh.inp"];
            foreach (string source in targets.Select(name => string.Join('.', name.Split('.')[..2]))
                .Union(["block.inp", "block-large.bdf"]))
            {
                string[] words = Path.GetFileNameWithoutExtension(source).Split('-');
                Scratch.Write(source, Meshes[words[0]], words switch
                {
                    [_, "binary"] => [("binary", true)],
                    [_, var layout] => [("nastran-field", layout)],
                    _ => [],
                });
            }
            Found = Scratch.Python(Script, targets);
        }

        public Scratch Scratch { get; } = new();

        public JsonElement Found { get; }

        public void Dispose() => Scratch.Dispose();
    }
}
