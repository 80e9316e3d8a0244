using System.Globalization;
using System.Runtime.InteropServices;
using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Writes the elements of an XDMF file, and sends the numbers of each data item where the user wants them. Where all ranks write,
/// each makes the same calls with its own rows; those go to one HDF5 file, and the elements are rank 0's.
/// </summary>
internal sealed class XdmfOutput
{
    private readonly OutputFile file;
    private readonly XdmfData data;
    private readonly bool isSeries;
    private readonly Emitter xml;
    private readonly string stem;
    private readonly OrderedDictionary<FlatArray, FlatArray> heavy = new(ReferenceEqualityComparer.Instance);

    // Where the elements of a series are whose numbers lie in the XML, so that later grids can include them.
    private readonly Dictionary<FlatArray, (int Grid, int Child)> places = new(ReferenceEqualityComparer.Instance);
    private int grids, children;

    public XdmfOutput(OutputFile file, XdmfData data, bool isSeries = false)
    {
        // Standard output has no room for a second file.
        (this.file, this.data, this.isSeries) = (file, file.Binary == false || file.Name == "-" ? XdmfData.Xml : data, isSeries);
        xml = new(file is PieceOutput { Index: > 0 } ? Stream.Null : file.Stream);
        if (file is PieceOutput && this.data != XdmfData.Hdf)
        {
            file.Warn("under --distributed the numbers go to an HDF5 file");
            this.data = XdmfData.Hdf;
        }

        // Readers cut the place of a dataset at the first colon and at a bar, take a backslash for a slash, and trim it.
        stem = string.Concat(Path.GetFileNameWithoutExtension(file.Name)
            .Select(letter => letter is ':' or '|' or '\\' or < ' ' ? '_' : letter)).Trim();
        xml.Line("<?xml version=\"1.0\"?>").Text("<Xdmf Version=\"3.0\"")
            .Line(isSeries ? " xmlns:xi=\"http://www.w3.org/2001/XInclude\">" : ">").Line("  <Domain>");
        if (isSeries)
            xml.Line("  <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">");
    }

    /// <summary>Whether topologies get the mark that has our reader turn their wedges back.</summary>
    public bool HasOldWedges { get; init; }

    /// <summary>The blocks of some cells; where all ranks write, with an empty one for each type that only others have.</summary>
    public static CellBlock[] Blocks(CellList cells, OutputFile file) => file is not PieceOutput joint ? [.. cells.Blocks] :
    [
        .. joint.Gather([.. cells.Blocks.Select(block => block.Type)]).SelectMany(own => own).Distinct().Select(type =>
            cells.Find(type) ?? (type.NodeCount > 0
                ? new(type, default(ReadOnlyArray<int>))
                : new(type.Shape, new IndexLists(new int[1], default)))),
    ];

    public void BeginGrid(string name, double time = 0)
    {
        xml.Line($"    <Grid Name=\"{name}\" GridType=\"Uniform\">");
        if (isSeries)
            xml.Text("      <Time Value=\"").Number(time).Line("\"/>");
        (grids, children) = (grids + 1, 1);
    }

    public void EndGrid() => xml.Line("    </Grid>");

    public void Geometry(FlatArray points) => Element("Geometry", $"GeometryType=\"{"XYZ"[..points.Components]}\"", points);

    /// <summary>The nodes of cells of one type, a cell in each row.</summary>
    public static FlatArray Nodes(CellBlock block) =>
        FlatArray.Of("topology", FieldLocation.Cell, block.Nodes) with { Components = block.Type.NodeCount };

    public void Topology(CellBlock block, FlatArray nodes)
    {
        string sizes =
            FormattableString.Invariant($"NumberOfElements=\"{file.Total(block.Count)}\" NodesPerElement=\"{nodes.Components}\"");
        Element("Topology", $"TopologyType=\"{TopologyType.Of(block.Type)!.Names[0]}\" {sizes}", nodes);
    }

    public void MixedTopology(int count, FlatArray cells) => Element(
        "Topology", FormattableString.Invariant($"TopologyType=\"Mixed\" NumberOfElements=\"{file.Total(count)}\""), cells);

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
        xml.Text(isSeries ? "  </Grid>\n" : "").Line("  </Domain>").Line("</Xdmf>").Flush();
        if (data == XdmfData.Hdf && file.Total(heavy.Count) > 0)
        {
            var root = new Hdf5Node();
            foreach ((int index, FlatArray array) in heavy.Values.Index())
                root.Dataset(DatasetName(index), Hdf5Data.OfRows(WriterOf(array), Width(array), array));
            if (file is PieceOutput joint)
                root.Write(joint.CreateJointCompanion(stem + ".h5"));
            else
                root.Write(file.CreateCompanion(stem + ".h5"), file.Compress);
        }
        for (int i = 0; data == XdmfData.Binary && i < heavy.Count; i++)
        {
            var raw = new Emitter(file.CreateCompanion(RawName(i)));
            heavy.GetAt(i).Value.WriteRaw(raw);
            raw.Flush();
        }
    }

    private void Element(string name, string attributes, FlatArray array)
    {
        children++;
        if (isSeries && IsInline(array) && !places.TryAdd(array, (grids, children)))
        {
            xml.Text("      <xi:include xpointer=\"element(/1/1/1/").Number(places[array].Grid).Text('/')
                .Number(places[array].Child).Line(")\"/>");
            return;
        }
        attributes += name == "Topology" && HasOldWedges ? $" {GridShapes.OldWedges}=\"1\"" : "";
        xml.Line($"      <{name} {attributes}>");
        DataItem(array, "");
        xml.Line($"      </{name}>");
    }

    // An array that comes twice is stored once.
    private void DataItem(FlatArray given, string attributes)
    {
        FlatArray array = heavy.TryGetValue(given, out FlatArray? known) ? known : Portable(given);
        string type = !array.Type.IsInteger() ? "Float" : array.Type.ToString()[0] == 'U' ? "UInt" : "Int";
        attributes += array.Type == given.Type ? "" : $" {DataItems.OwnType}=\"{given.Type}\"";
        xml.Text($"        <DataItem{attributes} Dimensions=\"{string.Join(' ', Shape(array))}")
            .Text($"\" NumberType=\"{type}\" Precision=\"").Number(array.Type.Size());
        if (IsInline(array))
        {
            array.WriteText(xml.Line("\" Format=\"XML\">"));
            xml.Line("        </DataItem>");
            return;
        }
        heavy.TryAdd(given, array, out int index);
        xml.Text(data == XdmfData.Hdf
            ? $"\" Format=\"HDF\">{Escape(stem)}.h5:/{DatasetName(index)}"
            : $"\" Format=\"Binary\" Endian=\"Little\">{Escape(RawName(index))}").Line("</DataItem>");
    }

    private bool IsInline(FlatArray array) => data == XdmfData.Xml || Length(array) == 0;

    // An array on the whole mesh is not shared out.
    private OutputFile? WriterOf(FlatArray array) => array.Location == FieldLocation.Mesh ? null : file;

    private long Length(FlatArray array) => WriterOf(array)?.Total(array.Length) ?? array.Length;

    // The Xdmf library takes every UInt for four bytes, and every Int for four or eight, which in a raw file gives other
    // numbers. Its own names for the narrow types are unknown to meshio, so those are written wider.
    private FlatArray Portable(FlatArray array)
    {
        if (array.Type == NumberType.UInt64)
            return Signed(array);
        return data != XdmfData.Binary || array.Type.Size() >= 4 ? array : array with
        {
            Type = NumberType.Int32,
            Fill = (start, raw) =>
            {
                Span<int> values = MemoryMarshal.Cast<byte, int>(raw);
                byte[] narrow = new byte[values.Length * array.Type.Size()];
                long[] wide = new long[values.Length];
                array.Fill(start, narrow);
                array.Type.Widen(narrow, wide);
                for (int i = 0; i < values.Length; i++)
                    values[i] = (int)wide[i];
            },
        };
    }

    private FlatArray Signed(FlatArray array)
    {
        long[] values = new long[Math.Min(array.Length, 1 << 15)];
        int wide = 0;
        for (long start = 0; start < array.Length && wide == 0; start += values.Length)
        {
            Span<long> piece = values.AsSpan(0, (int)Math.Min(values.Length, array.Length - start));
            array.Fill(start, MemoryMarshal.AsBytes(piece));
            wide = piece.ContainsAnyExceptInRange(0, long.MaxValue) ? 1 : 0;
        }
        if ((WriterOf(array)?.Total(wide) ?? wide) == 0)
            return array with { Type = NumberType.Int64 };
        file.Warn($"ParaView misreads '{array.Name}', whose whole numbers need all of 64 bits");
        return array;
    }

    // FEniCS needs rows even for cells of one node.
    private static int Width(FlatArray array) => array.Components > 1 || array.Name == "topology" ? array.Components : 0;

    private long[] Shape(FlatArray array) => Width(array) is > 0 and var width ? [Length(array) / width, width] : [Length(array)];

    private static string DatasetName(int index) => FormattableString.Invariant($"data{index}");

    private string RawName(int index) => FormattableString.Invariant($"{stem}.{index}.bin");

    // XML cannot hold control characters, but for tabs and line ends.
    private static string Escape(string text) => string.Concat(text.Select(letter => letter switch
    {
        '<' or '>' or '&' or '"' or '\t' or '\n' or '\r' => $"&#{((int)letter).ToString(CultureInfo.InvariantCulture)};",
        < ' ' or >= '\uFFFE' => "_",
        _ => letter.ToString(),
    }));
}
