namespace MeshHub.Tests;

/// <summary>What FreeFEM and Mmg find in our Medit files, and the rarer forms of theirs.</summary>
public sealed class MeditSolverTests() : FormatFixture("medit", ".mesh")
{
    private const string Head = "MeshVersionFormatted 2\nDimension 2\n";
    private const string Triangle = Head + "Vertices\n3\n0 0 0\n1 0 0\n0 1 0\nTriangles\n1\n1 2 3 4\n";
    private static readonly Mesh Plate = Samples.Triangles(2) with { Fields = default };

    [Fact]
    public void FreeFemFindsOurRegionsAndLabels()
    {
        Scratch.Write("solid.meshb", Samples.Tetrahedra(2));
        Scratch.Write("plate.mesh", Plate.Moved(p => p with { Z = -0.0 }));
        Scratch.Write("judge.edp", """
            mesh3 S = readmesh3("solid.meshb");
            mesh P = readmesh("plate.mesh");
            cout << "found " << int3d(S, 1)(x) << " " << int2d(S, 3)(1.) << " ";
            cout << int2d(P, 2)(x) << " " << int1d(P, 3)(1.) << endl;
            """);
        Assert.Contains("found 0.125 6 0.375 4",
            Product.Execute("FreeFem++", ["-nw", "-v", "0", "-ns", "judge.edp"], Scratch.Folder).Succeeded().Output);
    }

    [Fact]
    public void AReferenceThatChangesIsNamed()
    {
        Write(Plate with { Groups = [.. Plate.Groups, new("all of it", GroupKind.Cells, Plate.Group("wall").Members)] });
        Assert.Empty(Warnings);
        Write(Plate with { Groups = [.. Plate.Groups, new("hot", GroupKind.Cells, [0])] });
        Assert.EndsWith("solvers find 'left' under 1 and 4 (its tag is 1)", Warnings);
    }

    [Theory]
    [InlineData("velocity", new double[] { 1, 2, 0 }, "1 2", "")]
    [InlineData("velocity", new double[] { 1, 2, 3 }, "3 1 1 1", "separate scalars for 'velocity'")]
    [InlineData("metric", new double[] { 2, 1, 3 }, "1 3", "")]
    [InlineData("M", new double[] { 2, 1, 3 }, "1 3", "wrote as tensors 'M'")]
    [InlineData("stress", new double[] { 1, 2, 3, 4, 5, 6 }, "6 1 1 1 1 1 1", "separate scalars")]
    [InlineData("size", new double[] { 1 }, "1 1", "")]
    [InlineData("heat", new double[] { 1 }, "1 1", "Mmg will take the field 'heat'")]
    public void AFieldInThePlaneGetsItsTypeOrAWarning(string name, double[] row, string types, string warning)
    {
        Mesh mesh = Plate.WithField(Field.Real(name, FieldLocation.Point, [.. Plate.Points.SelectMany(_ => row)], row.Length));
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.Contains($"SolAtVertices\n9\n{types}\n", File.ReadAllText(Scratch["sample.sol"]));
        Assert.Contains(warning, Warnings);
        Assert.Equal(warning == "", Warnings == "");
    }

    [Fact]
    public void ASolutionLeftFromAnEarlierMeshIsNamed()
    {
        Write(Samples.Triangles(2));
        Write(Plate);
        Assert.Contains("an older sample.sol", Warnings);
    }

    [Fact]
    public void AFileWithoutItsEndGetsAWarning()
    {
        Assert.Equal(0.5, Read(Triangle).TotalMeasure());
        Assert.Contains("no 'End'", Warnings);
        Assert.Equal(1, Read(File.ReadAllBytes(Scratch.Write("a.meshb", Plate with { Groups = default }))[..^8]).TotalMeasure());
        Assert.Contains("no 'End'", Warnings);
    }

    [Fact]
    public void CommentsAmongRowsAndValuesInTheMeshFileAreRead()
    {
        Mesh mesh = Read(Triangle.Replace("1 0 0\n", "1 0 0 # a corner\n") +
            "Identifier\n\"its Edges\"\nTime 3 SolAtVertices 3 1 1 5 6 7\nEnd\n");
        Assert.Equal([5, 6, 7], mesh.FieldNamed("solution").Last.Reals);
        Assert.EndsWith("sample.mesh: skipped Identifier, Time", Warnings);
    }

    [Fact]
    public void ADeclaredOrderOfNodesIsFollowed()
    {
        Mesh mesh = Read(Head + "Vertices 6\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n0 2 0\nTrianglesP2 1\n1 2 3 4 5 6 0\n" +
            "TrianglesP2Ordering 6\n2 0 0\n1 1 0\n0 2 0\n1 0 1\n0 1 1\n0 0 2\nEnd\n");
        Assert.Equal(["triangle6 1 3 6 2 5 4"], Cells(mesh));
    }

    [Theory]
    [InlineData("HexahedraQ2", CellShape.Hexahedron, 2)]
    [InlineData("Hexahedra", CellShape.Hexahedron, 2)]
    [InlineData("PrismsP2", CellShape.Wedge, 2)]
    [InlineData("PyramidsP3", CellShape.Pyramid, 3)]
    [InlineData("TetrahedraP4", CellShape.Tetrahedron, 4)]
    [InlineData("QuadrilateralsQ3", CellShape.Quad, 3)]
    public void OtherHighOrderCellsGoByWhereTheirNodesLie(string keyword, CellShape shape, int order)
    {
        var type = new CellType(shape, order);
        Vec3[] nodes = ReferenceCell.Nodes(type);
        new Random(order).Shuffle(nodes.AsSpan(type.CornerCount));
        Mesh mesh = Read($"MeshVersionFormatted 2\nDimension 3\nVertices {nodes.Length}\n" +
            string.Concat(nodes.Select(p => $"{(3 * p.X) + p.Y:R} {p.Y:R} {(2 * p.Z) - p.X:R} 0\n")) +
            $"{keyword} 1\n{string.Join(' ', Enumerable.Range(1, nodes.Length))} 0\nEnd\n");
        Assert.Equal(type, mesh.Cells.TypeOf(0));
        GmshJudgedTests.AssertNodesAreInPlace(mesh, mesh.Cells.Blocks[0]);
    }
}
