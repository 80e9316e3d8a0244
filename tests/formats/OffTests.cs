namespace MeshHub.Tests;

public sealed class OffTests() : FormatFixture("off", ".off")
{
    [Theory]
    [InlineData("OFF\n3 1 0\n0 0 0\n2 0 0\n0 2 0\n3 0 1 2\n")]
    [InlineData("# made by hand\nOFF3 1 0\n0 0 0\n2 0 0 # a corner\n\n0 2 0\n3 0 1 2 # a face")]
    [InlineData("3 1\n0 0 0 2 0 0\n0 2 0 3\n0 1 2\n")]
    [InlineData("nOFF\n2\n3 1 3\n0 0\n2 0\n0 2\n3 0 1 2\n")]
    [InlineData("4OFF 3 1 0\n0 0 0 1\n4 0 0 2\n0 1 0 0.5\n3 0 1 2\n")]
    public void EveryLayoutGivesTheSameTriangle(string text)
    {
        Mesh mesh = Read(text);
        Assert.Equal(["triangle 1 2 3"], Cells(mesh));
        Assert.Equal([new(0, 0, 0), new(2, 0, 0), new Vec3(0, 2, 0)], mesh.Points);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void NormalsColoursAndUvsAreFieldsAndComeBack()
    {
        const string Text =
            "STCNOFF\n3 2 0\n0 0 0 0 0 1 255 0 0 255 0 0\n1 0 0 0 0 1 0 128 0 255 1 0\n0 1 0 0 0 1 0 0 9 255 0 1\n" +
            "3 0 1 2 1.0 0.5 0.0\n3 0 2 1\n";
        Mesh mesh = Read(Text);
        Assert.Equal(["normal Float64 3", "color UInt8 4", "uv Float64 2", "color Float64 3"],
            mesh.Fields.Select(field => $"{field.Name} {field.Type} {field.Components}"));
        Assert.Equal([1, 0.5, 0, double.NaN, double.NaN, double.NaN], mesh.Fields[3].Last.Reals);
        Assert.Equal((Text, ""), (Write(mesh), Warnings));
        SurvivesDamage(Text);
    }

    [Fact]
    public void ValuesThatTheKeywordDoesNotDeclareAreSkipped()
    {
        Assert.Equal(2, Read("OFF\n3 1 0\n0 0 0 9 9 9\n2 0 0 9 9 9\n0 2 0 9 9 9\n3 0 1 2\n3 0 2 1\n").TotalMeasure());
        Assert.Matches("(?s)does not declare, on 3 lines.*after the last of the 1 faces", Warnings);
    }

    [Fact]
    public void BinaryFilesAreBigEndian()
    {
        int two = BitConverter.SingleToInt32Bits(2);
        int[] words = [3, 1, 0, 0, 0, 0, two, 0, 0, 0, two, 0, 3, 0, 1, 2, 0];
        Assert.Equal(2, Read([.. "OFF BINARY\n"u8, .. words.SelectMany(word => Enumerable.Reverse(BitConverter.GetBytes(word)))])
            .TotalMeasure());
    }

    [Fact]
    public void MeshioFindsTheOutwardBoundaryOfSolidsAndWeReadItsFile()
    {
        Write(Samples.Tetrahedra(2, seed: 1));
        MeshAssert.Close(1, Scratch.Python("""
            import meshio, numpy
            mesh = meshio.read("sample.off")
            meshio.write("theirs.off", mesh)
            print(numpy.linalg.det(mesh.points[mesh.cells[0].data]).sum() / 6)
            """).GetDouble());
        MeshAssert.SameCells(Scratch.Read("sample.off"), Scratch.Read("theirs.off"));
    }

    [Theory]
    [InlineData("junk\n", "line 1: expected the keyword OFF")]
    [InlineData("OFF\n3 1 0\n0 0 0\n2 0 0\n0 2 0\n3 1 2 3\n", "line 6: vertex 3 is not defined")]
    [InlineData("OFF\n3 2 0\n0 0 0\n2 0 0\n0 2 0\n3 0 1 2\n", "truncated")]
    public void BadFilesAreRefusedWithPlaceAndCause(string text, string cause) => Refuses(text, cause);
}
