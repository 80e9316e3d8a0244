using System.Text;
using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>Blanking, wedges, whole numbers and the other things that VTK reads into a file beside its arrays.</summary>
public sealed class VtkMeaningTests() : FormatFixture("vtu", ".vtu")
{
    private const string Legacy = "# vtk DataFile Version 3.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 4 2 1\n";

    [Theory]
    [InlineData("CELL_DATA 3\nSCALARS vtkGhostType unsigned_char\n32 0 8\n")]
    [InlineData("POINT_DATA 8\nSCALARS vtkGhostType unsigned_char\n2 1 0 0 0 0 0 2\n")]
    [InlineData("BLANKING 8 unsigned_char\n0 1 1 1 1 1 1 0\n")]
    public void BlankedCellsAreLeftOut(string flags)
    {
        Mesh mesh = Read(Legacy + flags);
        Assert.Equal((1, 4, 1.5), (mesh.Cells.Count, mesh.Points.Length, mesh.Center(0).X));
        Assert.Contains("left out 2 blanked cells", Warnings);
    }

    [Fact]
    public void PiecesLoseTheirBlankedAndGhostCellsAndALoneOneNamesItsGhosts()
    {
        Mesh mesh = Samples.Quads(2);
        Scratch.Write("a.vtu", mesh.WithField(Field.Labels("vtkGhostType", FieldLocation.Cell, [32, 1, .. new long[10]])));
        Scratch.Write("b.vtu", mesh.Moved(p => p + new Vec3(2, 0, 0)));
        const string Pieces = "<Piece Source='a.vtu'/><Piece Source='b.vtu'/>";
        Assert.Equal(1.5, Read($"<VTKFile><PUnstructuredGrid>{Pieces}</PUnstructuredGrid></VTKFile>").TotalMeasure());
        Assert.Equal(0.75, Read(File.ReadAllBytes(Scratch["a.vtu"])).TotalMeasure());
        Assert.Contains("1 cells are ghosts", Warnings);
    }

    [Theory]
    [InlineData("vtu", "old", "0 2 1 3 5 4")]
    [InlineData("vtu", "new", "0 1 2 3 4 5")]
    [InlineData("vtk", "new", "0 1 2 3 4 5")]
    [InlineData("vtk51", "new", "0 1 2 3 4 5")]
    public void WedgesAreWrittenEitherWayRoundAndComeBack(string format, string order, string nodes)
    {
        Mesh wedge = Specimens.SideBySide([CellShape.Wedge]);
        string text = Write(wedge, ("to", format), ("ascii", true), ($"{format}-wedges", order));
        Assert.Contains(nodes, text);
        FileChecks.AssertSameContent(wedge, Read(text));

        // The same file as another program's.
        Assert.True(Read(text.Replace("meshhub:", "other:")).Measure(0) > 0);
    }

    [Fact]
    public void BinaryLegacyFilesHaveNoLongsOrKeywordsAndTheirTypesComeBack()
    {
        Mesh mesh = Samples.Triangles(1).WithField(Field.Labels("metadata", FieldLocation.Point, [1, 2, 3, -1L << 40]));
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh, ("to", "vtk"), ("binary", true)));
        Assert.Contains("'metadata' needs 64 bits", Warnings);
        Assert.DoesNotContain("long\n", File.ReadAllText(Scratch[FileName], Encoding.Latin1));
        JsonElement found = Scratch.Python("""
            from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
            reader = vtkUnstructuredGridReader()
            reader.SetFileName("sample.vtu")
            reader.Update()
            grid = reader.GetOutput()
            print([grid.GetCellData().GetArray("material").GetValue(0), grid.GetPointData().GetArray("metadata").GetValue(3)])
            """);
        Assert.Equal([9, -1L << 40], found.EnumerateArray().Select(value => value.GetInt64()));
    }

    [Theory]
    [InlineData("ascii", 14)]
    [InlineData("ascii", 30)]
    [InlineData("binary", 14)]
    public void AFileCutAfterItsDataGetsAWarning(string encoding, int cut)
    {
        Write(Samples.Quads(2), (encoding, true));
        Assert.Equal(1, Read(File.ReadAllBytes(Scratch[FileName])[..^cut]).TotalMeasure());
        Assert.Contains("no </VTKFile>", Warnings);
    }

    [Fact]
    public void TimeStepsWithinOneFileAreThoseOfOneField()
    {
        Scratch.Python("""
            from vtkmodules import vtkCommonCore, vtkFiltersSources, vtkIOXML
            source, writer = vtkFiltersSources.vtkPlaneSource(), vtkIOXML.vtkXMLPolyDataWriter()
            source.Update()
            values = vtkCommonCore.vtkDoubleArray()
            values.SetName("u")
            values.SetNumberOfTuples(4)
            source.GetOutput().GetPointData().AddArray(values)
            writer.SetInputData(source.GetOutput())
            writer.SetFileName("steps.vtp")
            writer.SetNumberOfTimeSteps(3)
            writer.Start()
            for step in range(3):
                values.Fill(step + 5)
                values.Modified()
                writer.WriteNextTime(step / 2)
            writer.Stop()
            """);
        Mesh mesh = Read(File.ReadAllBytes(Scratch["steps.vtp"]));
        Assert.Equal([(0, 5), (0.5, 6), (1, 7)], mesh.FieldNamed("u").Steps.Select(step => (step.Time, step[3])));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void ActiveArraysAreKeptInXmlAndOtherwiseNamed()
    {
        Mesh mesh = Read(Legacy + "CELL_DATA 3\nVECTORS u float\n1 2 3 4 5 6 7 8 9\nMETADATA\nCOMPONENT_NAMES\nr\nt\nz\n\n");
        Assert.EndsWith("the names of components are not kept, only their order, in 'u'", Warnings);
        Assert.Contains("<CellData Vectors=\"u\">", Write(RoundTrip(mesh)));
        Write(mesh, ("to", "vtk"));
        Assert.EndsWith("vectors or the like 'u'", Warnings);
    }
}
