using System.Text.Json;

namespace MeshHub.Tests;

/// <summary>Damaged ends of MSH sections, and what other programs see otherwise than MeshHub.</summary>
public sealed class GmshWarningTests() : FormatFixture("msh", ".msh")
{
    private const string Triangle = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n" +
        "$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n";

    private static readonly Mesh Plate = Samples.Triangles(2);

    [Theory]
    [InlineData("$EndNodes", "$EndNode", "$Nodes is closed by '$EndNode'")]
    [InlineData("$EndNodes", "$EndElements", "$Nodes is closed by '$EndElements'")]
    [InlineData("$EndNodes", "", "$Nodes has no $EndNodes")]
    [InlineData("$EndNodeData\n$N", "$EndNodesData\n$N", "$NodeData is closed by '$EndNodesData'")]
    [InlineData("$EndNodeData\n$C", "$C", "$NodeData has no $EndNodeData")]
    [InlineData("$EndComments\n", "", "$Comments has no $EndComments; the file may be truncated")]
    [InlineData("$EndComments\n", "$EndComm", "the file ends inside $EndComments")]
    [InlineData("$EndComments\n", "$EndComments\n$Own\n$EndOwn\n", "skipped the sections $Own")]
    [InlineData("$EndComments\n", "$EndComments\n$MeshHub\n1\nfinger", "$MeshHub has no $EndMeshHub")]
    public void AWrongOrMissingEndIsAWarning(string right, string wrong, string warning)
    {
        static string Data(string name) => $"$NodeData\n1\n\"{name}\"\n0\n3\n0\n1\n3\n1 5\n2 6\n3 7\n$EndNodeData\n";
        string whole = Triangle + Data("a") + Data("b") + "$Comments\nsee $EndNodes\n$EndComments\n";
        Read(whole);
        Assert.Empty(Warnings);
        int at = whole.IndexOf(right, StringComparison.Ordinal);
        Mesh mesh = Read(whole[..at] + wrong + whole[(at + right.Length)..]);
        Assert.Contains(warning, Warnings);
        Assert.Equal(0.5, mesh.TotalMeasure());
        Assert.Equal([5, 6, 7, 5, 6, 7], mesh.Fields.SelectMany(field => field.Last.Reals));
    }

    [Fact]
    public void AFluentMeshThatIsForcedOnGmshsReaderIsNamed() => Assert.Contains("ANSYS", Assert.Throws<MeshHubException>(() =>
        Product.Host.Run(Pipeline.From(Scratch.Write(FileName, "(0 \"Fluent\")\n(2 3)\n")).With("from", "msh"))).Message);

    [Fact]
    public void GmshShowsPlaneVectorsAndSymmetricTensorsAndTheyComeBack()
    {
        Field Uniform(string name, params double[] row) =>
            Field.Real(name, FieldLocation.Point, [.. Plate.Points.SelectMany(_ => row)], row.Length);
        Field pair = Field.Labels("pair", FieldLocation.Cell, [.. Enumerable.Range(0, 32).Select(i => long.MaxValue - i)], 2);
        Mesh mesh = Plate with
        {
            Fields = [Uniform("flow", 3, 4), Uniform("stress", 11, 22, 33, 12, 23, 13), Uniform("four", 1, 2, 3, 4), pair],
        };
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.Matches("(?s)third of zero to 'flow', 'pair'.*full tensor of 'stress'.*show as zero 'four'", Warnings);
        JsonElement found = Scratch.Python(GmshJudgedTests.Gmsh + """
            gmsh.open("sample.msh")
            rows = [gmsh.view.getModelData(tag, 0)[2][0] for tag in gmsh.view.getTags()[:2]]
            print(json.dumps([gmsh.option.getNumber("View[0].Max"), *rows[1]]))
            """);
        Assert.Equal([5, 11, 12, 13, 12, 22, 23, 13, 23, 33], found.EnumerateArray().Select(value => value.GetDouble()));
    }

    [Fact]
    public void WhatSolversWillSeeOtherwiseIsNamed()
    {
        string Said(Mesh mesh, string format = "msh")
        {
            Write(mesh, ("to", format));
            return Warnings;
        }
        Mesh With(Group group) => Plate with { Groups = [.. Plate.Groups, group] };
        Assert.Empty(Said(With(new("hot", GroupKind.Cells, [0, 1]))));
        Assert.Contains("find 2 elements more than once", Said(With(new("hot", GroupKind.Cells, [0, 1])), "msh22"));
        Assert.Contains("'hot' as 4 for 1", Said(With(new("hot", GroupKind.Cells, [0]) { Tag = 1 })));
        Assert.Contains("as '2' pipe'", Said(With(new("2\" pipe", GroupKind.Cells, [0]))));
        Assert.Contains("hanging nodes", Said(Samples.Quads(2).Stage("refine", ("where", "x < 0.5"), ("hanging", true))));
        Assert.Contains("the node numbers", Said(Plate with { PointNumbers = [0, 1, 2, 3, 4, 5, 6, 7, 8] }));
    }
}
