using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Parses XML within bounds. Entities that the document defines itself are expanded, up to a few times its size. Nothing outside
/// it is ever fetched: the file that a document type names counts as empty, and the use of an external entity is an error.
/// </summary>
internal static partial class XmlSource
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
            text = text.TrimStart();
            bool hasEntities = KeepOnlyEntities(ref text);
            Scout(text, hasEntities, file);
            using XmlReader reader = Reader(text, hasEntities, null);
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

    // The other declarations of a document type are of no use here, and can cost the parser any amount of time.
    private static bool KeepOnlyEntities(ref string text)
    {
        if (!text.Contains("<!ENTITY", StringComparison.Ordinal) || DocumentType().Match(text) is not { Success: true } type)
            return false;
        char[] letters = text.ToCharArray();
        foreach (Capture other in type.Groups["other"].Captures)
        {
            foreach (ref char letter in letters.AsSpan(other.Index, other.Length))
                letter = letter is '\n' or '\r' ? letter : ' ';
        }
        text = new(letters);
        return true;
    }

    // Building the tree takes time that grows with the square of its depth, so that is checked first.
    private static void Scout(string text, bool hasEntities, InputFile file)
    {
        var outside = new Outside();
        using XmlReader scout = Reader(text, hasEntities, outside);
        MeshHubException Error(string cause) => file.Error($"line {((IXmlLineInfo)scout).LineNumber}: {cause}");
        while (scout.Read())
        {
            if (scout.Depth > Deepest)
                throw Error($"elements are nested more than {Deepest} deep");
            if (scout.NodeType == XmlNodeType.DocumentType)
                outside.WasAsked = false;
            if (outside.WasAsked)
                throw Error("external entities are not read; put their text in the file");
        }
    }

    // Many files use the prefix of includes without declaring it.
    private static XmlReader Reader(string text, bool hasEntities, Outside? outside)
    {
        var prefixes = new XmlNamespaceManager(new NameTable());
        prefixes.AddNamespace("xi", "http://www.w3.org/2001/XInclude");
        var settings = new XmlReaderSettings
        {
            DtdProcessing = hasEntities ? DtdProcessing.Parse : DtdProcessing.Ignore,
            MaxCharactersFromEntities = EntityAllowance + (4L * text.Length),
            XmlResolver = outside,
            IgnoreComments = true,
        };
        return XmlReader.Create(new StringReader(text), settings, new XmlParserContext(null, prefixes, null, XmlSpace.None));
    }

    [GeneratedRegex("""
        \A (?> \s+ | <\?.*?\?> | <!--.*?--> )*
        <!DOCTYPE (?> "[^"]*" | '[^']*' | [^"'\[>]+ )* \[
        (?> \s+ | <!ENTITY \s+ [^%\s] (?> "[^"]*" | '[^']*' | [^"'>]+ )* >
            | (?<other> <\?.*?\?> | <!--.*?--> | %[^;\s]+; | <![A-Z] (?> "[^"]*" | '[^']*' | [^"'>]+ )* > ) )*
        \]
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex DocumentType();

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
