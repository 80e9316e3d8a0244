namespace MeshHub.Tests;

public sealed class TetGenTests() : FormatFixture("tetgen", ".node")
{
    private const string Square = "# from zero\n4 2 1 1\n0 0 0 0.5 1\n1 1 0 1.5 1\n2 1 1 2.5 0 # a corner\n3 0 1 3.5 2\n";

    // The unit cube as region 7. Its floor has the marker 1, its lid 2, and its other faces 3.
    private const string Cube = "8 3 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0 0 1\n6 1 0 1\n7 1 1 1\n8 0 1 1\n6 1\n" +
        "4 1 2 3 4 1\n4 5 6 7 8 2\n4 1 2 6 5 3\n4 2 3 7 6 3\n4 3 4 8 7 3\n4 4 1 5 8 3\n0\n1\n1 .5 .5 .5 7 -1\n";

    [Theory]
    [InlineData("-pAQa0.05", "")]
    [InlineData("-pAQza0.05o2nn", "")]
    [InlineData("-pAQfea0.05o2", "faces that lie inside the mesh")]
    public void TetGensMeshesHaveTheirRegionsMarkersAndNodes(string switches, string warning)
    {
        Scratch.Write("cube.smesh", Cube);
        Product.Execute("tetgen", [switches, "cube.smesh"], Scratch.Folder).Succeeded();
        RunResult read = Product.Host.Run(Pipeline.From(Scratch["cube.1.ele"]));
        Mesh mesh = read.Mesh;
        Assert.Contains(warning, string.Concat(read.Warnings));
        Assert.Equal([1, 1, 1, 4], ((string[])["volume_7", "surface_1", "surface_2", "surface_3"])
            .Select(name => Math.Round(mesh.GroupMeasure(mesh.Group(name)), 9)));
        Assert.All(mesh.Group("surface_2").Members, face => Assert.Equal(1, mesh.Center(face).Z));
        Assert.Equal(mesh.Cells.CountOf(2), FreeSides.Of(mesh).Count);
        Assert.All(mesh.Cells.Blocks, block => Assert.Equal(switches.Contains("o2") ? 2 : 1, block.Type.Order));
        Assert.All(mesh.Cells.Blocks, block => GmshJudgedTests.AssertNodesAreInPlace(mesh, block));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TetGenRefinesOursAndKeepsItsGroups(bool secondOrder)
    {
        Mesh mesh = Samples.Tetrahedra(2, seed: 3) with { Fields = default };
        mesh = mesh with { Groups = [.. mesh.Groups.Select(group => group with { Tag = 10 * group.Tag })] };
        Write(secondOrder ? Transfer.Apply(mesh, SecondOrder.Raise(mesh)) : mesh);
        Assert.Empty(Warnings);
        Assert.DoesNotContain("!!", Product.Execute("tetgen", ["-rCa0.005", "sample"], Scratch.Folder).Succeeded().Output);
        Mesh fine = Scratch.Read("sample.1.node");
        Assert.True(fine.Cells.CountOf(3) > 2 * mesh.Cells.CountOf(3));
        Assert.All(fine.Group("volume_10").Members, cell => Assert.True(fine.Center(cell).X < 0.5));
        MeshAssert.Close(0.5, fine.GroupMeasure(fine.Group("volume_10")));
        MeshAssert.Close(6, fine.GroupMeasure(fine.Group("surface_30")));
    }

    [Fact]
    public void EmptyingAnOlderFileIsNamedOnce()
    {
        Scratch.Write("sample.edge", "1 1\n1 1 2 5\n");
        Mesh mesh = Meshes.Of(CellShape.Triangle, [new(0, 0, 0), new(1, 0, 0), new(0, 1, 0)], 0, 1, 2);
        Assert.Equal(1, RoundTrip(mesh).Cells.Count);
        Assert.Contains("the older sample.edge is emptied", Warnings);
        Write(mesh);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void TrianglesFilesGiveGroupsFieldsAndSegments()
    {
        Scratch.Write("sample.ele", "2 3 2\n0 0 1 2 0.25 5\n1 0 2 3 0.75 6\n");
        Scratch.Write("sample.poly", "0 2 0 1\n2 1\n0 0 1 9\n1 0 2 0\n0\n");
        Mesh mesh = Read(Square);
        Assert.Equal(["triangle 1 2 3", "triangle 1 3 4", "line 1 2", "line 1 3"], Cells(mesh));
        Assert.Equal(["curve_9: 3", "surface_5: 1", "surface_6: 2", "point_1: n1 n2", "point_2: n4"], Groups(mesh));
        Assert.Equal([0.5, 1.5, 2.5, 3.5, 0.25, 0.75, double.NaN, double.NaN], mesh.Fields.SelectMany(field => field.Last.Reals));
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("5 6 4")]
    [InlineData("4 5 6")]
    public void TheFourthNodeIsOppositeTheFirstCornerUnlessItLiesElsewhere(string middles)
    {
        Scratch.Write("sample.ele", $"1 6 0\n1 1 2 3 {middles}\n");
        Mesh mesh = Read("6 2 0 0\n1 0 0\n2 2 0\n3 0 2\n4 1 0\n5 1 1\n6 0 1\n");
        Assert.Equal(["triangle6 1 2 3 4 5 6"], Cells(mesh));
        Write(mesh);
        Assert.Equal("1 6 0\n1 1 2 3 5 6 4\n", File.ReadAllText(Scratch["sample.ele"]));
    }

    [Fact]
    public void MeshioAgreesBothWays()
    {
        Mesh mesh = Samples.Tetrahedra(2, seed: 4);
        Write(mesh);
        MeshAssert.Close(0.5, Scratch.Python("""
            import meshio, numpy
            mesh = meshio.read("sample.node")
            assert numpy.allclose(mesh.point_data["tetgen:attr1"], 1 + mesh.points @ [2, -3, 5])
            corners = mesh.points[mesh.cells[0].data[mesh.cell_data["tetgen:ref2"][0] == 1]]
            meshio.write("theirs.ele", meshio.Mesh(mesh.points, mesh.cells))
            print(numpy.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6)
            """).GetDouble());
        MeshAssert.Close(1, Scratch.Read("theirs.node").TotalMeasure());
    }

    [Fact]
    public void TheFacesOfAnEarlierMeshAreNotReadWithALaterOne()
    {
        Write(Samples.Tetrahedra(2));
        Assert.Equal(1, RoundTrip(Testing.Specimens.SideBySide([CellShape.Tetrahedron])).Cells.Count);
    }

    [Theory]
    [InlineData("1 3 0\n0 1 2 4\n", "sample.ele: line 2: node 4 is not defined")]
    [InlineData("1 4 0\n0 0 1 2 3\n", "cannot have 4 nodes in dimension 2")]
    [InlineData("2 3 0\n0 0 1 2        \n1 0 2", "truncated")]
    public void BadFilesAreRefusedWithPlaceAndCause(string elements, string cause)
    {
        Scratch.Write("sample.ele", elements);
        Refuses(Square, cause);
    }
}
