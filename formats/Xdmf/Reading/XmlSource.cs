using System.Xml;
using System.Xml.Linq;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Parses XML within bounds. Entities that the document defines itself are expanded, up to a few times its size. Nothing outside
/// it is ever fetched: the file that a document type names counts as empty, and the use of an external entity is an error.
/// </summary>
internal static class XmlSource
{
    public const int Deepest = 32;
    private const int LargestXml = 1_000_000_000, EntityAllowance = 1 << 20;

    /// <summary>The document of a file, which has that file as an annotation.</summary>
    public static XDocument Load(InputFile file)
    {
        if (file.Length is 0 or > LargestXml)
            throw file.Error(file.Length == 0 ? "the file is empty"
                : "XML of more than a gigabyte cannot be read; its numbers belong in HDF5");
        if (file.Head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
            throw file.Error("this is an HDF5 file; give the .xdmf file that describes it");
        byte[] bytes = Arrays.Allocate<byte>(file.Length);
        file.ReadAt(0, bytes);
        return Parse(TextDecoding.Decode(bytes.AsSpan().TrimEnd((byte)0x1A)), file);
    }

    public static XDocument Parse(string text, InputFile file)
    {
        try
        {
            Scout(text, file);
            using XmlReader reader = Reader(text, null);
            var document = XDocument.Load(reader, LoadOptions.SetLineInfo);
            document.AddAnnotation(file);
            return document;
        }
        catch (XmlException error)
        {
            string cause = string.Concat(error.Message.Take(160).Select(letter => char.IsControl(letter) ? '?' : letter));
            throw file.Error(cause.Contains(nameof(XmlReaderSettings.MaxCharactersFromEntities), StringComparison.Ordinal)
                ? "its entities expand too far"
                : $"line {error.LineNumber}: this is not well-formed XML: {cause}");
        }
    }

    // Building the tree takes time that grows with the square of its depth, so that is checked first.
    private static void Scout(string text, InputFile file)
    {
        var outside = new Outside();
        using XmlReader scout = Reader(text, outside);
        MeshHubException Error(string cause) => file.Error($"line {((IXmlLineInfo)scout).LineNumber}: {cause}");
        for (long attributes = 0; scout.Read();)
        {
            if (scout.Depth > Deepest)
                throw Error($"elements are nested more than {Deepest} deep");
            if ((attributes += scout.AttributeCount) > text.Length)
                throw Error("the attributes that its document type adds expand too far");
            if (scout.NodeType == XmlNodeType.DocumentType)
                outside.WasAsked = false;
            if (outside.WasAsked)
                throw Error("external entities are not read; put their text in the file");
        }
    }

    // Many files use the prefix of includes without declaring it.
    private static XmlReader Reader(string text, Outside? outside)
    {
        var prefixes = new XmlNamespaceManager(new NameTable());
        prefixes.AddNamespace("xi", "http://www.w3.org/2001/XInclude");
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            MaxCharactersFromEntities = EntityAllowance + (4L * text.Length),
            XmlResolver = outside,
            IgnoreComments = true,
        };
        return XmlReader.Create(new StringReader(text.TrimStart()), settings,
            new XmlParserContext(null, prefixes, null, XmlSpace.None));
    }

    // Answers every request with nothing. Without a resolver, an external entity would vanish unnoticed.
    private sealed class Outside : XmlResolver
    {
        public bool WasAsked { get; set; }

        public override Uri ResolveUri(Uri? baseUri, string? relativeUri) => new("urn:nothing");

        public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
        {
            WasAsked = true;
            return new MemoryStream();
        }
    }
}
