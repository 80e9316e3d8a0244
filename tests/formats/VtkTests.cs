using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class VtkTests : IDisposable
{
    private const string Square =
        "# vtk DataFile Version 2.0\ntitle\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 1 1 0\n";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.vtu")]
    [InlineData("a.vtk")]
    [InlineData("a.xdmf")]
    public void MshComesBackByteForByte(string between)
    {
        foreach (Specimen specimen in Specimens.Rich(new([], 0)).Take(2))
        {
            scratch.Write("first.msh", specimen.Mesh);
            scratch.Write("direct.msh", scratch.Read("first.msh"));
            Assert.DoesNotContain(Product.Host.Write(scratch.Read("first.msh"), scratch[between]),
                warning => warning.Contains("dropped"));
            scratch.Write("back.msh", scratch.Read(between));
            Assert.Equal(File.ReadAllText(scratch["direct.msh"]), File.ReadAllText(scratch["back.msh"]));
        }
    }

    [Theory]
    [InlineData("a.vtu", "binary")]
    [InlineData("a.vtu", "compress")]
    [InlineData("a.vtu", "ascii")]
    [InlineData("a.vtk", "binary")]
    [InlineData("a.vtk", "ascii")]
    [InlineData("a.xdmf", "binary")]
    [InlineData("a.xdmf", "compress")]
    public void ArraysOfManyPiecesComeBack(string name, string encoding)
    {
        Mesh mesh = Samples.Tetrahedra(23, seed: 5);
        Mesh back = Product.Host.Read(scratch.Write(name, mesh, (encoding, true)));
        Assert.True(mesh.Points.Span.SequenceEqual(back.Points));
        Assert.All(mesh.Cells.Blocks, (block, b) => Assert.True(block.Nodes.Span.SequenceEqual(back.Cells.Blocks[b].Nodes)));
        Assert.All(mesh.Groups, (group, g) => Assert.True(group.Members.Span.SequenceEqual(back.Groups[g].Members)));
        Assert.True(mesh.FieldNamed("material").Last.Integers.Span.SequenceEqual(back.FieldNamed("material").Last.Integers));
    }

    [Theory]
    [InlineData("a.vtu")]
    [InlineData("a.vtk")]
    [InlineData("a.xdmf")]
    public void ValuesOnTheNodesOfAPolyhedronStayOnTheirPoints(string name)
    {
        Mesh mesh = Specimens.SideBySide([CellShape.Line, CellShape.Polyhedron, CellShape.Quad]);
        static double[] Values(Mesh mesh) =>
            [.. mesh.Cells.Blocks.SelectMany(block => block.Nodes).Select(node => Samples.Linear(mesh.Points[node]))];
        Mesh back = Product.Host.Read(scratch.Write(name, mesh.WithField(Field.Real("f", FieldLocation.CellNode, Values(mesh)))));
        Assert.Equal(Values(back), back.FieldNamed("f").Last.Reals.ToArray());
    }

    [Fact]
    public void PiecesAreJoinedOnTheirGlobalIds()
    {
        Mesh whole = WithGlobalIds(Samples.Tetrahedra(3, seed: 2).WithSideGroup());
        for (int piece = 0; piece < 3; piece++)
        {
            bool[] own = [.. Enumerable.Range(0, whole.Cells.Count)
                .Select(cell => piece < 2 && whole.Center(cell).Y < 0.4 == (piece == 1))];
            scratch.Write($"p{piece}.vtu", Transfer.Apply(whole, Subset.Of(whole, own)));
        }
        scratch.Write("all.pvtu", """
            <VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>
            <Piece Source="p0.vtu"/><Piece Source="p1.vtu"/><Piece Source="p2.vtu"/>
            </PUnstructuredGrid></VTKFile>
            """);
        Rounds.AssertIdentical(whole, scratch.Read("all.pvtu"));
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(
            Product.Host, "pvtu", [scratch["all.pvtu"], scratch["p0.vtu"], scratch["p1.vtu"], scratch["p2.vtu"]],
                EveryFormatTests.Cases(100)));
    }

    [Fact]
    public void MissingValuesMakeALegacyFileBinary()
    {
        Mesh mesh = Samples.Triangles(2).Stage("field", ("name", "f"), ("value", "x"), ("where", "x < 0.5"));

        Assert.Equal("BINARY", File.ReadLines(scratch.Write("a.vtk", mesh)).ElementAt(2));
        RunResult text = Product.Host.Run(Pipeline.From(mesh).Write(scratch["a.vtk"], ("ascii", true)));
        Assert.Contains("VTK stops reading", Assert.Single(text.Warnings));
    }

    [Fact]
    public void IdsThatRepeatAreNotGlobalIds()
    {
        Mesh marked = WithGlobalIds(Samples.Tetrahedra(2));
        Field Copied(Field field) => field.IsInteger ? field with { Rule = TransferRule.Label } : field;
        Mesh refined = (marked with { Fields = [.. marked.Fields.Select(Copied)] }).Stage("refine");
        scratch.Write("fine.pvtu", refined, ("ascii", true));

        Assert.DoesNotContain("GlobalIds=", File.ReadAllText(scratch["fine_0.vtu"]));
        MeshAssert.SameCells(refined, scratch.Read("fine.pvtu"));
    }

    [Fact]
    public void PolygonalDataIsNumberedAsVtkDoesAndSplitIntoCells()
    {
        Mesh mesh = Product.Host.Read(scratch.Write("a.vtk", Square + """
            triangle_strips 1 5
            4 0 1 2 3
            LINES 1 4
            3 0 1 3
            CELL_DATA 2
            SCALARS id int
            10 20
            COLOR_SCALARS grey 1
            0 1
            """));
        Assert.Equal([0, 1, 1, 3, 0, 1, 2, 2, 1, 3], mesh.Cells.Blocks.SelectMany(block => block.Nodes));
        Assert.Equal([10, 10, 20, 20], mesh.FieldNamed("id").Last.Integers);
        Assert.Equal([0, 0, 255, 255], mesh.FieldNamed("grey").Last.Integers);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    public void ALongMayHaveFourBytesOrEight(int size)
    {
        byte[] Long(byte value) => [.. new byte[size - 1], value];
        File.WriteAllBytes(scratch["a.vtk"],
        [
            .. "# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\n"u8,
            .. "POINT_DATA 2\nSCALARS n long\nLOOKUP_TABLE t\n"u8,
            .. Long(10), .. Long(3), .. "\nCELL_DATA 1\nSCALARS c char\n\n"u8,
        ]);
        Assert.Equal([10, 3, 10], scratch.Read("a.vtk").Fields.SelectMany(field => field.Last.Integers));
    }

    [Theory]
    [InlineData(Square + "POLYGONS 1 4\n3 0 1 9", "cell 0 refers to point 9")]
    [InlineData(Square + "POLYGONS 2 4\n3 0 1 2", "line 7: cell 1 does not fit")]
    [InlineData(Square + "POLYGONS 1 2000000000\n3 0 1 2", "2000000000 values")]
    [InlineData("# vtk DataFile Version 3.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 900 900 900", "too large")]
    [InlineData("<!DOCTYPE a [<!ENTITY b \"c\">]><VTKFile>&b;</VTKFile>", "entities")]
    [InlineData("<VTKFile type=\"vtkMultiBlockDataSet\"/>", "holds no mesh")]
    public void BadFilesNameTheirFault(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => Product.Host.Read(scratch.Write("a.vtk", text))).Message);

    internal static Mesh WithGlobalIds(Mesh mesh) => mesh
        .WithField(Field.Labels("GlobalNodeIds", FieldLocation.Point,
            [.. Enumerable.Range(0, mesh.Points.Length).Select(i => 3L * i)]))
        .WithField(Field.Labels("GlobalCellIds", FieldLocation.Cell,
            [.. Enumerable.Range(0, mesh.Cells.Count).Select(i => (1L << 40) + i)]));
}
