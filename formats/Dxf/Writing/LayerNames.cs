using System.Text;

namespace MeshHub.Formats.Dxf;

/// <summary>Gives each group of cells a layer, with a name that the version allows and in its encoding.</summary>
internal sealed class LayerNames
{
    // R12 has one of these for the whole file. Its escapes for other characters are not allowed in the names of layers.
    private static readonly int[] CodePages = [1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874, 932, 936, 949, 950];

    private readonly bool isR12;
    private readonly Encoding encoding = Encoding.UTF8;

    // Groups with one name share a layer. Names that differ only in case or in forbidden characters are kept apart.
    public LayerNames(Mesh mesh, OutputFile file, bool isR12)
    {
        Group[] groups = [.. mesh.Groups.Where(group => group.Kind == GroupKind.Cells)];
        (this.isR12, OfCell) = (isR12, new int[mesh.Cells.Count]);
        if (isR12 && groups.SelectMany(group => group.Label).Where(c => c > 127).ToHashSet() is { Count: > 0 } foreign)
        {
            encoding = CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!)
                .MaxBy(page => foreign.Count(c => Holds(page, c)))!;
            CodePage = encoding.CodePage;
        }

        Dictionary<string, int> layerOfLabel = new() { ["0"] = 0 };
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase) { "0", "DEFPOINTS" };
        List<string> renamed = [];
        foreach (Group group in groups)
        {
            if (layerOfLabel.TryAdd(group.Label, Names.Count))
            {
                string allowed =
                    string.Concat(group.Label.Trim().DefaultIfEmpty('_').Take(Longest).Select(c => Allows(c) ? c : '_'));
                string name = allowed;
                for (int n = 2; !taken.Add(name); n++)
                    name = $"{allowed[..Math.Min(allowed.Length, Longest - 7)]}_{n}";
                if (name != group.Label)
                    renamed.Add(name);
                Names.Add(encoding.GetBytes(name));
            }
            int layer = layerOfLabel[group.Label];
            foreach (int cell in group.Members)
                OfCell[cell] = layer;
        }
        if (renamed.Count > 0)
            file.Lose(
                $"{renamed.Count} group names are not allowed for layers, and become: {string.Join(", ", renamed.Take(10))}");
    }

    public List<byte[]> Names { get; } = ["0"u8.ToArray()];

    public int[] OfCell { get; }

    public int CodePage { get; } = CodePages[0];

    private int Longest => isR12 ? 31 : 255;

    private static bool Holds(Encoding page, char c) => page.GetChars(page.GetBytes([c])) is [var back] && back == c;

    private bool Allows(char c) => !char.IsControl(c) && (!isR12 ? !"<>/\\\":;?*|=`,^".Contains(c)
        : c > 127 ? Holds(encoding, c) : char.IsAsciiLetterOrDigit(c) || c is '$' or '-');
}
