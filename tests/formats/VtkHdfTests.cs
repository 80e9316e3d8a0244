using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The files of vtkhdf_samples.py, written once for all tests.</summary>
public sealed class VtkHdfSamples : IDisposable
{
    private readonly Scratch scratch = new();

    public VtkHdfSamples() =>
        scratch.Python(File.ReadAllText(Path.Combine(Product.Root, "tests", "formats", "vtkhdf_samples.py")));

    public string this[string name] => scratch[name + ".vtkhdf"];

    public void Dispose() => scratch.Dispose();
}

public sealed class VtkHdfTests(VtkHdfSamples samples) : FormatFixture("vtkhdf", ".vtkhdf"), IClassFixture<VtkHdfSamples>
{
    [Fact]
    public void PartitionsAreJoinedOnTheirIdsWithoutGhosts()
    {
        Mesh mesh = Sample("partitions");
        Assert.Equal(["quad 1 2 5 4", "quad 2 3 6 5"], Cells(mesh));
        Assert.Equal([1, 2], Values(mesh, "u", FieldLocation.Cell));
        Assert.Equal(("plate", ""), (mesh.Metadata["vtk.title"], Warnings));
    }

    [Fact]
    public void PolyhedraOfSeveralPartitionsAndStepsFindTheirFaces()
    {
        Mesh mesh = Sample("polyhedra");
        Assert.Equal([0.166667, 1.333333, 2], mesh.Measures().Select(measure => Math.Round(measure, 6)));
        Assert.Equal(["0.5: 1 3 2", "2: 4 6 5"], Steps(mesh, "u"));
        Assert.Contains("'weld'", Warnings);
    }

    [Fact]
    public void ASeriesOfPolyDataIsReadForAsLongAsItsMeshStays()
    {
        Mesh mesh = Sample("polydata");
        Assert.Equal(["line 1 2", "line 2 3", "quad 1 2 3 4"], Cells(mesh));
        Assert.Equal(["1: 1 1 2", "2: 3 3 4"], Steps(mesh, "u"));
        Assert.Equal(["1: 1", "2: 3 5"], Steps(mesh, "energy"));
        Assert.Contains("only the last 2 of 3 steps", Warnings);
    }

    [Fact]
    public void AnImageHasItsPlaceAndItsSteps()
    {
        Mesh mesh = Sample("image");
        MeshAssert.Close(12, mesh.TotalMeasure());
        AssertNear(new(-1, 2.5, 11.5), mesh.Center(1));
        Assert.Equal(["0: 1 2", "1: 3 4"], Steps(mesh, "u"));
        Assert.Equal((2, 47), (mesh.FieldNamed("v").Components, mesh.FieldNamed("v").Last[23]));
    }

    [Fact]
    public void BlocksBecomeGroups()
    {
        Mesh mesh = Sample("blocks");
        Assert.Equal(["again: 1", "left/wall: 1", "left: 1", "right/wall: 2", "right: 1 2"],
            Groups(mesh).Order(StringComparer.Ordinal));
        Assert.Equal([7, double.NaN], Values(mesh, "u", FieldLocation.Cell));
        Assert.Contains("not every block has 'u'", Warnings);
    }

    [Theory]
    [InlineData("tree", "'HyperTreeGrid', which cannot be read")]
    [InlineData("stray", "has the index 4, but its partition has only 4")]
    public void BadFilesNameTheirFault(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => Sample(name)).Message);

    [Theory]
    [InlineData("partitions")]
    [InlineData("polyhedra")]
    [InlineData("polydata")]
    [InlineData("image")]
    [InlineData("blocks")]
    public void DamagedSamplesGiveAMeshOrOneClearError(string name) => EveryFormatTests.AssertNone(
        MutationSuite.CheckFile(Product.Host, "vtkhdf", [samples[name]], EveryFormatTests.Cases(300)));

    [Fact]
    public void VtkFindsInOursWhatItFindsInOurVtu()
    {
        Mesh solids = Specimens.SideBySide([CellShape.Vertex, CellShape.Polygon, CellShape.Wedge, CellShape.Pyramid,
            new(CellShape.Tetrahedron, 2), new(CellShape.Hexahedron, 2), new(CellShape.Hexahedron, 3), new(CellShape.Wedge, 2)]);
        (string, Mesh)[] meshes = [("solids", solids), ("groups", Samples.Tetrahedra(3, seed: 1).WithSideGroup())];
        foreach ((string name, Mesh mesh) in meshes)
        {
            Scratch.Write(name + ".vtu", mesh);
            Scratch.Write(name + ".vtkhdf", mesh, ("compress", name == "groups"));
        }
        JsonElement arrays = Scratch.Python("""
            import vtk
            from vtk.util.numpy_support import vtk_to_numpy
            def content(reader, name):
                reader.SetFileName(name)
                reader.Update()
                grid = reader.GetOutput()
                arrays = {"points": grid.GetPoints().GetData(), "cells": grid.GetCells().GetData()}
                arrays["types"] = grid.GetCellTypesArray()
                for data in grid.GetPointData(), grid.GetCellData(), grid.GetFieldData():
                    arrays.update({data.GetArrayName(i): data.GetArray(i) for i in range(data.GetNumberOfArrays())})
                return {name: vtk_to_numpy(array).tolist() for name, array in arrays.items()}
            for name in "solids", "groups":
                ours = content(vtk.vtkHDFReader(), name + ".vtkhdf")
                assert ours == content(vtk.vtkXMLUnstructuredGridReader(), name + ".vtu"), name
            print(str(list(ours)).replace("'", '"'))
            """);
        Assert.Contains("group:wall", arrays.EnumerateArray().Select(name => name.GetString()));
    }

    [Fact]
    public void OurSeriesAndPolyhedraHaveTheLayoutOfTheSpecification()
    {
        Scratch.Write("series.vtkhdf", TimelineTests.Heated());
        Scratch.Write("polyhedra.vtkhdf", Sample("polyhedra"));
        Scratch.Python("""
            import h5py, numpy
            grid = h5py.File("series.vtkhdf")["VTKHDF"]
            steps = grid["Steps"]
            assert steps.attrs["NSteps"] == 3 and list(steps["Values"]) == [0.5, 1, 4] and len(grid["Points"]) == 4
            for time, start in zip(steps["Values"], steps["PointDataOffsets/heat"]):
                assert list(grid["PointData/heat"][start:start + 4]) == [time, 0, 0, -time]
            assert list(steps["CellDataOffsets/group:steel"]) == list(steps["PartOffsets"]) == [0, 0, 0]
            assert steps["FieldDataSizes/meshhub:description"][2].tolist() == [1, len(grid["FieldData/meshhub:description"])]

            grid = h5py.File("polyhedra.vtkhdf")["VTKHDF"]
            assert list(grid["Types"]) == [42, 42, 5] and list(grid["PolyhedronOffsets"]) == [0, 4, 8, 8]
            faces = numpy.split(grid["Points"][:][grid["FaceConnectivity"][:]], grid["FaceOffsets"][1:-1])
            assert numpy.isclose(sum(numpy.linalg.det(faces[face]) for face in grid["PolyhedronToFaces"][4:]) / 6, 8 / 6)
            """);
    }

    [Theory]
    [InlineData("vtkhdf", "old", "VTKHDF/Connectivity", "[0, 2, 1, 3, 5, 4]")]
    [InlineData("vtkhdf", "new", "VTKHDF/Connectivity", "[0, 1, 2, 3, 4, 5]")]
    [InlineData("xdmf", "old", "data0", "[0, 2, 1, 3, 5, 4]")]
    [InlineData("xdmf", "new", "data0", "[0, 1, 2, 3, 4, 5]")]
    public void WedgesRunAsTheChosenVersionOfVtkWants(string format, string sense, string dataset, string nodes)
    {
        var wedge = new Mesh(ReferenceCell.Nodes(CellShape.Wedge), new(6, new CellBlock(CellShape.Wedge, Arrays.Sequence(6))));
        FileChecks.AssertSameContent(wedge, Product.Host.Read(Scratch.Write("a." + format, wedge, (format + "-wedges", sense))));
        Assert.Equal(nodes, Scratch.Python("import sys, h5py; print(h5py.File(sys.argv[1])[sys.argv[2]][:].ravel().tolist())",
            format == "xdmf" ? "a.h5" : "a.vtkhdf", dataset).GetRawText());
    }

    [Fact]
    public void NamesWithSlashesComeBack()
    {
        Mesh mesh = TimelineTests.Heated() with { Groups = [new("in/out", GroupKind.Cells, [0])] };
        foreach (string name in (string[])["m/s", "m%2Fs", "."])
            mesh = mesh.WithField(mesh.Fields[0] with { Name = name });
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh));
        Assert.Contains("'m/s': other programs see 'm%2Fs'", Warnings);
    }

    private Mesh Sample(string name) => Read(File.ReadAllBytes(samples[name]));

    private static IEnumerable<string> Steps(Mesh mesh, string field) => mesh.FieldNamed(field).Steps
        .Select(step => $"{step.Time}: {string.Join(' ', Enumerable.Range(0, step.Length).Select(i => step[i]))}");
}
