using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The forms in which other programs write XDMF, and those that they need of ours.</summary>
public sealed class XdmfFormsTests() : FormatFixture("xdmf", ".xdmf")
{
    private const string Shape = """
        <Topology TopologyType="Triangle"><DataItem Dimensions="2 3" NumberType="Int">0 1 2 1 3 2</DataItem></Topology>
        <Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 0 1 1 1</DataItem></Geometry>
        """;

    private const string Pairs = """<DataItem Dimensions="2">1 2</DataItem><DataItem Dimensions="2">9 16</DataItem>""";

    [Theory]
    [InlineData("JOIN($0 ; $1)", new double[] { 1, 2, 9, 16 })]
    [InlineData("join($0, $1, 0 * $0)", new double[] { 1, 9, 0, 2, 16, 0 })]
    [InlineData("-$0 + 2 * (SQRT($1) - 1e0) / 4 - 1", new[] { -1, -1.5 })]
    public void FunctionsAreComputed(string formula, double[] expected)
    {
        string text = OnCells($"""<DataItem ItemType="Function" Function="{formula}">{Pairs}</DataItem>""");
        Assert.Equal(expected, Values(Read(text), "u", FieldLocation.Cell));
        SurvivesDamage(text);
    }

    [Fact]
    public void SelectionsTakeTheValuesThatTheyName()
    {
        Scratch.Python("""
            import gzip, h5py, numpy
            with h5py.File("a 10:30.h5", "w") as file:
                file.create_dataset("all", data=numpy.arange(60).reshape(5, 4, 3), chunks=(2, 2, 2), compression="gzip")
            gzip.open("packed.bin", "w").write(numpy.array([0, 7, 8], ">i4").tobytes())
            numpy.array([65, 66, 67, 68], "<i2").tofile("letters.bin")
            """);
        const string All = """<DataItem Format="HDF" Dimensions="5 4 3">a 10:30.h5:/all</DataItem>""";
        (string Item, double[] Expected)[] cases =
        [
            ("""<DataItem Format="HDF">a 10:30.h5:/all|3 1 0:1 1 1:1 2 3:4 4 3</DataItem>""", [39, 40, 41, 42, 43, 44]),
            ("""<DataItem Format="HDF">a 10:30.h5:/all|1 0 2:3 2 1:2 2 1:5 4 3</DataItem>""", [14, 20, 50, 56]),
            ($"""<DataItem ItemType="HyperSlab"><DataItem>4 2 1 1 1 1 1 2 1</DataItem>{All}</DataItem>""", [55, 58]),
            ($"""<DataItem ItemType="Coordinates"><DataItem>4 3 2 0 1 0</DataItem>{All}</DataItem>""", [59, 3]),
            ("""<DataItem Format="HDF" Dimensions="1 4 3">a 10:30.h5:/all</DataItem>""", [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
            ("""
                <DataItem Format="Binary" Compression="Zlib" Endian="Big" Seek="4" NumberType="Int" Dimensions="2">
                packed.bin</DataItem>
                """, [7, 8]),

            // These bytes look like text in UTF-16.
            ("""<DataItem Format="Binary" NumberType="Short" Dimensions="4">letters.bin</DataItem>""", [65, 66, 67, 68]),
        ];
        Assert.All(cases, one => Assert.Equal(one.Expected, Values(Read(OnCells(one.Item)), "u", FieldLocation.Cell)));
        Refuses(OnCells("""<DataItem Format="HDF">a 10:30.h5:/all|5 0 0:1 1 1:1 2 1:9 4 3</DataItem>"""), "does not lie within");
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(Product.Host, "xdmf",
            [Scratch.Write(FileName, OnCells(cases[1].Item)), Scratch["a 10:30.h5"]], EveryFormatTests.Cases(300)));
    }

    [Fact]
    public void SymmetricTensorsGetOurOrderAndLargeNumbersAWideType()
    {
        Field tensors = Read(Document($"""
            <Grid>{Shape}<Attribute Name="u" AttributeType="Tensor6" Center="Cell">
            <DataItem NumberType="Int">11 12 13 22 23 33  1 2 3 4 5 6000000000</DataItem></Attribute></Grid>
            """)).FieldNamed("u");
        Assert.Equal([11, 22, 33, 12, 23, 13, 1, 4, 6000000000, 2, 5, 3], tensors.Last.Integers);
        Assert.Equal(NumberType.Int64, tensors.Type);
    }

    [Fact]
    public void EntitiesAreExpandedWithinBounds()
    {
        string text = """<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [<!ENTITY one "7"><!ENTITY two "&one; 8">]>""" +
            OnCells("<DataItem>&two;</DataItem>");
        Assert.Equal([7, 8], Values(Read(text), "u", FieldLocation.Cell));
        SurvivesDamage(text);
        string doubling = string.Concat(Enumerable.Range(0, 60).Select(i => $"""<!ENTITY e{i + 1} "&e{i};&e{i};">"""));
        Refuses($"""<!DOCTYPE Xdmf [<!ENTITY e0 "1 ">{doubling}]>{OnCells("<DataItem>&e60;</DataItem>")}""", "expand too far");

        // Other declarations have no effect.
        Assert.Equal([7, 8], Values(Read("""
            <!DOCTYPE Xdmf [<!-- it's ]> --><!ATTLIST DataItem Format CDATA "H>F"><!ELEMENT a (b, c?)><!ENTITY two '7 8'>]>
            """ + OnCells("<DataItem>&two;</DataItem>")), "u", FieldLocation.Cell));

        // Neither the document type's file nor a parameter entity is opened.
        Scratch.Write("Xdmf.dtd", """<!ENTITY two "7 8">""");
        Refuses("""<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" [<!ENTITY % more SYSTEM "Xdmf.dtd"> %more;]>""" +
            OnCells("<DataItem>&two;</DataItem>"), "undeclared entity");
    }

    [Fact]
    public void StepsMayComeFromOtherFilesAndInAnyOrder()
    {
        static string Step(int time, string shape) => $"""
            <Grid><Time Value="{time}"/>{shape}
            <Attribute Name="u" Center="Cell"><DataItem>{time} 0</DataItem></Attribute></Grid>
            """;
        Scratch.Write("steps/one.xmf", Document(Step(1, Shape)));
        Scratch.Write("steps/two.xmf", Document(Step(2, """
            <xi:include href="one.xmf" xpointer="element(/1/1/1/2)"/><xi:include href="one.xmf" xpointer="xpointer(//Geometry)"/>
            """)));
        Field u = Read(Document($"""
            <Grid GridType="Collection" CollectionType="Temporal">{Step(3, Shape)}<xi:include href="steps/one.xmf"/>
            <xi:include href="steps/two.xmf" xpointer="xpointer(//Xdmf/Domain/Grid)"/></Grid>
            """)).FieldNamed("u");
        Assert.Equal([(1, 1), (2, 2), (3, 3)], u.Steps.Select(step => (step.Time, step[0])));
        Assert.Equal("", Warnings);
    }

    [Theory]
    [InlineData("Wedge", "0 2 1 3 5 4", 0.5)]
    [InlineData("Wedge", "0 1 2 3 4 5", 0.5)]
    [InlineData("Mixed", "16 4 3 0 1 2 3 0 1 3 3 1 2 3 3 0 2 3", 1 / 6.0)]
    public void SolidsThatRunAsInVtkAreTheRightWayOut(string type, string cells, double volume)
    {
        Mesh mesh = Read(Document($"""
            <Grid><Topology Type="{type}"><DataItem NumberType="Int">{cells}</DataItem></Topology>
            <Geometry><DataItem>0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1</DataItem></Geometry></Grid>
            """));
        MeshAssert.Close(volume, mesh.Measure(0));
        Assert.Equal(0, CellQuality.Summarize(mesh).Inverted);
    }

    [Theory]
    [InlineData("""<Attribute Name="u"><DataItem ItemType="Function" Function="WHERE($0)"/></Attribute>""", "'WHERE($0)'")]
    [InlineData("""<Attribute Name="u"><DataItem NumberType="String">a b c d</DataItem></Attribute>""", "not plain numbers")]
    [InlineData("""<Set Name="s"><DataItem>1</DataItem><Attribute/></Set>""", "attributes of set 's'")]
    [InlineData("""<Attribute><DataItem>1 2 3 4</DataItem></Attribute><Attribute><DataItem>5 6 7 8</DataItem></Attribute>""",
        "several attributes")]
    public void WhatIsSkippedOrRenamedIsNamed(string content, string warning)
    {
        Assert.Equal(2, Read(Document($"<Grid>{Shape}{content}</Grid>")).Cells.Count);
        Assert.Contains(warning, Warnings);
    }

    [Theory]
    [InlineData("hdf")]
    [InlineData("binary")]
    [InlineData("xml")]
    public void OurSeriesIsATemporalCollectionInTypesThatOthersKnow(string data)
    {
        Mesh mesh = TimelineTests.Heated();
        foreach (NumberType type in (NumberType[])[NumberType.Int8, NumberType.UInt16, NumberType.UInt64])
            mesh = mesh.WithField(Field.Labels($"{type}", FieldLocation.Point, [1, 2, 3, 100]) with { Type = type });
        FileChecks.AssertSameContent(mesh, RoundTrip(mesh, ("xdmf-data", data)));
        Scratch.Python("""
            import meshio
            from xml.etree import ElementTree
            with meshio.xdmf.TimeSeriesReader("sample.xdmf") as reader:
                assert reader.read_points_cells()[1][0].data.tolist() == [[0, 1, 2], [1, 3, 2]]
                steps = [reader.read_data(step) for step in range(reader.num_steps)]
            assert [(time, on_points["heat"][3]) for time, on_points, _ in steps] == [(0.5, -0.5), (1, -1), (4, -4)]
            assert all(list(steps[0][1][name]) == [1, 2, 3, 100] for name in ("Int8", "UInt16", "UInt64"))

            # The only sizes that the Xdmf library knows for these names.
            for item in ElementTree.parse("sample.xdmf").iter("DataItem"):
                kind = item.get("NumberType") + item.get("Precision")
                assert kind != "UInt8" and (item.get("Format") != "Binary" or kind in ("Int4", "Int8", "UInt4", "Float8"))
            """);
    }

    [Fact]
    public void TagsThatFenicsGetsForGroupsWithoutOneAreNamed()
    {
        Write(Samples.Triangles(1) with { Groups = [new("steel", GroupKind.Cells, [0])] }, ("to", "fenics"));
        Assert.Contains("'steel' = 1", Warnings);
    }

    private static string Document(string grids) => $"<Xdmf><Domain>{grids}</Domain></Xdmf>";

    private static string OnCells(string item) =>
        Document($"""<Grid>{Shape}<Attribute Name="u" Center="Cell">{item}</Attribute></Grid>""");
}
