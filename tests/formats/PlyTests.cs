using System.Text;

namespace MeshHub.Tests;

public sealed class PlyTests() : FormatFixture("ply", ".ply")
{
    private const string Start =
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
    private const string Square = "end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n";
    private const string Faces = "element face 1\nproperty list uchar int vertex_indices\n";

    private const string Textured = """
        ply
        format ascii 1.0
        comment TextureFile skin.png
        Created by an old exporter
        element camera 1
        property float view_px
        element face 2
        property uchar flags
        property list uchar uint vertex_index
        property list uchar float texcoord
        element vertex 4
        property float y
        property float x
        property uchar red
        property uchar green
        property uchar blue
        property double quality
        element edge 1
        property int vertex1
        property int vertex2
        property uchar flags
        end_header
        1.5
        7 4 0 1 2 3 0
        8 3 0 1 2 6 0 0 1 0 1 1
        0 0 255.000000 0 0 0.1
        0 1 0 255 0 0.2
        1 1 0 0 255 0.3
        1 0 9 9 9 0.4
        3 1 9
        """;

    [Fact]
    public void ElementsAndPropertiesMayComeInAnyOrder()
    {
        Mesh mesh = Read(Textured);
        Assert.Equal(["quad 1 2 3 4", "triangle 1 2 3", "line 4 2"], Cells(mesh));
        Assert.Equal(new(1, 0, 0), mesh.Points[1]);
        Assert.Equal([255, 0, 0, 0, 255, 0, 0, 0, 255, 9, 9, 9], Values(mesh, "color", FieldLocation.Point));
        Assert.Equal([0.1, 0.2, 0.3, 0.4], Values(mesh, "quality", FieldLocation.Point));
        Assert.Equal([7, 8, 9], Values(mesh, "flags", FieldLocation.Cell));
        Assert.Equal([0, 0, 1, 0, 1, 1], Values(mesh, "uv", FieldLocation.CellNode)[8..14]);
        Assert.Equal("skin.png", mesh.Metadata["ply.textures"]);
        Assert.EndsWith("skipped element 'camera'", Warnings);
    }

    [Fact]
    public void UndeclaredValuesDoNotShiftLaterRows()
    {
        Mesh mesh = Read(Start + Faces + "end_header\n0 0 0 9\n1 0 0 9\n1 1 0\n0 1 0\n3 0 1 2 255 0 0\n");
        Assert.Equal(new(1, 1, 0), mesh.Points[2]);
        Assert.EndsWith("does not declare, on 3 lines", Warnings);
    }

    [Fact]
    public void StripsKeepOneOrientation() => Assert.Equal(
        ["triangle 1 2 4", "triangle 4 2 3", "triangle 3 2 1"],
        Cells(Read(Start + "element tristrips 1\nproperty list int int vertex_indices\n" + Square + "9 0 1 3 2 2 -1 2 1 0\n")));

    // The first byte of data is a line feed in either byte order.
    [Theory]
    [InlineData("\n", "\n", false)]
    [InlineData("\n", "\r\n", true)]
    [InlineData("\r\n", "\r\n", false)]
    [InlineData("\r", "\r", true)]
    public void BinaryDataStartsRightAfterTheHeader(string lineEnd, string lastEnd, bool bigEndian)
    {
        string header = $"ply\nformat binary_{(bigEndian ? "big" : "little")}_endian 1.0\nelement vertex 3\nproperty char x\n" +
            "property short y\nproperty double z\nelement face 1\nproperty list ushort uint vertex_indices\nend_header";
        IEnumerable<byte> Ordered(byte[] bytes) => bigEndian ? Enumerable.Reverse(bytes) : bytes;
        Mesh mesh = Read(
        [
            .. Encoding.ASCII.GetBytes(header.Replace("\n", lineEnd) + lastEnd),
            .. Enumerable.Range(0, 3).SelectMany(i =>
                Ordered(BitConverter.GetBytes((short)-i)).Concat(Ordered(BitConverter.GetBytes(0.1 * i)))
                    .Prepend((byte)(10 + i))),
            .. Ordered(BitConverter.GetBytes((ushort)3)),
            .. new[] { 2, 1, 0 }.SelectMany(index => Ordered(BitConverter.GetBytes(index))),
        ]);
        Assert.Equal([new(10, 0, 0), new(11, -1, 0.1), new(12, -2, 0.2)], mesh.Points.ToArray());
        Assert.Equal(["triangle 3 2 1"], Cells(mesh));
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("binary")]
    public void FieldsKeepTheirTypesAndLongPolygonsTheirCorners(string encoding)
    {
        Vec3[] ring = [.. Enumerable.Range(0, 300).Select(i => new Vec3(Math.Cos(i / 50.0), Math.Sin(i / 50.0), 0))];
        Mesh mesh =
            new Mesh(ring, new(300, new CellBlock(CellShape.Polygon, IndexLists.OfEqualLength(Arrays.Sequence(300), 300))))
            .WithField(Field.Labels("x", FieldLocation.Cell, [1L << 40, -1], 2))
            .WithField(Field.Labels("small one", FieldLocation.Cell, [-3]) with { Type = NumberType.Int8 })
            .WithField(Field.Real("mass", FieldLocation.Cell, [0.1]) with { Rule = TransferRule.Extensive });
        Mesh read = RoundTrip(mesh, (encoding, true));
        Assert.Equal(Cells(mesh), Cells(read));
        Assert.Equal(mesh.Fields.Select(f => (f.Name, f.Type, f.Rule)), read.Fields.Select(f => (f.Name, f.Type, f.Rule)));
        Assert.Equal([1L << 40, -1], Values(read, "x", FieldLocation.Cell));
        Assert.EndsWith("wrote 'small one' as 'small_one'", Warnings);
    }

    [Fact]
    public void LinesBesideFacesAreWrittenOnRequest()
    {
        Mesh mesh = Samples.Triangles(2);
        Assert.Equal(0, RoundTrip(mesh).Cells.CountOf(1));
        Assert.Contains("--ply-edges", Warnings);
        Assert.Equal(Cells(mesh), Cells(RoundTrip(mesh, ("ply-edges", true))));
    }

    [Theory]
    [InlineData(Start + Faces + Square + "3 0 1 4\n", "face 0 uses vertex 4")]
    [InlineData(Start + Faces + Square + "3 0 1\n", "truncated")]
    [InlineData(Start + Faces + Square + "2000000000 0 1\n", "2000000000 items")]
    [InlineData(Start + "element face 900000000\nproperty int a\n" + Square, "900000000 'face' rows")]
    [InlineData(Start + "property quad w\n" + Square, "line 7: 'quad'")]
    [InlineData(Start, "'end_header'")]
    [InlineData("junk\n", "expected 'ply'")]
    public void ErrorsNameTheCause(string text, string cause) => Refuses(text, FileName, cause);

    [Fact]
    public void DamageGivesAMeshOrOneError() => SurvivesDamage(Textured);
}
