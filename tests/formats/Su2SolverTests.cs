using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>The forms of file that SU2 takes, and what it needs of ours.</summary>
public sealed class Su2SolverTests() : FormatFixture("su2", ".su2")
{
    private static readonly string Zones = $"NDIME= 2\nNZONE= 2\nIZONE= 1\n{Zone(0, "fluid")}IZONE= 2\n{Zone(1, "solid")}";

    [Theory]
    [InlineData("NDIME= 2\nNZONE= 2\nIZONE= 1\nNDIME= 2\n", "IZONE= 2\nNDIME= 2\n")]
    [InlineData("NZONE= 2\nNDIME= 2\nIZONE= 1\n", "IZONE= 2\n")]
    [InlineData("NDIME= 2\n", "NDIME= 2\n")]
    public void EveryHeaderOfSeveralZonesIsRead(string first, string second)
    {
        Mesh mesh = Read(first + Zone(0, "a") + second + Zone(1, "b"));
        Assert.Equal((2, 8, ""), (mesh.TotalMeasure(), mesh.Points.Length, Warnings));
        Assert.Equal(1.5, mesh.Center(mesh.Group("zone_2").Members.Single()).X);
    }

    [Fact]
    public void ZonesStayZonesThroughRefinementAndAnotherFormat()
    {
        Scratch.Write("fine.msh", Read(Zones).Stage("refine"));
        string text =
            Write(Scratch.Read("fine.msh") with { CellEntities = default, PointNumbers = default, CellNumbers = default });
        Assert.Equal("NZONE=2 IZONE=1 NDIME=2 NELEM=4 NPOIN=9 NMARK=2 MARKER_TAG=fluid MARKER_TAG=wall:1 " +
            "IZONE=2 NDIME=2 NELEM=4 NPOIN=9 NMARK=2 MARKER_TAG=wall:1 MARKER_TAG=solid", Keywords(text));
        Assert.Empty(Warnings);
        Mesh back = Read(text);
        Assert.Equal((1, 6, ""), (back.GroupMeasure(back.Group("zone_2")), back.GroupMeasure(back.Group("wall:1")), Warnings));
    }

    [Fact]
    public void ZonesThatShareTheirPointsAreMergedWithAWarning()
    {
        Assert.DoesNotContain("IZONE", Write(Read(Zones).Stage("weld")));
        Assert.Contains("merged into one zone 'zone_1', 'zone_2'", Warnings);
    }

    [Theory]
    [InlineData(-0.0, 0, "NDIME= 2", "")]
    [InlineData(2, 0, "NDIME= 2", "from z = 2 to 0")]
    [InlineData(0, 1, "NDIME= 3", "SU2 cannot solve on a surface in space")]
    public void OnlyAMeshParallelToTheXyPlaneIsPlane(double z, double slope, string header, string warning)
    {
        Assert.StartsWith(header, Write(Read("NDIME= 2\n" + Zone(0, "a")).Moved(p => p with { Z = slope == 0 ? z : p.X })));
        Assert.Contains(warning, Warnings);
        Assert.Equal(warning == "", Warnings == "");
    }

    [Fact]
    public void ANameThatIsAllowedIsKeptWhateverComesBeforeIt()
    {
        Mesh mesh = Read("NDIME= 2\n" + Zone(0, "a"));
        string[] names = ["in let", "in_let", "In_Let", "IZONE=Größe"];
        string text = Write(mesh with { Groups = [.. names.Select((name, i) => new Group(name, GroupKind.Cells, [i + 1]))] });
        Assert.EndsWith("MARKER_TAG=in_let_2 MARKER_TAG=in_let MARKER_TAG=In_Let MARKER_TAG=IZONE_Größe", Keywords(text));
        Assert.EndsWith("'in let' as 'in_let_2', 'IZONE=Größe' as 'IZONE_Größe'", Warnings);
    }

    [Fact]
    public void FacesWithoutAMarkerAreCounted()
    {
        Mesh mesh = Samples.Tetrahedra(2) with { Fields = default };
        Write(mesh);
        Assert.DoesNotContain("in no marker", Warnings);
        Write(Transfer.Apply(mesh,
            Subset.Of(mesh, [.. Enumerable.Range(0, mesh.Cells.Count).Select(c => c < mesh.Cells.Count - 5)])));
        Assert.Contains("5 boundary faces are in no marker", Warnings);
    }

    [Fact]
    public void ThePointsOfDroppedLinesAreNotWritten()
    {
        Mesh line = Meshes.Of(CellShape.Line, [new(5, 0, 0), new(6, 0, 0)], 0, 1);
        Mesh back = RoundTrip(Meshes.Together(line, Samples.Hexahedra(1)));
        Assert.Equal((8, 1), (back.Points.Length, Math.Round(back.TotalMeasure(), 9)));
    }

    [Fact]
    public void ATitleAndALateDimensionAreRead()
    {
        Assert.Equal(1, Read("Mesh of a duct\n" + Zone(0, "a") + "NDIME= 2\n").TotalMeasure());
        Assert.EndsWith("skipped the line 'Mesh of a duct'", Warnings);
    }

    [Theory]
    [InlineData("IZONE= 2", "2 zones are announced")]
    [InlineData("NMARK", "no NMARK")]
    public void AFileCutBetweenSectionsGetsAWarning(string before, string warning)
    {
        Read(Zones[..Zones.IndexOf(before, StringComparison.Ordinal)]);
        Assert.Contains(warning, Warnings);
    }

    private static string Zone(int x, string marker) => $"NELEM= 1\n9 0 1 2 3\nNPOIN= 4\n{x} 0\n{x + 1} 0\n{x + 1} 1\n{x} 1\n" +
        $"NMARK= 2\nMARKER_TAG= {marker}\nMARKER_ELEMS= 1\n3 0 1\nMARKER_TAG= wall:1\nMARKER_ELEMS= 3\n3 1 2\n3 2 3\n3 3 0\n";

    private static string Keywords(string text) => string.Join(' ',
        Regex.Matches(text, @"^(?!MARKER_ELEMS)[A-Z_]+= .*", RegexOptions.Multiline)
            .Select(match => match.Value.Replace(" ", "")));
}
