using System.Globalization;

namespace MeshHub.Formats.Xdmf;

/// <summary>Writes the elements of an XDMF file, and sends the numbers of each data item where the user wants them.</summary>
internal sealed class XdmfOutput
{
    private readonly OutputFile file;
    private readonly XdmfData data;
    private readonly Emitter xml;
    private readonly string stem;
    private readonly List<FlatArray> heavy = [];

    public XdmfOutput(OutputFile file, XdmfData data)
    {
        // Standard output has no room for a second file.
        (this.file, this.data, xml) = (file, file.Binary == false || file.Name == "-" ? XdmfData.Xml : data, new(file.Stream));

        // Readers cut the place of a dataset at the first colon, and trim it.
        stem = Path.GetFileNameWithoutExtension(file.Name).Replace(':', '_').Trim();
        xml.Line("<?xml version=\"1.0\"?>").Line("<Xdmf Version=\"3.0\">").Line("  <Domain>");
    }

    public void BeginGrid(string name) => xml.Line($"    <Grid Name=\"{name}\" GridType=\"Uniform\">");

    public void EndGrid() => xml.Line("    </Grid>");

    public void Geometry(FlatArray points) => Element("Geometry", $"GeometryType=\"{"XYZ"[..points.Components]}\"", points);

    /// <summary>The nodes of cells of one type, a cell in each row.</summary>
    public static FlatArray Nodes(CellBlock block) =>
        FlatArray.Of("topology", FieldLocation.Cell, block.Nodes) with { Components = block.Type.NodeCount };

    public void Topology(CellBlock block, FlatArray nodes)
    {
        string sizes = FormattableString.Invariant($"NumberOfElements=\"{block.Count}\" NodesPerElement=\"{nodes.Components}\"");
        Element("Topology", $"TopologyType=\"{TopologyType.Of(block.Type)!.Names[0]}\" {sizes}", nodes);
    }

    public void MixedTopology(int count, FlatArray cells) =>
        Element("Topology", FormattableString.Invariant($"TopologyType=\"Mixed\" NumberOfElements=\"{count}\""), cells);

    public void Attribute(FlatArray array)
    {
        // Not Tensor6, which would promise another order of the components than ours.
        string kind = array.Components switch { 1 => "Scalar", 2 or 3 => "Vector", 9 => "Tensor", _ => "Matrix" };
        string center = array.Location == FieldLocation.Point ? "Node" : "Cell";
        Element("Attribute", $"Name=\"{Escape(array.Name)}\" AttributeType=\"{kind}\" Center=\"{center}\"", array);
    }

    /// <summary>
    /// The names of tags, as meshio has them, and the arrays on the whole mesh. meshio refuses a grid with attributes
    /// on the whole of it, or with any other form of information.
    /// </summary>
    public void Information(IEnumerable<Group> groups, IEnumerable<FlatArray> arrays)
    {
        xml.Text("      <Information Name=\"meshhub\" Value=\"1\"><![CDATA[<main>");
        foreach (Group group in groups.Where(group => group is { Name.Length: > 0, Tag: not null, Dimension: not null }))
            xml.Text($"<map key=\"{Escape(group.Name)}\" dim=\"").Number(group.Dimension!.Value).Text("\">")
                .Number(group.Tag!.Value).Text("</map>");
        xml.Line("</main>]]>");
        foreach (FlatArray array in arrays)
            DataItem(array, $" Name=\"{Escape(array.Name)}\"");
        xml.Line("      </Information>");
    }

    public void Finish()
    {
        xml.Line("  </Domain>").Line("</Xdmf>").Flush();
        if (data == XdmfData.Hdf && heavy.Count > 0)
            Hdf5Writer.Write(file.CreateCompanion(stem + ".h5"), heavy, file.Compress);
        for (int i = 0; data == XdmfData.Binary && i < heavy.Count; i++)
        {
            var raw = new Emitter(file.CreateCompanion(RawName(i)));
            heavy[i].WriteRaw(raw);
            raw.Flush();
        }
    }

    private void Element(string name, string attributes, FlatArray array)
    {
        xml.Line($"      <{name} {attributes}>");
        DataItem(array, "");
        xml.Line($"      </{name}>");
    }

    // An array that comes twice is stored once.
    private void DataItem(FlatArray array, string attributes)
    {
        string type = !array.Type.IsInteger() ? "Float" : array.Type.ToString()[0] == 'U' ? "UInt" : "Int";
        xml.Text($"        <DataItem{attributes} Dimensions=\"").Number(array.Length / array.Components);
        if (Hdf5Writer.HasRows(array))
            xml.Text(' ').Number(array.Components);
        xml.Text($"\" NumberType=\"{type}\" Precision=\"").Number(array.Type.Size());
        if (data == XdmfData.Xml || array.Length == 0)
        {
            array.WriteText(xml.Line("\" Format=\"XML\">"));
            xml.Line("        </DataItem>");
            return;
        }
        if (!heavy.Contains(array))
            heavy.Add(array);
        xml.Text(data == XdmfData.Hdf
            ? $"\" Format=\"HDF\">{Escape(stem)}.h5:/{Hdf5Writer.DatasetName(heavy.IndexOf(array))}"
            : $"\" Format=\"Binary\" Endian=\"Little\">{Escape(RawName(heavy.IndexOf(array)))}").Line("</DataItem>");
    }

    private string RawName(int index) => FormattableString.Invariant($"{stem}.{index}.bin");

    // XML cannot hold control characters, but for tabs and line ends.
    private static string Escape(string text) => string.Concat(text.Select(letter => letter switch
    {
        '<' or '>' or '&' or '"' or '\t' or '\n' or '\r' => $"&#{((int)letter).ToString(CultureInfo.InvariantCulture)};",
        < ' ' or >= '\uFFFE' => "_",
        _ => letter.ToString(),
    }));
}
