using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// The XML of an XDMF file, with includes and references followed. Those may point only into the same file, by a plain
/// path. A document type is ignored, so its entities are unknown and nothing outside the file is ever fetched.
/// </summary>
internal sealed partial class XdmfDocument
{
    private const int Deepest = 32, MostVisits = 1_000_000, LargestXml = 1_000_000_000;
    private readonly XDocument document;
    private readonly Dictionary<string, XElement[]> selections = [];
    private long visits;

    public XdmfDocument(InputFile file)
    {
        File = file;
        if (file.Length is 0 or > LargestXml)
            throw file.Error(file.Length == 0 ? "the file is empty"
                : "XML of more than a gigabyte cannot be read; its numbers belong in HDF5");
        if (file.Head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
            throw file.Error("this is an HDF5 file; give the .xdmf file that describes it");
        byte[] bytes = Arrays.Allocate<byte>(file.Length);
        file.ReadAt(0, bytes);
        document = Parse(TextDecoding.Decode(bytes.AsSpan().TrimEnd((byte)0x1A)));
        if (Root.Name != "Xdmf")
            throw file.Error("this is not an XDMF file: its root element is not Xdmf");
    }

    public InputFile File { get; }

    public XElement Root => document.Root!;

    /// <summary>The first of some attributes that is there, without surrounding spaces. XDMF has two names for many.</summary>
    public static string? Value(XElement element, params string[] names) =>
        names.Select(name => element.Attribute(name)?.Value.Trim()).FirstOrDefault(value => value is not null);

    /// <summary>The same in capitals, or the default.</summary>
    public static string Choice(XElement element, string otherwise, params string[] names) =>
        Value(element, names)?.ToUpperInvariant() ?? otherwise;

    /// <summary>The element's own text.</summary>
    public static string Text(XElement element) => string.Concat(element.Nodes().OfType<XText>().Select(text => text.Value));

    public static string Quote(string text) => $"'{TextDecoding.Excerpt(System.Text.Encoding.UTF8.GetBytes(text))}'";

    public XDocument Parse(string text)
    {
        try
        {
            // Building the tree takes time that grows with the square of its depth, so that is checked first.
            using (XmlReader scout = Reader(text))
            {
                while (scout.Read())
                {
                    if (scout.Depth > Deepest)
                        throw File.Error(
                            $"line {((IXmlLineInfo)scout).LineNumber}: elements are nested more than {Deepest} deep");
                }
            }
            using XmlReader reader = Reader(text);
            return XDocument.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            string cause = string.Concat(error.Message.Take(160).Select(letter => char.IsControl(letter) ? '?' : letter));
            throw File.Error(
                $"line {error.LineNumber}: this is not well-formed XML, or it uses entities, which are off: {cause}");
        }
    }

    /// <summary>The children of that name, with those that are included or referred to in their places.</summary>
    public List<XElement> Children(XElement parent, string name) => [.. parent.Elements()
        .SelectMany(child => Visit(child).Name.LocalName == "include" ? Included(child) : [child])
        .Where(child => Visit(child).Name == name)
        .Select(child => Follow(child, 0))];

    public XElement Child(XElement parent, string name) =>
        Children(parent, name).FirstOrDefault() ?? throw Error(parent, $"{parent.Name.LocalName} has no {name}");

    /// <summary>The counts in an attribute; none if it is missing.</summary>
    public long[] Counts(XElement element, params string[] names) => Array.ConvertAll(
        Value(element, names)?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [],
        word => long.TryParse(word, CultureInfo.InvariantCulture, out long count) && count >= 0 ? count
            : throw Error(element, $"{names[0]} has {Quote(word)}, which is not a count"));

    public int Deeper(XElement element, int depth) =>
        depth < Deepest ? depth + 1
            : throw Error(element, $"elements refer to one another in a circle, or more than {Deepest} deep");

    public MeshHubException Error(XElement element, string cause) =>
        File.Error($"line {((IXmlLineInfo)element).LineNumber}: {cause}");

    // Many files use the prefix of includes without declaring it.
    private static XmlReader Reader(string text)
    {
        var prefixes = new XmlNamespaceManager(new NameTable());
        prefixes.AddNamespace("xi", "http://www.w3.org/2001/XInclude");
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, IgnoreComments = true };
        return XmlReader.Create(new StringReader(text.TrimStart()), settings,
            new XmlParserContext(null, prefixes, null, XmlSpace.None));
    }

    // Includes of includes could otherwise make a short file stand for billions of elements.
    private XElement Visit(XElement element) =>
        ++visits <= MostVisits + (8 * File.Length) ? element : throw Error(element, "includes and references expand too far");

    private XElement[] Included(XElement include)
    {
        if (Value(include, "href") is { Length: > 0 } other)
            throw Error(include, $"{Quote(other)} is included, but only includes within the file are followed");
        string pointer = Value(include, "xpointer") ?? "";
        return Select(include,
            pointer.StartsWith("xpointer(", StringComparison.Ordinal) && pointer[^1] == ')' ? pointer[9..^1] : pointer);
    }

    private XElement Follow(XElement element, int depth) => Value(element, "Reference") is not { } path ? element
        : Follow(Select(element, path == "XML" ? Text(element).Trim() : path)[0], Deeper(element, depth));

    private XElement[] Select(XElement from, string path)
    {
        if (selections.TryGetValue(path, out XElement[]? found))
            return found;
        try
        {
            found = path.Length < 1000 && PlainPath().IsMatch(path) ? [.. document.XPathSelectElements(path)] : [];
        }
        catch (XPathException)
        {
            found = [];
        }
        return selections[path] = found.Length > 0 ? found : throw Error(from, $"the path {Quote(path)} leads to no element");
    }

    // Steps by name, with conditions that hold no path of their own: those could take any time to evaluate.
    [GeneratedRegex("""^(//?(\w+|\*)(\[([\w\s@=]|self::|"[^"]*"|'[^']*')+\])*)+$""", RegexOptions.NonBacktracking)]
    private static partial Regex PlainPath();
}
