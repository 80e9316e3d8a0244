using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// The XML of an XDMF file, with includes and references followed. Those point by a plain path, into the same file or into one
/// in or below its folder.
/// </summary>
internal sealed partial class XdmfDocument
{
    private const int Deepest = XmlSource.Deepest, MostVisits = 1_000_000;
    private readonly XDocument document;
    private readonly Dictionary<string, XDocument> included = [];
    private readonly Dictionary<(XDocument, string), XElement[]> selections = [];
    private readonly HashSet<string> warnings = [];
    private long visitsLeft;

    public XdmfDocument(InputFile file)
    {
        (File, document, visitsLeft) = (file, XmlSource.Load(file), MostVisits + (8 * file.Length));
        if (Root.Name != "Xdmf")
            throw file.Error("this is not an XDMF file: its root element is not Xdmf");
        IsOurs = Root.Descendants("Information").Any(information => Value(information, "Name") == "meshhub");
    }

    /// <summary>Whether MeshHub wrote the file, so that nothing about its cells needs to be guessed.</summary>
    public bool IsOurs { get; }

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

    /// <summary>The children of that name, with those that are included or referred to in their places.</summary>
    public List<XElement> Children(XElement parent, string name) =>
        [.. Expanded(parent, parent.Elements(), 0).Where(child => child.Name == name).Select(child => Follow(child, 0))];

    public XElement Child(XElement parent, string name) =>
        Children(parent, name).FirstOrDefault() ?? throw Error(parent, $"{parent.Name.LocalName} has no {name}");

    /// <summary>The counts in an attribute; none if it is missing.</summary>
    public static long[] Counts(XElement element, params string[] names) => Array.ConvertAll(
        Value(element, names)?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [],
        word => long.TryParse(word, CultureInfo.InvariantCulture, out long count) && count >= 0 ? count
            : throw Error(element, $"{names[0]} has {Quote(word)}, which is not a count"));

    public static int Deeper(XElement element, int depth) =>
        depth < Deepest ? depth + 1
            : throw Error(element, $"elements refer to one another in a circle, or more than {Deepest} deep");

    public static MeshHubException Error(XElement element, string cause) =>
        element.Document!.Annotation<InputFile>()!.Error($"line {((IXmlLineInfo)element).LineNumber}: {cause}");

    /// <summary>Gives a warning once, though a series has its cause in every step.</summary>
    public void Warn(string warning)
    {
        if (warnings.Add(warning))
            File.Warn(warning);
    }

    private IEnumerable<XElement> Expanded(XElement parent, IEnumerable<XElement> elements, int depth) =>
        elements.SelectMany(element => Visit(element).Name.LocalName switch
        {
            "include" => Expanded(parent, Included(element), Deeper(element, depth)),

            // A whole file that is included stands for what its domain has.
            "Xdmf" or "Domain" when depth > 0 && (element.Name == "Xdmf" || parent != Root) =>
                Expanded(parent, element.Elements(), Deeper(element, depth)),
            _ => [element],
        });

    // Includes of includes could otherwise make a short file stand for billions of elements.
    private XElement Visit(XElement element) =>
        --visitsLeft >= 0 ? element : throw Error(element, "includes and references expand too far");

    private XElement[] Included(XElement include)
    {
        XDocument source = Value(include, "href") is { Length: > 0 } other ? Open(include, other) : include.Document!;
        string pointer = Value(include, "xpointer") ?? "/*";
        if (ChildSequence().IsMatch(pointer))
            pointer = string.Concat(pointer[9..^1].Split('/').Select(number => $"/*[{number}]"));
        else if (pointer.StartsWith("xpointer(", StringComparison.Ordinal) && pointer[^1] == ')')
            pointer = pointer[9..^1].Trim();
        return Select(include, source, pointer);
    }

    private XDocument Open(XElement include, string name)
    {
        InputFile from = include.Document!.Annotation<InputFile>()!;
        string relative = Uri.UnescapeDataString(name).Replace('\0', '?'), path = Path.GetFullPath(from.CompanionPath(relative));
        string folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(File.CompanionPath(".")));
        if (included.TryGetValue(path, out XDocument? known))
            return known;
        if (Path.GetRelativePath(folder, path) is var below && (Path.IsPathRooted(below) ||
            below.Split(Path.DirectorySeparatorChar)[0] == ".." || !System.IO.File.Exists(path)))
        {
            throw Error(include, $"{Quote(name)} is not there: only includes within the file or its folder are followed");
        }
        using InputFile file = from.OpenCompanion(relative);
        visitsLeft += 8 * file.Length;
        return included[path] = XmlSource.Load(file);
    }

    private XElement Follow(XElement element, int depth) => Value(element, "Reference") is not { } path ? element
        : Follow(Select(element, element.Document!, path is "XML" or "xml" ? Text(element).Trim() : path)[0],
            Deeper(element, depth));

    // What was included may refer to the file that includes it.
    private XElement[] Select(XElement from, XDocument source, string path)
    {
        if (selections.TryGetValue((source, path), out XElement[]? found))
            return found;
        try
        {
            found = path.Length < 1000 && PlainPath().IsMatch(path) ? [.. source.XPathSelectElements(path)] : [];
        }
        catch (XPathException)
        {
            found = [];
        }
        return selections[(source, path)] = found.Length > 0 ? found
            : source != document && from.Attribute("Reference") is not null ? Select(from, document, path)
            : throw Error(from, $"the path {Quote(path)} leads to no element");
    }

    // XPointer's element() scheme: the number of a child at each level.
    [GeneratedRegex(@"^element\((/[0-9]+)+\)$")]
    private static partial Regex ChildSequence();

    // Steps by name, with conditions that hold no path of their own: those could take any time to evaluate.
    [GeneratedRegex(
        """^(//?(\w+|\*)(\[([\w\s@=]|self::|position\(\)|last\(\)|"[^"]*"|'[^']*')+\])*)+$""", RegexOptions.NonBacktracking)]
    private static partial Regex PlainPath();
}
