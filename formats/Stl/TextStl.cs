using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace MeshHub.Formats.Stl;

/// <summary>
/// Text STL. Each named solid is a group. Stored normals are not read: the order of the corners says the same, and
/// programs write anything there, "1.#QNAN" included.
/// </summary>
internal static class TextStl
{
    private const int TypicalFacetLength = 200;

    public static Mesh Read(InputFile file)
    {
        var facets = new FacetWelder((int)Math.Min(file.Length / TypicalFacetLength, 1 << 28));
        OrderedDictionary<string, List<int>> solids = [];
        List<int>? members = null;
        bool isOpen = false;
        int fans = 0;
        foreach (Block block in TextBlock.ParseAll(file, EndsFacet, Parse))
        {
            ReadOnlySpan<Vec3> corners = CollectionsMarshal.AsSpan(block.Corners);
            int done = 0;
            fans += block.Fans;
            foreach (Boundary boundary in block.Boundaries)
            {
                AddFacets(facets, corners[done..boundary.CornersBefore], members);
                (done, members, isOpen) = (boundary.CornersBefore, null, boundary.Solid is not null);
                if (boundary.Solid is { Length: > 0 } name && !solids.TryGetValue(name, out members))
                    solids[name] = members = [];
            }
            AddFacets(facets, corners[done..], members);
        }
        if (fans > 0)
            file.Warn($"cut {fans} facets of more than three corners into triangles");
        if (isOpen)
            file.Warn("there is no 'endsolid' at the end, so the file may be truncated");
        return facets.Build(file) with
        {
            Groups = [.. solids.Keys.Where(name => solids[name].Count > 0)
                .Select(name => new Group(name, GroupKind.Cells, solids[name].ToArray()))],
        };
    }

    public static void Write(Mesh mesh, OutputFile file, Emitter output)
    {
        bool[] ungrouped = Arrays.Filled(mesh.Cells.Count, true);
        HashSet<string> taken = [];
        foreach (Group group in mesh.Groups)
        {
            string name = GroupNote.SafeName(
                group.Label.Trim().Replace("facet normal", "facet_normal", StringComparison.Ordinal), _ => true, taken);
            if (name != group.Label)
                file.Lose($"group '{TextDecoding.Excerpt(Encoding.UTF8.GetBytes(group.Label))}' is written as '{name}'");
            if (group.Members.IsEmpty)
            {
                file.Lose($"group '{name}' is dropped, since it has no triangles");
                continue;
            }
            WriteSolid(mesh, output, name, group.Members);
            foreach (int cell in group.Members)
                ungrouped[cell] = false;
        }
        if (Arrays.IndicesOf(ungrouped) is var rest && (rest.Length > 0 || mesh.Cells.Count == 0))
            WriteSolid(mesh, output, "", rest);
    }

    private static void WriteSolid(Mesh mesh, Emitter output, string name, ReadOnlyArray<int> cells)
    {
        output.Text("solid ").Line(name);
        output.Rows(cells.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            foreach (int cell in cells.Span[start..end])
            {
                ReadOnlySpan<int> nodes = mesh.Cells[cell];
                Vec3 a = mesh.Points[nodes[0]], b = mesh.Points[nodes[1]], c = mesh.Points[nodes[2]];
                rows.Raw("facet normal "u8).Point(FacetWelder.Normal(a, b, c)).Raw("\n outer loop\n  vertex "u8).Point(a);
                rows.Raw("\n  vertex "u8).Point(b).Raw("\n  vertex "u8).Point(c).Raw("\n endloop\nendfacet\n"u8);
            }
        }, rangeSize: 2048);
        output.Text("endsolid ").Line(name);
    }

    private static bool EndsFacet(ReadOnlySpan<byte> line) => Ascii.EqualsIgnoreCase(line.Trim(" \t"u8), "endfacet"u8);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddFacets(FacetWelder facets, ReadOnlySpan<Vec3> corners, List<int>? members)
    {
        for (int i = 0; i < corners.Length; i += 3)
        {
            if (facets.Add(corners[i], corners[i + 1], corners[i + 2]))
                members?.Add(facets.Count - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Block Parse(TextBlock text)
    {
        var block = new Block(new(3 * (text.Bytes.Length / TypicalFacetLength)), []);
        for (ReadOnlySpan<byte> word; !(word = text.ReadWord()).IsEmpty;)
        {
            if (Is(word, "facet"u8))
            {
                block.Fans += ReadFacet(ref text, block.Corners) > 3 ? 1 : 0;
                continue;
            }
            ReadOnlySpan<byte> name = ReadName(ref text);
            if (word.Length >= 5 && Is(word[..5], "solid"u8))
                block.Boundaries.Add(new(block.Corners.Count, TextDecoding.Decode([.. word[5..], (byte)' ', .. name]).Trim()));
            else if (Is(word, "end"u8) || (word.Length >= 8 && Is(word[..8], "endsolid"u8)))
                block.Boundaries.Add(new(block.Corners.Count, null));
            else if (!Is(word, "color"u8) && word[0] is not ((byte)'#' or (byte)';'))
                throw text.Unexpected(word, "'solid', 'facet' or 'endsolid'");
        }
        return block;
    }

    // The name is the rest of the line, unless the facets follow on that line too.
    private static ReadOnlySpan<byte> ReadName(scoped ref TextBlock text)
    {
        TextBlock ahead = text;
        ReadOnlySpan<byte> line = ahead.ReadLine();
        int facet = line.IndexOf("facet normal"u8);
        for (ahead = text; ahead.ReadWordOnLine() is { IsEmpty: false } word && (facet < 0 || !word.SequenceEqual("facet"u8));)
            text = ahead;
        return facet < 0 ? line : line[..facet];
    }

    // A few programs write a loop of more than three corners; it becomes a fan. Returns the number of corners.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ReadFacet(ref TextBlock text, List<Vec3> corners)
    {
        ReadOnlySpan<byte> word = text.ReadWord();
        for (int skipped = 0; skipped < 6 && !Is(word, "vertex"u8); skipped++)
            word = text.ReadWord();
        int count = 0;
        for (int first = corners.Count; Is(word, "vertex"u8); word = text.ReadWord())
        {
            if (++count > 3)
                corners.AddRange([corners[first], corners[^1]]);
            corners.Add(new(text.ParseReal(text.ReadWord()), text.ParseReal(text.ReadWord()), text.ParseReal(text.ReadWord())));
        }
        if (count < 3)
            throw text.Unexpected(word, "'vertex'");
        if (Is(word, "endloop"u8))
            word = text.ReadWord();
        if (!Is(word, "endfacet"u8))
            throw text.Unexpected(word, "'endfacet'");
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Is(ReadOnlySpan<byte> word, ReadOnlySpan<byte> keyword) =>
        word.Length == keyword.Length && (word.SequenceEqual(keyword) || Ascii.EqualsIgnoreCase(word, keyword));

    /// <summary>Three corners for each triangle of a block of lines, and where solids start and end among them.</summary>
    private sealed record Block(List<Vec3> Corners, List<Boundary> Boundaries)
    {
        public int Fans { get; set; }
    }

    /// <summary>The start of a solid with that name, or for null the end of one.</summary>
    private sealed record Boundary(int CornersBefore, string? Solid);
}
