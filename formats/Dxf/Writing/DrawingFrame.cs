namespace MeshHub.Formats.Dxf;

/// <summary>
/// Writes all that surrounds the entities: the least header, tables, blocks and objects that a version demands.
/// </summary>
internal sealed class DrawingFrame(TagWriter tags, bool isR12, LayerNames layers)
{
    // The handles that other records refer to. The rest are counted on from FirstFree.
    public const int ModelSpace = 1;
    private const int PaperSpace = 2, RootDictionary = 3, GroupDictionary = 4, PlotStyles = 5, NormalPlotStyle = 6, FirstFree = 7;

    private long nextHandle = FirstFree, table;

    public long FirstEntityHandle => 0x100 + layers.Names.Count;

    public void WriteOpening(Box bounds, int entityCount)
    {
        Section("HEADER").Text(9, "$ACADVER").Text(1, isR12 ? "AC1009" : "AC1032")
            .Text(9, "$DWGCODEPAGE").Text(3, $"ANSI_{layers.CodePage}");
        if (!bounds.IsEmpty)
            tags.Text(9, "$EXTMIN").Point(10, bounds.Min).Text(9, "$EXTMAX").Point(10, bounds.Max);
        if (!isR12)
        {
            tags.Text(9, "$INSUNITS").Number(70, 0).Text(9, "$HANDSEED").Handle(5, FirstEntityHandle + entityCount);
            NextSection("CLASSES");
        }
        NextSection("TABLES");
        WriteTables(bounds);
        NextSection("BLOCKS");
        if (!isR12)
        {
            WriteEmptyBlock("*Model_Space", ModelSpace);
            WriteEmptyBlock("*Paper_Space", PaperSpace);
        }
        NextSection("ENTITIES");
    }

    public void WriteClosing()
    {
        if (!isR12)
        {
            NextSection("OBJECTS");
            Dictionary("DICTIONARY"u8, RootDictionary, 0)
                .Text(3, "ACAD_GROUP").Handle(350, GroupDictionary).Text(3, "ACAD_PLOTSTYLENAME").Handle(350, PlotStyles);
            Dictionary("DICTIONARY"u8, GroupDictionary, RootDictionary);
            Dictionary("ACDBDICTIONARYWDFLT"u8, PlotStyles, RootDictionary).Text(3, "Normal").Handle(350, NormalPlotStyle)
                .Subclass("AcDbDictionaryWithDefault"u8).Handle(340, NormalPlotStyle);
            tags.Start("ACDBPLACEHOLDER"u8, NormalPlotStyle, PlotStyles);
        }
        tags.Text(0, "ENDSEC").Text(0, "EOF");
    }

    private void WriteTables(Box bounds)
    {
        // The view opens on the mesh.
        Vec3 center = bounds.IsEmpty ? default : bounds.Center;
        Table("VPORT", 1, _ => Entry("VPORT"u8, "AcDbViewportTableRecord"u8, "*Active"u8)
            .Number(10, 0).Number(20, 0).Number(11, 1).Number(21, 1).Number(12, center.X).Number(22, center.Y)
            .Point(16, new(0, 0, 1)).Point(17, default).Number(40, bounds.Diagonal > 0 ? bounds.Diagonal : 1).Number(41, 1.5));
        Table("LTYPE", isR12 ? 1 : 3, i =>
            Entry("LTYPE"u8, "AcDbLinetypeTableRecord"u8, isR12 || i == 2 ? "CONTINUOUS"u8 : i == 0 ? "ByBlock"u8 : "ByLayer"u8)
                .Text(3, "").Number(72, 65).Number(73, 0).Number(40, 0));
        Table("LAYER", layers.Names.Count, i => Entry("LAYER"u8, "AcDbLayerTableRecord"u8, layers.Names[i])
            .Number(62, i == 0 ? 7 : 1 + ((i - 1) % 6)).Text(6, "CONTINUOUS").Handle(390, NormalPlotStyle));
        if (isR12)
            return;
        Table("STYLE", 1, _ => Entry("STYLE"u8, "AcDbTextStyleTableRecord"u8, "Standard"u8)
            .Number(40, 0).Number(41, 1).Number(50, 0).Number(71, 0).Number(42, 2.5).Text(3, "txt").Text(4, ""));
        Table("VIEW", 0, _ => { });
        Table("UCS", 0, _ => { });
        Table("APPID", 1, _ => Entry("APPID"u8, "AcDbRegAppTableRecord"u8, "ACAD"u8));
        Table("DIMSTYLE", 0, _ => { });
        Table("BLOCK_RECORD", 2, i => tags.Start("BLOCK_RECORD"u8, i == 0 ? ModelSpace : PaperSpace, table)
            .Subclass("AcDbSymbolTableRecord"u8).Subclass("AcDbBlockTableRecord"u8)
            .Text(2, i == 0 ? "*Model_Space" : "*Paper_Space"));
    }

    private void Table(string name, int count, Action<int> writeEntry)
    {
        table = nextHandle++;
        tags.Text(0, "TABLE").Text(2, name).Handle(5, table).Handle(330, 0)
            .Subclass("AcDbSymbolTable"u8).Number(70, Math.Min(count, short.MaxValue));
        if (name == "DIMSTYLE")
            tags.Subclass("AcDbDimStyleTable"u8);
        for (int i = 0; i < count; i++)
            writeEntry(i);
        tags.Text(0, "ENDTAB");
    }

    private TagWriter Entry(ReadOnlySpan<byte> type, ReadOnlySpan<byte> subclass, ReadOnlySpan<byte> name) =>
        tags.Start(type, nextHandle++, table).Subclass("AcDbSymbolTableRecord"u8).Subclass(subclass).Text(2, name).Number(70, 0);

    private void WriteEmptyBlock(string name, int owner)
    {
        tags.Start("BLOCK"u8, nextHandle++, owner).Subclass("AcDbEntity"u8).Text(8, "0").Subclass("AcDbBlockBegin"u8)
            .Text(2, name).Number(70, 0).Point(10, default).Text(3, name).Text(1, "");
        tags.Start("ENDBLK"u8, nextHandle++, owner).Subclass("AcDbEntity"u8).Text(8, "0").Subclass("AcDbBlockEnd"u8);
    }

    private TagWriter Dictionary(ReadOnlySpan<byte> type, int handle, int owner) =>
        tags.Start(type, handle, owner).Subclass("AcDbDictionary"u8).Number(281, 1);

    private TagWriter Section(string name) => tags.Text(0, "SECTION").Text(2, name);

    private void NextSection(string name)
    {
        tags.Text(0, "ENDSEC");
        Section(name);
    }
}
