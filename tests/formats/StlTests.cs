using System.Text;

namespace MeshHub.Tests;

public sealed class StlTests() : FormatFixture("stl", ".stl")
{
    private const string Lower = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nendloop\nendfacet\n";
    private const string Upper =
        "FACET NORMAL 1.#QNAN 0 0\nOUTER LOOP\nVERTEX -0 0 0\nVERTEX 1 1 0\nVERTEX 0 1 0\nENDLOOP\nENDFACET\n";

    [Fact]
    public void SolidsAreGroupsAndEqualCornersArePoints()
    {
        Mesh mesh = Read($"solid\tlower half\n{Lower}endsolid\nSOLID Upper\n{Upper}ENDSOLID Upper\n");
        Assert.Equal(["triangle 1 2 3", "triangle 1 3 4"], Cells(mesh));
        Assert.Equal(["lower half: 1", "Upper: 2"], Groups(mesh));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void AFileOnOneLineIsRead() =>
        Assert.Equal(
            ["part: 1 2"], Groups(Read($"solid part {Lower}{Lower.Replace("1 0 0", "2 0 0")}endsolid".Replace('\n', ' '))));

    [Fact]
    public void ABinaryHeaderMayBeginWithSolid() =>
        Assert.Equal(["triangle 1 2 3", "triangle 2 4 5"], Cells(Read(Binary("solid by a CAD program", 2, 0, 0))));

    [Fact]
    public void ACountThatWasNeverFilledInIsTakenFromTheLength()
    {
        Assert.Equal(2, Read(Binary("pipe", 0, 0, 0)).Cells.Count);
        Assert.Contains("announces no facets", Warnings);
    }

    [Theory]
    [InlineData("COLOR=\u0001\u0002\u0003", 0x001F, 0x8000, new double[] { 255, 0, 0, 1, 2, 3 })]
    [InlineData("VisCAM", 0x801F, 0xFC00, new double[] { 0, 0, 255, 255, 0, 0 })]
    public void BothColourConventionsAreRead(string header, ushort first, ushort second, double[] expected) =>
        Assert.Equal(expected, Values(Read(Binary(header, 2, first, second)), "color", FieldLocation.Cell));

    [Fact]
    public void ATruncatedBinaryFileIsRefused() =>
        Assert.Contains("truncated", Assert.Throws<MeshHubException>(() => Read(Binary("solid", 2, 0, 0)[..150])).Message);

    [Fact]
    public void ATruncatedTextFileIsRefusedOrNamed()
    {
        Refuses("solid\n" + Lower[..50], "line 5", "truncated");
        Read("solid\n" + Lower);
        Assert.Contains("truncated", Warnings);
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("binary")]
    public void ALongFileWeldsToTheSameMesh(string encoding)
    {
        Mesh mesh = Samples.Triangles(64) with { Groups = default }, read = RoundTrip(mesh, (encoding, true));
        Assert.Equal(mesh.Points.Length, read.Points.Length);
        Assert.Equal(
            mesh.Cells.Blocks[0].Nodes.Select(p => mesh.Points[p]), read.Cells.Blocks[0].Nodes.Select(p => read.Points[p]));
    }

    [Fact]
    public void BinaryNamesWhatItLoses()
    {
        Write(Samples.Triangles(3), ("binary", true));
        Assert.Contains("single precision", Warnings);
        Assert.Contains("'left'", Warnings);
    }

    [Fact]
    public void FansAndCracksThatCloseAreNamed()
    {
        Mesh mesh = Read("solid\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nvertex 0 1 0\nendfacet\nendsolid\n");
        Assert.Contains("cut 1 facets", Warnings);
        Write(Meshes.Together(mesh, mesh.Moved(p => p + new Vec3(1, 0, 0))));
        Assert.Contains("2 points lie exactly on others", Warnings);
    }

    private static byte[] Binary(string header, int announced, params ushort[] attributes) =>
    [
        .. Encoding.ASCII.GetBytes(header.PadRight(80)),
        .. BitConverter.GetBytes(announced),
        .. attributes.SelectMany((attribute, i) => new float[] { 0, 0, 1, i, 0, 0, i + 1, 0, 0, i, 1, 0 }
            .SelectMany(BitConverter.GetBytes).Concat(BitConverter.GetBytes(attribute))),
    ];
}
