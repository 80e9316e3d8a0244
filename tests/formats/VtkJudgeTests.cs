using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>
/// VTK, meshio and Gmsh read the files that we write, and we read theirs. One Python process does all their part.
/// </summary>
public sealed class VtkJudgeTests(VtkJudgeTests.Judged judged) : IClassFixture<VtkJudgeTests.Judged>
{
    private static readonly (string Name, Setting[] Options)[] Forms =
    [
        ("raw.vtu", []), ("text.vtu", [("ascii", true)]), ("zlib.vtu", [("compress", true)]),
        ("text.vtk", []), ("raw.vtk", [("binary", true)]),
        ("text51.vtk", [("to", "vtk51")]), ("raw51.vtk", [("to", "vtk51"), ("binary", true)]),
    ];

    private static readonly Mesh Body = Samples.Tetrahedra(4, seed: 3);

    private static readonly Mesh EveryType = Specimens.SideBySide([.. Specimens.AllTypes().Where(type =>
        type.Order == 1 || (type.Order == 2 && type is not { Shape: CellShape.Pyramid, Serendipity: false }) ||
        (!type.Serendipity && type.Shape != CellShape.Pyramid))]);

    [Fact]
    public void EveryNodeLiesAtVtksReferenceCoordinates()
    {
        foreach (JsonElement cells in judged.Each("nodes").Select(file => file.Value))
        {
            Assert.Equal(EveryType.Cells.Count, cells.GetArrayLength());
            Assert.All(cells.EnumerateArray(), (cell, i) =>
            {
                Assert.True(cell[0].GetDouble() < 1e-4, $"a node of a {EveryType.Cells.TypeOf(i)} is off by {cell[0]}");
                Assert.True(cell[1].GetBoolean(), $"a {EveryType.Cells.TypeOf(i)} is inverted");
            });
        }
    }

    [Theory]
    [InlineData("types-again.vtu")]
    [InlineData("types-again.vtk")]
    public void EveryTypeComesBackFromVtk(string name) =>
        Assert.Null(new MeshComparison(EveryType, judged.Scratch.Read(name), 0).Geometry());

    [Theory]
    [InlineData("vtk")]
    [InlineData("meshio")]
    public void OthersFindOurCellsGroupsAndFields(string judge) => Assert.All(judged.Each(judge), file =>
    {
        Assert.Equal(Body.Cells.Count, file.Value.GetProperty("cells").GetInt32());
        MeshAssert.Close(1, file.Value.GetProperty("volume").GetDouble());
        Assert.InRange(file.Value.GetProperty("linear").GetDouble(), 0, 1e-14);
        Assert.Equal(Body.FieldNamed("material").Last.Integers.Sum(), file.Value.GetProperty("material").GetInt64());
        Assert.Equal(Body.Groups.Select(group => group.Members.Length), Numbers(file.Value.GetProperty("tagged")));
        Assert.Equal(Body.Groups.Select(group => group.Members.Length), Numbers(file.Value.GetProperty("masked")));
    });

    [Fact]
    public void GmshReadsOurLegacyFilesAndWeReadItsOwn()
    {
        Assert.All(judged.Each("gmsh"), file => Assert.Equal(Body.Cells.Count, file.Value.GetInt32()));
        MeshAssert.Close(1, judged.Scratch.Read("gmsh.vtk").TotalMeasure());
    }

    [Fact]
    public void VtkFindsOurPolygonalDataAndGlobalIds()
    {
        MeshAssert.Close(1, judged.Result.GetProperty("area").GetDouble());
        Assert.Equal(["GlobalNodeIds", "GlobalCellIds"],
            judged.Result.GetProperty("ids").EnumerateArray().Select(name => name.GetString()));
    }

    [Fact]
    public void WeReadEveryDatasetThatVtkWrites() => Assert.All(judged.Each("theirs"), file =>
    {
        Mesh mesh = judged.Scratch.Read(file.Name);
        Assert.Empty(MeshValidity.Faults(mesh));
        Assert.Equal(file.Value[0].GetInt32(), mesh.Points.Length);
        MeshAssert.Close(file.Value[1].GetDouble(), mesh.TotalMeasure(), 1e-5);
        Assert.All(mesh.Points, (point, i) => Assert.Equal(Samples.Linear(point), mesh.FieldNamed("a b").Last[i], 1e-4));
        Assert.All(mesh.Cells.OfDimension(mesh.Dimension), cell =>
            Assert.Equal(mesh.Center(cell).X, mesh.FieldNamed("center").Last[3 * cell], 1e-4));
        Assert.Equal(mesh.Points.Select(point => point.X > 0.3 ? -1L << 40 : 7), mesh.FieldNamed("wide").Last.Integers);

        // VTK garbles bits when it cuts an image into pieces.
        if (file.Name == "pieces.pvti")
            return;
        Assert.Equal(mesh.Points.Select(point => point.X > 0.3 ? 1L : 0), mesh.FieldNamed("bits").Last.Integers);
        Assert.Equal("first line\n100% Größe", mesh.Metadata["vtk.notes"]);
    });

    [Fact]
    public void GroupsSurviveACutInVtk()
    {
        Mesh cut = judged.Scratch.Read("cut.vtu");
        Assert.Equal(["left", "right", "wall"], cut.Groups.Select(group => group.Name));
        Assert.Equal([0, cut.Cells.Count, 0], cut.Groups.Select(group => group.Members.Length));
        MeshAssert.Close(0.5, cut.TotalMeasure());
    }

    [Theory]
    [InlineData("vtu", "grid-LZ4-2-0.vtu")]
    [InlineData("vtu", "grid-LZMA-1-1.vtu")]
    [InlineData("vts", "image.vti")]
    [InlineData("vts", "rectilinear.vtr")]
    [InlineData("vtk", "image-42-1.vtk")]
    [InlineData("vtk", "poly-51-2.vtk")]
    [InlineData("pvts", "pieces.pvti", "pieces_0.vti", "pieces_1.vti")]
    public void DamageToTheirFilesGivesAMeshOrOneClearError(string format, params string[] names) => EveryFormatTests.AssertNone(
        MutationSuite.CheckFile(Product.Host, format, [.. names.Select(name => judged.Scratch[name])],
            EveryFormatTests.Cases(100)));

    private static IEnumerable<int> Numbers(JsonElement list) => list.EnumerateArray().Select(number => number.GetInt32());

    public sealed class Judged : IDisposable
    {
        public Judged()
        {
            foreach ((string name, Setting[] options) in Forms)
            {
                Scratch.Write("types-" + name, EveryType, options);
                Scratch.Write("body-" + name, Body, options);
            }
            Scratch.Write("faces.vtp", Samples.Triangles(4, seed: 1));
            Scratch.Write("ids.vtu", VtkTests.WithGlobalIds(Body));
            Result = Scratch.Python(File.ReadAllText(Path.Combine(Product.Root, "tests", "formats", "vtk_judge.py")),
                [.. Forms.Select(form => form.Name)]);
        }

        public Scratch Scratch { get; } = new();

        public JsonElement Result { get; }

        public JsonProperty[] Each(string key)
        {
            JsonProperty[] files = [.. Result.GetProperty(key).EnumerateObject()];
            Assert.NotEmpty(files);
            return files;
        }

        public void Dispose() => Scratch.Dispose();
    }
}
