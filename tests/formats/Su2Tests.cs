using System.Text.Json;

namespace MeshHub.Tests;

public sealed class Su2Tests : IDisposable
{
    private const string Zone = "NDIME=2\n% a comment\nNPOIN= 3 3\n0 0 0\n1\t0\t1\n0 1\nNELEM = 1\n5 0 1 2 0\n" +
        "NMARK= 2\nMARKER_TAG= wall\nMARKER_ELEMS= 2\n3 0 1\n3 1 2\nMARKER_TAG= floor\nMARKER_ELEMS= 1\n3 0 1\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ZonesAndMarkersAreGroups()
    {
        string text = $"NZONE= 2\nIZONE= 1\n{Zone}FFD_NBOX= 1\n0 0 0\nIZONE= 2\n{Zone}";
        RunResult result = Product.Host.Run(Pipeline.From(scratch.Write("zones.su2", text)));
        Assert.EndsWith("skipped FFD_NBOX", Assert.Single(result.Warnings));
        Assert.Equal(["wall: 2 3 4 5", "floor: 2 4", "zone_1: 0", "zone_2: 1"],
            result.Mesh.Groups.Select(group => $"{group.Label}: {string.Join(' ', group.Members)}"));
        Assert.Equal([3, 4, 5], result.Mesh.Cells[1].ToArray());
    }

    [Fact]
    public void NamesTagsAndGroupsOfElementsComeBack() =>
        Assert.All((Mesh[])[Samples.Hexahedra(2, 1), Samples.Triangles(4, 2)], sample =>
    {
        int[] faces = sample.Cells.OfDimension(sample.Dimension - 1);
        Mesh mesh = sample with
        {
            Fields = default,
            Groups = [sample.Groups[0], new("in let=%\n", GroupKind.Cells, faces[..3]),
                new("mixed", GroupKind.Cells, [1, faces[2]])],
        };
        Assert.Collection(Product.Host.Write(mesh, scratch["a.su2"]),
            warning => Assert.EndsWith("get the marker 'unmarked'", warning),
            warning => Assert.EndsWith("'in let=% ' as 'in_let_%_'", warning),
            warning => Assert.EndsWith("only MeshHub reads back 'left', 'mixed'", warning));
        FileChecks.AssertSameContent(mesh, scratch.Read("a.su2"));
    });

    [Theory]
    [InlineData("0 1 2 3 4 5")]
    [InlineData("0 2 1 3 5 4")]
    public void WedgesAreReadEitherWayRoundAndWrittenInVtksOrder(string nodes)
    {
        scratch.Write("wedge.su2",
            $"NDIME= 3\nNELEM= 1\n13 {nodes}\nNPOIN= 6\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 1\n0 1 1\nNMARK= 0\n");
        Mesh mesh = scratch.Read("wedge.su2");
        Assert.Equal(0.5, mesh.Measure(0), 1e-12);
        Assert.Contains("13 0 2 1 3 5 4 0\n", File.ReadAllText(scratch.Write("again.su2", mesh)));
    }

    [Fact]
    public void MeshioReadsOursAndWeReadGmshs()
    {
        JsonElement found = scratch.Python(GmshJudgedTests.Gmsh + """
            import meshio
            ours = meshio.read("ours.su2")
            tets = ours.points[ours.get_cells_type("tetra")]
            model.occ.addRectangle(0, 0, 0, 1, 1)
            model.occ.extrude([(2, 1)], 0, 0, 2, [2], recombine=True)
            model.occ.synchronize()
            model.addPhysicalGroup(3, [1])
            model.setPhysicalName(2, model.addPhysicalGroup(2, [1, 2]), "inlet")
            mesh.generate(3)
            gmsh.write("gmsh.su2")
            print(json.dumps([np.linalg.det(tets[:, 1:] - tets[:, :1]).sum() / 6, len(ours.get_cells_type("triangle"))]))
            """, scratch.Write("ours.su2", Samples.Tetrahedra(2, seed: 4)));
        MeshAssert.Close(1, found[0].GetDouble());
        Assert.Equal(48, found[1].GetInt32());
        Mesh mesh = scratch.Read("gmsh.su2");
        MeshAssert.Valid(mesh);
        MeshAssert.Close(2, mesh.TotalMeasure());
        MeshAssert.Close(3, mesh.GroupMeasure(mesh.GroupsNamed("inlet")[0]));
    }

    [Theory]
    [InlineData("NDIME= 2\nNELEM= 1\n5 1 2 3\nNPOIN= 3\n0 0\n1 0\n0 1\n", "line 3: point 3 is not defined")]
    [InlineData("NDIME= 3\nNPOIN= 2\n0 0\n1 0 0\n", "line 3: expected 3 coordinates")]
    [InlineData("NDIME= 2\nNELEM= 1\n22 0 1 2 3 4 5\n", "line 3: element type 22")]
    [InlineData("NDIME= 2\nNELEM= 2000000000\n5 0 1 2\n", "truncated")]
    public void BadFilesAreRefusedWithPlaceAndCause(string text, string cause) => scratch.AssertRefused("bad.su2", text, cause);

    [Fact]
    public void DamagedFilesGiveAnErrorForUsers() =>
        FileChecks.AssertDamageIsReported(scratch.Write("a.su2", Samples.Hexahedra(2)));
}
