using System.Buffers;
using System.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace MeshHub.Hosting;

/// <summary>A scalar, a list or a mapping of a YAML file; none of them for an empty value.</summary>
/// <param name="Place">Where it starts, as "file:line:column".</param>
internal sealed record YamlNode(string Place)
{
    public string? Text { get; init; }

    public List<YamlNode>? Items { get; init; }

    public List<YamlEntry>? Entries { get; init; }

    public bool IsEmpty => Text is null && Items is null && Entries is null;

    /// <summary>The number of nodes and the depth, as they would be with every alias written out.</summary>
    public (int Nodes, int Depth) Extent { get; init; } = (1, 1);
}

/// <summary>One key of a mapping, where it stands, and its value.</summary>
internal sealed record YamlEntry(string Key, string Place, YamlNode Value);

/// <summary>
/// Builds a tree from the parser's events, rather than by YamlDotNet's own model, so that nesting and the expansion of
/// aliases are refused before they cost anything. Tags are ignored: nothing in a file can name a type.
/// </summary>
internal sealed class YamlTree
{
    public const int MostBytes = 1 << 20, DeepestNesting = 32, MostNodes = 100_000;

    // YAML forbids braces in a plain value inside braces, yet "{ levels: ${n} }" is what people write. So the braces of
    // variables are hidden from the parser as private-use characters, which keeps every column.
    private const char HiddenOpen = '\uE000', HiddenClose = '\uE001';

    private readonly Dictionary<string, YamlNode> anchors = [];
    private readonly string name;
    private readonly Parser parser;

    private YamlTree(string name, string text) => (this.name, parser) = (name, new(new StringReader(text)));

    public static YamlNode Load(string path, out string text)
    {
        using var file = InputFile.Open(path, _ => { });
        byte[] bytes = file.Length <= MostBytes
            ? new byte[file.Length]
            : throw new UsageException($"{file.Name}: a pipeline file is at most 1 MiB");
        file.ReadAt(0, bytes);
        RequireOneEncoding(file.Name, bytes);

        // Old editors end a file with Ctrl-Z, and text pasted from a page is indented with no-break spaces.
        text = TextDecoding.Decode(bytes).TrimEnd('\u001A', '\0').Replace('\u00A0', ' ').ReplaceLineEndings("\n");
        if (text.AsSpan().TrimStart().StartsWith("```"))
            throw new UsageException($"{file.Name}:1:1: remove the lines of ``` around the pipeline; they are Markdown");
        var tree = new YamlTree(file.Name, HideVariables(text));
        try
        {
            return tree.ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            Mark mark = (error as YamlException)?.Start ?? tree.parser.Current?.End ?? Mark.Empty;

            // The parser blames a tab on the start of the value before it.
            int tabbed =
                Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ').StartsWith('\t') && line.Trim().Length > 0);
            throw new UsageException(tabbed >= 0
                ? $"{file.Name}:{tabbed + 1}:1: indent with spaces; YAML does not allow tabs"
                : $"{tree.PlaceOf(mark)}: {Explain(error)}");
        }
    }

    // One stray byte would make all of a UTF-8 file read as Windows-1252, and change every name and path with an accent.
    private static void RequireOneEncoding(string name, ReadOnlySpan<byte> bytes)
    {
        (int stray, bool hasUtf8) = (-1, false);
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out length) == OperationStatus.Done)
                hasUtf8 |= length > 1;
            else if (stray < 0)
                stray = at;
        }
        if (hasUtf8 && stray >= 0)
        {
            throw new UsageException(
                $"{name}:{bytes[..stray].Count((byte)'\n') + 1}: the byte 0x{bytes[stray]:X2} is not UTF-8, " +
                "though other text in the file is; save the file as UTF-8");
        }
    }

    private static string Explain(Exception error) =>
        error.Message.Contains("escape", StringComparison.Ordinal)
            ? "a backslash in double quotes starts an escape; write '/' or use single quotes"
        : error.Message.Contains("alias", StringComparison.Ordinal) ? "put a value that starts with '*' or '&' in quotes"
        : "this is not valid YAML" + (error is YamlException ? ": " + error.Message : "");

    private static string HideVariables(string text)
    {
        var hidden = new StringBuilder(text);
        for (int start = 0; (start = text.IndexOf("${", start, StringComparison.Ordinal) + 1) > 0;)
        {
            int end = start + 1;
            while (end < text.Length && (char.IsLetterOrDigit(text[end]) || text[end] is '_' or '-' or '.'))
                end++;
            if (end < text.Length && text[end] == '}')
                (hidden[start], hidden[end]) = (HiddenOpen, HiddenClose);
        }
        return hidden.ToString();
    }

    private YamlNode ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
            throw new UsageException($"{name}: the file has no pipeline in it");
        YamlNode root = ReadNode(1);
        parser.Consume<DocumentEnd>();
        if (parser.TryConsume<DocumentStart>(out DocumentStart? second) && !ReadNode(1).IsEmpty)
            throw new UsageException($"{PlaceOf(second.Start)}: a second YAML document starts here; a file holds one pipeline");
        return root;
    }

    private YamlNode ReadNode(int depth)
    {
        ParsingEvent start = parser.Consume<ParsingEvent>();
        string place = PlaceOf(start.Start);
        YamlNode node = start switch
        {
            _ when depth > DeepestNesting => throw TooDeep(place),
            AnchorAlias alias => anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw new UsageException(
                    $"{place}: there is no anchor '{alias.Value}'; put a value that starts with '*' in quotes"),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new(place),
            Scalar scalar => new(place) { Text = scalar.Value.Replace(HiddenOpen, '{').Replace(HiddenClose, '}') },
            SequenceStart => ReadList(place, depth),
            MappingStart => ReadMapping(place, depth),
            _ => throw new UsageException($"{place}: this is not valid YAML"),
        };
        if (depth + node.Extent.Depth - 1 > DeepestNesting)
            throw TooDeep(place);
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            anchors[anchored.Anchor.Value] = node;
        return node;
    }

    private YamlNode ReadList(string place, int depth)
    {
        var list = new YamlNode(place) { Items = [] };
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            list.Items!.Add(ReadNode(depth + 1));
            list = Grown(list, list.Items[^1]);
        }
        return list;
    }

    private YamlNode ReadMapping(string place, int depth)
    {
        var mapping = new YamlNode(place) { Entries = [] };
        HashSet<string> keys = [];
        List<YamlEntry> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            YamlNode key = ReadNode(depth + 1), value = ReadNode(depth + 1);
            mapping = Grown(mapping, value);
            if (key.Text is null)
                throw new UsageException($"{key.Place}: expected a name before the colon");
            if (key.Text == "<<")
                merged.AddRange((value.Items ?? [value])
                    .SelectMany(part => part.Entries ?? throw new UsageException($"{key.Place}: '<<' takes a mapping")));
            else if (keys.Add(key.Text))
                mapping.Entries!.Add(new(key.Text, key.Place, value));
            else
                throw new UsageException($"{key.Place}: '{key.Text}' is given twice; write a list for several");
        }
        mapping.Entries!.AddRange(merged.Where(entry => keys.Add(entry.Key)));
        return mapping;
    }

    private static YamlNode Grown(YamlNode parent, YamlNode child)
    {
        // Long texts count as many nodes, since each use of one is copied.
        int nodes = parent.Extent.Nodes + child.Extent.Nodes + ((child.Text?.Length ?? 0) / 64);
        return nodes <= MostNodes
            ? parent with { Extent = (nodes, Math.Max(parent.Extent.Depth, child.Extent.Depth + 1)) }
            : throw new UsageException($"{parent.Place}: with its aliases written out, this has more than {MostNodes:N0} values");
    }

    private static UsageException TooDeep(string place) => new($"{place}: nested more than {DeepestNesting} deep");

    private string PlaceOf(Mark mark) => $"{name}:{mark.Line}:{mark.Column}";
}
