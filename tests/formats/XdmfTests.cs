using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

public sealed class XdmfTests : IDisposable
{
    private const string Square = """
        <Grid Name="mesh" GridType="Uniform">
          <Topology TopologyType="Triangle"><DataItem Dimensions="2 3" NumberType="Int">0 1 2 1 3 2</DataItem></Topology>
          <Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 0 1 1 1</DataItem></Geometry>
        </Grid>
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void StandardOutputGetsTheNumbersInTheXml()
    {
        Mesh mesh = Samples.Triangles(2);
        scratch.Write("a.vtu", mesh);
        scratch.Write("piped.xdmf", scratch.MeshHub("convert", "a.vtu", "-", "--to", "xdmf").Succeeded().Output);
        MeshAssert.SameCells(mesh, scratch.Read("piped.xdmf"));
    }

    [Fact]
    public void MeshioReadsOursAndWeReadItsOwn()
    {
        Mesh mesh = Samples.Tetrahedra(2, seed: 1);
        scratch.Write("hdf.xdmf", mesh);
        scratch.Write("zip.xdmf", mesh, ("compress", true));
        scratch.Write("xml.xdmf", mesh, ("ascii", true));
        scratch.Write("raw.xdmf", mesh, ("xdmf-data", "binary"));
        JsonElement names = scratch.Python("""
            import json, h5py, meshio
            for name, data in ("hdf", "XML"), ("zip", "Binary"), ("xml", "HDF"), ("raw", "HDF"):
                mesh = meshio.read(name + ".xdmf")
                wide = {key: [block.astype(int) for block in blocks] for key, blocks in mesh.cell_data.items()}
                meshio.write(name + "-again.xdmf", meshio.Mesh(mesh.points, mesh.cells, mesh.point_data, wide), data_format=data)
            with h5py.File("swapped.h5", "w") as file:
                file["x"] = mesh.points.astype(">f8")
            with meshio.xdmf.TimeSeriesWriter("series.xdmf") as series:
                series.write_points_cells(mesh.points, mesh.cells[:1])
                for time in 0.5, 2.0:
                    series.write_data(time, point_data={"u": time * mesh.points})
            print(json.dumps({name: pair.tolist() for name, pair in mesh.field_data.items()}, separators=(",", ":")))
            """);
        Assert.Equal("""{"left":[1,3],"right":[2,3],"wall":[3,2]}""", names.GetRawText());
        foreach (string name in (string[])["hdf", "zip", "xml", "raw"])
        {
            var comparison = new MeshComparison(mesh, scratch.Read(name + "-again.xdmf"), MeshParts.GroupNames);
            Assert.Null(comparison.Geometry());
            Assert.Empty(comparison.Data());
        }
        Assert.Equal(mesh.Points.ToArray(), Read("""
            <Grid><Topology Type="Polyvertex"/><Geometry><DataItem Format="HDF">swapped.h5:/x</DataItem></Geometry></Grid>
            """).Points.ToArray());
        Field u = scratch.Read("series.xdmf").FieldNamed("u");
        Assert.Equal([0.5, 2], u.Steps.Select(step => step.Time));
        Assert.Equal(mesh.Points.SelectMany(p => new[] { 2 * p.X, 2 * p.Y, 2 * p.Z }), u.Last.Reals);
    }

    [Fact]
    public void TheFormForFenicsHasOneCellTypeAndItsFacetsApart()
    {
        Mesh mesh = Samples.Triangles(2).WithSideGroup();
        mesh = mesh with { Groups = [.. mesh.Groups.Where(group => group.Name != "wall")] };
        var grids = System.Xml.Linq.XDocument.Load(scratch.Write("a.xdmf", mesh, ("to", "fenics"))).Descendants("Grid");
        Assert.Equal(["mesh Triangle XY", "cell_tags Triangle XY", "facet_tags Polyline XY"], grids.Select(grid =>
            $"{grid.FirstAttribute.Value} {grid.Element("Topology").FirstAttribute.Value} " +
            grid.Element("Geometry").FirstAttribute.Value));
        Mesh back = scratch.Read("a.xdmf");
        Assert.Equal([("left", 1, 0.5), ("right", 2, 0.5), ("inlet", 3, 1)],
            back.Groups.Select(g => (g.Name, g.Tag.Value, back.GroupMeasure(g))));

        Mesh mixed = Specimens.SideBySide([CellShape.Quad, CellShape.Triangle]);
        Assert.Contains("one type", Assert.Single(Product.Host.Write(mixed, scratch["b.xdmf"], ("to", "fenics"))));
        Assert.Equal(CellShape.Triangle, Assert.Single(scratch.Read("b.xdmf").Cells.Blocks).Type);
        MeshAssert.Close(mixed.TotalMeasure(), scratch.Read("b.xdmf").TotalMeasure());
    }

    [Fact]
    public void TagsAndFunctionsInFurtherGridsJoinTheMesh()
    {
        const string Geometry = """<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>""";
        Mesh mesh = Read(Square + $"""
            <Grid Name="cells">{Geometry}
              <Topology TopologyType="Triangle"><DataItem Dimensions="1 3" NumberType="Int">3 2 1</DataItem></Topology>
              <Attribute Name="cells" Center="Cell"><DataItem Dimensions="1 1">7</DataItem></Attribute>
            </Grid>
            <Grid Name="facets"><Geometry Reference="XML">/Xdmf/Domain/Grid[@Name="mesh"]/Geometry</Geometry>
              <Topology TopologyType="PolyLine" NodesPerElement="2">
                <DataItem Dimensions="2 2" NumberType="Int">0 1 3 2</DataItem></Topology>
              <Attribute Name="facets" Center="Cell"><DataItem Dimensions="2 1">4 7</DataItem></Attribute>
            </Grid>
            <Grid Name="u" GridType="Collection" CollectionType="Temporal">
              <Time TimeType="HyperSlab"><DataItem Dimensions="3">1 0.5 2</DataItem></Time>{Step(0)}{Step(1)}
            </Grid>
            <DataItem Name="all" Dimensions="2 2">1 2 3 4</DataItem>
            """);
        Assert.Equal(4, mesh.Cells.Count);
        Assert.Equal(["surface_7 1", "curve_4 2", "curve_7 3"],
            mesh.Groups.Select(group => $"{group.Label} {group.Members.Single()}"));
        Assert.Equal([1, 1.5], mesh.FieldNamed("u").Steps.Select(step => step.Time));
        Assert.Equal([3, 4, double.NaN, double.NaN], mesh.FieldNamed("u").Last.Reals);
        EveryFormatTests.AssertNone(
            MutationSuite.CheckFile(Product.Host, "xdmf", [scratch["a.xdmf"]], EveryFormatTests.Cases(150)));

        static string Step(int row) => $"""
            <Grid Name="u"><xi:include
                xpointer="xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"/>
              <Attribute Name="u" Center="Cell"><DataItem ItemType="HyperSlab" Dimensions="2">
                <DataItem Dimensions="3 2">{row} 0 1 1 1 2</DataItem><DataItem Reference="/Xdmf/Domain/DataItem[1]"/>
              </DataItem></Attribute>
            </Grid>
            """;
    }

    [Fact]
    public void StructuredGridsSetsAndJoinedVectorsAreRead()
    {
        Mesh mesh = Read("""
            <Grid><Topology TopologyType="3DCoRectMesh" Dimensions="2 2 3"/>
              <Geometry GeometryType="ORIGIN_DXDYDZ">
                <DataItem Dimensions="3">30 20 10</DataItem><DataItem Dimensions="3">3 2 1</DataItem></Geometry>
              <Set Name="far" SetType="Cell"><DataItem Dimensions="1" NumberType="Int">1</DataItem></Set>
              <Attribute Name="v" Center="Cell"><DataItem ItemType="Function" Function="JOIN($0, $1)" Dimensions="2 2">
                <DataItem Dimensions="1 1 2">1 2</DataItem><DataItem Dimensions="1 1 2">3 4</DataItem>
              </DataItem></Attribute>
            </Grid>
            """);
        MeshAssert.Close(12, mesh.TotalMeasure());
        Assert.Equal(new Vec3(11.5, 21, 31.5), mesh.Center(mesh.GroupsNamed("far")[0].Members.Single()));
        Assert.Equal([1, 3, 2, 4], mesh.FieldNamed("v").Last.Reals);
        EveryFormatTests.AssertNone(
            MutationSuite.CheckFile(Product.Host, "xdmf", [scratch["a.xdmf"]], EveryFormatTests.Cases(100)));
    }

    [Theory]
    [InlineData("<Grid>&outside;</Grid>", "external entities are not read")]
    [InlineData("<Grid>&unknown;</Grid>", "undeclared entity")]
    [InlineData("""<xi:include href="../a.xdmf"/>""", "only includes within the file or its folder")]
    [InlineData("""<xi:include href="other.xmf"/>""", "only includes within the file")]
    [InlineData("""<Grid GridType="Tree"><xi:include xpointer="xpointer(/Xdmf/Domain/Grid)"/></Grid>""", "in a circle")]
    [InlineData("""<Grid Reference="//*[count(//*[count(//*) = 1]) = 1]"/>""", "leads to no element")]
    [InlineData("""<Grid><Topology/><Geometry><DataItem Format="HDF">gone.h5:/x</DataItem></Geometry></Grid>""",
        "'gone.h5', which does not exist")]
    public void BadFilesNameTheirFault(string grids, string cause) =>
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => Read(grids)).Message);

    private Mesh Read(string grids) => Product.Host.Read(scratch.Write("a.xdmf",
        $"""<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [<!ENTITY outside SYSTEM "a.xdmf">]><Xdmf><Domain>{grids}</Domain></Xdmf>"""));
}
