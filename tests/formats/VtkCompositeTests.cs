using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>Time series and multi-block files.</summary>
public sealed class VtkCompositeTests() : FormatFixture("pvd", ".pvd")
{
    private static readonly Mesh Plate = Samples.Quads(2) with { Fields = default };

    [Fact]
    public void ASeriesIsAGridForEachTimeAndComesBack()
    {
        Field Wave(string name, params double[] times) => new(name, FieldLocation.Point, 1, NumberType.Float64,
            [.. times.Select((time, i) => new FieldStep(Arrays.Filled(9, 10 * time), default, time, i + 3))]);
        Mesh mesh = Samples.Quads(2).WithField(Wave("u", 0.5, 1, 2.5)).WithField(Wave("p", 1, 3)).WithField(Wave("last", 3));
        Mesh back = RoundTrip(mesh);
        Assert.Empty(Warnings);
        FileChecks.AssertSameContent(mesh, back);
        Assert.Equal([3, 4, 5], back.FieldNamed("u").Steps.Select(step => step.Index));
        JsonElement found = Scratch.Python("""
            import json, xml.etree.ElementTree as tree
            from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
            found = []
            for entry in tree.parse("sample.pvd").iter("DataSet"):
                reader = vtkXMLUnstructuredGridReader()
                reader.SetFileName(entry.get("file"))
                reader.Update()
                data = reader.GetOutput().GetPointData()
                arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
                found.append(entry.get("timestep") + "".join(f" {a.GetName()}={a.GetValue(0):g}" for a in arrays))
            print(json.dumps(found))
            """);
        Assert.Equal(["0.5 linear=1 u=5", "1 linear=1 u=10 p=10", "2.5 linear=1 u=25", "3 linear=1 p=30 last=30"],
            found.EnumerateArray().Select(step => step.GetString()));
    }

    [Fact]
    public void StepsOfOneTimeAreCountedAndALoneGridSaysThatItDoesNotPlay()
    {
        Field modes = Uniform(Plate, 1).Fields[0];
        Mesh mesh = Plate.WithField(modes with { Steps = [modes.Last, modes.Last with { Index = 1 }] });
        Assert.Equal([0, 1], RoundTrip(mesh).FieldNamed("u").Steps.Select(step => step.Time));
        Assert.Contains("distinct times", Warnings);
        Assert.Contains("only from a .pvd", Assert.Single(Product.Host.Write(mesh, Scratch["a.vtu"])));
    }

    [Fact]
    public void EntriesOfOneTimeAreParts()
    {
        Mesh other = Plate.Moved(p => p + new Vec3(2, 0, 0));
        Mesh mesh = Read(List(Entry(2, Uniform(other, 4), "part='1' name='lid'"), Entry(2, Uniform(Plate, 3), "part='0'"),
            Entry(1, Uniform(Plate, 1), "part='0'"), Entry(1, Uniform(other, 2), "part='1' name='lid'")));
        Assert.Empty(Warnings);
        Assert.Equal((1, 1),
            (mesh.GroupMeasure(mesh.Group("left")), mesh.Group("lid").Members.Count(c => mesh.Center(c).X >= 2) / 12));
        Assert.Equal([(1, 1, 2), (2, 3, 4)], mesh.FieldNamed("u").Steps.Select(step => (step.Time, step[0], step[17])));
    }

    [Fact]
    public void WhereTheMeshChangesATimeChoosesIt()
    {
        Mesh fine = Samples.Quads(4) with { Fields = default };
        string text = List(Entry(0, Uniform(Plate, 1)), Entry(1, Uniform(fine.Moved(p => 2 * p), 2)), Entry(2, Uniform(fine, 3)),
            "<DataSet timestep='3' file='unwritten.vtu'/>");
        Mesh mesh = Read(text[..text.IndexOf("</", StringComparison.Ordinal)]);
        Assert.Matches("(?s)no </VTKFile>.*missing, so left out the times 3.*left out the times 0.*points move", Warnings);
        Assert.Equal([(1, 2), (2, 3)], mesh.FieldNamed("u").Steps.Select(step => (step.Time, step[0])));
        Assert.Equal([1, 0], mesh.FieldNamed("pvd:offset").Steps.Select(step => step.Reals.Max()));
        Assert.Equal(9, Product.Host.Run(Pipeline.From(Scratch[FileName]).With("pvd-time", 0.2)).Mesh.Points.Length);
    }

    [Fact]
    public void BlocksAreGroupsAndPatchesLieOnTheirBody()
    {
        Mesh cube = Samples.Hexahedra(2) with { Groups = default };
        Mesh Part(int dimension, double x) => Transfer.Apply(cube, Subset.Of(cube,
            [.. Enumerable.Range(0, cube.Cells.Count).Select(cell => cube.Cells.TypeOf(cell).Dimension == dimension)]))
            .Moved(p => p + new Vec3(x, 0, 0)) with
        {
            Fields = default,
        };
        Scratch.Write("fluid.vtu", Uniform(Part(3, 0), 7));
        Scratch.Write("solid.vtu", Part(3, 1));
        Scratch.Write("skin.vtp", Part(2, 1));
        Scratch.Python("""
            from vtkmodules import vtkIOXML as io
            from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet as Tree
            def read(name):
                reader = io.vtkXMLGenericDataObjectReader()
                reader.SetFileName(name)
                reader.Update()
                return reader.GetOutput()
            def tree(**blocks):
                made = Tree()
                for i, (name, block) in enumerate(blocks.items()):
                    made.SetBlock(i, block)
                    made.GetMetaData(i).Set(Tree.NAME(), name)
                return made
            writer = io.vtkXMLMultiBlockDataWriter()
            writer.SetInputData(tree(fluid=tree(internal=read("fluid.vtu"), none=None),
                                     solid=tree(boundary=tree(wall=read("skin.vtp")), internal=read("solid.vtu"))))
            writer.SetFileName("case.vtm")
            writer.Write()
            """);
        Mesh mesh = Read(List("<DataSet timestep='4' file='case.vtm'/>"));
        Assert.Contains("9 of which lie exactly on others", Warnings);
        Assert.Equal(["boundary 24", "fluid 8", "fluid/internal 8", "solid 32", "solid/internal 8", "wall 24"],
            mesh.Groups.Select(group => $"{group.Name} {group.Members.Length}").Order(StringComparer.Ordinal));
        Assert.All(mesh.Group("wall").Members, face =>
            Assert.Contains(SideCells.OwnerOf(mesh, face).Cell, mesh.Group("solid/internal").Members));
        Assert.Equal([.. Arrays.Filled(27, 7.0), .. Arrays.Filled(27, double.NaN)], mesh.FieldNamed("u").Last.Reals);
        Assert.Equal(4, mesh.FieldNamed("u").Last.Time);
    }

    [Fact]
    public void DamagedTreesGiveAMeshOrOneClearError()
    {
        string[] files =
        [
            Scratch.Write("a.vtm",
                "<VTKFile>\n<vtkMultiBlockDataSet>\n<Block index='0' name='a'>\n<DataSet file='a.vtu'/>\n</Block>\n" +
                "<DataSet index='1' file='b.vtp'/>\n</vtkMultiBlockDataSet>\n</VTKFile>\n"),
            Scratch.Write("a.vtu", Samples.Hexahedra(1), ("ascii", true)),
                Scratch.Write("b.vtp", Samples.Quads(1), ("ascii", true)),
        ];
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(Product.Host, "vtm", files, EveryFormatTests.Cases(300)));
    }

    [Fact]
    public void AListCannotContainItself()
    {
        Refuses(List("<DataSet file='sample.pvd'/>"), "cannot be an entry");
        Refuses("<VTKFile><vtkMultiBlockDataSet><DataSet file='sample.pvd'/></vtkMultiBlockDataSet></VTKFile>",
            "cannot be an entry");
    }

    private static Mesh Uniform(Mesh mesh, double value) =>
        mesh.WithField(Field.Real("u", FieldLocation.Point, Arrays.Filled(mesh.Points.Length, value)));

    private static string List(params string[] entries) =>
        $"<VTKFile type='Collection'><Collection>{string.Concat(entries)}</Collection></VTKFile>";

    private string Entry(double time, Mesh mesh, string more = "") =>
        $"<DataSet timestep='{time}' {more} file='{Path.GetFileName(Scratch.Write($"{mesh.Fields[0].Last[0]}.vtu", mesh))}'/>";
}
