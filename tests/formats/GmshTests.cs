using System.Buffers.Binary;
using System.Text;

namespace MeshHub.Tests;

public sealed class GmshTests : IDisposable
{
    internal static readonly Setting[][] Forms = [[], [("binary", true)], [("to", "msh22")], [("to", "msh22"), ("binary", true)]];

    private const string Head = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n",
        Nodes = "$Nodes\n3\n10 0 0 0\n7 1 0 0\n900 0 1 0\n$EndNodes\n";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EverythingThatAMeshHoldsComesBack() => Assert.All(Forms, form =>
    {
        Mesh mesh = Rich();
        Assert.DoesNotContain(Product.Host.Write(mesh, scratch["rich.msh"], form), warning => warning.Contains("dropped"));
        Mesh read = scratch.Read("rich.msh");
        FileChecks.AssertSameContent(mesh, read);
        Assert.Equal(Numbering(mesh), Numbering(read));
        Assert.Equal(mesh.Metadata, read.Metadata);
    });

    [Fact]
    public void RenumberedFilesGiveTheOldNumbersBack() => Assert.Equal(
        Numbering(Rich()),
            Numbering(Product.Host.Read(scratch.Write("new.msh", Rich(), ("msh-renumber", true), ("binary", true)))));

    [Fact]
    public void LargeMeshesAreTheSameBytesAtAnyThreadCount() => Assert.All(Forms, form =>
    {
        Mesh mesh = Large.Value;
        Product.Host.Run(Pipeline.From(mesh).With("threads", 1).Write(scratch["one.msh"], form));
        Product.Host.Run(Pipeline.From(mesh).With("threads", 4).Write(scratch["four.msh"], form));
        Assert.True(File.ReadAllBytes(scratch["one.msh"]).SequenceEqual(File.ReadAllBytes(scratch["four.msh"])));
        Mesh read = scratch.Read("four.msh");
        Assert.True(mesh.Points.Span.SequenceEqual(read.Points) &&
            mesh.Cells.Blocks[0].Nodes.Span.SequenceEqual(read.Cells.Blocks[0].Nodes));
    });

    [Fact]
    public void EmptyMeshesAndLonePointsComeBack() => Assert.All(Forms, form =>
    {
        foreach (Vec3[] points in (Vec3[][])[[], [new(1e-6, 5e6, 0)]])
            Assert.Equal(points,
                Product.Host.Read(scratch.Write("bare.msh", new Mesh(points, new(points.Length)), form)).Points.ToArray());
    });

    [Fact]
    public void AnElementRepeatedForItsGroupsIsOneCell()
    {
        scratch.Write("twice.msh", Head + Nodes + "$Elements\n2\n4 2 2 1 1 10 7 900\n5 2 2 2 1 10 7 900\n$EndElements\n" +
            "$ElementData\n1\n\"t\"\n1\n0\n3\n0\n1\n1\n5 2.5\n$EndElementData\n");
        Mesh mesh = scratch.Read("twice.msh");
        Assert.Equal([10, 7, 900], mesh.PointNumbers);
        Assert.Equal([(1, 0), (2, 0)], mesh.Groups.Select(group => (group.Tag.Value, group.Members.Single())));
        Assert.Equal([2.5], mesh.FieldNamed("t").Last.Reals);
    }

    [Fact]
    public void BigEndianFilesWithShortSizesAreRead()
    {
        List<byte> bytes = [];
        void Text(string text) => bytes.AddRange(Encoding.ASCII.GetBytes(text));
        void Ints(params int[] values) =>
            bytes.AddRange(values.SelectMany(n => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(n))));
        Text("$MeshFormat\n4.1 1 4\n");
        Ints(1);
        Text("\n$EndMeshFormat\n$Nodes\n");
        Ints(1, 2, 1, 2, 1, 8, 0, 2, 1, 2);
        bytes.AddRange(((double[])[0, 0, 0, 3, 4, 0]).SelectMany(value => Enumerable.Reverse(BitConverter.GetBytes(value))));
        Text("\n$EndNodes\n$Elements\n");
        Ints(1, 1, 6, 6, 1, 8, 1, 1, 6, 1, 2);
        Text("\n$EndElements\n");
        File.WriteAllBytes(scratch["big.msh"], [.. bytes]);
        Mesh mesh = scratch.Read("big.msh");
        Assert.Equal((5, 6, 8), (mesh.TotalMeasure(), mesh.CellNumber(0), mesh.CellEntities[0]));
    }

    [Fact]
    public void OurSectionIsIgnoredOnceTheMeshHasChanged()
    {
        string text = File.ReadAllText(scratch.Write("rich.msh", Rich()));
        scratch.Write("other.msh", Head + Nodes + "$Elements\n1\n1 2 0 10 7 900\n$EndElements\n" +
            text[text.IndexOf("$MeshHub", StringComparison.Ordinal)..]);
        RunResult result = Product.Host.Run(Pipeline.From(scratch["other.msh"]));
        Assert.Contains("another mesh", Assert.Single(result.Warnings));
        Assert.Empty(result.Mesh.Groups);
    }

    [Theory]
    [InlineData("$MeshFormat\n3 0 8\n$EndMeshFormat\n", "line 2: MSH version 3")]
    [InlineData(Head + "$Nodes\n2000000000\n1 0 0 0\n", "truncated")]
    [InlineData(Head + Nodes + "$Elements\n2\n1 1 0 10 7\n2 1 0 7 8\n$EndElements\n", "line 13: element 2 refers to node 8")]
    [InlineData(Head + Nodes + "$Elements\n1\n1 200 0 10 7\n$EndElements\n", "line 12: element type 200")]
    [InlineData(Head + "$Nodes\n1\n1 0 nan 0\n$EndNodes\n$Elements\n0\n$EndElements\n", "not a finite position")]
    public void BadFilesAreRefusedWithPlaceAndCause(string text, string cause) => scratch.AssertRefused("bad.msh", text, cause);

    [Fact]
    public void DamagedFilesGiveAnErrorForUsers() =>
        Assert.All(Forms, form => FileChecks.AssertDamageIsReported(scratch.Write("damaged.msh", Rich(), form)));

    [Fact]
    public void GzipAndStandardStreamsCarryAMesh()
    {
        Mesh mesh = Samples.Triangles(2);
        scratch.Write("in.msh.gz", mesh);
        scratch.Write("out.msh", scratch.MeshHub("convert", "in.msh.gz", "-", "--to", "msh22").Succeeded().Output);
        FileChecks.AssertSameContent(mesh, scratch.Read("out.msh"));
    }

    internal static Lazy<Mesh> Large { get; } = new(() => Samples.Triangles(200, seed: 1));

    /// <summary>Adds a group that cuts across the others, and links the face x = 1 of the cube to the face x = 0.</summary>
    internal static Mesh WithOverlapAndLink(Mesh mesh)
    {
        int[] Face(int x) => [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point].X == x)
            .OrderBy(point => mesh.Points[point].Y + (10 * mesh.Points[point].Z))];
        Group low = new("low \u00e9", GroupKind.Cells,
            [.. mesh.Cells.OfDimension(3).Where(cell => mesh.Center(cell).Y < 0.5)])
        { Tag = 40 };
        return mesh with
        {
            Groups = [.. mesh.Groups, low],
            CellEntities = [.. Enumerable.Range(0, mesh.Cells.Count)
                .Select(cell => mesh.Center(cell).X switch { 0 => 101, 1 => 102, _ => 1 })],
            Periodic = [new(2, 102, 101, Face(1), Face(0), [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])],
        };
    }

    private static Mesh Rich()
    {
        Mesh mesh = WithOverlapAndLink(Samples.Tetrahedra(2, seed: 2).Shuffled(9)).WithSideGroup();
        int points = mesh.Points.Length, cells = mesh.Cells.Count;
        double[] Reals(int count, double scale) => [.. Enumerable.Range(0, count).Select(i => scale / (i + 3))];
        return mesh with
        {
            PointNumbers = [.. Enumerable.Range(0, points).Select(point => 5000L - (7 * point))],
            CellNumbers = [.. Enumerable.Range(0, cells).Select(cell => 100L + (cell * 37 % 101))],
            CellEntities = [.. Enumerable.Range(0, cells).Select(cell => 1 + (cell % 2))],
            Metadata = new Dictionary<string, string> { ["title"] = "two\nlines $EndMeshHub" },
            Groups = [.. mesh.Groups, new("say \"hi\"\n<b>", GroupKind.Points, [1, 4]), new("empty", GroupKind.Cells, [])],
            Fields =
            [
                .. mesh.Fields,
                new("flow", FieldLocation.Point, 2, NumberType.Float64,
                    [new(Reals(2 * points, 1)), new(Reals(2 * points, 2), Time: 0.5, Index: 1)]),
                Field.Real("mass", FieldLocation.Cell, Reals(cells, 5)) with { Rule = TransferRule.Extensive },
                Field.Real("stress", FieldLocation.CellNode, Reals(mesh.Cells.NodeOffset(cells), 7)),
                Field.Labels("id", FieldLocation.Point, [.. Enumerable.Range(0, points).Select(point => long.MaxValue - point)]),
                Field.Real("constants", FieldLocation.Mesh, [1.5, 2.5]),
            ],
        };
    }

    private static string[] Numbering(Mesh mesh) =>
    [
        .. Enumerable.Range(0, mesh.Points.Length).Select(point =>
            $"{mesh.PointNumber(point)} {mesh.DescribePoint(point)}").Order(),
        .. Enumerable.Range(0, mesh.Cells.Count).Select(cell =>
            $"{mesh.CellNumber(cell)} {mesh.CellEntities[cell]} {mesh.Describe(cell)}").Order(),
        .. mesh.Periodic.Select(link =>
            string.Join(' ', link.Points.Concat(link.MasterPoints).Select(mesh.PointNumber)) + string.Join(' ', link.Affine)),
    ];
}
