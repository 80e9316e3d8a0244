using System.Text.Json;

namespace MeshHub.Tests;

public sealed class MeditTests : IDisposable
{
    private const string Square = """
        # a comment
        MeshVersionFormatted 1
        Dimension
        2
        Triangles 2
        1 2 3 7
        1 3 4 0
        Vertices
        4
        0 0 1
        1.0D0 0 1
        1 1 0
        0 1 2
        Edges
        2
        1 2 7
        2 3 -1
        Normals
        1
        0 1
        Ridges 1 2
        Corners 2 1 4
        End

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ReferencesAndMarksAreGroupsAndComeBack()
    {
        RunResult result = Product.Host.Run(Pipeline.From(scratch.Write("square.mesh", Square)));
        Mesh mesh = result.Mesh;
        Assert.EndsWith("skipped Normals", Assert.Single(result.Warnings));
        Assert.Equal(["curve_7: 2", "curve_-1: 3", "surface_7: 0", "Ridges: 3", "Corners: 0 3"],
            mesh.Groups.Select(group => $"{group.Label}: {string.Join(' ', group.Members)}"));
        Assert.Equal([1, 1, 0, 2], mesh.FieldNamed("medit:ref").Last.Integers);
        FileChecks.AssertSameContent(mesh, Product.Host.Read(scratch.Write("again.meshb", mesh)));
        Assert.False(File.Exists(scratch["again.solb"]));
    }

    [Theory]
    [InlineData("rich.mesh", "rich.sol")]
    [InlineData("rich.meshb", "rich.solb")]
    [InlineData("rich.mesh.gz", "rich.sol")]
    public void OverlappingGroupsAndFieldsComeBack(string name, string solution)
    {
        Mesh mesh = Rich();
        Assert.DoesNotContain(Product.Host.Write(mesh, scratch[name]), warning => warning.Contains("dropped"));
        FileChecks.AssertSameContent(mesh, scratch.Read(name));
        FileChecks.AssertSameContent(mesh, scratch.Read(solution));
    }

    [Theory]
    [InlineData("large.mesh")]
    [InlineData("large.meshb")]
    public void LargeMeshesComeBack(string name)
    {
        Mesh mesh = GmshTests.Large.Value, read = Product.Host.Read(scratch.Write(name, mesh));
        Assert.True(mesh.Points.Span.SequenceEqual(read.Points) &&
            mesh.Cells.Blocks[0].Nodes.Span.SequenceEqual(read.Cells.Blocks[0].Nodes));
        Assert.True(mesh.Groups[1].Members.Span.SequenceEqual(read.Groups[1].Members));
    }

    [Fact]
    public void BigEndianFilesOfVersion1AreReadPastAnUnknownSection()
    {
        static int Real(float value) => BitConverter.SingleToInt32Bits(value);
        int[] words =
        [
            1, 1, 3, 20, 2,
            4, 56, 2, Real(0), Real(0), 0, Real(3), Real(4), 0,
            77, 68, 5,
            5, 92, 1, 1, 2, 9,
            54, 0,
        ];
        File.WriteAllBytes(scratch["old.meshb"], [.. words.SelectMany(word => Enumerable.Reverse(BitConverter.GetBytes(word)))]);
        RunResult result = Product.Host.Run(Pipeline.From(scratch["old.meshb"]));
        Assert.Equal((5, "curve_9"), (result.Mesh.TotalMeasure(), result.Mesh.Groups.Single().Label));
        Assert.EndsWith("skipped keyword 77", Assert.Single(result.Warnings));
    }

    [Fact]
    public void ASolversSolutionIsReadAndAStaleOneIsSkipped()
    {
        scratch.Write("square.mesh", Square);
        scratch.Write("square.sol", "MeshVersionFormatted 2\nDimension 2\nSolAtVertices\n4\n2 1 2\n1 0 1\n2 0 2\n3 0 3\n4 0 4\n" +
            "SolAtTriangles\n2\n1 3\n1 2 3\n4 5 6\nEnd\n");
        Mesh mesh = scratch.Read("square.mesh");
        Assert.Equal([1, 2, 3, 4], mesh.FieldNamed("solution").Last.Reals);
        Assert.Equal([0, 1, 0, 2, 0, 3, 0, 4], mesh.FieldNamed("solution_2").Last.Reals);
        Assert.Equal([1, 2, 3, 4, 5, 6, double.NaN], mesh.Fields.Single(field =>
            field.Location == FieldLocation.Cell).Last.Reals.Take(7));

        scratch.Write("square.sol", "MeshVersionFormatted 2\nDimension 2\nSolAtVertices\n1\n1 1\n5\nEnd\n");
        Assert.Contains(Product.Host.Run(Pipeline.From(scratch["square.mesh"])).Warnings, warning =>
            warning.Contains("has 1 rows"));
        Assert.Throws<MeshHubException>(() => scratch.Read("square.sol"));
    }

    [Fact]
    public void SymmetricTensorsAreTranslatedBothWays()
    {
        scratch.Write("one.mesh", "MeshVersionFormatted 2\nDimension 3\nVertices\n4\n0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n" +
            "Tetrahedra\n1\n1 2 3 4 0\nEnd\n");
        scratch.Write("one.sol", "MeshVersionFormatted 2\nDimension 3\nSolAtTetrahedra\n1\n2 1 3\n7 11 12 22 13 23 33\nEnd\n");
        Mesh mesh = scratch.Read("one.mesh");
        Assert.Equal([11, 22, 33, 12, 23, 13], mesh.FieldNamed("solution_2").Last.Reals);
        scratch.Write("again.mesh", mesh);
        Assert.Contains("7 11 12 22 13 23 33", File.ReadAllText(scratch["again.sol"]));
    }

    [Fact]
    public void GmshAndMeshioAgreeWithUsBothWays()
    {
        Mesh mesh = Samples.Tetrahedra(2, seed: 4);
        scratch.Write("ours.mesh", mesh);
        scratch.Write("ours.meshb", mesh);
        scratch.Write("flat.mesh", Samples.Quads(2));
        JsonElement found = scratch.Python(GmshJudgedTests.Gmsh + """
            import meshio
            def left(points, tets, refs):
                corners = points[tets[refs == 1]]
                return np.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6
            read = [meshio.read(name) for name in ("ours.mesh", "ours.meshb")]
            result = [left(m.points, m.get_cells_type("tetra"), m.get_cell_data("medit:ref", "tetra")) for m in read]
            meshio.write("meshio.mesh", read[0])
            meshio.write("meshio.meshb", read[0])
            gmsh.open("ours.mesh")
            tags, xyz, _ = mesh.getNodes()
            tets = mesh.getElementsByType(4, 1)[1].astype(int).reshape(-1, 4) - 1
            result.append(left(xyz.reshape(-1, 3)[np.argsort(tags)], tets, np.ones(len(tets))))
            mesh.setOrder(2)
            gmsh.write("second.mesh")
            gmsh.clear()
            gmsh.open("flat.mesh")
            result.append(len(mesh.getElementsByType(3)[0]) / 8)
            print(json.dumps(result))
            """);
        Assert.All(found.EnumerateArray(), half => MeshAssert.Close(0.5, half.GetDouble()));
        Assert.All((string[])["meshio.mesh", "meshio.meshb"], name =>
        {
            Mesh read = scratch.Read(name);
            MeshAssert.SameCells(mesh, read);
            Assert.Equal(mesh.Groups[1].Members, read.GroupsNamed("volume_2")[0].Members);
        });
        Mesh second = scratch.Read("second.mesh");
        Assert.Equal(["triangle6", "tetrahedron10"], second.Cells.Blocks.Select(block => $"{block.Type}"));
        Assert.All(second.Cells.Blocks, block => GmshJudgedTests.AssertNodesAreInPlace(second, block));
    }

    [Theory]
    [InlineData("MeshVersionFormatted 2\nVertices 1\n0 0 0\n", "line 2: 'Dimension' must come before")]
    [InlineData("MeshVersionFormatted 2\nDimension 2\nVertices 1\n0 0 0\nEdges 2\n1 1 0\n1 2 0\n",
        "line 7: 'Edges' refers to vertex 2")]
    [InlineData("MeshVersionFormatted 2\nDimension 3\nVertices 900000000\n0 0 0 0\n", "truncated")]
    [InlineData("MeshVersionFormatted 2\nDimension 3\nPolyhedra 0\n", "'Polyhedra' are not supported")]
    public void BadFilesAreRefusedWithPlaceAndCause(string text, string cause) => scratch.AssertRefused("bad.mesh", text, cause);

    [Fact]
    public void DamagedFilesGiveAnErrorForUsers() => Assert.All((string[])["a.mesh", "b.meshb"], name =>
    {
        scratch.Write(name, Rich());
        FileChecks.AssertDamageIsReported(scratch[name.Replace("mesh", "sol")], rounds: 60);
        FileChecks.AssertDamageIsReported(scratch[name]);
    });

    private static Mesh Rich()
    {
        Mesh mesh = GmshTests.WithOverlapAndLink(Samples.Tetrahedra(2, seed: 2).Shuffled(3));
        double[] Reals(int count) => [.. Enumerable.Range(0, count).Select(i => 1.0 / (i + 3))];
        return mesh with
        {
            Periodic = default,
            CellEntities = default,
            Groups = [.. mesh.Groups, new("say \"hi\"\n#", GroupKind.Points, [1, 4]), new("more", GroupKind.Points, [4, 5]),
                new("empty", GroupKind.Cells, []), new("all", GroupKind.Cells, Arrays.Sequence(mesh.Cells.Count))],
            Fields = [.. mesh.Fields, Field.Real("flow rate", FieldLocation.Point, Reals(3 * mesh.Points.Length), 3),
                Field.Real("pair", FieldLocation.Cell, Reals(2 * mesh.Cells.Count), 2) with { Rule = TransferRule.Extensive }],
        };
    }
}
