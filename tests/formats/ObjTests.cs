using System.Text;

namespace MeshHub.Tests;

public sealed class ObjTests() : FormatFixture("obj", ".obj")
{
    private const string Square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

    private const string Scene = Square + """
        mtllib my materials.mtl
        vt 0 0
        vt 1 1
        vn 0 0 1
        o first thing
        g top lid
        usemtl red paint
        s 2
        f 1/1/1 2/1/1 \
          3/1/1
        g lid
        usemtl
        s off
        f -4/-1/-1 -2/-1/-1 -1/-1/-1
        """;

    [Fact]
    public void PointsLinesAndPolygonsBecomeCells() => Assert.Equal(
        ["vertex 1", "vertex 2", "line 1 2", "line 2 3", "quad 1 2 3 4", "polygon 1 2 3 5 4"],
        Cells(Read(Square + "v .5 1.5 -.7e+2 1.0\np 1 2\nl 1 2 3\nf 1 2 3 4 # comment\nf 1 2 3 5 4\n")));

    [Fact]
    public void NegativeIndicesCountFromTheVerticesSoFar() =>
        Assert.Equal(["triangle 2 3 4", "triangle 3 4 5"], Cells(Read(Square + "f -3 -2 -1\nv 2 2 0\nf -3 -2 -1\n")));

    [Fact]
    public void GroupsObjectsAndMaterialsComeBackAsTheyWere()
    {
        Mesh mesh = Read(Scene);
        Assert.All([mesh, RoundTrip(mesh)], read =>
        {
            Assert.Equal(["first thing (object): 1 2", "top: 1", "lid: 1 2", "red paint (material): 1"], Groups(read));
            Assert.Equal([2, 0], Values(read, "smoothing_group", FieldLocation.Cell));
            Assert.Equal("my materials.mtl", read.Metadata["obj.mtllib"]);
            Assert.Equal(4, read.Points.Length);
            Assert.Equal([0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1], Values(read, "normal", FieldLocation.Point));
            Assert.Equal([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1], Values(read, "uv", FieldLocation.CellNode));
        });
        Assert.EndsWith("the folder lacks 'my materials.mtl'", Warnings);
        Scratch.Write("my materials.mtl", "");
        Write(mesh);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void WhatOtherProgramsSeeOtherwiseIsNamed()
    {
        Mesh mesh = Read("v 0 0 0 2\nv 1 0 0 1\nv 0 1 0\nf 1 2 3\n");
        Assert.EndsWith("third coordinate of 1 vertices", Warnings);
        Group paint = new("red", GroupKind.Cells, [0]) { Role = "material" };
        Write(mesh with { Groups = [new("in let", GroupKind.Cells, [0]), paint, paint with { Name = "blue" }] });
        Assert.Matches("(?s)'in let' as 'in_let'.*ordinary groups for 'blue'", Warnings);
    }

    [Fact]
    public void OnlySomeVerticesNeedAColour() => Assert.Equal(
        [double.NaN, double.NaN, double.NaN, 1, 0.5, 0],
        Values(RoundTrip(Read("v 0 0 0\nv 1 0 0 1 0.5 0\nl 1 2\n")), "color", FieldLocation.Point));

    [Fact]
    public void ANormalThatIsNoNumberDoesNotCostTheMesh() => Assert.Equal(
        [double.NaN, double.NaN, 1],
        Values(Read(Square + "vn -1.#IND00 -nan(ind) 1\nf 1//1 2//1 3//1\n"), "normal", FieldLocation.Point)[..3]);

    [Fact]
    public void NamesMayBeInALegacyCodePageAndNumbersInAnyStyle()
    {
        Mesh mesh = Read(Encoding.Latin1.GetBytes("v\t0,5 1D-1 2.5-300\r\n\r\ng Tür\r\np 1\r\n"));
        Assert.Equal(["Tür: 1"], Groups(mesh));
        Assert.Equal(new(0.5, 0.1, 2.5e-300), mesh.Points[0]);
    }

    [Fact]
    public void StateCarriesAcrossTheBlocksOfALongFile()
    {
        const int Count = 30_000;
        Mesh mesh = Read("g early\n" + string.Concat(Enumerable.Range(0, Count).Select(i =>
            $"{(i == 25_000 ? "g late\n" : "")}v {i} 0 0\nv {i} 1 0\nv {i} \\\r\n 0 1\nf -3 -2 \\\n-1\n")));
        Assert.Equal(Arrays.Sequence(3 * Count), mesh.Cells.Blocks[0].Nodes.ToArray());
        Assert.Equal([25_000, 5000], mesh.Groups.Select(group => group.Members.Length));
    }

    [Fact]
    public void AVolumeIsWrittenAsItsOutwardBoundary()
    {
        Mesh skin = RoundTrip(Samples.Tetrahedra(2));
        Assert.Contains("boundary", Warnings);
        MeshAssert.Close(
            3, skin.Cells.OfDimension(2).Sum(c => CellMeasures.AreaVector(skin.Points, skin.Cells[c]).Dot(skin.Center(c))));
    }

    [Theory]
    [InlineData(Square + "f 1 2 9\n", "line 5", "vertex 9")]
    [InlineData(Square + "f 1 2 -5\n", "line 5", "negative")]
    [InlineData(Square + "f 0 1 2\n", "line 5", "from 1")]
    [InlineData("v 1 two 3\n", "line 1", "'two'")]
    [InlineData("hello world\n", "line 1", "no OBJ statement")]
    public void ErrorsNameThePlaceAndTheCause(string text, string place, string cause) => Refuses(text, FileName, place, cause);

    [Fact]
    public void DamageGivesAMeshOrOneError() => SurvivesDamage(Scene);
}
