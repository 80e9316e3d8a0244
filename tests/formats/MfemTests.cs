using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class MfemTests() : FormatFixture("mfem", ".mesh")
{
    private const string Named = """
        MFEM mesh v1.3
        # a comment
        dimension
        2
        elements
        3
        7 2 0 1 4
        8 3 1 2 5 4
        9 2 0 4 3
        attribute_sets
        2
        "Cast Iron" 2 7 9
        "Steel" 1 8
        boundary
        2
        7 1 0 1
        2 1 2 5
        bdr_attribute_sets
        1
        "Floor" 1 7
        vertices
        6
        2
        0 0 1 0 2 0 0 1 1 1 2 1
        mfem_mesh_end

        """;

    private static readonly Setting ToMfem = ("to", "mfem");

    [Fact]
    public void AttributesAndTheirSetsAreGroupsAndComeBack()
    {
        Mesh mesh = Read(Named);
        Assert.Equal(["Cast Iron: 1 2", "Steel: 3", "Floor: 4", "curve_2: 5", "surface_7: 1", "surface_9: 2"], Groups(mesh));
        string text = Write(mesh, ToMfem);
        Assert.Empty(Warnings);
        Assert.Contains("7 2 0 1 4\n9 2 0 4 3\n8 3 1 2 5 4\n\nattribute_sets\n2\n\"Cast Iron\" 2 7 9\n\"Steel\" 1 8\n", text);
        FileChecks.AssertSameContent(mesh, Read(text));
        Assert.Equal(8, Read(text.Replace("\"Steel\"", "\"Brass\"")).Group("Brass").Tag);
        SurvivesDamage(Named);
    }

    [Fact]
    public void TheExtensionAloneStillWritesMeditAndAnOptionTheOldVersion()
    {
        Mesh mesh = Samples.Hexahedra(2) with { Fields = default };
        Assert.StartsWith("MeshVersionFormatted", Write(mesh));
        Assert.DoesNotContain("attribute_sets", Write(mesh, ToMfem, ("mfem-old", true)));
        FileChecks.AssertSameContent(mesh, Scratch.Read(FileName));
    }

    // The nodes of MFEM's reference cells in halves: vertices, edges, faces and centre, each in MFEM's order.
    [Theory]
    [InlineData(3, "000 200 220 020 100 210 120 010 110")]
    [InlineData(4, "000 200 020 002 100 010 001 110 101 011")]
    [InlineData(5, "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 110 101 211 121 011 112 111")]
    [InlineData(6, "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011")]
    public void NodesOfSecondOrderAreInMfemsOrder(int geometry, string nodes)
    {
        int corners = ((int[])[4, 4, 8, 6])[geometry - 3], dimension = geometry == 3 ? 2 : 3;
        string[] rows = [.. nodes.Split(' ').Select(node => string.Join(' ', node.Take(dimension)))];
        Mesh mesh = Read(Curved(dimension, $"1\n1 {geometry} {string.Join(' ', Enumerable.Range(0, corners))}", "0", corners,
            $"H1_{dimension}D_P2", 1, string.Join('\n', rows)));
        Assert.Equal(2, mesh.Cells.TypeOf(0).Order);
        GmshJudgedTests.AssertNodesAreInPlace(mesh, mesh.Cells.Blocks[0]);
        Assert.EndsWith($"Ordering: 1\n\n{string.Join('\n', rows)}\n", Write(mesh, ToMfem));
    }

    [Fact]
    public void EdgesAreNumberedAsTheElementsOfTheFileFirstNameThem()
    {
        // A triangle, a quad and a triangle, with all x before all y.
        Mesh mesh = Read(Curved(2, "3\n1 2 0 1 4\n1 3 1 2 5 4\n1 2 0 4 3", "1\n1 1 5 2", 6, "Quadratic", 0,
            "0 2 4 0 2 4  1 2 1 3 4 3 1 0  3\n0 0 0 2 2 2  0 1 1 0 1 2 2 1  1"));
        Assert.Equal(["triangle6", "quad9", "line3"], mesh.Cells.Blocks.Select(block => $"{block.Type}"));
        Assert.All(mesh.Cells.Blocks, block => GmshJudgedTests.AssertNodesAreInPlace(mesh, block));
    }

    [Fact]
    public void SecondOrderComesBackWithItsBoundary()
    {
        foreach (Mesh linear in (Mesh[])[Samples.Hexahedra(2, 1), Samples.Tetrahedra(2, 1).Shuffled(2)])
        {
            Mesh mesh = Transfer.Apply(linear with { Fields = default }, SecondOrder.Raise(linear))
                .Moved(p => p with { Z = p.Z + (0.1 * p.X * p.X) });
            FileChecks.AssertSameContent(mesh, RoundTrip(mesh, ToMfem));
        }
    }

    [Fact]
    public void OfHigherOrdersTheCornersAreRead()
    {
        string text = Curved(2, "1\n1 2 0 1 2", "0", 3, "H1_2D_P3", 0, "0 3 0 1 2 2 1 0 0 1\n0 0 3 0 0 1 2 2 1 1");
        Assert.Equal(4.5, Read(text).TotalMeasure());
        Assert.Contains("only the corners", Warnings);
        Refuses(text[..^4], "18 values where 20 are needed");
    }

    [Fact]
    public void APeriodicMeshIsCutOpenAndLinked()
    {
        string text = Curved(2, "3\n1 3 0 1 4 3\n1 3 1 2 5 4\n1 3 2 0 3 5", "1\n4 1 2 0", 6, "L2_T1_2D_P1", 1,
            "0 0 1 0 0 1 1 1\n1 0 2 0 1 1 2 1\n2 0 3 0 2 1 3 1");
        Mesh mesh = Read(text);
        MeshAssert.Valid(mesh);
        Assert.Equal((3, 2.5), (mesh.TotalMeasure(), mesh.Center(mesh.Group("curve_4").Members[0]).X));
        PeriodicLink link = Assert.Single(mesh.Periodic);
        Assert.Equal([new(3, 0, 0), new Vec3(3, 0, 0)],
            link.Points.Zip(link.MasterPoints, (a, b) => mesh.Points[a] - mesh.Points[b]));
        SurvivesDamage(text);
    }

    [Fact]
    public void CellsOnNoSideOfAnElementAreDropped()
    {
        Mesh mesh = Specimens.SideBySide([CellShape.Tetrahedron, CellShape.Triangle, CellShape.Line]);
        Mesh back = RoundTrip(mesh with { Groups = [new("rod", GroupKind.Cells, [2])] }, ToMfem);
        Assert.Equal(["tetrahedron 1 2 3 4"], Cells(back));
        Assert.EndsWith("dropped 2 others, from 'rod'", Warnings);
    }

    [Fact]
    public void AFileWithoutItsEndGetsAWarning()
    {
        Assert.Equal(2, Read(Named.Replace("mfem_mesh_end", "")).TotalMeasure());
        Assert.Contains("no 'mfem_mesh_end'", Warnings);
    }

    [Theory]
    [InlineData("mesh v1.3", "NURBS mesh v1.0", "NURBS")]
    [InlineData("mesh v1.3", "INLINE mesh v1.0", "INLINE")]
    [InlineData("mesh v1.3", "NC mesh v1.0", "non-conforming")]
    [InlineData("9 2 0 4 3", "9 2 0 4 6", "line 9: point 6 is not defined")]
    [InlineData("9 2 0 4 3", "9 4 0 4 3 1", "line 9: 'elements' needs cells of dimension 2")]
    public void BadFilesAreRefusedWithPlaceAndCause(string right, string wrong, string cause) =>
        Refuses(Named.Replace(right, wrong), cause);

    private static string Curved(int dimension, string elements, string boundary, int vertices, string kind, int ordering,
        string values) =>
        $"MFEM mesh v1.0\ndimension\n{dimension}\nelements\n{elements}\nboundary\n{boundary}\nvertices\n{vertices}\nnodes\n" +
        $"FiniteElementSpace\nFiniteElementCollection: {kind}\nVDim: {dimension}\nOrdering: {ordering}\n{values}\n";
}
